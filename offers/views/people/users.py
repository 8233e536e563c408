"""Managing users and authorities."""

from base64 import b64encode
from copy import copy
from io import BytesIO

from django.contrib import messages
from django.contrib.auth.forms import SetPasswordForm
from django.db.models import Count
from django.http import FileResponse, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import pgettext
from django.views.decorators.debug import sensitive_post_parameters
from django_tables2 import RequestConfig

from offers.base.errors import quoted
from offers.forms.conflicts import Record
from offers.forms.people.accounts import ManagedAuthorityForm, account_form
from offers.forms.people.letterhead import LetterheadForm
from offers.models.people import Authority
from offers.models.search import containing
from offers.reports.letter_base import sample_letter
from offers.services import accounts, letterheads
from offers.tables.people import AuthorityTable, UserTable
from offers.views.access import Request, only
from offers.views.responses import form_page, posted


def _done(request: Request, message: str, route: str) -> str:
    messages.success(request, message)
    return reverse(route)


@only("manages_users")
def user_list(request: Request) -> HttpResponse:
    users = accounts.managed_users(request.user).select_related("authority")
    words = quoted(request.GET.get("q", ""), 200).strip()
    for word in words.split():
        users = users.filter(containing(word, "first_name", "last_name", "username"))
    table = UserTable(users, exclude=() if request.user.is_superuser else ("authority",))
    RequestConfig(request, paginate={"per_page": 50}).configure(table)
    return render(request, "people/users.html", {"table": table, "words": words})


@only("manages_users")
@sensitive_post_parameters()
def user_new(request: Request) -> HttpResponse:
    initial = {"authority": request.user.authority or Authority.objects.first()}
    form = account_form(request.user, None)(initial=initial, **posted(request))

    def save() -> str:
        password = form.cleaned_data["password1"]
        accounts.add_user(user=request.user, account=form.instance, password=password)
        return _done(request, _("The user was added."), "users")

    return form_page(
        request,
        form,
        save,
        title=_("Add a user"),
        intro=_("A new user sees no tender until they start one or are given access to one."),
        back=reverse("users"),
    )


@only("manages_users")
def user_edit(request: Request, user_id: int) -> HttpResponse:
    account = get_object_or_404(accounts.managed_users(request.user), pk=user_id)
    if account == request.user:
        return redirect("account")
    title = account.with_username
    form = account_form(request.user, account)(instance=account, **posted(request))

    def save() -> str:
        accounts.change_user(user=request.user, account=account, names=form.changed_data)
        return _done(request, _("The changes were saved."), "users")

    context = {"title": title, "account": account, "back": reverse("users")}
    return form_page(request, form, save, "people/user_form.html", **context)


@only("manages_users")
@sensitive_post_parameters()
def user_password(request: Request, user_id: int) -> HttpResponse:
    account = get_object_or_404(accounts.managed_users(request.user), pk=user_id)
    if account == request.user:
        return redirect("password")
    form = SetPasswordForm(account, **posted(request))

    def save() -> str:
        password = form.cleaned_data["new_password1"]
        accounts.set_password(user=request.user, account=account, password=password)
        return _done(request, _("The password was changed."), "users")

    return form_page(
        request,
        form,
        save,
        title=_("Set a password: %(name)s") % {"name": account},
        intro=_("The user is signed out, and the history of each of their tenders records this."),
        back=reverse("user_edit", args=[account.pk]),
    )


@only("is_superuser")
def authority_list(request: Request) -> HttpResponse:
    table = AuthorityTable(Authority.objects.annotate(user_count=Count("users")), order_by="name")
    RequestConfig(request, paginate={"per_page": 50}).configure(table)
    return render(request, "people/authorities.html", {"table": table})


@only("is_superuser")
def authority_edit(request: Request, authority_id: int | None = None) -> HttpResponse:
    known = None if authority_id is None else get_object_or_404(Authority, pk=authority_id)
    title = str(known) if known else _("Add an authority")
    form = ManagedAuthorityForm(instance=known, **posted(request))

    def save() -> str:
        accounts.save_authority(user=request.user, authority=form.instance, names=form.changed_data)
        return _done(request, _("The changes were saved."), "authorities")

    intro = known and _("A change shows in the authority's open tenders, and not in final ones.")
    return form_page(request, form, save, title=title, intro=intro, back=reverse("authorities"))


@only("manages_users")
def letterhead(request: Request, authority_id: int) -> HttpResponse:
    authority = get_object_or_404(letterheads.managed_authorities(request.user), pk=authority_id)
    stored = letterheads.letterhead_of(authority.pk)
    form = LetterheadForm(instance=copy(stored), **posted(request))

    def save() -> str:
        letterheads.save_letterhead(user=request.user, authority=authority, values=form.values)
        messages.success(request, _("The changes were saved."))
        for remark in form.remarks:
            messages.info(request, remark)
        return request.path

    return form_page(
        request,
        form,
        save,
        "people/letterhead.html",
        title=_("Letterhead and signatory"),
        intro=_("For the letters and reports of %(name)s. Issued reports stay as they are.")
        % {"name": authority},
        stored=stored,
        logo=b64encode(stored.logo).decode(),
        replaces=Record(_("Letterhead in Word"), stored.file_name),
    )


@only("manages_users")
def letterhead_sample(request: Request, authority_id: int) -> FileResponse:
    authority = get_object_or_404(letterheads.managed_authorities(request.user), pk=authority_id)
    with letterheads.on_letterhead(authority.pk):
        content = sample_letter(authority.name)
    name = pgettext("file name", "sample-letter") + ".docx"
    return FileResponse(BytesIO(content), as_attachment=True, filename=name)
