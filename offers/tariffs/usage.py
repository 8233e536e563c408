"""Prices records under all of a tariff's plans and sums them, in one pass inside DuckDB."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import timedelta
from fractions import Fraction

from offers.base.errors import InputError, quoted
from offers.base.language import gettext as _
from offers.tariffs import costs
from offers.tariffs.allowances import after_allowance, pools
from offers.tariffs.bands import DAY, FIRST_YEAR, LAST_YEAR, calendar_sql
from offers.tariffs.database import Database, case
from offers.tariffs.matching import Matcher
from offers.tariffs.periods import Period
from offers.tariffs.records import Kind, UnreadableRecord
from offers.tariffs.tariff import TICKS, Allowance, Choice, Rate, Tariff
from offers.tariffs.totals import Layer, billed_sql, totals_sql
from offers.tariffs.variants import Part, Variants

UNRATED_LISTED = 1000
# In the place of a direction, beside the values of `Kind`: a record outside the bill's period.
_OUTSIDE = -99

Ticks = int | Fraction
# The cost of calls and the paid messages or kB, by month, line and direction.
Sums = dict[tuple[int, str, str], tuple[Ticks, int]]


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
    outside: int = 0


def measure(db: Database, records: str, tariff: Tariff) -> Usage:
    """The usage under a plain tariff's own rates, or with every line on the first plan."""
    meter = Meter(db, records, tariff, None)
    for part in meter.variants.parts[0]:
        for (month, line, name), (cost, quantity) in meter.sums(part).items():
            meter.usage.uses[month][line, name] = Use(Fraction(cost, TICKS), quantity)
    return meter.usage


class Meter:
    """Reads the records once, and then gives the sums of any part of any choice.

    The table `totals` has a billed quantity and a cost for each layer of variants, and for the
    price list. Where allowances depend on the order of records, it is by day, and `stored`
    keeps the records.
    """

    def __init__(self, db: Database, records: str, tariff: Tariff, period: Period | None) -> None:
        self._db, self._tariff, self._period = db, tariff, period
        self._own = Matcher(tariff, tariff.rated)
        fallback = tariff.fallback
        self._list = Matcher(fallback.price_list, fallback.rates) if fallback else None
        self.variants = Variants(tariff.choices)
        self.usage = Usage()
        # The directions in which a line has records that only the tariff itself can price.
        self.needs: dict[str, set[str]] = defaultdict(set)
        self._layers: dict[tuple[str, int], Sums] = defaultdict(dict)
        self._listed: dict[str, Sums] = defaultdict(dict)
        self._sum_up(records)
        self._read_totals(records)
        found = self.usage.uses
        months = range(min(found), max(found) + 1) if found else range(0)
        self.months = period.months(tariff.billing_day) if period else months

    def share(self, month: int) -> Fraction:
        """How much of a month's fees, allowances and minimum applies."""
        if self._period and self._tariff.pro_rata:
            return self._period.share(month, self._tariff.billing_day)
        return Fraction(1)

    def sums(self, part: Part) -> Sums:
        if self._needs_order(part):
            return self._in_order(part)
        sums = self._layers[part.variants[0]]
        for allowance in part.allowances:
            sums = _less_units(sums, allowance, self._sizes(allowance))
        return sums

    def listed_sums(self, missing: frozenset[str]) -> Sums:
        """By the price list's directions, for a choice that has no rates for `missing`."""
        sums: Sums = {}
        for name in "", *missing:
            for key, (cost, quantity) in self._listed[name].items():
                _add(sums, key, cost, quantity)
        return sums

    def _rates(self) -> Iterator[Rate]:
        yield from (variant.rate for known in self.variants.of.values() for variant in known)
        yield from self._list.rates.values() if self._list else ()

    def _by_line(self) -> bool:
        tariff = self._tariff
        holders = [*tariff.allowances, *tariff.fees, tariff.minimum_spend]
        return (
            bool(tariff.plans or tariff.packs)
            or any(holder and holder.per == "line" for holder in holders)
            or any(r.tiers or r.block or r.max_per_month is not None for r in self._rates())
        )

    def _needs_order(self, part: Part) -> bool:
        """A line's own messages or kB in one direction all cost the same, whichever are free."""
        name, *others = part.names
        shared = any(allowance.per == "account" for allowance in part.allowances)
        calls = self._tariff.rated[name].service == "call"
        return bool(part.allowances and (others or shared or calls))

    def _sizes(self, allowance: Allowance) -> dict[int, int]:
        return {month: int(allowance.size * self.share(month)) for month in self.months}

    def _matched(self, records: str) -> str:
        outside = ""
        if self._period:
            first, last = self._period
            if first > last or first.year < FIRST_YEAR or last.year > LAST_YEAR:
                raise InputError(
                    _("The period must not end before it starts, and must lie in 2000 to 2099.")
                )
            outside = f"""WHEN (start < DATE '{first}' OR start >= DATE '{last + timedelta(1)}')
                AND kind NOT IN ({Kind.SKIPPED}, {Kind.UNREADABLE}) THEN {_OUTSIDE}"""
        matched = self._own.matched(records, "direction", outside)
        if not self._list:
            return f"SELECT *, {Kind.UNRATED} AS listed FROM ({matched})"
        gaps = [
            place
            for place, slot in enumerate(self._own.slots)
            if any(slot.direction not in choice.rates for choice in self._tariff.choices)
        ]
        priced = f"WHEN direction NOT IN ({_listing([Kind.UNRATED, *gaps])}) THEN {Kind.UNRATED}"
        return self._list.matched(matched, "listed", priced)

    def _layers_of_prices(self) -> Iterator[Layer]:
        for numbers in self.variants.layers():
            yield Layer("direction", self.variants.prices(self._tariff, self._own.slots, numbers))
        if self._list:
            listed = Variants((Choice(None, None, dict(self._list.rates), ()),))
            prices = listed.prices(self._list.tariff, self._list.slots, listed.layers()[0])
            yield Layer("listed", prices)

    def _sum_up(self, records: str) -> None:
        db, tariff = self._db, self._tariff
        tariffs = [tariff, *([self._list.tariff] if self._list else [])]
        banded = any(rate.has_bands for rate in self._rates())
        peak = next((each.peak for each in tariffs if each.peak and banded), None)
        split = any(each.band_crossing == "split" for each in tariffs)
        calendar = calendar_sql(peak, split, tariff.billing_day)
        db.run(f"CREATE OR REPLACE TABLE calendar AS {calendar}")
        line = "line" if self._by_line() else "''"
        # An unpriced record's description follows its line: a second text would cost much memory.
        rows = f"""
            SELECT (second // {DAY})::INTEGER AS day, (second % {DAY})::INTEGER AS clock,
                quantity, direction, {"listed," if self._list else ""}
                if(direction = {Kind.UNRATED} AND listed = {Kind.UNRATED},
                    concat_ws(chr(0), {line}, service, roaming, number), {line}) AS line
            FROM (
                SELECT *, coalesce(epoch_us(start) // 1000000, {11_000 * DAY}) AS second
                FROM ({self._matched(records)}))"""
        keys = "line, direction, " + ("listed" if self._list else f"{Kind.UNRATED} AS listed")
        layers = list(self._layers_of_prices())
        if any(self._needs_order(part) for parts in self.variants.parts for part in parts):
            # A table keeps the file's order, which decides between records of the same second.
            db.run(f"CREATE OR REPLACE TABLE stored AS {rows}")
            rows = "FROM stored JOIN calendar USING (day)" if banded else "FROM stored"
            totals = f"""
                SELECT sums.*, month FROM ({totals_sql(rows, f"day, {keys}", layers)}) AS sums
                JOIN calendar USING (day)"""
        else:
            totals = totals_sql(
                f"FROM ({rows}) JOIN calendar USING (day)", f"month, {keys}", layers
            )
        db.run(f"CREATE OR REPLACE TABLE totals AS {totals}")

    def _read_totals(self, records: str) -> None:
        usage, nameless = self.usage, False
        for month, line, place, listed, count, *sums in self._db.rows("""
            SELECT month, split_part(line, chr(0), 1), direction, listed,
                sum(COLUMNS('^(count|cost_|billed_)'))
            FROM totals GROUP BY ALL"""):
            # What the tariff does not price is whatever the price list makes of it.
            kind = listed if place == Kind.UNRATED else place
            if kind == Kind.UNREADABLE:
                raise UnreadableRecord
            if kind == _OUTSIDE:
                usage.outside += count
                continue
            if kind != Kind.SKIPPED:
                usage.uses.setdefault(month, {})
            if kind not in (Kind.SKIPPED, Kind.INCOMING, Kind.INTERNAL):
                usage.lines.add(line)
            if kind < 0:
                usage.left_out[Kind(kind)] += count
            else:
                nameless = nameless or not line
                usage.priced[self._keep(month, line, place, listed, sums)] += count
        if "" in usage.lines and len(usage.lines) > 1:
            usage.lines.remove("")
            if nameless:
                raise self._without_caller(records)
        if usage.left_out[Kind.UNRATED]:
            numbers = self._db.rows(f"""
                SELECT texts[4] AS number, texts[2] AS service, texts[3] AS roaming,
                    sum(count) AS records
                FROM (
                    SELECT string_split(line, chr(0)) AS texts, count FROM totals
                    WHERE direction = {Kind.UNRATED} AND listed = {Kind.UNRATED})
                GROUP BY number, service, roaming
                ORDER BY records DESC, concat_ws('|', service, roaming, number)
                LIMIT {UNRATED_LISTED}""")
            usage.unrated = [Unrated(*row) for row in numbers]

    def _keep(self, month: int, line: str, place: int, listed: int, sums: list[int]) -> str:
        """Keep each layer's cost and billed quantity of some priced records. Give their service."""
        name = self._own.slots[place].direction if place >= 0 else ""
        for n in range(len(self.variants.of.get(name, ()))):
            _add(self._layers[name, n], (month, line, name), sums[2 * n], sums[2 * n + 1])
        if listed >= 0 and self._list:
            in_list = self._list.slots[listed].direction
            _add(self._listed[name], (month, line, in_list), sums[-2], sums[-1])
            return self._list.rates[in_list].service
        if listed != Kind.INCOMING:
            self.needs[line].add(name)
        return self._own.rates[name].service

    def _without_caller(self, records: str) -> InputError:
        [(start, called)] = self._db.rows(f"""
            SELECT start, number FROM ({self._matched(records)})
            WHERE line = '' AND (direction >= 0 OR listed >= 0) ORDER BY ALL LIMIT 1""")
        return InputError(
            _(
                "The tariff bills each line, but the record of %(start)s to “%(number)s” has no "
                "caller."
            )
            % {"start": start, "number": quoted(called)}
        )

    def _in_order(self, part: Part) -> Sums:
        """Allowances cover whole days. Only a day on which one runs out is opened into records."""
        db, slots, numbers = self._db, self._own.slots, dict(part.variants)
        prices = self.variants.prices(self._tariff, slots, numbers)
        layers = {at: numbers[slot[0]] for at, slot in enumerate(slots) if slot[0] in numbers}
        billed, cost = (
            case("direction", {place: f"{name}_{n}" for place, n in layers.items()})
            for name in ("billed", "cost")
        )
        # A day has no `position`, and its whole cost. A record has the price of its time.
        rows = f"""
            SELECT line, month, day, direction, 0 AS clock, NULL::BIGINT AS position, count,
                ({billed})::BIGINT AS billed, ({billed})::BIGINT AS unpaid, {cost} AS cost
            FROM totals WHERE direction IN ({_listing(list(layers))})"""

        def opened(rows: str, chosen: str) -> str:
            days = f"position IS NULL AND {chosen}"
            records = f"""
                SELECT *, {billed_sql(Layer("direction", prices))} AS billed FROM (
                    SELECT *, rowid AS position FROM stored
                    SEMI JOIN (FROM ({rows}) WHERE {days}) USING (line, day, direction))
                JOIN calendar USING (day)"""
            db.run(f"""
                CREATE OR REPLACE TABLE opened AS
                FROM ({rows}) WHERE NOT ({days}) UNION ALL
                SELECT line, month, day, direction, clock, position, 1, billed, billed,
                    {costs.time_sql(prices)}
                FROM ({records})""")
            return "FROM opened"

        for allowance in part.allowances:
            places = [at for at in layers if slots[at].direction in allowance.directions]
            sizes = self._sizes(allowance)
            rows = after_allowance(db, rows, allowance, places, "cuts", sizes=sizes, opened=opened)
        paid = "if(parts = 1, if(unpaid = 0, 0, cost), cost * unpaid)"
        sums: Sums = {}
        for month, line, place, parts, ticks, quantity in db.rows(f"""
            SELECT month, line, direction, parts, sum(CASE
                WHEN position IS NOT NULL THEN {costs.cost_sql(prices, paid, "parts::HUGEINT")}
                WHEN unpaid = 0 THEN count::HUGEINT * ({costs.cost_sql(prices, "0::BIGINT")})
                ELSE cost END), sum(unpaid)
            FROM (SELECT *, if(unpaid IN (0, billed), 1, billed) AS parts FROM ({rows}))
            GROUP BY ALL"""):
            _add(sums, (month, line, slots[place].direction), divided(ticks, parts), quantity)
        return sums


def divided(ticks: int, by: int) -> Ticks:
    """A whole number where it can be one, as those add up many times faster than fractions."""
    return Fraction(ticks, by) if ticks % by else ticks // by


def _less_units(sums: Sums, allowance: Allowance, sizes: dict[int, int]) -> Sums:
    used: dict[tuple[str, str], dict[int, int]] = defaultdict(dict)
    for (month, line, name), (_cost, quantity) in sums.items():
        used[line, name][month] = quantity
    return {
        (month, *key): (0, max(months[month] - pool, 0))
        for key, months in used.items()
        for month, pool in pools(allowance, sizes, months)
    }


def _add(sums: Sums, key: tuple[int, str, str], cost: Ticks, quantity: int) -> None:
    before = sums.get(key)
    sums[key] = (before[0] + cost, before[1] + quantity) if before else (cost, quantity)


def _listing(places: list[int]) -> str:
    return ", ".join(map(str, places))
