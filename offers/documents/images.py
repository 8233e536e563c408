"""Reads a photograph or a scan that came as a picture file."""

import warnings
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from PIL import Image, ImageOps

from offers.documents.content import Page
from offers.documents.limits import Limits
from offers.documents.scans import Recogniser, Scan, scale_for

_FORMATS = ("PNG", "JPEG", "TIFF", "GIF", "BMP", "WEBP")
_A4_LENGTH = 842
_SIDEWAYS = (5, 6, 7, 8)
_ORIENTATION = 0x0112


def read_picture(path: Path, limits: Limits) -> Iterator[Page]:
    recogniser = Recogniser(limits)
    with open_picture(path, limits) as image:
        for index in range(limits.check_pages(count_pages(image))):
            image.seek(index)
            limits.check_pixels(image.width * image.height)
            yield recogniser.page(index + 1, _size(image), partial(scan_of, image))


def open_picture(path: Path, limits: Limits) -> Image.Image:
    try:
        with warnings.catch_warnings(action="ignore", category=Image.DecompressionBombWarning):
            return Image.open(path, formats=_FORMATS)
    except Image.DecompressionBombError:
        raise limits.too_many_pixels() from None


def count_pages(image: Image.Image) -> int:
    """The further frames of other formats are an animation or a preview."""
    return getattr(image, "n_frames", 1) if image.format == "TIFF" else 1


def scan_of(image: Image.Image) -> Scan:
    width, height = _size(image)
    shown = ImageOps.exif_transpose(image)
    if shown.mode.startswith("I;16"):
        shown = shown.convert("I").point(lambda value: value / 256).convert("L")
    if shown.has_transparency_data:
        shown = Image.alpha_composite(Image.new("RGBA", shown.size, "white"), shown.convert("RGBA"))
    shown = shown.convert("L" if shown.mode in ("1", "L") else "RGB")
    scale = scale_for(width, height)
    size = max(round(width * scale), 1), max(round(height * scale), 1)
    return Scan(shown.resize(size, Image.Resampling.BICUBIC), scale)


def _size(image: Image.Image) -> tuple[float, float]:
    """In points. A scanner's resolution is believed; a camera's page is taken for A4."""
    across, down = (float(dpi) for dpi in image.info.get("dpi", (0, 0)))
    if not (across >= 150 and down >= 90):
        across = down = max(max(image.size) * 72 / _A4_LENGTH, 96)
    width, height = image.width * 72 / across, image.height * 72 / down
    # Pillow gives a TIFF's size as it is shown.
    turned = image.format != "TIFF" and image.getexif().get(_ORIENTATION) in _SIDEWAYS
    return (height, width) if turned else (width, height)
