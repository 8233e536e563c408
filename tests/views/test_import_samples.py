"""Whatever `read_sheet` reads is imported, as items and as a bid."""

import json
from decimal import Decimal
from io import BytesIO

import pytest
from django.urls import reverse
from pypdf import PdfReader

from offers.base.values import TEXT_LENGTH
from offers.evaluation.tenderfile import read_tender, write_tender
from offers.reports.annex import item_annex
from offers.services.reading import evaluation_of
from tests.forms import OpenForm
from tests.sheets.books import HEADER, SAMPLES, loaded, read, xlsx
from tests.views.bills import bill, imported, result_of
from tests.views.test_imports import facts, send, upload

CASES = [json.loads(path.read_text(encoding="utf-8")) for path in sorted(SAMPLES.glob("*.json"))]
READABLE = [case["sheet"] for case in CASES if "items" in case.get("expect", {})]


@pytest.mark.slow
@pytest.mark.parametrize("name", READABLE)
def test_a_sample_gives_its_items_and_a_bid_with_their_sum(client, make_tender, name):
    tender, file = make_tender({}), {name: (SAMPLES / name).read_bytes()}
    reading = read(file[name])
    send(client, upload(client, tender, "items", file))
    assert [item.name for item in facts(tender).items] == [row.name for row in reading.rows]
    amounts = [row.amount for row in reading.rows if row.unit_price is not None]
    if amounts and not reading.bidders:
        imported(client, tender, "bids", file)
    if amounts:
        result = result_of(tender)
        assert (len(result.bid.prices), result.bid.deviations) == (len(amounts), ())
        assert abs(result.pricing.contract.net - sum(filter(None, amounts))) < Decimal("0.02")


@pytest.mark.slow
def test_the_longest_name_is_kept_whole_everywhere(client, make_tender):
    name = " ".join(f"slovo{n:04}" for n in range(TEXT_LENGTH // 10)) + "."
    tender = make_tender({})
    file = {"a.xlsx": xlsx([HEADER, ["A", name, "ks", 2, 5, 11], ["B", "Kabel", "m", 1, 3, 3]])}
    imported(client, tender, "items", file)
    imported(client, tender, "bids", file)
    grid = OpenForm(client, reverse("items", args=[tender.pk]))
    cell = next(key for key, value in grid.values.items() if value == name)
    name = name.replace("slovo0000", "Slovo0000")
    assert grid.send({cell: name})
    assert read_tender(write_tender(facts(tender)).encode()).items[0].name == name
    for download in ("comparison_xlsx", "price_form"):
        book = loaded(client.get(reverse(download, args=[tender.pk])).getvalue())
        assert any(name in row for sheet in book for row in sheet.values)
    pages = PdfReader(BytesIO(item_annex(evaluation_of(tender), None))).pages
    assert set(name.split()) <= set(" ".join(page.extract_text() for page in pages).split())
    assert client.get(reverse("report_pdf", args=[tender.pk])).status_code == 200


@pytest.mark.parametrize(
    ("asked", "offered", "deduction", "findings"),
    [
        ((10, -3000), (10, -4000), True, []),
        ((10, None), (10, -4000), False, ["negative_price"]),
        ((-10, None), (-10, 4000), False, []),
        ((10, -3000), (-10, 4000), True, ["added_deduction", "different_offer"]),
    ],
)
def test_deductions_and_negative_quantities(
    client, make_tender, asked, offered, deduction, findings
):
    def file(quantity, price):
        items = [("D1", "Demolice haly", "kpl", 1), ("D2", "Odpočet za šrot", "t", quantity)]
        return {"a.xlsx": bill({"D1": 500000, "D2": price}, objects={"Demolice": items})}

    tender = make_tender({})
    imported(client, tender, "items", file(*asked))
    imported(client, tender, "bids", file(*offered))
    item, result = facts(tender).items[1], result_of(tender)
    assert (item.quantity, item.deduction) == (asked[0], deduction)
    assert (result.bid.prices["D2"], result.bid.stated.contract.net) == (offered[1], 460000)
    assert sorted(f.kind for f in result.findings if "mismatch" not in f.kind) == findings
    assert not any(each.unreadable for each in result.bid.deviations)
