"""SQL that reads one cell of text as a telephone number, a time, a length or a volume."""

from offers.tariffs.layout import Layout
from offers.tariffs.prefixes import PREMIUM_SHORT

SPACE = r"\s\x{a0}\x{202f}"
# Short numbers that leave the building: emergency, helplines and information.
PUBLIC_SHORT = r"112|15[0568]|199|116[0-9]{3}|118[0-9]"
# A spreadsheet's time that has lost its format must not pass for a second.
_PART_OF_DAY = r"^0[.,][0-9]{4}"
# Full-width digits; and the dashes and invisible marks that come with a pasted number.
_WIDE = "".join(map(chr, (*range(0xFF10, 0xFF1A), 0xFF0B)))
_MARKS = r"\x{ad}\x{2009}-\x{2015}\x{202a}-\x{202e}\x{2060}\x{feff}"
_SERIAL_DAY = r"[3-7][0-9]{4}"
_SPELLED = r"(?i)^(?:PT)?(?:(\d{1,3})h(?:od)?)?(?:(\d{1,5})m(?:in)?)?(?:(\d{1,6})s(?:e[ck])?)?$"


def has(cell: str, pattern: str) -> str:
    return "false" if cell == "''" else f"regexp_matches({cell}, '{pattern}', 'i')"


def without(cell: str, pattern: str) -> str:
    return f"regexp_replace({cell}, '{pattern}', '', 'gi')"


def _is_whole(cell: str) -> str:
    """Quicker than a pattern. The cast alone would also take 1e3 and 1.5."""
    return f"try_cast({cell} AS UINTEGER)::VARCHAR = {cell}"


def number(cell: str, layout: Layout) -> str:
    """A number as prefixes are written, or NULL where a spreadsheet has made it 4,2E+11."""
    if cell == "''":
        return cell
    # Exchanges write Ext.101, Name (101), "Name" <101> and sip:101@host.
    wrapped = r"^(?:ext\.?|(?:.*<)?(?:sips?|tel):|.*[(<])(\+?[0-9]{2,})(?:[)>]|[@;].*)?$"
    narrow = f"translate({cell}, '{_WIDE}', '0123456789+')"
    text = f"if(strlen({cell}) = length({cell}), {cell}, {narrow})"
    text = rf"regexp_replace({text}, '{wrapped}', '\1', 'i')"
    text = without(text, rf"[.,]0$|[{SPACE}().,/|=\x{{27}}\x{{22}}{_MARKS}-]")
    # 0 takes an outside line, and a spreadsheet drops the plus from a foreign number.
    foreign = "420[0-9]{3,}|[1-9][0-9]{9,}" if layout.country_codes else "[1-9][0-9]{10,}"
    text = rf"regexp_replace({text}, '^\+?0?00|^({foreign})$', '+\1')"
    home = rf"^\+420|^0([0-9]{{9}}|{PUBLIC_SHORT})$|^420(1[0-9]{{2,4}}|{PREMIUM_SHORT})$"
    text = rf"regexp_replace({text}, '{home}', '\1\2')"
    plain = f"strlen({cell}) = 9 AND {_is_whole(cell)}"
    if layout.country_codes:
        plain += f" AND NOT starts_with({cell}, '420')"
    return rf"""CASE
        WHEN {plain} THEN {cell}
        WHEN regexp_full_match({cell}, '[+]?420[0-9]{{9}}') THEN right({cell}, 9)
        WHEN NOT {has(cell, "^[0-9][.,]?[0-9]*e[+]?[0-9]+$")} THEN {text} END"""


def moment(cell: str, layout: Layout) -> str:
    """The time in Prague, or NULL."""
    days = ["%d.%m.%y", "%d.%m.%Y", "%Y-%m-%d", "%Y/%m/%d"]
    if layout.dates:
        order = "%d/%m/" if layout.dates == "dmy" else "%m/%d/"
        slashed = [order + year for year in ("%y", "%Y")]
        days = [*slashed, *(day.replace("/", "-") for day in slashed[1:]), *days]
    times = ("%H:%M:%S", "%H:%M", "%I:%M:%S %p", "%I:%M %p", "%H:%M:%S.%f")
    formats = [f"{day} {time}" for day in days for time in times]
    formats += ["%Y%m%d%H%M%S", "%Y%m%d %H%M%S", "%Y%m%d %H:%M:%S"]
    tidy = f"trim(regexp_replace({cell}, '[{SPACE},T]+', ' ', 'g'))"
    tidy = rf"regexp_replace({tidy}, '(:\d\d[.]\d{{6}})\d+', '\1')"
    zoned = r"^\d{4}-\d\d-\d\d[ T][0-9:.]+ ?(Z|UTC|[+-]\d\d(:?\d\d)?)$"
    usual = f"strlen({cell}) = 19 AND NOT contains({cell}, '+')"

    def local(clock: str) -> str:
        return _in_prague(f"timezone('UTC', {clock})") if layout.utc else clock

    serial = f"TIMESTAMP '1899-12-30' + to_seconds({_day_seconds(cell)})"
    return f"""coalesce({local(f"if({usual}, try_cast({cell} AS TIMESTAMP), NULL)")}, CASE
        WHEN {has(cell, zoned)} THEN {_in_prague(f"try_cast({cell} AS TIMESTAMPTZ)")}
        WHEN {has(cell, "^1[0-9]{9}([0-9]{3}|[0-9]{6}|[.,][0-9]+)?$")}
            THEN {_in_prague(f"to_timestamp(try_cast({cell}[:10] AS BIGINT))")}
        WHEN {has(cell, f"^{_SERIAL_DAY}[.,][0-9]+$")} THEN {local(serial)}
        ELSE {local(f"try_strptime(replace({tidy}, '. ', '.'), {formats})")} END)"""


def day(cell: str) -> str:
    """A date as text, without a midnight that a spreadsheet has added."""
    serial = f"(DATE '1899-12-30' + try_cast({cell} AS INTEGER))::VARCHAR"
    return f"if({has(cell, f'^{_SERIAL_DAY}$')}, {serial}, {without(cell, '[ T]0?0:00(:00)?$')})"


def clock(cell: str) -> str:
    """A time of day as text."""
    serial = f"(TIME '00:00:00' + to_seconds({_day_seconds(cell)}))::VARCHAR"
    return f"if({has(cell, '^0([.,][0-9]+)?$')}, {serial}, {cell})"


def seconds(cell: str, whole: str, unit: str, layout: Layout) -> str:
    """`whole` is the cell cast to an integer, and `unit` the cell that may name its unit."""
    bare = without(cell, rf"[{SPACE}]|\(.*\)$")
    text = without(bare, "(s|se[ck]|min)[.]?$")
    parts = f"string_split(replace({text}, ',', '.'), ':')"
    on_clock = " + ".join(
        f"coalesce(try_cast({parts}[{-place - 1}] AS DOUBLE), 0) * {60**place}"
        for place in range(3)
    )
    spelled = " + ".join(
        f"coalesce(try_cast(regexp_extract({bare}, '{_SPELLED}', {3 - place}) AS BIGINT), 0)"
        f" * {60**place}"
        for place in range(3)
    )
    amount = _decimal(text, layout)
    in_minutes = "true" if layout.minutes else has(unit, "^min")
    plain = f"{amount} / 1000" if layout.milliseconds else amount
    quick = "false" if layout.milliseconds or layout.days else f"NOT {in_minutes}"
    return f"""CASE
        WHEN {quick} AND {whole}::VARCHAR = {cell} THEN {whole}::BIGINT
        WHEN regexp_full_match({text}, '[0-9]{{1,5}}(:[0-5][0-9]){{1,2}}([.,][0-9]+)?')
            THEN ceil({on_clock})::BIGINT
        WHEN {has(bare, "[0-9][hms]")} AND regexp_full_match({bare}, '{_SPELLED}') THEN {spelled}
        WHEN {layout.days} THEN {_day_seconds(text)}
        WHEN {in_minutes} OR {has(cell, "min")} THEN try_cast({amount} * 60 AS BIGINT)
        WHEN NOT {has(text, _PART_OF_DAY)} THEN try_cast(ceil({plain}) AS BIGINT) END"""


def size(cell: str, unit: str, layout: Layout) -> str:
    """A volume of data in bytes."""
    amount = _decimal(without(cell, f"[{SPACE}]|([kmg]i?)?b$"), layout)
    units = {"gi?b": 2**30, "mi?b": 2**20, "ki?b": 2**10, "(^|[^a-z])b(yte.?|ajt.?)?$": 1}
    named = " ".join(
        f"WHEN {has(text, pattern)} THEN {size}"
        for text in (cell, unit)
        for pattern, size in units.items()
    )
    usual = 2**20 if layout.megabytes else 1 if layout.in_bytes else 2**10
    return f"try_cast(ceil({amount} * (CASE {named} ELSE {usual} END)) AS HUGEINT)"


def _in_prague(instant: str) -> str:
    return f"timezone('Europe/Prague', {instant})"


def _day_seconds(cell: str) -> str:
    return f"try_cast(try_cast(replace({cell}, ',', '.') AS DOUBLE) * 86400 AS BIGINT)"


def _decimal(text: str, layout: Layout) -> str:
    """NULL unless it is a number. 1.234 is none, unless the file shows its decimal mark."""
    valid = "[0-9]{1,15}([.,]([0-9]{1,2}|[0-9]{4,}))?|0[.,][0-9]+"
    if layout.decimal in (",", "."):
        valid += f"|[0-9]{{1,15}}[{layout.decimal}][0-9]{{3}}"
    amount = f"try_cast(replace({text}, ',', '.') AS DECIMAL(24, 6))"
    return f"if(regexp_full_match({text}, '{valid}'), {amount}, NULL)"
