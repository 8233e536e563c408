"""What an evaluation says about one bid."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from typing import Literal

from offers.evaluation.corrections import Corrected
from offers.evaluation.criteria import Criterion, Kind, Mark, Settlement, TieDecision
from offers.evaluation.findings import Finding, Group, by_kind, is_evaluated_total
from offers.evaluation.money import ZERO, Price
from offers.evaluation.pricing import Pricing, converted
from offers.evaluation.scoring import Part
from offers.evaluation.tender import Bid, Period

Status = Literal["ranked", "incomplete", "noncompliant", "excluded", "late", "withdrawn"]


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
    """The evaluated price, or None where it is not known or no price is evaluated."""
    price_from: Literal["items", "total", "none"] = "items"
    """Whether the lot evaluates priced items, a stated total, or no price at all."""
    totals: Mapping[Period, Price] = field(default_factory=dict)
    """Where the lot evaluates a stated total: the bid's own, in the tender's currency."""
    adjustment: Decimal = ZERO
    """By how much the evaluated price is above the computed one, where the stated total stands."""
    rank: int | None = None
    score: Decimal | None = None
    ranked_on: Decimal | None = None
    """The adjusted price or the price per point, where bids are ranked on one."""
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
        return self.status not in ("excluded", "late", "withdrawn")

    @property
    def lacks_price(self) -> bool:
        return self.price is None and self.price_from != "none"

    @cached_property
    def itemised(self) -> bool:
        """Every row has its price, so `pricing` holds the totals of the whole bid."""
        return self.price_from == "items" and not self.pricing.blanks

    def total(self, period: Period, basis: str) -> Decimal | None:
        """`net`, `vat` or `gross`. With blank prices, only a stated total that stands counts."""
        if self.itemised:
            return getattr(self.pricing.of(period), basis)
        if self.price_from != "items":
            return getattr(self.totals.get(period), basis, None)
        stated = getattr(getattr(self.bid.stated, period), basis, None)
        return None if stated is None or self.price is None else converted(stated, self.bid)

    def marks(self, criterion: Criterion) -> tuple[Mark, ...]:
        """The members' own marks; none where one value was entered for the bid."""
        given = self.bid.values.get(criterion.code)
        return given if isinstance(given, tuple) else ()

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
        return {x.state for x in lines if is_evaluated_total(x.finding)} == {"accepted"}

    def _decided(self, kind: Kind) -> Settlement | None:
        if kind == "tie" and (tie := self.tie_decision):
            return Settlement(kind=kind, figures="", note=tie.reason, by=tie.by, on=tie.on)
        stands = kind == "missing_price" and self.price is not None
        if (kind == "total_mismatch" or stands) and self.bid.evaluate_on_reason.strip():
            return Settlement(kind=kind, figures="", note=self.bid.evaluate_on_reason)
        return None
