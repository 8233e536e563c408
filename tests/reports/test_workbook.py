import csv
import io
import random
from dataclasses import replace
from decimal import Decimal

import pytest
from django.utils import translation

from offers.evaluation.evaluate import evaluate
from offers.evaluation.tender import Bid, Item, Supplier, Tender
from offers.reports.workbook import comparison_workbook
from offers.reports.workbook_items import comparison_csv
from tests.reports.awards import assert_stored_values, recalculated
from tests.sheets.books import CASES, case_tender, loaded

NAMES = ["=1+1", "+420", "-5", "@SUM(A1)", "<r>&</r>", "a_x0041_b"]


def values(sheet):
    return [cell for row in sheet.iter_rows(values_only=True) for cell in row if cell is not None]


def random_tender(vat_rounding):
    """Three decimals times halves: many rows land exactly on half a haléř."""
    chance = random.Random(vat_rounding)
    items = tuple(
        Item(
            code=str(index),
            quantity=Decimal(chance.randint(1, 400)) / 2,
            per=chance.choice(["month", "contract"]),
            section=chance.choice("abc"),
            vat_rate=chance.choice([None, Decimal(12), Decimal("10.5")]),
        )
        for index in range(150)
    )
    prices = [{item.code: Decimal(chance.randint(0, 10**6)) / 1000 for item in items} for _ in "AB"]
    bids = tuple(
        Bid(id=n, supplier=Supplier(name=n), prices=p) for n, p in zip("AB", prices, strict=True)
    )
    return Tender(title="Test", months=36, vat_rounding=vat_rounding, items=items, bids=bids)


def test_the_real_bid_shows_without_calculation():
    with translation.override("cs"):
        data = comparison_workbook(evaluate(case_tender("price-fire-brigade")))
    summary, items, audit, *_rest = loaded(data, data_only=True)
    working = "63 511,20 + 9 930,71 = 73 441,91"
    assert any(working in str(cell).replace("\u00a0", " ") for cell in values(summary))
    assert {63511.2, 9930.71, 73441.91} <= set(values(items))
    assert {4025.34, 73441.91} <= set(values(audit))
    assert (items.freeze_panes, items["G5"].number_format) == ("C4", "#,##0.00")


def test_names_stay_text_in_xlsx_and_csv():
    items = tuple(Item(code=name, name=name, quantity=Decimal(1)) for name in NAMES)
    bid = Bid(id="A", supplier=Supplier(name=NAMES[0]))
    evaluation = evaluate(Tender(title=NAMES[0], items=items, bids=(bid,)))
    cells = [c for sheet in loaded(comparison_workbook(evaluation)) for row in sheet for c in row]
    for name in NAMES[:5]:
        assert {cell.data_type for cell in cells if cell.value == name} == {"s"}
    rows = list(csv.reader(io.StringIO(comparison_csv(evaluation).decode("utf-8-sig"))))
    assert [row[1] for row in rows[2:8]] == [f"'{name}" for name in NAMES[:4]] + NAMES[4:]
    assert rows[0][5].startswith("'=1+1")


def test_a_tender_with_nothing_in_it_has_a_summary():
    [summary] = loaded(comparison_workbook(evaluate(Tender(title="Prázdná"))))
    assert "There are no bids yet." in values(summary)


@pytest.mark.office
def test_libreoffice_recalculates_the_audit_sheet_to_the_same_figures(tmp_path):
    names = [path.stem for path in CASES.glob("price-*.json") if "refuse" not in path.stem]
    tenders = {name: case_tender(name) for name in names}
    tenders |= {mode: random_tender(mode) for mode in ("total", "section", "line")}
    brigade = tenders["price-fire-brigade"]
    stated = replace(
        brigade.bids[0].stated, month=replace(brigade.bids[0].stated.month, gross=Decimal(7))
    )
    tenders["stated"] = replace(
        brigade, bids=(replace(brigade.bids[0], stated=stated, evaluate_on="stated"),)
    )
    books = {name: comparison_workbook(evaluate(tender)) for name, tender in tenders.items()}
    for name, book in recalculated(books, tmp_path).items():
        assert_stored_values(name, books[name], book)


def test_scores_findings_and_charts_come_from_the_evaluation():
    scored = evaluate(case_tender("score-mixed-methods"))
    book = loaded(comparison_workbook(scored))
    assert len(book["Summary"]._charts) == 2
    assert {float(result.score) for result in scored.lots[0].ranked} <= set(values(book["Scores"]))
    close = evaluate(case_tender("finding-break-even"))
    safety = loaded(comparison_workbook(close))["Sensitivity"]
    assert close.lots[0].sensitivity.break_evens[0].message in values(safety)
    assert len(safety._charts) == 1
    printed = evaluate(case_tender("finding-fire-brigade-as-printed"))
    messages = {finding.message for result in printed.bids.values() for finding in result.findings}
    assert messages
    assert messages <= set(values(loaded(comparison_workbook(printed))["Findings"]))
