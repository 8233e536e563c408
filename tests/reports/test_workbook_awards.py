"""Every way of awarding in the workbook's formulas, its summary and the CSV."""

import csv
import io
import re
from functools import reduce
from operator import getitem

import pytest
from django.utils import translation

from offers.evaluation.evaluate import evaluate
from offers.reports.workbook import comparison_workbook
from offers.reports.workbook_items import comparison_csv
from tests.reports.awards import (
    assert_stored_values,
    kinds,
    mixed,
    plain,
    recalculated,
    tender_of,
)
from tests.sheets.books import loaded, saved

# Excel 2010 and LibreOffice have them all.
FUNCTIONS = {
    *("AND", "AVERAGE", "COUNT", "COUNTIF", "IF", "INDEX", "ISNUMBER", "LOG", "MATCH", "MAX"),
    *("MIN", "N", "RANK", "ROUND", "ROUNDUP", "SUM", "SUMPRODUCT"),
}
NET = "Total without VAT for the contract"
GROSS = "Total with VAT for the contract"
ALL = "For all bids"

# The tender, the cell's sheet, row label and column title, the place in the file, the new value.
CHANGES = [
    ("award-total-only", "Ranking", GROSS, "Supplier B", "bids 1 stated contract gross", 400000.07),
    ("award-total-only", "Ranking", NET, "Supplier C", "bids 2 stated", 5),
    ("award-total-only", "Ranking", NET, "Supplier A", "bids 0 stated contract net", None),
    ("gross", "Ranking", "VAT rate in per cent", ALL, "vat_rate", 25),
    ("gross", "Ranking", "Exchange rate", "Supplier B", "bids 1 exchange_rate", 20.5),
    ("gross", "Ranking", NET, "Supplier A", "bids 0 stated contract net", -1),
    (
        "award-discount-off-list",
        "Audit",
        "Discount in per cent",
        "Supplier A",
        "bids 0 discounts *",
        4.125,
    ),
    (
        "award-discount-off-list",
        "Audit",
        "Discount in per cent: fuel",
        "Supplier A",
        "bids 0 discounts fuel",
        99.9,
    ),
    ("award-deduction", "Audit", "scrap", "Supplier B", "bids 1 prices scrap", -0.01),
    ("award-deduction", "Audit", "scrap", "Supplier A", "bids 0 prices scrap", None),
    ("award-several-prices", "Audit", "sup", "Supplier B", "bids 1 prices sup", 19),
    ("award-capped-value", "Ranking", "w", "Supplier A", "bids 0 values w", 60),
    ("award-capped-value", "Ranking", "Highest value that counts", ALL, "criteria 1 cap", 200),
    ("award-bands", "Ranking", "y", "Supplier B", "bids 1 values y", 3),
    ("award-bands", "Ranking", "Weight", ALL, "criteria 0 weight", 200),
    ("award-sub-criteria", "Ranking", "s1", "Supplier B", "bids 1 values s1", 20),
    (
        "award-twice-the-lowest",
        "Ranking",
        "Multiple of the lowest value",
        ALL,
        "criteria 0 worst_factor",
        3,
    ),
    ("award-adjusted-price", "Ranking", "Weight", ALL, "criteria 0 weight", 1000),
    ("no-points", "Ranking", "q", "Supplier E", "bids 4 values q", 9),
    ("halves", "Ranking", "Mark 2", "Supplier A", "bids 0 values q 1", 9),
    ("award-criteria-by-lot", "Ranking", "w", "Supplier B2", "bids 3 values w", 12),
    ("every-key", "Ranking", "Time to repair (h)", "Fictional Alfa", "bids 0 values repair", 97),
    (
        "award-combined-discount",
        "Allocation",
        "1, 2",
        "Discount in per cent",
        "combinations 0 percent",
        12.5,
    ),
    ("award-one-lot-each", "Audit 1", "x", "Beta", "bids 2 prices x", 99),
]


def evaluated(name):
    return evaluate(tender_of(kinds()[name]))


def book_of(name):
    return loaded(comparison_workbook(evaluated(name)), data_only=True)


def rows_of(sheet):
    return [[x for x in map(plain, row) if x is not None] for row in sheet.values]


def cell_at(sheet, label, title):
    """In the first row with this label under a column with this title."""
    column = None
    for row in sheet.iter_rows():
        if column is not None and label in (row[0].value, row[1].value):
            # The audit has a bid's terms in the second of its two columns.
            return row[column + (sheet.title == "Audit" and row[0].value is None)]
        column = next((c.column - 1 for c in row if title in str(c.value)), column)
    raise LookupError(label)


def assert_ranking(name, book, evaluation, order):
    """`order` is the evaluation whose bids the columns follow."""
    blocks = []
    for row in book["Ranking"].values:
        if row[1] == ALL:
            blocks.append({})
        elif blocks and row[0]:
            blocks[-1][row[0].partition(": with")[0]] = row[2:]
    for lot, block in zip((x for x in order.lots if x.bids), blocks, strict=True):
        on = block.get("Adjusted price") or block.get("Price per point")
        prices = block.get("Price of a bid that competes")
        for column, id in enumerate(each.bid.id for each in lot.bids):
            result = evaluation.bids[id]
            expected = result.rank, result.score, result.ranked_on, result.rank and result.price
            found = (
                row and plain(row[column])
                for row in (block["Rank"], block.get("Points in all"), on, prices)
            )
            assert list(found) == [x and float(x) for x in expected], (name, id)


@pytest.mark.office
def test_libreoffice_recalculates_each_way_of_awarding_to_the_same_figures(tmp_path):
    files = kinds() | {f"mixed-{seed}": mixed(seed) for seed in range(12)}
    evaluations = {name: evaluate(tender_of(data)) for name, data in files.items()}
    books = {name: comparison_workbook(each) for name, each in evaluations.items()}
    with translation.override("cs"):
        czech = {
            f"cs-{x}": comparison_workbook(evaluations[x]) for x in ("every-key", "tied-allocation")
        }
    for name, book in recalculated(books | czech, tmp_path).items():
        assert_stored_values(name, (books | czech)[name], book)
        if name in books:
            assert_ranking(name, book, evaluations[name], evaluations[name])
            written = (x for sheet in loaded(books[name]) for row in sheet.values for x in row)
            formulas = " ".join(x for x in written if str(x).startswith("="))
            assert set(re.findall(r"([\w.]+)\(", formulas)) <= FUNCTIONS


@pytest.mark.office
def test_a_changed_cell_gives_what_the_changed_tender_gives(tmp_path):
    books, results = {}, {}
    for number, (name, sheet, label, title, place, value) in enumerate(CHANGES):
        data = kinds()[name]
        before = evaluate(tender_of(data))
        book = loaded(comparison_workbook(before))
        cell = cell_at(book[sheet], label, title)
        assert cell.data_type != "f"
        cell.value = value
        *path, key = (int(x) if x.isdigit() else x for x in place.split())
        text = None if value is None else str(value)
        reduce(getitem, path, data)[key] = {"contract": {"net": text}} if key == "stated" else text
        after = evaluate(tender_of(data))
        figures = [
            [
                (x.price, x.score, x.rank, lot.awarded_price(x))
                for lot in each.lots
                for x in lot.bids
            ]
            for each in (before, after)
        ]
        assert figures[0] != figures[1], place
        books[f"{number}-{name}"], results[f"{number}-{name}"] = saved(book), (after, before)
    for name, book in recalculated(books, tmp_path).items():
        after, before = results[name]
        assert_ranking(name, book, after, before)
        if allocation := after.allocation:
            offers = allocation, allocation.own_winners, allocation.single_supplier
            assert rows_of(book["Allocation"])[-1][1:] == [float(each.total) for each in offers]


@pytest.mark.parametrize(
    ("name", "sheets"),
    [
        ("award-total-only", ["Ranking", "Sensitivity"]),
        ("award-no-price", ["Ranking", "Scores", "Sensitivity"]),
        ("lot-left-over", ["Ranking", "Allocation", "Sensitivity"]),
        ("award-deduction", ["Comparison", "Audit", "Ranking", "Sensitivity"]),
    ],
)
def test_a_tender_gets_only_the_sheets_that_it_fills(name, sheets):
    assert [x for x in book_of(name).sheetnames if x != "Findings"] == ["Summary", *sheets]


def test_with_no_price_no_sheet_shows_one():
    book = book_of("award-no-price")
    assert [1, "Supplier B", 90] in rows_of(book["Summary"])
    assert "price" not in str([rows_of(book[x]) for x in ("Summary", "Ranking")]).lower()


def test_the_summary_says_what_was_converted_and_who_is_awarded():
    totals = rows_of(book_of("award-total-only")["Summary"])
    assert [1, "Supplier B", 250000, 250000, 52500, 302500] in totals
    assert [row for row in totals if "converted" in str(row)] == [
        ["Supplier B: The bid states only the total with VAT, so the other is converted from it."]
    ]
    lots = str(rows_of(book_of("award-combined-discount")["Summary"]))
    assert "Selected bid: Beta (Price after the discount: 92.40" in lots
    assert "Selected bid: Alfa" not in lots
    framework = rows_of(book_of("tied-framework")["Summary"])
    assert ["Selected bid: Supplier A"] in framework
    assert ["The award waits for the authority's decision."] in framework


def test_the_allocation_stands_beside_the_own_winners_and_the_single_supplier():
    rows = rows_of(book_of("award-combined-discount")["Allocation"])
    assert ["The choice of the allocation and of the single supplier is not a formula."] in rows
    assert rows[-3:] == [
        ["Lot 1", "Beta", 105, 12, 92.4, "Alfa", 100, "Beta", 105, 12, 92.4],
        ["Lot 2", "Beta", 230, 12, 202.4, "Alfa", 200, "Beta", 230, 12, 202.4],
        ["Total", 294.8, 300, 294.8],
    ]


def test_csv_has_totals_list_prices_and_discounts():
    def table(name):
        text = comparison_csv(evaluated(name)).decode("utf-8-sig")
        return [list(filter(None, row)) for row in csv.reader(io.StringIO(text))]

    assert table("award-total-only")[1:] == [
        ["1", "Supplier B", "250000.00", "250000.00", "52500.00", "302500.00"],
        ["2", "Supplier A", "300000.00", "50000.00", "300000.00", "63000.00", "363000.00"],
        ["Incomplete", "Supplier C"],
    ]
    assert table("award-no-price")[:2] == [
        ["Rank", "Supplier", "IČO", "Score"],
        ["1", "Supplier B", "90.00"],
    ]
    discounts = table("award-discount-off-list")
    assert ["Discount in per cent", "3.5"] in discounts
    assert ["a", "1000", "once", "38.90", "37.5385", "37538.50", "37.344", "37344.00"] in discounts
    assert ["scrap", "10.5", "once", "-4000.01", "-42000.11", "50000", "525000.00"] in table(
        "award-deduction"
    )
