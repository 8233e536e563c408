"""Seeded random tenders. Stated figures come from a reference that shares no code with the core."""

import copy
from decimal import Decimal
from random import Random

import pytest

from tests.evaluation.helpers import lot_of, result_of
from tests.evaluation.test_pricing_properties import reference_rows, reference_totals
from tests.factories import bid

ARITHMETIC = {"row_mismatch", "hidden_precision", "total_mismatch"}
CRITERIA = [
    {"method": "lowest_ratio"},
    {"method": "log"},
    {"method": "linear", "better": "lower"},
]


def figure(random, low, high, places=2):
    scale = 10**places
    return f"{Decimal(random.randint(int(low * scale), int(high * scale))).scaleb(-places):f}"


def written(amount):
    return f"{Decimal(int(amount * 100)).scaleb(-2):f}"


def honest_tender(random, *, calls=True, places=(0, 2, 3, 6)):
    """Every bid states each row and total as the reference computes it."""
    items = [
        {
            "code": f"i{n}",
            "quantity": figure(random, 50, 900, random.choice([0, 2])),
            "per": "month" if n < 2 else random.choice(["month", "contract"]),
            "section": "abc"[n % 3],
            "vat_rate": random.choice([None, "0", "12"]),
        }
        for n in range(random.randint(3, 6))
    ]
    sample = [
        {
            "code": f"c{n}",
            "direction": "fixed",
            "calls": random.randint(1, 3000),
            "seconds": seconds,
            "section": "calls",
        }
        for n, seconds in enumerate([random.randint(1, 30), random.randint(121, 400)])
    ]
    data = {
        "months": random.randint(1, 48),
        "vat_rounding": random.choice(["total", "section", "line"]),
        "compare": random.choice(["net", "gross"]),
        "period": random.choice(["month", "contract"]),
        "items": items,
        "call_sample": sample if calls else [],
    }
    data["bids"] = [honest_bid(random, data, id, places) for id in "ABCD"[: random.randint(2, 4)]]
    return data


def honest_bid(random, data, id, places):
    prices = {i["code"]: figure(random, 500, 900, random.choice(places)) for i in data["items"]}
    entry = bid(id, prices, billing=random.choice(["60+1", "1+1", "60+30", "120+60", "30+7"]))
    entry["supplier"]["vat_payer"] = random.random() < 0.8
    second = random.choice([None, figure(random, 0.01, 0.05, 3)])
    entry["call_rates"] = {"fixed": {"per_minute": figure(random, 0.5, 3, 3), "per_second": second}}
    stated = {"rows": {row["code"]: written(amount) for row, amount in reference_rows(data, entry)}}
    for period in ("month", "contract"):
        net, vat = reference_totals(data, entry, period)
        stated[period] = {"net": written(net), "gross": written(net + vat)}
    if random.random() < 0.25:
        entry |= {"currency": "EUR", "exchange_rate": "1.035"}
    return entry | {"stated": stated} | ({} if data["call_sample"] else {"call_rates": {}})


def arithmetic_of(data):
    return [
        (id, finding)
        for id, result in result_of(data)["bids"].items()
        for finding in result["findings"]
        if finding["kind"] in ARITHMETIC
    ]


def test_honest_bids_raise_no_arithmetic_finding():
    for seed in range(200):
        assert arithmetic_of(honest_tender(Random(seed))) == [], seed


def test_a_planted_slip_in_any_one_row_is_found_at_that_row():
    for seed in range(40):
        random = Random(seed)
        data = honest_tender(random)
        entry = random.choice(data["bids"])
        rows = entry["stated"]["rows"]
        for code, right in list(rows.items()):
            slip = random.choice([Decimal("0.01"), Decimal("-0.01"), 9, 9 * Decimal(right)])
            rows[code] = str(Decimal(right) + slip)
            found = [(id, f["item"], f["computed"]) for id, f in arithmetic_of(data)]
            assert found == [(entry["id"], code, right)], seed
            rows[code] = right


def test_prices_printed_with_fewer_decimals_are_always_explained():
    explained = 0
    for seed in range(100):
        data = honest_tender(Random(seed), places=(3, 4))
        for entry in data["bids"]:
            for prices in (entry["prices"], entry["call_rates"]["fixed"]):
                for key, price in prices.items():
                    prices[key] = price and str(
                        Decimal(price).quantize(Decimal("0.01"), "ROUND_HALF_UP")
                    )
        for _id, finding in arithmetic_of(data):
            assert finding["kind"] == "hidden_precision" or finding.get("test") == "precision", seed
            explained += 1
    assert explained > 1000


def scored(random, data):
    data["score_decimals"] = 6
    data["criteria"] = [
        {"code": "price", "weight": figure(random, 50, 90), **random.choice(CRITERIA)},
        {"code": "q", "weight": figure(random, 5, 40), "method": "points", "max": "10"},
    ]
    for entry in data["bids"]:
        entry["values"] = {"q": [figure(random, 5, 9, 1) for _member in range(3)]}
    return data


def winners(data):
    return [result.bid.id for result in lot_of(data).winners]


def six_places(value):
    return f"{float(value):.6f}"


def with_factor(data, section, factor):
    data = copy.deepcopy(data)
    for item in data["items"]:
        if item["section"] == section:
            item["quantity"] = six_places(float(item["quantity"]) * factor)
    return data


@pytest.mark.parametrize("with_scores", [False, True])
def test_the_lead_changes_across_each_break_even_and_not_before(with_scores):
    crossed = 0
    for seed in range(80):
        random = Random(seed)
        data = honest_tender(random, calls=False)
        lot = lot_of(scored(random, data) if with_scores else data)
        leader = winners(data)
        for margin in lot.sensitivity.break_evens:
            for turn, farthest in ((margin.down, 0.02), (margin.up, 50)):
                if not turn:
                    assert winners(with_factor(data, margin.section, farthest)) == leader, seed
                    continue
                at, step = float(turn.exact), 1.001 if turn.rising else 0.999
                assert winners(with_factor(data, margin.section, at * step)) == [turn.to.id], seed
                for held in (at / step, (at + 1) / 2):
                    assert winners(with_factor(data, margin.section, held)) == leader, seed
                crossed += 1
    assert crossed > 100


def test_the_lead_changes_across_each_turning_weight():
    crossed = 0
    for seed in range(80):
        random = Random(seed)
        data = scored(random, honest_tender(random))
        leader = winners(data)
        for index, margin in enumerate(lot_of(data).sensitivity.weights):
            for turn in margin.turns:
                step, changed = 1.001 if turn.rising else 0.999, copy.deepcopy(data)
                for weight, expected in (
                    (turn.exact * step, [turn.to.id]),
                    (turn.exact / step, leader),
                ):
                    changed["criteria"][index]["weight"] = six_places(weight)
                    assert winners(changed) == expected, seed
                crossed += 1
    assert crossed > 50


def test_drop_outs_and_the_needed_price_agree_with_a_new_evaluation():
    for seed in range(60):
        random = Random(seed)
        data = scored(random, honest_tender(random)) | {"score_decimals": 2}
        found = lot_of(data).sensitivity
        for drop in found.drop_outs:
            rest = [entry for entry in data["bids"] if entry["id"] != drop.bid.id]
            assert winners(data | {"bids": rest}) == [each.id for each in drop.leaders], seed
        entry = next(entry for entry in data["bids"] if entry["id"] == found.needed.bid.id)
        entry |= {"evaluate_on": "stated", "currency": None, "exchange_rate": None}
        for price, wins in (
            (found.needed.price, True),
            (found.needed.price + Decimal("0.01"), False),
        ):
            entry["stated"][data["period"]][data["compare"]] = str(price)
            assert (winners(data) == [entry["id"]]) == wins, seed
