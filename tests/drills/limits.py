"""A tender at the limit of values is saved, finalised, verified, dumped and loaded.

scripts/test -s tests/drills/limits.py
"""

import resource
import time
from contextlib import contextmanager
from io import StringIO

import pytest
from django.core.management import call_command

from offers.base import jsonfile
from offers.base.errors import InputError
from offers.evaluation.tenderfile import write_tender
from offers.models.bids import Bid
from offers.models.tenders import Tender
from offers.services import reports
from offers.services.archive import write_archive
from offers.services.archive_loading import load_archive
from offers.services.editing import editing
from offers.services.reading import evaluation_of
from tests.factories import large, tender_from

ITEMS, BIDS = 19_000, 50


@contextmanager
def step(name):
    start, cpu = time.perf_counter(), time.process_time()
    yield
    wall, cpu = time.perf_counter() - start, time.process_time() - cpu
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(f"{name:<16}{wall:>6.0f} s{cpu:>6.0f} s of CPU{peak:>7.0f} MB at most so far", flush=True)


def at_the_limit():
    """950,000 prices, each with its stated row total. Commas in notes count as values too."""
    data = large(ITEMS, BIDS) | {"reference": "limit"}
    for index, bid in enumerate(data["bids"]):
        bid["prices"]["i0"] = str(1000 + 5000 * index)
        bid["notes"] = "."
        bid["stated"] = {
            "rows": {
                item["code"]: f"{float(bid['prices'][item['code']]) * int(item['quantity']):.2f}"
                for item in data["items"]
            }
        }
    data["authority"] = {"name": "Fictional Town"}
    data["committee"] = [{"name": "Jana Fiktivní", "declaration": {"made_on": "2026-03-02"}}]
    room = jsonfile.MAX_VALUES - write_tender(tender_from(data)).count(",")
    for index, bid in enumerate(data["bids"]):
        bid["notes"] += "," * len(range(index, room, BIDS))
    return data


@pytest.mark.django_db(transaction=True)
def test_a_tender_at_the_limit(make_tender, officer, tmp_path):
    with step("store"):
        tender = make_tender(at_the_limit())
    bid = Bid.objects.first()
    with step("save"), editing(tender, officer) as writer:
        writer.change(bid, notes=bid.notes + " and")
    with (
        step("refuse a value"),
        pytest.raises(InputError, match="more than 2,000,000 values"),
        editing(tender, officer) as writer,
    ):
        writer.change(bid, notes=bid.notes + ",")
    with step("finalise"):
        version = reports.finalise(tender=tender, user=officer)
    for name in version.files:
        (tmp_path / name).write_bytes(content := reports.content_of(version, name))
        print(f"{name:<16}{len(content) / 2**20:>6.1f} MB")
    with step("verify"):
        call_command("verify", tmp_path / "report.pdf", stdout=StringIO())
    with step("dump"), (tmp_path / "dump.json").open("w", encoding="utf-8") as file:
        call_command("dump_tender", "limit", stdout=file)
    with step("write archive"), (tmp_path / "archive.zip").open("wb") as file:
        write_archive(Tender.objects.get(), file)
    issued = evaluation_of(Tender.objects.get()).tender

    Tender.objects.update(reference="first")
    with step("load archive"), (tmp_path / "archive.zip").open("rb") as file:
        assert evaluation_of(load_archive(source=file, user=officer)).tender == issued
    Tender.objects.update(reference="earlier")
    with step("load file"):
        call_command("load_tender", tmp_path / "dump.json", stdout=StringIO())
    assert evaluation_of(Tender.objects.get(reference="limit")).tender == issued
