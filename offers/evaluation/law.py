"""Where Act 134/2016 Sb. applies, and the figures that Czech law sets, each with its date."""

from collections.abc import Mapping
from dataclasses import dataclass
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

DOCUMENT_MONTHS = 3
"""How long before the start a proof of basic eligibility may date from: § 86(3)."""
REGISTER_LIMIT_ENDED = date(2023, 7, 16)
"""Until Act 166/2023 Sb., that limit also held for an extract from the commercial register."""
LIST_EXTRACT_MONTHS = 3
"""The age of an extract from the list of qualified suppliers: § 228."""
REFERENCE_YEARS = {"services": 3, "supplies": 3, "works": 5}
"""How far back references count: § 79(2)."""


@dataclass(frozen=True)
class Period:
    days: int
    section: str
    working_days: bool = False


PERIODS = {
    IN_FORCE_FROM: {
        "objections": Period(15, "242(2)"),
        "decision": Period(15, "245(1)"),
        "complaint": Period(10, "251(2)"),
        "review": Period(60, "246(1)(d)"),
        "figures": Period(5, "109(3)", working_days=True),
        "cancellation": Period(3, "128(1)", working_days=True),
        "simplified_cancellation": Period(5, "53(8)", working_days=True),
        "result": Period(30, "126"),
        "written_report": Period(30, "217", working_days=True),
    }
}
"""An amendment adds its date, with the periods that it changes."""

OBJECTION_DAYS = PERIODS[IN_FORCE_FROM]["objections"].days

EXCLUSION_SECTIONS = {
    "conditions": "48(2)(a)",
    "no_clarification": "48(2)(b)",
    "untrue_data": "48(2)(c)",
    "no_security": "48(3)",
    "low_price": "48(4)",
    "unfit": "48(5)",
    "unlawful_performance": "48(5)(a)",
    "conflict": "48(5)(b)",
    "prior_involvement": "48(5)(c)",
    "past_failures": "48(5)(d)",
    "undue_influence": "48(5)(e)",
    "misconduct": "48(5)(f)",
    "collusion": "48(6)(a)",
    "concerted_bids": "48(6)(b)",
    "paper_shares": "48(7)",
    "sanctions": "48a(2)",
    "sub_sanctions": "48a(4)",
    "subcontractor": "85(3)",
    "qualification_change": "88(2)",
    "second_bid": "107(5)",
    "no_owner": "122(8)(a)",
    "no_documents": "122(8)(b)",
    "failed_samples": "122(8)(c)",
    "not_signed": "124(2)",
    "owner_conflict": "124(3)",
}
GROUNDS_FOR_A_WINNER = (
    "no_owner",
    "no_documents",
    "failed_samples",
    "not_signed",
    "owner_conflict",
)
"""Only a selected supplier can be excluded on these."""
COMMON_GROUNDS = (
    "conditions",
    "no_clarification",
    "untrue_data",
    "no_security",
    "low_price",
    "unfit",
    "collusion",
    "sanctions",
    "second_bid",
)
"""Those that are offered outside the act too."""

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
    return act_applies(tender.procedure.kind, tender.procedure.started_on)


def act_applies(kind: str, started_on: date | None) -> bool:
    return (not started_on or started_on >= IN_FORCE_FROM) and kind not in ("", "small_scale")


def notice_is_optional(tender: Tender) -> bool:
    """§ 50 asks for no notice of selection where an award procedure has one participant."""
    suppliers = {x.supplier.ico or x.supplier.name for x in tender.bids if not tender.is_late(x)}
    return under_act(tender) and tender.procedure.kind not in CALL_OFF_KINDS and len(suppliers) < 2


def period(name: str, day: date) -> Period:
    """The period that an event of this day starts."""
    versions = {start: periods[name] for start, periods in PERIODS.items() if name in periods}
    return _in_force(versions, day) or versions[min(versions)]


def cancellation_period(kind: str) -> str | None:
    """Its name in `PERIODS`. The act sets none for a call-off, nor under § 128(3)."""
    if kind in ("negotiated_without_notice", *CALL_OFF_KINDS):
        return None
    return "simplified_cancellation" if kind == "simplified" else "cancellation"


def estimate_in_czk(tender: Tender) -> Decimal | None:
    """The whole contract's estimate, or its lots' if they add up to more. None if not known."""
    lots = sum((lot.estimated_value or ZERO for lot in tender.lots), ZERO)
    estimate = max(tender.estimated_value or ZERO, lots)
    return estimate if estimate and tender.currency == "CZK" else None


def _in_force(table: Mapping[date, T], day: date) -> T | None:
    begun = [start for start in table if start <= day]
    return table[max(begun)] if begun else None
