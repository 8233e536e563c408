"""Sets blocks as a tagged PDF/A-3 with WeasyPrint."""

import gc
import io
import threading
import zlib
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, redirect_stdout
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import partial
from pathlib import Path
from typing import Any, cast

from django.template.loader import render_to_string

from offers.base.errors import InputError
from offers.base.language import current_language
from offers.base.language import gettext as _
from offers.reports import proof
from offers.reports.blocks import NO_GLYPH, Block, Frame, Table, printable
from offers.reports.letterhead import current_letterhead
from offers.reports.pdf_appearance import RESOURCES_MARK, Checksums
from tenderapp.paths import ASSETS, font_folder

# Pango and Fontconfig are not safe to drive from several threads.
_ONE_AT_A_TIME = threading.Lock()
_SELDOM = 100_000


class _MissingGlyphs(Exception):
    """Its arguments are the characters' code points."""


@dataclass(frozen=True)
class Attachment:
    name: str
    content: bytes
    description: str
    relationship: str
    """How PDF/A-3 relates it to the pages: Source, Data or Supplement."""


def render_pdf(
    frame: Frame, blocks: Iterable[Block], attachments: Sequence[Attachment] = ()
) -> bytes:
    blocks = list(blocks)
    context = {
        "frame": frame,
        "blocks": blocks,
        "language": current_language(),
        "widths": _widths(blocks),
        "logo": bool(current_letterhead().logo),
    }
    html = printable(render_to_string("reports/document.html", context))
    variant = None if frame.first_page else "pdf/a-3a"
    with _ONE_AT_A_TIME, _collecting_seldom():
        while True:
            try:
                return _write(html, variant, attachments, frame.made_at.astimezone(UTC))
            except _MissingGlyphs as missing:
                html = html.translate(dict.fromkeys(missing.args, NO_GLYPH))


@contextmanager
def _collecting_seldom() -> Iterator[None]:
    """A layout is millions of objects that live to its end. They are freed before the next one."""
    usual = gc.get_threshold()
    gc.set_threshold(_SELDOM, _SELDOM)
    try:
        yield
    finally:
        gc.set_threshold(*usual)
        if usual[0] < _SELDOM:  # A command that soon ends collects seldom anyway.
            gc.collect(1)


def _write(
    html: str, variant: str | None, attachments: Sequence[Attachment], made_at: datetime
) -> bytes:
    weasyprint = _weasyprint()
    files = [
        weasyprint.Attachment(
            file_obj=io.BytesIO(file.content),
            name=file.name,
            description=file.description,
            relationship=file.relationship,
            created=made_at,
            modified=made_at,
        )
        # A PDF's list of attachments must be sorted by name.
        for file in sorted(attachments, key=lambda file: file.name)
    ]
    marks = [proof.attachment_line(file.name, file.content) for file in attachments]
    content: bytes = weasyprint.HTML(string=html, url_fetcher=_asset_fetcher()).write_pdf(
        pdf_variant=variant, attachments=files, finisher=partial(_finish, set(html), marks)
    )
    return content


def _widths(blocks: list[Block]) -> set[int]:
    """The columns' widths, for which the page declares a class each."""
    tables = (block for block in blocks if isinstance(block, Table))
    return {column.width for table in tables for column in table.columns}


def _weasyprint() -> Any:
    try:
        # It prints advice of its own, which would end up in a command's JSON.
        with redirect_stdout(io.StringIO()):
            import weasyprint
    except OSError:
        raise InputError(
            _("A PDF needs the Pango and HarfBuzz libraries, which were not found. Install them:")
            + "\nDebian, Ubuntu: sudo apt install libpango-1.0-0 libpangoft2-1.0-0"
            " libharfbuzz-subset0"
            "\nFedora: sudo dnf install pango"
            "\nmacOS: brew install pango"
            "\nWindows (MSYS2): pacman -S mingw-w64-ucrt-x86_64-pango"
        ) from None
    return weasyprint


def _asset_fetcher() -> Any:
    """Serves `asset:css/NAME`, `asset:fonts/NAME` and the current letterhead's `asset:logo`. Any
    other address stops the rendering."""
    from weasyprint.urls import URLFetcher, URLFetcherResponse

    folders: dict[str, tuple[Path, str]] = {
        "asset:css": (ASSETS / "static" / "css", "text/css; charset=utf-8"),
        "asset:fonts": (font_folder(), "font/ttf"),
    }

    class AssetFetcher(URLFetcher):
        def fetch(self, url: str, headers: Any = None) -> Any:
            if url == "asset:logo":
                logo = current_letterhead().logo
                return URLFetcherResponse(url, logo, {"Content-Type": "image/png"})
            start, _slash, name = url.partition("/")
            folder, kind = folders[start]
            path = {path.name: path for path in folder.iterdir()}[name]
            return URLFetcherResponse(url, path.read_bytes(), {"Content-Type": kind})

    return AssetFetcher(fail_on_errors=True)


def _finish(characters: set[str], marks: list[bytes], document: Any, pdf: Any) -> None:
    """Give each page the checksum of its fonts and other resources, and that of what it draws.
    The first page's drawing gets the `marks`.

    WeasyPrint documents this hook, but not the objects that it has put in `pdf`, nor its fonts'
    `missing`, and pydyf does not document `page_references`. This and what follows are the only
    use of either's internals, and the reason for their upper bounds in pyproject.toml.
    """
    import pydyf

    lacking = {chr(code) for font in document.fonts.values() for code in font.missing}
    # Only what can be replaced, so that each new attempt has fewer characters to lack.
    if missing := [ord(each) for each in lacking & characters - {NO_GLYPH} if not each.isascii()]:
        raise _MissingGlyphs(*missing)
    references = pdf.page_references
    drawings = [
        pdf.objects[int(pdf.objects[int(x.split()[0])]["Contents"].split()[0])] for x in references
    ]
    _pack_once(pdf, {drawing.number for drawing in drawings})
    objects, checksums = _UnwrittenFile(pdf), Checksums(lambda stream: stream.get_data())
    for index, (reference, stream) in enumerate(zip(references, drawings, strict=True)):
        page = pdf.objects[int(reference.split()[0])]
        resources = objects.get_object(int(page["Resources"].split()[0]))
        stream.stream.extend(() if index else marks)
        stream.stream.append(RESOURCES_MARK + checksums.of(resources).encode())
        page[proof.PAGE_CHECKSUM] = pydyf.String(proof.checksum(_pack(stream).strip()))


def _pack_once(pdf: Any, unfinished: set[int]) -> None:
    """pydyf would pack each stream twice, as hard as it can: to write it, and for the file's id."""
    import pydyf

    for each in pdf.objects:
        if isinstance(each, pydyf.Stream) and each.number not in unfinished:
            _pack(each)


def _pack(stream: Any) -> bytes:
    """Returns the content as it was before."""
    import pydyf

    written: bytes = pydyf.Stream(stream.stream).data
    content = written.partition(b"\nstream\n")[2].removesuffix(b"\nendstream")
    if stream.compress:
        stream.stream, stream.compress = [zlib.compress(content, 4)], False
        stream.extra = {**stream.extra, "Filter": "/FlateDecode"}
    return content


class _UnwrittenFile:
    """Gives pydyf's objects as pypdf will read them, so that one recipe makes both checksums."""

    strict = True

    def __init__(self, pdf: Any) -> None:
        self._pdf = pdf
        self._read: dict[int, Any] = {}

    def get_object(self, reference: Any) -> Any:
        from pypdf.generic import read_object

        number = reference if isinstance(reference, int) else reference.idnum
        if number not in self._read:
            data = io.BytesIO(self._pdf.objects[number].data + b"\nendobj\n")
            self._read[number] = read_object(data, cast(Any, self))
        return self._read[number]
