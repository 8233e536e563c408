"""The whole months that bills cover, worked out from the days of their records."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from fractions import Fraction

from offers.base.errors import InputError
from offers.base.language import gettext as _
from offers.tariffs.database import Database
from offers.tariffs.records import Kind

LAST_BILLING_DAY = 28
# A file's first or last month with less than this share of its busiest one holds late records.
_STRAY = Fraction(15, 100)
# Calendar months stand unless they lose this share of a month's records more than other months.
_LOST = Fraction(3, 100)
_WEEK = timedelta(7)

Days = Mapping[date, int]
"""How many records a file has on each day."""


@dataclass(frozen=True)
class Coverage:
    """The first days of the billing months that count. A month without a bill is not among them."""

    starts: tuple[date, ...]

    @property
    def first(self) -> date:
        return self.starts[0]

    @property
    def last(self) -> date:
        return month_end(self.starts[-1])

    @property
    def missing(self) -> list[date]:
        return [start for start in _starts(self.first, self.last) if start not in self.starts]

    @property
    def month_sql(self) -> str:
        """The first day of a record's billing month."""
        shift = self.first.day - 1
        return f"(date_trunc('month', start::DATE - {shift})::DATE + {shift})"

    def within(self, records: str) -> str:
        """SQL for the records of these months, and the rows that are not records."""
        listed = ", ".join(f"DATE '{start}'" for start in self.starts)
        return f"FROM ({records}) WHERE kind = {Kind.SKIPPED} OR {self.month_sql} IN ({listed})"

    def outside(self, files: Sequence[Days]) -> int:
        return sum(n for days in files for day, n in days.items() if not self._holds(day))

    def looks_incomplete(self, files: Sequence[Days]) -> bool:
        """Whether its first or its last week has no record."""
        held = [day for days in files for day in days if self._holds(day)]
        return min(held) - self.first >= _WEEK or self.last - max(held) >= _WEEK

    def _holds(self, day: date) -> bool:
        return _start(day, self.first.day) in self.starts

    def __str__(self) -> str:
        return " ".join(map(str, self.starts))


def days_in(db: Database, records: str) -> dict[date, int]:
    real = f"FROM ({records}) WHERE kind <> {Kind.SKIPPED}"
    return dict(db.rows(f"SELECT start::DATE, count(*) {real} GROUP BY ALL"))


def detect(files: Sequence[Days]) -> Coverage:
    """The fewest months that hold all but the stray records. Calendar months go first."""
    options = [_billed(files, day) for day in range(1, LAST_BILLING_DAY + 1)]
    lost = {each: each.outside(files) for each in options}
    best = min(options, key=lambda each: (len(each.starts), lost[each], -each.first.toordinal()))
    calendar = options[0]
    a_month = Fraction(sum(sum(days.values()) for days in files), len(best.starts))
    as_good = lost[calendar] - lost[best] <= max(Fraction(1), a_month * _LOST)
    return calendar if len(calendar.starts) == len(best.starts) and as_good else best


def between(files: Sequence[Days], first: date, last: date) -> Coverage:
    """The period that the officer states. A month inside it that no file covers is left out."""
    if first.day > LAST_BILLING_DAY:
        raise InputError(_("A billing period starts on one of the first 28 days of a month."))
    starts = _starts(first, last)
    if not starts or month_end(starts[-1]) != last:
        raise InputError(
            _("The period must be whole months, as from 15 March to 14 April or to 14 May.")
        )
    ends = {starts[0], starts[-1]}
    if ends - {_start(day, first.day) for days in files for day in days}:
        raise InputError(_("The first or the last month of this period has no records."))
    counted = ends | set(_billed(files, first.day).starts)
    return Coverage(tuple(start for start in starts if start in counted))


def month_end(start: date) -> date:
    return _next(start) - timedelta(1)


def _billed(files: Sequence[Days], billing_day: int) -> Coverage:
    found: set[date] = set()
    for days in files:
        counts: Counter[date] = Counter()
        for day, count in days.items():
            counts[_start(day, billing_day)] += count
        least = max(counts.values()) * _STRAY
        full = [start for start, count in counts.items() if count >= least]
        found |= {start for start in counts if min(full) <= start <= max(full)}
    return Coverage(tuple(sorted(found)))


def _start(day: date, billing_day: int) -> date:
    return (day - timedelta(billing_day - 1)).replace(day=billing_day)


def _next(start: date) -> date:
    return start.replace(year=start.year + start.month // 12, month=start.month % 12 + 1)


def _starts(first: date, last: date) -> list[date]:
    found = []
    while first <= last:
        found.append(first)
        first = _next(first)
    return found
