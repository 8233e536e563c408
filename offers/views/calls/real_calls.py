"""Bids on the real calls and against list prices. The page shows sums, never a record."""

from functools import partial
from typing import Any

from django.http import HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

from offers.base.errors import InputError
from offers.evaluation.result import Evaluation
from offers.models.tenders import Lot, Tender
from offers.services import calls
from offers.services.reading import evaluation_of
from offers.services.tariffs import shipped, tariff_of
from offers.tariffs import reference, suitability
from offers.tariffs.comparison import compare
from offers.views.access import Request, tender_view
from offers.views.lookups import lot_row

OWN = "own"


@tender_view()
def real_calls(request: Request, tender: Tender) -> HttpResponse:
    evaluation, lot = evaluation_of(tender), lot_row(request, tender)
    rows = dict(lot.bids.values_list("code", "pk"))
    context = {
        "evaluation": evaluation,
        "tender": evaluation.tender,
        "lot": evaluation.lot(lot.code),
        "lot_id": lot.pk,
        "bids": [(result.bid, rows[result.bid.id]) for result in evaluation.lot(lot.code).bids],
        **_on_real_calls(tender, evaluation, lot),
        **_against_lists(evaluation, lot, request.GET.get("list", "")),
    }
    return render(request, "calls/real_calls.html", context)


def _on_real_calls(tender: Tender, evaluation: Evaluation, lot: Lot) -> dict[str, Any]:
    records = calls.records_of(lot)
    if not records or not evaluation.lot(lot.code).ranked:
        return {}
    directions = calls.directions_of(tender)
    try:
        return {"real": compare(evaluation, lot.code, directions, partial(calls.bill_of, records))}
    except InputError as error:
        return {"problem": str(error)}


def _against_lists(evaluation: Evaluation, lot: Lot, chosen: str) -> dict[str, Any]:
    """The list shown is the one asked for, the officer's own, or a shipped one that suits."""
    tender, result = evaluation.tender, evaluation.lot(lot.code)
    day, networks = suitability.day_of(tender), suitability.networks_in(result.entries)
    lists = dict(shipped()) if tender.currency == "CZK" else {}
    possible = [each for each in lists.values() if suitability.may_be_bid(each, day, networks)]
    names = {key: prices.name for key, prices in lists.items()}
    if own := tariff_of(lot):
        lists, possible = {OWN: own, **lists}, [own, *possible]
        names = {OWN: _("Your own reference price list"), **names}
    context = {"cliffs": reference.cliffs(result, possible), "lists": names, "tender_day": day}
    if chosen not in lists:
        chosen = OWN if own else suitability.suited(lists, day, networks) or ""
    if not chosen:
        return context | {"networks": networks}
    return context | {
        "chosen": chosen,
        "price_list": lists[chosen],
        "doubts": [] if chosen == OWN else suitability.doubts(lists[chosen], day, networks),
        "listed": reference.list_prices(tender, result, lists[chosen]),
        "estimate": result.lot.estimated_value
        or (tender.estimated_value if len(evaluation.lots) == 1 else None),
    }
