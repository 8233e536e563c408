"""What a recorded step must hold, and the order of its days."""

from collections.abc import Iterator
from typing import Any

from offers.base.language import gettext as _
from offers.evaluation.contracting import FIELDS
from offers.evaluation.contracting.wording import outcomes
from offers.evaluation.qualification.wording import day

REQUIRED: dict[str, tuple[str, ...]] = {
    "call": (),
    "owner": ("checked_on", "outcome", "text"),
    "sanctions": ("checked_on", "outcome", "text"),
    "dropout": ("decided_on", "outcome"),
    "selection_notice": ("sent_on",),
    "exclusion_notice": ("sent_on",),
    "objection": ("party", "delivered_on"),
    "review": ("started_on",),
    "binding": ("due",),
    "contract": ("signed_on",),
    "cancellation": ("decided_on",),
    "figures": ("party", "delivered_on"),
}
_NOTICE = (("sent_on", "delivered_on"), ("delivered_on", "waived_on"))
_ORDER = {
    "call": (("sent_on", "answered_on"),),
    "selection_notice": _NOTICE,
    "exclusion_notice": _NOTICE,
    "objection": (("delivered_on", "decided_on"), ("decided_on", "decision_delivered_on")),
    "review": (("started_on", "final_on"),),
    "contract": (("signed_on", "published_on"), ("signed_on", "reported_on")),
    "cancellation": (("decided_on", "sent_on"),),
    "figures": (("delivered_on", "sent_on"),),
}
"""Pairs of days. The second needs the first, and cannot come before it."""


def step_problems(step: Any) -> Iterator[tuple[str, str]]:
    """Takes a `Step` or its model, and names the field that is wrong."""
    needed = {*REQUIRED[step.kind], *_needed_too(step)}
    for first, second in _ORDER.get(step.kind, ()):
        earlier, later = getattr(step, first), getattr(step, second)
        if later and not earlier:
            needed.add(first)
        elif later and later < earlier:
            yield second, _("This cannot be before %(day)s.") % {"day": day(earlier)}
    if step.kind == "call" and step.due and step.sent_on and step.due < step.sent_on:
        yield "due", _("This cannot be before %(day)s.") % {"day": day(step.sent_on)}
    for name in FIELDS[step.kind]:
        if name in needed and not getattr(step, name):
            yield name, _("This must not be empty.")
    if step.outcome and step.outcome not in outcomes(step.kind):
        yield "outcome", _("This step cannot have that outcome.")


def _needed_too(step: Any) -> Iterator[str]:
    if step.kind == "call":
        yield from ("text", "due") if step.sent_on else ()
        yield from ("outcome",) if step.answered_on else ()
        yield from ("answered_on",) if step.outcome in ("complete", "incomplete") else ()
    if step.kind == "objection" and (step.outcome or step.decided_on):
        yield from ("outcome", "decided_on")
    if step.kind == "review" and (step.final_on or step.outcome in ("dismissed", "set_aside")):
        yield from ("outcome", "final_on")
