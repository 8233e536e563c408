import io
import json
from decimal import Decimal

import pytest
from django.core.management import CommandError, call_command
from django.db import transaction
from hypothesis import given
from hypothesis import strategies as st

from offers.evaluation.evaluate import evaluate
from offers.evaluation.resultfile import result_json
from offers.evaluation.tenderfile import read_tender
from offers.models.bids import UnitPrice
from offers.models.tenders import Tender
from tests.factories import CASES, case, fire_brigade, one_item, tender_from

pytestmark = pytest.mark.slow

LOADABLE = [
    path.stem
    for path in sorted(CASES.glob("*.json"))
    if {"tender", "expect"} <= set(case(path.stem))
]


def load(tmp_path, data):
    path = tmp_path / "tender.json"
    path.write_text(json.dumps(data))
    call_command("load_tender", path, stdout=io.StringIO())


def dump(reference):
    out = io.StringIO()
    call_command("dump_tender", reference, stdout=out)
    return read_tender(out.getvalue().encode())


@pytest.mark.parametrize("name", LOADABLE)
def test_a_tender_comes_back_whole_and_with_the_same_result(db, tmp_path, name):
    data = case(name)["tender"] | {"reference": "R/1"}
    load(tmp_path, data)
    assert dump("R/1") == tender_from(data)
    assert result_json(evaluate(dump("R/1"))) == result_json(evaluate(tender_from(data)))


def test_a_tender_without_a_reference_is_dumped_by_its_number(db, tmp_path):
    load(tmp_path, one_item("5", title="No reference"))
    assert dump(f"id:{Tender.objects.get().pk}").title == "No reference"


def test_a_reference_is_not_loaded_twice(db, tmp_path):
    load(tmp_path, fire_brigade())
    with pytest.raises(CommandError, match="already has a tender “HSKL-854-2/2012 KIS”"):
        load(tmp_path, fire_brigade())
    assert Tender.objects.count() == 1


def test_an_unknown_reference_is_named(db):
    with pytest.raises(CommandError, match="no tender “X/9”"):
        dump("X/9")


@given(st.integers(0, 10**18 - 1), st.integers(0, 6))
def test_a_price_comes_back_digit_for_digit(make_tender, digits, places):
    written = f"{Decimal(digits // 10 ** (6 - places)).scaleb(-places):f}"
    with transaction.atomic():
        tender = make_tender(one_item(written))
        assert f"{UnitPrice.objects.get(bid__lot__tender=tender).price:f}" == written
        transaction.set_rollback(True)
