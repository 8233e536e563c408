"""Scores and ranks. Every fraction is exact, but for the logarithm, which has 50 digits."""

import decimal
import math
from bisect import bisect_right
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cached_property, partial
from typing import TypeVar

from offers.evaluation.criteria import PRICE, Band, Criterion, flattened, numbers_in
from offers.evaluation.money import rounded
from offers.evaluation.pricing import Pricing, price_of_sections
from offers.evaluation.tender import Bid, Tender

N = TypeVar("N", Fraction, float)

_LOGS = decimal.Context(prec=50)
_LN_2 = _LOGS.ln(2)


@dataclass(frozen=True)
class Part:
    """What one criterion adds to a bid's score."""

    criterion: Criterion
    value: Fraction
    """As it counts: within the cap and the floor. For a group, its sub-criteria's weighted mean."""
    lowest: Fraction
    highest: Fraction
    fraction: Fraction
    points: Fraction
    """Weight × fraction, rounded only if the tender rounds each criterion."""
    parts: tuple["Part", ...] = ()
    """Those of a group's sub-criteria. Their points are never rounded."""


@dataclass(frozen=True)
class Score:
    parts: tuple[Part, ...]
    exact: Fraction
    total: Decimal

    @cached_property
    def by_code(self) -> dict[str, Part]:
        """The sub-criteria's parts too."""
        return {each.criterion.code: each for part in self.parts for each in (part, *part.parts)}


def offered(
    tender: Tender, criterion: Criterion, bid: Bid, price: Decimal | None, pricing: Pricing | None
) -> list[Decimal]:
    """The numbers whose mean is a bid's value under a criterion; none where it has no value."""
    if criterion.price_of:
        return numbers_in(price_of_sections(tender, pricing, criterion.price_of)) if pricing else []
    return numbers_in(price if criterion.code == PRICE else bid.values.get(criterion.code))


def counted(criterion: Criterion, value: N) -> N:
    kind = type(value)
    if criterion.cap is not None:
        value = min(value, kind(criterion.cap))
    return value if criterion.floor is None else max(value, kind(criterion.floor))


def band_of(criterion: Criterion, value: Fraction | float) -> Band | None:
    reached = (band for band in criterion.bands if value >= Fraction(band.start))
    return max(reached, key=lambda band: band.start, default=None)


def most_points(criterion: Criterion) -> Decimal:
    return max(band.points for band in criterion.bands)


def weighted_mean(group: Criterion, fractions: Sequence[N]) -> N:
    kind = type(fractions[0])
    weights = [kind(each.weight) for each in group.criteria]
    points = (weight * fraction for weight, fraction in zip(weights, fractions, strict=True))
    return sum(points, kind(0)) / sum(weights, kind(0))


def mean_of(numbers: Sequence[Decimal]) -> Fraction:
    return sum(map(Fraction, numbers), Fraction(0)) / len(numbers)


def bounds(criterion: Criterion, lowest: N, highest: N) -> tuple[N, N]:
    """The worst and the best of a linear scale. A bound that is not fixed comes from the bids."""
    kind = type(lowest)
    worst, best = (highest, lowest) if criterion.better == "lower" else (lowest, highest)
    if criterion.worst_factor:
        worst = lowest * kind(criterion.worst_factor)
    return (
        worst if criterion.worst is None else kind(criterion.worst),
        best if criterion.best is None else kind(criterion.best),
    )


def fraction_of(criterion: Criterion, value: N, lowest: N, highest: N) -> N:
    """The share of the weight that a value earns. Floats serve only the search for break-evens."""
    kind = type(value)
    if criterion.method == "points":
        return value / kind(criterion.max or 1)
    if criterion.method == "bands":
        band = band_of(criterion, value)
        return kind(band.points) / kind(most_points(criterion)) if band else kind(0)
    if criterion.method == "group" and not criterion.rescale:
        return value
    if criterion.method in ("highest_ratio", "group"):
        return value / highest if value > 0 else kind(0)
    if criterion.method == "linear":
        return _linear(criterion, value, *bounds(criterion, lowest, highest))
    if lowest <= 0:
        return kind(value == lowest)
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


def _column(
    tender: Tender,
    criterion: Criterion,
    values_of: Callable[[Criterion], list[Fraction]],
    old: Sequence[Part] = (),
    *,
    sub: bool = False,
) -> list[Part]:
    """Every bid's part under one criterion. An `old` part with the same figures is kept."""
    subs: Sequence[tuple[Part, ...]] = []
    if criterion.method == "group":
        columns = (_column(tender, each, values_of, sub=True) for each in criterion.criteria)
        subs = list(zip(*columns, strict=True))
        values = [weighted_mean(criterion, [part.fraction for part in own]) for own in subs]
    else:
        values = [counted(criterion, value) for value in values_of(criterion)]
    lowest, highest = min(values), max(values)
    if subs or not old or (old[0].lowest, old[0].highest) != (lowest, highest):
        old = ()
    parts = []
    for index, value in enumerate(values):
        if old and old[index].value == value:
            parts.append(old[index])
            continue
        fraction = fraction_of(criterion, value, lowest, highest)
        points = Fraction(criterion.weight) * fraction
        if tender.score_rounding == "criterion" and not sub:
            points = Fraction(rounded(points, tender.score_decimals))
        own = subs[index] if subs else ()
        parts.append(Part(criterion, value, lowest, highest, fraction, points, own))
    return parts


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
    def of(
        cls,
        tender: Tender,
        bids: Sequence[tuple[Bid, Decimal]],
        pricings: Mapping[str, Pricing] | None = None,
    ) -> "Contest":
        """`pricings`, by bid, are needed only by a criterion that scores some sections' price."""

        def values_of(criterion: Criterion) -> list[Fraction]:
            return [
                mean_of(offered(tender, criterion, bid, price, (pricings or {}).get(bid.id)))
                for bid, price in bids
            ]

        columns = [_column(tender, each, values_of) for each in tender.criteria if bids]
        scores = {
            bid.id: _score(tender, parts, sum((part.points for part in parts), Fraction(0)))
            for (bid, _price), parts in zip(bids, zip(*columns, strict=True), strict=False)
        }
        return cls(tender, {bid.id: price for bid, price in bids}, scores)

    def ranked_on(self, id: str) -> Decimal | None:
        """The adjusted price or the price per point, if bids are ranked on one and it exists."""
        if id not in self.scores or self.tender.ranking == "score":
            return None
        price, score = Fraction(self.prices[id]), Fraction(self.scores[id].total)
        if self.tender.ranking == "adjusted_price":
            return rounded(price - score)
        return rounded(price / score) if price > 0 and score > 0 else None

    def _merit(self, id: str) -> tuple[Decimal | int, ...]:
        """The greatest ranks first."""
        price = self.prices[id]
        if not self.scores:
            return (price.copy_negate(),)
        if self.tender.ranking == "score":
            return (self.scores[id].total,)
        if (figure := self.ranked_on(id)) is not None:
            return 0, figure.copy_negate()
        # With no price per point, a bid that costs nothing is first, and one with no points last.
        return 1 if price <= 0 else -1, price.copy_negate(), self.scores[id].total

    @cached_property
    def _merits(self) -> dict[str, tuple[Decimal | int, ...]]:
        return {id: self._merit(id) for id in self.prices}

    @cached_property
    def ranks(self) -> dict[str, int]:
        """Equal results share a rank: 1, 1, 3."""
        order = sorted(self._merits.values())
        return {id: len(order) - bisect_right(order, own) + 1 for id, own in self._merits.items()}

    def leaders(self, but: str | None = None) -> tuple[str, ...]:
        merits = {id: merit for id, merit in self._merits.items() if id != but}
        best = max(merits.values(), default=None)
        return tuple(sorted(id for id, merit in merits.items() if merit == best))

    @cached_property
    def tied(self) -> tuple[str, ...]:
        """The bids that share the last rank to be awarded, if there is no room for them all."""
        places = self.tender.suppliers_per_lot
        within = {id: rank for id, rank in self.ranks.items() if rank <= places}
        last = max(within.values()) if len(within) > places else None
        return tuple(sorted(id for id, rank in within.items() if rank == last))

    @property
    def places_left(self) -> int:
        """How many of the tied bids can be awarded."""
        return self.tender.suppliers_per_lot - self.ranks[self.tied[0]] + 1 if self.tied else 0

    def repriced(
        self, prices: Mapping[str, Decimal], pricings: Mapping[str, Pricing] | None = None
    ) -> "Contest":
        """The prices of sections change only for the bids in `pricings`."""
        new: dict[str, Mapping[str, Decimal | None]] = {}
        for each in self.tender.all_criteria:
            if each.price_of:
                of = partial(price_of_sections, self.tender, sections=each.price_of)
                new[each.code] = {id: of(pricing) for id, pricing in (pricings or {}).items()}
            elif each.code == PRICE:
                new[PRICE] = prices
        scored = dict(self.scores)
        for index, criterion in enumerate(self.tender.criteria):
            if any(each.is_price for each in flattened([criterion])):
                self._rescore(scored, index, new)
        return Contest(self.tender, {**self.prices, **prices}, scored)

    def without(self, absent: str) -> "Contest":
        """Only a bid that holds a criterion's lowest or highest value moves the others' scores."""
        scored = {id: score for id, score in self.scores.items() if id != absent}
        for index, part in enumerate(self.scores[absent].parts if scored else ()):
            if any(x.value in self._sole_extremes[x.criterion.code] for x in (part, *part.parts)):
                self._rescore(scored, index, {})
        prices = {id: price for id, price in self.prices.items() if id != absent}
        return Contest(self.tender, prices, scored)

    @cached_property
    def _sole_extremes(self) -> dict[str, list[Fraction]]:
        """Each criterion's lowest and highest value, unless several bids share it."""
        found = {}
        for each in self.tender.all_criteria:
            values = [score.by_code[each.code].value for score in self.scores.values()]
            found[each.code] = [x for x in (min(values), max(values)) if values.count(x) == 1]
        return found

    @cached_property
    def absences(self) -> dict[str, Absence]:
        return {id: Absence(self.leaders(but=id), self.without(id).leaders()) for id in self.prices}

    def _rescore(
        self, scored: dict[str, Score], index: int, new: Mapping[str, Mapping[str, Decimal | None]]
    ) -> None:
        """Bring one criterion up to date, with `new` values by criterion and bid."""

        def values_of(criterion: Criterion) -> list[Fraction]:
            given = new.get(criterion.code, {})
            return [
                self.scores[id].by_code[criterion.code].value
                if (value := given.get(id)) is None
                else Fraction(value)
                for id in scored
            ]

        if not scored:
            return
        old = [score.parts[index] for score in scored.values()]
        column = _column(self.tender, old[0].criterion, values_of, old)
        for id, was, part in zip(scored, old, column, strict=True):
            if part is not was:
                parts, exact = scored[id].parts, scored[id].exact + (part.points - was.points)
                scored[id] = _score(self.tender, (*parts[:index], part, *parts[index + 1 :]), exact)
