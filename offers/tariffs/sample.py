"""What stored call records hold, and the average month of calls that a tender publishes."""

import calendar
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from fractions import Fraction

from offers.base.language import gettext as _
from offers.evaluation.money import rounded
from offers.evaluation.tender import MAX_SECONDS, SampleRow
from offers.tariffs.database import Database
from offers.tariffs.prefixes import longest_match_sql, owners
from offers.tariffs.records import Kind

# The longest call of each bar in the chart of lengths; the last bar has no end.
LENGTHS = (30, 60, 120, 180, 300, 600, 1800)
UNCLASSIFIED_LISTED = 20
MOBILE_LINE = "(strlen(line) = 9 AND line[1] IN ('6', '7'))"
"""SQL for whether the buyer's own number is a Czech mobile one."""


@dataclass(frozen=True)
class Direction:
    """A row of the prefix table."""

    code: str
    name: str
    prefixes: tuple[str, ...]
    in_sample: bool = True


@dataclass(frozen=True)
class Summary:
    """Every record is in exactly one of `counts`. The other counters are of classified calls.

    `calls` and `seconds` are by direction, and by whether a call outlasts the first block.
    """

    counts: Counter[str]
    calls: Counter[tuple[str, bool]]
    seconds: Counter[tuple[str, bool]]
    hours: Counter[int]
    lengths: Counter[int]
    kilobytes: int
    unclassified: list[tuple[str, int]]
    first_day: date
    last_day: date
    months: int
    mobile: bool = False
    """Some line is a mobile one, or there is data or roaming."""

    @property
    def partial(self) -> bool:
        """Whether the first or the last month seems to lack a week or more."""
        days = calendar.monthrange(self.last_day.year, self.last_day.month)[1]
        return self.first_day.day > 7 or days - self.last_day.day >= 7


def count_duplicates(db: Database, records: str) -> int:
    """How many records repeat an earlier one in every field."""
    real = f"FROM ({records}) WHERE kind <> {Kind.SKIPPED}"
    [(count,)] = db.rows(f"SELECT sum(n - 1) FROM (SELECT *, count(*) AS n {real} GROUP BY ALL)")
    return int(count or 0)


def summarise(db: Database, records: str, directions: Sequence[Direction], first: int) -> Summary:
    """`first` is the length of the first billing block."""
    places = {direction.code: place for place, direction in enumerate(directions)}
    prefixes = owners({direction.code: direction.prefixes for direction in directions})
    match = longest_match_sql("number", {prefix: places[code] for prefix, code in prefixes.items()})
    length = " + ".join(f"(quantity > {most})::INTEGER" for most in LENGTHS)
    db.run(f"""
        CREATE OR REPLACE TABLE groups AS
        SELECT what, direction, quantity > {first} AS long, hour(start) AS hour, {length} AS length,
            if(what = 'unclassified', left(number, 3), NULL) AS prefix,
            date_trunc('month', start) AS month,
            bool_or(kind = {Kind.OUTGOING} AND {MOBILE_LINE}) AS mobile,
            count(*) AS count, sum(quantity) AS total, min(start) AS first, max(start) AS last
        FROM (SELECT *, {match} AS direction, CASE
            WHEN kind = {Kind.SKIPPED} THEN 'skipped'
            WHEN kind = {Kind.INCOMING} THEN 'incoming'
            WHEN kind = {Kind.INTERNAL} THEN 'internal'
            WHEN service = 'data' THEN 'data_sessions'
            WHEN service <> 'call' THEN 'messages'
            WHEN quantity = 0 THEN 'unanswered'
            WHEN roaming <> '' THEN 'roaming'
            WHEN direction IS NULL THEN 'unclassified'
            ELSE 'calls' END AS what FROM ({records}))
        GROUP BY ALL""")

    def tally(key: str, value: str = "count", where: str = "what = 'calls'") -> Counter:
        found = db.rows(f"SELECT {key}, sum({value}) FROM groups WHERE {where} GROUP BY ALL")
        return Counter(dict(found))

    def by_direction(value: str) -> Counter[tuple[str, bool]]:
        found = tally("(direction, long)", value).items()
        return Counter({(directions[place].code, long): total for (place, long), total in found})

    [(first_day, last_day, months, mobile)] = db.rows("""
        SELECT min(first)::DATE, max(last)::DATE, count(DISTINCT month),
            bool_or(mobile OR what IN ('data_sessions', 'roaming'))
        FROM groups WHERE what <> 'skipped'""")
    unclassified = tally("prefix", where="what = 'unclassified'").items()
    return Summary(
        counts=tally("what", where="true"),
        calls=by_direction("count"),
        seconds=by_direction("total"),
        hours=tally("hour"),
        lengths=tally("length"),
        kilobytes=tally("what", "total", "true")["data_sessions"],
        unclassified=sorted(unclassified, key=lambda p: (-p[1], p[0]))[:UNCLASSIFIED_LISTED],
        first_day=first_day,
        last_day=last_day,
        months=months,
        mobile=bool(mobile),
    )


def average_month(
    summary: Summary, directions: Sequence[Direction], first: int, months: int
) -> list[SampleRow]:
    """Each direction's calls within the first block, and then its longer ones at their mean length.

    A row that rounds to no call a month is kept, with 0 calls, so that the caller can say so.
    """
    rows = []
    for long in False, True:
        for direction in directions:
            count = summary.calls[direction.code, long]
            if not count or not direction.in_sample:
                continue
            mean = int(rounded(Fraction(summary.seconds[direction.code, long], count), 0))
            rows.append(
                SampleRow(
                    code=f"{direction.code}-{'long' if long else 'short'}",
                    name=f"{direction.name}, {_length_name(first, long)}"
                    if first
                    else direction.name,
                    direction=direction.code,
                    calls=int(rounded(Fraction(count, months), 0)),
                    seconds=min(mean, MAX_SECONDS) if long else first,
                )
            )
    return rows


def _length_name(first: int, long: bool) -> str:
    if first == 60:
        return _("over 1 minute") if long else _("up to 1 minute")
    return (_("over %(seconds)s s") if long else _("up to %(seconds)s s")) % {"seconds": first}
