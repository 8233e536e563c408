"""SQL that turns a file's text columns c0, c1, … into call records.

A record has `start`, `line` (the buyer's own number), `number` (the other party's), `service`,
`quantity` (seconds, messages or kB), `roaming` (blank at home) and `kind`.
"""

from enum import IntEnum

from offers.tariffs import cell_sql
from offers.tariffs.bands import FIRST_YEAR, LAST_YEAR
from offers.tariffs.cell_sql import PUBLIC_SHORT, SPACE, has, without
from offers.tariffs.columns import words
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


_YES = ("a", "ano", "y", "yes", "true", "pravda", "x", "roaming")
_ZONE = r"z[oó]n[ae] ?[0-9a-z]+|\beu\b"
# What stands in for a caller who is not known. Any other word is a line's name.
_NOBODY = (
    r"^([?*x_]*|n/?a|nan|null|none|unknown|anonym\S*|restricted|private|unavailable|withheld"
    r"|nezn[aá]m.*|skryt.*|neuveden.*)$"
)
_TEXTS = ("service", "detail", "section")

_Cells = dict[str, str]


def records_sql(rows: str, layout: Layout) -> str:
    """The records, with `flaw` naming the role whose cell cannot be read, and the rows' columns."""
    cells = dict.fromkeys(ROLES, "''") | {role: f"c{at}" for role, at in layout.columns.items()}
    incoming = _incoming(cells, layout)
    own, other = "caller", "called"
    if incoming != "false" and "caller" in layout.columns:
        own, other = "if(incoming, called, caller)", "if(incoming, caller, called)"
    own_role = "line" if "line" in layout.columns else "caller"
    own_cell = cells[own_role]
    if own_role == "line":
        own = f"coalesce(nullif(named_line, ''), {own})"
    no_record = _is_text(cells, layout)
    if layout.exchange == "3CX":  # its report lists a call's further legs without a time
        no_record += f" OR ({cells['start']} = '' AND {_internal(layout)})"
    first, last = f"'{FIRST_YEAR}-01-01'", f"'{LAST_YEAR + 1}-01-01'"
    return f"""
        SELECT *, {_line(own)} AS line, {other} AS number, (CASE
            WHEN {_is_sum_or_fee(cells)} THEN {Kind.SKIPPED}
            WHEN flaw IS NOT NULL THEN if({no_record}, {Kind.SKIPPED}, {Kind.UNREADABLE})
            WHEN incoming THEN {Kind.INCOMING}
            WHEN {_internal(layout)} OR {has(cells["way"], words.INTERNAL)} THEN {Kind.INTERNAL}
            ELSE {Kind.OUTGOING} END)::TINYINT AS kind
        FROM (
            SELECT *, coalesce({incoming}, false) AS incoming, CASE
                WHEN start IS NULL OR start < {first} OR start >= {last} THEN 'start'
                WHEN quantity IS NULL OR quantity < 0 OR quantity >
                    if(service = 'call', {MAX_CALL_SECONDS}, {MAX_QUANTITY}) THEN 'seconds'
                WHEN called IS NULL THEN 'called'
                WHEN {own_cell} LIKE '#%' OR (contains({own_cell}, 'E') AND {own_cell} LIKE '%E+%')
                    THEN '{own_role}' END AS flaw
            FROM (
                SELECT *, {_quantity(cells, layout)} AS quantity, {_called(layout)} AS called
                FROM (
                    SELECT *, {_start(cells, layout)} AS start, {_roaming(cells)} AS roaming,
                        coalesce({cell_sql.number(cells["caller"], layout)}, {cells["caller"]})
                            AS caller,
                        {cell_sql.number(cells["called"], layout)} AS dialled,
                        {cell_sql.number(cells["line"], layout)} AS named_line
                    FROM (
                        SELECT *, {_service(cells)} AS service,
                            try_cast({cells["seconds"]} AS UINTEGER) AS whole_length
                        FROM ({rows})))))"""


def _any(cells: _Cells, roles: tuple[str, ...], pattern: str) -> str:
    found = [has(cells[role], pattern) for role in roles if cells[role] != "''"]
    return f"({' OR '.join(found)})" if found else "false"


def _has_services(layout: Layout) -> bool:
    return any(role in layout.columns for role in (*_TEXTS, "volume", "count", "unit"))


def _is_text(cells: _Cells, layout: Layout) -> str:
    """A row with no digits, or Cisco's row of column types.

    A heading that would change the records below it is not passed over, unless it was applied.
    """
    heading = "false"
    if cells["service"] == cells["section"] == "''" and not layout.ignore_headings:
        changing = f"{words.MESSAGE}|^(mobiln. )?dat[ao]|{words.INCOMING}|{words.ROAMING}"
        heading = f"({has('c0', changing)} AND length(c0) <= 20 AND {cells['seconds']} = '')"
    digits = _any(cells, ("start", "called"), "[0-9]")
    return f"NOT ({digits} OR {heading}) OR {cells['start']} = 'INTEGER'"


def _is_sum_or_fee(cells: _Cells) -> str:
    """A total has no time of day. A fee has no called number and no volume."""
    named = _any(cells | {"first": "c0"}, ("first", *ROLES), words.TOTAL)
    timed = _any(cells, ("start", "time"), "[0-9]:[0-9]")
    total = f"CASE WHEN flaw IS NOT NULL OR service <> 'call' THEN {named} AND NOT {timed} END"
    if (fee := _any(cells, _TEXTS, words.FEE)) == "false":
        return total
    used = "coalesce(service = 'data' AND quantity > 1, false)"
    return f"{total} OR (NOT {has(cells['called'], '[0-9]')} AND NOT {used} AND {fee})"


def _line(number: str) -> str:
    """Blank for a placeholder. Most lines start with a digit, which is quicker to test."""
    return f"""CASE
        WHEN {number} >= '0' AND {number} < ':' THEN {number}
        WHEN {has(number, _NOBODY)} THEN '' ELSE {number} END"""


def _called(layout: Layout) -> str:
    """An extension may also take an outside line with 9."""
    if not layout.extensions:
        return "dialled"
    national = "regexp_replace(dialled, '^9([2-9][0-9]{8})$', '\\1')"
    outside = f"regexp_replace(regexp_replace({national}, '^[+]900', '+'), '^[+]420', '')"
    return f"if(strlen(dialled) > 9 AND strlen(caller) BETWEEN 1 AND 6, {outside}, dialled)"


def _internal(layout: Layout) -> str:
    short = f"strlen(called) BETWEEN 1 AND 6 AND NOT regexp_full_match(called, '{PUBLIC_SHORT}')"
    return f"(service = 'call' AND {short})" if layout.extensions else "false"


def _incoming(cells: _Cells, layout: Layout) -> str:
    signs = [
        f"({has(cells[role], words.INCOMING)} AND NOT {has(cells[role], words.OUTGOING)})"
        for role in ("way", *_TEXTS)
        if role in layout.columns
    ]
    if "way" in layout.columns:
        signs.append(has(cells["way"], words.INCOMING_CODE))
    if {"line", "caller"} <= layout.columns.keys():
        signs.append("(named_line <> '' AND called = named_line AND caller NOT IN ('', called))")
    if not layout.exchange:
        return " OR ".join(signs) or "false"
    source, target = cells["channel"], cells["to_channel"]
    outsider = f"(strlen(caller) >= 9 AND {has('caller', '[0-9]')} OR {has('caller', _NOBODY)})"
    arrived = (
        f"{_internal(layout)} OR {has(target, words.PHONE)} OR {has(source, words.TRUNK)}"
        f" OR ({has(cells['way'], words.TRUNK)} AND NOT {has(cells['way'], 'out|^to|odch')}"
        f" AND NOT {has('called', '^[+67]')})"
    )
    signs.append(f"({outsider} AND NOT {has(source, words.PHONE)} AND ({arrived}))")
    # A call that is forwarded out again is paid for.
    forwarded = f"({has(target, words.TRUNK)} AND NOT {_internal(layout)})"
    return f"({' OR '.join(signs)}) AND NOT {forwarded}"


def _service(cells: _Cells) -> str:
    """By the first text that names one service; failing that, by what the record measures."""

    unnumbered = f"NOT {has(cells['called'], '[0-9]{3}')}"
    # A heading or a description may have such a word by chance, as a sheet named Data does.
    brief = has(cells["seconds"], "^[0:-]*$|^[0-9]([^0-9:]|$)")
    brief = "true" if cells["count"] == cells["seconds"] else brief

    def message(role: str) -> str:
        text, possible = cells[role], "true" if role == "service" else brief
        return f"""CASE
            WHEN {has(text, words.MESSAGE)} AND NOT {has(text, words.CALL)} AND {possible} THEN
            CASE WHEN NOT {has(text, "mms")} THEN 'sms' WHEN NOT {has(text, "sms")} THEN 'mms' END
            END"""

    def named(role: str) -> str:
        text, possible = cells[role], "true" if role == "service" else unnumbered
        return f"""CASE WHEN {has(text, words.MESSAGE)} THEN {message(role)}
            WHEN {has(text, words.CALL)} THEN 'call'
            WHEN {has(text, words.DATA)} AND {possible} THEN 'data' END"""

    found = [named(role) for role in _TEXTS if cells[role] != "''"]
    if cells["detail"] != "''":
        found.insert(0, message("detail"))
    no_length = has(cells["seconds"], "^[0:-]*$")
    counted = f"{_any(cells, _TEXTS, words.MESSAGE)} OR {has(cells['count'], '[1-9]')}"
    measured = f"""CASE
        WHEN {has(cells["unit"], "mms")} THEN 'mms'
        WHEN {has(cells["unit"], "sms|ks$")} THEN 'sms'
        WHEN {has(cells["unit"], "(^|[^a-z])([kmg]i?)?b$")} THEN 'data'
        WHEN {has(cells["volume"], "[1-9]")} AND {unnumbered} THEN 'data'
        WHEN ({counted}) AND {no_length} THEN 'sms'
        ELSE 'call' END"""
    if cells["called"] == "''":
        measured = "'data'"
    return f"coalesce({', '.join([*found, measured])})"


def _roaming(cells: _Cells) -> str:
    """The zone or country of its own column; or, where a text says roaming, the one it names."""
    said = _any(cells, _TEXTS, words.ROAMING)
    if said == "false" and cells["roaming"] == "''":
        return "''"
    zone, country = (f"lower(trim({cells[role]}))" for role in ("roaming", "country"))
    yes = f"[{', '.join(map(literal, _YES))}]"
    text = f"lower(concat_ws(' ', {', '.join(cells[role] for role in _TEXTS)}))"
    place = f"""if({_is_home(country)},
        nullif(regexp_extract({text}, '{_ZONE}'), ''), {country})"""
    return f"""CASE
        WHEN list_contains({yes}, {zone}) THEN coalesce({place}, {zone})
        WHEN NOT {_is_home(zone)} THEN {zone}
        WHEN {said} THEN coalesce({place}, 'roaming') ELSE '' END"""


def _is_home(place: str) -> str:
    return f"if({place} = '', true, {has(place, words.AT_HOME)})"


def _start(cells: _Cells, layout: Layout) -> str:
    day = cell_sql.day(cells["start"])
    found = [cell_sql.moment(cells["start"], layout)]
    if "time" in layout.columns:
        texts = f"({day} || ' ' || {cell_sql.clock(cells['time'])})", cells["time"], day
        found = [cell_sql.moment(text, layout) for text in texts]
    if "answer" in layout.columns:
        found.insert(0, cell_sql.moment(cells["answer"], layout))
    if _has_services(layout):
        # A bill may sum a day's messages or data in a row that has no time.
        midnight = cell_sql.moment(f"({day} || ' 0:00')", layout)
        found.append(f"if(service = 'call', NULL, {midnight})")
    return f"coalesce({', '.join(found)})"


def _quantity(cells: _Cells, layout: Layout) -> str:
    count = without(cells["count"], f"[{SPACE}]|ks|sms|mms|[.,]0+$")
    one = "^-?$|^[0:]+$" if cells["count"] == cells["seconds"] else "^-?$"
    volume = f"coalesce(nullif(trim({cells['volume']}), ''), {cells['seconds']})"
    if "volume" in layout.columns and cells["count"] != cells["seconds"]:
        volume = cells["volume"]  # the length is that of the session
    if not _has_services(layout):
        return _length(cells, layout)
    size = cell_sql.size(volume, cells["unit"], layout)
    if "upload" in layout.columns:
        sent = cell_sql.size(cells["upload"], cells["unit"], layout)
        size += f" + if({cells['upload']} = '', 0, {sent})"
    return f"""CASE service
        WHEN 'call' THEN {_length(cells, layout)}
        WHEN 'data' THEN try_cast(({size} + 1023) // 1024 AS BIGINT)
        ELSE CASE WHEN {has(count, one)} THEN 1
            WHEN regexp_full_match({count}, '[0-9]+') THEN try_cast({count} AS BIGINT) END END"""


def _length(cells: _Cells, layout: Layout) -> str:
    unanswered = has(cells["status"], words.UNANSWERED)
    if (missed := _any(cells, ("service", "detail", "way"), words.MISSED)) != "false":
        unanswered += f" OR {missed}"
    no_answer = has(cells["answer"], "^[0: -]*$")
    if "seconds" not in layout.columns:
        clock = f"try_cast({cells['end']} AS TIME)"
        length = f"""coalesce(date_diff('second', start, {cell_sql.moment(cells["end"], layout)}),
            (date_diff('second', start::TIME, {clock}) + 86400) % 86400)"""
        return f"if({unanswered} OR {no_answer}, 0, {length})"
    length = cell_sql.seconds(cells["seconds"], "whole_length", cells["unit"], layout)
    if layout.blanks or "answer" in layout.columns:
        missed = no_answer if "answer" in layout.columns else "true"
        missed += f" AND NOT {has(cells['status'], words.ANSWERED)}"
        length = (
            f"coalesce({length}, if(trim({cells['seconds']}) IN ('', '-') AND {missed}, 0, NULL))"
        )
    return f"if({unanswered}, 0, {length})"
