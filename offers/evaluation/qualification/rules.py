"""Proposes a state for each requirement of a bid, and sets it beside what a person confirmed.

Nothing here depends on today's date, so a report comes out the same whenever it is recomputed.
The sentences are in the current language: do not keep an assessment between requests.
"""

import hashlib
import json
from collections import Counter
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property
from typing import Literal, get_args

from offers.base.jsonfile import unstructure
from offers.base.language import gettext as _
from offers.evaluation import versions
from offers.evaluation.qualification import (
    Clarification,
    Confirmation,
    Decision,
    Document,
    Reference,
    Requirement,
    State,
)
from offers.evaluation.qualification.evidence import (
    Judgement,
    judge_document,
    judge_figure,
    judge_references,
)
from offers.evaluation.qualification.wording import day, state_names
from offers.evaluation.result import BidResult, Evaluation
from offers.evaluation.tender import Bid, Tender

Verdict = Literal["qualified", "failed", "open", "no_requirements"]


@dataclass(frozen=True, kw_only=True)
class Evidence:
    """All that a bid holds for one requirement."""

    documents: tuple[Document, ...]
    references: tuple[Reference, ...]
    offered: Decimal | None
    clarifications: tuple[Clarification, ...]


@dataclass(frozen=True, kw_only=True)
class Cell:
    """One requirement of one bid: a cell of the qualification matrix."""

    requirement: Requirement
    evidence: Evidence
    proposed: State
    reason: str
    """Why the app proposes that state."""
    recorded: Confirmation | None
    """The last confirmation, whether or not it still stands."""
    proposed_earlier: State | None = None
    """Where references are counted: the proposal under the rules before version 3."""

    @cached_property
    def checksum(self) -> str:
        """Names what a person sees when confirming. Stored confirmations depend on its recipe."""
        # The version keeps a new confirmation from passing for one made under the earlier rules.
        version = f" {versions.REFERENCES}" if self.proposed_earlier else ""
        return self._checksum(self.proposed + version)

    @cached_property
    def confirmed_earlier(self) -> bool:
        """This very evidence was confirmed under the earlier rules for references."""
        recorded, earlier = self.recorded, self.proposed_earlier
        return bool(recorded and earlier and recorded.evidence == self._checksum(earlier))

    def _checksum(self, proposal: str) -> str:
        held = self.evidence
        facts = [
            proposal,
            unstructure(replace(self.requirement, code="-", lot=None)),
            [unstructure(replace(document, requirements=())) for document in held.documents],
            [unstructure(replace(reference, requirement="-")) for reference in held.references],
            None if held.offered is None else f"{held.offered:f}",
            [[request.text, request.answer] for request in held.clarifications],
        ]
        return hashlib.sha256(json.dumps(facts, sort_keys=True).encode()).hexdigest()

    @property
    def confirmation(self) -> Confirmation | None:
        """The confirmation that stands."""
        recorded = self.recorded
        stands = recorded and (recorded.evidence in (None, self.checksum) or self.confirmed_earlier)
        return recorded if stands else None

    @property
    def lapsed(self) -> bool:
        return bool(self.recorded and not self.confirmation)

    @property
    def state(self) -> State:
        return self.confirmation.state if self.confirmation else self.proposed

    @property
    def falls_short(self) -> bool:
        return self.state in ("missing", "too_old", "not_met")

    @property
    def state_name(self) -> str:
        return state_names()[self.state]

    @property
    def why(self) -> str:
        """Why it has its state: the app's reason, a person's note, or both if they agree."""
        if not (confirmation := self.confirmation):
            return self.reason
        if confirmation.state != self.proposed:
            return confirmation.note
        return f"{self.reason} {confirmation.note}".strip()


@dataclass(frozen=True, kw_only=True)
class Assessment:
    """How one bid stands under all the qualification requirements."""

    bid: Bid
    cells: tuple[Cell, ...]

    @property
    def unconfirmed(self) -> tuple[Cell, ...]:
        return tuple(cell for cell in self.cells if not cell.confirmation)

    @property
    def proposals(self) -> tuple[Cell, ...]:
        """The unconfirmed cells in which the app has come to a conclusion."""
        return tuple(cell for cell in self.unconfirmed if cell.proposed in get_args(Decision))

    @property
    def shortfalls(self) -> tuple[Cell, ...]:
        return tuple(cell for cell in self.cells if cell.falls_short)

    @property
    def confirmed(self) -> bool:
        """A person has confirmed every requirement as met. True if there is none."""
        return all(cell.confirmation and cell.state == "met" for cell in self.cells)

    @property
    def verdict(self) -> Verdict:
        if self.confirmed:
            return "qualified" if self.cells else "no_requirements"
        return "failed" if any(cell.confirmation for cell in self.shortfalls) else "open"


def requirements_of(tender: Tender, lot: str) -> tuple[Requirement, ...]:
    return tuple(each for each in tender.requirements if each.lot in (None, lot))


def assess(tender: Tender, bid: Bid, rules: int = versions.CURRENT) -> Assessment:
    cells = tuple(cell_of(tender, bid, each, rules) for each in requirements_of(tender, bid.lot))
    return Assessment(bid=bid, cells=cells)


def bids_to_check(evaluation: Evaluation) -> tuple[BidResult, ...]:
    """Every bid still in the procedure, or only each lot's winners if the officer so chose."""
    if evaluation.tender.check_winner_only:
        leaders = (
            (*lot.awarded, *(lot.tied if lot.undecided else ())) or lot.winners
            for lot in evaluation.lots
        )
        return tuple(result for results in leaders for result in results)
    results = evaluation.bids.values()
    return tuple(result for result in results if result.in_procedure)


def cell_of(
    tender: Tender, bid: Bid, requirement: Requirement, rules: int = versions.CURRENT
) -> Cell:
    dossier, code = bid.qualification, requirement.code
    evidence = Evidence(
        documents=tuple(
            each for each in dossier.documents if code in each.requirements and not each.superseded
        ),
        references=tuple(each for each in dossier.references if each.requirement == code),
        offered=dossier.offered.get(code),
        clarifications=tuple(
            each for each in dossier.clarifications if code in each.requirements and each.sent_on
        ),
    )
    state, reason = _propose(tender, requirement, evidence, rules)
    earlier = None
    if requirement.kind == "references" and evidence.references and rules >= versions.REFERENCES:
        earlier = _propose(tender, requirement, evidence, versions.GUARDS).state
    recorded = next((each for each in dossier.confirmations if each.requirement == code), None)
    return Cell(
        requirement=requirement,
        evidence=evidence,
        proposed=state,
        reason=reason,
        recorded=recorded,
        proposed_earlier=earlier,
    )


def _propose(tender: Tender, requirement: Requirement, evidence: Evidence, rules: int) -> Judgement:
    found = _from_evidence(tender, requirement, evidence, rules)
    if waiting := [each.due for each in evidence.clarifications if each.is_open]:
        due = _("The supplier was asked to answer by %(day)s.") % {"day": day(max(waiting))}
        return _joined("awaiting", found.reason, due)
    return found


def _from_evidence(
    tender: Tender, requirement: Requirement, evidence: Evidence, rules: int
) -> Judgement:
    papers = _from_documents(tender, requirement, evidence.documents)
    declared = any(document.kind == "espd" for document in evidence.documents)
    if requirement.kind == "references":
        if evidence.references:
            found = _from_references(tender, requirement, evidence.references, rules)
            if found.state == "not_met" and declared and rules >= versions.REFERENCES:
                proven = tuple(replace(each, proof="certificate") for each in evidence.references)
                if _from_references(tender, requirement, proven, rules).state != "not_met":
                    doubt = _("Check whether the ESPD covers those that have no certificate.")
                    return _joined("to_check", found.reason, doubt)
            return found
        if papers.state == "met" and not declared:
            return _joined("to_check", papers.reason, _("Enter the references to count them."))
    elif requirement.has_limit:
        return _from_figure(requirement, evidence, papers)
    elif requirement.kind == "condition" and not evidence.documents:
        return Judgement("to_check", _("Look in the bid, and confirm whether it is met."))
    return papers


def _from_figure(requirement: Requirement, evidence: Evidence, papers: Judgement) -> Judgement:
    """A technical condition needs only its figure; any other requirement needs a document too."""
    needs_papers = requirement.kind != "condition"
    if evidence.offered is None:
        if needs_papers and papers.state != "met":
            return papers
        return Judgement("to_check", _("Enter the figure that the bid states."))
    figure = judge_figure(requirement, evidence.offered)
    if figure.state == "met" and needs_papers:
        return _joined(papers.state, figure.reason, papers.reason)
    return figure


def _from_documents(
    tender: Tender, requirement: Requirement, documents: tuple[Document, ...]
) -> Judgement:
    """Each of the documents proper must be in date, as each may be about another person."""
    if not documents:
        return Judgement("missing", _("No document is recorded for this requirement."))
    judged = [(each, judge_document(tender.procedure, requirement, each)) for each in documents]
    reasons = dict.fromkeys(judgement.reason for _each, judgement in judged)
    proper = {judgement.state for each, judgement in judged if each.kind == "evidence"}
    standing_in = {each.kind for each, judgement in judged if judgement.state == "met"}
    states = {judgement.state for _each, judgement in judged}
    if proper == {"met"} or "list_extract" in standing_in:
        return _joined("met", *reasons)
    if "met" in states and "too_old" in states:
        return _joined("to_check", *reasons, _("Check whether the old document is still needed."))
    if standing_in - {"evidence"}:
        if requirement.kind in ("condition", "other"):
            return _joined("met", *reasons)
        return _joined("met", *reasons, _("This is a lawful substitute in a bid."))
    order: tuple[State, ...] = ("to_check", "too_old", "missing")
    return _joined(next(state for state in order if state in states), *reasons)


def _from_references(
    tender: Tender, requirement: Requirement, references: tuple[Reference, ...], rules: int
) -> Judgement:
    states = Counter(
        each.state for each in judge_references(tender, requirement, references, rules)
    )
    needed = requirement.reference_count or 1
    counts = {"counted": states["met"], "listed": len(references), "needed": needed}
    reason = _("References that count: %(counted)s of %(listed)s. Required: %(needed)s.") % counts
    if states["met"] >= needed:
        return Judgement("met", reason)
    if states["met"] + states["to_check"] >= needed:
        unclear = _("Still to check: %(count)s.") % {"count": states["to_check"]}
        return _joined("to_check", reason, unclear)
    return Judgement("not_met", reason)


def _joined(state: State, *sentences: str) -> Judgement:
    return Judgement(state, " ".join(sentences))
