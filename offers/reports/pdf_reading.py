"""Opens an untrusted PDF within stated limits, and gives its pages' text and its attachments."""

import logging
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from io import BytesIO
from itertools import count
from typing import Any

from offers.base.errors import InputError, quoted
from offers.base.formats import number
from offers.base.language import gettext as _
from offers.reports import proof

MAX_MEGABYTES = 50
MAX_UNPACKED_MEGABYTES = 200
MAX_PAGE_MEGABYTES = 1
MAX_DRAWING_STEPS = 1_000_000
MAX_PAGES = 500

# pypdf logs what it repairs; the reader below reports damage itself.
logging.getLogger("pypdf").setLevel(logging.CRITICAL)


@dataclass(frozen=True)
class Page:
    text: str
    intact: bool
    """It draws what it drew when its checksum was taken, and nothing lies over it."""


@dataclass(frozen=True)
class ReadPdf:
    pages: list[Page]
    attachments: dict[str, bytes]


def read_pdf(content: bytes) -> ReadPdf:
    if len(content) > MAX_MEGABYTES * 2**20:
        raise InputError(_("The file is larger than %(limit)s MB.") % {"limit": MAX_MEGABYTES})
    if b"%PDF-" not in content[:1024]:
        raise InputError(_("The file is not a PDF.") if content else _("The file is empty."))
    try:
        return _read(content)
    except InputError:
        raise
    except Exception:  # A damaged PDF makes pypdf raise nearly anything.
        raise InputError(_("The PDF is damaged or incomplete, and cannot be read.")) from None


def _read(content: bytes) -> ReadPdf:
    from pypdf import PdfReader

    reader = PdfReader(BytesIO(content), strict=True)
    if reader.is_encrypted:
        raise InputError(_("The PDF is encrypted. Use the report as it was issued."))
    _check_streams(reader)
    attachments: dict[str, bytes] = {}
    for file in reader.attachment_list:
        # A reader might open the one that was not checked.
        if attachments.setdefault(file.name, file.content) != file.content:
            raise InputError(
                _("The PDF has two different attachments named %(name)s: it was altered.")
                % {"name": quoted(file.name)}
            )
    if len(reader.pages) > MAX_PAGES:
        raise InputError(_("The PDF has more than %(limit)s pages.") % {"limit": number(MAX_PAGES)})
    # Without a tender file there is nothing to compare the pages with.
    return ReadPdf(_pages(reader) if proof.TENDER_FILE in attachments else [], attachments)


def _check_streams(reader: Any) -> None:
    """Unpack every stream strictly: pypdf would pass over a damaged font or attachment."""
    room = MAX_UNPACKED_MEGABYTES * 2**20
    for packed in _packed_streams(reader):
        unpacker = zlib.decompressobj()
        room -= len(unpacker.decompress(packed, room + 1))
        if room < 0:
            raise InputError(
                _("The PDF unpacks to more than %(limit)s MB.") % {"limit": MAX_UNPACKED_MEGABYTES}
            )
        if not unpacker.eof:
            raise zlib.error


def _packed_streams(reader: Any) -> Iterator[bytes]:
    """Each zlib stream as it is stored, whether or not anything refers to it.

    pypdf has no public way to list a file's objects or to give a stream still packed. This is the
    only use of its internals, and the reason for its upper bound in pyproject.toml.
    """
    from pypdf.generic import IndirectObject, StreamObject

    for generation, ids in reader.xref.items():
        for id in list(ids):
            stream = IndirectObject(id, generation, reader).get_object()
            if isinstance(stream, StreamObject) and stream.get("/Filter") == "/FlateDecode":
                yield stream._data


def _pages(reader: Any) -> list[Page]:
    """Reading text is slow, and a page can draw one form many times, so the steps are counted."""
    steps, pages = count(), []

    def step(*_operation: Any) -> None:
        if next(steps) > MAX_DRAWING_STEPS:
            raise _too_intricate()

    for page in reader.pages:
        drawing = b"" if (contents := page.get_contents()) is None else contents.get_data()
        if len(drawing) > MAX_PAGE_MEGABYTES * 2**20:
            raise _too_intricate()
        intact = page.get(f"/{proof.PAGE_CHECKSUM}") == proof.checksum(drawing.strip())
        text = page.extract_text(visitor_operand_before=step)
        pages.append(Page(text, intact and not _annotated(page)))
    return pages


def _annotated(page: Any) -> bool:
    """A text box or a stamp can cover a figure. A report has none; a signature field may come."""
    notes = (note.get_object() for note in page.annotations or ())
    return any(
        note.get("/Subtype") != "/Widget" or note.get_inherited("/FT") != "/Sig" for note in notes
    )


def _too_intricate() -> InputError:
    return InputError(_("The PDF's pages hold far more than those of a report."))
