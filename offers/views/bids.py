"""The list of bids, one bid with the sum behind each figure, and the forms that record one."""

from typing import Any

from django import forms
from django.contrib import messages
from django.core.paginator import Paginator
from django.http import Http404, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.translation import gettext as _

from offers.evaluation import workings
from offers.evaluation.result import BidResult
from offers.evaluation.tender import Entry, Period, SampleRow
from offers.evaluation.tender import Tender as Facts
from offers.forms.bids import BidForm, SupplierForm
from offers.models.bids import Bid, BidFile
from offers.models.people import Role
from offers.models.tenders import Tender
from offers.reports.comparison import in_sections, periods_of, quantity_of
from offers.services.bids import delete_bid, save_bid
from offers.services.reading import evaluation_of
from offers.sheets.rates import RATE_UNITS, rate_code
from offers.templatetags.awards import is_unpriced
from offers.views.access import Request, tender_view
from offers.views.grids import correction_page, lock_tender_on_post, refuse_if_locked
from offers.views.lookups import bid_or_404
from offers.views.responses import ROWS_ON_A_PAGE, form_page, posted, stored_file


@tender_view()
def bids(request: Request, tender: Tender) -> HttpResponse:
    evaluation = evaluation_of(tender)
    stored = Bid.objects.filter(lot__tender=tender).select_related("lot")
    rows = {bid.code: bid for bid in stored}
    context = {
        "evaluation": evaluation,
        "tender": evaluation.tender,
        "bids": [
            (rows[bid.id], evaluation.bids[bid.id])
            for bid in evaluation.tender.bids
            if bid.id in rows
        ],
        "repeated": {id for id, result in evaluation.bids.items() if result.group("second_bid")},
        "has_items": any(
            lot.entries or lot.tender.pricing == "total" or is_unpriced(lot)
            for lot in evaluation.lots
        ),
    }
    return render(request, "bids/list.html", context)


@tender_view(Role.OFFICER)
@lock_tender_on_post
def bid_edit(request: Request, tender: Tender, bid_id: int | None = None) -> HttpResponse:
    refuse_if_locked(request)
    bid = None if bid_id is None else bid_or_404(tender, bid_id)
    unpriced = all(map(is_unpriced, evaluation_of(tender).lots))
    form = BidForm(tender, request.user, instance=bid, **posted(request))

    def save() -> str:
        saved = save_bid(
            tender=tender,
            user=request.user,
            bid=bid,
            supplier=form.chosen_supplier(),
            details=form.details(),
            uploads=form.cleaned_data["uploads"],
            removed=list(form.cleaned_data.get("removed", ())),
            members=form.changed_members(),
        )
        messages.success(request, _("The bid of %(bid)s was saved.") % {"bid": saved})
        late = tender.deadline and saved.received_at and saved.received_at > tender.deadline
        if late:
            messages.warning(request, _("The bid came after the deadline, so it is disregarded."))
        if bid or late or is_unpriced(evaluation_of(tender).lot(saved.lot.code)):
            return reverse("bids", args=[tender.pk])
        return reverse("prices", args=[tender.pk, saved.pk])

    return form_page(
        request,
        form,
        save,
        "bids/edit.html",
        bid=bid,
        title=_("Details of the bid") if bid else _("New bid"),
        submit=_("Save") if bid or unpriced else _("Save and enter the prices"),
        back=reverse("bids", args=[tender.pk]),
    )


@tender_view(Role.OFFICER)
@lock_tender_on_post
def supplier_edit(request: Request, tender: Tender, bid_id: int) -> HttpResponse:
    bid = bid_or_404(tender, bid_id)
    form, back = SupplierForm(instance=bid.supplier, **posted(request)), bid.get_absolute_url()

    title = _("Details of the supplier")
    intro = _("A correction shows in all unfinalised tenders of which you are an officer.")
    template = "bids/supplier.html"
    return correction_page(request, form, template=template, title=title, intro=intro, back=back)


@tender_view(Role.OFFICER)
def bid_delete(request: Request, tender: Tender, bid_id: int) -> HttpResponse:
    refuse_if_locked(request)
    bid = bid_or_404(tender, bid_id)

    def save() -> str:
        delete_bid(tender=tender, user=request.user, bid=bid)
        messages.success(request, _("The bid of %(bid)s was deleted.") % {"bid": bid})
        return reverse("bids", args=[tender.pk])

    return form_page(
        request,
        forms.Form(**posted(request)),
        save,
        title=_("Delete the bid of %(bid)s?") % {"bid": bid},
        intro=_(
            "Its prices, files and qualification go with it. Delete only a bid that was recorded "
            "by mistake. A bid that really came must stay in the report, so exclude it instead."
        ),
        submit=_("Delete the bid"),
        danger=True,
        back=bid.get_absolute_url(),
    )


@tender_view()
def bid_detail(request: Request, tender: Tender, bid_id: int) -> HttpResponse:
    bid, evaluation = bid_or_404(tender, bid_id), evaluation_of(tender)
    if not (result := evaluation.bids.get(bid.code)):
        raise Http404
    lot = evaluation.lot(result.bid.lot)
    facts = lot.tender
    page = Paginator(in_sections(lot), ROWS_ON_A_PAGE).get_page(request.GET.get("page"))
    in_pdfs = bid.prices.filter(
        item__code__in=[entry.code for entry in page], source_file__name__iendswith=".pdf"
    )
    context = {
        "evaluation": evaluation,
        "tender": facts,
        "lot": lot,
        "bid": bid,
        "result": result,
        "currency": result.bid.currency or facts.currency,
        "discounts": list(result.bid.discounts.items()),
        "page": page,
        "rows": [_row(facts, result, entry) for entry in page],
        "pdfs": dict(in_pdfs.values_list("item__code", "source_file")),
        "citations": bid.citations.select_related("file"),
        "periods": [_period(facts, result, period) for period in periods_of(facts, lot)],
    }
    return render(request, "bids/bid.html", context)


@tender_view()
def bid_file(request: Request, tender: Tender, file_id: int) -> HttpResponseBase:
    file = get_object_or_404(BidFile, bid__lot__tender=tender, pk=file_id)
    return stored_file(tender, file, view=True)


def _row(tender: Facts, result: BidResult, entry: Entry) -> dict[str, Any]:
    return {
        "entry": entry,
        "quantity": quantity_of(entry),
        "sum": workings.row_sum(tender, result, entry),
        "amount": result.pricing.rows[entry.code],
        "stated": result.bid.stated.rows.get(entry.code),
        "source": _source(result, entry),
    }


def _source(result: BidResult, entry: Entry) -> list[str]:
    """The file, the sheet and the cells that a row's prices were read from."""
    codes = [entry.code]
    if isinstance(entry, SampleRow):
        codes = [rate_code(entry.direction, kind) for kind in RATE_UNITS]
    for source in result.bid.sources:
        if cells := [source.cells[code] for code in codes if code in source.cells]:
            file = next(file for file in result.bid.files if file.sha256 == source.sha256)
            return [file.name, source.sheet, ", ".join(cells)]
    return []


def _period(tender: Facts, result: BidResult, period: Period) -> dict[str, Any]:
    totals = result.pricing.of(period)
    return {
        "period": period,
        "evaluated": result.totals.get(period),
        "totals": totals,
        "stated": getattr(result.bid.stated, period),
        "net_sum": workings.net_sum(tender, result, period),
        "vat_sum": workings.vat_sum(tender, result, totals),
        "gross_sum": workings.gross_sum(tender, totals),
        "sections": list(totals.sections.items())
        if workings.sections_add_up(tender, totals)
        else [],
    }
