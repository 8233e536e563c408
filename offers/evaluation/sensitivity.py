"""How safe a lot's result is. Each answer is worked out when it is first asked for."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cached_property

from offers.evaluation import crossings, scoring
from offers.evaluation.bid_result import BidResult
from offers.evaluation.criteria import Criterion, flattened
from offers.evaluation.crossings import Crossing, Straight
from offers.evaluation.money import exactly, rounded
from offers.evaluation.pricing import computed_price, converted, stated_price
from offers.evaluation.tender import Bid

# Scores that differ by less are equal but for the error of floats.
_NOISE = 1e-11
# From a price and its points; the greatest leads.
_MERITS: dict[str, Callable[[float, float], float]] = {
    "adjusted_price": lambda price, points: points - price,
    "price_per_point": lambda price, points: -price / max(points, _NOISE),
}


@dataclass(frozen=True)
class Turn:
    """The factor or weight beyond which another bid leads."""

    exact: Fraction
    to: Bid
    rising: bool

    @property
    def at(self) -> Decimal:
        return rounded(self.exact)


@dataclass(frozen=True)
class Margin:
    """How far a figure can move from `now`, down and up, before the lead passes."""

    now: Fraction
    down: Turn | None
    up: Turn | None

    @property
    def turns(self) -> list[Turn]:
        """The nearest first."""
        return sorted(filter(None, (self.up, self.down)), key=lambda t: abs(t.exact - self.now))

    @property
    def nearest(self) -> Turn | None:
        return next(iter(self.turns), None)


@dataclass(frozen=True)
class BreakEven(Margin):
    """The margin of a factor on one section's quantities."""

    section: str

    @property
    def message(self) -> str:
        from offers.evaluation import verdicts

        return verdicts.break_even(self)


@dataclass(frozen=True)
class WeightMargin(Margin):
    """The margin of one criterion's weight, while the other weights stay."""

    criterion: Criterion

    @property
    def message(self) -> str:
        from offers.evaluation import verdicts

        return verdicts.weight(self)


@dataclass(frozen=True)
class DropOut:
    bid: Bid
    leaders: tuple[Bid, ...]
    reverses: bool
    """The other bids' order at the top is not what it was with this bid among them."""

    @property
    def message(self) -> str:
        from offers.evaluation import verdicts

        return verdicts.drop_out(self)


@dataclass(frozen=True)
class NeededPrice:
    """The highest price at which the runner-up would lead alone; None if no price would do."""

    bid: Bid
    currency: str
    price: Decimal | None = None
    cut: Decimal | None = None
    percent: Decimal | None = None

    @property
    def message(self) -> str:
        from offers.evaluation import verdicts

        return verdicts.needed_price(self)


@dataclass(frozen=True)
class Doubt:
    """Who leads on a bid's computed price, and who on the different total that it states."""

    bid: Bid
    on_computed: tuple[Bid, ...]
    on_stated: tuple[Bid, ...]
    jointly: bool
    """It decides nothing alone, but does together with other bids' differing totals."""
    first_place_wins: bool = True
    """False in a framework or under an allocation, where other places decide too."""

    @property
    def matters(self) -> bool:
        return self.jointly or [b.id for b in self.on_computed] != [b.id for b in self.on_stated]

    @property
    def message(self) -> str:
        from offers.evaluation import verdicts

        return verdicts.doubt(self)


class Sensitivity:
    def __init__(
        self, contest: scoring.Contest, ranked: Sequence[BidResult], allocated: bool = False
    ) -> None:
        self.contest, self.tender, self.allocated = contest, contest.tender, allocated
        self.results = {result.bid.id: result for result in ranked}
        first = [result.bid.id for result in ranked if result.rank == 1]
        self.leader = first[0] if len(first) == 1 and len(ranked) > 1 else None
        """The bid whose lead can be lost: none in a tie, or where it has no rival."""
        self._doubts: dict[str, Doubt] = {}

    @cached_property
    def break_evens(self) -> tuple[BreakEven, ...]:
        """One for each section of the evaluated price, the narrowest margin first."""
        if not self.leader or not all(result.itemised for result in self.results.values()):
            return ()
        parts = {id: self._sections(result) for id, result in self.results.items()}
        wholes = {
            id: sum(own.values(), Fraction(self.results[id].adjustment))
            for id, own in parts.items()
        }
        found = []
        for section in parts[self.leader]:
            lines = {
                id: Straight(wholes[id] - own[section], own[section]) for id, own in parts.items()
            }
            if self.tender.criteria:
                both = self._scored_crossings(lines, section, parts)
            else:
                both = crossings.exact(lines, self.leader)
            found.append(BreakEven(Fraction(1), *self._turns(both), section))
        return tuple(sorted(found, key=_narrowness))

    def _sections(self, result: BidResult) -> dict[str, Fraction]:
        totals = result.pricing.of(self.tender.period)
        if self.tender.compare == "gross":
            return {name: Fraction(gross) for name, gross in totals.unrounded_gross.items()}
        return {name: Fraction(price.net) for name, price in totals.sections.items()}

    def _scored_crossings(
        self, lines: Mapping[str, Straight], section: str, parts: Mapping[str, dict[str, Fraction]]
    ) -> crossings.Both:
        if not self.tender.price_counts or not self.leader:
            return None, None
        ids, scores = list(lines), self.contest.scores
        leader = ids.index(self.leader)
        moving = [x for x in self.tender.criteria if any(y.is_price for y in flattened([x]))]
        rest = [
            float(scores[id].exact - sum(scores[id].by_code[x.code].points for x in moving))
            for id in ids
        ]

        def line_of(criterion: Criterion, id: str) -> Straight:
            if not criterion.is_price:
                return Straight(scores[id].by_code[criterion.code].value, Fraction(0))
            if not criterion.price_of:
                return lines[id]
            own = {name: parts[id].get(name, Fraction(0)) for name in criterion.price_of}
            slope = own.pop(section, Fraction(0))
            return Straight(sum(own.values(), Fraction(0)), slope)

        straights: dict[str | None, list[tuple[float, ...]]] = {
            each.code: [tuple(map(float, line_of(each, id))) for id in ids]
            for each in flattened(moving)
        }
        straights[None] = [tuple(map(float, lines[id])) for id in ids]
        least = -math.inf if self.has_deductions else 0.0

        def usurper(factor: float) -> str | None:
            def values_of(criterion: Criterion | None) -> list[float]:
                low = least if criterion is None or criterion.is_price else -math.inf
                own = straights[criterion.code if criterion else None]
                return [max(fixed + slope * factor, low) for fixed, slope in own]

            points = rest
            for each in moving:
                weight, earned = float(each.weight), _fractions(each, values_of)
                points = [x + weight * y for x, y in zip(points, earned, strict=True)]
            merits = points
            if self.tender.ranking != "score":
                merit = _MERITS[self.tender.ranking]
                merits = list(map(merit, values_of(None), points))
            best = max(merits)
            return ids[merits.index(best)] if best > merits[leader] + _NOISE else None

        return crossings.searched(usurper)

    @cached_property
    def has_deductions(self) -> bool:
        """Some row is negative, so other quantities can take a price below zero."""
        rows = (row for result in self.results.values() for row in result.pricing.rows.values())
        return any(row is not None and row < 0 for row in rows)

    @cached_property
    def weights(self) -> tuple[WeightMargin, ...]:
        ranking, prices = self.tender.ranking, self.contest.prices
        if not self.leader or len(self.tender.criteria) < (1 if ranking == "adjusted_price" else 2):
            return ()
        if ranking == "price_per_point" and min(prices.values()) <= 0:
            return ()
        found = []
        for index, criterion in enumerate(self.tender.criteria):
            costs = {}
            for id, score in self.contest.scores.items():
                own, price = score.parts[index], Fraction(prices[id])
                fixed, slope = own.points - score.exact, -own.fraction
                if ranking == "price_per_point":
                    # The lowest price per point is the most points for each unit of money.
                    fixed, slope = fixed / price, slope / price
                costs[id] = Straight(fixed + price * (ranking == "adjusted_price"), slope)
            turns = self._turns(crossings.exact(costs, self.leader))
            found.append(WeightMargin(Fraction(criterion.weight), *turns, criterion))
        return tuple(found)

    def _turns(self, both: crossings.Both) -> tuple[Turn | None, Turn | None]:
        def turn(crossing: Crossing | None, rising: bool) -> Turn | None:
            return Turn(crossing.at, self.results[crossing.to].bid, rising) if crossing else None

        return turn(both[0], False), turn(both[1], True)

    @cached_property
    def drop_outs(self) -> tuple[DropOut, ...]:
        return tuple(
            DropOut(result.bid, self._bids(absence.after), absence.reverses)
            for id, result in self.results.items()
            if (absence := self.contest.absences[id]).after
        )

    @cached_property
    def needed(self) -> NeededPrice | None:
        """None where the price is scored in parts or bands, is not evaluated, or is negative."""
        priced = (each for each in self.tender.all_criteria if each.is_price)
        if not self.leader or any(each.price_of or each.bands for each in priced):
            return None
        if any(each.price is None or each.price < 0 for each in self.results.values()):
            return None
        id = list(self.results)[1]
        bid, own = self.results[id].bid, self.contest.prices[id]
        with exactly():
            price = _highest_price(own, lambda price: _leaders_at(self.contest, id, price) == (id,))
            if price is None:
                return NeededPrice(bid, self.tender.currency)
            percent = rounded(Fraction(own - price) * 100 / Fraction(own), 1)
            return NeededPrice(bid, self.tender.currency, price, own - price, percent)

    @cached_property
    def _two_prices(self) -> dict[str, tuple[Decimal, Decimal]]:
        """The computed and the stated price of each bid in which they differ."""
        return {
            id: (
                computed_price(self.tender, result.pricing)
                if disputed.implied is None
                else converted(disputed.implied, result.bid),
                stated,
            )
            for id, result in self.results.items()
            if (disputed := result.disputed_total)
            and (stated := stated_price(self.tender, result.bid)) is not None
        }

    @cached_property
    def _hardest(self) -> scoring.Contest:
        """The case that is hardest on the leader: its dearer figure against the others' cheaper."""
        return self.contest.repriced(
            {
                id: max(two) if self.results[id].rank == 1 else min(two)
                for id, two in self._two_prices.items()
            }
        )

    def doubt(self, id: str) -> Doubt | None:
        """None unless the bid is ranked and its evaluated total differs from the stated one."""
        if id in self._two_prices and id not in self._doubts:
            both = self._two_prices[id]
            computed, stated = (_leaders_at(self.contest, id, price) for price in both)
            hardest = (_leaders_at(self._hardest, id, price) for price in both)
            jointly = computed == stated and len(set(hardest)) > 1
            bid = self.results[id].bid
            decides = self.tender.suppliers_per_lot == 1 and not self.allocated
            self._doubts[id] = Doubt(
                bid, self._bids(computed), self._bids(stated), jointly, decides
            )
        return self._doubts.get(id)

    @property
    def doubts(self) -> list[Doubt]:
        return [doubt for id in self._two_prices if (doubt := self.doubt(id))]

    def _bids(self, ids: Sequence[str]) -> tuple[Bid, ...]:
        return tuple(self.results[id].bid for id in ids)


def _fractions(criterion: Criterion, values_of: Callable[[Criterion], list[float]]) -> list[float]:
    if criterion.method == "group":
        columns = (_fractions(each, values_of) for each in criterion.criteria)
        values = [scoring.weighted_mean(criterion, own) for own in zip(*columns, strict=True)]
    else:
        values = [scoring.counted(criterion, value) for value in values_of(criterion)]
    low, high = min(values), max(values)
    return [scoring.fraction_of(criterion, value, low, high) for value in values]


def _leaders_at(contest: scoring.Contest, id: str, price: Decimal) -> tuple[str, ...]:
    return contest.repriced({id: price}).leaders()


def _narrowness(margin: Margin) -> tuple[bool, Fraction]:
    turn = margin.nearest
    return (False, abs(turn.exact - margin.now)) if turn else (True, Fraction(0))


def _highest_price(losing: Decimal, wins: Callable[[Decimal], bool]) -> Decimal | None:
    """Halves the range from one haléř up to the price that loses."""
    low, high = 1, int(losing * 100)
    if high <= low or not wins(Decimal(low).scaleb(-2)):
        return None
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if wins(Decimal(middle).scaleb(-2)) else (low, middle)
    return Decimal(low).scaleb(-2)
