"""The notices of selection and exclusion, and the declaration on conflict of interest."""

from collections.abc import Callable, Iterator

from offers.base.errors import InputError
from offers.base.language import gettext as _
from offers.evaluation.committee import CommitteeMember
from offers.evaluation.disclosure import UnitPrices
from offers.evaluation.law import (
    CALL_OFF_KINDS,
    COMMON_GROUNDS,
    EXCLUSION_SECTIONS,
    notice_is_optional,
    under_act,
)
from offers.evaluation.obstacles.procedure import cancellation_problem
from offers.evaluation.procedure_wording import cited
from offers.evaluation.qualification.rules import requirements_of
from offers.evaluation.result import BidResult, Evaluation, LotResult
from offers.evaluation.sentences import filled
from offers.evaluation.tender import Tender
from offers.reports.blocks import (
    Block,
    Bullets,
    Cell,
    Facts,
    Heading,
    Paragraph,
    joined,
)
from offers.reports.front import Issue, frame_for
from offers.reports.letter_base import (
    allocation_of_lots,
    letter,
    lot_heading,
    objections,
    parties,
    signed,
    standstill,
    to_bidder,
)
from offers.reports.request_letter import clarification_request as clarification_request
from offers.reports.sections import outcome, prices, procedure, qualification, scores
from offers.reports.written_report import written_report as written_report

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
    blocks: list[Block] = [parties(tender, _("All participants in the procedure"))]
    encloses = tender.procedure.kind not in _NO_ENCLOSURE
    reword = UnitPrices(evaluation).without
    for lot in evaluation.lots:
        blocks += [
            *lot_heading(evaluation, lot),
            *_selection(lot, reword, with_method=not encloses),
        ]
    blocks += allocation_of_lots(evaluation, reword)
    if tender.procedure.kind == "simplified" and under_act(tender):
        text = _(
            "On request, any participant may see the report on the evaluation of bids and make "
            "extracts or copies of it (§ 53(6) of the act)."
        )
        blocks.append(Paragraph(text))
    blocks += objections(tender)
    blocks += () if notice_is_optional(tender) else standstill(tender)
    blocks += signed()
    enclosure = _("Enclosure: the report on the evaluation of bids, for the participants")
    if issue:
        enclosure += f" ({frame_for(tender, '', issue).state.lower()})"
    if encloses:
        blocks.append(Paragraph(enclosure, "note"))
    return letter(
        tender, _("Notice of the selection of a supplier"), "123", blocks, draft=not issue
    )


def _selection(lot: LotResult, reword: Callable[[str], str], with_method: bool) -> Iterator[Block]:
    tender = lot.tender
    if not lot.awarded:
        yield Paragraph(outcome.verdict(tender, lot))
        return
    decided = _("The contracting authority has decided to select this supplier:")
    if len(lot.awarded) > 1:
        decided = _("The contracting authority has decided to select these suppliers:")
    yield Paragraph(decided, "introduction")
    for supplier in (each.bid.supplier for each in lot.awarded):
        yield Paragraph(procedure.identified(supplier), "subject")
        if under_act(tender) and not supplier.address:
            yield Paragraph(_("[Fill in: the supplier's registered office.]"), "unsure")
    yield Heading(_("Reasons for the selection"), 3)
    yield Paragraph(outcome.verdict(tender, lot))
    if with_method:
        yield from scores.criteria(tender)
    yield from outcome.ranking(tender, lot)
    if with_method:
        yield from scores.points(tender, lot, marks=False)
    yield from prices.price_remarks(tender, lot.ranked, reasons=False)
    if requirements_of(tender, lot.lot.code):
        for each in lot.awarded:
            yield qualification.requirements_met(tender, each.bid, lot.rules, reword)


def exclusion_notice(tender: Tender, result: BidResult) -> bytes:
    bid = result.bid
    if not bid.excluded:
        raise InputError(_("This bid is not excluded, so there is no notice of exclusion."))
    decided = _("The contracting authority has decided to exclude %(name)s from the procedure.")
    if len(tender.all_lots) > 1:
        decided = _(
            "The contracting authority has decided to exclude %(name)s from the procedure for the "
            "lot named above."
        )
    blocks: list[Block] = [
        to_bidder(tender, bid),
        Paragraph(filled(decided, {"name": bid.supplier.name})),
        Heading(_("Ground and reasons")),
        *_ground(tender, result),
        Paragraph(bid.excluded),
        *objections(tender),
        *standstill(tender),
        *signed(),
    ]
    section = {"sanctions": "48a", "second_bid": "107"}.get(bid.exclusion_ground, "48")
    if bid.exclusion_ground not in ("", *COMMON_GROUNDS):
        section = cited(EXCLUSION_SECTIONS[bid.exclusion_ground])
    return letter(tender, _("Notice of the exclusion of a participant"), section, blocks)


def _ground(tender: Tender, result: BidResult) -> Iterator[Block]:
    ground, section = (
        procedure.ground_of(result),
        EXCLUSION_SECTIONS.get(result.bid.exclusion_ground),
    )
    if section and under_act(tender) and tender.procedure.kind not in CALL_OFF_KINDS:
        words = {"ground": ground, "section": cited(section)}
        ground = _("%(ground)s (§ %(section)s of the act).") % words
    if ground:
        yield Paragraph(ground, "strong")


def conflict_declaration(tender: Tender, member: CommitteeMember) -> bytes:
    suppliers = dict.fromkeys(procedure.identified(bid.supplier) for bid in tender.bids)
    blocks: list[Block] = [
        Facts(
            [
                *parties(tender).pairs,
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
    return letter(tender, title, "44", [*blocks, *signed(Cell(member.name, member.function_name))])
