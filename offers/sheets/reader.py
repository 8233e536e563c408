"""Reads the items of a price sheet. The import pages and `read_sheet` share it."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

from offers.base.errors import InputError, quoted
from offers.base.language import gettext as _
from offers.evaluation.money import exactly
from offers.sheets.cells import Cell, Flaw, Sheet, column_letter
from offers.sheets.checks import reconcile
from offers.sheets.figures import Figures
from offers.sheets.labels import MAX_LABEL, Role, fold, is_gross
from offers.sheets.numbers import AmbiguousNumberError
from offers.sheets.reading import Choices, LeftOut, Problem, Reading, Row, Total
from offers.sheets.rows import PLAIN_TOTAL, Kind, Line, label_of, lines, text_of, unit_in
from offers.sheets.tables import PRICE_PARTS, TOTAL_PARTS, Rank, Table, find_tables, is_figure

NO_CHOICES = Choices()

_FIGURE_ROLES = (Role.QUANTITY, Role.UNIT_PRICE, *PRICE_PARTS, Role.TOTAL, Role.GROSS_PRICE)
_COVER_ROWS = 200


def read_items(sheets: Sequence[Sheet], choices: Choices = NO_CHOICES) -> Reading:
    """Read every table of items. A cell that cannot be read is a problem and stays blank."""
    tables = [_corrected(table, choices) for sheet in sheets for table in find_tables(sheet)]
    chosen = _chosen(tables, choices)
    reading = Reading(tables, [table for table, _lines in chosen])
    items: dict[str, list[Sequence[Cell]]] = {}
    for table, found in chosen:
        items.setdefault(table.key, []).extend(x.cells for x in found if x.kind is Kind.ITEM)
    figures: dict[str, Figures] = {}
    section, previous = "", None
    for table, found in chosen:
        if table.key not in figures:
            numeric = [table.columns[role] for role in _FIGURE_ROLES if role in table.columns]
            figures[table.key] = Figures(items[table.key], numeric, choices.decimal_mark)
        if table.sheet is not previous:
            several = sum(other.sheet is table.sheet for other in reading.used) > 1
            section, previous = _title(table) if several else "", table.sheet
        section = _TableReader(table, figures[table.key], reading).read(found, section)
    unread = reading.unread_sheets
    for sheet in sheets:
        if sheet.name in unread and not sheet.hidden:
            reading.totals += _cover_totals(sheet, choices)
    reconcile(reading)
    return reading


def no_items_message() -> str:
    return _(
        "No items were found. The table needs a header that names its columns, such as "
        "Name, Unit, Quantity and Unit price, and at least one row under it."
    )


def _corrected(table: Table, choices: Choices) -> Table:
    columns = choices.columns.get(table.key) if choices.columns else None
    return table if columns is None else replace(table, columns=columns)


def _chosen(tables: list[Table], choices: Choices) -> list[tuple[Table, list[Line]]]:
    """The likeliest tables that have items, in the whole file or in each chosen sheet."""
    usable = [t for t in tables if Role.NAME in t.columns or Role.CODE in t.columns]
    if choices.sheets is None:
        return _best(usable)
    names = dict.fromkeys(t.sheet.name for t in usable if t.sheet.name in choices.sheets)
    return [found for name in names for found in _best([t for t in usable if t.sheet.name == name])]


def _best(tables: list[Table]) -> list[tuple[Table, list[Line]]]:
    def standing(table: Table) -> tuple[bool, Rank]:
        return not table.sheet.hidden, table.rank

    for best in sorted(set(map(standing, tables)), reverse=True):
        found = [(table, list(lines(table))) for table in tables if standing(table) == best]
        filled = {t.sheet.name for t, rows in found if any(x.kind is Kind.ITEM for x in rows)}
        if filled:
            return _with_followers([x for x in found if x[0].sheet.name in filled], tables)
    return []


def _with_followers(
    found: list[tuple[Table, list[Line]]], tables: list[Table]
) -> list[tuple[Table, list[Line]]]:
    """Add the lesser tables below the items. Their rows are shown as left out, and totals read."""
    known = {id(table): rows for table, rows in found}
    chosen: list[tuple[Table, list[Line]]] = []
    for table in tables:
        if id(table) in known:
            chosen.append((table, known[id(table)]))
        elif chosen and chosen[-1][0].sheet is table.sheet:
            rows = list(lines(table))
            if not {Role.QUANTITY, Role.UNIT_PRICE} <= table.columns.keys():
                rows = [x if x.kind is Kind.TOTAL else x._replace(kind=Kind.SUMMARY) for x in rows]
            chosen.append((table, rows))
    return chosen


def _title(table: Table) -> str:
    """The lone text just above a header, which names the table among the others of its sheet."""
    above = table.sheet.rows[table.top - 1] if table.top else ()
    texts = [text for cell in above if (text := text_of(cell))]
    return texts[0] if len(texts) == 1 and len(texts[0]) <= MAX_LABEL else ""


def _cover_totals(sheet: Sheet, choices: Choices) -> list[Total]:
    """Sums on a sheet with no items: a label such as "Total without VAT", and one figure."""
    found = []
    for index, row in enumerate(sheet.rows[:_COVER_ROWS]):
        shown = {c: cell for c, cell in enumerate(row) if c not in sheet.hidden_columns}
        label = label_of(list(shown.values()))
        columns = [column for column, cell in shown.items() if is_figure(cell)]
        if len(columns) == 1 and len(label) <= MAX_LABEL and PLAIN_TOTAL.fullmatch(fold(label)):
            line = Line(index + 1, Kind.TOTAL, label, row)
            found += _total(sheet, line, columns[0], Figures([], [], choices.decimal_mark))
    return found


def _total(
    sheet: Sheet, line: Line, column: int, figures: Figures, gross: bool = False
) -> list[Total]:
    try:
        amount = figures.read(line.cells[column], column)
    except InputError:
        return []
    cell, gross = f"{column_letter(column)}{line.number}", gross or is_gross(fold(line.text))
    return (
        [] if amount is None else [Total(sheet.name, line.number, cell, line.text, amount, gross)]
    )


class _TableReader:
    def __init__(self, table: Table, figures: Figures, reading: Reading) -> None:
        self.table, self.figures, self.reading = table, figures, reading
        self.sheet = table.sheet.name
        self.columns = columns = table.columns
        self.letters = {role: column_letter(column) for role, column in columns.items()}
        texts = (Role.CODE, Role.UNIT, Role.SECTION, Role.PER, Role.POSITION)
        self.texts = [columns.get(role, -1) for role in texts]
        self.split = any(part in columns for part in PRICE_PARTS)
        self.only_gross = Role.GROSS_PRICE in columns and not (
            self.split or Role.UNIT_PRICE in columns
        )
        # Only in CSV can a stray separator push a row's cells out from under their labels.
        header = table.sheet.rows[table.top : table.start]
        self.width = max(map(len, header)) if header and not self.sheet else 0

    def read(self, found: list[Line], section: str) -> str:
        """Add the lines to the reading, and return the section in which the table ends."""
        for line in found:
            if line.kind is Kind.ITEM:
                self.reading.rows.append(self._row(line, section))
                continue
            self.reading.left_out.append(LeftOut(self.sheet, line.number, line.kind, line.text))
            column = self.columns.get(Role.TOTAL, -1)
            if line.cells[column] and line.kind in (Kind.HEADING, Kind.NOTE) and column >= 0:
                self.reading.other_amounts += _total(self.table.sheet, line, column, self.figures)
            if line.kind is Kind.HEADING:
                section = line.text
            elif line.kind is Kind.TOTAL:
                self._totals(line)
        return section

    def _row(self, line: Line, section: str) -> Row:
        code, unit, own_section, per, position = [
            text_of(line.cells[column]) for column in self.texts
        ]
        if self.width:
            self._check_width(line)
        unit = unit or unit_in(line.cells[self.columns.get(Role.QUANTITY, -1)])
        price, price_cell = self._price(line, unit)
        total = self._figure(line, Role.TOTAL)
        if Role.TOTAL not in self.columns:
            total = self._sum(line, TOTAL_PARTS)
        quantity = self._figure(line, Role.QUANTITY, unit)
        vat_rate = self._figure(line, Role.VAT_RATE, "%")
        if vat_rate and vat_rate < 1:  # a cell formatted as a percentage holds 0.21
            vat_rate = vat_rate.scaleb(2)
        return Row(
            self.sheet, line.number, code, line.text, unit, quantity, price, total,
            own_section or section, per, vat_rate, self._figure(line, Role.MAX_PRICE),
            price_cell, self.columns, position,
        )  # fmt: skip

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
        known = len(self.reading.problems)
        values = [value for part in parts if (value := self._figure(line, part)) is not None]
        if not values or len(self.reading.problems) > known:
            return None
        with exactly():
            return sum(values, Decimal(0))

    def _figure(self, line: Line, role: Role, suffix: str = "") -> Decimal | None:
        column = self.columns.get(role)
        if column is None:
            return None
        cell = line.cells[column]
        if suffix and isinstance(cell, str) and not suffix[0].isdigit():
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
        self.reading.problems.append(
            Problem(self.sheet, line.number, cell, whole, cause, ambiguous)
        )

    def _refuse_gross(self, line: Line) -> None:
        column = self.columns[Role.GROSS_PRICE]
        if text_of(line.cells[column]):
            self.only_gross = False  # once is enough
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

    def _totals(self, line: Line) -> None:
        net, gross = self.columns.get(Role.TOTAL), self.columns.get(Role.GROSS_TOTAL)
        if net is None and gross is None and Role.SUPPLY_TOTAL not in self.columns:
            net = self.columns.get(Role.UNIT_PRICE)
        for column in (net, gross):
            if column is not None:
                sheet = self.table.sheet
                self.reading.totals += _total(sheet, line, column, self.figures, column == gross)
