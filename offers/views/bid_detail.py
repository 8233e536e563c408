"""One bid, with the sum behind each of its figures."""

from typing import Any

from django.core.paginator import Paginator
from django.http import Http404, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.urls import path

from offers.evaluation import workings
from offers.evaluation.result import BidResult
from offers.evaluation.tender import Entry, Period, SampleRow
from offers.evaluation.tender import Tender as Facts
from offers.models.bids import Bid, BidFile
from offers.models.tenders import Tender
from offers.reports.comparison import in_sections, periods_of, quantity_of
from offers.services.reading import evaluation_of
from offers.sheets.rates import RATE_UNITS, rate_code
from offers.views.access import Request, tender_view
from offers.views.comparison import ROWS_ON_A_PAGE
from offers.views.responses import stored_file


def bid_or_404(tender: Tender, bid_id: int) -> Bid:
    bids = Bid.objects.select_related("supplier", "lot__tender")
    return get_object_or_404(bids, lot__tender=tender, pk=bid_id)


@tender_view()
def bid_detail(request: Request, tender: Tender, bid_id: int) -> HttpResponse:
    bid, evaluation = bid_or_404(tender, bid_id), evaluation_of(tender)
    if not (result := evaluation.bids.get(bid.code)):
        raise Http404
    facts, lot = evaluation.tender, evaluation.lot(result.bid.lot)
    page = Paginator(in_sections(lot), ROWS_ON_A_PAGE).get_page(request.GET.get("page"))
    context = {
        "evaluation": evaluation,
        "tender": facts,
        "lot": lot,
        "bid": bid,
        "result": result,
        "currency": result.bid.currency or facts.currency,
        "page": page,
        "rows": [_row(facts, result, entry) for entry in page],
        "periods": [_period(facts, result, period) for period in periods_of(facts, lot)],
    }
    return render(request, "comparison/bid.html", context)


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
        "totals": totals,
        "stated": getattr(result.bid.stated, period),
        "net_sum": workings.net_sum(tender, result, period),
        "vat_sum": workings.vat_sum(tender, result, totals),
        "gross_sum": workings.gross_sum(tender, totals),
        "sections": list(totals.sections.items())
        if workings.sections_add_up(tender, totals)
        else [],
    }


urlpatterns = [
    path("tenders/<int:tender_id>/bids/<int:bid_id>/", bid_detail, name="bid"),
    path("tenders/<int:tender_id>/bids/files/<int:file_id>/", bid_file, name="bid_file"),
]
