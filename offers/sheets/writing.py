"""Writes workbooks row by row. Text is always text, and a formula always has a stored value."""

import csv
import io
from collections.abc import Iterable, Sequence
from decimal import Decimal
from itertools import repeat
from typing import Any, NamedTuple

import xlsxwriter
from xlsxwriter.worksheet import Worksheet

from offers.base.formats import plain
from offers.base.language import current_language

STYLES: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 14},
    "bold": {"bold": True},
    "quiet": {"font_color": "#505A5F"},
    "wrap": {"text_wrap": True},
    "left": {"align": "left"},
    "right": {"align": "right"},
    "head": {"bold": True, "text_wrap": True, "bg_color": "#12436D", "font_color": "#FFFFFF"},
    "band": {"bold": True, "bg_color": "#EEF2F6"},
    "sum": {"bold": True, "top": 1},
    "best": {"bold": True, "bg_color": "#DFF0E4"},
    "input": {"locked": False, "bg_color": "#FFF7BF", "border": 1, "border_color": "#B1B4B6"},
    "money": {"num_format": "#,##0.00"},
    "price": {"num_format": "#,##0.00####"},
    "count": {"num_format": "#,##0"},
    "literal": {"quote_prefix": True},
}

_FORMULA_START = ("=", "+", "-", "@", "\t", "\r")


class Formula(NamedTuple):
    """`value` is what a preview shows. It comes from the evaluation, like every other figure."""

    text: str
    value: Decimal | int | None = None


Value = str | int | Decimal | Formula | None


def quantity_style(quantity: Decimal | int) -> str:
    return "count" if quantity == int(quantity) else "price"


class _Worksheet(Worksheet):
    def _prepare_formula(self, formula: str, expand_future_functions: bool = False) -> str:
        """Skip the search for Excel 365's functions: we use none, and it takes most of the time."""
        return formula


class Book:
    def __init__(self, title: str) -> None:
        self._file = io.BytesIO()
        self.workbook = xlsxwriter.Workbook(self._file, {"constant_memory": True})
        self.workbook.set_properties({"title": title[:255]})
        self._formats: dict[str, Any] = {}

    def page(self, name: str, widths: Sequence[float]) -> "Page":
        sheet = self.workbook.add_worksheet(name, _Worksheet)
        for column, width in enumerate(widths):
            sheet.set_column(column, column, width, None, {"hidden": not width})
        sheet.set_paper(9)  # A4
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        sheet.set_footer("&C&P / &N")
        return Page(self, sheet)

    def format(self, style: str) -> Any:
        """The format for names of `STYLES`, such as "money bold"."""
        if style not in self._formats:
            merged = {key: value for name in style.split() for key, value in STYLES[name].items()}
            self._formats[style] = self.workbook.add_format({"valign": "top", **merged})
        return self._formats[style]

    def close(self) -> bytes:
        self.workbook.close()
        return self._file.getvalue()


class Page:
    """A sheet that grows downwards. `row` is the number of the row that is added next."""

    def __init__(self, book: Book, sheet: Worksheet) -> None:
        self.book, self.sheet = book, sheet
        self.row = 1

    def add(self, values: Iterable[Value] = (), styles: Iterable[str] | str = "") -> None:
        sheet, row = self.sheet, self.row - 1
        each = repeat(styles) if isinstance(styles, str) else styles
        for column, (value, style) in enumerate(zip(values, each, strict=False)):
            look = self.book.format(style)
            if isinstance(value, Decimal | int):
                sheet.write_number(row, column, float(value), look)
            elif isinstance(value, Formula):
                # With an empty string the file would hold no value at all.
                stored = " " if value.value is None else float(value.value)
                sheet.write_formula(row, column, value.text, look, stored)
            elif value:
                self._text(column, value, style)
            elif style:
                sheet.write_blank(row, column, None, look)
        self.row += 1

    def header(self, labels: Sequence[str], texts: int, height: int = 32) -> None:
        """The first `texts` columns hold text; the others hold figures."""
        self.sheet.set_row(self.row - 1, height)
        self.add(labels, ["head"] * texts + ["head right"] * len(labels))

    def freeze(self, columns: int, header_rows: int = 1) -> None:
        """Keep the rows so far in view, and repeat the last of them on each printed page."""
        self.sheet.freeze_panes(self.row - 1, columns)
        self.sheet.repeat_rows(self.row - 1 - header_rows, self.row - 2)

    def _text(self, column: int, text: str, style: str) -> None:
        if text.startswith("<r>"):
            text += " "  # XlsxWriter takes <r>…</r> for ready-made XML
        look = self.book.format(f"{style} literal" if text.startswith(_FORMULA_START) else style)
        self.sheet.write_string(self.row - 1, column, text, look)


def as_csv(rows: Iterable[Sequence[Value]]) -> bytes:
    """CSV that Excel opens as it is in the user's language."""
    czech = current_language() == "cs"

    def field(value: Value) -> object:
        if isinstance(value, Decimal):
            return plain(value).replace(".", "," if czech else ".")
        if isinstance(value, str) and value.lstrip(" ").startswith(_FORMULA_START):
            return f"'{value}"
        return value

    out = io.StringIO()
    csv.writer(out, delimiter=";" if czech else ",").writerows(map(field, row) for row in rows)
    return out.getvalue().encode("utf-8-sig")
