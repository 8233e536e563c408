"""What the reports take from undocumented parts of python-docx, WeasyPrint, pydyf, pypdf and
XlsxWriter."""

import zlib
from datetime import UTC, datetime
from decimal import Decimal
from io import BytesIO
from zipfile import ZipFile

import pytest
from django.utils import translation
from lxml import etree
from pypdf import PdfReader, PdfWriter
from xlsxwriter.worksheet import Worksheet

from offers.base.errors import InputError
from offers.reports import proof
from offers.reports.blocks import Column, Frame, Heading, Paragraph, Table, row
from offers.reports.pdf import render_pdf
from offers.reports.pdf_reading import read_pdf
from offers.reports.word import render_docx
from offers.sheets import writing

FRAME = Frame(
    title="Title",
    author="Author",
    heading="Heading",
    state="Draft",
    draft=True,
    made_at=datetime(2026, 3, 12, tzinfo=UTC),
)
WORD = {"w": "http://schemas.openxmlformats.org/wordprocessingml/2006/main"}


def in_docx(blocks, part, path):
    with ZipFile(BytesIO(render_docx(FRAME, blocks))) as package:
        return etree.fromstring(package.read(f"word/{part}.xml")).xpath(path, namespaces=WORD)


@pytest.mark.parametrize(("language", "tag"), [("cs", "cs-CZ"), ("en", "en-GB")])
def test_a_docx_is_in_the_language_of_its_text(language, tag):
    with translation.override(language):
        assert set(in_docx([], "styles", "//w:lang/@w:val")) == {tag}


def test_a_docx_has_one_font():
    assert set(in_docx([Heading("Prices")], "styles", "//w:rFonts/@*")) == {"Arial"}


def test_the_footer_of_a_docx_is_the_page_number():
    assert in_docx([], "footer1", "//w:p/w:fldSimple[w:r/w:t]/@w:instr") == ["PAGE"]
    assert in_docx([], "footer1", "//w:p/w:r") == []


def test_no_row_of_a_docx_table_is_split_and_the_head_is_repeated():
    table = [Table([Column("Head", 100)], [row("One"), row("Two")])]
    texts = "//w:tr[w:trPr/w:{}]//w:t/text()"
    assert in_docx(table, "document", texts.format("cantSplit")) == ["Head", "One", "Two"]
    assert in_docx(table, "document", texts.format("tblHeader")) == ["Head"]


def test_each_page_of_a_pdf_carries_the_checksum_of_what_it_draws():
    content = render_pdf(FRAME, [Paragraph(f"Line {number}") for number in range(60)])
    pages = PdfReader(BytesIO(content)).pages
    drawn = [proof.checksum(page.get_contents().get_data().strip()) for page in pages]
    assert len(set(drawn)) > 1
    assert [page[f"/{proof.PAGE_CHECKSUM}"] for page in pages] == drawn


def test_a_sheet_is_written_as_xlsxwriter_itself_would(monkeypatch):
    values = [0, -7, *map(Decimal, ("0.00", "1.50", "-1E+3", "1E-9", "123456789012345.678"))]

    def written():
        book = writing.Book("Title")
        page = book.page("Sheet", [10])
        page.add([*values, "text", None] * 4, "money")
        page.add([writing.Formula('IF(A1<2,"&",B1)', each) for each in (*values, "a", None)])
        return ZipFile(BytesIO(book.close())).read("xl/worksheets/sheet1.xml")

    quick = written()
    monkeypatch.setattr(writing._Sheet, "_write_cell", Worksheet._write_cell)
    assert quick == written()


def with_unused_stream(packed, free=False):
    """A blank PDF, updated with a stream that nothing refers to."""
    writer, blank = PdfWriter(), BytesIO()
    writer.add_blank_page(100, 100)
    writer.write(blank)
    start = blank.getvalue()
    trailer = PdfReader(blank).trailer
    number, root = trailer["/Size"], trailer.raw_get("/Root").idnum
    stream = b"%d 0 obj\n<</Filter /FlateDecode /Length %d>>\n" % (number, len(packed))
    stream += b"stream\n%s\nendstream\nendobj\n" % packed
    table = b"xref\n0 1\n0000000000 65535 f \n%d 1\n" % number
    table += b"%010d 00000 %s \n" % (len(start), b"f" if free else b"n")
    previous = int(start.split()[-2])
    end = b"trailer\n<</Size %d /Root %d 0 R /Prev %d>>\n" % (number + 1, root, previous)
    return start + stream + table + end + b"startxref\n%d\n%%%%EOF\n" % len(start + stream)


def test_a_cut_stream_is_damage_even_if_unused_but_not_once_it_is_deleted():
    whole = zlib.compress(b"text " * 100)
    assert read_pdf(with_unused_stream(whole)).attachments == {}
    assert read_pdf(with_unused_stream(whole[:-4], free=True)).attachments == {}
    with pytest.raises(InputError, match="damaged"):
        read_pdf(with_unused_stream(whole[:-4]))
