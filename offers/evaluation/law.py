"""Where Act 134/2016 Sb. applies, and the figures that Czech law sets, each with its date."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from typing import TypeVar

from offers.evaluation.money import ZERO
from offers.evaluation.tender import Tender

T = TypeVar("T")

IN_FORCE_FROM = date(2016, 10, 1)

LARGE_CONTRACT = 300_000_000
LARGE_COMMITTEE = 5
"""A contract estimated above so many CZK is evaluated by at least so many members: § 42(2)."""

CALL_OFF_KINDS = ("framework_call_off", "dynamic_call_off")
"""Contracts awarded under a framework agreement (§ 135) or a dynamic purchasing system (§ 141)."""
FIXED_PRICE_KINDS = ("open", "restricted", "simplified", *CALL_OFF_KINDS)
"""The procedures in which a bid's price cannot be negotiated."""
QUALIFIED_KINDS = ("open", "restricted", "simplified", "negotiated", "negotiated_with_notice")
"""The procedures that must require qualification: § 53(4) and § 73."""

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
    """A contract whose subject is not stated is held to the lower limit."""
    return (_in_force(SMALL_SCALE_LIMITS, day) or {}).get(subject or "services")


def under_act(tender: Tender) -> bool:
    """False for a small-scale contract, an older procedure, and one whose kind is not stated."""
    procedure = tender.procedure
    recent = not procedure.started_on or procedure.started_on >= IN_FORCE_FROM
    return recent and procedure.kind not in ("", "small_scale")


def estimate_in_czk(tender: Tender) -> Decimal | None:
    """The whole contract's estimate, or its lots' if they add up to more. None if not known."""
    lots = sum((lot.estimated_value or ZERO for lot in tender.lots), ZERO)
    estimate = max(tender.estimated_value or ZERO, lots)
    return estimate if estimate and tender.currency == "CZK" else None


def _in_force(table: Mapping[date, T], day: date) -> T | None:
    begun = [start for start in table if start <= day]
    return table[max(begun)] if begun else None
