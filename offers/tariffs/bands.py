"""Peak and off-peak time: the Czech calendar, and SQL that counts a call's peak seconds.

A record's `day` counts days from 1970, and its `clock` is seconds after midnight in Prague.
"""

from datetime import date

from offers.tariffs.tariff import Peak

FIRST_YEAR, LAST_YEAR = 2000, 2099
DAY = 86_400
# The longest call, with its billing step, ends within so many days of its start.
_DAYS_AHEAD = 9
_EPOCH = date(1970, 1, 1)


def calendar_sql(peak: Peak | None, split: bool, billing_day: int = 1) -> str:
    """A table of days: `month` (counted from year 0) and what `in_peak` and `peak_seconds` need."""
    first, last = _number(date(FIRST_YEAR, 1, 1)), _number(date(LAST_YEAR + 1, 1, 15))
    days = f"""
        SELECT range::INTEGER AS day, DATE '1970-01-01' + range::INTEGER AS date,
            (year(date) * 12 + month(date) - if(day(date) < {billing_day}, 2, 1))::INTEGER AS month
        FROM range({first}, {last})"""
    if not peak:
        return days
    days = f"""
        SELECT *, (isodow(date) < 6 AND day NOT IN (SELECT unnest('{_holidays()}'::INTEGER[])))
            ::INTEGER AS working
        FROM ({days})"""
    if not split:
        return days
    ahead = " + ".join(f"{1 << n} * lead(working, {n}, 0) OVER w" for n in range(_DAYS_AHEAD))
    # Clocks change on the last Sundays of March and October, at 2:00 and 3:00.
    return f"""
        SELECT day, month, {ahead} AS working,
            CASE month(date) WHEN 3 THEN 3600 WHEN 10 THEN -3600 ELSE 0 END AS shift,
            (31 - isodow(last_day(date)) % 7 - day(date)) * {DAY}
                + if(shift > 0, 7200, 10800) AS shift_at
        FROM ({days}) WINDOW w AS (ORDER BY day)"""


def in_peak(peak: Peak) -> str:
    """SQL: whether the call starts in the peak."""
    start, end = peak.seconds
    return f"(working & 1 = 1 AND clock >= {start} AND clock < {end})"


def in_one_band(peak: Peak) -> str:
    """SQL: a quick test that most calls pass, and none whose `billed` seconds cross an edge."""
    start, end = peak.seconds
    edge = f"CASE WHEN clock < {start} THEN {start} WHEN clock < {end} THEN {end} ELSE {DAY} END"
    return f"(billed < 3600 AND clock + billed <= {edge})"


def peak_seconds(peak: Peak, length: str) -> str:
    """SQL: the peak seconds between the midnight before a call and `length` seconds into it.

    Bit n of `working` says whether the n-th day after the start is a working day.
    """
    start, end = peak.seconds
    moment = f"(clock + {length})"
    moment = f"({moment} + if(clock < shift_at AND {moment} >= shift_at, shift, 0))"
    days = f"({moment} // {DAY})"
    today = f"least(greatest({moment} % {DAY} - {start}, 0), {end - start})"
    before = f"bit_count(working & ((1 << {days}) - 1))::BIGINT * {end - start}"
    return f"({before} + ((working >> {days}) & 1) * {today})"


def month_name(month: int) -> str:
    return f"{month // 12}-{month % 12 + 1:02}"


def _number(day: date) -> int:
    return (day - _EPOCH).days


def _holidays() -> list[int]:
    import holidays

    years = range(FIRST_YEAR, LAST_YEAR + 2)
    return [_number(day) for day in holidays.country_holidays("CZ", years=years)]
