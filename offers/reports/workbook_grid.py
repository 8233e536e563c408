"""A block of the ranking sheet: a label, a setting, and one column for each bid of a lot."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from offers.evaluation.money import rounded
from offers.evaluation.result import BidResult
from offers.sheets.cells import column_letter
from offers.sheets.writing import Formula, Page, Value

_OWN = "@"
"""In a formula that all bids share, it stands for the letter of each bid's own column."""

Stored = str | int | Decimal | Fraction | None


class Row(NamedTuple):
    number: int
    own: str
    """A bid's own cell, for a formula that all bids share."""
    every: str
    """The cells of all the bids."""
    setting: str


def formula(text: str, value: Stored) -> Formula:
    return Formula(text, rounded(value, 12) if isinstance(value, Fraction) else value)


class Grid:
    def __init__(self, page: Page, bids: Sequence[BidResult]) -> None:
        self.page, self.bids = page, bids
        self.letters = {each.bid.id: column_letter(2 + index) for index, each in enumerate(bids)}
        self._last = column_letter(1 + len(bids))

    def band(self, label: str) -> None:
        self.page.add([label, *[None] * (1 + len(self.bids))], "band")

    def row(self) -> Row:
        """The row that is added next."""
        row = self.page.row
        return Row(row, f"{_OWN}{row}", f"$C{row}:${self._last}{row}", f"$B${row}")

    def setting(self, label: str, value: Value, style: str = "") -> str:
        return self.line(label, lambda _result: None, style, value, inputs=False).setting

    def line(
        self,
        label: str,
        value_of: Callable[[BidResult], Value],
        style: str = "",
        setting: Value = None,
        *,
        inputs: bool = True,
    ) -> Row:
        """With `inputs`, a bid's cell that is not a formula is marked as one to change."""
        row, values = self.row(), [value_of(result) for result in self.bids]
        plain, marked = f"{style} right", f"{style} right input"
        styles = ["wrap", marked if isinstance(setting, Decimal | int) else plain]
        styles += (marked if inputs and not isinstance(x, Formula) else plain for x in values)
        if "bold" in style:
            styles[0] = "wrap bold"
        self.page.sentences([label, setting, *values], styles)
        return row

    def formulas(
        self,
        label: str,
        text: str,
        stored: Callable[[BidResult], Stored],
        style: str = "",
        setting: Value = None,
    ) -> Row:
        return self.line(label, lambda bid: self.formula(bid, text, stored(bid)), style, setting)

    def formula(self, result: BidResult, text: str, stored: Stored) -> Formula:
        return formula(text.replace(_OWN, self.letters[result.bid.id]), stored)


def span(first: Row, last: Row) -> str:
    """A bid's own cells from one row to another."""
    return f"{first.own}:{last.own}"
