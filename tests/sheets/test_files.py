import io
import re
from zipfile import ZipFile

import pytest
import xlsxwriter

from offers.base.errors import InputError
from offers.sheets.cells import Flaw, Limits
from offers.sheets.files import open_sheets
from tests.sheets.books import HEADER, figures, read, repacked, through_office, xlsx

SHEET = "xl/worksheets/sheet1.xml"
BOOK = xlsx([HEADER, ["A", "Linka", "ks", 4, 100]])
TEXT = "Název;Množství\r\nŠťáva, žlutá;1,5\r\n"


def zipped(parts):
    out = io.BytesIO()
    with ZipFile(out, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return out.getvalue()


def ods(rows, manifest=""):
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": manifest,
            "content.xml": f'<table:table table:name="A">{rows}</table:table>',
        }
    )


def ods_row(rows, columns, text="x"):
    return (
        f'<table:table-row table:number-rows-repeated="{rows}"><table:table-cell '
        f'table:number-columns-repeated="{columns}"><text:p>{text}</text:p></table:table-cell>'
        "</table:table-row>"
    )


def with_row(row):
    return repacked(BOOK, SHEET, lambda xml: xml.replace(b"</sheetData>", row + b"</sheetData>"))


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1250", "iso-8859-2"]
)
@pytest.mark.parametrize(
    "text", [TEXT, TEXT.replace(";", "\t"), "sep=|\n" + TEXT.replace(";", "|")]
)
def test_encodings_and_separators(encoding, text):
    [sheet] = open_sheets(text.encode(encoding))
    assert sheet.rows == [["Název", "Množství"], ["Šťáva, žlutá", "1,5"]]


REFUSED = {
    "nothing": (b"", "is empty"),
    "blank rows": (b"\xef\xbb\xbf;;\r\n ;;\r\n", "is empty"),
    "blank workbook": (xlsx([]), "is empty"),
    "cut short": (BOOK[:-200], "is damaged"),
    "broken XML": (repacked(BOOK, SHEET, lambda xml: xml[:-150] + b"<<"), "is damaged"),
    "broken xls": (b"\xd0\xcf\x11\xe0" + bytes(600), "is damaged"),
    "locked xlsx": (b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "password"),
    "locked ods": (ods("", "<manifest:encryption-data/>"), "password"),
    "pdf": (b"%PDF-1.7", "PDF"),
    "picture": (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR\x81", "not a spreadsheet"),
    "document": (zipped({"word/document.xml": "<w/>"}), "not a spreadsheet"),
    "web page": (b"<html><table>", "not a spreadsheet"),
    "broken UNIXML": (b"<unixml>\n<stavba>", "Line 2 of the XML"),
    "UNIXML with a document type": (b"<!DOCTYPE unixml><unixml></unixml>", "XML file cannot"),
    "deep UNIXML": (b"<unixml>" + b"<dily>" * 5000, "XML file cannot"),
    "open quote": (b'a;b\n"c;d\ne;f\n', "Row 2 opens a quotation mark"),
    "bad byte": (TEXT.encode() + b"\xff", "Line 3"),
    "far row": (with_row(b'<row r="900000"><c r="A900000"><v>1</v></c></row>'), "100,000 rows"),
    "far corner": (with_row(b'<row r="90000"><c r="XFD90000"><v>1</v></c></row>'), "cells"),
    "far row, no address": (with_row(b'<row r="900000"><c><v>1</v></c></row>'), "100,000 rows"),
    "repeated rows": (ods(ods_row(10**9, 1)), "100,000 rows"),
    "repeated cells": (ods(ods_row(1, 10**12)), "cells"),
    "many lines": (b"a;1\n" * 100_001, "100,000 rows"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_a_file_is_refused_with_the_cause(name):
    data, cause = REFUSED[name]
    with pytest.raises(InputError, match=cause):
        open_sheets(data)


def test_sizes_are_limited():
    with pytest.raises(InputError, match="larger than 1 MB"):
        open_sheets(b"a" * (2**20 + 1), Limits(megabytes=1))
    with pytest.raises(InputError, match="unpacks to more than 1 MB"):
        open_sheets(with_row(b" " * 2**20), Limits(unpacked_megabytes=1))
    with pytest.raises(InputError, match="unpacks to more than 1 MB"):
        open_sheets(written([["x" * 30_000]] * 100), Limits(unpacked_megabytes=1))


def test_elements_and_styles_are_limited():
    with pytest.raises(InputError, match="more than 1,000 cells"):
        open_sheets(with_row(b"<row>" + b"<c/>" * 2000 + b"</row>"), Limits(cells=1000))
    styled = repacked(BOOK, "xl/styles.xml", lambda xml: xml + b" " * 100_000)
    with pytest.raises(InputError, match="unpacks"):
        open_sheets(styled, Limits(unpacked_megabytes=1))


@pytest.mark.office
def test_an_xls_file_is_measured_before_it_is_built(tmp_path, monkeypatch):
    data = through_office({"a": xlsx([["a", 1, 2, 3]] * 30)}, tmp_path, "xls")["a"]
    assert len(open_sheets(data, Limits(rows=30))[0].rows) == 30
    monkeypatch.delattr("xlrd.open_workbook")
    for limits, cause in ((Limits(rows=29), "29 rows"), (Limits(cells=119), "119 cells")):
        with pytest.raises(InputError, match=cause):
            open_sheets(data, limits)


def test_formatted_empty_cells_do_not_count():
    far = with_row(b'<row r="1048576"><c r="XFD1048576" s="0"/></row>')
    assert len(open_sheets(far)[0].rows) == 2
    assert open_sheets(ods(ods_row(2, 1) + ods_row(10**6, 1024, "")))[0].rows == [["x"], ["x"]]


def written(rows):
    out = io.BytesIO()
    with xlsxwriter.Workbook(out) as workbook:
        sheet = workbook.add_worksheet()
        for index, row in enumerate(rows):
            sheet.write_row(index, 0, row)
    return out.getvalue()


def test_the_zero_that_a_program_stores_for_any_formula_is_not_a_value():
    assert open_sheets(written([[0, "=2*3"]]))[0].rows == [[0, Flaw()]]


def test_flaws_are_found_in_xml_with_prefixes_and_no_addresses():
    def reworded(xml):
        xml = re.sub(rb' r="\w+"', b"", xml).replace(b"xmlns=", b"xmlns:x=")
        return re.sub(rb"<(/?)(?=\w)", rb"<\1x:", xml)

    data = repacked(xlsx([["a", 1], ["#REF!", "=B1"]]), SHEET, reworded)
    assert open_sheets(data)[0].rows == [["a", 1], [Flaw("#REF!"), Flaw()]]


def test_unixml_has_a_sheet_for_each_object_with_its_own_names():
    def building(code, inner=""):
        return f"""<objekt><kod_objektu>{code}</kod_objektu><zdroje>
        <zdroje_dily><zdroj_dil><kod_dilu>1</kod_dilu><nazev_dilu>Plot</nazev_dilu></zdroj_dil>
        </zdroje_dily><zdroje_materialy><zdroj_material><kod_polozky>7</kod_polozky>
        <zkraceny_popis_polozky/><plny_popis_polozky>Drát</plny_popis_polozky>
        <merna_jednotka>m</merna_jednotka></zdroj_material></zdroje_materialy></zdroje>
        <dily><dil><kod_dilu>1</kod_dilu><polozky><polozka><typ_vety>M</typ_vety>
        <kod_polozky>7</kod_polozky><mnozstvi>1,250</mnozstvi></polozka></polozky></dil></dily>
        <objekty>{inner}</objekty></objekt>"""

    text = f"<unixml><stavba><objekty>{building('A', building('B'))}</objekty></stavba></unixml>"
    reading = read(text.encode("utf-16"))
    assert [(row.sheet, row.section, row.unit) for row in reading.rows] == [
        ("A", "Plot", "m"),
        ("B", "Plot", "m"),
    ]
    assert (figures(reading), reading.warnings) == ([("Drát", "1.25", None)] * 2, [])


def test_a_pound_sign_is_not_read_as_a_polish_letter():
    assert open_sheets("Post;£5.00".encode("cp1252"))[0].rows == [["Post", "£5.00"]]
