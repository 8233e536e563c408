"""The steps from a selection to the contract, as an officer records them.

They follow the final report, so they are no part of the tender file.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from pydantic import StrictBool

from offers.base.jsonfile import Record
from offers.base.values import Code, Day, Name, Text

Kind = Literal[
    "call",
    "owner",
    "sanctions",
    "dropout",
    "selection_notice",
    "exclusion_notice",
    "objection",
    "review",
    "binding",
    "contract",
    "cancellation",
    "figures",
]

FIELDS: dict[str, tuple[str, ...]] = {
    "call": ("text", "due", "sent_on", "answered_on", "outcome"),
    "owner": ("checked_on", "outcome", "text"),
    "sanctions": ("checked_on", "outcome", "text"),
    "dropout": ("decided_on", "outcome"),
    "selection_notice": ("sent_on", "delivered_on", "waived_on"),
    "exclusion_notice": ("sent_on", "delivered_on", "waived_on"),
    "objection": (
        "party",
        "delivered_on",
        "outcome",
        "decided_on",
        "decision_delivered_on",
        "text",
    ),
    "review": ("started_on", "outcome", "final_on", "text"),
    "binding": ("due",),
    "contract": ("signed_on", "published_on", "reported_on"),
    "cancellation": ("decided_on", "outcome", "sent_on"),
    "figures": ("party", "delivered_on", "sent_on"),
}
"""What each kind of step records."""
OF_A_BID = (
    "call",
    "owner",
    "sanctions",
    "dropout",
    "selection_notice",
    "exclusion_notice",
    "contract",
)
REPEATABLE = ("call", "objection", "review", "figures")


@dataclass(frozen=True, kw_only=True)
class Step(Record):
    kind: Kind
    lot: Code | None = None
    """None for a step that concerns every lot."""
    bid: Code | None = None
    party: Name = ""
    """The bid's supplier, or whoever objected or asked."""
    outcome: Name = ""
    text: Text = ""
    due: Day | None = None
    sent_on: Day | None = None
    delivered_on: Day | None = None
    answered_on: Day | None = None
    waived_on: Day | None = None
    checked_on: Day | None = None
    decided_on: Day | None = None
    decision_delivered_on: Day | None = None
    started_on: Day | None = None
    final_on: Day | None = None
    signed_on: Day | None = None
    published_on: Day | None = None
    reported_on: Day | None = None
    selection: Name = ""
    """For a notice of selection: the fingerprint of the lot's result that it announced."""
    void: StrictBool = False
    """The decision that it followed was replaced."""


def in_lot(steps: Iterable[Step], lot: str) -> list[Step]:
    return [step for step in steps if step.lot in (None, lot)]


def of_kind(steps: Iterable[Step], *kinds: Kind) -> list[Step]:
    return [step for step in steps if step.kind in kinds]


def awaited_calls(steps: Iterable[Step]) -> list[Step]:
    """Sent and unanswered. A call sent after the last day of an earlier one replaces it."""
    sent = [step for step in of_kind(steps, "call") if step.sent_on]
    return [
        call
        for call in sent
        if not call.outcome
        and not any(
            x.bid == call.bid and x.sent_on and call.due and x.sent_on > call.due for x in sent
        )
    ]


def latest(steps: Iterable[Step], kind: Kind, bid: str | None = None) -> Step | None:
    """Steps stand in the order in which they were recorded."""
    return next((step for step in reversed(of_kind(steps, kind)) if step.bid == bid), None)
