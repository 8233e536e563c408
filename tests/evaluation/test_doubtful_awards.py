"""Awards that follow the rules as entered, but that nobody can have meant."""

import pytest

from tests.evaluation.helpers import in_sections, result_of
from tests.factories import one_item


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
