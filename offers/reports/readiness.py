"""What stands between an evaluation and its final report."""

from collections.abc import Iterator
from dataclasses import dataclass

from offers.base.language import gettext as _
from offers.evaluation import scorecard
from offers.evaluation.obstacles import obstacles
from offers.evaluation.qualification.rules import assess
from offers.evaluation.result import Evaluation, LotResult
from offers.reports.law import under_act
from offers.reports.sections.outcome import awarded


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
    """What must be done before finalising, in the language that is in use."""
    tasks = list(_no_bids(evaluation))
    for obstacle in obstacles(evaluation):
        route = "scoring" if obstacle.kind == "missing_marks" else "findings"
        tasks.append(Task(obstacle.message, route, obstacle.lot or ""))
    return [*tasks, *_unqualified(evaluation), *_undeclared(evaluation)]


def cautions(evaluation: Evaluation) -> list[Task]:
    """What the officer should know before finalising, but may leave as it is."""
    tasks = []
    for lot in evaluation.lots:
        tasks += [*_unfinished_bids(lot), *_silent_members(lot)]
        if count := sum(bool(group.open_count) for group in lot.groups):
            message = _(
                "Findings that nobody has settled: %(count)s. The report will show them as open."
            )
            tasks.append(Task(message % {"count": count}, "findings", lot.lot.code))
    if not under_act(evaluation.tender):
        tasks += _nobody_evaluates(evaluation)
    if not evaluation.tender.procedure.kind:
        tasks.append(
            Task(
                _(
                    "The kind of procedure is not stated, so the documents cite no section of the "
                    "act."
                ),
                "setup",
            )
        )
    return tasks


def _unfinished_bids(lot: LotResult) -> Iterator[Task]:
    for result in (result for result in lot.bids if result.status != "excluded"):
        bid, requests = result.bid, result.bid.qualification.clarifications
        name = {"name": bid.supplier.name}
        if result.status == "incomplete":
            message = _(
                "%(name)s: the bid is incomplete, so it is not ranked. Complete its data, or "
                "exclude it."
            )
            yield Task(message % name, "comparison", bid.lot)
        if any(each.is_open for each in requests):
            message = _("%(name)s has not yet answered a request for clarification.")
            yield Task(message % name, "qualification", bid.lot, bid.id)
        if any(not each.sent_on for each in requests):
            message = _("%(name)s: a drafted request was never sent, so the report leaves it out.")
            yield Task(message % name, "qualification", bid.lot, bid.id)


def _silent_members(lot: LotResult) -> Iterator[Task]:
    for table in scorecard.tables(lot):
        if table.takes_marks and 0 < len(table.waiting_for) < len(table.members):
            message = _("These members have given no mark for “%(criterion)s”: %(members)s.")
            values = {"criterion": table.criterion.label, "members": ", ".join(table.waiting_for)}
            yield Task(message % values, "scoring", lot.lot.code)


def _no_bids(evaluation: Evaluation) -> Iterator[Task]:
    if not evaluation.bids and not evaluation.tender.conclusion.why_cancelled.strip():
        yield Task(
            _(
                "No bid is recorded. If none came, give the reasons for cancelling in the "
                "report's conclusion."
            ),
            "bids",
        )


def _unqualified(evaluation: Evaluation) -> Iterator[Task]:
    for lot in evaluation.lots:
        winner = awarded(lot)
        if winner and not (found := assess(evaluation.tender, winner.bid)).confirmed:
            if found.verdict == "failed":
                message = _(
                    "%(name)s ranks first but does not meet the requirements. Ask for a "
                    "clarification, or exclude the bid."
                )
            else:
                message = _("%(name)s ranks first. Confirm its qualification.")
            bid = winner.bid
            yield Task(message % {"name": bid.supplier.name}, "qualification", bid.lot, bid.id)


def _undeclared(evaluation: Evaluation) -> Iterator[Task]:
    for member in evaluation.tender.committee:
        if not member.declaration:
            yield Task(
                _("%(name)s: the declaration on conflict of interest is missing.")
                % {"name": member.name},
                "members",
            )
        elif not member.settled:
            yield Task(
                _("%(name)s: record the measure taken against the conflict of interest.")
                % {"name": member.name},
                "members",
            )
    if under_act(evaluation.tender):
        yield from _nobody_evaluates(evaluation)


def _nobody_evaluates(evaluation: Evaluation) -> Iterator[Task]:
    if not any(member.evaluates for member in evaluation.tender.committee):
        yield Task(
            _("Nobody is recorded as evaluating the bids. The report should name them."), "members"
        )
