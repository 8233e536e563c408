"""The authority's written report, with the elements of § 217(2)."""

from collections.abc import Callable, Iterator, Sequence

from offers.base.language import gettext as _
from offers.evaluation.contracting import Step, in_lot, latest
from offers.evaluation.contracting.wording import outcomes
from offers.evaluation.disclosure import UnitPrices
from offers.evaluation.procedure_wording import cited
from offers.evaluation.result import BidResult, Evaluation, LotResult
from offers.evaluation.sentences import filled
from offers.evaluation.tender import Tender
from offers.evaluation.wording import lot_cancellation, price_basis
from offers.reports.blocks import (
    Block,
    Bullets,
    Cell,
    Column,
    Heading,
    Paragraph,
    Table,
    day,
    joined,
    quotes_reworded,
    row,
)
from offers.reports.front import Issue
from offers.reports.letter_base import allocation_of_lots, letter, lot_heading, signed
from offers.reports.sections import outcome, prices, procedure


def asked_of(tender: Tender) -> list[str]:
    """The conclusion's fields that this tender's report can need, and any that is filled in."""
    kind = tender.procedure.kind
    applies = {
        "subject": True,
        "contract_price": not outcome.cancelled(tender),
        "subcontractors": not outcome.cancelled(tender),
        "why_negotiated": kind.startswith("negotiated"),
        "why_not_electronic": bool(tender.bids),
        "other_conflicts": True,
        # Only an above-threshold contract owes this, and a simplified procedure is below it.
        "why_undivided": len(tender.all_lots) == 1 and kind != "simplified",
        "why_turnover": any(each.kind == "economic" for each in tender.requirements),
    }
    return [name for name, asked in applies.items() if asked or getattr(tender.conclusion, name)]


def written_report(
    evaluation: Evaluation, issue: Issue | None, steps: Sequence[Step] = ()
) -> bytes:
    """What nobody has stated yet is highlighted, for the officer to confirm or fill in.

    The report is published, so the evaluation's reasons lose any unit price that they quote.
    """
    tender, reword = evaluation.tender, UnitPrices(evaluation).without
    blocks: list[Block] = [procedure.identification(tender)]
    blocks += _answer(_("Subject of the contract"), tender.conclusion.subject)
    for lot in evaluation.lots:
        blocks += [
            *lot_heading(evaluation, lot),
            *quotes_reworded(_award(evaluation, lot, in_lot(steps, lot.lot.code)), reword),
        ]
    blocks += [*allocation_of_lots(evaluation, reword), *_explanations(tender, reword), *signed()]
    title = _("Written report of the contracting authority")
    return letter(tender, title, "217", blocks, draft=not issue)


def _explanations(tender: Tender, reword: Callable[[str], str]) -> Iterator[Block]:
    """What the form asks. Once it is answered, a blank means that none applies."""
    words, asked = tender.conclusion, asked_of(tender)

    def question(name: str, title: str, gap: str) -> list[Block]:
        return _answer(title, getattr(words, name), gap if name in asked else "")

    def unless_answered(gap: str) -> str:
        return "" if words.answered else gap

    yield from question(
        "contract_price",
        _("Price agreed in the contract"),
        _("[Fill in after signing: the price that the contract states.]"),
    )
    if "subcontractors" in asked:
        yield Heading(_("Subcontractors"))
        none = _("The contracting authority knows of no subcontractors.")
        known = words.subcontractors.strip()
        yield Paragraph(known or none, "" if known or words.answered else "unsure")
    yield from question(
        "why_negotiated",
        _("Why a negotiated procedure was used"),
        _("[Fill in: the reasons for using this kind of procedure.]"),
    )
    for title, text in outcome.cancellation_reasons(tender):
        yield from _answer(title, reword(text))
    yield from question(
        "why_not_electronic",
        _("Why bids were not submitted electronically"),
        unless_answered(_("[Fill in, unless every bid was submitted electronically.]")),
    )
    yield Heading(_("Conflicts of interest and measures taken"))
    yield from _conflicts(tender)
    yield from question(
        "why_undivided",
        _("Why the contract is not divided into lots"),
        unless_answered(
            _("[Fill in for an above-threshold contract, unless the tender documents say why.]")
        ),
    )
    yield from question(
        "why_turnover",
        _("Why a turnover above twice the estimated value was required"),
        unless_answered(_("[Fill in if it was, unless the tender documents say why.]")),
    )


def _answer(title: str, text: str, gap: str = "") -> list[Block]:
    if text.strip():
        return [Heading(title), Paragraph(text)]
    return [Heading(title), Paragraph(gap, "unsure")] if gap else []


def _conflicts(tender: Tender) -> list[Block]:
    words, found = tender.conclusion, list(procedure.conflicts(tender))
    if words.other_conflicts.strip():
        found.append(Paragraph(words.other_conflicts))
    settled = all(member.settled for member in tender.committee)
    sure = settled and (words.answered or tender.committee)
    return found or [Paragraph(_("No conflict of interest was found."), "" if sure else "unsure")]


def _award(evaluation: Evaluation, lot: LotResult, steps: Sequence[Step]) -> Iterator[Block]:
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
    if lot.cancelled:
        yield Heading(_("Cancellation of the procedure"), level)
        yield from _cancellation(lot, steps)
    else:
        yield Heading(_("The selected supplier, and why"), level)
        yield from _contracts(lot, steps)


def _cancellation(lot: LotResult, steps: Sequence[Step]) -> Iterator[Block]:
    if not (step := latest(steps, "cancellation")) or not step.decided_on:
        yield Paragraph(lot_cancellation(lot.tender))
        return
    decided = _("The contracting authority decided to cancel on %(day)s.")
    yield Paragraph(decided % {"day": day(step.decided_on)})
    if step.outcome:
        words = {"ground": outcomes("cancellation")[step.outcome], "section": cited(step.outcome)}
        yield Paragraph(_("%(ground)s (§ %(section)s of the act).") % words)


def _contracts(lot: LotResult, steps: Sequence[Step]) -> Iterator[Block]:
    yield from (Paragraph(procedure.identified(x.bid.supplier), "subject") for x in lot.awarded)
    yield Paragraph(outcome.verdict(lot.tender, lot))
    for result in lot.bids:
        name, step = result.bid.supplier.name, latest(steps, "contract", result.bid.id)
        if step and step.signed_on:
            text = _("The contract with %(name)s was signed on %(day)s.")
            yield Paragraph(text % {"name": name, "day": day(step.signed_on)})
        elif any(each is result for each in lot.awarded):
            text = _("[Record the signing of the contract with %(name)s.]")
            yield Paragraph(filled(text, {"name": name}), "unsure")


def _participant(result: BidResult) -> Cell:
    supplier = result.bid.supplier
    details = procedure.ico_of(supplier), supplier.address, procedure.joint_bidders(supplier)
    return Cell(supplier.name, joined(*details))
