"""Makes a copy of a supplier's file in which some cells are highlighted and have comments."""

import io
import re
import warnings
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from typing import Any, NamedTuple
from zipfile import BadZipFile, ZipFile

from offers.base.errors import InputError, quoted
from offers.base.formats import number
from offers.base.language import gettext as _
from offers.base.language import pgettext
from offers.sheets.cells import Cell, Flaw, Sheet, column_index

MAX_CELLS = 1_000_000
"""openpyxl holds an object for each cell, also for an empty one that is formatted or merged."""

_HIGHLIGHT = "FFFFE066"
_ADDRESS = re.compile(r"[A-Z]{1,3}[1-9][0-9]{0,6}")
_RANGE = re.compile(rb"(?:mergeCell|hyperlink)\b[^<>]*?\bref=.([A-Z$]*)([0-9]*):([A-Z$]*)([0-9]*)")
_NOT_IN_TITLE = re.compile(r"[\\/*?:\[\]]")
_CONTROL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_LONGEST_COMMENT = 30_000
_TITLE_LENGTH = 31


class Mark(NamedTuple):
    """`cell` is "E5", "I5+J5" for a split price, or blank for what is in no cell of the file."""

    sheet: str
    cell: str
    text: str


def marked_copy(data: bytes, sheets: Sequence[Sheet], marks: Sequence[Mark], author: str) -> bytes:
    """An xlsx file, whatever `data` is, with one more sheet that lists the marks.

    `sheets` are the file's cells. Formulas give way to their stored values: openpyxl can keep only
    one of the two, and a recalculated figure would not be what the supplier submitted.
    """
    book, pages = _as_formatted(data) or (None, {})
    note = _(
        "This is a copy for the request. It shows the submitted values in place of formulas, and "
        "may lack charts, pictures and macros."
    )
    if not book or any(sheet.name not in pages for sheet in sheets):
        book, pages = _as_values(sheets)
        note = _(
            "This is a copy for the request. It shows the submitted values in their cells, without "
            "formulas or formatting."
        )
    texts: dict[tuple[str, str], list[str]] = defaultdict(list)
    for mark in marks:
        for address in _ADDRESS.findall(mark.cell) if mark.sheet in pages else ():
            texts[mark.sheet, _corner(pages[mark.sheet], address)].append(mark.text)
    for (sheet, address), own in texts.items():
        _mark(pages[sheet][address], own, author)
    _add_list(book, pages, marks, note)
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()


def _as_formatted(data: bytes) -> tuple[Any, dict[str, Any]] | None:
    """None for a file that openpyxl cannot open, or could not hold."""
    import openpyxl

    with suppress(Exception), warnings.catch_warnings(action="ignore"):  # it fails in many ways
        if _cells_to_hold(data) <= MAX_CELLS:
            book = openpyxl.load_workbook(io.BytesIO(data), data_only=True, keep_links=False)
            return book, {name: book[name] for name in book.sheetnames}
    return None


def _cells_to_hold(data: bytes) -> int:
    count = 0
    with suppress(BadZipFile), ZipFile(io.BytesIO(data)) as archive:
        for name in archive.namelist():
            part = archive.read(name)
            count += part.count(b"<c ") + part.count(b":c ")
            for left, top, right, bottom in _RANGE.findall(part):
                if not (left.isalpha() and right.isalpha() and top and bottom):
                    return MAX_CELLS + 1
                width = abs(column_index(right.decode()) - column_index(left.decode())) + 1
                count += width * (abs(int(bottom) - int(top)) + 1)
    return count


def _as_values(sheets: Sequence[Sheet]) -> tuple[Any, dict[str, Any]]:
    import openpyxl

    if sum(cell != "" for sheet in sheets for row in sheet.rows for cell in row) > MAX_CELLS:
        message = _("A marked copy can be made of a file with at most %(limit)s cells.")
        raise InputError(message % {"limit": number(MAX_CELLS)})
    book, pages = openpyxl.Workbook(), {}
    book.remove(book.worksheets[0])
    for sheet in sheets:
        title = _NOT_IN_TITLE.sub(" ", quoted(sheet.name, _TITLE_LENGTH))[:_TITLE_LENGTH]
        page = pages[sheet.name] = book.create_sheet(title or _("Bid"))
        page.sheet_state = "hidden" if sheet.hidden else "visible"
        widths: dict[str, int] = defaultdict(int)
        for row, cells in enumerate(sheet.rows, 1):
            for column, value in enumerate(cells, 1):
                if value != "":
                    letter = _put(page.cell(row, column), value).column_letter
                    widths[letter] = max(widths[letter], len(str(value)))
        for letter, width in widths.items():
            page.column_dimensions[letter].width = min(width + 2, 50)
            page.column_dimensions[letter].hidden = column_index(letter) in sheet.hidden_columns
    return book, pages


def _put(cell: Any, value: Cell) -> Any:
    """Text stays text, even if it starts with an equals sign."""
    if isinstance(value, str | Flaw):
        cell.value = _CONTROL.sub(" ", str(value))
        cell.data_type = "s"
    else:
        cell.value = value
    return cell


def _corner(page: Any, address: str) -> str:
    """Of merged cells, only the first can have a comment."""
    from openpyxl.cell import MergedCell

    if not isinstance(page[address], MergedCell):
        return address
    return str(next(each for each in page.merged_cells if address in each).start_cell.coordinate)


def _mark(cell: Any, texts: Sequence[str], author: str) -> None:
    from openpyxl.comments import Comment
    from openpyxl.styles import PatternFill

    own = [cell.comment.text] if cell.comment else []
    text = _CONTROL.sub(" ", "\n\n".join(dict.fromkeys([*texts, *own])))[:_LONGEST_COMMENT]
    height = min(20 * (len(text) // 50 + text.count("\n") + 2), 600)
    cell.comment = Comment(text, author, width=400, height=height)
    cell.fill = PatternFill("solid", fgColor=_HIGHLIGHT)


def _add_list(book: Any, pages: dict[str, Any], marks: Sequence[Mark], note: str) -> None:
    """The copy opens on this sheet, since marks are hard to find in a long workbook."""
    from openpyxl.styles import Alignment, Font

    page = book.create_sheet(_("Queries"))
    header = (pgettext("column", "Sheet"), pgettext("column", "Cell"), pgettext("column", "Query"))
    rows = [
        (pages[mark.sheet].title if mark.cell and mark.sheet in pages else "", *mark[1:])
        for mark in marks
    ]
    for row, texts in enumerate([("", "", note), header, *rows], 1):
        for column, text in enumerate(texts, 1):
            cell = _put(page.cell(row, column), text)
            cell.alignment = Alignment(wrap_text=True, vertical="top")
            cell.font = Font(name="Calibri", size=11, bold=row == 2)
        lines = sum(len(line) // 90 + 1 for line in texts[-1].splitlines())
        page.row_dimensions[row].height = min(15 * lines + 6, 400)
    page.sheet_properties.pageSetUpPr.fitToPage, page.page_setup.fitToHeight = True, 0
    for letter, width in zip("ABC", (24, 10, 100), strict=True):
        page.column_dimensions[letter].width = width
    for other in book.worksheets:
        other.sheet_view.tabSelected = other is page
    book.active = page
