"""The geometry of charts. Shares here only place shapes; no figure is printed from them."""

from dataclasses import dataclass
from decimal import Decimal

from offers.base.language import gettext as _
from offers.evaluation.result import BidResult, LotResult
from offers.evaluation.tender import Tender
from offers.evaluation.wording import section_name

# Neighbours differ in lightness, so the parts can be told apart in grey print too.
COLOURS = ("#14385c", "#79aede", "#b36b00", "#f0cf8a", "#2f7d5b", "#b9c0ca")
_WHOLE = ""  # No section has a blank name.


@dataclass(frozen=True)
class Segment:
    name: str
    colour: str
    start: str = ""
    width: str = ""
    """In per cent of the longest bar, written for SVG."""


@dataclass(frozen=True)
class SectionChart:
    legend: list[Segment]
    bars: list[tuple[BidResult, list[Segment]]]


def section_chart(tender: Tender, lot: LotResult) -> SectionChart:
    """Each ranked bid's evaluated price as a bar, divided by section."""
    parts = [_parts(tender, result) for result in lot.ranked]
    prices = [result.price or Decimal(0) for result in lot.ranked]
    if any(amount < 0 for own in parts for amount in own.values()) or min(prices, default=0) < 0:
        return _undivided(lot, prices)
    weights = {name: sum(own.get(name, 0) for own in parts) for name in (*lot.sections, _WHOLE)}
    named = [name for name, weight in weights.items() if weight]
    groups = [(_part_name(name), {name}) for name in named]
    if len(named) > len(COLOURS):
        largest = sorted(named, key=weights.__getitem__, reverse=True)[: len(COLOURS) - 1]
        groups = [(_part_name(name), {name}) for name in named if name in largest]
        groups.append((_("Other sections"), set(named) - set(largest)))

    longest = max((result.price or 0 for result in lot.ranked), default=0)
    bars = []
    for result, own in zip(lot.ranked, parts, strict=True):
        whole = sum(own.values())
        scale = 100 * float(result.price or 0) / float(longest * whole) if longest and whole else 0
        start, segments = 0.0, []
        for (name, members), colour in zip(groups, COLOURS, strict=False):
            width = scale * float(sum(own.get(member, 0) for member in members))
            segments.append(Segment(name, colour, f"{start:.3f}", f"{width:.3f}"))
            start += width
        bars.append((result, segments))
    legend = [Segment(name, colour) for (name, _m), colour in zip(groups, COLOURS, strict=False)]
    return SectionChart(legend, bars)


def _undivided(lot: LotResult, prices: list[Decimal]) -> SectionChart:
    """Negative parts cannot be stacked. A negative price runs left from a common zero."""
    low, high = min(0.0, float(min(prices))), max(0.0, float(max(prices)))
    scale = 100 / (high - low) if high > low else 0
    bars = []
    for result, price in zip(lot.ranked, map(float, prices), strict=True):
        start, width = (min(price, 0) - low) * scale, abs(price) * scale
        colour = COLOURS[2] if price < 0 else COLOURS[0]
        bars.append((result, [Segment("", colour, f"{start:.3f}", f"{width:.3f}")]))
    return SectionChart([], bars)


def _part_name(name: str) -> str:
    return _("Stated total, not itemised") if name == _WHOLE else section_name(name)


def _parts(tender: Tender, result: BidResult) -> dict[str, Decimal]:
    if not result.itemised:
        return {_WHOLE: result.price or Decimal(0)}
    sections = result.pricing.of(tender.period).sections
    return {name: getattr(price, tender.compare) for name, price in sections.items()}
