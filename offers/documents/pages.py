"""Reads a file of any format into pages."""

import datetime
from collections.abc import Iterable, Iterator
from decimal import Decimal
from pathlib import Path

from offers.base.errors import InputError
from offers.base.language import gettext as _
from offers.documents.arrivals import Format
from offers.documents.content import Line, Page
from offers.documents.formats import is_html, start_of
from offers.documents.isolation import isolated
from offers.documents.limits import LIMITS, Limits, reading
from offers.documents.texts import html_text, phrase, text_lines
from offers.sheets import delimited, files
from offers.sheets.cells import MEGABYTE, Cell, column_letter, past


def read_pages(path: Path, format: Format, limits: Limits = LIMITS) -> Iterator[Page]:
    """Raises InputError. An archive or an e-mail has no pages of its own.

    A server calls this through `isolated`.
    """
    with reading():
        yield from _pages(path, format, limits)


def _pages(path: Path, format: Format, limits: Limits) -> Iterable[Page]:
    if format == "pdf":
        from offers.documents.pdf import read_pdf

        return read_pdf(path, limits)
    if format == "word":
        from offers.documents.word import read_word

        return read_word(path, limits)
    if format == "old_word":
        from offers.documents.office import read_old_word

        return isolated(read_old_word, path, limits, seconds=limits.converting_seconds)
    if format == "picture":
        from offers.documents.images import read_picture

        return read_picture(path, limits)
    if format == "workbook":
        return _workbook(path)
    if format == "text":
        return _text(path, limits)
    if format in ("archive", "email"):
        return ()
    raise InputError(_("Files of this kind are not read. Open it yourself."))


def _workbook(path: Path) -> Iterator[Page]:
    sheets = files.open_sheets(start_of(path, files.LIMITS.megabytes * MEGABYTE + 1))
    for index, sheet in enumerate((sheet for sheet in sheets if not sheet.hidden), 1):
        lines = []
        for row_number, row in enumerate(sheet.rows, 1):
            phrases = [
                phrase(_shown(cell), f"{column_letter(column)}{row_number}")
                for column, cell in enumerate(row)
                if cell != "" and column not in sheet.hidden_columns
            ]
            if phrases := [found for found in phrases if found.words]:
                lines.append(Line(phrases))
        yield Page(index, lines, grids=[sheet], sheet=sheet.name)


def _shown(cell: Cell) -> str:
    """As Czech text has it. A number never has three decimals, which could be thousands."""
    if isinstance(cell, float):
        whole, _point, decimals = f"{Decimal(f'{cell:.15g}'):f}".partition(".")
        return f"{whole},{decimals}{'0' * (len(decimals) in (1, 3))}" if decimals else whole
    if isinstance(cell, datetime.date):
        return f"{cell.day}.{cell.month}.{cell.year}"
    return str(cell)


def _text(path: Path, limits: Limits) -> Iterator[Page]:
    if path.stat().st_size > limits.text_megabytes * MEGABYTE:
        raise past(_("The file is larger than %(limit)s MB."), limits.text_megabytes)
    data = path.read_bytes()
    text = data.decode(delimited.detect_encoding(data), "replace")
    yield Page(1, text_lines(html_text(text) if is_html(text) else text))
