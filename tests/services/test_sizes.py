"""The bounds that spare a save the evaluation are never below the real size of the result."""

import json
import random
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from pathlib import Path

import pytest
from django.utils import translation

from offers.base import jsonfile
from offers.base.errors import InputError
from offers.evaluation.criteria import Settlement
from offers.evaluation.evaluate import evaluate
from offers.evaluation.resultfile import result_json
from offers.evaluation.tenderfile import read_tender, write_tender
from offers.services import sizes
from offers.services.prices import Figures
from tests.factories import CASES, bid, large, tender_from

LONGEST = "999999999999.999999"


@pytest.fixture(params=["MAX_MEGABYTES", "MAX_VALUES"], autouse=True)
def one_limit(request, monkeypatch):
    """Room under one limit must not hide a wrong bound on the other."""
    monkeypatch.setattr(jsonfile, request.param, 10**15)


def real(tender):
    evaluation, shares = evaluate(tender), []
    for language in ("cs", "en"):
        with translation.override(language):
            result = jsonfile.render(result_json(evaluation)).encode()
        shares.append(jsonfile.share_of_limit(result))
    return max(shares)


def bound(tender):
    return sizes.of_rows(tender) + sizes.of_the_rest(tender, write_tender(tender).encode())


def settled(tender):
    """Every group of findings gets one long decision, which each of its findings repeats."""
    results = evaluate(tender).bids
    bids = (
        replace(
            each,
            settlements=tuple(
                Settlement(kind=group.kind, figures=group.figures, note='ž,"' * 100, by="Jana")
                for group in results[each.id].groups
            ),
        )
        for each in tender.bids
    )
    return replace(tender, bids=tuple(bids))


def worst_rows(text, figure):
    codes = [f"{n}{text}"[:100] for n in range(150)]
    item = {"name": text, "quantity": figure, "max_price": "0", "deduction": True}
    bids = [
        bid(
            str(n),
            dict.fromkeys(codes, price),
            stated={"rows": dict.fromkeys(codes, "1")},
            supplier={"name": f"{n}{text}"},
            currency="EUR",
            exchange_rate=figure,
        )
        for n, price in enumerate(["0.5", "3", figure])
    ]
    return {
        "months": 600,
        "items": [item | {"code": x, "per": "month"} for x in codes],
        "bids": bids,
    }


def test_the_cases_are_within_their_bounds():
    cases = [json.loads(path.read_text(encoding="utf-8")) for path in sorted(CASES.glob("*.json"))]
    tenders = [read_tender((Path(__file__).parent / "every_key.json").read_bytes())]
    for case in cases:
        with suppress(InputError, KeyError):  # The case is a refusal, or has no tender.
            tenders.append(tender_from(case["tender"]))
    assert len(tenders) > 30
    for tender in tenders:
        assert real(tender) <= bound(tender), tender


@pytest.mark.parametrize(
    "data",
    [
        worst_rows("," * 300, LONGEST),
        worst_rows('𝔸"' * 150, LONGEST),
        worst_rows("x", "99"),
        large(1, 0) | {"bids": [bid(f"{n:0100}", {"i0": "5"}) for n in range(40)]},
    ],
)
def test_the_worst_tenders_are_within_their_bounds(data):
    for tender in (plain := tender_from(data), settled(plain)):
        assert real(tender) <= bound(tender)


def test_a_price_adds_no_more_than_its_growth():
    """The third bid is far from the others, so its last price unbalances every row."""
    data, chance = large(120, 3), random.Random(18)
    data["bids"][2]["prices"] = {f"i{n}": "9000" for n in range(1, 120)}
    tender = tender_from(data)
    share = real(tender)
    for price in ["9000", None, "9000", *chance.choices(["0", "-5", "99999999.999999", None], k=8)]:
        before = tender.bids[2]
        after = Figures({"i0": price and Decimal(price)}, {"i0": Decimal(7)}).applied_to(before)
        growth = sizes.growth(tender, before, after, {"i0"}, 3, "")
        tender = replace(tender, bids=(*tender.bids[:2], after))
        share, earlier = real(tender), share
        assert share - earlier <= growth + sizes.of_the_rest(tender, b"") / 4
