"""Who gets which lot under a cap on lots or discounts for several lots."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.formats import localize
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from offers.evaluation.allocation import Allocation, Offer
from offers.evaluation.compliance import bids_by_bidder
from offers.evaluation.result import BidResult, Evaluation, LotResult
from offers.forms.allocation import AllocationForm, CombinationForm
from offers.forms.conflicts import Record, guard_of
from offers.models.awards import AllocationDecision
from offers.models.people import Role
from offers.models.tenders import Tender
from offers.services import allocation as services
from offers.services.reading import evaluation_of
from offers.views.access import Request, tender_view
from offers.views.grids import refuse_if_locked
from offers.views.notes import Links
from offers.views.responses import changed_meanwhile, form_page, posted, repeat_typing


@dataclass(frozen=True)
class _Column:
    """One way to award the lots."""

    title: str
    bids: Collection[str]
    total: Decimal | None
    prices: Mapping[str, Decimal] = field(default_factory=dict)
    discounts: Mapping[str, Decimal] = field(default_factory=dict)
    hint: str = ""
    stands: bool = False

    def cell(self, lot: LotResult) -> list[tuple[BidResult, Decimal | None, Decimal | None]]:
        return [
            (each, self.prices.get(id, each.price), self.discounts.get(id))
            for each in lot.ranked
            if (id := each.bid.id) in self.bids
        ]


@tender_view()
def allocation(request: Request, tender: Tender) -> HttpResponse:
    evaluation = evaluation_of(tender)
    found = evaluation.allocation
    columns = _columns(evaluation, found) if found else []
    allocated = [lot for lot in evaluation.lots if lot.allocation]
    selected = next((lot for lot in allocated if lot.selected), None)
    context = {
        "evaluation": evaluation,
        "tender": evaluation.tender,
        "allocation": found,
        "columns": columns,
        "rows": [(lot, [(column, column.cell(lot)) for column in columns]) for lot in allocated],
        "others": [lot for lot in evaluation.lots if not lot.allocation],
        "combinations": _combinations(tender, evaluation),
        "bidders": [(id, name) for id, (name, _ids) in _bidders(evaluation).items()],
        "unawarded": [x.lot.code for x in allocated if not (x.undecided or x.awarded)],
        "provisional": Links(request, evaluation).provisional(selected) if selected else [],
    }
    guard_of(request).replaced(_decision(tender))
    return render(request, "allocation/allocation.html", context)


def _columns(evaluation: Evaluation, found: Allocation) -> list[_Column]:
    def column(title: str, offer: Offer | None, **more: Any) -> _Column:
        bids = set(offer.bids if offer else found.chosen)
        total = offer.total if offer else found.total
        problem = found.problem
        return _Column(title, bids, total, problem.paid(bids), problem.discounts(bids), **more)

    if found.decision:
        columns = [column(_("The chosen allocation"), None, stands=True)]
    elif found.decided:
        columns = [column(_("The cheapest allocation"), None, stands=True)]
    else:
        columns = [
            column(_("Cheapest allocation no. %(number)s") % {"number": number}, offer)
            for number, offer in enumerate(found.cheapest, 1)
        ]
    first = {each.bid.id for lot in evaluation.lots for each in lot.winners}
    total = found.own_winners.total if found.own_winners else None
    hint = _("With no cap and no discount")
    columns.append(_Column(_("Each lot's own first place"), first, total, hint=hint))
    if found.single_supplier:
        hint = _("With its discounts and no cap")
        columns.append(column(_("The best single supplier"), found.single_supplier, hint=hint))
    return columns


def _combinations(tender: Tender, evaluation: Evaluation) -> list[dict[str, Any]]:
    found, listed = evaluation.allocation, []
    for row in tender.combinations.all():
        results = [evaluation.bids[id] for id in map(str, row.bids)]
        listed.append(
            {
                "row": row,
                "name": _names(results),
                "lots": ", ".join(each.bid.lot for each in results),
                "met": found and {each.bid.id for each in results} <= set(found.chosen),
                "possible": all(each.rank and each.price is not None for each in results),
            }
        )
    return listed


def _bidders(evaluation: Evaluation) -> dict[str, tuple[str, tuple[str, ...]]]:
    """The name and the bids of each supplier that bid for several lots, by the first bid's id."""
    found: dict[str, tuple[str, ...]] = {}
    for ids in bids_by_bidder(evaluation.tender.bids):
        if len({evaluation.bids[id].bid.lot for id in ids}) > 1:
            found[ids[0]] = tuple(dict.fromkeys((*found.get(ids[0], ()), *ids)))
    return {key: (_names([evaluation.bids[id] for id in ids]), ids) for key, ids in found.items()}


def _names(results: list[BidResult]) -> str:
    return "; ".join(dict.fromkeys(each.bid.supplier.name for each in results))


def _decision(tender: Tender) -> Record:
    row = AllocationDecision.objects.filter(tender=tender).first()
    parts = [*row.bids, localize(row.on), row.reason, row.by] if row else []
    return Record(_("The committee's decision"), ", ".join(map(str, filter(None, parts))))


@tender_view(Role.OFFICER)
def decide(request: Request, tender: Tender) -> HttpResponse:
    refuse_if_locked(request)
    evaluation, back = evaluation_of(tender), reverse("allocation", args=[tender.pk])
    found = evaluation.allocation
    if not found or found.state == "cheapest":
        messages.info(request, _("There is no allocation to decide now."))
        repeat_typing(request)
        return redirect(back)
    form = AllocationForm(evaluation, found, request.GET.get("start", ""), **posted(request))

    def save() -> str:
        data = form.cleaned_data
        services.decide_allocation(
            tender=tender,
            user=request.user,
            bids=form.chosen,
            facts=data["seen_facts"],
            reason=data["reason"],
            on=data["on"],
        )
        messages.success(request, _("The decision is recorded."))
        return back

    return form_page(
        request,
        form,
        save,
        "allocation/decision.html",
        replaces=_decision(tender),
        title=_("Record who gets which lot"),
        tender=evaluation.tender,
        back=back,
    )


@tender_view(Role.OFFICER)
@require_POST
def reopen(request: Request, tender: Tender) -> HttpResponse:
    if not changed_meanwhile(request, _decision(tender)):
        services.reopen_allocation(tender=tender, user=request.user)
        messages.success(request, _("The decision was taken back."))
    return redirect("allocation", tender.pk)


@tender_view(Role.OFFICER)
def combination_new(request: Request, tender: Tender) -> HttpResponse:
    """For the supplier of the bid that `?bid=` names."""
    refuse_if_locked(request)
    evaluation, back = evaluation_of(tender), reverse("allocation", args=[tender.pk])
    if not (bidder := _bidders(evaluation).get(request.GET.get("bid", ""))):
        messages.info(request, _("Choose a supplier that has bid for several lots."))
        repeat_typing(request)
        return redirect(back)
    name, ids = bidder
    form = CombinationForm(evaluation, ids, **posted(request))

    def save() -> str:
        data = form.cleaned_data
        services.add_combination(
            tender=tender, user=request.user, bids=data["bids"], percent=data["percent"]
        )
        messages.success(request, _("The discount was saved."))
        return back

    title = _("Discount for several lots: %(name)s") % {"name": name}
    intro = _("Enter only a discount that the tender's conditions allow and the bid states.")
    return form_page(request, form, save, title=title, intro=intro, back=back)


@tender_view(Role.OFFICER)
@require_POST
def combination_delete(request: Request, tender: Tender) -> HttpResponse:
    rows = {str(row.pk): row for row in tender.combinations.all()}
    if row := rows.get(request.POST.get("combination", "")):
        services.delete_combination(tender=tender, user=request.user, combination=row)
        messages.success(request, _("The discount was deleted."))
    return redirect("allocation", tender.pk)
