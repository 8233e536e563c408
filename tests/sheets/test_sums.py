"""Made-up files that only arithmetic can read, and what the reader says about each."""

from decimal import Decimal

import pytest

from offers.base import language
from offers.sheets.cells import Sheet
from offers.sheets.labels import Role
from offers.sheets.reader import read_items
from offers.sheets.reading import Choices
from tests.sheets.books import HEADER, figures, read, xlsx
from tests.sheets.layouts import HIDDEN, LAYOUTS

HEAD = "Popis|MJ|Množství|J.cena|Celkem\n"
ROWS = "Výkop|m3|30|90|2700\nZásyp|m3|12|350|4200\n"
FENCE = "Sloupek|ks|10|100|1000\nPletivo|m|10|200|2000\n"
TABLE = HEAD + ROWS
TWO = "30×90 12×350"
FOUR = TWO + " 10×100 10×200"


@pytest.fixture(autouse=True)
def _in_english(monkeypatch):
    monkeypatch.setattr(language, "current_language", lambda: "en")


def reading_of(book, **choices):
    """A text is one sheet. A sheet whose name ends with "!" is hidden."""
    sheets = book if isinstance(book, dict) else {"A": book}
    return read_items(
        [
            Sheet(name, [line.split("|") for line in text.splitlines()], name.endswith("!"))
            for name, text in sheets.items()
        ],
        Choices(**choices),
    )


def products(reading):
    return " ".join(f"{count or ''}×{price or ''}" for _name, count, price in figures(reading))


# The file, its quantities and prices, `reconciled`, and words of each warning.
FILES = {
    "lump sums among sections": (
        "Položka|Množství|Jednotková cena|Celkem\nBourání\nStřecha|Komplet||120000\n"
        "Suť|12 t|1500|18000\nLešení|||40000\nMezisoučet|||178000\nNová střecha\n"
        "Krytina|250 m²|890|222500\nMezisoučet|||222500\nCelkem bez DPH|||400500\n"
        "DPH 21 %|||84105\nCelkem s DPH|||484605\nZáloha|||100000",
        "1×120000 12×1500 1×40000 250×890", True, ["left out: row 13", "lump sums: row 3"],
    ),
    "headings with sums over lump sums": (
        "Č.|Popis|MJ|Množství|J.cena|Celkem\n1|Zemní práce||||10700\n1.1|Výkop|m3|30|90|2700\n"
        "1.2|Přesun||||8000\n2|Ostatní||||5000\n2.1|Úklid||||5000\n|Celkem||||15700",
        "30×90 1×8000 1×5000", True, ["lump sums"],
    ),
    "roll-ups that a total shows": (
        HEAD + "Zem|kpl|1|6900|6900\n" + ROWS + "Plot|kpl|1|3000|3000\n" + FENCE
        + "Celkem||||9900",
        FOUR, True, [],
    ),
    "a roll-up that its number shows": (
        "Kód|Popis|MJ|Množství|J.cena|Celkem\n1|Zem|m3|42|164,29|6900\n1.1|Výkop|m3|30|90|2700\n"
        "1.2|Zásyp|m3|12|350|4200\n2|Kabel|m|10|10|100",
        TWO + " 10×10", None, ["sums of others were left out: row 2"],
    ),
    "round items that add up by chance": (
        HEAD + "Zábor|kpl|1|5000|5000\nGeodet|kpl|1|2000|2000\nRevize|kpl|1|3000|3000",
        "1×5000 1×2000 1×3000", None, [],
    ),
    "round lump sums that add up by chance": (
        "Název|Cena\nZábor|5000\nGeodet|2000\nRevize|3000\nÚklid|3000",
        "1×5000 1×2000 1×3000 1×3000", None, ["lump sums"],
    ),
    "round lump sums under their heading's sum": (
        "Název|Cena\nOstatní|5000\nGeodet|2000\nRevize|3000\nCelkem|5000",
        "1×2000 1×3000", True, ["lump sums"],
    ),
    "pages and their collection": (
        TABLE + "Carried to collection||||6900\n" + FENCE + "Carried to collection||||3000\n"
        "Page 1||||6900\nPage 2||||3000\nTotal||||9900",
        FOUR, True, [],
    ),
    "a discount below the subtotal": (
        TABLE + "Celkem||||6900\nSleva||||-400\nCelkem po slevě||||6500",
        TWO + " 1×-400", True, ["lump sums"],
    ),
    "per cent rows": (
        TABLE + "Přesun|%||1,5|63\nPřirážka|%|2|4200|84\nCelkem||||7047",
        TWO + " ×63 2×42", True, ["worked out", "lump sums"],
    ),
    "an unknown language, with weights": (
        "Tétel|Egység|Darab|Súly|Össz súly|Ár|Érték\nÁrok ásása|m3|30|7|210|90|2700\n"
        "Föld töltése|m3|12|3|36|350|4200\nTotal||||||6900",
        TWO, True, ["told by what they hold"],
    ),
    "only words and amounts": (
        "Projekt stavby|12000\nAutorský dozor|8000\nCelkem|20000",
        "1×12000 1×8000", True, ["told by what they hold", "lump sums"],
    ),
    "a bare price and no total": (
        "Název|Množství|Cena\nVýkop|30|90\nZásyp|12|350", TWO, None, ["could as well"],
    ),
    "other figures in an unpriced table": (
        "Popis|MJ|Počet|Příkon|Příkon celkem|Cena/MJ|Cena celkem\nLampa|ks|30|60|1800||0\n"
        "Zdroj|ks|12|30|360|[doplní dodavatel]|0",
        "30× 12×", None, [],
    ),
    "row totals with VAT": (
        "Popis|MJ|Počet|Cena/MJ|Celkem\nKabel|m|30|90|3267\nZásuvka|ks|12|350|5082\n"
        "Celkem||||8349",
        TWO, True, ["include VAT"],
    ),
    "row totals for the term": (
        "Služba|Počet|Cena za měsíc|Počet měsíců|Cena celkem\nLinka|4|100|24|9600\n"
        "Karta|10|50|24|12000\nCelkem||||21600",
        "4×100 10×50", True, ["several periods"],
    ),
    "a decimal mark that the total settles": (HEAD + "Výkop|m3|1,250|8|10", "1.25×8", None, []),
    "figures below the measurements": (
        "No.|Description|Qty|Unit|Rate|Amount\n1|Trench\n|Long wall|20\n|Short wall|10\n"
        "|Total|30|cum|90|2700",
        "30×90", None, [],
    ),
    "a wrong row is not mended": (
        HEAD + "Výkop|m3|30|90|2000\nZásyp|m3|12|350|4200\nCelkem||||6200",
        TWO, False, ["is 6,200.00, but the rows give 6,900.00", "not the row's total: row 2"],
    ),
    "a total one crown off": (TABLE + "Celkem||||6901", TWO, False, ["6,901.00"]),
    "a total 15 per cent off": (TABLE + "Celkem||||7935", TWO, False, ["7,935.00"]),
    "a wrong subtotal": (
        TABLE + "Celkem A||||6000\n" + FENCE + "Celkem B||||3000\nCelkem||||9900",
        FOUR, True, ["E4: “Celkem A” is 6,000.00"],
    ),
    "items past the total": (TABLE + "Celkem||||6900\n" + FENCE, FOUR, False, ["9,900.00"]),
    "a cover that omits a sheet": (
        {"Rekapitulace": "Celkem bez DPH|6900", "A": TABLE, "B": HEAD + FENCE},
        FOUR, False, ["9,900.00"],
    ),
    "a total of one sheet only": (
        {"A": TABLE + "Celkem||||6900", "B": HEAD + FENCE}, FOUR, None, [],
    ),
    "other costs that the cover includes": (
        {"Krycí list": "Cena bez DPH|7600", "A": TABLE, "VRN": "Název|Cena\nZábor|700"},
        TWO + " 1×700", True, ["lump sums"],
    ),
    "other costs and no total": (
        {"A": TABLE, "VRN": "Název|Cena\nZábor|700"}, TWO, None, ["“VRN”, cell A1"],
    ),
    "a summary with one item of its own": (
        {
            "Souhrn": HEAD + "Zem|kpl|1|6900|6900\nZábor|kpl|1|700|700\nCelkem||||7600",
            "Zem": TABLE,
        },
        "1×700 " + TWO, True, [],
    ),
    "a hidden sheet": ({"A": TABLE, "B!": HEAD + FENCE}, TWO, None, ["was not read"]),
    "a copy": ({"A": TABLE, "Tisk": TABLE}, TWO, None, ["“Tisk” repeats"]),
    "two equal houses": (
        {"Dům A": TABLE, "Dům B": TABLE}, f"{TWO} {TWO}", None, ["Both were read"],
    ),
    "equal sheets that the total needs": (
        {"Rekapitulace": "Celkem|13800", "Sever": TABLE, "Jih": TABLE}, f"{TWO} {TWO}", True, [],
    ),
}  # fmt: skip


@pytest.mark.parametrize("name", FILES)
def test_a_file_is_read_and_checked(name):
    book, expected, reconciled, words = FILES[name]
    reading = reading_of(book)
    assert (products(reading), reading.reconciled, reading.problems) == (expected, reconciled, [])
    assert len(reading.warnings) == len(words), reading.warnings
    assert all(word in warning for word, warning in zip(words, reading.warnings, strict=True))


@pytest.mark.parametrize("name", ["kros", "rts"])
def test_an_export_has_no_warning(name):
    assert read(xlsx(LAYOUTS[name], **HIDDEN.get(name, {}))).warnings == []


def test_a_cover_sum_that_differs_leads_although_the_table_agrees():
    reading = reading_of("Cena bez DPH||||1000\n" + TABLE + "Celkem||||6900")
    assert [(c.cell, c.stated, c.summed, c.agrees, c.leading) for c in reading.checks] == [
        ("E1", 1000, 6900, False, True),
        ("E5", 6900, 6900, True, False),
    ]


def test_a_price_that_is_worked_out_gives_its_total_and_names_its_cell():
    [row] = reading_of(HEAD + "Výkop|m3|3||100").rows
    assert (row.unit_price, row.price_cell, row.worked_out) == (Decimal("33.333"), "E2", True)


def test_a_number_too_long_for_money_is_reported():
    rows = [HEADER, ["A", "Výkop", "m3", 1e300, 1e300], ["B", "Zásyp", "m3", "1e-99", "", 5]]
    assert [p.cell for p in read_items([Sheet("A", rows)]).problems] == ["D2", "E2", "D3"]


PAIRS = "Popis|MJ|Množství|J.cena|Celkem|J.cena|Celkem\n"
BOTH = "Výkop|m3|30|90|2700|95|2850\nZásyp|m3|12|350|4200|300|3600\n"
BIDS = [("Alfa", 6900, False), ("Beta", 6450, False)]
COMPARISONS = {
    "names above": ("|||Alfa||Beta\n" + PAIRS + BOTH, BIDS),
    "names below": (
        "Popis|MJ|Množství|Jednotková cena||Cena celkem|\n|||Alfa|Beta|Alfa|Beta\n"
        "Výkop|m3|30|90|95|2700|2850\nZásyp|m3|12|350|300|4200|3600",
        BIDS,
    ),
    "unit prices, an estimate and a mean": (
        "Popis|MJ|Množství|Odhad|Alfa|Beta|Průměr\nVýkop|m3|30|100|90|95|92,5\n"
        "Zásyp|m3|12|300|350|300|325",
        [("Odhad", 6600, True), *BIDS],
    ),
    "row totals": (
        "Popis|MJ|Množství|Alfa|Beta\nVýkop|m3|30|2700|2850\nZásyp|m3|12|4200|3600\n"
        "Celkem|||6900|6450",
        BIDS,
    ),
    "a sheet each": (
        {"Alfa": TABLE, "Beta": HEAD + "Zásyp|m3|12|300|3600\nVýkop|m3|30|95|2850"},
        BIDS,
    ),
    "in another order on the second sheet": (
        {
            "A": "|||Alfa||Beta\n" + PAIRS + "Výkop|m3|30|90|2700|95|2850",
            "B": "|||Beta||Alfa\n" + PAIRS + "Zásyp|m3|12|300|3600|350|4200",
        },
        BIDS,
    ),
}


@pytest.mark.parametrize("name", COMPARISONS)
def test_bidders_side_by_side(name):
    book, expected = COMPARISONS[name]
    reading = reading_of(book)
    assert [(bidder.name, bidder.total, bidder.estimate) for bidder in reading.bidders] == expected
    assert products(reading) == TWO
    assert [row.unit_price for row in reading.bidders[-1].rows] == [95, 300]


def test_each_bidder_is_checked_against_its_own_total():
    reading = reading_of("|||Alfa||Beta\n" + PAIRS + BOTH + "Celkem||||6900||6000")
    assert [bidder.stated.cell for bidder in reading.bidders] == ["E5", "G5"]
    assert "G5: “Celkem” is 6,000.00, but the rows give 6,450.00" in reading.warnings[0]


def test_corrections_that_change_nothing_keep_the_bidders_and_others_choose_one():
    book = COMPARISONS["names above"][0]
    [table] = reading_of(book).used
    same = reading_of(book, columns={table.key: dict(table.columns)}, sheets=frozenset("A"))
    columns = {**table.columns, Role.UNIT_PRICE: 5, Role.TOTAL: 6}
    other = reading_of(book, columns={table.key: columns})
    assert (len(same.bidders), products(other), other.bidders) == (2, "30×95 12×300", [])


@pytest.mark.parametrize("label", ["Cena díla", "Konečná cena", "Ogółem netto"])
def test_a_final_price_that_differs_is_not_outweighed_by_the_sheets_total(label):
    reading = reading_of({"Krycí list": f"{label}|7935", "A": TABLE + "Celkem||||6900"})
    assert (reading.reconciled, reading.leading_check.stated) == (False, 7935)


def test_the_total_of_material_does_not_drop_the_price_of_labour():
    reading = reading_of(
        "Popis|MJ|Počet|Materiál/MJ|Materiál celkem|Práce/MJ|Práce celkem\n"
        "Výkop|m3|30|90|2700|5|150\nZásyp|m3|12|350|4200|7|84\nSloupek|ks|10|100|1000|5|50\n"
        "Celkem materiál||||7900\nCelkem práce||||||284"
    )
    assert [row.unit_price for row in reading.rows] == [95, 357, 105]
