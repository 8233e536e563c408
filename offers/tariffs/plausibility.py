"""Warnings about a reading that is possible but unlikely, from a file's first rows."""

import re
from collections.abc import Iterator, Sequence
from datetime import time
from statistics import median

from offers.base.errors import quoted
from offers.base.language import gettext as _
from offers.sheets.cells import column_letter
from offers.tariffs.columns import words
from offers.tariffs.columns.contents import FULL_NUMBER
from offers.tariffs.columns.headers import BILLED, ranks, simple, unit_of
from offers.tariffs.layout import Layout, Rows
from offers.tariffs.records import Kind
from offers.tariffs.store import Previewed

# Fewer calls than this show no pattern.
ENOUGH = 8
_DIALLABLE = r"[2-9][\d*xX]{8}|\+[\d*xX]{7,15}|1\d{2,5}|\*.*"
_WAYS = f"{words.INCOMING}|{words.OUTGOING}"
_KNOWN_CODES = {
    "service": f"{words.MESSAGE}|{words.DATA}|{words.CALL}|{_WAYS}",
    "way": f"{words.MESSAGE}|{_WAYS}|{words.INCOMING_CODE}|{words.OUTGOING_CODE}",
    "status": f"{words.ANSWERED}|{words.UNANSWERED}",
}


def warnings_of(head: Rows, layout: Layout, previewed: Sequence[Previewed]) -> list[str]:
    """`previewed` is the preview of the same rows."""
    rows = [row for row in head[layout.first_row :] if any(row)]
    read = [
        (record, row)
        for record, row in zip(previewed, rows, strict=True)
        if record.kind not in (Kind.SKIPPED, Kind.UNREADABLE)
    ]
    pairs = [
        (record, {role: "".join(row[at : at + 1]) for role, at in layout.columns.items()})
        for record, row in read
    ]
    records = [record for record, _cells in pairs]
    calls = [r for r in records if (r.kind, r.service) == (Kind.OUTGOING, "call")]
    return [
        *_of_columns(head, layout),
        *_of_cells(head, layout, pairs),
        *_of_unread_columns(head, layout, read),
        *_of_kinds(records, calls),
        *_of_lengths(head, layout, [call.quantity or 0 for call in calls]),
        *_of_numbers(calls),
    ]


def _column(head: Rows, layout: Layout, role: str) -> str:
    return _named(layout.columns[role], layout.header(head, role))


def _named(column: int, name: str) -> str:
    return f"{column_letter(column)} ({quoted(name, 30)})" if name else column_letter(column)


def _of_columns(head: Rows, layout: Layout) -> Iterator[str]:
    texts = {
        "start": _("Column %(column)s is read as the start, by its contents alone."),
        "called": _("Column %(column)s is read as the called number, by its contents alone."),
        "caller": _("Column %(column)s is read as the calling number, by its contents alone."),
        "seconds": _("Column %(column)s is read as the length, by its contents alone."),
    }
    for role in layout.unnamed:
        yield texts[role] % {"column": _column(head, layout, role)}


def _of_cells(
    head: Rows, layout: Layout, pairs: list[tuple[Previewed, dict[str, str]]]
) -> Iterator[str]:
    if any(
        record.kind == Kind.UNANSWERED
        and cells.get("seconds") in ("", "-")
        and not (cells.get("status") or "answer" in cells)
        for record, cells in pairs
    ):
        yield _("Some calls have no length. They count as unanswered and cost nothing.")
    role = "volume" if "volume" in layout.columns else "seconds"
    stated = layout.megabytes or layout.in_bytes or unit_of(layout.header(head, role)) == "kB"
    if not stated and any(
        record.service == "data" and record.quantity and not cells.get("unit", "")[-1:].isalpha()
        for record, cells in pairs
        if not cells.get(role, "")[-1:].isalpha()
    ):
        yield _("Data is read as kB, but the file does not say so. Check its unit.")
    if not (unit_of(layout.header(head, "seconds")) or layout.minutes or layout.days) and any(
        record.service == "call"
        and re.fullmatch(r"\d\d?[.,](?!0+$)\d\d?", cells.get("seconds", ""))
        and not (cells.get("unit") or layout.exchange)
        for record, cells in pairs
    ):
        yield _("Lengths have decimals and are read as seconds. Check whether they are minutes.")
    for role, known in _KNOWN_CODES.items():
        values = {cells.get(role, "") for _record, cells in pairs} - {"", "-"}
        short = (v for v in values if len(v) < 4 or words.says(words.INCOMING_CODE, v))
        codes = sorted(v for v in short if not words.says(known, v))
        if codes and len(values) > 1:
            yield _("Column %(column)s has codes that are not understood: %(codes)s.") % {
                "column": _column(head, layout, role),
                "codes": quoted(", ".join(codes)),
            }
    abroad = (
        not (words.says(words.AT_HOME, cells.get("country", "")) or record.number.startswith("+"))
        for record, cells in pairs
    )
    if any(abroad) and "roaming" not in layout.columns and not any(r.roaming for r, _c in pairs):
        yield _(
            "Column %(column)s names countries or zones, but no record is read as roaming. If it "
            "says where the telephone was, choose it as the roaming zone."
        ) % {"column": _column(head, layout, "country")}


def _of_unread_columns(
    head: Rows, layout: Layout, read: list[tuple[Previewed, Sequence[str]]]
) -> Iterator[str]:
    """A column without a role may hold what would change the bill."""
    if layout.exchange:
        return
    header = head[layout.first_row - 1] if 0 < layout.first_row <= len(head) else ()
    no_lines = not {"line", "caller"} & layout.columns.keys()
    for column in sorted(set(range(layout.width)) - set(layout.columns.values())):
        name = "".join(header[column : column + 1])
        pairs = [(record, "".join(row[column : column + 1])) for record, row in read]
        cells = {cell for _record, cell in pairs}
        if len(cells) < 2:
            continue
        differing = [cell for record, cell in pairs if _contradicts(name, cell, record)]
        if differing:
            text = _(
                "Column %(column)s is not read, but its “%(value)s” may change what a record is. "
                "Check the columns of the service, the direction and roaming."
            )
        elif no_lines and all(re.fullmatch(FULL_NUMBER, cell) for cell in cells):
            text = _(
                "All records are read as one line’s. If column %(column)s holds your own numbers, "
                "choose it."
            )
        elif "seconds" in ranks(name) and unit_of(name) == "min" and _is_rest_of_minutes(pairs):
            text = _(
                "Column %(column)s seems to hold the whole minutes of each call, and is not read. "
                "Add them to the seconds in a spreadsheet."
            )
        else:
            continue
        yield text % {"column": _named(column, name), "value": quoted("".join(differing[:1]))}


def _contradicts(name: str, cell: str, record: Previewed) -> bool:
    """Whether a cell speaks against an outgoing record's reading."""
    if record.kind != Kind.OUTGOING or words.says(r"tarif|plan\b|bal[ií][cč]", name):
        return False
    return (
        (words.says(words.ROAMING, cell) and not record.roaming)
        or (words.says(words.INCOMING, cell) and not words.says(words.OUTGOING, cell))
        or (words.says(words.OUTGOING, name) and words.says("^(ne|no|false|nepravda)$", cell))
    )


def _is_rest_of_minutes(pairs: list[tuple[Previewed, str]]) -> bool:
    calls = [(record.quantity or 0, cell) for record, cell in pairs if record.service == "call"]
    return all(length < 60 for length, _cell in calls) and any(
        re.fullmatch(r"[2-9]|[1-9]\d+", cell) for _length, cell in calls
    )


def _of_kinds(records: list[Previewed], calls: list[Previewed]) -> Iterator[str]:
    unanswered = sum(record.kind == Kind.UNANSWERED for record in records)
    if records and not any(record.kind == Kind.OUTGOING for record in records):
        yield _("None of the first records is an answered outgoing call, a message or data.")
    elif unanswered >= ENOUGH and unanswered > 1.5 * len(calls):
        yield _("Most calls are read as unanswered. Check the columns of length and service.")
    if len(records) >= ENOUGH and sum(bool(r.roaming) for r in records) > 0.8 * len(records):
        yield _("Nearly all records are read as roaming. Check the column of the roaming zone.")
    own = {record.line for record in records if record.kind == Kind.OUTGOING} - {""}
    incoming = [record for record in records if record.kind == Kind.INCOMING]
    if sum(r.number in own and r.line not in own for r in incoming) * 2 > len(incoming):
        yield _(
            "Incoming records seem to have your own number as the calling one. If so, choose that "
            "column as your own number, or the other parties will count as your lines."
        )
    if len(calls) > 2 and all(call.start and call.start.time() == time.min for call in calls):
        yield _("All calls start at midnight. Check the column of time.")


def _of_lengths(head: Rows, layout: Layout, lengths: list[int]) -> Iterator[str]:
    if not lengths:
        return
    enough, name = len(lengths) >= ENOUGH, simple(layout.header(head, "seconds"))
    whole = sum(length % 60 == 0 for length in lengths)
    rounded = enough and min(lengths) >= 60 and whole * 3 >= len(lengths)
    if median(lengths) > 3600:
        yield _("Most calls last over an hour. Check the column of length and its unit.")
    elif enough and median(lengths) < 6:
        yield _("Most calls last a few seconds. Check whether the lengths are in minutes.")
    elif rounded or (re.search(BILLED, name) and not layout.exchange):
        yield _(
            "The lengths seem to be the billed ones, already rounded up. A tariff with shorter "
            "steps will look dearer than it is."
        )


def _of_numbers(calls: list[Previewed]) -> Iterator[str]:
    odd = [call.number for call in calls if not re.fullmatch(_DIALLABLE, call.number)]
    if len(odd) * 4 > len(calls):
        yield _(
            "Many called numbers, such as “%(number)s”, are neither Czech nor international "
            "numbers. Check their column, and whether short numbers are internal."
        ) % {"number": quoted(odd[0])}
    lines, numbers = {call.line for call in calls}, {call.number for call in calls}
    extensions = sum(0 < len(call.line) <= 6 for call in calls)
    outsiders = {line for line in lines if re.fullmatch(r"[67]\d{8}|\+\d+", line)}
    if (len(lines) >= ENOUGH and len(lines) > 2 * len(numbers)) or (extensions and outsiders):
        yield _(
            "Some calls that are read as outgoing seem to come from outside. Check the columns of "
            "the two numbers and of the direction."
        )
    if sum(call.line == call.number for call in calls) * 2 > len(calls):
        yield _("Most calls go to the caller’s own number. Check the columns of the two numbers.")
