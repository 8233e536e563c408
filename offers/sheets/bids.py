"""Reads a supplier's prices against a tender. The tender's own quantities always rule."""

from collections import Counter
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import NamedTuple

from offers.base.errors import InputError, quoted
from offers.base.formats import money, number
from offers.base.language import gettext as _
from offers.base.values import DECIMALS, NAME_LENGTH, check_signed
from offers.evaluation.money import rounded
from offers.evaluation.tender import Basis, Deviation, Item, Period, Tender
from offers.sheets.cells import place
from offers.sheets.items import sections_of, stored_quantity
from offers.sheets.labels import Role
from offers.sheets.lumps import as_lump_sum, is_lump_item, is_percent
from offers.sheets.matching import Pairs, Traits, pair, pair_one_sheet, traits
from offers.sheets.rates import RATE_UNITS, directions_of, rate_code, rate_names
from offers.sheets.reading import Bidder, Check, Reading, Row, Total
from offers.sheets.stamp import Stamp
from offers.sheets.stated import by_period, names_whole_term, stated_totals
from offers.sheets.tables import PRICE_PARTS, TOTAL_PARTS
from offers.sheets.units import is_blank, same_unit
from offers.sheets.verdict import check_of, verdict_of, warnings_beside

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
    lacks: str = ""
    """The code of an item that has no row. Another part of the bid may bring it."""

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
    check: Check | None = None
    warnings: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    """The warnings that are saved with the bid."""
    missing: set[str] = field(default_factory=set)
    """The codes of the items that the file has no row for."""
    blank_sheet: bool = False
    """One of its sheets has items, and no price for any."""
    rows: dict[str, Row] = field(default_factory=dict)
    added: dict[str, list[tuple[str, str]]] = field(default_factory=dict)
    """The sheets and cells of the priced rows that the tender lacks, by their deviation's name."""

    @property
    def partial(self) -> bool:
        """The file may be only a part of a bid."""
        return bool(self.missing) or self.blank_sheet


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
    reading: Reading,
    tender: Tender,
    lot: str,
    *,
    expected: Stamp,
    found: Stamp | None,
    bidder: Bidder | None = None,
) -> SheetBid:
    """`found` is the stamp in the file, if it is one of our price forms.

    `bidder` is the column to read, where the prices of several stand side by side.
    """
    if bidder:
        reading = _column(reading, bidder)
    reader = _BidReader(reading, tender)
    reader.bid.own_form = found is not None
    reader.bid.currencies = (
        reading.currencies(*_UNIT_PRICES)
        or reading.currencies(*_ROW_TOTALS)
        or reading.currency_in_words()
    )
    if found and found != expected:
        reader.bid.remarks.append(_other_form(found.tender == expected.tender))
    wanted, entries = _wanted(tender, lot), tender.entries[lot]
    pairs = _pairs(wanted, reading, own_codes=found is not None)
    for index, each in enumerate(wanted):
        reader.take(each, [reading.rows[row] for row in pairs.found.get(index, ())])
    for index in pairs.added:
        reader.take_added(reading.rows[index])
    reader.note_shortened()
    priced = {row.sheet for row in reading.rows if row.unit_price is not None}
    reader.bid.blank_sheet = any(row.sheet not in priced for row in reading.rows)
    totals = (
        by_period(reading.totals, entries, tender.months)
        if bidder
        else stated_totals(reading, entries, tender.months)
    )
    for key, total in totals.items():
        amount = total.amount
        if int(amount.as_tuple().exponent) < -DECIMALS:
            amount = rounded(amount, DECIMALS)
        if (stored := reader.storable(amount, total.sheet, total.cell)) is not None:
            reader.bid.totals[key] = total._replace(amount=stored)
    monthly = any(entry.per == "month" for entry in entries)
    reader.take_checks(reading, monthly, min(reader.bid.currencies, default=tender.currency))
    # Only so many remarks are shown and kept, and the common kinds must not crowd out the rest.
    counts = Counter(remark.kind for remark in reader.bid.remarks)
    reader.bid.remarks.sort(key=lambda remark: counts[remark.kind] > _MANY and counts[remark.kind])
    return reader.bid


def _column(reading: Reading, bidder: Bidder) -> Reading:
    """The reading as if the file held only this bidder's prices."""
    shared = [each for each in reading.problems if each.role not in (Role.UNIT_PRICE, Role.TOTAL)]
    return replace(
        reading,
        rows=bidder.rows,
        problems=[*shared, *bidder.problems],
        totals=[bidder.stated] if bidder.stated else [],
        checks=[check] if (check := check_of(bidder)) else [],
        warnings=warnings_beside(reading, [each.stated for each in reading.bidders]),
    )


def _pairs(wanted: list[_Wanted], reading: Reading, *, own_codes: bool) -> Pairs:
    expected = [each.traits for each in wanted]
    rows = [
        traits(row.code, row.name, section, row.unit, row.quantity)
        for row, section in zip(reading.rows, sections_of(reading), strict=True)
    ]
    sheets = {row.sheet for row in reading.rows}
    if own_codes or len(sheets) != 1:
        return pair(expected, rows, own_codes=own_codes)
    origins = [each.section.partition(": ")[0] for each in wanted]
    return pair_one_sheet(expected, rows, origins, min(sheets))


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
        self.bid = SheetBid(doubts=reading.doubts)
        self.shortened: list[Row] = []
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
            self.bid.added.setdefault(name, []).append((row.sheet, row.cell(Role.NAME)))

    def take_checks(self, reading: Reading, monthly: bool, currency: str) -> None:
        """A total of monthly rows is left to the evaluation, which knows the months and calls."""
        left = {(each.sheet, each.cell) for each in self.bid.totals.values() if monthly}
        if (verdict := verdict_of(reading)) and (verdict.sheet, verdict.cell) not in left:
            self.bid.check = verdict
        differing = [check for check in reading.checks if not check.agrees]
        self.bid.warnings = warnings_beside(reading, differing)
        message = _("The file states %(stated)s for “%(label)s”, but its rows give %(summed)s.")
        for check in (each for each in differing if (each.sheet, each.cell) not in left):
            words = {
                "label": quoted(check.label, 80),
                "stated": money(check.stated, currency),
                "summed": money(rounded(check.summed), currency),
            }
            self.bid.remarks.append(Remark("sum", message % words, check.sheet, check.cell))

    def note_shortened(self) -> None:
        for row in self.shortened[:1]:
            message = _(
                "Prices with more than 6 decimal places are rounded to 6, which changes no row’s "
                "total. This is the first of %(count)s."
            ) % {"count": number(len(self.shortened))}
            self.remark("rounded", message, row, Role.UNIT_PRICE)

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
        if wanted.is_item:
            rows = [self._as_item(wanted, row) for row in rows]
        row = self.bid.rows[wanted.code] = rows[0]
        if not wanted.rate:
            self._compare(wanted, row)
        if not self._agree(wanted, rows):
            return
        price = self._figure(row, Role.UNIT_PRICE) if wanted.rate or wanted.is_item else None
        if price is not None:
            sourced = Sourced(price, row.sheet, row.price_cell)
            if wanted.rate:
                self.bid.rates[wanted.rate] = sourced
                if price < 0:
                    message = _("The rate “%(item)s” is negative.") % wanted.shown
                    self.remark("negative", message, row, Role.UNIT_PRICE)
            else:
                self.bid.prices[wanted.code] = sourced
        unpriced = wanted.is_item and price is None  # its formula gives a zero that nobody wrote
        if wanted.rate or unpriced or (wanted.monthly and id(row.columns) in self.whole_term):
            return
        if (total := self._figure(row, Role.TOTAL)) is not None:
            self.bid.stated_rows[wanted.code] = total

    def _as_item(self, wanted: _Wanted, row: Row) -> Row:
        """The row with the quantity and the price that can be held against the tender's item."""
        if is_percent(row.unit) and is_lump_item(wanted.unit, wanted.quantity):
            row = as_lump_sum(row, wanted.unit)
        elif row.lump_sum:
            row = row._replace(quantity=Decimal(1) if Role.QUANTITY in row.columns else None)
        price, quantity = row.unit_price, wanted.quantity or 0
        if price is None or int(price.as_tuple().exponent) >= -DECIMALS:
            return row
        short = rounded(price, DECIMALS)
        if rounded(short * quantity) != rounded(price * quantity):
            return row
        if short != price and not row.worked_out:
            self.shortened.append(row)
        return row._replace(unit_price=short)

    def _missing(self, wanted: _Wanted) -> None:
        if not wanted.rate:
            message = _("The file has no row for “%(item)s”.")
            if wanted.is_item:
                self.bid.missing.add(wanted.code)
        elif wanted.rate[1] == "per_minute":
            message = _("The file has no row for the rate “%(item)s”. Enter it with the prices.")
        else:
            return
        self.bid.remarks.append(
            Remark("missing", message % wanted.shown, lacks=wanted.code if wanted.is_item else "")
        )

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
        if (quantity := stored_quantity(quantity)) == wanted.quantity:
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
