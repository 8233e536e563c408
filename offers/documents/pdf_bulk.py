"""Asks pdfium about all of a page's characters or objects at once.

Its functions are called with plain addresses and write into one array. Making a Python object for
each pointer and box would cost more than pdfium's own work.
"""

import ctypes
from collections.abc import Callable, Sequence
from ctypes import c_int, c_void_p
from itertools import repeat
from typing import Any

import numpy as np
import pypdfium2 as pdfium
import pypdfium2.raw as raw
from numpy.typing import NDArray

# A row for each box: left, top, right and bottom.
Boxes = NDArray[np.float64]


def _plain(function: Any, result: Any, *arguments: Any) -> Callable[..., int]:
    """The call keeps the interpreter's lock, as giving it up costs more than the call."""
    return ctypes.PYFUNCTYPE(result, *arguments)(_address(function))


def _address(pointer: Any) -> int:
    return ctypes.cast(pointer, c_void_p).value or 0


_character_box = _plain(raw.FPDFText_GetLooseCharBox, c_int, c_void_p, c_int, c_void_p)
_character_code = _plain(raw.FPDFText_GetUnicode, ctypes.c_uint, c_void_p, c_int)
_page_object = _plain(raw.FPDFPage_GetObject, c_void_p, c_void_p, c_int)
_form_object = _plain(raw.FPDFFormObj_GetObject, c_void_p, c_void_p, ctypes.c_ulong)
_bounds = _plain(raw.FPDFPageObj_GetBounds, c_int, *[c_void_p] * 5)
kind_of = _plain(raw.FPDFPageObj_GetType, c_int, c_void_p)


def character_codes(text_page: pdfium.PdfTextPage) -> list[int]:
    count = text_page.count_chars()
    return list(map(_character_code, repeat(_address(text_page.raw)), range(count)))


def character_boxes(
    text_page: pdfium.PdfTextPage, indexes: Sequence[int], frame: pdfium.PdfMatrix
) -> Boxes:
    boxes = np.zeros((len(indexes), 4), np.float32)
    list(map(_character_box, repeat(_address(text_page.raw)), indexes, _column(boxes, 0)))
    return _framed(boxes, frame)


def object_boxes(objects: Sequence[int], frame: pdfium.PdfMatrix) -> Boxes:
    boxes = np.zeros((len(objects), 4), np.float32)
    list(map(_bounds, objects, *(_column(boxes, index) for index in range(4))))
    return _framed(boxes, frame)


def page_objects(page: pdfium.PdfPage) -> list[int]:
    count = raw.FPDFPage_CountObjects(page)
    return list(map(_page_object, repeat(_address(page.raw)), range(count)))


def form_objects(form: int) -> list[int]:
    count = raw.FPDFFormObj_CountObjects(handle(form))
    return list(map(_form_object, repeat(form), range(count)))


def handle(item: int) -> object:
    """An object's address as pypdfium2's own functions take it."""
    return ctypes.cast(item, raw.FPDF_PAGEOBJECT)


def _column(boxes: NDArray[np.float32], index: int) -> range:
    start = boxes.ctypes.data
    return range(start + index * boxes.itemsize, start + boxes.nbytes, 4 * boxes.itemsize)


def _framed(corners: NDArray[np.float32], frame: pdfium.PdfMatrix) -> Boxes:
    a, b, c, d, e, f = frame.get()
    points = np.where(np.isfinite(corners), corners, 0).astype(np.float64)
    xs, ys = points[:, ::2], points[:, 1::2]
    (x0, x1), (y0, y1) = (a * xs + c * ys + e).T, (b * xs + d * ys + f).T
    return np.stack(
        [np.minimum(x0, x1), np.minimum(y0, y1), np.maximum(x0, x1), np.maximum(y0, y1)], 1
    )
