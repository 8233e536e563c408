"""The tender's page on which each obstacle and caution of the core is dealt with."""

from dataclasses import dataclass

from offers.evaluation import cautions as core
from offers.evaluation.obstacles import Obstacle, obstacles
from offers.evaluation.result import Evaluation

_ROUTES = {
    "setup": ("procedure_kind", "no_kind", "no_estimate", "vat_basis", "empty_places"),
    "bids": ("waiting_bids", "no_bids", "incomplete_bid", "no_receipt", "alike_names"),
    "qualification": (
        "unqualified",
        "no_requirements",
        "low_price_pending",
        "open_request",
        "failed_bid",
        "earlier_rules",
    ),
    "scoring": (
        "missing_marks",
        "price_not_scored",
        "silent_members",
        "unreasoned_marks",
        "price_in_marks",
    ),
    "members": ("committee_size", "no_committee", "undeclared"),
    "report": ("unclear_cancellation", "outdated_recommendation"),
}


@dataclass(frozen=True)
class Task:
    """One thing for the officer to do before finalising."""

    message: str
    route: str
    """The tender's page on which it is done."""
    lot: str = ""
    bid: str = ""
    """The bid whose qualification it is about."""


def blockers(evaluation: Evaluation) -> list[Task]:
    return [_task(each) for each in obstacles(evaluation)]


def cautions(evaluation: Evaluation) -> list[Task]:
    return [_task(each) for each in core.cautions(evaluation)]


def route_of(each: Obstacle | core.Caution) -> str:
    if isinstance(each, Obstacle) and each.finding == "missing_value":
        return "scoring"
    if each.kind in ("allocation", "tie") and each.lot is None:
        return "allocation"
    return next((route for route, kinds in _ROUTES.items() if each.kind in kinds), "findings")


def _task(each: Obstacle | core.Caution) -> Task:
    route = route_of(each)
    bid = each.bid if route == "qualification" else None
    return Task(each.message, route, each.lot or "", bid or "")
