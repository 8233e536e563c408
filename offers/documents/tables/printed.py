"""Follows tables from page to page, and sets apart the lines that stand outside them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import combinations, takewhile

from offers.documents.content import Page
from offers.documents.tables.columns import Columns, columns_of, fullest
from offers.documents.tables.headers import Block, blocks_of
from offers.documents.tables.labels import labelled
from offers.documents.tables.rows import Row, loose_row, row_of, rows_of
from offers.documents.tables.rules import RuleBook
from offers.documents.tables.strips import Strip, running_lines, strips_of
from offers.sheets.contents import is_near, value_of
from offers.sheets.labels import fold
from offers.sheets.rows import PLAIN_TOTAL, TOTAL_WORD, label_of

SUMMARY_TITLE = re.compile(
    r"(?:\w+ ){0,2}(?:rekapitulac\w+|kryci list|souhrn(?:ny (?:rozpocet|list))?|summary|recap\w*)\b"
)
_WHOLE = re.compile(r"celk|total|dph|vat|spolu")
_SKIPPED_PAGES = 3
_HEAD_LINES = 10


@dataclass
class _Part:
    """Lines under one header, in the same columns."""

    block: Block
    columns: Columns
    pages: int = 0
    """How many it has. `columns` are those of the first."""


@dataclass
class Printed:
    """What was one sheet before it was printed: the lines above its first header, and its parts."""

    above: list[Strip]
    parts: list[_Part] = field(default_factory=list)

    @property
    def strips(self) -> list[Strip]:
        inside = (s for part in self.parts for s in (*part.block.header, *part.block.body))
        return [*self.above, *inside]


class Follower:
    """`tables` are in the order of the pages. `outside` has the other lines, by page."""

    def __init__(self, pages: Sequence[Page]) -> None:
        self.rules = RuleBook()
        self.tables: list[Printed] = []
        self.outside: dict[int, list[Strip]] = {}
        self._last_page = -_SKIPPED_PAGES
        self._is_open = False
        self._heads: list[Strip] = []
        self._running = running_lines(pages)
        for page in pages:
            follows = self._is_open and page.number == self._last_page + 1
            self._is_open = follows
            if follows or any(len(line.phrases) > 1 for line in page.lines):
                self._add(page)

    def rows(self, table: Printed) -> list[Row]:
        rows: list[Row] = []
        last: Row | None = None
        for part in table.parts:
            header, body = part.block.header, part.block.body
            whole = part.pages == 1 and not any(column.label for column in part.columns.all)
            columns = part.columns if whole else columns_of(body, self.rules)
            columns = labelled(columns, header, self.rules)
            if part is table.parts[0]:
                rows += [loose_row(strip, columns) for strip in table.above]
            if header:
                labels = {at: c.label for at, c in enumerate(columns.all) if c.label}
                row = row_of(header[0].page.number, labels)
                if not last or last.texts != row.texts or rows[-1].page == row.page:
                    rows.append(last := row)
            rows += rows_of(body, columns, self.rules)
        return rows

    def _add(self, page: Page) -> None:
        lead, *blocks = blocks_of(strips_of(page, self._running), self.rules.of(page))
        above = self._continue(page, lead.body, blocks[0] if blocks else None)
        self._heads = list(takewhile(lambda strip: not strip.is_counted, lead.body[:_HEAD_LINES]))
        if _has_items(above):
            self._start(page, Block([], above), [])
            above = []
        for block in blocks:
            if self._start(page, block, above):
                above = []
            else:
                self._leave(page, [*above, *block.header, *block.body])
                above = []
        self._leave(page, above)

    def _leave(self, page: Page, strips: list[Strip]) -> None:
        if strips:
            self.outside.setdefault(page.number, []).extend(strips)
            self._is_open = False

    def _continue(self, page: Page, lead: list[Strip], block: Block | None) -> list[Strip]:
        """Adds the page's first lines to the last table if they belong. Returns the others."""
        if not self.tables or page.number > self._last_page + _SKIPPED_PAGES:
            return lead
        table = self.tables[-1]
        part = table.parts[-1]
        head = {strip.text for strip in table.above}
        own = list(lead)
        while own and (own[0].text in head or self._is_running_head(own[0])):
            del own[0]
        has_items = any(strip.is_counted or _multiplies(strip) for strip in own)
        ended = _ends_with_total(part.block.body)
        if not own:
            self._is_open &= not block or (not ended and _goes_on(part, block, bool(lead)))
            return [] if self._is_open else lead
        if has_items and not (ended and self._starts_anew(own, part)):
            shift = part.columns.shift_for(own)
            if shift is None and self._is_open and not ended:
                columns = columns_of(own[: _title_at(own)], self.rules)
                if len(columns.all) == len(part.columns.all):  # the same ones in other widths
                    table.parts.append(_Part(Block(), columns))
                    shift = 0
        else:
            shift = 0 if self._is_open and self._trails(own, part, block, ended) else None
        if shift is None:
            self._is_open = False
            return lead
        self._extend(page, own, shift)
        return []

    def _is_running_head(self, strip: Strip) -> bool:
        same = (s for s in self._heads if abs(s.bottom - strip.bottom) < 2)
        return any(s.text == strip.text for s in same) and not strip.is_counted

    def _starts_anew(self, strips: list[Strip], part: _Part) -> bool:
        return not part.block.header or any(_is_summary_title(strip) for strip in strips[:3])

    def _trails(self, strips: list[Strip], part: _Part, block: Block | None, ended: bool) -> bool:
        """Whether lines with no items are the table's notes, measurements or totals."""
        strips = strips[: _title_at(strips)]
        columns = part.columns
        amounts = [s.runs[-1] for s in strips if s.runs[-1].figure and len(s.runs) > 1]
        if amounts:
            edges = [column.right for column in columns.all[columns.name + 1 :]]
            slack = 8 if strips[0].page.scanned else 3
            fitting = sum(any(abs(run.right - x) < slack for x in edges) for run in amounts)
            return fitting >= 0.8 * len(amounts) and not (ended and (block or len(amounts) > 4))
        left = columns.all[columns.name].left
        inside = sum(any(abs(run.left - left) < 3 for run in s.runs) for s in strips)
        return bool(strips) and not (block or ended) and inside >= 0.7 * len(strips)

    def _extend(self, page: Page, strips: list[Strip], shift: float) -> None:
        end = _title_at(strips)
        for strip in strips[:end]:
            strip.shift = shift
        self.tables[-1].parts[-1].block.body += strips[:end]
        self.tables[-1].parts[-1].pages += 1
        self._last_page, self._is_open = page.number, True
        self._leave(page, strips[end:])

    def _start(self, page: Page, block: Block, above: list[Strip]) -> bool:
        body = block.body
        last = self.tables[-1].parts[-1] if self._is_open and not above else None
        repeats = last and block.header and last.block.key == block.key
        if last and repeats and (page.scanned or _is_as_wide(last.block, block)):
            shift: float | None = last.block.header[0].runs[0].left - block.header[0].runs[0].left
            if len(fullest(body)) > 1:
                shift = last.columns.shift_for(body)
            if shift is not None:
                mid_page = self._last_page == page.number and page is last.block.header[0].page
                if not mid_page or abs(shift) < 1:
                    self._extend(page, body, shift)
                    return True
        columns = columns_of(body[: _title_at(body)], self.rules)
        if not columns.all and block.header:  # the first item is on the next page
            columns = labelled(columns, block.header, self.rules)
            if len(columns.all) < 4:
                return False
        if not columns.all:
            return False
        has_items = any(strip.is_counted for strip in body)
        was_listing = last and any(strip.is_counted for strip in last.block.body)
        # In other widths after a sum, it is likelier another sheet than the same table.
        goes_on = last and repeats and not TOTAL_WORD.search(_last_label(last.block.body))
        turned = self._last_page != page.number and not goes_on
        if not last or turned or (has_items and not was_listing):
            self.tables.append(Printed(above))
        self.tables[-1].parts.append(_Part(Block(block.header), columns))
        self._extend(page, body, 0)
        return True


def _goes_on(part: _Part, block: Block, titled: bool) -> bool:
    """Under a repeated title, columns of other widths are those of another sheet."""
    if block.key != part.block.key:
        return False
    few = len(fullest(block.body)) < 2
    return not titled or few or part.columns.shift_for(block.body) is not None


def _is_as_wide(one: Block, other: Block) -> bool:
    """Whether a repeated header has its labels as far apart as before."""
    lefts = [[run.left for s in block.header for run in s.runs] for block in (one, other)]
    moves = [a - b for a, b in zip(*lefts, strict=False)]
    return max(moves) - min(moves) < 2


def _is_summary_title(strip: Strip) -> bool:
    titled = not strip.figures and len(strip.text) < 80 and not strip.text[0].islower()
    return titled and bool(SUMMARY_TITLE.match(fold(strip.text[:60])))


def _title_at(strips: Sequence[Strip]) -> int:
    """Where a cover or a recapitulation begins below the last item."""
    found = len(strips)
    for at in reversed(range(len(strips))):
        if strips[at].is_counted and len(strips[at].figures) > 1 and "%" not in strips[at].text:
            break
        if _is_summary_title(strips[at]):
            found = at
    return found


def _multiplies(strip: Strip) -> bool:
    return len(strip.figures) > 1 and has_product([run.text for run in strip.runs])


def has_product(texts: Sequence[str]) -> bool:
    values = [value for text in texts[-8:] if (value := value_of(text))]
    return any(a != 1 and is_near(a * b, c) for a, b, c in combinations(values, 3))


def _has_items(strips: Sequence[Strip]) -> bool:
    """Whether lines with no header are a table of items."""
    rows = [s for s in strips if len(s.figures) > 1 and (s.is_counted or _multiplies(s))]
    return len(rows) > 1 or any(s.is_counted and _multiplies(s) for s in rows)


def _last_label(body: Sequence[Strip]) -> str:
    """The words of the last line that ends with a figure."""
    last = next((strip for strip in reversed(body) if strip.runs[-1].figure), None)
    return fold(label_of([run.text for run in last.runs])) if last else ""


def _ends_with_total(body: Sequence[Strip]) -> bool:
    label = _last_label(body)
    return bool(PLAIN_TOTAL.fullmatch(label) and _WHOLE.search(label))
