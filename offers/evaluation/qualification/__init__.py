"""What a tender requires of suppliers, and what each bid holds to prove it."""

from dataclasses import dataclass, field
from datetime import date
from typing import Annotated, Literal

from pydantic import StrictBool

from offers.base.identifiers import Sha256
from offers.base.jsonfile import Record
from offers.base.values import Amount, Code, Day, Moment, Name, Text, Title, whole
from offers.evaluation.files import FileRef, PageNumber

MAX_AGE_MONTHS = 120
MAX_REFERENCE_YEARS = 30
MAX_REFERENCE_COUNT = 100

RequirementKind = Literal[
    "basic",
    "register",
    "professional",
    "economic",
    "technical",
    "references",
    "condition",
    "other",
]
DocumentKind = Literal["evidence", "affidavit", "espd", "list_extract"]
ClarificationKind = Literal["clarification", "low_price"]
ValuePeriod = Literal["total", "year"]
ReferenceProof = Literal["", "list", "affidavit", "certificate"]
Decision = Literal["met", "missing", "too_old", "not_met"]
"""What a person can confirm."""
State = Decision | Literal["awaiting", "to_check"]


@dataclass(frozen=True, kw_only=True)
class Requirement(Record):
    """A row of the matrix. One with no lot applies to every lot."""

    code: Code
    name: Title
    kind: RequirementKind = "other"
    description: Text = ""
    lot: Code | None = None
    max_age_months: Annotated[int, whole(0, MAX_AGE_MONTHS)] | None = None
    """Replaces the act's limit; 0 means that there is none."""
    affidavit_allowed: StrictBool = True
    at_least: Amount | None = None
    at_most: Amount | None = None
    unit: Name = ""
    reference_count: Annotated[int, whole(1, MAX_REFERENCE_COUNT)] | None = None
    reference_years: Annotated[int, whole(1, MAX_REFERENCE_YEARS)] | None = None
    reference_value: Amount | None = None
    reference_per: ValuePeriod = "total"
    reference_proof: ReferenceProof = ""
    """The least that must support a reference. Blank follows the act."""

    @property
    def has_limit(self) -> bool:
        return self.at_least is not None or self.at_most is not None

    def proof_needed(self, subject: str) -> ReferenceProof:
        """Blank if it depends on a kind of contract that is not stated.

        Works need a certificate (§ 79(2)), for which an affidavit can stand in a bid (§ 86(2)).
        """
        if self.reference_proof != "list" and not self.affidavit_allowed:
            return "certificate"
        if self.reference_proof or not subject:
            return self.reference_proof
        return "affidavit" if subject == "works" else "list"


@dataclass(frozen=True, kw_only=True)
class Document(Record):
    """A document of a bid. One that exists only on paper has no file."""

    title: Title
    kind: DocumentKind = "evidence"
    issued_on: Day | None = None
    requirements: tuple[Code, ...] = ()
    superseded: StrictBool = False
    note: Text = ""
    file: FileRef | None = None
    first_page: PageNumber | None = None
    last_page: PageNumber | None = None
    """Where it stands in a file that may hold other documents too."""


@dataclass(frozen=True, kw_only=True)
class Reference(Record):
    """An earlier contract of the supplier. One with a start and no end is still running."""

    requirement: Code
    client: Title
    subject: Name = ""
    value: Amount | None = None
    per: ValuePeriod = "total"
    started_on: Day | None = None
    ended_on: Day | None = None
    proof: Literal["certificate", "affidavit", "none"] = "certificate"
    rejected: Name = ""
    """Why a person has ruled it out, such as a different subject."""


@dataclass(frozen=True, kw_only=True)
class Confirmation(Record):
    """A person's decision on one requirement. It stands while the evidence is what they saw."""

    requirement: Code
    state: Decision
    by: Title
    at: Moment
    note: Text = ""
    evidence: Sha256 | None = None


@dataclass(frozen=True, kw_only=True)
class Clarification(Record):
    """A written request to a supplier. It is a draft until it has a day of sending."""

    kind: ClarificationKind = "clarification"
    text: Text
    requirements: tuple[Code, ...] = ()
    sent_on: Day | None = None
    deadline: Day
    extended_to: Day | None = None
    answered_on: Day | None = None
    answer: Text = ""

    @property
    def due(self) -> date:
        return self.extended_to or self.deadline

    @property
    def is_open(self) -> bool:
        return bool(self.sent_on and not self.answered_on)


@dataclass(frozen=True, kw_only=True)
class Dossier(Record):
    """A bid's qualification documents and what was decided about them."""

    documents: tuple[Document, ...] = ()
    references: tuple[Reference, ...] = ()
    offered: dict[Code, Amount] = field(default_factory=dict)
    """The bid's figure for each requirement that has a limit."""
    confirmations: tuple[Confirmation, ...] = ()
    clarifications: tuple[Clarification, ...] = ()
