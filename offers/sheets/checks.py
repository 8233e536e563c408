"""Compares the rows that were read with the totals that the file states."""

import re
from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import accumulate, combinations

from offers.evaluation.money import rounded
from offers.sheets.cells import Sheet
from offers.sheets.contents import VAT_RATES
from offers.sheets.entries import CENT, HALF, Entry
from offers.sheets.labels import MONEY, MONTHLY, NET, PERIODS, fold, words
from offers.sheets.ledger import Ledger, is_same, is_tax
from offers.sheets.reading import Check, Total
from offers.sheets.rows import PLAIN_TOTAL, TOTAL_WORD, Kind
from offers.sheets.totals import Stated

_FINAL = words(
    r"po sleve|after discount|k uhrade|grand total|celkova (?:nabidkova )?cena"
    r"|(?:konecna|vysledna|finalni) cena|po zaokrouhleni|final price|form of tender"
    r"|^cena (?:dila|nabidky|zakazky)$"
)
_PARTIAL = words(r"mezisoucet|sub ?total")
_NOT_MONEY = words(r"hmotnost\w*|weight|hodin\w*|hours|pocet|mnozstvi|nh|sut\w*|plocha|area")
_MOST_SHEETS = 150


@dataclass
class Tally:
    """What some rows give: by their own totals where those are right, and by their prices."""

    covers: tuple[str, ...]
    worth: Decimal = Decimal(0)
    amount: Decimal = Decimal(0)
    monthly: Decimal = Decimal(0)
    vat: Decimal = Decimal(0)
    rounded_rows: int = 0
    written: float = 0

    @classmethod
    def of(cls, sheet: str, items: Iterable[Entry]) -> "Tally":
        tally = cls((sheet,))
        for entry in items:
            tally.written += entry.amount
            if (worth := entry.worth) and (row := entry.row):
                amount = row.amount or worth
                tally.worth += worth
                tally.amount += amount
                tally.rounded_rows += amount != worth or bool(amount % CENT)
                if row.per and MONTHLY.search(fold(row.per)):
                    tally.monthly += worth
                if row.vat_rate:
                    tally.vat += worth * row.vat_rate / 100
        return tally

    def __add__(self, other: "Tally") -> "Tally":
        return Tally(
            self.covers + other.covers,
            self.worth + other.worth,
            self.amount + other.amount,
            self.monthly + other.monthly,
            self.vat + other.vat,
            self.rounded_rows + other.rounded_rows,
            self.written + other.written,
        )

    def giving(self, total: Total, taxed: bool = False) -> Decimal | None:
        """What the rows give, if that is this total within their rounding."""
        rates = VAT_RATES if total.gross else VAT_RATES[:2]
        slack = CENT + CENT / 2 * self.rounded_rows
        for net, times in self._readings(total, taxed):
            sums = [net * (100 + rate) / 100 for rate in rates] if taxed else [net]
            sums += [net + self.vat * times] if taxed and self.vat else []
            allowed = max(slack * times, HALF * (not total.amount % 1)) + taxed * (1 - CENT)
            for each in sums:
                if each and abs(each - total.amount) <= allowed:
                    return rounded(each)
        return None

    def _readings(self, total: Total, taxed: bool) -> Iterator[tuple[Decimal, int]]:
        yield self.worth, 1
        yield self.amount, 1
        label = fold(total.label)
        if PERIODS.search(label) and (monthly := self.monthly or self.worth):
            once = self.worth - monthly
            yield monthly, 1
            counts = {
                int(n) * months for n in re.findall(r"\b[0-9]{1,3}\b", label) for months in (1, 12)
            }
            if not counts and not taxed and not MONTHLY.search(label):
                counts = {min(max(round((total.amount - once) / monthly), 1), 120)}
            yield from ((once + monthly * count, count) for count in counts or (12,))


@dataclass
class Account:
    """A sheet's items, and the sums that it states. A cover has no items."""

    sheet: Sheet
    stated: list[Stated]
    ledger: Ledger | None = None
    tally: Tally | None = None
    items: list[int] = field(default_factory=list)


class Audit:
    """`checks` compare the totals of sheets and of the file. `differing` are sections' sums."""

    def __init__(self, accounts: Sequence[Account]) -> None:
        self.accounts = accounts
        self.tallies = [account.tally for account in accounts if account.tally]
        self.whole = sum(self.tallies, Tally(()))
        self.checks: list[Check] = []
        self.differing: list[Total] = []
        self.unchecked: list[Total] = []
        self.known = sorted(self._known_sums())
        for account in accounts:
            if account.tally:
                self._check(account, account.tally)
        covers = [account for account in accounts if not account.tally]
        self._check_objects(covers)
        if covers:
            self._check(
                Account(covers[0].sheet, [s for cover in covers for s in cover.stated]), self.whole
            )
        self.checks.sort(key=lambda check: (check.agrees, -len(check.covers)))
        self.checks[:1] = [check._replace(leading=True) for check in self.checks[:1]]

    @property
    def confirmed(self) -> bool:
        """A total of the whole file agrees."""
        priced = {tally.covers[0] for tally in self.tallies if tally.worth}
        return any(check.agrees and priced <= set(check.covers) for check in self.checks)

    def explains(self, amount: float) -> bool:
        """Whether it is the sum of some section or sheets, with VAT or without, or their VAT."""
        scales = [100, *VAT_RATES[:2], *(100 + rate for rate in VAT_RATES[:2])]
        return not round(amount) or any(
            self._is_known(amount * 100 / scale, 60 / scale) for scale in scales
        )

    def _is_known(self, amount: float, slack: float = 0.6) -> bool:
        at = bisect_left(self.known, amount - slack)
        return at < len(self.known) and self.known[at] <= amount + slack

    def _known_sums(self) -> Iterator[float]:
        running = [0.0, *accumulate(float(tally.worth) for tally in self.tallies[:_MOST_SHEETS])]
        yield from (b - a for a, b in combinations(running, 2))
        yield from (float(tally.worth) for tally in (*self.tallies, self.whole))
        for account in self.accounts:
            if account.ledger:
                yield from (amount for amount, _span in account.ledger.section_sums())

    def _add(self, total: Total, tally: Tally, summed: Decimal | None) -> None:
        given = rounded(tally.worth) if summed is None else summed
        found = Check(total.sheet, total.cell, total.label, total.amount, given, summed is not None)
        self.checks.append(found._replace(covers=tally.covers))

    def _agreeing(
        self, stated: Stated, tallies: Iterable[Tally], taxed: bool = False
    ) -> tuple[Total, Tally, Decimal] | None:
        for tally in tallies:
            for total in stated.figures:
                # A row of sums may have one with VAT beside the one without.
                beside = total.gross and stated.entry >= 0 and not stated.figures[0].gross
                net = beside or (not total.gross and NET.search(fold(total.label)))
                possible = not net if taxed else not total.gross
                if possible and (summed := tally.giving(total, taxed)) is not None:
                    return total, tally, summed
        return None

    def _check(self, account: Account, tally: Tally) -> None:
        """A sum agrees, or is with VAT, or is a part's. Of the rest, those for the whole differ."""
        scopes = [tally, self.whole] if account.ledger else [tally, *self.tallies]
        agreed, taxed, parts, odd = False, [], [], []
        for stated, before_tax in _sums_of_money(account.stated):
            if found := self._agreeing(stated, scopes):
                self._add(*found)
                agreed |= len(found[1].covers) >= len(tally.covers)
                parts.append(stated)
            elif not before_tax and (found := self._agreeing(stated, scopes[:2], taxed=True)):
                taxed += [found] if len(found[1].covers) >= len(tally.covers) else []
            elif self._is_of_part(account, stated, tally):
                parts.append(stated)
            elif tally.worth or stated.figures[0].amount:
                odd.append(stated)
        failed = self._failing(account, odd, parts, agreed or bool(taxed))
        for stated in failed:
            self._add(_largest(stated), tally, None)
        if taxed and not agreed and not failed:
            self._add(*taxed[-1])
        reported = set(map(id, failed))
        self.differing += (
            _largest(stated)
            for stated in odd
            if id(stated) not in reported
            and _is_subtotal(account, stated)
            and not stated.figures[0].gross
        )
        if not (agreed or taxed or failed):
            self._check_gross(
                [s for s in odd if s.figures[0].gross and _is_outside(account, s)], tally
            )

    def _is_of_part(self, account: Account, stated: Stated, tally: Tally) -> bool:
        amounts = [float(total.amount) for total in stated.figures if round(total.amount)]
        if any(is_same(tally.written, amount) for amount in amounts):
            return False  # it adds up the rows' totals, of which some are wrong
        spanned = account.ledger and stated.entry in account.ledger.spans
        return bool(spanned) or any(map(self._is_known, amounts))

    def _failing(
        self, account: Account, odd: list[Stated], parts: list[Stated], agreed: bool
    ) -> list[Stated]:
        net = [s for s in odd if not s.figures[0].gross and _is_outside(account, s)]
        inner = {s.figures[0].label for s in account.stated if not _is_outside(account, s)}
        sure = [
            s
            for s in net
            if _is_for_whole(s, agreed) and not (agreed and s.figures[0].label in inner)
        ]
        if sure or agreed:
            return sure
        starts = {tuple(label.split()[:2]) for label in inner}  # as the sections' sums begin
        vague = [
            s for s in net if s.entry >= 0 and tuple(s.figures[0].label.split()[:2]) not in starts
        ]
        if vague or self._are_all_summed(account):
            return vague[-1:]
        # The sum of a part is the only total, so it leaves some rows out.
        net = [s for s in parts if not s.figures[0].gross]
        lone = [
            s
            for s in net
            if _is_for_whole(s, False) and not _PARTIAL.search(fold(s.figures[0].label))
        ]
        if len({s.figures[0].amount for s in lone}) > 1 and account.ledger:
            return []
        return sorted(lone, key=lambda stated: abs(_largest(stated).amount))[-1:]

    def _are_all_summed(self, account: Account) -> bool:
        if not (ledger := account.ledger):
            covers = {stated.figures[0].sheet for stated in account.stated}
            summed = {name for c in self.checks if c.sheet in covers for name in c.covers}
            plain = sum(_is_for_whole(stated, False) for stated in account.stated)
            return plain >= len(self.tallies) and all(
                t.covers[0] in summed for t in self.tallies if t.worth
            )
        inside = [False] * len(ledger.entries)
        for first, last, _weak in set(ledger.spans.values()):
            inside[first : last + 1] = [True] * (last + 1 - first)
        return all(inside[index] or not ledger.entries[index].amount for index in account.items)

    def _check_gross(self, stated: list[Stated], tally: Tally) -> None:
        """With no rate that explains it, a total with VAT can only be roughly right."""
        for total in [_largest(each) for each in stated][-1:]:
            if tally.worth and 1 <= total.amount / tally.worth <= Decimal("1.27"):
                self.unchecked.append(total)
            else:
                self._add(total, tally, None)

    def _check_objects(self, covers: Sequence[Account]) -> None:
        """A recapitulation that names a sheet gives its sum."""
        rows = [(fold(s.figures[0].label) + " ", s) for cover in covers for s in cover.stated]
        for tally in self.tallies if len(self.tallies) > 1 else ():
            name = fold(tally.covers[0]) + ("" if tally.covers[0].endswith(("...", "…")) else " ")
            named = [stated for label, stated in rows if len(name) > 4 and label.startswith(name)]
            if not named or not tally.worth:
                continue
            if found := next(filter(None, (self._agreeing(each, [tally]) for each in named)), None):
                self._add(*found)
            elif len(named) == 1 and not any(
                self._agreeing(each, [tally]) or self._agreeing(each, [tally], True)
                for _label, each in rows
            ):
                total = next((t for t in named[0].figures if t.amount > 1), named[0].figures[0])
                self._add(total, tally, None)


def _sums_of_money(stated: Sequence[Stated]) -> Iterator[tuple[Stated, bool]]:
    """Each with whether VAT is added to it in the next line, so that it cannot include VAT."""
    labels = [fold(each.figures[0].label) for each in stated]
    for each, label, following in zip(stated, labels, [*labels[1:], ""], strict=False):
        summing = each.entry >= 0 or PLAIN_TOTAL.fullmatch(label) or TOTAL_WORD.search(label)
        if (summing or _FINAL.search(label)) and not is_tax(label) and not _NOT_MONEY.search(label):
            yield each, is_tax(following) and not each.figures[0].gross


def _largest(stated: Stated) -> Total:
    """The figure that is likeliest to be the sum without VAT."""
    net = [total for total in stated.figures if total.amount and not total.gross]
    return (net or stated.figures)[0]


def _is_outside(account: Account, stated: Stated) -> bool:
    """It stands above or below all the items."""
    if stated.entry < 0 or not account.items or not account.ledger:
        return True
    line = account.ledger.entries[stated.entry].line
    return line.kind is Kind.TOTAL and not account.items[0] < stated.entry < account.items[-1]


def _is_subtotal(account: Account, stated: Stated) -> bool:
    return not _is_outside(account, stated) or bool(_PARTIAL.search(fold(stated.figures[0].label)))


def _is_for_whole(stated: Stated, another_agrees: bool) -> bool:
    """Whether its words say that it is the price of everything."""
    label = fold(stated.figures[0].label)
    if _FINAL.search(label):
        return True
    if not PLAIN_TOTAL.fullmatch(label) or (another_agrees and _PARTIAL.search(label)):
        return False
    of_money = stated.entry >= 0 or MONEY.search(label) or NET.search(label)
    return bool(of_money) or not another_agrees
