import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from offers.models.bids import Bid, BidFile, Supplier
from offers.services.reading import evaluation_of
from tests.factories import bid, one_item, text_of
from tests.forms import OpenForm

ICO, OTHER_ICO = "00001236", "12345679"


@pytest.fixture
def tender(make_tender):
    known = bid("A", {"X": "5"}, notes="one\ntwo", received_at="2026-03-01T09:59:30")
    known["supplier"] = {"name": "Fiktivní Alfa, s.r.o.", "ico": ICO}
    return make_tender(one_item(procedure={"deadline": "2026-03-01T10:00"}) | {"bids": [known]})


@pytest.fixture
def new_bid(client, tender):
    return OpenForm(client, reverse("bid_new", args=[tender.pk]))


def opened(client, tender, route="bid_edit"):
    return OpenForm(client, reverse(route, args=[tender.pk, Bid.objects.first().pk]))


def test_a_new_bid_is_numbered_and_leads_to_its_prices(new_bid, tender):
    upload = SimpleUploadedFile("nabídka.pdf", b"%PDF-1")
    assert new_bid.send(name="Beta", ico="1 244", dic="cz 00001244", uploads=[upload])
    added = Bid.objects.last()
    assert (added.code, added.supplier.ico, added.supplier.dic) == ("2", "00001244", "CZ00001244")
    assert [file.name for file in added.files.all()] == ["nabídka.pdf"]
    assert new_bid.response.url == reverse("prices", args=[tender.pk, added.pk])


def test_a_foreign_supplier_needs_no_ico(new_bid):
    assert new_bid.send(name="Fiktiv GmbH", foreign="on", currency="eur", exchange_rate="25,10")
    added = Bid.objects.last()
    assert (added.supplier.foreign, added.currency, str(added.exchange_rate)) == (
        True,
        "EUR",
        "25.10",
    )


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ({"name": " "}, "Name of the supplier: This field is required."),
        ({"ico": "12345678"}, "check digit"),
        ({"dic": "CZ12345678"}, "is not valid"),
        ({"ico": "1244", "dic": f"CZ{OTHER_ICO}"}, "belongs to another IČO"),
        ({"currency": "EUR"}, "needs an exchange rate"),
        ({"currency": "euro", "exchange_rate": "25"}, "not a currency code"),
        ({"received_at": "0026-03-01T10:00"}, "Time of receipt: "),
    ],
)
def test_a_refused_bid_keeps_its_text_and_leaves_no_supplier(new_bid, typed, cause):
    assert not new_bid.send({"name": "Beta", "address": "Hlavní 1"} | typed)
    assert cause in text_of(new_bid.response)
    assert new_bid["address"] == "Hlavní 1"
    assert Supplier.objects.count() == Bid.objects.count() == 1


def test_a_refused_form_says_that_its_files_are_gone(new_bid):
    assert not new_bid.send(uploads=[SimpleUploadedFile("a.pdf", b"a")])
    assert "Choose the files again" in text_of(new_bid.response)


@pytest.mark.parametrize(
    ("typed", "doubt", "suppliers"),
    [
        ({"name": "FIKTIVNI ALFA s. r. o."}, "already has a bid here", 1),
        ({"name": "Beta", "ico": "1236"}, "is already recorded for Fiktivní Alfa", 1),
        ({"name": "Fiktivní Alfa, s.r.o.", "ico": OTHER_ICO}, f"recorded with IČO {ICO}", 2),
        ({"name": "Beta", "received_at": "2190-01-01T10:00"}, "in the future", 2),
    ],
)
def test_a_likely_mistake_is_saved_only_once_confirmed(new_bid, typed, doubt, suppliers):
    assert not new_bid.send(typed)
    assert doubt in text_of(new_bid.response)
    assert Bid.objects.count() == 1
    assert new_bid.confirm()
    assert (Bid.objects.count(), Supplier.objects.count()) == (2, suppliers)


def test_the_list_marks_a_late_bid_and_a_repeated_supplier(client, tender, new_bid):
    url = reverse("bids", args=[tender.pk])
    assert new_bid.send(name="Beta", received_at="2026-03-01T10:00:01")
    assert evaluation_of(Bid.objects.last().owner).bids["2"].status == "late"
    assert "Late" in text_of(client.get(url))
    assert "Same supplier twice" not in text_of(client.get(url))
    again = OpenForm(client, reverse("bid_new", args=[tender.pk]))
    assert not again.send(supplier=Bid.objects.first().supplier_id)
    assert again.confirm()
    assert text_of(client.get(url)).count("Same supplier twice") == 2


def test_a_bid_in_a_divided_tender_names_its_lot(client, make_tender):
    tender = make_tender({"lots": [{"code": "1"}, {"code": "2"}]})
    form = OpenForm(client, reverse("bid_new", args=[tender.pk]))
    assert not form.send(name="Beta")
    assert form.send(lot=tender.lots.last().pk)
    assert Bid.objects.get().lot.code == "2"


def test_suppliers_are_offered_once_and_only_from_visible_tenders(new_bid, make_tender):
    hidden = make_tender(one_item("5"))
    hidden.memberships.all().delete()
    moved = {"name": "Fiktivní Alfa, s.r.o.", "ico": ICO, "address": "Jinde 2"}
    make_tender(one_item() | {"bids": [bid("A", supplier=moved)]})
    assert not new_bid.send(supplier=Supplier.objects.get(name="Supplier A").pk)
    assert "Supplier A" not in text_of(new_bid.response)
    assert text_of(new_bid.response).count("Fiktivní Alfa") == 1


def test_saving_untouched_details_changes_nothing(client, tender):
    before = tender.history.count()
    assert opened(client, tender).send()
    assert tender.history.count() == before


def test_the_second_editor_of_the_details_is_shown_the_conflict(client, tender):
    first, second = opened(client, tender), opened(client, tender)
    assert first.send(received_at="2026-03-01T08:00", vat_payer="")
    assert not second.send(notes="mine")
    assert "Someone else changed this from “yes” to “no”." in text_of(second.response)
    assert Bid.objects.get().notes == "one\ntwo"
    assert second.send()
    after = evaluation_of(Bid.objects.get().owner).tender.bids[0]
    assert (after.notes, after.received_at.hour, after.supplier.vat_payer) == ("mine", 8, False)


def test_files_are_added_once_and_removed(client, tender):
    uploads = [SimpleUploadedFile(name, name[0].encode()) for name in ("a.pdf", "a2.pdf", "b.pdf")]
    assert opened(client, tender).send(uploads=uploads)
    assert opened(client, tender).send(removed=[BidFile.objects.get(name="b.pdf").pk])
    assert [file.name for file in BidFile.objects.all()] == ["a.pdf"]


def test_a_supplier_is_corrected_with_a_trace_in_the_history(client, tender):
    assert opened(client, tender, "supplier_edit").send(name="Fiktivní Alfa a.s.")
    assert tender.history.first().details == {
        "name": ["Fiktivní Alfa, s.r.o.", "Fiktivní Alfa a.s."]
    }


def test_a_supplier_cannot_take_anothers_ico(client, tender):
    Supplier.objects.create(authority=tender.authority, name="Beta", ico=OTHER_ICO)
    form = opened(client, tender, "supplier_edit")
    assert not form.send(ico=OTHER_ICO)
    assert "already recorded for Beta" in text_of(form.response)


def test_a_bid_is_deleted_only_after_the_question(client, tender):
    form = opened(client, tender, "bid_delete")
    assert Bid.objects.exists()
    assert form.send()
    assert not Bid.objects.exists()
