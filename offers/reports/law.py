"""How documents cite Act No. 134/2016 Coll., and the period for objections."""

from datetime import date

from offers.base.language import gettext as _
from offers.evaluation.law import CALL_OFF_KINDS, IN_FORCE_FROM, OBJECTION_DAYS, under_act
from offers.evaluation.qualification.dates import period_end
from offers.evaluation.tender import Tender

__all__ = [
    "IN_FORCE_FROM",
    "OBJECTION_DAYS",
    "legal_basis",
    "objection_deadline",
    "under_act",
    "writes_report",
]


def legal_basis(tender: Tender, section: str, subsection: str = "") -> str:
    """The line below a document's title. It cites a section only where that section applies.

    `section` is the one for an open procedure. Other kinds can have their own. A plus joins two.
    """
    kind = tender.procedure.kind
    if kind == "small_scale":
        return _("for a small-scale contract, awarded under the authority's own rules")
    if not under_act(tender):
        return ""
    if kind in CALL_OFF_KINDS:
        return _call_off_basis(kind == "framework_call_off", section.partition("+")[0])
    if "+" in section:
        first, second = section.split("+")
        return _under(_("%(first)s and § %(second)s") % {"first": first, "second": second})
    if (kind, section) == ("simplified", "123"):
        section = "50"
    return _under(_with_subsection(section, subsection) if subsection else section)


def _call_off_basis(framework: bool, section: str) -> str:
    """A call-off is no award procedure. Of that one's rules, § 130 applies only a few to it."""
    if section == "123":
        return _under(_with_subsection(*(("135", "1") if framework else ("141", "4"))))
    if section in ("44", "46"):
        own = _with_subsection("46", "1") if section == "46" else section
        return _under(_("%(section)s and § 130") % {"section": own})
    return _("for a contract awarded %(basis)s") % {"basis": _under("135" if framework else "141")}


def _with_subsection(section: str, subsection: str) -> str:
    return _("%(section)s(%(subsection)s)") % {"section": section, "subsection": subsection}


def _under(section: str) -> str:
    return _("under § %(section)s of Act No. 134/2016 Coll., on Public Procurement") % {
        "section": section
    }


def writes_report(tender: Tender) -> bool:
    """§ 217 asks for a written report of each award procedure, which these kinds are not."""
    return tender.procedure.kind not in ("small_scale", *CALL_OFF_KINDS)


def objection_deadline(delivered_on: date) -> date:
    """The period starts on the next day, and cannot end on a weekend or a Czech holiday."""
    return period_end("objections", delivered_on)
