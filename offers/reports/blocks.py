"""What a document is made of. The same blocks are set as PDF and as DOCX, and hold plain text."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime
from decimal import Decimal
from typing import ClassVar

from django.template.loader import render_to_string
from django.utils.safestring import SafeString

from offers.base.formats import number
from offers.evaluation.qualification import wording as qualification_wording

BLANK = "–"
NO_GLYPH = "☐"
"""Stands for a character that no font has. PDF/A forbids a font's own sign for that."""
# Controls have no glyph, and those that set the direction could turn round a price's digits.
_UNPRINTED = dict.fromkeys([*range(0x7F, 0xA0), *range(0x202A, 0x202F), *range(0x2066, 0x206A)])
# Word's bullet is a private character, and WeasyPrint fails on some line and paragraph separators.
_RESPELT = _UNPRINTED | {0xF0B7: "•", 0x2028: "\n", 0x2029: "\n"}


@dataclass(frozen=True)
class Heading:
    kind: ClassVar[str] = "heading"
    text: str
    level: int = 2
    style: str = ""
    """A class of document.css."""


@dataclass(frozen=True)
class Paragraph:
    kind: ClassVar[str] = "paragraph"
    text: str
    style: str = ""
    """A class of document.css, such as lead, note, or quote for a person's own words."""


@dataclass(frozen=True)
class Bullets:
    kind: ClassVar[str] = "bullets"
    lines: Sequence[str]


@dataclass(frozen=True)
class Facts:
    kind: ClassVar[str] = "facts"
    pairs: Sequence[tuple[str, str]]


@dataclass(frozen=True)
class Column:
    label: str
    width: int
    """In per cent of the table's."""
    numeric: bool = False


@dataclass(frozen=True)
class Cell:
    """A cell of any table in a PDF or DOCX."""

    text: str
    detail: str = ""
    """A smaller line below the text."""


@dataclass(frozen=True)
class Row:
    cells: Sequence[Cell]
    style: str = ""
    """One of the kinds of `comparison.Line`. A section's only cell spans the table."""


@dataclass(frozen=True)
class Table:
    kind: ClassVar[str] = "table"
    columns: Sequence[Column]
    rows: Sequence[Row]
    caption: str = ""

    def laid_out(self) -> Iterator[tuple[str, list[tuple[Cell, bool]]]]:
        """Each row's style, and its cells with whether they are figures."""
        numeric = [column.numeric for column in self.columns]
        return ((row.style, list(zip(row.cells, numeric, strict=False))) for row in self.rows)


@dataclass(frozen=True)
class Figure:
    """A chart, as its template drew it. Only a PDF has figures."""

    kind: ClassVar[str] = "figure"
    html: SafeString
    caption: str = ""
    lines: Sequence[str] = ()
    """What only the chart says, for a document that cannot draw it."""


@dataclass(frozen=True)
class Signatures:
    kind: ClassVar[str] = "signatures"
    people: Sequence[Cell]


Block = Heading | Paragraph | Bullets | Facts | Table | Figure | Signatures


@dataclass(frozen=True, kw_only=True)
class Frame:
    """What stands in the margins of every page, and in the file's properties."""

    title: str
    author: str
    heading: str
    state: str
    """The version, or that this is a draft."""
    draft: bool
    made_at: datetime
    fingerprint: str = ""
    landscape: bool = False
    first_page: int = 0
    """Set for a part of a longer document. Such a part is a plain PDF, not PDF/A."""


def printable(text: str) -> str:
    return text.translate(_RESPELT)


def figure(template: str, **context: object) -> Figure:
    return Figure(render_to_string(template, context))


def row(*cells: str | Cell, style: str = "") -> Row:
    return Row([Cell(cell) if isinstance(cell, str) else cell for cell in cells], style)


def without_blank_columns(table: Table) -> Table:
    """The second column, which holds the names, takes the width that the others leave."""
    kept = [
        index
        for index in range(len(table.columns))
        if index < 2 or any(line.cells[index] != Cell(BLANK) for line in table.rows)
    ]
    columns = [table.columns[index] for index in kept]
    rest = 100 - sum(column.width for column in columns) + columns[1].width
    columns[1] = replace(columns[1], width=rest)
    rows = [replace(line, cells=[line.cells[index] for index in kept]) for line in table.rows]
    return replace(table, columns=columns, rows=rows)


def quotes_reworded(blocks: Iterable[Block], reword: Callable[[str], str]) -> Iterator[Block]:
    for block in blocks:
        if isinstance(block, Paragraph) and block.style == "quote":
            yield replace(block, text=reword(block.text))
        else:
            yield block


def facts(pairs: Iterable[tuple[str, str | None]]) -> Facts:
    """The facts that have a value."""
    return Facts([(label, value) for label, value in pairs if value])


def amount(value: Decimal | None) -> str:
    return BLANK if value is None else number(value, 2)


def joined(*parts: str | None, by: str = ", ") -> str:
    return by.join(part for part in parts if part)


def day(value: date | None) -> str:
    return qualification_wording.day(value) if value else ""


def moment(value: datetime | None) -> str:
    """Seconds are shown where there are any: they can make a bid late."""
    if value is None:
        return ""
    return f"{day(value)} {value:%H:%M:%S}" if value.second else f"{day(value)} {value:%H:%M}"
