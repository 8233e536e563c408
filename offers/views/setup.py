"""A new tender, a tender's settings, and its tender file."""

from copy import copy

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.urls import path, reverse
from django.utils.translation import gettext as _

from offers.base.errors import InputError
from offers.evaluation.tenderfile import write_tender
from offers.forms.setup import AuthorityForm, NewTenderForm, SettingsForm
from offers.models.people import Role
from offers.models.tenders import Tender
from offers.services.reading import evaluation_of
from offers.services.setup import save_settings, setup_warnings, start_tender
from offers.views.access import Request, signed_in, tender_view
from offers.views.grids import correction_page, officers_post_in_turn, refuse_if_locked
from offers.views.responses import download, form_page, posted


@signed_in
def tender_new(request: Request) -> HttpResponse:
    user = request.user
    if not (user.authority or user.is_superuser):
        raise InputError(
            _("Your account belongs to no authority yet. Ask your administrator to add you to one.")
        )
    form = NewTenderForm(user, **posted(request))

    def save() -> str:
        authority, way = form.chosen_authority(), form.cleaned_data["way"]
        facts = form.tender(authority)
        tender = start_tender(user=user, tender=facts, authority=authority, way=way)
        messages.success(request, _("The tender was created."))
        if way == "file" and facts.authority.name not in ("", authority.name):
            names = {"named": facts.authority.name, "own": authority}
            messages.warning(
                request,
                _("The file names the authority %(named)s. The tender now belongs to %(own)s.")
                % names,
            )
        return tender.get_absolute_url()

    words = {"title": _("New tender"), "submit": _("Create the tender")}
    return form_page(request, form, save, "setup/new.html", back=reverse("tenders"), **words)


@tender_view()
def setup(request: Request, tender: Tender) -> HttpResponse:
    facts = evaluation_of(tender).tender
    context = {
        "tender": facts,
        "row": tender,
        "warnings": list(setup_warnings(facts)),
        "own_authority": _may_correct_authority(request),
    }
    return render(request, "setup/setup.html", context)


@tender_view(Role.OFFICER)
@officers_post_in_turn
def setup_edit(request: Request, tender: Tender) -> HttpResponse:
    refuse_if_locked(request)
    form = SettingsForm(instance=copy(tender), **posted(request))
    back = reverse("setup", args=[tender.pk])

    def save() -> str:
        save_settings(tender=tender, user=request.user, values=form.changed_values())
        messages.success(request, _("The changes were saved."))
        return tender.get_absolute_url()

    title = _("Details of the tender")
    return form_page(request, form, save, "setup/settings.html", title=title, back=back)


@tender_view(Role.OFFICER)
@officers_post_in_turn
def authority_edit(request: Request, tender: Tender) -> HttpResponse:
    if not _may_correct_authority(request):
        raise PermissionDenied
    form = AuthorityForm(instance=copy(tender.authority), **posted(request))
    back = reverse("setup", args=[tender.pk])

    title = _("Details of the authority")
    intro = _("A correction shows in all of the authority's tenders that are not finalised.")
    return correction_page(request, form, title=title, intro=intro, back=back)


@tender_view()
def tender_file(request: Request, tender: Tender) -> HttpResponseBase:
    return download(tender, write_tender(evaluation_of(tender).tender).encode(), "tender.json")


def _may_correct_authority(request: Request) -> bool:
    return request.user.is_superuser or request.user.authority_id == request.tender.authority_id


urlpatterns = [
    path("tenders/new/", tender_new, name="tender_new"),
    path("tenders/<int:tender_id>/setup/", setup, name="setup"),
    path("tenders/<int:tender_id>/setup/edit/", setup_edit, name="setup_edit"),
    path("tenders/<int:tender_id>/setup/authority/", authority_edit, name="setup_authority"),
    path("tenders/<int:tender_id>/setup/tender.json", tender_file, name="tender_file"),
]
