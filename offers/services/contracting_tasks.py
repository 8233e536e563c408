"""The checklist's steps after the report, for a procedure under the act."""

from collections.abc import Callable, Iterable, Sequence

from django.utils.translation import gettext as _

from offers.evaluation.contracting import latest, of_kind
from offers.evaluation.contracting.progress import Progress
from offers.evaluation.law import under_act
from offers.evaluation.result import Evaluation
from offers.evaluation.wording import in_lot
from offers.models.tenders import Tender
from offers.services.contracting import progress
from offers.services.tasks import Note, Task

_ROUTE = "contracting"
_Texts = Callable[[Progress], Iterable[str]]


def contracting_tasks(tender: Tender, evaluation: Evaluation) -> list[Task]:
    if not under_act(evaluation.tender):
        return []
    if not tender.locked:
        summary = _("The selected supplier's documents, objections and signing follow the report.")
        return [Task(_("Conclusion of the contract"), _ROUTE, summary, idle="waiting")]
    lots = progress(tender, evaluation)
    tasks = []
    if awarded := [each for each in lots if each.winners]:
        tasks += [
            _task(_("Selected supplier"), awarded, _winners, lambda each: each.open_checks),
            _task(_("Notices and objections"), awarded, _objections, _undelivered),
            _task(
                _("Conclusion of the contract"),
                awarded,
                _signing,
                _unsigned,
                lambda each: each.warnings,
            ),
        ]
    if cancelled := [each for each in lots if each.lot.cancelled]:
        tasks.append(_task(_("Cancellation"), cancelled, lambda _each: (), _unannounced))
    return tasks


def _task(
    name: str,
    lots: Sequence[Progress],
    summary: _Texts,
    blockers: _Texts,
    advice: _Texts = lambda _each: (),
) -> Task:
    def lines(texts: _Texts) -> list[str]:
        return [in_lot(x.lot.tender, x.lot.lot.code, text) for x in lots for text in texts(x)]

    return Task(
        name,
        _ROUTE,
        "\n".join(lines(summary)),
        blockers=[Note(text, _ROUTE) for text in lines(blockers)],
        advice=[Note(text, _ROUTE) for text in lines(advice)],
    )


def _winners(lot: Progress) -> list[str]:
    return ["; ".join(bid.supplier.name for bid in lot.winners)]


def _objections(lot: Progress) -> list[str]:
    count = len(of_kind(lot.steps, "objection"))
    return [_("Objections recorded: %(count)s.") % {"count": count}]


def _undelivered(lot: Progress) -> list[str]:
    if lot.needs_notice and not of_kind(lot.steps, "selection_notice"):
        return [_("Send the notice of selection, and record when each participant got it.")]
    return lot.standstill.unknown


def _signing(lot: Progress) -> list[str]:
    if not lot.unsigned:
        return [_("The contract is signed.")]
    return [lot.signing if lot.in_the_way else f"{lot.signing} {lot.proviso}"]


def _unsigned(lot: Progress) -> list[str]:
    return [_("Record the day of signing.")] if lot.unsigned else []


def _unannounced(lot: Progress) -> list[str]:
    step = latest(lot.steps, "cancellation")
    return [] if step and step.sent_on else [_("Announce the cancellation") + "."]
