"""The price grid of one bid."""

from dataclasses import replace
from typing import Any

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.core.paginator import Paginator
from django.http import Http404, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from offers.base.errors import InputError
from offers.evaluation import tender as core
from offers.forms.prices import PriceGrid, empty_lot, grid_of_changes
from offers.models.bids import Bid
from offers.models.people import Role
from offers.models.tenders import Tender
from offers.reports.comparison import in_sections
from offers.services.corrections import MEND, save_correction
from offers.services.editing import LockedError, holding
from offers.services.prices import save_figures
from offers.services.reading import facts_with_one_bid
from offers.views.access import Request, tender_view
from offers.views.lookups import bid_or_404
from offers.views.responses import posted

ROWS_ON_A_PAGE = 2500


@tender_view()
def prices(request: Request, tender: Tender, bid_id: int) -> HttpResponse:
    if request.method == "POST" and request.role != Role.OFFICER:
        raise PermissionDenied
    bid = bid_or_404(tender, bid_id)
    facts, refusal = _facts(tender, bid), ""
    # The form is checked without the lock, and again with it only if the bid has changed since.
    if request.method == "POST" and (grid := _sent_grid(request, facts)).is_valid():
        try:
            with holding(tender, evaluated=False):
                if (now := _facts(tender, bid)).bids[0] is not facts.bids[0]:
                    bid, facts = bid_or_404(tender, bid_id), now
                    grid = _sent_grid(request, facts)
                corrected = _save(request, bid, grid) if grid.is_valid() else None
            if corrected is not None:
                return _saved(request, bid, corrected)
        except InputError as error:
            refusal = str(error)
    grid, context = _grid(request, facts)
    if refusal or (grid.errors and tender.locked):
        grid.add_error(None, (refusal or str(LockedError())).splitlines())
    context |= {"form": grid, "bid": bid, "outputs": grid.outputs()}
    return render(request, "prices/prices.html", context)


@tender_view(Role.OFFICER)
@require_POST
def price_totals(request: Request, tender: Tender, bid_id: int) -> HttpResponse:
    """What the typed figures add up to. Nothing is saved."""
    grid, _context = _grid(request, _facts(tender, bid_or_404(tender, bid_id)))
    grid.read_cells()
    problems = {cell.name: cell.problem for cell in grid.problems}
    return JsonResponse({"outputs": grid.outputs(), "problems": problems})


def _save(request: Request, bid: Bid, grid: PriceGrid) -> bool:
    """True if the figures were the supplier's correction."""
    where: dict[str, Any] = {"tender": request.tender, "user": request.user, "bid": bid}
    kind: Any = grid.answer.change
    if not grid.question or kind == MEND:
        save_figures(**where, figures=grid.figures(), reason=grid.answer.reason)
        return False
    correction = grid.question.alteration.correction
    correction = replace(correction, kind=kind, reason=grid.answer.reason, on=grid.answer.on)
    save_correction(**where, correction=correction)
    return True


def _saved(request: Request, bid: Bid, corrected: bool) -> HttpResponse:
    if corrected:
        messages.success(request, _("The correction was recorded."))
        return redirect(bid)
    messages.success(request, _("The prices of %(bid)s were saved.") % {"bid": bid})
    if "stay" in request.POST:
        return redirect(request.get_full_path())
    return redirect("bid_new" if "another" in request.POST else "bids", request.tender.pk)


def _facts(tender: Tender, bid: Bid) -> core.Tender:
    facts = facts_with_one_bid(tender, bid.code)
    if not facts.bids:
        raise Http404
    return facts


def _sent_grid(request: Request, facts: core.Tender) -> PriceGrid:
    return grid_of_changes(facts, facts.bids[0], request.POST) or _grid(request, facts)[0]


def _grid(request: Request, facts: core.Tender) -> tuple[PriceGrid, dict[str, Any]]:
    bid = facts.bids[0]
    lot = empty_lot(facts, bid.lot)
    page = Paginator(in_sections(lot), ROWS_ON_A_PAGE).get_page(request.GET.get("page"))
    grid = PriceGrid(facts, lot, bid, list(page), editable=request.can_edit, **posted(request))
    currency = bid.currency or facts.currency
    return grid, {"tender": facts, "lot": lot, "page": page, "currency": currency}
