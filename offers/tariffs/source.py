"""A file of call records as rows of text, whether it is CSV, XML or a workbook."""

import csv
import datetime
import re
import unicodedata
from collections.abc import Iterator, Sequence
from itertools import islice
from pathlib import Path

from offers.base.errors import InputError
from offers.base.language import gettext as _
from offers.sheets import delimited, files
from offers.sheets.cells import MEGABYTE, Cell, Limits, Sheet
from offers.tariffs.columns.contents import DATE
from offers.tariffs.layout import MAX_COLUMNS, Layout, find_header
from offers.tariffs.sections import (
    Table,
    entries_of,
    has_sections,
    is_record_header,
    section_named,
)
from offers.tariffs.xml_records import XmlRecords

MAX_MEGABYTES = 2000
HEAD_ROWS = 200
SECTIONS_SOUGHT_IN_ROWS = 1000
SEPARATORS = {"comma": ",", "semicolon": ";", "tab": "\t", "bar": "|"}
WORKBOOK_LIMITS = Limits(rows=2**20)

Row = tuple[str, int, list[str]]


class Source:
    """`head` is the first rows; `unread` names a workbook's sheets that are not call records.

    A blank `separator` is detected. A file in `sections` is read as one table; None detects that.
    """

    def __init__(self, path: Path, separator: str = "", sections: bool | None = None) -> None:
        self.path = path
        self.sheets: list[Sheet] = []
        self.unread: list[str] = []
        self.encoding = self.separator = ""
        self._xml: XmlRecords | None = None
        self._table: Table | None = None
        self._composed = True
        self.ignores_headings = sections is False
        if path.stat().st_size > MAX_MEGABYTES * MEGABYTE:
            raise InputError(_("The file is larger than %(limit)s MB.") % {"limit": MAX_MEGABYTES})
        with path.open("rb") as file:
            start = file.read(delimited.SAMPLE)
            if files.is_workbook(start) or start.startswith(b"%PDF"):
                data = start + file.read(WORKBOOK_LIMITS.megabytes * MEGABYTE)
                self._choose_sheets(files.open_sheets(data, WORKBOOK_LIMITS), sections)
            else:
                self._detect_text(start, separator)
        if sections is None and not self._xml:
            sections = has_sections(entries_of(self._written(SECTIONS_SOUGHT_IN_ROWS)))
        self.sections = bool(sections) and not self._xml
        if self.sections:
            self._table = Table(entries_of(self._written()))
        self.head = [cells for _sheet, _row, cells in islice(self.rows(), HEAD_ROWS)]
        if not any(map(any, self.head)):
            raise InputError(_("The file is empty."))
        if any(any(cells[MAX_COLUMNS:]) for cells in self.head):
            raise InputError(
                _("The file has more than %(limit)s columns.") % {"limit": MAX_COLUMNS}
            )

    @property
    def expected_rows(self) -> int:
        """An estimate, for showing progress."""
        if self._table:
            return self._table.count + 1
        if self.sheets:
            return sum(len(sheet.rows) for sheet in self.sheets)
        length = sum(len(",".join(cells)) + 1 for cells in self.head) / len(self.head)
        return int(self.path.stat().st_size / length) + 1

    @property
    def is_utf8(self) -> bool:
        return self.encoding.startswith("utf-8")

    @property
    def is_delimited(self) -> bool:
        """Whether the file's own lines are its rows, letter for letter."""
        return bool(self.separator) and not self._table and self._composed

    def as_in(self, layout: Layout) -> "Source":
        """The same file, split into rows as it was when the layout was made."""
        if layout.separator in ("", self.separator) and layout.sections == self.sections:
            return self
        return Source(self.path, layout.separator, layout.sections)

    def rows(self) -> Iterator[Row]:
        """Each row with its sheet and its number there."""
        if self._table:
            entries = self._xml.entries() if self._xml else entries_of(self._written())
            yield from self._table.rows(entries)
            return
        for sheet in self.sheets:
            header = find_header(_head(sheet)) or 0
            skipped = 0 if sheet is self.sheets[0] else header + 1
            for index in range(skipped, len(sheet.rows)):
                yield sheet.name, index + 1, [_text(cell) for cell in sheet.rows[index]]
        if not self.sheets:
            yield from self._lines()

    def _written(self, most: int | None = None) -> Iterator[Row]:
        """The rows with every title and header; at most so many of each sheet."""
        for sheet in self.sheets:
            for index, row in enumerate(islice(sheet.rows, most)):
                yield sheet.name, index + 1, [_text(cell) for cell in row]
        if not self.sheets:
            yield from islice(self._lines(), most)

    def _detect_text(self, start: bytes, separator: str) -> None:
        self.encoding = delimited.detect_encoding(start)
        text = start.decode(self.encoding, "replace")
        if re.search("[\x00-\x08\x0e-\x19]", text.rstrip("\x00")):
            raise delimited.wrong_file_error()
        if re.match(r"[\ufeff\s]*<[?!\w]", text):
            if re.search(r"<(html|table)\b.*<(td|cell)\b", text[:20_000], re.I | re.DOTALL):
                raise InputError(
                    _("This table is saved as HTML or XML. Open it and save it as xlsx.")
                )
            declared = re.match(r"\s*<\?xml[^>]*(windows-125[02]|iso-8859-[12])\b", text, re.I)
            known = declared and (start.isascii() or not self.encoding.startswith("utf"))
            self._xml = XmlRecords(self.path, declared[1] if declared and known else self.encoding)
            self._table = self._xml.table
        else:
            self._composed = unicodedata.is_normalized("NFC", text)
            self.separator = separator or _separator(text[:20_000])

    def _lines(self) -> Iterator[Row]:
        # A file that starts in plain ASCII may go on in either UTF-8 or the Czech code page.
        errors = "surrogateescape" if self.is_utf8 else "replace"
        with self.path.open(encoding=self.encoding, errors=errors, newline="") as file:
            reader = csv.reader(file, delimiter=self.separator, skipinitialspace=True)
            line = 1
            try:
                for cells in reader:
                    if reader.line_num - line > 20:
                        raise csv.Error
                    if not "".join(cells).isascii():
                        cells = [_repaired(cell) for cell in cells]
                    yield "", line, [cell.strip(" \t\r\n\xa0\x1a\x00\ufeff") for cell in cells]
                    line = reader.line_num + 1
            except csv.Error:
                raise InputError(
                    _("Row %(row)s opens a quotation mark and does not close it.") % {"row": line}
                ) from None

    def _choose_sheets(self, sheets: list[Sheet], sections: bool | None) -> None:
        """Take the first sheet of call records, and every other one with the same header.

        Sheets that are each named after a service are all taken, whatever their headers.
        """
        filled = [sheet for sheet in sheets if any(map(any, sheet.rows))]
        headers = []
        for sheet in filled:
            head = _head(sheet)
            row = None if sheet.hidden else find_header(head)
            headers.append(None if row is None else "\t".join(head[row]).rstrip())
        named = [header for header in headers if header]
        first = max(named, key=lambda header: is_record_header(header.split("\t")), default=None)
        self.sheets = [s for s, header in zip(filled, headers, strict=True) if header == first]
        self.sheets = self.sheets if first else filled[:1]
        listing = [
            sheet
            for sheet, header in zip(filled, headers, strict=True)
            if header and is_record_header(header.split("\t"))
        ]
        if listing and all(section_named(s.name) for s in listing) and sections is not False:
            self.sheets = listing
        self.unread = [s.name for s in filled if all(s is not read for read in self.sheets)]


def _separator(text: str) -> str:
    """The likeliest of the separators that leave a date alone in a cell.

    3CX writes semicolons inside the cells of a file of commas.
    """
    likeliest = delimited.detect_separator(text)
    for mark in likeliest, *delimited.SEPARATORS:
        edge = re.escape(mark)
        date = rf'(^|{edge})[ "]*{DATE}([ T,][0-9:.+Z ,APM-]*)?"?({edge}|\r?$)'
        if mark in text and re.search(date, text, re.MULTILINE):
            return mark
    return likeliest


def _repaired(cell: str) -> str:
    data = cell.encode("utf-8", "surrogateescape")
    try:
        return unicodedata.normalize("NFC", data.decode())
    except UnicodeDecodeError:
        return data.decode("cp1250", "replace")


def _head(sheet: Sheet) -> Sequence[list[str]]:
    return [[_text(cell) for cell in row] for row in sheet.rows[:HEAD_ROWS]]


def _text(cell: Cell) -> str:
    """A cell as a CSV file would hold it. Spreadsheets keep times with float noise."""
    if isinstance(cell, float):
        return f"{cell:.6f}".rstrip("0").rstrip(".").replace(".", ",")
    if isinstance(cell, datetime.datetime):
        return f"{cell + datetime.timedelta(milliseconds=500):%Y-%m-%d %H:%M:%S}"
    if isinstance(cell, datetime.time):
        cell = datetime.datetime.combine(datetime.date.min, cell) - datetime.datetime.min
    if isinstance(cell, datetime.timedelta):
        minutes, seconds = divmod(round(cell.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return str(cell).strip()
