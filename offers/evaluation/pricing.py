"""From unit prices to rows, sections and totals with VAT."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from itertools import product

from offers.evaluation.billing import Billing
from offers.evaluation.money import ZERO, Price, exactly, rounded
from offers.evaluation.tender import (
    OTHER_SECTIONS,
    Basis,
    Bid,
    CallRate,
    Entry,
    Item,
    Period,
    SampleRow,
    StatedTotal,
    Tender,
)

ONE = Decimal(1)


@dataclass(frozen=True)
class Totals(Price):
    """A bid's price for a period. Unless VAT is rounded by section or line, a section's VAT is
    only indicative: the sections' VAT may differ from the total's by a haléř."""

    sections: Mapping[str, Price] = field(default_factory=dict)
    vat_bases: tuple[tuple[Decimal, Decimal], ...] = ()
    """Each rate and net amount on which VAT was rounded."""
    unrounded_gross: Mapping[str, Decimal] = field(default_factory=dict)
    """Each section with its exact VAT, which grows in step with the section's quantities."""


@dataclass(frozen=True)
class Pricing:
    """A bid's rows, None where the price is blank, and the totals of the rows that are priced."""

    rows: Mapping[str, Decimal | None]
    month: Totals
    contract: Totals
    once: Decimal
    """The net of the rows that count once in the contract."""

    @property
    def blanks(self) -> list[str]:
        return [code for code, amount in self.rows.items() if amount is None]

    def of(self, period: Period) -> Totals:
        return self.month if period == "month" else self.contract


def billing_of(tender: Tender, bid: Bid) -> Billing:
    return Billing.parse(bid.billing or tender.billing)


def call_cost(seconds: int, rate: CallRate | None, billing: Billing) -> Fraction | None:
    """The exact cost of one call, or None where the rate is blank."""
    if rate is None or rate.per_minute is None:
        return None
    if not seconds:
        return Fraction(0)
    minute_share = Fraction(rate.per_minute) / 60
    per_second = minute_share if rate.per_second is None else Fraction(rate.per_second)
    return minute_share * billing.first + per_second * billing.further(seconds)


def price_bid(tender: Tender, bid: Bid, *, convert: bool = True) -> Pricing:
    """Price a bid in the tender's currency or, without `convert`, in its own."""
    exchange_rate = (bid.exchange_rate if convert else None) or ONE
    billing = billing_of(tender, bid)
    entries = tender.entries[bid.lot]
    with exactly():
        rows = {
            entry.code: _item_row(entry, bid, exchange_rate)
            if isinstance(entry, Item)
            else _sample_row(entry, bid, billing, exchange_rate)
            for entry in entries
        }
    return add_up(tender, bid, rows)


def add_up(tender: Tender, bid: Bid, rows: Mapping[str, Decimal | None]) -> Pricing:
    entries = tender.entries[bid.lot]
    with exactly():
        priced = [(entry, net) for entry in entries if (net := rows[entry.code]) is not None]
        month = ((entry, net) for entry, net in priced if entry.per == "month")
        contract = (
            (entry, net * tender.months if entry.per == "month" else net) for entry, net in priced
        )
        once = sum((net for entry, net in priced if entry.per != "month"), ZERO)
        return Pricing(rows, _totals(tender, bid, month), _totals(tender, bid, contract), once)


def computed_price(tender: Tender, pricing: Pricing) -> Decimal:
    """The total that bids are compared on."""
    totals = pricing.of(tender.period)
    return totals.net if tender.compare == "net" else totals.gross


def stated_price(tender: Tender, bid: Bid) -> Decimal | None:
    """The same total as the supplier stated it, in the tender's currency."""
    stated = getattr(stated_totals(tender, bid, tender.period), tender.compare)
    return None if stated is None else converted(stated, bid)


def stated_totals(tender: Tender, bid: Bid, period: Period) -> StatedTotal:
    """In the bid's currency. Where bids are ranked on their total, either basis gives the other."""
    stated: StatedTotal = getattr(bid.stated, period)
    if tender.for_lot(bid.lot).pricing == "total":
        if stated.net is None and stated.gross is not None:
            return StatedTotal(net=without_vat(tender, bid, stated.gross), gross=stated.gross)
        if stated.gross is None and stated.net is not None:
            return StatedTotal(net=stated.net, gross=with_vat(tender, bid, stated.net))
    return stated


def with_vat(tender: Tender, bid: Bid, net: Decimal) -> Decimal:
    return rounded(Fraction(net) * _vat_factor(tender, bid))


def without_vat(tender: Tender, bid: Bid, gross: Decimal) -> Decimal:
    return rounded(Fraction(gross) / _vat_factor(tender, bid))


def _vat_factor(tender: Tender, bid: Bid) -> Fraction:
    return 1 + Fraction(tender.vat_rate if bid.supplier.vat_payer else 0) / 100


def price_of_sections(tender: Tender, pricing: Pricing, sections: Iterable[str]) -> Decimal | None:
    """For the evaluated period and basis. None if a price is blank, or if they have no rows."""
    totals = pricing.of(tender.period).sections
    prices = [getattr(totals[name], tender.compare) for name in sections if name in totals]
    with exactly():
        return sum(prices, ZERO) if prices and not pricing.blanks else None


def discount_on(item: Item, bid: Bid) -> Decimal | None:
    """The per cent off the list price that gives the bid's unit price, if it comes from one."""
    if item.list_price is None or bid.prices.get(item.code) is not None:
        return None
    return bid.discounts.get(item.section, bid.discounts.get(OTHER_SECTIONS))


def unit_price(item: Item, bid: Bid) -> Decimal | None:
    """The bid's own price or, without one, the list price less its discount, not rounded."""
    if item.list_price is None or (discount := discount_on(item, bid)) is None:
        return bid.prices.get(item.code)
    with exactly():
        exact = (item.list_price * (100 - discount)).scaleb(-2)
        return short if (short := rounded(exact)) == exact else exact.normalize()


def converted(total: Decimal, bid: Bid) -> Decimal:
    """One of the bid's totals in the tender's currency."""
    with exactly():
        return rounded(total * (bid.exchange_rate or ONE))


def totals_in_order(tender: Tender, lot: str) -> list[tuple[Period, Basis]]:
    """The totals that a bid can state: the evaluated one, then the nearest to it."""
    periods: list[Period] = [tender.period, "contract"]
    if any(entry.per == "month" for entry in tender.entries[lot]):
        periods.append("month")
    bases: list[Basis] = [tender.compare, "net", "gross"]
    return list(dict.fromkeys(product(periods, bases)))


def times_in_contract(tender: Tender, entry: Entry) -> int:
    return tender.months if entry.per == "month" else 1


def vat_rate_of(tender: Tender, bid: Bid, entry: Entry) -> Decimal:
    if not bid.supplier.vat_payer:
        return ZERO
    return tender.vat_rate if entry.vat_rate is None else entry.vat_rate


def _item_row(item: Item, bid: Bid, exchange_rate: Decimal) -> Decimal | None:
    price = unit_price(item, bid)
    return None if price is None else rounded(item.quantity * price * exchange_rate)


def _sample_row(
    row: SampleRow, bid: Bid, billing: Billing, exchange_rate: Decimal
) -> Decimal | None:
    cost = call_cost(row.seconds, bid.call_rates.get(row.direction), billing)
    return None if cost is None else rounded(row.calls * cost * Fraction(exchange_rate))


def _totals(tender: Tender, bid: Bid, rows: Iterable[tuple[Entry, Decimal]]) -> Totals:
    groups: dict[tuple[str, Decimal], list[Decimal]] = defaultdict(list)
    for entry, net in rows:
        groups[entry.section, vat_rate_of(tender, bid, entry)].append(net)

    sections: dict[str, Price] = {}
    bases: list[tuple[Decimal, Decimal]] = []
    net_by_rate: dict[Decimal, Decimal] = defaultdict(Decimal)
    unrounded: dict[str, Decimal] = defaultdict(Decimal)
    for (section, rate), nets in groups.items():
        net = sum(nets, ZERO)
        own = [(rate, base) for base in (nets if tender.vat_rounding == "line" else [net])]
        so_far = sections.get(section, Price())
        sections[section] = Price(so_far.net + net, so_far.vat + _vat(own))
        net_by_rate[rate] += net
        unrounded[section] += net + (net * rate).scaleb(-2)
        bases += own
    if tender.vat_rounding == "total":
        bases = sorted(net_by_rate.items())
    whole = sum(net_by_rate.values(), ZERO)
    return Totals(whole, _vat(bases), sections, tuple(bases), dict(unrounded))


def _vat(bases: Iterable[tuple[Decimal, Decimal]]) -> Decimal:
    return sum((rounded((net * rate).scaleb(-2)) for rate, net in bases), ZERO)
