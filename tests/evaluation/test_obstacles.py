"""The list of obstacles: a clean tender has none, and each planted defect raises its own."""

from copy import deepcopy

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from offers.evaluation.evaluate import evaluate
from offers.evaluation.obstacles import obstacles, passed_obstacles
from tests.evaluation.helpers import findings_of, in_sections, result_of
from tests.factories import bid, one_item, tender_from

CONFIRMED = {
    "confirmations": [{"requirement": "r", "state": "met", "by": "M0", "at": "2026-07-20T10:00"}]
}
REQUEST = {"kind": "low_price", "text": "Why?", "sent_on": "2026-07-21", "deadline": "2026-07-28"}


def committee(size):
    return [{"name": f"M{n}", "declaration": {"made_on": "2026-07-20"}} for n in range(size)]


def kinds(data):
    return [each["kind"] for each in result_of(data)["obstacles"]]


@st.composite
def clean_tenders(draw):
    """An open procedure in one or two lots. No two bids tie, and no price is abnormally low."""
    lots = [str(n) for n in range(1, draw(st.integers(1, 2)) + 1)]
    quantities = draw(st.lists(st.integers(1, 50), min_size=1, max_size=4))
    usual = [draw(st.integers(1000, 9000)) for _quantity in quantities]
    bids = []
    for lot in lots:
        for n, markup in enumerate(draw(st.permutations(range(draw(st.integers(2, 5)))))):
            prices = {f"i{i}": str(price + 20 * markup) for i, price in enumerate(usual)}
            more = {"values": {"w": "60"}, "qualification": deepcopy(CONFIRMED)}
            bids.append(bid(f"{lot}-{n}", prices, lot=lot, **more))
    return {
        "procedure": {"kind": "open"},
        "committee": committee(draw(st.integers(1, 4))),
        "requirements": [{"code": "r", "name": "No arrears", "kind": "basic"}],
        "criteria": [
            {"code": "price", "weight": "90", "method": "lowest_ratio"},
            {"code": "w", "weight": "10", "method": "highest_ratio", "at_least": "60"},
        ],
        "lots": [{"code": lot} for lot in lots],
        "items": [
            {"code": f"i{i}", "quantity": str(quantity), "unit": "box", "lot": lot}
            for lot in lots
            for i, quantity in enumerate(quantities)
        ],
        "bids": bids,
    }


def twin(data, target, **more):
    data["bids"].append(deepcopy(target) | {"id": "twin", "excluded": "Twice", **more})


def ask_the_winner(data, target):
    winner = result_of(data)["selected"][target["lot"]]
    next(b for b in data["bids"] if b["id"] == winner)["qualification"]["clarifications"] = [
        REQUEST
    ]


DEFECTS = {
    "changed_total": [
        lambda data, target: target.update(corrections=[{"prices": {"i0": "1"}}]),
        lambda data, target: target.update(
            corrections=[{"kind": "new_offer", "prices": {"i0": "1"}}]
        ),
        lambda data, target: target.update(corrections=[{"contract": {"net": "1"}}]),
    ],
    "incomplete_bid": [
        lambda data, target: target.update(prices={}, stated={"contract": {"net": "250"}}),
        lambda data, target: target["prices"].pop("i0"),
        lambda data, target: target["values"].clear(),
    ],
    "different_offer": [
        lambda data, target: target.update(deviations=[{"item": "i0", "unit": "ream"}]),
        lambda data, target: target.update(deviations=[{"item": "i0", "quantity": "500"}]),
        lambda data, target: target.update(deviations=[{"added": "Delivery"}]),
    ],
    "outside_limit": [lambda data, target: target["values"].update(w="59.999")],
    "second_bid": [
        twin,
        lambda data, target: twin(
            data, target, supplier={"name": "Pair", "members": [target["supplier"]]}
        ),
    ],
    "committee_size": [lambda data, target: data.update(estimated_value="300000000.01")],
    "low_price_pending": [ask_the_winner],
    "no_requirements": [lambda data, target: data["requirements"][0].update(kind="condition")],
    "procedure_kind": [lambda data, target: data.update(procedure={}, estimated_value="4000000")],
}


@given(clean_tenders())
def test_a_clean_tender_has_no_obstacle(data):
    assert kinds(data) == []


@pytest.mark.parametrize(
    ("kind", "plant"), [(kind, plant) for kind, plants in DEFECTS.items() for plant in plants]
)
@settings(max_examples=15)
@given(data=clean_tenders(), place=st.integers(0, 9))
def test_a_planted_defect_is_always_an_obstacle(kind, plant, data, place):
    plant(data, data["bids"][place % len(data["bids"])])
    assert kind in kinds(data)


def test_a_late_bid_is_no_second_bid_and_spelling_hides_none():
    data = one_item("5", "6", procedure={"deadline": "2026-03-01T10:00"})
    data["bids"][0]["supplier"]["name"] = "Alfa, s.r.o."
    data["bids"][1]["supplier"]["name"] = "ALFA s. r. o."
    assert kinds(data) == ["second_bid"] * 2
    data["bids"][1]["received_at"] = "2026-03-01T10:01"
    assert kinds(data) == []


@pytest.mark.parametrize(
    ("members", "blocked"),
    [
        (committee(5), False),
        ([*committee(4), committee(5)[4] | {"function": "expert"}], True),
        (
            [
                *committee(4),
                {
                    "name": "R",
                    "declaration": {"made_on": "2026-07-20", "conflict": "Kin", "recused": True},
                },
            ],
            True,
        ),
    ],
)
def test_only_members_who_evaluate_count_towards_five(members, blocked):
    lots = [{"code": code, "estimated_value": "200000000"} for code in "12"]
    data = one_item("5", procedure={"kind": "open"}, lots=lots, committee=members)
    assert ("committee_size" in kinds(data)) == blocked


def test_a_limit_can_be_on_the_price():
    price = {"code": "price", "weight": "1", "method": "lowest_ratio", "at_most": "5"}
    bids = result_of(one_item("5", "5.01", criteria=[price]))["bids"]
    assert [each["status"] for each in bids.values()] == ["ranked", "noncompliant"]


def test_a_price_above_its_cap_blocks():
    data = one_item("5", "7")
    data["items"][0]["max_price"] = "6"
    assert kinds(data) == ["above_max_price"]


def test_a_cancelled_lot_needs_no_decision():
    assert kinds(one_item("5", "5", None, lots=[{"code": "1", "cancelled": "No funds"}])) == []


def test_an_override_holds_only_for_what_its_author_saw():
    data = one_item("5", procedure={"kind": "small_scale"}, estimated_value="4000000")
    [obstacle] = obstacles(evaluate(tender_from(data)))
    reason = {"kind": "procedure_kind", "facts": obstacle.facts, "reason": "Exempt", "by": "M0"}
    evaluation = evaluate(tender_from(data | {"overrides": [reason]}))
    assert obstacles(evaluation) == []
    assert [each.passed[0].reason for each in passed_obstacles(evaluation)] == ["Exempt"]
    assert kinds(data | {"overrides": [reason], "estimated_value": "40000000"}) == [
        "procedure_kind"
    ]


@pytest.mark.parametrize(("by", "left"), [("M0", []), ("", ["different_offer"])])
def test_only_a_named_person_passes_a_finding(by, left):
    data = one_item("5")
    data["bids"][0]["deviations"] = [{"item": "X", "unit": "pair"}]
    figures = evaluate(tender_from(data)).bids["A"].group("different_offer").figures
    settlement = {"kind": "different_offer", "figures": figures, "note": "A slip", "by": by}
    data["bids"][0]["settlements"] = [settlement]
    assert kinds(data) == left
    data["bids"][0]["deviations"][0]["unit"] = "dozen"
    assert kinds(data) == ["different_offer"]


def corrected(corrections, prices=("10", "20"), **more):
    data = in_sections(prices, months=12)
    data["bids"][0] |= {"corrections": corrections, **more}
    return data


def test_each_correction_is_held_against_the_submitted_price():
    data = corrected([{"prices": {"a": "1"}}, {"prices": {"a": "15", "b": "15"}}])
    result = result_of(data)["bids"]["A"]
    assert result["corrections"] == [{"stands": False}, {"stands": True}]
    assert (result["rows"], result["submitted_price"]) == ({"a": "15.00", "b": "15.00"}, "30.00")


def test_a_missing_price_can_be_supplied_only_within_the_stated_total():
    filled = [{"prices": {"b": "20"}}]
    assert kinds(corrected(filled, ("10", None))) == ["incomplete_bid", "changed_total"]
    assert kinds(corrected(filled, ("10", None), stated={"contract": {"gross": "36.30"}})) == []


def test_a_correction_cannot_move_a_one_off_price_behind_an_evaluated_month():
    data = corrected([{"prices": {"b": "2"}}]) | {"period": "month"}
    data["items"][0]["per"] = "month"
    [finding] = findings_of(data, kind="changed_total")
    assert (finding["stated"], finding["computed"]) == ("140.00", "122.00")


@pytest.mark.parametrize(
    ("one", "other", "same"),
    [
        ({"name": "Alfa s.r.o."}, {"name": "Alfa, spol. s r.o."}, True),
        ({"name": "Alfa a.s."}, {"name": "ALFA"}, True),
        ({"name": "Alfa", "ico": "12345679"}, {"name": "Beta", "dic": "CZ12345679"}, True),
        ({"name": "Alfa", "ico": "12345679"}, {"name": "Alfa", "ico": "00000019"}, False),
        ({"name": "Alfa Asfalt"}, {"name": "Alfa falt"}, False),
    ],
)
def test_a_supplier_is_known_by_its_number_or_else_its_name(one, other, same):
    data = one_item() | {
        "bids": [bid("A", {"X": "5"}, supplier=one), bid("B", {"X": "6"}, supplier=other)]
    }
    assert ("second_bid" in kinds(data)) == same


@pytest.mark.parametrize(("gross", "found"), [("133.10", ["unsettled_total"]), ("121.40", [])])
def test_a_bids_only_total_must_fit_even_if_another_is_evaluated(gross, found):
    data = one_item() | {"bids": [bid("A", {"X": "100"}, stated={"contract": {"gross": gross}})]}
    assert kinds(data) == found


@pytest.mark.parametrize(("price", "found"), [("6", ["price_not_scored"]), ("5", [])])
def test_criteria_may_leave_out_only_a_fixed_price(price, found):
    data = one_item("5", price, criteria=[{"code": "w", "weight": "30", "method": "highest_ratio"}])
    for months, entry in enumerate(data["bids"], 1):
        entry["values"] = {"w": str(months)}
    assert kinds(data) == found
