"""The one result that every page and document shows."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from offers.evaluation import versions
from offers.evaluation.allocation import Allocation
from offers.evaluation.bid_result import BidResult, Gap, Status
from offers.evaluation.criteria import TieDecision
from offers.evaluation.findings import KINDS, Group
from offers.evaluation.scoring import Contest
from offers.evaluation.sensitivity import Sensitivity
from offers.evaluation.tender import Entry, Lot, Period, Tender

__all__ = ["BidResult", "Evaluation", "Gap", "LotResult", "Status"]


@dataclass(frozen=True, kw_only=True)
class LotResult:
    tender: Tender
    """With the lot's own pricing, criteria, ranking and number of suppliers."""
    lot: Lot
    entries: tuple[Entry, ...]
    contest: Contest
    ranked: tuple[BidResult, ...]
    """Best first."""
    unranked: tuple[BidResult, ...]
    tie_decision: TieDecision | None = None
    """The recorded decision, if it is about the bids that tie now."""
    rules: int = versions.CURRENT
    allocation: Allocation | None = None
    """Set if the allocation of several lots decides this one."""

    @property
    def cancelled(self) -> str:
        """The reasons for cancelling: the lot's own, or an undivided tender's."""
        whole = self.tender.conclusion.why_cancelled if len(self.tender.all_lots) == 1 else ""
        return self.lot.cancelled.strip() or whole.strip()

    @property
    def bids(self) -> tuple[BidResult, ...]:
        return self.ranked + self.unranked

    @property
    def winners(self) -> tuple[BidResult, ...]:
        return tuple(result for result in self.ranked if result.rank == 1)

    @property
    def selected(self) -> BidResult | None:
        """The first of the awarded bids."""
        return next(iter(self.awarded), None) if self.rules >= versions.GUARDS else self.leader

    @property
    def awarded(self) -> tuple[BidResult, ...]:
        """The bids that get the contract, best first."""
        if self.cancelled:
            return ()
        if self.allocation:
            return tuple(each for each in self.ranked if each.bid.id in self.allocation.chosen)
        passed_over = set(self.contest.tied)
        if decision := self.tie_decision:
            passed_over -= {decision.selected, *decision.also_selected}
        return tuple(
            each
            for each in self.ranked
            if (each.rank or 0) <= self.tender.suppliers_per_lot and each.bid.id not in passed_over
        )

    def awarded_price(self, result: BidResult) -> Decimal | None:
        """The evaluated price, less the discount for several lots that the award earns."""
        prices = self.allocation.prices if self.allocation else {}
        return prices.get(result.bid.id, result.price)

    @property
    def tied(self) -> tuple[BidResult, ...]:
        """The bids among which people must decide, or have decided, who is awarded."""
        tied = () if self.allocation else self.contest.tied
        return tuple(result for result in self.ranked if result.bid.id in tied)

    @property
    def undecided(self) -> bool:
        """A tie, or an allocation, waits for people's decision."""
        if self.allocation:
            return not self.allocation.decided
        return bool(self.tied) and not self.tie_decision

    @property
    def leader(self) -> BidResult | None:
        """The sole winner, or the one that a recorded decision picked from a tie."""
        if (decision := self.tie_decision) and self.tender.suppliers_per_lot == 1:
            return next(result for result in self.winners if result.bid.id == decision.selected)
        return self.winners[0] if len(self.winners) == 1 else None

    @property
    def tie_message(self) -> str:
        if not self.tie_decision:
            return ""
        from offers.evaluation import verdicts

        chosen = self.tie_decision.selected, *self.tie_decision.also_selected
        names = (each.bid.supplier.name for each in self.ranked if each.bid.id in chosen)
        return verdicts.tie_decision(self.tie_decision, "; ".join(names))

    @cached_property
    def contenders(self) -> tuple[BidResult, ...]:
        """The bids that are ranked, or will be once they have their values, in order of id."""
        live = (r for r in self.bids if r.status in ("ranked", "incomplete") and not r.lacks_price)
        return tuple(sorted(live, key=lambda result: result.bid.id))

    @cached_property
    def groups(self) -> tuple[Group, ...]:
        """The findings of the bids that are still in the procedure: open and grave ones first."""
        groups = (
            g for result in self.bids if result.in_procedure for g in result.groups if g.major
        )
        return tuple(sorted(groups, key=lambda g: (not g.open_count, KINDS.index(g.kind))))

    @property
    def minor_groups(self) -> tuple[Group, ...]:
        return tuple(group for r in self.bids if r.in_procedure for group in r.minor_groups)

    @cached_property
    def compared(self) -> tuple[BidResult, ...]:
        """The columns of the item comparison: the ranked bids, then the incomplete ones."""
        return self.ranked + tuple(r for r in self.unranked if r.status == "incomplete")

    @property
    def itemised(self) -> bool:
        """No ranked bid stands on its stated total alone."""
        return all(result.itemised for result in self.ranked)

    @cached_property
    def sensitivity(self) -> Sensitivity:
        return Sensitivity(self.contest, self.ranked, self.allocation is not None)

    @cached_property
    def sections(self) -> Mapping[str, tuple[Entry, ...]]:
        found: dict[str, list[Entry]] = {}
        for entry in self.entries:
            found.setdefault(entry.section, []).append(entry)
        return {name: tuple(entries) for name, entries in found.items()}

    @property
    def periods(self) -> tuple[Period, ...]:
        """The periods that the lot has totals for."""
        monthly = any(entry.per == "month" for entry in self.entries)
        monthly |= self.tender.pricing == "total" and self.tender.period == "month"
        return ("month", "contract") if monthly else ("contract",)

    def cheapest(self, code: str) -> Decimal | None:
        """A row's lowest amount, or None if the ranked bids do not differ in it."""
        amounts = {result.pricing.rows[code] for result in self.ranked} - {None}
        return min(a for a in amounts if a is not None) if len(amounts) > 1 else None


@dataclass(frozen=True, kw_only=True)
class Evaluation:
    tender: Tender
    lots: tuple[LotResult, ...]
    rules: int = versions.CURRENT
    allocation: Allocation | None = None

    @cached_property
    def bids(self) -> Mapping[str, BidResult]:
        return {result.bid.id: result for lot in self.lots for result in lot.bids}

    def lot(self, code: str) -> LotResult:
        return next(result for result in self.lots if result.lot.code == code)
