"""Signing in and out, the choice of language, and one's own account."""

from django.conf import settings
from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.contrib.auth.forms import PasswordChangeForm
from django.contrib.auth.views import LoginView, LogoutView, redirect_to_login
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.debug import sensitive_post_parameters
from django.views.i18n import set_language

from offers.forms.people.accounts import account_form
from offers.models.people import User
from offers.services.accounts import change_user
from offers.views.access import Request, public, signed_in
from offers.views.people.provider import SIGNED_OUT_COOKIE
from offers.views.responses import form_page, posted

choose_language = public(set_language)


@public
def sign_in(request: HttpRequest) -> HttpResponseBase:
    return LoginView.as_view(extra_context={"has_provider": bool(settings.OIDC_PROVIDER)})(request)


@public
def sign_out(request: HttpRequest) -> HttpResponseBase:
    """The provider's own session goes on, so the next sign-in asks it to check who is there."""
    response = LogoutView.as_view()(request)
    if settings.OIDC_PROVIDER and request.method == "POST":
        response.set_cookie(SIGNED_OUT_COOKIE, "1", httponly=True, secure=request.is_secure())
    return response


@signed_in
def account(request: Request) -> HttpResponse:
    # A copy, so that a refused name does not show in the page's header.
    own = User.objects.get(pk=request.user.pk)
    form = account_form(request.user, own)(instance=own, **posted(request))

    def save() -> str:
        change_user(user=request.user, account=own, names=form.changed_data)
        messages.success(request, _("The changes were saved."))
        return reverse("account")

    return form_page(request, form, save, "people/account.html", title=_("My account"))


@signed_in
@sensitive_post_parameters()
def password(request: Request) -> HttpResponse:
    form = PasswordChangeForm(request.user, **posted(request))

    def save() -> str:
        update_session_auth_hash(request, form.save())
        messages.success(request, _("The password was changed."))
        return reverse("account")

    return form_page(request, form, save, title=_("Change my password"), back=reverse("account"))


@public
def admin_sign_in(request: HttpRequest) -> HttpResponse:
    """The admin sends people here. The sign-in page checks where `next` leads."""
    if not request.user.is_authenticated:
        return redirect_to_login(request.GET.get("next") or reverse("admin:index"))
    if not request.user.is_staff:
        raise PermissionDenied
    return redirect("admin:index")
