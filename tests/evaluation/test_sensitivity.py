from decimal import Decimal

import pytest

from offers.evaluation.whatif import Scenario, what_if
from tests.evaluation.helpers import PRICE, in_sections, lot_of, result_of, with_quality
from tests.factories import fire_brigade, one_item


def break_evens(data):
    return {e["section"]: (e["factor"], e["to"]) for e in result_of(data)["break_even"]}


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ([("100", "100"), ("60", "150"), ("160", "50")], ("0.83", "C")),
        ([("100", "100"), ("90", "115"), ("150", "70")], ("0.60", "C")),
        ([("100", "100"), ("90", "115"), ("150", "80")], ("1.50", "B")),
        ([("100", "100"), ("90", "120"), ("80", "140")], ("2.00", "C")),
        ([("100", "100"), ("110", "100")], None),
        ([("100", "100"), ("100", "110")], None),
        ([("100", "100"), ("90", "110")], None),
        ([("100", "100")], None),
        ([("100",), ("110",)], None),
    ],
)
def test_the_nearest_break_even(rows, expected):
    assert break_evens(in_sections(*rows)).get("a") == expected


def test_a_gross_comparison_counts_the_vat_that_each_supplier_adds():
    data = in_sections(["100", "100"], ["110", "154"], compare="gross")
    data["bids"][1]["supplier"]["vat_payer"] = False
    assert break_evens(data) == {"a": ("3.00", "B"), "b": ("0.33", "B")}


def test_the_rounding_of_vat_makes_up_no_break_even():
    assert break_evens(in_sections(["10.02", "10.02"], ["10.02", "11"], compare="gross")) == {}


def test_a_stated_total_keeps_its_distance_from_the_computed_price():
    data = in_sections(["100", "100"], ["80", "130"])
    data["bids"][0] |= {"stated": {"contract": {"net": "190"}}, "evaluate_on": "stated"}
    assert break_evens(data)["a"] == ("2.00", "B")
    standings = what_if(lot_of(data), Scenario(factors={"a": Decimal(2)}))
    assert [(each.rank, each.price) for each in standings] == [(1, 290), (1, 290)]


def test_scoring_the_price_alone_finds_the_same_break_even():
    rows = ["1000", "500"], ["1200", "400"]
    assert break_evens(in_sections(*rows, criteria=[PRICE])) == break_evens(in_sections(*rows))


def test_a_tiny_margin_is_not_worded_as_none():
    margin = lot_of(in_sections(["9000", "9000"], ["6000", "12000.03"])).sensitivity.break_evens[0]
    assert "0.001\u00a0%" in margin.message


def test_no_price_helps_a_runner_up_that_is_too_far_behind():
    data = with_quality(["100", "100"], ["10", "0"], method="points", max="10", weight="500")
    assert result_of(data)["sensitivity"]["1"]["needed_price"] == {"bid": "B", "price": None}


@pytest.mark.parametrize(
    ("stated", "expected"),
    [
        (["104", None], {"A": False}),
        (["106", None], {"A": True}),
        (["104", "103"], {"A": True, "B": True}),
    ],
)
def test_whether_the_winner_depends_on_a_total(stated, expected):
    data = one_item("100", "105")
    for entry, total in zip(data["bids"], stated, strict=True):
        entry["stated"] = {"contract": {"net": total}}
    assert result_of(data)["sensitivity"]["1"]["winner_depends_on_total"] == expected


def test_what_if_changes_months_rows_and_calls():
    lot = lot_of(fire_brigade() | {"period": "contract", "compare": "net"})
    scenario = Scenario(months=2, factors={"calls": Decimal(0)}, quantities={"ANALOG": Decimal(1)})
    assert what_if(lot, scenario)[0].price == 2 * (15996 + 32665 + 2780 + 495)
    assert what_if(lot, Scenario())[0].change == 0
