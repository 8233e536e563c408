"""Where Act No. 134/2016 Coll. applies, how it is cited, and the periods that it sets."""

from datetime import date, timedelta

from offers.base.language import gettext as _
from offers.evaluation.qualification.dates import last_day
from offers.evaluation.tender import Tender

IN_FORCE_FROM = date(2016, 10, 1)
OBJECTION_DAYS = 15


def under_act(tender: Tender) -> bool:
    """False for a small-scale contract, an older procedure, and one whose kind is not stated."""
    procedure = tender.procedure
    recent = not procedure.started_on or procedure.started_on >= IN_FORCE_FROM
    return recent and procedure.kind not in ("", "small_scale")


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
