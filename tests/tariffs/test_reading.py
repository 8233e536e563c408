import datetime
import json
from dataclasses import replace

import openpyxl
import pytest

from offers.base.errors import InputError
from offers.tariffs import reading, store
from offers.tariffs.database import database
from offers.tariffs.records import COLUMNS, Kind
from offers.tariffs.source import Source

PLAIN = "start,caller,called,seconds\n"
START = datetime.datetime(2026, 3, 5, 10, 0)
CALL = (START, "950000001", "601000001", "call", 125, "", Kind.OUTGOING)


@pytest.fixture
def read(tmp_path):
    def records(content, **choices):
        path = content if not isinstance(content, str | bytes) else tmp_path / "o'dd [1]*.csv"
        if path is not content:
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        source = Source(path)
        layout = replace(reading.guess_layout(source), **choices)
        store.save(source, layout, tmp_path / "saved.parquet", lambda share: None)
        with database() as db:
            saved = store.stored_sql([tmp_path / "saved.parquet"])
            return db.rows(f"SELECT {COLUMNS} FROM ({saved})")

    return records


def test_every_spelling_of_one_call(read):
    rows = [
        "2026-03-05 10:00:00;950000001;601000001;125",
        "2026-03-05T10:00;+420950000001;+420 601 000 001;2:05",
        "5.3.2026 10:00;950 000 001;00420601000001;0:02:05",
        "05. 03. 2026 10:00:00;420950000001;420601000001;125 s",
        "5.3.2026 10:00;420,950,000,001;sip:+420601000001@pbx;2m 5s",
        "1772701200000;Desk <950000001>;601000001;125",
        "46086,416667;950000001;601000001;PT2M5S",
        "5.3.26 10:00;950000001.0;0601000001;125,0",
        "2026-03-05T09:00:00Z;(+420) 950-000-001;'601\u00a0000\u00a0001;124.2",
        "2026-03-05 10:00:00+01:00;950000001;601000001;00:02:05",
    ]
    assert read("start;caller;called;seconds\n" + "\n".join(rows)) == [CALL] * len(rows)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp1250", "utf-16"])
def test_an_itemised_mobile_bill(read, encoding):
    bill = """Podrobný výpis spojení

Telefonní číslo;Datum;Čas;Služba;Volané číslo;Účtovaná délka;Skutečná délka;Objem (kB);Roaming
950000001;5.3.2026;10:00:00;Hovor;601 000 001;3:00;2:05;;Ne
950000001;5.3.2026;10:00:00;SMS;0049 30 000000;;;;
950000001;5.3.2026;10:00:00;MMS;601000001;;;;CH
950000001;5.3.2026;;Mobilní data;internet;;;1 536,5;
950000001;5.3.2026;10:00:00;Příchozí hovor;601000001;1:00;0:10;;CH
Celkem;;;;;4:00;2:15;;
"""
    found = read(bill.encode(encoding))
    assert found[:-1] == [
        CALL,
        (START, "950000001", "+4930000000", "sms", 1, "", Kind.OUTGOING),
        (START, "950000001", "601000001", "mms", 1, "ch", Kind.OUTGOING),
        (START.replace(hour=0), "950000001", "internet", "data", 1537, "", Kind.OUTGOING),
        (START, "950000001", "601000001", "call", 10, "ch", Kind.INCOMING),
    ]
    assert found[-1][-1] == Kind.SKIPPED


def test_a_code_page_that_shows_only_far_into_the_file(read):
    rows = "2026-03-05 10:00:00,950000001,601000001,125,\n" * 7000
    last = "2026-03-05 10:00:00,601000001,950000001,125,příchozí\n"
    found = read(f"start,caller,called,seconds,direction\n{rows}{last}".encode("cp1250"))
    assert found == [CALL] * 7000 + [(*CALL[:-1], Kind.INCOMING)]


def test_a_workbook_with_typed_cells_and_a_sheet_for_each_month(read, tmp_path):
    book = openpyxl.Workbook()
    book.active.title = "Souhrn"
    book.active.append(["Celkem", 12])
    for length in datetime.time(0, 2, 5), datetime.timedelta(seconds=125), 125:
        sheet = book.create_sheet()
        sheet.append(["Date", "Time", "Caller", "Called number", "Duration"])
        sheet.append([START.replace(hour=0), START.time(), 950000001, 420601000001, length])
    book.save(tmp_path / "bill.xlsx")
    assert read(tmp_path / "bill.xlsx") == [CALL] * 3
    assert Source(tmp_path / "bill.xlsx").unread == ["Souhrn"]


def asterisk(src, dst, context="from-internal", billsec=125, more=""):
    answer = '"2026-03-05 10:00:00"' if billsec else ""
    return (
        f'"","{src}","{dst}","{context}","""Desk, one"" <{src}>","PJSIP/a-01","PJSIP/b-02","Dial",'
        f'"PJSIP/{dst},30","2026-03-05 09:59:50",{answer},"2026-03-05 10:02:05",135,{billsec},'
        f'"{"ANSWERED" if billsec else "NO ANSWER"}","DOCUMENTATION"{more}\n'
    )


def test_asterisk_is_billed_by_billsec_from_the_answer(read):
    found = read(
        asterisk("950000001", "601000001")
        + asterisk("201", "601000001", billsec=0, more=',"1772701190.1",""')
        + asterisk("201", "202")
        + asterisk("201", "112")
        + asterisk("601000001", "s", "default")
        + asterisk("601000001", "950000001", "from-trunk")
    )
    assert found[0] == CALL
    assert found[1][4] == 0
    kinds = [Kind.INTERNAL, Kind.OUTGOING, Kind.INCOMING, Kind.INCOMING]
    assert [record[-1] for record in found[2:]] == kinds


def test_freeswitch(read):
    times = ["2026-03-05 09:59:50", "2026-03-05 10:00:00", "2026-03-05 10:02:05", "135", "125"]
    rest = ["NORMAL_CLEARING", "a-uuid", "", "", "PCMA", "PCMA"]
    rows = [
        ["Desk", "950000001", "601000001", "default", *times, *rest],
        ["601000001", "601000001", "950000001", "public", *times, *rest],
    ]
    found = read("\n".join(",".join(map(json.dumps, row)) for row in rows))
    assert found == [CALL, (*CALL[:-1], Kind.INCOMING)]


def test_lengths_in_minutes(read):
    assert read("Datum a čas;Volané číslo;Délka (min)\n5.3.2026 10:00;112;2,5")[0][4] == 150


def test_the_order_of_slashed_dates_comes_from_the_file_or_is_asked_for(read):
    first = PLAIN + "05/03/2026 10:00,950000001,601000001,125\n"
    assert read(first + "13/03/2026 10:00,1,2,3")[0] == CALL
    assert read(first + "03/13/2026 10:00 AM,1,2,3")[0][0] == START.replace(month=5, day=3)
    assert read(first, dates="dmy") == [CALL]
    with pytest.raises(InputError, match=r"Line 2 \(start\): .* either the day or the month"):
        read(first)


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("2026-02-30 10:00:00,1,601000001,5", "2026-02-30 10:00:00” is not a date"),
        ("2026-03-05,1,601000001,5", "is not a date and time"),
        ("0026-03-05 10:00:00,1,601000001,5", "from 2000 to 2099"),
        (",1,601000001,5", "is not a date"),
        ("2026-03-05 10:00:00,1,601000001,-5", "“-5” is not the length"),
        ("2026-03-05 10:00:00,1,601000001", "the call has no length"),
        ("2026-03-05 10:00:00,1,601000001,1e3", "is not the length"),
        ("2026-03-05 10:00:00,1,601000001,1.234", "is not the length"),
        ("2026-03-05 10:00:00,1,601000001,0.001447", "is not the length"),
        ("2026-03-05 10:00:00,1,601000001,2:75", "is not the length"),
        ("2026-03-05 10:00:00,1,601000001," + "9" * 40, "is not the length"),
        ("2026-03-05 10:00:00,1,4.20601E+11,5", "turned a telephone number into “4.20601E"),
        ("2026-03-05 10:00:00,#REF!,601000001,5", "turned a telephone number"),
        ("2026-03-05 10:00:00,1,601000001,1,234", "more cells than the header"),
    ],
)
def test_a_bad_row_is_refused_with_its_line(read, row, cause):
    with pytest.raises(InputError, match=f"Line 4.*{cause}"):
        read(f"{PLAIN}2026-03-05 10:00:00,1,601000001,5\n\n{row}\n")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"%PDF-1.7", "PDF"),
        (b"PK\x03\x04broken", "damaged"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR" + bytes(range(256)), "not a spreadsheet"),
        (PLAIN, "no call records"),
        ("start,caller,called\n2026-03-05 10:00:00,1,2", "No column was found for: seconds"),
        (
            PLAIN + '2026-03-05 10:00:00,"1,2,3\n' + "2026-03-05 10:00:00,1,2,3\n" * 30,
            "Row 2 opens",
        ),
    ],
)
def test_a_wrong_file_is_refused(read, content, cause):
    with pytest.raises(InputError, match=cause):
        read(content)
