"""Figures that Czech law sets, each with the day from which it applies."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from typing import TypeVar

T = TypeVar("T")

VAT_RATES = {
    date(2010, 1, 1): (20, 10),
    date(2012, 1, 1): (20, 14),
    date(2013, 1, 1): (21, 15),
    date(2015, 1, 1): (21, 15, 10),
    date(2024, 1, 1): (21, 12),
}
"""Per cent: the standard rate, and then the reduced ones."""

SMALL_SCALE_LIMITS = {
    date(2016, 10, 1): {"services": 2_000_000, "supplies": 2_000_000, "works": 6_000_000},
    date(2025, 4, 3): {"services": 3_000_000, "supplies": 3_000_000, "works": 9_000_000},
}
"""The highest estimated value in CZK without VAT, under § 27 of Act 134/2016 Sb."""


def vat_rates(day: date) -> tuple[Decimal, ...]:
    """The rates in force, the standard one first. Empty for a day before the table begins."""
    return tuple(map(Decimal, _in_force(VAT_RATES, day) or ()))


def small_scale_limit(subject: str, day: date) -> int | None:
    return (_in_force(SMALL_SCALE_LIMITS, day) or {}).get(subject)


def _in_force(table: Mapping[date, T], day: date) -> T | None:
    begun = [start for start in table if start <= day]
    return table[max(begun)] if begun else None
