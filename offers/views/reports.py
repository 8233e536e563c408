"""The evaluation report."""

from django.http import FileResponse
from django.urls import path

from offers.models.tenders import Tender
from offers.reports.report import full_report
from offers.services.reading import evaluation_of
from offers.views.access import Request, tender_view
from offers.views.responses import download


@tender_view()
def report_pdf(request: Request, tender: Tender) -> FileResponse:
    return download(tender, full_report(evaluation_of(tender)), "report.pdf")


urlpatterns = [path("tenders/<int:tender_id>/report/report.pdf", report_pdf, name="report_pdf")]
