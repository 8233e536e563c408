"""Free minutes and units, used up in time order without sorting all the records.

In a holder's month, every record before some point is free and every record after it is paid.
Daily sums show on which day that point falls, and only that day's records are put in order.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping

from offers.tariffs.database import Database, table_of
from offers.tariffs.tariff import Allowance


def after_allowance(
    db: Database,
    records: str,
    allowance: Allowance,
    directions: list[int],
    name: str,
    *,
    sizes: Mapping[int, int] | None = None,
    opened: Callable[[str, str], str] = lambda records, _chosen: records,
) -> str:
    """SQL for `records` with their `unpaid` quantity less what the allowance covers.

    `sizes` is the allowance in each month of the bill. A row may stand for a whole day's records:
    `opened` then gets the rows and a condition, and puts records in place of those that meet it.
    """
    holder = "line" if allowance.per == "line" else "''"
    eligible = f"direction IN ({', '.join(map(str, directions))}) AND unpaid > 0"
    if sizes is None:
        [(first, last)] = db.rows(f"SELECT min(month), max(month) FROM ({records})")
        sizes = dict.fromkeys(range(first or 0, (last or 0) + 1), allowance.size)
    db.run(f"""
        CREATE OR REPLACE TABLE days AS
        SELECT {holder} AS holder, month, day, sum(unpaid)::BIGINT AS used
        FROM ({records}) WHERE {eligible} GROUP BY ALL""")
    exhausted = _exhausted(db, allowance, sizes)
    db.run(f"""
        CREATE OR REPLACE TABLE last_days AS
        SELECT holder, day,
            pool + used - sum(used) OVER (PARTITION BY holder, month ORDER BY day) AS rest
        FROM days JOIN {table_of(exhausted, holder="VARCHAR", month="INTEGER", pool="BIGINT")}
            USING (holder, month)
        QUALIFY rest >= 0 AND rest < used""")
    last_day = f"({holder}, day) IN (SELECT holder, day FROM last_days)"
    records = opened(records, f"{eligible} AND {last_day}")
    using = f"SELECT *, {holder} AS holder FROM ({records}) WHERE {eligible}"
    db.run(f"""
        CREATE OR REPLACE TABLE {name} AS
        SELECT holder AS cut_holder, month AS cut_month,
            day AS cut_day, clock AS cut_clock, position AS cut_position,
            (sum(unpaid) OVER (PARTITION BY holder, day ORDER BY clock, position) - rest)::BIGINT
                AS cut_unpaid
        FROM ({using}) JOIN last_days USING (holder, day)
        QUALIFY cut_unpaid > 0 AND cut_unpaid <= unpaid""")
    return f"""
        SELECT records.* REPLACE (CASE
            WHEN NOT ({eligible}) OR day > cut_day THEN unpaid
            WHEN cut_day IS NULL OR day < cut_day THEN 0
            WHEN position = cut_position THEN cut_unpaid
            WHEN (clock, position) > (cut_clock, cut_position) THEN unpaid
            ELSE 0 END AS unpaid)
        FROM ({records}) AS records
        LEFT JOIN {name} ON month = cut_month AND {holder} = cut_holder"""


def _exhausted(
    db: Database, allowance: Allowance, sizes: Mapping[int, int]
) -> Iterator[tuple[str, int, int]]:
    """Each holder's months that use more than they have, with what they have."""
    used: dict[str, dict[int, int]] = defaultdict(dict)
    for holder, month, total in db.rows("SELECT holder, month, sum(used) FROM days GROUP BY ALL"):
        used[holder][month] = total
    for holder, months in used.items():
        for month, pool in pools(allowance, sizes, months):
            if months[month] > pool:
                yield holder, month, pool


def pools(
    allowance: Allowance, sizes: Mapping[int, int], used: Mapping[int, int]
) -> Iterator[tuple[int, int]]:
    """Each month in which a holder uses something, with what it has then."""
    carried = 0
    for month, total in sorted(used.items()):
        if allowance.rollover and month - 1 not in used:
            carried = sizes.get(month - 1, 0)
        pool = sizes[month] + carried
        yield month, pool
        # What was carried goes first, and expires if it is not used.
        carried = min(max(pool - total, 0), sizes[month]) if allowance.rollover else 0
