"""Collects the sums that a file states: in its tables, on covers and in recapitulations."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import NamedTuple

from offers.base.errors import InputError
from offers.sheets.cells import Cell, Sheet, column_letter
from offers.sheets.contents import MAX_WIDTH, is_figure, value_of
from offers.sheets.entries import Entry
from offers.sheets.figures import Figures
from offers.sheets.labels import (
    MAX_LABEL,
    NET,
    TOTAL_PARTS,
    Columns,
    Role,
    fold,
    is_gross,
    meanings,
)
from offers.sheets.reading import Total
from offers.sheets.rows import PLAIN_TOTAL, Kind, Line, label_of

COVER_ROWS = 300


class Stated(NamedTuple):
    """Words and the figures beside them, of which any may be the sum without VAT."""

    figures: Sequence[Total]
    entry: int = -1
    """Its place among the sheet's entries, if it stands in a table of items."""


def total_at(
    sheet: Sheet, line: Line, column: int, figures: Figures, gross: bool = False
) -> list[Total]:
    try:
        amount = figures.read(line.cells[column], column)
    except InputError:
        return []
    label = fold(line.text)
    cell, gross = (
        f"{column_letter(column)}{line.number}",
        (gross and not NET.search(label)) or is_gross(label),
    )
    return (
        [] if amount is None else [Total(sheet.name, line.number, cell, line.text, amount, gross)]
    )


def totals_in(entry: Entry, columns: Columns, figures: Figures) -> list[Total]:
    """Those of a table's row of sums, without VAT and with it."""
    sheet, line = entry.table.sheet, entry.line
    net, gross = columns.get(Role.TOTAL), columns.get(Role.GROSS_TOTAL)
    if net is None and gross is None and Role.SUPPLY_TOTAL not in columns:
        net = columns.get(Role.UNIT_PRICE)
    return [
        total
        for column in (net, gross)
        if column is not None
        for total in total_at(sheet, line, column, figures, column == gross)
    ]


def stated_in(entry: Entry, columns: Columns, figures: Figures) -> list[Total]:
    """As `totals_in`, and also a sum that is split in two or stands in another column."""
    if found := totals_in(entry, columns, figures):
        return found
    sheet = entry.table.sheet
    line = entry.line._replace(cells=sheet.rows[entry.line.number - 1][:MAX_WIDTH])
    parts = [
        t
        for role in TOTAL_PARTS
        if role in columns
        for t in total_at(sheet, entry.line, columns[role], figures)
    ]
    if len(parts) > 1:
        cell = "+".join(part.cell for part in parts)
        return [parts[0]._replace(cell=cell, amount=sum((p.amount for p in parts), Decimal(0)))]
    skipped = {columns.get(role) for role in (Role.QUANTITY, Role.POSITION, Role.CODE)}
    filled = [
        column
        for column, cell in enumerate(line.cells)
        if column not in sheet.hidden_columns and column not in skipped and value_of(cell)
    ]
    money = {Role.UNIT_PRICE, Role.TOTAL, *TOTAL_PARTS} & columns.keys() or NET.search(
        fold(line.text)
    )
    lone = len(filled) == 1 and not entry.table.offers and entry.line.kind is Kind.TOTAL
    of_part = parts and dict(meanings(line.text)).keys() & set(TOTAL_PARTS)  # "Labour in total"
    return total_at(sheet, line, filled[0], figures) if lone and money and not of_part else []


def cover_totals(sheet: Sheet, figures: Figures) -> list[Total]:
    """Sums on a sheet with no items: a label such as "Total without VAT", and one figure."""
    found = []
    for index, row in enumerate(sheet.rows[:COVER_ROWS]):
        shown = _shown(sheet, row)
        label = label_of(list(shown.values()))
        columns = [column for column, cell in shown.items() if is_figure(cell)]
        if len(columns) == 1 and len(label) <= MAX_LABEL and PLAIN_TOTAL.fullmatch(fold(label)):
            found += total_at(sheet, Line(index + 1, Kind.TOTAL, label, row), columns[0], figures)
    return found


def labelled_figures(sheet: Sheet, end: int, figures: Figures) -> Iterator[Stated]:
    """Each run of words in the rows before `end`, with the figures that follow it."""
    for index, row in enumerate(sheet.rows[: min(end, COVER_ROWS)]):
        words: list[str] = []
        found: list[Total] = []
        for column, cell in _shown(sheet, row).items():
            code = isinstance(cell, str) and not words and not found
            if value_of(cell) is not None and not code and words:
                line = Line(index + 1, Kind.TOTAL, " ".join(words), row)
                found += total_at(sheet, line, column, figures)
            elif (
                isinstance(cell, str)
                and cell.strip()
                and not (found and cell.strip().endswith("%"))
            ):
                if found:
                    yield Stated(found)
                    words, found = [], []
                words += cell[:MAX_LABEL].split()
        if found:
            yield Stated(found)


def _shown(sheet: Sheet, row: Sequence[Cell]) -> dict[int, Cell]:
    hidden = sheet.hidden_columns
    return {c: cell for c, cell in enumerate(row[:MAX_WIDTH]) if cell != "" and c not in hidden}
