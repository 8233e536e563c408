"""Downloading a tender's archive, and loading one."""

from django.contrib import messages
from django.http import HttpResponse
from django.http.response import HttpResponseBase
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from offers.forms.reports.archive import ArchiveForm
from offers.models.tenders import Tender
from offers.services.archive_loading import load_archive
from offers.services.downloads import Download
from offers.views.access import Request, signed_in, tender_view
from offers.views.jobs import slow_download
from offers.views.responses import form_page, posted


@tender_view()
def archive(request: Request, tender: Tender) -> HttpResponseBase:
    return slow_download(request, Download("archive"), pgettext("file name", "archive") + ".zip")


@signed_in
def archive_load(request: Request) -> HttpResponse:
    form = ArchiveForm(**posted(request))

    def save() -> str:
        tender = load_archive(source=form.cleaned_data["archive"], user=request.user)
        messages.success(request, _("The archive was loaded, and all its checksums agree."))
        return reverse("report", args=[tender.pk])

    return form_page(
        request,
        form,
        save,
        title=_("Load an archive"),
        intro=_(
            "An archive from this or another installation of Tenderapp becomes a tender here, "
            "with its reports, documents and history. You will be its officer."
        ),
        submit=_("Load the archive"),
        back=reverse("tenders"),
    )
