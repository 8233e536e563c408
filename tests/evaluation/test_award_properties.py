"""Seeded random tenders with every way of awarding, against a reference in exact fractions.

The reference reads the tender file's JSON and shares no code with the core.
"""

import copy
import math
from collections import Counter
from fractions import Fraction as F
from random import Random

import pytest

from offers.evaluation.whatif import Scenario, what_if
from tests.evaluation.helpers import lot_of, result_of
from tests.evaluation.test_audit_properties import figure, with_factor
from tests.factories import bid


def to_places(value, places=2):
    size = F(math.floor(abs(value) * 10**places + F(1, 2)), 10**places)
    return size if value >= 0 else -size


def rule(data, lot, key, default):
    return lot.get(key, data.get(key, default))


def section_nets(data, entry):
    nets = Counter()
    for item in (each for each in data["items"] if each["lot"] == entry["lot"]):
        if item["code"] in entry["prices"]:
            price = F(entry["prices"][item["code"]])
        else:
            off = entry["discounts"].get(item["section"], entry["discounts"]["*"])
            price = F(item["list_price"]) * (1 - F(off) / 100)
        times = data["months"] if item["per"] == "month" else 1
        nets[item["section"]] += to_places(F(item["quantity"]) * price) * times
    return nets


def on_basis(data, entry, net):
    taxed = data["compare"] == "gross" and entry["supplier"]["vat_payer"]
    return net + to_places(net * F(21, 100)) if taxed else net


def price_of(data, lot, entry):
    if rule(data, lot, "pricing", "items") == "items":
        return on_basis(data, entry, sum(section_nets(data, entry).values()))
    [(basis, total)] = entry["stated"]["contract"].items()
    if basis == "net":
        return on_basis(data, entry, F(total))
    taxed = data["compare"] == "net" and entry["supplier"]["vat_payer"]
    return to_places(F(total) / F(121, 100)) if taxed else F(total)


def value_of(data, lot, criterion, entry):
    if "price_of" in criterion:
        nets = section_nets(data, entry)
        value = sum(on_basis(data, entry, nets[name]) for name in criterion["price_of"])
    elif criterion["code"] == "price":
        value = price_of(data, lot, entry)
    else:
        value = F(entry["values"][criterion["code"]])
    return sorted([F(criterion.get("floor", -(10**15))), value, F(criterion.get("cap", 10**15))])[1]


def fractions_of(data, lot, criterion, entries):
    method = criterion["method"]
    if method == "group":
        weights = sum(F(each["weight"]) for each in criterion["criteria"])
        means = [x / weights for x in points_of(data, lot, criterion["criteria"], entries)]
        best = max(means) if criterion["rescale"] else 1
        return [mean / best if best else 0 for mean in means]
    values = [value_of(data, lot, criterion, entry) for entry in entries]
    low, high = min(values), max(values)
    if method == "bands":
        bands = sorted((F(each["from"]), F(each["points"])) for each in criterion["bands"])
        reached = ([0, *(points for start, points in bands if start <= x)][-1] for x in values)
        return [points / max(each for _start, each in bands) for points in reached]
    if method == "highest_ratio":
        return [value / high if high else 0 for value in values]
    if low <= 0:
        return [F(value == low) for value in values]
    if method == "lowest_ratio":
        return [low / value for value in values]
    worst = low * F(criterion["worst_factor"])
    return [max((worst - value) / (worst - low), 0) for value in values]


def points_of(data, lot, criteria, entries, places=None):
    columns = [
        [F(each["weight"]) * x for x in fractions_of(data, lot, each, entries)] for each in criteria
    ]
    rows = zip(*columns, strict=True)
    return [sum(x if places is None else to_places(x, places) for x in row) for row in rows]


def reference(data, lot):
    """Each bid's price, score, the figure that it is ranked on, and its rank."""
    entries = [each for each in data["bids"] if each["lot"] == lot["code"]]
    criteria, ranking = rule(data, lot, "criteria", []), rule(data, lot, "ranking", "score")
    places = 2 if data["score_rounding"] == "criterion" else None
    scores = [to_places(x) for x in points_of(data, lot, criteria, entries, places)]
    rows = []
    for entry, score in zip(entries, scores or [None] * len(entries), strict=True):
        price, ranked_on = price_of(data, lot, entry), None
        if score is None or ranking == "score":
            cost = (price if score is None else -score,)
        elif ranking == "adjusted_price":
            cost = (ranked_on := to_places(price - score),)
        elif price > 0 and score > 0:
            cost = (0, ranked_on := to_places(price / score))
        else:
            cost = (-1 if price <= 0 else 1, price, -score)
        rows.append((entry["id"], price, score, ranked_on, cost))
    return {row[0]: (*row[1:4], 1 + sum(other[4] < row[4] for other in rows)) for row in rows}


def leaf(random, code, **more):
    method = random.choice(["lowest_ratio", "highest_ratio", "bands", "linear"])
    criterion = {"code": code, "weight": figure(random, 1, 60), "method": method}
    if more or code == "price":
        criterion["method"] = method = random.choice(["lowest_ratio", "linear"])
    elif random.random() < 0.5:
        criterion |= {"floor": str(random.randint(0, 4)), "cap": str(random.randint(4, 9))}
    if method == "linear":
        criterion |= {"better": "lower", "worst_factor": figure(random, 1.1, 3, 1)}
    if method == "bands":
        starts = random.sample(range(1, 10), 3)
        criterion["bands"] = [{"from": x, "points": random.randint(1, 10)} for x in starts]
    return criterion | more


def rules_of(random):
    pricing = random.choice(["items", "items", "total"])
    ranking = random.choice(["score", "score", "adjusted_price", "price_per_point"])
    prices = [leaf(random, "price")] if ranking == "score" else []
    if pricing == "items" and random.random() < 0.5:
        prices = [leaf(random, "p1", price_of=["a"]), leaf(random, "p2", price_of=["b", "c"])]
    subs = [leaf(random, "y"), leaf(random, "z"), *prices[1:]]
    group = {"code": "g", "weight": "30", "method": "group", "criteria": subs}
    criteria = [*prices[:1], leaf(random, "x"), group | {"rescale": random.random() < 0.5}]
    return {
        "pricing": pricing,
        "ranking": ranking,
        "criteria": criteria if random.random() < 0.85 else [],
        "suppliers_per_lot": random.randint(1, 3),
    }


def random_bid(random, data, lot, id, least):
    entry = bid(id, lot=lot["code"], discounts={"*": figure(random, 0, 30, 1)})
    entry["supplier"]["vat_payer"] = random.random() < 0.8
    if rule(data, lot, "criteria", []):
        entry["values"] = {code: str(random.randint(0, 10)) for code in "xyz"}
    if rule(data, lot, "pricing", "items") == "total":
        total = {random.choice(["net", "gross"]): figure(random, least, 900)}
        return entry | {"discounts": {}, "stated": {"contract": total}}
    entry["discounts"][random.choice("abc")] = figure(random, 0, 30, 3)
    own = random.sample(range(4), 2)
    return entry | {"prices": {f"i{n}": figure(random, least, 90, 3) for n in own}}


def random_tender(random, least=-40):
    own = rules_of(random)
    if random.random() < 0.5:
        del own["suppliers_per_lot"]
    data = rules_of(random) | {
        "months": random.randint(1, 12),
        "compare": random.choice(["net", "gross"]),
        "score_rounding": random.choice(["total", "criterion"]),
        "lots": [{"code": "1"}, {"code": "2", **own}],
        "items": [
            {
                "code": f"i{n}",
                "lot": lot,
                "section": "abc"[n % 3],
                "quantity": figure(random, least / 8, 20, 1),
                "list_price": figure(random, 20, 90),
                "per": random.choice(["month", "contract"]),
            }
            for lot in "12"
            for n in range(4)
        ],
    }
    data["bids"] = [
        random_bid(random, data, lot, f"{id}{lot['code']}", least)
        for lot in data["lots"]
        for id in "ABCD"
    ]
    return data


def test_prices_scores_ranks_and_awards_match_the_reference():
    seen = Counter()
    for seed in range(150):
        data = random_tender(Random(seed))
        result = result_of(data)
        for lot in data["lots"]:
            expected = reference(data, lot)
            for id, figures in expected.items():
                found = result["bids"][id]
                amounts = (found[key] and F(found[key]) for key in ("price", "score", "ranked_on"))
                assert (*amounts, found["rank"]) == figures, (seed, id)
                seen.update(each["kind"] for each in found["findings"])
            ranks = {id: figures[3] for id, figures in expected.items()}
            places = rule(data, lot, "suppliers_per_lot", 1)
            sure = [x for x in ranks if sum(y <= ranks[x] for y in ranks.values()) <= places]
            assert result["awarded"][lot["code"]] == sorted(sure, key=ranks.get), seed
            ties = [x for x in result["obstacles"] if (x["kind"], x["lot"]) == ("tie", lot["code"])]
            assert bool(ties) == (len(sure) < places), seed
    assert all(seen[kind] for kind in ("total_not_positive", "negative_price", "tie")), seen


def test_dropping_a_bid_or_changing_quantities_equals_evaluating_afresh():
    for seed in range(60):
        data = random_tender(Random(seed))
        lot = lot_of(data)
        fewer = data | {"bids": data["bids"][1:]}
        assert lot.contest.without("A1").scores == lot_of(fewer).contest.scores, seed
        afresh = lot_of(with_factor(data, "b", 3)).ranked
        standings = what_if(lot, Scenario(factors={"b": 3}))
        assert {x.result.bid.id: (x.rank, x.price, x.score, x.ranked_on) for x in standings} == {
            x.bid.id: (x.rank, x.price, x.score, x.ranked_on) for x in afresh
        }, seed


def with_weight(data, code, weight):
    data = copy.deepcopy(data)
    next(each for each in data["criteria"] if each["code"] == code)["weight"] = f"{weight:.6f}"
    return data


@pytest.mark.parametrize("ranking", ["score", "adjusted_price", "price_per_point"])
def test_the_lead_passes_at_each_reported_turn(ranking):
    turns = Counter()
    for seed in range(120):
        data = random_tender(Random(seed), least=30) | {"score_decimals": 6}
        if data["ranking"] != ranking:
            continue
        data["score_rounding"] = "total"
        found = lot_of(data).sensitivity
        changes = [(with_factor, x.section, x.nearest) for x in found.break_evens]
        changes += [(with_weight, x.criterion.code, x.nearest) for x in found.weights]
        for change, name, turn in changes:
            if turn and 0.2 < turn.exact < 200:
                at, step = float(turn.exact), 0.01 if turn.rising else -0.01
                before, after = (lot_of(change(data, name, at * (1 + x))) for x in (-step, step))
                assert found.leader in [x.bid.id for x in before.winners], (seed, name)
                assert [x.bid.id for x in after.winners] != [found.leader], (seed, name)
                turns[change] += 1
    assert turns[with_factor] > 5 and turns[with_weight] > 3
