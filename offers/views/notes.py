"""Turns obstacles, cautions and the checklist's notes into the links that `_note.html` draws."""

from collections.abc import Iterable
from functools import cached_property
from itertools import islice
from typing import Any

from django.urls import reverse

from offers.evaluation.cautions import Caution
from offers.evaluation.obstacles import Obstacle, obstacles
from offers.evaluation.qualification.rules import assess
from offers.evaluation.result import Evaluation, LotResult
from offers.models.bids import Bid
from offers.reports.readiness import route_of
from offers.services.tasks import Note, note_of
from offers.templatetags.awards import first_place_wins
from offers.views.access import Request

REASONS_SHOWN = 3


class Links:
    """Only an officer is led to the page on which a thing is put right."""

    def __init__(self, request: Request, evaluation: Evaluation) -> None:
        self.request, self.evaluation = request, evaluation

    def of(self, notes: Iterable[Note | Obstacle | Caution]) -> list[dict[str, Any]]:
        return [
            self._link(each if isinstance(each, Note) else note_of(self.evaluation.tender, each))
            | {"passed": getattr(each, "passed", ())}
            for each in notes
        ]

    def of_page(self, route: str, lot: LotResult) -> list[dict[str, Any]]:
        """The lot's obstacles that belong on this page."""
        found = [] if self.request.tender.locked else obstacles(self.evaluation)
        pages: set[tuple[str | None, str]] = {(lot.lot.code, route)}
        if route == "findings" and lot.allocation:
            pages.add((None, "allocation"))
        return self.of(x for x in found if (x.lot, route_of(x)) in pages)

    def provisional(self, lot: LotResult) -> list[dict[str, Any]]:
        return self.of(_why_provisional(self.request, self.evaluation, lot))

    @cached_property
    def _bids(self) -> dict[str, int]:
        return dict(Bid.objects.filter(lot__tender=self.request.tender).values_list("code", "pk"))

    def _link(self, note: Note) -> dict[str, Any]:
        if not self.request.can_edit or (note.bid and note.bid not in self._bids):
            return {"text": note.text}
        tender = self.request.tender.pk
        args = [tender, self._bids[note.bid]] if note.bid else [tender]
        query = {"kind": note.finding} if note.finding else {}
        if note.lot and not note.bid and len(self.evaluation.lots) > 1:
            query["lot"] = note.lot
        link = {"text": note.text, "url": reverse(note.route, args=args, query=query)}
        if note.overridable:
            which = {"kind": note.overridable} | ({"lot": note.lot} if note.lot else {})
            link["override_url"] = reverse("override", args=[tender], query=which)
        return link


def _why_provisional(request: Request, evaluation: Evaluation, lot: LotResult) -> list[Obstacle]:
    """The obstacles that could still give the lot to another bid. A tie speaks for itself."""
    if request.tender.locked or not lot.selected:
        return []

    def could_change_it(obstacle: Obstacle) -> bool:
        if obstacle.kind == "unqualified":
            bid = evaluation.bids[obstacle.bid or ""].bid
            return assess(evaluation.tender, bid).verdict == "failed"
        if (
            obstacle.kind == "unsettled_total"
            and first_place_wins(lot)
            and (doubt := lot.sensitivity.doubt(obstacle.bid or ""))
        ):
            return doubt.matters
        return obstacle.kind not in ("no_requirements", "tie")

    lots = lot.allocation.lots if lot.allocation else (lot.lot.code,)
    own = (
        each for each in obstacles(evaluation) if each.lot in lots or each.kind == "waiting_bids"
    )
    return list(islice(filter(could_change_it, own), REASONS_SHOWN))
