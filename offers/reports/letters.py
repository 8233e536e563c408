"""The letters and the authority's written report, as DOCX files that the officer can edit."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from offers.base.errors import InputError
from offers.base.language import gettext as _
from offers.evaluation.committee import CommitteeMember
from offers.evaluation.law import CALL_OFF_KINDS
from offers.evaluation.obstacles.procedure import cancellation_problem
from offers.evaluation.qualification import Clarification
from offers.evaluation.qualification.rules import requirements_of
from offers.evaluation.result import BidResult, Evaluation, LotResult
from offers.evaluation.tender import Bid, Tender
from offers.evaluation.wording import lot_name, price_basis
from offers.reports.blocks import (
    Block,
    Bullets,
    Cell,
    Column,
    Facts,
    Heading,
    Paragraph,
    Signatures,
    Table,
    day,
    facts,
    joined,
    row,
)
from offers.reports.front import Issue, frame_for
from offers.reports.law import OBJECTION_DAYS, legal_basis, under_act
from offers.reports.sections import allocation, outcome, prices, procedure, qualification, scores

_NO_ENCLOSURE = ("simplified", "negotiated_without_notice", *CALL_OFF_KINDS)
"""Their notices of selection need not enclose the report: § 50, § 123(1), § 135(1), § 141(4)."""


def selection_notice(evaluation: Evaluation, issue: Issue | None) -> bytes:
    tender = evaluation.tender
    if outcome.cancelled(tender):
        raise InputError(outcome.cancellation())
    for unclear in cancellation_problem(tender):
        raise InputError(unclear.message)
    if not any(lot.selected for lot in evaluation.lots):
        raise InputError(_("No supplier can be selected yet, so there is no notice of selection."))
    blocks: list[Block] = [_parties(tender, _("All participants in the procedure"))]
    encloses = tender.procedure.kind not in _NO_ENCLOSURE
    for lot in evaluation.lots:
        blocks += [*_lot_heading(evaluation, lot), *_selection(lot, with_method=not encloses)]
    blocks += [*_allocation(evaluation), *_objections(tender), *_signed()]
    enclosure = _("Enclosure: the report on the evaluation of bids, for the participants")
    if issue:
        enclosure += f" ({frame_for(tender, '', issue).state.lower()})"
    if encloses:
        blocks.append(Paragraph(enclosure, "note"))
    return _letter(
        tender, _("Notice of the selection of a supplier"), "123", blocks, draft=not issue
    )


def _selection(lot: LotResult, with_method: bool) -> Iterator[Block]:
    tender = lot.tender
    if not lot.awarded:
        yield Paragraph(outcome.verdict(tender, lot))
        return
    decided = _("The contracting authority has decided to select this supplier:")
    if len(lot.awarded) > 1:
        decided = _("The contracting authority has decided to select these suppliers:")
    yield Paragraph(decided, "introduction")
    yield from _selected(lot)
    if with_method:
        yield from scores.criteria(tender)
    yield from outcome.ranking(tender, lot)
    yield from prices.price_remarks(tender, lot.ranked, reasons=False)
    if requirements_of(tender, lot.lot.code):
        yield from (qualification.requirements_met(tender, each.bid) for each in lot.awarded)


def _selected(lot: LotResult) -> Iterator[Block]:
    for each in lot.awarded:
        yield Paragraph(procedure.identified(each.bid.supplier), "subject")
    yield Paragraph(outcome.verdict(lot.tender, lot))


def _allocation(evaluation: Evaluation) -> list[Block]:
    blocks = list(allocation.allocation(evaluation))
    return [Heading(_("Allocation of the lots")), *blocks] if blocks else []


def written_report(evaluation: Evaluation, issue: Issue | None) -> bytes:
    """What the app cannot know is highlighted, for the officer to confirm or fill in."""
    tender, words = evaluation.tender, evaluation.tender.conclusion
    blocks: list[Block] = [procedure.identification(tender)]
    for lot in evaluation.lots:
        blocks += [*_lot_heading(evaluation, lot), *_award(evaluation, lot)]
    blocks += _allocation(evaluation)
    if tender.procedure.kind.startswith("negotiated"):
        blocks += [
            Heading(_("Why a negotiated procedure was used")),
            Paragraph(_("[Fill in: the reasons for using this kind of procedure.]"), "unsure"),
        ]
    declared = tender.committee and all(member.settled for member in tender.committee)
    no_conflict = Paragraph(_("No conflict of interest was found."), "" if declared else "unsure")
    blocks += [
        Heading(_("Subcontractors")),
        Paragraph(words.subcontractors)
        if words.subcontractors.strip()
        else Paragraph(_("The contracting authority knows of no subcontractors."), "unsure"),
        Heading(_("Conflicts of interest and measures taken")),
        *(list(procedure.conflicts(tender)) or [no_conflict]),
    ]
    for title, text in (
        (_("Why the contract is not divided into lots"), words.why_undivided),
        *outcome.cancellation_reasons(tender),
    ):
        blocks += [Heading(title), Paragraph(text)] if text.strip() else []
    title = _("Written report of the contracting authority")
    return _letter(tender, title, "217", [*blocks, *_signed()], draft=not issue)


def _award(evaluation: Evaluation, lot: LotResult) -> Iterator[Block]:
    tender, level = lot.tender, 2 if len(evaluation.lots) == 1 else 3
    # A late (§ 28(2)) or withdrawn bid counts as not submitted, so its price is not made public.
    if timely := [result for result in lot.bids if not tender.disregards(result.bid)]:
        yield Heading(_("Participants and their bid prices"), level)
        if all(result.price_from == "none" for result in timely):
            yield Bullets([procedure.identified(result.bid.supplier) for result in timely])
            yield Paragraph(_("The price is not evaluated."))
        else:
            rows = [row(_participant(each), outcome.price_of(tender, each)) for each in timely]
            label = _("Bid price %(basis)s") % {"basis": price_basis(tender)}
            yield Table([Column(_("Participant"), 68), Column(label, 32, True)], rows)
        yield from prices.price_remarks(tender, timely, reasons=False)
    if lot.bids:
        yield Heading(_("Exclusions and bids not evaluated"), level)
        yield from procedure.left_out(lot)
        if not lot.unranked:
            yield Paragraph(_("No participant was excluded, and every bid was evaluated."))
    yield Heading(_("The selected supplier, and why"), level)
    if outcome.cancelled(tender):
        yield Paragraph(outcome.cancellation())
        return
    yield from _selected(lot)
    if lot.awarded:
        yield Paragraph(
            _("[Fill in after signing: the date of the contract and the price agreed in it.]"),
            "unsure",
        )


def _participant(result: BidResult) -> Cell:
    supplier = result.bid.supplier
    details = procedure.ico_of(supplier), supplier.address, procedure.joint_bidders(supplier)
    return Cell(supplier.name, joined(*details))


def clarification_request(tender: Tender, bid: Bid, request: Clarification) -> bytes:
    blocks: list[Block] = [_to_bidder(tender, bid)]
    if request.kind == "low_price":
        blocks += [
            Paragraph(_("Your bid price appears abnormally low for the subject of the contract.")),
            Paragraph(request.text),
            Paragraph(_("In your written justification, also confirm that:"), "introduction"),
            Bullets(
                [
                    _(
                        "in performing the contract you will keep the duties that follow from the "
                        "law on its subject, from labour law and from the collective agreements "
                        "that cover the employees who will work on it;"
                    ),
                    _("you have received no unlawful state aid."),
                ]
            ),
        ]
    else:
        blocks += [
            Paragraph(
                _(
                    "The contracting authority asks you to clarify or complete your bid in "
                    "writing, as follows:"
                ),
                "introduction",
            ),
            Paragraph(request.text, "quote"),
        ]
        if names := [
            each.name for each in tender.requirements if each.code in request.requirements
        ]:
            blocks += [
                Paragraph(_("The request concerns these requirements:"), "introduction"),
                Bullets(names),
            ]
        blocks.append(
            Paragraph(
                _(
                    "The answer must not change the total bid price or any other data that are "
                    "evaluated."
                )
            )
        )
    blocks += [
        Paragraph(_("Deliver your answer by %(day)s.") % {"day": day(request.due)}, "strong"),
        Paragraph(_("If you do not answer in time, you may be excluded from the procedure.")),
        *_signed(),
    ]
    section = "113" if request.kind == "low_price" else "46"
    return _letter(tender, qualification.request_title(request), section, blocks)


def exclusion_notice(tender: Tender, result: BidResult) -> bytes:
    bid = result.bid
    if not bid.excluded:
        raise InputError(_("This bid is not excluded, so there is no notice of exclusion."))
    blocks: list[Block] = [
        _to_bidder(tender, bid),
        Paragraph(
            _("The contracting authority has decided to exclude %(name)s from the procedure.")
            % {"name": bid.supplier.name}
        ),
        Heading(_("Ground and reasons")),
        *([Paragraph(ground, "strong")] if (ground := procedure.ground_of(result)) else []),
        Paragraph(bid.excluded),
        *_objections(tender),
        *_signed(),
    ]
    section = {"sanctions": "48a", "second_bid": "107"}.get(bid.exclusion_ground, "48")
    return _letter(tender, _("Notice of the exclusion of a participant"), section, blocks)


def conflict_declaration(tender: Tender, member: CommitteeMember) -> bytes:
    suppliers = dict.fromkeys(procedure.identified(bid.supplier) for bid in tender.bids)
    blocks: list[Block] = [
        Facts(
            [
                *_parties(tender).pairs,
                (_("Declared by"), joined(member.name, member.affiliation)),
                (_("Function"), member.function_name),
            ]
        )
    ]
    title = _("Declaration of no conflict of interest")
    if member.declaration and member.declaration.conflict.strip():
        title = _("Declaration on conflict of interest")
        blocks += [
            Paragraph(_("I declare this conflict of interest:"), "introduction"),
            Paragraph(member.declaration.conflict, "quote"),
        ]
    else:
        blocks.append(
            Paragraph(
                _(
                    "I declare that I have no conflict of interest in this contract. I have no "
                    "interest in gaining a personal advantage from it, or in reducing the benefit "
                    "to the contracting authority, that could threaten my impartiality or "
                    "independence. Should a conflict arise, I will tell the contracting authority "
                    "at once."
                )
            )
        )
    if suppliers:
        blocks += [
            Paragraph(
                _("I make this declaration knowing that these suppliers have bid:"), "introduction"
            ),
            Bullets(list(suppliers)),
        ]
    return _letter(
        tender, title, "44", [*blocks, *_signed(Cell(member.name, member.function_name))]
    )


def _letter(
    tender: Tender, title: str, section: str, blocks: Iterable[Block], draft: bool = False
) -> bytes:
    from offers.reports.word import render_docx

    opening: list[Block] = [Heading(title, 1)]
    if basis := legal_basis(tender, section):
        opening.append(Paragraph(basis, "basis"))
    return render_docx(replace(frame_for(tender, title, None), draft=draft), [*opening, *blocks])


def _parties(tender: Tender, addressee: str = "", lot: str = "") -> Facts:
    return facts(
        [
            (_("Contracting authority"), procedure.identified(tender.authority)),
            (_("Public contract"), tender.title),
            (_("Lot"), lot),
            (_("Reference number"), tender.reference),
            (_("Addressee"), addressee),
        ]
    )


def _to_bidder(tender: Tender, bid: Bid) -> Facts:
    lot = next(lot for lot in tender.all_lots if lot.code == bid.lot)
    return _parties(
        tender,
        procedure.identified(bid.supplier),
        lot_name(lot) if len(tender.all_lots) > 1 else "",
    )


def _lot_heading(evaluation: Evaluation, lot: LotResult) -> list[Block]:
    return [Heading(lot_name(lot.lot))] if len(evaluation.lots) > 1 else []


def _objections(tender: Tender) -> Iterator[Block]:
    if under_act(tender):
        yield Heading(_("Right to object"))
        yield Paragraph(
            _(
                "Written objections to this decision must reach the contracting authority within "
                "%(days)s days of the delivery of this notice (§ 242 of the act)."
            )
            % {"days": OBJECTION_DAYS}
        )


def _signed(person: Cell | None = None) -> list[Block]:
    return [
        Paragraph(procedure.place_and_date(), "closing"),
        Signatures([person or procedure.authority_signature()]),
    ]
