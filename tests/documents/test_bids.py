import io
import json
import pickle
from decimal import Decimal
from pathlib import Path

import pytest
from django.core.management import CommandError, call_command
from pydantic import TypeAdapter

from offers.documents.reading import FileReading, read_drop
from tests.documents.made import saved, zipped

BIDS = Path(__file__).with_name("bids")


def read_bid(*arguments):
    out = io.StringIO()
    call_command("read_bid", *map(str, arguments), "--lang", "en", stdout=out)
    return out.getvalue()


def has(got, wanted):
    if isinstance(wanted, dict):
        return all(has(got[key], value) for key, value in wanted.items())
    if isinstance(wanted, list):
        return all(any(has(one, each) for one in got) for each in wanted)
    numbers = all(isinstance(v, str) and v.replace(".", "").isdigit() for v in (got, wanted))
    return Decimal(got) == Decimal(wanted) if numbers else got == wanted


@pytest.mark.slow
@pytest.mark.parametrize("file", sorted(BIDS.glob("*.json")), ids=lambda file: file.stem)
def test_a_sample_bid_is_read_without_knowing_the_buyer(file):
    case = json.loads(file.read_text(encoding="utf-8"))
    got = json.loads(read_bid(BIDS / case["bid"], "--json"))
    if "scan" in file.stem and any("Tesseract" in each["why"] for each in got["unread"]):
        pytest.skip("Tesseract is not installed")
    assert has(got, case["expect"])
    assert len(got["items"]) == len(case["expect"].get("items", []))
    assert got["differences"] == got["unread"] == []
    assert bool(got["sources"]["net"]["doubt"]) == ("scan" in file.stem)


@pytest.mark.slow
def test_a_folder_is_read_and_a_bad_file_fails_alone(tmp_path):
    (tmp_path / "beta.pdf").write_bytes((BIDS / "beta.pdf").read_bytes())
    (tmp_path / "broken.pdf").write_bytes(b"%PDF-1.7 and nothing more")
    text = read_bid(tmp_path, "--buyer", "99999994")
    assert "IČO: 22222227\n" in text
    assert "Záruka: 60 měsíců\n" in text
    assert f"{tmp_path.name}/broken.pdf: " in text


def test_bad_arguments_are_refused(tmp_path):
    with pytest.raises(CommandError, match="check digit"):
        read_bid(BIDS / "beta.pdf", "--buyer", "12345678")
    with pytest.raises(CommandError, match="missing"):
        read_bid(tmp_path / "missing")
    with pytest.raises(CommandError, match="no file"):
        read_bid(tmp_path)


@pytest.mark.slow
def test_a_reading_survives_json_and_progress_is_told(tmp_path):
    drop = saved(tmp_path, zipped(("beta.pdf", (BIDS / "beta.pdf").read_bytes())))
    steps = []
    readings = read_drop([("a.zip", drop)], tmp_path / "store", "", lambda *s: steps.append(s))
    assert steps == [(0, 2), (1, 2), (2, 2)]
    stored = TypeAdapter(FileReading)
    for reading in readings:
        assert stored.validate_json(stored.dump_json(reading)) == reading
        assert pickle.loads(pickle.dumps(reading)) == reading
