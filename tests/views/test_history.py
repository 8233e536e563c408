import csv
import io
from datetime import date, datetime, timedelta
from decimal import Decimal

import pytest
from django.core.exceptions import PermissionDenied
from django.urls import reverse
from django.utils import timezone

from offers.admin import site
from offers.base.values import PRAGUE
from offers.models.bids import UnitPrice
from offers.models.history import HistoryEntry
from offers.models.tenders import Item
from offers.services.editing import editing
from offers.services.history import history_csv, line_of
from tests.factories import large, one_item, text_of

pytestmark = pytest.mark.slow


@pytest.fixture
def tender(make_tender):
    return make_tender(one_item("3999.50"))


@pytest.fixture
def change(tender, officer):
    def change(row, user=officer, **values):
        with editing(tender, user) as writer:
            writer.change(row, **values)

    return change


def page(client, tender, **query):
    return text_of(client.get(reverse("history", args=[tender.pk]), query))


def rows_of(tender):
    return list(csv.reader(io.StringIO(history_csv(tender).decode("utf-8-sig"))))


def test_values_are_worded_in_the_readers_language(client_for, officer, tender, change):
    change(UnitPrice.objects.get(), price=Decimal("12000.125"))
    deadline = datetime(2026, 4, 1, 10, 30, tzinfo=PRAGUE)
    change(tender, compare="gross", started_on=date(2026, 3, 2), deadline=deadline)
    change(tender.lots.get().bids.get(), vat_payer=False)
    english, czech = (page(client_for(officer, code), tender) for code in ("en", "cs"))
    for words in [
        "Unit price without VAT: Old value 3,999.50 → New value 12,000.125",
        "Old value Without VAT → New value With VAT",
        "Old value (blank) → New value March 2, 2026",
        "Old value Yes → New value No",
        "The tender was loaded from a file.",
    ]:
        assert words in english
    for words in [
        "3 999,50 → Nová hodnota 12 000,125",
        "Nová hodnota 2. března 2026",
        "1. dubna 2026 10:30:00",
        "Ano → Nová hodnota Ne",
    ]:
        assert words in czech
    assert not any(words in czech for words in ("VAT", "gross", "was loaded"))


def test_an_edit_in_the_admin_is_recorded(client, tender):
    price = UnitPrice.objects.get()
    client.post(
        reverse("admin:offers_unitprice_change", args=[price.pk]),
        {"item": price.item_id, "price": price.price, "stated_total": "7"},
    )
    assert "officer Changed Unit price: Supplier A: X X" in page(client, tender)


def test_a_bulk_write_is_folded_and_complete(
    client, make_tender, officer, django_assert_max_num_queries
):
    tender = make_tender(large(2000, 0))
    with editing(tender, officer) as writer:
        writer.delete_all(list(Item.objects.all()))
    with django_assert_max_num_queries(12):
        response = client.get(reverse("history", args=[tender.pk]))
    assert text_of(response).count("Deleted Item") == 4
    assert "saved together (2,000)" in text_of(response)
    address = reverse("history_save", args=[tender.pk, response.context["saves"][0].entry_id])
    seen = [
        line.subject
        for number in range(1, 21)
        for line in client.get(address, {"page": number}).context["save"].lines
    ]
    names = sorted(f"i{n} Item {n}" for n in range(2000))
    assert sorted(seen) == names
    assert sorted(row[4] for row in rows_of(tender) if row[5] == "Quantity") == names


def test_saves_are_paged_with_the_latest_first(client, tender, change):
    for number in range(30):
        change(tender, reference=f"R{number}.")
    assert "New value R29." in page(client, tender)
    assert "New value R4." not in page(client, tender)
    assert "New value R4." in page(client, tender, page=2)


def test_filters(client, tender, change, make_user):
    change(Item.objects.get(), name="Žlutý kabel")
    change(tender, make_user("second", tender, "officer"), reference="R/1")
    today = timezone.localdate()

    def shown(**query):
        text = page(client, tender, **query).partition("Up to the day")[2]
        return [mark for mark in ("Žlutý kabel", "New value R/1", "was loaded") if mark in text]

    assert shown(words="KABEL žlutý") == shown(model="item") == ["Žlutý kabel"]
    assert shown(by="second") == ["New value R/1"]
    assert shown(words="LOADED") == ["was loaded"]
    assert len(shown(since=today, until=today)) == 3
    assert shown(since=today + timedelta(1)) == shown(until=today - timedelta(1)) == []
    assert shown(words="(*") == shown(words="\0") == shown(until="9999-12-31x") == []


def test_the_export_keeps_a_formula_as_text(tender, change):
    change(tender, reference="=1+1")
    assert rows_of(tender)[-1][1:] == [
        *("officer", "Changed", "Tender", "Case"),
        *("Reference number", "", "'=1+1"),
    ]


def test_an_entry_outlives_its_model_and_field():
    for model in ("gone", "item"):
        entry = HistoryEntry(action="changed", model=model, details={"colour": ["red", "blue"]})
        (difference,) = line_of(entry).differences
        assert (difference.label, difference.old, difference.new) == ("Colour", "red", "blue")


def test_nobody_edits_the_history(tender):
    entry = tender.history.get()
    for attempt in (
        entry.save,
        entry.delete,
        tender.history.all().delete,
        lambda: tender.history.update(by="someone else"),
    ):
        with pytest.raises(PermissionDenied):
            attempt()
    assert not site.is_registered(HistoryEntry)
