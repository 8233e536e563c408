"""Findings that a bid is not what the tender asked for, or that its supplier bid twice."""

import re
from collections.abc import Collection, Iterator, Sequence
from decimal import Decimal
from fractions import Fraction

from offers.base.identifiers import name_key
from offers.evaluation.findings import Finding
from offers.evaluation.money import rounded
from offers.evaluation.pricing import Pricing
from offers.evaluation.risks import Found
from offers.evaluation.scoring import offered as offered_under
from offers.evaluation.tender import Bid, Deviation, Entry, Item, Tender

_LEGAL_FORM = re.compile(
    r"[\s,]+(?:(?:spol\.?\s*)?s\.?\s*r\.?\s*o|společnost s ručením omezeným|a\.?\s*s"
    r"|akciová společnost|v\.?\s*o\.?\s*s|k\.\s*s|se|ltd|gmbh)\b\.?",
    re.IGNORECASE,
)


def outside_limits(
    tender: Tender, bid: Bid, price: Decimal | None, pricing: Pricing
) -> Iterator[Finding]:
    """Marks are held against a limit by their mean."""
    for criterion in tender.all_criteria:
        values = offered_under(tender, criterion, bid, price, pricing)
        if not values:
            continue
        mean = sum(map(Fraction, values), Fraction(0)) / len(values)
        for test, limit, sign in (
            ("at_least", criterion.at_least, -1),
            ("at_most", criterion.at_most, 1),
        ):
            if limit is not None and sign * (mean - Fraction(limit)) > 0:
                yield Finding(
                    "outside_limit",
                    criterion.code,
                    name=criterion.name,
                    unit=tender.currency if criterion.is_price else criterion.unit,
                    test=test,
                    price=values[0] if len(values) == 1 else rounded(mean, 6).normalize(),
                    reference=limit,
                )


def different_offers(tender: Tender, bid: Bid) -> Iterator[Finding]:
    """A deviation lapses once the tender's item has the unit and quantity that were priced."""
    if not bid.deviations:
        return
    entries = {entry.code: entry for entry in tender.entries[bid.lot]}
    for deviation in {(each.item, each.added): each for each in bid.deviations}.values():
        if not deviation.item:
            yield Finding("different_offer", name=deviation.added, test="added")
        elif finding := _different(entries[deviation.item], deviation):
            yield finding


def _different(entry: Entry, deviation: Deviation) -> Finding | None:
    unit, quantity = (
        (entry.unit, entry.quantity) if isinstance(entry, Item) else ("", Decimal(entry.calls))
    )
    same_unit = not deviation.unit or deviation.unit.casefold().split() == unit.casefold().split()
    if same_unit and deviation.quantity in (None, quantity) and not deviation.unreadable:
        return None
    offered = quantity if deviation.quantity is None else deviation.quantity
    return Finding(
        "different_offer",
        entry.code,
        name=entry.name,
        unit=unit,
        stated_unit=deviation.unit or unit,
        test="unreadable" if deviation.unreadable else "",
        stated=None if deviation.unreadable else offered,
        computed=quantity,
    )


def repeated_bidders(tender: Tender, bids: Sequence[Bid], ranked: Collection[str]) -> Found:
    """Pairs of bids that share a supplier or a joint bidder, of which at least one is ranked.

    A late or withdrawn bid counts as not submitted, so it puts no other in doubt.
    """
    bidders = {bid.id: _bidders(bid) for bid in bids}
    timely = [bid for bid in bids if not tender.disregards(bid)]
    for bid in bids:
        others = tuple(
            other
            for other in timely
            if other is not bid
            and (bid.id in ranked or other.id in ranked)
            and _share_a_bidder(bidders[bid.id], bidders[other.id])
        )
        if others:
            yield bid.id, Finding("second_bid", others=others)


def bids_by_bidder(bids: Sequence[Bid]) -> list[tuple[str, ...]]:
    """For each supplier or joint bidder, the ids of the bids that it takes part in."""
    bidders = {bid.id: _bidders(bid) for bid in bids}
    parties = dict.fromkeys(party for own in bidders.values() for party in own)
    return list(
        dict.fromkeys(
            tuple(id for id, own in bidders.items() if _share_a_bidder([party], own))
            for party in parties
        )
    )


def _bidders(bid: Bid) -> list[tuple[str | None, str]]:
    """Each one's number and name. A VAT group's DIČ, CZ699…, is shared by several companies."""
    supplier = bid.supplier
    dic = "" if (supplier.dic or "").startswith("CZ699") else supplier.dic or ""
    parties = [(supplier.ico or dic.removeprefix("CZ"), supplier.name)]
    parties += [(each.ico or "", each.name) for each in supplier.members]
    return [(number or None, name_key(_LEGAL_FORM.sub("", name))) for number, name in parties]


def _share_a_bidder(
    ones: Sequence[tuple[str | None, str]], others: Sequence[tuple[str | None, str]]
) -> bool:
    return any(
        ico == other_ico if ico and other_ico and len(ico) == len(other_ico) else name == other_name
        for ico, name in ones
        for other_ico, other_name in others
    )
