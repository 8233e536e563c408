"""How documents cite Act No. 134/2016 Coll., and the period for objections."""

from datetime import date, timedelta

from offers.base.language import gettext as _
from offers.evaluation.law import IN_FORCE_FROM, under_act
from offers.evaluation.qualification.dates import last_day
from offers.evaluation.tender import Tender

__all__ = ["IN_FORCE_FROM", "OBJECTION_DAYS", "legal_basis", "objection_deadline", "under_act"]

OBJECTION_DAYS = 15


def legal_basis(tender: Tender, section: str, subsection: str = "") -> str:
    """The line below a document's title. It cites a section only where that section applies."""
    if tender.procedure.kind == "small_scale":
        return _("for a small-scale contract, awarded under the authority's own rules")
    if not under_act(tender):
        return ""
    if subsection:
        section = _("%(section)s(%(subsection)s)") % {"section": section, "subsection": subsection}
    return _("under § %(section)s of Act No. 134/2016 Coll., on Public Procurement") % {
        "section": section
    }


def objection_deadline(delivered_on: date) -> date:
    """The period starts on the next day, and cannot end on a weekend or a Czech holiday."""
    return last_day(delivered_on + timedelta(days=OBJECTION_DAYS))
