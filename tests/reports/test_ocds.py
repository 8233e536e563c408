import json
from datetime import datetime
from decimal import Decimal

from offers.base.values import PRAGUE
from offers.reports.front import Issue
from offers.reports.ocds import ocds_release
from tests.factories import case, one_item
from tests.reports.samples import evaluated, furniture, uneven_bids

ISSUE = Issue(1, datetime(2026, 3, 12, 10, tzinfo=PRAGUE))


def release(data, issue=ISSUE):
    content = ocds_release(evaluated(data), issue, prefix="ocds-abc123", key="7")
    return json.loads(content, parse_float=Decimal)


def test_a_final_release_links_the_award_to_its_bid_lot_and_party():
    found = release(furniture())
    assert (found["ocid"], found["id"], found["tag"]) == ("ocds-abc123-7", "version-1", ["award"])
    assert found["awards"] == [
        {
            "id": "1",
            "status": "pending",
            "value": {"amount": Decimal("148120.25"), "currency": "CZK"},
            "suppliers": [{"id": "CZ-ICO-12345679", "name": "Alfa nábytek (fiktivní)"}],
            "relatedBid": "A",
            "relatedLots": ["1"],
        }
    ]
    assert [bid["status"] for bid in found["bids"]["details"]] == ["valid", "valid", "disqualified"]
    roles = {party["id"]: party["roles"] for party in found["parties"]}
    assert roles["CZ-ICO-12345679"] == ["tenderer", "supplier"]
    assert {found["buyer"]["id"], *(each["id"] for each in found["tender"]["tenderers"])} == set(
        roles
    )


def test_a_draft_has_no_award_and_a_blank_price_no_value():
    found = release(one_item("0", None), issue=None)
    assert "awards" not in found
    assert [bid.get("value") for bid in found["bids"]["details"]] == [
        {"amount": 0, "currency": "CZK"},
        None,
    ]


def test_amounts_keep_every_digit_and_text_stays_text():
    data = one_item("999999999999.99", title='"\\u00001.5"')
    data["items"][0]["quantity"] = "999999"
    found = release(data)
    assert found["awards"][0]["value"]["amount"] == Decimal("999999999999.99") * 999999
    assert found["tender"]["title"] == '"\\u00001.5"'


def test_each_lot_has_its_own_award():
    found = release(case("price-lots-rates-and-fees")["tender"])
    assert [(award["relatedLots"], award["relatedBid"]) for award in found["awards"]] == [
        (["1"], "A1"),
        (["2"], "A2"),
    ]


def test_no_value_is_one_that_was_overruled_or_came_late():
    def amounts(data):
        return [bid.get("value", {}).get("amount") for bid in release(data)["bids"]["details"]]

    data = uneven_bids()
    assert amounts(data) == [None, 125, None]
    data["bids"][0]["stated"]["contract"]["net"] = "90.91"
    assert amounts(data) == [Decimal("90.91"), 125, None]


def test_a_cancelled_tender_has_no_award():
    found = release(one_item("5", conclusion={"why_cancelled": "No funds."}))
    assert (found["tender"]["status"], "awards" in found) == ("cancelled", False)
    assert found["parties"][-1]["roles"] == ["tenderer"]
