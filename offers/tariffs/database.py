"""The in-process DuckDB that reads, groups and prices call records."""

import json
import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import duckdb

MEMORY_LIMIT = "550MB"
MAX_THREADS = 4


class Database:
    """A connection, and a private folder for whatever does not fit in memory."""

    def __init__(self, connection: "duckdb.DuckDBPyConnection", folder: Path) -> None:
        self.connection = connection
        self.folder = folder

    def rows(self, sql: str) -> list[Any]:
        return self.connection.execute(sql).fetchall()

    def run(self, sql: str) -> None:
        self.connection.execute(sql)

    def run_watched(self, sql: str, progress: Callable[[float], None]) -> None:
        """Run a long statement, and tell `progress` now and then what share is done."""
        self.run("SET enable_progress_bar = true; SET enable_progress_bar_print = false")
        with ThreadPoolExecutor(1) as pool:
            running = pool.submit(self.run, sql)
            while wait([running], timeout=0.25).not_done:
                progress(max(self.connection.query_progress(), 0) / 100)
            running.result()


@contextmanager
def database() -> Iterator[Database]:
    import duckdb

    with TemporaryDirectory(prefix="tenderapp-calls-") as folder:
        config: dict[str, Any] = {
            "memory_limit": MEMORY_LIMIT,
            "threads": min(os.cpu_count() or 1, MAX_THREADS),
            "temp_directory": str(Path(folder, "spill")),
            "autoinstall_known_extensions": False,
            # A CSV file's size is unknown to the planner, which would hold all of it in memory to
            # join it. Joins run as they are written: the right side is the small one.
            "disabled_optimizers": "join_order,build_side_probe_side",
        }
        with duckdb.connect(config=config) as connection:
            connection.execute("SET enable_progress_bar = false")
            yield Database(connection, Path(folder))


def literal(text: object) -> str:
    """Text as an SQL string."""
    return "'" + str(text).replace("'", "''") + "'"


def path_literal(path: Path) -> str:
    """A path that DuckDB takes for one local file, and not for a pattern or an address."""
    return literal("".join(f"[{char}]" if char in "*?[" else char for char in str(path.resolve())))


def table_of(rows: Iterable[Sequence[Any]], **types: str) -> str:
    """SQL for a table of Python's rows. One JSON text is far quicker than many parameters."""
    data = json.dumps([dict(zip(types, row, strict=True)) for row in rows])
    structs = f"from_json({literal(data)}, {literal(json.dumps([types]))})"
    return f"(SELECT unnest({structs}, recursive := true))"


def case(subject: str, results: dict[int, str], otherwise: str = "NULL") -> str:
    """SQL that picks a result by a small number; equal results share a branch."""
    branches: dict[str, list[str]] = {}
    for key, result in results.items():
        if result != otherwise:
            branches.setdefault(result, []).append(str(key))
    tests = (f"WHEN {subject} IN ({', '.join(keys)}) THEN {sql}" for sql, keys in branches.items())
    return f"CASE {' '.join(tests)} ELSE {otherwise} END" if branches else otherwise
