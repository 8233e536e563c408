"""No amount is saved under another currency than it was written in."""

from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from offers.models.bids import Bid, UnitPrice
from offers.models.qualification import Requirement
from offers.models.tenders import Item
from tests.factories import bid, one_item, text_of
from tests.forms import OpenForm
from tests.sheets.books import HEADER
from tests.views.paving import ALFA, CORRECTION, TENDER, alfa, evaluation, preview, workbook

pytestmark = pytest.mark.slow

IN_EUROS = [*HEADER[:4], "Jednotková cena [EUR]", "Celkem [EUR]"]
NOT_CONVERTED = "converts no figure: 100 CZK becomes 100 EUR"


def money_field(tender, name):
    """The page and the control of a field that holds money."""
    row, item, requirement = Bid.objects.get(), Item.objects.get(), Requirement.objects.get()
    route, args, control, more = {
        "price": ("prices", [tender.pk, row.pk], "c-prices-X", {}),
        "total": ("prices", [tender.pk, row.pk], "c-contract-net", {}),
        "estimate": ("setup_edit", [tender.pk], "estimated_value", {}),
        "lot": ("lots", [tender.pk], f"c-{item.lot_id}-estimated_value", {}),
        "cap": ("items", [tender.pk], f"c-{item.pk}-max_price", {}),
        "threshold": ("requirement_edit", [tender.pk, requirement.pk], "reference_value", {}),
        "reference": (
            "reference_new",
            [tender.pk, row.pk, requirement.pk],
            "value",
            {"client": "Fictional client", "started_on": "2025-01-01"},
        ),
        "admin total": ("admin:offers_bid_change", [row.pk], "stated_contract_net", {}),
        "admin inline": (
            "admin:offers_bid_change",
            [row.pk],
            "prices-0-price",
            {"prices-TOTAL_FORMS": "1", "prices-0-item": item.pk},
        ),
        "admin price": (
            "admin:offers_unitprice_add",
            [],
            "price",
            {"bid": row.pk, "item": item.pk},
        ),
        "admin cap": ("admin:offers_item_change", [item.pk], "max_price", {}),
    }[name]
    return reverse(route, args=args), control, more


OF_THE_BID = ["price", "total", "admin total", "admin inline", "admin price"]
OF_THE_TENDER = ["estimate", "lot", "cap", "threshold", "reference", "admin cap"]


@pytest.mark.parametrize("in_euros", [False, True])
@pytest.mark.parametrize("name", OF_THE_BID + OF_THE_TENDER)
def test_a_money_field_takes_only_its_own_currency(client, make_tender, name, in_euros):
    foreign = {"currency": "EUR", "exchange_rate": "25"} if in_euros else {}
    references = [{"code": "R", "name": "References", "kind": "references"}]
    tender = make_tender(one_item(requirements=references) | {"bids": [bid("A", **foreign)]})
    url, control, more = money_field(tender, name)
    right, wrong = ("EUR", "CZK") if in_euros and name in OF_THE_BID else ("CZK", "EUR")
    typed = {"CZK": "12,50 Kč", "EUR": "€12.50"}
    form = OpenForm(client, url)
    assert not form.send(more | {control: typed[wrong]})
    assert f"is in {wrong}, but it must be in {right}" in text_of(form.response)
    assert "12.50" not in repr(evaluation(tender).tender)
    assert form.send(more | {control: typed[right]})
    assert "Decimal('12.50')" in repr(evaluation(tender).tender)


@pytest.mark.parametrize(
    ("route", "field"), [("setup_edit", "estimated_value"), ("lots", "c-{lot}-estimated_value")]
)
def test_the_saved_number_with_another_currency_is_refused_too(client, make_tender, route, field):
    tender = make_tender({"estimated_value": "5", "lots": [{"code": "1", "estimated_value": "5"}]})
    form = OpenForm(client, reverse(route, args=[tender.pk]))
    assert not form.send({field.format(lot=tender.lots.get().pk): "5 EUR"})


def test_a_file_in_euros_is_saved_only_with_its_rate(client, make_tender):
    tender = make_tender(TENDER)
    form = preview(client, tender, workbook(ALFA, header=IN_EUROS))
    assert not form.send()
    assert not Bid.objects.exists()
    assert form.send({"exchange_rate-0": "24,50"})
    result = alfa(tender)
    assert (result.bid.currency, result.price) == ("EUR", 272000 * Decimal("24.5"))
    assert result.findings == ()


def test_a_file_in_euros_does_not_correct_a_bid_in_crowns(client, make_tender):
    tender = make_tender(TENDER)
    assert preview(client, tender, workbook(ALFA)).send()
    form = preview(client, tender, workbook(ALFA | {"A1": 24}, header=IN_EUROS))
    assert not form.send(CORRECTION | {"exchange_rate-0": "25"})
    assert "names prices in EUR, but the bid is in CZK" in text_of(form.response)


def test_a_file_in_two_currencies_is_refused(client, make_tender):
    data = "Kód;Název;Množství;Jednotková cena\nA1;Výkop;100;5 EUR\nB1;Dlažba;200;9 Kč\n".encode()
    form = preview(client, make_tender(TENDER), data, "a.csv")
    assert not form.send({"exchange_rate-0": "25"})
    assert "several currencies: CZK, EUR" in text_of(form.response)


def test_imported_caps_must_be_in_the_tenders_currency(client, make_tender):
    tender = make_tender({})
    data = "Název;MJ;Množství;Maximální cena\nStůl;ks;4;90 EUR\n".encode()
    upload = {"files": SimpleUploadedFile("a.csv", data)}
    form = OpenForm(client, client.post(reverse("import_items", args=[tender.pk]), upload).url)
    assert not form.send()
    assert "is in EUR, but it must be in CZK" in text_of(form.response)


@pytest.mark.parametrize("data", [one_item("5"), {"estimated_value": "5"}])
def test_the_currency_of_a_tender_with_amounts_changes_on_confirmation(client, make_tender, data):
    tender = make_tender(data)
    admin = OpenForm(client, reverse("admin:offers_tender_change", args=[tender.pk]))
    form = OpenForm(client, reverse("setup_edit", args=[tender.pk]))
    for each in (admin, form):
        assert not each.send(currency="eur")
        assert NOT_CONVERTED in text_of(each.response)
    assert evaluation(tender).tender.currency == "CZK"
    assert form.confirm()
    assert evaluation(tender).tender.currency == "EUR"


def test_the_currency_of_a_priced_bid_changes_on_confirmation(client, make_tender):
    tender = make_tender(one_item("5"))
    row = Bid.objects.get()
    admin = OpenForm(client, reverse("admin:offers_bid_change", args=[row.pk]))
    form = OpenForm(client, reverse("bid_edit", args=[tender.pk, row.pk]))
    for each in (admin, form):
        assert not each.send(currency="EUR", exchange_rate="25")
        assert NOT_CONVERTED in text_of(each.response)
    assert Bid.objects.get().currency == ""
    assert form.confirm()
    assert (Bid.objects.get().currency, UnitPrice.objects.get().price) == ("EUR", 5)


def test_without_amounts_a_currency_changes_unasked(client, make_tender):
    tender = make_tender(one_item(None))
    assert OpenForm(client, reverse("setup_edit", args=[tender.pk])).send(currency="EUR")
    form = OpenForm(client, reverse("bid_edit", args=[tender.pk, Bid.objects.get().pk]))
    assert form.send(currency="USD", exchange_rate="0.9")
