"""Checks every row and total that a supplier stated, in the bid's own currency."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from itertools import product
from typing import get_args

from offers.evaluation import precision
from offers.evaluation.findings import Finding
from offers.evaluation.money import rounded
from offers.evaluation.pricing import (
    Pricing,
    add_up,
    billing_of,
    price_bid,
    times_in_contract,
    with_vat,
    without_vat,
)
from offers.evaluation.tender import Basis, Bid, Entry, Item, Period, SampleRow, Stated, Tender


def check_arithmetic(tender: Tender, bid: Bid, pricing: Pricing) -> list[Finding]:
    if bid.stated == Stated():
        return []
    own = price_bid(tender, bid, convert=False) if bid.exchange_rate else pricing
    # A spreadsheet's cell may hold more decimals than it shows; a sum is in whole haléře.
    stated = {code: rounded(total) for code, total in bid.stated.rows.items() if total is not None}
    rows = list(_rows(tender, bid, own, stated))
    if tender.pricing == "items":
        return [*_totals(tender, bid, own, rows), *rows]
    itemised = _totals(tender, replace(bid, evaluate_on="stated"), own, rows) if own.rows else ()
    return [*_net_against_gross(tender, bid), *itemised, *rows]


def _net_against_gross(tender: Tender, bid: Bid) -> Iterator[Finding]:
    """They agree if either gives the other. `implied` is what the other makes the evaluated one."""
    for period in get_args(Period):
        net, gross = bid.stated.total(period, "net"), bid.stated.total(period, "gross")
        if net is None or gross is None:
            continue
        written = {"net": rounded(net), "gross": rounded(gross)}
        implied = {"net": without_vat(tender, bid, gross), "gross": with_vat(tender, bid, net)}
        if all(written[basis] != implied[basis] for basis in written):
            yield Finding(
                "total_mismatch",
                test="vat",
                currency=bid.currency or tender.currency,
                period=period,
                basis="gross",
                reference=written["net"],
                percent=tender.vat_rate if bid.supplier.vat_payer else Decimal(0),
                stated=written["gross"],
                computed=implied["gross"],
                stake=abs(written["gross"] - implied["gross"]),
                price=written[tender.compare] if period == tender.period else None,
                implied=implied[tender.compare],
            )


def _rows(
    tender: Tender, bid: Bid, own: Pricing, stated: Mapping[str, Decimal]
) -> Iterator[Finding]:
    entries = [e for e in tender.entries[bid.lot] if e.code in stated]
    calls = _call_prices(tender, bid, [e for e in entries if own.rows[e.code] is not None], stated)
    for entry in entries:
        total, computed = stated[entry.code], own.rows[entry.code]
        if computed is None or total == computed:
            continue
        if isinstance(entry, Item) and (printed := bid.prices.get(entry.code)) is not None:
            implied = precision.item_price(entry.quantity, printed, total)
        else:
            implied = calls.get(entry.code)
        yield Finding(
            "hidden_precision" if implied else "row_mismatch",
            entry.code,
            name=entry.name,
            currency=bid.currency or tender.currency,
            stated=total,
            computed=computed,
            stake=abs(total - computed) * times_in_contract(tender, entry),
            test=implied.which if implied else "",
            price=implied.printed if implied else None,
            implied=implied.price if implied else None,
            precise=_pairs(implied) if implied else (),
        )


def _pairs(implied: precision.Implied) -> tuple[tuple[Decimal, Decimal], ...]:
    pairs = (implied.minute, (implied.printed, implied.price))
    return tuple(pair for pair in pairs if pair and pair[0] != pair[1])


def _call_prices(
    tender: Tender, bid: Bid, entries: Sequence[Entry], stated: Mapping[str, Decimal]
) -> dict[str, precision.Implied]:
    directions: dict[str, dict[SampleRow, Decimal]] = defaultdict(dict)
    for entry in entries:
        if isinstance(entry, SampleRow):
            directions[entry.direction][entry] = stated[entry.code]
    return {
        row.code: implied
        for direction, totals in directions.items()
        if (rate := bid.call_rates[direction])
        for row, implied in precision.call_prices(totals, rate, billing_of(tender, bid))
    }


def _totals(tender: Tender, bid: Bid, own: Pricing, rows: Sequence[Finding]) -> Iterator[Finding]:
    if own.blanks:
        return
    as_stated = None
    for period, basis in product(get_args(Period), get_args(Basis)):
        written, computed = bid.stated.total(period, basis), getattr(own.of(period), basis)
        if written is None or (total := rounded(written)) == computed:
            continue
        if rows and not as_stated:
            as_stated = add_up(tender, bid, {**own.rows, **{f.item or "": f.stated for f in rows}})
        cause = ""
        if as_stated and getattr(as_stated.of(period), basis) == total:
            cause = "precision" if all(f.kind == "hidden_precision" for f in rows) else "rows"
        stands = total if bid.evaluate_on == "stated" else computed
        pairs = (pair for finding in rows for pair in finding.precise)
        yield Finding(
            "total_mismatch",
            currency=bid.currency or tender.currency,
            period=period,
            basis=basis,
            stated=total,
            computed=computed,
            stake=abs(total - computed),
            price=stands if (period, basis) == (tender.period, tender.compare) else None,
            test=cause,
            precise=tuple(dict.fromkeys(pairs)) if cause == "precision" else (),
        )
