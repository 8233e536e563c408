"""Which column of a file holds what: its contents decide, with its header as evidence."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

from offers.base.errors import InputError
from offers.base.language import gettext as _
from offers.tariffs.columns import headers, words
from offers.tariffs.columns.contents import (
    DATE,
    MOMENT,
    PART_OF_DAY,
    Contents,
    exchange_roles,
    unnamed_roles,
)
from offers.tariffs.columns.headers import simple, unit_of

DateOrder = Literal["", "dmy", "mdy"]
Rows = Sequence[Sequence[str]]

ROLES = headers.ROLES
MAX_COLUMNS = 200
NEEDED = ("start", "called", "seconds")
LENGTH_UNITS = ("minutes", "milliseconds", "days")
DATA_UNITS = ("megabytes", "in_bytes")

# The default records of exchanges that write no header, under the names that they document.
_DEFAULT_HEADERS = {
    "Asterisk": "accountcode src dst dcontext clid channel dstchannel lastapp lastdata start "
    "answer end duration billsec disposition",
    "FreeSWITCH": "name src dst context start answer end duration billsec",
    "3CX": "historyid callid duration time-start time-answered time-end reason from-no to-no",
}
# A header that only this exchange writes.
_EXCHANGES = {
    "Asterisk": "dcontext|dst ?channel|disposition",
    "FreeSWITCH": "start stamp|start epoch|hangup cause",
    "Asterisk/FreeSWITCH": "billsec",
    "Cisco": "date time origination|datetimeorigination",
    "3CX": "from no|historyid|history id|talking",
    "Microsoft Teams": "upn|aad object id|user principal name",
}
_IN_UTC = r".*\b(utc|gmt)\b.*|time start"
_STAMP = re.compile(r"\d{4}[-/]\d\d[-/]\d\d \d\d:\d\d:\d\d")
_SLASHED = re.compile(r"(\d\d?)[/-](\d\d?)[/-]\d\d")


@dataclass(frozen=True, kw_only=True)
class Layout:
    """`columns` gives each role's column; `unnamed` lists the roles that no header confirms.

    With `extensions`, short numbers are internal. With `country_codes`, numbers begin with one,
    plus or no plus. With `blanks`, a call without a length is unanswered. With `sections`, the
    columns are those of the table that `sections.py` makes of the file.
    """

    columns: dict[str, int] = field(default_factory=dict)
    first_row: int = 0
    width: int = 1
    exchange: str = ""
    minutes: bool = False
    megabytes: bool = False
    extensions: bool = False
    dates: DateOrder = ""
    milliseconds: bool = False
    days: bool = False
    in_bytes: bool = False
    utc: bool = False
    country_codes: bool = False
    blanks: bool = False
    decimal: str = ""
    separator: str = ""
    sections: bool = False
    ignore_headings: bool = False
    unnamed: list[str] = field(default_factory=list)

    @property
    def missing(self) -> list[str]:
        if "volume" in self.columns and not {"called", "seconds"} & self.columns.keys():
            return [] if "start" in self.columns else ["start"]
        found = {*self.columns, *(["seconds"] if "end" in self.columns else [])}
        return [role for role in NEEDED if role not in found]

    def check(self) -> None:
        if self.missing:
            raise InputError(
                _(
                    "No column was found for: %(roles)s. The plain form has the columns start, "
                    "caller, called and seconds."
                )
                % {"roles": ", ".join(self.missing)}
            )
        for units in LENGTH_UNITS, DATA_UNITS:
            if sum(getattr(self, unit) for unit in units) > 1:
                raise InputError(_("Choose only one unit of lengths and one of data."))

    def corrected(self, head: Rows, columns: dict[str, int], first_row: int) -> "Layout":
        """With a user's columns. What rests on a changed column is not guessed again."""
        as_guessed = first_row == self.first_row and max(columns.values(), default=0) < self.width
        return replace(
            self,
            columns=columns,
            first_row=first_row,
            width=self.width if as_guessed else min(max(map(len, head)), MAX_COLUMNS),
            unnamed=[role for role in self.unnamed if columns.get(role) == self.columns[role]],
        )

    def header(self, head: Rows, role: str) -> str:
        """The name of a role's column, if it has one."""
        if role not in self.columns or not 0 < self.first_row <= len(head):
            return ""
        return "".join(head[self.first_row - 1][self.columns[role] :][:1])


def guess(head: Rows) -> Layout:
    """The layout that a file's first rows suggest. It may lack roles that are needed."""
    width = min(max(map(len, head)), MAX_COLUMNS)
    first_row = _first_record(head)
    header = list(head[first_row - 1]) if first_row else []
    if sum(map(bool, header)) < 2:
        header = []
    rows = [row for row in head[first_row:] if any(row)]
    width = min(len(header), width) or width
    exchange, header = _exchange(header, rows)
    contents = Contents(header, rows, width)
    columns = _named(contents)
    if not header and (columns := exchange_roles(contents)):
        exchange = "Asterisk" if "channel" in columns else "FreeSWITCH"
    unnamed = {} if exchange and not header else unnamed_roles(contents, columns)
    columns |= unnamed
    for role, column in headers.named_roles(contents.header).items():
        # A needed column that holds nothing usable is kept, so that its first cell is reported.
        if role in NEEDED and role not in columns and column not in columns.values():
            columns[role] = column
    _settle_length(contents, columns)
    # Data sent is added to data received, but not to a total.
    if headers.ranks(contents.header[columns.get("volume", 0)]).get("volume") != 2:
        columns.pop("upload", None)
    layout = Layout(
        columns=columns,
        first_row=first_row,
        width=width,
        exchange=exchange,
        extensions=bool(exchange),
        unnamed=[role for role in (*NEEDED, "caller") if role in unnamed and role in columns],
    )
    return _with_options(layout, contents, rows)


def find_header(head: Rows) -> int | None:
    """The first of the rows that name the most roles, and at least two."""
    scores = [len(headers.named_roles(row)) if is_wordy(row) else 0 for row in head]
    return scores.index(max(scores)) if scores and max(scores) >= 2 else None


def is_wordy(row: Sequence[str]) -> bool:
    """Whether it could be a header: it has words, and no date or long number."""
    return sum(cell[:1].isalpha() for cell in row) >= 2 and not any(map(_is_dated, row))


def date_order(dates: Iterable[str]) -> DateOrder:
    """The order that dates such as 03/04/2026 have, where one of them shows it."""
    for index, text in enumerate(dates):
        match = _SLASHED.match(text)
        if match and max(int(match[1]), int(match[2])) > 12:
            return "dmy" if int(match[1]) > 12 else "mdy"
        if not match and index > 20 and text[:1].isdigit():
            break
    return ""


def is_slashed(date: str) -> bool:
    return bool(_SLASHED.match(date))


def _is_dated(cell: str) -> bool:
    return bool(re.match(rf"{DATE}|\d{{9}}|[45]\d{{4}}[.,]", cell))


def _first_record(head: Rows) -> int:
    """The row below the header. A header of unknown names is the last row above the dates."""
    dated = (at for at, row in enumerate(head) if sum(map(bool, row)) > 2 and _dates_in(row))
    first = next(dated, None)
    if (header := find_header(head)) is None:
        if first is None:
            header = next(at for at, row in enumerate(head) if any(row))
            return header + (not any(char.isdigit() for char in "".join(head[header])))
        header = max((at for at in range(first) if any(head[at])), default=-1)
        return header + 1 if header < 0 or is_wordy(head[header]) else first
    return header + 1


def _dates_in(row: Sequence[str]) -> bool:
    return any(map(_is_dated, row))


def _exchange(header: list[str], rows: Rows) -> tuple[str, list[str]]:
    """The exchange that wrote the records, and their header or the one that they would have."""
    for name, pattern in _EXCHANGES.items():
        if any(re.fullmatch(pattern, simple(cell)) for cell in header):
            return name, header
    for name, text in _DEFAULT_HEADERS.items():
        if not header and rows and _is_default(rows[0], text.split()):
            return name, text.split()
    return "", header


def _is_default(row: Sequence[str], names: list[str]) -> bool:
    at = headers.named_roles(names)
    if len(row) < len(names) or not all(_STAMP.fullmatch(row[at[r]]) for r in ("start", "end")):
        return False
    if "billsec" not in names:
        return row[0].startswith("Call ")
    lengths = row[at["seconds"] - 1 : at["seconds"] + 1]
    return all(map(str.isdigit, lengths)) and not re.fullmatch(r"\+?\d+", row[at["way"]])


def _named(contents: Contents) -> dict[str, int]:
    """Each role takes the best-named free column whose cells fit it, or else an empty one."""
    columns: dict[str, int] = {}
    for role in ROLES:
        named = headers.candidates(role, contents.header)
        if role == "start":
            named += headers.candidates("time", contents.header)
        free = [column for column in named if column not in columns.values()]
        fitting = [column for column in free if contents.fits(role, column)]
        empty = [column for column in free if not contents.filled[column]]
        if role == "seconds" and fitting and contents.is_rounded(fitting[0]):
            real = [at for at in fitting if contents.never_above(at, fitting[0])]
            fitting = [at for at in real if not contents.is_rounded(at)] or fitting
        # Callers may all be names, and the first records may all be data.
        worded = free[:1] if role in ("caller", "called") and free[:1] != empty[:1] else []
        sure = [at for at in worded if role == "caller" or _is_all_data(contents)]
        if role == "line" and "caller" not in columns:
            sure = free
        if found := fitting or empty or sure:
            columns[role] = found[0]
    _settle_times(contents, columns)
    return columns


def _settle_times(contents: Contents, columns: dict[str, int]) -> None:
    if (start := columns.get("start")) is None:
        return
    # Teams calls the answer the start, and leaves it blank for a call that failed.
    later = [at for at in headers.candidates("start", contents.header) if at != start]
    if later and "invite" in simple(contents.header[start]):
        columns.setdefault("answer", later[0])
    if contents.has_times(start) and "time" in columns and contents.share(start, MOMENT) == 1:
        del columns["time"]


def _is_all_data(contents: Contents) -> bool:
    return any(contents.filled[at] for at in headers.candidates("volume", contents.header))


def _settle_length(contents: Contents, columns: dict[str, int]) -> None:
    if "seconds" not in columns:
        return
    column = columns["seconds"]
    name = simple(contents.header[column])
    if name not in ("billsec", "") and contents.includes_ringing(columns):
        del columns["seconds"]
        return
    columns.pop("end", None)
    if contents.share(column, r".*\d\s*([kmg]?i?b|sms|mms|ks)"):
        columns.setdefault("unit", column)
    if "unit" in columns or re.fullmatch(headers.QUANTITY, name):
        columns.setdefault("count", column)


def _is_call_without_length(row: Sequence[str], columns: dict[str, int]) -> bool:
    """And with nothing else to say that it was not answered."""
    cells = {role: row[at] for role, at in columns.items() if at < len(row)}
    if cells.get("seconds") not in ("", "-") or "answer" in cells or cells.get("status"):
        return False
    texts = " ".join(cells.get(role, "") for role in ("service", "detail", "section", "unit"))
    other = cells.get("count") or words.says(f"{words.MESSAGE}|{words.DATA}", texts)
    return not other and cells.get("called", "")[-1:].isdigit() and _dates_in(row)


def _with_options(layout: Layout, contents: Contents, rows: Rows) -> Layout:
    columns = layout.columns

    def header(role: str) -> str:
        return contents.header[columns[role]] if role in columns else ""

    def share(pattern: str, *roles: str) -> float:
        return max((contents.share(columns[r], pattern) for r in roles if r in columns), default=0)

    def has_decimals(mark: str) -> bool:
        pattern = rf"(\d[\d ]*[{mark}](\d\d?|\d{{4,}})|0[{mark}]\d+)( ?\D+)?"
        if mark == ".":  # elsewhere it may be in a date
            return share(pattern, "seconds", "volume") > 0
        return any(contents.share(column, pattern) for column in range(layout.width))

    length = unit_of(header("seconds"))
    data = unit_of(header("volume") or header("seconds"))
    marks = [mark for mark in ",." if has_decimals(mark)]
    times = [simple(header(role)) for role in ("start", "time", "answer")]
    return replace(
        layout,
        minutes=length == "min",
        milliseconds=length == "ms",
        days=not length and share(f"{PART_OF_DAY}|0", "seconds") == 1 > share("0", "seconds"),
        megabytes=data == "MB",
        in_bytes=data == "B",
        utc="Teams" in layout.exchange or any(re.fullmatch(_IN_UTC, name) for name in times),
        country_codes=share(r"420\d{9}", "called") > 0 == share(r"(?!420)[2-9]\d{8}", "called"),
        blanks=any(_is_call_without_length(row, columns) for row in rows),
        decimal=marks[0] if len(marks) == 1 else "",
    )
