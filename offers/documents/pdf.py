"""Reads a PDF's pages, from their text where they have it and else from their picture."""

from collections.abc import Iterator
from contextlib import closing, suppress
from dataclasses import replace
from pathlib import Path

import pypdfium2 as pdfium
import pypdfium2.raw as raw
from PIL import ImageDraw

from offers.base.errors import InputError
from offers.base.language import gettext as _
from offers.documents.content import Box, Page
from offers.documents.layout import Piece, lines_of
from offers.documents.limits import Limits, damaged
from offers.documents.pdf_page import Drawn, Picture, drawn_on
from offers.documents.scans import Recogniser, Scan, scale_for, words_and_rules
from offers.sheets.cells import password_error

_WITH_TEXT = {raw.FPDF_ANNOT_WIDGET, raw.FPDF_ANNOT_FREETEXT, raw.FPDF_ANNOT_STAMP}
# pdfium keeps what it has parsed until the file is closed.
_PAGES_AT_ONCE = 200
_PICTURES_AT_ONCE = 50_000_000
# Shares of the page.
_LARGE, _WHOLE = 0.05, 0.6
# A stamp or a signature on a scan has fewer words.
_FEW_WORDS = 40
_OUTLINED_TEXT = 5_000


def read_pdf(path: Path, limits: Limits) -> Iterator[Page]:
    reader = _Reader(limits)
    with closing(open_pdf(path)) as document:
        count = limits.check_pages(len(document))
        attached = _attached(document)
    number = 0
    while number < count:
        reader.held = 0
        with closing(open_pdf(path)) as document:
            while number < count and reader.held < _PICTURES_AT_ONCE:
                number += 1
                page = reader.read(document, number)
                if attached and number == 1:
                    page = replace(page, unread=f"{page.unread} {attached}".strip())
                yield page


def _attached(document: pdfium.PdfDocument) -> str:
    """An official extract often carries its own data as XML, which is no loss."""
    names = (document.get_attachment(i).get_name() for i in range(document.count_attachments()))
    if all(name.lower().endswith((".xml", ".joboptions")) for name in names):
        return ""
    return _("Files attached to the PDF were not read. Save them from it and add them.")


def open_pdf(path: Path) -> pdfium.PdfDocument:
    try:
        document = pdfium.PdfDocument(path)
    except pdfium.PdfiumError as error:
        if error.err_code in (raw.FPDF_ERR_PASSWORD, raw.FPDF_ERR_SECURITY):
            raise password_error() from None
        raise damaged() from None
    if document.get_formtype() == raw.FORMTYPE_ACRO_FORM:
        document.init_forms()
    return document


def open_page(document: pdfium.PdfDocument, number: int) -> pdfium.PdfPage:
    """With its filled fields and typed notes as a part of its content."""
    page = document[number - 1]
    for index in range(raw.FPDFPage_GetAnnotCount(page)):
        annotation = raw.FPDFPage_GetAnnot(page, index)
        kind = raw.FPDFAnnot_GetSubtype(annotation)
        raw.FPDFPage_CloseAnnot(annotation)
        if kind in _WITH_TEXT:
            raw.FPDFPage_Flatten(page, raw.FLAT_NORMALDISPLAY)
            page.close()
            return document[number - 1]
    return page


def is_scan(drawn: Drawn) -> bool:
    """Whether the page shows something that its text, if it has any, does not give."""
    if not drawn.pieces:
        return bool(drawn.pictures or drawn.shapes or drawn.garbled)
    if len(drawn.pieces) >= _FEW_WORDS or drawn.hidden_text:
        return False
    return _share(drawn, drawn.pictures) > _WHOLE or drawn.shapes > _OUTLINED_TEXT


def render(page: pdfium.PdfPage, turn: int = 0, scale: float | None = None) -> Scan:
    scale = min(scale or 100, scale_for(*page.get_size()))
    with closing(page.render(scale=scale, rotation=turn)) as bitmap:
        return Scan(bitmap.to_pil().convert("RGB"), scale)


class _Reader:
    def __init__(self, limits: Limits) -> None:
        self.limits = limits
        self.recogniser = Recogniser(limits)
        self.wordless: set[tuple[Picture, ...]] = set()
        self.held = 0

    def read(self, document: pdfium.PdfDocument, number: int) -> Page:
        with suppress(pdfium.PdfiumError), closing(open_page(document, number)) as page:
            drawn = drawn_on(page)
            self.held += _PICTURES_AT_ONCE // _PAGES_AT_ONCE + sum(p.size for p in drawn.pictures)
            if is_scan(drawn):
                scan = self.recogniser.page(
                    number, page.get_size(), lambda: self._render(page, drawn, 0)
                )
                return (
                    scan
                    if scan.lines
                    else replace(_as_text(number, drawn), scanned=True, unread=scan.unread)
                )
            return self._with_pictures(page, number, drawn)
        return Page(number, unread=_("The page is damaged."))

    def _render(self, page: pdfium.PdfPage, drawn: Drawn, turn: int) -> Scan:
        self.limits.check_pixels(max((picture.pixels for picture in drawn.pictures), default=0))
        return render(page, turn)

    def _with_pictures(self, page: pdfium.PdfPage, number: int, drawn: Drawn) -> Page:
        large = tuple(p for p in drawn.pictures if _share(drawn, [p]) > _LARGE)
        whole = _share(drawn, drawn.pictures) > _WHOLE
        if drawn.hidden_text and drawn.pictures:
            return replace(_as_text(number, drawn), scanned=True)
        if not large or large in self.wordless:
            return _as_text(number, drawn)
        try:
            self.recogniser.check()
            scan = self._render(page, drawn, drawn.turn)
            pieces, rules = words_and_rules(_only(scan, large, drawn.pieces + drawn.sideways))
        except InputError as error:
            return replace(_as_text(number, drawn), unread=str(error))
        if not pieces or (whole and len(pieces) < _FEW_WORDS):  # a photograph, or a letterhead
            self.wordless.add(large)
            return _as_text(number, drawn)
        drawn.pieces += pieces
        drawn.rules += rules
        return replace(_as_text(number, drawn), scanned=True)


def _as_text(number: int, drawn: Drawn) -> Page:
    lines = lines_of(drawn.pieces, drawn.rules, drawn.sideways)
    return Page(number, lines, drawn.width, drawn.height, drawn.rules)


def _share(drawn: Drawn, pictures: list[Picture]) -> float:
    area = sum((p.box.right - p.box.left) * (p.box.bottom - p.box.top) for p in pictures)
    return area / max(drawn.width * drawn.height, 1)


def _only(scan: Scan, pictures: tuple[Picture, ...], words: list[Piece]) -> Scan:
    """The pictures alone on a white page, without the words that are written over them."""

    def pixels(box: Box) -> tuple[int, int, int, int]:
        left, top, right, bottom = (round(edge * scan.scale) for edge in box)
        width, height = scan.image.size
        left, top = min(max(left, 0), width), min(max(top, 0), height)
        return left, top, max(min(right, width), left), max(min(bottom, height), top)

    image = scan.image.copy()
    image.paste("white", (0, 0, *image.size))
    for picture in pictures:
        image.paste(scan.image.crop(pixels(picture.box)), pixels(picture.box))
    pen = ImageDraw.Draw(image)
    for word in words:
        pen.rectangle(pixels(Box(*word[:4])), "white")
    return Scan(image, scan.scale)
