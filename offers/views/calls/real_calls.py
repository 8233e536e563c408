"""Bids on the real calls and against list prices. The page shows sums, never a record."""

from typing import Any

from django.http import HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

from offers.base.errors import InputError
from offers.evaluation.result import Evaluation
from offers.evaluation.tender import Item
from offers.models.people import Role
from offers.models.tenders import Lot, Tender
from offers.reports import calls as tables
from offers.services import calls, usage_items
from offers.services.reading import evaluation_of
from offers.services.tariffs import shipped, tariff_of
from offers.tariffs import reference, suitability
from offers.tariffs.real_usage.coverage import month_end
from offers.tariffs.real_usage.links import usage_of
from offers.tariffs.real_usage.wording import doubt_sentence
from offers.views.access import Request, tender_view
from offers.views.calls.records import period_context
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
    if "problem" in context and request.role != Role.OFFICER:
        # Its cause may name a line or a called number.
        context["problem"] = _("The bids cannot be compared. An officer can see why on this page.")
    return render(request, "calls/real_calls.html", context)


def _on_real_calls(tender: Tender, evaluation: Evaluation, lot: Lot) -> dict[str, Any]:
    records = calls.records_of(lot)
    if not records or not evaluation.lot(lot.code).ranked:
        return {}
    if not records.confirmed:
        return {"unconfirmed": True}
    try:
        real = usage_items.comparison_of(tender, evaluation, lot, records)
    except InputError as error:
        return {"problem": str(error)}
    return {
        **period_context(records),
        "real": real,
        "months": [
            (x, month_end(x), amounts)
            for x, (_name, amounts) in zip(records.covered.starts, real.months, strict=True)
        ],
        "obstacles": [doubt_sentence(doubt) for doubt in real.doubts if doubt.blocks],
        "limits": [doubt_sentence(doubt) for doubt in real.doubts if not doubt.blocks],
        "unpriced": tables.unpriced_rows(real, calls.directions_of(tender)),
        "mix": tables.mix_rows(real),
        "saves": any(cost.saved is not None for cost in real.costs),
    }


@tender_view(Role.OFFICER)
def lines(request: Request, tender: Tender) -> HttpResponse:
    """The only page with the lines' numbers beside the bids, so it is for officers."""
    evaluation, lot = evaluation_of(tender), lot_row(request, tender)
    found = _on_real_calls(tender, evaluation, lot)
    rows = tables.line_rows(found["real"]) if "real" in found else []
    return render(request, "calls/lines.html", {**found, "lines": rows, "lot_code": lot.code})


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
    context: dict[str, Any] = {
        "cliffs": reference.cliffs(result, possible),
        "lists": names,
        "tender_day": day,
    }
    context["has_usage_items"] = any(
        isinstance(row, Item) and usage_of(row).kind != "none" for row in result.entries
    )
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
