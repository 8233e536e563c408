"""Finds the bid or the lot that an address names, within its tender."""

from django.http import Http404
from django.shortcuts import get_object_or_404
from django.urls import reverse

from offers.evaluation.result import Evaluation, LotResult
from offers.models.bids import Bid
from offers.models.tenders import Lot, Tender
from offers.services.reading import evaluation_of
from offers.views.access import Request


def bid_or_404(tender: Tender, bid_id: int) -> Bid:
    bids = Bid.objects.select_related("supplier", "lot__tender")
    return get_object_or_404(bids, lot__tender=tender, pk=bid_id)


def chosen_lot(request: Request, evaluation: Evaluation) -> LotResult:
    """The lot that `?lot=` names, or the first. `_lot_tabs.html` draws the links."""
    code = request.GET.get("lot", evaluation.lots[0].lot.code)
    if code not in evaluation.tender.entries:
        raise Http404
    return evaluation.lot(code)


def bid_urls(tender: Tender) -> dict[str, str]:
    """Each bid's page, by the id that the bid has in an evaluation."""
    bids = Bid.objects.filter(lot__tender=tender).values_list("code", "pk")
    return {code: reverse("bid", args=[tender.pk, pk]) for code, pk in bids}


def lot_row(request: Request, tender: Tender) -> Lot:
    code = chosen_lot(request, evaluation_of(tender)).lot.code
    return get_object_or_404(Lot, tender=tender, code=code)
