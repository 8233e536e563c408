import csv
import datetime
import io
import json
from decimal import Decimal

import pytest
from django.core.management import CommandError, call_command

from offers.sheets.labels import Role
from offers.sheets.rows import Kind
from tests.sheets.books import HEADER, SAMPLES, figures, read, through_office, xlsx
from tests.sheets.layouts import EXPECTED, HIDDEN, LAYOUTS

FLAWED = [
    HEADER,
    ["A", "Slova", "ks", 1, "dle ceníku"],
    ["B", "Chyba", "ks", 1, "#DIV/0!"],
    ["C", "Datum", "ks", 1, datetime.date(2026, 5, 12)],
    ["D", "Vzorec", "ks", 1, "=2*3"],
    ["E", "Pravda", "ks", 1, True],
]


def layout(name):
    return xlsx(LAYOUTS[name], **HIDDEN.get(name, {}))


def comparable(entry):
    numbers = ("quantity", "unit_price", "total")
    return {key: Decimal(v) if key in numbers and v else v for key, v in entry.items()}


def command(*arguments):
    out = io.StringIO()
    call_command(
        "read_sheet", *map(str, arguments), "--lang", "en", stdout=out, stderr=io.StringIO()
    )
    return out.getvalue()


@pytest.mark.parametrize("path", sorted(SAMPLES.glob("*.json")), ids=lambda path: path.stem)
def test_the_command_reads_the_samples(path):
    case = json.loads(path.read_text(encoding="utf-8"))
    if "refused_naming" in case:
        with pytest.raises(CommandError, match=f"D3: .*{case['refused_naming']}"):
            command(SAMPLES / case["sheet"], "--json")
        return
    found, expected = json.loads(command(SAMPLES / case["sheet"], "--json")), case["expect"]
    for key in ("items", "bidders"):
        if key in expected:
            assert len(found[key]) == len(expected[key])
            for got, wanted in zip(found[key], expected[key], strict=True):
                assert comparable({name: got[name] for name in wanted}) == comparable(wanted)
    assert found["reconciled"] == expected.get("reconciled", found["reconciled"])


def test_one_odd_cell_holds_up_only_its_row(tmp_path):
    (tmp_path / "a.csv").write_text("Name;Qty;Unit price\nOak;1;5\nElm;2;ask\nAsh;3;7\n")
    found = json.loads(command(tmp_path / "a.csv", "--json"))
    assert [item["unit_price"] for item in found["items"]] == ["5", None, "7"]
    assert found["warnings"] == ["Cell C3: “ask” is not a number."]


def test_the_command_prints_a_table_with_what_was_left_out():
    text = command(SAMPLES / "budget-export.xlsx")
    assert "3,759.6" in text
    assert "measurement line (1), sheet “Rekapitulace stavby”" in text


@pytest.mark.parametrize("name", LAYOUTS)
def test_layouts(name):
    reading = read(layout(name))
    assert figures(reading) == EXPECTED
    assert not reading.problems_in(Role.QUANTITY, Role.UNIT_PRICE)
    if name not in ("a cap and an estimate", "unknown name", "a hidden template"):
        assert [row.total for row in reading.rows] == [900, Decimal("3759.6")]


@pytest.mark.parametrize(
    "name", [n for n in LAYOUTS if isinstance(LAYOUTS[n], list) and "kros" not in n]
)
@pytest.mark.parametrize(
    ("encoding", "separator", "case"),
    [("cp1250", ";", str.upper), ("utf-16", "\t", str.lower), ("utf-8-sig", ",", str)],
)
def test_layouts_saved_as_csv(name, encoding, separator, case):
    out = io.StringIO()
    csv.writer(out, delimiter=separator).writerows(
        [f" {cell}".replace(".", ",") if isinstance(cell, float) else cell for cell in row]
        for row in [["Příloha č. 2, cenová nabídka"], [], *LAYOUTS[name]]
    )
    found = figures(read(case(out.getvalue()).encode(encoding)))
    assert found == [(case(name), *rest) for name, *rest in EXPECTED]


@pytest.mark.office
@pytest.mark.parametrize("extension", ["xls", "ods"])
def test_layouts_and_flaws_saved_by_libreoffice(tmp_path, extension):
    flawed = [*FLAWED[:2], ["B", "Chyba", "ks", 1, "=1/0"], FLAWED[3]]
    files = {name: layout(name) for name in ("kros", "aspe", *HIDDEN)} | {"flawed": xlsx(flawed)}
    files = through_office(files, tmp_path, extension)
    causes = {problem.cell: problem.cause for problem in read(files.pop("flawed")).problems}
    assert "#DIV/0!" in causes["E3"]
    assert "2026-05-12" in causes["E4"]
    assert {name: figures(read(data)) for name, data in files.items()} == dict.fromkeys(
        files, EXPECTED
    )


def test_headings_become_sections_and_the_rest_is_listed():
    reading = read(layout("rts"))
    assert [row.section for row in reading.rows] == ["Zemní práce", "Montáž sdělovací techniky"]
    kinds = {line.row: line.kind for line in reading.left_out}
    assert [kinds[row] for row in (4, 6, 7, 8)] == [
        Kind.HEADING,
        Kind.NOTE,
        Kind.MEASUREMENT,
        Kind.TOTAL,
    ]
    assert [row.section for row in read(layout("repeated and shifted headers")).rows] == [
        "Zemní práce",
        "Kabely",
    ]


def test_a_split_price_names_both_cells():
    assert read(layout("kros with supply and installation")).rows[1].price_cell == "G3+H3"


def test_hidden_zeros_do_not_fill_a_blank_price():
    rows = [[*HEADER, "Dodávka", "Montáž"], ["A", "Výkop", "m3", 2, None, 0, 0, 0]]
    assert figures(read(xlsx(rows, hidden_columns="GH"))) == [("Výkop", "2", None)]
    assert figures(read(xlsx(rows))) == [("Výkop", "2", None)]


def test_items_that_look_like_something_else():
    rows = [
        HEADER,
        [None, "Total station", "ks", 1, 5],
        [None, "Služba", "ks", None, "cena dohodou"],
        [None, "Doprava celkem", None, 1, 500],
        [None, "Sleva", "ks", 1, -100],
        [141, "Bez jednotky", None, 3],
    ]
    reading = read(xlsx(rows))
    assert [row.name for row in reading.rows] == [row[1] for row in rows[1:]]
    assert (reading.rows[3].unit_price, reading.rows[4].code) == (-100, "141")


def test_a_cell_that_is_no_price_is_reported_and_stays_blank():
    reading = read(xlsx(FLAWED))
    assert [row.unit_price for row in reading.rows] == [None] * 5
    words = ["dle ceníku", "#DIV/0!", "2026-05-12", "no stored value", "True"]
    for row, (problem, word) in enumerate(zip(reading.problems, words, strict=True), 2):
        assert str(problem).startswith(f"Sheet “List1”, cell E{row}: ")
        assert word in problem.cause


def test_prices_with_vat_are_not_taken_for_net():
    reading = read("Název;MJ;Množství;Jednotková cena s DPH\nLinka;ks;4;121\n")
    assert figures(reading) == [("Linka", "4", None)]
    assert "Jednotková cena s DPH" in str(reading.problems[0])


@pytest.mark.parametrize(("other", "expected"), [("0,5", "1.234"), ("0.5", "1234"), ("5", None)])
def test_the_column_settles_three_decimals(other, expected):
    reading = read(f"Název;Množství;Cena za MJ\nA;1;1,234\nB;1;{other}\n")
    assert figures(reading)[0] == ("A", "1", expected)
    assert [problem.ambiguous for problem in reading.problems] == ([] if expected else [True])


def test_the_user_settles_what_the_file_does_not(tmp_path):
    (tmp_path / "a.csv").write_text("Name;Qty;Unit price\nA;1;1,234\n")
    assert '"1234"' in command(tmp_path / "a.csv", "--json", "--decimal-mark", "point")


def test_a_numeric_cell_is_not_parsed_as_text():
    rows = [HEADER, ["A", "A", "ks", 1, 1.234], ["B", "B", "ks", 1, "0,5"]]
    assert read(xlsx(rows)).rows[0].unit_price == Decimal("1.234")


def test_an_unquoted_decimal_comma_is_not_read_as_two_cells():
    assert "more cells" in str(read("Name,Qty,Unit price\nLine,4,100,55\n").problems[0])


def test_the_user_corrects_columns_and_sheets():
    data = xlsx(
        {"A": [["Co", "Kolik", "Zač"], ["Linka", 4, 100]], "B": [HEADER, ["X", "Jiné", "ks", 1]]}
    )
    first = read(data)
    assert first.unread_sheets == ["A"]
    columns = {first.tables[0].key: {Role.NAME: 0, Role.QUANTITY: 1, Role.UNIT_PRICE: 2}}
    assert figures(read(data, columns=columns, sheets={"A"})) == [("Linka", "4", "100")]


@pytest.mark.parametrize(
    "text",
    [
        "Pol.;Označení;Počet ks;Cena/ks\n1.;Kabel;10;20",
        "Č.;Položka;Popis;Množství;Jednotka;Cena za jednotku\n1;Kabel;Měděný;10;m;20",
        "Služba;Počet měsíců;Počet;Měsíční paušál;Cena za 24 měsíců\nKabel;24;10;20;4800",
        "Name;Unit;Amount;Price\nKabel;m;10;20",
        "Product;Units;Price;Total\nKabel;10;20;200",
        "item_code,item_name,uom,qty,unit_price\nA,Kabel,m,10,20",
        "Name;Qty;Unit price (VAT included);Unit price (VAT excluded)\nKabel;10;24,2;20",
        "Název;Počet;Cena za MJ vč. dopravy a DPH;Cena za MJ\nKabel;10;24,2;20",
        "Název;Mj;Počet;Materiál;Materiál celkem;Montáž;Montáž celkem\nKabel;m;10;15;150;5;50",
        "Kód;Popis;M.j.;Množství;Jednot.;Náklady (Kč);;\n;;;;cena (Kč);Dodávka;Montáž;Celkem\n"
        "11;Rozvody;;;;50;150;200\n113;Kabel;m;10;20;50;150;200",
        "Název;MJ;Množství;Cena za MJ\nKabel;m;10 m;20\nCelkem za oddíl;m;10;\nK úhradě;;;242",
        "P.č.;Kód;Název;MJ;Množství;Cena / MJ\n1;1;Kabel;m;10;20\n;Výkaz:;2*4;;8\n;;2*1;;2;0,00",
    ],
)
def test_other_headers_and_rows(text):
    assert figures(read(text)) == [("Kabel", "10", "20")]
