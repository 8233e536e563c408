"""Importing items and bids: upload, preview, correct the columns, confirm."""

from collections.abc import Callable, Sequence
from typing import Any

from django.contrib import messages
from django.core.files.uploadedfile import UploadedFile
from django.core.paginator import Paginator
from django.http import Http404, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.http import urlencode
from django.utils.translation import gettext as _

from offers.base.errors import InputError, quoted
from offers.evaluation.files import FileRef
from offers.evaluation.qualification.wording import day
from offers.forms.imports import SUFFIXES, BidsForm, ColumnsForm, ItemsForm, UploadForm
from offers.models.people import Role
from offers.models.qualification import Clarification
from offers.models.tenders import Tender
from offers.services import jobs
from offers.services.bids import known_suppliers
from offers.services.corrections import note_later_files
from offers.services.imports import bids, items, plans
from offers.services.imports.drafts import MAX_FILES, Answered, Draft, start_draft
from offers.services.reading import evaluation_of
from offers.sheets.reader import no_items_message, read_items
from offers.sheets.reading import listed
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
        elif not evaluation.tender.entries[draft.lot]:
            raise InputError(_("Add the items first. The files’ rows are matched to them."))
        steps.keep(draft)
        if kind == "bids" and sum(each.size for each in draft.uploads) > QUICK_BYTES:
            return steps.later(plans.read_ahead, draft, steps.url("_preview"))
        return steps.url("_preview")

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
        "problems": listed(plan.found.problems),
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
    form = BidsForm(plans.plan_bids(tender=tender, draft=draft), **posted(request))
    form.is_valid()
    planned, targets = form.plans, [plan.target for plan in form.plans]
    _now_seen(form, " ".join(plans.shown(tender.revision, draft, planned)))

    def save() -> str:
        seen = form.cleaned_data["seen"]
        bids.check_plans(revision=tender.revision, draft=draft, plans=planned, seen=seen)
        if sum(len(plan.read.found.prices) for plan in planned) > QUICK_ROWS:
            then = steps.end(draft)
            return steps.later(bids.save_bids_later, draft, then, targets=targets, seen=seen)
        message = bids.save_bids(
            tender=tender, user=request.user, draft=draft, targets=targets, seen=seen
        )
        return steps.done(draft, message)

    files = [_file(form, index) for index in range(len(planned))]
    usable = any(not plan.read.error for plan in planned)
    known = known_suppliers(tender=tender, user=request.user).values_list("name", flat=True)
    context = {"files": files, "usable": usable, "suppliers": sorted(set(known))}
    return form_page(request, form, save, "imports/bids.html", **context)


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
            draft.uploads.append(plan.upload)
        else:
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


def _file(form: BidsForm, index: int) -> dict[str, Any]:
    plan = form.plans[index]
    remarks = plan.read.found.remarks
    period, rows = plan.facts.period, plan.pricing.rows
    return {
        "plan": plan,
        "fields": form.fields_of(index),
        "question": form.questions.get(index),
        "currency": plan.foreign_currency or plan.currency,
        "priced": len(rows) - len(plan.pricing.blanks),
        "rows": len(rows),
        "net_label": total_names(plan.facts, period)["net"],
        "net": plan.pricing.of(period).net,
        "stated": [
            (total_names(plan.facts, each)[basis], total)
            for (each, basis), total in sorted(
                plan.read.found.totals.items(), key=lambda t: t[1].row
            )
        ],
        "remarks": listed([remark for remark in remarks if not remark.deviates], LISTED),
        "deviations": listed([remark for remark in remarks if remark.deviates], LISTED),
        "only_unreadable": {remark.kind for remark in plan.remarks} == {"unreadable"},
    }
