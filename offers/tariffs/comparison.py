"""What each bid would have cost on the real calls. The official ranking never depends on it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from fractions import Fraction

from offers.base.errors import InputError, quoted
from offers.base.formats import plain
from offers.base.language import gettext as _
from offers.evaluation.criteria import Criterion
from offers.evaluation.evaluate import evaluate
from offers.evaluation.money import ZERO, exactly, rounded
from offers.evaluation.pricing import ONE, billing_of
from offers.evaluation.result import BidResult, Evaluation
from offers.evaluation.tender import CALL_SECTION, Bid, Item, Stated, Tender
from offers.tariffs.bill import Bill
from offers.tariffs.sample import Direction
from offers.tariffs.tariff import Tariff, structure

# No item can have these codes, as a code has no control character.
_MONTHLY, _ONCE = "\x01monthly", "\x01once"


@dataclass(frozen=True)
class RealCost:
    """A bid's bill in the tender's currency, and its result with that bill for the sample."""

    official: BidResult
    real: BidResult
    months: dict[str, Decimal]
    average: Decimal
    once: Decimal
    unrated: int


@dataclass(frozen=True)
class RealComparison:
    costs: tuple[RealCost, ...]

    @property
    def months(self) -> list[tuple[date, list[Decimal]]]:
        names = self.costs[0].months if self.costs else ()
        return [
            (date.fromisoformat(f"{name}-01"), [cost.months[name] for cost in self.costs])
            for name in names
        ]

    @property
    def order_differs(self) -> bool:
        return any(cost.official.rank != cost.real.rank for cost in self.costs)

    @property
    def leaders(self) -> list[RealCost]:
        return [cost for cost in self.costs if cost.real.rank == 1]

    @property
    def once(self) -> bool:
        return any(cost.once for cost in self.costs)

    @property
    def unrated(self) -> bool:
        return any(cost.unrated for cost in self.costs)


def tariff_of(tender: Tender, bid: Bid, directions: Sequence[Direction]) -> Tariff:
    """The bid's own tariff, or else the one that its call rates make with the prefix table."""
    if bid.tariff:
        return structure(bid.tariff)
    prefixes = {direction.code: list(direction.prefixes) for direction in directions}
    rates = {
        code: {
            "per_minute": plain(rate.per_minute),
            "per_second": None if rate.per_second is None else plain(rate.per_second),
            "billing": str(billing_of(tender, bid)),
        }
        for code, rate in bid.call_rates.items()
        if code in prefixes and rate and rate.per_minute is not None
    }
    return structure({"name": bid.supplier.name, "directions": prefixes, "rates": rates})


def compare(
    evaluation: Evaluation,
    lot: str,
    directions: Sequence[Direction],
    bill_under: Callable[[Tariff], Bill],
) -> RealComparison:
    """Rank the lot's ranked bids again, with each one's average real month for the sample."""
    tender, ranked = evaluation.tender, evaluation.lot(lot).ranked
    bills = {}
    for result in ranked:
        if not result.itemised:
            raise InputError(
                _("A ranked bid has only a total, so other quantities cannot be priced.")
            )
        try:
            bills[result.bid.id] = bill_under(tariff_of(tender, result.bid, directions))
        except InputError as error:
            raise InputError(f"{quoted(result.bid.supplier.name)}: {error}") from None
    section = next((row.section for row in tender.call_sample if row.lot == lot), CALL_SECTION)
    own = tender.for_lot(lot)
    real = evaluate(
        replace(
            own,
            call_sample=(),
            lots=(),
            criteria=tuple(map(_without_limits, own.criteria)),
            max_lots_per_supplier=None,
            combinations=(),
            items=(
                *(item for item in tender.items if item.lot == lot),
                Item(code=_MONTHLY, quantity=ONE, per="month", section=section, lot=lot),
                Item(code=_ONCE, quantity=ONE, section=section, lot=lot),
            ),
            bids=tuple(_with_bill(result.bid, bills[result.bid.id]) for result in ranked),
        )
    )
    return RealComparison(
        tuple(_cost(result, real.bids[result.bid.id], bills[result.bid.id]) for result in ranked)
    )


def _recurring(bill: Bill) -> dict[str, Decimal]:
    """A month without a single record is one whose bill was not uploaded, so it is left out."""
    months = {name: month for name, month in bill.months.items() if month.has_records}
    with exactly():
        return {name: month.traffic + month.monthly_fees for name, month in months.items()}


def _without_limits(criterion: Criterion) -> Criterion:
    subs = tuple(map(_without_limits, criterion.criteria))
    return replace(criterion, at_least=None, at_most=None, criteria=subs)


def _with_bill(bid: Bid, bill: Bill) -> Bid:
    months = _recurring(bill)
    prices = {
        _MONTHLY: rounded(sum(map(Fraction, months.values()), Fraction(0)) / len(months)),
        _ONCE: next(iter(bill.months.values())).one_off_fees,
    }
    return replace(
        bid,
        prices={**bid.prices, **prices},
        call_rates={},
        stated=Stated(),
        deviations=(),
        evaluate_on="computed",
    )


def _cost(official: BidResult, real: BidResult, bill: Bill) -> RealCost:
    exchange = Fraction(official.bid.exchange_rate or ONE)
    return RealCost(
        official=official,
        real=real,
        months={name: rounded(Fraction(net) * exchange) for name, net in _recurring(bill).items()},
        average=real.pricing.rows[_MONTHLY] or ZERO,
        once=real.pricing.rows[_ONCE] or ZERO,
        unrated=bill.counts["unrated"],
    )
