"""Downloads of the price form and of the comparison."""

from django.http.response import HttpResponseBase
from django.urls import path
from django.utils.text import slugify
from django.utils.translation import pgettext

from offers.base.errors import InputError
from offers.base.language import gettext as _
from offers.models.tenders import Tender
from offers.services.imports.plans import stamp_for
from offers.services.reading import evaluation_of
from offers.views.access import Request, tender_view
from offers.views.comparison import chosen_lot
from offers.views.responses import download


@tender_view()
def price_form(request: Request, tender: Tender) -> HttpResponseBase:
    from offers.sheets import form

    evaluation = evaluation_of(tender)
    lot = chosen_lot(request, evaluation)
    if not lot.entries:
        raise InputError(_("Add the items first. The price form is made from them."))
    code = lot.lot.code
    content = form.price_form(evaluation.tender, code, stamp_for(tender, code))
    name = pgettext("file name", "price-form")
    suffix = f"-{slugify(code)}" if len(evaluation.lots) > 1 else ""
    return download(tender, content, f"{name}{suffix}.xlsx")


@tender_view()
def comparison_xlsx(request: Request, tender: Tender) -> HttpResponseBase:
    from offers.reports.workbook import comparison_workbook

    content = comparison_workbook(evaluation_of(tender))
    return download(tender, content, pgettext("file name", "comparison") + ".xlsx")


@tender_view()
def comparison_csv(request: Request, tender: Tender) -> HttpResponseBase:
    from offers.reports import workbook_items

    content = workbook_items.comparison_csv(evaluation_of(tender))
    return download(tender, content, pgettext("file name", "comparison") + ".csv")


TENDER = "tenders/<int:tender_id>/"
urlpatterns = [
    path(TENDER + "items/price-form.xlsx", price_form, name="price_form"),
    path(TENDER + "evaluation/comparison.xlsx", comparison_xlsx, name="comparison_xlsx"),
    path(TENDER + "evaluation/comparison.csv", comparison_csv, name="comparison_csv"),
]
