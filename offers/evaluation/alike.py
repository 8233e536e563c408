"""Finds bids whose unit prices are equal throughout, or a constant multiple of another bid's."""

import math
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction

from offers.evaluation.findings import Finding
from offers.evaluation.money import ZERO, rounded
from offers.evaluation.risks import Found
from offers.evaluation.tender import Bid, Entry, Item, SampleRow

LEAST_PRICES = 3
"""With fewer different prices than this, two bids may well be alike by chance."""


def alike_bids(entries: Sequence[Entry], bids: Sequence[Bid]) -> Found:
    codes = [entry.code for entry in entries if isinstance(entry, Item)]
    directions = sorted({entry.direction for entry in entries if isinstance(entry, SampleRow)})
    prices = {bid.id: _prices(bid, codes, directions) for bid in bids}
    families: list[list[Bid]] = []
    for bid in bids:
        own = prices[bid.id]
        if _varied(own):
            family = next((f for f in families if _in_proportion(prices[f[0].id], own)), None)
            if family:
                family.append(bid)
            else:
                families.append([bid])
    totals = {id: Fraction(sum(map(abs, own), ZERO)) for id, own in prices.items()}
    for family in families:
        for bid in family if len(family) > 1 else ():
            others = tuple(other for other in family if other is not bid)
            equal = prices[bid.id] == prices[others[0].id]
            factor = rounded(totals[bid.id] / totals[others[0].id], 4).normalize()
            test = "equal" if equal else "multiple"
            yield bid.id, Finding("alike_bids", test=test, factor=factor, others=others)


def _prices(bid: Bid, codes: Sequence[str], directions: Sequence[str]) -> list[Decimal]:
    rates = (bid.call_rates[direction] for direction in directions)
    minutes = (rate.per_minute for rate in rates if rate)
    return [price or ZERO for price in (*(bid.prices[code] for code in codes), *minutes)]


def _varied(prices: Sequence[Decimal]) -> bool:
    seen = set()
    for price in filter(None, prices):
        seen.add(price)
        if len(seen) == LEAST_PRICES:
            return True
    return False


def _in_proportion(ones: Sequence[Decimal], others: Sequence[Decimal]) -> bool:
    """Whether one factor turns each price into the other, give or take their rounding."""
    least, most = 0.0, math.inf
    for one, other in zip(ones, others, strict=True):
        if not one or not other:
            if one or other:
                return False
            continue
        if (one < 0) != (other < 0):
            return False
        a, b = abs(float(one)), abs(float(other))
        # Half a haléř, but never so much of a tiny price that any factor would do.
        slack_a, slack_b = min(0.005, a / 100), min(0.005, b / 100)
        least = max(least, (b - slack_b) / (a + slack_a))
        most = min(most, (b + slack_b) / (a - slack_a))
        if least > most:
            return False
    return True
