"""The comparison of a lot's bids."""

from django.core.paginator import Paginator
from django.http import HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from offers.evaluation.obstacles import obstacles
from offers.evaluation.qualification.rules import assess
from offers.evaluation.result import Evaluation, LotResult
from offers.evaluation.sentences import names
from offers.models.tenders import Tender
from offers.reports.charts import section_chart
from offers.reports.comparison import in_sections, item_lines, total_lines
from offers.services.reading import evaluation_of
from offers.views.access import Request, tender_view
from offers.views.lookups import bid_urls, chosen_lot
from offers.views.responses import ROWS_ON_A_PAGE, download


def _why_provisional(evaluation: Evaluation, lot: LotResult) -> str:
    """What could still put another bid first. A tie speaks for itself."""
    if not (leader := lot.selected):
        return ""
    if assess(evaluation.tender, leader.bid).verdict == "failed":
        return _("The leading bid does not meet the requirements.")
    if waiting := [each.bid for each in lot.unranked if each.status == "incomplete"]:
        return _("Not ranked yet: %(names)s.") % {"names": names(waiting)}
    unsettled = (each.bid.id for each in lot.ranked if not each.total_settled)
    if any(doubt and doubt.matters for doubt in map(lot.sensitivity.doubt, unsettled)):
        return _("It depends on whether the stated or the computed price stands.")
    marks = (each for each in obstacles(evaluation) if each.kind == "missing_marks")
    return next((each.message for each in marks if each.lot == lot.lot.code), "")


@tender_view()
def comparison(request: Request, tender: Tender) -> HttpResponse:
    evaluation = evaluation_of(tender)
    facts, lot = evaluation.tender, chosen_lot(request, evaluation)
    page = Paginator(in_sections(lot), ROWS_ON_A_PAGE).get_page(request.GET.get("page"))
    context = {
        "evaluation": evaluation,
        "tender": facts,
        "lot": lot,
        "provisional": _why_provisional(evaluation, lot),
        "urls": bid_urls(tender),
        "chart": section_chart(facts, lot),
        "page": page,
        "item_lines": item_lines(facts, lot, lot.ranked, list(page)),
        "total_lines": total_lines(facts, lot, lot.ranked),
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
