"""A file of call records as rows of text, whether it is CSV or a workbook."""

import csv
import datetime
import re
from collections.abc import Iterator, Sequence
from itertools import islice
from pathlib import Path

from offers.base.errors import InputError
from offers.base.language import gettext as _
from offers.sheets import delimited, files
from offers.sheets.cells import MEGABYTE, Cell, Limits, Sheet
from offers.tariffs.layout import MAX_COLUMNS, find_header

MAX_MEGABYTES = 2000
HEAD_ROWS = 200
WORKBOOK_LIMITS = Limits(rows=2**20)

Row = tuple[str, int, list[str]]


class Source:
    """`head` is the first rows; `unread` names a workbook's sheets that are not call records."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.sheets: list[Sheet] = []
        self.unread: list[str] = []
        self.encoding = self.separator = ""
        if path.stat().st_size > MAX_MEGABYTES * MEGABYTE:
            raise InputError(_("The file is larger than %(limit)s MB.") % {"limit": MAX_MEGABYTES})
        with path.open("rb") as file:
            start = file.read(delimited.SAMPLE)
            if files.is_workbook(start) or start.startswith(b"%PDF"):
                data = start + file.read(WORKBOOK_LIMITS.megabytes * MEGABYTE)
                self._choose_sheets(files.open_sheets(data, WORKBOOK_LIMITS))
            else:
                self._detect_text(start)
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
        if self.sheets:
            return sum(len(sheet.rows) for sheet in self.sheets)
        length = sum(len(",".join(cells)) + 1 for cells in self.head) / len(self.head)
        return int(self.path.stat().st_size / length) + 1

    @property
    def is_utf8(self) -> bool:
        return self.encoding.startswith("utf-8")

    def rows(self) -> Iterator[Row]:
        """Each row with its sheet and its number there."""
        for sheet in self.sheets:
            header = find_header(_head(sheet)) or 0
            skipped = 0 if sheet is self.sheets[0] else header + 1
            for index in range(skipped, len(sheet.rows)):
                yield sheet.name, index + 1, [_text(cell) for cell in sheet.rows[index]]
        if not self.sheets:
            yield from self._lines()

    def _detect_text(self, start: bytes) -> None:
        self.encoding = delimited.detect_encoding(start)
        text = start.decode(self.encoding, "replace")
        if re.search("[\x00-\x08\x0e-\x19]", text.rstrip("\x00")):
            raise delimited.wrong_file_error()
        self.separator = delimited.detect_separator(text[:20_000])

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

    def _choose_sheets(self, sheets: list[Sheet]) -> None:
        """Take the first sheet of call records, and every other one with the same header."""
        filled = [sheet for sheet in sheets if any(map(any, sheet.rows))]
        headers = []
        for sheet in filled:
            head = _head(sheet)
            row = None if sheet.hidden else find_header(head)
            headers.append(None if row is None else "\t".join(head[row]).rstrip())
        first = next(filter(None, headers), None)
        self.sheets = [s for s, header in zip(filled, headers, strict=True) if header == first]
        self.sheets = self.sheets if first else filled[:1]
        self.unread = [s.name for s in filled if all(s is not read for read in self.sheets)]


def _repaired(cell: str) -> str:
    data = cell.encode("utf-8", "surrogateescape")
    try:
        return data.decode()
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
