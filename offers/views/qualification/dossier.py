"""One bid's qualification: each requirement's evidence, and the decision on it."""

from typing import Any

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from offers.evaluation import qualification as core
from offers.evaluation.qualification.evidence import judge_references
from offers.evaluation.qualification.rules import assess
from offers.evaluation.qualification.wording import reference_value
from offers.evaluation.result import Evaluation
from offers.forms.conflicts import Record, guard_of
from offers.forms.qualification.documents import UploadForm
from offers.forms.qualification.dossier import (
    DecisionForm,
    EvidenceForm,
    ReferenceForm,
    requirements_for,
)
from offers.models.bids import Bid
from offers.models.people import Role
from offers.models.qualification import Confirmation, Reference, Requirement
from offers.models.tenders import Tender
from offers.services import qualification as services
from offers.services.reading import evaluation_of
from offers.services.transfer.copying import to_record
from offers.views.access import Request, tender_view
from offers.views.lookups import bid_or_404
from offers.views.qualification.matrix import confirm_all, proposals_of
from offers.views.qualification.requirements import deletion_page, requirement_ids
from offers.views.responses import changed_meanwhile, form_page, posted


def dossier_url(bid: Bid) -> str:
    return reverse("dossier", args=[bid.lot.tender_id, bid.pk])


def dossier_context(tender: Tender, bid: Bid) -> dict[str, Any]:
    evaluation = evaluation_of(tender)
    if not (result := evaluation.bids.get(bid.code)):
        raise Http404
    assessment = assess(evaluation.tender, result.bid, evaluation.rules)
    return {"tender": evaluation.tender, "bid": bid, "result": result, "assessment": assessment}


def exclusion_of(bid: Bid) -> Record:
    text = bid.excluded and f"{bid.get_exclusion_ground_display()}: {bid.excluded}"
    return Record(_("Exclusion"), text)


def _confirmation_of(bid: Bid, requirement: Requirement) -> Record:
    row = Confirmation.objects.filter(bid=bid, requirement=requirement).first()
    parts = [row.get_state_display(), row.note, row.by] if row else []
    return Record(_("Confirmation"), ", ".join(filter(None, parts)))


def _cell_url(bid: Bid, requirement: Requirement) -> str:
    return reverse("requirement_check", args=[bid.lot.tender_id, bid.pk, requirement.pk])


@tender_view()
def dossier(request: Request, tender: Tender, bid_id: int) -> HttpResponse:
    bid = bid_or_404(tender, bid_id)
    if source := request.POST.get("source"):
        services.copy_evidence(tender=tender, user=request.user, bid=bid, source=source)
        return redirect(request.path)
    if request.method == "POST":
        confirm_all(request, tender, [bid])
        return redirect(request.path)
    context = dossier_context(tender, bid)
    context |= {
        "ids": requirement_ids(tender),
        "proposals": proposals_of([context["assessment"]]),
        "documents": bid.documents.prefetch_related("requirements"),
        "clarifications": bid.clarifications.prefetch_related("requirements"),
        "sources": services.evidence_sources(bid),
        "form": UploadForm(),
    }
    guard_of(request).replaced(exclusion_of(bid))
    return render(request, "qualification/dossier.html", context)


@tender_view()
def check(request: Request, tender: Tender, bid_id: int, requirement_id: int) -> HttpResponse:
    """One cell. Its page has two forms, and a POST names the one that it is for."""
    bid = bid_or_404(tender, bid_id)
    requirement = get_object_or_404(requirements_for(bid), pk=requirement_id)
    context = dossier_context(tender, bid)
    cells = {cell.requirement.code: cell for cell in context["assessment"].cells}
    if not (cell := cells.get(requirement.code)):
        raise Http404
    place: dict[str, Any] = {"tender": tender, "user": request.user, "bid": bid}
    place["requirement"] = requirement
    recorded = _confirmation_of(bid, requirement)
    if "withdraw" in request.POST:
        if not changed_meanwhile(request, recorded):
            services.withdraw_confirmation(**place)
        return redirect(request.path)
    is_evidence = "evidence" in request.POST
    evidence = EvidenceForm(bid, requirement, cell, **posted(request) if is_evidence else {})
    decision = DecisionForm(cell, **{} if is_evidence else posted(request))

    def save_evidence() -> str:
        given = {"documents": (), "offered": None} | evidence.cleaned_data
        services.set_evidence(**place, **given)
        return request.path

    def save_decision() -> str:
        services.confirm(**place, **decision.cleaned_data, seen=request.POST.get("seen", ""))
        messages.success(request, _("You have decided on “%(name)s”.") % {"name": requirement})
        return dossier_url(bid)

    context |= {
        "requirement": requirement,
        "cell": cell,
        "evidence": evidence,
        "decision": decision,
        "documents": bid.documents.filter(requirements=requirement),
        "references": _references(evaluation_of(tender), bid, requirement, cell.requirement),
    }
    # The evidence does not replace the confirmation, but its page carries it for the other form.
    guard_of(request).replaced(recorded)
    context["replaces"] = None if is_evidence else recorded
    form, save = (evidence, save_evidence) if is_evidence else (decision, save_decision)
    return form_page(request, form, save, "qualification/check.html", **context)


def _references(
    evaluation: Evaluation, bid: Bid, requirement: Requirement, rule: core.Requirement
) -> list[dict[str, Any]]:
    tender, rules = evaluation.tender, evaluation.rules
    rows = list(Reference.objects.filter(bid=bid, requirement=requirement))
    records = [to_record(core.Reference, row, requirement=rule.code) for row in rows]
    return [
        {
            "row": row,
            "value": "" if row.value is None else reference_value(tender, row.value, row.per),
            "judgement": judgement,
        }
        for row, judgement in zip(rows, judge_references(tender, rule, records, rules), strict=True)
    ]


@tender_view(Role.OFFICER)
def reference_new(
    request: Request, tender: Tender, bid_id: int, requirement_id: int
) -> HttpResponse:
    bid = bid_or_404(tender, bid_id)
    requirement = get_object_or_404(requirements_for(bid), pk=requirement_id)
    row = Reference(bid=bid, requirement=requirement, per=requirement.reference_per)
    return _reference_page(request, row, _("Add a reference"))


@tender_view(Role.OFFICER)
def reference_edit(request: Request, tender: Tender, reference_id: int) -> HttpResponse:
    row = get_object_or_404(Reference, bid__lot__tender=tender, pk=reference_id)
    return _reference_page(request, row, _("Edit the reference"))


def _reference_page(request: Request, row: Reference, title: str) -> HttpResponse:
    form, back = ReferenceForm(instance=row, **posted(request)), _cell_url(row.bid, row.requirement)

    def save() -> str:
        services.save(tender=request.tender, user=request.user, forms=[form])
        return back

    return form_page(request, form, save, title=title, intro=row.bid, back=back)


@tender_view(Role.OFFICER)
def reference_delete(request: Request, tender: Tender, reference_id: int) -> HttpResponse:
    row = get_object_or_404(Reference, bid__lot__tender=tender, pk=reference_id)
    back = _cell_url(row.bid, row.requirement)
    title = _("Delete the reference “%(name)s”?") % {"name": row.client}
    intro = _("If the bid does list it, keep it and give a reason not to count it.")
    return deletion_page(request, row, title=title, intro=intro, back=back, then=back)
