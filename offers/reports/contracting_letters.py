"""The call to the selected supplier, the notice of cancellation and the bids' anonymous figures."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from offers.base.errors import InputError
from offers.base.formats import money, number
from offers.base.language import gettext as _
from offers.evaluation.contracting import Step, in_lot, latest
from offers.evaluation.contracting.selection import documents_lacking
from offers.evaluation.contracting.wording import outcomes
from offers.evaluation.criteria import PRICE, Criterion
from offers.evaluation.disclosure import UnitPrices
from offers.evaluation.law import CALL_OFF_KINDS, DOCUMENT_MONTHS
from offers.evaluation.money import rounded
from offers.evaluation.procedure_wording import cited
from offers.evaluation.qualification.dates import add_months
from offers.evaluation.result import BidResult, Evaluation, LotResult
from offers.evaluation.tender import Bid, Tender
from offers.evaluation.wording import price_basis
from offers.reports.blocks import (
    BLANK,
    Block,
    Bullets,
    Column,
    Heading,
    Paragraph,
    Table,
    day,
    joined,
    row,
)
from offers.reports.letter_base import letter, lot_heading, objections, parties, signed, to_bidder


def documents_to_call_for(tender: Tender, bid: Bid) -> str:
    """The draft of a call's list, a document a line."""
    lines = [joined(x.name, x.description, by=" – ") for x in documents_lacking(tender, bid)]
    if bid.supplier.foreign and tender.procedure.kind not in CALL_OFF_KINDS:
        lines += [
            _(
                "An extract from the foreign register of beneficial owners or, if there is none, "
                "the details of all beneficial owners and documents that show their relation to "
                "the supplier (§ 122(6) of the act)"
            ),
            _(
                "For a joint-stock company, an affidavit naming the owners of more than 10 per "
                "cent of its capital, with the source of that information (§ 48(9) of the act)"
            ),
        ]
    return "\n".join(" ".join(line.split()) for line in lines)


def call_letter(tender: Tender, bid: Bid, call: Step) -> bytes:
    lines = [line.strip() for line in call.text.splitlines() if line.strip()]
    if not lines or not call.due:
        raise InputError(_("Enter the documents and the last day for them first."))
    asks = _(
        "You are the selected supplier. The contracting authority calls on you to submit the "
        "documents listed here, or documents that prove what is listed:"
    )
    blocks: list[Block] = [to_bidder(tender, bid), Paragraph(asks, "introduction"), Bullets(lines)]
    call_off, start = tender.procedure.kind in CALL_OFF_KINDS, tender.procedure.started_on
    if start and not call_off and any(x.kind == "basic" for x in documents_lacking(tender, bid)):
        text = _(
            "Documents on basic eligibility must show that it was met on %(day)s or later "
            "(§ 86(3) of the act)."
        )
        blocks.append(Paragraph(text % {"day": day(add_months(start, -DOCUMENT_MONTHS))}))
    due = _("Deliver your answer by %(day)s.") % {"day": day(call.due)}
    blocks.append(Paragraph(due, "strong"))
    if not call_off:
        text = _(
            "The contracting authority must exclude a selected supplier that does not submit "
            "them (§ 122(8)(b) of the act)."
        )
        blocks.append(Paragraph(text))
    title = _("Call to the selected supplier to submit documents")
    return letter(tender, title, cited("122(3)"), [*blocks, *signed(on=call.sent_on)])


def cancellation_letter(evaluation: Evaluation, steps: Sequence[Step], final: bool) -> bytes:
    tender, lots = evaluation.tender, [lot for lot in evaluation.lots if lot.cancelled]
    if not lots:
        raise InputError(_("Give the reasons for cancelling in the report's conclusion first."))
    kind, reword = tender.procedure.kind, UnitPrices(evaluation).without
    decided = _("The contracting authority has decided to cancel the procedure.")
    if len(lots) < len(evaluation.lots):
        decided = _("The contracting authority has decided to cancel the procedure for these lots:")
    blocks: list[Block] = [
        parties(tender, _("All participants in the procedure")),
        Paragraph(decided, "strong"),
    ]
    for lot in lots:
        step = latest(in_lot(steps, lot.lot.code), "cancellation")
        blocks += lot_heading(evaluation, lot) or [Heading(_("Reasons for cancelling"))]
        if step:
            text = _("The decision was made on %(day)s.") % {"day": day(step.decided_on)}
            blocks.append(Paragraph(text))
        if step and step.outcome:
            ground = _("%(ground)s (§ %(section)s of the act).") % {
                "ground": outcomes("cancellation")[step.outcome],
                "section": cited(step.outcome),
            }
            blocks.append(Paragraph(ground, "strong"))
        elif kind not in CALL_OFF_KINDS:
            blocks.append(Paragraph(_("[Fill in: the ground under § 127 of the act.]"), "unsure"))
        blocks.append(Paragraph(reword(lot.cancelled)))
    title, section = _("Communication of the cancellation of the procedure"), "128(1)"
    if kind == "simplified":
        title, section = _("Notice of the cancellation of the procedure"), "53(8)"
    if kind == "negotiated_without_notice":
        section = "127(3)"
    blocks += [*objections(tender), *signed()]
    return letter(tender, title, cited(section), blocks, draft=not final)


def figures_letter(evaluation: Evaluation) -> bytes:
    """Bids are listed by their figures, so that their order gives no supplier away."""
    tender = evaluation.tender
    text = _(
        "These are the data from the bids for the criteria that can be expressed in numbers. They "
        "are given without the participants' details, and their order is no ranking."
    )
    blocks: list[Block] = [parties(tender, _("All participants in the procedure")), Paragraph(text)]
    for lot in evaluation.lots:
        blocks += [*lot_heading(evaluation, lot), *_figures(lot)]
    return letter(tender, _("Figures from the bids"), cited("109(3)"), [*blocks, *signed()])


def _figures(lot: LotResult) -> Iterator[Block]:
    tender = lot.tender
    opened = [each for each in lot.bids if not tender.disregards(each.bid)]
    criteria = [
        each
        for each in tender.all_criteria
        if each.code != PRICE and each.method not in ("group", "points")
    ]
    labels = [each.label for each in criteria]
    priced = not tender.criteria or tender.ranking != "score"
    priced = priced or any(each.code == PRICE for each in tender.all_criteria)
    if priced:
        labels.insert(0, _("Bid price %(basis)s") % {"basis": price_basis(tender)})
    if not opened or not labels:
        yield Paragraph(_("There are no such data."))
        return
    listed = [[*([_price(x)] if priced else []), *(_value(x, c) for c in criteria)] for x in opened]
    listed.sort(key=lambda values: [(value is None, value or 0) for value in values])
    units = [*([None] if priced else []), *(None if x.price_of else x.unit for x in criteria)]
    rows = [
        row("" if at else str(place), label, _shown(tender, value, unit))
        for place, values in enumerate(listed, 1)
        for at, (label, value, unit) in enumerate(zip(labels, values, units, strict=True))
    ]
    yield Table(
        [Column(_("Bid"), 14), Column(_("Criterion"), 56), Column(_("Value"), 30, True)], rows
    )
    if any(None in values for values in listed) or any(x.disputed_total for x in opened):
        text = _("[Check against the bids: a figure is missing, or a bid states another total.]")
        yield Paragraph(text, "unsure")


def _price(result: BidResult) -> Decimal | None:
    return result.price if result.submitted_price is None else result.submitted_price


def _value(result: BidResult, criterion: Criterion) -> Decimal | None:
    if criterion.price_of:
        parts = (each for part in result.parts for each in (part, *part.parts))
        exact = criterion.cap is None and criterion.floor is None
        return next((rounded(x.value) for x in parts if exact and x.criterion == criterion), None)
    value = result.bid.values.get(criterion.code)
    return value if isinstance(value, Decimal) else None


def _shown(tender: Tender, value: Decimal | None, unit: str | None) -> str:
    """A unit of None is money."""
    if value is None:
        return BLANK
    return money(value, tender.currency) if unit is None else joined(number(value), unit, by=" ")
