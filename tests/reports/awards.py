"""Tenders for every way of awarding, and the reading of their recalculated workbooks."""

import json
import random
from decimal import Decimal
from pathlib import Path

import pytest

from offers.evaluation.tenderfile import read_tender
from tests.sheets.books import CASES, loaded, saved, through_office

EVERY_KEY = Path(__file__).parent.parent / "services" / "every_key.json"
PRICE = {"code": "price", "weight": "70", "method": "lowest_ratio"}
MARKS = {"code": "q", "weight": "30", "method": "points", "max": "10"}
METHODS = [
    {"method": "lowest_ratio"},
    {"method": "highest_ratio"},
    {"method": "log"},
    {"method": "linear", "better": "lower"},
    {"method": "linear", "better": "higher"},
    {"method": "linear", "better": "lower", "worst_factor": "1.5"},
    {"method": "linear", "better": "lower", "worst": "6"},
    {"method": "linear", "better": "higher", "best": "6"},
    {"method": "linear", "best": "2", "worst": "8"},
    {"method": "highest_ratio", "cap": "7", "floor": "2"},
    {"method": "bands", "bands": [{"from": "5", "points": "7"}, {"from": "2", "points": "3"}]},
]


def tender_of(data):
    return read_tender(json.dumps({"title": "Test", **data}).encode())


def bid(id, name=None, **more):
    return {"id": id, "supplier": {"name": name or f"Supplier {id}"}, **more}


def stating(id, net=None, gross=None, **more):
    return bid(id, stated={"contract": {"net": net, "gross": gross}}, **more)


def on_totals(totals, marks=None, **rules):
    values = [{"q": mark} for mark in marks] if marks else [{}] * len(totals)
    bids = [
        stating(id, x, values=own) for id, x, own in zip("ABCDEFGH", totals, values, strict=False)
    ]
    return {"pricing": "total", "bids": bids, **rules}


def in_lots(prices, **rules):
    """`prices` are each supplier's, for the lots 1, 2 and so on."""
    bids = [
        stating(f"{name}{lot}", total, name=name, lot=str(lot))
        for name, totals in prices.items()
        for lot, total in enumerate(totals, 1)
    ]
    lots = [{"code": code} for code in dict.fromkeys(each["lot"] for each in bids)]
    return {"pricing": "total", "lots": lots, "bids": bids, **rules}


def kinds():
    """The files of tenders by name."""
    found = {x.stem: json.loads(x.read_text("utf-8"))["tender"] for x in CASES.glob("award-*.json")}
    found["every-key"] = json.loads(EVERY_KEY.read_text("utf-8"))
    every_method = [
        {"code": f"c{n}", "weight": "10", "price_of": ["items"], **method}
        for n, method in enumerate(METHODS)
    ]
    for name, prices in {"zero": "0 0 5", "negative": "-5 -2 0 7", "equal": "4 4"}.items():
        found[f"{name}-prices"] = {
            "criteria": every_method,
            "items": [{"code": "x", "quantity": "1"}],
            "bids": [bid(f"B{n}", prices={"x": x}) for n, x in enumerate(prices.split())],
        }
    return found | {
        "tied-framework": on_totals(["9", "10", "10", "11"], suppliers_per_lot=2),
        "no-points": on_totals(
            ["100", "0", "0", "-5", "90", "80", "80", "200"],
            ["5", "1", "2", "0", "0", "0", "0", "10"],
            ranking="price_per_point",
            criteria=[MARKS],
        ),
        "halves": on_totals(
            ["400", "1600", "3200"],
            [["1", "2", "2"], ["0.005"], "0.015"],
            criteria=[PRICE, MARKS],
            score_rounding="criterion",
        ),
        "gross": {
            "pricing": "total",
            "compare": "gross",
            "criteria": [PRICE],
            "bids": [
                stating("A", "1000.50"),
                stating("B", gross="50.01", currency="EUR", exchange_rate="24.315"),
                stating("C", "1200") | {"supplier": {"name": "No VAT", "vat_payer": False}},
                stating("D", "5", withdrawn_on="2026-03-01"),
                stating("E", "1000", "1300"),
            ],
        },
        "stated-without-items": {
            "bids": [stating("A", "7", evaluate_on="stated"), stating("B", "6")],
        },
        "tied-allocation": in_lots({"A": ["1", "2"], "B": ["1", "2"]}, max_lots_per_supplier=1),
        "lot-left-over": in_lots({"A": ["1", "2", "9"], "B": ["3", "7"]}, max_lots_per_supplier=1),
        "two-discounts": in_lots(
            {"A": ["100.05", "200", "-10"], "B": ["99", "199", "-9"]},
            combinations=[
                {"bids": ["A1", "A2"], "percent": "10"},
                {"bids": ["A2", "A3"], "percent": "15"},
            ],
        ),
        "chosen-by-people": in_lots(
            {"A": ["1", "2"], "B": ["3", "7"], "C": ["4", "8"]},
            criteria=[{"code": "price", "weight": "1", "method": "log"}],
            suppliers_per_lot=2,
            max_lots_per_supplier=1,
            allocation_decision={"bids": ["A1", "B1", "C2"], "reason": "Rule 4", "by": "Eva"},
        ),
    }


def mixed(seed):
    """Few and small numbers, so that ties, zeros and exact halves are common."""
    chance = random.Random(seed)
    pick = chance.choice

    def number(low=0):
        return str(Decimal(chance.randint(low * 4, 40)) / 4)

    def criterion(code, **more):
        return {"code": code, "weight": str(chance.randint(1, 50)), **pick(METHODS), **more}

    ranking = pick(["score", "score", "adjusted_price", "price_per_point"])
    subs = [criterion("s", at_least="1"), MARKS, criterion("part", price_of=["a", "c"])]
    criteria = [
        criterion("v", at_most="9"),
        {"code": "g", "weight": "25", "method": "group", "rescale": pick([True, False])}
        | {"criteria": subs},
        *([criterion("price")] if ranking == "score" else []),
    ]
    items = [
        {"code": str(n), "quantity": number(-3), "section": "abc"[n % 3], "list_price": number()}
        | {"per": "month" if n < 3 else "contract", "vat_rate": pick([None, "12"])}
        for n in range(6)
    ]
    bids = [
        bid(
            id,
            prices={x["code"]: number(-2) for x in items if chance.random() < 0.5},
            discounts={key: number() for key in pick(["*", "*", "*a", "*b", "ab"])},
            values={"v": number(), "s": number(), "q": [number() for _ in range(pick([1, 3]))]},
            stated={
                period: {pick(["net", "gross"]): number(-2)} for period in ("month", "contract")
            },
        )
        for id in "ABCDEF"
    ]
    return {
        "months": pick([1, 7]),
        "period": pick(["month", "contract"]),
        "compare": pick(["net", "gross"]),
        "pricing": pick(["items", "items", "total"]),
        "vat_rounding": pick(["total", "section", "line"]),
        "score_rounding": pick(["total", "criterion"]),
        "score_decimals": pick([0, 2, 3]),
        "suppliers_per_lot": pick([1, 2]),
        "ranking": ranking,
        "criteria": criteria,
        "items": items,
        "bids": bids,
    }


def recalculated(books, folder):
    """Saving with openpyxl drops the stored values, so LibreOffice has to compute each one."""
    bare = {name: saved(loaded(data)) for name, data in books.items()}
    return {name: loaded(x, data_only=True) for name, x in through_office(bare, folder).items()}


def plain(value):
    return (value.strip() or None) if isinstance(value, str) else value


def assert_stored_values(name, data, computed):
    """Each formula gives the value that the evaluation stored beside it."""
    stored = loaded(data, data_only=True)
    formulas = [
        (sheet.title, cell.coordinate)
        for sheet in loaded(data)
        for row in sheet
        for cell in row
        if cell.data_type == "f"
    ]
    assert formulas
    for sheet, cell in formulas:
        expected = plain(stored[sheet][cell].value)
        if isinstance(expected, int | float):
            expected = pytest.approx(expected, abs=1e-7, rel=1e-14)
        assert plain(computed[sheet][cell].value) == expected, (name, sheet, cell)
