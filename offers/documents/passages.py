"""A document's lines as one text to search, with the way back to the page."""

import re
import unicodedata
from bisect import bisect_right
from collections.abc import Iterable, Iterator
from itertools import accumulate
from typing import NamedTuple, TypeVar

from offers.base.language import gettext as _
from offers.documents.content import Box, Line, Page, Place, Word
from offers.documents.proposals import Found
from offers.sheets.cells import column_index

T = TypeVar("T")

_SHOWN = 200
# Stand-ins for points in a file that has no fixed pages.
_PAGE_WIDTH, _COLUMN_WIDTH = 600, 60
_SIGNS = {"–": "-", "—": "-", "\xa0": " ", "…": "_"} | dict.fromkeys("„“”‚‘’«»", '"')


def _bare(code: int) -> bytes:
    char = bytes([code]).decode("cp1250", "replace")
    bare = _SIGNS.get(char) or unicodedata.normalize("NFD", char.lower())[0]
    return bare.encode("cp1250", "replace")


_BARE = b"".join(map(_bare, range(256)))


def lowered(text: str) -> str:
    """Lower case without accents. Each character keeps its position."""
    text = text.replace("\u202f", " ").replace("\u2009", " ").replace("−", "-")
    return text.encode("cp1250", "replace").translate(_BARE).decode("cp1250")


def pattern(*choices: str) -> re.Pattern[str]:
    """Any of the choices as whole words of a lowered text. A space may be the end of a line."""
    joined = "|".join(choices).replace(" ?", r"\s?").replace(" ", r"\s")
    return re.compile(rf"(?<![a-z])(?:{joined})(?![a-z])")


def scan_doubt() -> str:
    return _("It was recognised in a scan.")


class Span(NamedTuple):
    """A phrase: its positions in the text, and its edges on the page."""

    start: int
    end: int
    left: float
    right: float


class Passage:
    """In `raw` and `low`, a tab parts the phrases and a line break the rows."""

    def __init__(self, file: str, pages: Iterable[Page]) -> None:
        self.file = file
        self.rows: list[tuple[Page, Line]] = [(p, line) for p in pages for line in p.lines]
        texts = ["\t".join([phrase.text for phrase in line.phrases]) for _p, line in self.rows]
        self.raw = "\n".join(texts)
        self.low = lowered(self.raw)
        self._starts = [0, *accumulate(len(text) + 1 for text in texts)]
        self._spans: dict[int, list[Span]] = {}

    def row(self, at: int) -> int:
        return min(bisect_right(self._starts, at), len(self.rows)) - 1

    def start(self, row: int) -> int:
        return self._starts[max(0, min(row, len(self.rows)))]

    def end(self, row: int) -> int:
        return max(self.start(row + 1) - 1, 0)

    def line(self, row: int) -> str:
        return self.low[self.start(row) : self.end(row)]

    def width(self, row: int) -> float:
        return self.rows[row][0].width or _PAGE_WIDTH

    def spans(self, row: int) -> list[Span]:
        if not 0 <= row < len(self.rows):
            return []
        if row not in self._spans:
            self._spans[row] = list(self._measured(row))
        return self._spans[row]

    def _measured(self, row: int) -> Iterator[Span]:
        at, phrases = self.start(row), self.rows[row][1].phrases
        for index, phrase in enumerate(phrases):
            end, words = at + len(phrase.text), phrase.words
            if words and words[0].box and words[-1].box:
                left, right = words[0].box.left, words[-1].box.right
            elif phrase.cell:
                left = column_index(phrase.cell.rstrip("0123456789")) * _COLUMN_WIDTH
                right = left + _COLUMN_WIDTH - 1
            else:
                step = _PAGE_WIDTH / len(phrases)
                left, right = index * step, (index + 1) * step - 1
            yield Span(at, end, left, right)
            at = end + 1

    def span(self, at: int) -> Span:
        spans = self.spans(self.row(at))
        return next((span for span in spans if at <= span.end), Span(at, at, 0, 0))

    def over(self, span: Span, row: int) -> Span | None:
        """The phrase of another row that stands in the same column."""
        others, own = self.spans(row), self.spans(self.row(span.start))
        if not others:
            return None
        page = self.rows[row][0]
        if len(others) > 1 and span in own and not (page.width or page.sheet):
            # Empty cells are left out, and are mostly the first ones.
            index = own.index(span) + len(others) - len(own)
            return others[index] if index >= 0 else None
        best = max(others, key=lambda other: _shared(span, other))
        if _shared(span, best) > 0:
            return best
        if len(others) == len(own) > 1 and span in own:
            return others[own.index(span)]
        return best if page.width and _shared(span, best) > -25 else None

    def place(self, start: int, end: int) -> Place:
        row = self.row(start)
        page, line = self.rows[row]
        at, cell = self.start(row), ""
        words: list[Word] = []
        for phrase in line.phrases:
            for word in phrase.words or [Word("")]:
                if at < end and at + len(word.text) > start:
                    words.append(word)
                    cell = cell or phrase.cell
                at += len(word.text) + 1
        box = None
        if boxes := [word.box for word in words if word.box]:
            left, top, right, bottom = zip(*boxes, strict=True)
            box = Box(*(round(x, 1) for x in (min(left), min(top), max(right), max(bottom))))
        first = self.start(row)
        if self.end(row) - first > _SHOWN:
            first = max(first, start - _SHOWN // 2)
        text = self.raw[first : min(first + _SHOWN, self.end(row))].replace("\t", " ")
        return Place(self.file, page.number, box, page.sheet, cell, text)

    def found(self, value: T, start: int, end: int, doubt: str = "") -> Found[T]:
        scanned = self.rows[self.row(start)][0].scanned
        return Found(value, self.place(start, end), doubt or (scan_doubt() if scanned else ""))


def _shared(a: Span, b: Span) -> float:
    return min(a.right, b.right) - max(a.left, b.left)
