from decimal import Decimal

import pytest
from django.urls import reverse

from offers.evaluation.item_usage import ItemUsage
from offers.models.bids import Bid
from offers.models.people import Role
from offers.models.tenders import Item
from offers.services.demo import load_demo
from tests.factories import bid, text_of
from tests.tariffs.helpers import call, form_data, import_bill, import_calls
from tests.tariffs.mobile import BILL, HEAVY

pytestmark = pytest.mark.slow

MINUTES = {"code": "M", "name": "Volání do mobilních sítí", "unit": "min", "quantity": "1200"}
TENDER = {"months": 12, "items": [MINUTES], "bids": [bid("A", {"M": "1"}), bid("B", {"M": "2"})]}


def url(route, tender, *more):
    return reverse(route, args=[tender.pk, *more])


def test_there_is_no_verdict_until_the_period_and_the_links_are_confirmed(client, make_tender):
    tender = make_tender(TENDER)
    page = url("real_calls", tender)
    import_calls(client, tender, [call("601000001", 600), call("601000001", 600, roaming="Zóna 1")])
    assert "No verdict yet. Confirm the period" in text_of(client.get(page))
    client.post(url("calls_period", tender), {"first_day": "2026-03-01", "last_day": "2026-03-31"})
    text = text_of(client.get(page))
    assert "No verdict yet." in text and "100.0 %" in text and "On the real calls" not in text

    client.post(url("calls_links", tender))
    assert Item.objects.get().usage == ItemUsage(kind="call", directions=("mobile",))
    assert "Calls, roaming: “zóna 1” 1 1 Share of the records 50.0 %" in text_of(client.get(page))
    address = url("calls_link", tender, Item.objects.get().pk)
    typed = form_data(client.get(address)) | {"roaming": ["home", "“zóna 1”"], "megabytes": 5}
    assert "is not a billing rule" in text_of(client.post(address, typed | {"billing": "60"}))
    client.post(address, typed | {"billing": "660+60"})
    answer = client.get(page)
    assert [cost.average for cost in answer.context["real"].costs] == [22, 44]
    assert "On the real calls, the order is the same" in text_of(answer)
    assert "billing: 660+60" in text_of(client.get(url("history", tender)))


def test_remade_items_keep_their_prices_and_name_the_bids_they_leave_incomplete(
    client, make_tender
):
    tender = make_tender(TENDER)
    import_bill(client, tender, BILL)
    address = url("calls_proposal", tender)
    page = client.get(address)
    assert "until they get one: Supplier A; Supplier B" in text_of(page)
    assert "Tick the box" in text_of(client.post(address))
    stale = {"replace": "on", "shown": page.wsgi_request.guard.packed}
    assert "Someone else" in text_of(client.post(address + "?unlimited_from=1", stale))
    assert Item.objects.count() == 1
    client.post(address, stale)
    minutes = Item.objects.get(code="M")
    assert (minutes.quantity, minutes.prices.count(), Item.objects.count()) == (12 * 310, 2, 10)


def test_a_bill_imported_twice_allows_no_verdict_and_the_proposal_warns(client, make_tender):
    tender = make_tender(TENDER | {"months": 1})
    client.post(url("calls_links", tender))
    for _twice in range(2):
        import_bill(client, tender, [call("601000001", 600)])
    text = text_of(client.get(url("real_calls", tender)))
    assert "No verdict yet. Some records are there twice" in text
    assert "minutes and messages are not compared with published price lists" in text
    text = text_of(client.get(url("calls_proposal", tender)))
    assert "there twice" in text and "set to last one month" in text
    client.post(url("calls_duplicates", tender), {"distinct": "on"})
    assert client.get(url("real_calls", tender)).context["real"].has_verdict


def test_the_demo_has_a_verdict_and_only_officers_see_its_lines(
    client, client_for, make_user, officer
):
    tender = next(each for each in load_demo(user=officer) if each.reference == "UKÁZKA-2020")
    observer = client_for(make_user("observer", tender, Role.OBSERVER))
    page = observer.get(url("real_calls", tender))
    assert page.context["real"].is_certain and len(page.context["months"]) == 3
    records = client.get(url("calls", tender)).context
    assert records["summary"].counts.total() == records["files"].get().count
    assert HEAVY not in page.content.decode()
    assert observer.get(url("real_calls_lines", tender)).status_code == 403
    assert HEAVY in text_of(client.get(url("real_calls_lines", tender)))

    # The tariff that the editor starts from costs what the bid's prices do, by other code.
    editor = url("bid_tariff_edit", tender, Bid.objects.get(lot__tender=tender, code="B").pk)
    assert client.post(editor, form_data(client.get(editor))).status_code == 302
    before, after = page.context["real"], client.get(url("real_calls", tender)).context["real"]
    assert after.is_certain and after.costs[0].official.bid.tariff
    assert abs(after.costs[0].average - before.costs[0].average) <= Decimal("0.05")


def test_a_month_without_a_bill_does_not_sway_a_tariffs_plan(
    client, client_for, make_user, make_tender
):
    free = {"all": {"per_minute": "0"}}
    plans = [{"name": "Metered", "monthly": "0"}, {"name": "Flat", "monthly": "9", "rates": free}]
    prices = {"directions": {"all": ["6"]}, "rates": {"all": {"per_minute": "1"}}, "plans": plans}
    tender = make_tender(TENDER | {"bids": [bid("A", {"M": "1"}, tariff=prices)]})
    client.post(url("calls_links", tender))
    import_bill(client, tender, [call("601000001", 600, f"2026-0{n}-03 10:00:00") for n in (1, 3)])
    [cost] = client.get(url("real_calls", tender)).context["real"].costs
    assert (cost.average, cost.saved, cost.real.price) == (9, 0, 12 * 9)

    import_bill(client, tender, [call("601000002", 60, line="")])
    observer = client_for(make_user("observer", tender, Role.OBSERVER))
    assert "601000002" in text_of(client.get(url("real_calls", tender)))
    assert "601000002" not in text_of(observer.get(url("real_calls", tender)))
