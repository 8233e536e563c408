"""The order of a lot's ranked bids under other quantities or months. Nothing is stored."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal

from offers.evaluation.money import ZERO, exactly, rounded
from offers.evaluation.pricing import ONE, computed_price, price_bid
from offers.evaluation.result import BidResult, LotResult
from offers.evaluation.tender import Entry, Item, SampleRow


@dataclass(frozen=True, kw_only=True)
class Scenario:
    months: int | None = None
    factors: Mapping[str, Decimal] = field(default_factory=dict)
    """By section."""
    quantities: Mapping[str, Decimal] = field(default_factory=dict)
    """By a row's code. A row that is named here takes no factor."""

    def quantity(self, entry: Entry) -> Decimal:
        own = entry.quantity if isinstance(entry, Item) else entry.calls
        return self.quantities.get(entry.code, own * self.factors.get(entry.section, ONE))


@dataclass(frozen=True)
class Standing:
    result: BidResult
    """The bid as it was really evaluated."""
    rank: int
    price: Decimal
    change: Decimal
    score: Decimal | None
    ranked_on: Decimal | None = None


def what_if(lot: LotResult, scenario: Scenario) -> list[Standing]:
    """A bid whose stated total stands keeps its distance from the computed price."""
    with exactly():
        tender = replace(
            lot.tender,
            months=scenario.months or lot.tender.months,
            items=tuple(
                replace(item, quantity=scenario.quantity(item))
                for item in lot.entries
                if isinstance(item, Item)
            ),
            call_sample=tuple(
                replace(row, calls=int(rounded(scenario.quantity(row), 0)))
                for row in lot.entries
                if isinstance(row, SampleRow)
            ),
        )
        pricings = {r.bid.id: price_bid(tender, r.bid) for r in lot.ranked}
        prices = {
            r.bid.id: computed_price(tender, pricings[r.bid.id]) + r.adjustment
            if r.price_from == "items"
            else r.price or ZERO
            for r in lot.ranked
        }
        if not lot.sensitivity.has_deductions:
            prices |= {r.bid.id: max(prices[r.bid.id], ZERO) for r in lot.ranked if r.adjustment}
        contest = lot.contest.repriced(prices, pricings)
        standings = [
            Standing(
                result,
                contest.ranks[id],
                prices[id],
                prices[id] - (result.price or ZERO),
                contest.scores[id].total if contest.scores else None,
                contest.ranked_on(id),
            )
            for id, result in lot.sensitivity.results.items()
        ]
    return sorted(standings, key=lambda standing: standing.rank)
