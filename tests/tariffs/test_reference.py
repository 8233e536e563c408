"""The grouped SQL gives the same bill as the call-by-call reference."""

import random
from collections import Counter
from datetime import date, datetime, timedelta
from fractions import Fraction

import pytest

from tests.tariffs.helpers import rate
from tests.tariffs.reference import reference_bill

DIRECTIONS = {
    "fixed": ["2", "3", "59"],
    "mobile": ["60", "7"],
    "own": ["602", "21"],
    "abroad": ["+"],
    "germany": ["+49"],
    "unknown": ["2199"],
    "sms": ["6", "7"],
    "data": ["*"],
}
CALLS = ["fixed", "mobile", "own", "abroad", "germany"]
NUMBERS = [
    *("200000001", "+420 210 000 001", "219900000", "599999999", "00420601000001", "602000001"),
    *("799999999", "+4930000000", "0043 1000000", "800000000", "600000000"),
]
LINES = ["950000001", "+420950000001", "950000002", "950000003"]
# Around Easter, both changes of the clocks, the ends of months and an ordinary Tuesday.
DAYS = ["01-31", "03-03", "03-27", "03-28", "03-31", "04-02", "04-03", "04-06", "07-06", "10-24"]


def price(rng, most=6):
    return (
        f"{rng.randrange(most)}.{rng.randrange(10 ** (places := rng.choice([2, 3, 6]))):0{places}}"
    )


def some(rng, chance, **keys):
    return {key: value for key, value in keys.items() if rng.random() < chance}


def random_rate(rng, banded):
    def band():
        return {"per_minute": price(rng), **some(rng, 0.7 * banded, off_peak=price(rng))}

    return band() | some(
        rng,
        0.35,
        billing=rng.choice(["1+1", "0+1", "60+60", "120+60", "60+30", "30+7"]),
        per_second="0.0" + price(rng, 1)[2:5],
        connection=price(rng),
        max_per_call=price(rng, 30),
        max_per_month=price(rng, 300),
        steps=[{"after": after, **band()} for after in rng.sample([20, 60, 200, 600], 2)],
    )


def allowance(rng, directions, **size):
    per, rollover = rng.choice(["line", "account"]), rng.random() < 0.6
    return {**size, "directions": directions, "per": per, "rollover": rollover}


def random_tariff(rng):
    banded = rng.random() < 0.7
    rates = {name: random_rate(rng, banded) for name in CALLS}
    rates["abroad"] |= some(rng, 0.5, added_to="fixed")
    tiers = [{"after": after, "price": price(rng)} for after in rng.sample([1, 2, 5, 300], 2)]
    rates["sms"] = {"service": "sms", "price": price(rng), **some(rng, 0.5, tiers=tiers)}
    rates["data"] = {"service": "data", "price": price(rng), "unit": rng.choice([1, 7, 1024])}
    rates["data"] |= some(rng, 0.4, tiers=tiers, block=100, billing="10+10", max_per_month="50")
    tariff = {"directions": DIRECTIONS, "rates": rates}
    if banded:
        start, end = rng.choice([("07:00", "19:00"), ("00:00", "24:00"), ("06:59", "19:01")])
        tariff["peak"] = {"from": start, "to": end}
        tariff["band_crossing"] = rng.choice(["start", "split", "split"])
    return tariff | some(
        rng,
        0.55,
        call_rounding={"decimals": rng.randrange(4), "mode": rng.choice(["half_up", "up", "down"])},
        free_minutes=[
            allowance(rng, rng.sample(CALLS, 3), minutes=rng.choice([0, 1, 5, 12, 40]))
            for _ in range(rng.randint(1, 3))
        ],
        free_units=[allowance(rng, ["sms"], units=1), allowance(rng, ["data"], units=250)],
        volume_discounts=[
            {"from": start, "percent": {name: price(rng, 90) for name in rng.sample(CALLS, 3)}}
            for start in rng.sample(["0", "30", "120", "500"], 3)
        ],
        minimum_spend={"amount": price(rng, 120), "per": rng.choice(["line", "account"])},
    )


def random_records(rng, longest=190_000):
    days = rng.sample(DAYS, 5)
    for index in range(120):
        edge = rng.choice(["00:00", "07:00", "12:00", "19:00", "23:55"])
        start = datetime.fromisoformat(f"2026-{rng.choice(days)} {edge}")
        start += timedelta(seconds=rng.choice([0, 0, -1, rng.randint(-400, 200)]))
        seconds = rng.choice([0, 1, 59, 60, 61, 120, rng.randint(1, 900), rng.randint(1, 300)])
        seconds = seconds if index else rng.choice([100, longest])
        rest = rng.choice([(seconds, "call", "")] * 6 + [("", "sms", ""), ("", "data", index + 1)])
        yield [str(start), rng.choice(LINES), rng.choice(NUMBERS), *rest]


def with_zones(rng, tariff):
    def calls(**scope):
        return random_rate(rng, "peak" in tariff) | scope

    zones = {"Top": ["CH", "US"], "EU": ["DE", "AT"], "Evropa": ["CH", "GB"]}
    more = {
        "to_eu": (["@EU"], calls()),
        "to_top": (["@Top"], calls()),
        "to_europe": (["@Evropa"], calls()),
        "in_europe": (["6", "7", "@Evropa", "@EU"], calls(roaming=["Evropa", "Zóna 2"])),
        "in_top": (["2", "@Top"], calls(roaming=["Top"])),
        "elsewhere": (["*"], calls(roaming=["*"])),
        "received": (["*"], calls(roaming=["Evropa", "*"], incoming=True)),
        "data_abroad": (["*"], {"service": "data", "price": price(rng), "roaming": ["*"]}),
    }
    rule = {"zones": ["EU"], **some(rng, 0.6, billing="30+1", directions=["fixed"])}
    return tariff | {
        "zones": dict(rng.sample(list(zones.items()), 3)),
        "directions": DIRECTIONS | {name: prefixes for name, (prefixes, _rate) in more.items()},
        "rates": tariff["rates"] | {name: rate for name, (_prefixes, rate) in more.items()},
        **some(rng, 0.8, like_home=rule),
    }


def with_plans(rng, tariff):
    """Nothing is shared by the account. Only the first plan surely prices calls to Germany."""

    def own(directions, **size):
        return allowance(rng, directions, **size) | {"per": "line"}

    def plan(name, most):
        rates = {code: random_rate(rng, "peak" in tariff) for code in rng.sample(CALLS, 2)}
        rates |= some(rng, 0.4, data={"price": price(rng)}, mobile={"per_minute": price(rng, 1)})
        return {"name": name, "monthly": price(rng, most), "rates": rates} | some(
            rng,
            0.6,
            free_minutes=[own(rng.sample(CALLS, 2), minutes=rng.choice([3, 12]))],
            free_units=rng.choice([[], [own(["data"], units=90), own(["sms"], units=1)]]),
        )

    plans = [plan(f"Plan {index}", 12) for index in range(3)]
    plans[0]["rates"] |= {name: {"per_minute": price(rng)} for name in ("germany", "own")}
    kept = {key: value for key, value in tariff.items() if key != "volume_discounts"}
    for key in kept.keys() & {"free_minutes", "free_units"}:
        kept[key] = [rule | {"per": "line"} for rule in kept[key]]
    if "minimum_spend" in kept:
        kept["minimum_spend"] = {"amount": price(rng, 30), "per": "line"}
    rates = {name: rate for name, rate in tariff["rates"].items() if name != "germany"}
    flat = [{"from": "0", "percent": {"fixed": "35", "data": "10"}}]
    more = some(rng, 0.6, packs=[plan("Pack", 5)], volume_discounts=flat)
    return kept | {"rates": rates, "plans": plans} | more


def random_mobile_tariff(rng):
    tariff = with_zones(rng, random_tariff(rng))
    if rng.random() < 0.5:
        listed = with_plans(rng, with_zones(rng, random_tariff(rng)))
        tariff["fallback"] = {"percent": price(rng, 60), "plan": "Plan 1", "price_list": listed}
        del tariff["rates"]["own"]
        for name in "elsewhere", "data_abroad":
            del tariff["rates"][name], tariff["directions"][name]
    fee = {"name": "Fee", "amount": price(rng), "per": rng.choice(["line", "account"])}
    tariff |= some(rng, 0.7, billing_day=rng.choice([3, 15, 28]), pro_rata=True, fees=[fee])
    return with_plans(rng, tariff) if rng.random() < 0.75 else tariff


def random_mobile_records(rng):
    places = ["Německo", "AUT", "svycarsko", "US", "Japan", "EU", "Zóna 2", "Zóna 9"]
    for start, line, number, seconds, service, kb in random_records(rng, longest=2000):
        other = rng.choice([number, number, "+41440000000", "+12125550100", "+18765550100"])
        incoming = service == "call" and rng.random() < 0.15
        parties = (other, line) if incoming else (line, other)
        place = rng.choice(["", rng.choice(places)])
        yield [start, *parties, seconds, service, kb, place, "incoming" if incoming else ""]


def assert_same(tariff, records, period=None):
    counts, months, plans = reference_bill(tariff, records, period)
    found = rate(tariff, records, period)
    assert {key: found[key] for key in counts} == counts
    assert list(found["months"]) == list(months)
    for name, month in found["months"].items():
        expected = Counter()
        for (key, part), net in months[name].items():
            expected[key, part if key in ("directions", "listed") else ""] += net
        amounts = Counter(
            {(key, ""): Fraction(month[key]) for key in ("shortfall", "monthly_fees")}
        )
        for key in "directions", "listed":
            amounts.update({(key, code): Fraction(net) for code, net in month.get(key, {}).items()})
        assert amounts == expected, name
    assert Fraction(found["net"]) == sum(sum(month.values()) for month in months.values())
    singles = {name: net and Fraction(net) for name, net in found.get("single_plans", {}).items()}
    assert {key: found.get(key, {}) for key in plans} | {"single_plans": singles} == plans


@pytest.mark.parametrize("seed", range(24))
def test_random_tariffs_and_records(seed):
    rng = random.Random(seed)
    assert_same(random_tariff(rng), list(random_records(rng)))


@pytest.mark.parametrize("seed", range(12))
def test_random_plans_periods_zones_and_fallbacks(seed):
    rng = random.Random(seed)
    first = date(2026, 1, 20) + timedelta(rng.randrange(70))
    period = rng.choice([None, (first, first + timedelta(rng.randrange(30, 200)))])
    assert_same(random_mobile_tariff(rng), list(random_mobile_records(rng)), period)


@pytest.mark.parametrize(
    "start", ["2026-03-27 18:00:00", "2026-03-29 03:10:00", "2026-10-25 01:00:00"]
)
def test_a_split_call_over_a_change_of_the_clocks(start):
    tariff = {
        "directions": {"fixed": ["2"]},
        "rates": {"fixed": {"per_minute": "2", "off_peak": "1"}},
        "peak": {"from": "07:00", "to": "19:00"},
        "band_crossing": "split",
    }
    seconds = 65 * 3600 if "27" in start else 33 * 3600
    assert_same(tariff, [[start, "950000001", "200000001", seconds, "call", ""]])
