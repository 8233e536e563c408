"""Decides which of a document's tables list items, and makes sheets of them and of its covers."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from offers.base.errors import quoted
from offers.base.language import gettext as _
from offers.documents.content import Page
from offers.documents.tables.printed import SUMMARY_TITLE, Follower, has_product
from offers.documents.tables.rows import Row, loose_row
from offers.documents.tables.strips import FIGURE
from offers.sheets.cells import Allowance, Cell, Flaw, Print, Sheet
from offers.sheets.headers import MONEY_ROLES
from offers.sheets.labels import Role, fold, meanings, words
from offers.sheets.numbers import decimal_marks_in
from offers.sheets.reader import read_items
from offers.sheets.rows import TOTAL_WORD
from offers.sheets.tables import Rank, Table, find_tables
from offers.sheets.units import is_unit

_OTHER_TITLE = re.compile(
    r"(?:\w+ ){0,4}(?:cestne prohlaseni|seznam (?:\w+ )?(?:vyznamn|referenc|poddodav|zakazek)"
    r"|referenc|vypis\b|smlouva\b|plna moc|osvedceni|rozvaha|vykaz zisku|harmonogram|zivotopis)"
)
_OTHER_LABELS = words(
    r"objednatel\w*|zadavatel\w*|investor\w*|odberatel\w*|zakaznik\w*|client|customer|kontakt\w*"
    r"|referenc\w*|(?:termin|doba|rok|obdobi) (?:realizace|plneni|dokonceni)|splat\w+|fakturac\w+"
    r"|milnik\w*|kriteri\w+|pokut\w*|vklad\w*|poddodavatel\w*|pojist\w+ plneni|ico"
)
_OBJECT = re.compile(r"\b(?:SO|PS|IO) ?\d.*")
_TITLE_LINES = 5
_PROSE = 70


@dataclass
class _Grid:
    rows: list[Row]
    cover: bool = False

    @property
    def cells(self) -> list[list[Cell]]:
        return [[Flaw("###") if t[:3] == "###" else t for t in row.texts] for row in self.rows]


def sheets_of(pages: Sequence[Page]) -> tuple[list[tuple[Sheet, list[Row]]], list[str]]:
    """The sheets with the rows that they were made of, and the warnings that go with them."""
    by_number = {page.number: page for page in pages}
    grids, outside = _printed([page for page in pages if page.width])
    grids += _typed(pages, outside)
    listing, lesser = [], []
    for grid in grids:
        rank = _rank(grid, by_number[grid.rows[0].page])
        if rank >= Rank.UNPRICED:
            listing.append(grid)
        elif rank:
            lesser.append(grid)
        else:
            for row in grid.rows:
                outside.setdefault(row.page, []).append(row)
    warnings = list(_on_strays(outside))
    if not listing:
        lesser = [grid for grid in lesser if _adds_up(grid)]
        if not lesser:
            return [], warnings
    covers = [_Grid(rows, True) for n, rows in outside.items() if _is_cover(rows, by_number[n])]
    grids = sorted([*listing, *lesser, *covers], key=lambda grid: grid.rows[0].page)
    read = {row.page for grid in (*listing, *lesser) for row in grid.rows}
    warnings += _on_pages(pages, read)
    return _named(grids, by_number, warnings), warnings


def _printed(pages: Sequence[Page]) -> tuple[list[_Grid], dict[int, list[Row]]]:
    follower = Follower(pages)
    outside = {
        number: [loose_row(strip) for strip in strips]
        for number, strips in follower.outside.items()
        if any(strip.figures for strip in strips)
    }
    return [_Grid(rows) for table in follower.tables if (rows := follower.rows(table))], outside


def _typed(pages: Sequence[Page], outside: dict[int, list[Row]]) -> list[_Grid]:
    """A Word file's tables. One with no header goes on with one of the same width before it."""
    grids: list[_Grid] = []
    width = 0
    for page in pages:
        for sheet in page.grids:
            rows = [Row(page.number, list(map(str, row)), {}) for row in sheet.rows]
            before, width = width, max(len(row.texts) for row in rows)
            if grids and width == before > 3 and not find_tables(sheet)[0].labels:
                grids[-1].rows += rows
            else:
                grids.append(_Grid(rows))
    return grids


def _title(page: Page, pattern: re.Pattern[str]) -> bool:
    return any(pattern.match(fold(line.text[:80])) for line in page.lines[:_TITLE_LINES])


def _rank(grid: _Grid, page: Page) -> Rank:
    """Only units with quantities, or its own arithmetic, make a table of a cover list items."""
    other = _title(page, _OTHER_TITLE) or _title(page, SUMMARY_TITLE)
    tables = find_tables(Sheet("", grid.cells))
    return max(_rank_of(table, other, page) for table in tables)


def _rank_of(table: Table, other: bool, page: Page) -> Rank:
    columns = table.columns
    if not table.rank or not {Role.NAME, Role.CODE} & columns.keys():
        return Rank.NO_HEADER
    body = table.sheet.rows[table.start : table.end]
    name = columns.get(Role.NAME, columns.get(Role.CODE, 0))
    if not any(str(cell)[:1] and not is_unit(str(cell)) for row in body for cell in row[name:][:1]):
        return Rank.NO_HEADER
    counted = table.has_units and Role.QUANTITY in columns
    if table.layout.proven and (counted or not other):
        return table.rank
    if _OTHER_LABELS.search(fold(" ".join(table.labels.values()))):
        return Rank.NO_HEADER
    said = {role for label in table.labels.values() for role, _weight in meanings(label)}
    if table.labels and not said & {Role.QUANTITY, *MONEY_ROLES}:
        return Rank.NO_HEADER  # such as a list of technical parameters
    if counted and (not other or (Role.UNIT in columns and MONEY_ROLES & columns.keys())):
        return table.rank
    if other or not table.labels or table.rank is Rank.UNPRICED:
        return Rank.NO_HEADER
    return Rank.NO_HEADER if table.rank is Rank.SUMMARY and _is_prose(page) else table.rank


def _is_prose(page: Page) -> bool:
    long = sum(len(line.phrases) < 3 and len(line.text) > _PROSE for line in page.lines)
    return long * 3 > len(page.lines)


def _adds_up(grid: _Grid) -> bool:
    """A list of names and amounts is one of items only if it has their total."""
    reading = read_items([Sheet("", grid.cells)])
    return len(reading.rows) > 1 and bool(reading.reconciled)


def _is_cover(rows: Sequence[Row], page: Page) -> bool:
    if _title(page, _OTHER_TITLE):
        return False
    texts = [fold(" ".join(row.texts)[:200]) for row in rows]
    if any(map(SUMMARY_TITLE.match, texts)):
        return True
    if _is_prose(page) or any(len(_OTHER_LABELS.findall(text)) > 1 for text in texts):
        return False
    return any(
        TOTAL_WORD.search(fold(row.texts[0][:200])) and any(map(FIGURE.fullmatch, row.texts[1:]))
        for row in rows
        if row.texts
    )


def _on_strays(outside: dict[int, list[Row]]) -> Iterator[str]:
    """On what stands outside the tables, and may be a part of one."""
    found, missed = [], []
    for number, rows in sorted(outside.items()):
        lines = [[text for text in row.texts if text] for row in rows]
        priced = [line for line in lines if any(map(FIGURE.fullmatch, line))]
        bare = sum(all(FIGURE.fullmatch(t) or is_unit(t) for t in line) for line in priced)
        if bare > 1 and bare * 2 > len(priced) and bare * 3 > len(lines):
            found.append(number)
        elif any(has_product(line) and any(_is_measure(t) for t in line) for line in priced):
            missed.append(number)
    if missed:
        yield _("Some lines look like items, but were not read (page %(pages)s).") % {
            "pages": _ranges(missed)
        }
    if found:
        yield _(
            "Figures with no names were not read (page %(pages)s). A table may be wider than the "
            "paper, with some of its columns printed apart."
        ) % {"pages": _ranges(found)}


def _is_measure(text: str) -> bool:
    return is_unit(text) and fold(text) not in ("kc", "procent")


def _on_pages(pages: Sequence[Page], read: set[int]) -> Iterator[str]:
    if scanned := [page.number for page in pages if page.scanned and page.number in read]:
        yield _(
            "The table was recognised from a picture (page %(pages)s). Check every value against "
            "the original."
        ) % {"pages": _ranges(scanned)}
    if unread := [p.number for p in pages if p.unread and read & {p.number - 1, p.number + 1}]:
        yield _("The table may go on where the text could not be read (page %(pages)s).") % {
            "pages": _ranges(unread)
        }


def _ranges(numbers: Sequence[int]) -> str:
    known = set(numbers)
    starts = sorted(n for n in known if n - 1 not in known)
    ends = sorted(n for n in known if n + 1 not in known)
    return ", ".join(str(a) if a == b else f"{a}–{b}" for a, b in zip(starts, ends, strict=True))


def _named(
    grids: Sequence[_Grid], pages: dict[int, Page], warnings: Sequence[str]
) -> list[tuple[Sheet, list[Row]]]:
    """A name is stored with a bid, so it is the same in every language."""
    allowance, names = Allowance(), Counter[str]()
    usual = Print(decimal_mark=_usual_mark(grids), warnings=tuple(warnings))
    found = []
    for grid in grids:
        allowance.spend(rows=len(grid.rows), cells=sum(len(row.texts) for row in grid.rows))
        first, last = grid.rows[0].page, grid.rows[-1].page
        name = f"str. {_ranges(range(first, last + 1))}"
        names[name] += 1
        name += f" ({names[name]})" if names[name] > 1 else ""
        if not grid.cover and (title := _object(grid)):
            name = f"{title}, {name}"
        scanned = any(pages[n].scanned for n in range(first, last + 1) if n in pages)
        rounds = bool(pages[first].width) and not scanned
        unsure = frozenset(number for number, row in enumerate(grid.rows, 1) if row.unsure)
        printed = replace(usual, cover=grid.cover, rounds=rounds, unsure_names=unsure)
        found.append((Sheet(name, grid.cells, printed=printed), grid.rows))
    return found


def _object(grid: _Grid) -> str:
    """The building or other part of the works that is named above the table."""
    for row in grid.rows[:15]:
        texts = list(filter(None, row.texts))
        if len(texts) > 4:
            break
        if found := _OBJECT.search(" ".join(texts)):
            return quoted(found[0], 40)
    return ""


def _usual_mark(grids: Sequence[_Grid]) -> str | None:
    rows = [row for grid in grids for row in grid.rows]
    texts = (text for row in rows[:: len(rows) // 200 + 1] for text in row.texts[2:])
    marks = Counter(mark for t in texts if FIGURE.fullmatch(t) for mark in decimal_marks_in([t]))
    return next((mark for mark, count in marks.items() if count >= 0.8 * marks.total()), None)
