"""The names of kinds of procedure, of ways of comparing bids and of grounds for exclusion."""

from offers.base.language import gettext as _


def procedure_kinds() -> dict[str, str]:
    return {
        "small_scale": _("Small-scale contract"),
        "simplified": _("Simplified below-threshold procedure"),
        "open": _("Open procedure"),
        "restricted": _("Restricted procedure"),
        "negotiated": _("Negotiated procedure"),
        "negotiated_with_notice": _("Negotiated procedure with prior publication"),
        "negotiated_without_notice": _("Negotiated procedure without prior publication"),
        "framework_call_off": _("Call-off under a framework agreement"),
        "dynamic_call_off": _("Call-off in a dynamic purchasing system"),
    }


def contract_kinds() -> dict[str, str]:
    return {"services": _("Services"), "supplies": _("Supplies"), "works": _("Works")}


def pricing_kinds() -> dict[str, str]:
    return {"items": _("A priced list of items"), "total": _("One total that the bid states")}


def ranking_kinds() -> dict[str, str]:
    return {
        "score": _("The most points, or with no criteria the lowest price"),
        "adjusted_price": _("The lowest price after quality is valued in money"),
        "price_per_point": _("The lowest price per point"),
    }


def exclusion_grounds() -> dict[str, str]:
    return {
        "conditions": _("The bid does not meet the tender's conditions"),
        "no_clarification": _("A requested clarification was not given"),
        "untrue_data": _("The data or documents are untrue"),
        "no_security": _("The bid security was not provided"),
        "low_price": _("An abnormally low price was not justified"),
        "unfit": _("The supplier is unfit"),
        "collusion": _("A prohibited agreement with others"),
        "sanctions": _("International sanctions"),
        "second_bid": _("More than one bid for one lot"),
        "unlawful_performance": _("Performance would breach environmental, social or labour law"),
        "conflict": _("A conflict of interest that cannot be remedied otherwise"),
        "prior_involvement": _("Its part in preparing the procedure distorted competition"),
        "past_failures": _("Serious or lasting failures in an earlier public contract"),
        "undue_influence": _("An attempt at undue influence, or to get non-public information"),
        "misconduct": _("Grave professional misconduct"),
        "concerted_bids": _("The bid was prepared in concert with a related participant"),
        "paper_shares": _("The company's shares are not all book-entry"),
        "sub_sanctions": _("A subcontractor under sanctions was not replaced"),
        "subcontractor": _("An ineligible subcontractor was not replaced"),
        "qualification_change": _("A change in qualification was not reported or documented"),
        "no_owner": _("The beneficial owner could not be established"),
        "no_documents": _("The selected supplier did not submit what was called for"),
        "failed_samples": _("The samples failed their tests"),
        "not_signed": _("The selected supplier did not sign the contract"),
        "owner_conflict": _("The supplier's owner has a conflict of interest"),
    }


def cited(section: str) -> str:
    """A section as `law.py` writes it, such as 48(2)(a), in the current language."""
    text, *parts = section.replace(")", "").split("(")
    if parts:
        text = _("%(section)s(%(subsection)s)") % {"section": text, "subsection": parts[0]}
    if parts[1:]:
        text = _("%(section)s(%(letter)s)") % {"section": text, "letter": parts[1]}
    return text
