"""What each bid would have cost on the real usage. The official ranking never depends on it."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import Any

from offers.base.errors import InputError, quoted
from offers.base.formats import plain
from offers.base.language import gettext as _
from offers.evaluation.criteria import Criterion
from offers.evaluation.evaluate import evaluate
from offers.evaluation.money import ZERO, exactly, rounded
from offers.evaluation.pricing import ONE, billing_of
from offers.evaluation.result import BidResult, Evaluation, LotResult
from offers.evaluation.tender import CALL_SECTION, Bid, Item, Stated, Tender
from offers.tariffs.bill import Bill
from offers.tariffs.real_usage import doubts
from offers.tariffs.real_usage.doubts import Doubt
from offers.tariffs.real_usage.item_tariff import tariff_parts
from offers.tariffs.real_usage.links import Links, usage_of
from offers.tariffs.real_usage.metering import Meter, Traffic
from offers.tariffs.real_usage.real_bill import (
    MONTHLY,
    ONCE,
    BillWithout,
    RealBill,
    by_prices,
    by_tariff,
)
from offers.tariffs.sample import Direction
from offers.tariffs.tariff import Tariff, structure


@dataclass(frozen=True)
class RealCost:
    """A bid's bill in the tender's currency, and its result with that bill for the usage."""

    official: BidResult
    real: BidResult
    months: dict[str, Decimal]
    average: Decimal
    once: Decimal
    unrated: int
    unrated_percent: Decimal = ZERO
    """Rounded up, so that one record shows."""
    bill: RealBill | None = None
    saved: Decimal | None = None
    """A month, by each line's own plan against the best single one."""


@dataclass(frozen=True)
class RealComparison:
    costs: tuple[RealCost, ...]
    doubts: tuple[Doubt, ...] = ()
    unpriced: Mapping[Traffic, int] = field(default_factory=dict)
    """The records that the tender has no row for. They are left out of every bid."""

    @property
    def has_verdict(self) -> bool:
        return not any(doubt.blocks for doubt in self.doubts)

    @property
    def is_certain(self) -> bool:
        return not self.doubts and not self.unrated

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
    """The bid's own tariff, or else the one that its call rates and its items' prices make."""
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
    written: dict[str, Any] = {"name": bid.supplier.name, "directions": prefixes, "rates": rates}
    if parts := tariff_parts(tender, bid, directions):
        taken = {
            prefix
            for code, rate in parts["rates"].items()
            if rate["service"] == "call" and not rate["incoming"] and "roaming" not in rate
            for prefix in parts["directions"][code]
        }
        parts["directions"] |= {x: own for x, own in prefixes.items() if taken.isdisjoint(own)}
        parts["rates"] |= rates
        # Items that overlap, or a negative price, make no tariff.
        with suppress(InputError):
            return structure(written | parts)
    return structure(written)


def compare(
    evaluation: Evaluation,
    lot: str,
    directions: Sequence[Direction],
    bill_under: Callable[[Tariff], Bill],
) -> RealComparison:
    """Rank the lot's ranked bids again, each on its tariff's average month over all records."""
    result = _itemised(evaluation, lot)
    tariffs = {r.bid.id: tariff_of(evaluation.tender, r.bid, directions) for r in result.ranked}
    links = Links(result.entries, Meter((), ("1+1",), (), {}, {}))
    bills = _bills(result, links, tariffs, set(), lambda tariff, _keys: bill_under(tariff))
    return RealComparison(
        _costs(result, links, bills, 0), tuple(_about_bills(result, links, bills))
    )


def compare_usage(
    evaluation: Evaluation,
    lot: str,
    directions: Sequence[Direction],
    meter: Meter,
    bill_without: BillWithout,
) -> RealComparison:
    """Rank the lot's ranked bids again, with the average real month for its sample and its items.

    Unless every bid has a tariff, records that no row prices are left out of every bid.
    """
    result = _itemised(evaluation, lot)
    links = Links(result.entries, meter)
    tariffs = {r.bid.id: _own_tariff(result, r.bid) for r in result.ranked if r.bid.tariff}
    by_tariffs_alone = len(tariffs) == len(result.ranked) and not links.has_both_networks
    common = links.chargeable if by_tariffs_alone else links.priced
    unpriced = Counter({each: meter.counts[each] for each in links.chargeable - common})
    left_out = set(meter.counts) - (common & links.chargeable)
    bills = _bills(result, links, tariffs, left_out, bill_without)
    costs = _costs(result, links, bills, unpriced.total())
    found = [
        *doubts.about_rows(result, links, [direction.code for direction in directions]),
        *doubts.about_bids(result),
        *doubts.about_tariffs(result, links, tariffs, bool(unpriced)),
        *_about_prices(result, tariffs, directions),
        *_about_bills(result, links, bills),
        *doubts.of_bids("unranked", (cost.official for cost in costs if not cost.real.rank)),
    ]
    if min(cost.unrated for cost in costs) * 2 >= _chargeable(links):
        found.insert(0, Doubt("little_priced"))
    elif all(cost.average * 2 < _published(result, cost.official) for cost in costs):
        found.append(Doubt("little_usage", blocks=False))
    ordered = dict(sorted(unpriced.items(), key=lambda pair: (-pair[1], repr(pair[0]))))
    return RealComparison(costs, tuple(found), ordered)


def _itemised(evaluation: Evaluation, lot: str) -> LotResult:
    if not evaluation.lot(lot).itemised:
        raise InputError(_("A ranked bid has only a total, so other quantities cannot be priced."))
    return evaluation.lot(lot)


def _own_tariff(lot: LotResult, bid: Bid) -> Tariff:
    """Without the fees that name an item of the lot: the item's own price stands for them."""
    tariff, codes = structure(bid.tariff), {entry.code for entry in lot.entries}
    return replace(tariff, fees=tuple(fee for fee in tariff.fees if codes.isdisjoint(fee.items)))


def _chargeable(links: Links) -> int:
    return sum(links.meter.counts[each] for each in links.chargeable)


def _published(lot: LotResult, result: BidResult) -> Fraction:
    """A month of the rows that the records replace, on the tender's own quantities."""
    amounts = (
        Fraction(result.pricing.rows[row.code] or 0)
        / (1 if row.per == "month" else lot.tender.months)
        for row in lot.entries
        if usage_of(row).kind != "none"
    )
    return sum(amounts, Fraction(0))


def _about_prices(
    lot: LotResult, tariffs: Mapping[str, Tariff], directions: Sequence[Direction]
) -> Iterator[Doubt]:
    """A tariff keeps its own copy of the prices, which a change to the bid leaves behind."""
    for bid in (result.bid for result in lot.ranked if result.bid.id in tariffs):
        # Negative rates make no tariff.
        with suppress(InputError):
            offered = tariff_of(lot.tender, replace(bid, tariff=None), directions)
            yield from doubts.about_prices(bid.supplier.name, tariffs[bid.id], offered)


def _bills(
    lot: LotResult,
    links: Links,
    tariffs: Mapping[str, Tariff],
    left_out: set[Traffic],
    bill_without: BillWithout,
) -> dict[str, RealBill]:
    bills = {}
    for bid in (result.bid for result in lot.ranked):
        try:
            bills[bid.id] = (
                by_tariff(lot.tender, bid, links, tariffs[bid.id], left_out, bill_without)
                if bid.id in tariffs
                else by_prices(lot.tender, bid, links)
            )
        except InputError as error:
            raise InputError(f"{quoted(bid.supplier.name)}: {error}") from None
    return bills


def _about_bills(lot: LotResult, links: Links, bills: Mapping[str, RealBill]) -> Iterator[Doubt]:
    # Only the most frequent numbers are listed. Beyond them, nobody knows if the rest is the same.
    listed = all(bill.unrated_services.total() == bill.unrated for bill in bills.values())
    if len(bills) > 1 and not (listed and len({x.unrated_numbers for x in bills.values()}) == 1):
        yield from doubts.of_bids(
            "other_records", (r for r in lot.ranked if bills[r.bid.id].unrated)
        )
    listing = (result for result in lot.ranked if bills[result.bid.id].listed_instead)
    yield from doubts.of_bids("listed_instead", listing, blocks=False)
    if doubled := [result for result in lot.ranked if bills[result.bid.id].maybe_twice]:
        one_way, *others = (
            {id: real.rank for id, real in _ranked_again(lot, links, bills, spared).items()}
            for spared in ([], doubled, *([each] for each in doubled))
        )
        yield from doubts.of_bids("fees_twice", doubled, blocks=any(x != one_way for x in others))


def _ranked_again(
    lot: LotResult, links: Links, bills: Mapping[str, RealBill], spared: Sequence[BidResult] = ()
) -> Mapping[str, BidResult]:
    """The `spared` bids do not pay the fees that they may be paying twice."""
    code, replaced = lot.lot.code, links.replaced
    section = replaced[0].section if replaced else CALL_SECTION
    vat_rate = replaced[0].vat_rate if replaced else None
    monthly = [
        Item(
            code=row.code,
            quantity=ONE,
            per="month",
            section=row.section,
            vat_rate=row.vat_rate,
            lot=code,
        )
        for row in replaced
    ]
    monthly.append(
        Item(code=MONTHLY, quantity=ONE, per="month", section=section, vat_rate=vat_rate, lot=code)
    )
    once = Item(code=ONCE, quantity=ONE, section=section, vat_rate=vat_rate, lot=code)
    bids = []
    for result in lot.ranked:
        bill = bills[result.bid.id]
        prices = {item.code: bill.average(item.code) for item in monthly} | {ONCE: bill.once}
        if any(result is each for each in spared):
            with exactly():
                prices |= {key: prices[key] - fees for key, fees in bill.maybe_twice.items()}
        bids.append(
            replace(
                result.bid,
                prices={**result.bid.prices, **prices},
                call_rates={},
                stated=Stated(),
                deviations=(),
                evaluate_on="computed",
            )
        )
    return evaluate(
        replace(
            lot.tender,
            call_sample=(),
            lots=(),
            criteria=tuple(map(_without_limits, lot.tender.criteria)),
            max_lots_per_supplier=None,
            combinations=(),
            items=(*links.kept, *monthly, once),
            bids=tuple(bids),
        )
    ).bids


def _without_limits(criterion: Criterion) -> Criterion:
    subs = tuple(map(_without_limits, criterion.criteria))
    return replace(criterion, at_least=None, at_most=None, criteria=subs)


def _costs(
    lot: LotResult, links: Links, bills: Mapping[str, RealBill], left_out: int
) -> tuple[RealCost, ...]:
    again, costs = _ranked_again(lot, links, bills), []
    codes = [MONTHLY, *(row.code for row in links.replaced)]
    for official in lot.ranked:
        real, bill = again[official.bid.id], bills[official.bid.id]
        exchange = Fraction(official.bid.exchange_rate or ONE)
        unrated = left_out + bill.unrated
        share = Fraction(unrated, max(_chargeable(links), unrated, 1))
        with exactly():
            average = sum((real.pricing.rows[code] or ZERO for code in codes), ZERO)
        costs.append(
            RealCost(
                official=official,
                real=real,
                months={
                    f"{start:%Y-%m}": rounded(sum(map(Fraction, amounts.values())) * exchange)
                    for start, amounts in bill.months.items()
                },
                average=average,
                once=real.pricing.rows[ONCE] or ZERO,
                unrated=unrated,
                unrated_percent=rounded(share * 100, 1, "ROUND_UP"),
                bill=bill,
                saved=None if bill.saved is None else rounded(Fraction(bill.saved) * exchange),
            )
        )
    return tuple(costs)
