"""The preview of how an uploaded file of call records is read."""

from collections import Counter
from dataclasses import asdict
from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.http import urlencode
from django.utils.translation import gettext as _

from offers.forms.calls.columns import ColumnsForm, SplitForm
from offers.models.calls import CallFile
from offers.models.people import Role
from offers.models.tenders import Tender
from offers.services import calls, jobs
from offers.tariffs import store
from offers.tariffs.layout import Layout
from offers.tariffs.plausibility import warnings_of
from offers.tariffs.records import Kind
from offers.tariffs.source import SEPARATORS
from offers.tariffs.wording import kind_name, service_name
from offers.views.access import Request, tender_view
from offers.views.responses import posted

PREVIEWED, FLAWS_SHOWN = 10, 5


@tender_view(Role.OFFICER)
def columns(request: Request, tender: Tender, callfile_id: int) -> HttpResponse:
    file = get_object_or_404(CallFile, lot__tender=tender, pk=callfile_id)
    back = reverse("calls", args=[tender.pk]) + "?" + urlencode({"lot": file.lot.code})
    if file.count is not None:
        return redirect(back)
    split = SplitForm(request.GET)
    waiting = _waiting(file, split)
    form = ColumnsForm(waiting, **posted(request))
    layout = form.layout if form.is_valid() else waiting.layout
    if form.is_valid() and "import" in request.POST:
        job = jobs.start(
            calls.import_records,
            tender=tender,
            user=request.user,
            title=_("Importing call records"),
            back=request.get_full_path(),
            then=back,
            arguments={"file_id": file.pk, "layout": asdict(layout)},
        )
        return redirect(job)
    context = {"form": form, "split": split, "file": file, "waiting": waiting, "back": back}
    return render(request, "calls/columns.html", context | _preview(waiting, layout))


def _waiting(file: CallFile, split: SplitForm) -> calls.Waiting:
    if not split.is_valid() or not split.has_changed():
        return calls.waiting(file)
    sections = False if split.cleaned_data["ignore_headings"] else None
    return calls.read_upload(file, SEPARATORS.get(split.cleaned_data["separator"], ""), sections)


def _preview(waiting: calls.Waiting, layout: Layout) -> dict[str, Any]:
    """The first records, then the first of each other kind, then some that cannot be read."""
    context: dict[str, Any] = {"written": waiting.head[: layout.first_row + 3][-5:]}
    if layout.missing:
        return context | {"preview": []}
    rows = store.preview(waiting.head, layout)
    read = [row for row in rows if not row.flaw]
    firsts = {(row.kind, row.service, bool(row.roaming)): row for row in reversed(read)}
    records = [row for row in rows if row.kind != Kind.SKIPPED]
    others = [row for row in records[PREVIEWED:] if any(row is one for one in firsts.values())]
    flawed = [row for row in records[PREVIEWED:] if row.flaw][:FLAWS_SHOWN]
    return context | {
        "preview": [(row, _names(row)) for row in records[:PREVIEWED] + others + flawed],
        "counts": Counter(", ".join(filter(None, _names(row))) for row in read).most_common(),
        "warnings": warnings_of(waiting.head, layout, rows),
    }


def _names(row: store.Previewed) -> tuple[str, str]:
    """Its service, and what it counts as."""
    service = "" if row.kind == Kind.SKIPPED else service_name(row.service)
    return service, _("outgoing") if row.kind == Kind.OUTGOING else kind_name(row.kind, row.service)
