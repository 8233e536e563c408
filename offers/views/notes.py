"""Turns obstacles, cautions and the checklist's notes into the links that `_note.html` draws."""

from collections.abc import Iterable
from functools import cached_property
from typing import Any

from django.urls import reverse

from offers.evaluation.cautions import Caution
from offers.evaluation.obstacles import Obstacle, obstacles
from offers.evaluation.result import Evaluation, LotResult
from offers.models.bids import Bid
from offers.reports.readiness import route_of
from offers.services.tasks import Note, note_of
from offers.views.access import Request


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
        return self.of(x for x in found if x.lot == lot.lot.code and route_of(x) == route)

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
