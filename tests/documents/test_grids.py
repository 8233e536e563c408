from dataclasses import replace
from decimal import Decimal
from pathlib import Path

import pytest

from offers.base.errors import InputError
from offers.documents.content import Box, Page
from offers.documents.grids import open_tables, price_tables
from offers.documents.layout import lines_of
from offers.documents.pages import read_pages
from offers.documents.prints import compare
from offers.sheets.cells import Sheet
from offers.sheets.supplier import supplier_named
from tests.documents import made
from tests.documents.budgets import HEADERS, write_budget
from tests.documents.printed_layouts import check, print_all
from tests.sheets.books import xlsx
from tests.sheets.generated_layouts import RIGHT

BETA = Path(__file__).parent / "bids" / "beta.pdf"
HEAD = "Kód  Popis                      MJ    Množství     J.cena       Celkem"
DIG = "A1   Výkop rýhy                 m3   1 132,000     500,00   566 000,00"
FILL = "A2   Zásyp                      m3      50,000     200,00    10 000,00"
SUM = "     Celkem bez DPH                                         576 000,00"
ITEMS = [("Výkop rýhy", "m3", 1132, 500), ("Zásyp", "m3", 50, 200)]


def page(*lines, number=1, **more):
    """Lines as a typewriter sets them, with 5 points to a letter and 12 to a line."""
    pieces = []
    for row, line in enumerate(lines):
        left = 50
        for word in line.split(" "):
            if word:
                pieces.append((left, 100 + 12 * row, left + 5 * len(word), 110 + 12 * row, word))
            left += 5 * len(word) + 5
    return Page(number, lines_of(pieces), 595, 842, **more)


def items(tables):
    return [(row.name, row.unit, row.quantity, row.unit_price) for row in tables.reading.rows]


def test_a_budget_goes_on_without_its_header_and_each_price_has_its_place():
    tables = price_tables(list(read_pages(BETA, "pdf")))
    name = (
        "Výkop v hornině třídy těžitelnosti I, se svislým přemístěním a naložením na "
        "dopravní prostředek"
    )
    assert items(tables) == [
        (name, "m3", 100, 500),
        ("Zásyp", "m3", 50, 200),
        ("Dlažba", "m2", 200, 850),
        ("Obrubník", "m", 80, 400),
    ]
    assert (tables.reading.reconciled, tables.reading.warnings, tables.pages) == (True, [], [4, 5])
    row = tables.reading.rows[2]
    place = tables.place("beta.pdf", row.sheet, row.price_cell)
    assert (place.page, place.text) == (5, "B1 Dlažba m2 200,000 850,00 170 000,00")


def test_a_place_is_the_box_of_the_cell():
    tables = price_tables([page(HEAD, DIG, FILL, SUM)])
    assert tables.place("a.pdf", "str. 1", "E2").box == Box(305, 112, 335, 122)


def test_english_numbers_are_read():
    lines = [line.replace(",", ".") for line in (DIG, FILL, SUM)]
    lines = [x.replace("1 132", "1,132").replace(" 000.", ",000.") for x in lines]
    tables = price_tables([page(HEAD, *lines)])
    assert (items(tables), tables.reading.reconciled) == (ITEMS, True)


def test_a_repeated_header_and_running_heads_are_left_out():
    pages = [
        page("Stavba: Chodník", HEAD, DIG, "", "Strana 1 z 2"),
        page("Stavba: Chodník", HEAD, FILL, SUM, "", "Strana 2 z 2", number=2),
    ]
    tables = price_tables(pages)
    assert (items(tables), [sheet.name for sheet in tables.sheets]) == (ITEMS, ["str. 1–2"])
    assert [line.text for line in tables.reading.left_out] == ["Celkem bez DPH"]


def test_a_wrapped_name_is_joined_and_a_note_is_not():
    long = DIG.replace("Výkop rýhy              ", "Výkop rýhy v hornině pro")
    tables = price_tables([page(HEAD, long, "     kanalizaci", FILL, "     bez hutnění", SUM)])
    assert [item[0] for item in items(tables)] == ["Výkop rýhy v hornině pro kanalizaci", "Zásyp"]


def test_a_joined_name_is_doubted_in_a_table_that_has_notes_like_it():
    long = DIG.replace("Výkop rýhy              ", "Výkop rýhy v hornině pro")
    wrapped = [HEAD, long, "     kanalizaci", FILL]
    assert price_tables([page(*wrapped, SUM)]).reading.warnings == []
    reading = price_tables([page(*wrapped, "     bez hutnění", SUM)]).reading
    assert ["may hold a note" in text for text in reading.warnings] == [True]
    assert reading.doubts == []


def test_a_name_with_other_text_printed_over_it_is_doubted():
    printed = page(HEAD, DIG, FILL, SUM)
    pieces = [(*w.box, w.text) for line in printed.lines for p in line.phrases for w in p.words]
    lines = lines_of([*pieces, (75, 116, 115, 126, "Hutněný")])
    reading = price_tables([replace(printed, lines=lines)]).reading
    assert ["text of another row" in text for text in reading.warnings] == [True]


def test_a_suppliers_name_ends_before_its_number():
    tables = price_tables([page("Dodavatel: Vymyšlená s.r.o., IČO: 25596641", HEAD, DIG, FILL)])
    assert supplier_named(tables.sheets) == "Vymyšlená s.r.o."


def test_a_print_that_no_total_confirms_says_so_but_does_not_blame_the_supplier():
    reading = price_tables([page(HEAD, DIG, FILL)]).reading
    assert ["no total confirms it" in text for text in reading.warnings] == [True]
    assert reading.doubts == []


@pytest.mark.parametrize(
    "lines",
    [
        [f"{DIG[:-10]}{'566':>10}", f"{'000,00':>71}"],
        [f"{'566':>71}", f"{DIG[:-10]}{'000,00':>10}"],
        [DIG, f"{'Kč':>71}"],
    ],
    ids=["top", "bottom", "currency"],
)
def test_an_amount_that_wraps_in_its_cell_is_joined(lines):
    total = [f"{SUM[:-10]}{'576':>10}", f"{'000,00':>71}"]
    tables = price_tables([page(HEAD, *lines, FILL, *total)])
    assert (items(tables), tables.reading.reconciled, tables.reading.warnings) == (ITEMS, True, [])


def test_cells_and_labels_with_only_a_space_between_them_are_parted():
    lines = [
        "Kód  Popis        MJ Množství Cena za   Celkem",
        "                              jednotku",
        "A1   Výkop rýhy   m3 1132",
        "A2   Zásyp        m3 50",
    ]
    assert items(price_tables([page(*lines)])) == [(*item[:3], None) for item in ITEMS]


def test_a_page_whose_columns_have_other_widths_is_cut_on_its_own():
    narrow = [x[:18] + x[32:38] + " " * 14 + x[38:] for x in (HEAD, DIG, FILL)]
    long = [x.replace("rýhy" + " " * 14, "rýhy v hornině pro") for x in (HEAD, DIG, DIG, FILL)]
    tables = price_tables([page(*narrow), page(*long, number=2)])
    assert [item[:2] for item in items(tables)[:3]] == [
        ("Výkop rýhy", "m3"),
        ("Zásyp", "m3"),
        ("Výkop rýhy v hornině pro", "m3"),
    ]
    assert [sheet.name for sheet in tables.sheets] == ["str. 1–2"]
    titled = [page("Rozpočet", *narrow), page("Rozpočet", *long, number=2)]
    assert [sheet.name for sheet in price_tables(titled).sheets] == ["str. 1", "str. 2"]


def test_one_odd_cell_holds_up_only_its_row():
    tables = price_tables([page(HEAD, DIG, FILL.replace("200,00", "######"), SUM)])
    assert items(tables) == [ITEMS[0], ("Zásyp", "m3", 50, None)]
    assert [problem.cell for problem in tables.reading.problems] == ["E3"]


@pytest.mark.parametrize(
    ("scanned", "warning"), [(False, "may show a rounded"), (True, "is not the row's total")]
)
def test_hidden_decimals_explain_a_row_of_a_print_but_not_of_a_scan(scanned, warning):
    rounded = FILL.replace("50,000", " 50,00").replace("10 000,00", "10 000,80")
    total = SUM.replace("000,00", "000,80")
    tables = price_tables([page(HEAD, DIG, rounded, total, scanned=scanned)])
    assert (items(tables), tables.reading.reconciled) == (ITEMS, not scanned)
    assert any(warning in text for text in tables.reading.warnings)
    assert any("Check every value" in text for text in tables.reading.doubts) == scanned


def test_columns_that_are_printed_apart_give_a_warning():
    lines = (HEAD, DIG, FILL)
    pages = [page(*(x[:47] for x in lines)), page(*(x[47:] for x in lines), number=2)]
    assert "wider than the paper" in price_tables(pages).reading.warnings[0]


def test_a_cover_whose_total_differs_is_reported():
    cover = page("Krycí list nabídky", "Nabídková cena bez DPH      570 000,00 Kč")
    tables = price_tables([cover, page(HEAD, DIG, FILL, SUM, number=2)])
    assert (items(tables), tables.reading.reconciled) == (ITEMS, False)


@pytest.mark.parametrize(
    "lines",
    [
        [
            "Krycí list nabídky",
            "Položka       Cena bez DPH    Cena s DPH",
            "Servery            100 000       121 000",
            "Servis              10 000        12 100",
            "Celkem             110 000       133 100",
        ],
        [
            "Název zakázky    Objednatel     Rozsah    Cena bez DPH",
            "Oprava ulice     Obec Lhota    1200 m2       1 200 000",
            "Oprava návsi     Obec Ves       800 m2         900 000",
        ],
        [
            "Název          Jednotka    Požadováno    Nabízeno",
            "Výška stolu    cm                  70          72",
            "Nosnost        kg                  50          80",
        ],
        ["Výpis", "Základní kapitál:    200 000,- Kč", "Vklad:    200 000,- Kč    100 %"],
    ],
    ids=["cover", "references", "parameters", "register"],
)
def test_other_tables_give_no_items(lines):
    assert price_tables([page(*lines)]) is None


def test_a_word_table_goes_on_in_the_next_one():
    head, dig, fill = (["Název", "MJ", "Počet", "Cena za MJ"], *(list(map(str, i)) for i in ITEMS))
    pages = [Page(1, grids=[Sheet("", [head, dig])]), Page(2, grids=[Sheet("", [fill])])]
    tables = price_tables(pages)
    assert (items(tables), tables.pages) == (ITEMS, [1, 2])


def test_a_workbook_passes_through(tmp_path):
    data = xlsx([["Název", "MJ", "Počet", "Cena za MJ"], *ITEMS])
    tables = price_tables(made.pages(tmp_path, data, "workbook"))
    assert items(tables) == items(open_tables(data)) == ITEMS
    place = tables.place("a.xlsx", "List1", "D3")
    assert (place.sheet, place.cell, place.text) == ("List1", "D3", "Zásyp m3 50 200")


@pytest.mark.slow
def test_a_document_with_no_table_is_refused():
    with pytest.raises(InputError, match="No table of items"):
        open_tables(made.pdf(made.text(50, 700, "Dobry den")))


def test_a_print_is_compared_with_its_workbook_within_its_rounding():
    printed = price_tables([page(HEAD, DIG, FILL, SUM)]).reading
    dig, fill = printed.rows

    def against(*rows):
        return compare(replace(printed, rows=list(rows)), printed)

    exact = dig._replace(name="Výkop  rýhy", quantity=Decimal("1132.0004"))
    assert (against(fill, exact).same, against(fill, exact).differences) == (True, [])
    dearer = against(dig, fill._replace(unit_price=Decimal("200.01")), fill._replace(name="Lože"))
    assert dearer.differences == [
        "“A2 Zásyp”, unit price: 200.01 (workbook), but 200.00 (print).",
        "“A2 Lože” was found in only one file (workbook).",
    ]
    assert not against(dig._replace(code="X", name="Jiné", quantity=Decimal(7))).same


@pytest.mark.slow
@pytest.mark.office
def test_prints_of_generated_workbooks_read_as_the_workbooks_do(tmp_path):
    results = check(range(1, 17), tmp_path)
    assert len(results) > 10
    assert {seed: result for seed, result in results.items() if result[0] != RIGHT} == {}


@pytest.mark.slow
@pytest.mark.office
def test_printed_budgets_of_estimating_programs_are_read_whole(tmp_path):
    paths = [tmp_path / f"{program}.xlsx" for program in HEADERS]
    written = [write_budget(path, path.stem, seed=1) for path in paths]
    for expected, pdf in zip(written, print_all(paths, "cs-CZ", tmp_path), strict=True):
        reading = open_tables(pdf.read_bytes()).reading
        assert [
            (r.name, r.unit, r.quantity, r.unit_price, r.total) for r in reading.rows
        ] == expected
        assert (reading.reconciled, reading.warnings) == (True, [])
