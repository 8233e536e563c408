"""Sets tables of thousands of rows as a plain landscape PDF, with ReportLab.

Every text is drawn as it is; nothing here reads markup.
"""

import threading
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from io import BytesIO
from itertools import accumulate, pairwise
from typing import Any, NamedTuple

from django.utils.text import Truncator
from reportlab import rl_config
from reportlab.lib.colors import Color, HexColor
from reportlab.lib.pagesizes import A4
from reportlab.lib.units import mm
from reportlab.lib.utils import ImageReader
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.pdfgen.canvas import Canvas

from offers.base.language import current_language
from offers.base.language import gettext as _
from offers.reports.blocks import NO_GLYPH, Block, Frame, Heading, Paragraph, Row, Table, printable
from offers.reports.letterhead import current_letterhead
from tenderapp.paths import font_folder

_PAGE_HEIGHT, _PAGE_WIDTH = A4
_LEFT, _RIGHT, _TOP, _BOTTOM = 10 * mm, _PAGE_WIDTH - 10 * mm, _PAGE_HEIGHT - 18 * mm, 16 * mm
_LINE, _PADDING = 9.5, 2
_REGULAR, _BOLD = "SourceSansPro-Regular", "SourceSansPro-Semibold"
_INK, _GREY, _BLUE, _RED, _RULE = map(
    HexColor, ("#1b2430", "#515c6b", "#14385c", "#a8221c", "#d3d9e0")
)
_BACKGROUNDS = {"section": HexColor("#f3f5f8"), "evaluated": HexColor("#e5eef8")}
_BOLD_ROWS = ("section", "subtotal", "total", "evaluated")
# All documents share a font's object, which reads from one position in its file.
_ONE_AT_A_TIME = threading.Lock()
# Without it, each page is also encoded as text, slowly.
rl_config.useA85 = 0


class _Style(NamedTuple):
    font: str
    size: float
    colour: Color = _INK


_TEXT, _STRONG, _DETAIL = _Style(_REGULAR, 8), _Style(_BOLD, 8), _Style(_REGULAR, 7, _GREY)
_MARGIN = _Style(_REGULAR, 8, _GREY)
_HEADINGS = {1: _Style(_BOLD, 20, _BLUE), 2: _Style(_BOLD, 12, _BLUE)}
_PARAGRAPHS = {"subject": _Style(_BOLD, 13), "basis": _Style(_REGULAR, 10, _GREY)}

_Run = tuple[int, float, _Style, str]
"""A text's line in its row, counted from 0, its left edge, its style, and the text."""


def render_long_pdf(
    frame: Frame, blocks: Sequence[Block], after_row: Callable[[Row], None] = lambda row: None
) -> bytes:
    """It sets headings, paragraphs and tables."""
    with _ONE_AT_A_TIME:
        pages = _Pages(frame)
        for block in blocks:
            match block:
                case Heading():
                    pages.heading(block)
                case Paragraph():
                    pages.paragraph(block.text, _PARAGRAPHS.get(block.style, _MARGIN))
                case Table():
                    pages.table(block, after_row)
                case _:
                    raise TypeError(block)
        return pages.close()


@cache
def _widths(font: str) -> dict[str, float]:
    """Of each character that the font has, at the size 1. The first call registers the font."""
    loaded: Any = TTFont(font, font_folder() / f"{font}.ttf")
    pdfmetrics.registerFont(loaded)
    # ReportLab gives a reader the wrong text for a character beyond 16 bits.
    widths = loaded.face.charWidths.items()
    return {chr(code): width / 1000 for code, width in widths if 0x20 <= code <= 0xFFFF}


def _width(text: str, style: _Style) -> float:
    return sum(map(_widths(style.font).__getitem__, text)) * style.size


def _spelt(text: str, style: _Style) -> str:
    """One line in the font's characters. Those that are never seen are left out."""
    known = _widths(style.font)
    line = unicodedata.normalize("NFC", printable(text)).replace("\t", " ").replace("\n", " ")
    seen = (each for each in line if unicodedata.category(each) not in ("Cc", "Cf"))
    return "".join(each if each in known else NO_GLYPH for each in seen)


def _wrapped(text: str, style: _Style, room: float) -> Iterator[str]:
    """Lines end at spaces, and inside a word only if it is longer than a line."""
    space = _width(" ", style)
    for paragraph in printable(text).splitlines():
        line, left = "", room
        for word in filter(None, _spelt(paragraph, style).split(" ")):
            needed = _width(word, style)
            if line and space + needed <= left:
                line, left = f"{line} {word}", left - space - needed
                continue
            if line:
                yield line
            while needed > room and len(word) > 1:
                edges = accumulate(_width(each, style) for each in word)
                fitting = max(next((n for n, x in enumerate(edges) if x > room), len(word)), 1)
                yield word[:fitting]
                word = word[fitting:]
                needed = _width(word, style)
            line, left = word, room - needed
        yield line


def _figure(line: int, text: str, style: _Style, left: float, right: float) -> _Run:
    """A figure is never broken. One that is too wide is set smaller."""
    try:
        needed = _width(text, style)
    except KeyError:
        text = _spelt(text, style)
        needed = _width(text, style)
    if needed > right - left:
        return line, left, style._replace(size=style.size * (right - left) / needed), text
    return line, right - needed, style, text


def _row_runs(row: Row, table: Table, spans: list[tuple[float, float]]) -> list[_Run]:
    """The figures come before their details, so that the font changes seldom."""
    style = _STRONG if row.style in _BOLD_ROWS else _TEXT
    if row.style == "section":
        spans = [(spans[0][0], spans[-1][1])]
    runs: list[_Run] = []
    details: list[_Run] = []
    for cell, column, (left, right) in zip(row.cells, table.columns, spans, strict=False):
        if column.numeric:
            runs.append(_figure(0, cell.text, style, left, right))
            if cell.detail:
                details.append(_figure(1, cell.detail, _DETAIL, left, right))
        else:
            parts = ((style, cell.text), (_DETAIL, cell.detail))
            lines = ((own, x) for own, text in parts for x in _wrapped(text, own, right - left))
            runs += ((index, left, own, text) for index, (own, text) in enumerate(lines))
    return runs + details


def _header_runs(table: Table, spans: list[tuple[float, float]]) -> list[_Run]:
    labels = [
        list(_wrapped(" ".join(column.label.splitlines()), _STRONG, right - left))
        for column, (left, right) in zip(table.columns, spans, strict=True)
    ]
    return [
        (index, right - _width(text, _STRONG) if column.numeric else left, _STRONG, text)
        for column, (left, right), lines in zip(table.columns, spans, labels, strict=True)
        for index, text in enumerate(lines, max(map(len, labels)) - len(lines))
    ]


def _lines(runs: list[_Run]) -> int:
    return max((run[0] for run in runs), default=0) + 1


def _height(lines: int) -> float:
    return lines * _LINE + 2 * _PADDING


class _Pages:
    """Fills the pages from the top. `_y` is the top of what comes next."""

    _style: _Style | None
    _boxes: bool

    def __init__(self, frame: Frame) -> None:
        for font in (_REGULAR, _BOLD):
            _widths(font)
        self._frame, self._file = frame, BytesIO()
        self._canvas: Any = Canvas(
            self._file,
            pagesize=(_PAGE_WIDTH, _PAGE_HEIGHT),
            invariant=True,
            initialFontName=_REGULAR,
            lang=current_language(),
        )
        self._canvas.setTitle(frame.title)
        self._canvas.setAuthor(frame.author)
        self._canvas.setSubject(frame.state)
        self._canvas.setCreator("Tenderapp")
        self._canvas.setDateFormatter(lambda *_now: f"D:{frame.made_at:%Y%m%d}")
        self._start_page()

    def heading(self, block: Heading) -> None:
        if self._y - _BOTTOM < 45 * mm:
            self._turn_page()
        if self._y < _TOP:
            self._y -= 8
        key = f"{self._canvas.getPageNumber()} {self._y}"
        self._canvas.bookmarkHorizontalAbsolute(key, self._y)
        self._canvas.addOutlineEntry(block.text, key)
        self.paragraph(block.text, _HEADINGS[block.level])

    def paragraph(self, text: str, style: _Style) -> None:
        for line in _wrapped(text, style, _RIGHT - _LEFT):
            if self._y - 1.25 * style.size < _BOTTOM:
                self._turn_page()
            self._write(_LEFT, self._y - style.size, style, line)
            self._y -= 1.25 * style.size
        self._y -= 4

    def table(self, table: Table, after_row: Callable[[Row], None]) -> None:
        shares = accumulate((column.width for column in table.columns), initial=0)
        edges = (_LEFT + (_RIGHT - _LEFT) * share / 100 for share in shares)
        spans = [(left + _PADDING, right - _PADDING) for left, right in pairwise(edges)]
        header = _header_runs(table, spans)
        if self._y - _BOTTOM < _height(_lines(header)) + 20 * mm:
            self._turn_page()
        if table.caption:
            self.paragraph(table.caption, _STRONG)
        self._band(header, rule=_INK)
        for row in table.rows:
            self._row(_row_runs(row, table, spans), row.style, header)
            after_row(row)
        self._y -= 8

    def close(self) -> bytes:
        self._end_page()
        self._canvas.save()
        return self._file.getvalue()

    def _row(self, runs: list[_Run], style: str, header: list[_Run]) -> None:
        """Only a row that is taller than half a page is split. A section keeps its first row."""
        while True:
            lines, room = _lines(runs), self._y - _BOTTOM
            if _height(lines) + (_height(4) if style == "section" else 0) <= room:
                break
            fitting = int((room - 2 * _PADDING) / _LINE)
            if _height(lines) > (_TOP - _BOTTOM) / 2 and 2 <= fitting < lines:
                self._band([run for run in runs if run[0] < fitting], _BACKGROUNDS.get(style))
                runs = [(run[0] - fitting, *run[1:]) for run in runs if run[0] >= fitting]
            self._turn_page()
            self._band(header, rule=_INK)
            if _height(_lines(runs)) <= self._y - _BOTTOM:
                break
        self._band(runs, _BACKGROUNDS.get(style))

    def _band(self, runs: list[_Run], background: Color | None = None, rule: Color = _RULE) -> None:
        height, baseline = _height(_lines(runs)), self._y - _PADDING - 7.3
        self._y -= height
        if background:
            self._canvas.setFillColor(background)
            self._canvas.rect(_LEFT, self._y, _RIGHT - _LEFT, height, stroke=0, fill=1)
        self._rules.setdefault(rule, []).append((_LEFT, self._y, _RIGHT, self._y))
        for line, left, style, text in runs:
            self._write(left, baseline - line * _LINE, style, text)

    def _write(self, x: float, y: float, style: _Style, text: str) -> None:
        if style is not self._style:
            self._text.setFont(style.font, style.size)
            if not self._style or style.colour is not self._style.colour:
                self._text.setFillColor(style.colour)
            self._style = style
        self._text.setTextOrigin(x, y)
        self._text.textLine(text)
        self._boxes |= NO_GLYPH in text

    def _turn_page(self) -> None:
        self._end_page()
        self._start_page()

    def _start_page(self) -> None:
        self._y = _TOP
        self._text = self._canvas.beginText()
        self._style = None
        self._rules: dict[Color, list[tuple[float, float, float, float]]] = {}
        self._boxes = False

    def _end_page(self) -> None:
        frame, canvas, top = self._frame, self._canvas, _TOP + 7 * mm
        number, logo = canvas.getPageNumber(), current_letterhead().logo
        if logo and number == 1:
            box = (_LEFT, _TOP + 2 * mm, 100 * mm, 12 * mm)
            picture = ImageReader(BytesIO(logo))
            canvas.drawImage(picture, *box, mask="auto", preserveAspectRatio=True, anchor="sw")
        else:
            self._write(_LEFT, top, _MARGIN, _spelt(Truncator(frame.heading).chars(80), _MARGIN))
        self._right(top, _Style(_BOLD, 8, _RED) if frame.draft else _MARGIN, frame.state)
        self._write(_LEFT, 9 * mm, _MARGIN, _spelt(Truncator(frame.author).chars(80), _MARGIN))
        if self._boxes:
            note = _(
                "%(box)s stands for a character that this font lacks. The comparison workbook has "
                "the text as it was written."
            )
            self._write(_LEFT, 12.5 * mm, _DETAIL, note % {"box": NO_GLYPH})
        self._right(9 * mm, _MARGIN, str(number))
        canvas.setLineWidth(0.5)
        for colour, lines in self._rules.items():
            canvas.setStrokeColor(colour)
            canvas.lines(lines)
        canvas.drawText(self._text)
        canvas.showPage()

    def _right(self, y: float, style: _Style, text: str) -> None:
        _line, left, style, text = _figure(0, text, style, _LEFT, _RIGHT)
        self._write(left, y, style, text)
