"""A tender of 100 lots is finalised, and one at the limit of values goes through every step.

scripts/test -s tests/drills/limits.py
"""

import json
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
from tests.drills.steps import inside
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


def in_lots(lots, bids, items):
    data = large(lots * items, bids) | {"lots": [], "authority": {"name": "Fictional Town"}}
    every, data["bids"] = data["bids"], []
    for lot in range(lots):
        code, own = str(lot + 1), data["items"][lot * items : (lot + 1) * items]
        data["lots"].append({"code": code, "name": f"Lot {code}"})
        for item in own:
            item["lot"] = code
        for place, bid in enumerate(every):
            prices = {item["code"]: str(100 + 3 * ((place + lot) % bids)) for item in own}
            data["bids"].append(bid | {"id": f"{bid['id']}-{code}", "lot": code, "prices": prices})
    data["committee"] = [{"name": "Jana Fiktivní", "declaration": {"made_on": "2026-03-02"}}]
    return data


def test_a_hundred_lots_are_finalised_in_a_gigabyte(installation):
    """In a process of its own, whose memory no earlier test has used."""
    installation.run("migrate")
    source = installation.folder / "lots.json"
    source.write_text(json.dumps(in_lots(100, 5, 10)))
    installation.run("load_tender", source)
    used = inside(installation, "finalise_measured", "report.pdf")
    print(f"\n100 lots by 5 bids: {used['cpu']:.0f} s of CPU, {used['megabytes']:.0f} MB at most")
    installation.run("verify", "report.pdf")
    assert used["megabytes"] < 1024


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
