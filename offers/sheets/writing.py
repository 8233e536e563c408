"""Writes workbooks row by row. Text is always text, and a formula always has a stored value."""

import csv
import io
from collections.abc import Iterable, Sequence
from decimal import Decimal
from functools import cache
from itertools import repeat
from typing import Any, NamedTuple

import xlsxwriter
from xlsxwriter.format import Format
from xlsxwriter.utility import quote_sheetname, xl_col_to_name
from xlsxwriter.worksheet import CellFormulaTuple, CellNumberTuple, Worksheet

from offers.base.formats import plain
from offers.base.language import current_language

STYLES: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 14},
    "bold": {"bold": True},
    "quiet": {"font_color": "#505A5F"},
    "wrap": {"text_wrap": True},
    "indent": {"align": "left", "indent": 1},
    "left": {"align": "left"},
    "right": {"align": "right"},
    "head": {
        "bold": True,
        "text_wrap": True,
        "bg_color": "#12436D",
        "font_color": "#FFFFFF",
        "left": 1,
        "left_color": "#FFFFFF",
    },
    "band": {"bold": True, "bg_color": "#EEF2F6"},
    "sum": {"bold": True, "top": 1, "top_color": "#B1B4B6"},
    "best": {"bold": True, "bg_color": "#DFF0E4"},
    "input": {"locked": False, "bg_color": "#FFF7BF", "border": 1, "border_color": "#B1B4B6"},
    "money": {"num_format": "#,##0.00"},
    "price": {"num_format": "#,##0.00####"},
    "count": {"num_format": "#,##0"},
    "literal": {"quote_prefix": True},
}

_FORMULA_START = ("=", "+", "-", "@", "\t", "\r")
_ROW_PIXELS, _ROW_POINTS, _MOST_POINTS = 20, 15, 400


class Formula(NamedTuple):
    """`value` is what a preview shows. It comes from the evaluation, like every other figure."""

    text: str
    value: Decimal | int | str | None = None


Value = str | int | Decimal | Formula | None


def quantity_style(quantity: Decimal | int) -> str:
    return "count" if quantity == int(quantity) else "price"


_column_name = cache(xl_col_to_name)


class _Sheet(Worksheet):
    """Writes figures as XlsxWriter does, in a third of the time: they are most of a comparison.

    This is the only use of its internals, and the reason for its upper bound in pyproject.toml.
    """

    # The public methods first try to read the row as an address such as "A1".
    put_number, put_formula = Worksheet._write_number, Worksheet._write_formula

    def _write_cell(self, row: int, col: int, cell: Any) -> None:
        kind = type(cell)
        if kind is CellNumberTuple:
            content = f"<v>{cell.number:.16G}</v>"
        elif kind is CellFormulaTuple and type(cell.value) is Decimal and cell.value:
            content = f"<f>{self._escape_data(cell.formula)}</f><v>{cell.value}</v>"
        else:
            content = ""
        if content and cell.format:
            style = cell.format._get_xf_index()
            self.fh.write(f'<c r="{_column_name(col)}{row + 1}" s="{style}">{content}</c>')
        else:
            super()._write_cell(row, col, cell)


class Book:
    def __init__(self, title: str) -> None:
        self._out = io.BytesIO()
        self.workbook = xlsxwriter.Workbook(self._out, {"in_memory": True})
        self.workbook.set_properties({"title": title[:255]})
        self.style = cache(self._style)

    def page(self, name: str, widths: Sequence[float]) -> "Page":
        """A new sheet. A column of width 0 is hidden."""
        sheet = self.workbook.add_worksheet(name, _Sheet)
        for column, width in enumerate(widths):
            sheet.set_column(column, column, width or None, None, {"hidden": not width})
        sheet.set_paper(9)  # A4
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        sheet.set_footer("&L&A&R&P / &N")
        return Page(self, sheet, widths)

    def close(self) -> bytes:
        self.workbook.close()
        return self._out.getvalue()

    def _style(self, names: str) -> Format:
        """The format for names of `STYLES`, such as "money bold"."""
        merged = {key: value for name in names.split() for key, value in STYLES[name].items()}
        return self.workbook.add_format({"valign": "top", **merged})


class Page:
    """A sheet that grows downwards. `row` is the number of the row that is added next."""

    def __init__(self, book: Book, sheet: Worksheet, widths: Sequence[float]) -> None:
        self.book, self.sheet, self.widths = book, sheet, widths
        self.row = 1

    def add(
        self, values: Iterable[Value] = (), styles: Iterable[str] | str = "", height: int = 0
    ) -> None:
        row, sheet, format_of = self.row - 1, self.sheet, self.book.style
        each = repeat(styles) if isinstance(styles, str) else styles
        if height:
            sheet.set_row(row, height)
        for column, (value, style) in enumerate(zip(values, each, strict=False)):
            if isinstance(value, Formula):
                # An empty value would mark the formula as never calculated.
                stored = " " if value.value is None else value.value
                sheet.put_formula(row, column, value.text, format_of(style), stored)
            elif isinstance(value, (Decimal, int)):
                sheet.put_number(row, column, value, format_of(style))
            elif value:
                style += " literal" if value.startswith(_FORMULA_START) else ""
                sheet.write_string(row, column, value, format_of(style))
            elif style:
                sheet.write_blank(row, column, None, format_of(style))
        self.row += 1

    def address(self, cells: str) -> str:
        """How a formula in another sheet names these cells."""
        return f"{quote_sheetname(self.sheet.name)}!{cells}"

    def sentences(self, values: Sequence[Value], styles: Iterable[str] | str) -> None:
        """A row that is high enough for its texts. LibreOffice does not always fit them itself."""
        texts = (value.value if isinstance(value, Formula) else value for value in values)
        lines = (
            len(value) // int(width * 0.85) + 1
            for value, width in zip(texts, self.widths, strict=False)
            if isinstance(value, str)
        )
        self.add(values, styles, min(_ROW_POINTS * max(lines, default=1), _MOST_POINTS))

    def header(self, labels: Sequence[str], texts: int, height: int) -> None:
        """The first `texts` columns hold text; the others hold figures."""
        self.add(labels, ["head"] * texts + ["head right"] * len(labels), height)

    def freeze(self, columns: int, header_rows: int = 1) -> None:
        """Keep the rows so far in view, and repeat the last of them on each printed page."""
        self.sheet.freeze_panes(self.row - 1, columns)
        self.sheet.repeat_rows(self.row - 1 - header_rows, self.row - 2)

    def bar_chart(
        self, title: str, first: int, column: int, bars: Sequence[tuple[str, Decimal | None]]
    ) -> None:
        """Chart the rows from `first` on: labels in column B, and values in `column`."""
        name, top, bottom = self.sheet.name, first - 1, first + len(bars) - 2
        chart = self.book.workbook.add_chart({"type": "bar"})
        chart.add_series(
            {
                "categories": [name, top, 1, bottom, 1],
                "categories_data": [label for label, _value in bars],
                "values": [name, top, column, bottom, column],
                "values_data": [value for _label, value in bars],
                "fill": {"color": "#12436D"},
                "gap": 60,
            }
        )
        rows, grid = 6 + 2 * len(bars), {"visible": True, "line": {"color": "#D8DDE0"}}
        chart.set_title({"name": title, "name_font": {"size": 12}})
        chart.set_legend({"none": True})
        values = [value or 0 for _label, value in bars]
        zero = {"min": 0} if min(values) >= 0 else {"max": 0} if max(values) <= 0 else {}
        chart.set_x_axis({**zero, "num_format": "#,##0.00", "major_gridlines": grid})
        chart.set_y_axis({"reverse": True, "label_position": "low"})
        chart.set_size({"width": 840, "height": rows * _ROW_PIXELS})
        self.sheet.insert_chart(self.row - 1, 0, chart, {"description": title})
        for _row in range(rows + 1):  # rows of a set height keep the chart whole in print
            self.add([None], "quiet", _ROW_POINTS)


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
