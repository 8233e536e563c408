"""Reads a PDF's pages, from their text where they have it and else from their picture."""

from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

import pypdfium2 as pdfium

from offers.base.errors import InputError
from offers.base.language import gettext as _
from offers.documents.content import Page
from offers.documents.layout import lines_of
from offers.documents.limits import Limits
from offers.documents.pdf_page import drawn_on


def read_pdf(path: Path, limits: Limits) -> Iterator[Page]:
    try:
        document = pdfium.PdfDocument(path)
    except pdfium.PdfiumError:
        raise InputError(_("The file is damaged. Ask for a new copy.")) from None
    with closing(document):
        for index in range(len(document)):
            with closing(document[index]) as page:
                drawn = drawn_on(page)
            lines = lines_of(drawn.pieces, drawn.rules)
            yield Page(index + 1, lines, drawn.width, drawn.height, drawn.rules)
