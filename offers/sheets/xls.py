"""Reads the xls of Excel 97 to 2003 with xlrd, which tells an error cell from an empty one."""

import io

import xlrd

from offers.sheets.cells import Allowance, Cell, Flaw, Sheet, password_error
from offers.sheets.delimited import wrong_file_error


def read(data: bytes, allowance: Allowance) -> list[Sheet]:
    if "EncryptedPackage".encode("utf-16-le") in data:
        raise password_error()
    try:
        book = xlrd.open_workbook(
            file_contents=data,
            logfile=io.StringIO(),
            formatting_info=True,
            on_demand=True,
            ragged_rows=True,
        )
    except xlrd.XLRDError as error:
        if "encrypted" in str(error):
            raise password_error() from None
        if "find workbook" in str(error):
            raise wrong_file_error() from None
        raise
    allowance.spend(sheets=book.nsheets)
    sheets = []
    for index in range(book.nsheets):
        # The format itself holds a sheet to 65,536 rows of 256 cells.
        sheet = book.sheet_by_index(index)
        filled = [row for row in range(sheet.nrows) if any(v != "" for v in sheet.row_values(row))]
        height = filled[-1] + 1 if filled else 0
        allowance.spend(rows=height, cells=sum(map(sheet.row_len, range(height))))
        rows = [[_cell(cell, book.datemode) for cell in sheet.row(row)] for row in range(height)]
        hidden = frozenset(column for column, info in sheet.colinfo_map.items() if info.hidden)
        sheets.append(Sheet(sheet.name, rows, bool(sheet.visibility), hidden))
        book.unload_sheet(index)
    return sheets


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
