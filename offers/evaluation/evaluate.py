"""Evaluates a tender: prices and checks each bid, and scores and ranks the bids of each lot."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from itertools import chain

from offers.evaluation import compliance, risks, versions
from offers.evaluation.alike import alike_bids
from offers.evaluation.arithmetic import check_arithmetic
from offers.evaluation.corrections import (
    apply_corrections,
    changed_totals,
    submitted_price,
    unrecorded_prices,
)
from offers.evaluation.criteria import PRICE, numbers_in
from offers.evaluation.findings import Finding
from offers.evaluation.money import ZERO, exactly, rounded
from offers.evaluation.pricing import Pricing, computed_price, price_bid, stated_price
from offers.evaluation.result import BidResult, Evaluation, Gap, LotResult, Status
from offers.evaluation.scoring import Contest
from offers.evaluation.tender import Bid, Lot, Tender


def evaluate(tender: Tender, rules: int = versions.CURRENT) -> Evaluation:
    """`rules` is for recomputing a result that was issued under an earlier version of them."""
    bids: dict[str, list[Bid]] = defaultdict(list)
    for bid in sorted(tender.bids, key=lambda bid: bid.id):
        bids[bid.lot].append(bid)
    with exactly():
        lots = tuple(_lot(tender, lot, bids[lot.code], rules) for lot in tender.all_lots)
    return Evaluation(tender=tender, lots=lots, rules=rules)


def _lot(tender: Tender, lot: Lot, submitted: Sequence[Bid], rules: int) -> LotResult:
    entries = tender.entries[lot.code]
    alone = [_bid(tender, lot, bid, rules) for bid in submitted]
    bids = [result.bid for result in alone]
    rivals = {
        result.bid.id: risks.Priced(result.bid, result.pricing, result.price)
        for result in alone
        if result.status == "ranked" and result.price is not None
    }
    contest = Contest.of(tender, [(each.bid, each.price) for each in rivals.values()])
    scores, ranks, first = contest.scores, contest.ranks, contest.leaders()
    itemised = [each for each in rivals.values() if not each.pricing.blanks]
    guarded = rules >= versions.GUARDS

    found: dict[str, list[Finding]] = defaultdict(list)
    for id, finding in chain(
        _order_findings(contest, {bid.id: bid for bid in bids}),
        compliance.repeated_bidders(tender, bids, rivals)
        if guarded
        else risks.second_bids(bids, rivals),
        risks.abnormally_low(tender, lot, list(rivals.values())),
        alike_bids(entries, [each.bid for each in itemised]),
        risks.unbalanced(tender, entries, itemised, mark_minor=guarded),
    ):
        found[id].append(finding)

    decision = next((d for d in tender.tie_decisions if tuple(sorted(d.among)) == first), None)
    results = []
    for result in alone:
        id = result.bid.id
        behind = id in ranks and id not in first
        results.append(
            replace(
                result,
                rank=ranks.get(id),
                score=scores[id].total if id in scores else None,
                parts=scores[id].parts if id in scores else (),
                gap=_gap(rivals[id].price, rivals[first[0]].price) if behind else None,
                findings=(*result.findings, *found[id]),
                tie_decision=decision if id in first else None,
            )
        )
    return LotResult(
        tender=tender,
        lot=lot,
        entries=entries,
        contest=contest,
        ranked=tuple(sorted((r for r in results if r.rank), key=lambda r: r.rank or 0)),
        unranked=tuple(result for result in results if not result.rank),
        tie_decision=decision,
        rules=rules,
    )


def _bid(tender: Tender, lot: Lot, submitted: Bid, rules: int) -> BidResult:
    """All that can be said of a bid without looking at the others."""
    bid, corrections = apply_corrections(tender, submitted)
    pricing = price_bid(tender, bid)
    unpriced = _unpriced(tender, bid, pricing)
    stated = stated_price(tender, bid) if bid.evaluate_on == "stated" else None
    price, adjustment = None, ZERO
    if not unpriced or (stated is not None and rules >= versions.GUARDS):
        price = computed_price(tender, pricing)
        if stated is not None:
            price, adjustment = stated, stated - price
    unvalued = [
        Finding("missing_value", criterion.code, name=criterion.name)
        for criterion in tender.criteria
        if criterion.code != PRICE and not numbers_in(bid.values.get(criterion.code))
    ]
    outside = list(compliance.outside_limits(tender, bid, price))
    status: Status = "incomplete" if unvalued or price is None else "ranked"
    if bid.excluded:
        status = "excluded"
    elif tender.is_late(bid):
        status = "late"
    elif outside:
        status = "noncompliant"
    findings = (
        *unpriced,
        *unvalued,
        *outside,
        *changed_totals(tender, corrections),
        *unrecorded_prices(submitted),
        *compliance.different_offers(tender, bid),
        *check_arithmetic(tender, bid, pricing),
        *risks.unit_price_risks(tender, bid),
        *(
            Finding("import_remark", name=text)
            for text in dict.fromkeys(text for source in bid.sources for text in source.remarks)
        ),
        *(() if price is None else risks.above_estimate(tender, lot, bid, pricing)),
    )
    return BidResult(
        bid=bid,
        status=status,
        pricing=pricing,
        price=price,
        adjustment=adjustment,
        findings=findings,
        corrections=corrections,
        submitted_price=submitted_price(tender, submitted) if corrections else None,
    )


def _unpriced(tender: Tender, bid: Bid, pricing: Pricing) -> list[Finding]:
    blanks = [
        Finding("missing_price", entry.code, name=entry.name)
        for entry in tender.entries[bid.lot]
        if pricing.rows[entry.code] is None
    ]
    # A price of nothing would rank every bid first. It does no harm where no price is computed.
    price_counts = not tender.criteria or any(each.code == PRICE for each in tender.criteria)
    if price_counts and bid.evaluate_on == "computed" and not pricing.of(tender.period).sections:
        return blanks or [Finding("no_items")]
    return blanks


def _order_findings(contest: Contest, bids: Mapping[str, Bid]) -> Iterator[tuple[str, Finding]]:
    def named(ids: Sequence[str], but: str) -> tuple[Bid, ...]:
        return tuple(bids[id] for id in ids if id != but)

    first = contest.leaders()
    for id in first if len(first) > 1 else ():
        yield id, Finding("tie", others=named(first, id))
    for id, absence in contest.absences.items():
        if absence.reverses:
            yield id, Finding("rank_reversal", others=named(absence.after, id))


def _gap(price: Decimal, leader: Decimal) -> Gap:
    amount = price - leader
    percent = rounded(Fraction(amount) * 100 / Fraction(leader), 1) if leader else None
    return Gap(amount=amount, percent=percent)
