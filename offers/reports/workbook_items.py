"""The item comparison: one stream of rows, for the workbook and for CSV."""

from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from typing import Literal, NamedTuple

from offers.base.language import gettext as _
from offers.base.language import pgettext
from offers.evaluation.money import Price
from offers.evaluation.pricing import unit_price
from offers.evaluation.result import BidResult, Evaluation, LotResult
from offers.evaluation.tender import OTHER_SECTIONS, Basis, Entry, Item, Period, Tender
from offers.evaluation.wording import (
    discount_name,
    lot_name,
    period_name,
    price_basis,
    section_name,
)
from offers.reports.comparison import column_title
from offers.reports.workbook_summary import standings
from offers.sheets.formulas import per_name
from offers.sheets.labels import Role
from offers.sheets.wording import list_price_name, role_names, total_names
from offers.sheets.writing import Book, Page, Value, as_csv, quantity_style

_ROLES = (Role.CODE, Role.NAME, Role.UNIT, Role.QUANTITY, Role.PER)
_Sums = tuple[str, list[Decimal | None]]


class Line(NamedTuple):
    """A row of the item comparison in the workbook and the CSV."""

    kind: Literal["item", "band", "sum", "discount"]
    values: list[Value]
    cheapest: Decimal | None = None


def periods_of(lot: LotResult) -> tuple[Period, ...]:
    """Kept for programs written against 0.1.0. Use `LotResult.periods`."""
    return lot.periods


def has_rows(lot: LotResult) -> bool:
    """Whether there are items to compare. Beside a stated total, they count only once priced."""
    if lot.tender.pricing == "items":
        return bool(lot.entries and lot.bids)
    return any(len(result.pricing.blanks) < len(lot.entries) for result in lot.bids)


def list_price(entry: Entry) -> Decimal | None:
    return entry.list_price if isinstance(entry, Item) else None


def has_list_prices(lot: LotResult) -> bool:
    return any(list_price(entry) is not None for entry in lot.entries)


def discounted_sections(lot: LotResult) -> list[str]:
    """The keys under which some bid gives a discount off the list prices."""
    given = {section for result in lot.bids for section in result.bid.discounts}
    return [each for each in dict.fromkeys((*lot.sections, OTHER_SECTIONS)) if each in given]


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
    more = _more_labels(lot)
    page = book.page(name, [14, 50, 8, 12, 12, *[16] * (len(more) + 2 * len(lot.bids))])
    note = _("The lowest amount in a row is bold on green.")
    page.add([f"{lot_name(lot.lot)}. {note}" if len(tender.all_lots) > 1 else note], "quiet")
    write_header(page, tender, lot, more)
    for line in _lines(tender, lot):
        if line.kind != "item":
            page.add(line.values, "" if line.kind == "discount" else f"money {line.kind}")
            continue
        quantity = line.values[3]
        assert isinstance(quantity, Decimal | int)
        styles = ["", "wrap", "", quantity_style(quantity), "right", *["price"] * len(more)]
        for result, amount in zip(lot.bids, line.values[len(styles) + 1 :: 2], strict=True):
            best = result.rank and line.cheapest is not None and amount == line.cheapest
            styles += ("price", "money best" if best else "money")
        page.add(line.values, styles)


def comparison_csv(evaluation: Evaluation) -> bytes:
    rows = list[list[Value]]()
    for lot in evaluation.lots:
        tender = lot.tender
        if len(evaluation.lots) > 1:
            rows.append([lot_name(lot.lot)])
        if lot.bids and not has_rows(lot):
            rows += standings(lot)
            continue
        labels = [f"{bid_title(bid)}: {x}" for bid in lot.bids for x in _bid_labels(tender, bid)]
        rows.append([*(role_names()[role] for role in _ROLES), *_more_labels(lot), *labels])
        rows += (line.values for line in _lines(tender, lot))
    return as_csv(rows)


def _more_labels(lot: LotResult) -> list[str]:
    return [list_price_name()] if has_list_prices(lot) else []


def _bid_labels(tender: Tender, result: BidResult) -> tuple[str, str]:
    names = role_names()
    return (
        f"{names[Role.UNIT_PRICE]} ({result.bid.currency or tender.currency})",
        f"{names[Role.TOTAL]} ({tender.currency})",
    )


def _lines(tender: Tender, lot: LotResult) -> Iterator[Line]:
    bids, listed = lot.bids, has_list_prices(lot)
    gap = [None] * (3 + listed)

    def across(label: str | None, figures: Iterable[Decimal | None] = ()) -> list[Value]:
        cells = [cell for figure in figures for cell in (None, figure)]
        return [None, label, *gap, *(cells or [None] * 2 * len(bids))]

    for section in discounted_sections(lot):
        percents = (result.bid.discounts.get(section) for result in bids)
        yield Line("discount", across(discount_name(section), percents))
    for section, entries in lot.sections.items():
        yield Line("band", across(section_name(section)))
        for entry in entries:
            values = [*describe(entry), list_price(entry)] if listed else describe(entry)
            for result in bids:
                price = unit_price(entry, result.bid) if isinstance(entry, Item) else None
                values += (price, result.pricing.rows[entry.code])
            yield Line("item", values, lot.cheapest(entry.code))
        if len(lot.sections) > 1:
            yield from (Line("sum", across(*each)) for each in _subtotals(tender, lot, section))
    yield Line("band", across(None))
    yield from (Line("sum", across(*each)) for each in _totals(tender, lot))


def _subtotals(tender: Tender, lot: LotResult, section: str) -> Iterator[_Sums]:
    entries = lot.sections[section]
    monthly = any(entry.per == "month" for entry in entries)
    for period in lot.periods if monthly else lot.periods[-1:]:
        prices = [
            None
            if any(bid.pricing.rows[entry.code] is None for entry in entries)
            else bid.pricing.of(period).sections.get(section)
            for bid in lot.bids
        ]
        yield section_sum_name(tender, section, period, "net"), _parts(prices, "net")
        if tender.vat_rounding != "total":  # only then do the sections add up to the gross
            yield section_sum_name(tender, section, period, "gross"), _parts(prices, "gross")


def section_sum_name(tender: Tender, section: str, period: Period, basis: Basis) -> str:
    words = {"section": section_name(section), "period": period_name(tender, period)}
    if basis == "net":
        return _("%(section)s without VAT %(period)s") % words
    return _("%(section)s with VAT %(period)s") % words


def _totals(tender: Tender, lot: LotResult) -> Iterator[_Sums]:
    """The sums of the rows and, where a stated total stands in their place, that one too."""
    whole = [None if result.pricing.blanks else result.pricing for result in lot.bids]
    for period in lot.periods:
        totals = [pricing.of(period) if pricing else None for pricing in whole]
        for basis, label in total_names(tender, period).items():
            yield label, _parts(totals, basis)
    if tender.pricing == "total" or any(x.bid.evaluate_on == "stated" for x in lot.bids):
        label = _("Evaluated price: %(basis)s") % {"basis": price_basis(tender)}
        yield label, [result.price for result in lot.bids]


def _parts(prices: Sequence[Price | None], basis: str) -> list[Decimal | None]:
    return [getattr(price, basis, None) for price in prices]
