import datetime
import io

import pytest
import xlsxwriter

from offers.base.errors import InputError
from offers.documents import office
from offers.documents.limits import LIMITS, Limits
from tests.documents.made import compound, pages, phrases, saved, zipped


def run(text):
    return f"<r><t>{text}</t></r>"


def paragraph(text):
    return f"<p>{run(text)}</p>"


def cell(text, properties=""):
    return f"<tc><tcPr>{properties}</tcPr>{paragraph(text)}</tc>"


def docx(body, **parts):
    space = "http://schemas.openxmlformats.org/wordprocessingml/2006/main"
    parts["document"] = f"<body>{body}</body>"
    return zipped(*((f"word/{k}.xml", f'<a xmlns="{space}">{v}</a>') for k, v in parts.items()))


def test_a_word_file_reads_as_it_prints(tmp_path):
    box = f"<txbxContent>{paragraph('V rámečku')}</txbxContent>"
    body = (
        f"<p>{run('Cena')}<r><tab/></r><del>{run('9')}</del><ins>{run('1')}</ins>{run('00')}"
        "<r><rPr><vanish/></rPr><t>0</t></r><r><instrText>PAGE</instrText></r></p>"
        f"<sdt><sdtContent>{paragraph('IČO 11111119')}</sdtContent></sdt>"
        f"<p><r><Choice>{box}</Choice><Fallback>{box}</Fallback></r></p>"
        f"<p><r><br type='page'/><lastRenderedPageBreak/></r>{run('Prohlášení')}</p>"
    )
    data = docx(body, header1=paragraph("Alfa"), header2=paragraph("Alfa"), footer1=paragraph("P"))
    assert list(map(phrases, pages(tmp_path, data, "word"))) == [
        [["Alfa"], ["Cena", "100"], ["IČO 11111119"], ["V rámečku"]],
        [["Prohlášení"], ["P"]],
    ]


def test_a_word_table_keeps_its_columns_through_merged_cells(tmp_path):
    rows = [
        cell("A", "<vMerge val='restart'/>") + cell("2") + cell("10"),
        cell("", "<vMerge/>") + cell("3") + f"<sdt><sdtContent>{cell('20')}</sdtContent></sdt>",
        "<trPr><del/></trPr>" + cell("B") + cell("4") + cell("30"),
        cell("Celkem", "<gridSpan val='2'/>") + cell("80"),
    ]
    table = "<tbl>" + "".join(f"<tr>{row}</tr>" for row in rows) + "</tbl>"
    [page] = pages(tmp_path, docx(table + paragraph("Konec")), "word")
    assert page.grids[0].rows == [["A", "2", "10"], ["", "3", "20"], ["Celkem", "", "80"]]
    assert phrases(page) == [["A", "2", "10"], ["3", "20"], ["Celkem", "80"], ["Konec"]]


def test_a_word_file_says_that_its_pictures_were_not_read(tmp_path):
    def picture(side):
        return f"<p><r><drawing><extent cx='{side}' cy='{side}'/><blip/></drawing></r></p>"

    assert pages(tmp_path, docx(paragraph("Logo") + picture(900_000)), "word")[0].unread == ""
    assert "picture" in pages(tmp_path, docx(picture(5_000_000)), "word")[0].unread


def test_a_workbook_has_a_page_for_each_visible_sheet(tmp_path):
    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"default_date_format": "d.m.yyyy"}) as book:
        book.add_worksheet("List").write_row(
            "B2", ["Cena", 0.1 + 0.2, 4.625, datetime.date(2026, 6, 1)]
        )
        book.add_worksheet("Skrytý").hide()
    [page] = pages(tmp_path, out.getvalue(), "workbook")
    assert page.sheet == "List"
    assert [(phrase.cell, phrase.text) for phrase in page.lines[0].phrases] == [
        ("B2", "Cena"),
        ("C2", "0,30"),
        ("D2", "4,6250"),
        ("E2", "1.6.2026"),
    ]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1250"])
def test_text_in_any_encoding(tmp_path, encoding):
    [page] = pages(tmp_path, "Záruka:\t60 měsíců\r\n\r\nKonec".encode(encoding), "text")
    assert phrases(page) == [["Záruka:", "60 měsíců"], ["Konec"]]


def test_a_stray_byte_in_a_text_stays_visible(tmp_path):
    [page] = pages(tmp_path, "Záruka měsíců 6".encode() + b"\xff0", "text")
    assert phrases(page) == [["Záruka měsíců 6\ufffd0"]]


@pytest.mark.parametrize(
    ("data", "format", "message"),
    [
        (docx("<p>"), "word", "damaged"),
        (zipped(("word/document.xml", "<!DOCTYPE a [<!ENTITY b 'c'>]><a/>")), "word", "damaged"),
        (docx(" " * 2**20), "word", "unpacks to more than 1 MB"),
        (compound({"EncryptedPackage": b"x"}), "word", "password"),
        (b"\x89PNG\r\n", "picture", "damaged"),
        (b"MZ", "other", "not read"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_is_refused_with_the_reason(tmp_path, data, format, message):
    with pytest.raises(InputError, match=message):
        pages(tmp_path, data, format, Limits(text_megabytes=1))


def test_without_libreoffice_an_old_file_says_what_to_install(tmp_path, monkeypatch):
    monkeypatch.setattr(office.shutil, "which", lambda *_args, **_options: None)
    with pytest.raises(InputError, match="install LibreOffice"):
        office.read_old_word(saved(tmp_path, b"{\\rtf1 a}"), LIMITS)


@pytest.mark.office
def test_libreoffice_converts_a_file_and_follows_no_link(tmp_path):
    kind, space = "application/vnd.oasis.opendocument.text", "urn:oasis:names:tc:opendocument:xmlns"
    linked = saved(tmp_path, b"{\\rtf1 Linked}").as_uri()
    content = (
        f'<o:document-content xmlns:o="{space}:office:1.0" xmlns="{space}:text:1.0" '
        'xmlns:x="http://www.w3.org/1999/xlink"><o:body><o:text><p>Krycí list</p>'
        f'<section xmlns:t="{space}:text:1.0" t:name="a"><section-source x:href="{linked}"/>'
        "<p>Saved</p></section></o:text></o:body></o:document-content>"
    )
    manifest = (
        f'<m:manifest xmlns:m="{space}:manifest:1.0">'
        f'<m:file-entry m:full-path="/" m:media-type="{kind}"/>'
        '<m:file-entry m:full-path="content.xml" m:media-type="text/xml"/></m:manifest>'
    )
    data = zipped(("mimetype", kind), ("content.xml", content), ("META-INF/manifest.xml", manifest))
    assert list(map(phrases, pages(tmp_path, data, "old_word"))) == [[["Krycí list"], ["Saved"]]]
