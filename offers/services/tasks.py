"""The checklist on a tender's overview: how far each step has come, and what is in its way.

Background tasks are in `jobs.py`.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Literal

from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from offers.base.formats import money, number, percent
from offers.evaluation import tender as core
from offers.evaluation.obstacles import obstacles
from offers.evaluation.qualification.rules import Assessment, assess, bids_to_check
from offers.evaluation.qualification.wording import day
from offers.evaluation.result import Evaluation, LotResult
from offers.evaluation.wording import lot_name, price_basis, why_unranked
from offers.reports import readiness
from offers.services.bids import repeated_bids
from offers.services.setup import item_warnings, setup_warnings

State = Literal["waiting", "not_started", "in_progress", "to_review", "done"]


@dataclass(frozen=True)
class Note:
    """Something to do, and the page on which it is done: the tender's, or one bid's."""

    text: str
    route: str
    bid: str | None = None
    lot: str | None = None


@dataclass(frozen=True)
class Task:
    """One step of the checklist."""

    name: str
    route: str
    summary: str
    blockers: list[Note] = field(default_factory=list)
    advice: list[Note] = field(default_factory=list)
    """Worth a look, though the step can be done without it."""
    idle: Literal["waiting", "not_started"] | None = None
    options: list[Note] = field(default_factory=list)
    """What only some tenders need."""

    @property
    def state(self) -> State:
        if self.idle or self.blockers:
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
    """Once the evaluation is final, nothing is left to do in any step."""
    tender = evaluation.tender
    tasks = [
        _setup(tender),
        _items(evaluation),
        _bids(evaluation),
        _qualification(evaluation),
        _evaluation(evaluation),
        _report(evaluation, finalised),
    ]
    return [Task(task.name, task.route, task.summary) for task in tasks] if finalised else tasks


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
        blockers=unnamed,
        advice=[Note(text, "setup_edit") for text in warnings],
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
    blockers: list[Note] = []
    advice: list[Note] = []
    for lot in evaluation.lots:
        code = lot.lot.code
        if not lot.entries:
            text = _("%(lot)s has no items.") % {"lot": lot_name(lot.lot)}
            blockers.append(Note(text, "items", lot=code))
        warnings = [Note(text, "items", lot=code) for text in item_warnings(lot.entries)]
        # Once bids have come, the items are what the suppliers priced.
        (advice if lot.bids else blockers).extend(warnings)
    count = len(tender.items)
    summary = ngettext("%(count)s item", "%(count)s items", count) % {"count": number(count)}
    if tender.call_sample:
        summary = _("%(items)s and a call sample") % {"items": summary}
    return Task(name, "items", f"{summary}.", blockers, advice)


def _bids(evaluation: Evaluation) -> Task:
    tender, name = evaluation.tender, _("Bids")
    if not tender.bids:
        if not (tender.items or tender.call_sample):
            return Task(name, "bids", _("Enter the items first."), idle="waiting")
        summary = _("Record each bid and its prices, or import the suppliers' spreadsheets.")
        return Task(name, "bids", summary, idle="not_started")
    blockers, advice, repeated = [], [], repeated_bids(tender)
    for bid in tender.bids:
        result, supplier = evaluation.bids[bid.id], _bid_name(evaluation, bid)
        if result.status == "incomplete" and result.pricing.blanks:
            blockers.append(Note(f"{supplier}: {why_unranked(result)}", "prices", bid.id))
        if bid.id in repeated:
            text = _("%(name)s has more than one bid for the same lot.") % {"name": supplier}
            advice.append(Note(text, "bid", bid.id))
    no_bid = _("%(lot)s has no bid.")
    advice += [
        Note(no_bid % {"lot": lot_name(lot.lot)}, "bids") for lot in evaluation.lots if not lot.bids
    ]
    count = len(tender.bids)
    summary = ngettext("%(count)s bid", "%(count)s bids", count) % {"count": count}
    if late := sum(map(tender.is_late, tender.bids)):
        summary = _("%(bids)s, %(late)s of them late") % {"bids": summary, "late": late}
    return Task(name, "bids", f"{summary}.", blockers, advice)


def _qualification(evaluation: Evaluation) -> Task:
    """Only a lot's leader must be confirmed, so the other bids share one line."""
    tender, name = evaluation.tender, _("Qualification")
    if not tender.bids:
        return Task(name, "qualification", _("Record the bids first."), idle="waiting")
    checked = {each.bid.id: assess(tender, each.bid) for each in bids_to_check(evaluation)}
    blockers, others = [], 0
    for result in evaluation.bids.values():
        supplier, assessment = _bid_name(evaluation, result.bid), checked.get(result.bid.id)
        leads = result is evaluation.lot(result.bid.lot).selected
        check = _check_note(assessment, supplier, leads=leads) if assessment else ""
        if text := _request_note(result.bid, supplier) or check:
            blockers.append(Note(text, "dossier", result.bid.id))
        elif assessment and not assessment.confirmed:
            others += 1
    if not tender.requirements:
        return Task(name, "qualification", _("The tender sets no requirements."), blockers)
    unchecked = others or tender.check_winner_only
    if unchecked and not blockers and any(map(_undecided, evaluation.lots)):
        summary = _("Check the bids now, or only the winner once it is known.")
        return Task(name, "qualification", summary, idle="waiting")
    summary = _("Confirmed: %(confirmed)s of %(checked)s. Excluded: %(excluded)s.") % {
        "confirmed": sum(each.confirmed for each in checked.values()),
        "checked": len(checked),
        "excluded": sum(bool(bid.excluded) for bid in tender.bids),
    }
    text = _("Bids not checked yet: %(count)s. It is enough to check the winner.")
    rest = [Note(text % {"count": others}, "qualification")] if others else []
    return Task(name, "qualification", summary, blockers, rest)


def _undecided(lot: LotResult) -> bool:
    return not lot.selected and any(each.status in ("ranked", "incomplete") for each in lot.bids)


def _bid_name(evaluation: Evaluation, bid: core.Bid) -> str:
    if len(evaluation.lots) == 1:
        return bid.supplier.name
    return f"{bid.supplier.name} ({lot_name(evaluation.lot(bid.lot).lot)})"


def _request_note(bid: core.Bid, name: str) -> str:
    requests = () if bid.excluded else bid.qualification.clarifications
    if due := min((each.due for each in requests if each.is_open), default=None):
        text = (
            _("%(name)s: the answer was due by %(day)s. Record it, or decide without it.")
            if due < timezone.localdate()
            else _("%(name)s: an answer is awaited by %(day)s.")
        )
        return text % {"name": name, "day": day(due)}
    if any(not each.sent_on for each in requests):
        return _("%(name)s: a request is drafted, but not sent.") % {"name": name}
    return ""


def _check_note(assessment: Assessment, name: str, *, leads: bool) -> str:
    if assessment.verdict == "failed":
        return _(
            "%(name)s does not meet the requirements. Ask for clarification, or exclude the bid."
        ) % {"name": name}
    if leads and not assessment.confirmed:
        return _("%(name)s ranks first. Confirm its qualification.") % {"name": name}
    return ""


def _evaluation(evaluation: Evaluation) -> Task:
    name = _("Evaluation")
    if not any(lot.contenders for lot in evaluation.lots):
        return Task(name, "comparison", _("No bid can be evaluated yet."), idle="waiting")
    found = obstacles(evaluation)
    unmarked = [each for each in readiness.cautions(evaluation) if each.route == "scoring"]
    leaders, blockers, advice = [], [], []
    for lot in evaluation.lots:
        code, prefix = lot.lot.code, f"{lot_name(lot.lot)}: " if len(evaluation.lots) > 1 else ""
        own = [each for each in found if each.lot == code]
        if unscored := sum(not result.rank for result in lot.contenders):
            text = _("Bids that await their marks or values: %(count)s.") % {"count": unscored}
            blockers.append(Note(prefix + text, "scoring", lot=code))
            own = [each for each in own if each.kind != "missing_marks"]
        for each in own:
            route = "scoring" if each.kind == "missing_marks" else "findings"
            blockers.append(Note(prefix + each.message, route, lot=code))
        advice += [Note(prefix + text, "findings", lot=code) for text in _open_findings(lot)]
        advice += [Note(prefix + x.message, x.route, lot=code) for x in unmarked if x.lot == code]
        if (best := lot.selected) and best.price is not None:
            first = {
                "name": best.bid.supplier.name,
                "price": money(best.price, lot.tender.currency),
            }
            if best.score is None:
                leaders.append(prefix + _("%(name)s is first, at %(price)s.") % first)
            else:
                text = _("%(name)s is first, with %(score)s points and a price of %(price)s.")
                leaders.append(prefix + text % (first | {"score": number(best.score)}))
    return Task(name, "comparison", "\n".join(leaders), blockers, advice)


def _open_findings(lot: LotResult) -> Iterator[str]:
    groups = [group for group in lot.groups if group.kind != "missing_value"]
    if count := sum(bool(group.open_count) for group in groups):
        yield _("Findings that nobody has dealt with: %(count)s.") % {"count": count}
    asked = (group.bid.qualification for group in groups if group.state == "clarification")
    if count := sum(all(each.answered_on for each in held.clarifications) for held in asked):
        text = _("Findings that were put to the supplier and need a decision: %(count)s.")
        yield text % {"count": count}


def _report(evaluation: Evaluation, finalised: bool) -> Task:
    name = _("Report")
    if finalised:
        return Task(name, "report", _("The final report is issued, and the tender is locked."))
    found = readiness.blockers(evaluation)
    # The committee has no step of its own; the other blockers stand under their steps.
    own = [Note(each.message, each.route) for each in found if each.route == "members"]
    unranked = any(result.status == "incomplete" for result in evaluation.bids.values())
    if len(own) < len(found) or (unranked and not any(lot.ranked for lot in evaluation.lots)):
        summary = _("You can read the draft now. It can be finalised after the steps above.")
        return Task(name, "report", summary, own, idle="waiting")
    summary = _("Read the draft report, and then finalise the evaluation.")
    return Task(name, "report", summary, own, idle=None if own else "not_started")
