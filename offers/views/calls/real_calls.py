"""Bids on the real calls and against list prices. The page shows sums, never a record."""

from functools import partial
from typing import Any

from django.http import HttpResponse
from django.shortcuts import render
from django.utils import timezone
from django.utils.translation import gettext as _

from offers.base.errors import InputError
from offers.evaluation.result import Evaluation
from offers.models.tenders import Lot, Tender
from offers.services import calls
from offers.services.reading import evaluation_of
from offers.services.tariffs import current_on, shipped, tariff_of
from offers.tariffs import reference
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
    """The list shown is the one asked for, the officer's own, or the one of the tender's date."""
    tender, result = evaluation.tender, evaluation.lot(lot.code)
    lists = dict(shipped()) if tender.currency == "CZK" else {}
    if own := tariff_of(lot):
        lists = {OWN: own, **lists}
    context: dict[str, Any] = {"cliffs": reference.cliffs(result, list(lists.values()))}
    if not lists:
        return context
    if chosen not in lists:
        chosen = OWN if own else current_on(tender.procedure.started_on or timezone.localdate())
    names = {key: prices.name for key, prices in lists.items()}
    return context | {
        "lists": names | ({OWN: _("Your own reference price list")} if own else {}),
        "chosen": chosen,
        "listed": reference.list_prices(tender, result, lists[chosen]),
        "estimate": result.lot.estimated_value
        or (tender.estimated_value if len(evaluation.lots) == 1 else None),
    }
