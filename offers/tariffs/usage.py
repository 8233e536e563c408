"""Matches records to a tariff's directions, prices each and sums them, all inside DuckDB."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from fractions import Fraction

from offers.base.errors import InputError, quoted
from offers.base.language import gettext as _
from offers.tariffs import costs
from offers.tariffs.allowances import after_allowance
from offers.tariffs.bands import DAY, calendar_sql
from offers.tariffs.database import Database, case, literal
from offers.tariffs.prefixes import ANY, longest_match_sql
from offers.tariffs.records import Kind, UnreadableRecord
from offers.tariffs.tariff import TICKS, Tariff

UNRATED_LISTED = 1000


@dataclass(frozen=True)
class Unrated:
    """The records of one number that the tariff gives no price for."""

    number: str
    service: str
    roaming: str
    count: int


@dataclass
class Use:
    """A line's month in one direction: the cost of its calls, or its paid messages or kB."""

    cost: Fraction = Fraction(0)
    quantity: int = 0


@dataclass
class Usage:
    """`uses` is by month, then by line and direction. Lines are blank unless they matter."""

    uses: dict[int, dict[tuple[str, str], Use]] = field(default_factory=dict)
    lines: set[str] = field(default_factory=set)
    priced: Counter[str] = field(default_factory=Counter)
    left_out: Counter[Kind] = field(default_factory=Counter)
    unrated: list[Unrated] = field(default_factory=list)


def measure(db: Database, records: str, tariff: Tariff) -> Usage:
    names = list(tariff.rates)
    banded = tariff.peak if any(rate.has_bands for rate in tariff.rates.values()) else None
    db.run(f"CREATE TABLE calendar AS {calendar_sql(banded, tariff.band_crossing == 'split')}")
    matched = _matched(records, tariff)
    if tariff.allowances:
        matched = _after_allowances(db, matched, tariff)
    db.run(f"CREATE TABLE totals AS {_totals(matched, tariff)}")

    usage = Usage()
    for month, line, direction, parts, count, cost, quantity in db.rows("""
        SELECT month, line, direction, parts, sum(count), sum(cost), sum(unpaid)
        FROM totals GROUP BY ALL"""):
        if direction == Kind.UNREADABLE:
            raise UnreadableRecord
        if direction != Kind.SKIPPED:
            usage.uses.setdefault(month, defaultdict(Use))
        if direction not in (Kind.SKIPPED, Kind.INCOMING, Kind.INTERNAL):
            usage.lines.add(line)
        if direction < 0:
            usage.left_out[Kind(direction)] += count
            continue
        usage.priced[tariff.rates[names[direction]].service] += count
        use = usage.uses[month][line, names[direction]]
        use.cost += Fraction(cost, parts * TICKS)
        use.quantity += quantity
    if "" in usage.lines and len(usage.lines) > 1:
        usage.lines.remove("")
        if any(not line for uses in usage.uses.values() for line, _direction in uses):
            raise _without_caller(db, records, tariff)
    if usage.left_out[Kind.UNRATED]:
        listed = db.rows(f"""
            SELECT split_part(missed, '|', 3), split_part(missed, '|', 1),
                split_part(missed, '|', 2), sum(count) AS records
            FROM totals WHERE missed IS NOT NULL GROUP BY missed
            ORDER BY records DESC, missed LIMIT {UNRATED_LISTED}""")
        usage.unrated = [Unrated(*row) for row in listed]
    return usage


def _without_caller(db: Database, records: str, tariff: Tariff) -> InputError:
    [(start, called)] = db.rows(f"""
        SELECT start, number FROM ({records})
        WHERE line = '' AND {_direction_sql(tariff)} >= 0 ORDER BY ALL LIMIT 1""")
    return InputError(
        _("The tariff bills each line, but the record of %(start)s to “%(number)s” has no caller.")
        % {"start": start, "number": quoted(called)}
    )


def _by_line(tariff: Tariff) -> bool:
    holders = [*tariff.allowances, *tariff.fees, tariff.minimum_spend]
    return any(holder and holder.per == "line" for holder in holders) or any(
        rate.tiers or rate.block or rate.max_per_month is not None for rate in tariff.rates.values()
    )


def _direction_sql(tariff: Tariff) -> str:
    """The place of a record's direction among the rates, or the `Kind` that leaves it out."""
    places = {name: place for place, name in enumerate(tariff.rates)}
    # Zones with the same prices share one search. A named zone goes before the one for any.
    zones = defaultdict(list)
    for scope, owners in sorted(tariff.scopes().items(), key=lambda pair: pair[0].roaming == ANY):
        key = scope.service, scope.incoming, scope.roaming == ANY, tuple(owners.items())
        zones[key].append(literal(scope.roaming))
    matches = []
    for (service, incoming, anywhere, prefixes), names in zones.items():
        where = "roaming <> ''" if anywhere else f"roaming IN ({', '.join(names)})"
        kind = Kind.INCOMING if incoming else Kind.OUTGOING
        values = {prefix: places.get(name, Kind.UNRATED) for prefix, name in prefixes}
        matches.append(
            f"CASE WHEN kind = {kind} AND service = '{service}' AND {where} "
            f"THEN {longest_match_sql('number', values)} END"
        )
    unmatched = f"if(kind = {Kind.INCOMING} AND roaming = '', kind, {Kind.UNRATED})"
    return f"""CASE
        WHEN kind NOT IN ({Kind.OUTGOING}, {Kind.INCOMING}) THEN kind
        WHEN quantity = 0 AND service = 'call'
            THEN if(kind = {Kind.INCOMING}, kind, {Kind.UNANSWERED})
        ELSE coalesce({", ".join([*matches, unmatched])}) END"""


def _matched(records: str, tariff: Tariff) -> str:
    billed = {place: costs.billed_sql(rate) for place, rate in enumerate(tariff.rates.values())}
    return f"""
        SELECT * EXCLUDE (quantity), billed AS unpaid FROM (
            SELECT *, {case("direction", billed, "0")}::BIGINT AS billed FROM (
                SELECT (second // {DAY})::INTEGER AS day, (second % {DAY})::INTEGER AS clock,
                    {"line" if _by_line(tariff) else "''"} AS line, quantity, direction,
                    if(direction = {Kind.UNRATED},
                        service || '|' || roaming || '|' || number, NULL) AS missed
                FROM (
                    SELECT *, coalesce(epoch_us(start) // 1000000, {11_000 * DAY}) AS second,
                        ({_direction_sql(tariff)})::SMALLINT AS direction
                    FROM ({records}))))"""


def _after_allowances(db: Database, matched: str, tariff: Tariff) -> str:
    # A table keeps the file's order, which decides between records of the same second.
    db.run(f"CREATE TABLE stored AS SELECT * EXCLUDE (unpaid) FROM ({matched})")
    db.run("""
        CREATE VIEW records AS
        SELECT stored.*, stored.rowid AS position, billed AS unpaid, month
        FROM stored JOIN calendar USING (day)""")
    records = "FROM records"
    for index, allowance in enumerate(tariff.allowances):
        places = [place for place, name in enumerate(tariff.rates) if name in allowance.directions]
        if places:
            records = after_allowance(db, records, allowance, places, f"cuts_{index}")
    return f"SELECT * EXCLUDE (month) FROM ({records})"


def _totals(matched: str, tariff: Tariff) -> str:
    parts, total = "1", f"sum({costs.cost_sql(tariff, 'time')})"
    if tariff.allowances:
        parts = "if(unpaid IN (0, billed), 1, billed)"
        whole = costs.cost_sql(tariff, "if(unpaid = 0, 0, time)")
        partly = costs.cost_sql(tariff, "time::HUGEINT * unpaid", "parts::HUGEINT")
        total = f"sum(if(parts = 1, {whole}, 0)) + sum(if(parts = 1, 0, {partly}))"
    # A key that is the same for every record would only slow the grouping.
    line = "line" if _by_line(tariff) else "'' AS line"
    return f"""
        SELECT month, {line}, direction, {"parts" if tariff.allowances else "1 AS parts"}, missed,
            count(*) AS count, {total} AS cost, sum(unpaid) AS unpaid
        FROM (
            SELECT *, {costs.time_sql(tariff)} AS time, {parts} AS parts
            FROM ({matched}) JOIN calendar USING (day))
        GROUP BY ALL"""
