"""Findings about a bid's prices by themselves, and against the other ranked bids of its lot."""

from bisect import bisect_left
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from offers.evaluation.criteria import Criterion
from offers.evaluation.findings import Finding
from offers.evaluation.money import ZERO, rounded
from offers.evaluation.pricing import (
    ONE,
    Pricing,
    billing_of,
    converted,
    price_of_sections,
    times_in_contract,
    unit_price,
)
from offers.evaluation.tender import Bid, Entry, Item, Lot, SampleRow, Supplier, Tender

Found = Iterator[tuple[str, Finding]]
"""Findings, each with the id of its bid."""


class Priced(NamedTuple):
    """A ranked bid and its evaluated price."""

    bid: Bid
    pricing: Pricing
    price: Decimal
    for_contract: bool = True
    """False for a rate or a month alone, which cannot be held against an estimate."""


def unit_price_risks(tender: Tender, bid: Bid) -> Iterator[Finding]:
    rate = bid.exchange_rate or ONE
    for entry in tender.entries[bid.lot]:
        if not isinstance(entry, Item):
            if _free_call(tender, bid, entry):
                yield Finding("zero_price", entry.code, name=entry.name, price=ZERO)
            continue
        if (price := unit_price(entry, bid)) is None:
            continue
        if price * entry.quantity > 0 if entry.deduction else price < 0:
            yield Finding(
                "added_deduction" if entry.deduction else "negative_price",
                entry.code,
                name=entry.name,
                currency=tender.currency,
                price=_converted(price, bid),
                stake=rounded(abs(price * rate * entry.quantity))
                * times_in_contract(tender, entry),
            )
        if not price:
            yield Finding("zero_price", entry.code, name=entry.name, price=ZERO)
        elif entry.max_price is not None and price * rate > entry.max_price:
            excess = rounded((price * rate - entry.max_price) * abs(entry.quantity))
            yield Finding(
                "above_max_price",
                entry.code,
                name=entry.name,
                currency=tender.currency,
                price=_converted(price, bid),
                reference=entry.max_price,
                stake=excess * times_in_contract(tender, entry),
            )


def not_positive(tender: Tender, priced: Priced) -> Iterator[Finding]:
    """An evaluated price, or a scored part of one, of zero or less. `test` says what it does."""
    if not tender.price_counts:
        return
    found = partial(Finding, "total_not_positive", currency=tender.currency)
    scored = [each for each in tender.all_criteria if each.is_price]
    if priced.price <= 0:
        test = "ratio" if any(_divides(each) and not each.price_of for each in scored) else ""
        per_point = tender.criteria and tender.ranking == "price_per_point"
        yield found(test="per_point" if per_point else test, price=priced.price)
    for each in filter(_divides, scored):
        price = price_of_sections(tender, priced.pricing, each.price_of)
        if price is not None and price <= 0:
            yield found(each.code, name=each.name, test="part", price=price)


def _divides(criterion: Criterion) -> bool:
    """Whether its formula holds a value against the lowest, which may be zero or less."""
    ratio = criterion.method in ("lowest_ratio", "log") or bool(criterion.worst_factor)
    return ratio and not (criterion.floor and criterion.floor > 0)


def _free_call(tender: Tender, bid: Bid, row: SampleRow) -> bool:
    rate = bid.call_rates.get(row.direction)
    if rate is None or rate.per_minute is None:
        return False
    further = billing_of(tender, bid).further(row.seconds)
    return rate.per_minute == 0 or (rate.per_second == 0 and further > 0)


def _converted(price: Decimal, bid: Bid) -> Decimal:
    return (price * bid.exchange_rate).normalize() if bid.exchange_rate else price


def contract_net(bid: Bid, pricing: Pricing) -> Decimal:
    """What is held against the estimate: the stated figure if the stated totals stand."""
    stated = bid.stated.contract.net
    if bid.evaluate_on == "stated" and stated is not None:
        return converted(stated, bid)
    return pricing.contract.net


def _net_is_known(bid: Bid, pricing: Pricing) -> bool:
    """A bid that stands on another stated total, over blank prices, has no net for the contract."""
    return bid.stated.contract.net is not None or not pricing.blanks


def above_estimate(tender: Tender, lot: Lot, bid: Bid, pricing: Pricing) -> Iterator[Finding]:
    estimate = tender.estimated_value if lot.estimated_value is None else lot.estimated_value
    net = contract_net(bid, pricing)
    if estimate is not None and net > estimate and _net_is_known(bid, pricing):
        yield Finding(
            "above_estimate",
            currency=tender.currency,
            price=net,
            reference=estimate,
            stake=net - estimate,
        )


def abnormally_low(tender: Tender, lot: Lot, bids: Sequence[Priced]) -> Found:
    # The estimate of a whole tender says nothing of how cheap one of its lots may be.
    whole = tender.estimated_value if len(tender.entries) == 1 else None
    estimate = whole if lot.estimated_value is None else lot.estimated_value
    prices = sorted(each.price for each in bids)
    total = sum(prices, ZERO)
    for bid, pricing, price, for_contract in bids:
        tests = {}
        if len(prices) > 1:
            tests["below_others_mean"] = price, Fraction(total - price) / (len(prices) - 1)
            if price == prices[0]:
                tests["below_next"] = price, Fraction(prices[1])
        if estimate is not None and for_contract and _net_is_known(bid, pricing):
            tests["below_estimate"] = contract_net(bid, pricing), Fraction(estimate)
        for test, (own, reference) in tests.items():
            gap = reference - Fraction(own)
            if (
                reference > 0
                and gap > 0
                and gap * 100 >= reference * Fraction(getattr(tender.low_price, test))
            ):
                finding = Finding(
                    "abnormally_low",
                    test=test,
                    currency=tender.currency,
                    price=own,
                    reference=rounded(reference),
                    percent=rounded(gap * 100 / reference, 1),
                    stake=rounded(gap),
                )
                yield bid.id, finding


def unbalanced(
    tender: Tender, entries: Sequence[Entry], bids: Sequence[Priced], *, mark_minor: bool = True
) -> Found:
    """Prices far from the median of at least two other bids."""
    if len(bids) < 3 or len(entries) < 2:
        return
    factor = tender.unbalanced_factor
    share = tender.unbalanced_share if mark_minor else ZERO
    columns = [_unit_prices(entries, each) for each in bids]
    for entry, prices in zip(entries, zip(*columns, strict=True), strict=True):
        # Deductions are compared by their size. A sign that differs has its own finding.
        sign = -1 if min(prices) < 0 else 1
        order = sorted(sign * price for price in prices)
        quantity = abs(entry.quantity) if isinstance(entry, Item) else ONE
        if order[0] < 0 or order[-1] < order[0] * factor or not quantity:
            continue
        for each, price in zip(bids, map(abs, prices), strict=True):
            low, high = _middle_of_others(order, price)
            # Both middle prices must be far, or one outlier would put its neighbours in doubt.
            if price and (price >= high * factor or price * factor <= low):
                median = (low + high) / 2
                stake = rounded(abs(price - median) * quantity) * times_in_contract(tender, entry)
                finding = Finding(
                    "unbalanced_price",
                    entry.code,
                    name=entry.name,
                    currency=tender.currency,
                    test="" if isinstance(entry, Item) else "calls",
                    price=sign * price,
                    reference=sign * median,
                    stake=stake,
                    minor=stake * 100 < share * abs(contract_net(each.bid, each.pricing)),
                )
                yield each.bid.id, finding


def _unit_prices(entries: Sequence[Entry], priced: Priced) -> list[Decimal]:
    """In the tender's currency. Calls have two prices and a billing rule: their row stands in."""
    bid, rows = priced.bid, priced.pricing.rows
    return [
        _converted(unit_price(e, bid) or ZERO, bid) if isinstance(e, Item) else rows[e.code] or ZERO
        for e in entries
    ]


def _middle_of_others(order: Sequence[Decimal], own: Decimal) -> tuple[Decimal, Decimal]:
    place, others = bisect_left(order, own), len(order) - 1
    low, high = (others - 1) // 2, others // 2
    return order[low + (low >= place)], order[high + (high >= place)]


def second_bids(bids: Sequence[Bid], ranked: Mapping[str, Priced]) -> Found:
    """Under the first version of the rules: only a ranked bid puts another in doubt."""
    for bid in bids:
        others = tuple(
            other.bid
            for other in ranked.values()
            if other.bid is not bid and _same(bid.supplier, other.bid.supplier)
        )
        if others:
            yield bid.id, Finding("second_bid", others=others)


def _same(one: Supplier, other: Supplier) -> bool:
    if one.ico and other.ico:
        return one.ico == other.ico
    return one.name.casefold().split() == other.name.casefold().split()
