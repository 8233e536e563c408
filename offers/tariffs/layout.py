"""Which column of a file holds what, guessed from Czech and English headers or from its shape."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Literal

from offers.base.errors import InputError
from offers.base.language import gettext as _

DateOrder = Literal["", "dmy", "mdy"]
Rows = Sequence[Sequence[str]]

# For each role, the headers that name it, the surest first. Roles claim columns in this order.
_HEADERS = {
    "seconds": (
        r"billsec",
        r"(skutecn\w+|realn\w+|real|actual) (delka|doba|trvani|duration|length|seconds)\b.*",
        r"(delka|doba|trvani|duration|length)\b.*\b(skutecn\w+|real|actual)\b.*",
        r"((call )?(duration|length)|delka|doba|trvani|seconds|secs?|(pocet )?sekundy?)\b(?!.*"
        r"(uctovan|tarif|billed|charged|vyzvan|zvoneni|ring|cekani)).*",
        r"(minutes|minuty|pocet minut|talk time|cas hovoru s)",
        r"(uctovan|tarifikovan|billed|billable|charged)\w* (delka|doba|duration|length|seconds).*",
        r"mnozstvi|pocet jednotek|quantity",
    ),
    "answer": (r"answer( stamp| time)?",),
    "start": (
        r"start( stamp| date time)?|calldate|datum (a )?cas\b.*",
        r"date (and )?time|datetime|timestamp",
        r"(datum|date|call date|start date|den)\b(?!.*(konc|ukonc|end|splat|vystav)).*",
        r"(zacatek|zahajeni|pocatek|started|call start|start time)\b.*",
    ),
    "time": (
        r"(cas|time|start time|call time|zacatek)( (hovoru|volani|zacatku|zahajeni|spojeni))?",
    ),
    "caller": (
        r"(cislo )?volajici\w*( cislo)?|caller( id)?( number)?|calling\b.*|src|source|from",
    ),
    "called": (
        r"(cislo )?volan[ye]\w*( cislo| ucastnik)?|(called|dialled|dialed)( number| party)?|callee",
        r"dst|destination number|cilove cislo|protistrana|b number|b cislo|to",
        r"destination|cil|cislo|number",
    ),
    "line": (
        r"(telefonni|vlastni|vase|ucastnicke|zdrojove) cislo|(phone|own|a) number|msisdn",
        r"linka|line|klapka|extension|telefon|sim|a cislo",
    ),
    "service": (
        r"(typ|druh)( (sluzby|spojeni|zaznamu|hovoru))?|sluzba|service( type)?|(call )?type",
    ),
    "volume": (r"(objem|prenesena data|volume|data volume)\b.*|(data )?[km]b|data",),
    "count": (r"pocet( (sms|zprav|kusu|ks))?|count|messages",),
    "way": (r"smer( hovoru| volani)?|(call )?direction|d?context",),
    "status": (r"disposition|stav( hovoru)?|status|vysledek|result",),
    "roaming": (r"roaming\w*( zona| zone| zeme| country)?|zeme pobytu|navstivena zeme",),
}
ROLES = tuple(_HEADERS)
MAX_COLUMNS = 200
NEEDED = ("start", "called", "seconds")

# The default records of the two exchanges. `seconds` is `billsec`, which follows `duration`.
_EXCHANGES = {
    "Asterisk": {"caller": 1, "called": 2, "way": 3, "start": 9, "answer": 10, "seconds": 13},
    "FreeSWITCH": {"caller": 1, "called": 2, "way": 3, "start": 4, "answer": 5, "seconds": 8},
}
_STAMP = re.compile(r"\d{4}-\d\d-\d\d \d\d:\d\d:\d\d")
_SLASHED = re.compile(r"(\d\d?)[/-](\d\d?)[/-]\d\d")


@dataclass(frozen=True, kw_only=True)
class Layout:
    """`columns` gives each role's column. With `extensions`, short numbers are internal."""

    columns: dict[str, int] = field(default_factory=dict)
    first_row: int = 0
    width: int = 1
    exchange: str = ""
    minutes: bool = False
    megabytes: bool = False
    extensions: bool = False
    dates: DateOrder = ""

    @property
    def missing(self) -> list[str]:
        return [role for role in NEEDED if role not in self.columns]

    def check(self) -> None:
        if self.missing:
            raise InputError(
                _(
                    "No column was found for: %(roles)s. The plain form has the columns start, "
                    "caller, called and seconds."
                )
                % {"roles": ", ".join(self.missing)}
            )


def guess(head: Rows) -> Layout:
    """The layout that a file's first rows suggest. It may lack roles that are needed."""
    width = min(max(map(len, head)), MAX_COLUMNS)
    first = next(row for row in head if any(row))
    for name, columns in _EXCHANGES.items():
        if _is_exchange_record(first, columns):
            return Layout(columns=columns, width=width, exchange=name, extensions=True)
    row = find_header(head)
    if row is None:
        titled = not any(char.isdigit() for char in "".join(first))
        return Layout(first_row=head.index(first) + titled, width=width)
    names = [_simple(cell) for cell in head[row]]
    columns = _roles(names)

    def unit(role: str, pattern: str) -> bool:
        return role in columns and bool(re.search(pattern, names[columns[role]]))

    return Layout(
        columns=columns,
        first_row=row + 1,
        width=min(len(names), width),
        minutes=unit("seconds", r"\bmin(ut\w*)?$"),
        megabytes=unit("volume", r"\bmb\b"),
        extensions="billsec" in names,
    )


def find_header(head: Rows) -> int | None:
    """The first of the rows that name the most roles, and at least two."""
    scores = [len(_roles([_simple(cell) for cell in row])) if _is_wordy(row) else 0 for row in head]
    return scores.index(max(scores)) if scores and max(scores) >= 2 else None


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


def _is_exchange_record(row: Sequence[str], columns: dict[str, int]) -> bool:
    start, billsec = columns["start"], columns["seconds"]
    return (
        len(row) > billsec + 1
        and all(_STAMP.fullmatch(row[index]) for index in (start, start + 2))
        and all(row[index].isdigit() for index in (billsec - 1, billsec))
    )


def _is_wordy(row: Sequence[str]) -> bool:
    return sum(cell[:1].isalpha() for cell in row) >= 2


def _simple(header: str) -> str:
    letters = unicodedata.normalize("NFKD", header[:80].lower()).encode("ascii", "ignore").decode()
    return " ".join(re.findall("[a-z0-9]+", letters))


def _roles(names: list[str]) -> dict[str, int]:
    columns: dict[str, int] = {}
    for role, patterns in _HEADERS.items():
        matches = (
            index
            for pattern in patterns
            for index, name in enumerate(names)
            if index not in columns.values() and re.fullmatch(pattern, name)
        )
        if (index := next(matches, None)) is not None:
            columns[role] = index
    if "start" not in columns and "time" in columns:
        columns["start"] = columns.pop("time")
    return columns
