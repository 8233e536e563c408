import io
from concurrent.futures import ThreadPoolExecutor

import pytest
from PIL import Image

from offers.base.errors import InputError
from offers.documents.images import scan_of
from offers.documents.pages import read_pages
from offers.documents.pictures import page_picture
from tests.documents.made import pdf, saved, text


def opened(data):
    return Image.open(io.BytesIO(data), formats=["PNG"])


@pytest.mark.parametrize("page", ["", "/Rotate 90/CropBox[20 30 520 750]"])
def test_the_mark_is_on_the_word(tmp_path, page):
    path = saved(tmp_path, pdf(text(300, 700, "281500"), page))
    [read] = read_pages(path, "pdf")
    box = read.lines[0].phrases[0].words[0].box
    plain = opened(page_picture(path, "pdf", 1))
    marked = opened(page_picture(path, "pdf", 1, box, marked=True))

    def inked(image):
        return image.convert("L").point(lambda shade: shade < 200).getbbox()

    assert plain.size == marked.size == (2 * read.width, 2 * read.height)
    assert inked(plain) == pytest.approx([2 * edge for edge in box], abs=6)
    assert inked(marked) == pytest.approx(inked(plain), abs=10)
    assert inked(marked) != inked(plain)
    with ThreadPoolExecutor(8) as threads:
        [piece] = set(threads.map(lambda _: page_picture(path, "pdf", 1, box), range(16)))
    assert opened(piece).height < 120
    assert inked(opened(piece))


def test_what_cannot_be_shown_is_refused(tmp_path):
    good, bad = saved(tmp_path, pdf("")), saved(tmp_path, b"%PDF-1.7")
    for path, format, page, message in [
        (good, "pdf", 2, "no page 2"),
        (good, "pdf", 0, "no page 0"),
        (good, "word", 1, "no picture"),
        (bad, "pdf", 1, "damaged"),
    ]:
        with pytest.raises(InputError, match=message):
            page_picture(path, format, page)


@pytest.mark.parametrize("format", ["JPEG", "TIFF"])
def test_a_photograph_is_turned_as_its_camera_says(format):
    image, out, exif = Image.new("L", (80, 40), 255), io.BytesIO(), Image.Exif()
    image.paste(0, (0, 0, 20, 20))
    exif[0x0112] = 6
    image.save(out, format, exif=exif)
    shown = scan_of(Image.open(out)).image
    assert shown.height == 2 * shown.width
    assert shown.getpixel((shown.width - 5, 5)) < 50
