"""Parts a page's lines at the headers of tables."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

from offers.documents.tables.rules import Rules
from offers.documents.tables.strips import Run, Strip
from offers.sheets.contents import numbers_columns
from offers.sheets.headers import HEADER_WORDS, MONEY_ROLES
from offers.sheets.labels import Role, fold, meanings

_MOST_LINES = 9
_LONGEST_LABEL = 60


@dataclass
class Block:
    """A header and the lines under it. A page's first block has no header."""

    header: list[Strip] = field(default_factory=list)
    body: list[Strip] = field(default_factory=list)

    @cached_property
    def key(self) -> list[str]:
        return sorted(fold(" ".join(strip.text for strip in self.header)).split())


def blocks_of(strips: Sequence[Strip], rules: Rules) -> list[Block]:
    blocks, at = [Block()], 0
    while at < len(strips):
        above = blocks[-1].body
        span = _header_at(strips, at, at - len(above), rules)
        if span:
            del above[len(above) - (at - span.start) :]
            blocks.append(Block(list(strips[span.start : span.stop])))
            at = span.stop
            if at < len(strips) and numbers_columns([run.text for run in strips[at].runs]):
                at += 1
        else:
            above.append(strips[at])
            at += 1
    return blocks


def _header_at(strips: Sequence[Strip], at: int, first: int, rules: Rules) -> range | None:
    strip = strips[at]
    if len(strip.runs) < 2 or _has_amounts(strip) or _is_form(strip):
        return None
    known = _known(strip.runs)
    if known < 2 and len(strip.runs) < 4:
        return None
    start, stop = at, at + 1
    while start > first and _joins(strips[start - 1], strips[start:stop], rules):
        start -= 1
    while stop < len(strips) and _joins(strips[stop], strips[start:stop], rules):
        stop += 1
    runs = [run for each in strips[start:stop] for run in each.runs]
    if _names_columns(runs):
        return range(start, stop)
    # In an unknown language, it is the first full line of words above the items.
    over_items = any(each.is_counted for each in strips[stop : stop + 3])
    if len(strip.runs) >= 4 and over_items and not any(s.is_counted for s in strips[: at + 1]):
        return range(start, stop)
    return None


def _has_amounts(strip: Strip) -> bool:
    return any(not run.text.endswith("%") for run in strip.figures)


def _is_form(strip: Strip) -> bool:
    """Fields such as "Place:" and "Date:", and not labels that each end with a colon."""
    return sum(run.text.endswith(":") for run in strip.runs) > 0 and _known(strip.runs) < 3


def _known(runs: Sequence[Run]) -> int:
    return sum(len(run.text) <= _LONGEST_LABEL and bool(meanings(run.text)) for run in runs)


def _names_columns(runs: Sequence[Run]) -> bool:
    roles = {role for run in runs for role, _weight in meanings(run.text)}
    known = _known(runs)
    if known < 2 or known * 3 < len(runs):
        return False
    if len(runs) == 2 and any(len(run.text) > 25 for run in runs):
        return False
    named = roles & {Role.NAME, Role.CODE}
    counted = roles & {Role.QUANTITY, Role.UNIT}
    return bool(named) + bool(counted) + bool(roles & MONEY_ROLES) > 1 or (
        len(counted) == 2 and len(runs) > 2
    )


def _is_label(run: Run) -> bool:
    text = run.text
    return len(text) <= _LONGEST_LABEL and bool(
        text[0].islower() or text[0] in "([/" or meanings(text) or HEADER_WORDS.search(fold(text))
    )


def _is_titled(strip: Strip) -> bool:
    """It starts as a heading does, with a word that no label has."""
    word = strip.runs[0].words[0].text
    return word.istitle() and not meanings(word) and not HEADER_WORDS.search(fold(word))


def _joins(strip: Strip, band: Sequence[Strip], rules: Rules) -> bool:
    """Whether a line holds more of the header's labels."""
    below = strip.top > band[0].top
    near = band[-1] if below else band[0]
    upper, lower = (near, strip) if below else (strip, near)
    gap, height = lower.top - upper.bottom, max(strip.height, near.height)
    if len(band) >= _MOST_LINES or gap > 3 * height or _has_amounts(strip) or _is_form(strip):
        return False
    if gap < -0.2 * height:
        return True
    widest = max(band, key=lambda each: len(each.runs))
    xs = [(run.left + run.right) / 2 for run in widest.runs]
    parted = [bool(rules.floors(x, upper.middle, lower.middle)) for x in xs]
    if not all(parted) and len(rules.walls((upper.bottom + lower.top) / 2)) > 2:
        # Both stand in the header's ruled cells, unless no rule closes these below.
        closed = not below or rules.floors(xs[0], strip.middle, strip.bottom + 4 * height)
        if any(parted) or (closed and rules.walls(strip.middle) == rules.walls(near.middle)):
            return True
    labels = sum(map(_is_label, strip.runs))
    if labels * 3 < len(strip.runs) * 2 or (gap > height and len(strip.runs) < 2):
        return False
    if gap > 1.6 * height and (labels < len(strip.runs) or _is_titled(strip)):
        return False
    if below and len(strip.runs) == 1 and _is_titled(strip):
        return False
    # A title or a heading starts at the left, and labels of prices stand at the right.
    middle = (min(s.runs[0].left for s in band) + max(s.runs[-1].right for s in band)) / 2
    last = strip.runs[-1 if labels == len(strip.runs) else 0]
    right = last.left > middle - 4 * height or (not below and len(strip.runs) == 2 == labels)
    if len(strip.runs) > 2 or right:
        return abs(strip.height - near.height) < 0.35 * near.height
    small = not (strip if below else near).text[0].isupper() and len(strip.runs[0].words) < 4
    if below and not HEADER_WORDS.search(fold(strip.text)):  # or a name goes on from the last page
        small &= len(band) == 1 == len(strip.runs[0].words)
    small &= any(run.overlap(strip.runs[0].left, strip.runs[0].right) > 0 for run in near.runs)
    return not all(parted) and gap < 0.5 * height and (small or _known(strip.runs) > 1)
