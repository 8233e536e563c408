"""What every file format is read into, and the limits within which that happens."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass, field
from string import ascii_uppercase

from offers.base.errors import InputError
from offers.base.formats import number
from offers.base.language import gettext as _

MEGABYTE = 2**20


@dataclass(frozen=True)
class Flaw:
    """A cell with no usable value: it shows `error`, or else it is an uncalculated formula."""

    error: str = ""

    def __str__(self) -> str:
        return self.error


# An empty cell is "".
Cell = str | int | float | bool | datetime.date | datetime.time | datetime.timedelta | Flaw


@dataclass(frozen=True)
class Print:
    """What is known of a sheet that was made from a document's pages.

    A `cover` may state totals, but has no items. One that `rounds` may show fewer decimals than its
    figures have. `decimal_mark` is the document's usual one, and `warnings` are about all of it.
    `unsure_names` are the rows, counted from 1, whose names may hold other text.
    """

    cover: bool = False
    rounds: bool = False
    decimal_mark: str | None = None
    warnings: tuple[str, ...] = ()
    unsure_names: frozenset[int] = frozenset()


@dataclass(frozen=True)
class Sheet:
    """A grid that starts at A1. Rows may differ in length. A CSV file's sheet has no name."""

    name: str
    rows: Sequence[Sequence[Cell]]
    hidden: bool = False
    hidden_columns: frozenset[int] = frozenset()
    printed: Print | None = None


@dataclass(frozen=True)
class Limits:
    """For a whole file. Cells are counted over the rectangle from A1 to the last value."""

    megabytes: int = 50
    unpacked_megabytes: int = 500
    rows: int = 100_000
    cells: int = 10_000_000
    sheets: int = 500

    @property
    def elements(self) -> int:
        """Of XML: a cell and its value are one each."""
        return 2 * self.cells


@dataclass
class Allowance:
    """Counts what a file needs, before it is built, and refuses it past the limits."""

    limits: Limits = field(default_factory=Limits)
    rows: int = 0
    cells: int = 0
    sheets: int = 0
    size: int = 0
    elements: int = 0

    def spend(
        self, *, rows: int = 0, cells: int = 0, sheets: int = 0, size: int = 0, elements: int = 0
    ) -> None:
        self.rows += rows
        self.cells += cells
        self.sheets += sheets
        self.size += size
        self.elements += elements
        limits = self.limits
        if self.rows > limits.rows:
            raise past(_("The file has more than %(limit)s rows."), limits.rows)
        if self.cells > limits.cells or self.elements > limits.elements:
            raise past(
                _(
                    "The file spans more than %(limit)s cells. Delete stray values far to the "
                    "right of the table or below it."
                ),
                limits.cells,
            )
        if self.sheets > limits.sheets:
            raise past(_("The file has more than %(limit)s sheets."), limits.sheets)
        if self.size > limits.unpacked_megabytes * MEGABYTE:
            raise past(_("The file unpacks to more than %(limit)s MB."), limits.unpacked_megabytes)


def past(message: str, limit: int) -> InputError:
    return InputError(message % {"limit": number(limit)})


def password_error() -> InputError:
    return InputError(
        _("The file is protected by a password. Save a copy without one and use that.")
    )


def column_letter(index: int) -> str:
    """A for 0, AA for 26."""
    rest, last = divmod(index, 26)
    return (column_letter(rest - 1) if rest else "") + ascii_uppercase[last]


def column_index(letters: str) -> int:
    index = 0
    for letter in letters.upper():
        index = index * 26 + ascii_uppercase.index(letter) + 1
    return index - 1


def place(sheet: str, cell: str) -> str:
    """How a message names a cell."""
    if sheet:
        return _("Sheet “%(sheet)s”, cell %(cell)s") % {"sheet": sheet, "cell": cell}
    return _("Cell %(cell)s") % {"cell": cell}
