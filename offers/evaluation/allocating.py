"""Sets up the allocation of a tender's lots from their rankings, and applies its result."""

import hashlib
import json
from collections.abc import Sequence
from dataclasses import replace

from offers.evaluation import allocation_solver
from offers.evaluation.allocation import Allocation, Offer, Problem, State
from offers.evaluation.compliance import bids_by_bidder
from offers.evaluation.criteria import PRICE
from offers.evaluation.money import ZERO
from offers.evaluation.result import LotResult
from offers.evaluation.tender import Lot, Tender


def is_allocated(tender: Tender, lot: Lot) -> bool:
    """Whether the cheapest allocation decides the lot. `tender` has the lot's own rules."""
    on_price = all(
        each.code == PRICE
        and each.method == "lowest_ratio"
        and (each.price_of, each.cap, each.floor) == ((), None, None)
        for each in tender.criteria
    )
    return _applies(tender) and on_price and tender.suppliers_per_lot == 1


def _applies(tender: Tender) -> bool:
    return len(tender.all_lots) > 1 and bool(tender.max_lots_per_supplier or tender.combinations)


def allocate(
    tender: Tender, lots: tuple[LotResult, ...]
) -> tuple[Allocation | None, tuple[LotResult, ...]]:
    live = [lot for lot in lots if lot.ranked and not lot.cancelled] if _applies(tender) else []
    on_price = [lot for lot in live if is_allocated(lot.tender, lot.lot)]
    others = [lot for lot in live if not is_allocated(lot.tender, lot.lot)]
    if others and _reaches(whole := _problem(tender, live, ()), live, others):
        found = _allocation("not_on_price", live, whole, ())
    elif on_price:
        problem = _problem(tender, on_price, others)
        offers = allocation_solver.cheapest(problem) if _anyone_can_win(problem) else _NOBODY
        states: tuple[State, ...] = ("unsolved", "cheapest", "tie")
        found = _allocation(states[len(offers)], on_price, problem, offers)
        found = replace(
            found,
            own_winners=_own_winners(on_price),
            single_supplier=_single_supplier(problem, on_price),
        )
    else:
        return None, lots
    found = _decided(tender, found)
    return found, tuple(
        replace(lot, allocation=found) if lot.lot.code in found.lots else lot for lot in lots
    )


_NOBODY = (Offer((), ZERO),)


def _anyone_can_win(problem: Problem) -> bool:
    return any(problem.allows({id}) for id in problem.prices)


def _problem(tender: Tender, lots: Sequence[LotResult], others: Sequence[LotResult]) -> Problem:
    """What a supplier wins in the `others` counts towards its cap."""
    ranked = {result.bid.id: result for lot in lots for result in lot.ranked}
    won = [result.bid for lot in others for result in lot.awarded]
    prices = {id: result.price for id, result in ranked.items() if result.price is not None}
    bidders = []
    if cap := tender.max_lots_per_supplier:
        for ids in bids_by_bidder([*(result.bid for result in ranked.values()), *won]):
            if own := [id for id in ids if id in ranked]:
                bidders.append((own, max(cap - (len(ids) - len(own)), 0)))
    return Problem(
        prices,
        [([each.bid.id for each in lot.ranked], lot.tender.suppliers_per_lot) for lot in lots],
        bidders,
        [each for each in tender.combinations if all(id in prices for id in each.bids)],
    )


def _reaches(whole: Problem, live: Sequence[LotResult], others: Sequence[LotResult]) -> bool:
    """Whether the cap or a discount bears on one of the lots that are not ranked on price."""
    there = {result.bid.id for lot in others for result in lot.ranked}
    first = {
        result.bid.id
        for lot in live
        for result in lot.ranked
        if (result.rank or 0) <= lot.tender.suppliers_per_lot
    }
    return any(there.intersection(each.bids) for each in whole.combinations) or any(
        len(led := first.intersection(bids)) > most and led & there for bids, most in whole.bidders
    )


def _allocation(
    state: State, lots: Sequence[LotResult], problem: Problem, offers: tuple[Offer, ...]
) -> Allocation:
    """Stored decisions rely on the recipe of the fingerprint."""
    facts = [
        [[each.bid.id, each.rank, str(each.price)] for lot in lots for each in lot.ranked],
        sorted([sorted(each.bids), f"{each.percent:.6f}"] for each in problem.combinations),
        lots[0].tender.max_lots_per_supplier,
    ]
    return Allocation(
        state=state,
        lots=tuple(lot.lot.code for lot in lots),
        problem=problem,
        facts=hashlib.sha256(json.dumps(facts).encode()).hexdigest(),
        ranks={each.bid.id: each.rank or 0 for lot in lots for each in lot.ranked},
        of_rates=bool(lots[0].tender.price_unit),
        cheapest=offers,
    )


def _decided(tender: Tender, found: Allocation) -> Allocation:
    decision = None if found.decided else tender.allocation_decision
    if decision and decision.facts in (None, found.facts) and found.accepts(decision.bids):
        found = replace(found, decision=decision)
    chosen = found.chosen
    return replace(
        found, prices=found.problem.paid(chosen), discounts=found.problem.discounts(chosen)
    )


def _own_winners(lots: Sequence[LotResult]) -> Offer:
    first = [min(lot.ranked, key=lambda result: result.price or ZERO) for lot in lots]
    total = sum((result.price or ZERO for result in first), ZERO)
    return Offer(tuple(result.bid.id for result in first), total)


def _single_supplier(problem: Problem, lots: Sequence[LotResult]) -> Offer | None:
    bids = {result.bid.id: result.bid for lot in lots for result in lot.ranked}
    offers = [
        Offer(ids, problem.total(ids))
        for ids in bids_by_bidder(list(bids.values()))
        if len(ids) == len({bids[id].lot for id in ids}) == len(lots)
    ]
    return min(offers, key=lambda offer: offer.total, default=None)
