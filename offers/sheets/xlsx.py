"""Reads xlsx with calamine, after a survey of its XML.

Calamine builds a dense grid, so one value in a far corner could use all memory, and it shows
errors and uncalculated formulas as empty cells. The survey measures the grid first and finds
those cells. Patterns do it for a usual sheet; a parser, several times slower, does it for the rest.
"""

import io
import posixpath
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any
from xml.etree import ElementTree
from xml.parsers import expat
from zipfile import ZipFile

from python_calamine import CalamineWorkbook

from offers.sheets.cells import MEGABYTE, Allowance, Cell, Flaw, Sheet, column_index

_CHUNK = 4 * MEGABYTE
_MAX_COLUMNS = 16_384
# These parts are held in memory whole, at many times their size.
_TREES = re.compile(r"xl/(?:workbook|styles)\.xml|.*\.rels", re.IGNORECASE)
_TREE_GROWTH = 20
_FILLED_CELL = re.compile(rb'<c r="([A-Z]{1,3})([0-9]{1,7})"(?![^<>]{0,200}/>)')
_UNUSUAL_CELL = re.compile(rb'<c(?! r="[A-Z]{1,3}[0-9]{1,7}")[\s>/]')
_PREFIXED_CELL = re.compile(rb":c[\s>/]")
_NO_VALUE = re.compile(rb"</f>(?!<v>[^<])|<f(?: [^<>]{0,200})?/>(?!<v>[^<])")
_ZERO_VALUE = re.compile(rb"</f><v>0</v>")
_COLUMN = re.compile(rb"<(?:\w{1,9}:)?col\s[^<>]{0,400}>")
_STRING_END = re.compile(rb"</(?:\w{1,9}:)?si\s{0,9}>|<(?:\w{1,9}:)?si\s{0,9}/>")


@dataclass
class _Survey:
    height: int = 0
    width: int = 0
    filled: int = 0
    flaws: dict[tuple[int, int], Flaw] = field(default_factory=dict)


def read(data: bytes, archive: ZipFile, allowance: Allowance) -> list[Sheet]:
    for part in archive.infolist():
        if _TREES.fullmatch(part.filename):
            allowance.spend(size=part.file_size * _TREE_GROWTH)
    book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
    paths = {
        link.get("Id"): posixpath.normpath(posixpath.join("/xl", link.get("Target", "")))[1:]
        for link in ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    }
    # Programs that cannot calculate store a zero for each formula, and ask Excel to redo them.
    stale = any(calc.get("fullCalcOnLoad") in ("1", "true") for calc in book.iterfind("{*}calcPr"))
    lengths = _string_lengths(archive, allowance)
    found = []
    for entry in book.iterfind("{*}sheets/{*}sheet"):
        allowance.spend(sheets=1)
        path = paths.get(next((v for k, v in entry.items() if k.endswith("}id")), ""), "")
        if path and "chartsheets/" not in path:
            survey = _survey(archive, path, stale, lengths, allowance)
            found.append((entry, survey, _hidden_columns(archive, path)))
    with CalamineWorkbook.from_filelike(io.BytesIO(data)) as workbook:
        return [
            Sheet(
                entry.attrib["name"],
                _rows(workbook, entry.attrib["name"], survey),
                entry.get("state", "visible") != "visible",
                hidden,
            )
            for entry, survey, hidden in found
        ]


def _rows(workbook: CalamineWorkbook, name: str, survey: _Survey) -> list[list[Cell]]:
    rows: list[list[Any]] = workbook.get_sheet_by_name(name).to_python(skip_empty_area=False)
    for (row, column), flaw in survey.flaws.items():
        rows.extend([] for _missing in range(row + 1 - len(rows)))
        rows[row].extend([""] * (column + 1 - len(rows[row])))
        rows[row][column] = flaw
    return rows


def _chunks(archive: ZipFile, path: str, end: bytes) -> Iterator[bytes]:
    """The part in pieces, each cut after an `end` tag if it has one."""
    rest = b""
    with archive.open(path) as part:
        while chunk := part.read(_CHUNK):
            head, tag, tail = (rest + chunk).rpartition(end)
            yield head + tag if tag else tail
            rest = tail if tag else b""
    yield rest


def _string_lengths(archive: ZipFile, allowance: Allowance) -> list[int]:
    """An upper bound of the length of each shared string."""
    lengths = [0]
    for path in archive.namelist():
        if path.lower() == "xl/sharedstrings.xml":
            for chunk in _chunks(archive, path, b"si>"):
                first, *others = map(len, _STRING_END.split(chunk))
                lengths[-1] += first
                lengths += others
                if len(lengths) > allowance.limits.cells:
                    allowance.spend(cells=len(lengths))
    return lengths


def _hidden_columns(archive: ZipFile, path: str) -> frozenset[int]:
    with archive.open(path) as part:
        start = part.read(2**16).partition(b"sheetData")[0]
    hidden: set[int] = set()
    for tag in _COLUMN.findall(start):
        found = dict(re.findall(rb'(\w+)="(\w{1,9})"', tag))
        if found.get(b"hidden") in (b"1", b"true"):
            hidden.update(range(int(found[b"min"]) - 1, min(int(found[b"max"]), _MAX_COLUMNS)))
    return frozenset(hidden)


def _survey(
    archive: ZipFile, path: str, stale: bool, lengths: list[int], allowance: Allowance
) -> _Survey:
    survey = _Survey()
    unusual = False
    for chunk in _chunks(archive, path, b"</row>"):
        unusual = unusual or _is_unusual(chunk, stale)
        if cells := _FILLED_CELL.findall(chunk):
            columns, rows = map(set, zip(*cells, strict=True))
            width = max(column_index(letters.decode()) for letters in columns) + 1
            _grow(survey, max(map(int, rows)), width, allowance)
            survey.filled += len(cells)
        if unusual and not cells:
            break
    # Calamine copies a shared string into each cell that uses it.
    if unusual or survey.filled * max(lengths) > 2 * allowance.limits.unpacked_megabytes * MEGABYTE:
        with archive.open(path) as part:
            _Parser(survey, stale, lengths, allowance).parser.ParseFile(part)
    return survey


def _is_unusual(chunk: bytes, stale: bool) -> bool:
    if b't="e"' in chunk or b"t='e'" in chunk or (len(chunk) >= _CHUNK and chunk[-6:] != b"</row>"):
        return True
    if _UNUSUAL_CELL.search(chunk) or _PREFIXED_CELL.search(chunk):
        return True
    if b"<f" not in chunk:
        return False
    return bool(_NO_VALUE.search(chunk) or (stale and _ZERO_VALUE.search(chunk)))


def _grow(survey: _Survey, height: int, width: int, allowance: Allowance) -> None:
    height, width = max(height, survey.height), max(width, survey.width)
    allowance.spend(
        rows=height - survey.height, cells=height * width - survey.height * survey.width
    )
    survey.height, survey.width = height, width


class _Parser:
    """Surveys a sheet cell by cell."""

    def __init__(self, survey: _Survey, stale: bool, lengths: list[int], allowance: Allowance):
        self.survey, self.stale, self.lengths, self.allowance = survey, stale, lengths, allowance
        self.row = self.column = -1
        self.kind = ""
        self.text: list[str] = []
        self.parts: dict[str, str] = {}
        self.parser = expat.ParserCreate()
        self.parser.buffer_text = True
        self.parser.StartElementHandler = self.start
        self.parser.EndElementHandler = self.end
        self.parser.CharacterDataHandler = self.text.append

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        self.text.clear()
        name = tag.rpartition(":")[2]
        if name == "row":
            self.row, self.column = int(attributes.get("r", self.row + 2)) - 1, -1
        elif name == "c":
            self.kind, self.parts = attributes.get("t", "n"), {}
            self.column += 1
            if address := attributes.get("r"):
                letters = address.rstrip("0123456789")
                self.row, self.column = int(address[len(letters) :]) - 1, column_index(letters[:9])

    def end(self, tag: str) -> None:
        name = tag.rpartition(":")[2]
        if name in ("v", "f", "is"):
            self.parts[name] = "".join(self.text)
        elif name == "c" and self.parts:
            self.cell(self.parts.get("v", "").strip())

    def cell(self, value: str) -> None:
        survey = self.survey
        if self.row >= survey.height or self.column >= survey.width:
            _grow(survey, self.row + 1, self.column + 1, self.allowance)
        if self.kind == "e":
            survey.flaws[self.row, self.column] = Flaw(value or "#N/A")
        elif self.kind == "s" and value:
            self.allowance.spend(size=self.lengths[int(value)])
        elif "f" in self.parts:
            empty_text = self.kind == "str" and "v" in self.parts
            if (not value and not empty_text) or (self.stale and value == "0"):
                survey.flaws[self.row, self.column] = Flaw()
