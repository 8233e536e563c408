"""Turns the tables of a PDF, a scan or a Word file into sheets for the one sheet reader."""

import re
import tempfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from offers.base.errors import InputError
from offers.base.language import gettext as _
from offers.documents.content import Box, Page, Place
from offers.documents.formats import format_of
from offers.documents.isolation import isolated
from offers.documents.pages import read_pages
from offers.documents.tables.rows import Row
from offers.documents.tables.sheets import sheets_of
from offers.documents.tables.strips import around
from offers.sheets.cells import MEGABYTE, Sheet, column_index
from offers.sheets.files import LIMITS, open_sheets
from offers.sheets.reader import read_items
from offers.sheets.reading import Reading
from offers.sheets.rows import text_of

_ADDRESS = re.compile(r"([A-Z]{1,3})([0-9]{1,7})")
_DOCUMENT_START = re.compile(
    rb"PK|\xd0\xcf\x11\xe0|\{\\rtf|\x89PNG|\xff\xd8\xff|II\*\0|MM\0\*|.{0,1024}?%PDF-\d", re.DOTALL
)
_SECONDS = 600


@dataclass(frozen=True)
class PriceTables:
    """A file's sheets. For one with pages, `rows` tell where each sheet's cells are printed."""

    sheets: Sequence[Sheet]
    rows: Mapping[str, Sequence[Row]] = field(default_factory=dict)
    sheet_pages: Mapping[str, int] = field(default_factory=dict)
    """The number of the page that stands for each sheet of a workbook."""

    @cached_property
    def reading(self) -> Reading:
        return read_items(self.sheets)

    @property
    def pages(self) -> list[int]:
        """The numbers of those that have items."""
        found = {
            self.rows[row.sheet][row.row - 1].page if self.rows else self.sheet_pages.get(row.sheet)
            for row in self.reading.rows
        }
        return sorted(filter(None, found))

    def place(self, file: str, sheet: str, cell: str) -> Place:
        """Of a cell such as "E5", or of both in "I5+J5". An empty cell has its row's box."""
        found = _ADDRESS.findall(cell)
        grid = next((each.rows for each in self.sheets if each.name == sheet), ())
        at = int(found[0][1]) - 1 if found else -1
        if not 0 <= at < len(grid):
            return Place(file, sheet=sheet, cell=cell)
        text = " ".join(filter(None, map(text_of, grid[at])))
        if sheet not in self.rows:
            return Place(file, self.sheet_pages.get(sheet), None, sheet, cell, text)
        row = self.rows[sheet][at]
        columns = (column_index(letters) for letters, _number in found)
        boxes: list[Box] = [row.boxes[column] for column in columns if column in row.boxes]
        boxes = boxes or list(row.boxes.values())
        return Place(file, row.page, around(boxes) if boxes else None, text=text)


def price_tables(pages: Sequence[Page]) -> PriceTables | None:
    """None if the pages have no table of items."""
    tables, _warnings = _tables(pages)
    return tables if tables and tables.reading.rows else None


def open_tables(data: bytes) -> PriceTables:
    """The sheets of a workbook, a PDF, a Word file or a picture. Raises InputError."""
    if len(data) <= LIMITS.megabytes * MEGABYTE and _may_have_pages(data):
        with tempfile.TemporaryDirectory(prefix="tenderapp-") as folder:
            path = Path(folder, "file")
            path.write_bytes(data)
            if format_of(path) in ("pdf", "word", "old_word", "picture"):
                return isolated(_printed_tables, path, seconds=_SECONDS)
    return PriceTables(open_sheets(data))


def _may_have_pages(data: bytes) -> bool:
    """Spares the usual workbook a copy on disk."""
    xlsx = data.startswith(b"PK") and b"xl/workbook.xml" in data and b"word/document" not in data
    return not xlsx and bool(_DOCUMENT_START.match(data))


def _printed_tables(path: Path) -> PriceTables:
    pages = list(read_pages(path, format_of(path)))
    tables, warnings = _tables(pages)
    if not tables:
        message = _(
            "No table of items was found in the document. If you have it as a spreadsheet, "
            "use that."
        )
        reasons = dict.fromkeys(page.unread for page in pages if page.unread)
        raise InputError(" ".join([message, *(reasons or warnings)]))
    return tables


def _tables(pages: Sequence[Page]) -> tuple[PriceTables | None, list[str]]:
    if any(phrase.cell for page in pages for line in page.lines[:1] for phrase in line.phrases):
        numbers = {sheet.name: page.number for page in pages for sheet in page.grids}
        return PriceTables([s for page in pages for s in page.grids], sheet_pages=numbers), []
    found, warnings = sheets_of(pages)
    rows = {sheet.name: own for sheet, own in found}
    return PriceTables([sheet for sheet, _rows in found], rows) if found else None, warnings
