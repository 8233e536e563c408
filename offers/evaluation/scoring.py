"""Scores and ranks. Every fraction is exact, but for the logarithm, which has 50 digits."""

import decimal
import math
from bisect import bisect_right
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import TypeVar

from offers.evaluation.criteria import PRICE, Criterion, numbers_in
from offers.evaluation.money import rounded
from offers.evaluation.tender import Bid, Tender

N = TypeVar("N", Fraction, float)
Field = Mapping[str, Mapping[str, Fraction]]
"""The bids that compete, by id: each one's values by criterion code, the price among them."""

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
    total: Decimal


def values_of(tender: Tender, bid: Bid, price: Decimal) -> dict[str, Fraction]:
    """The values of a bid that has them all. Marks are averaged and the mean is not rounded."""
    values = {PRICE: Fraction(price)}
    for criterion in tender.criteria:
        if criterion.code != PRICE:
            values[criterion.code] = mean_of(numbers_in(bid.values[criterion.code]))
    return values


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


def scores(tender: Tender, field: Field) -> dict[str, Score]:
    """Each bid's score; none at all where the tender has no criteria."""
    if not tender.criteria or not field:
        return {}
    parts: dict[str, list[Part]] = {id: [] for id in field}
    for criterion in tender.criteria:
        values = {id: own[criterion.code] for id, own in field.items()}
        lowest, highest = min(values.values()), max(values.values())
        weight = Fraction(criterion.weight)
        for id, value in values.items():
            fraction = fraction_of(criterion, value, lowest, highest)
            points = weight * fraction
            if tender.score_rounding == "criterion":
                points = Fraction(rounded(points, tender.score_decimals))
            parts[id].append(Part(criterion, value, lowest, highest, fraction, points))
    return {
        id: Score(
            tuple(own), rounded(sum((p.points for p in own), Fraction(0)), tender.score_decimals)
        )
        for id, own in parts.items()
    }


def ranks(field: Field, scored: Mapping[str, Score]) -> dict[str, int]:
    """By the rounded score or, with no scores, by price. Equal results share a rank: 1, 1, 3."""
    merits = {id: Fraction(scored[id].total) if scored else -field[id][PRICE] for id in field}
    order = sorted(merits.values())
    return {id: len(order) - bisect_right(order, merit) + 1 for id, merit in merits.items()}


def leaders(tender: Tender, field: Field) -> tuple[str, ...]:
    return best_of(ranks(field, scores(tender, field)))


def best_of(ranked: Mapping[str, int]) -> tuple[str, ...]:
    first = min(ranked.values(), default=None)
    return tuple(sorted(id for id, rank in ranked.items() if rank == first))


def repriced(field: Field, prices: Mapping[str, Decimal]) -> Field:
    changed = {id: {**field[id], PRICE: Fraction(price)} for id, price in prices.items()}
    return {**field, **changed}


@dataclass(frozen=True)
class Absence:
    """Who is ahead among the other bids while one bid competes, and once it has dropped out."""

    before: tuple[str, ...]
    after: tuple[str, ...]

    @property
    def reverses(self) -> bool:
        return self.before != self.after


def absences(tender: Tender, field: Field, ranked: Mapping[str, int]) -> dict[str, Absence]:
    """Only a bid that holds some criterion's lowest or highest value moves the others' scores."""
    setters = {
        pick((values[criterion.code], id) for id, values in field.items())[1]
        for criterion in (tender.criteria if field else ())
        for pick in (min, max)
    }
    found = {}
    for absent in field:
        before = after = best_of({id: rank for id, rank in ranked.items() if id != absent})
        if absent in setters:
            after = leaders(tender, {id: own for id, own in field.items() if id != absent})
        found[absent] = Absence(before, after)
    return found
