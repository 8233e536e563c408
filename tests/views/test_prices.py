import json
import random
from decimal import Decimal

import pytest
from django.urls import reverse

from offers.forms.prices import PriceGrid, empty_lot, grid_of_changes
from offers.models.bids import Bid, UnitPrice
from offers.models.tenders import Item
from offers.services.editing import editing, holding, lock
from offers.services.prices import Figures, save_figures
from offers.services.reading import evaluation_of
from tests.factories import bid, fire_brigade, large, one_item, tender_from, text_of
from tests.forms import OpenForm

PRICE, STATED = "Unit price: X", "Total in the bid: X"


def url_of(tender, route="prices"):
    return reverse(route, args=[tender.pk, Bid.objects.filter(lot__tender=tender).first().pk])


def saved(tender):
    tender.refresh_from_db()
    return evaluation_of(tender).tender.bids[0]


@pytest.mark.parametrize(
    ("typed", "price"),
    [
        ("3 999,00", "3999.00"),
        ("3999.5", "3999.5"),
        ("495,-", "495"),
        ("0", "0"),
        ("2,199", "2.199"),
    ],
)
def test_a_price_is_kept_with_the_digits_typed(make_tender, client_for, officer, typed, price):
    tender = make_tender(one_item(None))
    assert OpenForm(client_for(officer, "cs"), url_of(tender)).send({"c-prices-X": typed})
    assert str(saved(tender).prices["X"]) == price


def test_an_emptied_price_is_blank_and_not_zero(make_tender, client):
    tender = make_tender(one_item("5"))
    assert OpenForm(client, url_of(tender)).mend({PRICE: " "})
    assert saved(tender).prices == {}
    assert evaluation_of(tender).bids["A"].status == "incomplete"


@pytest.mark.parametrize("language", ["cs", "en"])
def test_saving_an_untouched_grid_changes_nothing(tender, client_for, officer, language):
    before = tender.history.count()
    assert OpenForm(client_for(officer, language), url_of(tender)).send()
    assert tender.history.count() == before


def test_rates_and_stated_totals_are_saved_and_cleared(tender, client):
    typed = {
        "Price of a minute: Mobile networks": "2.5",
        "Price of each further second: Mobile networks": "",
        "c-rows-fixed-short": "",
        "c-rows-fixed-long": "1",
        "Total in the bid: With VAT for a month": "",
        "Total in the bid: Without VAT for 24 months": "1 000 000",
    }
    assert OpenForm(client, url_of(tender)).mend(typed)
    after = saved(tender)
    rate = after.call_rates["mobile"]
    assert (rate.per_minute, rate.per_second) == (Decimal("2.5"), None)
    assert "fixed-short" not in after.stated.rows
    assert after.stated.rows["fixed-long"] == 1
    assert (after.stated.month.gross, after.stated.contract.net) == (None, 1_000_000)


@pytest.mark.parametrize("wrong", ["dle dohody", "--5", "1e40", "0.1234567", "<b>1</b>"])
def test_a_rejected_grid_keeps_all_that_was_typed_and_saves_none(make_tender, client, wrong):
    tender = make_tender(one_item("5"))
    form = OpenForm(client, url_of(tender))
    assert not form.send({PRICE: wrong, STATED: "1 200,-"})
    assert (form[PRICE], form[STATED]) == (wrong, "1 200,-")
    assert f"{PRICE}: " in text_of(form.response)
    assert saved(tender).stated.rows == {}
    assert form.mend({PRICE: "1200"})
    assert saved(tender).stated.rows == {"X": 1200}


def test_the_second_editor_is_shown_the_conflict(make_tender, client):
    tender = make_tender(one_item("5"))
    first, second = OpenForm(client, url_of(tender)), OpenForm(client, url_of(tender))
    assert first.mend({PRICE: "6", STATED: "60"})
    assert not second.send({PRICE: "7"})
    assert "Someone else changed this from “5” to “6”." in text_of(second.response)
    assert saved(tender).prices == {"X": 6}
    assert (second[PRICE], second[STATED]) == ("7", "60")
    assert second.send(change="mend")
    assert (saved(tender).prices, saved(tender).stated.rows) == ({"X": 7}, {"X": 60})


@pytest.mark.parametrize("scripted", [False, True])
def test_editors_of_different_cells_do_not_conflict(make_tender, client, scripted):
    tender = make_tender(large(2, 0) | {"bids": [bid("A")]})
    typed = [{"c-prices-i0": "5"}, {"c-rows-i0": "6"}, {"c-prices-i1": "7"}]
    for form, cells in [(OpenForm(client, url_of(tender)), cells) for cells in typed]:
        data = {"cells": json.dumps(cells), "seen": "{}"} if scripted else form.data(cells)
        assert client.post(form.url, data).status_code == 302
    assert (saved(tender).prices, saved(tender).stated.rows) == ({"i0": 5, "i1": 7}, {"i0": 6})


def test_a_save_that_comes_between_the_check_and_the_lock_is_a_conflict(
    make_tender, client, officer, monkeypatch
):
    tender = make_tender(one_item(None))
    form = OpenForm(client, url_of(tender))

    def overtaken(*args, **kwargs):
        figures = Figures({"X": Decimal(6)})
        save_figures(tender=tender, user=officer, bid=Bid.objects.get(), figures=figures)
        return holding(*args, **kwargs)

    monkeypatch.setattr("offers.views.prices.holding", overtaken)
    assert not form.send({PRICE: "7"})
    assert "Someone else changed this from “empty” to “6”." in text_of(form.response)
    assert saved(tender).prices == {"X": 6}


def test_the_grid_of_changed_rows_comes_to_the_same_as_the_whole():
    chance, data = random.Random(18), large(6, 1)
    data["items"][0]["list_price"] = "200"
    own = data["bids"][0]
    del own["prices"]["i0"], own["prices"]["i1"]
    own |= {"discounts": {"*": "5"}, "deviations": [{"item": "i2", "unit": "m"}]}
    facts = tender_from(data | {"call_sample": fire_brigade()["call_sample"][:1]})
    lot, stored, asked = empty_lot(facts, "1"), facts.bids[0], 0
    shown = PriceGrid(facts, lot, stored, lot.entries)
    names = [name for name in shown.cells if name.startswith(("c-prices", "c-rows"))]
    for _turn in range(100):
        cells = {name: chance.choice(["", "5", "7.0", "x"]) for name in chance.sample(names, 2)}
        sent = {"seen": shown.saved_texts, "cells": json.dumps(cells)}
        grids = (
            grid_of_changes(facts, stored, sent),
            PriceGrid(facts, lot, stored, lot.entries, data=sent),
        )
        few, whole = (
            (each.errors, each.figures(), each.question and each.question.fingerprint)
            for each in grids
        )
        assert few == whole
        asked += bool(whole[2])
    assert 20 < asked < 80


def test_editors_of_different_bids_do_not_conflict(make_tender, client):
    tender = make_tender(one_item("5", "6"))
    urls = [reverse("prices", args=[tender.pk, row.pk]) for row in Bid.objects.all()]
    for form in [OpenForm(client, url) for url in urls]:
        assert form.mend({PRICE: "9"})
    assert [row.price for row in UnitPrice.objects.all()] == [9, 9]


def test_a_price_typed_for_a_deleted_item_is_not_dropped_in_silence(make_tender, client, officer):
    tender = make_tender(large(2, 1))
    form = OpenForm(client, url_of(tender))
    with editing(tender, officer) as writer:
        writer.delete(Item.objects.get(code="i0"))
    assert not form.send({"Unit price: Item 0": "777"})
    assert "You had typed: 777" in text_of(form.response)


def test_a_price_does_not_follow_its_code_to_another_item(make_tender, client, officer):
    tender = make_tender(large(3, 0) | {"bids": [bid("A")]})
    form, beside = OpenForm(client, url_of(tender)), OpenForm(client, url_of(tender))
    with editing(tender, officer) as writer:
        writer.change(Item.objects.get(code="i1"), code="i9")
        writer.change(Item.objects.get(code="i0"), code="i1")
        writer.change(Item.objects.get(code="i2"), quantity=Decimal(77))
    assert beside.send({"Unit price: Item 2": "5"})
    assert not form.send({"Unit price: Item 1": "777"})
    assert "Unit price: Item 0: Someone else changed this row" in text_of(form.response)
    assert saved(tender).prices == {"i2": 5}
    assert form.send({"Unit price: Item 0": "", "Unit price: Item 1": "777"})
    assert saved(tender).prices == {"i2": 5, "i9": 777}


@pytest.mark.parametrize("cell", [PRICE, "c-contract-net"])
def test_a_figure_is_not_saved_in_a_currency_that_came_later(make_tender, client, officer, cell):
    tender = make_tender(one_item(None))
    form = OpenForm(client, url_of(tender))
    with editing(tender, officer) as writer:
        writer.change(writer.tender, currency="EUR")
    assert not form.send({cell: "777"})
    assert "changed this row or the currency" in text_of(form.response)
    assert form.send()


def test_only_a_price_changed_by_hand_loses_its_source(make_tender, client):
    sha256, cells = "a" * 64, {"i0": "E1", "i1": "E2", "i2": "E3"}
    read = bid(
        "A",
        dict.fromkeys(cells, "1000"),
        files=[{"name": "a.xlsx", "sha256": sha256, "size": 1}],
        sources=[{"sha256": sha256, "sheet": "S", "cells": cells}],
    )
    tender = make_tender(large(3, 0) | {"bids": [read]})
    typed = {"c-prices-i0": "1001", "c-prices-i1": "1 000", "c-rows-i2": "3000"}
    assert OpenForm(client, url_of(tender)).mend(typed)
    assert saved(tender).sources[0].cells == {"i1": "E2", "i2": "E3"}


def test_the_total_that_a_bid_is_evaluated_on_cannot_be_cleared(make_tender, client):
    stated = bid("A", {"X": "5"}, evaluate_on="stated", stated={"contract": {"net": "4"}})
    form = OpenForm(client, url_of(make_tender(one_item() | {"bids": [stated]})))
    assert not form.mend({"c-contract-net": "", PRICE: "8"})
    assert "that total cannot be empty" in text_of(form.response)
    assert UnitPrice.objects.get().price == 5


def test_live_totals_follow_the_typed_figures_and_save_nothing(tender, client):
    form = OpenForm(client, url_of(tender))
    data = form.data({"c-prices-ANALOG": "500,-"})
    answer = client.post(url_of(tender, "price_totals"), data).json()
    assert answer["outputs"]["row-ANALOG"] == ["1,500.00", "Differs from stated"]
    # 3 lines at 5 more, with 20 % VAT, add 18 to the 73,441.91 of the bid.
    assert answer["outputs"]["sum"] == ["73,459.91\u00a0CZK", ""]
    assert saved(tender).prices["ANALOG"] == 495

    answer = client.post(url_of(tender, "price_totals"), data | {"c-prices-ISDN2B": "x"}).json()
    assert answer["problems"] == {"c-prices-ISDN2B": "“x” is not a number."}
    assert answer["outputs"]["sum"][1] == "1 price is missing"


def test_a_foreign_bid_is_added_up_in_its_own_currency(make_tender, client):
    euros = bid("A", {"X": "10"}, currency="EUR", exchange_rate="25")
    page = client.get(url_of(make_tender(one_item() | {"bids": [euros]})))
    assert "10.00 EUR" in text_of(page)


def test_two_thousand_items_are_saved_from_one_page(
    make_tender, client, django_assert_max_num_queries
):
    tender = make_tender(large(2000, 0) | {"bids": [bid("A")]})
    form = OpenForm(client, url_of(tender))
    with django_assert_max_num_queries(200):
        assert form.send({f"Unit price: Item {n}": f"{n},5" for n in range(2000)})
    assert saved(tender).prices == {f"i{n}": Decimal(f"{n}.5") for n in range(2000)}


@pytest.mark.parametrize("cells", ["{", "[]", json.dumps({"c-prices-X": 1})])
def test_a_damaged_form_is_refused(make_tender, client, cells):
    response = client.post(url_of(make_tender(one_item("5"))), {"cells": cells})
    assert response.status_code == 400


def test_an_observer_reads_the_grid_and_cannot_save_it(tender, make_user, client_for):
    client = client_for(make_user("observer", tender, "observer"))
    assert "c-prices-ANALOG" not in OpenForm(client, url_of(tender)).values
    assert client.post(url_of(tender), {"c-prices-ANALOG": "1"}).status_code == 403


def test_text_survives_a_tender_that_was_finalised_meanwhile(make_tender, client, officer):
    tender = make_tender(one_item("5"))
    form = OpenForm(client, url_of(tender))
    with editing(tender, officer) as writer:
        lock(writer)
    assert not form.send({PRICE: "8"})
    assert form[PRICE] == "8"
    assert "locked" in text_of(form.response)
    assert UnitPrice.objects.get().price == 5
