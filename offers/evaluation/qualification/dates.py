"""The calendar arithmetic behind the periods in `law.py`."""

from calendar import monthrange
from datetime import date, timedelta
from fractions import Fraction
from functools import lru_cache
from typing import Literal

from offers.evaluation.law import DOCUMENT_MONTHS as DOCUMENT_MONTHS
from offers.evaluation.law import LIST_EXTRACT_MONTHS as LIST_EXTRACT_MONTHS
from offers.evaluation.law import REFERENCE_YEARS as REFERENCE_YEARS
from offers.evaluation.law import REGISTER_LIMIT_ENDED as REGISTER_LIMIT_ENDED
from offers.evaluation.law import period
from offers.evaluation.qualification import Clarification, Requirement
from offers.evaluation.tender import Procedure

SUGGESTED_WORKING_DAYS = 5
"""For an answer. The act asks only for a reasonable time."""

DAY = timedelta(days=1)

Progress = Literal["draft", "open", "overdue", "answered", "answered_late"]


def add_months(day: date, months: int) -> date:
    """The day with the same number, or the month's last day if it has no such day."""
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    return date(year, month + 1, min(day.day, monthrange(year, month + 1)[1]))


def age_limit(requirement: Requirement, procedure: Procedure) -> int:
    """How many months before the start a document may date from; 0 if any age will do."""
    if requirement.max_age_months is not None:
        return requirement.max_age_months
    start = procedure.started_on
    older_rule = requirement.kind == "register" and (not start or start < REGISTER_LIMIT_ENDED)
    return DOCUMENT_MONTHS if requirement.kind == "basic" or older_rule else 0


def reference_years(requirement: Requirement, procedure: Procedure) -> int:
    return requirement.reference_years or REFERENCE_YEARS[procedure.subject or "services"]


def years_between(first: date, last: date) -> Fraction:
    """The length of a period that includes both days: 1 January to 31 December is exactly 1."""
    end = last + DAY
    years = end.year - first.year
    if add_months(first, 12 * years) > end:
        years -= 1
    before, after = add_months(first, 12 * years), add_months(first, 12 * (years + 1))
    return years + Fraction((end - before).days, (after - before).days)


@lru_cache(maxsize=4096)
def add_working_days(day: date, count: int) -> date:
    import holidays

    days_off = holidays.country_holidays("CZ")
    while count:
        day += DAY
        count -= day.weekday() < 5 and day not in days_off
    return day


def last_day(deadline: date) -> date:
    """A deadline on a weekend or a holiday runs to the next working day."""
    return add_working_days(deadline - DAY, 1)


def period_end(name: str, event: date) -> date:
    """The last day of a period in `law.PERIODS`. It starts on the day after its event."""
    rule = period(name, event)
    if rule.working_days:
        return add_working_days(event, rule.days)
    return last_day(event + rule.days * DAY)


def progress_of(clarification: Clarification, today: date) -> Progress:
    if not clarification.sent_on:
        return "draft"
    day = clarification.answered_on or today
    late = day > clarification.due and day > last_day(clarification.due)
    if clarification.answered_on:
        return "answered_late" if late else "answered"
    return "overdue" if late else "open"
