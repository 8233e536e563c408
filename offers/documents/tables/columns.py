"""Finds a table's columns: between its upright rules, or else between the white gutters."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from math import inf
from statistics import median

from offers.documents.tables.rules import RuleBook
from offers.documents.tables.strips import FIGURE, Run, Strip, box_of

_SAMPLE = 150
_CLOSE = 1.2


@dataclass
class Column:
    """`left` and `right` bound what it holds, and `start` is where its room begins."""

    left: float
    right: float
    runs: list[Run] = field(default_factory=list)
    start: float = 0
    numeric: bool = False
    label: list[Run] = field(default_factory=list)

    @property
    def letters(self) -> int:
        return sum(len(run.text) for run in self.runs if not run.figure and run.is_wordy)

    def fits(self, run: Run, shift: float) -> bool:
        """Whether a figure or a unit stands under the others."""
        left, right = run.left + shift, run.right + shift
        return (
            abs(right - self.right) < 4
            or abs(left - self.left) < 4
            or self.left <= (left + right) / 2 <= self.right
        )


class Columns:
    def __init__(self, columns: list[Column], walls: Sequence[float] = ()) -> None:
        self.all, self.walls = columns, walls
        for column in columns:
            column.numeric = sum(run.figure for run in column.runs) * 2 > len(column.runs)
        for before, column in pairwise(columns):
            own = min([column.left, *(run.left for run in column.label)]) - 2
            between = [x for x in walls if before.right - 2 <= x <= column.left + 2]
            column.start = between[-1] if between else min(max(own, before.right), column.left)
        self.starts = [column.start for column in columns[1:]]
        self.name = max(range(len(columns)), key=lambda at: columns[at].letters, default=0)

    def index(self, run: Run, shift: float = 0) -> int:
        """A figure may grow to the left, and a text to the right."""
        left, right = run.left + shift, run.right + shift
        first = bisect_right(self.starts, left + 3 if right - left > 6 else (left + right) / 2)
        last = bisect_right(self.starts, right - 1)
        if first >= last:
            return first
        if (
            first + 1 == self.name
            and run.is_wordy
            and self.starts[first] - left < (right - left) / 4
        ):
            return self.name
        if run.figure or len(run.text) < 8:
            return max(
                range(first, last + 1),
                key=lambda at: min(right, self.all[at].right) - max(left, self.all[at].left),
            )
        return first + (left > self.all[first].right and not self.walls and first != self.name)

    def shift_for(self, strips: Sequence[Strip]) -> float | None:
        """How far to move these lines to stand in the columns. None if they do not."""
        rows = fullest(strips)[:12]
        if not rows or not self.all:
            return None
        ends = [median(strip.runs[-1].right for strip in rows)]
        for shift in (0, *(column.right - ends[0] for column in self.all[:-4:-1])):
            if sum(self._holds(strip, shift) for strip in rows) >= 0.7 * len(rows):
                return shift
        return None

    def _holds(self, strip: Strip, shift: float) -> bool:
        runs = strip.figures
        if self._has_units:
            runs = [*[run for run in strip.runs[1:] if run.is_unit][-1:], *runs]
        taken = {self.name}
        for run in runs:
            at = self.index(run, shift)
            if at in taken or not self.all[at].fits(run, shift):
                return False
            taken.add(at)
        return True

    @cached_property
    def _has_units(self) -> bool:
        return any(sum(run.is_unit for run in c.runs) * 2 > len(c.runs) for c in self.all)


def fullest(strips: Sequence[Strip]) -> list[Strip]:
    """The lines that are likeliest to be items."""
    rows = [strip for strip in strips if _is_priced(strip)]
    rows = rows or [strip for strip in strips if strip.is_full]
    rows = rows or [strip for strip in strips if strip.figures and len(strip.runs) > 1]
    if not rows:
        return []
    usual = sorted(len(strip.runs) for strip in rows)[len(rows) * 3 // 4]
    return [strip for strip in rows if len(strip.runs) >= min(usual, max(usual - 2, 3))]


def _is_priced(strip: Strip) -> bool:
    if len(strip.figures) > 2 and len(strip.runs) > 4:
        return True
    return strip.is_counted and sum(run.text[0].isdigit() for run in strip.runs) > 1


def columns_of(body: Sequence[Strip], rules: RuleBook) -> Columns:
    rows = fullest(body)
    rows = rows[:: len(rows) // _SAMPLE + 1]
    walls = _walls(rows, rules)
    runs = [_moved(run, strip.shift) for strip in rows for run in strip.runs]
    beside = [_moved(run, strip.shift) for strip in _nameless(body, rows) for run in strip.runs]
    runs = _parted(runs, beside, len(rows))
    if len(walls) > 2:
        columns = []
        cells: list[list[Run]] = [[] for _ in range(len(walls) + 1)]
        for run in runs:
            cells[bisect_right(walls, _anchor(run))].append(run)
        for inside, (left, right) in zip(cells, pairwise([-inf, *walls, inf]), strict=True):
            for column in _between_gutters(inside, len(rows)):
                column.left, column.right = max(column.left, left), min(column.right, right)
                columns.append(column)
    else:
        walls = []
        columns = _between_gutters(runs, len(rows))
    return Columns(_with_strays(columns, beside), walls)


def _anchor(run: Run) -> float:
    return run.right - 2 if run.figure else min(run.left + 3, run.right)


def _moved(run: Run, shift: float) -> Run:
    if not shift:
        return run
    boxes = (box_of(word) for word in run.words)
    return Run(
        [
            word._replace(box=box._replace(left=box.left + shift, right=box.right + shift))
            for word, box in zip(run.words, boxes, strict=True)
        ]
    )


def _walls(rows: Sequence[Strip], rules: RuleBook) -> list[float]:
    rows = rows[:: len(rows) // 20 + 1]
    found = sorted(x + s.shift for s in rows for x in rules.of(s.page).walls(s.middle))
    groups: list[list[float]] = []
    for x in found:
        if not groups or x - groups[-1][-1] > 3:
            groups.append([])
        groups[-1].append(x)
    return [median(group) for group in groups if len(group) * 2 >= len(rows)]


def _between_gutters(runs: Sequence[Run], rows: int) -> list[Column]:
    """A few texts may run over a gutter."""
    if not runs:
        return []
    start, end = max(run.left for run in runs), min(map(_end, runs))
    if start < end:  # all stand above each other, as in most ruled columns
        return [Column(min(run.left for run in runs), max(run.right for run in runs), list(runs))]
    spared = (rows + 3) // 7
    edges = sorted([*((run.left, 1) for run in runs), *((_end(run), -1) for run in runs)])
    columns, depth, left = [], 0, 0.0
    for x, step in edges:
        depth += step
        if step > 0 and depth == spared + 1:
            left = x
        elif step < 0 and depth == spared:
            columns.append(Column(left, x))
    strays = []
    for run in runs:
        met = [c for c in columns if run.left < c.right and _end(run) > c.left]
        if met:
            met[-1 if run.figure else 0].runs.append(run)
        else:
            strays.append(run)
    columns = [column for column in columns if column.runs]
    for at, column in enumerate(columns):
        low = columns[at - 1].right if at else -inf
        high = columns[at + 1].left if at + 1 < len(columns) else inf
        column.left = min([column.left, *(run.left for run in column.runs if run.left > low)])
        column.right = max(
            [column.right, *(min(run.right, high) for run in column.runs if _end(run) < high)]
        )
    return _with_strays(columns, strays)


def _end(run: Run) -> float:
    """A figure may touch the next cell's text."""
    return max(run.right - 2.5, (run.left + run.right) / 2) if run.figure else run.right


def _with_strays(columns: list[Column], runs: Sequence[Run]) -> list[Column]:
    """Adds the columns that few of the items fill."""
    added: list[Column] = []
    for run in sorted(runs, key=lambda run: run.left):
        met = [column for column in columns if run.overlap(column.left, column.right) > 0]
        if len(met) == 1:
            met[0].runs.append(run)
        elif met:
            continue
        elif added and run.left < added[-1].right:
            added[-1].right = max(added[-1].right, run.right)
            added[-1].runs.append(run)
        else:
            added.append(Column(run.left, run.right, [run]))
    return sorted([*columns, *added], key=lambda column: column.left)


def _nameless(body: Sequence[Strip], rows: Sequence[Strip]) -> list[Strip]:
    """The lines that stand half a line above or below an item's figures."""
    items = set(rows)
    return [
        b if a in items else a
        for a, b in pairwise(body)
        if (a in items) != (b in items) and a.page is b.page and b.top < a.bottom - 0.2 * a.height
    ]


def _parted(runs: list[Run], beside: Sequence[Run], rows: int) -> list[Run]:
    """A figure at the right of its cell stands close to a text at the left of the next one."""
    pairs = {run: pair for run in runs if not run.figure and (pair := leading_figure(run))}
    texts = [*(pairs[run][1] if run in pairs else run for run in runs), *beside]
    starts = sorted(run.left for run in texts if not run.figure)

    def aligned(x: float, slack: float) -> int:
        return bisect_right(starts, x + slack) - bisect_right(starts, x - slack)

    found: list[Run] = []
    for run in runs:
        parts = [run]
        if run in pairs and aligned(pairs[run][1].left, _CLOSE) >= max(2, 0.4 * rows):
            parts = list(pairs[run])
        # And a name that fills its cell stands close to the next text.
        words = parts[-1].words if not parts[-1].figure else ()
        for at in range(max(len(words) - 2, 1), len(words)):
            if aligned(box_of(words[at]).left, 0.3) >= 0.4 * rows:
                parts[-1:] = Run(words[:at]), Run(words[at:])
                break
        found += parts
    return found


def leading_figure(run: Run) -> tuple[Run, Run] | None:
    if run.figure or not run.text[0].isdigit():
        return None
    for at in range(min(len(run.words) - 1, 5), 0, -1):
        if FIGURE.fullmatch(" ".join(word.text for word in run.words[:at])):
            return Run(run.words[:at]), Run(run.words[at:])
    return None
