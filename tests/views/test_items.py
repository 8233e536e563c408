import pytest
from django.urls import reverse

from offers.models.bids import UnitPrice
from offers.models.tenders import Item, SampleRow
from tests.factories import large, one_item, text_of
from tests.forms import OpenForm


@pytest.fixture
def open_page(client):
    return lambda route, *rows, query="": OpenForm(
        client, reverse(route, args=[row.pk for row in rows]) + query
    )


def new(number, **values):
    return {f"c-new{number}-{name}": text for name, text in values.items()}


def test_new_items_get_codes_and_follow_the_row_above(tender, open_page):
    typed = new(1, name="SIP", quantity="1 200") | new(2, code="7", name="Fax", quantity="1,5")
    assert open_page("items", tender).send(typed)
    added = Item.objects.values_list("code", "name", "per", "section")[4:]
    assert list(added) == [("8", "SIP", "month", "lines"), ("7", "Fax", "month", "lines")]
    assert Item.objects.get(code="8").quantity == 1200


@pytest.mark.parametrize("route", ["items", "call_sample", "lots"])
def test_saving_an_untouched_table_changes_nothing(tender, open_page, route):
    before = tender.history.count()
    assert open_page(route, tender).send()
    assert tender.history.count() == before


def test_sections_and_directions_are_read_and_typed_as_words(tender, client_for, officer):
    form = OpenForm(client_for(officer, "cs"), reverse("call_sample", args=[tender.pk]))
    assert not {"fixed", "calls", "fixed-short"} & set(form.values.values())
    assert form.send(new(1, direction="mobilní sítě", calls="1 000", seconds="30"))
    row = SampleRow.objects.last()
    assert (row.direction, row.section, row.name, row.calls) == (
        "mobile",
        "calls",
        "Mobilní sítě, 30 s",
        1000,
    )


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        (new(1, name="A"), "Quantity, new row 1: This field is required."),
        (new(1, name="A", quantity="hodně"), "is not a number"),
        (new(1, name="A", quantity="1", code="ANALOG"), "“ANALOG” is used more than once."),
        (new(1, name="A", quantity="1", code="fixed-long"), "is used more than once."),
        (new(1, name="A", quantity="1", vat_rate="121"), "more than 100 per cent"),
        (new(1, name="A\x07", quantity="1"), "control character"),
    ],
)
def test_a_rejected_table_keeps_its_text_and_saves_nothing(tender, open_page, typed, cause):
    form = open_page("items", tender)
    typed |= {"Quantity, ANALOG Analogová linka": "9"} | new(5, name="Far below", quantity="2")
    assert not form.send(typed)
    assert cause in text_of(form.response)
    assert all(form[control] == text for control, text in typed.items())
    assert (Item.objects.count(), Item.objects.get(code="ANALOG").quantity) == (4, 3)


def test_a_priced_item_is_deleted_only_once_confirmed(make_tender, open_page):
    form = open_page("items", make_tender(one_item("5", "6")))
    assert not form.send(delete=Item.objects.get().pk)
    assert "Unit prices: 2" in text_of(form.response)
    assert UnitPrice.objects.count() == 2
    assert form.confirm()
    assert not Item.objects.exists()


def test_the_second_editor_of_the_items_is_shown_the_conflict(make_tender, open_page):
    tender = make_tender(one_item())
    first, second = open_page("items", tender), open_page("items", tender)
    assert first.send({"Quantity, X X": "2"})
    assert not second.send({"Quantity, X X": "3"})
    assert Item.objects.get().quantity == 2


def test_a_long_list_is_paged_and_searched(make_tender, open_page):
    tender = make_tender(large(2000, 0))
    assert "c-new1-name" not in open_page("items", tender).values
    assert "c-new1-name" in open_page("items", tender, query="?page=20").values
    found = open_page("items", tender, query="?q=Item 1234")
    assert len(found.response.context["form"].rows) == 1
    assert found.send({"Quantity, i1234 Item 1234": "99"})
    assert Item.objects.get(code="i1234").quantity == 99


def test_sites_that_do_not_add_up_are_pointed_out(client, tender, open_page):
    item, url = Item.objects.get(code="ANALOG"), reverse("items", args=[tender.pk])
    assert open_page("sites", tender, item).send(new(1, town="Kladno", count="2"))
    assert "add up to 2, but its quantity is 3" in text_of(client.get(url))
    assert open_page("sites", tender, item).send(new(1, town="Kolín"))
    assert "add up to" not in text_of(client.get(url))


def test_an_item_moves_to_a_new_lot_unless_it_is_priced(make_tender, open_page):
    data = one_item("5")
    data["items"].append({"code": "Y", "name": "Y", "quantity": "1"})
    tender = make_tender(data)
    assert open_page("lots", tender).send(new(1, name="Mobile"))
    second = tender.lots.get(code="2")
    assert open_page("items", tender).send({"Lot, Y Y": second.pk})
    assert second.items.get().code == "Y"
    form = open_page("items", tender)
    assert not form.send({"Lot, X X": second.pk})
    assert "a bid already has a price for it" in text_of(form.response)


def test_rows_can_take_each_others_codes_and_keep_their_prices(make_tender, open_page):
    tender = make_tender(large(3, 1))
    prices = list(UnitPrice.objects.order_by("item").values_list("item", "price"))
    codes = dict(zip(Item.objects.values_list("pk", flat=True), ["i1", "i2", "i0"], strict=True))
    assert open_page("items", tender).send({f"c-{pk}-code": code for pk, code in codes.items()})
    assert dict(Item.objects.values_list("pk", "code")) == codes
    assert list(UnitPrice.objects.order_by("item").values_list("item", "price")) == prices


def test_an_item_does_not_move_to_a_lot_that_has_its_code(make_tender, open_page):
    items = [{"code": "X", "name": "Grass", "quantity": "1", "lot": lot} for lot in "12"]
    lots = [{"code": code, "name": "Park"} for code in "12"]
    tender = make_tender(large(1, 0) | {"lots": lots, "items": items})
    first, second = Item.objects.order_by("pk")
    form = open_page("items", tender)
    assert not form.send({f"c-{first.pk}-lot": str(second.lot_id)})
    assert "“X” is used more than once." in text_of(form.response)


def test_the_last_lot_stays(make_tender, open_page):
    tender = make_tender({})
    assert not open_page("lots", tender).send(delete=tender.lots.get().pk)
    assert tender.lots.exists()


def test_a_lot_with_a_bid_stays(tender, open_page):
    form = open_page("lots", tender)
    assert not form.send(new(1, name="Other"), delete=tender.lots.get().pk)
    assert not form.confirm()
    assert "depends on it" in text_of(form.response)
    assert tender.lots.get().code == "1"
