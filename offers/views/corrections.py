"""The file of a supplier's correction, and the deletion of a correction."""

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _

from offers.models.corrections import Correction, CorrectionFile
from offers.models.people import Role
from offers.models.tenders import Tender
from offers.services.corrections import delete_correction
from offers.views.access import Request, tender_view
from offers.views.grids import refuse_if_locked
from offers.views.responses import form_page, posted, stored_file


@tender_view()
def correction_file(request: Request, tender: Tender, correctionfile_id: int) -> HttpResponseBase:
    files = CorrectionFile.objects.filter(correction__bid__lot__tender=tender)
    return stored_file(tender, get_object_or_404(files, pk=correctionfile_id), view=True)


@tender_view(Role.OFFICER)
def correction_delete(request: Request, tender: Tender, correction_id: int) -> HttpResponse:
    refuse_if_locked(request)
    row = get_object_or_404(Correction, bid__lot__tender=tender, pk=correction_id)
    back = row.bid.get_absolute_url()

    def save() -> str:
        delete_correction(tender=tender, user=request.user, correction=row)
        messages.success(request, _("The correction was deleted."))
        return back

    names = {"number": row.bid.corrections.filter(pk__lte=row.pk).count(), "bid": row.bid}
    return form_page(
        request,
        forms.Form(**posted(request)),
        save,
        title=_("Delete correction no. %(number)s of the bid of %(bid)s?") % names,
        intro=_(
            "Delete only a correction that was recorded by mistake. One that the supplier really "
            "sent must stay in the report, even if it does not stand."
        ),
        submit=_("Delete the correction"),
        danger=True,
        back=back,
    )
