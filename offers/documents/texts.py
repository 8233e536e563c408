"""Plain text and HTML as lines."""

import re
import unicodedata
from html.parser import HTMLParser

from offers.documents.content import Line, Phrase, Word

_BLOCKS = {"p", "div", "br", "tr", "li", "table", "h1", "h2", "h3", "h4", "h5", "h6"}
_UNSEEN = {"script", "style", "title"}
_INVISIBLE = re.compile("[\x00-\x08\x0e-\x1b\x7f\xad\u200b-\u200f\u202a-\u202e\ufeff\ud800-\uf8ff]")


def clean(text: str) -> str:
    """Composed, and without characters that take no room or that a database refuses."""
    return unicodedata.normalize("NFC", _INVISIBLE.sub("", text))


def phrase(text: str, cell: str = "") -> Phrase:
    return Phrase([Word(word) for word in clean(text).split()], cell)


def text_lines(text: str, size: float = 0) -> list[Line]:
    """A tab or three spaces part two phrases."""
    rows = ([phrase(part) for part in re.split(r"\t| {3,}", row)] for row in text.splitlines())
    return [Line(phrases, size) for row in rows if (phrases := [p for p in row if p.words])]


def html_text(html: str) -> str:
    parser = _Text()
    parser.feed(html)
    parser.close()
    return "".join(parser.parts)


class _Text(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.parts: list[str] = []
        self.unseen = False
        self.in_cell = False

    def handle_starttag(self, tag: str, attrs: object) -> None:
        self.unseen = tag in _UNSEEN
        if tag in ("td", "th"):
            self.parts.append("\t")
            self.in_cell = True
        elif tag in _BLOCKS and not self.in_cell:
            self.parts.append("\n")

    def handle_endtag(self, tag: str) -> None:
        self.unseen = False
        if tag in ("tr", "div", "table"):
            self.parts.append("\n")
            self.in_cell = False

    def handle_data(self, data: str) -> None:
        if not self.unseen:
            self.parts.append(re.sub(r"\s+", " ", data))
            self.in_cell = self.in_cell and not data.strip()
