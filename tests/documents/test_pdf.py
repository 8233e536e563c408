import io

import pytest
from PIL import Image
from pypdf import PdfWriter

from offers.base.errors import InputError
from offers.documents import tesseract
from offers.documents.limits import Limits
from tests.documents.made import HELVETICA, pages, pdf, phrases, stream, text

ROW = text(300, 700, "1 250,00") + text(50, 700, "Cena celkem")
READ = [["Cena celkem", "1 250,00"]]
PARAGRAPHS = "".join(text(50, 300 - 12 * n, "slovo " * 10) for n in range(5))
GREY = Image.new("L", (60, 80), 200)


@pytest.fixture(autouse=True)
def without_tesseract(monkeypatch):
    monkeypatch.setattr(tesseract, "program", lambda: None)


def test_words_have_boxes_from_the_top_left_corner_of_the_crop_box(tmp_path):
    [page] = pages(tmp_path, pdf(ROW + text(50, 780, "cropped"), "/CropBox[20 30 520 750]"))
    assert (phrases(page), page.width, page.height) == (READ, 500, 720)
    assert page.lines[0].phrases[0].words[0].box == pytest.approx((30, 41, 54, 52), abs=1.5)
    assert page.lines[0].size == pytest.approx(10, abs=1)


@pytest.mark.parametrize("rotate", [0, 90, 180, 270])
@pytest.mark.parametrize(
    "matrix", ["1 0 0 1 0 0", "0 1 -1 0 800 0", "-1 0 0 -1 600 800", "0 -1 1 0 -200 800"]
)
def test_text_is_read_whichever_way_it_and_the_page_are_turned(tmp_path, rotate, matrix):
    [page] = pages(tmp_path, pdf(f"{matrix} cm {ROW} 50 695 m 400 695 l S", f"/Rotate {rotate}"))
    assert phrases(page) == READ
    [rule], word = page.rules, page.lines[0].phrases[0].words[0]
    assert (rule.left, rule.top) == pytest.approx((word.box.left, word.box.bottom + 2), abs=1.5)


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (text(50, 700, "K U P N I   S M L O U V A", 16), ["KUPNI SMLOUVA"]),
        (text(50, 700, "KUPNI SMLOUVA", 16, "5 Tc"), ["KUPNI SMLOUVA"]),
        (text(50, 700, "KUPNI SMLOUVA", 16, "14 Tc"), ["KUPNI SMLOUVA"]),
        (text(50, 700, "m") + text(58.4, 704, "2", 6) + text(99, 700, "5"), ["m2", "5"]),
        (text(50, 700, "100") + text(66.7, 704, "1", 6), ["100 1"]),
        (ROW + text(50, 600, " ") * 9 + "1 0 0 1 0.3 0.2 cm " + ROW, READ[0]),
        (text(50, 700, "1100 111 " + "*" * 40), ["1100 111 " + "*" * 40]),
        (text(50, 700, "12", state="80 Tc"), ["1", "2"]),
        (text(50, 700, "12") + text(65, 700, "500") + "63 690 m 63 715 l S", ["12", "500"]),
        (text(50, 700, "Cena") + "BT /F 10 Tf 1 0 .25 1 76 700 Tm (bez) Tj ET", ["Cena bez"]),
    ],
    ids=str.split(
        "spaces spacing wide raised footnote twice repeated columns rule italic",
    ),
)
def test_a_line_is_read_as_it_looks(tmp_path, content, expected):
    assert phrases(pages(tmp_path, pdf(content))[0]) == [expected]


def test_a_hyphen_and_words_up_the_margin_do_not_join_lines(tmp_path):
    margin = "BT /F 10 Tf 0 1 -1 0 30 680 Tm (okraj) Tj ET"
    [page] = pages(tmp_path, pdf(text(50, 700, "dlouhe slo-") + text(50, 688, "vo zde") + margin))
    assert phrases(page) == [["dlouhe slo-"], ["vo zde"], ["okraj"]]


def test_rules_are_lines_frames_and_thin_bars_but_not_backgrounds(tmp_path):
    form = stream("0 0 50 0.5 re f", "/Subtype/Form/BBox[0 0 99 99]/Matrix[2 0 0 2 0 0]")
    content = ROW + "100 100 200 50 re S 0 400 600 40 re f 1 0 0 1 10 500 cm /X Do"
    [page] = pages(tmp_path, pdf(content, more=[form]))
    assert sorted(page.rules) == [
        (10, 299, 110, 300),
        (100, 650, 100, 700),
        (100, 650, 300, 650),
        (100, 700, 300, 700),
        (300, 650, 300, 700),
    ]


def test_filled_fields_and_typed_notes_are_text(tmp_path):
    field = "<</Subtype/Widget/FT/Tx/T(a)/V(1 250,00)/F 4/Rect[300 696 400 711]/DA(/F 10 Tf)>>"
    note = "<</Subtype/FreeText/Rect[50 600 150 620]/AP<</N 8 0 R>>>>"
    fonts = f"<</Font<</F {HELVETICA}>>>>"
    look = stream(text(0, 5, "60 mesicu"), f"/Subtype/Form/BBox[0 0 100 20]/Resources{fonts}")
    form = f"/AcroForm<</Fields[6 0 R]/NeedAppearances true/DR{fonts}>>"
    data = pdf(text(50, 700, "Cena celkem"), "/Annots[6 0 R 7 0 R]", form, [field, note, look])
    assert phrases(pages(tmp_path, data)[0]) == [*READ, ["60 mesicu"]]


def encrypted(password):
    writer, out = PdfWriter(clone_from=io.BytesIO(pdf(ROW))), io.BytesIO()
    writer.encrypt(password, "owner", permissions_flag=0, algorithm="RC4-128")
    writer.write(out)
    return out.getvalue()


def test_only_a_password_for_opening_is_an_obstacle(tmp_path):
    assert phrases(pages(tmp_path, encrypted(""))[0]) == READ
    with pytest.raises(InputError, match="protected by a password"):
        pages(tmp_path, encrypted("secret"))


def test_attached_files_are_not_passed_over_in_silence(tmp_path):
    writer, out = PdfWriter(clone_from=io.BytesIO(pdf(ROW))), io.BytesIO()
    writer.add_attachment("rozpocet.xlsx", b"x")
    writer.write(out)
    [page] = pages(tmp_path, out.getvalue())
    assert phrases(page) == READ
    assert page.unread.startswith("Files attached to the PDF were not read.")


def test_a_damaged_or_too_long_file_is_refused(tmp_path):
    with pytest.raises(InputError, match="damaged"):
        pages(tmp_path, pdf(ROW)[:60])
    with pytest.raises(InputError, match="more than 0 pages"):
        pages(tmp_path, pdf(ROW), limits=Limits(pages=0))


@pytest.mark.parametrize(
    ("content", "lines", "scanned", "unread"),
    [
        ("", 0, False, False),
        (text(50, 700, "\\001\\002\\003\\004 \\005\\006\\007"), 0, True, True),
        (text(50, 700, '!"#$%&\' *+,-#./ 0$1"2 3!4#5 &6$7\' 8"9:; <#=>$ ?@!A'), 0, True, True),
        ("600 0 0 800 0 0 cm /P Do", 0, True, True),
        ("q 600 0 0 800 0 0 cm /P Do Q " + text(9, 9, "Podepsal"), 1, True, True),
        ("q 600 0 0 800 0 0 cm /P Do Q " + text(50, 700, "Cena", state="3 Tr"), 1, True, False),
        (PARAGRAPHS + "600 0 0 800 0 0 cm /P Do", 5, True, False),
        (PARAGRAPHS + "500 0 0 300 50 400 cm /P Do", 5, False, True),
        (PARAGRAPHS + "100 0 0 50 50 700 cm /P Do", 5, False, False),
    ],
    ids=str.split("blank controls signs scan stamped hidden covered picture logo"),
)
def test_a_page_says_what_was_not_read(tmp_path, content, lines, scanned, unread):
    [page] = pages(tmp_path, pdf(content, picture=GREY))
    assert (len(page.lines), page.scanned) == (lines, scanned)
    assert ("install Tesseract" in page.unread) == unread
