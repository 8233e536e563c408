"""Tells the items of a table from its headings, notes, measurement lines and totals."""

import re
from collections.abc import Iterator, Sequence
from enum import StrEnum
from operator import itemgetter
from typing import NamedTuple

from offers.sheets.cells import Cell, Flaw
from offers.sheets.contents import is_figure, numbers_columns, unit_in
from offers.sheets.labels import MAX_LABEL, Role, fold, words
from offers.sheets.numbers import from_float, is_number
from offers.sheets.tables import PRICE_PARTS, TOTAL_PARTS, Table
from offers.sheets.units import is_lump, is_unit


class Kind(StrEnum):
    ITEM = "item"
    HEADING = "heading"
    NOTE = "note"
    MEASUREMENT = "measurement"
    TOTAL = "total"
    SUMMARY = "summary"


class Line(NamedTuple):
    """A row of an imported sheet that is not empty. `number` counts from 1.

    A row is `marked` if the sheet itself says what kind it is, as with the types D and VV.
    """

    number: int
    kind: Kind
    text: str
    cells: Sequence[Cell]
    marked: bool = False


_HEADING_MARKS = frozenset({"d", "sd", "dil", "oddil", "o", "o1", "so", "kapitola", "section"})
_DETAIL_MARKS = frozenset({"vv", "pp", "psc", "ts", "pop", "spi", "fig"})
TOTAL_WORD = words(
    r"celkem|celkom|spolu|soucet|mezisoucet|sub ?total|totals?$|^totals?"
    r"|\w*summe|razem|ogolem|(?:netto|brutto)$"
    r"|total (?:for|of|price|excl|incl|net)\w*"
    r"|celkov\w+ (?:\w+ )?(?:cena|castka|naklady|hodnota)|nabidkova cena|k uhrade"
    r"|^(?:cena|castka|price) (?:\w+ ){0,3}(?:bez|s|vc|vcetne|excl\w*|incl\w*) (?:dph|vat)"
    r"|carried (?:\w+ )?(?:forward|to)|brought forward|to (?:collection|summary)|^prevod$"
    r"|^zaokrouhleni|^rounding|^zaklad (?:pro )?(?:\w+ )?(?:dph|dane)|dan z pridane"
)
# A label made of these words alone can be nothing but a total.
PLAIN_TOTAL = re.compile(
    r"(?=.*\b(?:celk\w+|spolu|\w*soucet|suma?|\w*total|dph|vat|nabidkova|\w*summe|razem|ogolem|netto)\b)"
    r"(?>(?:celk\w+|spolu|\w*soucet|suma?|\w*total|grand|dph|vat|nabidkova|cena|castka|price|bid|bez"
    r"|s|vc|vcetne|excl\w*|incl\w*|with|without|net|gross|v|in|kc|czk|eur|za|for|per|a|the|mesic\w*"
    r"|months?|monthly|celou|dobu|plneni|smlouvy|contract|sazba|vyse|zaklad|procent"
    r"|tender|offer|quotation|amount|nabidky|dila|zakazky|stavby"
    r"|\w*summe|razem|ogolem|netto|brutto|wartosc|oferty|\d+)(?: |$))+"
)
_SUM_START = re.compile(
    r"(?:cena )?celkem|(?:mezi)?sou[cč]et|(?:sub)?total$|(?:celkov|nab[ií]dkov)[aá] (?:\w+ )?cena",
    re.IGNORECASE,
)
_RECAP = words(r"rekapitulace|rekapitulacia|recapitulation|summary")
_NOTE_START = words(r"pozn\w*|vcetne|vc|viz|notes?|including|see|datum|podpis|dne|date|signature")
ARITHMETIC = re.compile(r"[0-9)] ?[*+] ?[0-9(]")
_SECTION_SUM = re.compile(r"(?:celkem|(?:mezi)?sou[cč]et) za ", re.IGNORECASE)
_CROSSED_OUT = re.compile(r"\s*[-–—xX×]*\s*")
_TO_FILL_IN = re.compile(
    r"[-–—_.…,\s]*(?:kč|czk|eur|[€$£])?[-\s]*"
    r"|\W*(?:\w+ )?(?:dopln|vypln|vyplň|doplň|to be (?:fill|comp))\D*",
    re.IGNORECASE,
)
_RATE_ONLY = re.compile(r"q?r ?o|(?:quote )?rate only|pouze (?:sazba|cena)")
_HEADING_LENGTH = 100
_READ = (
    Role.NAME,
    Role.CODE,
    Role.UNIT,
    Role.QUANTITY,
    Role.POSITION,
    Role.KIND,
    Role.TOTAL,
    Role.UNIT_PRICE,
)


def text_of(cell: Cell) -> str:
    """A cell as text on one line. A code typed as 141 stays 141."""
    if isinstance(cell, str):
        return " ".join(cell.split())
    if isinstance(cell, float) and 0 < cell < 1e15 and cell.is_integer():
        return str(int(cell))
    return f"{from_float(cell):f}" if isinstance(cell, float) else str(cell)


def label_of(cells: Sequence[Cell]) -> str:
    """The words of a row, without its figures."""
    texts = (cell for cell in cells if isinstance(cell, str) and not is_number(cell))
    return " ".join(" ".join(texts).split())


def lines(table: Table) -> Iterator[Line]:
    """The table's rows, each padded so that every column, and -1 for a missing one, is there."""
    sorter = _Sorter(table)
    width = sorter.width
    header = table.sheet.rows[table.top] if table.labels else None
    for number, row in enumerate(table.sheet.rows[table.start : table.end], table.start + 1):
        cells = [*row[:width], *[""] * (width + 1 - min(len(row), width))]
        if row != header and (found := sorter.sort(cells)):
            yield Line(number, found[0], found[1], cells, sorter.marked)


def is_crossed_out(cell: Cell) -> bool:
    """Blank, or a dash, an "x" or words such as "to be filled in" that stand for nothing."""
    if not isinstance(cell, str) or cell[:1].isdigit():
        return False
    return bool(_CROSSED_OUT.fullmatch(cell) or _TO_FILL_IN.fullmatch(cell.strip()[:80]))


def is_rate_only(quantity: Cell) -> bool:
    return isinstance(quantity, str) and bool(_RATE_ONLY.fullmatch(fold(quantity[:20])))


def _filled(cell: Cell) -> bool:
    return bool(cell.strip()) if isinstance(cell, str) else True


def _numeric(cell: Cell) -> bool:
    """A number, or a cell that was meant as one."""
    return is_number(cell) if isinstance(cell, str) else True


def _has_value(cell: Cell) -> bool:
    """Neither blank nor zero, nor a formula that was never calculated."""
    return bool(cell.strip(" \u00a00,.") if isinstance(cell, str) else cell) and cell != Flaw()


class _Cells(NamedTuple):
    """A row's cells for the roles of `_READ`."""

    name: Cell
    code: Cell
    unit: Cell
    quantity: Cell
    position: Cell
    mark: Cell
    total: Cell
    price: Cell

    @property
    def listed(self) -> bool:
        """It has a number in the list, or a code that is not a caption such as "Measurement:"."""
        code = text_of(self.code).lower()
        coded = bool(code) and code[-1] != ":" and code not in _DETAIL_MARKS
        return coded or is_figure(self.position)

    @property
    def counted(self) -> bool:
        return _filled(self.quantity) and (_numeric(self.quantity) or bool(unit_in(self.quantity)))

    @property
    def whole(self) -> bool:
        """It has a word such as "lump sum" or "rate only" for a quantity."""
        return is_lump(text_of(self.quantity)) or is_rate_only(self.quantity)

    @property
    def crossed_out(self) -> bool:
        """It has "x" or "-" for a quantity, and no unit or price either."""
        cells = (self.quantity, self.unit, self.price)
        return _filled(self.quantity) and all(_CROSSED_OUT.fullmatch(str(cell)) for cell in cells)


class _Sorter:
    """Sorts a table's rows in order, as what a row is depends on those before it."""

    def __init__(self, table: Table) -> None:
        columns = table.columns
        others = (column for offer in table.offers for column in offer.columns.values())
        factor = table.layout.factor.column if table.layout.factor else 0
        self.width = max(*columns.values(), *others, factor) + 1
        self.pick = itemgetter(*(columns.get(role, -1) for role in _READ))
        prices = (Role.UNIT_PRICE, *PRICE_PARTS, Role.GROSS_PRICE)
        self.prices = [columns[role] for role in prices if role in columns]
        self.totals = [columns[role] for role in (Role.TOTAL, *TOTAL_PARTS) if role in columns]
        self.shown = [c for c in range(self.width) if c not in table.sheet.hidden_columns]
        first = min(columns.get(role, self.width) for role in (Role.UNIT, Role.QUANTITY))
        self.beside = [c for c in self.shown if c < first and c not in columns.values()]
        body = table.sheet.rows[table.start : table.end]
        unit = columns.get(Role.UNIT)
        self.has_units = table.has_units
        if unit is not None:
            self.has_units = any(unit < len(row) and row[unit] != "" for row in body)
        self.has_quantities = Role.QUANTITY in columns
        self.numbers_items = Role.POSITION in columns
        self.before_items = True
        self.headerless = not table.labels
        self.marks_headings = self.in_summary = self.numbering = self.marked = False

    def sort(self, cells: Sequence[Cell]) -> tuple[Kind, str] | None:
        row = _Cells._make(self.pick(cells))
        name, self.marked = text_of(row.name), False
        if (len(name) < 4 and numbers_columns(cells)) or (
            self.before_items and self._is_field(cells, row)
        ):
            self.marked = True
            return Kind.NOTE, label_of(cells) or name
        if row.mark and self._is_detail(cells, row):
            self.marked = True
            return Kind.MEASUREMENT if row.quantity != "" and row.counted else Kind.NOTE, name
        unit = text_of(row.unit)
        if self.numbering and not row.position and self._is_working(cells, row, name):
            return Kind.MEASUREMENT, name
        if name and unit and unit != "%" and is_figure(row.quantity) and not _SUM_START.match(name):
            return self._item(row, name)
        shown = [cells[column] for column in self.shown]
        if not any(map(_filled, shown)):
            return None
        prices = [cells[column] for column in self.prices if _filled(cells[column])]
        return self._sort_unusual(row, cells, shown, prices)

    def _sort_unusual(
        self, row: _Cells, cells: Sequence[Cell], shown: list[Cell], prices: list[Cell]
    ) -> tuple[Kind, str]:
        """A row that lacks a name, a unit or a quantity."""
        if is_crossed_out(row.unit):
            row = row._replace(unit="")
        name, unit, label = text_of(row.name), text_of(row.unit), label_of(shown)
        padded = not unit and not any(map(_has_value, [row.quantity, *prices]))
        complete = (
            row.counted and not padded and (any(map(_numeric, prices)) or bool(unit and row.listed))
        )
        if padded and self.has_units and row.counted and row.listed:  # a heading filled with zeros
            row = row._replace(quantity="")
        if not name:  # an indented name stands in the next column
            name = max((label_of([cells[c]]) for c in self.beside), key=len, default="")
            row = row._replace(name=name)
        if _is_marked_heading(shown, row.mark) and (padded or not complete):
            self.marks_headings, self.in_summary, self.marked = True, False, True
            return Kind.HEADING, name or label
        recap = _RECAP.match(fold(label[:MAX_LABEL]))
        item_like = complete or row.whole or is_lump(unit) or bool(unit and row.listed)
        summing = _is_total(label, name, item_like) or (_SECTION_SUM.match(name) and not row.listed)
        if summing and not (recap and not any(map(is_figure, shown))):
            return Kind.TOTAL, label
        if (self.in_summary or recap) and not complete:
            self.in_summary = True
            return Kind.SUMMARY, label
        if not row.counted and any(text_of(c).endswith(":") for c in (row.quantity, *prices)):
            self.marked = not self._is_totalled(cells)
            return Kind.NOTE, label  # "Date:" in a page's head or foot
        if padded and self.numbering and _filled(row.code) and not row.position:
            return self._text_row(name or label, anchored=True)
        if not row.crossed_out and self._is_item(row, prices, self._is_totalled(cells)):
            return self._item(row, name)
        if row.counted:
            return Kind.MEASUREMENT, name or label
        return self._text_row(name or label, _filled(row.code) or is_figure(row.total))

    def _item(self, row: _Cells, name: str) -> tuple[Kind, str]:
        self.before_items = self.in_summary = False
        self.numbering = bool(row.position)
        return Kind.ITEM, name

    def _is_totalled(self, cells: Sequence[Cell]) -> bool:
        return any(_has_value(cells[column]) for column in self.totals)

    def _is_field(self, cells: Sequence[Cell], row: _Cells) -> bool:
        """A row such as "Date:" above a table with no header."""
        if not self.headerless or not self.has_quantities or row.counted or row.whole or row.unit:
            return False
        return ":" in label_of(cells) and not self._is_totalled(cells)

    def _is_detail(self, cells: Sequence[Cell], row: _Cells) -> bool:
        if str(row.mark).strip().lower() not in _DETAIL_MARKS:
            return False
        # A measurement line may have a code, by which later lines refer to it.
        whole = row.code != "" and _filled(row.code) and _filled(row.unit)
        return not whole and not any(_has_value(cells[c]) for c in self.prices if cells[c])

    def _is_working(self, cells: Sequence[Cell], row: _Cells, name: str) -> bool:
        """Under a numbered item, "2*3,5" with no price is a measurement, even with a unit."""
        if not ARITHMETIC.search(name) or (_filled(row.code) and _filled(row.unit)):
            return False
        return row.counted and not any(_has_value(cells[column]) for column in self.prices)

    def _is_item(self, row: _Cells, prices: list[Cell], totalled: bool) -> bool:
        priced, unit = any(map(_numeric, prices)), text_of(row.unit)
        if not _filled(row.name) and not _filled(row.code):
            return row.counted and (priced or bool(unit))
        if row.whole:
            return True
        if unit:
            worded = _filled(row.quantity) and bool(prices)
            return row.counted or priced or row.listed or worded or is_unit(unit)
        if row.counted:
            # Measurement lines have no unit. Some exports pad them with zeros.
            if not self.has_units or totalled or any(map(_has_value, prices)):
                return True
            return row.listed or (bool(prices) and not self.numbers_items)
        if not self.has_quantities and not self.has_units:
            return bool(prices) or totalled or row.listed
        # A lump sum. The columns of a price's parts may hold a heading's sums instead.
        if _has_value(row.price):
            return _numeric(row.price) or row.listed
        return row.listed and _filled(row.quantity)

    def _text_row(self, text: str, anchored: bool) -> tuple[Kind, str]:
        """A heading has a code or a sum, or else reads like one: short, capital, no full stop."""
        if self.marks_headings or not text or _NOTE_START.match(fold(text[:MAX_LABEL])):
            return Kind.NOTE, text
        titled = len(text) <= _HEADING_LENGTH and text[0].isalnum() and text[-1] != "."
        if (anchored and len(text) <= MAX_LABEL) or (titled and not text[0].islower()):
            return Kind.HEADING, text
        return Kind.NOTE, text


def _is_marked_heading(shown: Sequence[Cell], mark: Cell) -> bool:
    first = text_of(next(filter(_filled, shown)))
    if first.endswith(":") and fold(first) in _HEADING_MARKS:
        return True
    return text_of(mark).lower() in _HEADING_MARKS


def _is_total(label: str, name: str, item_like: bool) -> bool:
    if len(label) > MAX_LABEL:
        return False
    if PLAIN_TOTAL.fullmatch(fold(name or label)):
        return True
    return not item_like and bool(TOTAL_WORD.search(fold(label)))
