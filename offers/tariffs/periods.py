"""Billing periods. A month is counted from year 0, and stands for the period that starts in it."""

from datetime import date, timedelta
from fractions import Fraction
from typing import NamedTuple


class Period(NamedTuple):
    """The days from `first` to `last`, both included."""

    first: date
    last: date

    @property
    def days(self) -> int:
        return (self.last - self.first).days + 1

    def months(self, billing_day: int) -> range:
        """The billing periods that it touches."""
        first, last = (day.year * 12 + day.month - 1 - (day.day < billing_day) for day in self)
        return range(first, last + 1)

    def part(self, month: int, billing_day: int) -> "Period":
        """Its days in one billing period."""
        whole = billing_period(month, billing_day)
        return Period(max(self.first, whole.first), min(self.last, whole.last))

    def share(self, month: int, billing_day: int) -> Fraction:
        """How much of one billing period it covers."""
        return Fraction(self.part(month, billing_day).days, billing_period(month, billing_day).days)


def billing_period(month: int, billing_day: int) -> Period:
    first, following = (date(n // 12, n % 12 + 1, billing_day) for n in (month, month + 1))
    return Period(first, following - timedelta(1))
