"""Tells, by adding up quantities, a row that breaks an item down from an item of its own."""

from collections.abc import Iterator
from itertools import groupby

from offers.sheets.contents import is_figure, value_of
from offers.sheets.labels import MAX_LABEL, PRICE_PARTS, TOTAL_PARTS, Role, fold
from offers.sheets.rows import ARITHMETIC, TOTAL_WORD, Kind, Line, text_of
from offers.sheets.tables import Table

_LONGEST = 50


def sort_by_quantities(table: Table, lines: list[Line]) -> list[Line]:
    if Role.QUANTITY not in table.columns or any(
        line.marked for line in lines[:200] if line.kind is Kind.MEASUREMENT
    ):
        return lines
    rows = _Rows(table, lines)
    for index, name in rows.named_above():
        lines[index] = lines[index]._replace(kind=Kind.ITEM, text=name)
    for index, kind in [*rows.items_without_units(), *rows.numbered_lump_sums(), *rows.roll_ups()]:
        lines[index] = lines[index]._replace(kind=kind)
    return lines


class _Rows:
    def __init__(self, table: Table, lines: list[Line]) -> None:
        self.lines, self.columns = lines, table.columns
        column = table.columns[Role.QUANTITY]
        self.counts = [value_of(line.cells[column]) or 0 for line in lines]
        money = (Role.UNIT_PRICE, Role.TOTAL, *PRICE_PARTS, *TOTAL_PARTS)
        self.money = [table.columns[role] for role in money if role in table.columns]

    def text(self, index: int, role: Role) -> str:
        return text_of(self.lines[index].cells[self.columns.get(role, -1)])

    def number(self, index: int) -> str:
        return self.text(index, Role.POSITION) or self.text(index, Role.CODE)

    def is_priced(self, index: int) -> bool:
        return any(value_of(self.lines[index].cells[column]) for column in self.money)

    def named_above(self) -> Iterator[tuple[int, str]]:
        """A numbered row of words may have its figures below it, after its measurements."""
        name, measured = "", False
        for index, line in enumerate(self.lines):
            if line.kind in (Kind.HEADING, Kind.NOTE):
                if not line.marked and self.number(index):
                    name, measured = line.text, False
            elif line.kind is Kind.MEASUREMENT:
                measured = True
            elif name:
                nameless = measured if line.kind is Kind.TOTAL else not line.text
                if nameless and self.counts[index] and self.text(index, Role.UNIT):
                    yield index, name
                name = ""

    def numbered_lump_sums(self) -> Iterator[tuple[int, Kind]]:
        """An unpriced one has only its place in the items' numbering, and a total of 0."""
        for index, line in enumerate(self.lines[1:], 1):
            unmarked = line.kind is Kind.HEADING and not line.marked
            if unmarked and is_figure(self.text(index, Role.TOTAL)):
                after = self.lines[index + 1].kind if index + 1 < len(self.lines) else Kind.TOTAL
                last = after is Kind.TOTAL or self._follows(index + 1)
                if last and self._follows(index) and not self.is_priced(index):
                    yield index, Kind.ITEM

    def _follows(self, index: int) -> bool:
        before, own = (self.number(at).rstrip(".").rpartition(".") for at in (index - 1, index))
        numbers = before[2].isdecimal() and own[2].isdecimal() and len(own[2] + before[2]) < 9
        return numbers and before[0] == own[0] and int(own[2]) == int(before[2]) + 1

    def items_without_units(self) -> Iterator[tuple[int, Kind]]:
        """A row with a quantity and no unit is an item, unless the table has measurements."""
        counted = [i for i, x in enumerate(self.lines) if x.kind in (Kind.ITEM, Kind.MEASUREMENT)]
        loose: list[int] = []
        proofs = at = 0
        for kind, group in groupby(counted, lambda index: self.lines[index].kind):
            run = list(group)
            if kind is Kind.MEASUREMENT:
                around = [
                    *counted[max(at - 1, 0) : at],
                    *counted[at + len(run) : at + len(run) + 1],
                ]
                if self._measures(run, around):
                    proofs += 1
                else:
                    loose += run
            at += len(run)
        for index in loose:
            named = sum(map(str.isalpha, self.lines[index].text)) > 2
            if named and (not proofs or self.text(index, Role.TOTAL)):
                yield index, Kind.ITEM

    def _measures(self, run: list[int], around: list[int]) -> bool:
        if any(
            self.lines[i].marked or ARITHMETIC.search(self.lines[i].text)
            for i in run
            if not self.text(i, Role.TOTAL)
        ):
            return True
        total = sum(self.counts[index] for index in run)
        telling = len(run) > 1 or total > 20 or total % 1 or not self.lines[run[0]].text
        if not telling:  # two small counts are often equal
            around = [i for i in around if i < run[0] and self.number(i)]
        return any(abs(total - self.counts[index]) < 0.011 for index in around)

    def roll_ups(self) -> Iterator[tuple[int, Kind]]:
        """A quantity that is the sum of the next or the previous few must not count twice."""
        items = [index for index, line in enumerate(self.lines) if line.kind is Kind.ITEM]
        counts = self.counts
        price = self.columns.get(Role.UNIT_PRICE, -1)
        bare = [not value_of(self.lines[index].cells[price]) for index in items]
        for at, index in enumerate(items):
            # Where each row has a price of its own, each is an item.
            for step in (1, -1) if bare[at] or any(bare[at + 1 : at + 2]) else ():
                if len(parts := self._parts(items, at, step, counts[index])) > 1:
                    yield from self._resolve(index, parts, step)

    def _parts(self, items: list[int], at: int, step: int, rest: float) -> list[int]:
        first = at
        while rest > 0.011 and 0 <= at + step < len(items) and abs(at - first) < _LONGEST:
            at += step
            rest -= self.counts[items[at]]
        if abs(rest) > 0.011:
            return []
        return items[first + 1 : at + 1] if step > 0 else items[at:first]

    def _resolve(self, index: int, parts: list[int], step: int) -> Iterator[tuple[int, Kind]]:
        unit, number = self.text(index, Role.UNIT), self.number(index)
        if any(self.text(part, Role.UNIT) != unit or not self.counts[part] for part in parts):
            return
        numbers = [self.number(part) for part in parts]
        priced = [self.is_priced(part) for part in parts]
        price = value_of(self.lines[index].cells[self.columns.get(Role.UNIT_PRICE, -1)])
        if step < 0:
            if not price and TOTAL_WORD.search(fold(self.lines[index].text[:MAX_LABEL])):
                yield index, Kind.TOTAL
        elif not any(priced) and not any(numbers) and number:
            yield from ((part, Kind.MEASUREMENT) for part in parts)
        elif not price and number and all(n.startswith(number.rstrip(".") + ".") for n in numbers):
            yield index, Kind.HEADING
