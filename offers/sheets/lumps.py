"""Rows with no count of their own: lump sums, and rows priced as a percentage of others."""

from decimal import Decimal

from offers.base.language import pgettext
from offers.evaluation.money import rounded
from offers.sheets.labels import Role
from offers.sheets.reading import Row
from offers.sheets.units import is_blank, is_lump, same_unit


def is_percent(unit: str) -> bool:
    return unit.strip() == "%" or same_unit(unit, "procento")


def lump_unit() -> str:
    return pgettext("unit", "lump sum")


def is_lump_item(unit: str, quantity: Decimal | None) -> bool:
    return quantity == 1 and (is_lump(unit) or is_percent(unit) or is_blank(unit))


def as_lump_sum(row: Row, unit: str) -> Row:
    """A "%" row as one `unit`, priced by what it comes to. Its base is the supplier's own."""
    amount, cell = row.total, row.cell(Role.TOTAL)
    if not amount and not (row.quantity and row.unit_price is not None):
        amount = None  # the formula of a row that is not filled in gives a zero
    elif not amount:
        amount, cell = row.amount, row.price_cell
    price = None if amount is None else rounded(amount)
    return row._replace(unit=unit, quantity=Decimal(1), unit_price=price, price_cell=cell)
