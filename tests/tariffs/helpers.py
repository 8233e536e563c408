import csv
import json
import tempfile
from pathlib import Path

from django.urls import reverse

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


def rate(prices, calls, period=None):
    """The JSON of the bill for rows in the order of HEADER."""
    prices = tariff.structure(prices)
    with tempfile.TemporaryDirectory() as folder:
        source = Source(write_calls(Path(folder, "calls.csv"), calls))
        layout = reading.guess_layout(source)
        found = reading.read(source, layout, lambda db, sql: bill(db, sql, prices, period=period))
        return found.as_json()


def call(called, seconds, start="2026-03-03 10:00:00", line=LINE, roaming="", way=""):
    return [start, line, called, seconds, "call", "", roaming, way]


def sms(called, line=LINE, roaming=""):
    return ["2026-03-03 10:00:00", line, called, "", "SMS", "", roaming]


def data(kilobytes, line=LINE, roaming=""):
    return ["2026-03-03 10:00:00", line, "", "", "data", kilobytes, roaming]


def form_data(response):
    """What a browser would send for the page's form and its rows, untouched."""
    form = response.context["form"]
    rows = getattr(form, "rows", {}).values()
    every = [form, *(part for each in rows for part in (each.management_form, *each))]
    values = {field.html_name: field.value() for part in every for field in part}
    return {key: value for key, value in values.items() if value is not None and value is not False}


def upload_calls(client, tender, calls):
    with tempfile.TemporaryDirectory() as folder:
        path = write_calls(Path(folder, "bill.csv"), calls)
        with path.open("rb") as file:
            return client.post(reverse("calls", args=[tender.pk]), {"file": file}, follow=True)


def import_calls(client, tender, calls):
    """Upload the calls, accept the guessed columns, and return the page that follows."""
    preview = upload_calls(client, tender, calls)
    data = form_data(preview) | {"import": ""}
    return client.post(preview.request["PATH_INFO"], data, follow=True)
