"""Where the lead passes to another bid as one figure moves up or down."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

# A search looks at these factors in turn, close together near 1, and then halves the last step.
FARTHEST = 1000
_STEPS = [FARTHEST ** ((step / 30) ** 2) for step in range(1, 31)]
_HALVINGS = 45


class Straight(NamedTuple):
    """A figure that is `fixed` + `slope` × whatever moves."""

    fixed: Fraction
    slope: Fraction


@dataclass(frozen=True)
class Crossing:
    at: Fraction
    to: str
    """The id of the bid that leads beyond it."""


Both = tuple[Crossing | None, Crossing | None]
"""The first crossing on the way down, and on the way up."""


def exact(costs: Mapping[str, Straight], leader: str) -> Both:
    """For straight lines, of which the lowest leads. Nothing moves to zero or below."""
    own = costs[leader]
    downs, ups = [], []
    for id, rival in costs.items():
        steeper = rival.slope - own.slope
        if steeper and (at := (own.fixed - rival.fixed) / steeper) > 0:
            # Of two that cross at one point, the one that draws away faster leads beyond it.
            if steeper > 0:
                downs.append((-at, -steeper, id))
            else:
                ups.append((at, steeper, id))
    return _first(downs), _first(ups)


def _first(found: list[tuple[Fraction, Fraction, str]]) -> Crossing | None:
    if not found:
        return None
    at, _steeper, id = min(found)
    return Crossing(abs(at), id)


def searched(usurper: Callable[[float], str | None]) -> Both:
    """For any curves. `usurper` names the bid that has taken the lead at a factor, if one has."""
    return _search(usurper, (1 / step for step in _STEPS)), _search(usurper, _STEPS)


def _search(usurper: Callable[[float], str | None], factors: Iterable[float]) -> Crossing | None:
    held = 1.0
    for lost in factors:
        if to := usurper(lost):
            for _ in range(_HALVINGS):
                middle = (held + lost) / 2
                if other := usurper(middle):
                    lost, to = middle, other
                else:
                    held = middle
            return Crossing(Fraction(f"{lost:.7f}"), to)
        held = lost
    return None
