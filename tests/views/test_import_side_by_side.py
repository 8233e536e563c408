"""A workbook with the bidders side by side gives the items and a bid for each column."""

import pytest

from offers.base.errors import InputError
from offers.services.imports import bids
from tests.factories import text_of
from tests.sheets.books import xlsx
from tests.views.bills import SIDE_BY_SIDE, result_of
from tests.views.test_imports import database, facts, send, upload

FILE = {"srovnani.xlsx": xlsx(SIDE_BY_SIDE)}


@pytest.mark.parametrize("kind", ["items", "bids"])
def test_one_preview_leads_to_the_items_the_bids_and_the_estimate(client, make_tender, kind):
    tender = make_tender({})
    preview = upload(client, tender, kind, FILE)
    assert text_of(preview).count("Matches the tender The rows add up") == 3
    done = send(client, preview, **{"name-2": "Fiktivní Beta a.s."})
    assert "2 items were imported. 2 bids were imported. The estimated value" in text_of(done)
    stored = facts(tender)
    assert ([item.code for item in stored.items], stored.estimated_value) == (["A1", "A2"], 7800)
    assert [(b.supplier.name, b.stated.contract.net, b.sources[0].cells) for b in stored.bids] == [
        ("Fiktivní Alfa", 6900, {"A1": "G3", "A2": "G4"}),
        ("Fiktivní Beta a.s.", 6450, {"A1": "I3", "A2": "I4"}),
    ]
    assert (result_of(tender, "2").rank, result_of(tender, "2").findings) == (1, ())


def test_the_columns_may_run_over_several_sheets(client, make_tender):
    tender, (names, header, first, second, _total) = make_tender({}), SIDE_BY_SIDE
    data = xlsx({"Sloupky": [names, header, first], "Výplň": [names, header, second]})
    send(client, upload(client, tender, "items", {"a.xlsx": data}))
    assert [result_of(tender, bid).price for bid in "12"] == [6900, 6450]
    assert [source.sheet for source in facts(tender).bids[1].sources] == ["Sloupky", "Výplň"]


def test_the_items_can_come_first_and_a_saved_estimate_stays(client, make_tender):
    tender = make_tender({"estimated_value": "9000"})
    send(client, send(client, upload(client, tender, "items", FILE), as_items=""))
    assert (len(facts(tender).items), facts(tender).bids) == (2, ())
    send(client, send(client, upload(client, tender, "items", FILE), as_bids=""))
    stored = facts(tender)
    assert (len(stored.items), len(stored.bids), stored.estimated_value) == (2, 2, 9000)


def test_monthly_quantities_are_shown_before_they_are_saved(client, make_tender):
    tender = make_tender({"months": 12})
    again = send(client, upload(client, tender, "items", FILE), per="month")
    assert ("82,800.00" in text_of(again), facts(tender).items) == (True, ())
    send(client, again)
    assert (result_of(tender).price, result_of(tender).bid.stated.month.net) == (82800, 6900)


def test_a_failure_at_the_end_saves_no_item_and_no_bid(client, make_tender, monkeypatch):
    def fail(*_arguments):
        raise InputError("The disk is full.")

    monkeypatch.setattr(bids, "_save_estimate", fail)
    tender = make_tender({})
    before, preview = database(), upload(client, tender, "items", FILE)
    assert "The disk is full." in text_of(send(client, preview))
    assert "More than one file" in text_of(send(client, preview, **{"name-2": "Fiktivní Alfa"}))
    assert database() == before
