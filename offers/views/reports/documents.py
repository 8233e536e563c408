"""The documents beside the report: its editable copy, letters, the item annex and open data."""

from django.conf import settings
from django.http import FileResponse, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from offers.models.bids import Bid
from offers.models.qualification import Clarification
from offers.models.tenders import Tender
from offers.reports import letters
from offers.reports.annex import check_size
from offers.reports.ocds import ocds_package, ocds_release
from offers.reports.report import editable_report
from offers.services import annex, jobs
from offers.services.clarifications import record_of
from offers.services.reading import evaluation_of
from offers.services.reports import current_version, editable_copy, issue_of
from offers.services.transfer.committee import member_of
from offers.views.access import Request, tender_view
from offers.views.reports.names import report_name
from offers.views.responses import download


@tender_view()
def report_docx(request: Request, tender: Tender) -> FileResponse:
    """The version in force while the tender is final, and otherwise a draft."""
    evaluation = evaluation_of(tender)
    if version := current_version(tender):
        return download(tender, editable_copy(version), report_name("report.docx", version))
    return download(tender, editable_report(evaluation), report_name("report.docx"))


@tender_view()
def version_docx(request: Request, tender: Tender, reportversion_id: int) -> FileResponse:
    version = get_object_or_404(tender.versions, pk=reportversion_id)
    return download(tender, editable_copy(version), report_name("report.docx", version))


@tender_view()
def selection_letter(request: Request, tender: Tender) -> FileResponse:
    content = letters.selection_notice(evaluation_of(tender), issue_of(tender))
    return download(tender, content, pgettext("file name", "selection") + ".docx")


@tender_view()
def written_report(request: Request, tender: Tender) -> FileResponse:
    content = letters.written_report(evaluation_of(tender), issue_of(tender))
    return download(tender, content, pgettext("file name", "written-report") + ".docx")


@tender_view()
def clarification_letter(request: Request, tender: Tender, clarification_id: int) -> FileResponse:
    row = get_object_or_404(Clarification, pk=clarification_id, bid__lot__tender=tender)
    evaluation = evaluation_of(tender)
    content = letters.clarification_request(
        evaluation.tender, evaluation.bids[row.bid.code].bid, record_of(row)
    )
    return download(tender, content, pgettext("file name", "request") + f"-{row.pk}.docx")


@tender_view()
def exclusion_letter(request: Request, tender: Tender, bid_id: int) -> FileResponse:
    row = get_object_or_404(Bid, pk=bid_id, lot__tender=tender)
    evaluation = evaluation_of(tender)
    content = letters.exclusion_notice(evaluation.tender, evaluation.bids[row.code])
    return download(tender, content, pgettext("file name", "exclusion") + f"-{row.pk}.docx")


@tender_view()
def declaration_letter(request: Request, tender: Tender, committeemember_id: int) -> FileResponse:
    row = get_object_or_404(tender.committee, pk=committeemember_id)
    content = letters.conflict_declaration(evaluation_of(tender).tender, member_of(row))
    return download(tender, content, pgettext("file name", "declaration") + f"-{row.pk}.docx")


@tender_view()
def ocds(request: Request, tender: Tender, package: bool = False) -> FileResponse:
    content = (ocds_package if package else ocds_release)(
        evaluation_of(tender),
        issue_of(tender),
        prefix=settings.OCID_PREFIX,
        key=tender.key.hex,
        method=request.GET.get("method", ""),
    )
    return download(tender, content, "ocds-package.json" if package else "ocds.json")


@tender_view()
def annex_page(request: Request, tender: Tender) -> HttpResponse:
    here = reverse("annex", args=[tender.pk])
    if request.method == "POST":
        check_size(evaluation_of(tender))
        title = _("Annex: comparison of all items")
        return redirect(
            jobs.start(annex.make, tender=tender, user=request.user, title=title, back=here)
        )
    return render(request, "reports/annex.html", {"ready": annex.is_ready(tender)})


@tender_view()
def annex_pdf(request: Request, tender: Tender) -> HttpResponseBase:
    if content := annex.content_of(tender):
        return download(tender, content, pgettext("file name", "annex") + ".pdf")
    return redirect("annex", tender.pk)
