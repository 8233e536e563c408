"""A bid's call rates as rows of a sheet."""

from collections.abc import Sequence

from offers.base.language import gettext as _
from offers.evaluation.tender import Entry, SampleRow
from offers.evaluation.wording import direction_name

RATE_UNITS = {"per_minute": "min", "per_second": "s"}


def rate_code(direction: str, kind: str) -> str:
    """The code of the row that holds a direction's price per minute or per second."""
    return f"{direction}/{RATE_UNITS[kind]}"


def directions_of(entries: Sequence[Entry]) -> list[str]:
    return list(dict.fromkeys(e.direction for e in entries if isinstance(e, SampleRow)))


def rate_names(direction: str) -> dict[str, str]:
    name = {"direction": direction_name(direction)}
    return {
        "per_minute": _("%(direction)s: a minute") % name,
        "per_second": _("%(direction)s: a second after the first block (optional)") % name,
    }
