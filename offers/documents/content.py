"""What every kind of file is read into: pages of lines, and the place of each piece of text."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from offers.sheets.cells import Sheet


class Box(NamedTuple):
    """In points from the top left corner of the page as it is shown, with its text upright."""

    left: float
    top: float
    right: float
    bottom: float


class Word(NamedTuple):
    """`box` is None in a file that has no fixed pages."""

    text: str
    box: Box | None = None


class Phrase(NamedTuple):
    """Words with no wide gap between them, or a table's cell. `cell` is set in a workbook."""

    words: Sequence[Word]
    cell: str = ""

    @property
    def text(self) -> str:
        return " ".join(word.text for word in self.words)


class Line(NamedTuple):
    """A printed line, a paragraph or a table's row, from left to right.

    `size` is the height of its letters in points, or 0 if that is not known.
    """

    phrases: Sequence[Phrase]
    size: float = 0

    @property
    def text(self) -> str:
        return " ".join(phrase.text for phrase in self.phrases)


@dataclass(frozen=True)
class Page:
    """A page, counted from 1. A workbook has one for each visible `sheet`.

    `rules` are the straight lines that are drawn on it. `grids` are the tables of a Word file or a
    workbook, whose rows are among the `lines` too. The text of a `scanned` page was recognised from
    a picture. `unread` says why the page's text could not be had.
    """

    number: int
    lines: Sequence[Line] = ()
    width: float = 0
    height: float = 0
    rules: Sequence[Box] = ()
    grids: Sequence[Sheet] = ()
    sheet: str = ""
    scanned: bool = False
    unread: str = ""


@dataclass(frozen=True)
class Place:
    """Where a value stands. `file` is the file's `path`, and `text` the line that holds it."""

    file: str
    page: int | None = None
    box: Box | None = None
    sheet: str = ""
    cell: str = ""
    text: str = ""
