"""What the officer adds to the result in the reports."""

from dataclasses import dataclass

from offers.base.jsonfile import Record
from offers.base.values import Text


@dataclass(frozen=True, kw_only=True)
class Conclusion(Record):
    recommendation: Text = ""
    subcontractors: Text = ""
    why_undivided: Text = ""
    why_cancelled: Text = ""
