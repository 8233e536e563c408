"""Applies a supplier's corrections to its bid, as far as § 46(3) of the act lets them stand."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import Decimal

from offers.evaluation.findings import Finding
from offers.evaluation.law import FIXED_PRICE_KINDS
from offers.evaluation.money import ZERO, rounded
from offers.evaluation.pricing import (
    computed_price,
    price_bid,
    stated_price,
    stated_totals,
    totals_in_order,
)
from offers.evaluation.tender import (
    Basis,
    Bid,
    Correction,
    Item,
    Period,
    Stated,
    StatedTotal,
    Tender,
)


@dataclass(frozen=True, kw_only=True)
class Corrected:
    """One correction, with the bid before it and the bid that it would make."""

    number: int
    correction: Correction
    before: Bid
    after: Bid
    period: Period
    basis: Basis
    old_total: Decimal
    new_total: Decimal
    """The two totals that were compared, in the bid's own currency."""
    negotiated: bool
    """It is a new offer, in a procedure that allows one."""

    @property
    def stands(self) -> bool:
        return self.negotiated or self.old_total == self.new_total


def apply_corrections(tender: Tender, bid: Bid) -> tuple[Bid, tuple[Corrected, ...]]:
    """The bid that is evaluated, which holds no corrections, and what became of each one."""
    current, steps = replace(bid, corrections=()) if bid.corrections else bid, []
    for number, correction in enumerate(bid.corrections, 1):
        steps.append(step := _corrected(tender, current, correction, number))
        if step.stands:
            current = step.after
    return current, tuple(steps)


def submitted_price(tender: Tender, bid: Bid) -> Decimal:
    """The stated total or, without one, the sum of the rows that were priced."""
    stated = stated_price(tender, bid)
    return computed_price(tender, price_bid(tender, bid)) if stated is None else stated


def changed_totals(tender: Tender, steps: tuple[Corrected, ...]) -> Iterator[Finding]:
    for step in steps:
        if not step.stands:
            yield Finding(
                "changed_total",
                test=str(step.number),
                currency=step.before.currency or tender.currency,
                period=step.period,
                basis=step.basis,
                stated=step.old_total,
                computed=step.new_total,
                stake=abs(step.old_total - step.new_total),
            )


def unrecorded_prices(bid: Bid) -> Iterator[Finding]:
    """Give it the bid as it is stored, with its corrections."""
    imported = {file.sha256 for each in bid.corrections for file in each.files}
    imported |= {source.sha256 for source in bid.sources}
    for file in bid.later_files:
        if file.sha256 not in imported:
            yield Finding("unrecorded_prices", name=file.name, test=file.sha256[:16])


def restated(stated: Stated, correction: Correction) -> Stated:
    """With the totals that the correction names in place of the earlier ones."""

    def merged(old: StatedTotal, new: StatedTotal) -> StatedTotal:
        return replace(old, **{key: total for key, total in vars(new).items() if total is not None})

    month, contract = stated.month, stated.contract
    return replace(
        stated,
        month=merged(month, correction.month),
        contract=merged(contract, correction.contract),
    )


def _corrected(tender: Tender, bid: Bid, correction: Correction, number: int) -> Corrected:
    negotiated = correction.kind == "new_offer" and tender.procedure.kind not in FIXED_PRICE_KINDS
    after = _applied(tender, bid, correction, negotiated)
    compared = list(_compared_totals(tender, bid, after, correction, negotiated))
    period, basis, old, new = next((each for each in compared if each[2] != each[3]), compared[0])
    return Corrected(
        number=number,
        correction=correction,
        before=bid,
        after=after,
        period=period,
        basis=basis,
        old_total=old,
        new_total=new,
        negotiated=negotiated,
    )


def _compared_totals(
    tender: Tender, before: Bid, after: Bid, correction: Correction, negotiated: bool
) -> Iterator[tuple[Period, Basis, Decimal, Decimal]]:
    """Each total that must stay the same, as it was and as the correction has it."""
    if tender.for_lot(before.lot).pricing == "total":
        was, now = (
            rounded(getattr(stated_totals(tender, bid, tender.period), tender.compare) or ZERO)
            for bid in (before, after)
        )
        yield tender.period, tender.compare, was, now
        return
    old, new = (price_bid(tender, bid, convert=False) for bid in (before, after))
    order = totals_in_order(tender, before.lot)
    period, basis = next((key for key in order if before.stated.total(*key) is not None), order[0])
    stated = before.stated.total(period, basis)
    total = getattr(old.of(period), basis) if stated is None else rounded(stated)
    written = getattr(getattr(correction, period), basis)
    if not negotiated or written is None:
        yield period, basis, total, getattr(new.of(period), basis)
    if written is not None:
        yield period, basis, total, rounded(written)
    if period == "month":
        # A month's total says nothing of what is paid once.
        paid = before.stated.contract.net
        was = new.contract.net - new.once + old.once if paid is None else rounded(paid)
        yield "contract", "net", was, new.contract.net


def _applied(tender: Tender, bid: Bid, correction: Correction, negotiated: bool) -> Bid:
    """A row total and a source cell of the submitted bid do not describe a corrected price."""
    repriced = {
        entry.code
        for entry in tender.entries[bid.lot]
        if (
            entry.code in correction.prices
            or (bool(correction.discounts) and bid.prices.get(entry.code) is None)
            if isinstance(entry, Item)
            else entry.direction in correction.call_rates
        )
    }
    rows = {code: total for code, total in bid.stated.rows.items() if code not in repriced}
    totals = correction if negotiated else bid.stated
    stated = Stated(rows=rows, month=totals.month, contract=totals.contract)
    # Where only totals are evaluated, a correction can mend the one on the other basis.
    mends_totals = not negotiated or correction.month == correction.contract == StatedTotal()
    if mends_totals and tender.for_lot(bid.lot).pricing == "total":
        stated = replace(restated(bid.stated, correction), rows=rows)
    corrected = replace(
        bid,
        prices=bid.prices | correction.prices,
        discounts=bid.discounts | correction.discounts,
        call_rates={**bid.call_rates, **correction.call_rates},
        stated=stated,
        deviations=bid.deviations + correction.deviations,
        sources=tuple(
            replace(each, cells={k: cell for k, cell in each.cells.items() if k not in repriced})
            for each in bid.sources
        ),
    )
    if negotiated and stated.total(tender.period, tender.compare) is None:
        return replace(corrected, evaluate_on="computed", evaluate_on_reason="")
    return corrected
