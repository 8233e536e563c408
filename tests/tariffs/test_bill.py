import json
import re

import pytest
from django.core.management import CommandError, call_command

from offers.base.errors import InputError
from offers.tariffs import tariff
from tests.tariffs.helpers import CASES, call, case, data, rate, write_calls

SIMPLE = {"directions": {"mobile": ["60"]}, "rates": {"mobile": {"per_minute": "6"}}}


def contains(found, expected):
    if isinstance(expected, dict):
        return all(contains(found[key], value) for key, value in expected.items())
    return found == expected


def with_rate(**keys):
    return SIMPLE | {"rates": {"mobile": SIMPLE["rates"]["mobile"] | keys}}


def nets(bill):
    return [month["net"] for month in bill["months"].values()]


@pytest.fixture
def run(tmp_path, capsys):
    def command(prices, calls, *flags):
        (tmp_path / "tariff.json").write_text(json.dumps(prices))
        files = tmp_path / "tariff.json", write_calls(tmp_path / "calls.csv", calls)
        call_command("rate", *files, *flags)
        return capsys.readouterr().out

    return command


@pytest.mark.parametrize("name", sorted(path.stem[5:] for path in CASES.glob("rate-*.json")))
def test_cases(run, name):
    prices, calls, expected = case(name)
    assert contains(json.loads(run(prices, calls, "--json")), expected)


def test_the_table_lists_what_has_no_price(run):
    prices, calls, _expected = case("bands-and-minimum")
    table = run(prices, calls, "--lang", "cs")
    assert "992,99\u00a0Kč" in table
    assert "+4930000000" in table


def test_an_error_names_the_file(run):
    with pytest.raises(CommandError, match=r"calls\.csv: Line 2"):
        run(SIMPLE, [call("601000001", "long")], "--lang", "en")


def test_no_calls_cost_nothing():
    bill = rate(SIMPLE | {"free_minutes": [{"minutes": 1, "directions": ["mobile"]}]}, [])
    assert (bill["calls"], bill["net"], bill["months"]) == (0, "0.00", {})


def test_minutes_carried_over_an_empty_month_last_one_month():
    free = [{"minutes": 10, "directions": ["mobile"], "per": "line", "rollover": True}]
    calls = [
        call("601000001", 60, "2025-12-05 10:00:00"),
        call("601000001", 1500, "2026-02-05 10:00:00"),
    ]
    assert nets(rate(SIMPLE | {"free_minutes": free}, calls)) == ["0.00", "0.00", "30.00"]


def test_every_line_owes_the_minimum_in_every_month():
    calls = [call("601000001", 60, "2026-01-05 10:00:00"), call("601000001", 0, line="950000002")]
    bill = rate(SIMPLE | {"minimum_spend": {"amount": "10", "per": "line"}}, calls)
    assert (nets(bill), bill["lines"]) == (["20.00"] * 3, 2)


BY_LINE = SIMPLE | {"minimum_spend": {"amount": "10", "per": "line"}}


@pytest.mark.parametrize("nobody", ["", "-", "n/a", "Anonymous", "neznámé číslo"])
def test_a_tariff_that_bills_lines_needs_the_caller_of_each_priced_call(nobody):
    calls = [call("601000001", 60), call("602000001", 60, "2026-03-04 11:00:00", line=nobody)]
    with pytest.raises(InputError, match="2026-03-04 11:00:00 to “602000001” has no caller"):
        rate(BY_LINE, calls)


def test_a_name_is_a_line_but_an_unknown_caller_is_none():
    calls = [
        call("601000001", 60),
        call("601000001", 60, line="Nadia"),
        call("601000001", 0, line="n/a"),
    ]
    bill = rate(BY_LINE, calls)
    assert (bill["lines"], bill["unanswered"], bill["net"]) == (2, 1, "20.00")


def test_hundreds_of_directions_each_keep_their_own_prices():
    rates = {
        f"d{n}": {"per_minute": n, "off_peak": 1, "connection": n, "max_per_call": 300 + n}
        for n in range(100, 400)
    }
    prices = {
        "directions": {name: [name[1:]] for name in rates},
        "rates": rates,
        "peak": {"from": "07:00", "to": "19:00"},
        "band_crossing": "split",
    }
    numbers = ("1000", "250000000", "399000000", "9")
    calls = [call(number, 120, "2026-03-03 18:59:00") for number in numbers]
    paid = rate(prices, calls)["months"]["2026-03"]["directions"]
    assert (paid["d100"], paid["d250"], paid["d399"]) == ("201.00", "501.00", "699.00")


def test_prefixes_count_once_in_each_roaming_zone():
    prices = with_rate(roaming=[f"zone {n}" for n in range(500)])
    assert rate(prices, [call("601000001", 60, roaming="Zone 499")])["calls"] == 1
    with pytest.raises(InputError, match="more than 20,000 prefixes"):
        rate(prices | {"directions": {"mobile": [str(n) for n in range(600, 641)]}}, [])


def test_the_largest_accepted_values_stay_exact():
    most = "99999.999999"
    prices = with_rate(per_minute=most, per_second="999.999999", connection=most)
    prices["rates"]["mobile"]["max_per_call"] = "999999999999.999999"
    prices |= {"free_minutes": [{"minutes": 1, "directions": ["mobile"]}]}
    # Each call is 2 × 99 999.999999 + 604 740 × 999.999999; the first has 60 s of 604 800 free.
    assert rate(prices, [call("601000001", 604_800)] * 2)["net"] == "1209819994.82"


def test_an_empty_data_session_is_free_and_is_no_unanswered_call():
    rates = {"data": {"service": "data", "price": "1", "billing": "10+10"}}
    bill = rate({"directions": {"data": ["*"]}, "rates": rates}, [data(0), data(11)])
    assert (bill["data_sessions"], bill["unanswered"], bill["net"]) == (2, 0, "20.00")


def test_many_prefixes():
    directions = {f"zone {n}": [f"+{p}" for p in range(5000 + n, 9900, 7)] for n in range(7)}
    prices = {"directions": directions, "rates": {"zone 3": {"per_minute": "1"}}}
    bill = rate(prices, [call(f"+{p}123", 60) for p in range(5000, 5070)])
    assert (bill["net"], bill["unrated"]) == ("10.00", 60)


@pytest.mark.parametrize(
    ("prices", "message"),
    [
        (SIMPLE | {"format": "tenderapp/1"}, "format: "),
        (with_rate(per_minut="1"), "rates.mobile.per_minut: This key is unknown"),
        (with_rate(per_minute=None), "rates.mobile: per_minute"),
        (with_rate(per_minute="-1"), "negative"),
        (with_rate(per_minute="100000"), "less than 100,000"),
        (with_rate(billing="60+0"), "rates.mobile.billing"),
        (with_rate(off_peak="1"), "off_peak needs"),
        (with_rate(price="1"), "price does not apply"),
        (with_rate(added_to="mobile"), "added_to must name"),
        (SIMPLE | {"rates": {"mobil": {"per_minute": "1"}}}, "rates: “mobil”"),
        (SIMPLE | {"directions": {"mobile": ["60"], "other": ["+420 60"]}}, "60 stands in both"),
        (SIMPLE | {"directions": {"mobile": ["6'0"]}}, "is not a prefix"),
        (SIMPLE | {"peak": {"from": "19:00", "to": "7:00"}}, "peak: "),
        (SIMPLE | {"peak": {"from": "7:00", "to": "25:00"}}, "peak.to"),
        (SIMPLE | {"call_rounding": {"decimals": 2, "mode": "even"}}, "call_rounding.mode"),
        (SIMPLE | {"free_minutes": [{"minutes": 1, "directions": ["x"]}]}, "directions: “x”"),
        (SIMPLE | {"free_units": [{"units": 1, "directions": ["mobile"]}]}, "free units cover"),
        (SIMPLE | {"volume_discounts": [{"from": 1, "percent": {"mobile": 101}}]}, "than 100"),
        (SIMPLE | {"volume_discounts": [{"from": 1, "percent": {}}] * 2}, "two entries"),
        (SIMPLE | {"fees": [{"name": "a", "amount": 1, "commitment": 12}]}, "Give both"),
    ],
)
def test_a_bad_tariff_is_refused_with_the_place(prices, message):
    with pytest.raises(InputError, match=message):
        tariff.structure(prices)


def test_the_manuals_first_example():
    manual = (CASES.parents[2] / "docs" / "tariffs.md").read_text(encoding="utf-8")
    blocks = dict(reversed(re.findall(r"```(\w+)\n(.*?)```", manual, re.DOTALL)))
    calls = [line.split(",") for line in blocks["csv"].splitlines()[1:]]
    [month] = rate(json.loads(blocks["json"]), calls)["months"].values()
    assert month["directions"] == {"fixed": "9.07", "mobile": "13.80"}
