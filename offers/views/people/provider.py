"""Signing in through the office's OpenID Connect provider."""

import time
from dataclasses import asdict
from functools import wraps

from django.conf import settings
from django.contrib import messages
from django.contrib.auth import login
from django.contrib.auth.forms import AuthenticationForm
from django.contrib.auth.views import redirect_to_login
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseRedirect
from django.http.response import HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.debug import sensitive_post_parameters

from offers.base.errors import InputError
from offers.forms.people.accounts import NewcomerForm
from offers.models.people import User
from offers.services import identities, oidc
from offers.views.access import View, public

SIGNED_OUT_COOKIE = "signed_out"

_UNLINKED = "unlinked-person"
_UNLINKED_SECONDS = 600


def _step(view: View) -> View:
    """It exists only with a provider, and a refusal leads back to the sign-in page."""

    @wraps(view)
    def checked(request: HttpRequest) -> HttpResponseBase:
        if not settings.OIDC_PROVIDER:
            raise Http404
        try:
            return view(request)
        except InputError as error:
            messages.error(request, str(error))
            return redirect_to_login(_next(request))

    return public(never_cache(checked))


@_step
def leave(request: HttpRequest) -> HttpResponse:
    """Reached by a link: the content security policy lets no form lead to another site."""
    request.session.pop(_UNLINKED, None)
    path = reverse("login_provider_back")
    back = settings.PUBLIC_URL + path if settings.PUBLIC_URL else request.build_absolute_uri(path)
    afresh = SIGNED_OUT_COOKIE in request.COOKIES
    return HttpResponseRedirect(oidc.begin(request, back=back, then=_next(request), afresh=afresh))


@_step
def come_back(request: HttpRequest) -> HttpResponse:
    person, then = oidc.finish(request)
    if account := identities.account_of(person):
        return _enter(request, account, then)
    request.session.cycle_key()
    until = time.time() + _UNLINKED_SECONDS
    request.session[_UNLINKED] = {"person": asdict(person), "then": then, "until": until}
    return redirect("login_provider_first")


@_step
@sensitive_post_parameters()
def first_visit(request: HttpRequest) -> HttpResponse:
    """Someone whom the provider knows proves an account theirs by its password, or makes one."""
    kept = request.session.get(_UNLINKED)
    if not kept or kept["until"] < time.time():
        raise InputError(_("This sign-in has expired, or began in another browser. Try again."))
    person, authority = oidc.Person(**kept["person"]), identities.authority_for_newcomers()
    known = AuthenticationForm(request, request.POST if "username" in request.POST else None)
    new = NewcomerForm(request.POST if "last_name" in request.POST else None, initial=vars(person))
    if known.is_valid():
        identities.link(person=person, account=known.get_user())
        return _enter(request, known.get_user(), kept["then"])
    if authority and new.is_valid():
        account = identities.add_newcomer(person=person, authority=authority, **new.cleaned_data)
        return _enter(request, account, kept["then"])
    context = {"person": person, "known": known, "new": new, "authority": authority}
    return render(request, "people/first_visit.html", context)


def _enter(request: HttpRequest, account: User, then: str) -> HttpResponse:
    request.session.pop(_UNLINKED, None)
    login(request, account, "django.contrib.auth.backends.ModelBackend")
    response = HttpResponseRedirect(then)
    response.delete_cookie(SIGNED_OUT_COOKIE)
    return response


def _next(request: HttpRequest) -> str:
    wanted = request.GET.get("next", "")
    own = url_has_allowed_host_and_scheme(wanted, {request.get_host()}, request.is_secure())
    return wanted if own else reverse("tenders")
