"""Telephone prefixes: their one spelling, the Czech defaults, and the longest match."""

import re
from collections.abc import Iterable, Mapping
from typing import Annotated

from offers.base.errors import InputError, quoted
from offers.base.formats import number
from offers.base.language import gettext as _
from offers.base.language import gettext_noop
from offers.base.values import check_text, checked

ANY = "*"
MAX_PREFIXES = 5000
MAX_DIRECTIONS = 500

# Each direction's name and prefixes. The code is what a call sample and a bid's rates refer to.
CZECH: dict[str, tuple[str, tuple[str, ...]]] = {
    "fixed": (gettext_noop("Local and long-distance calls"), ("2", "3", "4", "5")),
    "mobile": (
        gettext_noop("Calls to Czech mobile networks"),
        ("60", "70", "72", "73", "77", "79"),
    ),
    "private": (gettext_noop("Calls to non-public networks"), ("95", "972", "973", "974")),
    "voip": (gettext_noop("Calls to internet telephones"), ("91",)),
    "free": (
        gettext_noop("Emergency and freephone calls"),
        ("112", "116", "150", "155", "156", "158", "199", "800"),
    ),
    "special": (
        gettext_noop("Shared-cost, premium and information lines"),
        ("118", "700", "701", "81", "83", "84", "90"),
    ),
    "international": (gettext_noop("International calls"), ("+",)),
}


def check_prefix(value: object) -> str:
    """A prefix as numbers are matched: Czech without +420, foreign with a plus."""
    written = "".join(check_text(value, limit=40).split())
    if written in ("", ANY):
        return ANY
    prefix = re.sub(r"^00", "+", written).removeprefix("+420")
    if not re.fullmatch(r"\+[0-9]{0,15}|[0-9]{1,15}", prefix):
        raise InputError(
            _("“%(value)s” is not a prefix. Write the first digits, as in 60 or +49.")
            % {"value": quoted(value)}
        )
    return prefix


Prefix = Annotated[str, checked(check_prefix)]


def owners(directions: Mapping[str, Iterable[str]]) -> dict[str, str]:
    """The direction of each prefix. A prefix in two directions is refused."""
    found: dict[str, str] = {}
    for direction, prefixes in directions.items():
        for prefix in prefixes:
            if found.setdefault(prefix, direction) != direction:
                raise InputError(
                    _("The prefix %(prefix)s stands in both “%(one)s” and “%(other)s”.")
                    % {"prefix": prefix, "one": quoted(found[prefix]), "other": quoted(direction)}
                )
    if len(found) > MAX_PREFIXES:
        raise InputError(
            _("There are more than %(limit)s prefixes.") % {"limit": number(MAX_PREFIXES)}
        )
    return found


def longest_match_sql(column: str, values: Mapping[str, int | None]) -> str:
    """SQL for the value of the longest prefix that the column starts with, or NULL.

    Prefixes cut the sorted order of all numbers into ranges with one answer each, so a binary
    search over the edges of those ranges finds the match in a few comparisons.
    """
    table = {prefix.removeprefix(ANY): value for prefix, value in values.items()}
    edges = {"", *table, *(prefix[:-1] + chr(ord(prefix[-1]) + 1) for prefix in table if prefix)}
    ranges: list[tuple[str, int | None]] = []
    for edge in sorted(edges):
        starts = (edge[:length] for length in range(len(edge), -1, -1))
        value = next((table[start] for start in starts if start in table), None)
        if not ranges or ranges[-1][1] != value:
            ranges.append((edge, value))
    return _search(column, ranges)


def _search(column: str, ranges: list[tuple[str, int | None]]) -> str:
    if len(ranges) == 1:
        return "NULL::INTEGER" if ranges[0][1] is None else str(ranges[0][1])
    middle = len(ranges) // 2
    below, above = _search(column, ranges[:middle]), _search(column, ranges[middle:])
    return f"CASE WHEN {column} < '{ranges[middle][0]}' THEN {below} ELSE {above} END"
