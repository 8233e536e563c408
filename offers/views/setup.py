"""A tender's settings, its lots, and its tender file."""

from copy import copy
from functools import partial

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from offers.evaluation.tenderfile import write_tender
from offers.forms import items as grids
from offers.forms.setup import AuthorityForm, SettingsForm
from offers.models.people import Role
from offers.models.tenders import Tender
from offers.services.reading import evaluation_of
from offers.services.setup import save_settings, setup_warnings
from offers.views.access import Request, tender_view
from offers.views.grids import correction_page, grid_page, lock_tender_on_post, refuse_if_locked
from offers.views.responses import download, form_page, posted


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
@lock_tender_on_post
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
@lock_tender_on_post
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
    content = write_tender(evaluation_of(tender).tender).encode()
    return download(tender, content, pgettext("file name", "tender") + ".json")


def _may_correct_authority(request: Request) -> bool:
    return request.user.is_superuser or request.user.authority_id == request.tender.authority_id


@tender_view()
@lock_tender_on_post
def lots(request: Request, tender: Tender) -> HttpResponse:
    grid = partial(grids.lot_grid, more="more" in request.GET)
    return grid_page(request, "setup/lots.html", grid, tender, tender.lots.all(), {})
