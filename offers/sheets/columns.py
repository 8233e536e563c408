"""Decides which column is which: it lists the plausible readings of a table and scores them.

A reading scores what its columns' labels and contents are worth (`hints`), and up to 10 points
more if quantity times price gives the row totals. So arithmetic overrules any label.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations, product
from typing import NamedTuple

from offers.sheets.contents import has_vat, is_near
from offers.sheets.factors import Factor, Way
from offers.sheets.hints import NEVER, Hints
from offers.sheets.labels import (
    DISCOUNT,
    INDEX,
    NET,
    PERIODS,
    PRICE_PARTS,
    TOTAL_PARTS,
    VAT,
    Columns,
    Role,
    fold,
)

CLOSE = 0.9
"""Two readings whose scores differ by less are about as good."""

_PLAUSIBLE, _MOST_RIVALS, _MOST_CANDIDATES = 6.5, 3, 20
_BY_LABEL = (
    Role.CODE, Role.POSITION, Role.KIND, Role.SECTION, Role.PER, Role.VAT_RATE, Role.MAX_PRICE,
    Role.GROSS_PRICE, Role.GROSS_TOTAL,
)  # fmt: skip

_Group = tuple[int, ...]
"""The columns whose sum has a role: none, one, or supply and installation."""


class Layout(NamedTuple):
    """One reading of a table's columns."""

    columns: Columns
    score: float = 0
    factor: Factor | None = None
    proven: bool = False
    """Quantity times price gives the row totals."""
    periods: bool = False
    """A row's total may be for several months or years."""
    guessed: bool = False
    """No label says which column has the quantity or the price."""


class _Sum(NamedTuple):
    """A reading of the figures: quantity times price, changed by a factor, is the total."""

    score: float
    quantity: _Group
    price: _Group
    total: _Group
    factor: Factor | None = None
    proof: float = 0
    gross: bool = False


def layouts(hints: Hints) -> list[Layout]:
    """The best reading, and then the plausible ones that give other quantities or prices."""
    named: dict[Role, int] = {}
    for role, least in ((Role.NAME, 0.2), (Role.UNIT, 0.9)):
        free = [column for column in hints.profiles if column not in named.values()]
        best = max(free, key=lambda column: hints.suits(role, column), default=None)
        if best is not None and hints.suits(role, best) > least:
            named[role] = best
    hints.name, hints.unit = named.get(Role.NAME, -1), named.get(Role.UNIT, -1)
    search = _Search(hints, set(named.values()))
    return [search.layout(each, named) for each in search.best()]


def proof(
    counts: Sequence[float],
    prices: Sequence[float],
    totals: Sequence[float],
    *,
    periods: bool = False,
    gross: bool = False,
) -> float:
    """What arithmetic says of three columns, from -6 to 10."""
    good = telling = same = tried = alone = 0
    for count, price, total in zip(counts, prices, totals, strict=True):
        if not (count and price and total):
            alone += bool(count and (price or total))
            continue
        tried += 1
        amount = count * price
        if periods and amount and 1.5 < total / amount < 400:
            amount *= round(total / amount)
        if has_vat(amount, total) if gross else is_near(amount, total):
            good += 1
            telling += (
                not is_near(price, total)
                and not is_near(count, total)
                and not (gross and count == 1)
            )
        else:
            same += is_near(price, total)
    if same > 1 and same + good == tried and not telling:
        return -6
    if not tried or good * 10 < tried * 3:
        return -1.8 * bool(tried)
    strength = (3, 7, 10)[min(telling, 2)] * (0.7 + 0.3 * tried / (tried + alone))
    return (strength * good - 1.8 * (tried - good)) / tried


class _Search:
    def __init__(self, hints: Hints, taken: set[int]) -> None:
        self.hints = hints
        self.free = [column for column in hints.profiles if column not in taken]
        self.size = max((len(held.values) for held in hints.profiles.values()), default=0)
        self.words = {c: fold(hints.labels.get(c, "")) for c in hints.profiles}
        self.terms = [
            c for c in self.free if hints.weight(Role.QUANTITY, c) and PERIODS.search(self.words[c])
        ]

    def values(self, group: _Group) -> Sequence[float]:
        columns = [self.hints.profiles[column].values for column in group]
        if len(columns) == 1:
            return columns[0]
        return list(map(sum, zip(*columns, strict=True))) if columns else [0] * self.size

    def best(self) -> list[_Sum]:
        found = sorted(self._sums(), key=lambda each: -each.score)
        unproven = [each for each in found[:40] if each.price and each.proof < 9]
        found += [changed for each in unproven[:8] for changed in self._with_factors(each)]
        found.sort(key=lambda each: -each.score)
        best, kept, outcomes = found[0], [found[0]], [self._outcome(found[0])]
        weight = self.hints.weight(Role.UNIT_PRICE, best.price[0]) if best.price else 0
        stated, sure = weight > 1 or best.proof > 0 or len(best.price) > 1, weight > 3
        for each in found[1:200]:
            if each.score < best.score - _PLAUSIBLE or len(kept) > _MOST_RIVALS:
                break
            # To ignore a row's price or quantity would hide the supplier's own mistake.
            dropped = each.total == best.total != () or (sure and each.total == best.price)
            if (stated and not each.price and dropped) or (
                best.quantity and not each.quantity and each.score < best.score - CLOSE
            ):
                continue
            outcome = self._outcome(each)
            if not any(all(map(is_near, outcome, other)) for other in outcomes):
                kept.append(each)
                outcomes.append(outcome)
        return kept

    def _outcome(self, each: _Sum) -> list[float]:
        counts = self.values(each.quantity)
        rows = zip(counts, self._prices(each), self.values(each.total), strict=True)
        return [*counts, *(price or total / (count or 1) for count, price, total in rows)]

    def _prices(self, each: _Sum) -> Sequence[float]:
        prices = self.values(each.price)
        if not each.factor:
            return prices
        by = self.values((each.factor.column,))
        return list(map(each.factor.way.paid, prices, by, self.values(each.quantity)))

    def _candidates(self, role: Role, most: int) -> dict[_Group, float]:
        scores = {(c,): score for c in self.free if (score := self.hints.suits(role, c)) > -8}
        if role is not Role.QUANTITY and len(scores) <= _MOST_CANDIDATES:
            for group in scores:
                if self.hints.weight(role, group[0]) < 5 and not NET.search(self.words[group[0]]):
                    scores[group] -= 1.2 * self.hints.is_taxed_copy(group[0])
        found: dict[_Group, float] = {(): 0}
        found.update(sorted(scores.items(), key=lambda each: -each[1])[:most])
        return found

    def _pair(self, roles: tuple[Role, Role]) -> dict[_Group, float]:
        """Supply and installation, wherever both are labelled."""
        parts = []
        for role in roles:
            scores = {c: self.hints.suits(role, c) for c in self.free if self.hints.weight(role, c)}
            parts.append(sorted((-round(s, 1), c) for c, s in scores.items() if s > 0)[:3])
        return {(a, b): 0.9 - (x + y) / 2 for (x, a), (y, b) in zip(*parts, strict=False)}

    def _sums(self) -> Iterator[_Sum]:
        counts = self._candidates(Role.QUANTITY, 5)
        prices = self._candidates(Role.UNIT_PRICE, _MOST_CANDIDATES)
        totals = self._candidates(Role.TOTAL, _MOST_CANDIDATES) | self._pair(TOTAL_PARTS)
        used = sorted(group[0] for group in list(prices)[1:7] if any(self.values(group)))
        unlabelled: dict[_Group, float] = {
            (a, b): min(prices[a,], prices[b,], 0) for a, b in combinations(used, 2)
        }
        labelled = self._pair(PRICE_PARTS)
        for count, price, total in product(counts, prices | unlabelled | labelled, totals):
            if len({*count, *price, *total}) < len(count + price + total):
                continue
            of_price = labelled.get(price, prices.get(price, unlabelled.get(price, NEVER)))
            score = counts[count] + of_price + totals[total] + self._order(count, price, total)
            each = self._proved(_Sum(score, count, price, total))
            if each.proof > 5 or price in prices or price in labelled:
                yield each

    def _order(self, count: _Group, price: _Group, total: _Group) -> float:
        """Most tables go from the quantity to the price, and the total comes next."""
        score = -0.02 * (self.free.index(price[0]) if price else 0) / max(len(self.free), 1)
        if count and price:
            score -= 0.6 * (price < count)
        if price and total:
            between = sum(price[-1] < c < total[0] for c in self.free)
            score -= 1.5 if total < price else min(0.05 * between, 0.5)
        elif total:  # with no quantity or unit, a lone column of prices holds lump sums
            lumps = not count and self.hints.unit < 0
            score += 0.9 if lumps else -0.1 * (not self.hints.weight(Role.TOTAL, total[0]))
            counts, totals = self.values(count), self.values(total)
            same = any(totals) and all(map(is_near, counts, totals))
            score -= 5 * bool(same or set(count) & set(self.hints.parts.get(total[0], ())))
        return score

    def _has_periods(self, each: _Sum) -> bool:
        named = any(PERIODS.search(self.words[column]) for column in each.total)
        return named or any((column,) != each.quantity for column in self.terms)

    def _proved(self, each: _Sum) -> _Sum:
        if not (each.quantity and each.price and each.total):
            return each
        columns = self.values(each.quantity), self._prices(each), self.values(each.total)
        found = proof(*columns)
        if found and found < 9 and self._has_periods(each):
            found = max(found, proof(*columns, periods=True) - 1)
        unsaid = not each.factor and not NET.search(self.words[each.total[0]])
        if (
            found < 0
            and unsaid
            and len(each.total) == 1
            and (taxed := proof(*columns, gross=True)) > 6
        ):
            return each._replace(score=each.score + taxed - 5, proof=taxed, gross=True)
        return each._replace(score=each.score + found, proof=found)

    def _with_factors(self, each: _Sum) -> Iterator[_Sum]:
        base = each._replace(score=each.score - each.proof + 5 * each.gross, proof=0, gross=False)
        for column in self.free[: 2 * _MOST_CANDIDATES]:
            by, word = self.values((column,)), self.words[column]
            if column in (*each.quantity, *each.price, *each.total, *self.terms) or not any(by):
                continue
            if VAT.search(word) or (set(by) <= {0, 12, 21} and not DISCOUNT.search(word)):
                continue
            named = bool(DISCOUNT.search(word) or INDEX.search(word))
            if self.hints.is_useless(column) != named and (named or word != "procent"):
                continue
            if each.quantity and any(self.values(each.total)):
                for way in Way:
                    changed = self._proved(base._replace(factor=Factor(column, way)))
                    if changed.proof > max(
                        each.proof * (not each.gross) + 0.1, 2.9 if named else 6
                    ):
                        yield changed._replace(score=changed.score - (0.05 if named else 2.5))
            elif named and DISCOUNT.search(word) and self._is_last_price(each, column):
                in_money = "procent" not in word and (
                    max(map(abs, by)) > 100 or "kc" in word.split()
                )
                way = Way.PERCENT_OFF if max(map(abs, by)) >= 1 else Way.SHARE_OFF
                factor = Factor(column, Way.AMOUNT_OFF if in_money else way)
                yield base._replace(score=base.score + 1, factor=factor)

    def _is_last_price(self, each: _Sum, discount: int) -> bool:
        """A price to the right of a discount is the one after it."""
        later = (c for c in self.free if c > discount and self.hints.weight(Role.UNIT_PRICE, c))
        return each.price[-1] < discount and not any(later)

    def layout(self, each: _Sum, named: dict[Role, int]) -> Layout:
        hints, columns = self.hints, dict(named)
        whole = Role.GROSS_TOTAL if each.gross else Role.TOTAL
        for group, role, parts in (
            (each.quantity, Role.QUANTITY, ()),
            (each.price, Role.UNIT_PRICE, PRICE_PARTS),
            (each.total, whole, TOTAL_PARTS),
        ):
            columns.update(zip(parts if len(group) > 1 else (role,), group, strict=False))
        guessed = any(
            not hints.weight(role, columns[role])
            for role in (Role.QUANTITY, Role.UNIT_PRICE, *PRICE_PARTS, whole)
            if role in columns and (role is not whole or not each.price)
        )
        self._add_others(columns, each)
        return Layout(
            columns, each.score, each.factor, each.proof > 5, self._has_periods(each), guessed
        )

    def _add_others(self, columns: dict[Role, int], each: _Sum) -> None:
        hints = self.hints
        for pair in self._pair(PRICE_PARTS):  # for the rows that leave the whole price blank
            if (
                not set(pair) & set(columns.values())
                and len(each.price) == 1
                and Role.SUPPLY_PRICE not in columns
                and pair < (each.total or (len(pair) + max(pair),))
            ):
                columns.update(zip(PRICE_PARTS, pair, strict=True))
        offers = [
            (-hints.suits(role, column), column, role)
            for column in self.free
            for role in _BY_LABEL
            if hints.weight(role, column)
        ]
        offers += [
            (-0.1, column, Role.POSITION if self._numbers_rows(column) else Role.CODE)
            for column in self.free
            if column < hints.name and not hints.claims[column] and column not in hints.hidden
            if hints.profiles[column].codes > 0.8 and hints.profiles[column].varied > 0.7
        ]
        for score, column, role in sorted(offers):
            if score < 0 and role not in columns and column not in columns.values():
                columns[role] = column

    def _numbers_rows(self, column: int) -> bool:
        held = self.hints.profiles[column]
        return held.figures > 0.5 and max(held.values) < 1000
