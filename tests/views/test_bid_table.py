from decimal import Decimal

import pytest
from django.urls import reverse

from offers.models.bids import Bid, Supplier
from offers.models.tenders import Item
from offers.services.editing import editing
from offers.services.reading import evaluation_of
from tests.factories import CASES, bid, case, one_item, text_of
from tests.forms import OpenForm

pytestmark = pytest.mark.slow

NET, GROSS = "Price without VAT (CZK), ", "Price with VAT (CZK), "
WARRANTY = [
    {"code": "price", "weight": "70", "method": "lowest_ratio"},
    {"code": "W", "name": "Warranty", "unit": "months", "weight": "30", "method": "highest_ratio"},
]


def totals(*amounts, **more):
    bids = [bid(chr(65 + n), stated={"contract": {"net": x}}) for n, x in enumerate(amounts)]
    return {"pricing": "total", "bids": bids, **more}


def new_row(number, name, net="", **cells):
    cells |= {"name": name, "total-net": net}
    return {f"c-new{number}-{key}": text for key, text in cells.items()}


@pytest.fixture
def table(client, make_tender):
    def open_table(data, query=""):
        tender = make_tender(data) if isinstance(data, dict) else data
        form = OpenForm(client, reverse("bid_table", args=[tender.pk]) + query)
        form.tender = tender
        return form

    return open_table


def result(form):
    form.tender.refresh_from_db()
    return evaluation_of(form.tender)


def prices(form):
    return {each.bid.supplier.name: each.price for each in result(form).bids.values()}


def test_a_blank_is_not_a_zero_and_an_empty_row_is_no_bid(table):
    form = table(totals(criteria=WARRANTY))
    rows = new_row(1, "One", "1,000.50", **{"value-W": "36 months"}) | new_row(3, "Two")
    assert form.send(rows)
    assert prices(form) == {"One": Decimal("1000.50"), "Two": None}
    assert [each.bid.values for each in result(form).lots[0].bids] == [{"W": 36}, {}]


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        ({"c-new2-total-net": "5"}, "Supplier, new row 2: This field is required."),
        ({"c-new1-ico": "1237"}, "IČO, new row 1"),
        ({"c-new1-total-net": "5 EUR"}, "The amount is in EUR"),
        ({"c-new1-total-net": "5 %"}, "is not a number"),
        ({"c-new1-value-W": "3 years"}, "is not a number"),
        ({"c-new1-value-W": "-3"}, "is negative"),
    ],
)
def test_a_bad_cell_is_named_and_nothing_is_saved(table, cells, cause):
    form = table(totals(criteria=WARRANTY))
    assert not form.send(new_row(1, "One", "5") | cells)
    assert cause in text_of(form.response)
    assert (form["c-new1-name"], Bid.objects.count()) == ("One", 0)


def test_the_ranking_follows_the_typing_and_saves_nothing(table, client):
    form = table(totals("100", "110"))
    typed = form.data({NET + "Supplier B": "95"} | new_row(1, "Late comer"))
    answer = client.post(reverse("bid_table_ranking", args=[form.tender.pk]), typed).json()
    assert answer["outputs"]["sum"] == ["Supplier B", "Not every bid is ranked yet"]
    assert answer["outputs"]["price-new1"] == ["–", ""]
    assert prices(form) == {"Supplier A": 100, "Supplier B": 110}


def test_without_scripts_buttons_add_a_row_and_show_the_ranking(table):
    form = table(totals("100"))
    assert not form.send(new_row(1, "One", "90"), add_row="1")
    assert not form.send(new_row(2, "Two", "80"), recalculate="1")
    assert "First place: Two" in text_of(form.response)
    assert Bid.objects.count() == 1
    assert form.send()
    assert prices(form) == {"Supplier A": 100, "One": 90, "Two": 80}


def test_a_changed_price_is_asked_about_and_a_typo_takes_one_click(table):
    form = table(totals("100", "110"))
    assert not form.send({NET + "Supplier A": "101", NET + "Supplier B": "111"}, mend_all="1")
    assert not form.send({NET + "Supplier B": "112"}, mend_all="1")
    assert prices(form) == {"Supplier A": 100, "Supplier B": 110}
    assert form.send(mend_all="1")
    assert prices(form) == {"Supplier A": 101, "Supplier B": 112}


@pytest.mark.parametrize(("kind", "price"), [("correction", 100), ("new_offer", 90)])
def test_a_suppliers_figure_is_kept_beside_the_bid(table, kind, price):
    form = table(totals("100"))
    key = Bid.objects.get().pk
    assert not form.send({NET + "Supplier A": "90"})
    answer = {f"change-{key}": kind, f"reason-{key}": "A letter", f"on-{key}": "2026-01-05"}
    assert form.send(answer)
    assert (Bid.objects.get().stated_contract_net, prices(form)["Supplier A"]) == (100, price)


def test_a_bid_that_was_read_from_a_file_needs_its_reason(table):
    data = totals("100")
    data["bids"][0]["reentries"] = [{"reason": "Imported wrongly"}]
    form = table(data)
    assert not form.send({NET + "Supplier A": "90"})
    assert not form.send(mend_all="1")
    assert prices(form) == {"Supplier A": 100}


def test_a_stale_tab_undoes_nothing_and_a_second_sending_adds_no_bid(table):
    first = table(totals(None))
    second = table(first.tender)
    assert first.send({NET + "Supplier A": "5"} | new_row(1, "One", "7"))
    assert not second.send({NET + "Supplier A": "6"})
    assert "Someone else changed this" in text_of(second.response)
    assert not first.send({NET + "Supplier A": "5"} | new_row(1, "One", "7"))
    assert "One already has a bid here" in text_of(first.response)
    assert prices(first) == {"Supplier A": 5, "One": 7}
    assert first.confirm()


def test_a_supplier_is_mended_in_place_only_if_no_other_bid_shares_it(table):
    form = table(totals())
    assert form.send(new_row(1, "Alfaa", "5", ico="1236"))
    assert table(form.tender).send({"Supplier, Alfaa": "Alfa"})
    assert Supplier.objects.get().name == "Alfa"
    other = table(totals())
    assert not other.send(new_row(1, "Beta", "6", ico="1236"))
    assert "is already recorded for Alfa" in text_of(other.response)
    assert other.confirm()
    again = table(other.tender)
    assert not again.send({"Supplier, Alfa": "Beta"})
    assert again.send({"IČO, Alfa": "1244"})
    assert (prices(form), prices(again)) == ({"Alfa": 5}, {"Beta": 6})


def test_a_discount_gives_a_real_price(table):
    form = table({"items": [{"code": "1", "quantity": "1", "list_price": "200000"}]})
    assert form.send({"Supplier, new row 1": "One", "Discount in per cent, new row 1": "12 %"})
    assert prices(form) == {"One": 176000}
    form = table(form.tender)
    assert not form.send({"Discount in per cent, One": ""})
    assert form.send(mend_all="1")
    assert prices(form) == {"One": None}


def test_a_priced_list_shows_its_price_and_a_link(table):
    form = table(one_item("1234"))
    assert "1,234.00" in text_of(form.response)
    assert not [name for name in form.values if "total" in name]
    link = reverse("prices", args=[form.tender.pk, Bid.objects.get().pk])
    assert link.encode() in form.response.content


def test_a_lot_has_its_own_columns_and_leads_to_the_next(table):
    lots = [{"code": "1"}, {"code": "2", "criteria": WARRANTY}]
    form = table(totals(lots=lots))
    assert "c-new1-value-W" not in form.values
    assert form.send(new_row(1, "One", "5"), **{"continue": "1"})
    assert form.response.url.endswith("table/?lot=2")
    form = table(form.tender, "?lot=2")
    assert form.send(new_row(1, "One", "7", **{"value-W": "24"}))
    assert [lot.selected.price for lot in result(form).lots] == [5, 7]


def test_items_come_later_and_the_totals_stay(table, client, officer):
    form = table(totals("100"))
    switch = reverse("use_items", args=[form.tender.pk])
    assert not OpenForm(client, switch).send()
    with editing(form.tender, officer) as writer:
        writer.add(Item(lot=form.tender.lots.get(), code="X", quantity=Decimal(2)))
    assert switch.encode() in client.get(form.tender.get_absolute_url()).content
    assert OpenForm(client, switch).send()
    grid = OpenForm(client, reverse("prices", args=[form.tender.pk, Bid.objects.get().pk]))
    assert grid.send({"Unit price: X": "49"})
    mismatch = result(form).bids["A"].disputed_total
    assert (mismatch.stated, mismatch.computed) == (100, 98)


def test_the_declaration_is_made_only_by_its_box_and_for_the_bids_that_were_shown(table, client):
    form = table(totals("100", procedure={"kind": "negotiated_without_notice"}))
    assert form.send(**{"continue": "1"})
    page = OpenForm(client, form.response.url)
    assert not page.send()
    assert "Nobody is recorded as evaluating" in text_of(page.response)
    assert table(form.tender).send(new_row(1, "A cousin's firm", "99"))
    assert not page.send(no_conflict="on")
    assert "A cousin's firm" in text_of(page.response)
    assert not result(form).tender.committee


@pytest.mark.parametrize("name", sorted(path.stem for path in CASES.glob("award-*.json")))
def test_every_way_of_awarding_has_its_table_and_its_overview(table, client, name):
    """A row is typed and left empty, so the live ranking must agree with the saved one."""
    form = table(case(name)["tender"])
    saved = form.response.context["outputs"]
    url = reverse("bid_table_ranking", args=[form.tender.pk])
    live = client.post(url, form.data(new_row(1, "Newcomer"))).json()["outputs"]
    for key in (key for key in saved if key != "sum" and "new" not in key):
        assert live[key][0] == saved[key].text
    for route in ("tender", "report", "finalise"):
        assert client.get(reverse(route, args=[form.tender.pk])).status_code == 200


@pytest.mark.parametrize(
    ("data", "cell", "typed", "doubt"),
    [
        (totals(), "total-net", "290.000", "is read as 290.00"),
        (totals(price_unit="page"), "total-gross", "0.354", "is rounded to 0.35"),
        (
            {"items": [{"code": "1", "name": "Books", "quantity": "1", "list_price": "100"}]},
            "discount-%2A",
            "0.15",
            "is read as 0.15 %, not as 15 %",
        ),
    ],
)
def test_a_figure_that_is_probably_misread_must_be_confirmed(table, data, cell, typed, doubt):
    form = table(data)
    row = {"c-new1-name": "One", f"c-new1-{cell}": typed}
    assert not form.send(row)
    assert doubt in text_of(form.response)
    assert form.send(confirmed=form.response.context["form"].doubted)


def test_the_table_says_which_vat_rate_converts_the_prices(table):
    assert "VAT is added or taken off at 12 %." in text_of(table(totals(vat_rate="12")).response)


def test_a_rate_may_be_typed_with_its_own_unit_only(table):
    form = table(totals(price_unit="hodina"))
    assert not form.send(new_row(1, "One", "1 500 CZK/den"))
    assert form.send(new_row(1, "One", "1 500 CZK/hod"))
    assert prices(form) == {"One": 1500}


def test_a_cleared_row_leads_to_deleting_and_a_cleared_new_one_is_no_bid(table):
    form = table(totals("100"))
    saved = Bid.objects.get().pk
    assert not form.send({f"c-{saved}-name": ""})
    assert "use “Delete” in its row" in text_of(form.response)
    assert reverse("bid_delete", args=[form.tender.pk, saved]) in form.response.content.decode()
    assert table(form.tender).send({"c-new1-vat_payer": "no"})
    assert Bid.objects.count() == 1
