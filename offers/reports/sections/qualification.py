"""What the bids proved, and what suppliers were asked to clarify."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from offers.base.language import gettext as _
from offers.evaluation import versions
from offers.evaluation.qualification import Clarification, Reference
from offers.evaluation.qualification.evidence import judge_references
from offers.evaluation.qualification.rules import assess, requirements_of
from offers.evaluation.qualification.wording import reference_value, rule_text, verdict_name
from offers.evaluation.result import LotResult
from offers.evaluation.tender import Bid, Tender
from offers.reports.blocks import BLANK, Block, Cell, Column, Paragraph, Table, day, joined, row


def compliance(tender: Tender, lot: LotResult, *, details: bool = True) -> Iterator[Block]:
    """A line for each bid, and each requirement of the bids that win."""
    if not requirements_of(tender, lot.lot.code):
        return
    rows = [
        row(result.bid.supplier.name, standing(lot, result.bid, details)) for result in lot.bids
    ]
    yield Table([Column(_("Participant"), 40), Column(_("Conditions of participation"), 60)], rows)
    for winner in lot.awarded if details else ():
        yield requirements_met(tender, winner.bid, lot.rules)


def standing(lot: LotResult, bid: Bid, details: bool) -> Cell:
    """Only what a person has confirmed: the app's proposals are no finding of the committee."""
    assessment = assess(lot.tender, bid, lot.rules)
    if assessment.verdict == "open":
        begun = len(assessment.unconfirmed) < len(assessment.cells)
        return Cell(_("Assessed in part") if begun else _("Not assessed"))
    lines = (
        f"{cell.requirement.name}: {cell.state_name.lower()}. {cell.why}"
        for cell in assessment.shortfalls
        if cell.confirmation
    )
    return Cell(verdict_name(assessment.verdict), "\n".join(lines) if details else "")


def requirements_met(
    tender: Tender, bid: Bid, rules: int = versions.CURRENT, reword: Callable[[str], str] = str
) -> Table:
    """Each confirmation's note goes through `reword`."""
    rows = []
    for cell in assess(tender, bid, rules).cells:
        if recorded := cell.recorded:
            cell = replace(cell, recorded=replace(recorded, note=reword(recorded.note)))
        held, confirmed = cell.evidence, cell.confirmation
        evidence = [joined(document.title, day(document.issued_on)) for document in held.documents]
        judged = judge_references(tender, cell.requirement, held.references, rules)
        for reference, judgement in zip(held.references, judged, strict=True):
            # Neither the app's doubt nor a judgement that a person overruled is a finding.
            certain = judgement.state != "to_check" and cell.state == cell.proposed
            fault = judgement.reason if certain else ""
            if not reference.rejected:
                evidence.append(joined(_reference(tender, reference), fault, by=" – "))
        plain = (
            cell.state == "met"
            and cell.proposed == "met"
            and not held.references
            and held.offered is None
        )
        why = (confirmed.note if confirmed else "") if plain else cell.why
        who = joined(confirmed.by, day(confirmed.at)) if confirmed else _("not confirmed")
        rows.append(
            row(
                Cell(cell.requirement.name, rule_text(tender, cell.requirement)),
                Cell("\n".join(evidence), why) if evidence else Cell(why or BLANK),
                Cell(cell.state_name, who),
            )
        )
    columns = [
        Column(_("Requirement"), 36),
        Column(_("Documents and decisive data"), 45),
        Column(_("Assessment"), 19),
    ]
    return Table(
        columns, rows, _("Conditions of participation: %(name)s") % {"name": bid.supplier.name}
    )


def _reference(tender: Tender, reference: Reference) -> str:
    value, first, last = reference.value, reference.started_on, reference.ended_on
    return joined(
        reference.client,
        reference.subject,
        None if value is None else reference_value(tender, value, reference.per),
        joined(day(first), day(last) or (_("still running") if first else ""), by=" – "),
    )


def request_title(request: Clarification) -> str:
    if request.kind == "low_price":
        return _("Request to justify an abnormally low bid price")
    return _("Request to clarify or complete the bid")


def clarifications(lot: LotResult) -> Iterator[Block]:
    for result in lot.bids:
        for request in result.bid.qualification.clarifications:
            if not request.sent_on:
                continue
            yield Paragraph(f"{request_title(request)}: {result.bid.supplier.name}", "strong")
            dates = {"sent": day(request.sent_on), "due": day(request.due)}
            yield Paragraph(
                _("Sent on %(sent)s, with an answer due by %(due)s:") % dates, "introduction"
            )
            yield Paragraph(request.text, "quote")
            if request.answered_on:
                yield Paragraph(
                    _("The answer came on %(day)s.") % {"day": day(request.answered_on)},
                    "introduction" if request.answer else "",
                )
                if request.answer:
                    yield Paragraph(request.answer, "quote")
            else:
                yield Paragraph(_("No answer has been received."))
