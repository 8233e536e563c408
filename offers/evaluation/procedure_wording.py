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
    }
