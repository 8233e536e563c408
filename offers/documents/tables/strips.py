"""A page's lines as runs of words that may each be a cell, without its running heads and feet."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, pairwise
from statistics import median

from offers.documents.content import Box, Line, Page, Word
from offers.sheets.contents import unit_in
from offers.sheets.labels import fold
from offers.sheets.rows import TOTAL_WORD
from offers.sheets.units import is_unit

CURRENCY = r"(?:Kč|Kc|CZK|EUR|USD|GBP|PLN|zł|[€$£])"
FIGURE = re.compile(
    rf"[-+−–]? ?(?:{CURRENCY} ?)?-?\d[\d .,']*(?:[-–]+)?(?: ?(?:{CURRENCY}(?:/\w+)?|%))?|###+"
)
_DATE = re.compile(r"\d\d?\. ?\d\d?\. ?\d{4}")
_THOUSANDS = re.compile(r"[-+−–€$£]*\d{1,3}")
_GROUP = re.compile(r"\d{3}(?!\d)")
_SIGN = re.compile(rf"{CURRENCY}(?:/\w+)?|,[-–]+")
_GLUED = re.compile(rf"\d+(?: \d{{3}})*(?:[.,]\d+)*(?: (?:{CURRENCY}|%))?(?=[^\W\d])")
_TALL = re.compile(r"[A-Z0-9bdhkl](?:.*[A-Za-z0-9.,:])?|[a-z].*[A-Z0-9bdhkl]")
_AMOUNT = re.compile(r"\d[.,]\d{2,}$|\d \d{3}")
_PAGE_NUMBER = re.compile(r"\b(?:strana|stránka|str\.|page|list č\.):? ?\d+", re.IGNORECASE)
_BARE_NUMBER = re.compile(r"[-– ]*\d{1,3}(?: ?(?:/|z|of) ?\d{1,3})?[-– ]*")
_DIGITS = re.compile(r"\d+")
_MARGIN = 0.12
_EDGE_LINES = 3


class Run:
    """Words that follow each other as in a sentence."""

    __slots__ = ("figure", "left", "right", "text", "words")

    def __init__(self, words: Sequence[Word]) -> None:
        (text, first), last = words[0], words[-1].box
        assert first and last
        if len(words) > 1:
            text = " ".join([word.text for word in words])
        self.words, self.text, self.left, self.right = words, text, first.left, last.right
        self.figure = bool(FIGURE.fullmatch(text)) and not ("." in text and _DATE.fullmatch(text))

    @property
    def box(self) -> Box:
        a, b = box_of(self.words[0]), box_of(self.words[-1])
        return a if a is b else Box(*map(min, a[:2], b[:2]), *map(max, a[2:], b[2:]))

    @property
    def is_unit(self) -> bool:
        return not self.figure and len(self.text) < 12 and self.text != "Kč" and is_unit(self.text)

    @property
    def is_wordy(self) -> bool:
        return not self.figure and sum(map(str.isalpha, self.text[:20])) > 2 and not self.is_unit

    def overlap(self, left: float, right: float) -> float:
        return min(self.right, right) - max(self.left, left)


@dataclass(eq=False)
class Strip:
    """A printed line. `shift` moves it under the columns of its table's first page."""

    page: Page
    runs: list[Run]
    top: float
    bottom: float
    measured: bool
    """Its height tells the size of its letters well."""
    shift: float = 0

    @property
    def height(self) -> float:
        return self.bottom - self.top

    def is_sized_as(self, other: "Strip") -> bool:
        slack = 0.08 if self.measured and other.measured else 0.28
        return abs(self.height - other.height) <= slack * max(self.height, other.height)

    @property
    def middle(self) -> float:
        return (self.top + self.bottom) / 2

    @cached_property
    def text(self) -> str:
        return " ".join(run.text for run in self.runs)

    @cached_property
    def figures(self) -> list[Run]:
        return [run for run in self.runs if run.figure]

    @cached_property
    def is_counted(self) -> bool:
        """It has a unit beside a figure."""
        if len(self.runs) < 3:
            return len(self.runs) == 2 and bool(self.figures) and self.runs[0].is_unit
        return any(
            (a.figure and b.is_unit) or (b.figure and a.is_unit) or is_unit(unit_in(b.text[:25]))
            for a, b in pairwise(self.runs[-1:0:-1] if len(self.runs) > 3 else self.runs)
        ) or (self.runs[-1].figure and is_unit(unit_in(self.runs[-2].text[:25])))

    @cached_property
    def is_full(self) -> bool:
        """It has cells enough to be an item."""
        return len(self.figures) > 1 or self.is_counted


def box_of(word: Word) -> Box:
    assert word.box
    return word.box


def around(boxes: Sequence[Box]) -> Box:
    if len(boxes) == 1:
        return boxes[0]
    left, top, right, bottom = zip(*boxes, strict=True)
    return Box(min(left), min(top), max(right), max(bottom))


def strips_of(page: Page, running: set[tuple[str, int]]) -> list[Strip]:
    space = _space(page)
    strips = [_strip(page, line, space) for line in page.lines if line.phrases]
    edges = {*strips[:_EDGE_LINES], *strips[-_EDGE_LINES:]}
    return [s for s in strips if s not in edges or not _is_running(s, strips, running)]


def running_lines(pages: Sequence[Page]) -> set[tuple[str, int]]:
    """Those that stand at the same height at the foot of several pages."""
    found: Counter[tuple[str, int]] = Counter()
    for page in pages:
        lines = (line for line in page.lines[-_EDGE_LINES:] if line.phrases)
        tops = ((line.text, box_of(line.phrases[0].words[0]).top) for line in lines)
        found.update({_key(text, top) for text, top in tops if top > (1 - _MARGIN) * page.height})
    return {key for key, count in found.items() if count > 1}


def _key(text: str, top: float) -> tuple[str, int]:
    return _DIGITS.sub("0", text), round(top / 6)


def _is_running(strip: Strip, strips: list[Strip], running: set[tuple[str, int]]) -> bool:
    if any(_AMOUNT.search(run.text) for run in strip.figures) or len(strip.runs) > 3:
        return False
    at = strips.index(strip)
    low = strip.top > strip.page.height / 2
    inner = strips[max(at - 1, 0)] if low else strips[min(at + 1, len(strips) - 1)]
    apart = abs(inner.middle - strip.middle) > 1.6 * strip.height
    if _PAGE_NUMBER.search(strip.text):
        return len(strip.runs) > 1 or len(strip.text) < 30 or apart
    outer = not _MARGIN < strip.top / (strip.page.height or 1) < 1 - _MARGIN
    if outer and apart and low and _BARE_NUMBER.fullmatch(strip.runs[-1].text):
        return not TOTAL_WORD.search(fold(strip.text)) and not strip.is_full
    repeated = _key(strip.text, box_of(strip.runs[0].words[0]).top) in running
    return repeated and low and not strip.figures and (apart or at == len(strips) - 1)


def _space(page: Page) -> float:
    """The widest gap between the words of one cell, in heights of a line."""
    if page.scanned:
        return 0.7
    gaps = [
        (b.box.left - a.box.right) / (a.box.bottom - a.box.top or 1)
        for line in page.lines[:: len(page.lines) // 8 + 1]
        for phrase in line.phrases
        for a, b in pairwise(phrase.words[:4])
        if a.box and b.box
    ]
    return max(0.45, 1.35 * median(gaps)) if gaps else 0.45


def _strip(page: Page, line: Line, space: float) -> Strip:
    longest = max(line.phrases, key=lambda phrase: len(phrase.words)).words
    # A word's box is only as high as its first and last letters.
    everything = (word for phrase in line.phrases for word in phrase.words)
    plain = next((w for w in chain(longest, everything) if _TALL.fullmatch(w.text)), None)
    if plain and not page.scanned:
        _left, top, _right, bottom = box_of(plain)
    else:
        _left, top, _right, bottom = around([box_of(word) for word in longest])
    wide = space * max(bottom - top, line.size)
    runs: list[Run] = []
    for phrase in line.phrases:
        for words in _chains(phrase.words, wide) if len(phrase.words) > 1 else [phrase.words]:
            signed = runs and len(words) == 1 and runs[-1].figure and _SIGN.fullmatch(words[0].text)
            if signed and box_of(words[0]).left - runs[-1].right < 2 * wide:
                runs[-1] = Run([*runs[-1].words, *words])
                continue
            run = Run(words)
            runs += [run] if run.figure else (runs and _unit_and_figure(run)) or _unglued(run)
    if len(runs) > 1 and _is_justified(runs, bottom - top):
        runs = [Run([word for run in runs for word in run.words])]
    return Strip(page, runs, top, bottom, plain is not None and not page.scanned)


def _is_justified(runs: Sequence[Run], height: float) -> bool:
    """A stretched line of prose has the same gap between most of its words."""
    if any(not 0 < b.left - a.right < 2 * height for a, b in pairwise(runs)):
        return False
    boxes = [box_of(word) for run in runs for word in run.words]
    gaps = sorted(b.left - a.right for a, b in pairwise(boxes))
    return len(gaps) > 5 and gaps[-1] < 1.3 * gaps[len(gaps) // 2]


def _unit_and_figure(run: Run) -> list[Run]:
    """Cells with no padding leave only a space between a unit and its quantity."""
    if run.text[0].islower() and run.text[-1].isdigit() and len(run.words) > 1:
        unit, figure = Run(run.words[:1]), Run(run.words[1:])
        if unit.is_unit and figure.figure:
            return [unit, figure]
    return []


def _unglued(run: Run) -> list[Run]:
    """A figure that touches the text of the next cell comes as one word with it."""
    found = _GLUED.match(run.text)
    rest = run.text[found.end() :] if found else ""
    if not found or not (is_unit(rest) or (rest[0].isupper() and rest[:3].isalpha())):
        return [run]
    at, cut = found[0].count(" "), len(found[0].rpartition(" ")[2])
    text, box = run.words[at].text, box_of(run.words[at])
    x = box.left + (box.right - box.left) * cut / len(text)
    halves = Word(text[:cut], box._replace(right=x)), Word(text[cut:], box._replace(left=x))
    return [Run([*run.words[:at], halves[0]]), Run([halves[1], *run.words[at + 1 :]])]


def _chains(words: Sequence[Word], wide: float) -> Sequence[Sequence[Word]]:
    """Text that is printed over other text forms a chain of its own."""
    chains = [[words[0]]]
    for word in words[1:]:
        left, last = box_of(word).left, chains[-1][-1]
        gap = left - box_of(last).right
        under = len(chains) > 1 and 0 < left - box_of(chains[-2][-1]).right <= wide
        if under and not (0 < gap <= wide and word.text[0].isdigit()):
            chains[-2].append(word)
        elif gap < -wide / 2 or _are_two_figures(chains[-1], word):
            chains.append([word])
        elif gap <= wide or _belong_together(last.text, word.text, gap < 1.5 * wide):
            chains[-1].append(word)
        else:
            chains.append([word])
    return chains


def _belong_together(one: str, other: str, near: bool) -> bool:
    """A number's thousands, or the words of a justified sentence, may stand wider apart."""
    if near and _THOUSANDS.fullmatch(one) and _GROUP.match(other):
        return True
    return all(text[0].islower() and not is_unit(text) for text in (one, other))


def _are_two_figures(before: Sequence[Word], word: Word) -> bool:
    if not (before[0].text[-1].isdigit() and word.text[-1].isdigit()):
        return False
    if _THOUSANDS.fullmatch(before[-1].text) and _GROUP.match(word.text):
        return False
    return all(FIGURE.fullmatch(each.text) for each in (*before, word))
