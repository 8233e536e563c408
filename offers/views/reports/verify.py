"""Checks an uploaded report. The file is not kept."""

from django.http import HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

from offers.base.errors import InputError
from offers.forms.reports.verify import VerifyForm
from offers.reports.pdf_reading import MAX_MEGABYTES
from offers.reports.sections.outcome import cancellation, cancelled, verdict
from offers.reports.verification import verify_report
from offers.services.access import role_on
from offers.services.reports import current_version, provenance
from offers.views.access import Request, signed_in
from offers.views.responses import posted


@signed_in
def verify(request: Request) -> HttpResponse:
    form = VerifyForm(**posted(request))
    context: dict[str, object] = {
        "form": form,
        "title": _("Verify a report"),
        "submit": _("Verify"),
    }
    if form.is_valid():
        upload = form.cleaned_data["report"]
        content = upload.read(MAX_MEGABYTES * 2**20 + 1)
        context["name"] = upload.name
        if origin := provenance(content):
            tender = origin.version.tender
            context |= {
                "origin": origin,
                "in_force": current_version(tender) == origin.version,
                "may_see": bool(role_on(request.user, tender)),
            }
        try:
            found = verify_report(content)
        except InputError as error:
            context["refusal"] = str(error)
        else:
            evaluation = found.evaluation
            context |= {
                "found": found,
                "cancellation": cancellation() if cancelled(evaluation.tender) else "",
                "verdicts": [(lot.lot, verdict(evaluation.tender, lot)) for lot in evaluation.lots],
            }
    return render(request, "reports/verify.html", context)
