"""The comparison of a lot's bids."""

from itertools import islice

from django.core.paginator import Paginator
from django.http import HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.utils.translation import pgettext

from offers.evaluation.obstacles import Obstacle, obstacles
from offers.evaluation.qualification.rules import assess
from offers.evaluation.result import Evaluation, LotResult
from offers.models.tenders import Tender
from offers.reports.charts import section_chart
from offers.reports.comparison import in_sections, item_lines, total_lines
from offers.services.reading import evaluation_of
from offers.views.access import Request, tender_view
from offers.views.lookups import bid_urls, chosen_lot
from offers.views.notes import Links
from offers.views.responses import ROWS_ON_A_PAGE, download

REASONS_SHOWN = 3


def _why_provisional(request: Request, evaluation: Evaluation, lot: LotResult) -> list[Obstacle]:
    """The obstacles that could still put another bid first. A tie speaks for itself."""
    if request.tender.locked or not (leader := lot.selected):
        return []

    def could_change_it(obstacle: Obstacle) -> bool:
        if obstacle.kind == "unqualified":
            return assess(evaluation.tender, leader.bid).verdict == "failed"
        if obstacle.kind == "unsettled_total" and (
            doubt := lot.sensitivity.doubt(obstacle.bid or "")
        ):
            return doubt.matters
        return obstacle.kind != "no_requirements"

    own = (each for each in obstacles(evaluation) if each.lot == lot.lot.code)
    return list(islice(filter(could_change_it, own), REASONS_SHOWN))


@tender_view()
def comparison(request: Request, tender: Tender) -> HttpResponse:
    evaluation = evaluation_of(tender)
    facts, lot = evaluation.tender, chosen_lot(request, evaluation)
    page = Paginator(in_sections(lot), ROWS_ON_A_PAGE).get_page(request.GET.get("page"))
    context = {
        "evaluation": evaluation,
        "tender": facts,
        "lot": lot,
        "provisional": Links(request, evaluation).of(_why_provisional(request, evaluation, lot)),
        "urls": bid_urls(tender),
        "chart": section_chart(facts, lot),
        "page": page,
        "item_lines": item_lines(facts, lot, lot.compared, list(page)),
        "total_lines": total_lines(facts, lot, lot.compared),
    }
    return render(request, "comparison/comparison.html", context)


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
