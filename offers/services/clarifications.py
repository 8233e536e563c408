"""Written requests to suppliers, and the exclusion of a bid."""

from collections.abc import Iterable
from datetime import date

from django.core.files.uploadedfile import UploadedFile
from django.forms import ModelForm
from django.utils import timezone
from django.utils.translation import gettext as _

from offers.base.errors import InputError
from offers.evaluation import qualification as core
from offers.evaluation.qualification.checks import exclusion_problem
from offers.evaluation.qualification.dates import SUGGESTED_WORKING_DAYS, add_working_days, last_day
from offers.evaluation.qualification.wording import day
from offers.models.bids import Bid
from offers.models.people import User
from offers.models.qualification import Clarification, Document, Requirement
from offers.models.tenders import Tender
from offers.services.editing import editing
from offers.services.qualification import receive
from offers.services.reading import read_checked
from offers.services.transfer.copying import grouped, to_record


def suggested_deadline() -> date:
    return add_working_days(timezone.localdate(), SUGGESTED_WORKING_DAYS)


def record_of(clarification: Clarification) -> core.Clarification:
    codes = tuple(requirement.code for requirement in clarification.requirements.all())
    return to_record(core.Clarification, clarification, requirements=codes)


def letters_of(tender: Tender) -> list[list[Clarification]]:
    """The requests, by the letter that holds them.

    A supplier's unanswered ones make one letter, over all its lots; only an excluded bid's stay
    apart. Answered ones are together if they were sent on one day.
    """
    rows = Clarification.objects.filter(bid__lot__tender=tender)
    rows = rows.select_related("bid__supplier", "bid__lot__tender")

    def letter(row: Clarification) -> tuple[object, ...]:
        if row.answered_on:
            return row.bid.supplier_id, "answered", row.sent_on
        return row.bid.supplier_id, "open", row.bid_id if row.bid.excluded else None

    return list(grouped(rows, letter).values())


def letter_with(clarification: Clarification) -> list[Clarification]:
    """The requests that share its letter, itself among them."""
    letters = letters_of(clarification.bid.lot.tender)
    return next((rows for rows in letters if clarification in rows), [clarification])


def request_clarification(
    *,
    tender: Tender,
    user: User,
    bid: Bid,
    text: str,
    kind: core.ClarificationKind = "clarification",
    requirements: Iterable[Requirement] = (),
    sent_on: date | None = None,
    deadline: date | None = None,
) -> Clarification:
    """Without `sent_on` it is a draft, and asking for the same draft again gives the first one."""
    with editing(tender, user) as writer:
        drafts = bid.clarifications.filter(kind=kind, text=text, sent_on=None)
        if not (sent_on or deadline) and (draft := drafts.first()):
            return draft
        due = deadline or suggested_deadline()
        row = Clarification(bid=bid, kind=kind, text=text, sent_on=sent_on, deadline=due)
        writer.link(writer.add(row), "requirements", requirements)
    return row


def record_answer(
    *,
    tender: Tender,
    user: User,
    form: "ModelForm[Clarification]",
    uploads: Iterable[UploadedFile],
    issued_on: date | None,
    replaced: Iterable[Document],
    also: Iterable[Clarification] = (),
) -> list[Document]:
    """The answer's files become documents for the requirements that the request concerns.

    `also` are the letter's other questions that the same answer settles.
    """
    with editing(tender, user) as writer:
        request, new = writer.save_form(form), []
        concerned = list(request.requirements.all())
        for other in also if request.answered_on else ():
            writer.change(other, answered_on=request.answered_on, answer=request.answer)
            concerned += other.requirements.all() if other.bid_id == request.bid_id else ()
        for document in replaced:
            writer.change(document, superseded=True)
        for upload in uploads:
            document, is_new = receive(writer, request.bid, upload, issued_on=issued_on)
            linked = [*document.requirements.all(), *concerned]
            writer.link(document, "requirements", dict.fromkeys(linked))
            if is_new:
                new.append(document)
    return new


def mark_sent(*, tender: Tender, user: User, clarification: Clarification) -> None:
    """The letter was sent, and with it every draft that it holds."""
    with editing(tender, user) as writer:
        for row in () if clarification.sent_on else letter_with(clarification):
            writer.change(row, sent_on=row.sent_on or timezone.localdate())


def exclude(*, tender: Tender, user: User, bid: Bid, ground: str, reasons: str) -> None:
    if not ground or not reasons.strip():
        raise InputError(_("Give the reason for the exclusion."))
    with editing(tender, user) as writer:
        record = next(each for each in read_checked(tender).bids if each.id == bid.code)
        if cause := exclusion_problem(record, ground):
            raise InputError(cause)
        _wait_for_the_answer(record.qualification.clarifications, ground)
        if ground == "no_documents":
            _require_failed_call(bid)
        writer.change(bid, exclusion_ground=ground, excluded=reasons)


def _wait_for_the_answer(requests: Iterable[core.Clarification], ground: str) -> None:
    """A supplier cannot be excluded for not answering while it still has time to."""
    kind = {"low_price": "low_price", "no_clarification": "clarification"}.get(ground)
    due = max((each.due for each in requests if each.is_open and each.kind == kind), default=None)
    if due:
        _wait_until(due)


def _require_failed_call(bid: Bid) -> None:
    call = bid.steps.filter(kind="call", void=False, sent_on__isnull=False).last()
    if not call or not call.due:
        raise InputError(_("This ground needs a call that was sent. Record it first."))
    if not call.answered_on:
        _wait_until(call.due)


def _wait_until(due: date) -> None:
    if (last := last_day(due)) >= timezone.localdate():
        message = _("The supplier has until %(day)s to answer. Wait, or record its answer first.")
        raise InputError(message % {"day": day(last)})


def readmit(*, tender: Tender, user: User, bid: Bid) -> None:
    """Take an exclusion back. The history keeps its ground and reasons."""
    with editing(tender, user) as writer:
        writer.change(bid, exclusion_ground="", excluded="")
