"""Downloading a tender's archive, and loading one."""

import tempfile

from django.contrib import messages
from django.http import FileResponse, HttpResponse
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from offers.forms.reports.archive import ArchiveForm
from offers.models.tenders import Tender
from offers.services.archive import write_archive
from offers.services.archive_loading import load_archive
from offers.views.access import Request, signed_in, tender_view
from offers.views.responses import download, form_page, posted


@tender_view()
def archive(request: Request, tender: Tender) -> FileResponse:
    file = tempfile.TemporaryFile()  # noqa: SIM115 (the response closes it)
    try:
        write_archive(tender, file)
    except BaseException:
        file.close()
        raise
    file.seek(0)
    name = download(tender, b"", pgettext("file name", "archive") + ".zip").filename
    return FileResponse(file, as_attachment=True, filename=name)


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
