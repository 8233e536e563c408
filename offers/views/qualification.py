"""The matrix of requirements by suppliers, and the requirements themselves."""

from collections.abc import Sequence
from typing import Any

from django import forms
from django.contrib import messages
from django.db.models import Model
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import path, reverse
from django.utils.http import urlencode
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django.views.decorators.http import require_POST

from offers.evaluation.qualification import wording
from offers.evaluation.qualification.rules import (
    Assessment,
    assess,
    bids_to_check,
    requirements_of,
)
from offers.forms.qualification import RequirementForm, UsualForm
from offers.models.bids import Bid
from offers.models.people import Role
from offers.models.qualification import Clarification, Requirement
from offers.models.tenders import Tender
from offers.services import qualification as services
from offers.services.reading import evaluation_of
from offers.views.access import Request, tender_view
from offers.views.comparison import chosen_lot
from offers.views.responses import form_page, posted


def requirement_ids(tender: Tender) -> dict[str, int]:
    return dict(tender.requirements.values_list("code", "pk"))


def proposals_of(assessments: Sequence[Assessment]) -> dict[str, Any]:
    """What the form that confirms all proposals needs."""
    return {
        "count": sum(len(services.bulk_proposals(each)) for each in assessments),
        "seen": services.proposals_checksum(assessments),
    }


def confirm_all(request: Request, tender: Tender, bids: Sequence[Bid]) -> None:
    seen = request.POST.get("seen", "")
    count = services.confirm_proposals(tender=tender, user=request.user, bids=bids, seen=seen)
    done = ngettext(
        "You have confirmed %(count)s proposal.", "You have confirmed %(count)s proposals.", count
    )
    messages.success(request, done % {"count": count})


def deletion_page(
    request: Request, row: Model, *, title: str, intro: str, back: str, then: str
) -> HttpResponse:
    def delete() -> str:
        services.delete(tender=request.tender, user=request.user, row=row)
        return then

    form = forms.Form(**posted(request))
    words = {"title": title, "intro": intro, "submit": _("Delete"), "danger": True}
    return form_page(request, form, delete, "form_page.html", back=back, **words)


@tender_view()
def matrix(request: Request, tender: Tender) -> HttpResponse:
    evaluation = evaluation_of(tender)
    facts, lot = evaluation.tender, chosen_lot(request, evaluation)
    checked = {result.bid.id for result in bids_to_check(evaluation)}
    rows = Bid.objects.filter(lot__tender=tender, lot__code=lot.lot.code)
    bids = {bid.code: bid for bid in rows.select_related("supplier")}
    every: list[dict[str, Any]] = [
        {"result": result, "bid": bids[result.bid.id], "assessment": assess(facts, result.bid)}
        for result in lot.bids
        if result.bid.id in bids
    ]
    columns = [column for column in every if column["bid"].code in checked]
    if request.method == "POST":
        confirm_all(request, tender, [column["bid"] for column in columns])
        return redirect(request.get_full_path())
    context = {
        "evaluation": evaluation,
        "tender": facts,
        "lot": lot,
        "columns": columns,
        "others": [column for column in every if column["bid"].code not in checked],
        "rows": [
            (requirement, [(each["bid"], each["assessment"].cells[index]) for each in columns])
            for index, requirement in enumerate(requirements_of(facts, lot.lot.code))
        ],
        "ids": requirement_ids(tender),
        "proposals": proposals_of([column["assessment"] for column in columns]),
        "clarifications": Clarification.objects.filter(bid__in=rows)
        .select_related("bid__supplier")
        .prefetch_related("requirements"),
    }
    return render(request, "qualification/matrix.html", context)


@tender_view(Role.OFFICER)
@require_POST
def scope(request: Request, tender: Tender) -> HttpResponse:
    winner_only = request.POST.get("scope") == "winner"
    services.set_scope(tender=tender, user=request.user, winner_only=winner_only)
    query = f"?{urlencode({'lot': lot})}" if (lot := request.POST.get("lot")) else ""
    return redirect(reverse("qualification", args=[tender.pk]) + query)


@tender_view()
def requirements(request: Request, tender: Tender) -> HttpResponse:
    form, facts = UsualForm(**posted(request)), evaluation_of(tender).tender

    def save() -> str:
        template = form.cleaned_data["template"]
        services.add_usual_requirements(tender=tender, user=request.user, template=template)
        return request.path

    context = {"tender": facts, "ids": requirement_ids(tender)}
    kinds = wording.requirement_kinds()
    return form_page(request, form, save, "qualification/requirements.html", kinds=kinds, **context)


@tender_view(Role.OFFICER)
def requirement_edit(
    request: Request, tender: Tender, requirement_id: int | None = None
) -> HttpResponse:
    if requirement_id is None:
        row = Requirement(tender=tender, kind=request.GET.get("kind", "other"))
    else:
        row = get_object_or_404(tender.requirements, pk=requirement_id)
    if row.kind not in wording.requirement_kinds():
        raise Http404
    form = RequirementForm(instance=row, **posted(request))
    back = reverse("requirements", args=[tender.pk])

    def save() -> str:
        services.save_requirement(tender=tender, user=request.user, form=form)
        return back

    title = _("Edit the requirement") if row.pk else _("Add a requirement")
    return form_page(request, form, save, title=title, intro=row.get_kind_display(), back=back)


@tender_view(Role.OFFICER)
def requirement_delete(request: Request, tender: Tender, requirement_id: int) -> HttpResponse:
    row = get_object_or_404(tender.requirements, pk=requirement_id)
    back = reverse("requirements", args=[tender.pk])
    title = _("Delete the requirement “%(name)s”?") % {"name": row.name}
    intro = _("Its references, figures and confirmations go with it. The documents stay.")
    return deletion_page(request, row, title=title, intro=intro, back=back, then=back)


_ROOT = "tenders/<int:tender_id>/qualification/"
_ONE = f"{_ROOT}requirements/<int:requirement_id>/"

urlpatterns = [
    path(_ROOT, matrix, name="qualification"),
    path(f"{_ROOT}scope/", scope, name="qualification_scope"),
    path(f"{_ROOT}requirements/", requirements, name="requirements"),
    path(f"{_ROOT}requirements/new/", requirement_edit, name="requirement_new"),
    path(_ONE, requirement_edit, name="requirement_edit"),
    path(f"{_ONE}delete/", requirement_delete, name="requirement_delete"),
]
