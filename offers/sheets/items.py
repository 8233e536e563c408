"""Turns the rows of an officer's sheet into a tender's items."""

import re
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from functools import partial
from typing import Any

from offers.base.errors import InputError, quoted
from offers.base.language import gettext as _
from offers.base.values import (
    CODE_LENGTH,
    DECIMALS,
    NAME_LENGTH,
    check_amount,
    check_percent,
    check_signed,
    check_text,
)
from offers.evaluation.money import rounded
from offers.evaluation.tender import ITEM_SECTION, Item, Period
from offers.sheets.labels import MONTHLY, OTHER_PERIOD, Role, fold
from offers.sheets.lumps import is_percent, lump_unit
from offers.sheets.reading import Problem, Reading, Row
from offers.sheets.units import is_lump

_ADDED_NUMBER = re.compile(r" ?\([0-9]+\)$")
_LIST_NUMBER = re.compile(r"[\w./-]{1,20}")
_ROOM_FOR_NUMBER = 10


@dataclass
class SheetItems:
    """Each item with the row that it came from, and the cells that cannot be stored."""

    items: list[tuple[Row, Item]] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    renamed: int = 0
    notes: list[Problem] = field(default_factory=list)
    """The rows that become items with another quantity than their cell shows, and why."""


def written_code(code: str) -> str:
    """An item's code as the officer's sheet had it, without the number that made it unique."""
    return _ADDED_NUMBER.sub("", code)


def sections_of(reading: Reading) -> Iterator[str]:
    """Each row's section. Where several sheets have items, it starts with the sheet's name."""
    several = len({table.sheet.name for table in reading.used}) > 1
    for row in reading.rows:
        section = ": ".join(filter(None, [row.sheet, row.section])) if several else row.section
        yield section[:NAME_LENGTH] or ITEM_SECTION


def items_of(reading: Reading, *, lot: str, per: Period, taken: Collection[str] = ()) -> SheetItems:
    """`per` is for rows that do not say how often they are paid; `taken` are the codes in use."""
    roles = (Role.QUANTITY, Role.VAT_RATE, Role.MAX_PRICE)
    found = SheetItems(problems=reading.problems_in(*roles))
    unread = {(problem.sheet, problem.row) for problem in found.problems}
    codes = _unique_codes(reading.rows, taken)
    lines = zip(_rows(reading), sections_of(reading), codes, _deductions(reading), strict=True)
    for written, section, code, deduction in lines:
        if (written.sheet, written.row) in unread:
            continue
        row, note = _counted(written)
        causes = dict(_causes(row))
        found.problems += (Problem(row.sheet, row.row, row.cell(r), r, causes[r]) for r in causes)
        if not causes:
            found.items.append((row, _item(row, code, section, lot, per, deduction)))
            found.renamed += code != _code(row)
            if note:
                cell = row.cell(Role.QUANTITY)
                found.notes.append(Problem(row.sheet, row.row, cell, Role.QUANTITY, note))
    return found


def stored_quantity(quantity: Decimal) -> Decimal:
    """A measured quantity is often a formula's result, with more decimals than can be stored."""
    if int(quantity.as_tuple().exponent) >= -DECIMALS:
        return quantity
    return rounded(quantity, DECIMALS)


def _counted(row: Row) -> tuple[Row, str]:
    """The row with the quantity that its item gets, and a sentence if that needs saying."""
    if is_percent(row.unit) and not row.quantity:
        note = _("A “%” row with no quantity becomes a lump sum, priced by its row total.")
        return row._replace(quantity=Decimal(1), unit=lump_unit()), note
    if row.quantity is not None:
        quantity = stored_quantity(row.quantity)
        note = "" if quantity == row.quantity else _("The quantity is rounded to 6 decimal places.")
        return row._replace(quantity=quantity), note
    if row.lump_sum or is_lump(row.unit) or Role.QUANTITY not in row.columns:
        return row._replace(quantity=Decimal(1)), _("The row has no quantity, so it counts once.")
    note = _("The row has no quantity. It gets 0, so its price adds nothing to a bid’s total.")
    return row._replace(quantity=Decimal(0)), note


def _rows(reading: Reading) -> Iterator[Row]:
    """A row is a lump sum if any of the bidders side by side prices it as one."""
    for row, *others in zip(reading.rows, *(b.rows for b in reading.bidders), strict=True):
        lump = row.quantity is None and any(other.lump_sum for other in others)
        yield row._replace(lump_sum=True) if lump else row


def _deductions(reading: Reading) -> Iterator[bool]:
    """Whether each row's price is negative. Bidders side by side must not contradict each other."""
    for rows in zip(*[bidder.rows for bidder in reading.bidders] or [reading.rows], strict=True):
        prices = [row.unit_price for row in rows if row.unit_price]
        yield bool(prices) and max(prices) < 0


def _code(row: Row) -> str:
    """In a table with no codes, an item goes by its number in the list."""
    numbered = Role.CODE not in row.columns and _LIST_NUMBER.fullmatch(row.position)
    return row.position if numbered else row.code


def _unique_codes(rows: list[Row], taken: Collection[str]) -> Iterator[str]:
    """A repeated code becomes "0141 (2)", and a missing one "(1)"."""
    written, used = set(map(_code, rows)), set(taken)
    counts: dict[str, int] = {}
    for own in map(_code, rows):
        code = own
        while not code or code in used or (code != own and code in written):
            counts[own] = counts.get(own, 1 if own else 0) + 1
            code = f"{own} ({counts[own]})".lstrip()
        used.add(code)
        yield code


def _check_period(period: str) -> None:
    if OTHER_PERIOD.search(fold(period)):
        raise InputError(
            _(
                "A quantity is for a month or for the whole contract, not “%(value)s”. Convert "
                "it in the sheet."
            )
            % {"value": quoted(period)}
        )


_CHECKS: dict[Role, Callable[[Any], object]] = {
    Role.CODE: partial(check_text, limit=CODE_LENGTH - _ROOM_FOR_NUMBER),
    Role.NAME: check_text,
    Role.UNIT: partial(check_text, limit=NAME_LENGTH),
    Role.QUANTITY: check_signed,
    Role.SECTION: check_text,
    Role.PER: _check_period,
    Role.VAT_RATE: check_percent,
    Role.MAX_PRICE: check_amount,
}


def _causes(row: Row) -> Iterator[tuple[Role, str]]:
    for role, check in _CHECKS.items():
        value = getattr(row, role)
        try:
            if value is not None:
                check(value)
        except InputError as error:
            yield role, str(error)


def _item(row: Row, code: str, section: str, lot: str, per: Period, deduction: bool) -> Item:
    if row.per:
        per = "month" if MONTHLY.search(fold(row.per)) else "contract"
    return Item(
        code=code,
        name=row.name,
        unit=row.unit,
        quantity=check_signed(row.quantity),
        per=per,
        section=section,
        lot=lot,
        vat_rate=row.vat_rate,
        deduction=deduction,
        max_price=None if row.max_price is None else check_amount(row.max_price),
    )
