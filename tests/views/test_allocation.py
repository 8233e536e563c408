"""The page on which lots are allocated."""

from decimal import Decimal

import pytest
from django.urls import reverse

from offers.models.awards import AllocationDecision, Combination
from offers.models.bids import Bid
from offers.models.people import Role
from offers.services.reading import evaluation_of
from tests.access.test_accessibility import faults_of
from tests.factories import bid, text_of
from tests.forms import OpenForm

FIRST, SECOND = "lot-31", "lot-32"


def in_lots(prices, **more):
    """`prices` has each supplier's totals for lots 1, 2…"""
    bids = [
        bid(
            f"{name}{lot}",
            lot=str(lot),
            supplier={"name": f"Supplier {name}"},
            stated={"contract": {"net": str(price)}},
        )
        for name, own in prices.items()
        for lot, price in enumerate(own, 1)
    ]
    lots = [{"code": code} for code in dict.fromkeys(each["lot"] for each in bids)]
    return {"pricing": "total", "lots": lots, "bids": bids, **more}


def url(route, tender):
    return reverse(route, args=[tender.pk])


def chosen(tender):
    tender.refresh_from_db()
    return sorted(each.bid.id for lot in evaluation_of(tender).lots for each in lot.awarded)


@pytest.fixture
def tied(make_tender):
    prices = {"A": [100, 200], "B": [110, 210], "C": [150, 250]}
    return make_tender(in_lots(prices, max_lots_per_supplier=1))


def test_a_discount_is_entered_and_deleted(client, client_for, make_user, make_tender):
    tender = make_tender(in_lots({"A": [100, 200], "B": [105, 230]}))
    address = url("combination_new", tender) + "?bid=B1"
    form = OpenForm(client, address)
    assert not form.send(percent="12 %", bids=["B1"])
    assert "needs at least two bids" in text_of(form.response)
    assert not form.send(bids=["B1", "A2"])
    assert OpenForm(client, address).send(percent="12", every="on")
    assert not OpenForm(client, address).send(percent="12", every="on")
    assert chosen(tender) == ["B1", "B2"]

    refused = client.post(reverse("bid_delete", args=[tender.pk, Bid.objects.get(code="B1").pk]))
    assert "Delete that discount first" in text_of(refused)
    which = {"combination": Combination.objects.get().pk}
    member = client_for(make_user("member", tender, Role.COMMITTEE))
    assert member.post(url("combination_delete", tender), which).status_code == 403
    client.post(url("combination_delete", make_tender({})), which)
    assert Combination.objects.exists()
    client.post(url("combination_delete", tender), which)
    assert chosen(tender) == ["A1", "A2"]


def test_the_admin_takes_a_discount_only_for_one_suppliers_bids(client, make_tender):
    tender = make_tender(in_lots({"A": [100, 200], "B": [105, 230]}))
    address = reverse("admin:offers_tender_change", args=[tender.pk])
    new = {"combinations-TOTAL_FORMS": 1, "combinations-0-percent": "12"}
    assert not OpenForm(client, address).send(new | {"combinations-0-bids": ["A1", "B2"]})
    assert OpenForm(client, address).send(new | {"combinations-0-bids": ["B1", "B2"]})
    assert chosen(tender) == ["B1", "B2"]
    changed = {"combinations-0-bids": ["B1", "B2"], "combinations-0-percent": "1"}
    assert OpenForm(client, address).send(changed)
    assert Combination.objects.get().percent == Decimal(1)


def test_people_decide_a_tie_within_the_cap_and_the_lowest_total(client, tied):
    for route in ("tender", "findings", "report"):
        link = f'href="{url("allocation", tied)}">Several allocations'
        assert link in client.get(url(route, tied)).content.decode()
    assert "The lots are not allocated yet" in text_of(client.get(url("comparison", tied)))
    form, stale = (OpenForm(client, url("allocation_decide", tied)) for _tab in range(2))
    assert (form[FIRST], form[SECOND]) == ("", "")
    filled = (OpenForm(client, f"{form.url}?start={number}") for number in (1, 2))
    assert {(each[FIRST], each[SECOND]) for each in filled} == {("A1", "B2"), ("B1", "A2")}
    for second, why in {
        "A2": "Supplier A would get 2 of these lots, but may get 1.",
        "C2": "costs 350.00 CZK, but the lowest total is 310.00 CZK",
        "(nobody)": "Lots that can be awarded: 2.",
    }.items():
        assert not form.send({FIRST: "A1", SECOND: second}, reason="Drawn by the chair.")
        assert why in text_of(form.response)
    assert not form.send({SECOND: "B2"}, reason=" ")
    assert form.send(reason="Drawn by the chair.")
    assert not stale.send({FIRST: "B1", SECOND: "A2"}, reason="Mine")
    assert "Someone else" in text_of(stale.response)
    assert chosen(tied) == ["A1", "B2"]

    page = OpenForm(client, url("allocation", tied))
    assert "The chosen allocation 310.00 CZK" in text_of(page.response)
    assert stale.send()
    client.post(url("allocation_reopen", tied), page.values)
    assert chosen(tied) == ["A2", "B1"]
    client.post(url("allocation_reopen", tied), OpenForm(client, url("allocation", tied)).values)
    assert chosen(tied) == []


def test_a_decision_is_not_saved_on_figures_that_have_changed(client, tied):
    form = OpenForm(client, url("allocation_decide", tied))
    prices = reverse("prices", args=[tied.pk, Bid.objects.get(code="C1").pk])
    assert OpenForm(client, prices).mend({"c-contract-net": "151"})
    assert not form.send({FIRST: "A1", SECOND: "B2"}, reason="Drawn.")
    assert not AllocationDecision.objects.exists()
    assert form.send()


def test_people_allocate_frameworks_which_the_app_cannot(client, make_tender):
    prices = {"A": [1, 1], "B": [2, 2], "C": [3, 3]}
    tender = make_tender(in_lots(prices, suppliers_per_lot=2, max_lots_per_supplier=1))
    form = OpenForm(client, url("allocation_decide", tender))
    assert not form.send({FIRST: ["A1", "B1", "C1"], SECOND: []}, reason="By the conditions.")
    assert "more bids are ticked than there are places" in text_of(form.response)
    assert form.send({FIRST: ["A1", "C1"], SECOND: ["B2"]})
    assert chosen(tender) == ["A1", "B2", "C1"]


@pytest.mark.browser
def test_the_pages_of_a_tender_in_lots_are_accessible(page, sign_in, officer, make_tender):
    prices = {"A": [100, 200], "B": [110, 210]}
    discount = {"bids": ["B1", "B2"], "percent": "1"}
    tender = make_tender(in_lots(prices, max_lots_per_supplier=1, combinations=[discount]))
    sign_in(officer)
    for route in ("allocation", "allocation_decide", "combination_new", "comparison", "lots"):
        page.goto(url(route, tender) + "?bid=A1&more=1")
        assert faults_of(page) == [], route
