"""An obstacle, and the two ways in which a person's reason can pass one."""

import hashlib
import json
from dataclasses import dataclass, replace
from datetime import date
from typing import Literal

from offers.evaluation.criteria import OverrideKind
from offers.evaluation.findings import Group
from offers.evaluation.tender import Tender

Kind = (
    Literal[
        "unsettled_total",
        "tie",
        "missing_marks",
        "incomplete_bid",
        "outside_limit",
        "second_bid",
        "changed_total",
        "different_offer",
        "unrecorded_prices",
        "above_max_price",
        "total_not_positive",
        "allocation",
        "abnormally_low",
        "unqualified",
        "no_bids",
        "unclear_cancellation",
        "outdated_recommendation",
        "no_committee",
        "undeclared",
    ]
    | OverrideKind
)


@dataclass(frozen=True)
class Passed:
    by: str
    on: date | None
    reason: str


@dataclass(frozen=True)
class Obstacle:
    kind: Kind
    lot: str | None
    bid: str | None
    message: str
    finding: str = ""
    """The kind of the bid's finding that it comes from."""
    facts: str = ""
    """Set if an override can pass it: the fingerprint that the override must have."""
    passed: tuple[Passed, ...] = ()


def fingerprint(*facts: object) -> str:
    return hashlib.sha256(json.dumps(list(map(str, facts))).encode()).hexdigest()


def overridable(tender: Tender, obstacle: Obstacle, *facts: object) -> Obstacle:
    """Stored overrides rely on the fingerprint's recipe, and on the facts that callers give."""
    checksum = fingerprint(*facts)
    passed = tuple(
        Passed(each.by, each.on, each.reason)
        for each in tender.overrides
        if (each.kind, each.lot) == (obstacle.kind, obstacle.lot) and each.facts in (None, checksum)
    )
    return replace(obstacle, facts=checksum, passed=passed)


def accepted(group: Group) -> tuple[Passed, ...]:
    """The reasons for accepting the findings, if a named person gave one for each of them."""
    signed = all(each.by.strip() and each.note.strip() for each in group.settlements)
    if group.state != "accepted" or not signed:
        return ()
    return tuple(Passed(each.by, each.on, each.note) for each in group.settlements)
