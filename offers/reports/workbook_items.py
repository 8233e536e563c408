"""The item comparison: one stream of rows, for the workbook and for CSV."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import Literal, NamedTuple

from offers.base.language import gettext as _
from offers.base.language import pgettext
from offers.evaluation.money import Price
from offers.evaluation.result import BidResult, Evaluation, LotResult
from offers.evaluation.tender import Entry, Item, Period, Tender
from offers.evaluation.wording import lot_name, period_name, section_name
from offers.reports.comparison import column_title
from offers.sheets.formulas import per_name
from offers.sheets.labels import Role
from offers.sheets.wording import role_names, total_names
from offers.sheets.writing import Book, Page, Value, as_csv, quantity_style

_ROLES = (Role.CODE, Role.NAME, Role.UNIT, Role.QUANTITY, Role.PER)


class Line(NamedTuple):
    """A row of the item comparison in the workbook and the CSV."""

    kind: Literal["item", "band", "sum"]
    values: list[Value]
    cheapest: Decimal | None = None


def periods_of(lot: LotResult) -> tuple[Period, ...]:
    """Kept for programs written against 0.1.0. Use `LotResult.periods`."""
    return lot.periods


def bid_title(result: BidResult) -> str:
    return column_title(result, result.bid.supplier.name)


def describe(entry: Entry) -> list[Value]:
    """The code, name, unit, quantity and period."""
    if isinstance(entry, Item):
        return [entry.code, entry.name, entry.unit, entry.quantity, per_name(entry.per)]
    return [entry.code, entry.name, pgettext("unit", "call"), entry.calls, per_name(entry.per)]


def write_header(page: Page, tender: Tender, lot: LotResult, more: Sequence[str] = ()) -> None:
    """Two rows: the suppliers, and under each its unit price and its row total."""
    left = [*(role_names()[role] for role in _ROLES), *more]
    row = page.row - 1
    for index in range(len(lot.bids)):
        column = len(left) + 2 * index
        page.sheet.merge_range(row, column, row, column + 1, "")
    titles = [cell for result in lot.bids for cell in (bid_title(result), None)]
    page.add([*[None] * len(left), *titles], "head right", 32)
    page.header([*left, *(label for bid in lot.bids for label in _bid_labels(tender, bid))], 3, 46)
    page.freeze(2, header_rows=2)


def write_items(book: Book, name: str, tender: Tender, lot: LotResult) -> None:
    page = book.page(name, [14, 50, 8, 12, 12, *[16] * 2 * len(lot.bids)])
    note = _("The lowest amount in a row is bold on green.")
    page.add([f"{lot_name(lot.lot)}. {note}" if len(tender.all_lots) > 1 else note], "quiet")
    write_header(page, tender, lot)
    for line in _lines(tender, lot):
        if line.kind != "item":
            page.add(line.values, f"money {line.kind}")
            continue
        quantity = line.values[3]
        assert isinstance(quantity, Decimal | int)
        styles = ["", "wrap", "", quantity_style(quantity), "right"]
        for result, amount in zip(lot.bids, line.values[6::2], strict=True):
            best = result.rank and line.cheapest is not None and amount == line.cheapest
            styles += ("price", "money best" if best else "money")
        page.add(line.values, styles)


def comparison_csv(evaluation: Evaluation) -> bytes:
    tender, rows = evaluation.tender, list[list[Value]]()
    for lot in evaluation.lots:
        if len(evaluation.lots) > 1:
            rows.append([lot_name(lot.lot)])
        labels = [f"{bid_title(bid)}: {x}" for bid in lot.bids for x in _bid_labels(tender, bid)]
        rows.append([*(role_names()[role] for role in _ROLES), *labels])
        rows += (line.values for line in _lines(tender, lot))
    return as_csv(rows)


def _bid_labels(tender: Tender, result: BidResult) -> tuple[str, str]:
    names = role_names()
    return (
        f"{names[Role.UNIT_PRICE]} ({result.bid.currency or tender.currency})",
        f"{names[Role.TOTAL]} ({tender.currency})",
    )


def _lines(tender: Tender, lot: LotResult) -> Iterator[Line]:
    bids = lot.bids
    for section, entries in lot.sections.items():
        yield Line("band", [None, section_name(section), *[None] * (3 + 2 * len(bids))])
        for entry in entries:
            values = describe(entry)
            for result in bids:
                values += (result.bid.prices.get(entry.code), result.pricing.rows[entry.code])
            yield Line("item", values, lot.cheapest(entry.code))
        if len(lot.sections) > 1:
            yield from _subtotals(tender, lot, section)
    yield Line("band", [None] * (5 + 2 * len(bids)))
    for period in lot.periods:
        totals = [bid.pricing.of(period) if bid.itemised else None for bid in bids]
        for basis, label in total_names(tender, period).items():
            yield _sum_line(label, totals, basis)


def _subtotals(tender: Tender, lot: LotResult, section: str) -> Iterator[Line]:
    entries = lot.sections[section]
    monthly = any(entry.per == "month" for entry in entries)
    for period in lot.periods if monthly else lot.periods[-1:]:
        prices = [
            None
            if any(bid.pricing.rows[entry.code] is None for entry in entries)
            else bid.pricing.of(period).sections.get(section)
            for bid in lot.bids
        ]
        words = {"section": section_name(section), "period": period_name(tender, period)}
        yield _sum_line(_("%(section)s without VAT %(period)s") % words, prices, "net")
        if tender.vat_rounding != "total":  # only then do the sections add up to the gross
            yield _sum_line(_("%(section)s with VAT %(period)s") % words, prices, "gross")


def _sum_line(label: str, prices: Sequence[Price | None], basis: str) -> Line:
    cells = [cell for price in prices for cell in (None, getattr(price, basis, None))]
    return Line("sum", [None, label, None, None, None, *cells])
