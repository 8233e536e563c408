"""What an evaluation says about one bid."""

from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Literal

from offers.evaluation.criteria import Kind, Settlement, TieDecision
from offers.evaluation.findings import Finding, Group, by_kind, is_evaluated_total
from offers.evaluation.money import ZERO
from offers.evaluation.pricing import Pricing
from offers.evaluation.scoring import Part
from offers.evaluation.tender import Bid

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
