"""Writes workbooks row by row. Text is always text, and a formula always has a stored value.

XlsxWriter makes the package, the styles, the charts and the validation. The rows are written here
and set into its empty sheets, because its call for each cell takes several times as long.
"""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from functools import cache
from itertools import repeat
from typing import Any, NamedTuple
from xml.sax.saxutils import escape
from zipfile import ZIP_DEFLATED, ZipFile

import xlsxwriter
from xlsxwriter.worksheet import Worksheet

from offers.base.formats import plain
from offers.base.language import current_language
from offers.sheets.cells import column_letter

STYLES: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 14},
    "bold": {"bold": True},
    "quiet": {"font_color": "#505A5F"},
    "wrap": {"text_wrap": True},
    "indent": {"align": "left", "indent": 1},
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
_ROW_PIXELS = 20
_NUMBERS = (Decimal, int)
# The format writes a control character as _x0001_, so a text that looks like that is escaped too.
_UNSAFE = re.compile("[\\x00-\\x08\\x0b-\\x1f\\ud800-\\udfff\\ufffe\\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_NO_ROWS = re.compile(b"<sheetData/>|<sheetData>.*</sheetData>", re.DOTALL)
_DIMENSION = re.compile(b"<dimension [^>]*>")


class Formula(NamedTuple):
    """`value` is what a preview shows. It comes from the evaluation, like every other figure."""

    text: str
    value: Decimal | int | None = None


Value = str | int | Decimal | Formula | None


def quantity_style(quantity: Decimal | int) -> str:
    return "count" if quantity == int(quantity) else "price"


class Book:
    def __init__(self, title: str) -> None:
        self._frame = io.BytesIO()
        self.workbook = xlsxwriter.Workbook(self._frame, {"in_memory": True})
        self.workbook.set_properties({"title": title[:255]})
        self._pages: dict[str, Page] = {}
        self.style = cache(self._style)

    def page(self, name: str, widths: Sequence[float]) -> "Page":
        """A new sheet. A column of width 0 is hidden."""
        sheet = self.workbook.add_worksheet(name)
        for column, width in enumerate(widths):
            sheet.set_column(column, column, width or None, None, {"hidden": not width})
        sheet.set_paper(9)  # A4
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        sheet.set_footer("&C&P / &N")
        page = Page(self, sheet, len(widths))
        self._pages[f"xl/worksheets/sheet{len(self._pages) + 1}.xml"] = page
        return page

    def close(self) -> bytes:
        self.workbook.close()
        out = io.BytesIO()
        with (
            ZipFile(self._frame) as frame,
            ZipFile(out, "w", ZIP_DEFLATED, compresslevel=3) as book,
        ):
            for path in frame.namelist():
                page, content = self._pages.get(path), frame.read(path)
                with book.open(path, "w") as part:
                    for piece in page.fill(content) if page else [content]:
                        part.write(piece)
        return out.getvalue()

    def _style(self, names: str) -> int:
        """The number of the format for names of `STYLES`, such as "money bold"."""
        merged = {key: value for name in names.split() for key, value in STYLES[name].items()}
        return int(self.workbook.add_format({"valign": "top", **merged})._get_xf_index())


class Page:
    """A sheet that grows downwards. `row` is the number of the row that is added next."""

    def __init__(self, book: Book, sheet: Worksheet, width: int) -> None:
        self.book, self.sheet = book, sheet
        self.row = 1
        self._letters = [column_letter(column) for column in range(width)]
        self._rows: list[bytes] = []

    def add(
        self, values: Iterable[Value] = (), styles: Iterable[str] | str = "", height: int = 0
    ) -> None:
        row, number_of = str(self.row), self.book.style
        each = repeat(styles) if isinstance(styles, str) else styles
        size = f' ht="{height}" customHeight="1"' if height else ""
        parts = [f'<row r="{row}"{size}>']
        for letter, value, style in zip(self._letters, values, each, strict=False):
            if isinstance(value, _NUMBERS):
                rest = f"><v>{value!s}</v></c>"
            elif isinstance(value, Formula):
                kind, stored = (' t="str"', "") if value.value is None else ("", value.value)
                rest = f"{kind}><f>{escape(value.text)}</f><v>{stored!s}</v></c>"
            elif value:
                style += " literal" if value.startswith(_FORMULA_START) else ""
                text = _UNSAFE.sub(lambda found: f"_x{ord(found[0]):04X}_", escape(value))
                rest = f' t="inlineStr"><is><t xml:space="preserve">{text}</t></is></c>'
            elif style:
                rest = "/>"
            else:
                continue
            parts.append(f'<c r="{letter}{row}" s="{number_of(style)}"{rest}')
        self._rows.append("".join([*parts, "</row>"]).encode())
        self.row += 1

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
                "data_labels": {
                    "value": True,
                    "num_format": "#,##0.00",
                    "position": "outside_end",
                },
                "gap": 60,
            }
        )
        rows, longest = 5 + 2 * len(bars), max(float(value or 0) for _label, value in bars)
        hidden = {"visible": False, "major_gridlines": {"visible": False}}
        chart.set_title({"name": title, "name_font": {"size": 12}})
        chart.set_legend({"none": True})
        chart.set_x_axis({"min": 0, "max": longest * 1.25 or 1, **hidden})
        chart.set_y_axis({"reverse": True})
        chart.set_size({"width": 840, "height": rows * _ROW_PIXELS})
        self.sheet.insert_chart(self.row - 1, 0, chart, {"description": title})
        self.row += rows + 1

    def fill(self, frame: bytes) -> Iterator[bytes]:
        """The sheet's XML, with our rows in the frame that XlsxWriter made."""
        before, after = _NO_ROWS.split(frame)
        size = f'<dimension ref="A1:{self._letters[-1]}{max(self.row - 1, 1)}"/>'
        yield _DIMENSION.sub(size.encode(), before) + b"<sheetData>"
        yield from self._rows
        yield b"</sheetData>" + after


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
