"""The Signing tab: each lot's way from its selection to the day of signing."""

from collections.abc import Iterator
from typing import Any

from django.http import HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils import timezone
from django.utils.text import capfirst

from offers.evaluation.contracting import FIELDS, Kind, Step, latest, of_kind
from offers.evaluation.contracting.progress import Progress
from offers.evaluation.contracting.wording import outcomes, step_kinds
from offers.evaluation.law import CALL_OFF_KINDS
from offers.evaluation.qualification.wording import day
from offers.evaluation.tender import Bid as BidRecord
from offers.models.bids import Bid
from offers.models.contracting import ContractingStep
from offers.models.people import Role
from offers.models.tenders import Tender
from offers.services import contracting as services
from offers.services.deadlines import deadlines_by_tender
from offers.services.reading import evaluation_of
from offers.services.steps import record_of, rows_of, standing_rows
from offers.views.access import Request, tender_view


@tender_view()
def contracting(request: Request, tender: Tender) -> HttpResponse:
    services.require_act(tender)
    evaluation, rows, today = evaluation_of(tender), list(rows_of(tender)), timezone.localdate()
    pairs = standing_rows(rows)
    steps, kept = [step for step, _row in pairs], {row.pk for _step, row in pairs}
    page = _Page(request, pairs)
    context = {
        "officer": page.officer,
        "lots": [page.lot(each) for each in services.progress(tender, evaluation, steps)],
        "challenges": [page.entry(x.kind, x) for x in of_kind(steps, "objection", "review")],
        "requests": [page.entry(x.kind, x) for x in of_kind(steps, "figures")],
        "binding": page.entry("binding", latest(steps, "binding")),
        "void": [_entry(record_of(row)) for row in rows if row.pk not in kept],
        "deadlines": deadlines_by_tender([tender])[tender.pk],
        "call_off": tender.kind in CALL_OFF_KINDS,
        "has_figures": tender.kind != "dynamic_call_off",
        "today": today,
    }
    return render(request, "contracting/contracting.html", context)


class _Page:
    def __init__(self, request: Request, pairs: list[tuple[Step, ContractingStep]]) -> None:
        self.tender, self.officer = request.tender, request.role == Role.OFFICER
        self.rows = {id(step): row for step, row in pairs}
        self.bids = {bid.code: bid for bid in Bid.objects.filter(lot__tender=self.tender)}

    def lot(self, progress: Progress) -> dict[str, Any]:
        steps, code = progress.steps, progress.lot.lot.code
        cancellation = self.entry("cancellation", latest(steps, "cancellation"), lot=code)
        return {
            "progress": progress,
            "lot": progress.lot.lot,
            "winners": [self._winner(progress, bid) for bid in progress.winners],
            "notices": [_entry(step) for step in of_kind(steps, "selection_notice")],
            "others": [
                *(self.entry("dropout", step) for step in of_kind(steps, "dropout")),
                *(self.entry("contract", step) for step in progress.other_contracts),
                *(self._of_bid(progress, "exclusion_notice", bid) for bid in progress.excluded),
            ],
            "cancellation": cancellation if progress.lot.cancelled else None,
            "bans": sorted(
                (ban for ban in progress.standstill.bans if ban.last), key=lambda ban: str(ban.last)
            ),
        }

    def _winner(self, progress: Progress, bid: BidRecord) -> dict[str, Any]:
        checks = progress.checks[bid.id]
        entries = [self.entry(x.kind, x.step, bid=bid.id) | {"check": x} for x in checks]
        call = checks[0].step
        earlier = [x for x in of_kind(progress.steps, "call") if x.bid == bid.id and x is not call]
        return {
            "name": bid.supplier.name,
            "row": self.bids[bid.id],
            "entries": [
                *(self.entry("call", step) for step in earlier),
                *entries,
                self._of_bid(progress, "contract", bid),
            ],
            "called": bool(call and call.sent_on),
            "unsigned": bid in progress.unsigned,
        }

    def _of_bid(self, progress: Progress, kind: Kind, bid: BidRecord) -> dict[str, Any]:
        step = latest(progress.steps, kind, bid.id)
        return self.entry(kind, step, bid=bid.id) | {"party": bid.supplier.name}

    def entry(self, kind: Kind, step: Step | None, **whose: str) -> dict[str, Any]:
        """What `_step.html` draws: a recorded step, or the link that records it."""
        if not step:
            url = reverse("step_new", args=[self.tender.pk], query={"kind": kind, **whose})
            return {"name": step_kinds()[kind], "url": self.officer and url}
        row = self.rows[id(step)]
        args = [self.tender.pk, row.pk]
        return _entry(step) | {
            "url": self.officer and reverse("step_edit", args=args),
            "letter": kind == "call"
            and step.text
            and step.due
            and reverse("call_letter", args=args),
            "lot": row.lot if kind != "cancellation" else None,
        }


def _entry(step: Step) -> dict[str, Any]:
    return {
        "name": step_kinds()[step.kind],
        "party": step.party,
        "step": step,
        "outcome": outcomes(step.kind).get(step.outcome, ""),
        "days": list(_days(step)),
    }


def _days(step: Step) -> Iterator[str]:
    for name in FIELDS[step.kind]:
        if (name == "due" or name.endswith("_on")) and (value := getattr(step, name)):
            field: Any = ContractingStep._meta.get_field(name)
            yield f"{capfirst(field.verbose_name)}: {day(value)}"
