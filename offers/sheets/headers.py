"""Finds the rows that may head a table: by their labels, or by the items under them."""

from collections.abc import Iterable, Mapping, Sequence
from enum import IntEnum
from itertools import combinations
from typing import NamedTuple

from offers.sheets.cells import Cell, Sheet
from offers.sheets.contents import MAX_WIDTH, is_figure, is_near, texts_of, unit_in, value_of
from offers.sheets.labels import MAX_LABEL, PRICE_PARTS, Role, fold, meanings, words
from offers.sheets.units import is_unit

MONEY_ROLES = {Role.UNIT_PRICE, Role.TOTAL, Role.GROSS_PRICE, Role.GROSS_TOTAL, *PRICE_PARTS}
_STANDALONE = {Role.NAME, Role.CODE, Role.POSITION, Role.QUANTITY, Role.KIND}
HEADER_WORDS = words(
    r"cen[ay]|price|jedn\w*|celk\w*|total|unit|dph|vat|kc|czk|eur|mj|mnozstvi|pocet|polozky|cislo"
    r"|dodavka|montaz|material|prace|supply|install\w*|labou?r|hmotnost|net|gross|za \w+"
    r"|rate|amount|cost|extension|qty|quantity"
)
_HEADER_ROWS = 4
_SEARCHED_ROWS = 300


class Rank(IntEnum):
    """How much a table looks like a list of items to be priced."""

    NO_HEADER = 0
    SUMMARY = 1
    UNPRICED = 2
    PRICED = 3


class Header(NamedTuple):
    """The rows from `top` up to `start`, counted from 0, and the rank that their labels promise."""

    top: int
    start: int
    labels: Mapping[int, str]
    rank: Rank


def find_headers(sheet: Sheet) -> list[Header]:
    """Those with known labels, and one wherever items begin that have no such header."""
    labelled = _labelled(sheet)
    found: list[Header] = []
    for above, below in zip([None, *labelled], [*labelled, None], strict=True):
        found += [above] if above else []
        if not above or above.rank <= Rank.SUMMARY:
            start, end = above.start if above else 0, below.top if below else len(sheet.rows)
            header = _above_items(sheet, start, end, least=2 if labelled else 1)
            found += [header] if header and (not above or header.labels) else []
    return found


def _labelled(sheet: Sheet) -> list[Header]:
    found: list[Header] = []
    figures = -1
    for index, row in enumerate(sheet.rows):
        if found and (
            index < found[-1].start or (0 <= figures < len(row) and is_figure(row[figures]))
        ):
            continue
        if found and len(row) - row.count("") < 3 and not HEADER_WORDS.search(_last_word(row)):
            continue
        header = _header_at(sheet, index, labelled=2 if found else 1)
        if header and (not found or header.rank >= found[-1].rank or _is_all_labels(header, row)):
            found.append(header)
            counts = (
                c for c, text in header.labels.items() if Role.QUANTITY in dict(meanings(text))
            )
            figures = next(counts, -1)
    return found


def _last_word(row: Sequence[Cell]) -> str:
    """The label of a price, if a row of two cells is a header. Most such rows are notes."""
    last = next((cell for cell in reversed(row) if cell != ""), "")
    return fold(last) if isinstance(last, str) and len(last) < 30 else ""


def _is_all_labels(header: Header, row: Sequence[Cell]) -> bool:
    """An item such as "Service | | price on request" must not end the table that it is in."""
    known = sum(any(weight > 1 for _role, weight in meanings(x)) for x in header.labels.values())
    return (known >= 3 or _is_short_header(header)) and not any(map(is_figure, row))


def _is_short_header(header: Header) -> bool:
    """One such as "Item | Price", over other costs or a recapitulation."""
    labels = header.labels.values()
    plain = all(
        HEADER_WORDS.fullmatch(word) or word == "bez" for word in fold(list(labels)[-1]).split()
    )
    return plain and all(map(meanings, labels))


def _header_at(sheet: Sheet, index: int, labelled: int) -> Header | None:
    """The header that has this row, if the row has at least so many known labels."""
    rows = sheet.rows
    texts = texts_of(rows[index])
    if len(texts) < 2 or not _has_labels(texts.values(), labelled):
        return None
    if sum(map(is_figure, rows[index][min(texts) : max(texts)])) * 3 > len(texts):
        return None
    below = texts_of(rows[index + 1]) if index + 1 < len(rows) else {}
    if _is_complete(below) and not _is_complete(texts) and not _are_halves(below, texts):
        return None
    if _is_item(rows[index], sheet.hidden_columns) and not _is_complete(texts):
        return None
    top, start, labels = index, index + 1, texts
    for lower in range(start, min(index + _HEADER_ROWS, len(rows))):
        below = texts_of(rows[lower])
        # Past an empty row or a title, only what cannot be an item is still part of the header.
        continues = _continues(rows[lower], labels, sheet.hidden_columns)
        if continues and (lower == start or _is_nameless(below, labels)):
            labels, start = _stacked(labels, below), lower + 1
        elif len(below) > 1 or any(map(is_figure, rows[lower])):
            break
    if index and (groups := _groups(rows[index - 1], labels)):
        top, labels = index - 1, _stacked(groups, labels)
    rank = _promise(labels)
    return Header(top, start, labels, rank) if rank else None


def _promise(labels: Mapping[int, str]) -> Rank:
    roles: dict[Role, int] = {}
    for role, weight in (each for label in labels.values() for each in meanings(label)):
        roles[role] = max(weight, roles.get(role, 0))
    known = sum(bool(meanings(label)) for label in labels.values())
    if known < 2 or not roles.keys() & {Role.NAME, Role.CODE, Role.QUANTITY}:
        return Rank.NO_HEADER
    if not MONEY_ROLES & roles.keys():
        return Rank.UNPRICED if roles.keys() & {Role.QUANTITY, Role.UNIT} else Rank.NO_HEADER
    counted = Role.UNIT in roles or roles.get(Role.QUANTITY, 0) > 1
    return Rank.PRICED if counted or roles.get(Role.UNIT_PRICE, 0) >= 4 else Rank.SUMMARY


def _above_items(sheet: Sheet, start: int, end: int, least: int) -> Header | None:
    """Where rows look like items, the full row of words above them is their header, if any."""
    rows, hidden = sheet.rows, sheet.hidden_columns
    searched = range(start, min(end, start + _SEARCHED_ROWS))
    items = [index for index in searched if _is_item(rows[index], hidden)]
    if len(items) < least:
        return None
    first = rows[items[0]][:MAX_WIDTH]
    figures = {c for c, cell in enumerate(first) if c not in hidden and value_of(cell) is not None}
    for index in reversed(range(max(start, items[0] - 10), items[0])):
        texts = texts_of(rows[index])
        over = len(figures & texts.keys()) * 2 >= len(figures)
        if len(texts) >= 2 and over and not any(map(is_figure, rows[index])):
            upper = texts_of(rows[index - 1]) if index > start else {}
            if len(upper) >= 3 and not any(map(is_figure, rows[index - 1])):
                return Header(index - 1, index + 1, _stacked(upper, texts), Rank.NO_HEADER)
            below = texts_of(rows[index + 1])
            if (
                len(below) > 1
                and index + 1 < items[0]
                and all(t[0].islower() for t in below.values())
            ):
                return Header(index, index + 2, _stacked(texts, below), Rank.NO_HEADER)
            if len(texts) >= 3:
                return Header(index, index + 1, texts, Rank.NO_HEADER)
    return Header(start, start, {}, Rank.NO_HEADER)


def _is_item(row: Sequence[Cell], hidden: frozenset[int]) -> bool:
    """It has a name, and a figure beside a unit or a figure that is the product of two others."""
    cells = [c for column, c in enumerate(row[:MAX_WIDTH]) if c != "" and column not in hidden]
    figures = [value for cell in cells if (value := value_of(cell))]
    texts = [cell.strip() for cell in cells if isinstance(cell, str) and not is_figure(cell)]
    if not figures or not any(len(text) > 2 and not is_unit(text) for text in texts):
        return False
    if any(
        is_unit(unit_in(text)) or (is_unit(text) and fold(text) not in ("kc", "procent"))
        for text in texts
    ):
        return True
    factors = [figure for figure in figures[:12] if figure >= 1.5]
    return any(is_near(a * b, c) for a, b, c in map(sorted, combinations(factors, 3)))


def _has_labels(texts: Iterable[str], needed: int) -> bool:
    """Short texts first: they repeat from row to row, so their meaning is already cached."""
    left = sorted(texts, key=len, reverse=True)
    while 0 < needed <= len(left):
        needed -= bool(meanings(left.pop()))
    return not needed


def _is_complete(texts: Mapping[int, str]) -> bool:
    roles = {role for text in texts.values() for role, weight in meanings(text) if weight > 1}
    return {Role.NAME, Role.QUANTITY} <= roles


def _are_halves(lower: Mapping[int, str], upper: Mapping[int, str]) -> bool:
    """Labels that are broken over two rows go on in small letters."""
    return all(text[0].islower() and upper.get(c, "a")[0].isupper() for c, text in lower.items())


def _stands_alone(label: str) -> bool:
    return any(role in _STANDALONE and weight > 1 for role, weight in meanings(label))


def _continues(row: Sequence[Cell], labels: Mapping[int, str], hidden: frozenset[int]) -> bool:
    """Whether a row holds the lower halves of labels, and not a heading or the first item."""
    texts = {column: text for column, text in texts_of(row).items() if column not in hidden}
    whole = _is_complete(texts) and not _are_halves(texts, labels)
    if whole or any(map(is_figure, row[: max(labels) + 1])):
        return False
    fitting = [
        column
        for column, text in texts.items()
        if len(text) <= MAX_LABEL and HEADER_WORDS.search(fold(text))
    ]
    beside_names = any(not _stands_alone(labels.get(column, "")) for column in fitting)
    halves = all(column in fitting or text[0].islower() for column, text in texts.items())
    most = len(fitting) * 2 >= len(texts) + (len(fitting) < 2)
    return beside_names and max(fitting) > min(labels) and (most or halves)


def _is_nameless(texts: Mapping[int, str], labels: Mapping[int, str]) -> bool:
    return len(texts) > 1 and not any(_stands_alone(labels.get(column, "")) for column in texts)


def _groups(row: Sequence[Cell], labels: Mapping[int, str]) -> dict[int, str]:
    """Labels above the header that span price columns, such as "Price with VAT"."""
    if any(map(is_figure, row[: max(labels) + 1])):
        return {}
    return {
        column: text
        for column, text in texts_of(row).items()
        if column in labels and column > min(labels) and not _stands_alone(labels[column])
        if len(text) <= 60 and HEADER_WORDS.search(fold(text))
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
