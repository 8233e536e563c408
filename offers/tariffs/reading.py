"""Runs a query over a file's call records, and names the row that cannot be read."""

import csv
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import TypeVar

import duckdb

from offers.base.errors import InputError, quoted
from offers.base.formats import number
from offers.base.language import gettext as _
from offers.tariffs.bands import FIRST_YEAR, LAST_YEAR
from offers.tariffs.database import Database, database, literal, path_literal
from offers.tariffs.layout import Layout, date_order, guess, is_slashed
from offers.tariffs.records import Kind, UnreadableRecord, records_sql
from offers.tariffs.source import Source
from offers.tariffs.tariff import MAX_CALL_SECONDS

T = TypeVar("T")
Query = Callable[[Database, str], T]
Progress = Callable[[float], None]
REPORT_EVERY = 50_000


def guess_layout(source: Source) -> Layout:
    layout = replace(
        guess(source.head),
        separator=source.separator,
        sections=source.sections,
        ignore_headings=source.ignores_headings,
    )
    if source.sheets and not layout.decimal:
        layout = replace(layout, decimal=",")  # as `Source` writes a workbook's numbers
    return with_date_order(source, layout)


def with_date_order(source: Source, layout: Layout) -> Layout:
    """With the order of day and month that the file shows, unless one is chosen."""
    column = layout.columns.get("start")
    if column is None or layout.dates:
        return layout
    if not any(is_slashed("".join(r[column : column + 1])) for r in source.head):
        return layout
    rows = islice(source.rows(), layout.first_row, None)
    dates = (cells[column] for _sheet, _row, cells in rows if len(cells) > column)
    return replace(layout, dates=date_order(dates))


def read(source: Source, layout: Layout, query: Query[T], copied: Progress | None = None) -> T:
    """The result of `query`, which is given the SQL of the records.

    DuckDB reads a tidy file as it is. Any other is copied row by row first, with each row's
    place; `copied` hears what share of that is done.
    """
    layout.check()
    source = source.as_in(layout)
    if source.is_delimited and source.is_utf8 and layout.first_row <= 1:
        rows = _scan(source.path, source.separator, layout.width, header=bool(layout.first_row))
        with database() as db, suppress(duckdb.InvalidInputException, UnreadableRecord):
            return query(db, records_sql(rows, layout))
    with database() as db:
        copy = db.folder / "rows.csv"
        _copy(source, layout, copy, copied)
        records = records_sql(_scan(copy, ",", layout.width + 2, header=False), layout)
        try:
            return query(db, records)
        except UnreadableRecord:
            raise _first_flaw(db, records, source, layout) from None


def _scan(path: Path, separator: str, width: int, header: bool) -> str:
    columns = {f"c{index}": "VARCHAR" for index in range(width)}
    return f"""
        FROM read_csv({path_literal(path)}, auto_detect = false, header = {header},
            delim = {literal(separator)}, quote = '"', escape = '"', columns = {columns},
            force_not_null = {list(columns)},
            compression = 'none', hive_partitioning = false, buffer_size = 4000000)"""


def _copy(source: Source, layout: Layout, to: Path, copied: Progress | None) -> None:
    width = layout.width
    with to.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file)
        for done, (sheet, row, cells) in enumerate(islice(source.rows(), layout.first_row, None)):
            if any(cells[width:]) and not layout.exchange:
                raise InputError(
                    _("%(place)s has more cells than the header. Is a separator out of place?")
                    % {"place": _place(sheet, row)}
                )
            if any(cells):
                kept = [" ".join(cell[:200].split()) for cell in cells[:width]]
                writer.writerow([*kept, *[""] * (width - len(kept)), sheet, row])
            if copied and not done % REPORT_EVERY:
                copied(min(done / source.expected_rows, 1))


def _place(sheet: str | None, row: int | str) -> str:
    if sheet:
        return _("Sheet “%(sheet)s”, row %(row)s") % {"sheet": quoted(sheet), "row": row}
    return _("Line %(line)s") % {"line": row}


def _first_flaw(db: Database, records: str, source: Source, layout: Layout) -> InputError:
    columns = ", ".join(f"c{index}" for index in range(layout.width + 2))
    [(flaw, service, *cells, sheet, row)] = db.rows(
        f"SELECT flaw, service, {columns} FROM ({records}) WHERE kind = {Kind.UNREADABLE} LIMIT 1"
    )
    place, header = _place(sheet, row), layout.header(source.head, flaw)
    if service == "call" and header:
        place += f" ({quoted(header)})"
    return InputError(f"{place}: {describe(flaw, service, cells, layout)}")


def describe(flaw: str, service: str, cells: Sequence[str], layout: Layout) -> str:
    """Why a row cannot be read."""

    def written(*roles: str) -> str:
        found = (cells[layout.columns[role]] for role in roles if role in layout.columns)
        return quoted(" ".join(filter(None, found)))

    if flaw in ("called", "caller", "line"):
        return _(
            "a spreadsheet has turned a telephone number into “%(value)s”. Export the records "
            "again with that column as text."
        ) % {"value": written(flaw)}
    if flaw == "start" and not layout.dates and is_slashed(written("start")):
        return _(
            "the start “%(value)s” could have either the day or the month first. Choose the order "
            "of dates (on the command line, --dates)."
        ) % {"value": written("start", "time")}
    if flaw == "start":
        return _(
            "the start “%(value)s” is not a date and time from %(first)s to %(last)s, such as "
            "2026-03-31 10:00:00 or 31. 3. 2026 10:00."
        ) % {"value": written("start", "time"), "first": FIRST_YEAR, "last": LAST_YEAR}
    if service == "call" and not written("seconds", "end"):
        return _(
            "the call has no length. If such calls were not answered, choose that option (on the "
            "command line, --blanks)."
        )
    if service == "call":
        return _(
            "“%(value)s” is not the length of a call. Write from 0 to %(limit)s seconds, or m:ss, "
            "or h:mm:ss."
        ) % {"value": written("seconds", "end"), "limit": number(MAX_CALL_SECONDS)}
    return _("“%(value)s” is not a number of messages or of kB.") % {
        "value": written("volume", "seconds") if service == "data" else written("count")
    }
