"""Warnings about a reading that is possible but unlikely, from a file's first rows."""

import re
from collections.abc import Iterator, Sequence
from datetime import time
from statistics import median

from offers.base.errors import quoted
from offers.base.language import gettext as _
from offers.sheets.cells import column_letter
from offers.tariffs import words
from offers.tariffs.headers import BILLED, simple, unit_of
from offers.tariffs.layout import Layout, Rows
from offers.tariffs.records import AT_HOME, Kind
from offers.tariffs.store import Previewed

# Fewer calls than this show no pattern.
ENOUGH = 8
_DIALLABLE = r"[2-9][\d*]{8}|\+[\d*]{7,15}|1\d{2,5}|\*.*"
_KNOWN_CODES = "|".join(
    (
        *(words.MESSAGE, words.DATA, words.INCOMING, words.INCOMING_CODE, words.OUTGOING),
        *(words.OUTGOING_CODE, words.ANSWERED, words.UNANSWERED),
    )
)


def warnings_of(head: Rows, layout: Layout, previewed: Sequence[Previewed]) -> list[str]:
    """`previewed` is the preview of the same rows."""
    rows = [row for row in head[layout.first_row :] if any(row)]
    pairs = [
        (record, {role: "".join(row[at : at + 1]) for role, at in layout.columns.items()})
        for record, row in zip(previewed, rows, strict=True)
        if record.kind not in (Kind.SKIPPED, Kind.UNREADABLE)
    ]
    records = [record for record, _cells in pairs]
    calls = [r for r in records if (r.kind, r.service) == (Kind.OUTGOING, "call")]
    return [
        *_of_columns(head, layout),
        *_of_cells(head, layout, pairs),
        *_of_kinds(records, calls),
        *_of_lengths(head, layout, [call.quantity or 0 for call in calls]),
        *_of_numbers(calls),
    ]


def _column(head: Rows, layout: Layout, role: str) -> str:
    letter, name = column_letter(layout.columns[role]), layout.header(head, role)
    return f"{letter} ({quoted(name, 30)})" if name else letter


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
    for role in "service", "way", "status":
        values = {cells.get(role, "") for _record, cells in pairs} - {"", "-"}
        codes = sorted(v for v in values if len(v) < 4 and not words.says(_KNOWN_CODES, v))
        if codes and len(values) > 1:
            yield _("Column %(column)s has codes that are not understood: %(codes)s.") % {
                "column": _column(head, layout, role),
                "codes": quoted(", ".join(codes)),
            }
    abroad = (
        cells.get("country", "").lower() not in AT_HOME and not record.number.startswith("+")
        for record, cells in pairs
    )
    if any(abroad) and "roaming" not in layout.columns and not any(r.roaming for r, _c in pairs):
        yield _(
            "Column %(column)s names countries or zones, but no record is read as roaming. If it "
            "says where the telephone was, choose it as the roaming zone."
        ) % {"column": _column(head, layout, "country")}


def _of_kinds(records: list[Previewed], calls: list[Previewed]) -> Iterator[str]:
    unanswered = sum(record.kind == Kind.UNANSWERED for record in records)
    if records and not any(record.kind == Kind.OUTGOING for record in records):
        yield _("None of the first records is an answered outgoing call, a message or data.")
    elif unanswered >= ENOUGH and unanswered > 1.5 * len(calls):
        yield _("Most calls are read as unanswered. Check the columns of length and service.")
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
