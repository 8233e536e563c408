"""One table from a bill in sections, which names a line or a service once, above its records."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache

from offers.base.errors import InputError
from offers.base.language import gettext as _
from offers.tariffs.columns import words
from offers.tariffs.columns.contents import DATE, FULL_NUMBER
from offers.tariffs.columns.headers import named_roles, simple, unit_of
from offers.tariffs.columns.words import says
from offers.tariffs.layout import MAX_COLUMNS, is_wordy

Row = tuple[str, int, list[str]]

_LINE = re.compile(
    r"(?:(?:telefonni|tel|mobilni|ucastnicke|volajici|pro|za) cisl[oa]|msisdn|phone number"
    r"|^(?:cislo(?: sluzby)?|linka|mobil|telefon|sim|ucastnik|klapka|line|number|subscriber"
    r"|extension)) (?!800)((?:00 ?)?(?:420 ?)?\d{3} ?\d{3} ?\d{3}|\d{3,6})\b"
)
_DATA = r"\b(dat[ao]\w*|internet\w*|gprs)\b"
_NOT_A_HEADING = r"tarif|z[aá]kazn|customer|adresa|s\.r\.o|a\.s\.|www|https?:|voln[eéyý]|zpráva"


@dataclass(frozen=True)
class Entry:
    """A record's named cells, and what stands above it. A heading has no cells."""

    sheet: str
    row: int
    names: tuple[str, ...]
    cells: Sequence[str]
    line: str = ""
    section: str = ""


class Table:
    """The entries' columns side by side. Columns of one role share a place."""

    def __init__(self, entries: Iterable[Entry]) -> None:
        self.count = 0
        self.names: dict[str, str] = {}
        seen: set[object] = set()
        for entry in entries:
            self.count += 1
            shape = entry.names, bool(entry.line), bool(entry.section)
            if shape not in seen:
                seen |= {shape} if len(seen) < 1000 else set()
                self._add(entry)
        self.places = {key: place for place, key in enumerate(self.names)}

    def _add(self, entry: Entry) -> None:
        keys = _keys(entry.names, bool(entry.line))
        for key, name in zip(keys, entry.names, strict=True):
            # The line is named above, so this is the other party whatever its header says.
            self.names.setdefault(key, "called" if (key, name) in _renamed(entry) else name)
        if entry.line and not {"caller", "called"} <= set(keys):
            self.names.setdefault("line", "line")
        if entry.section:
            self.names.setdefault("section", "section")
        if len(self.names) > MAX_COLUMNS:
            raise InputError(
                _("The file has more than %(limit)s columns.") % {"limit": MAX_COLUMNS}
            )

    def rows(self, entries: Iterable[Entry]) -> Iterator[Row]:
        yield "", 0, list(self.names.values())
        for entry in entries:
            cells = dict.fromkeys(self.names, "")
            keys = _keys(entry.names, bool(entry.line))
            for key, name, cell in zip(keys, entry.names, entry.cells, strict=False):
                if key in cells:
                    cells[key] = cell if name == self.names[key] else _with_unit(key, name, cell)
            for key, above in ("line", entry.line), ("section", entry.section):
                if key in cells:
                    cells[key] = cells[key] or above
            row = [*cells.values(), *entry.cells[len(keys) :]]
            # A heading is counted among the rows that are not records.
            yield entry.sheet, entry.row, row if entry.names else ["-", *[""] * (len(row) - 1)]


def _renamed(entry: Entry) -> list[tuple[str, str]]:
    line = named_roles(entry.names).get("line")
    return [] if line is None else [("called", entry.names[line])]


def _with_unit(key: str, name: str, cell: str) -> str:
    unit = unit_of(name) if key in ("seconds", "volume") else ""
    return f"{cell} {unit}" if unit and cell[-1:].isdigit() else cell


@lru_cache(maxsize=1000)
def _keys(names: tuple[str, ...], line_above: bool) -> list[str]:
    roles = named_roles(names)
    if line_above and "line" in roles and not {"called", "volume"} & roles.keys():
        roles["called"] = roles.pop("line")
    by_place = {place: role for role, place in roles.items()}
    return [
        by_place.get(place) or f"{name} {names[:place].count(name)}"
        for place, name in enumerate(names)
    ]


def is_record_header(names: Sequence[str]) -> bool:
    roles = named_roles(names)
    return "start" in roles and bool({"called", "seconds", "volume", "count"} & roles.keys())


def section_named(text: str) -> str:
    """The text, if it says what kind of records follow. A title of several kinds does not."""
    services = sum(says(pattern, text) for pattern in (words.CALL, words.MESSAGE, _DATA))
    named = services or says(f"{words.INCOMING}|{words.OUTGOING}|{words.ROAMING}|{words.FEE}", text)
    plain = len(text) <= 80 and not says(_NOT_A_HEADING, text)
    return text if named and services < 2 and plain else ""


@dataclass
class _Outline:
    """A heading that names no service, such as Roaming, also holds for the headings under it."""

    line: str = ""
    parent: str = ""
    section: str = ""
    fresh: list[str] = field(default_factory=list)

    def heading(self, text: str) -> None:
        if line := _line_named(text):
            self.line, self.parent, self.section, self.fresh = line, "", "", []
        elif section_named(text):
            self.fresh.append(text)

    def settle(self) -> None:
        if not self.fresh:
            return
        *above, last = self.fresh
        services = f"{words.CALL}|{words.MESSAGE}|{_DATA}"
        if above or not says(services, last):
            self.parent = " ".join(text for text in above if not says(services, text))
        self.section, self.fresh = f"{self.parent} {last}".strip(), []


def entries_of(rows: Iterable[Row]) -> Iterator[Entry]:
    """The rows below the first header, each under the header and the headings above it."""
    names: tuple[str, ...] = ()
    outline, sheet_above, own = _Outline(), "", None
    for sheet, row, cells in rows:
        if sheet != sheet_above:
            names, outline, sheet_above = (), _Outline(), sheet
            outline.heading(sheet)
        filled = [cell for cell in cells if cell]
        if not filled:
            continue
        if is_wordy(cells) and is_record_header(cells):
            if names:
                yield Entry(sheet, row, (), ())
            names = tuple(cells[: max(at for at, cell in enumerate(cells) if cell) + 1])
            own = named_roles(names).get("line") if "called" in named_roles(names) else None
        elif not names or _is_heading(filled):
            if not says(words.TOTAL, filled[0]):
                outline.heading(" ".join(filled))
            if names:
                yield Entry(sheet, row, (), ())
        else:
            outline.settle()
            if own is not None and "".join(cells[own : own + 1]):
                outline.line = cells[own]
            yield Entry(sheet, row, names, cells, outline.line, outline.section)


def has_sections(entries: Iterable[Entry]) -> bool:
    """Whether headings or further headers say anything that the first header's columns do not."""
    records = [entry for entry in entries if entry.names]
    if len({entry.names for entry in records}) != 1:
        return bool(records)
    roles = named_roles(records[0].names)
    changing = f"{words.MESSAGE}|{_DATA}|{words.INCOMING}|{words.ROAMING}|{words.FEE}"
    if any(says(changing, section) for section in {entry.section for entry in records}):
        return True
    if "line" in roles and "called" in roles:
        own = ["".join(entry.cells[roles["line"] :][:1]) for entry in records if entry.line]
        named = list(filter(None, own))
        return len(named) == len(set(named)) and len(named) * 2 <= len(own) > 0
    return not {"caller", "called"} <= roles.keys() and any(entry.line for entry in records)


def _line_named(text: str) -> str:
    if match := re.fullmatch(rf"({FULL_NUMBER})(\s+\D+)?", text):
        return match[1]
    match = _LINE.search(simple(text))
    return match[1] if match else ""


def _is_heading(filled: list[str]) -> bool:
    if len(filled) > 4 or re.match(DATE, filled[0]):
        return False
    text = " ".join(filled)
    if len(filled) == 1 or filled[0].endswith(":"):
        return not re.match(r"[\d\W]+$", text) or bool(_line_named(text))
    if any(re.match(rf"{DATE}|\d+:\d\d", cell) for cell in filled):
        return False
    return bool(_line_named(text)) or (len(filled) == 2 and filled[0][0].isalpha())
