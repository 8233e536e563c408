"""Reads JSON files into frozen dataclasses, strictly and exactly, and writes them back."""

import json
from collections import Counter
from collections.abc import Callable
from decimal import Decimal
from functools import cache
from typing import Any, TypeVar

from pydantic import ConfigDict, TypeAdapter, ValidationError
from pydantic_core import ErrorDetails, to_json

from offers.base.errors import InputError, quoted
from offers.base.formats import number
from offers.base.language import gettext as _

MAX_MEGABYTES = 70
"""A report holds these files, and pypdf unpacks no attachment of more than 75,000,000 bytes."""
MAX_VALUES = 2_000_000
ERRORS_SHOWN = 10
_MANY_ERRORS = 1000

T = TypeVar("T")

_adapter: Callable[[type], TypeAdapter[Any]] = cache(TypeAdapter)


class Record:
    """The base of a dataclass that stands in a file: a key that it does not have is an error."""

    __pydantic_config__ = ConfigDict(extra="forbid")


def share_of_limit(data: bytes) -> float:
    """Of the limit that the file is nearer to. `check_size` refuses more than 1."""
    return max(len(data) / (MAX_MEGABYTES * 2**20), data.count(b",") / MAX_VALUES)


def check_size(data: bytes) -> None:
    if len(data) > MAX_MEGABYTES * 2**20:
        raise InputError(_("The file is larger than %(limit)s MB.") % {"limit": MAX_MEGABYTES})
    if data.count(b",") > MAX_VALUES:
        raise InputError(
            _("The file holds more than %(limit)s values.") % {"limit": number(MAX_VALUES)}
        )


def parse(data: bytes) -> Any:
    """The JSON value, with every number exact."""
    check_size(data)
    if not data.strip():
        raise InputError(_("The file is empty."))
    try:
        return json.loads(
            data,
            parse_float=Decimal,
            parse_int=_integer,
            parse_constant=Decimal,
            object_pairs_hook=_without_repeats,
        )
    except UnicodeDecodeError as error:
        raise InputError(
            _("Line %(line)s is not in UTF-8. Save the file as JSON in UTF-8.")
            % {"line": data.count(b"\n", 0, error.start) + 1}
        ) from None
    except json.JSONDecodeError as error:
        raise InputError(
            _("The file is not valid JSON at line %(line)s, column %(column)s (%(cause)s).")
            % {"line": error.lineno, "column": error.colno, "cause": error.msg}
        ) from None
    except RecursionError:
        raise InputError(_("The file is nested too deeply.")) from None
    except ArithmeticError:
        raise InputError(_("The file holds a number with too large an exponent.")) from None


def structure(kind: type[T], value: Any) -> T:
    """Check a JSON value against a dataclass and build it."""
    try:
        record: T = _adapter(kind).validate_python(value)
    except ValidationError as error:
        found = _first_errors(error, value)
        raise InputError("\n".join(_describe(details, value) for details in found)) from None
    return record


def unstructure(record: object) -> dict[str, Any]:
    """A dataclass as a JSON value, without the keys that have their default."""
    value: dict[str, Any] = _adapter(type(record)).dump_python(
        record, mode="json", by_alias=True, exclude_defaults=True
    )
    return value


def render(value: Any) -> str:
    return to_json(value, indent=2).decode() + "\n"


def _first_errors(error: ValidationError, root: Any) -> list[ErrorDetails]:
    """Millions of errors would take gigabytes as objects, so the first are cut from their JSON."""
    if error.error_count() <= _MANY_ERRORS:
        return error.errors(include_url=False)[:ERRORS_SHOWN]
    text, end, found = error.json(include_url=False, include_input=False), 0, []
    for _index in range(ERRORS_SHOWN):
        details, end = json.JSONDecoder().raw_decode(text, end + 1)
        found.append(details | {"input": _value_at(details["loc"], root)})
    return found


def _value_at(path: list[int | str], value: Any) -> Any:
    for step in path:
        try:
            value = value[step]
        except (LookupError, TypeError):
            return None
    return value


def _integer(digits: str) -> int | Decimal:
    # Python refuses to make an int of thousands of digits; the field's check names the place.
    return int(digits) if len(digits) < 20 else Decimal(digits)


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found = dict(pairs)
    if len(found) < len(pairs):
        key = Counter(key for key, _value in pairs).most_common(1)[0][0]
        raise InputError(_("The key “%(key)s” stands twice in one object.") % {"key": quoted(key)})
    return found


def _describe(details: ErrorDetails, root: Any) -> str:
    place = _place(details["loc"], root)
    return f"{place}: {_cause(details)}" if place else _cause(details)


def _place(path: tuple[int | str, ...], value: Any) -> str:
    """A path such as bids[0 “A”].prices.ISDN2D, which names list entries by their id or code."""
    place = ""
    for step in path:
        if isinstance(step, int) and isinstance(value, list) and step < len(value):
            value = value[step]
            label = value.get("id") or value.get("code") if isinstance(value, dict) else None
            place += f"[{step} “{quoted(label)}”]" if isinstance(label, str) else f"[{step}]"
        else:
            value = value.get(step) if isinstance(value, dict) else None
            place += f".{quoted(step)}"
    return place.removeprefix(".")


def _cause(details: ErrorDetails) -> str:
    kind, context = details["type"], details.get("ctx", {})
    if kind == "value_error":
        return str(context["error"])
    if kind in ("literal_error", "enum"):
        return _("“%(value)s” is not one of %(allowed)s.") % {
            "value": quoted(details["input"]),
            "allowed": context["expected"].replace(" or ", ", "),
        }
    if kind == "too_long":
        return _("There are more than %(limit)s entries.") % {
            "limit": number(context["max_length"])
        }
    causes = {
        "unexpected": _("This key is unknown. Check its spelling."),
        "missing": _("This key is required."),
        "dataclass": _("An object in curly brackets is expected here."),
        "dict": _("An object in curly brackets is expected here."),
        "tuple": _("A list in square brackets is expected here."),
        "list": _("A list in square brackets is expected here."),
        "bool": _("Either true or false is expected here."),
        "date": _("A date such as 2026-03-31 is expected here."),
        "datetime": _("A date and time such as 2026-03-31T10:00:00+02:00 is expected here."),
        "time": _("A time such as 07:00 is expected here."),
    }
    return causes.get(kind.partition("_")[0], _("This value is not valid."))
