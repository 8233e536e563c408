"""Finds the tables of a sheet: their headers, and which column is which."""

import hashlib
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from itertools import pairwise

from offers.sheets.cells import Cell, Sheet
from offers.sheets.labels import MAX_LABEL, Role, fold, is_not_price, meanings, words

Columns = Mapping[Role, int]

MAX_WIDTH = 256
PRICE_PARTS = (Role.SUPPLY_PRICE, Role.INSTALL_PRICE)
TOTAL_PARTS = (Role.SUPPLY_TOTAL, Role.INSTALL_TOTAL)

_MONEY = {Role.UNIT_PRICE, Role.TOTAL, Role.GROSS_PRICE, Role.GROSS_TOTAL, *PRICE_PARTS}
_STANDALONE = {Role.NAME, Role.CODE, Role.POSITION, Role.QUANTITY, Role.KIND}
_HEADER_WORDS = words(
    r"cen[ay]|price|jedn\w*|celk\w*|total|unit|dph|vat|kc|czk|eur|mj|mnozstvi|pocet|polozky|cislo"
    r"|dodavka|montaz|material|prace|supply|install\w*|labou?r|hmotnost|net|gross|za \w+"
)
_FIGURE = re.compile(r"\s*[-+]?[0-9][0-9\s.,]*(?:-|Kč)?\s*", re.IGNORECASE)
_CODE_LIKE = re.compile(r"(?=.*[0-9])\S{1,15}|.")
_SUMMARY_SHEET = words(r"rekap\w*|kryci|souhrn\w*|summary|recap\w*|pokyny|instructions")
_PER = re.compile(r"\b(?:za|per) (?:1 )?(?!mes|mon|rok|jed)([a-z]{3})")
_HEADER_ROWS = 4
_SAMPLE = 30


class Rank(IntEnum):
    """How much a table looks like a list of items to be priced."""

    NO_HEADER = 0
    SUMMARY = 1
    UNPRICED = 2
    PRICED = 3


@dataclass(frozen=True)
class Table:
    """The rows from `start` up to `end` under a header that begins at `top`, counted from 0."""

    sheet: Sheet
    top: int
    start: int
    end: int
    labels: Mapping[int, str]
    columns: Columns
    rank: Rank

    @property
    def key(self) -> str:
        """The same for tables with the same header, so that one correction serves them all."""
        header = sorted(self.labels.items()) or self.sheet.name
        return hashlib.sha256(ascii(header).encode()).hexdigest()[:12]


def find_tables(sheet: Sheet) -> list[Table]:
    """At least one: a sheet with no header is a table with no columns."""
    rows = sheet.rows
    found: list[Table] = []
    figures = -1
    for index, row in enumerate(rows):
        if found and (
            index < found[-1].start or (0 <= figures < len(row) and is_figure(row[figures]))
        ):
            continue
        table = _table_at(sheet, index, labelled=2 if found else 1)
        if table and (not found or table.rank >= found[-1].rank or _is_all_labels(table)):
            found.append(table)
            figures = table.columns.get(Role.QUANTITY, table.columns.get(Role.UNIT_PRICE, -1))
    if not found:
        return [Table(sheet, 0, 0, len(rows), {}, {}, Rank.NO_HEADER)]
    found = [replace(table, end=later.top) for table, later in pairwise(found)] + found[-1:]
    if _SUMMARY_SHEET.match(fold(sheet.name)):
        return [
            table if Role.UNIT in table.columns else replace(table, rank=Rank.SUMMARY)
            for table in found
        ]
    return found


def _is_all_labels(table: Table) -> bool:
    """An item such as "Service | | price on request" must not end the table that it is in."""
    known = sum(any(weight > 1 for _role, weight in meanings(x)) for x in table.labels.values())
    return known >= 3 and not any(map(is_figure, table.sheet.rows[table.top]))


def is_figure(cell: Cell) -> bool:
    if isinstance(cell, str):
        return bool(cell and _FIGURE.fullmatch(cell))
    return isinstance(cell, int | float)


def _texts(row: Sequence[Cell]) -> dict[int, str]:
    return {
        column: " ".join(cell.split())
        for column, cell in enumerate(row[:MAX_WIDTH])
        if cell and isinstance(cell, str) and not cell.isspace()
    }


def _table_at(sheet: Sheet, index: int, labelled: int) -> Table | None:
    """The table whose header has this row, if the row has at least so many known labels."""
    rows = sheet.rows
    texts = _texts(rows[index])
    if len(texts) < 2 or not _has_labels(texts.values(), labelled):
        return None
    if sum(map(is_figure, rows[index][min(texts) : max(texts)])) * 3 > len(texts):
        return None
    if index + 1 < len(rows) and _is_complete(_texts(rows[index + 1])) and not _is_complete(texts):
        return None
    top, start, labels = index, index + 1, texts
    for lower in range(start, min(index + _HEADER_ROWS, len(rows))):
        below = _texts(rows[lower])
        # Past an empty row or a title, only what cannot be an item is still part of the header.
        if _continues(rows[lower], labels) and (lower == start or _is_nameless(below, labels)):
            labels, start = _stacked(labels, below), lower + 1
        elif len(below) > 1 or any(map(is_figure, rows[lower])):
            break
    if index and (groups := _groups(rows[index - 1], labels)):
        top, labels = index - 1, _stacked(groups, labels)
    sample = rows[start : start + _SAMPLE]
    columns = _assign(labels, sheet.hidden_columns, sample)
    rank = _rank(columns, labels)
    return Table(sheet, top, start, len(rows), labels, columns, rank) if rank else None


def _has_labels(texts: Iterable[str], needed: int) -> bool:
    """Short texts first: they repeat from row to row, so their meaning is already cached."""
    left = sorted(texts, key=len, reverse=True)
    while 0 < needed <= len(left):
        needed -= bool(meanings(left.pop()))
    return not needed


def _is_complete(texts: Mapping[int, str]) -> bool:
    roles = {role for text in texts.values() for role, weight in meanings(text) if weight > 1}
    return {Role.NAME, Role.QUANTITY} <= roles


def _stands_alone(label: str) -> bool:
    return any(role in _STANDALONE and weight > 1 for role, weight in meanings(label))


def _continues(row: Sequence[Cell], labels: Mapping[int, str]) -> bool:
    """Whether a row holds the lower halves of labels, and not a heading or the first item."""
    texts = _texts(row)
    if any(map(is_figure, row[: max(labels) + 1])) or _is_complete(texts):
        return False
    fitting = [
        column
        for column, text in texts.items()
        if len(text) <= MAX_LABEL and _HEADER_WORDS.search(fold(text))
    ]
    beside_names = any(not _stands_alone(labels.get(column, "")) for column in fitting)
    return beside_names and max(fitting) > min(labels) and len(fitting) * 2 > len(texts)


def _is_nameless(texts: Mapping[int, str], labels: Mapping[int, str]) -> bool:
    return len(texts) > 1 and not any(_stands_alone(labels.get(column, "")) for column in texts)


def _groups(row: Sequence[Cell], labels: Mapping[int, str]) -> dict[int, str]:
    """Labels above the header that span price columns, such as "Price with VAT"."""
    if any(map(is_figure, row[: max(labels) + 1])):
        return {}
    return {
        column: text
        for column, text in _texts(row).items()
        if column in labels and column > min(labels) and not _stands_alone(labels[column])
        if len(text) <= 60 and _HEADER_WORDS.search(fold(text))
    }


def _stacked(upper: Mapping[int, str], lower: Mapping[int, str]) -> dict[int, str]:
    """Two header rows as one. An upper label spans the lower ones up to the next upper label."""
    labels, spanning = dict(upper), ""
    for column in range(max([*upper, *lower]) + 1):
        if column not in lower:
            spanning = ""
            continue
        if column in upper:
            spanning = upper[column]
        elif _stands_alone(lower[column]) or _stands_alone(spanning):
            spanning = ""
        labels[column] = f"{spanning} {lower[column]}".strip()
    return labels


def _assign(
    labels: Mapping[int, str], hidden: frozenset[int], sample: Sequence[Sequence[Cell]]
) -> Columns:
    """Give each role to its best column: a visible one, the surest label, the leftmost."""
    offers = [
        (column in hidden, -weight, column, role is not Role.UNIT_PRICE, role)
        for column in labels
        for role, weight in _checked(column, labels, sample)
    ]
    offered = {offer[-1] for offer in offers}
    lone = {role for pair in (PRICE_PARTS, TOTAL_PARTS) if set(pair) - offered for role in pair}
    columns: dict[Role, int] = {}
    for _hidden, _weight, column, _order, role in sorted(offers):
        if role not in columns and role not in lone and column not in columns.values():
            columns[role] = column
    _drop_helper_prices(columns, hidden)
    if Role.NAME not in columns and Role.QUANTITY in columns and len(columns) > 1:
        _guess_name(columns, hidden, sample)
    if Role.QUANTITY not in columns and Role.UNIT in columns:
        _guess_quantity(columns, labels, sample)
    return columns


def _checked(
    column: int, labels: Mapping[int, str], sample: Sequence[Sequence[Cell]]
) -> Sequence[tuple[Role, int]]:
    """A label's meanings. Some words need a look at their cells, or at the other labels."""
    found, word = meanings(labels[column]), fold(labels[column])
    cells = [row[column] for row in sample if column < len(row) and row[column] != ""]
    if word in ("polozka", "item", "oznaceni"):
        codes = sum(bool(_CODE_LIKE.fullmatch(str(cell))) for cell in cells)
        return ((Role.CODE, 2), (Role.NAME, 1)) if codes * 3 > len(cells) * 2 else found
    if word == "units" and sum(map(is_figure, cells)) * 2 > len(cells):
        return ((Role.QUANTITY, 2),)
    if word in ("amount", "celkem", "total"):  # before the unit price, it is no sum of money
        prices = [c for c in labels if Role.UNIT_PRICE in dict(meanings(labels[c]))]
        before = prices and column < min(prices)
        if before and (word == "amount" or _has_total_after(min(prices), labels)):
            return ((Role.QUANTITY, 2),)
    if found == ((Role.QUANTITY, 4),):  # "Number of minutes" goes with "Price per minute"
        priced = (text for text in labels.values() if Role.UNIT_PRICE in dict(meanings(text)))
        if any(f" {stem}" in word for text in priced for stem in _PER.findall(fold(text))):
            return ((Role.QUANTITY, 5),)
    return found


def _has_total_after(column: int, labels: Mapping[int, str]) -> bool:
    return any(Role.TOTAL in dict(meanings(text)) for c, text in labels.items() if c > column)


def _drop_helper_prices(columns: dict[Role, int], hidden: frozenset[int]) -> None:
    """Of a unit price and its two parts, a hidden one only repeats the other.

    So does a unit price that stands past the row's total, while its parts stand before it.
    """
    if Role.UNIT_PRICE in columns and all(part in columns for part in PRICE_PARTS):
        price, supply = columns[Role.UNIT_PRICE], columns[Role.SUPPLY_PRICE]
        if supply in hidden:
            for part in PRICE_PARTS:
                del columns[part]
        elif price in hidden or supply < columns.get(Role.TOTAL, -1) < price:
            del columns[Role.UNIT_PRICE]
    if Role.TOTAL in columns:
        for part in TOTAL_PARTS:
            columns.pop(part, None)


def _guess_name(
    columns: dict[Role, int], hidden: frozenset[int], sample: Sequence[Sequence[Cell]]
) -> None:
    """Under a label that is not known, the names are in the column with the most letters."""
    loose = (Role.KIND, Role.SECTION, Role.CODE)
    taken = {column for role, column in columns.items() if role not in loose} | hidden
    letters: dict[int, int] = {}
    for row in sample:
        for column, text in _texts(row[: columns[Role.QUANTITY]]).items():
            if column not in taken:
                letters[column] = letters.get(column, 0) + sum(map(str.isalpha, text))
    best = max(letters, key=letters.__getitem__, default=None)
    if best is not None and letters[best] > 2 and best != columns.get(Role.CODE):
        for role in loose:
            if columns.get(role) == best:
                del columns[role]
        columns[Role.NAME] = best


def _guess_quantity(
    columns: dict[Role, int], labels: Mapping[int, str], sample: Sequence[Sequence[Cell]]
) -> None:
    """Under a label that is not known, the quantities are the figures beside the units."""
    unit = columns[Role.UNIT]
    rows = [row for row in sample if unit + 1 < len(row) and row[unit] != ""]
    for column in (unit + 1, unit - 1):
        known = column not in labels or meanings(labels[column]) or is_not_price(labels[column])
        if not known and sum(is_figure(row[column]) for row in rows) * 2 > len(rows):
            columns[Role.QUANTITY] = column
            return


def _rank(columns: Columns, labels: Mapping[int, str]) -> Rank:
    def sure(role: Role, least: int) -> bool:
        label = labels.get(columns.get(role, -1), "")
        return any(found is role and weight >= least for found, weight in meanings(label))

    if Role.NAME not in columns and Role.CODE not in columns:
        return Rank.NO_HEADER
    if not _MONEY & columns.keys():
        return Rank.UNPRICED if Role.QUANTITY in columns else Rank.NO_HEADER
    guessed = sure(Role.QUANTITY, 1) and not sure(Role.QUANTITY, 2)
    counted = Role.UNIT in columns or (Role.QUANTITY in columns and not guessed)
    return Rank.PRICED if counted or sure(Role.UNIT_PRICE, 4) else Rank.SUMMARY
