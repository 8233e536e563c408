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
from offers.evaluation.result import BidResult, Evaluation, LotResult
from offers.evaluation.scorecard import ranking_rule
from offers.evaluation.sentences import filled
from offers.evaluation.wording import (
    allocation_state,
    in_lot,
    lot_cancellation,
    lot_name,
    price_basis,
    ranked_on_name,
)
from offers.reports.readiness import route_of
from offers.services.setup import item_warnings, setup_warnings

State = Literal["waiting", "not_started", "in_progress", "to_review", "done"]

_FORMS = {
    "tie": "tie",
    "waiting_bids": "inbox",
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
    page: str = ""
    """The route on which the step is done, if that is not its tab."""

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
        *_items(evaluation),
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


def takes_bids_in_a_table(tender: core.Tender, lot: str | None = None) -> bool:
    """Whether a bid's price is one figure, or none: in this lot, or else in every lot."""
    return all(
        not _needs_items(tender.for_lot(code), code) or _off_list_prices(entries)
        for code, entries in tender.entries.items()
        if lot in (None, code)
    )


def _needs_items(tender: core.Tender, lot: str) -> bool:
    return tender.pricing == "items" and bool(tender.price_counts or tender.entries[lot])


def _off_list_prices(entries: tuple[core.Entry, ...]) -> bool:
    return bool(entries) and all(getattr(x, "list_price", None) is not None for x in entries)


def note_of(tender: core.Tender, each: Obstacle | Caution) -> Note:
    """An obstacle or a caution, with the very page on which it is resolved."""
    text, route = in_lot(tender, each.lot, each.message), route_of(each)
    finding, facts = (each.finding, each.facts) if isinstance(each, Obstacle) else ("", "")
    bid = None
    if finding == "no_items":
        route = "items"
    elif finding in ("missing_price", "missing_value") and takes_bids_in_a_table(tender, each.lot):
        route = "bid_table"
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
        (not procedure.subject, _("Say whether you are buying supplies, services or works.")),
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
    if not any(tender.entries.values()) and takes_bids_in_a_table(tender) and not tender.price_unit:
        options.append(Note(_("Add items"), "items"))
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
    lots = [tender.for_lot(code) for code in tender.entries]
    priced = any(lot.price_counts for lot in lots) or any(tender.entries.values())
    rules = {rule_of(lot) for lot in lots}
    parts = [rules.pop() if len(rules) == 1 else _("The lots have their own rules.")]
    if cap := tender.max_lots_per_supplier:
        parts.append(_("Most lots that one supplier may win: %(count)s.") % {"count": cap})
    return " ".join([*parts, prices] if priced else parts)


def rule_of(tender: core.Tender) -> str:
    """What decides, in a sentence or two. `tender` has a lot's own rules."""
    weights = ", ".join(f"{each.label} ({number(each.weight)})" for each in tender.criteria)
    parts = [_("The lowest price wins.")]
    if tender.criteria:
        parts = [_("Criteria and their weights: %(weights)s.") % {"weights": weights}]
    if ranked_on_name(tender):
        parts.append(ranking_rule(tender))
    if (count := tender.suppliers_per_lot) > 1:
        parts.append(_("Suppliers to be selected: %(count)s.") % {"count": count})
    return " ".join(parts)


def _items(evaluation: Evaluation) -> list[Task]:
    """No step where no lot has items or needs any."""
    tender, name = evaluation.tender, _("Items")
    if not (tender.items or tender.call_sample):
        if takes_bids_in_a_table(tender):
            return []
        summary = _("List what suppliers are to price, or import it from a spreadsheet.")
        return [Task(name, "items", summary, idle="not_started")]
    advice: list[Note] = []
    unfinished = False
    for lot in evaluation.lots:
        code = lot.lot.code
        if not _needs_items(lot.tender, code):
            if lot.entries and not tender.price_unit:
                text = _("Bids are compared on their totals. Compare them on the items instead.")
                advice.append(Note(in_lot(tender, code, text), "use_items", lot=code))
            continue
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
    return [Task(name, "items", f"{summary}.", advice=advice, unfinished=unfinished)]


def _bids(evaluation: Evaluation) -> Task:
    tender, name = evaluation.tender, _("Bids")
    page = "bid_table" if takes_bids_in_a_table(tender) else ""
    if not tender.bids and tender.inbox:
        return Task(name, "bids", _("Check the bids that wait in the inbox."), page="inbox")
    if not tender.bids:
        if page:
            summary = _("Type the bids into one table, and see their ranking at once.")
            return Task(name, "bids", summary, idle="not_started", page=page)
        if not (tender.items or tender.call_sample):
            return Task(name, "bids", _("Enter the items first."), idle="waiting")
        summary = _("Record each bid and its prices, or import the suppliers' spreadsheets.")
        return Task(name, "bids", summary, idle="not_started")
    no_bid = _("%(lot)s has no bid.")
    advice = [
        Note(no_bid % {"lot": lot_name(lot.lot)}, page or "bids", lot=lot.lot.code)
        for lot in evaluation.lots
        if not lot.bids
    ]
    count = len(tender.bids)
    summary = ngettext("%(count)s bid", "%(count)s bids", count) % {"count": count}
    if late := sum(map(tender.is_late, tender.bids)):
        summary = _("%(bids)s, %(late)s of them late") % {"bids": summary, "late": late}
    summary += "."
    if withdrawn := sum(each.status == "withdrawn" for each in evaluation.bids.values()):
        summary += " " + _("Withdrawn: %(count)s.") % {"count": withdrawn}
    return Task(name, "bids", summary, advice=advice, page=page)


def _qualification(evaluation: Evaluation) -> Task:
    """Only the bids to be selected must be confirmed, so the other bids share one line."""
    tender, name = evaluation.tender, _("Qualification")
    if not tender.requirements:
        return Task(
            name,
            "qualification",
            _("The tender sets no requirements."),
            idle=None if tender.bids else "waiting",
            options=[Note(_("Add the usual requirements"), "requirements")],
        )
    if not tender.bids:
        return Task(name, "qualification", _("Record the bids first."), idle="waiting")
    checked = [assess(tender, each.bid) for each in bids_to_check(evaluation)]
    leaders = {each.bid.id for lot in evaluation.lots for each in lot.awarded}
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
    unranked = not lot.ranked and any(each.in_procedure for each in lot.bids)
    return unranked or lot.undecided


def _evaluation(evaluation: Evaluation) -> Task:
    tender, name = evaluation.tender, _("Evaluation")
    if all(each.lacks_price for each in evaluation.bids.values() if each.in_procedure):
        return Task(name, "comparison", _("No bid can be evaluated yet."), idle="waiting")
    lines = [allocation_state(evaluation.allocation)] if evaluation.allocation else []
    for lot in evaluation.lots:
        if text := _outcome(lot):
            lines.append(in_lot(tender, lot.lot.code, text))
    return Task(name, "comparison", "\n".join(lines))


def _outcome(lot: LotResult) -> str:
    if lot.cancelled:
        return lot_cancellation(lot.tender)
    if not lot.selected:
        return ""
    if lot.tender.suppliers_per_lot > 1:
        names = "; ".join(each.bid.supplier.name for each in lot.awarded)
        return filled(_("To be selected for the framework: %(names)s."), {"names": names})
    return _first(lot, lot.selected)


def _first(lot: LotResult, best: BidResult) -> str:
    price, scored = lot.awarded_price(best), best.score is not None and best.ranked_on is None
    values = {
        "name": best.bid.supplier.name,
        "price": "" if price is None else money(price, lot.tender.currency),
        "score": number(best.score or 0),
    }
    if price is None:
        return _("%(name)s is first, with %(score)s points.") % values
    if lot.allocation:
        return _("%(name)s gets the lot, at %(price)s.") % values
    if scored:
        return _("%(name)s is first, with %(score)s points and a price of %(price)s.") % values
    return _("%(name)s is first, at %(price)s.") % values


def _report(found: list[Obstacle], finalised: bool) -> Task:
    name = _("Report")
    if finalised:
        return Task(name, "report", _("The final report is issued, and the tender is locked."))
    if any(_step_of(each) != "report" for each in found):
        summary = _("You can read the draft now. It can be finalised after the steps above.")
        return Task(name, "report", summary, idle="waiting")
    summary = _("Read the draft report, and then finalise the evaluation.")
    return Task(name, "report", summary, idle=None if found else "not_started")
