"""The documents beside the report: its editable copy, letters, the item annex and open data."""

from collections.abc import Callable
from functools import wraps

from django.conf import settings
from django.contrib import messages
from django.http import FileResponse, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from offers.evaluation.law import notice_is_optional
from offers.evaluation.result import Evaluation
from offers.forms.reports.written_report import WrittenReportForm
from offers.models.bids import Bid
from offers.models.people import Role
from offers.models.qualification import Clarification
from offers.models.reports import Conclusion, ReportVersion
from offers.models.tenders import Tender
from offers.reports import law, letters
from offers.reports.annex import check_size
from offers.reports.ocds import ocds_package, ocds_release
from offers.reports.request_letter import request_letter, title_of
from offers.reports.written_report import asked_of
from offers.services import annex, jobs
from offers.services.clarifications import letter_with, letters_of, record_of
from offers.services.downloads import Download
from offers.services.letterheads import managed_authorities, on_letterhead
from offers.services.reading import evaluation_of
from offers.services.reports import current_version, issue_of
from offers.services.steps import standing_steps
from offers.services.transfer.committee import member_of
from offers.services.written_report import save_answers
from offers.views.access import Request, View, tender_view
from offers.views.jobs import slow_download
from offers.views.reports.names import report_name
from offers.views.responses import download, form_page, posted


@tender_view()
def report_docx(request: Request, tender: Tender) -> HttpResponseBase:
    """The version in force while the tender is final, and otherwise a draft."""
    return _editable(request, current_version(tender))


@tender_view()
def version_docx(request: Request, tender: Tender, reportversion_id: int) -> HttpResponseBase:
    return _editable(request, get_object_or_404(tender.versions, pk=reportversion_id))


def _editable(request: Request, version: ReportVersion | None) -> HttpResponseBase:
    wanted = Download("editable", version.number if version else 0)
    return slow_download(request, wanted, report_name("report.docx", version))


def letter_view(view: Callable[..., HttpResponseBase]) -> View:
    """A tender's view whose document is set on the authority's letterhead."""

    @wraps(view)
    def with_letterhead(request: Request, tender: Tender, **ids: int) -> HttpResponseBase:
        with on_letterhead(tender.authority_id):
            return view(request, tender, **ids)

    return tender_view()(with_letterhead)


def letters_offered(request: Request, evaluation: Evaluation) -> dict[str, object]:
    """What the report's page needs to list only the letters that apply."""
    tender = request.tender
    return {
        "requests": [
            {"first": rows[0], "count": len(rows), "title": title_of([*map(record_of, rows)])}
            for rows in letters_of(tender)
        ],
        "writes_report": law.writes_report(evaluation.tender),
        "notice_is_optional": notice_is_optional(evaluation.tender),
        "manages_letterhead": managed_authorities(request.user).filter(tenders=tender).exists(),
    }


@letter_view
def selection_letter(request: Request, tender: Tender) -> FileResponse:
    content = letters.selection_notice(evaluation_of(tender), issue_of(tender))
    return download(tender, content, pgettext("file name", "selection") + ".docx")


@letter_view
def written_report(request: Request, tender: Tender) -> FileResponse:
    content = letters.written_report(
        evaluation_of(tender), issue_of(tender), standing_steps(tender)
    )
    return download(tender, content, pgettext("file name", "written-report") + ".docx")


@tender_view(Role.OFFICER)
def written_report_answers(request: Request, tender: Tender) -> HttpResponse:
    record, back = evaluation_of(tender).tender, reverse("report", args=[tender.pk])
    form = WrittenReportForm(
        asked_of(record),
        negotiated=record.procedure.kind.startswith("negotiated"),
        instance=Conclusion.objects.filter(tender=tender).first(),
        **posted(request),
    )

    def save() -> str:
        texts = {name: form.cleaned_data[name] for name in form.changed_data}
        save_answers(tender=tender, user=request.user, texts=texts)
        messages.success(request, _("The changes were saved."))
        return back

    intro = _(
        "§ 217 of the act asks for these, and only you know them. Leave blank what did not arise. "
        "The participants, prices, exclusions and the selection come from the evaluation."
    )
    title = _("Details for the written report")
    return form_page(request, form, save, title=title, intro=intro, back=back)


@letter_view
def clarification_letter(request: Request, tender: Tender, clarification_id: int) -> FileResponse:
    row = get_object_or_404(Clarification, pk=clarification_id, bid__lot__tender=tender)
    evaluation = evaluation_of(tender)
    rows = letter_with(row)
    questions = [(evaluation.bids[each.bid.code].bid, record_of(each)) for each in rows]
    content = request_letter(evaluation.tender, questions)
    return download(tender, content, pgettext("file name", "request") + f"-{rows[0].pk}.docx")


@letter_view
def exclusion_letter(request: Request, tender: Tender, bid_id: int) -> FileResponse:
    row = get_object_or_404(Bid, pk=bid_id, lot__tender=tender)
    evaluation = evaluation_of(tender)
    content = letters.exclusion_notice(evaluation.tender, evaluation.bids[row.code])
    return download(tender, content, pgettext("file name", "exclusion") + f"-{row.pk}.docx")


@letter_view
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
        steps=standing_steps(tender),
    )
    return download(tender, content, "ocds-package.json" if package else "ocds.json")


@tender_view()
def annex_page(request: Request, tender: Tender) -> HttpResponse:
    """No page links here. It is the way in which release 0.1.0 asked for the annex."""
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
    return slow_download(request, Download("annex"), pgettext("file name", "annex") + ".pdf")
