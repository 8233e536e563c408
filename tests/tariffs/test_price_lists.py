"""A month's bill under each shipped tariff, and under other published ones, worked out in sums."""

import json
from pathlib import Path

from offers.tariffs import tariff
from tests.tariffs.helpers import call, case, data, rate, sms

SHIPPED = Path(__file__).parents[2] / "fixtures" / "tariffs"
EVENING = "2026-03-03 20:00:00"
MONTH = [
    call("222000001", 130),
    call("312000001", 45, EVENING),
    call("601000001", 61),
    call("974000001", 200, "2026-03-07 10:00:00"),  # a Saturday
    call("910000001", 120),
    call("112", 30),
    call("+4930000000", 60),
]


def shipped(name):
    return json.loads((SHIPPED / f"{name}.json").read_text(encoding="utf-8"))


def ordering(prices, **quantities):
    """The tariff with so many of the fees whose names are given."""
    fees = [fee | {"quantity": quantities.get(fee["name"], 0)} for fee in prices["fees"]]
    return prices | {"fees": fees}


def amounts(bill):
    [month] = bill["months"].values()
    return {name: net for name, net in month["directions"].items() if net != "0.00"}


def test_every_shipped_tariff_is_worked_out_below_and_survives_an_export():
    for path in SHIPPED.glob("*.json"):
        assert f"test_{path.stem.replace('-', '_')}" in globals()
        prices = tariff.read(path.read_bytes())
        assert tariff.structure(tariff.unstructure(prices)) == prices


def test_o2_2012_trend():
    prices = ordering(shipped("o2-2012-trend"), **{"ISDN30": 1, "Zřízení ISDN30": 1})
    bill = rate(prices, MONTH)
    assert amounts(bill) == {
        "fixed": "4.53",  # 3 × 1.09 + 2 × 0.63
        "mobile": "6.44",  # 1.5 × 4.29 = 6.435
        "private": "2.52",  # 4 × 0.63
        "voip": "2.66",  # 2 × 1.33
    }
    assert (bill["calls"], bill["unrated"]) == (6, 1)
    assert bill["net"] == "44585.15"  # 16.15 + 5999 + 38570
    assert rate(prices | {"commitment": 12}, MONTH)["net"] == "7014.15"  # 16.15 + 5999 + 999


def test_o2_2012_business():
    bill = rate(ordering(shipped("o2-2012-business"), ISDN2=2), MONTH)
    assert amounts(bill) == {
        "fixed": "4.95",  # 5 × 0.99
        "mobile": "5.99",  # 1.5 × 3.99 = 5.985
        "private": "3.96",  # 4 × 0.99
        "voip": "2.66",  # 2 × 1.33
    }
    assert bill["net"] == "1407.56"  # 17.56 + 2 × 695


def test_o2_2012_supreme():
    _tariff, calls, _expect = case("fire-brigade")
    calls = [[*row[:2], row[2].replace("200", "222", 1), row[3]] for row in calls]
    bill = rate(shipped("o2-2012-supreme"), calls)
    assert amounts(bill) == {
        "fixed": "5371.99",  # (1920 + 1980 × 170 / 60) × 1.49 = 11 219.70, less 52.12 %
        "mobile": "2044.72",  # (250 + 240 × 170 / 60) × 4.29 = 3 989.70, less 48.75 %
        "private": "823.99",  # (390 + 270 × 170 / 60) × 1.49 = 1 720.95, less 52.12 %
    }
    assert bill["net"] == "8240.70"


def test_o2_2026():
    bill = rate(ordering(shipped("o2-2026"), **{"SIP trunk, jeden kanál": 4, "Aktivace": 1}), MONTH)
    # 3 + 1, 2, 4 and 2 started minutes at 1.50
    assert amounts(bill) == {"fixed": "6.00", "mobile": "3.00", "private": "6.00", "voip": "3.00"}
    assert bill["unrated"] == 2
    assert bill["net"] == "299.82"  # 18 + 4 × 50 + 81.82


def test_t_mobile_fixed():
    more = [call("1188", 30), call("840111222", 121), call("700000001", 10, EVENING)]
    bill = rate(ordering(shipped("t-mobile-fixed"), **{"Analogová linka": 1}), MONTH + more)
    assert amounts(bill) == {
        "private": "6.20",  # 4 × 0.81 + 2 × 1.48
        "osobní čísla": "2.28",  # 2 × 1.14
        "přístupová čísla": "3.99",  # 3 × 1.33
        "informační linky": "38.00",  # 10 + 2 × 14
    }
    assert bill["unrated"] == 4  # the list has no price for fixed, mobile or foreign numbers
    assert bill["months"]["2026-03"]["shortfall"] == "949.53"  # 1000 − 50.47
    assert bill["net"] == "1349.00"


def test_a_rate_that_changes_within_a_call_and_a_free_start():
    later = {"after": 600, "per_minute": "0.69", "off_peak": "0.27"}
    paid = {"after": 1800, "per_minute": "1.33", "off_peak": "0.66"}
    prices = {
        "directions": {"dial_up": ["971"], "fixed": ["2"], "by_call": ["90830"]},
        "peak": {"from": "07:00", "to": "19:00"},
        "rates": {
            "dial_up": {"per_minute": "1.09", "off_peak": "0.58", "steps": [later]},
            "fixed": {"per_minute": "1.33", "off_peak": "0", "steps": [paid]},
            "by_call": {"per_minute": "0", "connection": "30"},
        },
    }
    calls = [call("971000001", 900), call("222000001", 2400, EVENING), call("908301111", 80)]
    # 10 × 1.09 + 5 × 0.69; 30 free minutes and 10 × 0.66; a price for the whole call
    assert amounts(rate(prices, calls)) == {"dial_up": "14.35", "fixed": "6.60", "by_call": "30.00"}


def test_a_surcharge_and_roaming():
    prices = {
        "directions": {n: ["*"] for n in ("europe", "world", "received", "sms")}
        | {"fixed": ["2"], "zone 1": ["+49"]},
        "rates": {
            "fixed": {"per_minute": "3.00"},
            "zone 1": {"per_minute": "10.31", "added_to": "fixed", "billing": "60+60"},
            "europe": {"roaming": ["CH", "RS"], "per_minute": "3.22", "connection": "40.50"},
            "world": {"roaming": ["*"], "per_minute": "35"},
            "received": {"roaming": ["CH"], "incoming": True, "per_minute": "20"},
            "sms": {"roaming": ["CH"], "service": "sms", "price": "10"},
        },
    }
    bill = rate(
        prices,
        [
            call("+4930000000", 61),
            call("222000001", 120, roaming="ch"),
            call("222000001", 60, roaming="US"),
            call("950000001", 90, line="601000001", roaming="CH", way="příchozí"),
            call("950000001", 90, line="601000001", roaming="US", way="příchozí"),
            call("950000001", 90, line="601000001", way="příchozí"),
            sms("601000001", roaming="CH"),
        ],
    )
    assert amounts(bill) == {
        "zone 1": "26.62",  # 2 × (3.00 + 10.31)
        "europe": "46.94",  # 40.50 + 2 × 3.22
        "world": "35.00",
        "received": "30.00",
        "sms": "10.00",
    }
    assert (bill["incoming"], bill["unrated"]) == (1, 1)


def test_graduated_messages():
    tiers = [{"after": 300, "price": "1.00"}, {"after": 8000, "price": "0.90"}]
    prices = {
        "directions": {"sms": ["60"]},
        "rates": {"sms": {"service": "sms", "price": "0", "tiers": tiers}},
        "fees": [{"name": "SMS Connector", "amount": "350"}],
    }
    assert rate(prices, [sms("601000001")] * 8100)["net"] == "8140.00"  # 350 + 7700 + 90


def test_data_by_the_kilobyte_with_a_cap_for_each_line():
    prices = {
        "directions": {"data": ["*"]},
        "rates": {"data": {"service": "data", "price": "0.03", "max_per_month": "3000"}},
        "free_units": [{"units": 1024, "directions": ["data"]}],
        "fees": [{"name": "Machine", "amount": "60", "per": "line"}],
    }
    bill = rate(prices, [data(1000), data(1024), data(500_000, line="950000002")])
    assert bill["net"] == "3150.00"  # 1000 × 0.03 + 3000 + 2 × 60


def test_an_unlimited_direction_data_blocks_and_a_commitment():
    block = {"service": "data", "price": "81.82", "unit": 512_000, "block": 512_000}
    fee = {"name": "Start", "amount": "362.80", "with_commitment": "238.84", "commitment": 24}
    prices = {
        "directions": {"fixed": ["2"], "mobile": ["7"], "data": ["*"]},
        "rates": {
            "fixed": {"per_minute": "0"},
            "mobile": {"per_minute": "1.24", "billing": "60+30"},
            "data": block,
        },
        "free_minutes": [{"minutes": 30, "directions": ["mobile"]}],
        "free_units": [{"units": 512_000, "directions": ["data"]}],
        "fees": [fee],
    }
    month = [call("222000001", 9000), call("777000001", 1861), data(1_024_001)]
    assert rate(prices | {"commitment": 24}, month)["net"] == "404.34"  # 1.5 × 1.24 + 2 × 81.82
    assert rate(prices | {"commitment": 12}, month)["net"] == "528.30"
