"""Opens an untrusted PDF within stated limits, and gives its pages' text and its attachments."""

import logging
import re
import sys
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, field
from io import BytesIO
from typing import Any

from offers.base.errors import InputError, quoted
from offers.base.formats import number
from offers.base.language import gettext as _
from offers.reports import pdf_appearance, proof
from offers.reports.pdf_appearance import part
from offers.reports.pdf_text import Glyphs, drawn_text, read_glyphs

MAX_MEGABYTES = 200
MAX_UNPACKED_MEGABYTES = 500
MAX_PAGE_MEGABYTES = 10
MAX_DRAWING_STEPS = 20_000_000
"""Each operation on text is a step, and so is each character that it draws."""
MAX_PAGES = 5000
_MARK = re.compile(re.escape(proof.ATTACHMENT_MARK) + rb".*")

# pypdf logs what it repairs; the reader below reports damage itself.
logging.getLogger("pypdf").setLevel(logging.CRITICAL)


@dataclass(frozen=True)
class Page:
    text: str
    intact: bool
    """It draws what it drew when its checksum was taken, and a reader shows all of that."""
    marks: tuple[bytes, ...] = ()
    """The lines of its drawing that name an attachment's checksum."""


@dataclass(frozen=True)
class ReadPdf:
    pages: list[Page]
    attachments: dict[str, bytes]
    viewing_changes: list[str] = field(default_factory=list)
    """The keys of the file that make a reader show something else than the pages."""


def read_pdf(content: bytes, *, trusted: bool = False) -> ReadPdf:
    """The limits do not hold for a `trusted` file: one that this process has just made."""
    if not trusted and len(content) > MAX_MEGABYTES * 2**20:
        raise InputError(_("The file is larger than %(limit)s MB.") % {"limit": MAX_MEGABYTES})
    if b"%PDF-" not in content[:1024]:
        raise InputError(_("The file is not a PDF.") if content else _("The file is empty."))
    try:
        return _read(content, trusted)
    except InputError:
        raise
    except Exception:  # A damaged PDF makes pypdf raise nearly anything.
        raise InputError(_("The PDF is damaged or incomplete, and cannot be read.")) from None


def _read(content: bytes, trusted: bool) -> ReadPdf:
    from pypdf import PdfReader

    reader = PdfReader(BytesIO(content), strict=True)
    if reader.is_encrypted:
        raise InputError(_("The PDF is encrypted. Use the report as it was issued."))
    _check_streams(reader, trusted)
    attachments: dict[str, bytes] = {}
    for file in reader.attachment_list:
        # A reader might open the one that was not checked.
        if attachments.setdefault(file.name, file.content) != file.content:
            raise InputError(
                _("The PDF has two different attachments named %(name)s: it was altered.")
                % {"name": quoted(file.name)}
            )
    if not trusted and len(reader.pages) > MAX_PAGES:
        raise InputError(_("The PDF has more than %(limit)s pages.") % {"limit": number(MAX_PAGES)})
    # Without a tender file there is nothing to compare the pages with.
    if proof.TENDER_FILE not in attachments:
        return ReadPdf([], attachments)
    pages = _PageReader(trusted)
    changes = pdf_appearance.viewing_changes(reader.root_object, reader.pages, pages.checksums)
    return ReadPdf([pages.read(page) for page in reader.pages], attachments, sorted(set(changes)))


def _check_streams(reader: Any, trusted: bool) -> None:
    """Unpack every stream strictly: pypdf would pass over a damaged font or attachment."""
    room = sys.maxsize - 1 if trusted else MAX_UNPACKED_MEGABYTES * 2**20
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


class _PageReader:
    """Many pages can share one drawing or one font, so the work is counted for the whole file."""

    def __init__(self, trusted: bool) -> None:
        self.checksums = pdf_appearance.Checksums(self._data_of)
        self._trusted = trusted
        self._steps = self._bytes = 0
        self._fonts: dict[str, dict[str, Glyphs]] = {}

    def read(self, page: Any) -> Page:
        drawing = b"" if (contents := page.get_contents()) is None else self._data_of(contents)
        if not self._trusted and len(drawing) > MAX_PAGE_MEGABYTES * 2**20:
            raise _too_intricate()
        drawing, resources = drawing.strip(), part(page, "/Resources")
        texts = []
        for text in drawn_text(drawing, self._fonts_of(resources)):
            self._spend(steps=1 + len(text))
            texts.append(text)
        intact = (
            page.get(f"/{proof.PAGE_CHECKSUM}") == proof.checksum(drawing)
            and pdf_appearance.shown_whole(page)
            and bool(resources)
            and pdf_appearance.resources_intact(resources, drawing, self.checksums)
        )
        return Page("".join(texts), intact, tuple(_MARK.findall(drawing)))

    def _fonts_of(self, resources: Any) -> dict[str, Glyphs]:
        if not (fonts := part(resources, "/Font")):
            return {}
        self._spend(steps=10 * sum(len(part(resources, kind)) for kind in resources))
        if (key := self.checksums.of(fonts)) not in self._fonts:
            self._fonts[key] = {name: self._glyphs(fonts[name]) for name in fonts}
        return self._fonts[key]

    def _glyphs(self, font: Any) -> Glyphs:
        table = self._data_of(font["/ToUnicode"]) if "/ToUnicode" in font else b""
        self._spend(steps=len(table))
        return read_glyphs(table, font.get("/BaseFont", ""))

    def _data_of(self, stream: Any) -> bytes:
        data: bytes = stream.get_data()
        self._spend(size=len(data))
        return data

    def _spend(self, steps: int = 0, size: int = 0) -> None:
        self._steps += steps
        self._bytes += size
        past = self._steps > MAX_DRAWING_STEPS or self._bytes > MAX_UNPACKED_MEGABYTES * 2**20
        if past and not self._trusted:
            raise _too_intricate()


def _too_intricate() -> InputError:
    return InputError(_("The PDF's pages hold far more than those of a report."))
