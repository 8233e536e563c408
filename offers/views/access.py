"""Access rules. Every view carries exactly one, in its `access` attribute."""

from collections.abc import Callable
from contextlib import nullcontext
from functools import wraps
from typing import Any

from django.contrib.auth.decorators import login_required
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest
from django.http.response import HttpResponseBase
from django.views.decorators.cache import never_cache

from offers.forms.conflicts import SHOWN
from offers.models.people import Role, User
from offers.models.tenders import Tender
from offers.services.access import role_on
from offers.services.editing import holding

View = Callable[..., HttpResponseBase]


class Request(HttpRequest):
    """A request of a signed-in user. The other attributes are set on a tender's pages."""

    user: User
    tender: Tender
    role: Role
    can_edit: bool
    """The user is an officer, and the tender is not locked."""


def with_access_rule(view: View, access: str) -> View:
    """Records the rule on the view, where the tests read it. It checks nothing itself."""
    view.access = access  # type: ignore[attr-defined]
    return view


def public(view: View) -> View:
    return with_access_rule(wraps(view)(lambda *args, **kwargs: view(*args, **kwargs)), "public")


def signed_in(view: View) -> View:
    return with_access_rule(never_cache(login_required(view)), "signed_in")


def only(right: str) -> Callable[[View], View]:
    """An access rule: the signed-in user must have this attribute."""

    def decorate(view: View) -> View:
        @wraps(view)
        def checked(request: Request, **kwargs: int) -> HttpResponseBase:
            if not getattr(request.user, right):
                raise PermissionDenied
            return view(request, **kwargs)

        return with_access_rule(signed_in(checked), right)

    return decorate


def tender_view(least: Role = Role.OBSERVER) -> Callable[[View], View]:
    """Turns the route's `tender_id` into the tender, for a user with at least this role.

    To anyone without a role, the tender looks exactly like one that does not exist. A guarded
    form holds the tender's row from before the view reads anything until it has written.
    """

    def decorate(view: View) -> View:
        @wraps(view)
        def checked(request: Request, tender_id: int, **kwargs: Any) -> HttpResponseBase:
            tender = Tender.objects.select_related("authority").filter(pk=tender_id).first()
            role = tender and role_on(request.user, tender)
            if not tender or not role:
                raise Http404
            if not role.covers(least):
                raise PermissionDenied
            guarded = SHOWN in request.POST
            with holding(tender) if guarded else nullcontext():
                request.tender, request.role = tender, role
                request.can_edit = role == Role.OFFICER and not tender.locked
                return view(request, tender, **kwargs)

        return with_access_rule(signed_in(checked), least)

    return decorate
