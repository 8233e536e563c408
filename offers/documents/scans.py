"""Turns a page's picture upright, takes the rules out of it and reads its words.

A scan's boxes are on the upright picture, so whoever shows them calls `upright` too.
"""

import time
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from offers.base.errors import InputError
from offers.base.language import gettext as _
from offers.documents import tesseract
from offers.documents.content import Box, Page
from offers.documents.layout import Piece, lines_of
from offers.documents.limits import Limits

Mask = NDArray[np.bool_]

_MOST_PIXELS = 25_000_000
_CONTRAST = 40
# In points. A rule is longer than any stroke of a letter.
_LEVEL_RULE, _UPRIGHT_RULE, _BESIDE_RULE = 40, 22, 1.7
_SAMPLE = 250


@dataclass(frozen=True)
class Scan:
    """`scale` is in pixels to a point."""

    image: Image.Image
    scale: float


def scale_for(width: float, height: float) -> float:
    """300 dpi, or less for a page that is larger than A3."""
    return float(
        min(
            300 / 72, (_MOST_PIXELS / max(width * height, 1)) ** 0.5, 16_000 / max(width, height, 1)
        )
    )


class Recogniser:
    """Reads the scans of one file, until its time is up."""

    def __init__(self, limits: Limits) -> None:
        self._end = time.monotonic() + limits.recognising_seconds

    def check(self) -> None:
        tesseract.require()
        if time.monotonic() > self._end:
            raise InputError(
                _(
                    "The file has too many scanned pages to read at once. "
                    "Split it and add the parts."
                )
            )

    def page(self, number: int, size: tuple[float, float], render: Callable[[], Scan]) -> Page:
        try:
            self.check()
            scan = upright(render())
            pieces, rules = words_and_rules(scan)
        except InputError as error:
            return Page(number, (), *size, scanned=True, unread=str(error))
        width, height = (side / scan.scale for side in scan.image.size)
        unread = "" if pieces or _is_blank(scan) else str(tesseract.illegible())
        return Page(
            number, lines_of(pieces, rules), width, height, rules, scanned=True, unread=unread
        )


def upright(scan: Scan) -> Scan:
    if not tesseract.program():
        return scan
    image = scan.image
    if abs(angle := _skew(scan)) >= 0.05:
        image = image.rotate(angle, Image.Resampling.BICUBIC, fillcolor="white")
    if turn := _turn(Scan(image, scan.scale)):
        image = image.rotate(turn, expand=True)
    return Scan(image, scan.scale)


def words_and_rules(scan: Scan) -> tuple[list[Piece], list[Box]]:
    """No words where most are guesses, as in a photograph."""
    if _is_blank(scan):
        return [], []
    image, rules = _without_rules(scan)
    words = tesseract.recognise(image, scan.scale * 72)
    if _legible(words) < max(sum(len(word.piece[4]) for word in words) / 5, 4):
        return [], rules
    words = tesseract.with_second_look(image, scan.scale * 72, words)
    s = scan.scale
    return [
        (left / s, top / s, right / s, bottom / s, text)
        for (left, top, right, bottom, text), confidence in words
        if confidence >= 50 or len(text) > 2 or any(map(str.isdigit, text))
    ], rules


def _legible(words: list[tesseract.Recognised]) -> int:
    return sum(len(w.piece[4]) for w in words if w.confidence >= 75 and len(w.piece[4]) > 2)


def _ink(scan: Scan) -> tuple[Mask, int]:
    """Thin dark strokes at about 100 dpi, and how many pixels make one of them."""
    step = max(round(scan.scale * 72 / 100), 1)
    grey = np.asarray(scan.image.convert("L").reduce(step))
    return _beside(grey, 2).astype(np.int16) - grey > _CONTRAST, step


def _is_blank(scan: Scan) -> bool:
    return int(_ink(scan)[0].sum()) < 100


def _skew(scan: Scan) -> float:
    """The angle at which the ink falls into the sharpest rows and columns."""
    ys, xs = np.nonzero(_ink(scan)[0])
    if len(xs) < 500:
        return 0
    ys, xs = ys[:: len(ys) // 60_000 + 1], xs[:: len(xs) // 60_000 + 1]

    def sharpness(angle: float) -> tuple[int, float]:
        slope = np.tan(np.radians(angle))
        profiles = (np.rint(ys - xs * slope), np.rint(xs + ys * slope))
        counts = (np.bincount((p - p.min()).astype(np.intp)) for p in profiles)
        return sum(int((np.diff(count) ** 2).sum()) for count in counts), -abs(angle)

    rough = max(np.arange(-32, 33) / 4, key=sharpness)
    return float(max(rough + np.arange(-10, 11) / 40, key=sharpness))


def _turn(scan: Scan) -> int:
    """Tries the square with the most ink each way up. The turn is anticlockwise."""
    ink, step = _ink(scan)
    side = round(_SAMPLE * scan.scale / step)
    left, top = max(
        (
            (x, y)
            for y in range(0, max(ink.shape[0] - side // 2, 1), side // 4 + 1)
            for x in range(0, max(ink.shape[1] - side // 2, 1), side // 4 + 1)
        ),
        key=lambda at: np.count_nonzero(ink[at[1] : at[1] + side, at[0] : at[0] + side]),
    )
    right, bottom = min(left + side, ink.shape[1]), min(top + side, ink.shape[0])
    square = scan.image.crop((left * step, top * step, right * step, bottom * step))
    sample = _without_rules(Scan(square, scan.scale))[0]
    scores = {}
    for turn in (0, 270, 90, 180):
        words = tesseract.recognise(sample.rotate(turn, expand=True), scan.scale * 72)
        scores[turn] = _legible(words)
        if scores[turn] > max(sum(len(word.piece[4]) for word in words) * 0.6, 30):
            break
    best = max(scores, key=scores.__getitem__)
    return best if scores[best] > 1.5 * scores[0] + 8 else 0


def _beside(grey: NDArray[np.uint8], reach: int) -> NDArray[np.uint8]:
    """For each pixel, the lightest shade that lies on two opposite sides of it: the paper's."""
    wide, (height, width) = np.pad(grey, reach, mode="edge"), grey.shape
    paper = np.zeros_like(grey)
    for y, x in ((0, 0), (0, reach), (0, 2 * reach), (reach, 0)):
        one, other = wide[y:, x:], wide[2 * reach - y :, 2 * reach - x :]
        np.maximum(paper, np.minimum(one[:height, :width], other[:height, :width]), out=paper)
    return paper


def _without_rules(scan: Scan) -> tuple[Image.Image, list[Box]]:
    grey = np.array(scan.image.convert("L"))
    paper = _beside(grey, max(round(_BESIDE_RULE * scan.scale), 2))
    ink = paper.astype(np.int16) - grey > _CONTRAST
    level = _strokes(ink, round(_LEVEL_RULE * scan.scale))
    standing = _strokes(np.ascontiguousarray(ink.T), round(_UPRIGHT_RULE * scan.scale))
    for pixels, shade, strokes in ((grey, paper, level), (grey.T, paper.T, standing)):
        for row, start, end in strokes:
            span = slice(max(start - 2, 0), end + 2)
            pixels[max(row - 2, 0) : row + 3, span] = np.median(shade[row, start:end:8])
    boxes = [*_merged(level), *((t, x, b, r) for x, t, r, b in _merged(standing))]
    return Image.fromarray(grey), [Box(*(edge / scan.scale for edge in box)) for box in boxes]


def _strokes(ink: Mask, length: int) -> list[tuple[int, int, int]]:
    """The row, start and end of each long run of ink."""
    rows, places = np.nonzero(np.diff(ink, axis=1, prepend=False, append=False))
    starts, ends = places[::2], places[1::2]
    long = ends - starts >= length
    return list(
        zip(rows[::2][long].tolist(), starts[long].tolist(), ends[long].tolist(), strict=True)
    )


def _merged(strokes: list[tuple[int, int, int]]) -> list[tuple[int, int, int, int]]:
    """Runs that touch make one rule, given by its middle so that a slight slant adds no width."""
    done: list[tuple[int, int, int, int]] = []
    growing: list[tuple[int, int, int, int]] = []
    for row, start, end in strokes:
        left, top, right, others = start, row, end, []
        for box in growing:
            if box[3] < row - 1:
                done.append(box)
            elif box[0] <= end + 3 and start <= box[2] + 3:
                left, top, right = min(left, box[0]), min(top, box[1]), max(right, box[2])
            else:
                others.append(box)
        growing = [*others, (left, top, right, row)]
    return [(x, (t + b) // 2 - 1, r, (t + b) // 2 + 2) for x, t, r, b in done + growing]
