"""Call records kept as Parquet files, and a preview of how a file would be read."""

from collections.abc import Sequence
from contextlib import nullcontext
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from offers.base.errors import InputError
from offers.base.language import gettext as _
from offers.tariffs import reading
from offers.tariffs.database import Database, database, literal, path_literal, table_of
from offers.tariffs.layout import Layout, Rows
from offers.tariffs.records import COLUMNS, Kind, UnreadableRecord, records_sql
from offers.tariffs.source import Source


@dataclass(frozen=True)
class Previewed:
    """A row as it is read or, in `flaw`, why it cannot be."""

    start: datetime | None
    line: str
    number: str
    service: str
    quantity: int | None
    roaming: str
    kind: Kind
    flaw: str


def preview(head: Rows, layout: Layout, db: Database | None = None) -> list[Previewed]:
    width = layout.width
    rows = [[*row, *[""] * width][:width] for row in head[layout.first_row :] if any(row)]
    if not rows:
        return []
    table = table_of(rows, **{f"c{index}": "VARCHAR" for index in range(width)})
    with nullcontext(db) if db else database() as db:
        found = db.rows(f"SELECT {COLUMNS}, flaw FROM ({records_sql(f'FROM {table}', layout)})")
    shown = []
    for cells, (start, line, number, service, quantity, zone, kind, flaw) in zip(
        rows, found, strict=True
    ):
        cause = reading.describe(flaw, service, cells, layout) if kind == Kind.UNREADABLE else ""
        unanswered = (kind, service, quantity) == (Kind.OUTGOING, "call", 0)
        kind = Kind.UNANSWERED if unanswered else Kind(kind)
        shown.append(Previewed(start, line, number, service, quantity, zone, kind, cause))
    return shown


def save(source: Source, layout: Layout, to: Path, progress: reading.Progress) -> int:
    """Write the file's records, in its order, and return how many there are."""
    reached = 0.0

    def copied(share: float) -> None:
        nonlocal reached
        reached = 0.8 * share
        progress(reached)

    def write(db: Database, records: str) -> int:
        db.run_watched(
            f"COPY (SELECT {COLUMNS} FROM ({records})) TO {literal(to)} (FORMAT parquet)",
            lambda share: progress(reached + (1 - reached) * share),
        )
        counts = dict(db.rows(f"SELECT kind, count(*) FROM ({stored_sql([to])}) GROUP BY kind"))
        if Kind.UNREADABLE in counts:
            raise UnreadableRecord
        return int(sum(counts.values()) - counts.get(Kind.SKIPPED, 0))

    count = reading.read(source, layout, write, copied)
    if not count:
        raise InputError(_("The file holds no call records."))
    return count


def stored_sql(paths: Sequence[Path], distinct: bool = False) -> str:
    """The records of saved files; with `distinct`, a record that repeats counts once."""
    files = f"read_parquet([{', '.join(map(path_literal, paths))}], hive_partitioning = false)"
    if not distinct:
        return f"FROM {files}"
    return f"""
        SELECT DISTINCT * FROM {files} WHERE kind <> {Kind.SKIPPED}
        UNION ALL FROM {files} WHERE kind = {Kind.SKIPPED} ORDER BY ALL"""
