"""The one result that every page and document shows."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from offers.evaluation import versions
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
    lot: Lot
    entries: tuple[Entry, ...]
    contest: Contest
    ranked: tuple[BidResult, ...]
    """Best first."""
    unranked: tuple[BidResult, ...]
    tie_decision: TieDecision | None = None
    """The recorded decision, if it is about the bids that share first place now."""
    rules: int = versions.CURRENT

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
        """The leader, unless the lot is cancelled."""
        return None if self.cancelled and self.rules >= versions.GUARDS else self.leader

    @property
    def awarded(self) -> tuple[BidResult, ...]:
        """The bids that get the contract, best first."""
        return (self.leader,) if self.leader and not self.cancelled else ()

    @property
    def leader(self) -> BidResult | None:
        """The sole winner, or the one that a recorded decision picked from a tie."""
        if decision := self.tie_decision:
            return next(result for result in self.winners if result.bid.id == decision.selected)
        return self.winners[0] if len(self.winners) == 1 else None

    @property
    def tie_message(self) -> str:
        if not self.tie_decision or not self.leader:
            return ""
        from offers.evaluation import verdicts

        return verdicts.tie_decision(self.tie_decision, self.leader.bid.supplier.name)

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
        return Sensitivity(self.contest, self.ranked)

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

    @cached_property
    def bids(self) -> Mapping[str, BidResult]:
        return {result.bid.id: result for lot in self.lots for result in lot.bids}

    def lot(self, code: str) -> LotResult:
        return next(result for result in self.lots if result.lot.code == code)
