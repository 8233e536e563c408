"""Setting up criteria: the common set-ups, one criterion, the ranking and a lot's own criteria."""

from copy import copy
from dataclasses import replace
from typing import Any

from django import forms
from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _

from offers.base.errors import InputError
from offers.base.formats import number
from offers.evaluation import criteria as core
from offers.evaluation.preview import preview, preview_criterion
from offers.evaluation.result import LotResult
from offers.evaluation.sentences import filled
from offers.forms.conflicts import Record
from offers.forms.criteria.changes import RankingForm, ask_consent, counted
from offers.forms.criteria.criterion import CriterionForm
from offers.forms.criteria.setups import SETUPS, offered_setups
from offers.models.people import Role
from offers.models.scoring import Criterion
from offers.models.tenders import Tender
from offers.services import criteria as service
from offers.services.criteria import Scope
from offers.services.scoring import delete_criterion, save_criterion
from offers.views.access import Request, tender_view
from offers.views.lookups import chosen_lot
from offers.views.responses import form_page, posted
from offers.views.scoring import full_name, page_url


def _chosen_scope(request: Request) -> Scope:
    """The criteria of the lot that `?lot=` names; without it, the tender's."""
    own = {lot.code: lot for lot in request.tender.lots.filter(own_criteria=True)}
    return Scope(request.tender, own.get(request.GET.get("lot", "")))


def _shown_lot(request: Request, scope: Scope) -> LotResult:
    """The lot whose bids and ranking a preview uses."""
    chosen = chosen_lot(request, scope.evaluation)
    return chosen if any(each is chosen for each in scope.lots) else (*scope.lots, chosen)[0]


def _as_shown(form: forms.BaseForm) -> dict[str, Any]:
    """What an unbound form would send, so that its page opens with a preview."""
    return {name: form[name].value() for name in form.fields}


def _listed(scope: Scope) -> str:
    return "; ".join(f"{row} ({number(row.weight)})" for row in scope.rows)


def _seen(scope: Scope, criteria: str = "") -> Record:
    """The address names a lot, which may have got or lost its own criteria since it was opened."""
    whose = str(scope.lot or _("The tender's criteria"))
    return Record(_("Evaluation criteria"), f"{whose}: {criteria}" if criteria else whose)


@tender_view(Role.OFFICER)
def setups(request: Request, tender: Tender) -> HttpResponse:
    scope = _chosen_scope(request)
    context = {"scope": scope, "setups": offered_setups(scope), "back": page_url(request)}
    return render(request, "criteria/setups.html", context)


@tender_view(Role.OFFICER)
def setup(request: Request, tender: Tender, setup: str) -> HttpResponse:
    if not (kind := SETUPS.get(setup)):
        raise Http404
    scope = _chosen_scope(request)
    if obstacle := kind.obstacle(scope):
        raise InputError(obstacle)
    lot = _shown_lot(request, scope)
    form = kind(scope, lot, **posted(request))
    trial = kind(scope, lot, data=request.POST if form.is_bound else _as_shown(form))
    context: dict[str, Any] = {"trial": trial}
    plan = service.plan_replacement(scope, trial.criteria()) if trial.is_valid() else None
    if plan:
        context["preview"] = preview(lot, plan.criteria, kind.ranking)
        context |= {"kept": counted(plan.kept), "lost": counted(plan.lost)}
    if "preview" in request.POST:
        return render(request, "criteria/_setup_preview.html", context)
    ask_consent(form, plan.lost if plan else ())

    def save() -> str:
        service.replace_criteria(
            scope=scope,
            user=request.user,
            criteria=form.criteria(),
            ranking=kind.ranking,
            discard=bool(plan and plan.lost),
        )
        messages.success(request, _("The criteria are saved."))
        return page_url(request)

    return form_page(
        request,
        form,
        save,
        "criteria/setup.html",
        title=kind.title,
        intro=kind.summary,
        scope=scope,
        present=_listed(scope),
        replaces=_seen(scope, _listed(scope)),
        submit=_("Use this set-up"),
        back=page_url(request),
        **context,
    )


@tender_view(Role.OFFICER)
def criterion_new(request: Request, tender: Tender) -> HttpResponse:
    row, title = Criterion(tender=tender, lot=_chosen_scope(request).lot), _("Add a criterion")
    if "group" in request.GET:
        groups = {str(each.pk): each for each in tender.criteria.filter(method="group")}
        if not (group := groups.get(request.GET["group"])):
            raise Http404
        row.group, row.lot = group, group.lot
        title = _("Add a sub-criterion to “%(name)s”") % {"name": group}
    elif "price" in request.GET:
        row.code, row.method, title = core.PRICE, "lowest_ratio", _("Score the price")
    return _criterion_page(request, row, title)


@tender_view(Role.OFFICER)
def criterion_edit(request: Request, tender: Tender, criterion_id: int) -> HttpResponse:
    criterion = get_object_or_404(tender.criteria, pk=criterion_id)
    return _criterion_page(request, criterion, full_name(criterion))


def _criterion_page(request: Request, row: Criterion, title: str) -> HttpResponse:
    scope = Scope(request.tender, row.lot)
    lot, back = _shown_lot(request, scope), page_url(request, row.lot)
    # Validation changes a form's row, so the preview has one of its own.
    spare = copy(row)
    form = CriterionForm(scope, lot, instance=row, **posted(request))
    sent = request.POST if form.is_bound else _as_shown(form)
    trial = CriterionForm(scope, lot, instance=spare, data=sent)
    trial.fields["name"].required = False
    context: dict[str, Any] = {"trial": trial, "blank": not (form.is_bound or row.pk)}
    if trial.is_valid() and trial.record:
        context["preview"] = preview_criterion(lot, trial.record)
    if "preview" in request.POST:
        return render(request, "criteria/_criterion_preview.html", context)

    def save() -> str:
        save_criterion(tender=request.tender, user=request.user, criterion=row, subs=form.subs)
        return back

    intro = _("Enter the criterion exactly as the tender's conditions published it.")
    context |= {"title": title, "intro": intro, "back": back, "scope": scope}
    return form_page(
        request, form, save, "criteria/criterion.html", replaces=_seen(scope), **context
    )


@tender_view(Role.OFFICER)
def criterion_delete(request: Request, tender: Tender, criterion_id: int) -> HttpResponse:
    criterion = get_object_or_404(tender.criteria, pk=criterion_id)
    back, subs = page_url(request, criterion.lot), list(criterion.sub_criteria.all())
    words = []
    if subs:
        text = _("Its sub-criteria are deleted with it: %(names)s.")
        words.append(filled(text, {"names": "; ".join(map(str, subs))}))
    if criterion.group in service.with_emptied_groups([criterion]):
        text = _("It is the last sub-criterion of “%(name)s”, which is deleted with it.")
        words.append(text % {"name": criterion.group})
    words.append(_("Its values and marks are deleted with it. The history keeps them."))

    def save() -> str:
        delete_criterion(tender=tender, user=request.user, criterion=criterion)
        return back

    return form_page(
        request,
        forms.Form(**posted(request)),
        save,
        title=_("Delete the criterion “%(name)s”?") % {"name": criterion},
        intro=" ".join(words),
        replaces=Record(_("What is deleted"), " ".join(words[:-1])),
        submit=_("Delete"),
        danger=True,
        back=back,
    )


@tender_view(Role.OFFICER)
def ranking(request: Request, tender: Tender) -> HttpResponse:
    scope = _chosen_scope(request)
    initial = {"ranking": _shown_lot(request, scope).tender.ranking}
    form = RankingForm(scope, initial=initial, **posted(request))

    def save() -> str:
        if form.has_changed():
            service.set_ranking(scope=scope, user=request.user, **form.cleaned_data)
        return page_url(request)

    context = {"title": _("How bids are ranked"), "scope": scope, "back": page_url(request)}
    return form_page(request, form, save, "criteria/form.html", replaces=_seen(scope), **context)


@tender_view(Role.OFFICER)
def lot_criteria(request: Request, tender: Tender, lot_id: int) -> HttpResponse:
    """Gives the lot its own criteria or, with `?general`, takes them back."""
    lot = get_object_or_404(tender.lots, pk=lot_id)
    general, back = "general" in request.GET, page_url(request, lot)
    if general != lot.own_criteria:
        return redirect(back)
    form, losses = forms.Form(**posted(request)), service.lost_by_switching(lot)
    ask_consent(form, losses)

    def save() -> str:
        switch = service.drop_own_criteria if general else service.give_own_criteria
        switch(lot=lot, user=request.user, discard=bool(losses))
        return back

    evaluation = Scope(tender, None).evaluation
    criteria = evaluation.tender.criteria
    copies = service.copy_for(criteria, set(evaluation.lot(lot.code).sections))
    copied = {each.code for each in core.flattened(copies)}
    return form_page(
        request,
        form,
        save,
        "criteria/lot.html",
        title=str(lot),
        general=general,
        tender=replace(evaluation.tender, ranking=service.general_ranking(evaluation.tender)),
        left_out=[each.label for each in core.flattened(criteria) if each.code not in copied],
        replaces=Record(_("Evaluation criteria"), _listed(Scope(tender, lot))),
        submit=_("Use the tender's criteria") if general else _("Give the lot its own criteria"),
        danger=bool(losses),
        back=back,
    )
