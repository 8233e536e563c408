"""The checklist on a tender's overview: how far each step has come, and what is in its way.

Background tasks are in `jobs.py`.
"""

from dataclasses import dataclass, field, replace
from typing import Literal

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from offers.base.formats import money, number, percent
from offers.evaluation import tender as core
from offers.evaluation.cautions import Caution, cautions
from offers.evaluation.obstacles import Obstacle, obstacles
from offers.evaluation.qualification.rules import assess, bids_to_check
from offers.evaluation.result import Evaluation, LotResult
from offers.evaluation.wording import in_lot, lot_cancellation, lot_name, price_basis
from offers.reports.readiness import route_of
from offers.services.setup import item_warnings, setup_warnings

State = Literal["waiting", "not_started", "in_progress", "to_review", "done"]

_FORMS = {
    "tie": "tie",
    "no_requirements": "requirements",
    "unclear_cancellation": "conclusion",
    "outdated_recommendation": "conclusion",
}
_STEPS = ("setup", "items", "bids", "qualification", "report")
_SHOWN_ELSEWHERE = ("no_kind", "vat_basis", "no_committee")


@dataclass(frozen=True)
class Note:
    """Something to do, and the page on which it is done: the tender's, or one bid's."""

    text: str
    route: str
    bid: str | None = None
    lot: str | None = None
    finding: str = ""
    """The kind of the bid's findings to open."""
    overridable: str = ""
    """The kind of the obstacle, if a person's reason can pass it on a page of its own."""


@dataclass(frozen=True)
class Task:
    """One step of the checklist."""

    name: str
    route: str
    summary: str
    blockers: list[Note] = field(default_factory=list)
    """The obstacles to finalising that are resolved in this step."""
    advice: list[Note] = field(default_factory=list)
    """Worth a look, though the step can be done without it."""
    idle: Literal["waiting", "not_started"] | None = None
    options: list[Note] = field(default_factory=list)
    """What only some tenders need."""
    unfinished: bool = False
    """The advice is about work that is plainly still to do."""

    @property
    def state(self) -> State:
        if self.idle or self.blockers or self.unfinished:
            return self.idle or "in_progress"
        return "to_review" if self.advice else "done"

    @property
    def state_name(self) -> str:
        return {
            "waiting": _("Waiting for an earlier step"),
            "not_started": _("Not started"),
            "in_progress": _("To be completed"),
            "to_review": _("Worth a look"),
            "done": _("Done"),
        }[self.state]


def task_list(evaluation: Evaluation, *, finalised: bool) -> list[Task]:
    """Every obstacle stands under one step. Once the evaluation is final, nothing is left to do."""
    tender = evaluation.tender
    found = [] if finalised else obstacles(evaluation)
    tasks = [
        _setup(tender),
        _items(evaluation),
        _bids(evaluation),
        _qualification(evaluation),
        _evaluation(evaluation),
        _report(found, finalised),
    ]
    if finalised:
        return [Task(task.name, task.route, task.summary) for task in tasks]
    # The set-up has its own advice, and the report page says who is to be named as evaluating.
    advice = [each for each in cautions(evaluation) if each.kind not in _SHOWN_ELSEWHERE]
    return [
        replace(
            task,
            blockers=[note_of(tender, each) for each in found if _step_of(each) == task.route],
            advice=task.advice
            + [note_of(tender, each) for each in advice if _step_of(each) == task.route],
        )
        for task in tasks
    ]


def note_of(tender: core.Tender, each: Obstacle | Caution) -> Note:
    """An obstacle or a caution, with the very page on which it is resolved."""
    text, route = in_lot(tender, each.lot, each.message), route_of(each)
    finding, facts = (each.finding, each.facts) if isinstance(each, Obstacle) else ("", "")
    bid = None
    if finding == "no_items":
        route = "items"
    elif finding and route != "scoring":
        route, bid = "bid_findings", each.bid
    elif route == "qualification" and each.bid:
        route, bid = "dossier", each.bid
    elif route == "allocation":
        return Note(text, route)
    route = _FORMS.get(each.kind, "setup_edit" if route == "setup" else route)
    return Note(text, route, bid, each.lot, finding if bid else "", each.kind if facts else "")


def _step_of(each: Obstacle | Caution) -> str:
    """The committee has no step of its own."""
    route = route_of(each)
    if route == "members":
        return "report"
    return route if route in _STEPS else "comparison"


def _setup(tender: core.Tender) -> Task:
    procedure = tender.procedure
    timed = not tender.bids or any(bid.received_at for bid in tender.bids)
    lacking = (
        (not procedure.kind, _("Choose the kind of procedure.")),
        (
            tender.requirements and not procedure.started_on,
            _("Enter the start of the procedure, from which the age of documents is counted."),
        ),
        (
            timed and not procedure.deadline,
            _("Enter the deadline for bids, so that a late bid is noticed."),
        ),
    )
    warnings = [*(text for lacks, text in lacking if lacks), *setup_warnings(tender)]
    unnamed = (
        [] if tender.authority.name else [Note(_("Enter the name of the authority."), "setup")]
    )
    options = [Note(_("Edit the lots"), "lots"), Note(_("Evaluation criteria"), "scoring")]
    return Task(
        _("Set-up"),
        "setup",
        _rule(tender),
        advice=[*unnamed, *(Note(text, "setup_edit") for text in warnings)],
        unfinished=bool(unnamed),
        options=[] if tender.bids else options,
    )


def _rule(tender: core.Tender) -> str:
    prices = _("Prices are compared %(basis)s. The VAT rate is %(rate)s.") % {
        "basis": price_basis(tender),
        "rate": percent(tender.vat_rate),
    }
    if not tender.criteria:
        return " ".join([_("The lowest price wins."), prices])
    weights = ", ".join(f"{each.label} ({number(each.weight)})" for each in tender.criteria)
    return " ".join([_("Criteria and their weights: %(weights)s.") % {"weights": weights}, prices])


def _items(evaluation: Evaluation) -> Task:
    tender, name = evaluation.tender, _("Items")
    if not (tender.items or tender.call_sample):
        summary = _("List what suppliers are to price, or import it from a spreadsheet.")
        return Task(name, "items", summary, idle="not_started")
    advice: list[Note] = []
    unfinished = False
    for lot in evaluation.lots:
        code = lot.lot.code
        if not lot.entries:
            text = _("%(lot)s has no items.") % {"lot": lot_name(lot.lot)}
            advice.append(Note(text, "items", lot=code))
        warnings = [Note(text, "items", lot=code) for text in item_warnings(lot.entries)]
        advice += warnings
        # Once bids have come, the items are what the suppliers priced.
        unfinished |= not lot.entries or bool(warnings and not lot.bids)
    count = len(tender.items)
    summary = ngettext("%(count)s item", "%(count)s items", count) % {"count": number(count)}
    if tender.call_sample:
        summary = _("%(items)s and a call sample") % {"items": summary}
    return Task(name, "items", f"{summary}.", advice=advice, unfinished=unfinished)


def _bids(evaluation: Evaluation) -> Task:
    tender, name = evaluation.tender, _("Bids")
    if not tender.bids:
        if not (tender.items or tender.call_sample):
            return Task(name, "bids", _("Enter the items first."), idle="waiting")
        summary = _("Record each bid and its prices, or import the suppliers' spreadsheets.")
        return Task(name, "bids", summary, idle="not_started")
    no_bid = _("%(lot)s has no bid.")
    advice = [
        Note(no_bid % {"lot": lot_name(lot.lot)}, "bids") for lot in evaluation.lots if not lot.bids
    ]
    count = len(tender.bids)
    summary = ngettext("%(count)s bid", "%(count)s bids", count) % {"count": count}
    if late := sum(map(tender.is_late, tender.bids)):
        summary = _("%(bids)s, %(late)s of them late") % {"bids": summary, "late": late}
    return Task(name, "bids", f"{summary}.", advice=advice)


def _qualification(evaluation: Evaluation) -> Task:
    """Only a lot's leader must be confirmed, so the other bids share one line."""
    tender, name = evaluation.tender, _("Qualification")
    if not tender.bids:
        return Task(name, "qualification", _("Record the bids first."), idle="waiting")
    if not tender.requirements:
        return Task(name, "qualification", _("The tender sets no requirements."))
    checked = [assess(tender, each.bid) for each in bids_to_check(evaluation)]
    leaders = {lot.leader.bid.id for lot in evaluation.lots if lot.leader}
    unchecked = [each.bid.id for each in checked if each.verdict == "open"]
    others = len(set(unchecked) - leaders)
    waits = (others or tender.check_winner_only) and not leaders.intersection(unchecked)
    if waits and any(map(_undecided, evaluation.lots)):
        summary = _("Check the bids now, or only the winner once it is known.")
        return Task(name, "qualification", summary, idle="waiting")
    summary = _("Confirmed: %(confirmed)s of %(checked)s. Excluded: %(excluded)s.") % {
        "confirmed": sum(each.confirmed for each in checked),
        "checked": len(checked),
        "excluded": sum(bool(bid.excluded) for bid in tender.bids),
    }
    text = _("Bids not checked yet: %(count)s. It is enough to check the winner.")
    rest = [Note(text % {"count": others}, "qualification")] if others else []
    return Task(name, "qualification", summary, advice=rest)


def _undecided(lot: LotResult) -> bool:
    return not lot.leader and any(each.in_procedure for each in lot.bids)


def _evaluation(evaluation: Evaluation) -> Task:
    tender, name = evaluation.tender, _("Evaluation")
    if not any(each.price is not None for each in evaluation.bids.values() if each.in_procedure):
        return Task(name, "comparison", _("No bid can be evaluated yet."), idle="waiting")
    leaders = []
    for lot in evaluation.lots:
        if lot.cancelled:
            leaders.append(in_lot(tender, lot.lot.code, lot_cancellation(tender)))
        elif (best := lot.selected) and best.price is not None:
            first = {"name": best.bid.supplier.name, "price": money(best.price, tender.currency)}
            if best.score is None:
                text = _("%(name)s is first, at %(price)s.") % first
            else:
                text = _("%(name)s is first, with %(score)s points and a price of %(price)s.")
                text %= first | {"score": number(best.score)}
            leaders.append(in_lot(tender, lot.lot.code, text))
    return Task(name, "comparison", "\n".join(leaders))


def _report(found: list[Obstacle], finalised: bool) -> Task:
    name = _("Report")
    if finalised:
        return Task(name, "report", _("The final report is issued, and the tender is locked."))
    if any(_step_of(each) != "report" for each in found):
        summary = _("You can read the draft now. It can be finalised after the steps above.")
        return Task(name, "report", summary, idle="waiting")
    summary = _("Read the draft report, and then finalise the evaluation.")
    return Task(name, "report", summary, idle=None if found else "not_started")
