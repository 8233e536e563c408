from decimal import Decimal

import pytest
from django.urls import reverse

from offers.models.bids import Bid, UnitPrice
from offers.models.tenders import Item, Tender
from tests.factories import bid, fire_brigade, one_item, text_of

NO_ROWS = {"TOTAL_FORMS": 0, "INITIAL_FORMS": 0}


def inlines(*prefixes):
    return {f"{prefix}-{key}": value for prefix in prefixes for key, value in NO_ROWS.items()}


def change_price(client, typed):
    price = UnitPrice.objects.first()
    url = reverse("admin:offers_unitprice_change", args=[price.pk])
    return client.post(url, {"item": price.item_id, "price": typed, "stated_total": "15996.00"})


def test_a_new_tender_gets_its_officer_and_a_lot(client, officer):
    values = {
        "authority": officer.authority_id,
        "title": "New",
        "subject": "services",
        "months": 12,
        "currency": "czk",
        "billing": "60+1",
        "vat_rate": "21",
        "vat_rounding": "total",
        "compare": "net",
        "period": "contract",
        "pricing": "items",
        "ranking": "score",
        "suppliers_per_lot": 1,
    }
    response = client.post(reverse("admin:offers_tender_add"), values | inlines("lots"))
    assert response.status_code == 302
    tender = Tender.objects.get()
    assert (tender.currency, tender.lots.get().code, tender.memberships.get().user) == (
        "CZK",
        "1",
        officer,
    )


@pytest.mark.parametrize(
    ("typed", "kept"),
    [("3 999,00", "3999.00"), ("3999.5", "3999.5"), ("495,-", "495"), ("2,199", "2.199")],
)
def test_a_price_is_typed_as_people_write_it(client_for, officer, tender, typed, kept):
    UnitPrice.objects.update(price=None)
    assert change_price(client_for(officer, "cs"), typed).status_code == 302
    assert str(UnitPrice.objects.first().price) == kept


def test_a_typed_price_loses_its_source_cell_and_is_in_the_history(client, tender):
    UnitPrice.objects.update(source_cell="E7")
    change_price(client, "3999")
    changes = {"price": ["3999.00", "3999"], "source_cell": ["E7", ""]}
    assert tender.history.first().details == changes


@pytest.mark.parametrize("typed", ["dle ceníku", "--1", "0.0000001"])
def test_a_bad_price_stays_in_the_form(client, tender, typed):
    response = change_price(client, typed)
    assert f'value="{typed}"' in response.content.decode()
    assert UnitPrice.objects.first().price == Decimal(3999)


def test_a_refusal_of_the_whole_tender_keeps_what_was_typed(client, tender):
    values = {
        "lot": tender.lots.get().pk,
        "code": "fixed-long",
        "name": "Typed name",
        "quantity": "1",
        "per": "month",
        "section": "lines",
    }
    response = client.post(reverse("admin:offers_item_add"), values | inlines("sites"))
    assert "“fixed-long” is used more than once" in text_of(response)
    assert 'value="Typed name"' in response.content.decode()
    assert Item.objects.count() == 4


def test_a_foreign_currency_needs_its_rate(client, make_tender):
    make_tender(one_item(None))
    saved = Bid.objects.get()
    values = {
        "code": "A",
        "supplier": saved.supplier_id,
        "currency": "EUR",
        "evaluate_on": "computed",
    }
    response = client.post(
        reverse("admin:offers_bid_change", args=[saved.pk]),
        values | inlines("prices", "call_rates", "stated_sample", "members", "deviations"),
    )
    assert "needs an exchange rate" in text_of(response)


@pytest.mark.browser
def test_a_price_entered_in_the_admin_changes_the_ranking_and_the_report(
    page, sign_in, officer, make_tender
):
    from pypdf import PdfReader

    data = fire_brigade()
    real = data["bids"][0]
    data["bids"].append(
        bid(
            "B",
            real["prices"] | {"ISDN30D": None},
            call_rates=real["call_rates"],
            stated={"rows": {"ISDN30D": "15596"}},
        )
    )
    tender = make_tender(data)
    comparison = reverse("comparison", args=[tender.pk])
    sign_in(officer)
    page.goto(comparison)
    assert "Vede Telefónica" in page.inner_text(".answer")

    page.get_by_role("link", name="Správa dat").click()
    page.get_by_role("link", name="Nabídky", exact=True).click()
    page.get_by_role("link", name="Supplier B").click()
    page.fill("tr:has(input[value='15596']) [name$=-price]", "3 899,00")
    page.get_by_role("button", name="Uložit", exact=True).click()
    page.wait_for_selector(".messagelist .success")

    page.goto(comparison)
    answer = " ".join(page.inner_text(".answer").split())
    assert "Vede Supplier B 72 961,91 Kč" in answer
    assert "o 480,00 Kč" in answer
    with page.expect_download() as download:
        page.get_by_role("link", name="Stáhnout zprávu (PDF)").click()
    first_page = PdfReader(download.value.path()).pages[0].extract_text()
    assert "72 961,91" in " ".join(first_page.split())


def test_a_colleague_with_no_role_does_not_learn_who_has_bid(client_for, make_user, tender):
    client = client_for(make_user("colleague", is_staff=True))
    assert "Telefónica" not in text_of(client.get(reverse("admin:offers_supplier_changelist")))
    authorities = reverse("admin:offers_authority_changelist")
    assert client.get(authorities, {"tenders__id": tender.pk}).status_code == 400
