"""The allocation of lots, against trying every possibility."""

from collections import Counter
from decimal import Decimal
from fractions import Fraction as F
from itertools import product
from random import Random

import pytest

from offers.base.errors import InputError
from offers.evaluation import allocation_solver
from offers.evaluation.evaluate import evaluate
from tests.evaluation.helpers import result_of
from tests.evaluation.test_award_properties import to_places
from tests.factories import tender_from

WARRANTY = [
    {"code": "price", "weight": "70", "method": "lowest_ratio"},
    {"code": "w", "weight": "30", "method": "highest_ratio"},
]


def in_lots(prices, **more):
    """The bid "A1" is Supplier A's for lot 1."""
    return {
        "pricing": "total",
        "lots": [{"code": code} for code in sorted({id[1:] for id in prices})],
        "bids": [
            {
                "id": id,
                "lot": id[1:],
                "supplier": {"name": f"Supplier {id[0]}"},
                "stated": {"contract": {"net": str(price)}},
            }
            for id, price in prices.items()
        ],
        **more,
    }


def random_tender(random):
    """Few different prices make ties, and huge ones that differ by haléře strain floats."""
    base, step = random.choice([(100, "10"), (100, "7.13"), (9 * 10**10, "0.01"), (-20, "10")])
    prices = {
        f"{who}{lot}": base + Decimal(step) * random.randint(0, 6)
        for lot in range(random.randint(2, 5))
        for who in random.sample("ABC", random.randint(1, 3))
    }
    combinations = []
    for who in "AABC":
        own = [id for id in prices if id[0] == who]
        if len(own) > 1 and random.random() < 0.5:
            bids = random.sample(own, random.randint(2, len(own)))
            combinations.append({"bids": bids, "percent": str(random.choice([2.5, 10, 33]))})
    cap = random.choice([1, 2, None if combinations else 3])
    return prices, in_lots(prices, max_lots_per_supplier=cap, combinations=combinations)


def total_of(prices, data, chosen):
    total = 0
    for id in chosen:
        met = [x for x in data["combinations"] if id in x["bids"] and set(x["bids"]) <= chosen]
        offers = [to_places(F(prices[id]) * (1 - F(x["percent"]) / 100)) for x in met]
        total += min([F(prices[id]), *offers])
    return total


def every_best(prices, data):
    lots = [[None, *(id for id in prices if id[1:] == lot["code"])] for lot in data["lots"]]
    cap, costs = data["max_lots_per_supplier"] or len(lots), {}
    for picks in product(*lots):
        chosen = frozenset(filter(None, picks))
        if all(count <= cap for count in Counter(id[0] for id in chosen).values()):
            costs[chosen] = (-len(chosen), total_of(prices, data, chosen))
    best = min(costs.values())
    return [chosen for chosen, cost in costs.items() if cost == best], best[1]


def awarded(result):
    return {id for ids in result["awarded"].values() for id in ids}


def obstacles(result):
    return [each["kind"] for each in result["obstacles"] if each["kind"] in ("tie", "allocation")]


def check_against_every_possibility(seed):
    prices, data = random_tender(Random(seed))
    best, total = every_best(prices, data)
    result = result_of(data)
    assert F(result["allocation"]["total"]) == total, seed
    assert obstacles(result) == ["tie"] * (len(best) > 1), seed
    assert awarded(result) == (best[0] if len(best) == 1 else set()), seed
    return result["allocation"]["state"]


def test_the_allocation_is_the_best_of_every_possibility():
    states = Counter(map(check_against_every_possibility, range(120)))
    assert states["cheapest"] > 40 and states["tie"] > 10


def test_a_hundred_lots_by_five_suppliers_are_allocated():
    random = Random(1)
    prices = {f"{x}{n}": random.randint(10**6, 2 * 10**6) for x in "ABCDE" for n in range(100)}
    combinations = [
        {"bids": [f"{who}{n}" for n in random.sample(range(100), 3)], "percent": "12"}
        for who in "ABCDE" * 4
    ]
    result = result_of(in_lots(prices, max_lots_per_supplier=20, combinations=combinations))
    assert Counter(id[0] for id in awarded(result)) == dict.fromkeys("ABCDE", 20)
    total = total_of(prices, {"combinations": combinations}, awarded(result))
    assert F(result["allocation"]["total"]) == total


TIED = {"A1": 100, "A2": 200, "B1": 110, "B2": 210, "C1": 150}


@pytest.mark.parametrize(
    ("bids", "holds"),
    [("A1 B2", True), ("B1 A2", True), ("A1 A2", False), ("C1 A2", False), ("A1", False)],
)
def test_people_choose_only_among_the_cheapest_allocations(bids, holds):
    decision = {"bids": bids.split(), "reason": "Drawn.", "by": "Chair"}
    result = result_of(in_lots(TIED, max_lots_per_supplier=1, allocation_decision=decision))
    assert awarded(result) == (set(bids.split()) if holds else set())
    assert obstacles(result) == ([] if holds else ["tie"])


def test_a_decision_lapses_when_a_price_changes():
    facts = evaluate(tender_from(in_lots(TIED, max_lots_per_supplier=1))).allocation.facts
    decision = {"bids": ["A1", "B2"], "reason": "Drawn.", "by": "Chair", "facts": facts}
    rules = {"max_lots_per_supplier": 1, "allocation_decision": decision}
    assert obstacles(result_of(in_lots(TIED, **rules))) == []
    assert obstacles(result_of(in_lots(TIED | {"C1": 110}, **rules))) == ["tie"]


def test_the_cap_can_settle_a_tie_within_a_lot():
    result = result_of(in_lots({"A1": 100, "B1": 100, "A2": 50, "B2": 90}, max_lots_per_supplier=1))
    assert (result["winners"]["1"], result["selected"]["1"]) == (["A1", "B1"], "B1")
    assert not obstacles(result)
    assert result["allocation"]["own_winners"]["total"] == "150.00"
    assert result["allocation"]["single_supplier"] == {"bids": ["A1", "A2"], "total": "150.00"}


def test_a_joint_bid_counts_towards_each_members_cap():
    data = in_lots({"A1": 100, "J2": 100, "B2": 120}, max_lots_per_supplier=1)
    data["bids"][1]["supplier"]["members"] = [{"name": "Supplier A"}, {"name": "Another"}]
    assert awarded(result_of(data)) == {"A1", "B2"}


def test_a_discount_is_void_once_one_of_its_bids_is_out():
    data = in_lots(TIED, combinations=[{"bids": ["B1", "B2"], "percent": "50"}])
    assert awarded(result_of(data)) == {"B1", "B2"}
    data["lots"][1]["cancelled"] = "No grant."
    assert awarded(result_of(data)) == {"A1"}


def scored_second_lot(warranty_of_b):
    data = in_lots(TIED, max_lots_per_supplier=1)
    data["lots"][1]["criteria"] = WARRANTY
    data["bids"][1]["values"], data["bids"][3]["values"] = {"w": "24"}, {"w": warranty_of_b}
    return data


def test_a_scored_lot_keeps_its_winner_where_the_cap_does_not_reach_it():
    result = result_of(scored_second_lot("60"))
    assert (awarded(result), obstacles(result)) == ({"A1", "B2"}, [])


def test_people_allocate_where_the_cap_reaches_a_scored_lot():
    data = scored_second_lot("24")
    assert (awarded(result_of(data)), obstacles(result_of(data))) == (set(), ["allocation"])
    data["allocation_decision"] = {"bids": ["B1", "A2"], "reason": "A's choice.", "by": "Chair"}
    assert (awarded(result_of(data)), obstacles(result_of(data))) == ({"B1", "A2"}, [])


def test_nobody_is_awarded_when_the_solver_gives_up(monkeypatch):
    monkeypatch.setattr(allocation_solver, "MAX_NODES", 0)
    prices = {f"{who}{n}": 100 + (n * 7 + ord(who) * 3) % 11 for who in "ABC" for n in range(6)}
    pairs = [
        {"bids": [f"{who}{n}", f"{who}{(n + step) % 6}"], "percent": "10"}
        for step, who in enumerate("ABC", 1)
        for n in range(5)
    ]
    result = result_of(in_lots(prices, max_lots_per_supplier=3, combinations=pairs))
    assert (awarded(result), obstacles(result)) == (set(), ["allocation"])


@pytest.mark.parametrize(
    ("bids", "cause"),
    [("A1 B2", "one supplier"), ("A1", "at least two"), ("A1 A9", "does not have it")],
)
def test_a_discount_for_several_lots_is_checked(bids, cause):
    with pytest.raises(InputError, match=rf"combinations\[0\].*{cause}"):
        tender_from(in_lots(TIED, combinations=[{"bids": bids.split(), "percent": "5"}]))
