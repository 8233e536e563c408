"""Recognises Czech text with the Tesseract program, where that is installed."""

import os
import re
import shutil
import subprocess
from functools import cache
from io import BytesIO
from pathlib import Path
from statistics import median
from typing import NamedTuple

from PIL import Image, ImageOps

from offers.base.errors import InputError
from offers.base.language import gettext as _
from offers.documents.layout import Piece
from offers.documents.texts import clean

_SECONDS = 300
_SURE = 88
# Of a second look: the sizes to try, and the most phrases.
_SHRINKS, _MOST_PHRASES = (0.8, 0.55), 40
_ON_WINDOWS = Path(os.environ.get("PROGRAMFILES", "/"), "Tesseract-OCR")


class Recognised(NamedTuple):
    """`piece` is in pixels, and `confidence` from 0 to 100."""

    piece: Piece
    confidence: float


def program() -> str | None:
    found = shutil.which("tesseract") or shutil.which("tesseract", path=_ON_WINDOWS)
    return found if found and _knows_czech(found) else None


@cache
def _knows_czech(program: str) -> bool:
    return b"ces" in subprocess.run([program, "--list-langs"], capture_output=True).stdout.split()


def require() -> str:
    if found := program():
        return found
    raise InputError(
        _(
            "Text in a picture was not read. To read scans, install Tesseract with Czech (on "
            "Debian: apt-get install tesseract-ocr-ces) and add the file again."
        )
    )


def recognise(image: Image.Image, dpi: float) -> list[Recognised]:
    """The page is taken as one block, because looking for columns loses a table's lone numbers."""
    data = BytesIO()
    image.save(data, "PPM")
    options = ["-l", "ces", "--psm", "6", "--dpi", str(round(dpi)), "-c", "tessedit_create_tsv=1"]
    try:
        done = subprocess.run(
            [require(), "stdin", "stdout", *options],
            input=data.getvalue(),
            capture_output=True,
            env={**os.environ, "OMP_THREAD_LIMIT": "1"},
            timeout=_SECONDS,
            check=True,
        )
    except (subprocess.SubprocessError, OSError):
        raise illegible() from None
    lines: dict[tuple[str, ...], list[Recognised]] = {}
    for row in done.stdout.decode("utf-8", "replace").splitlines():
        fields = row.split("\t")
        if fields[0] == "5" and (text := clean(fields[11]).strip(" |_")):
            left, top, width, height = map(int, fields[6:10])
            word = Recognised((left, top, left + width, top + height, text), float(fields[10]))
            lines.setdefault(tuple(fields[1:5]), []).append(word)
    return [word for line in lines.values() for word in _levelled(line)]


def with_second_look(image: Image.Image, dpi: float, words: list[Recognised]) -> list[Recognised]:
    """Reads short, doubtful phrases again, alone and smaller, and keeps the surest reading.

    Tesseract stumbles over repeated digits at one size and reads them well at another.
    """
    phrases = _phrases(words)
    doubtful = [phrase for phrase in phrases if len(phrase) <= 4 and _sureness(phrase) < _SURE]
    tries = [
        (p, shrink) for p in sorted(doubtful, key=_sureness)[:_MOST_PHRASES] for shrink in _SHRINKS
    ]
    if not tries:
        return words
    step = round(dpi / 4)
    sheet = Image.new("L", (image.width + step, step * (len(tries) + 1)), "white")
    placed = []
    for index, (phrase, shrink) in enumerate(tries):
        left, top, _right, bottom, _text = phrase[0].piece
        cut = image.crop(
            (round(left - 5), round(top - 2), round(phrase[-1].piece[2] + 5), round(bottom + 2))
        )
        shrink = min(shrink, 0.7 * step / cut.height)
        cut = cut.resize((round(cut.width * shrink) or 1, round(cut.height * shrink) or 1))
        sheet.paste(ImageOps.autocontrast(cut, (0, 30)), (step // 2, step * index + step // 2))
        placed.append((left - 5, top, bottom, shrink))
    readings: list[list[Recognised]] = [[] for _try in tries]
    for (x0, y0, x1, y1, text), confidence in recognise(sheet, dpi):
        index = min(max(int((y0 + y1 - step) / 2 // step), 0), len(tries) - 1)
        left, top, bottom, shrink = placed[index]
        x0, x1 = (left + (x - step // 2) / shrink for x in (x0, x1))
        readings[index].append(Recognised((x0, top, x1, bottom, text), confidence))
    for (phrase, _shrink), reading in zip(tries, readings, strict=True):
        if reading and _sureness(reading) > _sureness(phrase):
            phrase[:] = reading
    return [word for phrase in phrases for word in phrase]


def _phrases(words: list[Recognised]) -> list[list[Recognised]]:
    phrases: list[list[Recognised]] = []
    for word in words:
        left, top, _right, bottom, _text = word.piece
        last = phrases[-1][-1].piece if phrases else None
        if last and last[1] == top and left - last[2] < (bottom - top) * 0.6:
            phrases[-1].append(word)
        else:
            phrases.append([word])
    return phrases


def _sureness(phrase: list[Recognised]) -> float:
    return min(word.confidence for word in phrase)


def illegible() -> InputError:
    return InputError(_("No text could be recognised in the picture. Look at it yourself."))


def _base_and_size(piece: Piece) -> tuple[float, float]:
    _left, top, _right, bottom, text = piece
    above = 0.53 if re.fullmatch("[acegmnopqrsuvwxyz.,:]+", text) else 0.74
    if re.search("[ÁČĎÉĚÍŇÓŘŠŤÚŮÝŽ]", text):
        above = 0.92
    below = 0.21 if re.search("[gjpqyý(),]", text) else 0
    size = (bottom - top) / (above + below)
    return bottom - below * size, size


def _levelled(line: list[Recognised]) -> list[Recognised]:
    """Boxes hug the ink. Those of one line get one height, as a font would give them."""
    bases, sizes = zip(*(_base_and_size(word.piece) for word in line), strict=True)
    base, size = median(bases), median(sizes)
    top, bottom = base - size * 0.92, base + size * 0.23
    return [
        word._replace(piece=(word.piece[0], top, word.piece[2], bottom, word.piece[4]))
        if top < (word.piece[1] + word.piece[3]) / 2 < bottom
        else word
        for word in line
    ]
