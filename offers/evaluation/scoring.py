"""Scores and ranks. Every fraction is exact, but for the logarithm, which has 50 digits."""

import decimal
import math
from bisect import bisect_right
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import TypeVar

from offers.evaluation.criteria import PRICE, Criterion, numbers_in
from offers.evaluation.money import rounded
from offers.evaluation.tender import Bid, Tender

N = TypeVar("N", Fraction, float)

_LOGS = decimal.Context(prec=50)
_LN_2 = _LOGS.ln(2)


@dataclass(frozen=True)
class Part:
    """What one criterion adds to a bid's score."""

    criterion: Criterion
    value: Fraction
    lowest: Fraction
    highest: Fraction
    fraction: Fraction
    points: Fraction
    """Weight × fraction, rounded only if the tender rounds each criterion."""


@dataclass(frozen=True)
class Score:
    parts: tuple[Part, ...]
    exact: Fraction
    total: Decimal


def _value(criterion: Criterion, bid: Bid, price: Decimal) -> Fraction:
    """Marks are averaged, and the mean is not rounded."""
    if criterion.code == PRICE:
        return Fraction(price)
    return mean_of(numbers_in(bid.values[criterion.code]))


def mean_of(numbers: Sequence[Decimal]) -> Fraction:
    return sum(map(Fraction, numbers), Fraction(0)) / len(numbers)


def bounds(criterion: Criterion, lowest: N, highest: N) -> tuple[N, N]:
    """The worst and the best of a linear scale. A bound that is not fixed comes from the bids."""
    kind = type(lowest)
    worst, best = (highest, lowest) if criterion.better == "lower" else (lowest, highest)
    return (
        worst if criterion.worst is None else kind(criterion.worst),
        best if criterion.best is None else kind(criterion.best),
    )


def fraction_of(criterion: Criterion, value: N, lowest: N, highest: N) -> N:
    """The share of the weight that a value earns. Floats serve only the search for break-evens."""
    kind = type(value)
    if criterion.method == "points":
        return value / kind(criterion.max or 1)
    if criterion.method == "highest_ratio":
        return value / highest if highest else kind(0)
    if criterion.method == "linear":
        return _linear(criterion, value, *bounds(criterion, lowest, highest))
    if not lowest:
        return kind(not value)
    if criterion.method == "lowest_ratio":
        return lowest / value
    return kind(0) if value >= 4 * lowest else 1 - _log2(value / lowest) / 2


def _linear(criterion: Criterion, value: N, worst: N, best: N) -> N:
    kind = type(value)
    lower = criterion.better == "lower" if criterion.better else best < worst
    if value <= best if lower else value >= best:
        # With only the worst bound fixed, the best bid may still lie beyond it.
        return kind(criterion.worst is None or (value < worst if lower else value > worst))
    if value >= worst if lower else value <= worst:
        return kind(0)
    return (value - worst) / (best - worst)


def _log2(ratio: N) -> N:
    if isinstance(ratio, float):
        return math.log2(ratio)
    quotient = _LOGS.divide(ratio.numerator, ratio.denominator)
    return Fraction(_LOGS.divide(_LOGS.ln(quotient), _LN_2))


def _scores(tender: Tender, bids: Sequence[tuple[Bid, Decimal]]) -> dict[str, Score]:
    """Each bid's score; none at all where the tender has no criteria."""
    if not tender.criteria or not bids:
        return {}
    columns = []
    for criterion in tender.criteria:
        values = [_value(criterion, bid, price) for bid, price in bids]
        lowest, highest = min(values), max(values)
        columns.append([_part(tender, criterion, value, lowest, highest) for value in values])
    return {
        bid.id: _score(tender, parts, sum((part.points for part in parts), Fraction(0)))
        for (bid, _price), parts in zip(bids, zip(*columns, strict=True), strict=True)
    }


def _part(
    tender: Tender, criterion: Criterion, value: Fraction, lowest: Fraction, highest: Fraction
) -> Part:
    fraction = fraction_of(criterion, value, lowest, highest)
    points = Fraction(criterion.weight) * fraction
    if tender.score_rounding == "criterion":
        points = Fraction(rounded(points, tender.score_decimals))
    return Part(criterion, value, lowest, highest, fraction, points)


def _score(tender: Tender, parts: Iterable[Part], exact: Fraction) -> Score:
    return Score(tuple(parts), exact, rounded(exact, tender.score_decimals))


@dataclass(frozen=True)
class Absence:
    """Who is ahead among the other bids while one bid competes, and once it has dropped out."""

    before: tuple[str, ...]
    after: tuple[str, ...]

    @property
    def reverses(self) -> bool:
        return self.before != self.after


@dataclass(frozen=True)
class Contest:
    """The bids that compete in a lot, with their evaluated prices and scores."""

    tender: Tender
    prices: Mapping[str, Decimal]
    scores: Mapping[str, Score]

    @classmethod
    def of(cls, tender: Tender, bids: Sequence[tuple[Bid, Decimal]]) -> "Contest":
        return cls(tender, {bid.id: price for bid, price in bids}, _scores(tender, bids))

    @cached_property
    def _merits(self) -> dict[str, Decimal]:
        """The rounded score or, with no criteria, the price with a minus."""
        if self.scores:
            return {id: score.total for id, score in self.scores.items()}
        return {id: price.copy_negate() for id, price in self.prices.items()}

    @cached_property
    def ranks(self) -> dict[str, int]:
        """Equal results share a rank: 1, 1, 3."""
        order = sorted(self._merits.values())
        return {id: len(order) - bisect_right(order, own) + 1 for id, own in self._merits.items()}

    def leaders(self, but: str | None = None) -> tuple[str, ...]:
        merits = {id: merit for id, merit in self._merits.items() if id != but}
        best = max(merits.values(), default=None)
        return tuple(sorted(id for id, merit in merits.items() if merit == best))

    def repriced(self, prices: Mapping[str, Decimal]) -> "Contest":
        scored = dict(self.scores)
        for index, criterion in enumerate(self.tender.criteria):
            if criterion.code == PRICE:
                self._rescore(scored, index, {id: Fraction(new) for id, new in prices.items()})
        return Contest(self.tender, {**self.prices, **prices}, scored)

    def without(self, absent: str) -> "Contest":
        """Only a bid that holds a criterion's lowest or highest value moves the others' scores."""
        scored = {id: score for id, score in self.scores.items() if id != absent}
        for index, part in enumerate(self.scores[absent].parts if scored else ()):
            if part.value in self._sole_extremes[index]:
                self._rescore(scored, index, {})
        prices = {id: price for id, price in self.prices.items() if id != absent}
        return Contest(self.tender, prices, scored)

    @cached_property
    def _sole_extremes(self) -> list[list[Fraction]]:
        """Each criterion's lowest and highest value, unless several bids share it."""
        found = []
        for column in zip(*(score.parts for score in self.scores.values()), strict=True):
            values = [part.value for part in column]
            found.append([x for x in (column[0].lowest, column[0].highest) if values.count(x) == 1])
        return found

    @cached_property
    def absences(self) -> dict[str, Absence]:
        return {id: Absence(self.leaders(but=id), self.without(id).leaders()) for id in self.prices}

    def _rescore(self, scored: dict[str, Score], index: int, new: Mapping[str, Fraction]) -> None:
        """Bring one criterion up to date, with `new` values, wherever its figures have changed."""
        values = {id: new.get(id, score.parts[index].value) for id, score in scored.items()}
        if not values:
            return
        lowest, highest = min(values.values()), max(values.values())
        for id, value in values.items():
            parts = scored[id].parts
            old = parts[index]
            if (old.value, old.lowest, old.highest) != (value, lowest, highest):
                part = _part(self.tender, old.criterion, value, lowest, highest)
                exact = scored[id].exact + (part.points - old.points)
                scored[id] = _score(self.tender, (*parts[:index], part, *parts[index + 1 :]), exact)
