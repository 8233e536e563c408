"""Items and the call records: which records each prices, and the list proposed from them."""

import hashlib
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.http import urlencode
from django.utils.translation import gettext as _

from offers.base.errors import InputError
from offers.forms.calls.usage_items import LinkForm, OptionsForm, ProposalForm
from offers.forms.conflicts import Record
from offers.models.people import Role
from offers.models.tenders import Item, Lot, Tender
from offers.services import calls, usage_items
from offers.services.reading import evaluation_of
from offers.tariffs.real_usage.item_guess import KEEPS
from offers.tariffs.real_usage.proposal import UNLIMITED_FROM
from offers.tariffs.real_usage.wording import doubt_sentence, usage_name
from offers.views.access import Request, tender_view
from offers.views.calls.records import period_context
from offers.views.lookups import lot_row
from offers.views.responses import form_page, posted


def _query(lot: Lot) -> str:
    return "?" + urlencode({"lot": lot.code})


def _shown(proposal: Any) -> Record:
    """What is saved must be what the page showed."""
    return Record(_("The proposal"), hashlib.sha256(repr(proposal).encode()).hexdigest()[:8])


@tender_view(Role.OFFICER)
def links(request: Request, tender: Tender) -> HttpResponse:
    lot, directions = lot_row(request, tender), calls.directions_of(tender)
    proposed = usage_items.proposed_links(tender, evaluation_of(tender).lot(lot.code))

    def save() -> str:
        usage_items.set_links(user=request.user, lot=lot, links=proposed)
        messages.success(request, _("The links are saved."))
        return request.get_full_path()

    rows = [
        (x, usage_name(x.usage or proposed.get(x.code, KEEPS), directions), x.code in proposed)
        for x in lot.items.all()
    ]
    context = {"rows": rows, "proposed": proposed, "lot_query": _query(lot)}
    form = forms.Form(**posted(request))
    return form_page(request, form, save, "calls/links.html", replaces=_shown(proposed), **context)


@tender_view(Role.OFFICER)
def link(request: Request, tender: Tender, item_id: int) -> HttpResponse:
    item = get_object_or_404(Item, lot__tender=tender, pk=item_id)
    lot, directions = item.lot, calls.directions_of(tender)
    result, places = evaluation_of(tender).lot(lot.code), set()
    if records := calls.records_of(lot):
        places = {
            x.place for x in calls.meter_of(records, directions, result.tender, lot.code).counts
        }
    usage = item.usage or usage_items.proposed_links(tender, result).get(item.code, KEEPS)
    form = LinkForm(usage, directions, places, **posted(request))
    back = reverse("calls_links", args=[tender.pk]) + _query(lot)

    def save() -> str:
        usage_items.set_links(user=request.user, lot=lot, links={item.code: form.usage})
        return back

    return form_page(request, form, save, "calls/link.html", title=str(item), back=back)


@tender_view(Role.OFFICER)
def proposal(request: Request, tender: Tender) -> HttpResponse:
    lot, directions = lot_row(request, tender), calls.directions_of(tender)
    if not (records := calls.records_of(lot)):
        raise InputError(_("Import call records first."))
    options = OptionsForm({"unlimited_from": request.GET.get("unlimited_from", UNLIMITED_FROM)})
    threshold = options.cleaned_data["unlimited_from"] if options.is_valid() else UNLIMITED_FROM
    result = evaluation_of(tender).lot(lot.code)
    proposed = usage_items.proposal_of(tender, result, records, threshold)
    form = ProposalForm(bool(result.bids), **posted(request))

    def save() -> str:
        if not records.confirmed:
            raise InputError(_("Confirm the period of the bills first."))
        usage_items.save_proposal(user=request.user, lot=lot, proposed=proposed)
        messages.success(request, _("The items are saved."))
        return reverse("items", args=[tender.pk]) + _query(lot)

    return form_page(
        request,
        form,
        save,
        "calls/proposal.html",
        replaces=_shown(proposed),
        lot=lot,
        lot_query=_query(lot),
        options=options,
        doubts=[doubt_sentence(x) for x in usage_items.doubts_of(tender, result, records)],
        rows=[(x, usage_name(x.item.usage or KEEPS, directions)) for x in proposed],
        incomplete=usage_items.made_incomplete(result, [x.item for x in proposed]),
        **period_context(records),
    )
