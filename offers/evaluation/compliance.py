"""Findings that a bid is not what the tender asked for, or that its supplier bid twice."""

import re
from collections.abc import Collection, Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from itertools import combinations
from typing import NamedTuple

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
_SHORT_FORMS = {"spolsro": "sro", "společnostsručenímomezeným": "sro", "akciováspolečnost": "as"}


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
    """For each supplier or joint bidder, the ids of the bids that it takes part in.

    Nobody is asked about this, so one name with two legal forms is two suppliers here.
    """
    bidders = {bid.id: _bidders(bid) for bid in bids}
    parties = dict.fromkeys(party for own in bidders.values() for party in own)
    return list(
        dict.fromkeys(
            tuple(id for id, own in bidders.items() if any(party.is_surely(x) for x in own))
            for party in parties
        )
    )


def alike_names(bids: Sequence[Bid]) -> Iterator[tuple[str, str, bool]]:
    """Two spellings that no number tells apart, and whether they count as one supplier."""
    parties = dict.fromkeys(party for bid in bids for party in _bidders(bid))
    for one, other in combinations(parties, 2):
        if one.name != other.name and not one.has_number_like(other) and one.key == other.key:
            yield one.name, other.name, one.is_surely(other)


class _Party(NamedTuple):
    number: str
    name: str
    key: str
    """The name without its legal form, case, accents and punctuation."""
    form: str

    def has_number_like(self, other: "_Party") -> bool:
        return bool(self.number) and len(self.number) == len(other.number)

    def may_be(self, other: "_Party") -> bool:
        return self.number == other.number if self.has_number_like(other) else self.key == other.key

    def is_surely(self, other: "_Party") -> bool:
        forms = {self.form, other.form} - {""}
        return self.may_be(other) and (self.has_number_like(other) or len(forms) < 2)


def _bidders(bid: Bid) -> list[_Party]:
    """A VAT group's DIČ, CZ699…, is shared by several companies."""
    supplier = bid.supplier
    dic = "" if (supplier.dic or "").startswith("CZ699") else supplier.dic or ""
    parties = [(supplier.ico or dic.removeprefix("CZ"), supplier.name)]
    parties += [(each.ico or "", each.name) for each in supplier.members]
    return [
        _Party(number, name, name_key(_LEGAL_FORM.sub("", name)), _legal_form(name))
        for number, name in parties
    ]


def _legal_form(name: str) -> str:
    letters = re.sub(r"\W", "", "".join(_LEGAL_FORM.findall(name)[-1:])).casefold()
    return _SHORT_FORMS.get(letters, letters)


def _share_a_bidder(ones: Sequence[_Party], others: Sequence[_Party]) -> bool:
    return any(one.may_be(other) for one in ones for other in others)
