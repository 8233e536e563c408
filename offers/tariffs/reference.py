"""A tender's rows at an operator's list prices, and the volume discounts that bids lean on."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from offers.evaluation.money import ZERO, exactly, rounded
from offers.evaluation.result import BidResult, LotResult
from offers.evaluation.tender import Bid, Entry, Item, SampleRow, Tender
from offers.tariffs.costs import peak_cost
from offers.tariffs.tariff import Tariff, VolumeDiscount, structure

# A discount is called fragile if this many per cent fewer calls, or less, would lose it.
CLIFF_MARGIN = 25


@dataclass(frozen=True)
class ListedRow:
    entry: Entry
    amount: Decimal
    bids: tuple[Decimal | None, ...]


@dataclass(frozen=True)
class Against:
    """A bid's net for the contract over the listed rows, and how far it is below the list."""

    result: BidResult
    net: Decimal
    percent_below: Decimal | None


@dataclass(frozen=True)
class ListPrices:
    """The rows that the list prices, and how many it does not."""

    rows: tuple[ListedRow, ...]
    net: Decimal
    bids: tuple[Against, ...]
    unknown: int


@dataclass(frozen=True)
class Cliff:
    """A bid's prices need `tier`. `margin` is the per cent of calls that may go before it is lost,
    or None if the sample does not reach it at all. `inferred`: the bid's rates match the tier."""

    bid: Bid
    tariff: Tariff
    tier: VolumeDiscount
    spend: Decimal
    margin: Decimal | None
    inferred: bool


def list_prices(tender: Tender, lot: LotResult, tariff: Tariff) -> ListPrices:
    costs = _sample_costs(tariff, lot.entries)
    tier = tariff.discount_at(sum(costs.values()))
    fees = {(code, fee.once): fee for fee in tariff.fees for code in fee.items}

    def amount(entry: Entry) -> Decimal | None:
        if isinstance(entry, Item):
            fee = fees.get((entry.code, entry.per != "month"))
            return rounded(entry.quantity * fee.price(tender.months)) if fee else None
        cost = costs.get(entry.code)
        return None if cost is None else rounded(cost * _share(tier, entry.direction))

    def for_contract(amounts: Iterable[Decimal | None]) -> Decimal:
        times = (tender.months if row.entry.per == "month" else 1 for row in rows)
        return sum(((net or ZERO) * n for net, n in zip(amounts, times, strict=True)), ZERO)

    ranked = [result for result in lot.ranked if result.itemised]
    with exactly():
        rows = tuple(
            ListedRow(entry, net, tuple(result.pricing.rows[entry.code] for result in ranked))
            for entry in lot.entries
            if (net := amount(entry)) is not None
        )
        listed = for_contract(row.amount for row in rows)
        bids = []
        for place, result in enumerate(ranked):
            net = for_contract(row.bids[place] for row in rows)
            below = rounded(100 - Fraction(net) * 100 / Fraction(listed), 1) if listed else None
            bids.append(Against(result, net, below))
    return ListPrices(rows, listed, tuple(bids), unknown=len(lot.entries) - len(rows))


def cliffs(lot: LotResult, price_lists: Sequence[Tariff]) -> list[Cliff]:
    """The ranked bids whose prices hold only while the month's spend stays near the sample's."""
    found = (_cliff(result.bid, lot.entries, price_lists) for result in lot.ranked)
    return [cliff for cliff in found if cliff and (cliff.margin or 0) <= CLIFF_MARGIN]


def _cliff(bid: Bid, entries: Sequence[Entry], price_lists: Sequence[Tariff]) -> Cliff | None:
    own = structure(bid.tariff) if bid.tariff else None
    directions = {entry.direction for entry in entries if isinstance(entry, SampleRow)}
    for tariff in [own] if own else price_lists:
        spend = sum(_sample_costs(tariff, entries).values(), Fraction(0))
        matching = (t for t in tariff.volume_discounts if _matches(bid, tariff, t, directions))
        matched = min(matching, key=lambda tier: tier.start, default=None)
        tier = matched or (tariff.discount_at(spend) if own else None)
        if tier and tier.start and spend:
            margin = 100 - Fraction(tier.start) * 100 / spend
            shown = rounded(margin, 1) if margin >= 0 else None
            return Cliff(bid, tariff, tier, rounded(spend), shown, inferred=not own)
    return None


def _matches(bid: Bid, tariff: Tariff, tier: VolumeDiscount, directions: set[str]) -> bool:
    """Whether the bid's rates are the list's less the tier's discount, to the digits it gives."""
    for direction in directions:
        offered, rate = bid.call_rates.get(direction), tariff.rates.get(direction)
        if not offered or offered.per_minute is None or not rate or rate.per_minute is None:
            return False
        places = max(-int(offered.per_minute.normalize().as_tuple().exponent), 2)
        if (
            rounded(Fraction(rate.per_minute) * _share(tier, direction), places)
            != offered.per_minute
        ):
            return False
    return any(tier.percent.get(direction) for direction in directions)


def _share(tier: VolumeDiscount | None, direction: str) -> Fraction:
    return 1 - Fraction(tier.percent.get(direction, 0) if tier else 0) / 100


def _sample_costs(tariff: Tariff, entries: Sequence[Entry]) -> dict[str, Fraction]:
    """Each sample row's cost before the discount, where the tariff prices its direction."""
    return {
        row.code: row.calls * peak_cost(tariff, rate, row.seconds)
        for row in entries
        if isinstance(row, SampleRow)
        and (rate := tariff.rates.get(row.direction))
        and rate.service == "call"
    }
