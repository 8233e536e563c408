"""A bid may come in several files. Those that price different items are its parts."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

from offers.evaluation import tender as core
from offers.evaluation.pricing import price_bid
from offers.sheets.bids import SheetBid

Totals = dict[tuple[core.Period, core.Basis], Decimal]

_FEW = 0.1


class Kept(NamedTuple):
    """What stays of a bid when a file is saved into it."""

    items: frozenset[str] = frozenset()
    files: frozenset[str] = frozenset()
    """The checksums of the files whose prices and remarks stay."""
    everything: bool = False
    """The file only adds to the bid's prices."""


def kept_of(bid: core.Bid, found: SheetBid) -> Kept:
    """A file replaces the earlier files with which it shares an item, and leaves the others."""
    by_file: dict[str, set[str]] = {}
    for source in bid.sources:
        by_file.setdefault(source.sha256, set()).update(source.cells)
    priced = {code for code, price in bid.prices.items() if price is not None}
    rated = {direction for direction, rate in bid.call_rates.items() if rate}
    shared = priced & found.prices.keys() or rated & {direction for direction, _kind in found.rates}
    if (priced or rated) and not shared:
        return Kept(frozenset(priced), frozenset(by_file), everything=True)
    others = {sha: own & priced for sha, own in by_file.items() if own.isdisjoint(found.prices)}
    return Kept(frozenset().union(*others.values()), frozenset(filter(others.get, others)))


def kept_deviations(bid: core.Bid, found: SheetBid, kept: Kept) -> tuple[core.Deviation, ...]:
    """An added row does not say which file it was in, so it stays while any other part does."""
    if not (kept.items or kept.everything):
        return tuple(found.deviations)
    staying = [
        each
        for each in bid.deviations
        if not each.item
        or each.item in kept.items
        or each.item in found.missing
        or (kept.everything and each.item not in found.prices)
    ]
    known = {(each.item, each.added) for each in staying}
    return (*staying, *(each for each in found.deviations if (each.item, each.added) not in known))


def of_the_whole(facts: core.Tender, totals: Totals, part: core.Bid, whole: core.Bid) -> Totals:
    """Without the totals that are nearer to the part's own sum than to that of the whole bid."""
    of_part, of_whole = (price_bid(facts, bid, convert=False) for bid in (part, whole))
    return {
        (period, basis): total
        for (period, basis), total in totals.items()
        if abs(total - getattr(of_whole.of(period), basis))
        <= abs(total - getattr(of_part.of(period), basis))
    }


def asked_together(
    facts: core.Tender, parts: Sequence[tuple[core.Bid, Totals]], whole: core.Bid
) -> Totals:
    """What the parts ask without VAT, if the sum that one of them states is not that of its rows.

    A sum that the whole bid's rows give is its total, whichever part states it.
    """
    found: Totals = {}
    for part, totals in parts:
        for (period, basis), total in totals.items():
            own, summed = (price_bid(facts, b, convert=False).of(period).net for b in (part, whole))
            if basis != "net" or abs(total - own) < 1:
                continue
            if abs(total - summed) < 1:
                return {(period, basis): total}
            found[period, basis] = found.get((period, basis), summed) + total - own
    return found


def with_totals(stated: core.Stated, totals: Totals) -> core.Stated:
    for (period, basis), total in totals.items():
        sums = replace(getattr(stated, period), **{str(basis): total})
        stated = replace(stated, **{str(period): sums})
    return stated


def is_nearly_whole(entries: Sequence[core.Entry], found: SheetBid) -> bool:
    """A file that lacks a few rows is likelier to be a faulty bid than a part of one."""
    present = {entry.section for entry in entries if entry.code not in found.missing}
    few = len(found.missing) <= _FEW * len(entries)
    return few and not found.blank_sheet and all(entry.section in present for entry in entries)
