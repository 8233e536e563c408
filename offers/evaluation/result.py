"""The one result that every page and document shows."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Literal

from offers.evaluation import verdicts
from offers.evaluation.criteria import Kind, Settlement, TieDecision
from offers.evaluation.findings import KINDS, Finding, Group, by_kind, is_evaluated_total
from offers.evaluation.money import ZERO
from offers.evaluation.pricing import Pricing
from offers.evaluation.scoring import Contest, Part
from offers.evaluation.sensitivity import Sensitivity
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
    adjustment: Decimal = ZERO
    """By how much the evaluated price is above the computed one, where the stated total stands."""
    rank: int | None = None
    score: Decimal | None = None
    parts: tuple[Part, ...] = ()
    gap: Gap | None = None
    findings: tuple[Finding, ...] = ()
    tie_decision: TieDecision | None = None

    @cached_property
    def groups(self) -> tuple[Group, ...]:
        """The findings by kind, the gravest kind first."""
        return tuple(
            Group(self.bid, kind, findings, self._decided(kind))
            for kind, findings in by_kind(self.findings).items()
        )

    def group(self, kind: str) -> Group | None:
        return next((group for group in self.groups if group.kind == kind), None)

    @cached_property
    def disputed_total(self) -> Finding | None:
        """The finding that the bid states another evaluated price than its unit prices give."""
        return next(filter(is_evaluated_total, self.findings), None)

    @property
    def total_settled(self) -> bool:
        """Whether the committee has recorded which of the two stands, for today's figures."""
        group = self.group("total_mismatch")
        lines = group.lines if group else ()
        return any(x.finding is self.disputed_total and x.state == "accepted" for x in lines)

    def _decided(self, kind: Kind) -> Settlement | None:
        if kind == "tie" and (tie := self.tie_decision):
            return Settlement(kind=kind, figures="", note=tie.reason, by=tie.by, on=tie.on)
        if kind == "total_mismatch" and self.bid.evaluate_on_reason.strip():
            return Settlement(kind=kind, figures="", note=self.bid.evaluate_on_reason)
        return None


@dataclass(frozen=True, kw_only=True)
class LotResult:
    tender: Tender
    lot: Lot
    entries: tuple[Entry, ...]
    contest: Contest
    ranked: tuple[BidResult, ...]
    """Best first."""
    unranked: tuple[BidResult, ...]
    tie_decision: TieDecision | None = None
    """The recorded decision, if it is about the bids that share first place now."""

    @property
    def bids(self) -> tuple[BidResult, ...]:
        return self.ranked + self.unranked

    @property
    def winners(self) -> tuple[BidResult, ...]:
        return tuple(result for result in self.ranked if result.rank == 1)

    @property
    def selected(self) -> BidResult | None:
        """The sole winner, or the one that a recorded decision picked from a tie."""
        if decision := self.tie_decision:
            return next(result for result in self.winners if result.bid.id == decision.selected)
        return self.winners[0] if len(self.winners) == 1 else None

    @property
    def tie_message(self) -> str:
        if not self.tie_decision or not self.selected:
            return ""
        return verdicts.tie_decision(self.tie_decision, self.selected.bid.supplier.name)

    @cached_property
    def contenders(self) -> tuple[BidResult, ...]:
        """The bids that are ranked, or will be once they have their values, in order of id."""
        live = (
            r for r in self.bids if r.status in ("ranked", "incomplete") and r.price is not None
        )
        return tuple(sorted(live, key=lambda result: result.bid.id))

    @cached_property
    def groups(self) -> tuple[Group, ...]:
        """The findings of the bids that are still in the procedure: open and grave ones first."""
        live = (result for result in self.bids if result.status in ("ranked", "incomplete"))
        groups = (group for result in live for group in result.groups)
        return tuple(sorted(groups, key=lambda g: (not g.open_count, KINDS.index(g.kind))))

    @cached_property
    def sensitivity(self) -> Sensitivity:
        return Sensitivity(self.contest, self.ranked)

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
