import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from offers.models.bids import Bid
from tests.factories import bid, case, large, one_item, text_of


def comparison(client, tender, **query):
    return client.get(reverse("comparison", args=[tender.pk]), query)


def test_the_real_bid_shows_its_sums_in_czech(client_for, officer, tender):
    client = client_for(officer, "cs")
    text = text_of(client.get(Bid.objects.get().get_absolute_url()))
    assert "1 980 × (0,713 + 110 × 0,012) = 4 025,34" in text
    assert "63 511,20 + 9 930,71 = 73 441,91" in text
    text = text_of(comparison(client, tender))
    assert all(figure in text for figure in ("63 511,20", "9 930,71", "73 441,91 Kč"))


def test_the_answer_comes_first_and_names_the_gap(client, make_tender):
    text = text_of(comparison(client, make_tender(one_item("1250", "1000"))))
    assert "Supplier B leads 1,000.00 CZK without VAT for the contract" in text
    assert "from Supplier A, is dearer by 250.00 CZK (25.0 %)" in text
    assert "1,000.00 lowest in the row" in text


def test_unranked_bids_stand_apart_with_the_reason(client, make_tender):
    data = one_item("100", None)
    data["bids"].append(bid("C", {"X": "1"}, excluded="No <b>licence</b>"))
    response = comparison(client, make_tender(data))
    apart = text_of(response).partition("Bids that are not ranked")[2]
    assert "1 price is missing: X" in apart
    assert "No &lt;b&gt;licence" in response.content.decode()
    assert "Supplier A" not in apart


def test_each_lot_has_its_own_comparison(client, make_tender):
    tender = make_tender(case("price-lots-rates-and-fees")["tender"])
    assert "Supplier A1 leads" in text_of(comparison(client, tender))
    assert "Supplier A2 leads" in text_of(comparison(client, tender, lot="2"))
    assert comparison(client, tender, lot="9").status_code == 404


def test_a_long_table_is_paged(client, make_tender):
    tender = make_tender(large(120, 2))
    assert "Item 119" not in text_of(comparison(client, tender))
    assert "Item 119" in text_of(comparison(client, tender, page=3))


def test_queries_do_not_grow_with_items_or_bids(client, make_tender):
    counts = []
    for size in [(2, 2), (300, 10)]:
        tender = make_tender(large(*size))
        with CaptureQueriesContext(connection) as queries:
            assert comparison(client, tender).status_code == 200
        counts.append(len(queries))
    assert counts[0] == counts[1]


def test_a_lead_over_bids_that_are_not_ranked_yet_is_provisional(client, make_tender):
    warning = "This order may still change. Supplier B: the bid is incomplete."
    assert warning in text_of(comparison(client, make_tender(one_item("5", None))))
    assert "may still change" not in text_of(comparison(client, make_tender(one_item("5", "6"))))


def test_a_lead_is_provisional_only_if_a_disputed_total_could_take_it(client, make_tender):
    def page(stated):
        disputed = bid("A", {"X": "50"}, stated={"contract": {"net": stated}})
        data = one_item() | {"bids": [disputed, bid("B", {"X": "60"})]}
        return text_of(comparison(client, make_tender(data)))

    assert "may still change. Supplier A: the stated and computed prices differ" in page("70")
    assert "may still change" not in page("55")


def test_a_priced_bid_without_marks_is_not_called_incomplete(client, make_tender):
    quality = {"code": "Q", "name": "Quality", "weight": "30", "method": "points", "max": "10"}
    text = text_of(comparison(client, make_tender(one_item("5", criteria=[quality]))))
    assert "Go to the criteria" in text
    assert "Supplier A Awaiting its score" in text


def test_only_a_tender_with_calls_has_their_tabs(client, tender, make_tender):
    other = make_tender(one_item("5"))
    for route, tab in (("comparison", "On real calls"), ("items", "Call records")):
        assert tab in text_of(client.get(reverse(route, args=[tender.pk])))
        assert tab not in text_of(client.get(reverse(route, args=[other.pk])))


@pytest.mark.parametrize(
    "data",
    [
        {
            "criteria": [{"code": "q", "weight": "100", "method": "points", "max": "10"}],
            "bids": [bid("A", values={"q": "4"}), bid("B", values={"q": "7"})],
        },
        {
            "bids": [
                bid(id, stated={"contract": {"net": net}}, evaluate_on="stated")
                for id, net in [("A", "12"), ("B", "9")]
            ]
        },
    ],
    ids=["quality alone", "stated totals"],
)
def test_a_lot_with_no_items_has_its_pages_and_documents(client, make_tender, data):
    tender = make_tender(data)
    assert "Supplier B leads" in text_of(comparison(client, tender))
    for route in ("findings", "scoring", "sensitivity", "comparison_xlsx", "report_pdf"):
        assert client.get(reverse(route, args=[tender.pk])).status_code == 200
