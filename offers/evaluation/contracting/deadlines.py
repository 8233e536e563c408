"""The days that follow from the recorded steps. They need no evaluation."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date

from offers.base.language import gettext as _
from offers.evaluation.contracting import Step, awaited_calls, in_lot, latest
from offers.evaluation.contracting.standstill import bans_of, binding_until, objections_end
from offers.evaluation.law import CALL_OFF_KINDS, cancellation_period
from offers.evaluation.qualification.dates import last_day, period_end


@dataclass(frozen=True, order=True)
class Deadline:
    day: date
    text: str
    key: str
    """Names it within its tender, in any language and after its day has moved."""
    duty: bool = False
    """The authority must act by then, so it stays listed until that is recorded."""


def pending(deadlines: Iterable[Deadline], today: date) -> list[Deadline]:
    return sorted(each for each in deadlines if each.duty or each.day >= today)


def deadlines_of(
    kind: str, lots: Iterable[str], steps: Sequence[Step], bids_due: date | None = None
) -> Iterator[Deadline]:
    """`steps` are the standing ones of the whole tender."""
    awaited = awaited_calls(steps)
    for step in steps:
        who = step.bid or f"{step.party}-{step.delivered_on or step.started_on}"
        if step.kind == "call":
            if step not in awaited:
                continue
            who += f"-{step.sent_on}"
        for name, day, text, duty in _of_step(kind, step):
            label = f"{text}: {step.party}" if step.party else text
            yield Deadline(day, label, f"{step.kind}-{name}-{step.lot}-{who}", duty)
    binding = latest(steps, "binding")
    if binding and binding.due:
        ends = [
            binding_until(binding.due, bans_of(kind, own), bids_due)
            for own in (in_lot(steps, lot) for lot in lots)
            if not any(step.kind in ("contract", "cancellation") for step in own)
        ]
        if ends:
            yield Deadline(min(ends), _("Bids are binding at least until this day"), "binding")


def _of_step(kind: str, step: Step) -> Iterator[tuple[str, date, str, bool]]:
    match step:
        case Step(kind="call", sent_on=date(), due=date(), outcome="") if step.due:
            yield "answer", last_day(step.due), _("Documents of the selected supplier"), False
        case Step(kind="selection_notice" | "exclusion_notice") if end := objections_end(step):
            yield "objections", end, _("Last day for objections"), False
        case Step(kind="objection", delivered_on=date() as filed, outcome=""):
            text = _("Send the decision on objections")
            yield "decision", period_end("decision", filed), text, True
        case Step(
            kind="objection", outcome="refused" | "late", decision_delivered_on=date() as delivered
        ):
            text = _("Last day for a complaint")
            yield "complaint", period_end("complaint", delivered), text, False
        case Step(kind="review", started_on=date() as started, final_on=None):
            text = _("End of the statutory ban during the review")
            yield "review", period_end("review", started), text, False
        case Step(kind="figures", delivered_on=date() as asked, sent_on=None):
            text = _("Send or publish the figures of the bids")
            yield "figures", period_end("figures", asked), text, True
        case Step(kind="cancellation", decided_on=date() as decided, sent_on=None):
            if period := cancellation_period(kind):
                yield "notice", period_end(period, decided), _("Announce the cancellation"), True
        case Step(kind="contract", signed_on=date() as signed):
            if not step.published_on:
                text = _("Send the notice of the result for publication")
                # Call-offs may instead be announced together, after each quarter.
                yield "result", period_end("result", signed), text, kind not in CALL_OFF_KINDS
            if not step.reported_on and kind not in CALL_OFF_KINDS:
                text = _("Publish the written report")
                yield "report", period_end("written_report", signed), text, True
