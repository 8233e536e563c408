"""What the officer adds to the result in the reports."""

from dataclasses import dataclass
from typing import Literal

from offers.base.identifiers import Sha256
from offers.base.jsonfile import Record
from offers.base.values import Text


@dataclass(frozen=True, kw_only=True)
class Conclusion(Record):
    recommendation: Text = ""
    written_for: Sha256 | None = None
    """The fingerprint of the awards when the recommendation was last saved on its page."""
    subcontractors: Text = ""
    why_undivided: Text = ""
    why_cancelled: Text = ""
    appendix: Literal["", "printed", "left_out"] = ""
    """Whether the report prints its appendix. Blank leaves it out of a small-scale contract's."""
