"""Draws the pictures that `pictures` asks for, turned as the page was when it was read."""

from contextlib import closing
from functools import lru_cache
from io import BytesIO
from math import isfinite
from pathlib import Path

from PIL import Image, ImageDraw

from offers.base.errors import InputError
from offers.base.language import gettext as _
from offers.documents import images, pdf
from offers.documents.arrivals import Format
from offers.documents.content import Box
from offers.documents.limits import LIMITS, reading
from offers.documents.pdf_page import drawn_on
from offers.documents.scans import Scan, upright

_SCALE = 2
_LONGEST_SIDE = 2400
# In points. A label usually stands to the left of its value.
_LEFT, _RIGHT, _ABOVE = 260, 60, 18
_FRAME, _TINT = (200, 60, 0, 255), (255, 200, 0, 50)


def paint(
    path: Path, version: int, format: Format, page: int, box: Box | None, marked: bool
) -> bytes:
    with reading():
        scan = _page(path, version, format, page)
    image = scan.image.convert("RGB")
    if box and all(map(isfinite, box)):
        box = Box(*box)
        if edges := _pixels(scan, box, 2, 2, 2):
            ImageDraw.Draw(image, "RGBA").rectangle(edges, _TINT, _FRAME, 2)
        if not marked and (edges := _pixels(scan, box, _LEFT, _RIGHT, _ABOVE)):
            image = image.crop(edges)
    data = BytesIO()
    image.save(data, "PNG", compress_level=3)
    return data.getvalue()


def _pixels(
    scan: Scan, box: Box, left: int, right: int, above: int
) -> tuple[int, int, int, int] | None:
    """The box with these margins, as far as it is on the page."""
    edges = (box.left - left, box.top - above, box.right + right, box.bottom + above)
    x0, y0, x1, y1 = (
        round(min(max(edge * scan.scale, 0), most))
        for edge, most in zip(edges, scan.image.size * 2, strict=True)
    )
    return (x0, y0, x1, y1) if x0 < x1 and y0 < y1 else None


@lru_cache(maxsize=16)
def _page(path: Path, version: int, format: Format, number: int) -> Scan:
    scan = _pdf_page(path, number) if format == "pdf" else _picture_page(path, number)
    shrink = min(_SCALE / scan.scale, _LONGEST_SIDE / max(scan.image.size))
    if shrink >= 1:
        return scan
    width, height = (max(round(side * shrink), 1) for side in scan.image.size)
    return Scan(scan.image.resize((width, height), Image.Resampling.HAMMING), scan.scale * shrink)


def _pdf_page(path: Path, number: int) -> Scan:
    with closing(pdf.open_pdf(path)) as document:
        _check(number, len(document))
        with closing(pdf.open_page(document, number)) as page:
            drawn = drawn_on(page)
            LIMITS.check_pixels(max((picture.pixels for picture in drawn.pictures), default=0))
            if pdf.is_scan(drawn):
                return upright(pdf.render(page))
            return pdf.render(page, drawn.turn, _SCALE)


def _picture_page(path: Path, number: int) -> Scan:
    with images.open_picture(path, LIMITS) as image:
        _check(number, images.count_pages(image))
        image.seek(number - 1)
        LIMITS.check_pixels(image.width * image.height)
        return upright(images.scan_of(image))


def _check(number: int, count: int) -> None:
    if not 1 <= number <= count:
        raise InputError(_("The file has no page %(number)s.") % {"number": number})
