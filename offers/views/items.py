"""Items, their sites and the call sample, edited in place; and the price form."""

from functools import partial
from typing import Any

from django.core.paginator import Paginator
from django.db.models import Count
from django.http import HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404
from django.utils.http import urlencode
from django.utils.text import slugify
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from offers.base.errors import InputError, quoted
from offers.evaluation import tender as core
from offers.forms import items as grids
from offers.models.base import IN_ORDER
from offers.models.search import containing
from offers.models.tenders import Item, Lot, Tender
from offers.services.imports.plans import stamp_for
from offers.services.items import sites_warning
from offers.services.reading import evaluation_of
from offers.services.setup import item_warnings
from offers.views.access import Request, tender_view
from offers.views.grids import ROWS_IN_A_GRID, grid_page, lock_tender_on_post
from offers.views.lookups import chosen_lot
from offers.views.responses import download


@tender_view()
@lock_tender_on_post
def items(request: Request, tender: Tender) -> HttpResponse:
    lot, context = _lot(request, tender)
    rows = lot.items.annotate(site_count=Count("sites")).order_by(*IN_ORDER)
    if words := quoted(request.GET.get("q", ""), 200).strip():
        rows = rows.filter(containing(words, "code", "name", "section"))
    warnings = item_warnings(context["lot"].entries)
    last_page = Paginator(lot.items.all(), ROWS_IN_A_GRID).num_pages
    context |= {"words": words, "warnings": warnings, "last_page": last_page}
    grid = partial(grids.item_grid, more="more" in request.GET)
    return grid_page(request, "items/items.html", grid, lot, rows, context)


@tender_view()
@lock_tender_on_post
def call_sample(request: Request, tender: Tender) -> HttpResponse:
    lot, context = _lot(request, tender)
    rows = lot.call_sample.all()
    return grid_page(request, "items/sample.html", grids.sample_grid, lot, rows, context)


@tender_view()
@lock_tender_on_post
def sites(request: Request, tender: Tender, item_id: int) -> HttpResponse:
    item = get_object_or_404(Item, lot__tender=tender, pk=item_id)
    warnings = [
        warning
        for entry in evaluation_of(tender).lot(item.lot.code).entries
        if isinstance(entry, core.Item) and entry.code == item.code
        if (warning := sites_warning(entry))
    ]
    context = {"item": item, "warnings": warnings}
    return grid_page(request, "items/sites.html", grids.site_grid, item, item.sites.all(), context)


def _lot(request: Request, tender: Tender) -> tuple[Lot, dict[str, Any]]:
    evaluation = evaluation_of(tender)
    lot = chosen_lot(request, evaluation)
    query = f"?{urlencode({'lot': lot.lot.code})}" if len(evaluation.lots) > 1 else ""
    context = {"evaluation": evaluation, "lot": lot, "lot_query": query}
    return get_object_or_404(tender.lots, code=lot.lot.code), context


@tender_view()
def price_form(request: Request, tender: Tender) -> HttpResponseBase:
    from offers.sheets import form

    evaluation = evaluation_of(tender)
    lot = chosen_lot(request, evaluation)
    if not lot.entries and lot.tender.pricing == "items":
        raise InputError(_("Add the items first. The price form is made from them."))
    code = lot.lot.code
    content = form.price_form(evaluation.tender, code, stamp_for(tender, code))
    name = pgettext("file name", "price-form")
    suffix = f"-{slugify(code)}" if len(evaluation.lots) > 1 else ""
    return download(tender, content, f"{name}{suffix}.xlsx")
