"""The people who evaluate a tender, and what each declared about a conflict of interest."""

from dataclasses import dataclass
from typing import Literal

from pydantic import StrictBool

from offers.base.errors import InputError
from offers.base.jsonfile import Record
from offers.base.language import gettext as _
from offers.base.language import pgettext
from offers.base.values import Day, Name, Text, Title

State = Literal["undeclared", "no_conflict", "conflict_open", "conflict_handled", "recused"]


@dataclass(frozen=True, kw_only=True)
class Declaration(Record):
    """A declaration under section 44 of the act. With a blank `conflict`, there is none."""

    made_on: Day
    conflict: Text = ""
    measure: Text = ""
    """What the authority did about the conflict."""
    recused: StrictBool = False
    """The measure takes the person out of the evaluation."""
    recorded_by: Name = ""
    """Who recorded a signed paper; blank where the person declared in the app."""

    def __post_init__(self) -> None:
        if (self.measure or self.recused) and not self.conflict.strip():
            raise InputError(_("A measure needs the conflict of interest that it deals with."))


@dataclass(frozen=True, kw_only=True)
class CommitteeMember(Record):
    name: Title
    function: Literal["chair", "member", "expert"] = "member"
    affiliation: Name = ""
    """The person's post or employer."""
    declaration: Declaration | None = None

    @property
    def state(self) -> State:
        if not self.declaration:
            return "undeclared"
        if not self.declaration.conflict.strip():
            return "no_conflict"
        if self.declaration.recused:
            return "recused"
        return "conflict_handled" if self.declaration.measure.strip() else "conflict_open"

    @property
    def evaluates(self) -> bool:
        return self.state != "recused"

    @property
    def settled(self) -> bool:
        """Nothing is owed: neither the declaration, nor a measure against a conflict."""
        return self.state not in ("undeclared", "conflict_open")

    @property
    def function_name(self) -> str:
        return {
            "chair": pgettext("committee", "Chair"),
            "member": pgettext("committee", "Member"),
            "expert": pgettext("committee", "Invited expert"),
        }[self.function]

    @property
    def state_name(self) -> str:
        return {
            "undeclared": _("No declaration yet"),
            "no_conflict": _("No conflict of interest"),
            "conflict_open": _("Conflict, no measure yet"),
            "conflict_handled": _("Conflict, measure taken"),
            "recused": _("Conflict, does not evaluate"),
        }[self.state]
