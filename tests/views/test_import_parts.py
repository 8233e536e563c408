"""Bids that come in several files, and files whose sums differ."""

from datetime import date

import pytest

from offers.evaluation.obstacles import obstacles
from offers.models.bids import Bid
from offers.services.clarifications import request_clarification
from offers.services.reading import evaluation_of
from tests.factories import text_of
from tests.sheets.books import HEADER, xlsx
from tests.views.bills import FIRST, OBJECTS, SECOND, bill, imported, result_of, sheet_of
from tests.views.test_imports import database, facts, send, upload

pytestmark = pytest.mark.slow

PARTS = {"Gama_SO01.xlsx": bill(FIRST), "Gama_SO02.xlsx": bill(SECOND)}
ONE, TWO = ({name: data} for name, data in PARTS.items())


@pytest.fixture
def paving(client, make_tender):
    tender = make_tender({})
    imported(client, tender, "items", {"zadani.xlsx": bill()})
    return tender


def sources(bid):
    names = {file.sha256: file.name for file in bid.files}
    return {code: names[source.sha256] for source in bid.sources for code in source.cells}


@pytest.mark.parametrize("imports", [[PARTS], [ONE, TWO], [TWO, ONE]])
def test_files_that_price_different_items_are_one_bid(client, paving, imports):
    for files in imports:
        assert "1 bid was imported" in text_of(imported(client, paving, "bids", files))
        assert result_of(paving).bid.stated.contract.net is None
    [bid], result = facts(paving).bids, result_of(paving)
    assert (bid.supplier.name, bid.prices, result.price) == ("Gama", FIRST | SECOND, 292000)
    assert sources(bid) == dict.fromkeys(FIRST, *ONE) | dict.fromkeys(SECOND, *TWO)
    assert (len(bid.stated.rows), result.findings, bid.reentries) == (4, (), ())


def test_each_part_may_be_the_whole_bill_with_one_sheet_filled_in(client, paving):
    for number, (prices, total) in enumerate([(FIRST, 70000), (SECOND, 222000)], 1):
        sheets = {name: sheet_of(items, prices) for name, items in OBJECTS.items()}
        data = xlsx({"Rekapitulace stavby": [["Cena bez DPH", total]], **sheets})
        imported(client, paving, "bids", {f"Gama část {number}.xlsx": data})
        assert result_of(paving).bid.stated.contract.net is None
    assert (result_of(paving).price, len(facts(paving).bids)) == (292000, 1)


def test_a_changed_part_is_asked_about_and_leaves_the_other_as_it_was(client, paving):
    odd = {"SO 01": [("A1", "Výkop", "m3", 90), ("A2", "Obsyp", "m3", 50)]}
    imported(client, paving, "bids", {"Gama_SO01.xlsx": bill(FIRST, objects=odd)})
    imported(client, paving, "bids", TWO)
    preview = upload(client, paving, "bids", {"Gama_nova.xlsx": bill(SECOND | {"B1": 900})})
    assert "Choose one" in text_of(send(client, preview))
    send(client, preview, **{"change-0": "mend", "reason-0": "The wrong file"})
    result = result_of(paving)
    assert (result.price, result.bid.stated.contract.net) == (282000, None)
    assert sources(result.bid) == dict.fromkeys(FIRST, *ONE) | dict.fromkeys(
        SECOND, "Gama_nova.xlsx"
    )
    assert {f.kind for f in result.findings} == {"different_offer", "import_remark", "row_mismatch"}


def test_a_total_that_proves_to_be_a_parts_is_dropped_in_plain_sight(client, paving):
    imported(client, paving, "bids", ONE, **{"whole-0": True})
    assert result_of(paving).bid.stated.contract.net == 70000
    preview = upload(client, paving, "bids", TWO)
    assert "70,000.00 CZK will no longer be the bid’s total" in text_of(preview)
    send(client, preview, **{"whole-0": True})
    assert (result_of(paving).price, result_of(paving).bid.stated.contract.net) == (292000, None)


@pytest.mark.parametrize("why", ["asked", "said"])
def test_prices_that_come_later_are_no_part(client, paving, officer, why):
    imported(client, paving, "bids", ONE)
    if why == "asked":
        request_clarification(
            tender=paving, user=officer, bid=Bid.objects.get(), text="?", sent_on=date(2026, 3, 2)
        )
    before = database()
    page = send(client, upload(client, paving, "bids", TWO), **{"later-0": why == "said"})
    assert ("This changes the bid of Gama" in text_of(page), database()) == (True, before)


def test_the_verdict_covers_every_sheet(client, paving):
    shown = text_of(upload(client, paving, "bids", {"a.xlsx": bill(FIRST | SECOND)}))
    assert "Matches the tender The rows add up" in shown
    assert "The file states 292,000.00 CZK the sum of the sheets’ own totals" in shown


def test_a_warning_that_no_total_settles_stays_with_the_bid(client, paving):
    rows = [[*item, None, item[3] * 7] for items in OBJECTS.values() for item in items]
    preview = upload(client, paving, "bids", {"a.xlsx": xlsx([HEADER, *rows])})
    assert "Check how it was read" in text_of(preview)
    send(client, preview)
    [finding] = result_of(paving).findings
    assert "worked out from the row's total" in finding.message


def test_a_cover_sum_that_the_rows_do_not_give_is_the_stated_price(client, paving):
    preview = upload(client, paving, "bids", {"a.xlsx": bill(FIRST | SECOND, {"SO 02": 100000})})
    shown = text_of(preview)
    assert "do not add up to the file’s own total. The file states 100,000.00 CZK" in shown
    assert ("Its rows give 222,000.00 CZK" in shown, "Matches the tender" in shown) == (True, False)
    send(client, preview)
    result = result_of(paving)
    assert result.bid.stated.contract.net == 170000
    assert (
        "cell H2: The file states 100,000.00" in result.group("import_remark").findings[0].message
    )
    assert "unsettled_total" in [each.kind for each in obstacles(evaluation_of(paving))]


def test_the_cover_of_a_single_sheet_goes_before_a_total_that_agrees(client, make_tender):
    tender, objects = make_tender({}), {"SO 01": OBJECTS["SO 01"]}
    file = {"a.xlsx": bill(FIRST, {"SO 01": 50000}, objects)}
    assert "do not add up" in text_of(upload(client, tender, "items", file))
    imported(client, tender, "items", file)
    imported(client, tender, "bids", file)
    assert [(f.kind, f.stated) for f in result_of(tender).findings] == [("total_mismatch", 50000)]


@pytest.mark.parametrize("order", ["together", "first", "last"])
def test_a_parts_differing_cover_blocks_finalising(client, paving, order):
    odd = {"Gama_SO01.xlsx": bill(FIRST, {"SO 01": 50000})}
    for files in {"together": [odd | TWO], "first": [odd, TWO], "last": [TWO, odd]}[order]:
        imported(client, paving, "bids", files)
    result = result_of(paving)
    assert (result.price, result.bid.stated.contract.net) == (292000, 272000)
    assert "states 50,000.00" in result.group("import_remark").findings[0].message
    assert "unsettled_total" in [each.kind for each in obstacles(evaluation_of(paving))]
