"""Gives each column the words of the header that stand over it."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Sequence
from itertools import groupby, pairwise

from offers.documents.tables.columns import Column, Columns
from offers.documents.tables.rules import RuleBook
from offers.documents.tables.strips import Run, Strip, box_of
from offers.sheets.labels import Role, meanings


def labelled(columns: Columns, header: Sequence[Strip], rules: RuleBook) -> Columns:
    """The columns with their labels, and with those that have only a label."""
    if not header:
        return columns
    walls = rules.of(header[0].page).walls(header[-1].middle)
    lines = [strip.runs for strip in header] if len(walls) > 2 else _parted(header)
    spans = _walled_spans(header, rules) if len(walls) > 2 else _spans(lines, columns)
    leaves = [
        part
        for line in lines
        for run in line
        if run not in spans
        for part in _split(run, columns, walls)
    ]
    found = _matched(_stacks(leaves, columns.walls), columns)
    found = _without_splinters(found, columns.walls)
    for run, (left, right) in spans.items():
        for column in found:
            ends = [x for each in column.label for x in (each.left, each.right)]
            ends = ends or [column.left, column.right]
            if left <= (min(ends) + max(ends)) / 2 <= right:
                column.label.append(run)
    for column in found:
        column.label.sort(key=lambda run: (round(box_of(run.words[0]).bottom / 3), run.left))
    _spread(found)
    result = Columns(found, columns.walls)
    if not found[result.name].letters:
        named = (at for at, c in enumerate(found) if Role.NAME in dict(meanings(text_of(c))))
        result.name = next(named, result.name)
    return result


def text_of(column: Column) -> str:
    return " ".join(run.text for run in column.label)


def _parted(header: Sequence[Strip]) -> list[list[Run]]:
    """Labels that touch are parted where another line of a wrapped one starts too."""
    starts = [run.left for strip in header for run in strip.runs]

    def parts(run: Run) -> list[Run]:
        cuts = [
            at
            for at, word in enumerate(run.words)
            if at and any(abs(box_of(word).left - x) < 0.05 for x in starts)
        ]
        return [Run(run.words[a:b]) for a, b in pairwise([0, *cuts, len(run.words)])]

    return [[part for run in strip.runs for part in parts(run)] for strip in header]


def _walled_spans(header: Sequence[Strip], rules: RuleBook) -> dict[Run, tuple[float, float]]:
    """The labels whose ruled cell stands over several others."""
    page = rules.of(header[0].page)
    lowest = page.walls(header[-1].middle)
    found = {}
    for strip in header[:-1]:
        walls = page.walls(strip.middle)
        for run in strip.runs:
            at = bisect_right(walls, (run.left + run.right) / 2)
            if 0 < at < len(walls) and any(walls[at - 1] + 3 < x < walls[at] - 3 for x in lowest):
                found[run] = (walls[at - 1], walls[at])
    return found


def _spans(lines: Sequence[Sequence[Run]], columns: Columns) -> dict[Run, tuple[float, float]]:
    """The labels that stand over several others, or over the gap between two."""
    found = {}
    for at, line in enumerate(lines):
        for run in line:
            if any(word.text == run.words[0].text for word in run.words[1:]):
                continue  # two labels that touch, as in "Cena bez Cena s"
            for lower in lines[at + 1 :]:
                under = [each for each in lower if run.overlap(each.left, each.right) > 0]
                middle = (run.left + run.right) / 2
                for a, b in pairwise(lower) if len(under) < 2 else ():
                    free = not any(o is not run and o.overlap(a.left, b.right) > 0 for o in line)
                    centred = abs((a.left + b.right) / 2 - middle) < (b.right - a.left) / 7
                    free = free and columns.index(b) - columns.index(a) < 2
                    if free and centred and not _is_whole(run) and not _is_whole(a):
                        under = [a, b]
                if len(under) > 1:
                    found[run] = (under[0].left, under[-1].right)
                    break
    return found


def _is_whole(run: Run) -> bool:
    roles = dict(meanings(run.text)).keys()
    return bool(roles & {Role.NAME, Role.CODE, Role.UNIT, Role.QUANTITY, Role.POSITION})


def _split(run: Run, columns: Columns, walls: Sequence[float]) -> list[Run]:
    """Labels with little room between them come as one run."""
    met = [c for c in columns.all if run.overlap(c.left, c.right) > 1]
    if len(met) < 2 or len(run.words) < 2 or len(walls) > 2:
        return [run]

    def nearest(at: int) -> int:
        word = Run(run.words[at : at + 1])
        return max(range(len(met)), key=lambda c: word.overlap(met[c].left, met[c].right))

    groups = groupby(range(len(run.words)), nearest)
    return [Run([run.words[at] for at in places]) for _column, places in groups]


def _stacks(runs: Sequence[Run], walls: Sequence[float]) -> list[Column]:
    """The lines of each wrapped label."""
    stacks: list[Column] = []
    for run in sorted(runs, key=lambda run: run.left):
        last = stacks[-1] if stacks else None
        if last and run.left < last.right - 1 and _cell(last, walls) == _cell(run, walls):
            last.right = max(last.right, run.right)
            last.label.append(run)
        else:
            stacks.append(Column(run.left, run.right, label=[run]))
    return stacks


def _cell(each: Column | Run, walls: Sequence[float]) -> int:
    return bisect_right(walls, (each.left + each.right) / 2)


def _matched(stacks: list[Column], columns: Columns) -> list[Column]:
    """Pairs labels and columns in their order. A label need not stand right over its figures."""
    found, walls = columns.all, columns.walls

    def score(stack: Column, at: int) -> float:
        column = found[at]
        shared = min(stack.right, column.right) - max(stack.left, column.left)
        if walls and _cell(stack, walls) != _cell(column, walls):
            return -1
        if shared > 0:
            return 2 + shared / min(stack.right - stack.left, column.right - column.left)
        before = stack.left < column.left
        beyond = at - 1 if before else at + 1
        other = found[beyond] if 0 <= beyond < len(found) else None
        if other and (stack.right < other.right if before else stack.left > other.left):
            return -1
        return 1 + 0.5 * (before == column.numeric) + max(shared / 400, -0.4)

    best: list[tuple[float, tuple[tuple[int, int], ...]]] = [(0, ())] * (len(found) + 1)
    for index, stack in enumerate(stacks):
        row = [best[0]]
        for at in range(len(found)):
            paired = (best[at][0] + score(stack, at), (*best[at][1], (index, at)))
            row.append(max(row[-1], best[at + 1], paired, key=lambda each: each[0]))
        best = row
    pairs = dict(best[-1][1])
    result = list(found)
    for index, stack in enumerate(stacks):
        if index in pairs:
            found[pairs[index]].label = stack.label
            continue
        met = [c for c in found if min(stack.right, c.right) - max(stack.left, c.left) > 0]
        if met and not walls and met[0].left > stack.left - 3 and not meanings(text_of(stack)):
            met[0].label += stack.label
        else:
            for column in met:
                if column.left < stack.left:
                    column.right = stack.left
            result.append(stack)
    return sorted(result, key=lambda column: column.left)


def _without_splinters(columns: list[Column], walls: Sequence[float]) -> list[Column]:
    """A column with no label is a part of its neighbour, if they share a ruled cell or a text."""
    found: list[Column] = []
    for column in columns:
        last = found[-1] if found else None
        if last and not (last.label and column.label):
            if walls:
                same = _cell(last, walls) == _cell(column, walls)
                same = same and not (last.numeric and column.numeric)
            else:
                same = not column.label and len(column.runs) * 2 <= len(last.runs)
                same = same and last.letters > 5 * len(last.runs)
            if same:
                last.right = column.right
                last.runs += column.runs
                last.label += column.label
                continue
        found.append(column)
    return found


def _spread(columns: Sequence[Column]) -> None:
    """An upper label at the left of its group also belongs to a lower one that is repeated."""
    lowest = Counter(column.label[-1].text for column in columns if column.label)
    for before, column in pairwise(columns):
        if len(before.label) > 1 and len(column.label) == 1 and lowest[column.label[0].text] > 1:
            column.label = [*before.label[:-1], *column.label]
