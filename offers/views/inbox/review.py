"""The review of one waiting bid, and the correction of a price table's columns."""

from typing import Any

from django.contrib import messages
from django.core.exceptions import NON_FIELD_ERRORS
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from offers.documents.proposals import Proposal
from offers.evaluation.money import rounded
from offers.evaluation.wording import lot_name
from offers.forms.imports import ColumnsForm
from offers.forms.inbox.review import ReviewForm
from offers.forms.inbox.rows import Row
from offers.models.people import Role
from offers.models.tenders import Tender
from offers.services.inbox import waiting
from offers.services.inbox.confirming import confirm
from offers.services.inbox.prices import upload_of
from offers.services.inbox.review import Review, arrived
from offers.services.inbox.values import other_currency
from offers.services.reading import evaluation_of
from offers.sheets.reader import read_items
from offers.views.access import Request, tender_view
from offers.views.grids import refuse_if_locked
from offers.views.inbox.pages import evidence
from offers.views.responses import form_page, posted


@tender_view(Role.OFFICER)
def review(request: Request, tender: Tender, waitingbid_id: int) -> HttpResponse:
    refuse_if_locked(request)
    if not (bid := tender.inbox.filter(pk=waitingbid_id).first()):
        return render(request, "inbox/gone.html", status=404)
    read = arrived(tender, bid)
    if not read.proposal:
        return redirect("inbox", tender.pk)
    facts = evaluation_of(tender).tender
    lots = {each.code: lot_name(each) for each in facts.all_lots}
    lot = next(iter(lots)) if len(lots) == 1 else request.GET.get("lot", "")
    if lot not in lots:
        choice = {"read": read, "lots": lots.items(), "done": read.lots_with_bid(facts)}
        return render(request, "inbox/lot.html", choice)
    shown = Review(tender, read, lot, request.GET.get("bid", ""))
    form = ReviewForm(shown, **posted(request))
    if form.has_error(NON_FIELD_ERRORS, "outdated"):
        messages.warning(request, str(form.non_field_errors()[0]))
        form = ReviewForm(shown)
        form.restore(request.POST)

    def save() -> str:
        bid = confirm(user=request.user, review=shown, confirmed=form.confirmed)
        messages.success(request, _("The bid of %(bid)s was saved.") % {"bid": bid})
        if tender.deadline and bid.received_at and bid.received_at > tender.deadline:
            messages.warning(request, _("The bid came after the deadline, so it is disregarded."))
        if form.confirmed.keep_waiting:
            return request.path
        if following := tender.inbox.first():
            return following.get_absolute_url()
        return reverse("bids", args=[tender.pk])

    rows = [_shown(form, row) for row in form.lines]
    sure = [each for each in rows if not each["row"].doubts]
    context = {
        "read": read,
        "review": shown,
        "lot": lots[lot] if len(lots) > 1 else "",
        "doubtful": [each for each in rows if each["row"].doubts],
        "missing": [each for each in sure if each["row"].missing],
        "sure": [each for each in sure if not each["row"].missing],
        "left": tender.inbox.count(),
    }
    return form_page(request, form, save, "inbox/review.html", **context)


def _shown(form: ReviewForm, row: Row) -> dict[str, Any]:
    review, check = form.review, row.plan and row.plan.check
    fields = [form[name] for name in row.names]
    proves = next((x for x in fields if x.name.endswith("-requirements")), None)
    ticked = (proves.value() or ()) if proves else ()
    return {
        "row": row,
        "fields": [field for field in fields if field is not proves],
        "proves": proves,
        "proved": [each.name for each in review.requirements if each.code in ticked],
        "tick": form[row.tick] if row.doubts else None,
        "evidence": [evidence(review, place) for place in row.places],
        "prices": [(form[x.name], x.place and evidence(review, x.place)) for x in row.prices],
        "unshown": max(len(row.plan.read.found.prices) - len(row.prices), 0) if row.plan else 0,
        "verdict": check
        and {
            "check": check,
            "summed": rounded(check.summed),
            "currency": other_currency(review) or review.bid.currency or review.facts.currency,
        },
    }


@tender_view(Role.OFFICER)
def columns(request: Request, tender: Tender, waitingfile_id: int) -> HttpResponse:
    refuse_if_locked(request)
    file = get_object_or_404(waiting.files_of(tender), pk=waitingfile_id)
    read, back = arrived(tender, file.waiting), file.waiting.get_absolute_url()
    path = next(path for path, row in read.files.items() if row == file)
    upload = upload_of(read.proposal or Proposal(), path, file)
    form = ColumnsForm(read_items(upload.open(tender), upload.choices), upload, **posted(request))

    def save() -> str:
        form.correct(upload)
        waiting.save_choices(tender=tender, user=request.user, file=file, upload=upload)
        return back

    return form_page(request, form, save, "imports/columns.html", file=file, back=back)
