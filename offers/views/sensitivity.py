"""How safe a lot's result is, and what it would be with other quantities."""

from django.http import HttpResponse
from django.shortcuts import render

from offers.evaluation.whatif import what_if
from offers.forms.sensitivity import WhatIfForm
from offers.models.tenders import Tender
from offers.reports.findings import SECTIONS_SHOWN, break_even_chart, weight_chart
from offers.services.reading import evaluation_of
from offers.views.access import Request, tender_view
from offers.views.lookups import chosen_lot

MOST_SECTIONS = 250


@tender_view()
def sensitivity(request: Request, tender: Tender) -> HttpResponse:
    evaluation = evaluation_of(tender)
    lot = chosen_lot(request, evaluation)
    most = MOST_SECTIONS if "all" in request.GET else SECTIONS_SHOWN
    narrowest = (margin.section for margin in lot.sensitivity.break_evens)
    sections = list(dict.fromkeys([*narrowest, *lot.sections]))[:most]
    form = WhatIfForm(lot, sections, data=request.GET if "months" in request.GET else None)
    context = {
        "evaluation": evaluation,
        "tender": lot.tender,
        "lot": lot,
        "found": lot.sensitivity,
        "break_evens": break_even_chart(lot, most),
        "weights": weight_chart(lot),
        "all": "all" in request.GET,
        "form": form,
        "standings": what_if(lot, form.scenario()) if form.is_valid() and lot.itemised else None,
    }
    return render(request, "sensitivity/sensitivity.html", context)
