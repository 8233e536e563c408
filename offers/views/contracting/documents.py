"""The letters that follow a selection, and the calendar of deadlines."""

from io import BytesIO

from django.contrib import messages
from django.http import FileResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import pgettext

from offers.base.errors import InputError
from offers.models.tenders import Tender
from offers.reports import contracting_letters as letters
from offers.services.access import visible_tenders
from offers.services.contracting import require_act
from offers.services.deadlines import calendar_file
from offers.services.reading import evaluation_of
from offers.services.steps import record_of, rows_of, standing_steps
from offers.views.access import Request, signed_in
from offers.views.reports.documents import letter_view
from offers.views.responses import download


@letter_view
def call_letter(request: Request, tender: Tender, contractingstep_id: int) -> FileResponse:
    call = record_of(get_object_or_404(rows_of(tender), pk=contractingstep_id, kind="call"))
    evaluation = evaluation_of(tender)
    content = letters.call_letter(evaluation.tender, evaluation.bids[call.bid or ""].bid, call)
    return download(tender, content, pgettext("file name", "call") + f"-{contractingstep_id}.docx")


@letter_view
def cancellation_letter(request: Request, tender: Tender) -> HttpResponseBase:
    require_act(tender)
    steps = standing_steps(tender)
    try:
        content = letters.cancellation_letter(evaluation_of(tender), steps, tender.locked)
    except InputError as error:
        messages.error(request, str(error))
        return redirect("contracting", tender.pk)
    return download(tender, content, pgettext("file name", "cancellation") + ".docx")


@letter_view
def figures_letter(request: Request, tender: Tender) -> FileResponse:
    require_act(tender)
    content = letters.figures_letter(evaluation_of(tender))
    return download(tender, content, pgettext("file name", "figures") + ".docx")


@signed_in
def calendar(request: Request) -> FileResponse:
    site = request.build_absolute_uri("/").rstrip("/")
    return FileResponse(
        BytesIO(calendar_file(list(visible_tenders(request.user)), site)),
        as_attachment=True,
        filename=pgettext("file name", "deadlines") + ".ics",
        content_type="text/calendar; charset=utf-8",
    )
