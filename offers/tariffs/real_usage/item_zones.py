"""The four zones in which items price foreign numbers and roaming."""

from functools import cache
from typing import get_args

from offers.evaluation.item_usage import HOME, Zone
from offers.tariffs import countries

ZONES: tuple[Zone, ...] = get_args(Zone)

_EUROPE = "AD AL BA BY CH FO GB GG GI IM JE MC MD ME MK RS RU SM TR UA VA XK"
_ZONE_OF = {
    **dict.fromkeys(countries.EU_ROAMING, "eu"),
    **dict.fromkeys(_EUROPE.split(), "europe"),
    **dict.fromkeys(("US", "CA"), "north_america"),
}
# A bill's own words. A number of a zone, or a bare "Europe", means different things to operators.
_PLACES = {
    **dict.fromkeys(("eu", "zonaeu", "euzone", "ehp", "eea", "roamingeu", "euroaming"), "eu"),
    **dict.fromkeys(("zbytekevropy", "evropamimoeu", "restofeurope"), "europe"),
    **dict.fromkeys(("svet", "zbyteksveta", "world", "restoftheworld"), "world"),
}


def zone_of(country: str) -> str:
    return _ZONE_OF.get(country, "world")


@cache
def by_prefix() -> dict[str, str]:
    foreign = (pair for pair in countries.prefix_countries().items() if pair[0].startswith("+"))
    return {"+": "world"} | {prefix: zone_of(country) for prefix, country in foreign}


def place_of(roaming: str) -> str:
    """`home`, `eu`, `europe` or `world`; or the record's own text in quotes if it is unknown."""
    if place := _PLACES.get(countries.spelling(roaming)):
        return place
    if not (country := countries.country_of(roaming)):
        return f"“{roaming[:50].lower()}”"
    return HOME if country == countries.HOME else zone_of(country).replace("north_america", "world")
