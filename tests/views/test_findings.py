import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from offers.evaluation.obstacles import obstacles
from offers.evaluation.tenderfile import read_tender, write_tender
from offers.models.bids import Bid, Supplier, UnitPrice
from offers.models.findings import Settlement
from offers.services.editing import editing, lock
from offers.services.loading import create_tender
from offers.services.reading import evaluation_of
from tests.evaluation.helpers import in_sections
from tests.factories import large, one_item, text_of


@pytest.fixture
def tender(make_tender):
    """A's rows a and b are wrong, and on the total that it states it would lose to B."""
    data = in_sections(["100", "100"], ["90", "120"])
    data["bids"][0]["stated"] = {"rows": {"a": "110", "b": "150"}, "contract": {"net": "260"}}
    return make_tender(data)


def now(tender):
    tender.refresh_from_db()
    return evaluation_of(tender)


def states(tender, kind="row_mismatch"):
    return {line.finding.subject: line.state for line in now(tender).bids["A"].group(kind).lines}


def first_bid(tender):
    return Bid.objects.get(lot__tender=tender, code="A")


def decide(client, tender, kind="row_mismatch", **data):
    url = reverse("bid_findings", args=[tender.pk, first_bid(tender).pk], query={"kind": kind})
    figures = now(tender).bids["A"].group(kind).figures
    return client.post(url, {"figures": figures, "scope": "all", "note": "Checked", **data})


def restate(tender, code, **values):
    with editing(tender, None) as writer:
        writer.change(UnitPrice.objects.get(bid=first_bid(tender), item__code=code), **values)


def test_the_pages_say_that_the_winner_depends_on_the_total(client, client_for, officer, tender):
    for route in ("findings", "comparison", "sensitivity"):
        url = reverse(route, args=[tender.pk])
        assert "The winner depends on it" in text_of(client.get(url))
        assert "Závisí na tom vítěz" in text_of(client_for(officer, "cs").get(url))
    assert "its unit price gives" in text_of(client.get(first_bid(tender).get_absolute_url()))


def test_an_accepted_finding_opens_again_when_its_own_figures_change(client, tender):
    decide(client, tender, scope="ticked", subject="a")
    assert states(tender) == {"a": "accepted", "b": "open"}
    restate(tender, "b", stated_total="151")
    assert states(tender) == {"a": "accepted", "b": "open"}
    restate(tender, "a", stated_total="111")
    assert states(tender) == {"a": "reopened", "b": "open"}


def test_a_whole_group_is_settled_by_one_row_and_can_be_taken_back(client, tender):
    decide(client, tender)
    assert (set(states(tender).values()), Settlement.objects.count()) == ({"accepted"}, 1)
    restate(tender, "b", price="101")
    assert set(states(tender).values()) == {"reopened"}
    client.post(
        reverse("reopen_findings", args=[tender.pk, first_bid(tender).pk]), {"kind": "row_mismatch"}
    )
    assert set(states(tender).values()) == {"open"}


def test_accepting_the_rest_keeps_the_earlier_notes(client, tender):
    decide(client, tender, scope="ticked", subject="a", note="First")
    decide(client, tender, note="Rest")
    lines = now(tender).bids["A"].group("row_mismatch").lines
    assert {line.finding.item: line.settlement.note for line in lines} == {
        "a": "First",
        "b": "Rest",
    }


@pytest.mark.parametrize(
    ("data", "refusal"),
    [
        ({"note": " "}, "required"),
        ({"figures": "0" * 64}, "The figures have changed"),
        ({"scope": "ticked"}, "Tick at least one"),
        ({"subject": "a"}, "clear the ticks"),
        ({"scope": "ticked", "subject": "gone"}, "The figures have changed"),
        ({"kind": "total_mismatch"}, "Which figure stands: This field is required"),
    ],
)
def test_a_refused_decision_saves_nothing(client, tender, data, refusal):
    assert refusal in text_of(decide(client, tender, **data))
    assert not Settlement.objects.exists()


def test_the_committee_records_which_total_stands(client, tender):
    assert [each.kind for each in obstacles(now(tender))] == ["unsettled_total"]
    decide(client, tender, "total_mismatch", evaluate_on="stated")
    assert (now(tender).lots[0].selected.bid.id, obstacles(now(tender))) == ("B", [])
    assert first_bid(tender).evaluate_on_reason == "Checked"
    restate(tender, "a", price="99")
    assert [each.kind for each in obstacles(now(tender))] == ["unsettled_total"]


def test_a_finding_becomes_a_request_which_does_not_settle_a_total(client, tender):
    response = decide(client, tender, "total_mismatch", action="ask", note="")
    request = first_bid(tender).clarifications.get()
    assert response.url == reverse("clarification", args=[tender.pk, request.pk])
    assert "60.00\u00a0CZK less than the stated" in request.text
    assert states(tender, "total_mismatch") == {"contract.net": "clarification"}
    assert obstacles(now(tender))


def test_a_low_price_becomes_a_request_to_justify_it(client, make_tender):
    tender = make_tender(one_item("10", "100"))
    decide(client, tender, "abnormally_low", action="ask")
    assert first_bid(tender).clarifications.get().kind == "low_price"


def test_thresholds_are_the_officers_to_set(client, make_tender):
    tender = make_tender(one_item("80", "100"))
    url = reverse("thresholds", args=[tender.pk])
    data = {"below_others_mean": "40", "below_next": "20", "below_estimate": "30"}
    assert "greater than one" in text_of(client.post(url, data | {"unbalanced_factor": "1"}))
    client.post(url, data | {"unbalanced_factor": "2.5"})
    assert states(tender, "abnormally_low") == {"below_next": "open"}


def draw(client, tender, tied='["A", "B"]'):
    data = {"method": "lots", "selected": "B", "on": "2026-03-02", "reason": "Drawn", "tied": tied}
    return client.post(reverse("tie", args=[tender.pk]), data)


def test_only_a_recorded_decision_resolves_a_tie(client, make_tender):
    tender = make_tender(one_item("5", "5", "6"))
    assert "A note does not settle" in text_of(decide(client, tender, "tie"))
    assert "figures have changed" in text_of(draw(client, tender, '["A", "B", "C"]'))
    assert now(tender).lots[0].selected is None
    page = client.get(draw(client, tender).url)
    assert "drawing lots in favour of Supplier B" in text_of(page)
    assert (states(tender, "tie"), obstacles(now(tender))) == ({"": "accepted"}, [])


def test_a_tie_is_open_again_once_a_tied_bid_is_another_suppliers(client, make_tender, officer):
    tender = make_tender(one_item("5", "5", "6"))
    draw(client, tender)
    for code, selected in (("C", True), ("B", False)):
        other = Supplier.objects.create(authority=tender.authority, name=f"Not {code}")
        with editing(tender, officer) as writer:
            writer.change(Bid.objects.get(code=code), supplier=other)
        assert bool(now(tender).lots[0].selected) == selected


def test_decisions_survive_dump_and_load(client, make_tender):
    data = in_sections(["5", "0"], ["4", "1"])
    tender = make_tender(data)
    decide(client, tender, "zero_price")
    draw(client, tender)
    dumped = write_tender(now(tender).tender)
    copy = create_tender(tender=read_tender(dumped.encode()), user=None)
    assert write_tender(now(copy).tender) == dumped
    assert (states(copy, "zero_price"), now(copy).lots[0].selected.bid.id) == (
        {"b": "accepted"},
        "B",
    )


def test_only_an_officer_decides_and_only_until_the_tender_is_final(
    client, client_for, make_user, tender
):
    member = client_for(make_user("member", tender, "committee"))
    assert decide(member, tender).status_code == 403
    assert decide(client_for(make_user("stranger")), tender).status_code == 404
    with editing(tender, None) as writer:
        lock(writer)
    assert "locked" in text_of(decide(client, tender))
    assert not Settlement.objects.exists()


def test_many_findings_are_folded_and_cost_no_more_queries(client, make_tender):
    counts = []
    for items in (10, 300):
        data = large(items, 2)
        data["bids"][0]["stated"] = {"rows": {f"i{n}": "1" for n in range(items)}}
        url = reverse("findings", args=[make_tender(data).pk])
        client.get(url)
        with CaptureQueriesContext(connection) as queries:
            text = text_of(client.get(url))
        counts.append(len(queries))
        assert (text.count("its unit price gives"), f"Show all {items}" in text) == (5, True)
    assert counts[0] == counts[1]


def test_what_if_shows_another_order_and_saves_nothing(client, tender):
    url, before = reverse("sensitivity", args=[tender.pk]), now(tender)
    text = text_of(client.get(url, {"months": "1", "s0": "3", "s1": "1"}))
    assert "1. Supplier B 2. 390.00 CZK" in text and "rose by more than 100 %" in text
    assert now(tender) is before
    refused = client.get(url, {"months": "1", "s0": "-1", "s1": "1"})
    assert "is negative" in text_of(refused) and refused.context["standings"] is None
