"""A tariff's zones of countries, as prefixes of called numbers and as places of roaming."""

from collections.abc import Iterable, Mapping
from typing import Annotated

from offers.base.errors import InputError, quoted
from offers.base.language import gettext as _
from offers.base.values import CODE_LENGTH, check_text, checked
from offers.tariffs.countries import calling_prefixes, prefix_countries, spelling
from offers.tariffs.prefixes import ANY, check_prefix, owners

# Among a direction's prefixes, this stands before the name of a zone.
ZONE = "@"

Zones = Mapping[str, tuple[str, ...]]


def check_prefix_or_zone(value: object) -> str:
    if isinstance(value, str) and value.strip().startswith(ZONE):
        return ZONE + check_text(value.strip()[1:], limit=CODE_LENGTH, required=True)
    return check_prefix(value)


PrefixOrZone = Annotated[str, checked(check_prefix_or_zone)]


def check_zones(zones: Zones, used: Iterable[tuple[str, str]]) -> None:
    """`used` holds each place in the file that names a zone, with that name."""
    seen = {""}
    for name in zones:
        if spelling(name) in seen or {",", ";"} & set(name):
            raise InputError(
                _(
                    "zones: “%(name)s” must differ from the other names in its letters or digits, "
                    "and hold no comma or semicolon."
                )
                % {"name": quoted(name)}
            )
        seen.add(spelling(name))
    for place, name in used:
        if name not in zones:
            raise InputError(
                _("%(place)s: “%(name)s” is not one of the tariff's zones.")
                % {"place": place, "name": quoted(name)}
            )


def zone_owners(directions: Mapping[str, Iterable[str]], zones: Zones) -> dict[str, str]:
    """The direction of each prefix. One that is written out goes first, then the earlier zone.

    A zone with +1 for the USA does not hold Jamaica's +1876. That stays with the written prefix
    that matches it, or gets a blank direction.
    """
    written = owners(directions)
    named = {prefix: written.pop(prefix) for prefix in list(written) if prefix.startswith(ZONE)}
    if not named:
        return written
    found: dict[str, str] = {}
    for name, countries in zones.items():
        if direction := named.get(ZONE + name):
            for country in countries:
                for prefix in calling_prefixes()[country]:
                    found.setdefault(prefix, direction)
    for prefix in prefix_countries():
        if prefix not in found and owner_of(prefix, found):
            found[prefix] = owner_of(prefix, written)
    return found | written


def owner_of(number: str, prefixes: Mapping[str, str]) -> str:
    """The direction of the longest prefix that matches, or a blank."""
    starts = (number[:length] or ANY for length in range(len(number), -1, -1))
    return next((prefixes[start] for start in starts if start in prefixes), "")
