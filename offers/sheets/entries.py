"""A table's row with its figures read, before it is known to be an item or a sum."""

from collections.abc import Sequence
from decimal import Decimal
from enum import Enum, IntEnum, auto
from fractions import Fraction
from typing import NamedTuple

from offers.base.values import DECIMALS
from offers.evaluation.money import rounded
from offers.sheets.reading import Problem, Row
from offers.sheets.rows import Line
from offers.sheets.tables import Table

CENT, HALF = Decimal("0.01"), Decimal("0.5")


class Claim(IntEnum):
    """How surely a row is an item, and not a sum of other rows."""

    NONE = 0
    """It has no part in any sum."""
    SUM = 1
    """Its words or its type say that it is a sum."""
    OPEN = 2
    """It has only words and perhaps an amount: a heading, a sum or a lump sum."""
    ONCE = 3
    """It looks like an item, but no quantity times price proves it."""
    ITEM = 4


class How(Enum):
    """What the user should know about a row's figures."""

    AS_WRITTEN = auto()
    DIFFERS = auto()
    FROM_TOTAL = auto()
    LUMP_SUM = auto()
    BY_FACTOR = auto()
    FOR_PERIODS = auto()
    RATE_ONLY = auto()
    SHOWN_ROUNDED = auto()


class Entry(NamedTuple):
    """A row that may be an item or a sum.

    `amount` is roughly its total as written. `worth` is what it adds as an item: its own total
    if that is quantity times price but for rounding, and otherwise the product.
    """

    table: Table
    line: Line
    claim: Claim
    amount: float = 0
    row: Row | None = None
    worth: Decimal | None = None
    how: How = How.AS_WRITTEN
    problems: Sequence[Problem] = ()


def agrees(amount: Decimal, total: Decimal) -> bool:
    """Whether a total is this amount, rounded to hundredths, tenths or whole units."""
    gap = abs(amount - total)
    return (
        gap <= CENT or (gap <= HALF and not total % 1) or (gap * 10 <= HALF and not total * 10 % 1)
    )


def may_be_rounded(row: Row) -> bool:
    """Whether decimals that a print does not show can make quantity times price its total."""
    if not (row.quantity and row.unit_price and row.total):
        return False

    def hidden(value: Decimal) -> Decimal:
        exponent = int(value.as_tuple().exponent)
        return HALF.scaleb(exponent) if exponent < -1 else Decimal(0)

    slack = hidden(row.quantity) * abs(row.unit_price) + hidden(row.unit_price) * abs(row.quantity)
    return abs(row.quantity * row.unit_price - row.total) <= slack + CENT


def is_parent(row: Row | None, other: Row | None) -> bool:
    """Whether the other's number is this row's with one more level, as 2.1 is under 2."""
    below = other and (other.position or other.code)
    if not row or not below or "." not in below or not (own := row.position or row.code):
        return False
    return below != own and below.startswith(own.removesuffix(".0").rstrip(".") + ".")


def price_from(total: Decimal, quantity: Decimal) -> Decimal:
    """The shortest price that gives this total."""
    exact = Fraction(total) / Fraction(quantity)
    prices = (rounded(exact, places) for places in (0, 2, 3, 4, 5))
    fitting = (price for price in prices if rounded(price * quantity) == rounded(total))
    return next(fitting, None) or rounded(exact, DECIMALS)
