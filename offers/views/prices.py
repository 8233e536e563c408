"""The price grid of one bid."""

from dataclasses import replace
from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import Http404, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from offers.base.errors import InputError
from offers.forms.prices import PriceGrid
from offers.models.bids import Bid
from offers.models.people import Role
from offers.models.tenders import Tender
from offers.reports.comparison import in_sections
from offers.services.corrections import MEND, save_correction
from offers.services.editing import LockedError
from offers.services.prices import save_figures
from offers.services.reading import evaluation_of
from offers.views.access import Request, tender_view
from offers.views.grids import lock_tender_on_post
from offers.views.lookups import bid_or_404
from offers.views.responses import posted

ROWS_ON_A_PAGE = 2500


@tender_view()
@lock_tender_on_post
def prices(request: Request, tender: Tender, bid_id: int) -> HttpResponse:
    bid = bid_or_404(tender, bid_id)
    grid, context = _grid(request, tender, bid)
    if grid.errors and tender.locked:
        grid.add_error(None, str(LockedError()))
    if grid.is_valid():
        try:
            corrected = _save(request, bid, grid)
        except InputError as error:
            grid.add_error(None, str(error).splitlines())
        else:
            if corrected:
                messages.success(request, _("The correction was recorded."))
                return redirect(bid)
            messages.success(request, _("The prices of %(bid)s were saved.") % {"bid": bid})
            if "stay" in request.POST:
                return redirect(request.get_full_path())
            return redirect("bid_new" if "another" in request.POST else "bids", tender.pk)
    context |= {"form": grid, "bid": bid, "outputs": grid.outputs()}
    return render(request, "prices/prices.html", context)


@tender_view(Role.OFFICER)
@require_POST
def price_totals(request: Request, tender: Tender, bid_id: int) -> HttpResponse:
    """What the typed figures add up to. Nothing is saved."""
    grid, _context = _grid(request, tender, bid_or_404(tender, bid_id))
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


def _grid(request: Request, tender: Tender, bid: Bid) -> tuple[PriceGrid, dict[str, Any]]:
    evaluation = evaluation_of(tender)
    if not (result := evaluation.bids.get(bid.code)):
        raise Http404
    facts, lot = evaluation.tender, evaluation.lot(result.bid.lot)
    page = Paginator(in_sections(lot), ROWS_ON_A_PAGE).get_page(request.GET.get("page"))
    stored = next(each for each in facts.bids if each.id == bid.code)
    grid = PriceGrid(facts, lot, stored, list(page), editable=request.can_edit, **posted(request))
    currency = result.bid.currency or facts.currency
    return grid, {"tender": facts, "lot": lot, "page": page, "currency": currency}
