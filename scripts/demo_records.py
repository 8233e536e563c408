"""Writes the framework demo's made-up records: three months of an office with its lines."""

import random
from collections.abc import Iterator
from datetime import date, timedelta
from pathlib import Path

from offers.tariffs.database import database, literal, table_of
from offers.tariffs.records import COLUMNS, Kind

FIRST, LAST = date(2019, 9, 1), date(2019, 11, 30)
_DAYS = (LAST - FIRST).days + 1
_MEGABYTES_A_WEEK = [110] * 36 + [380] * 18 + [850] * 4 + [3500] * 4 + [20_000] * 2
# The called number, the service, the country of roaming, and whether it is received.
_RARE = [
    ("+421200000001", "call", "", False),
    ("+41200000001", "call", "", False),
    ("+12025550100", "call", "", False),
    ("+81200000001", "call", "", False),
    ("+421200000001", "sms", "", False),
    ("600999999", "mms", "", False),
    ("600999999", "call", "de", False),
    *(("600999999", "call", place, way) for place in ("ch", "us") for way in (False, True)),
    *(("600999999", "sms", place, False) for place in ("ch", "us")),
]

_Row = tuple[str, str, str, str, int, str, int]


def save(to: Path) -> int:
    """Write them as an imported bill is kept, and return how many there are."""
    rows = sorted(_rows(random.Random(2020)))
    types = ("TIMESTAMP", "VARCHAR", "VARCHAR", "VARCHAR", "BIGINT", "VARCHAR", "TINYINT")
    table = table_of(rows, **dict(zip(COLUMNS.split(", "), types, strict=True)))
    with database() as db:
        db.run(f"COPY (FROM {table}) TO {literal(to)} (FORMAT parquet, COMPRESSION zstd)")
    return len(rows)


def _rows(chance: random.Random) -> Iterator[_Row]:
    def start(day: int | None = None) -> str:
        day = chance.randrange(_DAYS) if day is None else day
        return (
            f"{FIRST + timedelta(day)} {timedelta(seconds=chance.randrange(7 * 3600, 18 * 3600))}"
        )

    mobile = [f"6000000{n:02}" for n in range(1, 66)]
    voice, fixed = mobile[:49], [f"20000000{n}" for n in range(1, 7)]
    for place, line in enumerate([*voice, *fixed]):
        heavy = place % 5 == 4
        for _call in range(chance.randint(110, 260) if heavy else chance.randint(15, 65)):
            number = f"{'200' if chance.random() < 0.1 else '600'}99{chance.randrange(10_000):04}"
            seconds = chance.randint(10, 1300 if heavy else 600)
            yield start(), line, number, "call", seconds, "", Kind.OUTGOING
        for _message in range(chance.randint(10, 70) if line in voice else 0):
            yield start(), line, f"60099{chance.randrange(10_000):04}", "sms", 1, "", Kind.OUTGOING
    for line, megabytes in zip(mobile[1:], _MEGABYTES_A_WEEK, strict=True):
        for day in range(0, _DAYS, 7):
            kilobytes = megabytes * chance.randint(500, 1500)
            yield start(day), line, "", "data", kilobytes, "", Kind.OUTGOING
    for number, service, roaming, incoming in _RARE * 4:
        quantity = chance.randint(30, 240) if service == "call" else 1
        kind = Kind.INCOMING if incoming else Kind.OUTGOING
        yield start(), chance.choice(voice), number, service, quantity, roaming, kind


if __name__ == "__main__":
    print(save(Path(__file__).parent.parent / "fixtures/demo/3-framework.parquet"), "records")
