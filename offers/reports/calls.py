"""The charts and tables of call records. They are for pages, and never enter a document."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

from offers.base.language import gettext as _
from offers.tariffs.comparison import RealComparison
from offers.tariffs.real_usage.wording import traffic_name, usage_kinds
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


def unpriced_rows(
    real: RealComparison, directions: Sequence[Direction]
) -> list[tuple[str, list[int]]]:
    """Each kind of record that has no price, with its count under each bid."""
    rows: dict[str, Counter[int]] = defaultdict(Counter)
    for place, cost in enumerate(real.costs):
        for traffic, count in real.unpriced.items():
            rows[traffic_name(traffic, directions)][place] += count
        for (service, roaming), count in cost.bill.unrated_services.items() if cost.bill else ():
            name = (
                _("%(service)s in roaming, not in the tariff")
                if roaming
                else _("%(service)s, not in the tariff")
            )
            rows[name % {"service": usage_kinds()[service]}][place] += count
    return _by_bid(real, rows)


def mix_rows(real: RealComparison) -> list[tuple[str, list[int]]]:
    """Each plan and then each pack, with how many lines take it under each bid."""
    rows: dict[str, Counter[int]] = defaultdict(Counter)
    for part in "plans", "packs":
        for place, cost in enumerate(real.costs):
            for name, count in Counter(getattr(cost.bill, part, {}).values()).most_common():
                rows[name][place] += count
    return _by_bid(real, rows)


def line_rows(real: RealComparison) -> list[tuple[str, list[str]]]:
    """Each line, with its plan and pack under each bid."""
    bills = [cost.bill for cost in real.costs if cost.bill]
    return [
        (line, [" + ".join(filter(None, (x.plans.get(line), x.packs.get(line)))) for x in bills])
        for line in sorted({line for bill in bills for line in (*bill.plans, *bill.packs)})
    ]


def _by_bid(real: RealComparison, rows: dict[str, Counter[int]]) -> list[tuple[str, list[int]]]:
    return [(name, [x[place] for place in range(len(real.costs))]) for name, x in rows.items()]


def _bars(counts: Iterable[tuple[str, int]]) -> list[Bar]:
    counts = list(counts)
    most = max((count for _name, count in counts), default=0) or 1
    return [Bar(name, count, f"{100 * count / most:.2f}") for name, count in counts]
