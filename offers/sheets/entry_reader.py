"""Reads the cells of a table's rows, and works out the price that is paid."""

import re
from collections.abc import Sequence
from decimal import Decimal
from itertools import pairwise

from offers.base.errors import InputError, quoted
from offers.base.language import gettext as _
from offers.base.values import DECIMALS
from offers.evaluation.money import rounded
from offers.sheets.cells import Flaw, column_letter
from offers.sheets.contents import is_figure, unit_in, value_of
from offers.sheets.entries import (
    CENT,
    Claim,
    Entry,
    How,
    agrees,
    is_parent,
    may_be_rounded,
    price_from,
)
from offers.sheets.figures import Figures
from offers.sheets.labels import NET, PRICE_PARTS, TOTAL_PARTS, Columns, Role, fold, words
from offers.sheets.numbers import AmbiguousNumberError
from offers.sheets.reading import Problem, Row
from offers.sheets.rows import Kind, Line, is_crossed_out, is_rate_only, text_of
from offers.sheets.tables import Table
from offers.sheets.units import is_lump, same_unit

ONE = Decimal(1)

_CALL_LENGTH = words(r"delka hovoru|length of a call")
_NO_AMOUNT = re.compile(
    r"tel|fax|ico?|dic|psc|strana|page|datum|date|dne|kurz|hmotnost.*"
    r"|(?:platnost|zaruka) .*(?:dn|mes)\w*"
)


class EntryReader:
    """Reads a table with its own columns, or with one bidder's."""

    def __init__(self, table: Table, figures: Figures, columns: Columns) -> None:
        self.table, self.figures, self.columns = table, figures, columns
        self.sheet = table.sheet.name
        self.letters = {role: column_letter(column) for role, column in columns.items()}
        texts = (Role.CODE, Role.UNIT, Role.SECTION, Role.PER, Role.POSITION)
        self.texts = [columns.get(role, -1) for role in texts]
        self.split = any(part in columns for part in PRICE_PARTS)
        self.has_terms = Role.VAT_RATE in columns or Role.MAX_PRICE in columns
        self.has_totals = bool({Role.TOTAL, *TOTAL_PARTS} & columns.keys())
        self.shows_totals = (
            self.has_totals and columns.get(Role.TOTAL) not in table.sheet.hidden_columns
        )
        self.only_gross = Role.GROSS_PRICE in columns and not (
            self.split or Role.UNIT_PRICE in columns
        )
        sums = [Role.TOTAL] if Role.TOTAL in columns else TOTAL_PARTS
        if not self.has_totals:
            sums = [Role.UNIT_PRICE] if Role.UNIT_PRICE in columns else PRICE_PARTS
        self.sums = [columns[role] for role in sums if role in columns]
        # The price form's calls are priced by rates that stand in other rows.
        self.calls = [c for c, label in table.labels.items() if _CALL_LENGTH.match(fold(label))]
        # Only in CSV can a stray separator push a row's cells out from under their labels.
        header = table.sheet.rows[table.top : table.start]
        self.width = max(map(len, header)) if header and not self.sheet else 0
        self.problems: list[Problem] = []

    def read(self, lines: Sequence[Line]) -> list[Entry]:
        entries, section = [], ""
        for line in lines:
            if line.kind is Kind.ITEM:
                entries.append(self.item(line, section))
            elif line.marked and line.kind is not Kind.HEADING:
                entries.append(Entry(self.table, line, Claim.NONE))
            else:
                entries.append(self._other(line))
                section = line.text if line.kind is Kind.HEADING else section
        return _with_parents(entries)

    def amount(self, line: Line) -> float:
        cells = [line.cells[column] for column in self.sums if line.cells[column]]
        mark = self.figures.likely_mark if any(isinstance(cell, str) for cell in cells) else ","
        return sum(value_of(cell, mark) or 0 for cell in cells)

    def _other(self, line: Line) -> Entry:
        amount = self.amount(line)
        if line.kind is Kind.MEASUREMENT or (amount and _NO_AMOUNT.fullmatch(fold(line.text[:40]))):
            return Entry(self.table, line, Claim.NONE)
        if line.marked or line.kind in (Kind.TOTAL, Kind.SUMMARY) or (amount and not line.text):
            return Entry(self.table, line, Claim.SUM, amount)
        others = (offer.columns.get(Role.TOTAL, -1) for offer in self.table.offers)
        if not amount and not any(value_of(line.cells[column]) for column in others):
            return Entry(self.table, line, Claim.OPEN)
        return self.item(line, "")._replace(claim=Claim.OPEN, amount=amount)

    def item(self, line: Line, section: str) -> Entry:
        cells, self.problems = line.cells, []
        code, unit, own_section, per, position = [
            text_of(cells[column]) if cells[column] != "" else "" for column in self.texts
        ]
        if self.width:
            self._check_width(line)
        count = cells[self.columns.get(Role.QUANTITY, -1)]
        if isinstance(count, str):
            quantity, unit = self._worded_quantity(line, count, unit)
        else:
            quantity = self._figure(line, Role.QUANTITY)
        price, price_cell = self._price(line, unit)
        total = (
            self._figure(line, Role.TOTAL)
            if Role.TOTAL in self.columns
            else self._sum(line, TOTAL_PARTS)
        )
        vat_rate, max_price = self._terms(line) if self.has_terms else (None, None)
        row = Row(
            self.sheet, line.number, code, line.text, unit, quantity, price, total,
            own_section or section, per, vat_rate, max_price,
            price_cell, self.columns, position,
        )  # fmt: skip
        if (
            quantity
            and price
            and not (self.table.layout.factor or self.problems or isinstance(count, str))
        ):
            amount = quantity * price
            if total is None or abs(amount - total) <= CENT:
                claim, worth = Claim.ONCE if quantity == 1 else Claim.ITEM, total or amount
                return Entry(self.table, line, claim, float(worth), row, worth, How.AS_WRITTEN)
        if any(problem.ambiguous for problem in self.problems) and not self.figures.decimal_mark:
            return self._settled(line, section) or self._unusual(line, row)
        return self._unusual(line, row)

    def _terms(self, line: Line) -> tuple[Decimal | None, Decimal | None]:
        vat_rate = self._figure(line, Role.VAT_RATE, "%")
        if vat_rate and vat_rate < 1:  # a cell formatted as a percentage holds 0.21
            vat_rate = vat_rate.scaleb(2)
        return vat_rate, self._figure(line, Role.MAX_PRICE)

    def _settled(self, line: Line, section: str) -> Entry | None:
        """The row with the decimal mark that alone makes quantity times price give its total."""
        readers = (EntryReader(self.table, Figures([], [], mark), self.columns) for mark in ",.")
        fitting = [
            entry
            for entry in (reader.item(line, section) for reader in readers)
            if entry.row and entry.row.total and entry.worth and entry.how is How.AS_WRITTEN
        ]
        return fitting[0] if len(fitting) == 1 else None

    def _unusual(self, line: Line, written: Row) -> Entry:
        row, how = self._paid(line, written)
        amount, total = row.amount, row.total
        # Where no row has a quantity, a total can only add up the prices.
        worth = amount if amount is not None or Role.QUANTITY in self.columns else row.unit_price
        if self.calls and self._is_call(line):
            row, how, worth = written, How.AS_WRITTEN, total
        elif (
            total is not None
            and amount is not None
            and (agrees(amount, total) or how is How.FROM_TOTAL)
        ):
            worth = total
        elif (
            total
            and amount
            and self.table.layout.periods
            and agrees(amount * round(total / amount), total)
        ):
            worth, how = total, How.FOR_PERIODS
        elif (printed := self.table.sheet.printed) and printed.rounds and may_be_rounded(row):
            worth, how = total, How.SHOWN_ROUNDED
        elif (total or (total == 0 and amount)) and not self.problems and self.shows_totals:
            how = How.DIFFERS
        claim = Claim.ONCE
        if not row.unit and written.quantity is None:
            claim = Claim.ONCE if written.unit_price and total else Claim.OPEN
        elif written.unit_price and row.quantity not in (1, None) and how is not How.DIFFERS:
            claim = Claim.ITEM
        shown = float(total or worth or 0)
        if not shown and (claim is Claim.ONCE or line.kind is Kind.ITEM):
            claim = Claim.ITEM
        return Entry(self.table, line, claim, shown, row, worth, how, self.problems)

    def _is_call(self, line: Line) -> bool:
        cells = self.table.sheet.rows[line.number - 1]
        return any(column < len(cells) and is_figure(cells[column]) for column in self.calls)

    def _paid(self, line: Line, row: Row) -> tuple[Row, How]:
        """The row with the price that is paid, and how that was found."""
        unread = {problem.role for problem in self.problems}
        count = line.cells[self.columns.get(Role.QUANTITY, -1)]
        if is_rate_only(count):
            return row, How.RATE_ONLY
        if unread & {Role.QUANTITY, Role.UNIT_PRICE}:
            return row, How.AS_WRITTEN
        total = row.total if self.shows_totals else None
        if row.quantity is None or (not row.quantity and row.unit == "%" and total):
            return self._uncounted(row, total)
        row = row._replace(lump_sum=True) if is_lump(text_of(count)) else row
        if row.unit_price and self.table.layout.factor:
            return self._by_factor(line, row)
        share = total and row.unit == "%" and agrees((row.amount or 0) / Decimal(100), total)
        if total and row.quantity and (share or not row.unit_price):
            how = How.LUMP_SUM if row.lump_sum else How.FROM_TOTAL
            return self._from_total(row, price_from(total, row.quantity)), how
        return row, How.AS_WRITTEN

    def _uncounted(self, row: Row, total: Decimal | None) -> tuple[Row, How]:
        """A row with no quantity: a lump sum, or else a rate."""
        price, percent = row.unit_price, row.unit == "%"
        if total and (percent or not price or agrees(price, total)):
            row = row._replace(quantity=None if percent else ONE, lump_sum=True)
            if price and agrees(price, total):
                return row, How.LUMP_SUM
            return self._from_total(row, total), How.LUMP_SUM
        counts = Role.QUANTITY in self.columns
        if (
            price
            and not total
            and counts
            and (is_lump(row.unit) or not (row.unit or self.has_totals))
        ):
            return row._replace(quantity=ONE, lump_sum=True), How.LUMP_SUM
        listed = not {Role.QUANTITY, Role.UNIT, Role.UNIT_PRICE} & self.columns.keys()
        if not price and (percent or is_lump(row.unit) or listed or (total == 0 and not row.unit)):
            return row._replace(lump_sum=True), How.AS_WRITTEN
        return row, How.AS_WRITTEN

    def _from_total(self, row: Row, price: Decimal) -> Row:
        roles = [Role.TOTAL] if Role.TOTAL in self.columns else TOTAL_PARTS
        cell = "+".join(f"{self.letters[role]}{row.row}" for role in roles if role in self.letters)
        return row._replace(unit_price=price, price_cell=cell, worked_out=True)

    def _by_factor(self, line: Line, row: Row) -> tuple[Row, How]:
        factor = self.table.layout.factor
        assert factor and row.unit_price and row.quantity is not None
        cell = line.cells[factor.column]
        try:
            cell = cell.strip().removesuffix("%") if isinstance(cell, str) else cell
            by = None if is_crossed_out(cell) else self.figures.read(cell, factor.column)
        except InputError as error:
            address = f"{column_letter(factor.column)}{line.number}"
            self.problems.append(Problem(self.sheet, row.row, address, Role.UNIT_PRICE, str(error)))
            return row._replace(unit_price=None), How.AS_WRITTEN
        price = factor.way.paid(row.unit_price, by or Decimal(0), row.quantity)
        if price == row.unit_price:
            return row, How.AS_WRITTEN
        if row.total and abs(rounded(price) * row.quantity - row.total) < abs(
            price * row.quantity - row.total
        ):
            price = rounded(price)
        short = rounded(price)
        price = short if short == price else rounded(price, DECIMALS).normalize()
        return row._replace(unit_price=price, worked_out=True), How.BY_FACTOR

    def _worded_quantity(self, line: Line, count: str, unit: str) -> tuple[Decimal | None, str]:
        """A quantity such as "10 ks", "Komplet" or "RO", and the row's unit."""
        count = count.strip()
        if not count or is_rate_only(count):
            return None, unit
        if is_lump(count):
            return ONE, unit or count
        own = unit_in(count)
        if own and (not unit or own == "x" or same_unit(own, unit)):
            return self._figure(line, Role.QUANTITY, own), unit or own
        return self._figure(line, Role.QUANTITY, unit), unit

    def _price(self, line: Line, unit: str) -> tuple[Decimal | None, str]:
        if self.only_gross:
            self._refuse_gross(line)
        column = self.columns.get(Role.UNIT_PRICE, -1)
        if self.split and line.cells[column] in ("", Flaw()):
            price = self._sum(line, PRICE_PARTS)
            if price or column < 0:
                parts = (self.letters[part] for part in PRICE_PARTS if part in self.letters)
                return price, "+".join(f"{letter}{line.number}" for letter in parts)
            if price is None:
                return None, f"{self.letters[Role.UNIT_PRICE]}{line.number}"
        if column < 0:
            return None, ""
        price = self._figure(line, Role.UNIT_PRICE, f"/{unit}" if unit else "")
        return price, f"{self.letters[Role.UNIT_PRICE]}{line.number}"

    def _sum(self, line: Line, parts: tuple[Role, Role]) -> Decimal | None:
        known = len(self.problems)
        values = [value for part in parts if (value := self._figure(line, part)) is not None]
        return sum(values, Decimal(0)) if values and len(self.problems) == known else None

    def _figure(self, line: Line, role: Role, suffix: str = "") -> Decimal | None:
        column = self.columns.get(role)
        if column is None:
            return None
        cell = line.cells[column]
        if isinstance(cell, str):
            if is_crossed_out(cell):
                return None
            if suffix and not suffix[0].isdigit():
                cell = cell.strip().removesuffix(suffix) or cell
        try:
            return self.figures.read(cell, column)
        except InputError as error:
            self._report(line, role, str(error), isinstance(error, AmbiguousNumberError))
            return None

    def _report(self, line: Line, role: Role, cause: str, ambiguous: bool = False) -> None:
        cell = f"{self.letters.get(role, 'A')}{line.number}"
        whole = Role.TOTAL if role in TOTAL_PARTS else role
        if role in (*PRICE_PARTS, Role.GROSS_PRICE):
            whole = Role.UNIT_PRICE
        self.problems.append(Problem(self.sheet, line.number, cell, whole, cause, ambiguous))

    def _refuse_gross(self, line: Line) -> None:
        column = self.columns[Role.GROSS_PRICE]
        net = self.columns.get(Role.TOTAL, -1)
        said = NET.search(fold(self.table.labels.get(net, ""))) and value_of(line.cells[net])
        if text_of(line.cells[column]) and not said:
            cause = _(
                "The column “%(label)s” holds prices with VAT, and no column holds them without it."
            )
            label = quoted(self.table.labels.get(column, ""))
            self._report(line, Role.GROSS_PRICE, cause % {"label": label})

    def _check_width(self, line: Line) -> None:
        # Helper columns with no label stand further off.
        if any(map(is_figure, self.table.sheet.rows[line.number - 1][self.width :][:2])):
            cause = _(
                "The row has more cells than the header. Put quotation marks around a number "
                "or a name that contains the separator."
            )
            self._report(line, Role.QUANTITY, cause)


def _with_parents(entries: list[Entry]) -> list[Entry]:
    """A row with others numbered under it may be their sum, and the row after them ends it."""
    parents: list[Row | None] = []
    for at, (entry, following) in enumerate(pairwise(entries)):
        opens = is_parent(entry.row, following.row)
        if opens:
            parents.append(entry.row)
        closes = parents and not is_parent(parents[-1], following.row)
        while parents and not is_parent(parents[-1], following.row):
            parents.pop()
        for place in (at,) if opens else (at + 1,) if closes else ():
            if entries[place].claim is Claim.ITEM and entries[place].amount:
                entries[place] = entries[place]._replace(claim=Claim.ONCE)
    return entries
