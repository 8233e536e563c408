"""A bid's prices of linked items as parts of a tariff file, for its own tariff to start from."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from offers.base.formats import plain
from offers.evaluation.item_usage import HOME, ItemUsage
from offers.evaluation.money import rounded
from offers.evaluation.pricing import billing_of, unit_price
from offers.evaluation.tender import Bid, Item, Tender
from offers.tariffs import countries
from offers.tariffs.real_usage import item_zones
from offers.tariffs.sample import Direction
from offers.tariffs.zones import ZONE


def tariff_parts(tender: Tender, bid: Bid, directions: Sequence[Direction]) -> dict[str, Any]:
    """A direction for each item. Data packs stay with the items, and so are not here."""
    table = {direction.code: direction.prefixes for direction in directions}
    priced = [
        (item, item.usage, price)
        for item in tender.entries[bid.lot]
        if isinstance(item, Item) and item.usage and (price := unit_price(item, bid)) is not None
    ]
    has_packs = any(usage.kind == "pack" for _item, usage, _price in priced)
    prefixes: dict[str, list[str]] = {}
    rates: dict[str, dict[str, Any]] = {}
    at_home: dict[str, ItemUsage] = {}
    for item, usage, price in priced:
        if not usage.is_traffic:
            continue
        rate: dict[str, Any] = {"service": usage.kind, "incoming": usage.incoming}
        if usage.kind == "call":
            rate["per_minute"] = plain(rounded(Fraction(price) * 60 / usage.size, 6).normalize())
            rate["billing"] = usage.billing or str(billing_of(tender, bid))
        else:
            rate |= {"price": plain(price), "unit": usage.size, "billing": usage.billing}
        numbers = [prefix for code in usage.directions for prefix in table.get(code, ())]
        numbers = [*numbers, *(ZONE + zone for zone in usage.zones)] or ["*"]
        if HOME in usage.places and not (has_packs and usage.kind == "data"):
            prefixes[item.code], rates[item.code], at_home[item.code] = numbers, rate, usage
        if abroad := [place.strip("“”") for place in usage.places if place != HOME]:
            code = f"{item.code} roaming" if item.code in rates else item.code
            roaming = [*abroad, *(["north_america"] if "world" in abroad else [])]
            prefixes[code], rates[code] = numbers, rate | {"roaming": roaming}
    plans = [each for each in priced if each[1].kind == "plan"]
    plans = [each for each in plans if not each[1].fixed_line] or plans
    if not (rates or plans):
        return {}
    domestic = (code for code, x in at_home.items() if "mobile" in x.directions and not x.incoming)
    return {
        "zones": _zones(),
        "like_home": {"zones": ["eu"], "directions": list(domestic)},
        "directions": prefixes,
        "rates": rates,
        "plans": [
            {"name": item.code, "monthly": plain(price), "rates": _included(usage, at_home)}
            for item, usage, price in plans
        ],
    }


def _included(plan: ItemUsage, at_home: dict[str, ItemUsage]) -> dict[str, dict[str, str]]:
    return {
        code: {"per_minute" if usage.kind == "call" else "price": "0"}
        for code, usage in at_home.items()
        if usage.kind in ("call", "sms") and not usage.incoming and not usage.zones
        if usage.directions and set(usage.directions) <= set(plan.directions)
    }


def _zones() -> dict[str, list[str]]:
    zones: dict[str, list[str]] = {zone: [] for zone in item_zones.ZONES}
    for country in sorted(set(countries.calling_prefixes()) - {countries.HOME}):
        zones[item_zones.zone_of(country)].append(country)
    return zones
