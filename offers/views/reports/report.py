"""The report's page, finalising and reopening, and the versions."""

from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import FileResponse, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from offers.base.errors import InputError
from offers.evaluation.cautions import cautions
from offers.evaluation.law import CALL_OFF_KINDS
from offers.evaluation.obstacles import obstacles, passed_obstacles
from offers.evaluation.participant_cautions import participant_cautions
from offers.evaluation.result import Evaluation
from offers.evaluation.wording import in_lot
from offers.forms.reports.report import (
    ConclusionForm,
    DeliveryForm,
    FinaliseForm,
    OverrideForm,
    ReopenForm,
)
from offers.models.bids import Bid
from offers.models.people import Role
from offers.models.reports import Conclusion, ReportVersion
from offers.models.tenders import Tender
from offers.reports import law
from offers.reports.ocds import method_of
from offers.reports.sections.outcome import awarded, cancellation, cancelled, verdict
from offers.services import declaring, overrides, reports, versions
from offers.services.downloads import Download
from offers.services.editing import LockedError
from offers.services.history import line_of
from offers.services.reading import evaluation_of
from offers.views.access import Request, tender_view
from offers.views.grids import refuse_if_locked
from offers.views.jobs import slow_download, takes_progress
from offers.views.notes import Links
from offers.views.reports.documents import letters_offered
from offers.views.reports.names import report_name
from offers.views.responses import download, form_page, posted

CHANGES_ON_A_PAGE = 100


@tender_view()
def report(request: Request, tender: Tender) -> HttpResponse:
    evaluation = evaluation_of(tender)
    asked = "delivered_on" in request.GET
    delivery = DeliveryForm(
        request.GET if asked else None, initial={"delivered_on": timezone.localdate()}
    )
    delivered_on = (
        delivery.cleaned_data["delivered_on"] if delivery.is_valid() else timezone.localdate()
    )
    current = reports.current_version(tender)
    context = {
        **_standing(request, evaluation),
        "ready": request.can_edit and not obstacles(once_declared(request, evaluation)),
        "current": current,
        "finalising": reports.finalising(tender, request.user),
        "not_issued": _not_issued(current),
        "under_act": law.under_act(evaluation.tender),
        "method_known": method_of(evaluation.tender),
        "versions": tender.versions.reverse(),
        "selected": any(map(awarded, evaluation.lots)),
        **letters_offered(request, evaluation),
        "excluded": Bid.objects.filter(lot__tender=tender)
        .exclude(excluded="")
        .select_related("supplier"),
        "members": tender.committee.all(),
        "call_off": evaluation.tender.procedure.kind in CALL_OFF_KINDS,
        "delivery": delivery,
        "delivered_on": delivered_on,
        "deadline": None if delivery.errors else law.objection_deadline(delivered_on),
    }
    return render(request, "reports/report.html", context)


def once_declared(request: Request, evaluation: Evaluation) -> Evaluation:
    """The page that finalises takes the user's own declaration, so it is no obstacle there."""
    return declaring.once_declared(evaluation, declaring.declarant(request.tender, request.user))


def _standing(request: Request, evaluation: Evaluation) -> dict[str, object]:
    tender, links = request.tender, Links(request, evaluation)
    return {
        "tender": evaluation.tender,
        "verdicts": [(lot.lot, verdict(evaluation.tender, lot)) for lot in evaluation.lots],
        "cancellation": cancellation() if cancelled(evaluation.tender) else "",
        "blockers": [] if tender.locked else links.of(obstacles(evaluation)),
        "passed": links.of(passed_obstacles(evaluation)),
        "cautions": [] if tender.locked else _cautions(links, evaluation),
    }


def _cautions(links: Links, evaluation: Evaluation) -> list[dict[str, Any]]:
    found = links.of(cautions(evaluation))
    for each in participant_cautions(evaluation):
        if each.kind in ("unreasoned_marks", "price_in_marks"):
            found += links.of([each])
        else:
            found.append({"text": in_lot(evaluation.tender, each.lot, each.message)})
    return found


def _not_issued(version: ReportVersion | None) -> str:
    if version and not version.participants_sha256:
        return reports.no_participants_report(version)
    return ""


@tender_view()
def report_pdf(request: Request, tender: Tender, published: bool = False) -> HttpResponseBase:
    return _version_or_draft(request, Download("published" if published else "report"))


@tender_view()
def participants_pdf(request: Request, tender: Tender) -> HttpResponseBase:
    return _version_or_draft(request, Download("participants"))


def _version_or_draft(request: Request, draft: Download) -> HttpResponseBase:
    name = f"{draft.kind}.pdf"
    if version := reports.current_version(request.tender):
        return _version_file(version, name)
    return slow_download(request, draft, report_name(name))


@tender_view()
def version_file(
    request: Request, tender: Tender, reportversion_id: int, name: str
) -> FileResponse:
    return _version_file(get_object_or_404(tender.versions, pk=reportversion_id), name)


def _version_file(version: ReportVersion, name: str) -> FileResponse:
    return download(version.tender, reports.content_of(version, name), report_name(name, version))


@tender_view()
def version_changes(request: Request, tender: Tender, reportversion_id: int) -> HttpResponse:
    new = get_object_or_404(tender.versions, pk=reportversion_id)
    old = tender.versions.filter(number=new.number - 1).first()
    context: dict[str, object] = {"version": new, "old": old}
    if old:
        entries = versions.history_between(old, new)
        page = Paginator(entries, CHANGES_ON_A_PAGE).get_page(request.GET.get("page"))
        context |= {
            "standings": versions.changed_standings(old, new),
            "page": page,
            "save": {"lines": [line_of(entry, brief=True) for entry in page]},
        }
    return render(request, "reports/version.html", context)


@tender_view(Role.OFFICER)
def conclusion(request: Request, tender: Tender) -> HttpResponse:
    stored = Conclusion.objects.filter(tender=tender).first()
    form = ConclusionForm(list(tender.lots.all()), **posted(request), instance=stored)

    def save() -> str:
        reports.save_conclusion(
            tender=tender, user=request.user, form=form, cancelled=form.cancelled_lots()
        )
        messages.success(request, _("The conclusion was saved."))
        return _home(tender)

    return form_page(request, form, save, title=_("Conclusion of the report"), back=_home(tender))


@tender_view(Role.OFFICER)
def override(request: Request, tender: Tender) -> HttpResponse:
    """The reason for passing the obstacle that `?kind=` and `?lot=` name."""
    refuse_if_locked(request)
    evaluation = evaluation_of(tender)
    which: dict[str, Any] = {"kind": request.GET.get("kind", ""), "lot": request.GET.get("lot")}
    if not (obstacle := overrides.find(evaluation, **which)):
        messages.info(request, _("The tender has no such obstacle now."))
        return redirect(_home(tender))
    form = OverrideForm(obstacle, **posted(request))

    def save() -> str:
        overrides.set_reason(tender=tender, user=request.user, **which, **form.cleaned_data)
        messages.success(request, _("The decision is recorded."))
        return _home(tender)

    title = _("Record why this does not prevent finalising")
    intro = in_lot(evaluation.tender, obstacle.lot, obstacle.message)
    return form_page(request, form, save, title=title, intro=intro, back=_home(tender))


@tender_view(Role.OFFICER)
def finalise(request: Request, tender: Tender) -> HttpResponse:
    evaluation = evaluation_of(tender)
    if tender.locked:
        return redirect(_home(tender))
    job = reports.finalising(tender, request.user)
    if job and not job.ended and job.user == request.user and takes_progress(request):
        return redirect(job)
    initial = {"seen": tender.revision, "language": request.GET.get("language", "cs")}
    form = FinaliseForm(**posted(request), initial=initial)
    declarant = declaring.declarant(tender, request.user)

    def save() -> str:
        choices = dict(form.cleaned_data)
        try:
            if choices.pop("no_conflict") and declarant:
                choices["seen"] = declaring.declare_no_conflict(
                    tender=tender, user=request.user, seen=choices["seen"]
                )
                messages.success(request, _("Your declaration was recorded."))
            if takes_progress(request) and not reports.is_small(evaluation):
                started = reports.start_finalising(tender=tender, user=request.user, **choices)
                return started.get_absolute_url()
            version = reports.finalise(tender=tender, user=request.user, **choices)
        except LockedError:
            # A second click, or a colleague at the same moment: the one version is there.
            return _home(tender)
        except InputError:
            # The page now shows this revision, so the officer can send the form again.
            form.data = {**form.cleaned_data, "seen": tender.revision}
            raise
        messages.success(request, reports.ready_to_sign(version))
        return _home(tender)

    return form_page(
        request,
        form,
        save,
        "reports/finalise.html",
        title=_("Finalise the evaluation"),
        submit=_("Finalise and lock"),
        back=_home(tender),
        submit_to=f"{request.path}?progress",
        finalising=job if job and not job.ended else None,
        declarant=declarant,
        lots=[lot for lot in evaluation.lots if lot.ranked and not lot.cancelled],
        early=(deadline := evaluation.tender.procedure.deadline) and deadline > timezone.now(),
        suppliers=dict.fromkeys(bid.supplier.name for bid in evaluation.tender.bids),
        **_standing(request, once_declared(request, evaluation)),
    )


@tender_view(Role.OFFICER)
def reopen(request: Request, tender: Tender) -> HttpResponse:
    form = ReopenForm(**posted(request))

    def save() -> str:
        reports.reopen(tender=tender, user=request.user, **form.cleaned_data)
        messages.success(request, _("The evaluation is open again."))
        return _home(tender)

    return form_page(
        request,
        form,
        save,
        title=_("Reopen the evaluation"),
        intro=_(
            "The tender can then be edited again. The issued version stays as it is, and the next "
            "finalising makes a new one."
        ),
        submit=_("Reopen the evaluation"),
        danger=True,
        back=_home(tender),
    )


def _home(tender: Tender) -> str:
    return reverse("report", args=[tender.pk])
