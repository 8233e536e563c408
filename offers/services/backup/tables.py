"""Tables as lines of JSON: the columns' names, then the rows. No model's own code runs."""

import base64
import json
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from typing import IO, Any

from django.apps import apps
from django.core.management.color import no_style
from django.db import connection, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.db.models import BinaryField, Model

from offers.base import jsonfile
from offers.services.schema import Migration

# Sessions, failed sign-ins and queued work belong to the running server.
KEPT_APPS = {"admin", "auth", "contenttypes", "offers"}
PASSING_MODELS = {"offers.job"}
MAX_ROW_MEGABYTES = 100

Table = type[Model]


def tables_at(migrations: set[Migration]) -> dict[str, Table]:
    """The tables as these migrations left them, by their file's name in a backup."""
    state = MigrationLoader(None).project_state(_latest(migrations))
    return {
        f"tables/{model._meta.db_table}.jsonl": model
        for model in state.apps.get_models(include_auto_created=True)
        if model._meta.label_lower not in PASSING_MODELS and not model._meta.proxy
    }


@contextmanager
def snapshot() -> Iterator[None]:
    """Every read sees the same moment, and no writer has to wait."""
    begin = "BEGIN DEFERRED" if _on_sqlite() else "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY"
    with connection.cursor() as cursor:
        cursor.execute(begin)
        try:
            yield
        finally:
            cursor.execute("ROLLBACK")


def dump(table: Table) -> Iterator[bytes]:
    names = [field.attname for field in table._meta.local_concrete_fields]
    yield _line(names)
    yield from map(_line, table._base_manager.order_by("pk").values_list(*names).iterator())


def holds_data() -> bool:
    with connection.cursor() as cursor:
        for name in _own_tables():
            if name.startswith("offers_"):
                cursor.execute(f"SELECT 1 FROM {connection.ops.quote_name(name)} LIMIT 1")
                if cursor.fetchone():
                    return True
    return False


@contextmanager
def rebuilding(migrations: set[Migration]) -> Iterator[None]:
    """One transaction that starts with empty tables as these migrations left them."""
    with connection.constraint_checks_disabled(), transaction.atomic():
        with connection.cursor() as cursor:
            for name in _own_tables():
                cascade = "" if _on_sqlite() else "CASCADE"
                cursor.execute(f"DROP TABLE {connection.ops.quote_name(name)} {cascade}")
        MigrationExecutor(connection).migrate(_latest(migrations))
        if not _on_sqlite():
            # A migration that adds a foreign key leaves it immediate.
            with connection.cursor() as cursor:
                cursor.execute("SET CONSTRAINTS ALL DEFERRED")
        yield


def load(table: Table, file: IO[bytes]) -> None:
    rows = map(json.loads, iter(lambda: file.readline(MAX_ROW_MEGABYTES * 2**20), b""))
    by_name = {field.attname: field for field in table._meta.local_concrete_fields}
    fields = [by_name[name] for name in next(rows, [])]
    quote = connection.ops.quote_name
    insert = "INSERT INTO {} ({}) VALUES ({})".format(
        quote(table._meta.db_table),
        ", ".join(quote(str(field.column)) for field in fields),
        ", ".join(["%s"] * len(fields)),
    )
    with connection.cursor() as cursor:
        database = cursor.db
        while batch := list(islice(rows, 1000)):
            values = [
                [_stored(*pair, database) for pair in zip(fields, row, strict=True)]
                for row in batch
            ]
            cursor.executemany(insert, values)
        for statement in connection.ops.sequence_reset_sql(no_style(), [table]):
            cursor.execute(statement)


def _line(values: object) -> bytes:
    return json.dumps(values, ensure_ascii=False, default=_text).encode() + b"\n"


def _text(value: object) -> str:
    if isinstance(value, jsonfile.Record):
        return json.dumps(jsonfile.unstructure(value))
    return base64.b64encode(value).decode() if isinstance(value, bytes | memoryview) else str(value)


def _stored(field: Any, value: Any, database: Any) -> Any:
    if isinstance(field, BinaryField) and value is not None:
        value = base64.b64decode(value)
    return field.get_db_prep_save(value, database)


def _latest(migrations: set[Migration]) -> list[Migration]:
    nodes = MigrationLoader(None).graph.node_map
    return sorted(
        key for key in migrations if not any(each.key in migrations for each in nodes[key].children)
    )


def _own_tables() -> list[str]:
    prefixes = ("django_", *(f"{app.label}_" for app in apps.get_app_configs()))
    return [name for name in connection.introspection.table_names() if name.startswith(prefixes)]


def _on_sqlite() -> bool:
    return connection.vendor == "sqlite"
