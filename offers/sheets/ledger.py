"""Tells the sums of a sheet from its lump sums: a row that other rows add up to is not an item."""

from bisect import bisect_left, insort
from collections.abc import Collection, Iterable, Sequence
from enum import Enum, auto
from typing import NamedTuple

from offers.sheets.entries import Claim, Entry, is_parent
from offers.sheets.labels import DISCOUNT, MAX_LABEL, NET, VAT, fold, is_gross
from offers.sheets.rows import PLAIN_TOTAL, TOTAL_WORD, Kind

_SURE_RATES = (0.21, 0.19, 0.2, 0.23)
_MOST_TRIED = 20


class Leaning(Enum):
    """What to do with rows that may be either an item or a sum."""

    USUAL = auto()
    TO_SUMS = auto()
    """Take every row that others add up to for their sum."""
    TO_ITEMS = auto()
    """Take for a sum no row that looks like an item."""
    NO_LUMP_SUMS = auto()


class Span(NamedTuple):
    """The entries from `first` to `last` that a sum adds up. A weak one may be a coincidence."""

    first: int
    last: int
    weak: bool = False


def is_tax(label: str) -> bool:
    """Whether a folded label names the tax itself or its base, and not a price."""
    return bool(VAT.search(label)) and not NET.search(label) and not is_gross(label)


def is_same(one: float, stated: float, rows: int = 1) -> bool:
    return abs(one - stated) <= (0.501 if stated % 1 == 0 else 0.011 + min(0.005 * rows, 0.5))


def _digits(amount: float) -> int:
    """Round amounts have few, and add up to each other by chance."""
    return len(f"{amount:.2f}".replace(".", "").strip("-0"))


class Ledger:
    """`counted` says which entries are items. `doubts` are those that might be the opposite.

    `elsewhere` are the sums of other sheets, which a row may repeat. `flipped` are the numbers of
    rows whose doubt is settled the other way.
    """

    def __init__(
        self,
        entries: Sequence[Entry],
        leaning: Leaning = Leaning.USUAL,
        elsewhere: Iterable[float] = (),
        flipped: Collection[int] = (),
    ) -> None:
        self.entries, self.leaning = entries, leaning
        self.counted = [entry.row is not None and entry.claim > Claim.SUM for entry in entries]
        self.spans: dict[int, Span] = {}
        self.repeats: set[int] = set()
        self.fixed = (
            {i for i, e in enumerate(entries) if e.line.number in flipped} if flipped else set()
        )
        self.order = [index for index, entry in enumerate(entries) if entry.claim]
        self.open = [i for i in self.order if entries[i].claim < Claim.ITEM and entries[i].amount]
        self.marks_sums = any(entries[i].line.marked for i in self.open)
        self._settle(list(elsewhere))
        if self.fixed:
            usual = Ledger(entries, leaning, elsewhere).counted
            self.spans.clear()
            self.counted = [(i in self.fixed) != counted for i, counted in enumerate(usual)]
            self._sweep(self.order)
            self._sweep(self.order[::-1])

    @property
    def doubts(self) -> list[int]:
        def is_doubtful(index: int) -> bool:
            entry, span = self.entries[index], self.spans.get(index)
            if entry.claim is Claim.SUM:
                plain = PLAIN_TOTAL.fullmatch(self.label(index))
                return not (span or plain or entry.line.marked or not entry.line.text)
            return entry.claim is Claim.OPEN or not self.counted[index]

        return list(filter(is_doubtful, self.open))

    def label(self, index: int) -> str:
        return fold(self.entries[index].line.text[:MAX_LABEL])

    def section_sums(self) -> list[tuple[float, Span]]:
        """Those that the sheet states, and those of the items between any two other rows."""
        found = [(self.entries[index].amount, span) for index, span in self.spans.items()]
        amount, first, last = 0.0, -1, -1
        for index in [*self.order, -1]:
            if index >= 0 and self.counted[index] and self.entries[index].claim > Claim.OPEN:
                amount, first, last = (
                    amount + self.entries[index].amount,
                    first if amount else index,
                    index,
                )
            elif amount and (index < 0 or self.entries[index].line.kind is not Kind.NOTE):
                found.append((amount, Span(first, last)))
                amount = 0
        return found

    def _settle(self, elsewhere: list[float]) -> None:
        if not self.open:
            return
        for index in self.open:
            label = self.label(index) if self.entries[index].claim is Claim.OPEN else ""
            if is_tax(label):
                self._leave_out(index)
        for order in (self.order[::-1], self.order, self.order[::-1]):
            self._sweep(order, headings_only=order is not self.order and not self.spans)
        before = sum(self.counted)
        self._find_repeats(elsewhere)
        self._end_list()
        if sum(self.counted) < before:
            self._sweep(self.order)
        self._sweep(self.order[::-1])

    def _leave_out(self, index: int) -> None:
        self.counted[index] = False
        self.repeats.add(index)

    def _sweep(self, order: Sequence[int], headings_only: bool = False) -> None:
        """Compare each open amount with what the rows before it in this order add up to."""
        entries, counted = self.entries, self.counted
        if all(index in self.spans for index in self.open):
            return
        running, rows, last, edge, previous = 0.0, 0, -1, True, order[0]
        marks: list[tuple[float, int, int]] = []
        for index in order:
            entry = entries[index]
            # The rows of a sum begin and end beside a row that is no sure item, or an empty one.
            gap = abs(entry.line.number - entries[previous].line.number) > abs(index - previous)
            if edge or gap or entry.claim < Claim.ITEM:
                insort(marks, (running, rows, index))
            edge, previous = entry.claim < Claim.ITEM, index
            if edge and entry.amount and rows and index not in self.spans:
                skipped = headings_only and entry.line.kind is Kind.TOTAL
                if not skipped and not (self.fixed and counted[index]):
                    self._match(index, marks, running, rows, last)
            if counted[index] and entry.amount:
                running, rows, last = running + entry.amount, rows + 1, index

    def _match(
        self, index: int, marks: list[tuple[float, int, int]], running: float, rows: int, last: int
    ) -> None:
        entry = self.entries[index]
        at = bisect_left(marks, (running - entry.amount - 0.52,))
        for before, skipped, start in marks[at : at + _MOST_TRIED]:
            if before > running - entry.amount + 0.52:
                return
            if rows > skipped and is_same(running - before, entry.amount, rows - skipped):
                weak = rows - skipped < 2 or _digits(entry.amount) < 3
                span = Span(min(start, last), max(start, last), weak)
                if self._is_sum(index, last, rows - skipped, abs(running - before - entry.amount)):
                    self.spans[index], self.counted[index] = span, False
                    return

    def _is_sum(self, index: int, nearest: int, rows: int, gap: float) -> bool:
        entry, part = self.entries[index], self.entries[nearest]
        if entry.claim is Claim.SUM:
            return True
        assert entry.row and part.row
        number, other = (row.position or row.code for row in (entry.row, part.row))
        parent = nearest > index and is_parent(entry.row, part.row)
        said = parent or TOTAL_WORD.search(self.label(index))
        if gap > 0.011 + 0.005 * rows and (rows == 1 or entry.claim is Claim.ONCE):
            return False
        unlike = bool(number) != bool(other)
        if entry.claim is Claim.OPEN and (part.claim > Claim.OPEN or unlike):
            return bool(rows > 1 or said or not (number and nearest < index))
        # The row looks like those that add up to it, so that may be chance.
        if self.leaning is Leaning.TO_ITEMS or self.marks_sums:
            return False
        if said or (self.leaning is Leaning.TO_SUMS and (rows > 1 or entry.claim is Claim.OPEN)):
            return True
        unlike = unlike or (entry.row.worked_out and not part.row.worked_out)
        return rows > 1 and (_digits(entry.amount) > 3 or unlike)

    def _find_repeats(self, elsewhere: list[float]) -> None:
        """A recapitulation repeats the sums of sections or of sheets."""
        loose = [i for i in self.open if self.counted[i]]
        if not loose or self.leaning is Leaning.TO_ITEMS:
            return
        own: dict[int, list[Span]] = {}
        for amount, span in self.section_sums():
            own.setdefault(round(amount), []).append(span)
        sheets = {round(amount) for amount in (*elsewhere, sum(elsewhere)) if amount}
        if len(loose) > 1 and round(sum(self.entries[i].amount for i in loose)) in sheets:
            for index in loose:
                self._leave_out(index)
        firm = [i for i in self.order if self.counted[i] and self.entries[i].claim > Claim.OPEN]
        names = {self.label(i) for i in self.order if not self.counted[i]}
        whole = sum(self.entries[i].amount for i in firm)
        for block in (
            [i for i in loose if firm and i < firm[0]],
            [i for i in loose if firm and i > firm[-1]],
        ):
            if len(block) > 1 and is_same(whole, sum(self.entries[i].amount for i in block)):
                for index in block:
                    self._leave_out(index)
        for index in loose:
            entry = self.entries[index]
            key = round(entry.amount)
            spans = [s for s in own.get(key, ())[:_MOST_TRIED] if not s.first <= index <= s.last]
            outside = bool(firm) and not firm[0] < index < firm[-1]
            named = self.label(index) in names
            several = any(span.first < span.last for span in spans)
            if key in sheets or (
                entry.claim is Claim.OPEN and spans and (named or (outside and several))
            ):
                self._leave_out(index)

    def _end_list(self) -> None:
        """After the total of all the items come VAT, the price with it, advances and the like."""
        entries = self.entries
        firm = [i for i in self.order if self.counted[i] and entries[i].claim > Claim.OPEN]
        priced = [i for i in self.order if self.counted[i] and entries[i].amount]
        sums = [
            i
            for i, span in self.spans.items()
            if span.last < i and priced and span.first <= priced[0]
        ]
        end = max((i for i in sums if not firm or i > firm[-1]), default=len(entries))
        net = entries[end].amount if end < len(entries) else 0
        for index in self.open:
            entry = entries[index]
            if entry.claim is not Claim.OPEN or not self.counted[index]:
                continue
            rates = (*_SURE_RATES, *(1 + rate for rate in _SURE_RATES))
            if index > end and any(is_same(net * rate, entry.amount) for rate in rates):
                self._leave_out(index)
            elif self.leaning is Leaning.NO_LUMP_SUMS or (
                entry.amount > 0 and DISCOUNT.match(self.label(index))
            ):
                self.counted[index] = False
            elif index > end and entry.row:
                self.counted[index] = bool(
                    entry.row.code or entry.row.position
                ) or self._is_in_later_sum(index)

    def _is_in_later_sum(self, index: int) -> bool:
        return any(span.first <= index <= span.last for span in self.spans.values())
