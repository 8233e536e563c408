"""Sums the records by line, month and kind of traffic, so that items can price them."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple, cast

from offers.evaluation.item_usage import HOME, ItemUsage, UsageKind, Zone
from offers.tariffs.costs import billed_sql
from offers.tariffs.database import Database, literal
from offers.tariffs.prefixes import longest_match_sql, owners
from offers.tariffs.real_usage import item_zones
from offers.tariffs.real_usage.coverage import Coverage
from offers.tariffs.records import COLUMNS, Kind
from offers.tariffs.sample import MOBILE_LINE, Direction
from offers.tariffs.tariff import Rate

EXACT = "1+1"
FREE = "free"
"""The direction that costs nothing unless a row prices it."""
FIXED_LINES = "fixed lines"
"""A key for `without` that stands for all the records of fixed lines."""
_FIXED_LINE = f"(regexp_full_match(line, '[0-9]+') AND NOT {MOBILE_LINE})"


class Traffic(NamedTuple):
    """Records that every item treats alike. A foreign number may have a direction and a zone."""

    service: UsageKind
    incoming: bool
    place: str
    direction: str
    zone: Zone | None

    def priced_by(self, usage: ItemUsage) -> bool:
        anywhere = not (usage.directions or usage.zones)
        return (
            (usage.kind, usage.incoming) == (self.service, self.incoming)
            and self.place in usage.places
            and (anywhere or self.direction in usage.directions or self.zone in usage.zones)
        )

    @property
    def is_free(self) -> bool:
        if self.incoming:
            return self.place == HOME or self.service != "call"
        return self.place == HOME and self.direction == FREE


HOME_DATA = Traffic("data", False, HOME, "", None)


class Reading(NamedTuple):
    """A line's month of one traffic. `billed` has its seconds, messages or kB under each rule."""

    line: str
    month: date
    traffic: Traffic
    records: int
    billed: tuple[int, ...]


@dataclass(frozen=True)
class Meter:
    """`voice_lines` tells for each line that uses more than data whether it is a fixed one."""

    months: tuple[date, ...]
    rules: tuple[str, ...]
    readings: tuple[Reading, ...]
    voice_lines: dict[str, bool]
    keys: dict[str, Traffic]

    @cached_property
    def counts(self) -> Counter[Traffic]:
        counts: Counter[Traffic] = Counter()
        for reading in self.readings:
            counts[reading.traffic] += reading.records
        return counts

    def keys_of(self, traffic: Collection[Traffic]) -> frozenset[str]:
        """For `without`."""
        return frozenset(key for key, each in self.keys.items() if each in traffic)


def read_meter(
    db: Database,
    records: str,
    coverage: Coverage,
    directions: Sequence[Direction],
    rules: Sequence[str],
) -> Meter:
    sums = ", ".join(
        f"sum(if(quantity = 0, 0, {billed_sql(Rate(per_minute=Decimal(0), billing=rule))}))"
        for rule in rules
    )
    readings, lines, keys = [], {}, {}
    for line, fixed, month, key, count, *billed in db.rows(f"""
        SELECT line, {_FIXED_LINE}, {coverage.month_sql}, {_key_sql(directions)},
            count(*) FILTER (quantity > 0 OR service <> 'call'), {sums}
        FROM ({records}) WHERE kind IN ({Kind.OUTGOING}, {Kind.INCOMING})
        GROUP BY ALL ORDER BY ALL"""):
        if key not in keys:
            keys[key] = _traffic(key, directions)
        traffic = keys[key]
        if traffic.service != "data" and not (traffic.incoming and (traffic.is_free or not count)):
            lines[line] = fixed
        if count:
            readings.append(Reading(line, month, traffic, count, tuple(billed)))
    return Meter(coverage.starts, tuple(rules), tuple(readings), lines, keys)


def without(records: str, directions: Sequence[Direction], keys: Collection[str]) -> str:
    """SQL for the records, in which those with these keys cost nothing under any tariff.

    They do not vanish, so that their months stay, and so do the lines that call or write.
    """
    if not keys:
        return records
    listed = ", ".join(map(literal, sorted(keys)))
    elsewhere = _FIXED_LINE if FIXED_LINES in keys else "false"
    return f"""
        SELECT {COLUMNS} FROM (
            SELECT * REPLACE (
                if(hidden, 0, quantity) AS quantity, if(hidden, 'call', service) AS service,
                if(hidden AND (service = 'data' OR {elsewhere}), {Kind.INTERNAL}, kind)::TINYINT
                    AS kind)
            FROM (
                SELECT *, kind IN ({Kind.OUTGOING}, {Kind.INCOMING})
                    AND ({elsewhere} OR {_key_sql(directions)} IN ({listed})) AS hidden
                FROM ({records})))"""


def _key_sql(directions: Sequence[Direction]) -> str:
    places = {direction.code: place for place, direction in enumerate(directions)}
    prefixes = owners({direction.code: direction.prefixes for direction in directions})
    direction = longest_match_sql("number", {key: places[code] for key, code in prefixes.items()})
    zones = {key: item_zones.ZONES.index(zone) for key, zone in item_zones.by_prefix().items()}
    return f"""concat_ws('|', service, (kind = {Kind.INCOMING})::INTEGER,
        coalesce({direction}, -1), coalesce({longest_match_sql("number", zones)}, -1), roaming)"""


def _traffic(key: str, directions: Sequence[Direction]) -> Traffic:
    service, way, direction_at, zone_at, roaming = key.split("|", 4)
    direction = directions[int(direction_at)].code if direction_at != "-1" else ""
    zone = item_zones.ZONES[int(zone_at)] if zone_at != "-1" else None
    place = item_zones.place_of(roaming) if roaming else HOME
    if place == "eu":
        # Roaming in the EU costs what it does at home, and an EU number is then a domestic one.
        place = HOME
        if zone == "eu":
            direction, zone = "mobile", None
    if service == "data":
        return Traffic("data", False, place, "", None)
    return Traffic(cast(UsageKind, service), way == "1", place, direction, zone)
