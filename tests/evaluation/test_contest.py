"""Scoring again after a change, and tenders at the edge of what can be ranked."""

import json
import random
from decimal import Decimal

import pytest
from django.core.management import CommandError, call_command

from offers.base.errors import InputError
from offers.evaluation.scoring import Contest
from tests.evaluation.helpers import lot_of, result_of, with_quality
from tests.factories import bid, one_item, tender_from

METHODS = [{"method": name} for name in ("lowest_ratio", "highest_ratio", "log")]


@pytest.mark.parametrize("seed", range(40))
def test_scoring_only_what_changed_equals_scoring_afresh(seed):
    dice = random.Random(seed)
    prices, values = ([dice.randint(0, 5) for _ in range(4)] for _ in range(2))
    data = with_quality(prices, values, **dice.choice(METHODS))
    lot = lot_of(data | {"score_rounding": dice.choice(["total", "criterion"])})
    bids, new = [(result.bid, result.price) for result in lot.ranked], Decimal(dice.randint(0, 9))
    for changed, _price in bids:
        others = [pair for pair in bids if pair[0] is not changed]
        assert lot.contest.without(changed.id) == Contest.of(lot.tender, others)
        afresh = Contest.of(lot.tender, [*others, (changed, new)])
        assert lot.contest.repriced({changed.id: new}) == afresh


def test_bids_that_compete_on_quality_alone_need_no_items():
    criteria = [{"code": "q", "weight": "100", "method": "points", "max": "10"}]
    bids = [bid("A", values={"q": "4"}), bid("B", values={"q": "7"})]
    assert result_of({"criteria": criteria, "bids": bids})["winners"] == {"1": ["B"]}


def test_without_items_only_a_stated_total_that_stands_is_ranked():
    stated = bid("A", stated={"contract": {"net": "90"}}, evaluate_on="stated")
    bids = result_of({"bids": [stated, bid("B")]})["bids"]
    assert (bids["A"]["rank"], bids["A"]["price"]) == (1, "90.00")
    assert [finding["kind"] for finding in bids["B"]["findings"]] == ["no_items"]


def test_blank_prices_count_towards_the_limit():
    items = [{"code": str(n), "quantity": "1"} for n in range(2001)]
    with pytest.raises(InputError, match="more than 1,000,000 rows"):
        tender_from({"items": items, "bids": [bid(str(n)) for n in range(500)]})


def test_evaluate_refuses_a_misspelt_key_in_a_tariff(tmp_path):
    data = one_item("1", title="Case")
    data["bids"][0]["tariff"] = {"directions": {}, "ratse": {}}
    (tmp_path / "tender.json").write_text(json.dumps(data))
    with pytest.raises(CommandError, match=r"“A”\]\.tariff: ratse"):
        call_command("evaluate", tmp_path / "tender.json")
