"""Requests to a supplier, and their answers."""

from collections.abc import Iterable
from typing import Any

from django.forms import ModelForm
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from offers.evaluation.qualification.evidence import judge_document
from offers.evaluation.qualification.rules import Cell
from offers.forms.qualification.clarifications import AnswerForm, ClarificationForm, ExtensionForm
from offers.models.bids import Bid
from offers.models.people import Role
from offers.models.qualification import Clarification
from offers.models.tenders import Tender
from offers.services import clarifications as services
from offers.services.qualification import save as save_forms
from offers.views.access import Request, tender_view
from offers.views.imports import preview_of_answer
from offers.views.lookups import bid_or_404
from offers.views.qualification.documents import describe_url
from offers.views.qualification.dossier import dossier_context, dossier_url
from offers.views.qualification.requirements import deletion_page
from offers.views.responses import form_page, posted


def _request_or_404(tender: Tender, clarification_id: int) -> Clarification:
    rows = Clarification.objects.select_related("bid__supplier", "bid__lot__tender")
    return get_object_or_404(rows, bid__lot__tender=tender, pk=clarification_id)


def _url(row: Clarification) -> str:
    return reverse("clarification", args=[row.bid.lot.tender_id, row.pk])


def listed_shortfalls(cells: Iterable[Cell]) -> str:
    """Lines for a letter. The reason of a cell that has no shortfall is meant for the officer."""
    return "\n".join(
        f"{cell.requirement.name}: {cell.why}" if cell.falls_short else cell.requirement.name
        for cell in cells
    )


@tender_view()
def clarification(request: Request, tender: Tender, clarification_id: int) -> HttpResponse:
    row = _request_or_404(tender, clarification_id)
    if request.method == "POST":
        services.mark_sent(tender=tender, user=request.user, clarification=row)
        return redirect(request.path)
    others = [each for each in services.letter_with(row) if each != row]
    context = {"row": row, "bid": row.bid, "others": others}
    return render(request, "qualification/clarification.html", context)


@tender_view(Role.OFFICER)
def clarification_new(request: Request, tender: Tender, bid_id: int) -> HttpResponse:
    bid = bid_or_404(tender, bid_id)
    start = posted(request) or {"initial": _draft(request, bid)}
    form = ClarificationForm(instance=Clarification(bid=bid), **start)

    def save() -> str:
        given = form.cleaned_data
        return _url(
            services.request_clarification(tender=tender, user=request.user, bid=bid, **given)
        )

    title = _("Ask the supplier")
    return form_page(request, form, save, title=title, intro=bid, back=dossier_url(bid))


def _draft(request: Request, bid: Bid) -> dict[str, Any]:
    """A request about `?requirement=`, about the price, or else about all that falls short."""
    draft = {"sent_on": timezone.localdate(), "deadline": services.suggested_deadline()}
    if request.GET.get("kind") == "low_price":
        text = _("Please explain how you arrived at your bid price.")
        return draft | {"kind": "low_price", "text": text}
    assessment, code = (
        dossier_context(request.tender, bid)["assessment"],
        request.GET.get("requirement"),
    )
    cells = [cell for cell in assessment.cells if cell.requirement.code == code]
    if not (cells := cells or assessment.shortfalls):
        return draft
    codes = [cell.requirement.code for cell in cells]
    return draft | {
        "requirements": list(request.tender.requirements.filter(code__in=codes)),
        "text": _("Please clarify or supply the following.") + "\n" + listed_shortfalls(cells),
    }


@tender_view(Role.OFFICER)
def clarification_edit(request: Request, tender: Tender, clarification_id: int) -> HttpResponse:
    form = ClarificationForm(instance=_request_or_404(tender, clarification_id), **posted(request))
    return _change_page(request, form, _("Edit the request"))


@tender_view(Role.OFFICER)
def extend(request: Request, tender: Tender, clarification_id: int) -> HttpResponse:
    form = ExtensionForm(instance=_request_or_404(tender, clarification_id), **posted(request))
    return _change_page(request, form, _("Extend the deadline"))


def _change_page(request: Request, form: "ModelForm[Clarification]", title: str) -> HttpResponse:
    row = form.instance

    def save() -> str:
        save_forms(tender=request.tender, user=request.user, forms=[form])
        return _url(row)

    return form_page(request, form, save, title=title, intro=str(row), back=_url(row))


@tender_view(Role.OFFICER)
def answer(request: Request, tender: Tender, clarification_id: int) -> HttpResponse:
    row = _request_or_404(tender, clarification_id)
    initial = {"answered_on": row.answered_on or timezone.localdate()}
    form = AnswerForm(instance=row, **posted(request) or {"initial": initial})
    if not row.answered_on:
        form.initial["replaced"] = _too_old(tender, row)

    def save() -> str:
        given = form.cleaned_data
        new = services.record_answer(
            tender=tender,
            user=request.user,
            form=form,
            uploads=given["uploads"],
            issued_on=given["issued_on"],
            replaced=given.get("replaced", ()) if given["uploads"] else (),
            also=given.get("also", ()),
        )
        # One file for one requirement needs no sorting out.
        to_sort = len(new) > 1 or (new and (row.requirements.count() > 1 or given.get("also")))
        sorting = describe_url(row.bid, new) if to_sort else ""
        preview = preview_of_answer(request, row, given["uploads"], then=sorting)
        return preview or sorting or dossier_url(row.bid)

    title = _("Record the answer")
    return form_page(request, form, save, title=title, intro=str(row), back=_url(row))


def _too_old(tender: Tender, row: Clarification) -> list[Any]:
    """The documents that an answer most likely replaces."""
    context, asked = dossier_context(tender, row.bid), services.record_of(row).requirements
    old = {
        (document.title, document.issued_on)
        for cell in context["assessment"].cells
        for document in cell.evidence.documents
        if cell.requirement.code in asked
        and judge_document(context["tender"].procedure, cell.requirement, document).state
        == "too_old"
    }
    return [each for each in row.bid.documents.all() if (each.title, each.issued_on) in old]


@tender_view(Role.OFFICER)
def clarification_delete(request: Request, tender: Tender, clarification_id: int) -> HttpResponse:
    row = _request_or_404(tender, clarification_id)
    title = _("Delete the request?")
    return deletion_page(
        request, row, title=title, intro=str(row), back=_url(row), then=dossier_url(row.bid)
    )
