"""The charts of call records. They are for the officer's page, and never enter a document."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

from offers.base.language import gettext as _
from offers.tariffs.sample import LENGTHS, Direction, Summary


@dataclass(frozen=True)
class Bar:
    """`size` is in per cent of the longest bar, written for SVG."""

    name: str
    count: int
    size: str


def by_direction(summary: Summary, directions: Sequence[Direction]) -> list[Bar]:
    counts = (
        (row.name, summary.calls[row.code, False] + summary.calls[row.code, True])
        for row in directions
    )
    return _bars((name, count) for name, count in counts if count)


def by_hour(summary: Summary) -> list[Bar]:
    return _bars((str(hour), summary.hours[hour]) for hour in range(24))


def by_length(summary: Summary) -> list[Bar]:
    edges = [f"{most // 60} min" if most >= 60 else f"{most} s" for most in LENGTHS]
    names = [
        _("up to %(length)s") % {"length": edges[0]},
        *(f"{shorter} – {longer}" for shorter, longer in pairwise(edges)),
        _("over %(length)s") % {"length": edges[-1]},
    ]
    return _bars((name, summary.lengths[place]) for place, name in enumerate(names))


def _bars(counts: Iterable[tuple[str, int]]) -> list[Bar]:
    counts = list(counts)
    most = max((count for _name, count in counts), default=0) or 1
    return [Bar(name, count, f"{100 * count / most:.2f}") for name, count in counts]
