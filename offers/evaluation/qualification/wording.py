"""The words for requirements, documents, requests and their states."""

from datetime import date
from decimal import Decimal

from offers.base.formats import HARD_SPACE, money, number
from offers.base.language import current_language, ngettext, pgettext
from offers.base.language import gettext as _
from offers.evaluation.qualification import Requirement
from offers.evaluation.qualification.dates import add_months, age_limit, reference_years
from offers.evaluation.tender import Tender


def day(value: date) -> str:
    czech = current_language() == "cs"
    parts = f"{value.day}. {value.month}. {value.year}" if czech else f"{value.day} {value:%b %Y}"
    return parts.replace(" ", HARD_SPACE)


def state_names() -> dict[str, str]:
    return {
        "met": pgettext("requirement", "Met"),
        "missing": pgettext("requirement", "Missing"),
        "too_old": pgettext("requirement", "Too old"),
        "not_met": pgettext("requirement", "Not met"),
        "awaiting": pgettext("requirement", "Awaiting clarification"),
        "to_check": pgettext("requirement", "To check"),
    }


def requirement_kinds() -> dict[str, str]:
    return {
        "basic": _("Basic competence (§ 74)"),
        "register": _("Commercial register (§ 77(1))"),
        "professional": _("Professional competence (§ 77(2))"),
        "economic": _("Economic qualification (§ 78)"),
        "technical": _("Technical qualification (§ 79)"),
        "references": _("References (§ 79)"),
        "condition": _("Technical condition"),
        "other": _("Other part of the bid"),
    }


def document_kinds() -> dict[str, str]:
    return {
        "evidence": _("The required document itself"),
        "affidavit": _("Affidavit (§ 86(2))"),
        "espd": _("European Single Procurement Document (§ 87)"),
        "list_extract": _("Extract from the list of qualified suppliers (§ 228)"),
    }


def reference_proofs() -> dict[str, str]:
    return {
        "": _("As the act says: a certificate for works, otherwise a list"),
        "list": _("The supplier's list is enough"),
        "affidavit": _("The client's certificate is needed, or an affidavit in its place"),
        "certificate": _("The client's certificate is needed"),
    }


def clarification_kinds() -> dict[str, str]:
    return {
        "clarification": _("Request for clarification (§ 46)"),
        "low_price": _("Request to justify an abnormally low price (§ 113)"),
    }


def progress_name(progress: str) -> str:
    return {
        "draft": pgettext("request", "Not sent yet"),
        "open": pgettext("request", "Awaiting an answer"),
        "overdue": pgettext("request", "The deadline has passed"),
        "answered": pgettext("request", "Answered"),
        "answered_late": pgettext("request", "Answered late"),
    }[progress]


def verdict_name(verdict: str) -> str:
    return {
        "qualified": _("Qualification confirmed"),
        "failed": _("Requirements not met"),
        "open": _("Not confirmed yet"),
        "no_requirements": _("No requirements"),
    }[verdict]


def with_unit(value: Decimal, requirement: Requirement) -> str:
    return f"{number(value)}{HARD_SPACE}{requirement.unit}" if requirement.unit else number(value)


def reference_value(tender: Tender, value: Decimal, per: str) -> str:
    amount = money(value, tender.currency)
    return _("%(amount)s a year") % {"amount": amount} if per == "year" else amount


def rule_text(tender: Tender, requirement: Requirement) -> str:
    """What the app checks for a requirement. It is blank where any document will do."""
    parts = [_reference_rule(tender, requirement)] if requirement.kind == "references" else []
    if requirement.at_least is not None:
        least = with_unit(requirement.at_least, requirement)
        parts.append(_("At least %(value)s.") % {"value": least})
    if requirement.at_most is not None:
        most = with_unit(requirement.at_most, requirement)
        parts.append(_("At most %(value)s.") % {"value": most})
    if months := age_limit(requirement, tender.procedure):
        parts.append(_age_rule(tender.procedure.started_on, months))
    if requirement.kind == "references":
        needed = requirement.proof_needed(tender.procedure.subject)
        parts += [reference_proofs()[needed] + "."] if needed else []
    elif not requirement.affidavit_allowed:
        parts.append(_("An affidavit is not enough."))
    return " ".join(parts)


def _age_rule(start: date | None, months: int) -> str:
    if start:
        return _("Issued on %(day)s or later.") % {"day": day(add_months(start, -months))}
    return ngettext(
        "At most %(count)s month old at the start of the procedure.",
        "At most %(count)s months old at the start of the procedure.",
        months,
    ) % {"count": months}


def _reference_rule(tender: Tender, requirement: Requirement) -> str:
    years = reference_years(requirement, tender.procedure)
    rule = ngettext(
        "At least %(references)s in the last %(count)s year",
        "At least %(references)s in the last %(count)s years",
        years,
    ) % {"references": requirement.reference_count or 1, "count": years}
    if requirement.reference_value is None:
        return f"{rule}."
    value = reference_value(tender, requirement.reference_value, requirement.reference_per)
    return _("%(rule)s, each worth at least %(value)s.") % {"rule": rule, "value": value}
