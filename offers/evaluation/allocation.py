"""Which bid gets which lot under a cap on lots or discounts for several lots."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from typing import Literal

from offers.evaluation.criteria import AllocationDecision
from offers.evaluation.money import ZERO, exactly, rounded
from offers.evaluation.tender import Combination

State = Literal["cheapest", "tie", "not_on_price", "unsolved"]
"""One allocation is the cheapest; several are; the cap or a discount reaches a lot that is not
ranked on price alone; or the solver gave no answer that passed the exact check."""


@dataclass(frozen=True)
class Problem:
    """What may be awarded. Bids are named by their ids."""

    prices: Mapping[str, Decimal]
    """Of the ranked bids that have one."""
    lots: Sequence[tuple[Collection[str], int]]
    """Each lot's ranked bids, and how many of them can win."""
    bidders: Sequence[tuple[Collection[str], int]]
    """Each supplier's bids, and how many of them can win."""
    combinations: Sequence[Combination]

    def __hash__(self) -> int:
        return hash(tuple(self.prices.items()))

    def allows(self, chosen: Collection[str]) -> bool:
        known = {id for bids, _most in self.lots for id in bids}
        limits = (*self.lots, *self.bidders)
        return known.issuperset(chosen) and all(
            sum(id in chosen for id in bids) <= most for bids, most in limits
        )

    def discounted(self, id: str, percent: Decimal) -> Decimal:
        price = self.prices[id]
        return min(price, rounded(Fraction(price) * (100 - Fraction(percent)) / 100))

    def discounts(self, chosen: Collection[str]) -> dict[str, Decimal]:
        """Discounts do not add up: a bid gets the highest of those whose condition is met."""
        found: dict[str, Decimal] = {}
        for each in self.combinations:
            for id in each.bids if all(id in chosen for id in each.bids) else ():
                found[id] = max(each.percent, found.get(id, each.percent))
        return found

    def paid(self, chosen: Collection[str]) -> dict[str, Decimal]:
        off = self.discounts(chosen)
        return {id: self.discounted(id, off.get(id, ZERO)) for id in chosen if id in self.prices}

    def total(self, chosen: Collection[str]) -> Decimal:
        with exactly():
            return sum(self.paid(chosen).values(), ZERO)


@dataclass(frozen=True)
class Offer:
    """Some bids, and what they cost together."""

    bids: tuple[str, ...]
    total: Decimal


@dataclass(frozen=True, kw_only=True)
class Allocation:
    state: State
    lots: tuple[str, ...]
    """The codes of the lots that it decides."""
    problem: Problem
    facts: str
    """The fingerprint that a decision must have."""
    of_rates: bool = False
    """Its totals add up rates, which say nothing of how much is bought in each lot."""
    ranks: Mapping[str, int] = field(default_factory=dict)
    cheapest: tuple[Offer, ...] = ()
    """The allocation of the most lots at the lowest total. In a tie, two of those."""
    own_winners: Offer | None = None
    """Each lot's first place, with no cap and no discount."""
    single_supplier: Offer | None = None
    """The cheapest supplier that bid for every lot, with its discounts and no cap."""
    decision: AllocationDecision | None = None
    """The recorded decision, if it holds."""
    prices: Mapping[str, Decimal] = field(default_factory=dict)
    """The awarded bids' prices after their discounts."""
    discounts: Mapping[str, Decimal] = field(default_factory=dict)

    @property
    def decided(self) -> bool:
        return self.state == "cheapest" or self.decision is not None

    @property
    def chosen(self) -> tuple[str, ...]:
        if self.decision:
            return self.decision.bids
        return self.cheapest[0].bids if self.state == "cheapest" else ()

    @property
    def total(self) -> Decimal | None:
        if self.cheapest:
            return self.cheapest[0].total
        priced = self.decision and set(self.chosen) == set(self.prices)
        return self.problem.total(self.chosen) if priced else None

    def accepts(self, bids: Collection[str]) -> bool:
        """Whether people may choose these: within the cap and, in a tie, at the lowest total."""
        if not bids or not self.problem.allows(set(bids)):
            return False
        if not self.cheapest:
            return not self.passed_over(bids)
        found = len(bids), self.problem.total(set(bids))
        return all(found == (len(each.bids), each.total) for each in self.cheapest)

    def passed_over(self, bids: Collection[str]) -> list[str]:
        """In each lot, the best bid that loses although the cap lets it win: to an empty place,
        or to a worse bid that earns no discount."""
        chosen, problem = set(bids), self.problem
        discounted = problem.discounts(chosen)

        def could_win(id: str, rivals: Collection[str]) -> bool:
            worse = (x for x in rivals if self.ranks[x] > self.ranks[id] and x not in discounted)
            return problem.allows(chosen | {id}) or any(
                problem.allows(chosen - {each} | {id}) for each in worse
            )

        found = []
        for ids, _places in problem.lots:
            won = chosen.intersection(ids)
            found += [id for id in ids if id not in won and could_win(id, won)][:1]
        return found
