"""Reads OpenDocument spreadsheets as a stream.

The format stores "this cell, a million times", so each repeat is counted before it is built.
"""

import datetime
import re
from xml.parsers import expat
from zipfile import ZipFile

from offers.sheets.cells import Allowance, Cell, Flaw, Sheet, password_error

_CELLS = ("table:table-cell", "table:covered-table-cell")
_SPACES = {"text:s": " ", "text:tab": "\t", "text:line-break": "\n"}
_DURATION = re.compile(r"PT([0-9]+)H([0-9]+)M([0-9.]+)S")
_MAX_COLUMNS = 16_384


def read(archive: ZipFile, allowance: Allowance) -> list[Sheet]:
    manifest = "META-INF/manifest.xml"
    if manifest in archive.namelist() and b"encryption-data" in archive.read(manifest):
        raise password_error()
    content = _Content(allowance)
    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler = content.start
    parser.EndElementHandler = content.end
    parser.CharacterDataHandler = content.characters
    with archive.open("content.xml") as part:
        parser.ParseFile(part)
    return content.sheets


class _Content:
    def __init__(self, allowance: Allowance) -> None:
        self.allowance = allowance
        self.sheets: list[Sheet] = []
        self.hidden_styles: set[str] = set()
        self.open: dict[str, dict[str, str]] = {}
        self.rows: list[list[Cell]] = []
        self.row: list[Cell] = []
        self.text: list[str] = []
        self.hidden_columns: set[int] = set()
        self.columns = self.empty_rows = self.empty_cells = 0

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        self.open[tag] = attributes
        if tag in _CELLS:
            self.text.clear()
        elif tag in _SPACES:
            self.characters(_SPACES[tag])
        elif tag == "text:p" and self.text:
            self.characters("\n")
        elif tag == "table:table-column":
            end = min(self.columns + _repeats(attributes, "columns"), _MAX_COLUMNS)
            if attributes.get("table:visibility") == "collapse":
                self.hidden_columns.update(range(self.columns, end))
            self.columns = end
        elif tag == "style:table-properties" and attributes.get("table:display") == "false":
            self.hidden_styles.add(self.open["style:style"]["style:name"])

    def characters(self, text: str) -> None:
        if "text:p" in self.open and "office:annotation" not in self.open:
            self.text.append(text)

    def end(self, tag: str) -> None:
        attributes = self.open.pop(tag, {})
        if tag in _CELLS:
            self.add_cell(_value(attributes, "".join(self.text)), _repeats(attributes, "columns"))
        elif tag == "table:table-row":
            self.add_row(_repeats(attributes, "rows"))
        elif tag == "table:table":
            self.allowance.spend(sheets=1)
            hidden = attributes.get("table:style-name") in self.hidden_styles
            name = attributes.get("table:name", "")
            self.sheets.append(Sheet(name, self.rows, hidden, frozenset(self.hidden_columns)))
            self.rows, self.hidden_columns = [], set()
            self.columns = self.empty_rows = 0

    def add_cell(self, value: Cell, repeats: int) -> None:
        if value == "":
            self.empty_cells += repeats
            return
        self.allowance.spend(cells=self.empty_cells + repeats)
        self.row += [""] * self.empty_cells
        self.row += [value] * repeats
        self.empty_cells = 0

    def add_row(self, repeats: int) -> None:
        if self.row:
            self.allowance.spend(
                rows=self.empty_rows + repeats, cells=len(self.row) * (repeats - 1)
            )
            self.rows += [[]] * self.empty_rows + [self.row] * repeats
            self.empty_rows = 0
        else:
            self.empty_rows += repeats
        self.row, self.empty_cells = [], 0


def _repeats(attributes: dict[str, str], what: str) -> int:
    return max(int(attributes.get(f"table:number-{what}-repeated", 1)), 1)


def _value(attributes: dict[str, str], text: str) -> Cell:
    kind = attributes.get("office:value-type")
    if attributes.get("calcext:value-type") == "error":
        return Flaw(text or "#N/A")
    if kind in ("float", "currency", "percentage") and "office:value" in attributes:
        return float(attributes["office:value"])
    if kind == "date":
        return datetime.datetime.fromisoformat(attributes["office:date-value"])
    if kind == "time" and (parts := _DURATION.fullmatch(attributes["office:time-value"])):
        hours, minutes, seconds = map(float, parts.groups())
        return datetime.timedelta(hours=hours, minutes=minutes, seconds=seconds)
    if kind == "boolean":
        return attributes.get("office:boolean-value") == "true"
    if "table:formula" in attributes and not kind and not text:
        return Flaw()
    return text or attributes.get("office:string-value", "")
