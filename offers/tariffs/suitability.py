"""Whether a published price list is of a tender's time, and of its kind of service."""

import re
from collections.abc import Iterable, Mapping
from datetime import date
from typing import Literal

from offers.base.values import PRAGUE
from offers.evaluation.qualification.dates import add_months
from offers.evaluation.tender import Entry, Item, Tender
from offers.tariffs.tariff import Tariff

# A list does not say when it was replaced, so it is taken as current for this long.
CURRENT_MONTHS = 12

Network = Literal["fixed", "mobile"]
Doubt = Literal[
    "tender_undated", "list_undated", "later", "outdated", "kind_unknown", "other_kind", "one_kind"
]

_WORDS: dict[Network, str] = {
    "fixed": r"isdn|2mbl|\bsip\b|analog|provolb|pevn\w+ lin[ek]|fixed line|landline",
    "mobile": r"\be?sim\b|\b[sm]ms\b|roaming",
}


def day_of(tender: Tender) -> date | None:
    """The tender's start or, without one, the first day on which it is known to have run."""
    if tender.procedure.started_on:
        return tender.procedure.started_on
    moments = (tender.procedure.deadline, *(bid.received_at for bid in tender.bids))
    days = [moment.astimezone(PRAGUE).date() for moment in moments if moment]
    requests = (request for bid in tender.bids for request in bid.qualification.clarifications)
    return min([*days, *(request.sent_on for request in requests if request.sent_on)], default=None)


def network_of(prices: Tariff) -> Network:
    return "mobile" if any(rate.service != "call" for rate in prices.rated.values()) else "fixed"


def networks_in(entries: Iterable[Entry]) -> set[Network]:
    """What the items' codes and names show. A call sample does not say what it is called from."""
    text = " ".join(f"{item.code} {item.name}" for item in entries if isinstance(item, Item))
    return {network for network, words in _WORDS.items() if re.search(words, text, re.IGNORECASE)}


def doubts(prices: Tariff, day: date | None, networks: set[Network]) -> list[Doubt]:
    """Why the list may not suit a lot. Only one without any is chosen for the officer."""
    found: list[Doubt] = []
    if not day:
        found.append("tender_undated")
    if not prices.valid_from:
        found.append("list_undated")
    elif day and day < prices.valid_from:
        found.append("later")
    elif day and day >= add_months(prices.valid_from, CURRENT_MONTHS):
        found.append("outdated")
    if not networks:
        found.append("kind_unknown")
    elif network_of(prices) not in networks:
        found.append("other_kind")
    elif len(networks) > 1:
        found.append("one_kind")
    return found


def suited(lists: Mapping[str, Tariff], day: date | None, networks: set[Network]) -> str | None:
    """The name of the latest list that suits the lot, if any does."""
    fitting = (name for name, prices in lists.items() if not doubts(prices, day, networks))
    return max(fitting, key=lambda name: lists[name].valid_from or date.min, default=None)


def may_be_bid(prices: Tariff, day: date | None, networks: set[Network]) -> bool:
    """Whether a bid could rest on the list. It may be one that takes effect after the bidding."""
    if day and prices.valid_from and add_months(day, CURRENT_MONTHS) <= prices.valid_from:
        return False
    return not {"outdated", "other_kind"} & set(doubts(prices, day, networks))
