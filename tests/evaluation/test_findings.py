import pytest
from django.utils import translation

from offers.evaluation import sentences
from offers.evaluation.findings import KINDS
from tests.evaluation.helpers import findings_of, in_sections, lot_of, result_of, with_quality
from tests.factories import bid, case, one_item


def kinds(data, id="A"):
    return [finding["kind"] for finding in findings_of(data, id)]


def low_tests(data, id="A"):
    return {finding["test"] for finding in findings_of(data, id, "abnormally_low")}


@pytest.mark.parametrize(
    ("quantity", "printed", "stated", "expected"),
    [
        ("1000", "0.71", "713.00", [("hidden_precision", "0.713")]),
        ("1000", "0.71", "705.00", [("hidden_precision", "0.705")]),
        ("1000", "0.71", "715.00", [("hidden_precision", "0.714999")]),
        ("1000", "0.71", "715.01", [("row_mismatch", None)]),
        ("1000", "0.7", "704.00", [("hidden_precision", "0.704")]),
        ("1000", "0.7", "740.00", [("row_mismatch", None)]),
        ("1000", "5", "5004.00", [("hidden_precision", "5.004")]),
        ("1000", "0.710", "713.00", [("row_mismatch", None)]),
        ("10000", "0.713", "7134.00", [("hidden_precision", "0.7134")]),
        ("3", "33.33", "100.00", [("hidden_precision", "33.333")]),
        ("1", "100.00", "100.01", [("row_mismatch", None)]),
        ("0", "5.00", "5.00", [("row_mismatch", None), ("total_not_positive", None)]),
        ("3", "0.335", "1.005", []),
    ],
)
def test_a_stated_row_of_an_item(quantity, printed, stated, expected):
    data = one_item(printed)
    data["items"][0]["quantity"] = quantity
    data["bids"][0]["stated"] = {"rows": {"X": stated}}
    assert [(f["kind"], f.get("implied")) for f in findings_of(data)] == expected


@pytest.mark.parametrize(
    ("billing", "second", "short", "long", "expected"),
    [
        ("60+1", None, "713.00", "1426.00", {"short": "0.713", "long": "0.713"}),
        ("60+1", None, None, "1426.00", {"long": "0.713"}),
        ("60+1", None, "710.00", "1426.00", {"long": None}),
        ("60+1", "0.01", "713.00", "1433.00", {"short": "0.713", "long": "0.012"}),
        ("60+1", "0.01", "713.00", "1313.00", {"short": "0.713", "long": "0.01"}),
        ("60+1", "0.01", "900.00", "1430.00", {"short": None, "long": "0.012"}),
        ("60+1", "0.011900", None, "1427.00", {"long": "0.713"}),
        ("30+30", "0.01", "356.50", "1436.50", {"short": "0.713", "long": "0.012"}),
        ("120+60", "0.01", "1426.00", "1426.00", {"short": "0.713", "long": "0.713"}),
        ("1+1", None, "356.50", "1426.00", {"short": "0.713", "long": "0.713"}),
    ],
)
def test_stated_rows_of_calls(billing, second, short, long, expected):
    rows = {"long": 120, "short": 30}
    data = {
        "billing": billing,
        "call_sample": [
            {"code": code, "direction": "fixed", "calls": 1000, "seconds": seconds}
            for code, seconds in rows.items()
        ],
        "bids": [
            bid(
                "A",
                call_rates={"fixed": {"per_minute": "0.71", "per_second": second}},
                stated={"rows": {"short": short, "long": long}},
            )
        ],
    }
    assert {f["item"]: f.get("implied") for f in findings_of(data)} == expected


def test_the_real_bid_is_explained_in_one_finding_in_both_languages():
    lot = lot_of(case("finding-fire-brigade-as-printed")["tender"])
    total = lot.ranked[0].disputed_total
    assert "514.79 CZK less" in total.message.replace("\u00a0", " ")
    with translation.override("cs"):
        czech = total.message.replace("\u00a0", " ")
    for words in ("o 514,79 Kč méně", "0,713 Kč místo 0,71 Kč", "0,012 Kč místo 0,01 Kč"):
        assert words in czech


def test_stated_figures_are_in_the_bids_own_currency_and_caps_in_the_tenders():
    data = one_item("100")
    data["items"][0]["max_price"] = "2433.49"
    stated = {"rows": {"X": "100"}, "contract": {"net": "100", "gross": "120"}}
    data["bids"][0] |= {"currency": "EUR", "exchange_rate": "24.335", "stated": stated}
    total, cap = findings_of(data)
    assert (total["basis"], total["computed"], "EUR" in total["message"]) == (
        "gross",
        "121.00",
        True,
    )
    assert (cap["kind"], cap["stake"]) == ("above_max_price", "0.01")
    data["items"][0]["max_price"] = "2433.50"
    assert kinds(data) == ["total_mismatch"]


def test_the_totals_of_a_bid_with_a_blank_are_not_checked_but_its_rows_are():
    data = in_sections(["5", None])
    data["bids"][0]["stated"] = {"rows": {"a": "6", "b": "1"}, "contract": {"net": "7"}}
    assert kinds(data) == ["row_mismatch", "missing_price"]


@pytest.mark.parametrize(
    ("prices", "expected"),
    [
        (["60", "100"], {"below_others_mean", "below_next"}),
        (["60.01", "100"], {"below_next"}),
        (["70", "100"], {"below_next"}),
        (["70.01", "100"], set()),
        (["10"], set()),
        (["0", "0"], set()),
        (["10", "10", "100"], {"below_others_mean"}),
        (["50", "10", "200"], {"below_others_mean"}),
    ],
)
def test_the_boundaries_of_an_abnormally_low_price(prices, expected):
    assert low_tests(one_item(*prices)) == expected


def test_the_estimate_is_held_against_the_contracts_net():
    data = one_item("70", months=10, period="month", compare="gross", estimated_value="1000")
    data["items"][0]["per"] = "month"
    assert low_tests(data) == {"below_estimate"}
    assert kinds(data | {"low_price": {"below_estimate": "30.1"}}) == []
    assert kinds(data | {"estimated_value": "700"}) == []
    assert kinds(data | {"estimated_value": "699.99"}) == ["above_estimate"]


def test_a_lot_is_low_only_against_its_own_estimate():
    data = one_item("10", estimated_value="1000", lots=[{"code": "1"}, {"code": "2"}])
    assert kinds(data) == []
    data["lots"][0]["estimated_value"] = "20"
    assert low_tests(data) == {"below_estimate"}


def test_a_stated_total_that_stands_is_ranked_and_tested():
    data = one_item("110", "100", estimated_value="100")
    data["bids"][0] |= {"stated": {"contract": {"net": "50"}}, "evaluate_on": "stated"}
    result = result_of(data)
    assert (result["winners"], result["bids"]["A"]["contract"]["net"]) == ({"1": ["A"]}, "110.00")
    assert set(kinds(data)) == {"total_mismatch", "abnormally_low"}
    assert [each["kind"] for each in result["obstacles"]] == ["unsettled_total"]
    data["bids"][0]["evaluate_on_reason"] = "The conditions say so."
    assert result_of(data)["obstacles"] == []


def test_a_zero_rate_is_found_in_the_rows_that_use_it():
    sample = [{"code": f"s{n}", "direction": "d", "calls": 1, "seconds": n} for n in (60, 61)]
    rates = {"d": {"per_minute": "1", "per_second": "0"}}
    data = {"call_sample": sample, "bids": [bid("A", call_rates=rates)]}
    assert [f["item"] for f in findings_of(data, kind="zero_price")] == ["s61"]
    rates["d"] = {"per_minute": "0"}
    assert [f["item"] for f in findings_of(data, kind="zero_price")] == ["s60", "s61"]


def test_unbalanced_prices_are_ordered_by_stake_and_spare_the_outliers_neighbours():
    data = in_sections(["50", "2000", "199"], ["100", "100", "100"], ["100", "99", "100"])
    found = findings_of(data, kind="unbalanced_price")
    assert [(f["item"], f["stake"]) for f in found] == [("b", "1900.50"), ("a", "50.00")]
    assert "unbalanced_price" not in kinds(data, "B") + kinds(data, "C")
    assert len(findings_of(data | {"unbalanced_factor": "3"}, kind="unbalanced_price")) == 1
    assert not findings_of(data | {"bids": data["bids"][:2]}, kind="unbalanced_price")


@pytest.mark.parametrize(
    ("other", "expected"),
    [
        (["10.10", "333.33", "57", "0"], [("equal", "1")]),
        (["10.81", "356.66", "60.99", "0"], [("multiple", "1.07")]),
        (["10.81", "356.66", "61.20", "0"], []),
        (["10.10", "333.33", "57", "1"], []),
    ],
)
def test_alike_bids(other, expected):
    data = in_sections(["10.10", "333.33", "57", "0"], other)
    assert [(f["test"], f["factor"]) for f in findings_of(data, "B", "alike_bids")] == expected
    assert len(findings_of(data, "A", "alike_bids")) == len(expected)


def test_two_prices_are_too_few_to_be_alike():
    assert not findings_of(in_sections(["10", "20"], ["11", "22"]), kind="alike_bids")


def test_a_second_bid_is_known_by_ico_or_else_by_name():
    data = one_item("10", "11", "12", "13")
    suppliers = [
        ("Alfa", "00000019"),
        ("Renamed", "00000019"),
        ("Alfa", "00000027"),
        ("ALFA ", None),
    ]
    for entry, (name, ico) in zip(data["bids"], suppliers, strict=True):
        entry["supplier"] = {"name": name, "ico": ico}
    assert findings_of(data, "A", "second_bid")[0]["others"] == ["B", "D"]


def test_the_winner_too_can_reverse_the_order_of_the_others():
    data = with_quality(["100", "125", "80"], ["30", "39", "50"], method="points", max="50")
    assert result_of(data)["winners"] == {"1": ["C"]}
    assert findings_of(data, "C", "rank_reversal")[0]["others"] == ["A"]


def test_a_request_gives_away_nothing_of_the_other_bids():
    lot = lot_of(in_sections(["1", "2", "3"], ["771", "1542", "2313"], ["771", "1542", "2313"]))
    groups = lot.ranked[0].groups
    assert {group.kind for group in groups} == {"abnormally_low", "alike_bids", "unbalanced_price"}
    for group in groups:
        text = sentences.request(group.findings)
        assert not any(secret in text for secret in ("771", "4,626", "Supplier"))


@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_is_worded_in_czech(kind):
    english = sentences.title(kind), sentences.advice(kind)
    with translation.override("cs"):
        assert sentences.title(kind) not in english and sentences.advice(kind) not in english


def test_a_name_that_ends_in_a_full_stop_gets_no_second_one():
    data = one_item("5", "5")
    data["bids"][1]["supplier"]["name"] = "Beta 100% a.s."
    assert findings_of(data)[0]["message"].endswith(": Beta 100% a.s.")
