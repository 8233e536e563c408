import csv
import json
import tempfile
from pathlib import Path

from offers.tariffs import reading, tariff
from offers.tariffs.bill import bill
from offers.tariffs.source import Source

CASES = Path(__file__).parent / "cases"
HEADER = ["start", "caller", "called", "seconds", "service", "kB", "roaming", "direction"]
LINE = "950000001"


def case(name):
    """A case's tariff, its calls one by one, and a part of its right result."""
    found = json.loads((CASES / f"rate-{name}.json").read_text())
    calls = [row[:4] for row in found["calls"] for _ in range(row[4] if row[4:] else 1)]
    return found["tariff"], calls, found["expect"]


def write_calls(path, calls):
    width = max(map(len, calls), default=4)
    with path.open("w", newline="", encoding="utf-8") as file:
        rows = ([*call, *[""] * (width - len(call))] for call in calls)
        csv.writer(file).writerows([HEADER[:width], *rows])
    return path


def rate(prices, calls):
    """The JSON of the bill for rows in the order of HEADER."""
    prices = tariff.structure(prices)
    with tempfile.TemporaryDirectory() as folder:
        source = Source(write_calls(Path(folder, "calls.csv"), calls))
        layout = reading.guess_layout(source)
        return reading.read(source, layout, lambda db, sql: bill(db, sql, prices)).as_json()


def call(called, seconds, start="2026-03-03 10:00:00", line=LINE, roaming="", way=""):
    return [start, line, called, seconds, "call", "", roaming, way]


def sms(called, line=LINE, roaming=""):
    return ["2026-03-03 10:00:00", line, called, "", "SMS", "", roaming]


def data(kilobytes, line=LINE, roaming=""):
    return ["2026-03-03 10:00:00", line, "", "", "data", kilobytes, roaming]
