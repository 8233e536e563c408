"""Terms of published price lists that no shipped list has, worked out in sums."""

from tests.tariffs.helpers import call, data, rate, sms
from tests.tariffs.test_price_lists import EVENING, amounts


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
