import json

import pytest

from offers.base.errors import InputError
from offers.evaluation import scorecard
from offers.evaluation.tenderfile import read_tender, write_tender
from tests.evaluation.helpers import PRICE, findings_of, lot_of, result_of, with_quality
from tests.factories import one_item, tender_from

POINTS = {"method": "points", "max": "10"}


@pytest.mark.parametrize(
    ("criterion", "values", "points"),
    [
        ({"method": "lowest_ratio"}, ["0", "5", "0"], [50, 0, 50]),
        ({"method": "highest_ratio"}, ["0", "0"], [0, 0]),
        ({"method": "highest_ratio"}, ["0", "2", "8"], [0, 12.5, 50]),
        ({"method": "linear", "better": "lower"}, ["7", "7"], [50, 50]),
        ({"method": "linear", "better": "higher"}, ["-10", "0", "30"], [0, 12.5, 50]),
        ({"method": "linear", "best": "10", "worst": "0"}, ["-1", "5", "11"], [0, 25, 50]),
        ({"method": "linear", "best": "0", "worst": "10"}, ["-1", "2", "11"], [50, 40, 0]),
        ({"method": "linear", "better": "lower", "worst": "10"}, ["2", "6"], [50, 25]),
        ({"method": "linear", "better": "lower", "worst": "10"}, ["12", "16"], [0, 0]),
        ({"method": "linear", "better": "higher", "best": "10"}, ["12", "16"], [50, 50]),
        ({"method": "log"}, ["10", "20", "40", "90"], [50, 25, 0, 0]),
        ({"method": "log"}, ["0", "1"], [50, 0]),
        (POINTS, [["1", "2"], 10, "0"], [7.5, 50, 0]),
    ],
)
def test_the_edges_of_each_method(criterion, values, points):
    data = with_quality(["1"] * len(values), values, **criterion)
    bids = result_of(data)["bids"]
    assert [float(bids[id]["criteria"]["q"]["points"]) for id in sorted(bids)] == points
    lot = lot_of(data)
    for result in lot.ranked:
        line = scorecard.score_lines(lot.tender, result)[1]
        assert line.formula.startswith("50 × ") and line.formula.endswith(f"= {line.points}")


def test_bids_are_ranked_on_the_rounded_score():
    data = one_item("100000", "100001", "120000", criteria=[PRICE])
    assert [bid["rank"] for bid in result_of(data)["bids"].values()] == [1, 1, 3]
    assert findings_of(data, "B", "tie")[0]["others"] == ["A"]
    assert result_of(data | {"score_decimals": 4})["winners"] == {"1": ["A"]}


def test_a_mean_of_thirds_is_not_rounded_before_the_score_is():
    data = with_quality(["1"], [["0", "0", "1"]], method="points", max="1", weight="0.015")
    assert result_of(data)["bids"]["A"]["score"] == "50.01"


@pytest.mark.parametrize(
    "change",
    [
        {"excluded": "No licence"},
        {"values": {}},
        {"values": {"q": []}},
        {"values": {"q": None}},
        {"prices": {}},
        {"received_at": "2026-03-02T10:00"},
    ],
)
def test_a_bid_without_a_rank_has_no_influence(change):
    data = with_quality(["100", "125", "10"], ["3", "4", "90"], method="highest_ratio")
    data["procedure"] = {"deadline": "2026-03-01T10:00"}
    data["bids"][2] |= change
    with_it, without = result_of(data)["bids"], result_of(data | {"bids": data["bids"][:2]})["bids"]
    assert (with_it["C"]["rank"], with_it["C"]["score"]) == (None, None)
    assert {id: with_it[id] for id in "AB"} == without


def test_a_missing_value_is_named():
    data = with_quality(["1"], [None], **POINTS)
    assert result_of(data)["bids"]["A"]["status"] == "incomplete"
    assert [(f["kind"], f["item"]) for f in findings_of(data)] == [("missing_value", "q")]


def test_each_lot_has_its_own_lowest():
    data = one_item("100", "10", criteria=[PRICE])
    data["items"].append(data["items"][0] | {"lot": "2"})
    data["bids"][1]["lot"] = "2"
    assert [bid["score"] for bid in result_of(data)["bids"].values()] == ["50.00", "50.00"]


@pytest.mark.parametrize(
    ("criterion", "value", "named"),
    [
        ({"method": "ratio"}, "1", r"“q”\].method"),
        ({"method": "points"}, "1", r"“q”\].max"),
        ({"method": "points", "max": "0"}, "0", r"“q”\].max"),
        ({"method": "log", "max": "5"}, "1", r"“q”\].max"),
        ({"method": "log", "wieght": "5"}, "1", "wieght"),
        ({"method": "log", "weight": "-5"}, "1", r"“q”\].weight"),
        ({"method": "linear"}, "1", r"“q”\].better"),
        ({"method": "linear", "best": "1"}, "1", r"“q”\].worst"),
        ({"method": "linear", "best": "1", "worst": "1"}, "1", r"“q”\].worst"),
        ({"method": "linear", "best": "1", "worst": "2", "better": "higher"}, "1", "better"),
        ({"method": "log", "code": "price"}, "1", "“price” is used more than once"),
        ({"method": "log", "code": "other"}, "1", "values.q: The tender has no criterion"),
        ({"method": "log"}, "-1", "values.q: −1 is negative"),
        (POINTS, ["9", "11"], "values.q: 11 is above"),
        (POINTS, ["9", "good"], "values.q: “good” is not a number"),
        (POINTS, [{"mark": "9", "who": "X"}], "values.q: who"),
        (POINTS, [{"mark": "9", "by": "X"}] * 2, "values.q: “X” is used more than once"),
        (POINTS, True, "values.q"),
    ],
)
def test_a_refusal_names_the_key(criterion, value, named):
    with pytest.raises(InputError, match=named):
        tender_from(with_quality(["1"], [value], **criterion))


def test_marks_are_written_back_as_they_were_given():
    marks = ["6", {"mark": "7.50", "by": "Chair", "reason": "Clear"}]
    tender = tender_from(with_quality(["1", "2"], [marks, "4"], **POINTS))
    written = write_tender(tender)
    assert [bid["values"]["q"] for bid in json.loads(written)["bids"]] == [marks, "4"]
    assert read_tender(written.encode()) == tender


def test_marks_three_tenths_of_the_scale_apart_disagree():
    lot = lot_of(with_quality(["1", "1"], [["5", "8"], ["5", "7.9"]], **POINTS))
    assert [line.disagree for _bid, line in scorecard.tables(lot)[1].rows] == [True, False]


def obstacles_of(data):
    return [(each["kind"], each["bid"]) for each in result_of(data)["obstacles"]]


def test_missing_and_recused_marks_keep_the_evaluation_from_being_final():
    one, two = {"mark": "5", "by": "One"}, {"mark": "6", "by": "Two"}
    data = with_quality(["1", "2", "3"], [[one, two], [one], None], **POINTS)
    assert obstacles_of(data) == [
        ("incomplete_bid", "C"),
        ("missing_marks", "B"),
        ("missing_marks", "C"),
    ]
    data = with_quality(["1", "2"], [[one], [one]], **POINTS)
    assert obstacles_of(data) == []
    declaration = {"made_on": "2026-01-05", "conflict": "A relative", "recused": True}
    data["committee"] = [{"name": "One", "declaration": declaration}]
    assert obstacles_of(data) == [("missing_marks", None)]


def test_a_tie_decision_holds_only_for_the_bids_that_it_was_about():
    decision = {"selected": "B", "among": ["B", "A"], "reason": "Drawn"}
    decided = result_of(one_item("5", "5", "6", tie_decisions=[decision]))
    assert (decided["selected"], decided["obstacles"]) == ({"1": "B"}, [])
    wider = one_item("5", "5", "5", tie_decisions=[decision])
    assert (result_of(wider)["selected"], obstacles_of(wider)) == ({"1": None}, [("tie", None)])
    assert result_of(one_item("4", "5", tie_decisions=[decision]))["selected"] == {"1": "A"}
    with pytest.raises(InputError, match=r"tie_decisions\[0\].selected"):
        tender_from(one_item("5", tie_decisions=[decision]))
