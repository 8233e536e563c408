"""The pages on which items, their sites, the call sample and lots are edited in place."""

from collections.abc import Callable
from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import Count, Q, QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import path
from django.utils.http import urlencode
from django.utils.translation import gettext as _

from offers.base.errors import quoted
from offers.evaluation import tender as core
from offers.forms import items as grids
from offers.models.base import IN_ORDER
from offers.models.tenders import Item, Lot, Tender
from offers.services.items import save_rows, sites_warning
from offers.services.reading import evaluation_of
from offers.services.setup import item_warnings
from offers.views.access import Request, tender_view
from offers.views.comparison import chosen_lot
from offers.views.grids import officers_post_in_turn
from offers.views.responses import form_page, posted

ROWS_ON_A_PAGE = 100


@tender_view()
@officers_post_in_turn
def items(request: Request, tender: Tender) -> HttpResponse:
    lot, context = _lot(request, tender)
    rows = lot.items.annotate(site_count=Count("sites")).order_by(*IN_ORDER)
    if words := quoted(request.GET.get("q", ""), 200).strip():
        rows = rows.filter(
            Q(code__icontains=words) | Q(name__icontains=words) | Q(section__icontains=words)
        )
    warnings = item_warnings(context["lot"].entries)
    last_page = Paginator(lot.items.all(), ROWS_ON_A_PAGE).num_pages
    context |= {"words": words, "warnings": warnings, "last_page": last_page}
    return _table(request, "items/items.html", grids.item_grid, lot, rows, context)


@tender_view()
@officers_post_in_turn
def call_sample(request: Request, tender: Tender) -> HttpResponse:
    lot, context = _lot(request, tender)
    rows = lot.call_sample.all()
    return _table(request, "items/sample.html", grids.sample_grid, lot, rows, context)


@tender_view()
@officers_post_in_turn
def sites(request: Request, tender: Tender, item_id: int) -> HttpResponse:
    item = get_object_or_404(Item, lot__tender=tender, pk=item_id)
    warnings = [
        warning
        for entry in evaluation_of(tender).lot(item.lot.code).entries
        if isinstance(entry, core.Item) and entry.code == item.code
        if (warning := sites_warning(entry))
    ]
    context = {"item": item, "warnings": warnings}
    return _table(request, "items/sites.html", grids.site_grid, item, item.sites.all(), context)


@tender_view()
@officers_post_in_turn
def lots(request: Request, tender: Tender) -> HttpResponse:
    return _table(request, "items/lots.html", grids.lot_grid, tender, tender.lots.all(), {})


def _lot(request: Request, tender: Tender) -> tuple[Lot, dict[str, Any]]:
    evaluation = evaluation_of(tender)
    lot = chosen_lot(request, evaluation)
    query = f"?{urlencode({'lot': lot.lot.code})}" if len(evaluation.lots) > 1 else ""
    context = {"evaluation": evaluation, "lot": lot, "lot_query": query}
    return get_object_or_404(tender.lots, code=lot.lot.code), context


def _table(
    request: Request,
    template: str,
    make_grid: Callable[..., grids.RowGrid],
    parent: object,
    rows: QuerySet[Any],
    context: dict[str, Any],
) -> HttpResponse:
    """A page of rows. The last page, unless it is a search's, ends in blank rows."""
    page = Paginator(rows, ROWS_ON_A_PAGE).get_page(request.GET.get("page"))
    adding = not page.has_next() and not context.get("words")
    grid = make_grid(
        parent, list(page), adding=adding, editable=request.can_edit, **posted(request)
    )

    def save() -> str:
        save_rows(tender=request.tender, user=request.user, changes=grid.changes())
        messages.success(request, _("The changes were saved."))
        return request.get_full_path()

    shared = {"page": page, "last_page": page.paginator.num_pages, "most": grids.MAX_NEW_ROWS}
    return form_page(request, grid, save, template, **shared | context)


urlpatterns = [
    path("tenders/<int:tender_id>/items/", items, name="items"),
    path("tenders/<int:tender_id>/items/sample/", call_sample, name="call_sample"),
    path("tenders/<int:tender_id>/items/<int:item_id>/sites/", sites, name="sites"),
    path("tenders/<int:tender_id>/setup/lots/", lots, name="lots"),
]
