"""A tender's people: who has access, who evaluates, and what they declared."""

from collections.abc import Callable
from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from offers.forms.people.members import (
    DeclarationForm,
    MeasureForm,
    MemberForm,
    PaperForm,
    RoleForm,
)
from offers.models.committee import CommitteeMember
from offers.models.people import Role, User
from offers.models.tenders import Tender
from offers.services import people
from offers.services.access import role_on
from offers.services.editing import LockedError
from offers.services.reading import evaluation_of
from offers.services.transfer.committee import member_of
from offers.views.access import Request, tender_view
from offers.views.responses import form_page, posted


@tender_view()
def members(request: Request, tender: Tender) -> HttpResponse:
    memberships = sorted(
        tender.memberships.select_related("user").order_by("user__last_name", "user__username"),
        key=lambda held: -list(Role).index(Role(held.role)),
    )
    seats = [(seat, member_of(seat)) for seat in tender.committee.all()]
    may_declare = request.role.covers(Role.COMMITTEE) and not tender.locked
    own = next((seat for seat, _member in seats if seat.user_id == request.user.pk), None)
    context = {
        "tender": tender,
        "memberships": memberships,
        "seats": seats,
        "own": own if may_declare else None,
        "is_officer": request.role == Role.OFFICER,
        "has_officer": any(m.role == Role.OFFICER and m.user.is_active for m in memberships),
    }
    return render(request, "people/members.html", context)


def _page(
    request: Request, form: forms.Form, save: Callable[[], Any], done: str, **context: Any
) -> HttpResponse:
    """A form that leads back to the People page, unless the user has given up their access."""
    back = reverse("members", args=[request.tender.pk])

    def saved() -> str:
        save()
        messages.success(request, done)
        return back if role_on(request.user, request.tender) else reverse("tenders")

    return form_page(request, form, saved, back=back, **context)


@tender_view(Role.OFFICER)
def access_new(request: Request, tender: Tender) -> HttpResponse:
    candidates = people.colleagues(tender, request.user).exclude(memberships__tender=tender)
    form = RoleForm(candidates, **posted(request))
    return _page(
        request,
        form,
        lambda: people.set_role(tender=tender, user=request.user, **form.cleaned_data),
        _("Access was given."),
        template="people/access_form.html",
        title=_("Give someone access"),
        submit=_("Give access"),
    )


@tender_view(Role.OFFICER)
def access_edit(request: Request, tender: Tender, membership_id: int) -> HttpResponse:
    held = get_object_or_404(tender.memberships, pk=membership_id)
    form = RoleForm(initial={"role": held.role}, **posted(request))
    return _page(
        request,
        form,
        lambda: people.set_role(
            tender=tender, user=request.user, account=held.user, **form.cleaned_data
        ),
        _("Access was changed."),
        title=_("Change access: %(name)s") % {"name": held.user},
        intro=_("Someone who has already declared or given marks stays in the report."),
    )


def _open(tender: Tender) -> None:
    """Say that the tender is locked before a form is filled in, not after."""
    if tender.locked:
        raise LockedError


def _seat(tender: Tender, pk: int) -> CommitteeMember:
    seat = get_object_or_404(tender.committee, pk=pk)
    _open(tender)
    return seat


def _unseated(request: Request) -> QuerySet[User]:
    return people.colleagues(request.tender, request.user).exclude(seats__tender=request.tender)


@tender_view(Role.OFFICER)
def committee_new(request: Request, tender: Tender) -> HttpResponse:
    _open(tender)
    form = MemberForm(_unseated(request), **posted(request))
    return _page(
        request,
        form,
        lambda: people.save_member(tender=tender, user=request.user, **form.cleaned_data),
        _("The person was added to those who evaluate."),
        title=_("Add someone who evaluates"),
    )


@tender_view(Role.OFFICER)
@require_POST
def committee_join(request: Request, tender: Tender) -> HttpResponse:
    """The short way for an officer who evaluates: take a seat and go on to the declaration."""
    people.join_committee(tender=tender, user=request.user)
    return redirect("declaration", tender.pk)


@tender_view(Role.OFFICER)
def committee_edit(request: Request, tender: Tender, committeemember_id: int) -> HttpResponse:
    seat = _seat(tender, committeemember_id)
    candidates = None if seat.user_id else _unseated(request)
    form = MemberForm(candidates, initial=forms.model_to_dict(seat), **posted(request))
    return _page(
        request,
        form,
        lambda: people.save_member(
            tender=tender, user=request.user, member=seat, **form.cleaned_data
        ),
        _("The changes were saved."),
        template="people/member_form.html",
        title=seat.name,
        seat=seat,
    )


@tender_view(Role.OFFICER)
def committee_remove(request: Request, tender: Tender, committeemember_id: int) -> HttpResponse:
    seat = _seat(tender, committeemember_id)
    return _page(
        request,
        forms.Form(**posted(request)),
        lambda: people.remove_member(tender=tender, user=request.user, member=seat),
        _("The person was removed from those who evaluate."),
        title=_("Remove from the committee: %(name)s") % {"name": seat},
        intro=_("The report will not name this person. Their declaration stays in the history."),
        submit=_("Remove from the committee"),
        danger=True,
    )


@tender_view(Role.COMMITTEE)
def declaration(request: Request, tender: Tender) -> HttpResponse:
    seat = tender.committee.filter(user=request.user).first()
    if not seat:
        raise PermissionDenied
    _open(tender)
    form = DeclarationForm(initial={"conflict": seat.conflict}, **posted(request))
    return _page(
        request,
        form,
        lambda: people.declare(
            tender=tender, user=request.user, conflict=form.cleaned_data["conflict"]
        ),
        _("Your declaration was recorded."),
        template="people/declaration.html",
        title=_("Declaration on conflicts of interest"),
        submit=_("Make the declaration"),
        suppliers=dict.fromkeys(bid.supplier.name for bid in evaluation_of(tender).tender.bids),
        seat=seat,
    )


@tender_view(Role.OFFICER)
def paper(request: Request, tender: Tender, committeemember_id: int) -> HttpResponse:
    seat = _seat(tender, committeemember_id)
    answer = seat.made_on and ("conflict" if seat.conflict else "none")
    form = PaperForm(initial=forms.model_to_dict(seat) | {"answer": answer}, **posted(request))
    return _page(
        request,
        form,
        lambda: people.record_paper(
            tender=tender,
            user=request.user,
            member=seat,
            made_on=form.cleaned_data["made_on"],
            conflict=form.cleaned_data["conflict"],
        ),
        _("The declaration was recorded."),
        title=_("Paper declaration: %(name)s") % {"name": seat},
        intro=_("Record only a declaration that you hold signed. Keep the paper in the file."),
    )


@tender_view(Role.OFFICER)
def measure(request: Request, tender: Tender, committeemember_id: int) -> HttpResponse:
    seat = _seat(tender, committeemember_id)
    form = MeasureForm(initial=forms.model_to_dict(seat), **posted(request))
    return _page(
        request,
        form,
        lambda: people.take_measure(
            tender=tender, user=request.user, member=seat, **form.cleaned_data
        ),
        _("The changes were saved."),
        title=_("Measure against a conflict of interest: %(name)s") % {"name": seat},
        intro=seat.conflict,
    )
