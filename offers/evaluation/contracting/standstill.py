"""The bans on signing a contract (§ 246), and how long bids are binding (§ 40).

Only days are recorded, not hours, so a ban holds for the whole of the day on which it ends.
Functions take the `standing` steps of one lot.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from functools import partial

from offers.base.identifiers import name_key
from offers.base.language import gettext as _
from offers.evaluation.contracting import Step, latest, of_kind
from offers.evaluation.law import CALL_OFF_KINDS
from offers.evaluation.qualification.dates import DAY, period_end


@dataclass(frozen=True)
class Ban:
    text: str
    first: date | None = None
    """None for a ban that is not sure to lengthen the time for which bids are binding."""
    last: date | None = None
    """None while a day is not known. `text` then says which."""


@dataclass(frozen=True)
class Standstill:
    bans: tuple[Ban, ...]

    @property
    def unknown(self) -> list[str]:
        return [ban.text for ban in self.bans if not ban.last]

    @property
    def first_day(self) -> date | None:
        """None if a needed day is unknown, and also if there is no ban at all."""
        ends = [ban.last for ban in self.bans if ban.last]
        return max(ends) + DAY if ends and not self.unknown else None


def standing(steps: Iterable[Step]) -> list[Step]:
    """Without the void steps, and the notices of a selection that was set aside."""
    kept = [step for step in steps if not step.void]
    annulling = [step for step in kept if step.outcome == "set_aside"]
    return [step for step in kept if not any(_sets_aside(each, step) for each in annulling)]


def _sets_aside(challenge: Step, notice: Step) -> bool:
    if notice.kind != "selection_notice" or challenge.lot not in (None, notice.lot):
        return False
    filed, decided = (
        challenge.delivered_on or challenge.started_on,
        challenge.decided_on or challenge.final_on,
    )
    sent = notice.sent_on
    return bool(sent and filed and decided and (sent <= filed or sent < decided))


def objections_end(notice: Step) -> date | None:
    """A waiver ends the period for that participant: § 243."""
    if not notice.delivered_on:
        return None
    return min(period_end("objections", notice.delivered_on), notice.waived_on or date.max)


def standstill(
    kind: str, steps: Sequence[Step], notified: Mapping[str, str], excluded: Mapping[str, str]
) -> Standstill:
    """`notified` and `excluded` name, by bid, who is owed a notice of selection or of exclusion."""
    owed: list[Step] = []
    for bid, name in excluded.items():
        if not latest(steps, "exclusion_notice", bid):
            owed.append(Step(kind="exclusion_notice", bid=bid, party=name))
    for bid, name in notified.items():
        if not latest(steps, "selection_notice", bid):
            owed.append(Step(kind="selection_notice", bid=bid, party=name))
    sent = [step.sent_on for step in of_kind(steps, "selection_notice") if step.sent_on]
    gone = {bid for bid in excluded if sent and _left_before(steps, bid, min(sent))}
    awaited = notified.keys() - gone
    counted = [
        step
        for step in (*steps, *owed)
        if step.kind != "selection_notice" or step.bid in awaited or step.delivered_on
    ]
    return Standstill(tuple(bans_of(kind, counted)))


def _left_before(steps: Sequence[Step], bid: str, day: date) -> bool:
    """An excluded supplier is a participant while it can challenge its exclusion: § 47(2)."""
    notice = latest(steps, "exclusion_notice", bid)
    if not notice or not notice.sent_on or not (end := objections_end(notice)) or end >= day:
        return False
    for objection in of_kind(steps, "objection"):
        if objection.delivered_on and notice.sent_on <= objection.delivered_on <= end:
            ban = _objection(steps, objection)
            reviews = (x for x in of_kind(steps, "review") if (x.started_on or day) < day)
            if ban and (
                (ban.last or day) >= day or any((x.final_on or day) >= day for x in reviews)
            ):
                return False
    return True


def bans_of(kind: str, steps: Sequence[Step]) -> list[Ban]:
    """A call-off waits only for a review: § 135(4), § 141(5)."""
    rules: dict[str, Callable[[Step], Ban | None]] = {"review": _review}
    if kind not in CALL_OFF_KINDS:
        rules |= {
            "selection_notice": _notice,
            "exclusion_notice": _notice,
            "objection": partial(_objection, steps),
        }
    found = (rules[step.kind](step) for step in steps if step.kind in rules)
    return [ban for ban in found if ban]


def _notice(step: Step) -> Ban | None:
    selection, name = step.kind == "selection_notice", {"name": step.party}
    if not step.delivered_on:
        text = _("The day on which the notice of exclusion reached %(name)s is not recorded.")
        if selection:
            text = _("The day on which the notice of selection reached %(name)s is not recorded.")
        return Ban(text % name)
    text = _("Time for objections to the exclusion: %(name)s")
    if selection:
        text = _("Time for objections to the selection: %(name)s")
    return Ban(text % name, step.delivered_on + DAY, objections_end(step))


def _seems_timely(steps: Sequence[Step], objection: Step) -> bool:
    """Against the notices to that party, or against all if its name is not a participant's."""
    notices = of_kind(steps, "selection_notice", "exclusion_notice")
    own = [x for x in notices if name_key(x.party) == name_key(objection.party)]
    filed = objection.delivered_on
    return any(
        filed and x.sent_on and x.sent_on <= filed <= (objections_end(x) or date.max)
        for x in own or notices
    )


def _objection(steps: Sequence[Step], step: Step) -> Ban | None:
    """Silence counts as a refusal only for filing a complaint (§ 245(5)), so it ends no ban."""
    name, delivered = {"name": step.party}, step.decision_delivered_on
    if step.outcome == "late" and not _seems_timely(steps, step):
        return None
    if not step.outcome:
        return Ban(_("The objections of %(name)s are not decided yet.") % name)
    if step.outcome == "withdrawn":
        text = _("Objections, until they were withdrawn: %(name)s")
        return Ban(text % name, step.delivered_on, step.decided_on)
    if not delivered:
        text = _("The day on which the decision on objections reached %(name)s is not recorded.")
        return Ban(text % name)
    if step.outcome == "late":
        text = _(
            "Objections refused as late, though they came within the time for objections to a "
            "notice, and the time for a complaint: %(name)s"
        )
        return Ban(text % name, None, period_end("complaint", delivered))
    if step.outcome == "refused":
        text = _("Refused objections and the time for a complaint: %(name)s")
        return Ban(text % name, step.delivered_on, period_end("complaint", delivered))
    text = _("Objections, until the decision is delivered: %(name)s")
    return Ban(text % name, step.delivered_on, delivered)


def _review(step: Step) -> Ban | None:
    if step.outcome == "interim" or not step.started_on:
        return Ban(_("An interim measure forbids signing") + ".")
    last = period_end("review", step.started_on)
    if step.outcome == "dismissed" and step.final_on:
        last = min(last, step.final_on)
    return Ban(_("Review by the competition office"), step.started_on + DAY, last)


def binding_until(stated: date, bans: Iterable[Ban], start: date | None = None) -> date:
    """Each day of a ban that falls within the period lengthens it by a day: § 40(2)(a).

    `start` is the day of the deadline for bids. Only bans whose days are known count, so the true
    end is never earlier than this.
    """
    end, counted = stated, start or date.min
    for first, last in sorted((ban.first, ban.last) for ban in bans if ban.first and ban.last):
        first = max(first, counted + DAY)
        if first <= min(last, end):
            end, counted = end + (last - first) + DAY, last
    return end
