"""What the committee must still decide before an evaluation can be final."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from offers.base.language import gettext as _
from offers.evaluation.criteria import Criterion, Mark
from offers.evaluation.result import BidResult, Evaluation, LotResult
from offers.evaluation.sentences import names


@dataclass(frozen=True)
class Obstacle:
    kind: Literal["unsettled_total", "tie", "missing_marks"]
    lot: str
    bid: str | None
    message: str


def obstacles(evaluation: Evaluation) -> list[Obstacle]:
    """Worded in the language that is in use."""
    return [
        obstacle
        for lot in evaluation.lots
        for find in (_recused_marks, _missing_marks, _unsettled_totals, _tie)
        for obstacle in find(lot)
    ]


def _unsettled_totals(lot: LotResult) -> Iterator[Obstacle]:
    text = _("%(name)s: the stated and computed prices differ. Record which of them stands.")
    for result in lot.ranked:
        if result.disputed_total and not result.total_settled:
            message = text % {"name": result.bid.supplier.name}
            yield Obstacle("unsettled_total", lot.lot.code, result.bid.id, message)


def _tie(lot: LotResult) -> Iterator[Obstacle]:
    if lot.winners and not lot.selected:
        message = _("First place is shared (%(names)s). Record how the tie was decided.") % {
            "names": names([result.bid for result in lot.winners])
        }
        yield Obstacle("tie", lot.lot.code, None, message)


def _missing_marks(lot: LotResult) -> Iterator[Obstacle]:
    """Whoever marks one bid under a criterion must mark them all, or the means are unfair."""
    for criterion in lot.tender.criteria:
        everyone = {mark.by for result in lot.contenders for mark in _marks(result, criterion)}
        for result in lot.contenders:
            given, marks = result.bid.values.get(criterion.code), _marks(result, criterion)
            absent = sorted(everyone - {mark.by for mark in marks} - {""})
            if given in (None, ()) and criterion.method == "points":
                text = _("%(name)s: nobody has given a mark for “%(criterion)s”.")
            elif marks and absent:
                text = _("%(name)s: “%(criterion)s” still needs the mark of %(members)s.")
            else:
                continue
            message = text % {
                "name": result.bid.supplier.name,
                "criterion": criterion.label,
                "members": ", ".join(absent),
            }
            yield Obstacle("missing_marks", lot.lot.code, result.bid.id, message)


def _recused_marks(lot: LotResult) -> Iterator[Obstacle]:
    text = _("%(name)s takes no part in the evaluation, but has given marks. Withdraw them.")
    authors = {
        mark.by
        for criterion in lot.tender.criteria
        for result in lot.contenders
        for mark in _marks(result, criterion)
    }
    for member in lot.tender.committee:
        if not member.evaluates and member.name in authors:
            yield Obstacle("missing_marks", lot.lot.code, None, text % {"name": member.name})


def _marks(result: BidResult, criterion: Criterion) -> tuple[Mark, ...]:
    given = result.bid.values.get(criterion.code)
    return given if isinstance(given, tuple) else ()
