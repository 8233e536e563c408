"""Awards that follow the rules as entered, but that nobody can have meant."""

import pytest

from offers.evaluation.cautions import cautions
from offers.evaluation.evaluate import evaluate
from offers.evaluation.wording import allocation_state
from tests.evaluation.helpers import in_sections, result_of
from tests.evaluation.test_allocation import WARRANTY, awarded, in_lots
from tests.factories import one_item, tender_from


def messages(data, kind):
    return " ".join(x["message"] for x in result_of(data)["obstacles"] if x["kind"] == kind)


def price(**keys):
    return {"code": "price", "weight": "100", **keys}


def section(name, method="lowest_ratio"):
    return {"code": name, "weight": "50", "method": method, "price_of": [name]}


RISING = [{"from": "0", "points": "4"}, {"from": "110", "points": "10"}]
TWO = ("100", "5"), ("120", "9")


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (
            one_item("100", "120", criteria=[price(method="linear", worst="90", best="130")]),
            "higher",
        ),
        (one_item("100", "120", criteria=[price(method="bands", bands=RISING)]), "higher price"),
        (in_sections(*TWO, criteria=[section("a", "highest_ratio"), section("b")]), "higher price"),
        (in_sections(*TWO, criteria=[section("a")]), "no criterion scores: b."),
        (in_sections(*TWO, criteria=[section("a")], ranking="price_per_point"), "again"),
    ],
)
def test_criteria_that_misjudge_the_price_need_a_reason(data, words):
    assert words in messages(data, "price_not_scored")


def test_a_section_at_one_price_need_not_be_scored():
    data = in_sections(("100", "5"), ("120", "5"), criteria=[section("a")])
    assert not result_of(data)["obstacles"]


def test_a_stated_total_cannot_stand_unnoticed_over_scored_sections():
    data = in_sections(*TWO, criteria=[section("a"), section("b")])
    assert not result_of(data)["obstacles"]
    stated = {"stated": {"contract": {"net": "900"}}, "evaluate_on_reason": "The cover sheet."}
    data["bids"][0] |= {"evaluate_on": "stated", **stated}
    assert "of these bids: Supplier A." in messages(data, "price_not_scored")


@pytest.mark.parametrize(
    ("bids", "holds"),
    [
        ("A1 B2 D3", True),
        ("B1 A2 D3", True),
        ("A1 B2 E3", False),
        ("A1 D3", False),
        ("B1 C2 D3", False),
    ],
)
def test_people_cannot_pass_over_a_bid_that_the_cap_lets_win(bids, holds):
    prices = {"A1": 100, "B1": 110, "A2": 100, "B2": 110, "C2": 120, "D3": 100, "E3": 110}
    decision = {"bids": bids.split(), "reason": "A's choice.", "by": "Chair"}
    data = in_lots(prices, max_lots_per_supplier=1, criteria=WARRANTY, allocation_decision=decision)
    for each in data["bids"]:
        each["values"] = {"w": "24"}
    assert awarded(result_of(data)) == (set(bids.split()) if holds else set())


@pytest.mark.parametrize(
    ("name", "winners", "words"),
    [
        ("Stavby a.s.", {"A1", "A2"}, "two suppliers"),
        ("STAVBY, spol. s r.o.", {"B1", "A2"}, "one supplier"),
    ],
)
def test_the_cap_tells_legal_forms_apart_and_says_so(name, winners, words):
    data = in_lots({"A1": 100, "A2": 100, "B1": 110, "B2": 120}, max_lots_per_supplier=1)
    data["bids"][0]["supplier"]["name"], data["bids"][1]["supplier"]["name"] = "Stavby s.r.o.", name
    assert awarded(result_of(data)) == winners
    assert any(words in each.message for each in cautions(evaluate(tender_from(data))))


def test_a_tie_that_rounding_made_gives_the_unrounded_figures():
    quality = [{"code": "q", "weight": "100", "method": "points", "max": "10"}]
    per_point = one_item("30.10", "29.50", ranking="price_per_point", criteria=quality)
    for each in per_point["bids"]:
        each["values"] = {"q": "9"}
    assert "Supplier B 0.327778; Supplier A 0.334444" in messages(per_point, "tie")
    assert "B 0.136; Supplier A 0.144" in messages(
        one_item("0.144", "0.136", price_unit="page"), "tie"
    )
    assert "B 2.341; " in messages(in_lots({"A1": "2.344", "B1": "2.341"}, price_unit="kWh"), "tie")
    assert "rounding" not in messages(one_item("0.144", "0.144", price_unit="page"), "tie")


def test_an_allocation_of_rates_says_what_its_total_is():
    data = in_lots({"A1": 100, "A2": 900, "B1": 150}, max_lots_per_supplier=1, price_unit="hour")
    assert "sum of the lots' rates" in allocation_state(evaluate(tender_from(data)).allocation)
