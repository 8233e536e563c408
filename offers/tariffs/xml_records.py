"""The call records of an XML file, whether its elements or its attributes hold their values."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any
from xml.sax import SAXParseException
from xml.sax.handler import ContentHandler

from offers.base.errors import InputError
from offers.base.language import gettext as _
from offers.sheets.cells import MEGABYTE
from offers.tariffs.columns.contents import DATE, FULL_NUMBER, MOMENT
from offers.tariffs.columns.headers import ranks, simple
from offers.tariffs.layout import MAX_COLUMNS
from offers.tariffs.sections import Entry, Table, is_record_header, section_named

MAX_MEGABYTES = 100
MAX_DEPTH = 50
_CELL = 200
_SUMMARY = r"(?i)summar|total|souhrn|celkem|soucet|rekapit|header|hlavick"
_FEES = (
    r"(regular|recurring|one ?time) ?(charges?|fees?)?|(fee|discount|payment)s?"
    r"|(\w+ )?(pausal|poplat|slev|platb)\w*"
)
_NOT_A_LINE = r"invoice|faktur|account|ucet|customer|zakazn|bill|vyuct|doklad|dodavat|contact"
_is_record = lru_cache(maxsize=1000)(is_record_header)


class XmlRecords:
    """A record is an element with a start and a number, a length or a volume.

    Where no names say that, it is the most frequent element with a date and time.
    """

    def __init__(self, path: Path, encoding: str) -> None:
        if path.stat().st_size > MAX_MEGABYTES * MEGABYTE:
            raise InputError(_("The file is larger than %(limit)s MB.") % {"limit": MAX_MEGABYTES})
        self.path, self.encoding = path, encoding
        self.tags: set[str] = set()
        self.dated: Counter[str] = Counter()
        self.table = Table(self.entries())
        if not self.tags and self.dated:
            self.tags = {self.dated.most_common(1)[0][0]}
            self.table = Table(self.entries())
        if not self.table.count:
            raise InputError(_("The file holds no call records."))

    def entries(self) -> Iterator[Entry]:
        from defusedxml import DefusedXmlException
        from defusedxml.sax import make_parser

        parser = make_parser()
        handler = _Handler(self, parser)
        parser.setContentHandler(handler)
        try:
            with self.path.open(encoding=self.encoding) as file:
                text = file.read(2**16).lstrip("\ufeff \t\r\n")
                while text:
                    parser.feed(unicodedata.normalize("NFC", text))
                    yield from handler.entries
                    handler.entries.clear()
                    text = file.read(2**18).rstrip("\x00\x1a")
            parser.close()
            yield from handler.entries
        except DefusedXmlException:
            raise InputError(_("The XML file declares entities, which are not read.")) from None
        except (SAXParseException, UnicodeError):
            raise InputError(
                _("The XML file is damaged near line %(line)s. Ask for a new copy.")
                % {"line": parser.getLineNumber()}
            ) from None


@dataclass
class _Element:
    tag: str
    row: int
    fields: dict[str, str]
    text: str = ""
    holds_records: bool = False
    context: dict[str, str] | None = None

    def add(self, name: str, value: str) -> None:
        if len(self.fields) <= MAX_COLUMNS and not self.fields.get(name):
            self.fields[name], self.context = value, None

    def says(self) -> dict[str, str]:
        """What it tells the records inside it: their line, their day and their section."""
        if self.context is None:
            self.context = {"section": section_named(simple(self.tag))}
            for name, value in self.fields.items():
                if role := _role_above(self.tag, name, value):
                    self.context[role] = value
        return self.context


def _role_above(tag: str, name: str, value: str) -> str:
    roles, word = ranks(name), simple(name)
    if re.fullmatch(FULL_NUMBER, value):
        own = word in ("number", "cislo", "id") and not re.search(_NOT_A_LINE, simple(tag))
        return "line" if own or "line" in roles or "caller" in roles else ""
    if "start" in roles and re.fullmatch(DATE, value):
        return "day"
    texts = {"service", "detail", "way"} & roles.keys() or word in ("name", "nazev")
    return "section" if texts and section_named(value) else ""


class _Handler(ContentHandler):
    def __init__(self, records: XmlRecords, parser: Any) -> None:
        super().__init__()
        self.records, self.parser = records, parser
        self.open: list[_Element] = []
        self.entries: list[Entry] = []

    def startElement(self, name: str, attrs: Any) -> None:
        if len(self.open) >= MAX_DEPTH:
            raise InputError(
                _("The XML file is nested more than %(limit)s deep.") % {"limit": MAX_DEPTH}
            )
        fields = {
            key.rpartition(":")[2][:_CELL]: value.strip()[:_CELL]
            for key, value in attrs.items()[: MAX_COLUMNS + 1]
            if not key.startswith(("xmlns", "xsi:"))
        }
        tag = name.rpartition(":")[2][:_CELL]
        self.open.append(_Element(tag, self.parser.getLineNumber(), fields))

    def characters(self, content: str) -> None:
        element = self.open[-1]
        element.text = (element.text + content).lstrip()[:_CELL]

    def endElement(self, name: str) -> None:
        element = self.open.pop()
        if element.holds_records or self._is_taken(element):
            if self.open:
                self.open[-1].holds_records = True
        elif self.open:
            _hand_up(element, self.open[-1])

    def _is_taken(self, element: _Element) -> bool:
        records, fields = self.records, element.fields
        if len(fields) < 2 or self._is_sum_or_fee(element):
            return False
        if element.tag not in records.tags:
            if any(re.search(_SUMMARY, each.tag) for each in (*self.open[1:], element)):
                fields = {}
            if not _is_record(tuple(fields)):
                if len(records.dated) < 1000 and any(map(_is_moment, fields.values())):
                    records.dated[element.tag] += 1
                return False
            records.tags.add(element.tag)
        self.entries.append(self._entry(element))
        return True

    def _is_sum_or_fee(self, element: _Element) -> bool:
        """Such an element may have a date, a quantity and the records' own tag."""
        if not any(_holds_sums_or_fees(each.tag) for each in (*self.open[1:], element)):
            return False
        return not any(map(_is_moment, element.fields.values())) and not any(
            "called" in ranks(name) for name in element.fields
        )

    def _entry(self, element: _Element) -> Entry:
        above = [each.says() for each in self.open]
        line, day = (
            next((said[role] for said in reversed(above) if role in said), "")
            for role in ("line", "day")
        )
        fields = element.fields
        if day and not any(re.match(DATE, cell) or _is_moment(cell) for cell in fields.values()):
            fields = {"date": day} | fields
        # The root names the whole document, and the nearest name of a service is the record's.
        sections = [*(said["section"] for said in above[1:]), _tag_section(element.tag)]
        section = ""
        for text in filter(None, reversed(sections)):
            section = section_named(f"{text} {section}".strip()) or section
        return Entry("", element.row, tuple(fields), list(fields.values()), line, section)


@lru_cache(maxsize=1000)
def _tag_section(tag: str) -> str:
    return section_named(simple(tag))


@lru_cache(maxsize=1000)
def _holds_sums_or_fees(tag: str) -> bool:
    return bool(re.search(_SUMMARY, tag) or re.fullmatch(_FEES, simple(tag)))


def _is_moment(cell: str) -> bool:
    return bool(re.fullmatch(MOMENT, cell))


def _hand_up(element: _Element, parent: _Element) -> None:
    """An element that is no record gives its values to its parent."""
    fields, text = dict(element.fields), element.text.strip()
    name = element.tag
    if len(fields) == 1 and text and (key := next(iter(fields))).lower() in ("name", "nazev"):
        name = fields.pop(key)
    text = text or fields.pop("value", "")
    for key in [key for key in fields if text and "unit" in ranks(key)]:
        text = f"{text} {fields.pop(key)}"
    if text or not fields:
        parent.add(name, text)
    for key, value in fields.items():
        joined = f"{name} {key}"[:_CELL]
        apart = text or ranks(joined) or key in parent.fields or re.search(_SUMMARY, name)
        parent.add(joined if apart else key, value)
