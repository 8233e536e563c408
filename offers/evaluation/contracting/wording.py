"""The names of the steps after a selection, and of their outcomes."""

from offers.base.language import gettext as _


def step_kinds() -> dict[str, str]:
    return {
        "call": _("Call for the selected supplier's documents"),
        "owner": _("Beneficial owner"),
        "sanctions": _("Check of international sanctions"),
        "dropout": _("Exclusion of the selected supplier"),
        "selection_notice": _("Delivery of the notice of selection"),
        "exclusion_notice": _("Delivery of the notice of exclusion"),
        "objection": _("Objections"),
        "review": _("Review by the competition office"),
        "binding": _("Period for which bids are binding"),
        "contract": _("Signing of the contract"),
        "cancellation": _("Decision to cancel"),
        "figures": _("Request for the figures of the bids"),
    }


def outcomes(kind: str) -> dict[str, str]:
    return _outcomes().get(kind, {})


def all_outcomes() -> dict[str, str]:
    return {key: name for names in _outcomes().values() for key, name in names.items()}


def _outcomes() -> dict[str, dict[str, str]]:
    set_aside = {"set_aside": _("The challenge succeeded, and the selection is set aside")}
    return {
        "call": {
            "complete": _("Everything was submitted and is in order"),
            "incomplete": _("Something is missing or not in order"),
            "held": _("No call is needed: the authority holds every document"),
        },
        "owner": {
            "found": _("The owner is known, and nothing prevents the contract"),
            "exempt": _("A natural person, or a body that has no beneficial owner"),
            "no_owner": _("The beneficial owner could not be established"),
            "owner_conflict": _("The supplier's owner has a conflict of interest"),
            "paper_shares": _("The company's shares are not all book-entry"),
        },
        "sanctions": {
            "clear": _("No sanction applies"),
            "replace": _("A sanction applies to a subcontractor, who must be replaced"),
            "sanctions": _("A sanction applies to the supplier"),
        },
        "dropout": {
            "same_order": _("The order of the other bids is unchanged"),
            "new_order": _("The order of the other bids has changed"),
        },
        "objection": {
            "refused": _("Refused, wholly or in part"),
            "late": _("Refused as filed late"),
            "withdrawn": _("Withdrawn: enter the day on which that arrived as the decision's"),
            "upheld": _("Upheld, and the selection stands"),
            **set_aside,
        },
        "review": {
            "interim": _("An interim measure forbids signing"),
            "dismissed": _("The complaint was dismissed, or the review was stopped"),
            **set_aside,
        },
        "cancellation": {
            "127(1)": _("There is no participant"),
            "127(2)(a)": _("There are fewer participants than the stated minimum"),
            "127(2)(b)": _("The selected supplier's participation ended after its exclusion"),
            "127(2)(c)": _("A substantial and unforeseeable change of circumstances"),
            "127(2)(d)": _("Reasons worthy of special consideration, economic ones included"),
            "127(2)(e)": _("The subsidy was not received"),
            "127(2)(f)": _("The bid after a design contest is economically unacceptable"),
            "127(2)(g)": _("The authority did not have to start the procedure"),
            "127(2)(h)": _("There is only one participant"),
            "127(3)": _("Another reason, in a negotiated procedure without prior publication"),
        },
    }
