"""The ways in which a column of discounts or indexes changes a price."""

from decimal import Decimal
from enum import Enum, auto
from typing import NamedTuple, TypeVar

_Number = TypeVar("_Number", float, Decimal)


class Way(Enum):
    """How a column changes the price."""

    PERCENT_OFF = auto()
    SHARE_OFF = auto()
    INDEX = auto()
    PERCENT_ON = auto()
    SHARE_ON = auto()
    AMOUNT_OFF = auto()
    AMOUNT_OFF_ROW = auto()

    def paid(self, price: _Number, by: _Number, quantity: _Number) -> _Number:
        if self is Way.INDEX:
            return price * by if by else price
        if self in (Way.AMOUNT_OFF, Way.AMOUNT_OFF_ROW):
            return price - abs(by) / (quantity if quantity and self is Way.AMOUNT_OFF_ROW else 1)
        share = by / 100 if self in (Way.PERCENT_OFF, Way.PERCENT_ON) else by
        return price * (1 + share if self in (Way.PERCENT_ON, Way.SHARE_ON) else 1 - abs(share))


class Factor(NamedTuple):
    """A column of discounts or indexes."""

    column: int
    way: Way
