"""All of a lot's bids on one screen, with the ranking that the typed figures give."""

from dataclasses import replace

from django import forms
from django.contrib import messages
from django.http import HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from offers.base.errors import InputError
from offers.base.formats import number
from offers.evaluation.evaluate import evaluate
from offers.evaluation.obstacles import obstacles
from offers.evaluation.result import BidResult, LotResult
from offers.evaluation.wording import ranked_on_name, status_name
from offers.forms.bid_table import BidTable
from offers.forms.prices import Output
from offers.models.people import Role
from offers.models.tenders import Tender
from offers.services import declaring
from offers.services.bid_table import save_table
from offers.services.editing import LockedError
from offers.services.reading import evaluation_of
from offers.services.setup import compare_on_items, lots_to_itemise
from offers.services.tasks import rule_of, takes_bids_in_a_table
from offers.views.access import Request, tender_view
from offers.views.grids import lock_tender_on_post, refuse_if_locked
from offers.views.lookups import chosen_lot, lot_row
from offers.views.responses import form_page, posted


@tender_view()
@lock_tender_on_post
def bid_table(request: Request, tender: Tender) -> HttpResponse:
    table = _table(request, tender)
    if {"add_row", "recalculate"} & request.POST.keys():
        table.read_cells()
        unsaved = True
    else:
        unsaved = False
        if table.errors and tender.locked:
            table.add_error(None, str(LockedError()))
        if table.is_valid():
            try:
                save_table(tender=tender, user=request.user, lot=table.lot_row, edits=table.edits())
            except InputError as error:
                table.add_error(None, str(error).splitlines())
            else:
                messages.success(request, _("The bids were saved."))
                onward = "continue" in request.POST
                return redirect(_next_page(request, table) if onward else request.get_full_path())
    lot = table.lot
    context = {
        "form": table,
        "unsaved": unsaved,
        "evaluation": evaluation_of(tender),
        "lot": lot,
        "rule": rule_of(lot.tender),
        "outputs": _outputs(table),
        "score_name": ranked_on_name(lot.tender) or (lot.tender.criteria and _("Points")),
        "priced_list": not takes_bids_in_a_table(table.facts, lot.lot.code),
        "can_itemise": table.lot_row in lots_to_itemise(tender),
    }
    return render(request, "bid_table/table.html", context)


@tender_view(Role.OFFICER)
@require_POST
def ranking(request: Request, tender: Tender) -> HttpResponse:
    """How the typed bids rank. Nothing is saved."""
    table = _table(request, tender)
    table.read_cells()
    problems = {cell.name: cell.problem for cell in table.problems}
    return JsonResponse({"outputs": _outputs(table), "problems": problems})


@tender_view(Role.OFFICER)
def use_items(request: Request, tender: Tender) -> HttpResponse:
    refuse_if_locked(request)
    lot = lot_row(request, tender)
    back = reverse("bid_table", args=[tender.pk], query={"lot": lot.code})

    def save() -> str:
        compare_on_items(tender=tender, user=request.user, lot=lot)
        messages.success(request, _("The bids are now compared on their priced items."))
        return back

    return form_page(
        request,
        forms.Form(**posted(request)),
        save,
        title=_("Compare the bids on the priced list?"),
        intro=_(
            "Each bid keeps the total that you entered as its stated total. It is ranked again "
            "once its unit prices are entered, and the app checks that they add up to that total."
        ),
        submit=_("Compare on the priced list"),
        back=back,
    )


def _table(request: Request, tender: Tender) -> BidTable:
    evaluation = evaluation_of(tender)
    lot, row = chosen_lot(request, evaluation), lot_row(request, tender)
    return BidTable(evaluation.tender, lot, row, editable=request.can_edit, **posted(request))


def _next_page(request: Request, table: BidTable) -> str:
    """A later lot with no bids; else finalising, or the overview if something is in its way."""
    tender = request.tender
    evaluation = evaluation_of(tender)
    codes = list(evaluation.tender.entries)
    for lot in evaluation.lots[codes.index(table.lot_row.code) + 1 :]:
        if not (lot.bids or lot.cancelled):
            return reverse("bid_table", args=[tender.pk], query={"lot": lot.lot.code})
    declared = declaring.once_declared(evaluation, declaring.declarant(tender, request.user))
    return reverse("tender" if obstacles(declared) else "finalise", args=[tender.pk])


def _outputs(table: BidTable) -> dict[str, Output]:
    """The lot's own ranking, whatever an allocation of several lots makes of it."""
    rows, lot = table.used_rows, table.lot
    if any(row.changed for row in rows):
        bids = tuple(map(table.typed_bid, rows))
        typed = replace(table.facts, bids=bids, max_lots_per_supplier=None, combinations=())
        lot = evaluate(typed).lot(lot.lot.code)
    results = {result.bid.id: result for result in lot.bids}
    outputs = {"sum": _summary(lot, unread=any(cell.error for cell in table.problems))}
    for row in table.rows + table.new_rows:
        price = score = rank = Output("")
        if result := results.get(row.stored.id):
            price = Output("–" if result.price is None else number(result.price, 2))
            points = result.ranked_on if ranked_on_name(lot.tender) else result.score
            score, rank = Output("–" if points is None else number(points)), _rank(result)
        outputs |= {f"price-{row.key}": price, f"score-{row.key}": score, f"rank-{row.key}": rank}
    return outputs


def _rank(result: BidResult) -> Output:
    if not result.rank:
        return Output("–", status_name(result.status))
    gravest = next((group for group in result.groups if group.major and group.open_count), None)
    return Output(f"{result.rank}.", gravest.title if gravest else "")


def _summary(lot: LotResult, *, unread: bool) -> Output:
    first = "; ".join(result.bid.supplier.name for result in lot.winners) or "–"
    if unread:
        return Output(first, _("Some cells need correcting"))
    if any(result.status == "incomplete" for result in lot.unranked):
        return Output(first, _("Not every bid is ranked yet"))
    return Output(first)
