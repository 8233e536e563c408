"""Reads a supplier's prices against a tender. The tender's own quantities always rule."""

from collections import Counter
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

from offers.base.errors import InputError, quoted
from offers.base.formats import number
from offers.base.language import gettext as _
from offers.base.values import DECIMALS, NAME_LENGTH, check_signed
from offers.evaluation.money import rounded
from offers.evaluation.tender import Basis, Deviation, Item, Period, Tender
from offers.sheets.cells import place
from offers.sheets.items import sections_of
from offers.sheets.labels import Role
from offers.sheets.matching import Traits, pair, traits
from offers.sheets.rates import RATE_UNITS, directions_of, rate_code, rate_names
from offers.sheets.reading import Reading, Row, Total
from offers.sheets.stamp import Stamp
from offers.sheets.stated import names_whole_term, stated_totals, unexplained_amounts
from offers.sheets.tables import PRICE_PARTS, TOTAL_PARTS
from offers.sheets.units import is_blank, same_unit

_MANY = 10
_UNIT_PRICES, _ROW_TOTALS = (Role.UNIT_PRICE, *PRICE_PARTS), (Role.TOTAL, *TOTAL_PARTS)


class Remark(NamedTuple):
    """Something in the file that differs from the tender, or that could not be used."""

    kind: str
    message: str
    sheet: str = ""
    cell: str = ""
    deviates: bool = False
    """It tells of one of the bid's `deviations`."""

    def __str__(self) -> str:
        return f"{place(self.sheet, self.cell)}: {self.message}" if self.cell else self.message


class Sourced(NamedTuple):
    amount: Decimal
    sheet: str
    cell: str


@dataclass
class SheetBid:
    """`prices` go by item code, and `rates` by direction and then per_minute or per_second."""

    prices: dict[str, Sourced] = field(default_factory=dict)
    rates: dict[tuple[str, str], Sourced] = field(default_factory=dict)
    stated_rows: dict[str, Decimal] = field(default_factory=dict)
    totals: dict[tuple[Period, Basis], Total] = field(default_factory=dict)
    remarks: list[Remark] = field(default_factory=list)
    deviations: list[Deviation] = field(default_factory=list)
    as_asked: dict[str, Deviation] = field(default_factory=dict)
    """The unit and quantity of each row that states them just as the tender does."""
    currencies: set[str] = field(default_factory=set)
    """Those that the unit prices name or, failing that, the row totals or the words around them."""
    own_form: bool = False
    ambiguous: bool = False
    """Some price needs the user to say which decimal mark the file has."""


class _Wanted(NamedTuple):
    """A row that the tender expects: an item, a row of the call sample, or a call rate."""

    code: str
    name: str
    section: str = ""
    unit: str = ""
    quantity: Decimal | None = None
    monthly: bool = False
    is_item: bool = False
    rate: tuple[str, str] | None = None

    @property
    def traits(self) -> Traits:
        return traits(self.code, self.name, self.section, self.unit, self.quantity)

    @property
    def shown(self) -> dict[str, str]:
        return {"item": quoted(f"{self.code} {self.name}".strip(), 80)}


def read_bid(
    reading: Reading, tender: Tender, lot: str, *, expected: Stamp, found: Stamp | None
) -> SheetBid:
    """`found` is the stamp in the file, if it is one of our price forms."""
    reader = _BidReader(reading, tender)
    reader.bid.own_form = found is not None
    reader.bid.currencies = (
        reading.currencies(*_UNIT_PRICES)
        or reading.currencies(*_ROW_TOTALS)
        or reading.currency_in_words()
    )
    if found and found != expected:
        reader.bid.remarks.append(_other_form(found.tender == expected.tender))
    wanted = _wanted(tender, lot)
    rows = [
        traits(row.code, row.name, section, row.unit, row.quantity)
        for row, section in zip(reading.rows, sections_of(reading), strict=True)
    ]
    pairs = pair([each.traits for each in wanted], rows, own_codes=found is not None)
    for index, each in enumerate(wanted):
        reader.take(each, [reading.rows[row] for row in pairs.found.get(index, ())])
    for index in pairs.added:
        reader.take_added(reading.rows[index])
    for amount_below in unexplained_amounts(reading, tender.vat_rate):
        reader.take_unexplained(amount_below)
    for key, total in stated_totals(reading, tender.entries[lot], tender.months).items():
        if (amount := reader.storable(total.amount, total.sheet, total.cell)) is not None:
            reader.bid.totals[key] = total._replace(amount=amount)
    # Only so many remarks are shown and kept, and the common kinds must not crowd out the rest.
    counts = Counter(remark.kind for remark in reader.bid.remarks)
    reader.bid.remarks.sort(key=lambda remark: counts[remark.kind] > _MANY and counts[remark.kind])
    return reader.bid


def _other_form(same_tender: bool) -> Remark:
    if same_tender:
        return Remark(
            "outdated", _("The form is outdated: the tender has changed since it was made.")
        )
    return Remark("other_tender", _("The form was made for another tender or another lot."))


def _wanted(tender: Tender, lot: str) -> list[_Wanted]:
    entries = tender.entries[lot]
    wanted = [
        _Wanted(rate_code(direction, kind), name, unit=RATE_UNITS[kind], rate=(direction, kind))
        for direction in directions_of(entries)
        for kind, name in rate_names(direction).items()
    ]
    for entry in entries:
        common = (entry.code, entry.name, entry.section)
        if isinstance(entry, Item):
            wanted.append(_Wanted(*common, entry.unit, entry.quantity, entry.per == "month", True))
        else:
            wanted.append(_Wanted(*common, "", Decimal(entry.calls), True))
    return wanted


class _BidReader:
    def __init__(self, reading: Reading, tender: Tender) -> None:
        self.bid = SheetBid()
        self.problems = {(p.sheet, p.row, p.role): p for p in reading.problems}
        # A column of sums for the whole term does not hold the totals of monthly rows.
        self.whole_term = {
            id(table.columns)
            for table in reading.used
            if tender.months > 1
            and names_whole_term(table.labels.get(table.columns.get(Role.TOTAL, -1), ""))
        }

    def remark(self, kind: str, message: str, row: Row, role: Role, deviates: bool = False) -> None:
        self.bid.remarks.append(Remark(kind, message, row.sheet, row.cell(role), deviates))

    def take_added(self, row: Row) -> None:
        message = _("The row “%(name)s” is not in the tender, so it is not counted.")
        name = quoted(f"{row.code} {row.name}".strip() or row.cell(Role.NAME), 80)
        priced = bool(row.total or (row.unit_price and row.quantity != 0))
        self.remark("added", message % {"name": name}, row, Role.NAME, priced)
        if priced:
            self.bid.deviations.append(Deviation(added=name))

    def take_unexplained(self, total: Total) -> None:
        name = f"{quoted(total.label, 80)} {number(total.amount)}".strip()
        message = _("The row “%(name)s” is not in the tender, so it is not counted.")
        self.bid.remarks.append(
            Remark("added", message % {"name": name}, total.sheet, total.cell, True)
        )
        self.bid.deviations.append(Deviation(added=name))

    def storable(self, amount: Decimal, sheet: str, cell: str) -> Decimal | None:
        try:
            return check_signed(amount)
        except InputError as error:
            self.bid.remarks.append(Remark("unreadable", str(error), sheet, cell))
            return None

    def take(self, wanted: _Wanted, rows: list[Row]) -> None:
        if not rows:
            self._missing(wanted)
            return
        row = rows[0]
        if not wanted.rate:
            self._compare(wanted, row)
        if not self._agree(wanted, rows):
            return
        price = self._figure(row, Role.UNIT_PRICE) if wanted.rate or wanted.is_item else None
        if price is not None:
            sourced = Sourced(price, row.sheet, row.price_cell)
            if wanted.rate:
                self.bid.rates[wanted.rate] = sourced
            else:
                self.bid.prices[wanted.code] = sourced
        unpriced = wanted.is_item and price is None  # its formula gives a zero that nobody wrote
        if wanted.rate or unpriced or (wanted.monthly and id(row.columns) in self.whole_term):
            return
        if (total := self._figure(row, Role.TOTAL)) is not None:
            self.bid.stated_rows[wanted.code] = total

    def _missing(self, wanted: _Wanted) -> None:
        if not wanted.rate:
            message = _("The file has no row for “%(item)s”.")
        elif wanted.rate[1] == "per_minute":
            message = _("The file has no row for the rate “%(item)s”. Enter it with the prices.")
        else:
            return
        self.bid.remarks.append(Remark("missing", message % wanted.shown))

    def _agree(self, wanted: _Wanted, rows: list[Row]) -> bool:
        agree = all(row.unit_price == rows[0].unit_price for row in rows)
        for row in rows[1:]:
            if agree:
                message = _("“%(item)s” is also in row %(row)s. It is counted once.")
            else:
                message = _(
                    "“%(item)s” is also in row %(row)s, at another price. Neither is taken."
                )
            self.remark("doubled", message % {**wanted.shown, "row": rows[0].row}, row, Role.NAME)
        return agree

    def _other_quantity(self, wanted: _Wanted, row: Row) -> Decimal | None:
        """Raises InputError for one that is written, but is no quantity that a tender can have."""
        if problem := self.problems.get((row.sheet, row.row, Role.QUANTITY)):
            raise InputError(problem.cause)
        if (quantity := row.quantity) is None or quantity == wanted.quantity:
            return None
        if quantity != (short := rounded(quantity, DECIMALS)):
            quantity = short
        if quantity == wanted.quantity:
            return None
        message = _(
            "The quantity of “%(item)s” is %(found)s in the file. The tender has %(expected)s, "
            "and that is used."
        )
        figures = {"found": number(quantity), "expected": number(wanted.quantity or 0)}
        stored = check_signed(quantity)
        self.remark("quantity", message % (wanted.shown | figures), row, Role.QUANTITY, True)
        return stored

    def _other_unit(self, wanted: _Wanted, row: Row) -> str:
        if is_blank(wanted.unit) or is_blank(row.unit) or same_unit(row.unit, wanted.unit):
            return ""
        message = _("The unit of “%(item)s” is “%(found)s” in the file, not “%(expected)s”.")
        units = {"found": quoted(row.unit), "expected": quoted(wanted.unit)}
        self.remark("unit", message % (wanted.shown | units), row, Role.UNIT, True)
        return quoted(row.unit, NAME_LENGTH - 1)

    def _compare(self, wanted: _Wanted, row: Row) -> None:
        try:
            quantity, unreadable = self._other_quantity(wanted, row), False
        except InputError as error:
            self.remark("quantity", str(error), row, Role.QUANTITY, True)
            quantity, unreadable = None, True
        unit = self._other_unit(wanted, row)
        if unit or unreadable or quantity is not None:
            self.bid.deviations.append(
                Deviation(item=wanted.code, unit=unit, quantity=quantity, unreadable=unreadable)
            )
        elif row.quantity == wanted.quantity and (is_blank(wanted.unit) or not is_blank(row.unit)):
            self.bid.as_asked[wanted.code] = Deviation(
                item=wanted.code, unit=wanted.unit, quantity=wanted.quantity
            )
        ours, theirs = wanted.traits, traits(row.code, row.name, "", row.unit, row.quantity)
        if ours.name and theirs.name and theirs.name != ours.name:
            message = _("“%(item)s” is named “%(found)s” in the file.")
            self.remark(
                "name", message % {**wanted.shown, "found": quoted(row.name, 80)}, row, Role.NAME
            )

    def _figure(self, row: Row, role: Role) -> Decimal | None:
        if problem := self.problems.get((row.sheet, row.row, role)):
            self.bid.remarks.append(Remark("unreadable", problem.cause, row.sheet, problem.cell))
            self.bid.ambiguous |= problem.ambiguous
        amount = getattr(row, role)
        return None if amount is None else self.storable(amount, row.sheet, row.cell(role))
