"""Short ways to build and evaluate tenders."""

from offers.evaluation.evaluate import evaluate
from offers.evaluation.resultfile import result_json
from tests.factories import bid, one_item, tender_from

PRICE = {"code": "price", "weight": "50", "method": "lowest_ratio"}


def result_of(data):
    return result_json(evaluate(tender_from(data)))


def lot_of(data):
    return evaluate(tender_from(data)).lots[0]


def findings_of(data, id="A", kind=None):
    found = result_of(data)["bids"][id]["findings"]
    return [finding for finding in found if kind in (None, finding["kind"])]


def in_sections(*rows, **more):
    """One piece each of a, b, c… in sections of those names, priced by bids A, B, C…"""
    codes = "abcdefgh"[: len(rows[0])]
    return {
        "items": [{"code": code, "quantity": "1", "section": code} for code in codes],
        "bids": [
            bid(chr(65 + index), dict(zip(codes, row, strict=True)))
            for index, row in enumerate(rows)
        ],
        **more,
    }


def with_quality(prices, values, **criterion):
    """Price and a criterion q, each of weight 50."""
    data = one_item(*prices, criteria=[PRICE, {"code": "q", "weight": "50", **criterion}])
    for entry, value in zip(data["bids"], values, strict=True):
        entry["values"] = {"q": value}
    return data
