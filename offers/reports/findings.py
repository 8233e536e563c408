"""The geometry of the charts of scores and margins. No figure is printed from it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import cycle

from offers.evaluation.result import BidResult, LotResult
from offers.evaluation.sensitivity import BreakEven, Margin, WeightMargin
from offers.evaluation.wording import section_name
from offers.reports.charts import COLOURS, SectionChart, Segment

SECTIONS_SHOWN = 12
REACH = 8
"""A margin's axis runs from an eighth of today's figure to eight times it."""


@dataclass(frozen=True)
class ScoreChart(SectionChart):
    currency: str = ""
    """Set where the score is an amount of money."""


def score_chart(lot: LotResult) -> ScoreChart:
    """Each ranked bid's score as a bar, divided by criterion, out of the sum of the weights."""
    criteria = lot.tender.criteria
    legend = [Segment(c.label, colour) for c, colour in zip(criteria, cycle(COLOURS))]
    most = float(sum(criterion.weight for criterion in criteria))
    bars = [(r, _segments(r, legend, most)) for r in lot.ranked if r.parts]
    money = lot.tender.ranking == "adjusted_price"
    return ScoreChart(legend, bars, lot.tender.currency if money else "")


def _segments(result: BidResult, legend: Sequence[Segment], most: float) -> list[Segment]:
    start, segments = 0.0, []
    for part, key in zip(result.parts, legend, strict=True):
        width = 100 * float(part.points) / most
        segments.append(Segment(key.name, key.colour, f"{start:.3f}", f"{width:.3f}"))
        start += width
    return segments


@dataclass(frozen=True)
class Band:
    """The stretch of an axis on which the leader holds, in per cent of the axis."""

    name: str
    message: str
    start: str
    width: str


@dataclass(frozen=True)
class MarginChart:
    bands: list[Band]
    more: int = 0
    """How many wider margins are left out."""


def break_even_chart(lot: LotResult, most: int = SECTIONS_SHOWN) -> MarginChart:
    margins = lot.sensitivity.break_evens
    bands = [_band(section_name(margin.section), margin) for margin in margins[:most]]
    return MarginChart(bands, len(margins) - len(bands))


def weight_chart(lot: LotResult) -> MarginChart:
    return MarginChart([_band(m.criterion.label, m) for m in lot.sensitivity.weights])


def _band(name: str, margin: BreakEven | WeightMargin) -> Band:
    start, end = _ends(margin)
    return Band(name, margin.message, f"{start:.3f}", f"{max(end - start, 0):.3f}")


def _ends(margin: Margin) -> tuple[float, float]:
    def place(ratio: float) -> float:
        return 50 + 50 * math.log(min(max(ratio, 1 / REACH), REACH), REACH)

    down, up, now = margin.down, margin.up, margin.now
    return (
        place(float(down.exact / now)) if down and now else 0,
        place(float(up.exact / now)) if up and now else 100,
    )
