"""SQL that turns a file's text columns c0, c1, … into call records.

A record has `start`, `line` (the buyer's own number), `number` (the other party's), `service`,
`quantity` (seconds, messages or kB), `roaming` (blank at home) and `kind`.
"""

from enum import IntEnum

from offers.tariffs.bands import FIRST_YEAR, LAST_YEAR
from offers.tariffs.database import literal
from offers.tariffs.layout import ROLES, Layout
from offers.tariffs.tariff import MAX_CALL_SECONDS, MAX_QUANTITY

COLUMNS = "start, line, number, service, quantity, roaming, kind"


class Kind(IntEnum):
    """What a record is. The values are negative, to share a column with a direction's place."""

    OUTGOING = -1
    INCOMING = -2
    INTERNAL = -3
    SKIPPED = -4  # a row with neither a date nor a number, such as a heading or a total
    UNREADABLE = -5
    UNANSWERED = -6
    UNRATED = -7


class UnreadableRecord(Exception):
    """A query met a row that cannot be read. `reading.read` finds it and names it."""


_SPACE = r"\s\x{a0}\x{202f}"
_INCOMING = r"p[rř][ií]choz|incoming|inbound|^in$|^public$|^from-(pstn|trunk|did|external)"
_UNANSWERED = (
    r"no.?answer|unanswered|busy|failed|congestion|missed|nep[rř]ijat|zme[sš]k|nespoj|obsaz"
)
_AT_HOME = ("", "-", "0", "n", "ne", "no", "false", "cz", "cze", "čr", "česko", "česká republika")
# What stands in for a caller who is not known. Any other word is a line's name.
_NOBODY = (
    r"^([?*x_]*|n/?a|null|none|unknown|anonym\S*|restricted|private|unavailable|withheld"
    r"|nezn[aá]m.*|skryt.*|neuveden.*)$"
)
# A spreadsheet's time that has lost its format must not pass for a second.
_PART_OF_DAY = r"^0[.,][0-9]{4}"
# Short numbers that leave the building: emergency, helplines and information.
_PUBLIC_SHORT = r"112|15[0568]|199|116[0-9]{3}|118[0-9]"


def records_sql(rows: str, layout: Layout) -> str:
    """The records, with `flaw` naming the role whose cell cannot be read, and the rows' columns."""
    cells = dict.fromkeys(ROLES, "''") | {role: f"c{at}" for role, at in layout.columns.items()}
    internal, incoming = _internal(layout), _incoming(cells, layout)
    own, other = "caller", "called"
    if incoming != "false" and "caller" in layout.columns:
        own, other = "if(incoming, called, caller)", "if(incoming, caller, called)"
    own_role = "line" if "line" in layout.columns else "caller"
    own_cell = cells[own_role]
    if own_role == "line":
        own = f"coalesce({_number(own_cell)}, '')"
    first, last = f"'{FIRST_YEAR}-01-01'", f"'{LAST_YEAR + 1}-01-01'"
    wordy = " AND ".join(f"NOT {_has(cells[role], '[0-9]')}" for role in ("start", "called"))
    return f"""
        SELECT *, {_line(own)} AS line, {other} AS number, (CASE
            WHEN flaw IS NOT NULL THEN if({wordy}, {Kind.SKIPPED}, {Kind.UNREADABLE})
            WHEN incoming THEN {Kind.INCOMING}
            WHEN {internal} THEN {Kind.INTERNAL}
            ELSE {Kind.OUTGOING} END)::TINYINT AS kind
        FROM (
            SELECT *, coalesce({incoming}, false) AS incoming, CASE
                WHEN start IS NULL OR start < {first} OR start >= {last} THEN 'start'
                WHEN quantity IS NULL OR quantity < 0 OR quantity >
                    if(service = 'call', {MAX_CALL_SECONDS}, {MAX_QUANTITY}) THEN 'seconds'
                WHEN called IS NULL THEN 'called'
                WHEN {own_cell} LIKE '#%' OR {own_cell} LIKE '%E+%' THEN '{own_role}' END AS flaw
            FROM (
                SELECT *, {_start(cells, layout)} AS start, {_quantity(cells, layout)} AS quantity,
                    coalesce({_number(cells["caller"])}, {cells["caller"]}) AS caller,
                    {_number(cells["called"])} AS called, {_roaming(cells)} AS roaming
                FROM (SELECT *, {_service(cells, layout)} AS service FROM ({rows}))))"""


def _line(number: str) -> str:
    """Blank for a placeholder. Most lines start with a digit, which is quicker to test."""
    return f"""CASE
        WHEN {number} >= '0' AND {number} < ':' THEN {number}
        WHEN {_has(number, _NOBODY)} THEN '' ELSE {number} END"""


def _internal(layout: Layout) -> str:
    short = f"strlen(called) BETWEEN 1 AND 6 AND NOT regexp_full_match(called, '{_PUBLIC_SHORT}')"
    return f"(service = 'call' AND {short})" if layout.extensions else "false"


def _incoming(cells: dict[str, str], layout: Layout) -> str:
    signs = [_has(cells[role], _INCOMING) for role in ("way", "service") if role in layout.columns]
    if layout.exchange:
        signs.append(f"({_internal(layout)} AND strlen(caller) >= 9)")
    return " OR ".join(signs) or "false"


def _has(cell: str, pattern: str) -> str:
    return f"regexp_matches({cell}, '{pattern}', 'i')"


def _without(cell: str, pattern: str) -> str:
    return f"regexp_replace({cell}, '{pattern}', '', 'gi')"


def _service(cells: dict[str, str], layout: Layout) -> str:
    if "service" not in layout.columns:
        unnamed = f"{_has(cells['volume'], '[1-9]')} AND NOT {_has(cells['called'], '[0-9]{3}')}"
        return f"if({unnamed}, 'data', 'call')"
    return f"""CASE
        WHEN {_has(cells["service"], "mms")} THEN 'mms'
        WHEN {_has(cells["service"], "sms|zpráv|zprav|message")} THEN 'sms'
        WHEN {_has(cells["service"], "hovor|vol[aá]n|call|voice|hlas")} THEN 'call'
        WHEN {_has(cells["service"], "dat[ao]|gprs|internet|lte")} THEN 'data'
        ELSE 'call' END"""


def _roaming(cells: dict[str, str]) -> str:
    zone = f"lower(trim({cells['roaming']}))"
    unnamed = f"if({_has(cells['service'], 'roaming')}, 'roaming', '')"
    return f"if({zone} IN ({', '.join(map(literal, _AT_HOME))}), {unnamed}, {zone})"


def _number(cell: str) -> str:
    """A number as prefixes are written, or NULL where a spreadsheet has made it 4,2E+11."""
    text = _without(_without(cell, r"[.,]0$"), rf"[{_SPACE}()./|=\x{{27}}\x{{22}}\x{{2013}}-]")
    # 0 takes an outside line, and a spreadsheet drops the plus from a foreign number.
    text = rf"regexp_replace({text}, '^\+?0?00|^([1-9][0-9]{{10,}})$', '+\1')"
    text = rf"regexp_replace({text}, '^\+420|^0([0-9]{{9}})$', '\1')"
    return rf"""CASE
        WHEN strlen({cell}) = 9 AND {_is_whole(cell)} THEN {cell}
        WHEN regexp_full_match({cell}, '[+]420[0-9]{{9}}') THEN {cell}[5:]
        WHEN NOT {_has(cell, "^[0-9][.,]?[0-9]*e[+]?[0-9]+$")} THEN {text} END"""


def _start(cells: dict[str, str], layout: Layout) -> str:
    start = _moment(cells["start"], layout)
    if "time" in layout.columns:
        day = _without(cells["start"], "[ T]0?0:00(:00)?$")
        joined = f"({day} || ' ' || {cells['time']})"
        start = f"coalesce({_moment(joined, layout)}, {_moment(day, layout)})"
    if "answer" in layout.columns:
        start = f"coalesce({_moment(cells['answer'], layout)}, {start})"
    # A bill may sum a day's messages or data in a row that has no time.
    midnight = _moment(f"({cells['start']} || ' 0:00')", layout)
    return f"coalesce({start}, if(service = 'call', NULL, {midnight}))"


def _moment(cell: str, layout: Layout) -> str:
    days = ["%d.%m.%y", "%d.%m.%Y", "%Y-%m-%d", "%Y/%m/%d"]
    if layout.dates:
        order = "%d/%m/" if layout.dates == "dmy" else "%m/%d/"
        slashed = [order + year for year in ("%y", "%Y")]
        days = [*slashed, *(day.replace("/", "-") for day in slashed[1:]), *days]
    times = ("%H:%M:%S", "%H:%M", "%I:%M:%S %p", "%I:%M %p", "%H:%M:%S.%f")
    formats = [f"{day} {time}" for day in days for time in times]
    tidy = f"trim(regexp_replace({cell}, '[{_SPACE},T]+', ' ', 'g'))"
    zoned = r"^\d{4}-\d\d-\d\d[ T][0-9:.]+ ?(Z|[+-]\d\d(:?\d\d)?)$"
    usual = f"strlen({cell}) = 19 AND NOT contains({cell}, '+')"
    return f"""coalesce(if({usual}, try_cast({cell} AS TIMESTAMP), NULL), CASE
        WHEN {_has(cell, zoned)}
            THEN timezone('Europe/Prague', try_cast({cell} AS TIMESTAMPTZ))
        ELSE try_strptime(replace({tidy}, '. ', '.'), {formats}) END)"""


def _quantity(cells: dict[str, str], layout: Layout) -> str:
    seconds = _seconds(cells["seconds"], layout.minutes)
    if "status" in layout.columns:
        seconds = f"if({_has(cells['status'], _UNANSWERED)}, 0, {seconds})"
    volume = f"coalesce(nullif(trim({cells['volume']}), ''), {cells['seconds']})"
    count = _without(cells["count"], f"[{_SPACE}]|ks|sms|mms")
    return f"""CASE service
        WHEN 'call' THEN {seconds}
        WHEN 'data' THEN {_kilobytes(volume, layout.megabytes)}
        ELSE CASE WHEN {count} = '' THEN 1
            WHEN regexp_full_match({count}, '[0-9]+') THEN try_cast({count} AS BIGINT) END END"""


def _decimal(text: str) -> str:
    """NULL unless it is a number. 1.234 could be either reading, so it is none."""
    valid = f"regexp_full_match({text}, '[0-9]+([.,]([0-9]{{1,2}}|[0-9]{{4,}}))?|0[.,][0-9]+')"
    return f"if({valid}, try_cast(replace({text}, ',', '.') AS DECIMAL(24, 6)), NULL)"


def _seconds(cell: str, minutes: bool) -> str:
    text = _without(cell, f"[{_SPACE}]|(s|se[ck]|min)[.]?$")
    parts = f"string_split({text}, ':')"
    clock = " + ".join(
        f"coalesce(try_cast({parts}[{-place - 1}] AS BIGINT), 0) * {60**place}"
        for place in range(3)
    )
    in_minutes = "true" if minutes else _has(cell, "min")
    number = _decimal(text)
    plain = "false" if minutes else _is_whole(cell)
    return f"""CASE
        WHEN {plain} THEN {cell}::BIGINT
        WHEN regexp_full_match({text}, '[0-9]{{1,5}}(:[0-5][0-9]){{1,2}}') THEN {clock}
        WHEN {in_minutes} THEN try_cast({number} * 60 AS BIGINT)
        WHEN NOT {_has(text, _PART_OF_DAY)} THEN try_cast(ceil({number}) AS BIGINT) END"""


def _is_whole(cell: str) -> str:
    """Quicker than a pattern. The cast alone would also take 1e3 and 1.5."""
    return f"try_cast({cell} AS UINTEGER)::VARCHAR = {cell}"


def _kilobytes(cell: str, megabytes: bool) -> str:
    number = _decimal(_without(cell, f"[{_SPACE}]|[kmg]i?b$"))
    factor = f"""CASE
        WHEN {_has(cell, "gi?b")} THEN 1048576 WHEN {_has(cell, "mi?b")} THEN 1024
        WHEN {_has(cell, "ki?b")} THEN 1 ELSE {1024 if megabytes else 1} END"""
    return f"try_cast(ceil({number} * ({factor})) AS BIGINT)"
