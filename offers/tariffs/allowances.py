"""Free minutes and units, used up in time order without sorting all the records.

In a holder's month, every record before some point is free and every record after it is paid.
Daily sums show on which day that point falls, and only that day's records are put in order.
"""

from collections import defaultdict
from collections.abc import Iterator

from offers.tariffs.database import Database, table_of
from offers.tariffs.tariff import Allowance


def after_allowance(
    db: Database, records: str, allowance: Allowance, directions: list[int], name: str
) -> str:
    """SQL for `records` with their `unpaid` quantity less what the allowance covers."""
    holder = "line" if allowance.per == "line" else "''"
    eligible = f"direction IN ({', '.join(map(str, directions))}) AND unpaid > 0"
    using = f"SELECT *, {holder} AS holder FROM ({records}) WHERE {eligible}"
    db.run(f"""
        CREATE OR REPLACE TABLE days AS
        SELECT holder, month, day, sum(unpaid)::BIGINT AS used FROM ({using}) GROUP BY ALL""")
    pools = table_of(_exhausted(db, allowance), holder="VARCHAR", month="INTEGER", pool="BIGINT")
    db.run(f"""
        CREATE TABLE {name} AS
        WITH last_days AS (
            SELECT holder, day,
                pool + used - sum(used) OVER (PARTITION BY holder, month ORDER BY day) AS rest
            FROM days JOIN {pools} USING (holder, month)
            QUALIFY rest >= 0 AND rest < used)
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


def _exhausted(db: Database, allowance: Allowance) -> Iterator[tuple[str, int, int]]:
    """Each holder's months that use more than they have, with what they have."""
    [(first,)] = db.rows("SELECT min(month) FROM records")
    used: dict[str, dict[int, int]] = defaultdict(dict)
    for holder, month, total in db.rows("SELECT holder, month, sum(used) FROM days GROUP BY ALL"):
        used[holder][month] = total
    size = allowance.size
    for holder, months in used.items():
        carried, due = 0, first
        for month, total in sorted(months.items()):
            # A month without use before this one has left all of its own allowance.
            pool = size + (size if allowance.rollover and month > due else carried)
            if total > pool:
                yield holder, month, pool
            # What was carried goes first, and expires if it is not used.
            carried = min(max(pool - total, 0), size) if allowance.rollover else 0
            due = month + 1
