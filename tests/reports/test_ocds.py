import json
from datetime import date, datetime
from decimal import Decimal

import pytest
from django.urls import reverse

from offers.base.values import PRAGUE
from offers.evaluation.contracting import Step
from offers.reports.front import Issue
from offers.reports.ocds import ocds_release
from tests.factories import case, one_item
from tests.reports.samples import body_of, evaluated, furniture, uneven_bids

ISSUE = Issue(1, datetime(2026, 3, 12, 10, tzinfo=PRAGUE))


def release(data, issue=ISSUE, steps=()):
    content = ocds_release(evaluated(data), issue, prefix="ocds-abc123", key="7", steps=steps)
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


def test_a_signed_contract_makes_its_award_active_in_a_new_release():
    steps = [Step(kind="contract", lot="1", bid="A", signed_on=date(2026, 4, 20))]
    found, signed = release(furniture(), steps=steps), "2026-04-20T00:00:00+02:00"
    assert found["contracts"] == [{"id": "1", "awardID": "1", "dateSigned": signed}]
    assert (found["awards"][0]["status"], found["tag"]) == ("active", ["award", "contract"])
    assert found["id"].startswith("version-1-contracts-") and found["date"] == signed
    assert "contracts" not in release(furniture(), None, steps)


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
    assert amounts(data) == [None, 125]
    data["bids"][0]["stated"]["contract"]["net"] = "90.91"
    assert amounts(data) == [Decimal("90.91"), 125]


def test_a_cancelled_tender_has_no_award():
    found = release(one_item("5", conclusion={"why_cancelled": "No funds."}))
    assert (found["tender"]["status"], "awards" in found) == ("cancelled", False)
    assert found["parties"][-1]["roles"] == ["tenderer"]


def test_a_late_bidder_is_nowhere():
    data = uneven_bids()
    data["bids"][2]["supplier"] = {"name": "Latecomer"}
    found = release(data)
    assert found["tender"]["numberOfTenderers"] == 2
    assert "Latecomer" not in str(found)


PRICE = {"code": "price", "weight": "100", "method": "lowest_ratio"}
OTHER = {"code": "q", "weight": "10", "method": "highest_ratio"}


@pytest.mark.parametrize(
    ("criteria", "code"),
    [
        ([], "priceOnly"),
        ([PRICE], "priceOnly"),
        ([PRICE, OTHER], "ratedCriteria"),
        ([OTHER], "qualityOnly"),
    ],
)
def test_the_award_criteria(criteria, code):
    assert release(one_item("5", criteria=criteria))["tender"]["awardCriteria"] == code


@pytest.mark.parametrize(
    ("kind", "query", "method"),
    [
        ("open", "limited", "open"),
        ("framework_call_off", "", "selective"),
        ("small_scale", "limited", "limited"),
        ("small_scale", "", None),
    ],
)
def test_the_package_holds_the_release_with_its_method(client, make_tender, kind, query, method):
    address = reverse(
        "ocds_package", args=[make_tender(one_item("5", procedure={"kind": kind})).pk]
    )
    package = json.loads(body_of(client.get(address, {"method": query})))
    assert package["releases"][0]["tender"].get("procurementMethod") == method
    assert (package["version"], package["uri"][:9]) == ("1.1", "urn:uuid:")
    assert package["publishedDate"] and package["publisher"]["name"]
    names = [url.split("/")[4] for url in package["extensions"]]
    assert names == ["ocds_bid_extension", "ocds_lots_extension"]
    assert client.get(address, {"method": "other"}).status_code == 400
