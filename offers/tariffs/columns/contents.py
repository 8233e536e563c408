"""What the cells of a column look like, and the columns that their looks alone give away."""

import re
from collections.abc import Sequence
from datetime import datetime
from itertools import pairwise

from offers.tariffs.columns import words
from offers.tariffs.columns.headers import ranks, simple

DATE = r"(\d{4}[-/]\d\d?[-/]\d\d?|\d\d?[./-] ?\d\d?[./-] ?\d\d(\d\d)?)(?!\d)"
MOMENT = rf"{DATE}[\sT,]+\d\d?:\d\d.*|1\d{{9}}(\d{{3}}){{0,2}}|20\d{{12}}|[45]\d{{4}}[.,]\d{{3,}}"
CLOCK = r"\d{1,5}(:\d\d){1,2}([.,]\d+)?"
PART_OF_DAY = r"0[.,]\d{4,}"
FULL_NUMBER = r"(\+|00?)?(420 ?)?[2-9]\d\d ?\d{3} ?\d{3}|(\+|00)[1-9][\d ]{7,17}"
_START = rf"{MOMENT}|{DATE}.*|[45]\d{{4}}|20\d{{6}}|1\d{{9}}\.\d+"
_TIME = rf"\d\d?[:.]\d\d.*|{PART_OF_DAY}|0[.,]\d+|\d{{6}}"
_NUMBER = r"(?!\d+[.,]\d\d$)[^:]*\d\W{0,3}\d[^:]*|(sips?|tel):.*|#.*"
_AMOUNT = r"-?\d[\d\s.,:]*[^\d]{0,8}|\d+ ?[hms].*|PT\d.*"
_SERVICE = f"{words.MESSAGE}|{words.CALL}|{words.DATA}"

# What a column must hold for its header to be believed.
_FITS = {
    "seconds": _AMOUNT,
    "answer": f"{_START}|0",
    "start": _START,
    "time": f"{_TIME}|{MOMENT}",
    "end": f"{_TIME}|{_START}",
    "caller": _NUMBER,
    "called": _NUMBER,
    "line": _NUMBER,
    "service": r".*[^\W\d].*|\d{1,3}",
    "volume": _AMOUNT,
    "upload": _AMOUNT,
    "count": _AMOUNT,
    "unit": r"\D+",
}
# What gives a column away whatever its header.
_TELLS = {
    "status": f"(?!(yes|ano|true|ne|no|false|ok)$).*({words.ANSWERED}|{words.UNANSWERED}).*",
    "service": f"(odchoz. |p..choz. |mobiln. )?({_SERVICE})[^@]{{0,40}}",
    "way": f"(?!public).*({words.INCOMING}|{words.OUTGOING}|{words.INTERNAL}).*",
}
_NOT_OF_A_CALL = (
    r"cena|price|cost|charge|castka|kc\b|czk|eur\b|dph|vat\b|id\b|poradi|faktur|invoice|ucet|uctu"
    r"|account|zakazn|customer|smlouv|referenc|symbol|\bico?\b|ring|vyzvan|zvoneni|obdobi|kod|code"
    r"|tarif\b|plan\b"
)


class Contents:
    """The first records of a file, by column."""

    def __init__(self, header: Sequence[str], rows: Sequence[Sequence[str]], width: int) -> None:
        self.header = [*header, *[""] * width][:width]
        dated = [row for row in rows if any(re.fullmatch(_START, cell) for cell in row)]
        self.rows = [
            [cell.removesuffix(".0") for cell in [*row, *[""] * width][:width]]
            for row in dated or rows
        ]
        self.filled = [
            [row[at] for row in self.rows if row[at] not in ("", "-")] for at in range(width)
        ]

    def share(self, column: int, pattern: str) -> float:
        """Of the cells that are filled."""
        cells, match = self.filled[column], re.compile(pattern, re.IGNORECASE).fullmatch
        return sum(bool(match(cell)) for cell in cells) / len(cells) if cells else 0

    def fits(self, role: str, column: int) -> bool:
        # A bill of mostly data has a word where the called number would be.
        least = 0.01 if role in ("called", "caller") else 0.5
        return self.share(column, _FITS.get(role, ".*")) >= least

    def holding(self, pattern: str, taken: dict[str, int], least: float = 0.8) -> list[int]:
        """The free columns of such cells, unless their header says that they are something else."""
        return [
            column
            for column, name in enumerate(self.header)
            if column not in taken.values()
            and not re.search(_NOT_OF_A_CALL, simple(name))
            and (_is_spare(name, taken) or not {"start", "called", "seconds"} & ranks(name).keys())
            and self.share(column, pattern) >= least
        ]

    def has_times(self, column: int) -> bool:
        return self.share(column, rf"(?!.*[ T]0?0:00(:00)?$)({MOMENT})") > 0

    def is_rounded(self, column: int) -> bool:
        """Whether its lengths look billed: none under a minute, and many of exactly one."""
        lengths = [length for cell in self.filled[column] if (length := seconds_in(cell))]
        whole = sum(length % 60 == 0 for length in lengths)
        return bool(lengths) and min(lengths) >= 60 and whole * 3 >= len(lengths)

    def never_above(self, column: int, other: int) -> bool:
        pairs = [(seconds_in(row[column]), seconds_in(row[other])) for row in self.rows]
        return all(one <= two for one, two in pairs) and any(one for one, _two in pairs)

    def includes_ringing(self, columns: dict[str, int]) -> bool:
        """Whether the lengths run from the start to the end, although the answer came later."""
        try:
            calls = [
                [datetime.fromisoformat(row[columns[role]]) for role in ("start", "answer", "end")]
                for row in self.rows
                if row[columns["answer"]]
            ]
            whole = sum((end - start).total_seconds() for start, _answer, end in calls)
            talk = sum((end - answer).total_seconds() for _start, answer, end in calls)
        except (KeyError, TypeError, ValueError):
            return False
        answered = (row for row in self.rows if row[columns["answer"]])
        stated = sum(seconds_in(row[columns["seconds"]]) for row in answered)
        return abs(stated - whole) <= len(calls) < whole - talk


def _is_spare(name: str, taken: dict[str, int]) -> bool:
    """Beside a column of called numbers, a bare "Number" may be the buyer's own."""
    return "called" in taken and simple(name) in ("cislo", "number")


def seconds_in(cell: str) -> int:
    """A length as seconds or a clock, roughly; 0 for anything else."""
    if not re.fullmatch(r"[0-9]{1,9}(:[0-9]{2}){0,2}", cell):
        return 0
    return sum(int(part) * 60**place for place, part in enumerate(reversed(cell.split(":"))))


def unnamed_roles(contents: Contents, named: dict[str, int]) -> dict[str, int]:
    """Columns for the roles that no header names."""
    columns = dict(named)
    for role, pattern in _TELLS.items():
        if role not in columns and (found := contents.holding(pattern, columns)):
            columns[role] = found[0]
    _find_times(contents, columns)
    _find_numbers(contents, columns)
    if "seconds" not in columns:
        _find_length(contents, columns)
    return {role: column for role, column in columns.items() if role not in named}


def exchange_roles(contents: Contents) -> dict[str, int]:
    """The columns of a headerless record of Asterisk or FreeSWITCH, wherever they stand.

    Both write the caller, the called number and the context side by side, and `billsec` after
    `duration`.
    """
    columns: dict[str, int] = {}
    _find_times(contents, columns)
    numbers = contents.holding(r"\+?[\d*#]{2,20}|[a-z]|anonymous", columns, 0.6)
    wholes = contents.holding(r"\d{1,6}", columns, 1)
    parties = [
        at for at, after in pairwise(numbers) if after == at + 1 and after + 1 not in numbers
    ]
    lengths = [
        after
        for at, after in pairwise(wholes)
        if after == at + 1
        and parties
        and at > parties[0] + 2
        and all(seconds_in(row[after]) <= seconds_in(row[at]) for row in contents.rows)
    ]
    if "start" not in columns or not lengths:
        return {}
    columns |= {"caller": parties[0], "called": parties[0] + 1, "seconds": lengths[0]}
    channels = contents.holding(r"[a-z]\w*/.+", columns)
    if not channels and "answer" not in columns:
        return {}
    if parties[0] + 2 in contents.holding(r"[a-z][\w.-]*", columns):
        columns["way"] = parties[0] + 2
    if channels:
        columns |= {"channel": channels[0], "to_channel": channels[0] + 1}
        if found := contents.holding(_TELLS["status"], columns):
            columns["status"] = found[0]
    return {role: at for role, at in columns.items() if at < len(contents.header)}


def _find_times(contents: Contents, columns: dict[str, int]) -> None:
    if "start" not in columns:
        written = contents.holding(f"{DATE}.*", columns)
        found = written or contents.holding(f"{MOMENT}|0", columns)
        found = [column for column in found if contents.share(column, "0") < 1]
        if not found:
            return
        columns["start"] = found[0]
        if found[1:3] == [found[0] + 1, found[0] + 2]:
            columns |= {"answer": found[1], "end": found[2]}
    after = columns["start"] + 1
    clocks = contents.holding(r"\d\d?:\d\d(:\d\d)?", columns)
    if after in clocks and not contents.has_times(columns["start"]):
        columns.setdefault("time", after)


def _find_numbers(contents: Contents, columns: dict[str, int]) -> None:
    """The buyer has fewer numbers than it calls."""
    found = contents.holding(rf"{FULL_NUMBER}|[1-9]\d{{10,13}}", columns, 0.5)
    found.sort(key=lambda column: len(set(contents.filled[column])))
    own = "caller" in columns or "line" in columns
    if "called" not in columns and 0 < len(found) <= 2 - own and "start" in columns:
        columns["called"] = found.pop()
    if not own and "called" in columns and len(found) == 1:
        columns["line" if _is_spare(contents.header[found[0]], columns) else "caller"] = found[0]


def _find_length(contents: Contents, columns: dict[str, int]) -> None:
    found = contents.holding(CLOCK, columns) or contents.holding(r"\d{1,5}", columns, 1)
    found = [at for at in found if not _counts_rows(contents.filled[at])]
    if len(found) == 2:
        pairs = (found, found[::-1])
        found = [a for a, b in pairs if contents.is_rounded(b) and contents.never_above(a, b)][:1]
    if len(found) == 1 and "end" not in columns:
        columns["seconds"] = found[0]


def _counts_rows(cells: list[str]) -> bool:
    return len(cells) > 1 and all(seconds_in(b) - seconds_in(a) == 1 for a, b in pairwise(cells))
