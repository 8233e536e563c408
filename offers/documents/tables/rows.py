"""Puts a table's lines into its columns, and joins the lines of a wrapped row."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise, starmap

from offers.documents.content import Box
from offers.documents.tables.columns import Columns, leading_figure
from offers.documents.tables.rules import RuleBook
from offers.documents.tables.strips import CURRENCY, Run, Strip, around, box_of

Cells = dict[int, list[Run]]

_FIRST_HALF = re.compile(r"[-−–]?\d{1,3}(?: \d{3})*")
_SECOND_HALF = re.compile(
    rf"\d{{3}}(?: \d{{3}})*(?:(?:[.,]\d\d|,[-–]+)(?: ?{CURRENCY})?| {CURRENCY})"
)
_SIGN = re.compile(CURRENCY)


@dataclass
class Row:
    """A row of a grid, with the page and the box of each of its cells.

    It is `unsure` if its name may hold a note, or another row's text that is printed over it.
    """

    page: int
    texts: list[str]
    boxes: dict[int, Box]
    unsure: bool = False


def row_of(page: int, cells: Cells) -> Row:
    texts = [""] * (max(cells, default=-1) + 1)
    boxes = {}
    for at, runs in cells.items():
        texts[at] = runs[0].text
        if len(runs) == 1:
            boxes[at] = runs[0].box
            continue
        for before, run in pairwise(runs):
            broken = before.text[-1] == "-" and before.text[-2:-1].isalnum()
            glued = run.left == before.right or (broken and run.left < before.right)
            texts[at] += run.text if glued else f" {run.text}"
        boxes[at] = around([run.box for run in runs])
    return Row(page, texts, boxes)


def loose_row(strip: Strip, columns: Columns | None = None) -> Row:
    """A line outside a table. Each run has a cell of its own, as near its column as can be."""
    cells: Cells = {}
    for run in strip.runs:
        cells[max(columns.index(run) if columns else 0, max(cells, default=-1) + 1)] = [run]
    return row_of(strip.page.number, cells)


@dataclass
class _Line:
    strip: Strip
    cells: Cells
    name: list[Run]
    has_figures: bool
    guessed: bool = False
    """Only its text says that it goes on with the line above."""

    @classmethod
    def of(cls, strip: Strip, cells: Cells, name: int) -> "_Line":
        filled = [at for at, runs in cells.items() if at != name for run in runs if run.figure]
        figures = bool(filled) and (max(filled) > name or strip.is_full)
        return cls(strip, cells, cells.get(name, []), figures)


def rows_of(body: Sequence[Strip], columns: Columns, rules: RuleBook) -> list[Row]:
    lines = _unwrapped([_line(strip, columns) for strip in body], columns, rules)
    joiner = _Joiner(lines, columns, rules)
    rows = []
    groups = joiner.groups()
    has_notes = any(_is_note(b[0], a[-1], columns) for a, b in pairwise(groups))
    for group in groups:
        main = next((line for line in group if line.has_figures), group[0])
        cells: Cells = {}
        for line in group:
            for at, runs in line.cells.items():
                cells.setdefault(at, []).extend(runs)
        row = row_of(main.strip.page.number, cells)
        if group[0].strip.page is not group[-1].strip.page:
            row.boxes = row_of(row.page, main.cells).boxes
        row.unsure = has_notes and any(line.guessed for line in group)
        row.unsure |= any(starmap(_is_over, pairwise(cells.get(columns.name, ()))))
        rows.append(row)
    return rows


def _is_over(one: Run, other: Run) -> bool:
    a, b = box_of(one.words[0]), box_of(other.words[0])
    height = a.bottom - a.top
    return one.overlap(other.left, other.right) > height and abs(a.bottom - b.bottom) < height / 2


def _is_note(line: _Line, above: _Line, columns: Columns) -> bool:
    """One that looks just as the rest of a name would."""
    alone = line.cells.keys() == {columns.name}
    return alone and line.strip.text[0].islower() and line.strip.is_sized_as(above.strip)


def _line(strip: Strip, columns: Columns) -> _Line:
    cells: Cells = {}
    name, shift = columns.name, strip.shift
    for whole in strip.runs:
        for run in _cut(whole, strip, columns):
            cells.setdefault(columns.index(run, shift), []).append(run)
    for at in [at for at in cells if at > name and columns.all[at].numeric]:
        runs = cells[at]
        if not (words := [run for run in runs if not run.figure]):
            continue
        # The end of a long name, or the label of a total.
        label = name not in cells and not strip.is_counted and strip.runs[0] in words
        beside = len(words) < len(runs) and any(run.is_wordy for run in words)
        if beside or (label and strip.figures):
            cells.setdefault(name, []).extend(words)
            cells[at] = [run for run in runs if run.figure]
    return _Line.of(strip, {at: runs for at, runs in cells.items() if runs}, name)


def _unwrapped(lines: list[_Line], columns: Columns, rules: RuleBook) -> list[_Line]:
    """An amount that is too wide for its cell breaks at a space. Its row's line gets all of it."""
    counted = [line.strip.is_counted for line in lines]
    for at in range(columns.name + 1, len(columns.all)):
        filled = [index for index, line in enumerate(lines) if at in line.cells]
        for first, last in pairwise(filled):
            if counted[first] and counted[last]:
                continue
            upper, lower = lines[first], lines[last]
            if at in upper.cells and _is_broken(upper, lower, at, columns, rules):
                span = range(first, last + 1)
                main = max(span, key=lambda i: _fullness(lines[i], at))
                lines[main].cells[at] = upper.cells.pop(at) + lower.cells.pop(at)
                for i in span:
                    lines[i] = _Line.of(lines[i].strip, lines[i].cells, columns.name)
    return [line for line in lines if line.cells]


def _fullness(line: _Line, at: int) -> tuple[bool, int]:
    return line.strip.is_counted, len(line.cells.keys() - {at})


def _is_broken(upper: _Line, lower: _Line, at: int, columns: Columns, rules: RuleBook) -> bool:
    a, b = upper.strip, lower.strip
    start, end = upper.cells[at][-1], lower.cells[at][0]
    if not start.figure or a.page is not b.page:
        return False
    if b.bottom - a.bottom > 1.4 * max(a.height, b.height):
        return False
    if not _SIGN.fullmatch(end.text):
        room = columns.all[at].right - columns.all[at - 1].right
        width = start.right - start.left + end.right - end.left
        halves = _FIRST_HALF.fullmatch(start.text) and _SECOND_HALF.fullmatch(end.text)
        shared = upper.cells.keys() & lower.cells.keys() - {at, columns.name}
        if not halves or width + 2 * a.height < room or min(shared, default=at) < columns.name:
            return False
    return not rules.of(a.page).floors((end.left + end.right) / 2, a.middle, b.middle)


def _cut(run: Run, strip: Strip, columns: Columns) -> list[Run]:
    """Cells that touch are parted where a word stands at the edge of a column."""
    if len(run.words) < 2 or run.figure:
        return [run]
    shift = strip.shift
    first = columns.index(Run(run.words[:1]), shift)
    if first + 1 >= len(columns.all) or run.right + shift <= columns.all[first + 1].left:
        return [run]
    if not strip.figures and not leading_figure(run):
        return [run]
    for at in range(1, len(run.words)):
        rest = Run(run.words[at:])
        index = columns.index(rest, shift)
        column = columns.all[index]
        if index <= first or (first == columns.name and not column.label and len(column.runs) < 2):
            continue
        start, end = abs(rest.left + shift - column.left), abs(rest.right + shift - column.right)
        if rest.figure or rest.is_unit:
            ends = end < 1 if rest.figure else end < 20 and strip.is_full
            parts = start < 1 or (ends and column.fits(rest, shift))
        else:
            parts = start < 0.3 and strip.is_full
        if parts or (start < 3.5 and first != columns.name):
            return [Run(run.words[:at]), *_cut(rest, strip, columns)]
    return [run]


def _may_begin(text: str) -> bool:
    """Whether it starts as a name or a heading does."""
    return text[0].isupper() and text[1:3].islower()


class _Joiner:
    """Joins neighbouring lines, the surest pairs first. A row has one line of figures."""

    def __init__(self, lines: list[_Line], columns: Columns, rules: RuleBook) -> None:
        self.lines, self.columns, self.rules = lines, columns, rules
        column = columns.all[columns.name]
        self.left = column.left
        self.x = column.left + 3
        self.limit = [*columns.starts, column.right][columns.name]
        self.longest = column.right
        pitches = [
            b.strip.bottom - a.strip.bottom
            for a, b in pairwise(lines)
            if a.has_figures and b.has_figures and a.strip.page is b.strip.page
        ]
        others = sorted(b.strip.bottom - a.strip.bottom for a, b in pairwise(lines))
        # From one row to the next, which may be more than between the lines of one cell.
        self.pitch = others[len(others) * 3 // 4] if others else 0
        self.pitch = sorted(pitches)[len(pitches) // 4] if pitches else self.pitch
        self.ruled = self._has_ruled_rows()

    def groups(self) -> list[list[_Line]]:
        lines = self.lines
        links = sorted((link, at) for at in range(1, len(lines)) if (link := self._link(at)))
        first, last = list(range(len(lines))), list(range(len(lines)))
        figures = [line.has_figures for line in lines]
        for (rank, _gap), at in links:
            start, end = first[at - 1], last[at]
            if not (figures[start] and figures[at]):
                figures[start] |= figures[at]
                first[end], last[start] = start, end
                lines[at].guessed = rank > 2
        groups, at = [], 0
        while at < len(lines):
            groups.append(lines[at : last[at] + 1])
            at = last[at] + 1
        return groups

    def _floors(self, strip: Strip, top: float, bottom: float) -> list[float]:
        return self.rules.of(strip.page).floors(self.x - strip.shift, top, bottom)

    def _has_ruled_rows(self) -> bool:
        items = [line.strip for line in self.lines if line.has_figures and line.strip.is_full][:60]
        pairs = [(a, b) for a, b in pairwise(items) if a.page is b.page]
        parted = sum(bool(self._floors(a, a.middle, b.middle)) for a, b in pairs)
        return parted >= 0.8 * len(pairs) and bool(parted or self.columns.walls)

    def _link(self, at: int) -> tuple[int, float] | None:
        """How surely a line goes on with the one above it: the lower, the surer."""
        upper, lower = self.lines[at - 1], self.lines[at]
        a, b = upper.strip, lower.strip
        if upper.has_figures and lower.has_figures:
            return None
        height = max(a.height, b.height)
        gap = b.top - a.bottom
        if a.page is not b.page:
            goes_on = lower.cells.keys() == {self.columns.name} and not _may_begin(b.text)
            goes_on &= a.is_sized_as(b) and self._is_filled(upper, lower, self._at(0.9))
            return (4, 0) if goes_on else None
        if gap > 1.5 * height or self._floors(a, a.middle, b.middle):
            return None
        if b.bottom - a.bottom < 0.8 * height:
            return 1, gap
        alike = a.page.scanned or a.is_sized_as(b)
        boxed = self.ruled and self._is_boxed(a) and self._is_boxed(b)
        if boxed and alike and not self._starts_anew(upper, lower):
            return 2, gap
        if not alike or gap > (0.9 if a.page.scanned else 0.6) * height:
            return None
        return self._wraps(upper, lower, gap)

    def _is_boxed(self, strip: Strip) -> bool:
        walls = self.columns.walls
        return bool(walls) and len(self.rules.of(strip.page).walls(strip.middle)) >= len(walls) - 1

    def _starts_anew(self, upper: _Line, lower: _Line) -> bool:
        """Each has a number, a type or a code of its own."""
        first = min(lower.cells)
        return first == 0 and first != self.columns.name and first in upper.cells

    def _wraps(self, upper: _Line, lower: _Line, gap: float) -> tuple[int, float] | None:
        if not upper.name or not lower.name or self._starts_anew(upper, lower):
            return None
        a, b = upper.strip, lower.strip
        if abs(upper.name[0].left - lower.name[0].left) > a.height:
            return None
        if upper.name[-1].right + a.shift > self.limit + a.height:  # it overflows, unwrapped
            return None
        slack, pitch = 0.06 * a.height, b.bottom - a.bottom
        tight = pitch < self.pitch - slack
        text = lower.name[0].text
        width = min(self._at(0.75), self.longest) if tight else self._at(0.75)
        if text[0].islower() or upper.name[-1].text[-1] in ",-(":
            return (3, round(gap)) if self._is_filled(upper, lower, width) else None
        if pitch > self.pitch + slack:
            return None
        if lower.cells.keys() != {self.columns.name} and upper.cells.keys() != {self.columns.name}:
            return None
        if _may_begin(text):
            if not tight or (lower.has_figures and not self._is_close(pitch, a)):
                return None
            return (5, round(gap)) if self._is_filled(upper, lower, self._at(0.9)) else None
        return (4, round(gap)) if self._is_filled(upper, lower, width) else None

    def _is_close(self, pitch: float, strip: Strip) -> bool:
        """As the lines of one cell are, and not only closer than tall rows."""
        return pitch < 1.3 * strip.height

    def _at(self, share: float) -> float:
        """So far across the room that the names have."""
        return self.left + share * (self.limit - self.left)

    def _is_filled(self, upper: _Line, lower: _Line, limit: float) -> bool:
        """The lower line's first word would not have fitted on the upper one."""
        if not upper.name or not lower.name:
            return False
        word = box_of(lower.name[0].words[0])
        end = upper.name[-1].right + upper.strip.shift
        return end + 0.25 * upper.strip.height + word.right - word.left > limit
