"""Totals, rates, deductions, frameworks and withdrawn bids, where they need a person."""

import pytest

from offers.base.errors import InputError
from tests.evaluation.helpers import lot_of, result_of
from tests.factories import bid, one_item, tender_from


def totals(*stated, **more):
    bids = [bid(chr(65 + n), stated={"contract": each}) for n, each in enumerate(stated)]
    return {"pricing": "total", "bids": bids, **more}


def kinds(result, id=None):
    return [
        each["kind"] for each in (result["bids"][id]["findings"] if id else result["obstacles"])
    ]


def test_net_and_gross_that_disagree_block_the_report():
    data = totals({"net": "100000", "gross": "157300"}, {"net": "110000", "gross": "133100"})
    result = result_of(data)
    assert (kinds(result), kinds(result, "B")) == (["unsettled_total"], [])
    assert "the first gives 121,000.00" in result["bids"]["A"]["findings"][0]["message"]
    assert result["sensitivity"]["1"]["winner_depends_on_total"] == {"A": True}
    data["bids"][0]["evaluate_on_reason"] = "The supplier confirmed the net price."
    assert kinds(result_of(data)) == []


def test_a_net_that_was_worked_out_from_a_round_gross_agrees():
    assert kinds(result_of(totals({"net": "82.66", "gross": "100.02"})), "A") == []
    assert kinds(result_of(totals({"net": "82.64", "gross": "100.00"})), "A") == []


def test_items_added_to_a_total_need_no_prices_but_are_checked_once_they_have_them():
    data = totals({"net": "100"}, {"net": "110"}, items=[{"code": "X", "quantity": "1"}])
    assert (result_of(data)["awarded"], kinds(result_of(data))) == ({"1": ["A"]}, [])
    data["bids"][0]["prices"] = {"X": "120"}
    result = result_of(data)
    assert (result["bids"]["A"]["price"], kinds(result)) == ("100.00", ["unsettled_total"])


@pytest.mark.parametrize(
    ("correction", "price", "obstacles"),
    [
        ({"contract": {"gross": "121"}}, "100.00", []),
        ({"contract": {"net": "90"}}, "100.00", ["changed_total", "unsettled_total"]),
        ({"contract": {"gross": "96.80"}, "kind": "new_offer"}, "80.00", []),
    ],
)
def test_a_correction_may_mend_only_the_other_basis(correction, price, obstacles):
    data = totals({"net": "100", "gross": "112"})
    data["bids"][0]["corrections"] = [correction]
    result = result_of(data)
    assert (result["bids"]["A"]["price"], kinds(result)) == (price, obstacles)


def test_a_rate_is_not_held_against_the_estimate():
    data = totals({"net": "900"}, estimated_value="500000")
    assert kinds(result_of(data), "A") == ["abnormally_low"]
    assert kinds(result_of(data | {"price_unit": "hour"}), "A") == []


@pytest.mark.parametrize("price", ["0", "-5"])
def test_a_total_of_zero_or_less_needs_a_reason(price):
    criteria = [{"code": "price", "weight": "100", "method": "lowest_ratio"}]
    result = result_of(totals({"net": price}, {"net": "10"}, criteria=criteria))
    assert [result["bids"][id]["score"] for id in "AB"] == ["100.00", "0.00"]
    assert kinds(result) == ["total_not_positive"]
    assert "no ratio of prices exists" in result["obstacles"][0]["message"]


def test_a_bid_with_no_points_has_no_price_per_point_and_is_last():
    criteria = [{"code": "q", "weight": "100", "method": "points", "max": "10"}]
    data = one_item("90", "100", criteria=criteria, ranking="price_per_point")
    data["bids"][0]["values"], data["bids"][1]["values"] = {"q": "0"}, {"q": "1"}
    result = result_of(data)
    assert [result["bids"][id]["ranked_on"] for id in "AB"] == [None, "10.00"]
    assert (result["bids"]["A"]["rank"], kinds(result, "A")) == (2, ["no_points"])


def test_a_deduction_without_its_minus_is_found():
    data = one_item("100", "-100")
    data["items"][0]["deduction"] = True
    assert "added_deduction" in kinds(result_of(data), "A")
    assert not {"added_deduction", "negative_price"} & set(kinds(result_of(data), "B"))


def test_unprinted_decimals_of_a_negative_price_are_found():
    data = one_item("-0.71")
    data["items"][0]["quantity"], data["bids"][0]["stated"] = "1920", {"rows": {"X": "-1368.96"}}
    assert result_of(data)["bids"]["A"]["findings"][0]["implied"] == "-0.713"


def test_a_tie_across_a_frameworks_last_place_needs_as_many_choices_as_places():
    data = one_item("90", "100", "100", "100", suppliers_per_lot=3)
    decision = {"selected": "D", "among": ["B", "C", "D"], "reason": "Drawn."}
    for decisions in ([], [decision]):
        result = result_of(data | {"tie_decisions": decisions})
        assert (result["awarded"]["1"], kinds(result)) == (["A"], ["tie"])
    result = result_of(data | {"tie_decisions": [decision | {"also_selected": ["B"]}]})
    assert (result["awarded"]["1"], kinds(result)) == (["A", "B", "D"], [])


def test_a_withdrawn_bid_has_no_rank_and_is_no_second_bid():
    data = one_item("90", "100")
    data["bids"][0] |= {"withdrawn_on": "2026-03-01", "supplier": {"name": "Supplier B"}}
    result = result_of(data)
    assert (result["bids"]["A"]["status"], result["awarded"]["1"]) == ("withdrawn", ["B"])
    assert kinds(result) == []


def criterion(method="lowest_ratio", **more):
    return {"criteria": [{"code": "c", "weight": "1", "method": method, **more}]}


@pytest.mark.parametrize(
    ("more", "cause"),
    [
        (criterion(price_of=["typo"]), "price_of.typo: .*no items"),
        (criterion(cap="1", floor="2"), "cap: .*below the lowest"),
        (criterion("linear", better="higher", worst_factor="2"), "worst_factor: "),
        (criterion("bands"), "bands: Give at least one"),
        (criterion("bands", bands=[{"from": x, "points": 1} for x in ("1", "1.0")]), "than once"),
        (criterion("group"), "criteria: At least one sub-criterion"),
        (criterion("group", **criterion()), "“c” is used more than once"),
        (criterion(code="price") | {"ranking": "adjusted_price"}, "ranking: "),
        ({"bids": [bid("A", discounts={"typo": "5"})]}, "discounts.typo: "),
        ({"bids": [bid("A", discounts={"*": "-5"})]}, "is negative"),
    ],
)
def test_a_rule_that_cannot_be_applied_is_refused_with_its_place(more, cause):
    with pytest.raises(InputError, match=cause):
        tender_from(one_item("1") | more)


def test_a_framework_is_not_called_safe_because_its_first_place_is():
    stated = {"net": "90"}, {"net": "100", "gross": "145.20"}, {"net": "110"}
    for places, words in ((1, "The winner is the same"), (2, "who is selected can change")):
        [doubt] = lot_of(totals(*stated, suppliers_per_lot=places)).sensitivity.doubts
        assert words in doubt.message
