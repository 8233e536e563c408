"""What an evaluation says about one bid."""

from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Literal

from offers.evaluation.corrections import Corrected
from offers.evaluation.criteria import Kind, Settlement, TieDecision
from offers.evaluation.findings import Finding, Group, by_kind, is_evaluated_total
from offers.evaluation.money import ZERO
from offers.evaluation.pricing import Pricing, converted
from offers.evaluation.scoring import Part
from offers.evaluation.tender import Bid, Period

Status = Literal["ranked", "incomplete", "noncompliant", "excluded", "late"]


@dataclass(frozen=True, kw_only=True)
class Gap:
    """How much dearer a bid is than the leader; negative if it is cheaper."""

    amount: Decimal
    percent: Decimal | None


@dataclass(frozen=True, kw_only=True)
class BidResult:
    bid: Bid
    """As it is evaluated: with the corrections that stand."""
    status: Status
    pricing: Pricing
    price: Decimal | None
    """The evaluated price, or None while a unit price is blank and no stated total stands."""
    adjustment: Decimal = ZERO
    """By how much the evaluated price is above the computed one, where the stated total stands."""
    rank: int | None = None
    score: Decimal | None = None
    parts: tuple[Part, ...] = ()
    gap: Gap | None = None
    findings: tuple[Finding, ...] = ()
    tie_decision: TieDecision | None = None
    corrections: tuple[Corrected, ...] = ()
    submitted_price: Decimal | None = None
    """Only for a bid with corrections."""

    @property
    def submitted(self) -> Bid:
        """The bid with the figures that it came with."""
        return self.corrections[0].before if self.corrections else self.bid

    @property
    def in_procedure(self) -> bool:
        return self.status not in ("excluded", "late")

    @cached_property
    def itemised(self) -> bool:
        """Every row has its price, so `pricing` holds the totals of the whole bid."""
        return not self.pricing.blanks

    def total(self, period: Period, basis: str) -> Decimal | None:
        """`net`, `vat` or `gross`. With blank prices, only a stated total that stands counts."""
        if self.itemised:
            return getattr(self.pricing.of(period), basis)
        stated = getattr(getattr(self.bid.stated, period), basis, None)
        return None if stated is None or self.price is None else converted(stated, self.bid)

    @cached_property
    def groups(self) -> tuple[Group, ...]:
        """The findings by kind, the gravest kind first."""
        return tuple(
            Group(self.bid, kind, findings, self._decided(kind))
            for kind, findings in by_kind(self.findings).items()
        )

    @property
    def minor_groups(self) -> tuple[Group, ...]:
        """The groups that have minor findings, whether or not they have others."""
        return tuple(group for group in self.groups if group.minor)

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
        stands = kind == "missing_price" and self.price is not None
        if (kind == "total_mismatch" or stands) and self.bid.evaluate_on_reason.strip():
            return Settlement(kind=kind, figures="", note=self.bid.evaluate_on_reason)
        return None
