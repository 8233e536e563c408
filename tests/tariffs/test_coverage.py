from collections import Counter
from datetime import date, timedelta

import pytest

from offers.base.errors import InputError
from offers.tariffs.real_usage.coverage import between, detect


def daily(first, last, each=1, weekends=True):
    first, last = date.fromisoformat(f"2026-{first}"), date.fromisoformat(f"2026-{last}")
    days = (first + timedelta(n) for n in range((last - first).days + 1))
    return Counter({day: each for day in days if weekends or day.weekday() < 5})


def on(*days):
    return sum((daily(day, day) for day in days), Counter())


MARCH = daily("03-01", "03-31")


@pytest.mark.parametrize(
    ("files", "starts"),
    [
        ([on("02-05") + MARCH], ["03-01"]),
        ([on("02-28") + daily("03-01", "03-27", 20, weekends=False)], ["03-01"]),
        ([on("03-15", "03-25", "04-05", "04-14")], ["03-15"]),
        ([daily("03-03", "04-02", 20)], ["03-03"]),
        ([on("01-02") + daily("01-15", "12-14", 9)], [f"{n:02}-15" for n in range(1, 12)]),
        ([daily("01-01", "01-31"), on("02-05") + MARCH], ["01-01", "03-01"]),
        (
            [
                daily("01-01", "01-31", 50)
                + on("02-05")
                + MARCH
                + MARCH
                + daily("03-01", "03-31", 50)
            ],
            ["01-01", "02-01", "03-01"],
        ),
        ([on("03-20")], ["03-01"]),
    ],
)
def test_the_months_that_bills_cover(files, starts):
    assert [f"{start:%m-%d}" for start in detect(files).starts] == starts


def test_the_officer_may_count_a_thin_month_but_not_an_empty_one():
    files = [on("02-05") + MARCH]
    assert len(between(files, date(2026, 2, 1), date(2026, 3, 31)).starts) == 2
    with pytest.raises(InputError, match="has no records"):
        between(files, date(2026, 1, 1), date(2026, 3, 31))
    with pytest.raises(InputError, match="first 28 days"):
        between(files, date(2026, 1, 30), date(2026, 3, 29))
    with pytest.raises(InputError, match="whole months"):
        between(files, date(2026, 3, 1), date(2026, 2, 28))
