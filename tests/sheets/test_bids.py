from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from offers.evaluation.tender import Tender
from offers.sheets.bids import read_bid
from offers.sheets.cells import Sheet
from offers.sheets.items import items_of
from offers.sheets.reader import read_items
from offers.sheets.stamp import Stamp
from tests.sheets.books import HEADER, read, xlsx
from tests.sheets.layouts import HIDDEN, LAYOUTS

STAMP = Stamp("a", "1")
ROWS = [
    ["0141", "Kabel", "m", 120, 10, 1200],
    ["0141", "Kabel", "m", 8, 20, 160],
    ["0141", "Kabel venkovní", "m", 8, 30, 240],
    ["", "Zásuvka", "ks", 14, 40, 560],
    ["", "Revize", "kpl", 1, 50, 50],
    ["B7", "Doprava", "km", 60, 60, 3600],
]
PRICES = {"0141": 10, "0141 (2)": 20, "0141 (3)": 30, "(1)": 40, "(2)": 50, "B7": 60}


def reading_of(rows):
    return read_items([Sheet("Ceny", [HEADER, *([*row] for row in rows)])])


def tender_of(reading, per="contract", months=1):
    items = tuple(item for _row, item in items_of(reading, lot="1", per=per).items)
    return Tender(title="Kabeláž", items=items, months=months)


def bid_of(rows, found=None, **terms):
    tender = tender_of(reading_of(ROWS), **terms)
    return read_bid(reading_of(rows), tender, "1", expected=STAMP, found=found)


def prices(bid):
    return {code: price.amount for code, price in bid.prices.items()}


def changed(row, column, value):
    rows = [list(each) for each in ROWS]
    rows[row][column] = value
    return rows


def test_items_get_unique_codes():
    assert [item.code for item in tender_of(reading_of(ROWS)).items] == list(PRICES)
    found = items_of(reading_of(ROWS[-1:]), lot="1", per="month", taken={"B7"})
    assert (found.items[0][1].code, found.items[0][1].per, found.renamed) == ("B7 (2)", "month", 1)


def test_a_quantity_that_cannot_be_stored_holds_up_only_its_row():
    found = items_of(reading_of(changed(5, 3, 10**13)), lot="1", per="contract")
    [problem] = found.problems
    assert (problem.cell, "12 digits" in problem.cause, len(found.items)) == ("D7", True, 5)


@pytest.mark.parametrize(
    ("cells", "unit", "quantity"),
    [
        (["km", 0.1234567], "km", "0.123457"),
        (["km", ""], "km", "0"),
        (["soubor", ""], "soubor", "1"),
        (["%", ""], "lump sum", "1"),
        (["%", 0], "lump sum", "1"),
    ],
)
def test_a_quantity_that_is_not_the_cells_own_is_noted(cells, unit, quantity):
    reading = reading_of([*(row[:4] for row in ROWS[:5]), ["B7", "Doprava", *cells]])
    found = items_of(reading, lot="1", per="contract")
    item = found.items[-1][1]
    assert (item.unit, item.quantity, found.problems) == (unit, Decimal(quantity), [])
    assert [note.cell for note in found.notes] == ["D7"] or reading.rows[-1].quantity == 1


@pytest.mark.parametrize(
    ("cells", "price"),
    [
        ([22.1, 2.5, 55.25], ("55.25", "F7")),
        ([2210, 2.5, 55.25], ("55.25", "F7")),
        ([22.1, 2.5, ""], ("55.25", "E7")),
        (["", "", 70], ("70.00", "F7")),
        (["", "", 0], None),
    ],
)
def test_a_percent_row_is_priced_by_its_total_whatever_its_base(cells, price):
    row = ["P", "Přesun hmot", "%"]
    tender = tender_of(reading_of([*ROWS[:5], row]))
    reading = reading_of([*ROWS[:5], row + cells])
    bid = read_bid(reading, tender, "1", expected=STAMP, found=None)
    found = bid.prices.get("P")
    assert (found and (str(found.amount), found.cell), bid.deviations) == (price, [])


@pytest.mark.parametrize("name", ["SO 02", "List1"])
def test_one_sheet_of_a_bill_goes_to_its_own_items_among_those_that_repeat(name):
    own = {"SO 01": ROWS[3], "SO 02": ROWS[4]}
    sheets = [Sheet(sheet, [HEADER, ROWS[5], row]) for sheet, row in own.items()]
    part = read_items([Sheet(name, sheets[1].rows)])
    bid = read_bid(part, tender_of(read_items(sheets)), "1", expected=STAMP, found=None)
    assert (prices(bid), bid.missing) == ({"B7 (2)": 60, "(2)": 50}, {"B7", "(1)"})


@given(st.permutations(ROWS))
def test_rows_match_in_any_order(rows):
    bid = bid_of(rows)
    assert (prices(bid), bid.remarks) == (PRICES, [])
    assert bid.prices["B7"].cell == f"E{rows.index(ROWS[5]) + 2}"
    assert bid.stated_rows["B7"] == 3600


@pytest.mark.parametrize(
    ("rows", "remark", "lost"),
    [
        (changed(5, 3, 50), ("quantity", "D7"), None),
        (changed(0, 3, 100), ("quantity", "D2"), None),
        (changed(5, 2, "hod"), ("unit", "C7"), None),
        (changed(5, 1, "Přeprava"), ("name", "B7"), None),
        (changed(3, 1, "Krabice"), ("name", "B5"), None),
        (ROWS[1:], ("missing", ""), "0141"),
        ([*ROWS, ["X", "Navíc", "ks", 1, 5, 5]], ("added", "B8"), None),
        ([*ROWS, ROWS[3]], ("doubled", "B8"), None),
        ([*ROWS, ["B7", "Doprava", "km", 60, 1, 60]], ("doubled", "B8"), "B7"),
        (changed(5, 4, "v ceně"), ("unreadable", "E7"), "B7"),
        (changed(5, 4, 10**13), ("unreadable", "E7"), "B7"),
        (changed(5, 4, 60.00000001), ("rounded", "E7"), None),
    ],
)
def test_each_difference_is_reported_with_its_cell(rows, remark, lost):
    bid = bid_of(rows)
    assert [(found.kind, found.cell) for found in bid.remarks] == [remark]
    assert prices(bid) == {code: price for code, price in PRICES.items() if code != lost}


def test_a_code_matches_without_its_leading_zero_and_in_any_case():
    rows = [[141.0 if row[0] == "0141" else row[0].lower(), "", *row[2:]] for row in ROWS if row[0]]
    assert prices(bid_of(rows)) == {code: p for code, p in PRICES.items() if code[0] != "("}


def test_a_form_of_another_version_or_tender_is_reported():
    assert [r.kind for r in bid_of(ROWS, STAMP._replace(version="2")).remarks] == ["outdated"]
    assert [r.kind for r in bid_of(ROWS, STAMP._replace(tender="b")).remarks] == ["other_tender"]


def total(label, amount):
    return ["", label, "", "", "", amount]


@pytest.mark.parametrize(
    ("rows", "terms", "expected"),
    [
        (
            [
                *ROWS,
                total("Celkem bez DPH", 5810),
                total("DPH 21 %", 1220.1),
                total("Cena vč. DPH", 7030.1),
            ],
            {},
            {("contract", "net"): "F8", ("contract", "gross"): "F10"},
        ),
        ([*ROWS[:3], total("Celkem", 1600), *ROWS[3:], total("Celkem", 4210)], {}, {}),
        (
            [
                *ROWS[:3],
                total("Celkem", 1600),
                *ROWS[3:],
                total("Celkem", 4210),
                total("Celkem", 5810),
            ],
            {},
            {("contract", "net"): "F10"},
        ),
        (
            [*ROWS, total("Celkem", 5810), total("Celkem za 24 měsíců", 139440)],
            {"per": "month", "months": 24},
            {("month", "net"): "F8", ("contract", "net"): "F9"},
        ),
    ],
)
def test_stated_totals_are_told_from_subtotals(rows, terms, expected):
    assert {key: found.cell for key, found in bid_of(rows, **terms).totals.items()} == expected


@pytest.mark.parametrize("name", ["kros", "rts"])
def test_an_export_comes_back_with_its_total(name):
    reading = read(xlsx(LAYOUTS[name], **HIDDEN.get(name, {})))
    tender = tender_of(reading)
    bid = read_bid(reading, tender, "1", expected=STAMP, found=None)
    assert (list(prices(bid).values()), bid.remarks) == ([400, Decimal("31.2")], [])
    assert bid.totals["contract", "net"].amount == Decimal("4659.6")


def test_a_period_that_is_neither_a_month_nor_the_contract_is_reported():
    periods = ["měsíčně", "jednorázově", "ročně", "čtvrtletně", "per year"]
    rows = [[f"Služba {n}", "ks", 1, period] for n, period in enumerate(periods)]
    sheet = Sheet("Ceny", [["Název", "MJ", "Množství", "Období"], *rows])
    found = items_of(read_items([sheet]), lot="1", per="contract")
    assert [item.per for _row, item in found.items] == ["month", "contract"]
    assert [problem.cell for problem in found.problems] == ["D4", "D5", "D6"]


def test_the_total_for_the_whole_term_is_the_stated_price():
    sums = [
        ["", "Celkem za měsíc", "", "", "", 5810],
        ["", "Celkem za 10 měsíců", "", "", "", 58100],
    ]
    assert bid_of(ROWS + sums).totals["contract", "net"].amount == 58100


def test_a_total_of_several_periods_is_not_taken_for_one_with_vat():
    rows = [[*row[:5], row[5] * 24] for row in ROWS] + [["", "Celkem", "", "", "", 5810 * 24]]
    reading = read_items([Sheet("Ceny", [[*HEADER[:5], "Cena za 24 měsíců"], *rows])])
    bid = read_bid(reading, tender_of(reading_of(ROWS)), "1", expected=STAMP, found=None)
    assert list(bid.totals) == [("contract", "net")]


def test_a_lump_sum_of_a_later_bidder_counts_once():
    rows = [
        ["", "", "", "Alfa s.r.o.", "", "Beta a.s."],
        ["Název", "MJ", "Množství", "J. cena", "Celkem", "J. cena", "Celkem"],
        ["Výkop", "m3", 30, 90, 2700, 80, 2400],
        ["Zásyp", "m3", 12, 350, 4200, 300, 3600],
        ["Sleva", "", "", "", "", "", -500],
        ["Celkem", "", "", "", 6900, "", 5500],
    ]
    items = tender_of(read_items([Sheet("Ceny", rows)])).items
    assert [item.quantity for item in items] == [30, 12, 1]
