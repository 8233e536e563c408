"""What was read from a price sheet, what was left out, and what the user may correct."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

from offers.base.errors import InputError
from offers.base.language import ngettext
from offers.sheets.cells import column_letter, place
from offers.sheets.labels import Role
from offers.sheets.numbers import currencies_in
from offers.sheets.rows import Kind
from offers.sheets.tables import PRICE_PARTS, Columns, Table

_ON_PRICES = re.compile(r"\b(?:cen[ay]|m[eě]na|prices?|currency)\b", re.IGNORECASE)
PROBLEMS_SHOWN = 20


@dataclass(frozen=True)
class Choices:
    """The user's corrections. `columns` goes by `Table.key`; `sheets` are the ones to read."""

    columns: Mapping[str, Columns] = field(default_factory=dict)
    sheets: frozenset[str] | None = None
    decimal_mark: str | None = None


class Row(NamedTuple):
    """An item as the sheet has it. `price_cell` is "I121", or "I121+J121" for a split price.

    A `lump_sum` has no count: it says "Komplet", has only a total, or is a "%" row with no
    quantity. It counts once, so its `quantity` is 1 or None, and its price is its total. A row
    with no quantity that is no lump sum asks only for a rate, and adds nothing.

    A price that is `worked_out` stands in no cell: it comes from the row's total, a discount or an
    index. `price_cell` then names the cell that it comes from.
    """

    sheet: str
    row: int
    code: str
    name: str
    unit: str
    quantity: Decimal | None
    unit_price: Decimal | None
    total: Decimal | None
    section: str
    per: str
    vat_rate: Decimal | None
    max_price: Decimal | None
    price_cell: str
    columns: Columns
    position: str
    lump_sum: bool = False
    worked_out: bool = False

    @property
    def amount(self) -> Decimal | None:
        """Quantity times price, not rounded. None if the row adds nothing to the sum."""
        quantity = Decimal(1) if self.lump_sum and self.quantity is None else self.quantity
        return None if quantity is None or self.unit_price is None else quantity * self.unit_price

    def cell(self, role: Role) -> str:
        """The address of this row's cell, or of its first one if there is no such column."""
        if role in (Role.UNIT_PRICE, *PRICE_PARTS) and self.price_cell:
            return self.price_cell
        return f"{column_letter(self.columns.get(role, min(self.columns.values())))}{self.row}"


class LeftOut(NamedTuple):
    sheet: str
    row: int
    kind: Kind
    text: str


class Problem(NamedTuple):
    """A cell that could not be read."""

    sheet: str
    row: int
    cell: str
    role: Role
    cause: str
    ambiguous: bool = False

    def __str__(self) -> str:
        return f"{place(self.sheet, self.cell)}: {self.cause}"


class Total(NamedTuple):
    """A sum that the sheet states, with the words beside it."""

    sheet: str
    row: int
    cell: str
    label: str
    amount: Decimal
    gross: bool


class Check(NamedTuple):
    """A sum that the file states, at `sheet` and `cell`, beside what the rows under it give.

    `covers` names the sheets whose rows were added up. The two sums agree if they differ by no
    more than the rounding of those rows. One check is `leading`: the widest of those that differ,
    or the widest of all if none does.
    """

    sheet: str
    cell: str
    label: str
    stated: Decimal
    summed: Decimal
    agrees: bool
    leading: bool = False
    covers: tuple[str, ...] = ()


class Bidder(NamedTuple):
    """One of the columns of prices that stand side by side, on one sheet or on several.

    `rows` has a row for each of the reading's, in the same order, with this column's prices and
    cells. `total` is what they give. An `estimate` is the buyer's own column, and not a bid.
    """

    name: str
    rows: list[Row]
    total: Decimal
    stated: Total | None = None
    estimate: bool = False
    problems: Sequence[Problem] = ()


@dataclass
class Reading:
    tables: list[Table]
    used: list[Table]
    rows: list[Row] = field(default_factory=list)
    left_out: list[LeftOut] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    totals: list[Total] = field(default_factory=list)
    other_amounts: list[Total] = field(default_factory=list)
    """Those in the column of row totals, in rows that were taken for headings or notes."""
    checks: list[Check] = field(default_factory=list)
    """Each comparison with one of the file's own totals. A total of 0 is not checked."""
    warnings: list[str] = field(default_factory=list)
    """Translated sentences on what was worked out or is unsure. They do not repeat `problems`."""
    bidders: list[Bidder] = field(default_factory=list)
    """Empty unless prices stand side by side. `rows` are then those of the first bid."""
    doubts: list[str] = field(default_factory=list)
    """The warnings that no total settles, and that no finding of the evaluation will repeat."""

    @property
    def reconciled(self) -> bool | None:
        """Whether the rows give the file's totals. None if it states none for some priced sheet."""
        if not all(check.agrees for check in self.checks):
            return False
        covered = {sheet for check in self.checks for sheet in check.covers}
        priced = {row.sheet for row in self.rows if row.unit_price}
        return True if covered and covered >= priced else None

    @property
    def leading_check(self) -> Check | None:
        return next((check for check in self.checks if check.leading), None)

    @property
    def unread_sheets(self) -> list[str]:
        read = {table.sheet.name for table in self.used}
        return list(dict.fromkeys(t.sheet.name for t in self.tables if t.sheet.name not in read))

    @property
    def unread_columns(self) -> list[str]:
        """The labels of the visible columns that were given no meaning."""
        labels = (
            label
            for table in self.used
            for column, label in table.labels.items()
            if column not in table.columns.values() and column not in table.sheet.hidden_columns
        )
        return list(dict.fromkeys(labels))

    def currencies(self, *roles: Role) -> set[str]:
        """Those that these columns name, in their header or their cells."""
        texts = {
            row[column]
            for table in self.used
            for role, column in table.columns.items()
            if role in roles
            for row in table.sheet.rows[table.top : table.end]
            if column < len(row) and isinstance(row[column], str)
        }
        return currencies_in(" ".join(map(str, texts)))

    def currency_in_words(self) -> set[str]:
        """The one that the totals' labels, or a note on prices above a table, name."""
        above = (cell for t in self.used for row in t.sheet.rows[: t.top] for cell in row)
        notes = [cell for cell in above if isinstance(cell, str) and _ON_PRICES.search(cell)]
        named = currencies_in(" ".join([*notes, *(total.label for total in self.totals)]))
        return named if len(named) == 1 else set()

    def problems_in(self, *roles: Role) -> list[Problem]:
        return [problem for problem in self.problems if problem.role in roles]


def listed(problems: Sequence[object], most: int = PROBLEMS_SHOWN) -> list[str]:
    """The first problems as sentences, and one more that counts the rest."""
    messages = [str(problem) for problem in problems[:most]]
    if rest := len(problems) - len(messages):
        more = ngettext("There is %(count)s more.", "There are %(count)s more.", rest)
        messages.append(more % {"count": rest})
    return messages


def refuse(problems: Sequence[Problem]) -> None:
    if problems:
        raise InputError("\n".join(listed(problems)))
