"""Evaluates a tender: prices and checks each bid, and scores and ranks the bids of each lot."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from itertools import chain
from typing import get_args

from offers.evaluation import compliance, risks, versions
from offers.evaluation.alike import alike_bids
from offers.evaluation.allocating import allocate, is_allocated
from offers.evaluation.arithmetic import check_arithmetic
from offers.evaluation.corrections import (
    apply_corrections,
    changed_totals,
    submitted_price,
    unrecorded_prices,
)
from offers.evaluation.criteria import TieDecision
from offers.evaluation.findings import Finding
from offers.evaluation.money import ZERO, Price, exactly, rounded
from offers.evaluation.pricing import (
    Pricing,
    computed_price,
    converted,
    price_bid,
    stated_price,
    stated_totals,
)
from offers.evaluation.result import BidResult, Evaluation, Gap, LotResult, Status
from offers.evaluation.scoring import Contest, offered
from offers.evaluation.tender import Bid, Lot, Period, Tender


def evaluate(tender: Tender, rules: int = versions.CURRENT) -> Evaluation:
    """`rules` is for recomputing a result that was issued under an earlier version of them."""
    bids: dict[str, list[Bid]] = defaultdict(list)
    for bid in sorted(tender.bids, key=lambda bid: bid.id):
        bids[bid.lot].append(bid)
    with exactly():
        lots = tuple(
            _lot(tender.for_lot(lot.code), lot, bids[lot.code], rules) for lot in tender.all_lots
        )
        allocation, lots = allocate(tender, lots)
    return Evaluation(tender=tender, lots=lots, rules=rules, allocation=allocation)


def _lot(tender: Tender, lot: Lot, submitted: Sequence[Bid], rules: int) -> LotResult:
    entries = tender.entries[lot.code]
    alone = [_bid(tender, lot, bid, rules) for bid in submitted]
    bids = [result.bid for result in alone]
    ranked = {result.bid.id: result for result in alone if result.status == "ranked"}
    rivals = {id: each for id, result in ranked.items() if (each := _priced(tender, result))}
    contest = Contest.of(
        tender,
        [(each.bid, ZERO if each.price is None else each.price) for each in ranked.values()],
        {id: each.pricing for id, each in ranked.items()},
    )
    scores, ranks, first = contest.scores, contest.ranks, contest.leaders()
    itemised = [each for each in rivals.values() if not each.pricing.blanks]
    guarded = rules >= versions.GUARDS

    found: dict[str, list[Finding]] = defaultdict(list)
    for id, finding in chain(
        _order_findings(contest, {bid.id: bid for bid in bids}, is_allocated(tender, lot)),
        compliance.repeated_bidders(tender, bids, ranked)
        if guarded
        else risks.second_bids(bids, rivals),
        risks.abnormally_low(tender, lot, list(rivals.values())),
        # Discounts off one list are in proportion by their nature.
        alike_bids(entries, [each.bid for each in itemised if not each.bid.discounts]),
        risks.unbalanced(tender, entries, itemised, mark_minor=guarded),
    ):
        found[id].append(finding)

    decision = None if is_allocated(tender, lot) else _tie_decision(contest)
    results = []
    for result in alone:
        id = result.bid.id
        behind = id in rivals and id not in first
        results.append(
            replace(
                result,
                rank=ranks.get(id),
                score=scores[id].total if id in scores else None,
                ranked_on=contest.ranked_on(id),
                parts=scores[id].parts if id in scores else (),
                gap=_gap(rivals[id].price, rivals[first[0]].price)
                if behind and first[0] in rivals
                else None,
                findings=(*result.findings, *found[id]),
                tie_decision=decision if id in contest.tied else None,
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


def _tie_decision(contest: Contest) -> TieDecision | None:
    for each in contest.tender.tie_decisions:
        chosen = 1 + len(each.also_selected)
        if (tuple(sorted(each.among)), chosen) == (contest.tied, contest.places_left):
            return each
    return None


def _bid(tender: Tender, lot: Lot, submitted: Bid, rules: int) -> BidResult:
    """All that can be said of a bid without looking at the others."""
    bid, corrections = apply_corrections(tender, submitted)
    result = _with_price(tender, bid, rules)
    pricing, price = result.pricing, result.price
    unvalued = [
        Finding("missing_value", criterion.code, name=criterion.name)
        for criterion in tender.all_criteria
        if (criterion.is_entered or (criterion.price_of and price is not None))
        and not offered(tender, criterion, bid, price, pricing)
    ]
    outside = list(compliance.outside_limits(tender, bid, price, pricing))
    status: Status = "incomplete" if unvalued or result.lacks_price else "ranked"
    if bid.excluded:
        status = "excluded"
    elif tender.is_late(bid):
        status = "late"
    elif bid.withdrawn_on:
        status = "withdrawn"
    elif outside:
        status = "noncompliant"
    priced = _priced(tender, result)
    findings = (
        *result.findings,
        *unvalued,
        *outside,
        *changed_totals(tender, corrections),
        *unrecorded_prices(submitted),
        *compliance.different_offers(tender, bid),
        *check_arithmetic(tender, bid, pricing),
        *risks.unit_price_risks(tender, bid),
        *(risks.not_positive(tender, priced) if priced and rules >= versions.GUARDS else ()),
        *(
            Finding("import_remark", name=text)
            for text in dict.fromkeys(text for source in bid.sources for text in source.remarks)
        ),
        *(
            risks.above_estimate(tender, lot, priced.bid, pricing)
            if priced and priced.for_contract
            else ()
        ),
    )
    return replace(
        result,
        status=status,
        findings=findings,
        corrections=corrections,
        submitted_price=submitted_price(tender, submitted) if corrections else None,
    )


def _with_price(tender: Tender, bid: Bid, rules: int) -> BidResult:
    """The bid's evaluated price, or the findings that say why it has none."""
    pricing = price_bid(tender, bid)
    result = BidResult(bid=bid, status="incomplete", pricing=pricing, price=None)
    if tender.pricing == "total":
        price = stated_price(tender, bid)
        missing = Finding("missing_price", test="total")
        return replace(
            result,
            price=price,
            price_from="total",
            totals=dict(_totals(tender, bid)),
            findings=(missing,) if price is None else (),
        )
    unpriced = tuple(_unpriced(tender, bid, pricing))
    stated = stated_price(tender, bid) if bid.evaluate_on == "stated" else None
    guarded = rules >= versions.GUARDS
    if unpriced and not (stated is not None and guarded):
        return replace(result, findings=unpriced)
    computed = computed_price(tender, pricing)
    if stated is not None:
        return replace(result, price=stated, adjustment=stated - computed, findings=unpriced)
    if guarded and not pricing.of(tender.period).sections:
        return replace(result, price_from="none")
    return replace(result, price=computed)


def _totals(tender: Tender, bid: Bid) -> Iterator[tuple[Period, Price]]:
    for period in get_args(Period):
        stated = stated_totals(tender, bid, period)
        if stated.net is not None and stated.gross is not None:
            net = converted(stated.net, bid)
            yield period, Price(net, converted(stated.gross, bid) - net)


def _priced(tender: Tender, result: BidResult) -> risks.Priced | None:
    if result.price is None:
        return None
    bid, for_contract = result.bid, not tender.price_unit
    if result.price_from == "total":
        stated = replace(bid.stated, contract=stated_totals(tender, bid, "contract"))
        bid = replace(bid, stated=stated, evaluate_on="stated")
        for_contract &= "contract" in result.totals
    return risks.Priced(bid, result.pricing, result.price, for_contract)


def _unpriced(tender: Tender, bid: Bid, pricing: Pricing) -> list[Finding]:
    blanks = [
        Finding("missing_price", entry.code, name=entry.name)
        for entry in tender.entries[bid.lot]
        if pricing.rows[entry.code] is None
    ]
    # A price of nothing would rank every bid first. It does no harm where no price is computed.
    nothing = bid.evaluate_on == "computed" and not pricing.of(tender.period).sections
    return blanks or ([Finding("no_items")] if nothing and tender.price_counts else [])


def _order_findings(
    contest: Contest, bids: Mapping[str, Bid], allocated: bool
) -> Iterator[tuple[str, Finding]]:
    def named(ids: Sequence[str], but: str) -> tuple[Bid, ...]:
        return tuple(bids[id] for id in ids if id != but)

    test = "last" if contest.tender.suppliers_per_lot > 1 else ""
    for id in () if allocated else contest.tied:
        yield id, Finding("tie", test=test, others=named(contest.tied, id))
    for id, absence in contest.absences.items():
        if absence.reverses:
            yield id, Finding("rank_reversal", others=named(absence.after, id))
    for id, score in contest.scores.items():
        if contest.tender.ranking == "price_per_point" and not score.total:
            yield id, Finding("no_points")


def _gap(price: Decimal, leader: Decimal) -> Gap:
    amount = price - leader
    percent = rounded(Fraction(amount) * 100 / Fraction(leader), 1) if leader > 0 else None
    return Gap(amount=amount, percent=percent)
