"""Reads a DOCX as it would print with all tracked changes accepted."""

import re
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from defusedxml.ElementTree import fromstring

from offers.base.language import gettext as _
from offers.documents.content import Line, Page
from offers.documents.formats import COMPOUND, start_of
from offers.documents.limits import Limits
from offers.documents.texts import clean, phrase, text_lines
from offers.sheets.cells import MEGABYTE, Sheet, password_error, past

_BREAK = "\f"
_LEFT_OUT = {"del", "moveFrom", "Fallback", "pPr", "rPr", "sdtPr", "txbxContent", "rt"}
_SIGNS = {"tab": "\t", "ptab": "\t", "cr": "\n", "noBreakHyphen": "-"}
_MOST_COLUMNS = 64
# A twentieth of A4, in the units of a drawing.
_LARGE_PICTURE = 595 * 842 * 12_700**2 // 20


def read_word(path: Path, limits: Limits) -> list[Page]:
    if (
        start_of(path, 4) == COMPOUND
        and "EncryptedPackage".encode("utf-16-le") in path.read_bytes()
    ):
        raise password_error()
    with ZipFile(path) as archive:
        parts = {
            found[1]: entry
            for entry in archive.infolist()
            if (found := re.fullmatch(r"word[/\\](\w+)\.xml", entry.filename.lower()))
        }
        if sum(entry.file_size for entry in parts.values()) > limits.text_megabytes * MEGABYTE:
            raise past(_("The file unpacks to more than %(limit)s MB."), limits.text_megabytes)

        def named(pattern: str) -> list[Element]:
            names = sorted(name for name in parts if re.fullmatch(pattern, name))
            return [_parsed(archive.read(parts[name])) for name in names]

        document = named(r"document\d*")[0]
        reader = _Reader(document, named("styles"))
        reader.add_margin(named(r"header\d*"))
        reader.add(document)
        reader.add_margin(named(r"footer\d*|footnotes|endnotes"))
    return reader.pages()


def _parsed(data: bytes) -> Element:
    """Without namespaces, which differ between the strict format and the usual one."""
    root = fromstring(data)
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
        if element.attrib:
            element.attrib = {key.rpartition("}")[2]: v for key, v in element.attrib.items()}
    return root


class _Reader:
    def __init__(self, document: Element, styles: list[Element]) -> None:
        self.before_new_page = {
            section
            for section, following in pairwise(document.iter("sectPr"))
            if _value(following, "type") not in ("continuous", "nextColumn")
        }
        self.pictured: set[int] = set()
        self.lines: list[list[Line]] = [[]]
        self.grids: list[list[Sheet]] = [[]]
        self.styles = {s.get("styleId", ""): s for root in styles for s in root.iter("style")}
        sizes = [_value(root, "docDefaults/rPrDefault/rPr/sz") for root in styles]
        sizes += [_value(s, "rPr/sz") for s in self.styles.values() if s.get("default") == "1"]
        self.usual_size = next(filter(None, reversed(sizes)), "")

    def pages(self) -> list[Page]:
        unread = _("A large picture in the file was not read. Look at it yourself.")
        return [
            Page(
                index + 1,
                lines,
                grids=self.grids[index],
                unread=unread if index in self.pictured else "",
            )
            for index, lines in enumerate(self.lines)
        ]

    def add_margin(self, parts: list[Element]) -> None:
        """Once each, though first, odd and even pages may repeat it."""
        if len(self.lines) > 1 and not self._is_begun():
            del self.lines[-1], self.grids[-1]
        texts = ("\n".join(_text(p) for p in _within(part, "p", boxes=True)) for part in parts)
        for text in dict.fromkeys(texts):
            self.lines[-1] += text_lines(text)

    def add(self, parent: Element) -> None:
        for block in _within(parent, "p", "tbl"):
            if block.tag == "tbl":
                self._add_table(block)
            else:
                self._add_paragraph(block)

    def _is_begun(self) -> bool:
        return bool(self.lines[-1]) or len(self.lines) - 1 in self.pictured

    def _turn_page(self) -> None:
        if self._is_begun():
            self.lines.append([])
            self.grids.append([])

    def _add_paragraph(self, paragraph: Element) -> None:
        if _is_on(paragraph, "pPr/pageBreakBefore"):
            self._turn_page()
        size = self._size(paragraph)
        for index, text in enumerate(_text(paragraph).split(_BREAK)):
            if index:
                self._turn_page()
            self.lines[-1] += text_lines(text, size)
        for box in _within(paragraph, "txbxContent"):
            self.add(box)
        if any(map(_is_large_picture, paragraph.iter("drawing"))):
            self.pictured.add(len(self.lines) - 1)
        if paragraph.find("pPr/sectPr") in self.before_new_page:
            self._turn_page()

    def _add_table(self, table: Element) -> None:
        """A table is one grid, on the page where it starts. A merged cell's text stands once."""
        rows: list[list[str]] = []
        grids = None
        for row in _within(table, "tr"):
            if row.find("trPr/del") is not None:
                continue
            cells = [""] * _count(row, "trPr/gridBefore", 0)
            inner = []
            for cell in _within(row, "tc"):
                if next(_within(cell, "tbl"), None) is not None:
                    inner.append(cell)
                    cells.append("")
                else:
                    cells.append("\n".join(_text(p) for p in _within(cell, "p", boxes=True)))
                cells += [""] * (_count(cell, "tcPr/gridSpan", 1) - 1)
            if any(text.lstrip(" \n").startswith(_BREAK) for text in cells):
                self._turn_page()
            grids = self.grids[-1] if grids is None else grids
            rows.append([" ".join(clean(text).split()) for text in cells])
            self._add_row(cells, rows[-1])
            for cell in inner:
                self.add(cell)
        if grids is not None and any(map(any, rows)):
            grids.append(Sheet("", rows))

    def _add_row(self, cells: list[str], texts: list[str]) -> None:
        if sum(map(bool, texts)) == 1:  # a frame round paragraphs
            self.lines[-1] += text_lines("".join(cells))
        elif any(texts):
            self.lines[-1].append(Line([phrase(text) for text in texts if text]))

    def _size(self, paragraph: Element) -> float:
        size, name = _value(paragraph, "r/rPr/sz"), _value(paragraph, "pPr/pStyle")
        for _step in range(10):
            if size or name not in self.styles:
                break
            size, name = _value(self.styles[name], "rPr/sz"), _value(self.styles[name], "basedOn")
        size = size or self.usual_size
        return int(size) / 2 if size.isdecimal() else 0


def _within(parent: Element, *tags: str, boxes: bool = False) -> Iterator[Element]:
    """The nearest such elements, through content controls and insertions."""
    for child in parent:
        if child.tag in tags:
            yield child
            if boxes:
                for box in _within(child, "txbxContent"):
                    yield from _within(box, *tags, boxes=True)
        elif child.tag not in _LEFT_OUT:
            yield from _within(child, *tags, boxes=boxes)


def _text(parent: Element) -> str:
    parts = []
    for child in parent:
        tag = child.tag
        if tag == "t":
            parts.append(child.text or "")
        elif tag == "lastRenderedPageBreak" or (tag == "br" and child.get("type") == "page"):
            parts.append(_BREAK)
        elif tag in _SIGNS or tag == "br":
            parts.append(_SIGNS.get(tag, "\n"))
        elif tag not in _LEFT_OUT and not (tag == "r" and _is_on(child, "rPr/vanish")):
            parts.append(_text(child))
    return "".join(parts)


def _is_large_picture(drawing: Element) -> bool:
    extent = drawing.find(".//extent")
    if extent is None or drawing.find(".//blip") is None:
        return False
    return int(extent.get("cx", 0)) * int(extent.get("cy", 0)) > _LARGE_PICTURE


def _value(parent: Element, path: str) -> str:
    element = parent.find(path)
    return "" if element is None else element.get("val", "1")


def _is_on(parent: Element, path: str) -> bool:
    return _value(parent, path) in ("1", "true", "on")


def _count(parent: Element, path: str, default: int) -> int:
    value = _value(parent, path)
    return min(int(value), _MOST_COLUMNS) if value.isdecimal() else default
