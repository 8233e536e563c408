"""Importing items and bids: upload, preview, correct the columns, confirm."""

from collections.abc import Callable, Sequence
from io import BytesIO
from pathlib import PurePath
from typing import Any

from django.contrib import messages
from django.core.files.uploadedfile import UploadedFile
from django.core.paginator import Paginator
from django.http import FileResponse, Http404, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.http import urlencode
from django.utils.translation import gettext as _

from offers.base.errors import InputError, quoted
from offers.evaluation.files import FileRef
from offers.evaluation.money import rounded
from offers.evaluation.qualification.wording import day
from offers.forms.imports import SUFFIXES, BidsForm, ColumnsForm, ItemsForm, UploadForm
from offers.models.bids import BidFile
from offers.models.people import Role
from offers.models.qualification import Clarification
from offers.models.tenders import Tender
from offers.services import jobs
from offers.services.bids import known_suppliers
from offers.services.corrections import note_later_files
from offers.services.imports import bids, items, plans
from offers.services.imports.drafts import MAX_FILES, Answered, Draft, start_draft
from offers.services.imports.marked import marked_file
from offers.services.reading import evaluation_of
from offers.sheets.labels import Role as Column
from offers.sheets.reader import no_items_message, read_items
from offers.sheets.reading import Check, Total, listed
from offers.sheets.verdict import verdict_of, warnings_beside
from offers.sheets.wording import kind_names, total_names
from offers.views.access import Request, tender_view
from offers.views.responses import form_page, posted

ROWS_ON_A_PAGE = 50
LISTED = 200
# Past these sizes the work is done in the background, with a progress page.
QUICK_ROWS = 3000
QUICK_BYTES = 1_000_000


class _Steps:
    """One officer's import of "items" or "bids" into a tender. The session holds its draft."""

    def __init__(self, request: Request, tender: Tender, kind: str) -> None:
        self.request, self.tender, self.kind = request, tender, kind
        self.key = f"import-{kind}-{tender.key.hex}"

    def url(self, step: str = "") -> str:
        return reverse(f"import_{self.kind}{step}", args=[self.tender.pk])

    def end(self, draft: Draft) -> str:
        if draft.answered:
            return draft.answered.then
        several = len(evaluation_of(self.tender).lots) > 1
        query = f"?{urlencode({'lot': draft.lot})}" if several else ""
        return reverse(self.kind, args=[self.tender.pk]) + query

    def draft(self) -> Draft | None:
        kept = self.request.session.get(self.key)
        return kept and Draft.from_json(kept)

    def keep(self, draft: Draft) -> None:
        self.request.session[self.key] = draft.to_json()

    def start(self, draft: Draft) -> str:
        self.keep(draft)
        if self.kind == "bids" and sum(each.size for each in draft.uploads) > QUICK_BYTES:
            return self.later(plans.read_ahead, draft, self.url("_preview"))
        return self.url("_preview")

    def done(self, draft: Draft, message: str) -> str:
        del self.request.session[self.key]
        messages.success(self.request, message)
        return self.end(draft)

    def later(self, work: Callable[..., None], draft: Draft, then: str, **arguments: Any) -> str:
        job = jobs.start(
            work,
            tender=self.tender,
            user=self.request.user,
            title=_("Import items") if self.kind == "items" else _("Import bids"),
            back=self.url("_preview"),
            then=then,
            arguments={"draft": draft.to_json(), **arguments},
        )
        return job.get_absolute_url()


@tender_view(Role.OFFICER)
def upload(request: Request, tender: Tender, kind: str) -> HttpResponse:
    steps, evaluation = _Steps(request, tender, kind), evaluation_of(tender)
    initial = {"lot": request.GET.get("lot")}
    form = UploadForm(evaluation, several=kind == "bids", initial=initial, **posted(request))

    def save() -> str:
        draft = start_draft(tender=tender, **form.chosen())
        if kind == "items":
            draft.uploads[0].open(tender)
        if not evaluation.tender.entries[draft.lot]:
            if items.plan_first_items(tender=tender, draft=draft):
                return _Steps(request, tender, "bids").start(draft)
            if kind == "bids":
                raise InputError(_("Add the items first. The files’ rows are matched to them."))
        return steps.start(draft)

    back = reverse(kind, args=[tender.pk])
    return form_page(request, form, save, f"imports/upload_{kind}.html", back=back)


@tender_view(Role.OFFICER)
def columns(request: Request, tender: Tender, kind: str) -> HttpResponse:
    steps = _Steps(request, tender, kind)
    if not (draft := steps.draft()):
        return redirect(steps.url())
    file = {str(n): each for n, each in enumerate(draft.uploads)}.get(request.GET.get("file", "0"))
    if not file:
        raise Http404
    form = ColumnsForm(read_items(file.open(tender), file.choices), file, **posted(request))

    def save() -> str:
        form.correct(file)
        steps.keep(draft)
        return steps.url("_preview")

    back = steps.url("_preview")
    return form_page(request, form, save, "imports/columns.html", file=file, back=back)


@tender_view(Role.OFFICER)
def preview_items(request: Request, tender: Tender) -> HttpResponse:
    steps = _Steps(request, tender, "items")
    if not (draft := steps.draft()):
        return redirect(steps.url())
    if "as_bids" in request.POST:
        return redirect(_Steps(request, tender, "bids").start(draft))
    plan = items.plan_items(tender=tender, draft=draft)
    form = ItemsForm(plan, evaluation_of(tender).tender.months, **posted(request))
    if form.is_valid() and form.cleaned_data["seen"] != plan.seen:
        _now_seen(form, plan.seen)

    def save() -> str:
        if len(plan.found.items) + len(plan.present) > QUICK_ROWS:
            return steps.later(items.save_items_later, draft, steps.end(draft), **form.options())
        message = items.save_items(tender=tender, user=request.user, draft=draft, **form.options())
        return steps.done(draft, message)

    names, showing_left_out = kind_names(), "left_out" in request.GET
    rows: list[Any] = plan.reading.left_out if showing_left_out else plan.found.items
    context = {
        "plan": plan,
        "file": draft.uploads[0],
        **_items(plan, tender),
        "page": Paginator(rows, ROWS_ON_A_PAGE).get_page(request.GET.get("page")),
        "showing_left_out": showing_left_out,
        "kinds": names,
        "no_items": no_items_message(),
    }
    return form_page(request, form, save, "imports/items.html", **context)


@tender_view(Role.OFFICER)
def preview_bids(request: Request, tender: Tender) -> HttpResponse:
    steps = _Steps(request, tender, "bids")
    if not (draft := steps.draft()):
        return redirect(steps.url())
    if per := request.POST.get("per"):
        draft.per = "month" if per == "month" else "contract"
        steps.keep(draft)
    guessed = plans.plan_bids(tender=tender, draft=draft)
    brought = guessed[0].items
    if "as_items" in request.POST and brought and brought.upload:
        only = Draft(draft.lot, [brought.upload])
        return redirect(_Steps(request, tender, "items").start(only))
    form = BidsForm(guessed, initial={"per": draft.per}, **posted(request))
    form.is_valid()
    planned, targets = form.plans, [plan.target for plan in form.plans]
    _now_seen(form, " ".join(plans.shown(tender.revision, draft, planned)))

    def save() -> str:
        seen = form.cleaned_data["seen"]
        bids.check_plans(revision=tender.revision, draft=draft, plans=planned, seen=seen)
        skip = form.cleaned_data.get("skip_unreadable", False)
        options: dict[str, Any] = {"targets": targets, "seen": seen, "skip_unreadable": skip}
        if sum(len(plan.read.found.prices) for plan in planned) > QUICK_ROWS:
            return steps.later(bids.save_bids_later, draft, steps.end(draft), **options)
        message = bids.save_bids(tender=tender, user=request.user, draft=draft, **options)
        return steps.done(draft, message)

    files = [_file(form, index, draft) for index in range(len(planned))]
    usable = any(not plan.read.error for plan in planned)
    known = known_suppliers(tender=tender, user=request.user).values_list("name", flat=True)
    context: dict[str, Any] = {"files": files, "usable": usable, "suppliers": sorted(set(known))}
    if brought:
        context |= {"brought": brought, **_items(brought, tender, with_bids=True)}
    return form_page(request, form, save, "imports/bids.html", **context)


@tender_view()
def marked_copy(request: Request, tender: Tender, file_id: int) -> HttpResponseBase:
    file = get_object_or_404(BidFile, bid__lot__tender=tender, pk=file_id)
    name = _("%(name)s with queries") % {"name": PurePath(file.name).stem[:100]}
    try:
        content = BytesIO(marked_file(tender=tender, file=file))
    except InputError as error:
        messages.error(request, str(error))
        return redirect(file.bid)
    return FileResponse(content, as_attachment=True, filename=f"{name}.xlsx")


def preview_of_answer(
    request: Request, answer: Clarification, uploads: Sequence[UploadedFile], then: str = ""
) -> str:
    """The preview's address if a spreadsheet in an answer changes the bid, or else a blank."""
    tender, bid = request.tender, answer.bid
    sheets = [each for each in uploads if (each.name or "").lower().endswith(SUFFIXES)]
    if not (sheets and answer.answered_on):
        return ""
    draft = start_draft(tender=tender, lot=bid.lot.code, uploads=sheets[:MAX_FILES])
    reason = _("The answer to the request of %(day)s.") % {
        "day": day(answer.sent_on or answer.answered_on)
    }
    on, then = answer.answered_on.isoformat(), then or bid.get_absolute_url()
    draft.answered = Answered(bid.code, on, reason, then)
    planned, draft.uploads = plans.plan_bids(tender=tender, draft=draft), []
    for plan in planned:
        if plan.read.found.ambiguous or (plan.alteration and plan.alteration.corrects):
            if plan.upload not in draft.uploads:
                draft.uploads.append(plan.upload)
        elif not plan.read.side_by_side:
            message = _("No changed price was found in “%(name)s”. It is kept as a document.")
            messages.info(request, message % {"name": quoted(plan.upload.name)})
    if not draft.uploads:
        return ""
    files = (FileRef(name=each.name, sha256=each.sha256, size=each.size) for each in draft.uploads)
    note_later_files(tender=tender, user=request.user, bid=bid, files=files)
    steps = _Steps(request, tender, "bids")
    steps.keep(draft)
    messages.info(request, _("The answer is recorded. Its prices are not saved until you confirm."))
    return steps.url("_preview")


def _now_seen(form: ItemsForm | BidsForm, seen: str) -> None:
    """The page carries what it shows now. What was sent stays in the form's cleaned data."""
    form.initial["seen"] = seen
    form.data = {**dict(form.data.items()), "seen": seen}


def _verdict(check: Check | None, currency: str) -> dict[str, Any]:
    return {"check": check, "summed": check and rounded(check.summed), "currency": currency}


def _items(plan: items.ItemPlan, tender: Tender, *, with_bids: bool = False) -> dict[str, Any]:
    reading, check = plan.reading, verdict_of(plan.reading)
    shown: Sequence[Check | Total | None] = (
        [bidder.stated for bidder in reading.bidders] if with_bids else [check]
    )
    named = reading.currencies(Column.UNIT_PRICE, Column.TOTAL) or reading.currency_in_words()
    return {
        "verdict": _verdict(check, min(named, default=tender.currency)),
        "warnings": listed(warnings_beside(reading, shown), LISTED),
        "problems": listed(plan.found.problems),
        "notes": listed(plan.found.notes, LISTED),
    }


def _file(form: BidsForm, index: int, draft: Draft) -> dict[str, Any]:
    plan = form.plans[index]
    found, currency = plan.read.found, plan.foreign_currency or plan.currency
    # The bid as it will be after all its files in this import.
    last = plan
    for each in form.plans[index:]:
        last = each if each.earlier is last else last
    blanks = set(last.pricing.blanks)
    remarks = [each for each in found.remarks if not each.lacks or each.lacks in blanks]
    check, rows = plan.check, len(last.pricing.rows)
    if check:
        remarks = [x for x in remarks if (x.kind, x.sheet, x.cell) != ("sum", *check[:2])]
    return {
        "plan": plan,
        "number": draft.uploads.index(plan.upload),
        "fields": form.fields_of(index),
        "question": form.questions.get(index),
        "currency": currency,
        "verdict": _verdict(check, currency),
        "state": _state(plan, {each.kind for each in remarks}, complete=not blanks),
        "is_part": plan.is_part or last is not plan,
        "supplier": plan.new.supplier.name,
        "priced": rows - len(blanks),
        "rows": rows,
        "net_label": total_names(plan.facts, plan.facts.period)["net"],
        "net": last.pricing.of(plan.facts.period).net,
        "stated": [
            (total_names(plan.facts, each)[basis], total)
            for (each, basis), total in sorted(found.totals.items(), key=lambda t: t[1].row)
            if not found.partial or plan.target.whole or plan.needs_answer
        ],
        "warnings": listed(found.warnings, LISTED),
        "remarks": listed([remark for remark in remarks if not remark.deviates], LISTED),
        "deviations": listed([remark for remark in remarks if remark.deviates], LISTED),
    }


def _state(plan: plans.BidPlan, kinds: set[str], *, complete: bool) -> tuple[str, str]:
    """The style and the words of a file's tag: the gravest thing that can be said of it."""
    check = plan.check
    states = [
        (plan.read.error, "bad", _("Cannot be imported")),
        (check and not check.agrees, "bad", _("The sums differ")),
        (kinds == {"unreadable"}, "warn", _("Some cells cannot be read")),
        (kinds - {"rounded"} or plan.currency_problem, "warn", _("Differs from the tender")),
        (plan.miscounts, "warn", _("The sums differ")),
        (not complete, "warn", _("Some prices are missing")),
        (plan.read.found.warnings, "warn", _("Check how it was read")),
    ]
    return next((each[1:] for each in states if each[0]), ("good", _("Matches the tender")))
