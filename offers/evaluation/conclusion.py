"""What the officer adds to the result in the reports."""

from dataclasses import dataclass, replace
from typing import Literal

from pydantic import StrictBool

from offers.base.identifiers import Sha256
from offers.base.jsonfile import Record
from offers.base.values import Text

WRITTEN_REPORT_TEXTS = (
    "subject",
    "contract_price",
    "subcontractors",
    "why_negotiated",
    "why_not_electronic",
    "other_conflicts",
    "why_undivided",
    "why_turnover",
)
"""Only the written report of § 217 prints these, so they can change after finalising."""


@dataclass(frozen=True, kw_only=True)
class Conclusion(Record):
    recommendation: Text = ""
    written_for: Sha256 | None = None
    """The fingerprint of the awards when the recommendation was last saved on its page."""
    subcontractors: Text = ""
    why_undivided: Text = ""
    subject: Text = ""
    contract_price: Text = ""
    why_negotiated: Text = ""
    why_not_electronic: Text = ""
    other_conflicts: Text = ""
    why_turnover: Text = ""
    answered: StrictBool = False
    """The written report's form was saved, so a blank text says that its case did not arise."""
    why_cancelled: Text = ""
    appendix: Literal["", "printed", "left_out"] = ""
    """Whether the report prints its appendix. Blank leaves it out of a small-scale contract's."""

    def with_answers_of(self, other: object) -> "Conclusion":
        """With the written report's answers from another conclusion, or from its row."""
        names = (*WRITTEN_REPORT_TEXTS, "answered")
        return replace(self, **{name: getattr(other, name) for name in names})
