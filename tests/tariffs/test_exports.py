"""Made-up records in the shapes that operators and exchanges export."""

import json
import re
from pathlib import Path

import openpyxl
import pytest
from django.core.management import CommandError, call_command

from offers.base.errors import InputError
from offers.tariffs import reading, store
from offers.tariffs.layout import Layout
from offers.tariffs.plausibility import warnings_of
from offers.tariffs.records import Kind
from offers.tariffs.source import Source
from tests.tariffs.helpers import call, rate

EXPORTS = Path(__file__).parent / "exports"
# Under each file's name: the day and time, line, number, service, quantity, kind and roaming.
EXPECTED = re.findall(r"(\S+)\n((?:  .*\n)+)", (EXPORTS / "expected.txt").read_text("utf-8"))
PER_SECOND = {
    "format": "tenderapp-tariff/1",
    "directions": {"any": ["*"]},
    "rates": {"any": {"per_minute": "60", "billing": "1+1"}},
}


def records(path, layout=None):
    source = Source(path)

    def query(db, sql):
        return db.rows(f"""
            SELECT concat_ws(' ', strftime(start, '%d %H:%M:%S'), line, number, service, quantity),
                kind, roaming FROM ({sql}) WHERE kind <> {Kind.SKIPPED}""")

    found = reading.read(source, layout or reading.guess_layout(source), query)
    return [f"{text} {Kind(kind).name[:3]} {zone}".strip() for text, kind, zone in found]


def warnings(path):
    source = Source(path)
    layout = reading.guess_layout(source)
    return " ".join(warnings_of(source.head, layout, store.preview(source.head, layout)))


@pytest.fixture
def file(tmp_path):
    def write(text):
        (tmp_path / "records").write_text(text, "utf-8")
        return tmp_path / "records"

    return write


@pytest.mark.parametrize(("name", "expected"), EXPECTED, ids=[name for name, _ in EXPECTED])
def test_an_export(name, expected):
    assert records(EXPORTS / name) == [line.strip() for line in expected.splitlines()]


def test_sheets_named_after_services_are_read_together(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Číslo", "Tarif", "Celkem"])
    for name, *rows in (
        ("SMS", ["Mobil", "Datum", "Příjemce"], [603000001, "3.3.2026 10:00", 601000001]),
        ("Data", ["Mobil", "Datum", "Objem v MB"], [603000001, "4.3.2026 10:00", 1.125]),
        ("Hovory", ["Datum", "Číslo", "Délka"], ["5.3.2026 10:00", 601000001, 5]),
    ):
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(tmp_path / "bill.xlsx")
    assert records(tmp_path / "bill.xlsx") == [
        "03 10:00:00 603000001 601000001 sms 1 OUT",
        "04 10:00:00 603000001  data 1152 OUT",
        "05 10:00:00  601000001 call 5 OUT",
    ]


@pytest.mark.parametrize("title", ["Data", "Zpráva o provozu", "SMS"])
def test_a_word_in_a_title_or_a_footer_does_not_change_a_call(file, title):
    rows = "start;called;seconds;popis\n3.3.2026 10:00;601000001;65;Datart\n"
    path = file(f"{title}\n{rows}Ceny roamingu jsou uvedeny bez DPH\n")
    assert records(path) == ["03 10:00:00  601000001 call 65 OUT"]


def test_a_layout_of_the_first_release_keeps_its_rows_and_columns():
    stored = {"first_row": 4, "width": 7, "exchange": "", "minutes": False, "megabytes": False}
    stored |= {"columns": {"start": 0, "time": 1, "called": 2, "seconds": 5}, "dates": ""}
    found = records(EXPORTS / "line-above.csv", Layout(**stored, extensions=True))
    assert found[0] == "03 10:00:00  601000001 call 65 OUT"


def test_a_number_of_the_wrong_length_matches_only_itself():
    directions = {"fixed": ["3", "4"], "desk": ["3311"], "help": ["11"], "premium": ["90"]}
    prices = PER_SECOND | {"directions": directions}
    prices["rates"] = dict.fromkeys(directions, PER_SECOND["rates"]["any"])
    numbers = ["300000001", "3311", "4201188", "9003030", "3312", "33110", "4930123456"]
    bill = rate(prices, [call(number, 2**place) for place, number in enumerate(numbers)])
    paid = {"fixed": "1.00", "desk": "2.00", "help": "4.00", "premium": "8.00"}
    assert (bill["months"]["2026-03"]["directions"], bill["unrated"]) == (paid, 3)


@pytest.mark.parametrize(
    ("header", "row", "warning"),
    [
        ("seconds", "601000001,6{n}", ""),
        ("seconds", "601000001,6{n}000", "over an hour"),
        ("seconds", "601000001,2", "a few seconds"),
        ("seconds", "601000001,120", "the billed ones"),
        ("seconds", "601000001,", "have no length"),
        ("seconds", "6010{n},65", "neither Czech nor international"),
        ("seconds", "222000100,65", "own number"),
        ("x", "601000001,65", "Column D (x) is read as the length"),
        ("seconds,volume", ",,6{n}", "read as kB"),
        ("seconds,direction", "601000001,65,{n}", "not understood: 0, 1"),
        ("seconds,country", "601000001,65,CH", "no record is read as roaming"),
        ("duration", "601000001,1{n}.5", "whether they are minutes"),
        ("seconds,minutes", "601000001,1{n},{n}", "whole minutes"),
        ("seconds,minutes", "601000001,6{n},2", ""),
        ("seconds", "601000xxx,6{n}", ""),
        ("seconds,roaming", "601000001,65,Místní", "Nearly all records are read as roaming"),
        ("seconds,note", "601000001,65,{n} roaming", "Column E (note) is not read"),
        ("seconds,tarif", "601000001,65,{n} roaming", ""),
    ],
)
def test_an_unlikely_reading_is_warned_of(file, header, row, warning):
    rows = (f"2026-03-03 10:0{n}:00,222000100,{row.format(n=n)}\n" for n in range(10))
    found = warnings(file(f"start,caller,called,{header}\n" + "".join(rows)))
    assert warning in found if warning else not found


@pytest.mark.parametrize(
    ("header", "first", "second", "warning"),
    [
        ("caller,typ", "777000001,O", "777000001,P", "not understood: O, P"),
        ("caller,odchozí", "777000001,ano", "777000001,ne", "its “ne” may change"),
        ("caller,směr", "777000001,odchozí", "777000001,příchozí", "will count as your lines"),
        ("x,y", "777000001,777000003", "777000002,777000004", "read as one line’s"),
    ],
)
def test_a_doubtful_direction_or_line_is_warned_of(file, header, first, second, warning):
    rows = "".join(f"3.3.2026 10:00,601000001,65,{row}\n" for row in (first, second))
    assert warning in warnings(file(f"start,called,seconds,{header}\n{rows}"))


@pytest.mark.parametrize("unit", ["K B", "KiloBytes", "kBytes"])
def test_kilobytes_are_not_bytes(file, unit):
    path = file(f"start;line;Objem ({unit})\n3.3.2026 10:00;777000001;2048\n")
    assert records(path) == ["03 10:00:00 777000001  data 2048 OUT"]


def test_a_rate_finds_its_zone_without_the_accents(file, tmp_path, capsys):
    prices = PER_SECOND | {"zones": {"Svět": ["US"]}}
    prices["rates"] = {"any": PER_SECOND["rates"]["any"] | {"roaming": ["svet"]}}
    (tmp_path / "t.json").write_text(json.dumps(prices))
    path = file("start,called,seconds,roaming\n2026-03-03 10:00:00,601000001,7,USA\n")
    call_command("rate", tmp_path / "t.json", path, "--json")
    assert json.loads(capsys.readouterr().out)["net"] == "7.00"


RECORD = '<c start="2026-03-03 10:00:00" called="601000001" seconds="5"/>'


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (f'<!DOCTYPE r [<!ENTITY a "b">]><r>{RECORD}&a;</r>', "declares entities"),
        (f"<r>\n{RECORD}\n<c", "damaged near line 3"),
        ("<r>" * 60, "nested more than 50"),
        ("<html><p>Bill</p></html>", "no call records"),
        ("<html><table><tr><td>Datum</td></tr></table></html>", "save it as xlsx"),
        (f'<r>{RECORD}\n<c called="601000001" seconds="5"/></r>', "Line 2 .*is not a date"),
        (
            "start,called,seconds\n" + "2026-03-03 10:00:00,601000001,5\n" * 1100 + "Roaming,,\n",
            "Line 1102",
        ),
    ],
    ids=range(7),
)
def test_what_cannot_be_read_is_refused(file, tmp_path, text, cause):
    source = file(text)
    with pytest.raises(InputError, match=cause):
        source = Source(source)
        store.save(source, reading.guess_layout(source), tmp_path / "out", lambda share: None)


def test_rate_takes_corrections_and_gives_warnings(file, tmp_path, capsys):
    (tmp_path / "t.json").write_text(json.dumps(PER_SECOND))
    path = file("a|b|c|d\n2026-03-31 23:30:00|601000001|2|7\n")

    def run(*flags):
        call_command("rate", tmp_path / "t.json", path, "--json", *flags)
        printed = capsys.readouterr()
        return json.loads(printed.out), printed.err

    with pytest.raises(CommandError, match="found for: seconds"):
        run()
    with pytest.raises(CommandError, match="no column “e2”"):
        run("--column", "seconds=e2")
    bill, errors = run("--separator=bar", "--column=seconds=3", "--column=called=b", "--minutes")
    assert bill["net"] == "120.00"
    assert bill["warnings"] == errors.splitlines()
    assert errors == "Column A (a) is read as the start, by its contents alone.\n"
    assert run("--column=seconds=D", "--utc")[0]["months"]["2026-04"]["net"] == "7.00"
