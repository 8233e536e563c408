"""Finds the unprinted decimals of a unit price from the row total that a supplier stated."""

import math
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from offers.base.values import DECIMALS
from offers.evaluation.billing import Billing
from offers.evaluation.tender import CallRate, SampleRow

HALF_A_HALER = Fraction(1, 200)


class Span(NamedTuple):
    """The prices from `low` up to but not including `high`, as rounding is half up."""

    low: Fraction
    high: Fraction

    def within(self, other: "Span") -> "Span":
        return Span(max(self.low, other.low), min(self.high, other.high))

    def holds(self, price: Decimal) -> bool:
        return self.low <= Fraction(price) < self.high


class Implied(NamedTuple):
    which: str
    """`per_minute` or `per_second` for a call; blank for an item."""
    printed: Decimal
    price: Decimal
    minute: tuple[Decimal, Decimal] | None = None
    """The printed and the used price of the minute, beside a second's price."""


def printed_as(price: Decimal) -> Span:
    """The prices that round to this one, which is taken to have at least two decimals."""
    places = max(-int(price.as_tuple().exponent), 2)
    half = Fraction(1, 2 * 10**places)
    return Span(max(Fraction(price) - half, Fraction(0)), Fraction(price) + half)


def giving(total: Decimal, times: Fraction, plus: Fraction = Fraction(0)) -> Span:
    """The prices for which `times` × price + `plus` rounds to the total."""
    if not times:
        return Span(Fraction(0), Fraction(0))
    rest = Fraction(total) - plus
    return Span((rest - HALF_A_HALER) / times, (rest + HALF_A_HALER) / times)


def shortest(allowed: Span, needed: Span) -> Decimal | None:
    """The price in both spans with the fewest decimals; of several, the one that fits best."""
    low, high = allowed.within(needed)
    for places in range(2, DECIMALS + 1) if low < high else ():
        scale = 10**places
        first, last = math.ceil(low * scale), math.ceil(high * scale) - 1
        if first <= last:
            nearest = math.floor((needed.low + needed.high) / 2 * scale + Fraction(1, 2))
            return Decimal(min(max(nearest, first), last)).scaleb(-places)
    return None


def item_price(quantity: Decimal, printed: Decimal, total: Decimal) -> Implied | None:
    if quantity < 0:
        return item_price(-quantity, printed, -total)
    if printed < 0:
        found = item_price(quantity, -printed, -total)
        return found and Implied("", printed, -found.price)
    if abs(total - quantity * printed) * 200 > quantity + 1:
        return None  # Further off than half a haléř on each unit and on the row can explain.
    price = shortest(printed_as(printed), giving(total, Fraction(quantity)))
    return None if price is None else Implied("", printed, price)


def call_prices(
    totals: Mapping[SampleRow, Decimal], rate: CallRate, billing: Billing
) -> Iterator[tuple[SampleRow, Implied]]:
    """Explains the stated rows of one direction: short calls first, and then long ones."""
    printed = rate.per_minute
    assert printed is not None
    rows = [row for row in totals if row.calls and row.seconds]
    short = [row for row in rows if not billing.further(row.seconds)]
    spans = []
    for row in short:
        needed = giving(totals[row], Fraction(row.calls * billing.first, 60))
        if (price := shortest(printed_as(printed), needed)) is not None:
            spans.append(needed)
            yield row, Implied("per_minute", printed, price)
    allowed, minute = _minute(printed, spans)
    for row in rows:
        if billing.further(row.seconds) and (
            implied := _long_call(row, totals[row], rate, billing, allowed, minute)
        ):
            yield row, implied


def _minute(printed: Decimal, spans: Sequence[Span]) -> tuple[Span, Decimal]:
    """The minute's prices that the short calls leave open, and the shortest of them."""
    allowed, minute = printed_as(printed), printed
    for needed in sorted(spans, key=lambda span: span.holds(printed)):
        if (price := shortest(allowed, needed)) is not None:
            allowed, minute = allowed.within(needed), price
    return allowed, minute


def _long_call(
    row: SampleRow, total: Decimal, rate: CallRate, billing: Billing, allowed: Span, minute: Decimal
) -> Implied | None:
    printed = rate.per_minute
    assert printed is not None
    minutes = Fraction(row.calls * billing.first, 60)
    seconds = Fraction(row.calls * billing.further(row.seconds))
    if rate.per_second is None:
        needed = giving(total, minutes + seconds / 60)
        price = minute if needed.holds(minute) else shortest(allowed, needed)
        return None if price is None else Implied("per_minute", printed, price)

    second = shortest(
        printed_as(rate.per_second), giving(total, seconds, minutes * Fraction(minute))
    )
    if second is None:
        # The shortest minute was only one of those that the short calls allow.
        with_any = Span(
            giving(total, seconds, minutes * allowed.high).low,
            giving(total, seconds, minutes * allowed.low).high,
        )
        fits = with_any.holds(rate.per_second)
        second = rate.per_second if fits else shortest(printed_as(rate.per_second), with_any)
        if second is None:
            return None
        if (other := shortest(allowed, giving(total, minutes, seconds * Fraction(second)))) is None:
            return None
        if fits:
            return Implied("per_minute", printed, other)
        minute = other
    return Implied("per_second", rate.per_second, second, (printed, minute))
