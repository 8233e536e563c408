"""Copies the fields that a model and a dataclass both have under one name.

The `strict_` functions raise TypeError for a field of the dataclass that has no column, unless the
caller gives it by name or lists it in `elsewhere`. The others skip such a field, so they are for
copying a part of a record, never for storing or reading a whole one.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import fields
from datetime import datetime
from functools import cache
from typing import Any, TypeVar

from django.db.models import Model

from offers.base.values import check_moment

R = TypeVar("R")
M = TypeVar("M", bound=Model)


def strict_record(
    kind: type[R], row: Model, /, *, elsewhere: tuple[str, ...] = (), **given: Any
) -> R:
    _check_fields(kind, type(row), elsewhere, given)
    return kind(**record_values(kind, row) | given)


def strict_row(
    model: type[M], record: object, /, *, elsewhere: tuple[str, ...] = (), **given: Any
) -> M:
    _check_fields(type(record), model, elsewhere, given)
    return model(**row_values(model, record) | given)


def strict_row_values(model: type[Model], record: object) -> dict[str, Any]:
    """For a record that is stored in the row of the record that holds it."""
    _check_fields(type(record), model, (), ())
    return row_values(model, record)


def to_record(kind: type[R], row: Model, **given: Any) -> R:
    """A blank text field becomes None where that is the dataclass's default."""
    return kind(**record_values(kind, row) | given)


def record_values(kind: type, row: Model) -> dict[str, Any]:
    values = {}
    for name, blank in _shared(kind, type(row)):
        value = getattr(row, name)
        if isinstance(value, datetime):
            value = check_moment(value)
        values[name] = blank if value == "" else value
    return values


def to_row(model: type[M], record: object, **given: Any) -> M:
    return model(**row_values(model, record) | given)


def row_values(model: type[Model], record: object) -> dict[str, Any]:
    values = {name: getattr(record, name) for name, _blank in _shared(type(record), model)}
    return {name: value for name, value in values.items() if value is not None}


def grouped(rows: Iterable[M], key: Callable[[M], Any]) -> dict[Any, list[M]]:
    groups = defaultdict(list)
    for row in rows:
        groups[key(row)].append(row)
    return groups


def _check_fields(kind: type, model: type, elsewhere: Iterable[str], given: Iterable[str]) -> None:
    if lost := _without_column(kind, model).difference(elsewhere, given):
        raise TypeError(
            f"{model.__name__} has no column for {', '.join(sorted(lost))} of "
            f"{kind.__module__}.{kind.__name__}. Add a column of the same name, give the value, "
            "or list the field in `elsewhere` and copy it there."
        )


def _find_without_column(kind: Any, model: type[Model]) -> frozenset[str]:
    return frozenset(f.name for f in fields(kind)) - {name for name, _blank in _shared(kind, model)}


def _find_shared(kind: Any, model: type[Model]) -> list[tuple[str, str | None]]:
    columns = {f.name for f in model._meta.concrete_fields if not (f.is_relation or f.primary_key)}
    return [(f.name, None if f.default is None else "") for f in fields(kind) if f.name in columns]


_shared: Callable[[type, type], list[tuple[str, str | None]]] = cache(_find_shared)
_without_column: Callable[[type, type], frozenset[str]] = cache(_find_without_column)
