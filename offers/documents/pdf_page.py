"""The words, rules and pictures that pdfium finds on a page, in points from its top left corner.

pdfium is not thread-safe and a bad file can crash it, so a server calls this in a child process.
"""

import ctypes
import math
import re
import unicodedata
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import compress, pairwise, repeat
from typing import NamedTuple

import numpy as np
import pypdfium2 as pdfium
import pypdfium2.raw as raw

from offers.documents import pdf_bulk as bulk
from offers.documents.content import Box
from offers.documents.layout import Piece
from offers.documents.texts import clean

# pdfium marks a hyphen at the end of a line, and puts no break after it.
_WORD = re.compile("[^\\s\x02\ufffe]+[\x02\ufffe]?|[\x02\ufffe]")
_ODD = re.compile("[^ -~\xa0-\xac\xae-\u017f\r\n–„“]")
_NO_LETTER = re.compile("[\x00\x01\x03-\x08\x0e-\x1f\x7f-\x9f\ue000-\uf8ff\ufffd\uffff]")
_LIGATURES = {code: unicodedata.normalize("NFKC", chr(code)) for code in range(0xFB00, 0xFB07)}
_MENDED = {**_LIGATURES, 0x02: "-", 0xFFFE: "-", 0xAD: "-", 0x00: "\ufffd"}
_THIN = 3.0
_SHORT = 4.0
_MOST_SEGMENTS = 5000


class Picture(NamedTuple):
    """`size` is in bytes, as it is stored."""

    box: Box
    pixels: int
    size: int


@dataclass
class Drawn:
    """`turn` is how far the page was turned clockwise, in degrees, to make its text upright."""

    width: float
    height: float
    turn: int = 0
    pieces: list[Piece] = field(default_factory=list)
    sideways: list[Piece] = field(default_factory=list)
    rules: list[Box] = field(default_factory=list)
    pictures: list[Picture] = field(default_factory=list)
    shapes: int = 0
    hidden_text: bool = False
    garbled: bool = False


def drawn_on(page: pdfium.PdfPage) -> Drawn:
    text_page = page.get_textpage()
    try:
        text = _text(text_page)
        garbled = _is_garbage(text)
        words = [] if garbled else list(_WORD.finditer(text))
        sample = [word.start() for word in words[:: len(words) // 15 + 1]]
        angles = Counter(_angle(text_page, index) for index in sample)
        rotation = max((0, 90, 180, 270), key=angles.__getitem__) if words else page.get_rotation()
        frame, width, height = _frame(page, rotation)
        drawn = Drawn(width, height, (rotation - page.get_rotation()) % 360, garbled=garbled)
        drawn.hidden_text = 2 * sum(_is_hidden(text_page, i) for i in sample) > len(sample)
        if words:
            _add_words(drawn, text_page, words, frame, rotation)
    finally:
        text_page.close()
    _add_objects(drawn, bulk.page_objects(page), frame)
    return drawn


def _text(text_page: pdfium.PdfTextPage) -> str:
    """One character for each of pdfium's indexes."""
    count = text_page.count_chars()
    buffer = (ctypes.c_ushort * (count + 1))()
    if raw.FPDFText_GetText(text_page, 0, count, buffer) == count + 1:
        text = bytes(buffer)[:-2].decode("utf-16-le", "replace")
        if len(text) == count:
            return text
    codes = bulk.character_codes(text_page)
    return "".join(chr(code) if code < 0x110000 else "\ufffd" for code in codes)


def _is_garbage(text: str) -> bool:
    """A font without a map to Unicode gives control characters, or punctuation for letters."""
    count = len("".join(text.split()))
    if len(_NO_LETTER.findall(text)) > count * 0.15:
        return True
    signs = re.findall(r"[!\"#$&'*;<>?@\[\\\]^`{}~]", text)
    return len(signs) > count * 0.12 and len(set(signs)) > 6


def _angle(text_page: pdfium.PdfTextPage, index: int) -> int:
    """The clockwise turn of the page that makes the character upright, or -1 if it is slanted."""
    degrees = -math.degrees(raw.FPDFText_GetCharAngle(text_page.raw, index))
    quarter = round(degrees / 90) * 90
    return quarter % 360 if abs(degrees - quarter) < 25 else -1  # italics lean up to 20°


def _is_hidden(text_page: pdfium.PdfTextPage, index: int) -> bool:
    text = raw.FPDFText_GetTextObject(text_page, index)
    return bool(raw.FPDFTextObj_GetTextRenderMode(text) == raw.FPDF_TEXTRENDERMODE_INVISIBLE)


def _frame(page: pdfium.PdfPage, rotation: int) -> tuple[pdfium.PdfMatrix, float, float]:
    left, bottom, right, top = page.get_bbox()
    matrix = {
        0: (1, 0, 0, -1, -left, top),
        90: (0, 1, 1, 0, -bottom, -left),
        180: (-1, 0, 0, 1, right, -bottom),
        270: (0, -1, -1, 0, top, right),
    }[rotation]
    width, height = right - left, top - bottom
    return pdfium.PdfMatrix(*matrix), *((height, width) if rotation % 180 else (width, height))


def _add_words(
    drawn: Drawn,
    text_page: pdfium.PdfTextPage,
    words: list[re.Match[str]],
    frame: pdfium.PdfMatrix,
    rotation: int,
) -> None:
    """Only a word's first and last characters are measured, unless they lie oddly far apart."""
    starts, ends = [word.start() for word in words], [word.end() - 1 for word in words]
    first, last = bulk.character_boxes(text_page, starts + ends, frame).reshape(2, -1, 4)
    height, run = first[:, 3] - first[:, 1], last[:, 0] - first[:, 0]
    odd = (abs(last[:, 3] - first[:, 3]) > height / 5) | (run < 0)
    odd |= run > height * np.subtract(ends, starts)
    boxes = np.hstack([np.minimum(first, last)[:, :2], np.maximum(first, last)[:, 2:]])
    shown = (boxes[:, 2:] > 0).all(1) & (boxes[:, :2] < (drawn.width, drawn.height)).all(1)
    texts = [word[0] for word in words]
    if _ODD.search(words[0].string):
        texts = [_mended(text) if _ODD.search(text) else text for text in texts]
        shown &= np.fromiter(map(bool, texts), bool)
    pieces: list[Piece] = list(zip(*boxes.T.tolist(), texts, strict=True))
    drawn.pieces += compress(pieces, (shown & ~odd).tolist())
    for index in np.flatnonzero(shown & odd):
        if _angle(text_page, starts[index]) != rotation:
            drawn.sideways.append(pieces[index])
        else:
            letters = bulk.character_boxes(text_page, range(*words[index].span()), frame)
            drawn.pieces += _parted(words[index][0], letters)


def _mended(word: str) -> str:
    return clean(word.translate(_MENDED))


def _parted(word: str, letters: bulk.Boxes) -> Iterator[Piece]:
    """Characters that pdfium gave as one word, cut where they part."""
    cuts = [0]
    for index, (before, after) in enumerate(pairwise(letters.tolist()), 1):
        height = max(before[3] - before[1], after[3] - after[1])
        # A footnote's mark is no further digit of an amount.
        step = 0.2 if word[index - 1 : index + 1].isdigit() else 0.7
        if abs(after[0] - before[2]) > height * 0.7 or abs(after[3] - before[3]) > height * step:
            cuts.append(index)
    for start, end in pairwise([*cuts, len(word)]):
        left, top = letters[start:end, :2].min(0).tolist()
        right, bottom = letters[start:end, 2:].max(0).tolist()
        if text := _mended(word[start:end]):
            yield left, top, right, bottom, text


def _add_objects(drawn: Drawn, objects: list[int], frame: pdfium.PdfMatrix) -> None:
    kinds, text = list(map(bulk.kind_of, objects)), raw.FPDF_PAGEOBJ_TEXT
    others = [index for index, kind in enumerate(kinds) if kind != text]
    if not others:
        return
    boxes = bulk.object_boxes([objects[index] for index in others], frame)
    sides = boxes[:, 2:] - boxes[:, :2]
    thin = (sides.min(1) <= _THIN) & (sides.max(1) >= _SHORT)
    drawn.rules += map(tuple.__new__, repeat(Box), _joined(boxes[thin]).tolist())
    for count in np.flatnonzero(~thin).tolist():
        index, box = others[count], Box(*boxes[count].tolist())
        item, kind = objects[index], kinds[index]
        if kind == raw.FPDF_PAGEOBJ_FORM:
            _add_objects(drawn, bulk.form_objects(item), _matrix(bulk.handle(item)).multiply(frame))
        elif kind == raw.FPDF_PAGEOBJ_IMAGE:
            _add_picture(drawn, bulk.handle(item), box, texts_below=index - count)
        elif kind == raw.FPDF_PAGEOBJ_PATH:
            _add_path(drawn, bulk.handle(item), frame)


def _joined(rules: bulk.Boxes) -> bulk.Boxes:
    """A table's rule is often drawn cell by cell. Pieces that touch in one line become one."""
    upright = rules[:, 3] - rules[:, 1] > rules[:, 2] - rules[:, 0]
    found = []
    for own, order in ((rules[~upright], [0, 1, 2, 3]), (rules[upright], [1, 0, 3, 2])):
        own = own[:, order]  # as if they were level
        own = own[np.lexsort((own[:, 0], own[:, 3], own[:, 1]))]
        apart = np.ones(len(own), bool)
        apart[1:] = (own[1:, 1::2] != own[:-1, 1::2]).any(1) | (own[1:, 0] > own[:-1, 2])
        joined = own[apart]
        joined[:, 2] = np.maximum.reduceat(own[:, 2], np.flatnonzero(apart))
        found.append(joined[:, order])
    return np.vstack(found)


def _add_picture(drawn: Drawn, picture: object, box: Box, texts_below: int) -> None:
    width, height = ctypes.c_uint(), ctypes.c_uint()
    raw.FPDFImageObj_GetImagePixelSize(picture, width, height)
    size = raw.FPDFImageObj_GetImageDataRaw(picture, None, 0)
    drawn.pictures.append(Picture(box, width.value * height.value, size))
    area = (box.right - box.left) * (box.bottom - box.top)
    if texts_below > 2 and area > 0.9 * drawn.width * drawn.height:
        drawn.hidden_text = True  # some scanners put the picture over the text


def _add_path(drawn: Drawn, path: object, frame: pdfium.PdfMatrix) -> None:
    """The level and upright sides of a path. A plain filled rectangle is a background."""
    fill, stroke = ctypes.c_int(), ctypes.c_int()
    raw.FPDFPath_GetDrawMode(path, fill, stroke)
    count = raw.FPDFPath_CountSegments(path)
    if count <= 5 and not stroke.value:
        return
    matrix = _matrix(path).multiply(frame)
    x, y = ctypes.c_float(), ctypes.c_float()
    last, sides = (0.0, 0.0), []
    for index in range(min(count, _MOST_SEGMENTS)):
        segment = raw.FPDFPath_GetPathSegment(path, index)
        kind = raw.FPDFPathSegment_GetType(segment)
        if kind == raw.FPDF_SEGMENT_BEZIERTO and not stroke.value:
            drawn.shapes += count  # perhaps letters, drawn as outlines
            return
        raw.FPDFPathSegment_GetPoint(segment, x, y)
        point = matrix.on_point(x.value, y.value)
        if kind == raw.FPDF_SEGMENT_LINETO and _is_rule(side := _box(last, point)):
            sides.append(side)
        last = point
    drawn.rules += sides


def _matrix(item: object) -> pdfium.PdfMatrix:
    matrix = raw.FS_MATRIX()
    raw.FPDFPageObj_GetMatrix(item, matrix)
    return pdfium.PdfMatrix.from_raw(matrix)


def _box(one: tuple[float, float], other: tuple[float, float]) -> Box:
    (x0, y0), (x1, y1) = one, other
    return Box(min(x0, x1), min(y0, y1), max(x0, x1), max(y0, y1))


def _is_rule(box: Box) -> bool:
    width, height = box[2] - box[0], box[3] - box[1]
    return (height <= _THIN and width >= _SHORT) or (width <= _THIN and height >= _SHORT)
