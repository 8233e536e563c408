"""Totals, rates, discounts, deductions and frameworks in the pages and the admin."""

import json
from decimal import Decimal
from pathlib import Path

import pytest
from django.urls import reverse

from offers.evaluation.obstacles import obstacles
from offers.models.awards import Discount
from offers.models.bids import Bid
from offers.models.tenders import Item
from offers.reports.charts import section_chart
from offers.services.reading import evaluation_of
from tests.factories import CASES, bid, case, large, one_item, text_of
from tests.forms import OpenForm

pytestmark = pytest.mark.slow

EVERY_KEY = Path(__file__).parents[1] / "services" / "every_key.json"
# By case: what a page says. A page is a route, with a lot or a bid after it.
SHOWN = {
    "award-adjusted-price": {
        "comparison 1": [
            "Vede Supplier B Porovnávací cena: 76 500,00 Kč",
            "Nabídková cena: 81 000,00",
        ]
    },
    "award-combined-discount": {
        "comparison 1": ["Tuto část získává Beta 92,40 Kč", "v této části: Alfa · 100,00 Kč"],
        "allocation 1": [
            "Celkem 294,80 Kč 300,00 Kč 294,80 Kč",
            "Beta −12 % 202,40 Kč Alfa 200,00",
        ],
        "bid B2": ["Se slevou 12 % za více částí činí cena 202,40 Kč místo 230,00 Kč"],
    },
    "award-criteria-by-lot": {
        "comparison 1": ["Vede Supplier A1 100,00 Kč"],
        "comparison 2": ["Vede Supplier B2 93,64"],
        "bid B2": ["93,64"],
    },
    "award-deduction": {
        "comparison 1": ["Vede Supplier A 457 999,89 Kč", "−42 000,11"],
        "prices B": ["Záporná cena", "Odpočet cenu zvyšuje"],
    },
    "award-discount-off-list": {
        "comparison 1": ["Vede Supplier A 38 696,50 Kč"],
        "prices A": ["ceníková cena 38,90 Kč po slevě 37,5385"],
        "prices B": ["platí vlastní cena", "38 844,00 Kč"],
        "bid A": ["1 000 × 38,90 × (1 − 3,5 %) = 37 538,50"],
    },
    "award-framework": {
        "comparison 1": ["dohodu získávají 1. Supplier B", "2. Supplier C ·", "3. Supplier A ·"],
        "setup 1": ["Počet vybíraných dodavatelů 3"],
    },
    "award-no-price": {
        "comparison 1": ["Vede Supplier B 90,00 b", "Cena se nehodnotí"],
        "prices A": ["Cena se zde nehodnotí"],
    },
    "award-one-lot-each": {
        "comparison 1": ["Tuto část získává Beta 105,00 Kč"],
        "allocation 1": ["Celkem 305,00 Kč 300,00 Kč 300,00 Kč"],
    },
    "award-sub-criteria": {"bid A": ["= 50,00", "= 25,00", "≈ 94,55"]},
    "award-total-only": {
        "comparison 1": ["Vede Supplier B 250 000,00 Kč", "u těchto dodavatelů: Supplier B"],
        "bid B": ["Bez DPH – 250 000,00 Dopočteno s DPH 21 %"],
        "prices A": ["363 000,00"],
        "prices C": ["Chybí celková cena"],
    },
    "every_key": {"bid C": ["vzal nabídku zpět", "4 % 5 %"], "allocation fixed": ["2,5 %"]},
}


def url(route, tender, code=None):
    keys = [Bid.objects.get(code=code).pk] if code else []
    return reverse(route, args=[tender.pk, *keys])


def result(tender):
    tender.refresh_from_db()
    return evaluation_of(tender)


def totals(*amounts, **more):
    bids = [bid(chr(65 + n), stated={"contract": each}) for n, each in enumerate(amounts)]
    return {"pricing": "total", "bids": bids, **more}


@pytest.mark.parametrize("name", ["every_key", *sorted(x.stem for x in CASES.glob("award-*"))])
def test_every_page_shows_its_figures_in_czech(client_for, officer, make_tender, name):
    every_key = name == "every_key"
    tender = make_tender(json.loads(EVERY_KEY.read_text()) if every_key else case(name)["tender"])
    client, evaluation, pages = client_for(officer, "cs"), result(tender), {}

    def visit(label, address, **query):
        response = client.get(address, query, follow=True)
        assert response.status_code == 200, label
        pages[label] = text_of(response)

    routes = ["setup", "setup_edit", "lots", "items", "bids", "bid_new", "comparison", "findings"]
    visit("admin", reverse("admin:offers_tender_change", args=[tender.pk]))
    for lot in tender.lots.all():
        visit(f"admin {lot.code}", reverse("admin:offers_lot_change", args=[lot.pk]))
        for route in [*routes, "tie", "allocation", "allocation_decide"]:
            visit(f"{route} {lot.code}", url(route, tender), lot=lot.code)
    for row in Bid.objects.all():
        visit(f"admin bid {row.code}", reverse("admin:offers_bid_change", args=[row.pk]))
        for route in ("bid", "bid_edit", "prices"):
            visit(f"{route} {row.code}", url(route, tender, row.code))
        for group in evaluation.bids[row.code].groups:
            visit(
                f"{group.kind} {row.code}", url("bid_findings", tender, row.code), kind=group.kind
            )

    for label, texts in SHOWN.get(name, {}).items():
        for text in texts:
            assert text in pages[label], label
    for code, ids in {} if every_key else case(name)["expect"].get("winners", {}).items():
        if "awarded" not in case(name)["expect"] and len(ids) == 1:
            assert (
                f"Vede {evaluation.bids[ids[0]].bid.supplier.name}" in pages[f"comparison {code}"]
            )
    assert [label for label, text in pages.items() if " None" in text] == []
    if name == "award-no-price":
        assert [label for label, text in pages.items() if " 0,00 Kč" in text] == []


def test_the_way_of_awarding_is_set_and_a_released_post_keeps_it(client, make_tender):
    tender = make_tender({"lots": [{"code": "1"}, {"code": "2"}]})
    new = {"pricing": "total", "price_unit": "hour", "suppliers_per_lot": "3"}
    new["max_lots_per_supplier"] = "1"
    form = OpenForm(client, url("setup_edit", tender))
    assert b'value="negotiated"' not in form.response.content
    assert form.send(new, kind="framework_call_off")

    form = OpenForm(client, url("setup_edit", tender))
    form.values = {name: text for name, text in form.values.items() if name not in new}
    assert form.send(title="Renamed", kind="negotiated")
    tender.refresh_from_db()
    assert {name: str(getattr(tender, name)) for name in new} == new
    assert (tender.title, tender.kind, tender.subject) == ("Renamed", "negotiated", "")
    assert OpenForm(client, url("setup_edit", tender))["kind"] == "negotiated"


def test_rare_columns_are_shown_when_asked_for_or_used(client, make_tender):
    tender = make_tender(one_item("5"))
    item, lot = Item.objects.get().pk, tender.lots.get().pk
    typed = {
        "items": {
            f"c-{item}-quantity": "−2",
            f"c-{item}-list_price": "38.90",
            f"c-{item}-deduction": "yes",
        },
        "lots": {f"c-{lot}-pricing": "total", f"c-{lot}-suppliers_per_lot": "2"},
    }
    for route, cells in typed.items():
        assert list(cells)[-1] not in OpenForm(client, url(route, tender)).values
        assert OpenForm(client, url(route, tender) + "?more=1").send(cells)
        assert cells.keys() <= OpenForm(client, url(route, tender)).values.keys()
    own = result(tender).lots[0].tender
    assert (own.pricing, own.suppliers_per_lot) == ("total", 2)
    saved = own.items[0]
    assert (saved.quantity, saved.list_price, saved.deduction) == (-2, Decimal("38.90"), True)


def test_rows_are_reordered_but_not_over_a_colleagues_order(client, make_tender):
    tender = make_tender(large(103, 0))
    a, b, c = (str(item.pk) for item in Item.objects.all()[100:])
    mine, theirs = (OpenForm(client, url("items", tender) + "?page=2") for _tab in range(2))

    def last():
        return [item.code for item in result(tender).tender.items[99:]]

    assert theirs.send(order=f"{b},{a},{c}")
    assert last() == ["i99", "i101", "i100", "i102"]
    assert not mine.send(order=f"{c},{a},{b}")
    assert "changed the order" in text_of(mine.response)
    assert mine.send(delete=a)
    assert last() == ["i99", "i102", "i101"]


def test_a_total_is_entered_and_a_disagreement_over_vat_is_settled(client, make_tender):
    tender = make_tender(totals({}, {"net": "2000"}, price_unit="hour"))
    typed = {"c-contract-net": "1000", "c-contract-gross": "1300"}
    live = client.post(url("price_totals", tender, "A"), typed).json()["outputs"]
    assert live["contract-gross"] == ["1,300.00", "Does not agree with the VAT rate"]
    assert OpenForm(client, url("prices", tender, "A")).send(typed)
    assert "without VAT for one unit (hour)" in text_of(client.get(url("comparison", tender)))
    assert "unsettled_total" in [each.kind for each in obstacles(result(tender))]

    form = OpenForm(client, url("bid_findings", tender, "A") + "?kind=total_mismatch")
    assert b"evaluate_on" not in form.response.content
    assert form.send(note="The cover sheet binds.", action="accept")
    assert "unsettled_total" not in [each.kind for each in obstacles(result(tender))]
    assert result(tender).bids["A"].price == 1000


def test_a_saved_discount_changes_only_through_the_question(client, make_tender):
    tender = make_tender(case("award-discount-off-list")["tender"] | {"bids": [bid("A")]})
    address, rest = url("prices", tender, "A"), "Discount in per cent: All other sections"
    assert not OpenForm(client, address).send({rest: "101"})
    assert OpenForm(client, address).send({rest: "3.5 %"})
    assert result(tender).bids["A"].price == Decimal("38696.50")
    assert not OpenForm(client, address).send({"c-discounts-oil": "10"})
    assert not OpenForm(client, address).send({"c-prices-b": "100"})

    form = OpenForm(client, address)
    assert not form.send({rest: "4"})
    assert "Discount in per cent 3.5 % 4 %" in text_of(form.response)
    assert form.send(change="new_offer", reason="A second round", on="2026-03-01")
    assert (result(tender).bids["A"].price, Discount.objects.get().percent) == (38496, 3.5)


def test_the_admin_takes_a_first_discount_and_changes_no_saved_one(client, make_tender):
    tender = make_tender(case("award-discount-off-list")["tender"] | {"bids": [bid("A")]})
    address = reverse("admin:offers_bid_change", args=[Bid.objects.get().pk])
    first = {"discounts-TOTAL_FORMS": 1, "discounts-0-section": "*", "discounts-0-percent": "3.5"}
    assert OpenForm(client, address).send(first)
    form = OpenForm(client, address)
    assert not form.send({"discounts-0-percent": "9"})
    assert "would change the submitted bid" in text_of(form.response)
    assert result(tender).bids["A"].price == Decimal("38696.50")


@pytest.mark.parametrize("typed", ["-4000.5", "−4 000,50 Kč", "–4000,5"])
def test_a_negative_total_leads_with_no_share_and_a_bar_to_the_left(client, make_tender, typed):
    tender = make_tender(one_item(None, "12001.50"))
    assert OpenForm(client, url("prices", tender, "A")).send({"c-prices-X": typed})
    page = text_of(client.get(url("comparison", tender)))
    assert "Supplier A leads −4,000.50 CZK" in page
    assert "is dearer by 16,002.00 CZK." in page
    lot = result(tender).lots[0]
    bars = [(x.start, x.width) for _bid, (x,) in section_chart(lot.tender, lot).bars]
    assert bars == [("0.000", "25.000"), ("25.000", "75.000")]


def test_a_bid_is_withdrawn_and_a_released_post_leaves_it_so(client, make_tender):
    tender = make_tender(one_item("1", "2"))
    address = url("bid_edit", tender, "A")
    assert not OpenForm(client, address).send(
        withdrawn_on="2026-03-01", received_at="2026-03-02T10:00"
    )
    assert OpenForm(client, address).send(withdrawn_on="2026-03-01")
    form = OpenForm(client, address)
    del form.values["withdrawn_on"]
    assert form.send(notes="By post")
    assert result(tender).bids["A"].status == "withdrawn"
    assert "Supplier B leads" in text_of(client.get(url("comparison", tender)))


def test_a_tie_across_a_frameworks_last_places_selects_several(client, make_tender):
    tender = make_tender(one_item("1", "2", "2", "2", suppliers_per_lot=3))
    page = text_of(client.get(url("comparison", tender)))
    assert "Places left in the framework: 2." in page
    assert "Record how the tie was decided" in page
    form = OpenForm(client, url("tie", tender))
    for wrong in (["B"], ["B", "C", "D"], ["A", "B"]):
        assert not form.send(selected=wrong, reason="Drawn by the chair.")
    assert form.send(selected=["B", "D"])
    assert [each.bid.id for each in result(tender).lots[0].awarded] == ["A", "B", "D"]
    assert "in favour of Supplier B; Supplier D" in text_of(client.get(url("comparison", tender)))


def test_the_page_for_finalising_shows_what_bids_are_ranked_on(client, make_tender):
    tender = make_tender(case("award-adjusted-price")["tender"])
    text = text_of(client.get(reverse("finalise", args=[tender.pk])))
    assert "Evaluated price Adjusted price" in text and "80,000.00 CZK 78,500.00 CZK" in text
