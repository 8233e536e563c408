"""Reads the xls of Excel 97 to 2003 with xlrd, which tells an error cell from an empty one."""

import io
import struct
from collections.abc import Iterator

import xlrd
from xlrd import biffh
from xlrd.compdoc import CompDoc

from offers.sheets.cells import Allowance, Cell, Flaw, Sheet, password_error
from offers.sheets.delimited import wrong_file_error

_PAIR = struct.Struct("<HH")
_BLANKS = {biffh.XL_BLANK, biffh.XL_MULBLANK}
_RUNS = {biffh.XL_MULRK, biffh.XL_MULBLANK}
_CELLS = {
    *_BLANKS, *_RUNS, *biffh.XL_FORMULA_OPCODES, biffh.XL_NUMBER, biffh.XL_RK, biffh.XL_BOOLERR,
    biffh.XL_LABEL, biffh.XL_LABELSST, biffh.XL_RSTRING,
}  # fmt: skip


def read(data: bytes, allowance: Allowance) -> list[Sheet]:
    if "EncryptedPackage".encode("utf-16-le") in data:
        raise password_error()
    container = CompDoc(data, logfile=io.StringIO(), ignore_workbook_corruption=True)
    stream = container.get_named_stream("Workbook") or container.get_named_stream("Book")
    if not stream:
        raise wrong_file_error()
    strings = _survey(stream, allowance)
    book = xlrd.open_workbook(
        file_contents=_with_string_count(stream, strings),
        logfile=io.StringIO(),
        formatting_info=True,
        on_demand=True,
        ragged_rows=True,
    )
    sheets = []
    for index in range(book.nsheets):
        sheet = book.sheet_by_index(index)
        filled = [row for row in range(sheet.nrows) if any(v != "" for v in sheet.row_values(row))]
        height = filled[-1] + 1 if filled else 0
        rows = [[_cell(cell, book.datemode) for cell in sheet.row(row)] for row in range(height)]
        hidden = frozenset(column for column, info in sheet.colinfo_map.items() if info.hidden)
        sheets.append(Sheet(sheet.name, rows, bool(sheet.visibility), hidden))
        book.unload_sheet(index)
    return sheets


def _with_string_count(stream: bytes, used: int) -> bytes:
    """Some programs state a wrong number of shared strings. The cells show how many are needed."""
    at = 0
    for kind, body in _records(stream):
        if kind == biffh.XL_SST:
            return stream[: at + 8] + used.to_bytes(4, "little") + stream[at + 12 :]
        at += _PAIR.size + len(body)
    return stream


def _records(stream: bytes) -> Iterator[tuple[int, bytes]]:
    """The type and the body of each record of the workbook's stream."""
    end = 0
    while end + _PAIR.size <= len(stream):
        kind, size = _PAIR.unpack_from(stream, end)
        end += _PAIR.size + size
        yield kind, stream[end - size : end]


def _survey(stream: bytes, allowance: Allowance) -> int:
    """Count what xlrd would build, and return the number of shared strings that cells use.

    It keeps each row up to its last cell, even an empty one.
    """
    widths: dict[int, int] = {}
    height = strings = 0
    for kind, body in _records(stream):
        if kind == biffh.XL_LABELSST:
            strings = max(strings, int.from_bytes(body[6:10], "little") + 1)
        if kind in _CELLS:
            row, column = _PAIR.unpack_from(body)
            width = 1 + (int.from_bytes(body[-2:], "little") if kind in _RUNS else column)
            widths[row] = max(width, widths.get(row, 0))
            height = height if kind in _BLANKS else max(height, row + 1)
        elif kind == biffh.XL_EOF:
            allowance.spend(rows=height, cells=sum(widths.values()))
            widths, height = {}, 0
        elif kind == biffh.XL_BOUNDSHEET:
            allowance.spend(sheets=1)
        elif kind == biffh.XL_FILEPASS:
            raise password_error()
    return strings


def _cell(cell: xlrd.sheet.Cell, date_mode: int) -> Cell:
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return Flaw(xlrd.error_text_from_code.get(cell.value, "#N/A"))
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return bool(cell.value)
    if cell.ctype == xlrd.XL_CELL_DATE:
        try:
            moment = xlrd.xldate_as_datetime(cell.value, date_mode)
        except OverflowError:
            return Flaw("#NUM!")
        return moment.time() if 0 <= cell.value < 1 else moment
    return cell.value
