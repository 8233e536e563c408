"""New figures for a recorded bid, before anyone has said whose they are.

They either mend the authority's own entry of the bid, or are the supplier's correction of it.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import cached_property
from typing import Literal

from offers.evaluation.changes import (
    Change,
    changed_deviations,
    changed_figures,
    corrected_figures,
)
from offers.evaluation.corrections import Corrected, apply_corrections
from offers.evaluation.evaluate import evaluate
from offers.evaluation.law import FIXED_PRICE_KINDS
from offers.evaluation.tender import Bid, CallRate, Correction, Tender

CorrectionKind = Literal["correction", "new_offer"]


@dataclass(frozen=True)
class Alteration:
    tender: Tender
    bid: Bid
    """As it is stored: the submitted figures, with its corrections beside them."""
    mended: Bid
    """What it becomes if the figures mend the authority's entry."""
    correction: Correction = field(default_factory=Correction)
    """What is added to it if they come from the supplier."""

    @cached_property
    def changes(self) -> list[Change]:
        return changed_figures(self.tender, self.bid, self.mended)

    @cached_property
    def deviation_changes(self) -> list[str]:
        return changed_deviations(self.tender, self.bid, self.mended)

    @cached_property
    def needs_answer(self) -> bool:
        """False for the first entry of prices, which may take several sittings."""
        if any(change.old is not None for change in self.changes):
            return True
        if self.bid.corrections and self.corrects:
            return True
        asked = any(request.sent_on for request in self.bid.qualification.clarifications)
        entered = asked or came_from_file(self.bid) or self.bid.corrections
        return bool(entered and (self.changes or self.deviation_changes))

    @property
    def kinds(self) -> tuple[CorrectionKind, ...]:
        """What the procedure lets the supplier send."""
        fixed = self.tender.procedure.kind in FIXED_PRICE_KINDS
        return ("correction",) if fixed else ("correction", "new_offer")

    @cached_property
    def steps(self) -> dict[str, Corrected]:
        """What would become of the supplier's figures, for each of `kinds`."""
        steps: dict[str, Corrected] = {}
        for kind in self.kinds:
            corrections = (*self.bid.corrections, replace(self.correction, kind=kind))
            _bid, all_steps = apply_corrections(
                self.tender, replace(self.bid, corrections=corrections)
            )
            steps[kind] = all_steps[-1]
        return steps

    @cached_property
    def corrected(self) -> list[Change]:
        """The supplier's figures beside the bid as it is evaluated now."""
        return corrected_figures(self.tender, self.steps["correction"])

    @cached_property
    def corrected_deviations(self) -> list[str]:
        step = self.steps["correction"]
        return changed_deviations(self.tender, step.before, step.after)

    @property
    def corrects(self) -> bool:
        """As the supplier's figures, they say something new."""
        return bool(self.corrected or self.corrected_deviations)


def correction_between(before: Bid, after: Bid) -> Correction:
    """The unit prices, discounts and call rates of `after` that `before` does not have."""
    return Correction(
        prices={
            code: price for code, price in after.prices.items() if price != before.prices.get(code)
        },
        discounts=dict(sorted(after.discounts.items() - before.discounts.items())),
        call_rates={
            direction: rate
            for direction, rate in after.call_rates.items()
            if rate and rate != (before.call_rates.get(direction) or CallRate())
        },
    )


def came_from_file(bid: Bid) -> bool:
    """A price that was entered anew names no cell, but then the bid has a record of that."""
    return bool(bid.sources or bid.reentries)


def has_figures(bid: Bid) -> bool:
    return bool(bid.corrections) or any(figure is not None for figure in _figures(bid))


def evaluated_price(tender: Tender, bid: Bid) -> Decimal | None:
    """A bid's price does not depend on the other bids."""
    return evaluate(replace(tender, bids=(bid,), tie_decisions=())).bids[bid.id].price


def _figures(bid: Bid) -> Iterator[Decimal | None]:
    yield from bid.prices.values()
    yield from bid.discounts.values()
    yield from bid.stated.rows.values()
    for record in (bid.stated.month, bid.stated.contract, *filter(None, bid.call_rates.values())):
        yield from vars(record).values()
