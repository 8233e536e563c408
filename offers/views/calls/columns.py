"""The preview of how an uploaded file of call records is read."""

from dataclasses import asdict
from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.http import urlencode
from django.utils.translation import gettext as _

from offers.forms.calls.columns import ColumnsForm
from offers.models.calls import CallFile
from offers.models.people import Role
from offers.models.tenders import Tender
from offers.services import calls, jobs
from offers.tariffs import store
from offers.tariffs.layout import Layout
from offers.tariffs.wording import kind_name
from offers.views.access import Request, tender_view
from offers.views.responses import posted

PREVIEWED, FLAWS_SHOWN = 10, 5


@tender_view(Role.OFFICER)
def columns(request: Request, tender: Tender, callfile_id: int) -> HttpResponse:
    file = get_object_or_404(CallFile, lot__tender=tender, pk=callfile_id)
    back = reverse("calls", args=[tender.pk]) + "?" + urlencode({"lot": file.lot.code})
    if file.count is not None:
        return redirect(back)
    waiting = calls.waiting(file)
    form = ColumnsForm(waiting, **posted(request))
    layout = form.layout if form.is_valid() else waiting.layout
    if form.is_valid() and "import" in request.POST:
        job = jobs.start(
            calls.import_records,
            tender=tender,
            user=request.user,
            title=_("Importing call records"),
            back=request.path,
            then=back,
            arguments={"file_id": file.pk, "layout": asdict(layout)},
        )
        return redirect(job)
    context = {"form": form, "file": file, "waiting": waiting, "back": back}
    return render(request, "calls/columns.html", context | _preview(waiting, layout))


def _preview(waiting: calls.Waiting, layout: Layout) -> dict[str, Any]:
    rows = store.preview(waiting.head, layout) if not layout.missing else []
    flawed = [row for row in rows[PREVIEWED:] if row.flaw][:FLAWS_SHOWN]
    shown = [(row, kind_name(row.kind, row.service)) for row in rows[:PREVIEWED] + flawed]
    return {"preview": shown, "written": waiting.head[: layout.first_row + 3][-5:]}
