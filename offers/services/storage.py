"""Why a write can fail through no fault of its own: the lock is taken, or the disk is full."""

import errno
import sqlite3
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import Any

from django.conf import settings
from django.db import Error, OperationalError, connection, transaction

_POSTGRESQL_BUSY = ("55P03", "40P01")
"""The wait for a lock is over, or it would never end."""
_POSTGRESQL_FULL = "53100"
_STEP_MILLISECONDS = 20


def is_busy(error: BaseException) -> bool:
    return any(
        _is_sqlite_busy(cause) or getattr(cause, "sqlstate", "") in _POSTGRESQL_BUSY
        for cause in _causes(error)
    )


def _is_sqlite_busy(error: BaseException | None) -> bool:
    return getattr(error, "sqlite_errorcode", 0) & 0xFF == sqlite3.SQLITE_BUSY


def is_disk_full(error: BaseException) -> bool:
    return any(
        getattr(cause, "errno", 0) in (errno.ENOSPC, errno.EDQUOT)
        or getattr(cause, "sqlite_errorcode", 0)
        in (sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR_SHMSIZE)
        or getattr(cause, "sqlstate", "") == _POSTGRESQL_FULL
        for cause in _causes(error)
    )


def _causes(error: BaseException | None) -> Iterator[BaseException]:
    """Undoing a failed write may fail too, and that error then hides the first."""
    while error:
        yield error
        error = error.__cause__ or error.__context__


@dataclass
class Writes:
    """Watches the statements of one request."""

    committed: bool = False
    """Something is saved, which no later failure can undo."""
    shortened: bool = False

    def __call__(self, execute: Callable[..., Any], sql: str, *arguments: Any) -> Any:
        if not (self.shortened or self.committed or connection.in_atomic_block):
            _wait_at_most(settings.LOCK_WAIT_SECONDS)
            self.shortened = True
        result = execute(sql, *arguments)
        if not self.committed and sql.startswith(("INSERT", "UPDATE", "DELETE")):
            transaction.on_commit(self._commit)
        return result

    def _commit(self) -> None:
        self.committed = True
        self.wait_as_usual()

    def wait_as_usual(self) -> None:
        if self.shortened and connection.connection:
            self.shortened = False
            with suppress(Error):  # A broken connection is not used again.
                _wait_at_most(None)


@contextmanager
def short_wait() -> Iterator[Writes]:
    """Give up soon on a lock, until something is committed: what is half done should be finished.

    Elsewhere, as in jobs and commands, the database's own long wait applies.
    """
    writes = Writes()
    try:
        with connection.execute_wrapper(writes):
            yield writes
    finally:
        writes.wait_as_usual()


def _wait_at_most(seconds: float | None) -> None:
    if connection.vendor == "sqlite":
        next(x for x in connection.execute_wrappers if isinstance(x, _Steps)).seconds = seconds
        return
    with connection.wrap_database_errors:
        limit = int(1000 * seconds) if seconds else "DEFAULT"
        connection.connection.execute(f"SET lock_timeout = {limit}")


@dataclass
class _Steps:
    """Waits for SQLite's lock in short steps.

    A connection is closed to other threads while it waits. If the thread that has the lock collects
    one of that connection's old cursors as garbage, each waits for the other until the step ends.
    """

    seconds: float | None = None
    """How long in all. None is the connection's own `timeout`."""

    def __call__(
        self, execute: Callable[..., Any], sql: str, params: Any, many: bool, context: Any
    ) -> Any:
        database = context["connection"]
        if many or database.connection.in_transaction or sql.startswith("SELECT"):
            return execute(sql, params, many, context)
        usual, started = float(database.settings_dict["OPTIONS"]["timeout"]), time.monotonic()
        database.connection.execute(f"PRAGMA busy_timeout = {_STEP_MILLISECONDS}")
        try:
            while True:
                try:
                    return execute(sql, params, many, context)
                except OperationalError as error:
                    over = time.monotonic() - started > (self.seconds or usual)
                    if over or not _is_sqlite_busy(error.__cause__):
                        raise
                time.sleep(0.001)
        finally:
            database.connection.execute(f"PRAGMA busy_timeout = {int(1000 * usual)}")


def wait_in_steps(connection: Any, **_rest: Any) -> None:
    """For the signal `connection_created`. Wrappers come and go at the end of the list."""
    wrappers = connection.execute_wrappers
    if connection.vendor == "sqlite" and not any(isinstance(x, _Steps) for x in wrappers):
        wrappers.insert(0, _Steps())
