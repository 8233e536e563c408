"""What the columns of a table hold, judged from a sample of its rows.

The figures here are floats, which only weigh one reading against another.
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from offers.base.errors import InputError
from offers.sheets.cells import Cell, Flaw
from offers.sheets.numbers import decimal_marks_in, is_number, parse_number
from offers.sheets.units import is_lump, is_unit

MAX_WIDTH = 256
VAT_RATES = (21, 12, 15, 10, 20, 19, 23)

_FIGURE = re.compile(r"\s*[-+]?[0-9][0-9\s.,]*(?:-|Kč)?\s*", re.IGNORECASE)
_WITH_UNIT = re.compile(r"([0-9][0-9\s.,]{0,30})([^\W\d](?:[^\d*+=()]{0,11})[23]?\.?)")
_PER_UNIT = re.compile(r"\s*(?:%|/\s*\w{1,9}\.?)$")
_DIGIT = re.compile(r"[0-9]")
_CODE_LIKE = re.compile(r"(?=.*[0-9])\S{1,15}|.{1,2}")
_BLOCKS, _BLOCK, _KEPT = 12, 10, 30


def is_figure(cell: Cell) -> bool:
    if isinstance(cell, str):
        return bool(cell and _FIGURE.fullmatch(cell))
    return isinstance(cell, int | float)


def texts_of(row: Sequence[Cell]) -> dict[int, str]:
    return {
        column: " ".join(cell.split())
        for column, cell in enumerate(row[:MAX_WIDTH])
        if cell and isinstance(cell, str) and not cell.isspace()
    }


def unit_in(quantity: Cell) -> str:
    """The unit of a quantity that is written as "10 ks"."""
    found = _WITH_UNIT.fullmatch(quantity.strip()) if isinstance(quantity, str) else None
    if not found or is_number(found[0]):  # "10 Kč" is an amount
        return ""
    return found[2] if found[1][-1].isspace() or is_unit(found[2]) or found[2] == "x" else ""


def numbers_columns(row: Sequence[Cell]) -> bool:
    """Whether it is a row such as "1 2 3 4" or "a b c d" under a header."""
    marks = [
        str(cell).strip("(). ").removesuffix(".0").lower() for cell in row[:MAX_WIDTH] if cell != ""
    ][:4]
    steps = [int(mark) if mark.isdecimal() else ord(mark) for mark in marks if len(mark) == 1]
    return len(steps) == len(marks) > 2 and {b - a for a, b in pairwise(steps)} == {1}


def value_of(cell: Cell, mark: str = ",") -> float | None:
    """Roughly the number in a cell, also in "10 ks", "5 %" and "20 Kč/m"."""
    if isinstance(cell, str):
        return _text_value(cell, mark) if 0 < len(cell) < 40 else None
    if type(cell) is float or type(cell) is int:
        return cell if abs(cell) < 1e18 else None
    return None


@lru_cache(maxsize=4096)
def _text_value(text: str, mark: str) -> float | None:
    if not _DIGIT.search(text):
        return None
    unit = unit_in(text)
    bare = text[: text.rindex(unit)] if unit else _PER_UNIT.sub("", text.strip())
    try:
        return float(parse_number(bare, decimal_mark=mark) or 0)
    except InputError:
        return None


def is_near(one: float, other: float) -> bool:
    """Equal, but for the rounding of a row or of a price that is shown shorter than it is."""
    rounding = 0.501 if other % 1 == 0 and abs(other) >= 20 else 0.011
    return abs(one - other) <= rounding + abs(other) * 0.001


def has_vat(net: float, gross: float) -> bool:
    return any(is_near(net * (100 + rate) / 100, gross) for rate in VAT_RATES)


class Profile(NamedTuple):
    """A column of the sample. `filled` is a share of the rows, the rest of the filled cells."""

    values: list[float]
    """0 where there is no number."""
    lumps: list[bool]
    """Where it says "lump sum" or the like."""
    filled: float
    figures: float
    units: float
    with_units: float
    short: float
    codes: float
    varied: float
    length: float

    @property
    def used(self) -> float:
        """The share of the rows that have a number other than 0."""
        return sum(map(bool, self.values)) / max(len(self.values), 1)

    @property
    def are_vat_rates(self) -> bool:
        rates = [round(value * 100 if value < 1 else value, 6) for value in self.values if value]
        return len(rates) > 2 and len(set(rates)) < 3 and set(rates) <= set(VAT_RATES)

    @property
    def counts_rows(self) -> bool:
        steps = [b - a for a, b in pairwise(filter(None, self.values))]
        return len(steps) > 1 and steps.count(1) * 5 >= len(steps) * 3


def profiles(
    rows: Sequence[Sequence[Cell]], labels: Mapping[int, str], hidden: frozenset[int]
) -> dict[int, Profile]:
    """Of each column that has a label, or is visible and not empty."""
    sample = _fullest(rows, hidden)
    texts = (c for row in sample for c in row.values() if isinstance(c, str) and len(c) < 20)
    mark = "." if decimal_marks_in(texts) == {"."} else ","
    columns = {column for row in sample for column in row if column not in hidden} | set(labels)
    return {c: _profile([row.get(c, "") for row in sample], mark) for c in sorted(columns)}


def _fullest(rows: Sequence[Sequence[Cell]], hidden: frozenset[int]) -> list[dict[int, Cell]]:
    """The rows that are likeliest to be items, from all over the table."""
    step = max(len(rows) // _BLOCKS, _BLOCK)
    found = []
    for row in (row for at in range(0, len(rows), step) for row in rows[at : at + _BLOCK]):
        cells = {
            column: cell.strip() if isinstance(cell, str) else cell
            for column, cell in enumerate(row[:MAX_WIDTH])
            if cell != ""
        }
        shown = [cell for column, cell in cells.items() if cell != "" and column not in hidden]
        has_unit = any(isinstance(cell, str) and (is_unit(cell) or unit_in(cell)) for cell in shown)
        if (has_unit or any(value_of(c) is not None for c in shown)) and not numbers_columns(shown):
            found.append((len(shown) + 2 * has_unit, cells))
    sizes = sorted(size for size, _cells in found)
    kept = [cells for size, cells in found if size * 3 >= sizes[-1 - len(sizes) // 20] * 2]
    pairs = [kept[at : at + 3] for at in range(0, len(kept), 3)]
    return [row for each in pairs[:: len(kept) // _KEPT + 1] for row in each]


def _profile(cells: list[Cell], mark: str) -> Profile:
    values = [value_of(cell, mark) for cell in cells]
    filled = [cell for cell in cells if cell != ""]
    texts = [
        c
        for c, value in zip(cells, values, strict=True)
        if c and isinstance(c, str) and value is None
    ]

    def share(found: Iterable[object]) -> float:
        return sum(map(bool, found)) / max(len(filled), 1)

    return Profile(
        values=[value or 0 for value in values],
        lumps=[isinstance(cell, str) and is_lump(cell) for cell in cells],
        filled=len(filled) / max(len(cells), 1),
        figures=share(
            v is not None or isinstance(c, Flaw) for c, v in zip(cells, values, strict=True)
        ),
        units=share(map(is_unit, texts)),
        with_units=share(map(unit_in, filled)),
        short=share(len(text) <= 8 and text[0].isalpha() for text in texts),
        codes=share(_CODE_LIKE.fullmatch(str(cell)) for cell in filled),
        varied=share([True] * len(set(filled))),
        length=sum(sum(map(str.isalpha, text[:40])) for text in texts) / max(len(filled), 1),
    )
