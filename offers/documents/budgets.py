"""What is kept of a file's price tables: their rows and their own totals."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from string import ascii_uppercase
from typing import NamedTuple

from offers.base.language import gettext as _
from offers.documents.content import Page, Place
from offers.documents.grids import PriceTables
from offers.documents.passages import lowered, scan_doubt
from offers.documents.proposals import Found
from offers.documents.totals import PER_UNIT, Stated
from offers.evaluation.money import exactly, rounded
from offers.sheets.labels import NET, Role, fold
from offers.sheets.reading import Reading, Row, Total, listed
from offers.sheets.stated import names_whole_term, stated_totals

# A total below this share of the rows is that of a section.
_LEAST_SHARE = Decimal("0.9")


class Item(NamedTuple):
    """The part of a `Row` that is compared or printed."""

    sheet: str
    row: int
    code: str
    name: str
    unit: str
    quantity: Decimal | None
    unit_price: Decimal | None
    total: Decimal | None
    section: str
    price_cell: str
    lump_sum: bool

    def as_row(self) -> Row:
        blank = {"per": "", "vat_rate": None, "max_price": None, "position": ""}
        return Row(**self._asdict(), **blank, columns={Role.NAME: 0})  # type: ignore[arg-type]


@dataclass(frozen=True)
class Budget:
    """`summed` is what the rows give. It is only compared, and never proposed."""

    items: tuple[Item, ...]
    pages: tuple[int, ...]
    place: Place
    summed: Decimal
    stated: Stated
    scanned: bool = False
    warnings: tuple[str, ...] = ()

    @property
    def worth(self) -> Decimal:
        return self.stated.net.value if self.stated.net else self.summed

    @property
    def tolerance(self) -> Decimal:
        """Rows are rounded to haléře, and totals often to crowns."""
        return 1 + Decimal("0.005") * len(self.items)

    def covers(self, total: Decimal) -> bool:
        return total >= self.summed * _LEAST_SHARE


def budget_of(file: str, tables: PriceTables, pages: Sequence[Page]) -> Budget | None:
    """None for a form whose prices are all blank or zero."""
    reading = tables.reading
    first = next((row for row in reading.rows if row.unit_price), None)
    if not first:
        return None
    with exactly():
        summed = sum(
            (rounded(amount) for row in reading.rows if (amount := row.amount)), Decimal(0)
        )
    priced = set(tables.pages)
    scanned = any(page.scanned for page in pages if page.number in priced)
    # In a workbook it is clear what a cover's total stands for, however small it is.
    covering = {
        (check.sheet, check.cell)
        for check in reading.checks
        if pages[0].sheet and set(check.covers) >= {row.sheet for row in reading.rows}
        if check.sheet != first.sheet or _row_of(check.cell) < first.row
    }
    totals = {
        basis: _found(file, tables, total, scanned)
        for (_period, basis), total in stated_totals(reading, [], 1).items()
        if total.cell and total.amount
        if total.amount >= summed * _LEAST_SHARE or (total.sheet, total.cell) in covering
        if names_whole_term(total.label) or not PER_UNIT.search(lowered(total.label))
    }
    named = reading.currencies(Role.UNIT_PRICE, Role.TOTAL) or reading.currency_in_words()
    currency = named.pop() if len(named) == 1 else ""
    return Budget(
        tuple(Item(*(getattr(row, name) for name in Item._fields)) for row in reading.rows),
        tuple(page.number for page in pages),
        tables.place(file, first.sheet, first.cell(Role.UNIT_PRICE).partition("+")[0]),
        summed,
        Stated("price_sheet", totals.get("net"), totals.get("gross"), currency),
        scanned,
        (*reading.warnings, *listed(reading.problems)),
    )


def _row_of(cell: str) -> int:
    return int(cell.partition("+")[0].lstrip(ascii_uppercase))


def as_reading(budgets: Iterable[Budget]) -> Reading:
    return Reading([], [], [item.as_row() for budget in budgets for item in budget.items])


def _found(file: str, tables: PriceTables, total: Total, scanned: bool) -> Found[Decimal]:
    place = tables.place(file, total.sheet, total.cell.partition("+")[0])
    headers = (label for table in tables.reading.used for label in table.labels.values())
    doubt = scan_doubt() if scanned else ""
    if not (total.gross or any(NET.search(fold(text)) for text in (total.label, *headers))):
        doubt = doubt or _("The document does not say whether this amount includes VAT.")
    checks = (c for c in tables.reading.checks if (c.sheet, c.cell) == (total.sheet, total.cell))
    if not all(check.agrees for check in checks):
        doubt = _("The rows do not add up to this total.")
    # A cell's formula may give more decimals than the sheet shows.
    amount = rounded(total.amount) if int(total.amount.as_tuple().exponent) < -2 else total.amount
    return Found(amount, place, doubt)
