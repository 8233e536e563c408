"""One letter with the questions to a supplier, under § 46 and § 113."""

from collections.abc import Iterator, Sequence
from datetime import date

from offers.base.language import gettext as _
from offers.evaluation.qualification import Clarification
from offers.evaluation.qualification.dates import last_day
from offers.evaluation.tender import Bid, Tender
from offers.reports.blocks import Block, Bullets, Heading, Paragraph, day, joined
from offers.reports.letter_base import letter, lot_of, parties, signed, today
from offers.reports.sections import procedure, qualification

Question = tuple[Bid, Clarification]


def clarification_request(tender: Tender, bid: Bid, request: Clarification) -> bytes:
    return request_letter(tender, [(bid, request)])


def request_letter(tender: Tender, questions: Sequence[Question]) -> bytes:
    """The bids are one supplier's. An answered question is printed with its answer, and asks for
    nothing."""
    questions = sorted(questions, key=lambda each: each[1].kind == "low_price")
    requests = [request for _bid, request in questions]
    unanswered = [request for request in requests if not request.answered_on]
    lots = list(dict.fromkeys(lot_of(tender, bid) for bid, _request in questions))
    days = [request.sent_on for request in requests if request.sent_on]
    # A letter that tells of an extension cannot bear the day of the first sending.
    is_copy = len(days) == len(requests) and not any(each.extended_to for each in unanswered)
    dated = max(days) if is_copy else today()
    waiting = [request for request in unanswered if not _lapsed(request, dated)]
    one_deadline = waiting == unanswered and len({request.due for request in waiting}) == 1

    addressee = procedure.identified(questions[0][0].supplier)
    blocks: list[Block] = [parties(tender, addressee, "; ".join(lots))]
    if not unanswered:
        blocks.append(Paragraph(_("This request has been answered. It is a record."), "strong"))
    if requests[0].kind == "clarification":
        asks = _(
            "The contracting authority asks you to clarify or complete your bid in writing, as "
            "follows:"
        )
        blocks.append(Paragraph(asks, "introduction"))
    for number, (bid, request) in enumerate(questions, 1):
        if len(questions) > 1:
            name = _("Question %(number)s") % {"number": number}
            low = _("abnormally low bid price") if request.kind == "low_price" else ""
            lot = lot_of(tender, bid) if len(lots) > 1 else ""
            blocks.append(Heading(joined(name, low, lot, by=" – "), 3))
        blocks += _question(tender, request)
        blocks += _progress(request, dated, due=not one_deadline)
    if waiting:
        blocks += _terms(waiting, one_deadline)
    sections = dict.fromkeys("113" if each.kind == "low_price" else "46" for each in requests)
    return letter(tender, title_of(requests), "+".join(sections), [*blocks, *signed(on=dated)])


def title_of(requests: Sequence[Clarification]) -> str:
    if len({request.kind for request in requests}) > 1:
        return _("Request to clarify the bid and to justify an abnormally low bid price")
    return qualification.request_title(requests[0])


def _question(tender: Tender, request: Clarification) -> Iterator[Block]:
    if request.kind == "low_price":
        yield Paragraph(_("Your bid price appears abnormally low for the subject of the contract."))
        yield Paragraph(request.text)
        yield Paragraph(_("In your written justification, also confirm that:"), "introduction")
        yield Bullets(
            [
                _(
                    "in performing the contract you will keep the duties that follow from the "
                    "law on its subject, from labour law and from the collective agreements "
                    "that cover the employees who will work on it;"
                ),
                _("you have received no unlawful state aid."),
            ]
        )
        return
    yield Paragraph(request.text, "quote")
    names = [each.name for each in tender.requirements if each.code in request.requirements]
    if any(name not in request.text for name in names):
        yield Paragraph(_("The request concerns these requirements:"), "introduction")
        yield Bullets(names)


def _lapsed(request: Clarification, dated: date) -> bool:
    return bool(request.sent_on) and last_day(request.due) < dated


def _progress(request: Clarification, dated: date, *, due: bool) -> Iterator[Block]:
    if request.answered_on:
        dates = {"sent": day(request.sent_on), "due": day(request.due)}
        if request.sent_on:
            yield Paragraph(_("It was sent on %(sent)s, with an answer due by %(due)s.") % dates)
        came = _("The answer came on %(day)s.") % {"day": day(request.answered_on)}
        yield Paragraph(came, "strong")
        if request.answer:
            yield Paragraph(request.answer, "quote")
        return
    if request.sent_on and request.sent_on != dated:
        text = _("We sent you this question on %(day)s, and have had no answer yet.")
        yield Paragraph(text % {"day": day(request.sent_on)})
    if request.extended_to:
        text = _("The deadline was extended from %(old)s to %(new)s.")
        yield Paragraph(text % {"old": day(request.deadline), "new": day(request.due)})
    if not request.sent_on and request.due <= dated:
        yield Paragraph(_("[Set a later deadline before sending this question.]"), "unsure")
    if _lapsed(request, dated):
        text = _("The time for an answer ended on %(day)s.")
        yield Paragraph(text % {"day": day(last_day(request.due))})
    elif due:
        yield Paragraph(_("Answer this question by %(day)s.") % {"day": day(request.due)}, "bold")


def _terms(waiting: Sequence[Clarification], one_deadline: bool) -> Iterator[Block]:
    if len(waiting) > 1:
        yield Heading(_("Your answer"), 3)
    if any(request.kind == "clarification" for request in waiting):
        yield Paragraph(
            _(
                "The answer must not change the total bid price or any other data that are "
                "evaluated."
            )
        )
    if one_deadline:
        yield Paragraph(
            _("Deliver your answer by %(day)s.") % {"day": day(waiting[0].due)}, "strong"
        )
    yield Paragraph(_("If you do not answer in time, you may be excluded from the procedure."))
