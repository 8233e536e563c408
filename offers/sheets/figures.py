"""Reads the numbers of tables with one header, and says why a cell is not one."""

import datetime
from collections.abc import Sequence
from decimal import Decimal
from functools import cached_property

from offers.base.errors import InputError, quoted
from offers.base.language import gettext as _
from offers.sheets.cells import Cell, Flaw
from offers.sheets.contents import unit_in
from offers.sheets.numbers import AmbiguousNumberError, decimal_marks_in, from_float, parse_number

# No sum of money is longer, and products of such numbers stay exact.
_DIGITS = 18
_LARGEST = 10.0**_DIGITS


class Figures:
    """`rows` are all the items under the header, and `columns` those that hold numbers."""

    def __init__(
        self,
        rows: Sequence[Sequence[Cell]],
        columns: Sequence[int],
        decimal_mark: str | None,
        usual_mark: str | None = None,
    ) -> None:
        self.usual_mark = usual_mark
        self.rows, self.columns, self.decimal_mark = rows, columns, decimal_mark
        self.proven: dict[int, set[str]] = {}

    def read(self, cell: Cell, column: int) -> Decimal | None:
        if type(cell) is float and abs(cell) < _LARGEST:
            return from_float(cell)
        if type(cell) is int and abs(cell) < _LARGEST:
            return Decimal(cell)
        if not isinstance(cell, str):
            raise InputError(_cause(cell))
        try:
            value = parse_number(cell) if cell else None
        except AmbiguousNumberError:
            value = parse_number(cell, decimal_mark=self._mark(column))
        if value and not -_DIGITS <= value.adjusted() < _DIGITS:
            raise InputError(_cause(cell))
        return value

    @cached_property
    def likely_mark(self) -> str:
        """For a rough reading, which must not ask."""
        return (self._mark(self.columns[0]) if self.columns else self.decimal_mark) or ","

    def _mark(self, column: int) -> str | None:
        """The column's own mark; if it shows none, that of the other columns; else the user's."""
        marks = self._marks(column) or set().union(*map(self._marks, self.columns))
        return self.decimal_mark or (next(iter(marks)) if len(marks) == 1 else self.usual_mark)

    def _marks(self, column: int) -> set[str]:
        if column not in self.proven:
            cells = (row[column] for row in self.rows if column < len(row))
            self.proven[column] = decimal_marks_in(
                cell.strip().removesuffix(unit_in(cell))
                for cell in cells
                if cell and isinstance(cell, str)
            )
        return self.proven[column]


def _cause(cell: Cell) -> str:
    if isinstance(cell, Flaw) and cell.error:
        return _("The cell shows the error %(error)s.") % {"error": quoted(cell.error)}
    if isinstance(cell, Flaw):
        return _(
            "The formula has no stored value. Open the file in a spreadsheet program, "
            "recalculate it and save it."
        )
    if isinstance(cell, datetime.date | datetime.time | datetime.timedelta):
        return _(
            "The cell holds the date or time %(value)s. The spreadsheet has probably made it "
            "from a number such as 12.5."
        ) % {"value": str(cell).removesuffix(" 00:00:00")}
    return _("“%(value)s” is not a number.") % {"value": quoted(cell)}
