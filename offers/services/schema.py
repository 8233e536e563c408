"""Keeps the database's tables in step with this version of the app."""

import sqlite3
from contextlib import closing
from pathlib import Path

from django.conf import settings
from django.core.management import call_command
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder
from django.utils import timezone
from django.utils.translation import gettext as _
from filelock import FileLock

from offers.base.errors import InputError

Migration = tuple[str, str]


def applied() -> set[Migration]:
    return set(MigrationRecorder(connection).applied_migrations())


def refuse_newer(migrations: set[Migration]) -> None:
    if migrations - set(MigrationLoader(None).disk_migrations):
        raise InputError(_("The data is from a newer version of Tenderapp. Install that version."))


def outdated() -> bool:
    executor = MigrationExecutor(connection)
    refuse_newer({key for key in applied() if key[0] == "offers"})
    return bool(executor.migration_plan(executor.loader.graph.leaf_nodes()))


def require_current() -> None:
    """Set up an empty database, but leave an upgrade to the administrator."""
    with exclusively():
        if not applied():
            call_command("migrate", verbosity=0)
        elif outdated():
            raise InputError(
                _("The database is from an older version. Run “tenderapp migrate” to upgrade it.")
            )


def exclusively() -> FileLock:
    """Held while the tables change, as several servers may start at once."""
    return FileLock(Path(settings.DATA_DIR) / "schema.lock")


def save_copy(occasion: str) -> Path | None:
    """Copy an SQLite database into the data folder. PostgreSQL is left to `backup`."""
    if connection.vendor != "sqlite" or not applied():
        return None
    folder = Path(settings.DATA_DIR) / "copies"
    folder.mkdir(mode=0o700, exist_ok=True)
    path = folder / f"{timezone.localtime():%Y-%m-%d-%H%M%S}-before-{occasion}.sqlite3"
    unfinished = path.with_suffix(".part")
    with closing(sqlite3.connect(unfinished)) as copy:
        connection.connection.backup(copy)
    return unfinished.replace(path)
