"""The summary sheet: each lot's bids in their order. CSV has the same table for a lot of totals."""

from collections.abc import Callable, Iterator
from decimal import Decimal
from functools import partial
from operator import attrgetter
from typing import NamedTuple

from offers.base.formats import money
from offers.base.language import gettext as _
from offers.base.language import pgettext
from offers.evaluation.result import BidResult, Evaluation, LotResult
from offers.evaluation.scorecard import ranking_rule
from offers.evaluation.tender import Period
from offers.evaluation.wording import (
    allocation_state,
    lot_cancellation,
    lot_name,
    price_basis,
    ranked_on_name,
    stated_total,
    status_name,
    why_unranked,
)
from offers.evaluation.workings import gross_sum, sections_add_up
from offers.reports.blocks import joined
from offers.sheets.wording import total_names
from offers.sheets.writing import Book, Page, Value

_TEXTS = 3  # rank, supplier, IČO


class _Figure(NamedTuple):
    """A column of the table."""

    label: str
    of: Callable[[BidResult], Decimal | None]
    style: str = "money"
    charted: bool = False


def write_summary(book: Book, evaluation: Evaluation) -> None:
    tender = evaluation.tender
    page = book.page(pgettext("sheet", "Summary"), [12, 42, 11, *[18] * 10])
    page.sheet.hide_gridlines(2)
    page.add([tender.title], "title")
    page.add([" · ".join(filter(None, [tender.authority.name, tender.reference]))])
    if any(result.price_from != "none" for result in evaluation.bids.values()):
        basis = _("Evaluated price: %(basis)s") % {"basis": price_basis(tender)}
        page.add([f"{basis} ({tender.currency})"])
    if evaluation.allocation:
        page.add([allocation_state(evaluation.allocation)])
    for lot in evaluation.lots:
        page.add()
        if len(evaluation.lots) > 1:
            page.add([lot_name(lot.lot)], "bold")
        if lot.bids:
            _ranking(page, lot)
        else:
            page.add([_("There are no bids yet.")])


def standings(lot: LotResult) -> list[list[Value]]:
    """A header, and a row for each bid."""
    figures = _figures(lot)
    return [[*_labels(figures)], *(_standing(result, figures) for result in lot.bids)]


def _labels(figures: list[_Figure]) -> list[str]:
    return [_("Rank"), _("Supplier"), _("IČO"), *(each.label for each in figures)]


def _standing(result: BidResult, figures: list[_Figure]) -> list[Value]:
    supplier, rank = result.bid.supplier, result.rank or status_name(result.status)
    return [rank, supplier.name, supplier.ico, *(each.of(result) for each in figures)]


def _figures(lot: LotResult) -> list[_Figure]:
    """Only the columns in which some bid has a figure."""
    figures = [
        _Figure(_("Evaluated price"), attrgetter("price"), charted=True),
        _Figure(_("Score"), attrgetter("score"), "price", charted=True),
        _Figure(ranked_on_name(lot.tender), attrgetter("ranked_on"), charted=True),
    ]
    if not lot.tender.criteria:
        figures.append(_Figure(_("Above the leading bid"), _gap))
    for period in lot.periods:
        names = total_names(lot.tender, period).items()
        figures += (_Figure(name, partial(_total, period, basis)) for basis, name in names)
    return [each for each in figures if any(each.of(result) is not None for result in lot.bids)]


def _gap(result: BidResult) -> Decimal | None:
    return result.gap.amount if result.gap else None


def _total(period: Period, basis: str, result: BidResult) -> Decimal | None:
    return None if result.price is None else result.total(period, basis)


def _ranking(page: Page, lot: LotResult) -> None:
    figures = _figures(lot)
    page.header(_labels(figures), _TEXTS, 46)
    first = page.row
    styles = ["left", "wrap", "", *(each.style for each in figures)]
    best = {x.bid.id for x in (lot.awarded if _not_by_first_place(lot) else lot.winners)}
    for result in lot.bids:
        weight = " best" if result.bid.id in best else ""
        page.add(_standing(result, figures), [style + weight for style in styles])
    for note in _workings(lot):
        page.add([note], "quiet")
    if lot.tie_message:
        page.add([lot.tie_message])
    for result in lot.unranked:
        why = joined(why_unranked(result), stated_total(result, lot.tender), by=" – ")
        page.add([f"{result.bid.supplier.name}: {why}"], "quiet")
    if lot.cancelled:
        page.add([lot_cancellation(lot.tender)], "bold")
    elif lot.ranked and _not_by_first_place(lot):
        for sentence in _award(lot):
            page.add([sentence], "bold")
    if lot.ranked:
        page.add()
    for column, figure in enumerate(figures, _TEXTS):
        bars = [(result.bid.supplier.name, figure.of(result)) for result in lot.ranked]
        if figure.charted and bars and all(value is not None for _name, value in bars):
            page.bar_chart(figure.label, first, column, bars)


def _not_by_first_place(lot: LotResult) -> bool:
    return bool(lot.allocation) or lot.tender.suppliers_per_lot > 1


def _workings(lot: LotResult) -> Iterator[str]:
    tender = lot.tender
    names = total_names(tender, tender.period)
    if ranked_on_name(tender):
        yield ranking_rule(tender)
    for result in lot.ranked:
        totals, supplier = result.pricing.of(tender.period), result.bid.supplier.name
        if result.itemised and sections_add_up(tender, totals):
            working = f"{gross_sum(tender, totals)} = {money(totals.gross, tender.currency)}"
            yield f"{supplier} – {names['gross']}: {working}"
        written = result.bid.stated.total(tender.period, tender.compare)
        if result.price_from == "total" and written is None:
            note = _("The bid states only the total with VAT, so the other is converted from it.")
            if tender.compare == "gross":
                note = _(
                    "The bid states only the total without VAT, so the other is converted from it."
                )
            yield f"{supplier}: {note}"


def _award(lot: LotResult) -> Iterator[str]:
    if (places := lot.tender.suppliers_per_lot) > 1:
        yield _("Places in the framework: %(count)s") % {"count": places}
    for result in lot.awarded:
        text = _("Selected bid") + f": {result.bid.supplier.name}"
        if (paid := lot.awarded_price(result)) is not None and paid != result.price:
            label = _("Price after the discount")
            text += f" ({label}: {money(paid, lot.tender.currency)})"
        yield text
    if lot.undecided:
        yield _("The award waits for the authority's decision.")
    elif not lot.awarded:
        yield _("Not awarded")
