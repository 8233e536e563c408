"""Checks a letterhead's pictures, and makes of one a logo that PDF/A allows."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from io import BytesIO
from typing import Any

from offers.base.errors import InputError
from offers.base.language import gettext as _

MAX_MEGAPIXELS = 25
_LOGO_PIXELS = (1200, 300)
_FORMATS = ("PNG", "JPEG", "GIF", "BMP", "TIFF", "WMF")


def picture_type(content: bytes) -> str:
    """The media type, by the content. That of a Windows metafile has "x-"."""
    with _opened(content) as picture:
        if picture.format == "WMF":
            return "image/x-emf" if content[40:44] == b" EMF" else "image/x-wmf"
        return "image/jpeg" if picture.format == "MPO" else f"image/{picture.format.lower()}"


def as_logo(content: bytes, crop: Sequence[float] = (0, 0, 0, 0)) -> bytes:
    """A small RGB PNG on white, with none of the original's metadata."""
    from PIL import Image, ImageOps

    with _opened(content) as picture:
        (width, height), (left, top, right, bottom) = picture.size, crop
        box = (width * left, height * top, width * (1 - right), height * (1 - bottom))
        shown = ImageOps.exif_transpose(picture.crop(box)).convert("RGBA")
        shown.thumbnail(_LOGO_PIXELS)
        logo, file = Image.new("RGB", shown.size, "white"), BytesIO()
        logo.paste(shown, mask=shown)
        logo.save(file, "PNG")
    return file.getvalue()


@contextmanager
def _opened(content: bytes) -> Iterator[Any]:
    from PIL import Image

    unreadable = InputError(
        _("A picture cannot be read. Use a PNG or JPEG of at most %(limit)s megapixels.")
        % {"limit": MAX_MEGAPIXELS}
    )
    try:
        with Image.open(BytesIO(content), formats=_FORMATS) as picture:
            if picture.format != "WMF" and picture.width * picture.height > MAX_MEGAPIXELS * 10**6:
                raise unreadable
            yield picture
    except (OSError, ValueError, SyntaxError, ArithmeticError, Image.DecompressionBombError):
        raise unreadable from None
