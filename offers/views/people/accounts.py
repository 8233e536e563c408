"""Signing in and out, the choice of language, and one's own account."""

from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.contrib.auth.forms import PasswordChangeForm
from django.contrib.auth.views import LoginView, LogoutView, redirect_to_login
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.debug import sensitive_post_parameters
from django.views.i18n import set_language

from offers.forms.people.accounts import account_form
from offers.models.people import User
from offers.services.accounts import change_user
from offers.views.access import Request, public, signed_in
from offers.views.responses import form_page, posted

sign_in = public(LoginView.as_view())
sign_out = public(LogoutView.as_view())
choose_language = public(set_language)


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
