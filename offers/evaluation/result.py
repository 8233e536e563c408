"""The one result that every page and document shows."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Literal

from offers.evaluation.findings import Finding
from offers.evaluation.pricing import Pricing
from offers.evaluation.tender import Bid, Entry, Lot, Tender

Status = Literal["ranked", "incomplete", "excluded", "late"]


@dataclass(frozen=True, kw_only=True)
class Gap:
    """How much dearer a bid is than the leader; negative if it is cheaper."""

    amount: Decimal
    percent: Decimal | None


@dataclass(frozen=True, kw_only=True)
class BidResult:
    bid: Bid
    status: Status
    pricing: Pricing
    price: Decimal | None
    """The evaluated price, or None while a unit price is blank."""
    rank: int | None = None
    score: Decimal | None = None
    gap: Gap | None = None
    findings: tuple[Finding, ...] = ()


@dataclass(frozen=True, kw_only=True)
class LotResult:
    lot: Lot
    entries: tuple[Entry, ...]
    ranked: tuple[BidResult, ...]
    """Best first."""
    unranked: tuple[BidResult, ...]

    @property
    def bids(self) -> tuple[BidResult, ...]:
        return self.ranked + self.unranked

    @property
    def winners(self) -> tuple[BidResult, ...]:
        return tuple(result for result in self.ranked if result.rank == 1)

    @cached_property
    def sections(self) -> Mapping[str, tuple[Entry, ...]]:
        found: dict[str, list[Entry]] = {}
        for entry in self.entries:
            found.setdefault(entry.section, []).append(entry)
        return {name: tuple(entries) for name, entries in found.items()}

    def cheapest(self, code: str) -> Decimal | None:
        """A row's lowest amount, or None if the ranked bids do not differ in it."""
        amounts = {result.pricing.rows[code] for result in self.ranked}
        return min(a for a in amounts if a is not None) if len(amounts) > 1 else None


@dataclass(frozen=True, kw_only=True)
class Evaluation:
    tender: Tender
    lots: tuple[LotResult, ...]

    @cached_property
    def bids(self) -> Mapping[str, BidResult]:
        return {result.bid.id: result for lot in self.lots for result in lot.bids}

    def lot(self, code: str) -> LotResult:
        return next(result for result in self.lots if result.lot.code == code)
