"""The steps from a new tender to its report: how far each has come, and what is in its way."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Literal

from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from offers.base.formats import money, number, percent
from offers.evaluation import tender as core
from offers.evaluation.obstacles import obstacles
from offers.evaluation.qualification_rules import assess, bids_to_check
from offers.evaluation.qualification_wording import day
from offers.evaluation.result import Evaluation
from offers.evaluation.wording import lot_name, price_basis, why_unranked
from offers.reports import readiness
from offers.services.bids import repeated_bids
from offers.services.setup import item_warnings, setup_warnings

State = Literal["waiting", "not_started", "in_progress", "done"]


@dataclass(frozen=True)
class Note:
    """Something to do, and the page on which it is done: the tender's, or one bid's."""

    text: str
    route: str
    bid: str | None = None
    lot: str | None = None


@dataclass(frozen=True)
class Task:
    name: str
    route: str
    summary: str
    blockers: list[Note] = field(default_factory=list)
    advice: list[Note] = field(default_factory=list)
    """Worth a look, though the step can be done without it."""
    idle: Literal["waiting", "not_started"] | None = None

    @property
    def state(self) -> State:
        return self.idle or ("in_progress" if self.blockers else "done")

    @property
    def state_name(self) -> str:
        return {
            "waiting": _("Waiting for an earlier step"),
            "not_started": _("Not started"),
            "in_progress": _("To be completed"),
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
    wanted = (
        (procedure.kind, _("Choose the kind of procedure.")),
        (
            procedure.started_on,
            _("Enter the start of the procedure, from which the age of documents is counted."),
        ),
        (procedure.deadline, _("Enter the deadline for bids, so that a late bid is noticed.")),
    )
    unstated = [Note(text, "setup_edit") for given, text in wanted if not given]
    # Bids can be evaluated without these, so once there are bids they hold nothing up.
    blockers, advice = ([], unstated) if tender.bids else (unstated, [])
    if not tender.authority.name:
        blockers.append(Note(_("Enter the name of the authority."), "setup"))
    summary = _("Prices are compared %(basis)s. The VAT rate is %(rate)s.") % {
        "basis": price_basis(tender),
        "rate": percent(tender.vat_rate),
    }
    advice += [Note(text, "setup_edit") for text in setup_warnings(tender)]
    return Task(_("Set-up"), "setup", summary, blockers, advice)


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
        result, supplier = evaluation.bids[bid.id], bid.supplier.name
        if result.status == "incomplete" and result.pricing.blanks:
            blockers.append(Note(f"{supplier}: {why_unranked(result)}", "prices", bid.id))
        if result.status == "late":
            advice.append(Note(f"{supplier}: {why_unranked(result)}", "bid", bid.id))
        if bid.id in repeated:
            text = _("%(name)s has more than one bid for the same lot.") % {"name": supplier}
            advice.append(Note(text, "bid", bid.id))
    no_bid = _("%(lot)s has no bid.")
    advice += [
        Note(no_bid % {"lot": lot_name(lot.lot)}, "bids") for lot in evaluation.lots if not lot.bids
    ]
    count = len(tender.bids)
    summary = ngettext("%(count)s bid", "%(count)s bids", count) % {"count": count}
    return Task(name, "bids", f"{summary}.", blockers, advice)


def _qualification(evaluation: Evaluation) -> Task:
    tender, name = evaluation.tender, _("Qualification")
    if not tender.bids:
        return Task(name, "qualification", _("Record the bids first."), idle="waiting")
    blockers = list(_qualification_notes(evaluation))
    if not tender.requirements:
        return Task(name, "qualification", _("The tender sets no requirements."), blockers)
    checked = bids_to_check(evaluation)
    summary = _("Confirmed: %(confirmed)s of %(checked)s. Excluded: %(excluded)s.") % {
        "confirmed": sum(assess(tender, result.bid).confirmed for result in checked),
        "checked": len(checked),
        "excluded": sum(bool(bid.excluded) for bid in tender.bids),
    }
    if not checked and any(result.status == "incomplete" for result in evaluation.bids.values()):
        return Task(name, "qualification", _("Complete a bid first."), idle="waiting")
    return Task(name, "qualification", summary, blockers)


def _qualification_notes(evaluation: Evaluation) -> Iterator[Note]:
    checked = {result.bid.id for result in bids_to_check(evaluation)}
    for bid in evaluation.tender.bids:
        name = {"name": bid.supplier.name}
        requests = [each.due for each in bid.qualification.clarifications if each.is_open]
        if requests and not bid.excluded:
            overdue = min(requests) < timezone.localdate()
            text = (
                _("%(name)s: the answer was due by %(day)s. Record it, or decide without it.")
                if overdue
                else _("%(name)s: an answer is awaited by %(day)s.")
            )
            yield Note(text % (name | {"day": day(min(requests))}), "dossier", bid.id)
        elif bid.id in checked and not (assessment := assess(evaluation.tender, bid)).confirmed:
            text = (
                _(
                    "%(name)s does not meet the requirements. Ask for clarification, or exclude "
                    "the bid."
                )
                if assessment.verdict == "failed"
                else _("%(name)s: requirements still to confirm: %(count)s.")
            )
            yield Note(
                text % (name | {"count": str(len(assessment.unconfirmed))}), "dossier", bid.id
            )


def _evaluation(evaluation: Evaluation) -> Task:
    tender, name = evaluation.tender, _("Evaluation")
    if not any(lot.contenders for lot in evaluation.lots):
        return Task(name, "comparison", _("No bid can be evaluated yet."), idle="waiting")
    blockers = [
        Note(each.message, "scoring" if each.kind == "missing_marks" else "findings", lot=each.lot)
        for each in obstacles(evaluation)
    ]
    leaders, advice = [], []
    for lot in evaluation.lots:
        code, prefix = lot.lot.code, f"{lot_name(lot.lot)}: " if len(evaluation.lots) > 1 else ""
        blockers += [
            Note(f"{result.bid.supplier.name}: {why_unranked(result)}", "scoring", lot=code)
            for result in lot.contenders
            if not result.rank
        ]
        if count := sum(group.open_count for group in lot.groups):
            text = _("Findings that nobody has dealt with: %(count)s.") % {"count": number(count)}
            advice.append(Note(prefix + text, "findings", lot=code))
        if (best := lot.selected) and best.price is not None:
            first = {"name": best.bid.supplier.name, "price": money(best.price, tender.currency)}
            leaders.append(prefix + _("%(name)s is first, at %(price)s.") % first)
    return Task(name, "comparison", " ".join(leaders), blockers, advice)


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
