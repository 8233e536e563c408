"""A bid's exchange rate from a bank's list of rates in crowns."""

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from offers.base.values import DECIMALS
from offers.evaluation.money import rounded


@dataclass(frozen=True)
class Quote:
    """`amount` units of a currency cost `crowns`."""

    amount: int
    crowns: Decimal


def rate_between(bid: Quote, tender: Quote) -> tuple[Decimal, bool]:
    """One unit of the bid's currency in the tender's, and whether that had to be rounded."""
    exact = Fraction(bid.crowns) * tender.amount / (Fraction(tender.crowns) * bid.amount)
    for places in range(3, DECIMALS + 1):
        if (rate := rounded(exact, places)) == exact:
            return rate, False
    return rate, True
