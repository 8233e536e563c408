"""Evaluates a tender: prices each bid, and ranks the bids of each lot."""

from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

from offers.evaluation.findings import Finding
from offers.evaluation.money import exactly, rounded
from offers.evaluation.pricing import ONE, Pricing, price_bid
from offers.evaluation.result import BidResult, Evaluation, Gap, LotResult, Status
from offers.evaluation.tender import Bid, Lot, Tender


def evaluate(tender: Tender) -> Evaluation:
    with exactly():
        return Evaluation(tender=tender, lots=tuple(_lot(tender, lot) for lot in tender.all_lots))


def _lot(tender: Tender, lot: Lot) -> LotResult:
    bids = sorted((bid for bid in tender.bids if bid.lot == lot.code), key=lambda bid: bid.id)
    results = [_bid(tender, bid) for bid in bids]
    return LotResult(
        lot=lot,
        entries=tender.entries[lot.code],
        ranked=_ranked([result for result in results if result.status == "ranked"]),
        unranked=tuple(result for result in results if result.status != "ranked"),
    )


def _bid(tender: Tender, bid: Bid) -> BidResult:
    pricing = price_bid(tender, bid)
    gaps = [Finding("missing_price", code) for code in pricing.blanks]
    if not gaps and not pricing.of(tender.period).sections:
        gaps = [Finding("no_items")]
    status: Status = "incomplete" if gaps else "ranked"
    if bid.excluded:
        status = "excluded"
    elif tender.is_late(bid):
        status = "late"
    price = None if gaps else _evaluated_price(tender, bid, pricing)
    return BidResult(bid=bid, status=status, pricing=pricing, price=price, findings=tuple(gaps))


def _evaluated_price(tender: Tender, bid: Bid, pricing: Pricing) -> Decimal:
    stated = bid.stated.total(tender.period, tender.compare)
    if bid.evaluate_on == "stated" and stated is not None:
        return rounded(stated * (bid.exchange_rate or ONE))
    totals = pricing.of(tender.period)
    return totals.net if tender.compare == "net" else totals.gross


def _ranked(results: list[BidResult]) -> tuple[BidResult, ...]:
    prices = sorted(result.price for result in results if result.price is not None)
    ranked = []
    for result in results:
        assert result.price is not None
        rank = prices.index(result.price) + 1
        tie = (Finding("tie"),) if rank == 1 and prices.count(result.price) > 1 else ()
        gap = _gap(result.price, prices[0]) if rank > 1 else None
        ranked.append(replace(result, rank=rank, gap=gap, findings=result.findings + tie))
    return tuple(sorted(ranked, key=lambda result: result.rank or 0))


def _gap(price: Decimal, leader: Decimal) -> Gap:
    amount = price - leader
    percent = rounded(Fraction(amount) * 100 / Fraction(leader), 1) if leader else None
    return Gap(amount=amount, percent=percent)
