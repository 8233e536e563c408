"""The comparison of a lot's bids."""

from django.core.paginator import Paginator
from django.http import HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.utils.translation import pgettext

from offers.models.tenders import Tender
from offers.reports.charts import section_chart
from offers.reports.comparison import in_sections, item_lines, total_lines
from offers.services.downloads import Download
from offers.services.reading import evaluation_of
from offers.views.access import Request, tender_view
from offers.views.jobs import slow_download
from offers.views.lookups import bid_urls, chosen_lot
from offers.views.notes import Links
from offers.views.responses import ROWS_ON_A_PAGE, download


@tender_view()
def comparison(request: Request, tender: Tender) -> HttpResponse:
    evaluation = evaluation_of(tender)
    lot = chosen_lot(request, evaluation)
    facts = lot.tender
    page = Paginator(in_sections(lot), ROWS_ON_A_PAGE).get_page(request.GET.get("page"))
    context = {
        "evaluation": evaluation,
        "tender": facts,
        "lot": lot,
        "provisional": Links(request, evaluation).provisional(lot),
        "urls": bid_urls(tender),
        "chart": section_chart(facts, lot),
        "priced": any(result.price is not None for result in lot.ranked),
        "converted": [
            result.bid.supplier.name
            for result in lot.compared
            if result.price_from == "total"
            and result.price is not None
            and result.bid.stated.total(facts.period, facts.compare) is None
        ],
        "page": page,
        "item_lines": item_lines(facts, lot, lot.compared, list(page)),
        "total_lines": total_lines(facts, lot, lot.compared),
    }
    return render(request, "comparison/comparison.html", context)


@tender_view()
def comparison_xlsx(request: Request, tender: Tender) -> HttpResponseBase:
    name = pgettext("file name", "comparison") + ".xlsx"
    return slow_download(request, Download("workbook"), name, back="comparison")


@tender_view()
def comparison_csv(request: Request, tender: Tender) -> HttpResponseBase:
    from offers.reports import workbook_items

    content = workbook_items.comparison_csv(evaluation_of(tender))
    return download(tender, content, pgettext("file name", "comparison") + ".csv")
