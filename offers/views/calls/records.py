"""Call records, which only officers see: their import, what they hold, and the sample."""

from dataclasses import replace
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.http import urlencode
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from offers.base.errors import InputError
from offers.evaluation.tender import SampleRow
from offers.forms.calls.records import PeriodForm, PrefixTableForm, SampleForm, UploadForm
from offers.models.calls import CallFile
from offers.models.people import Role
from offers.models.tenders import Lot, Tender
from offers.reports import calls as charts
from offers.services import calls, usage_items
from offers.services.reading import evaluation_of
from offers.tariffs.wording import count_names
from offers.views.access import Request, tender_view
from offers.views.lookups import lot_row
from offers.views.responses import form_page, posted


def _query(lot: Lot) -> str:
    return "?" + urlencode({"lot": lot.code})


def _url(lot: Lot, route: str = "calls") -> str:
    return reverse(route, args=[lot.tender_id]) + _query(lot)


@tender_view(Role.OFFICER)
def overview(request: Request, tender: Tender) -> HttpResponse:
    lot, form = lot_row(request, tender), UploadForm(**posted(request))

    def save() -> str:
        file = calls.receive(user=request.user, lot=lot, upload=form.cleaned_data["file"])
        return reverse("calls_columns", args=[tender.pk, file.pk])

    evaluation = evaluation_of(tender)
    context = {"evaluation": evaluation, "lot": evaluation.lot(lot.code), "lot_query": _query(lot)}
    context |= {"files": lot.call_files.all(), **_contents(tender, lot)}
    return form_page(request, form, save, "calls/records.html", **context)


def _contents(tender: Tender, lot: Lot) -> dict[str, Any]:
    if not (records := calls.records_of(lot)):
        return {}
    summary, names = calls.summary_of(tender, records), count_names()
    always = ("calls", "unanswered", "incoming", "internal", "unclassified")
    period = records.covered
    sample = calls.average_month(tender, records, len(period.starts))
    return {
        **period_context(records),
        "period_form": PeriodForm(period),
        "records": records,
        "summary": summary,
        "counts": [
            (name, summary.counts[key])
            for key, name in names.items()
            if summary.counts[key] or key in always
        ],
        "duplicates": calls.duplicates_in(records.paths),
        "by_direction": charts.by_direction(summary, calls.directions_of(tender)),
        "by_hour": charts.by_hour(summary),
        "by_length": charts.by_length(summary),
        "sample": sample,
        "sample_form": SampleForm(lot.bids.exists()),
        "incomplete": _incomplete(tender, lot, sample),
    }


def _incomplete(tender: Tender, lot: Lot, sample: list[SampleRow]) -> list[str]:
    rows = [row for row in sample if row.calls]
    return usage_items.made_incomplete(evaluation_of(tender).lot(lot.code), rows)


def period_context(records: calls.Records) -> dict[str, Any]:
    """For `calls/_period.html`."""
    period, days = records.covered, records.days
    return {
        "period": period,
        "outside": period.outside(days),
        "looks_incomplete": period.looks_incomplete(days),
    }


def _records(lot: Lot) -> calls.Records:
    if not (records := calls.records_of(lot)):
        raise InputError(_("Import call records first."))
    return records


@tender_view(Role.OFFICER)
def period(request: Request, tender: Tender) -> HttpResponse:
    lot = lot_row(request, tender)
    records = _records(lot)
    form = PeriodForm(records.covered, **posted(request))

    def save() -> str:
        first, last = form.cleaned_data["first_day"], form.cleaned_data["last_day"]
        calls.confirm_period(user=request.user, lot=lot, first=first, last=last)
        return _url(lot)

    return form_page(
        request,
        form,
        save,
        title=_("The period of the bills"),
        intro=_("Records outside it are left out of the sample, the items and the comparison."),
        submit=_("Confirm the period"),
        back=_url(lot),
    )


@tender_view(Role.OFFICER)
def delete(request: Request, tender: Tender, callfile_id: int) -> HttpResponse:
    file = get_object_or_404(CallFile, lot__tender=tender, pk=callfile_id)

    def save() -> str:
        calls.delete_records(user=request.user, file=file)
        messages.success(request, _("The call records are deleted."))
        return _url(file.lot)

    return form_page(
        request,
        forms.Form(**posted(request)),
        save,
        title=_("Delete the call records of %(name)s?") % {"name": file.name},
        intro=_("They are erased for good. The call sample made from them stays."),
        submit=_("Delete the records"),
        danger=True,
        back=_url(file.lot),
    )


@tender_view(Role.OFFICER)
def prefixes(request: Request, tender: Tender) -> HttpResponse:
    form = PrefixTableForm(calls.directions_of(tender), **posted(request))
    back = _url(lot_row(request, tender))

    def save() -> str:
        calls.set_directions(user=request.user, tender=tender, directions=form.directions)
        return request.get_full_path() if "more" in request.POST else back

    return form_page(request, form, save, "calls/prefixes.html", back=back)


@tender_view(Role.OFFICER)
@require_POST
def duplicates(request: Request, tender: Tender) -> HttpResponse:
    lot = lot_row(request, tender)
    calls.set_distinct(user=request.user, lot=lot, distinct="distinct" in request.POST)
    return redirect(_url(lot))


@tender_view(Role.OFFICER)
def make_sample(request: Request, tender: Tender) -> HttpResponse:
    lot = lot_row(request, tender)
    records, form = _records(lot), SampleForm(lot.bids.exists(), **posted(request))
    form.is_valid()
    if months := getattr(form, "cleaned_data", {}).get("months"):
        records = replace(records, period=None)
    rows = calls.average_month(tender, records, months or len(records.covered.starts))

    def save() -> str:
        if not (months or records.confirmed):
            raise InputError(_("Confirm the period of the bills first."))
        calls.set_sample(user=request.user, lot=lot, rows=rows)
        messages.success(request, _("The call sample is made."))
        if rare := [row.name for row in rows if not row.calls]:
            message = _("Left out, with under half a call a month: %(rows)s.")
            messages.info(request, message % {"rows": "; ".join(rare)})
        return _url(lot, "call_sample")

    title = _("Make the call sample")
    context = {"title": title, "submit": title, "incomplete": _incomplete(tender, lot, rows)}
    return form_page(request, form, save, "calls/sample.html", back=_url(lot), **context)
