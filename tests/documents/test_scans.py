import io

import pypdfium2
import pytest
from PIL import Image

from offers.base.errors import InputError
from offers.documents.limits import Limits
from offers.documents.pictures import page_picture
from tests.documents.made import pages, pdf, phrases, saved, text

ROWS = [
    ["Dodavatel", "Stavby Alfa"],
    ["Doprava a materiál", "12 340,50"],
    ["Cena bez DPH", "281 500,00"],
    ["Cena celkem", "340 615,00"],
]


def table():
    """A ruled table of 300 by 150 points, at 200 dpi."""
    content = "".join(
        text(24, 110 - 20 * n, label, 11)
        + text(152, 110 - 20 * n, value, 11)
        + f"20 {104 - 20 * n} 130 20 re 150 {104 - 20 * n} 130 20 re S\n"
        for n, (label, value) in enumerate(ROWS)
    )
    document = pypdfium2.PdfDocument(pdf(content, "/CropBox[0 0 300 150]"))
    return document[0].render(200 / 72).to_pil().convert("L")


def file_of(image, format, **options):
    out = io.BytesIO()
    image.save(out, format, dpi=(200, 200), **options)
    return out.getvalue()


@pytest.mark.ocr
@pytest.mark.parametrize("angle", [-2.5, 91, 180, 268.5])
def test_a_scan_is_read_and_shown_upright(tmp_path, angle):
    turned = table().rotate(angle, Image.Resampling.BICUBIC, expand=True, fillcolor=255)
    data = file_of(turned, "PNG")
    [page] = pages(tmp_path, data, "picture")
    assert (phrases(page), page.scanned, page.unread) == (ROWS, True, "")
    assert sorted(rule.right - rule.left > 9 for rule in page.rules) == [False] * 3 + [True] * 5
    shown = Image.open(io.BytesIO(page_picture(saved(tmp_path, data), "picture", 1))).convert("L")
    rule = max(page.rules, key=lambda rule: rule.right - rule.left)
    along = shown.crop([2 * edge for edge in (rule.left, rule.top, rule.right, rule.bottom)])
    assert along.resize((1, 1), Image.Resampling.BOX).getpixel((0, 0)) < 150


@pytest.mark.ocr
def test_each_page_of_a_tiff_is_read_and_a_blank_one_is_no_fault(tmp_path):
    data = file_of(Image.new("L", (99, 99), 250), "TIFF", save_all=True, append_images=[table()])
    found = pages(tmp_path, data, "picture")
    assert [(phrases(page), page.unread) for page in found] == [([], ""), (ROWS, "")]


@pytest.mark.ocr
def test_a_picture_on_a_page_of_text_is_read_in_its_place(tmp_path):
    content = text(50, 700, "Nad") + text(50, 300, "Pod") + "300 0 0 150 50 400 cm /P Do"
    [page] = pages(tmp_path, pdf(content, picture=table()))
    assert (phrases(page), page.scanned) == ([["Nad"], *ROWS, ["Pod"]], True)


@pytest.mark.ocr
def test_scans_past_the_time_limit_are_listed_as_unread(tmp_path):
    [page] = pages(tmp_path, file_of(table(), "PNG"), "picture", Limits(recognising_seconds=-1))
    assert "too many scanned pages" in page.unread


def test_a_picture_of_too_many_pixels_is_refused(tmp_path):
    data = file_of(Image.new("1", (1001, 1000)), "PNG")
    with pytest.raises(InputError, match="more than 1 million pixels"):
        pages(tmp_path, data, "picture", Limits(megapixels=1))
