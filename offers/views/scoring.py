"""Criteria, the values and marks under them, and the scores that they give."""

from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.translation import gettext as _

from offers.base.formats import number
from offers.evaluation import criteria as core
from offers.evaluation import scorecard
from offers.evaluation.wording import lot_name
from offers.forms.scoring import CriterionForm, MarksForm, RoundingForm, ValuesForm, WithdrawForm
from offers.models.bids import Bid
from offers.models.people import Role
from offers.models.scoring import Criterion, Mark, ScoreRules
from offers.models.tenders import Tender
from offers.services import scoring as service
from offers.services.reading import evaluation_of
from offers.views.access import Request, tender_view
from offers.views.lookups import bid_urls, chosen_lot
from offers.views.notes import Links
from offers.views.responses import form_page, posted


def _page_url(tender: Tender) -> str:
    return reverse("scoring", args=[tender.pk])


@tender_view()
def scoring(request: Request, tender: Tender) -> HttpResponse:
    evaluation = evaluation_of(tender)
    facts, lot = evaluation.tender, chosen_lot(request, evaluation)
    keys = dict(tender.criteria.values_list("code", "pk"))
    context = {
        "evaluation": evaluation,
        "tender": facts,
        "lot": lot,
        "urls": bid_urls(tender),
        "keys": keys,
        "tables": scorecard.tables(lot),
        "has_price": core.PRICE in keys,
        "has_marks": Mark.objects.filter(criterion__tender=tender).exists(),
        "seats": [] if tender.locked else service.seats_of(tender, request.user, request.role),
        "blockers": Links(request, evaluation).of_page("scoring", lot),
    }
    return render(request, "scoring/scoring.html", context)


@tender_view(Role.OFFICER)
def criterion_new(request: Request, tender: Tender) -> HttpResponse:
    if "price" in request.GET:
        price = Criterion(tender=tender, code=core.PRICE, method="lowest_ratio")
        return _criterion_page(request, price, _("Score the price"))
    return _criterion_page(request, Criterion(tender=tender), _("Add a criterion"))


@tender_view(Role.OFFICER)
def criterion_edit(request: Request, tender: Tender, criterion_id: int) -> HttpResponse:
    criterion = get_object_or_404(tender.criteria, pk=criterion_id)
    return _criterion_page(request, criterion, str(criterion))


def _criterion_page(request: Request, criterion: Criterion, title: str) -> HttpResponse:
    form, back = CriterionForm(instance=criterion, **posted(request)), _page_url(request.tender)

    def save() -> str:
        service.save_criterion(tender=request.tender, user=request.user, criterion=criterion)
        return back

    intro = _("Enter the criterion exactly as the tender's conditions published it.")
    template = "scoring/criterion.html"
    return form_page(request, form, save, template, title=title, intro=intro, back=back)


@tender_view(Role.OFFICER)
def criterion_delete(request: Request, tender: Tender, criterion_id: int) -> HttpResponse:
    criterion = get_object_or_404(tender.criteria, pk=criterion_id)

    def save() -> str:
        service.delete_criterion(tender=tender, user=request.user, criterion=criterion)
        return _page_url(tender)

    return form_page(
        request,
        forms.Form(**posted(request)),
        save,
        title=_("Delete the criterion “%(name)s”?") % {"name": criterion},
        intro=_("Its values and marks are deleted with it. The history keeps them."),
        submit=_("Delete"),
        danger=True,
        back=_page_url(tender),
    )


def _assessed(tender: Tender, criterion_id: int) -> Criterion:
    return get_object_or_404(tender.criteria.exclude(code=core.PRICE), pk=criterion_id)


def _labelled_bids(tender: Tender, but: Any) -> list[tuple[Bid, str]]:
    """The bids that are still in the procedure, without those whose keys are in `but`."""
    evaluation = evaluation_of(tender)
    rows = Bid.objects.filter(lot__tender=tender).exclude(pk__in=but)
    found = []
    for bid in rows.select_related("supplier", "lot"):
        result = evaluation.bids.get(bid.code)
        if result and result.in_procedure:
            lot = f" ({lot_name(evaluation.lot(result.bid.lot).lot)})"
            found.append((bid, f"{bid}{lot if len(evaluation.lots) > 1 else ''}"))
    return found


@tender_view(Role.OFFICER)
def values(request: Request, tender: Tender, criterion_id: int) -> HttpResponse:
    criterion = _assessed(tender, criterion_id)
    bids = _labelled_bids(tender, criterion.mark_set.values("bid"))
    form = ValuesForm(criterion, bids, **posted(request))

    def save() -> str:
        service.set_values(
            tender=tender, user=request.user, criterion=criterion, values=form.values()
        )
        return f"{_page_url(tender)}#criterion-{criterion.pk}"

    if criterion.max:
        intro = _("Enter the one mark from 0 to %(max)s that the whole committee agreed on.")
    elif criterion.unit:
        intro = _("Enter the value that each bid offers, in this unit: %(unit)s.")
    else:
        intro = _("Enter the value that each bid offers.")
    intro %= {"max": number(criterion.max or 0), "unit": criterion.unit}
    context = {"title": str(criterion), "intro": intro, "back": _page_url(tender)}
    return form_page(request, form, save, "scoring/values.html", criterion=criterion, **context)


@tender_view(Role.COMMITTEE)
def marks(request: Request, tender: Tender, criterion_id: int) -> HttpResponse:
    """The user's own marks or, for an officer, those of the member that `?member=` names."""
    criterion = _assessed(tender, criterion_id)
    seats = {str(seat.pk): seat for seat in service.seats_of(tender, request.user, request.role)}
    own = next((key for key, seat in seats.items() if seat.user_id == request.user.pk), "")
    if not (member := seats.get(request.GET.get("member", own))):
        raise Http404 if "member" in request.GET else PermissionDenied
    bids = _labelled_bids(tender, criterion.criterionvalue_set.values("bid"))
    form = MarksForm(criterion, bids, service.marks_of(member, criterion), **posted(request))

    def save() -> str:
        service.give_marks(
            tender=tender, user=request.user, member=member, criterion=criterion, marks=form.marks()
        )
        messages.success(request, _("The marks are saved."))
        return _page_url(tender)

    context = {"title": str(criterion), "member": member, "back": _page_url(tender)}
    return form_page(request, form, save, "scoring/marks.html", criterion=criterion, **context)


@tender_view(Role.OFFICER)
def withdraw(request: Request, tender: Tender) -> HttpResponse:
    authors = Mark.objects.filter(criterion__tender=tender).values_list("by", flat=True)
    form = WithdrawForm(sorted(set(authors)), **posted(request))

    def save() -> str:
        service.withdraw_marks(tender=tender, user=request.user, by=form.cleaned_data["by"])
        return _page_url(tender)

    return form_page(
        request,
        form,
        save,
        title=_("Withdraw a member's marks"),
        intro=_("All the member's marks stop counting, in every lot. The history keeps them."),
        submit=_("Withdraw the marks"),
        danger=True,
        back=_page_url(tender),
    )


@tender_view(Role.OFFICER)
def rounding(request: Request, tender: Tender) -> HttpResponse:
    form = RoundingForm(
        instance=ScoreRules.objects.filter(tender=tender).first(), **posted(request)
    )

    def save() -> str:
        service.set_rounding(tender=tender, user=request.user, values=form.cleaned_data)
        return _page_url(tender)

    title = _("How scores are rounded")
    intro = _("Bids are ranked on the rounded score, so fewer decimals make a tie more likely.")
    return form_page(request, form, save, title=title, intro=intro, back=_page_url(tender))
