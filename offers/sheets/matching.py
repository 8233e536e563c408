"""Pairs the rows of a supplier's sheet with the tender's, whatever their order."""

from collections import Counter, defaultdict, deque
from collections.abc import Sequence
from decimal import Decimal
from operator import attrgetter
from typing import NamedTuple

from offers.evaluation.tender import ITEM_SECTION
from offers.sheets.items import written_code
from offers.sheets.labels import fold
from offers.sheets.units import same_unit


class Traits(NamedTuple):
    """What a row can be recognised by."""

    code: str
    written_code: str
    name: str
    section: str
    unit: str
    quantity: Decimal | None


class Pairs(NamedTuple):
    """Positions: for each expected row the rows found for it, and the rows that fit none."""

    found: dict[int, list[int]]
    added: list[int]


# From the surest to the weakest. Rows that agree in all of a key are paired in their order.
_KEYS = (
    ("written_code", "name", "section", "quantity"),
    ("written_code", "name", "section"),
    ("written_code", "name", "quantity"),
    ("written_code", "name"),
    ("written_code", "quantity"),
    ("written_code",),
    ("name", "section", "quantity"),
    ("name", "section"),
    ("name", "quantity"),
    ("name",),
)


def traits(code: str, name: str, section: str, unit: str, quantity: Decimal | None) -> Traits:
    code = " ".join(code.casefold().split())
    written = written_code(code)
    if written.isdecimal():  # a spreadsheet drops the zero of 0141
        written = written.lstrip("0") or "0"
    name = fold(name) or name.casefold()
    return Traits(code, written, name, fold(section), fold(unit) or unit, quantity)


def pair(expected: Sequence[Traits], rows: Sequence[Traits], *, own_codes: bool) -> Pairs:
    """With `own_codes` the rows carry the tender's unique codes, as in our price form."""
    keys = (("code",), *_KEYS) if own_codes else _KEYS
    partner: dict[int, int] = {}
    for key in keys:
        _pair_by(key, expected, rows, partner)
    found = {wanted: [row] for row, wanted in partner.items()}
    doubles = _doubles(expected, rows, partner)
    for row in range(len(rows)):
        wanted = partner.get(row - 1, -1) + 1 if not row or row - 1 in partner else -1
        if row in doubles:
            found[doubles[row]].append(row)
        elif row in partner or wanted in found or not 0 <= wanted < len(expected):
            continue
        elif _fits_its_place(expected[wanted], rows[row]):
            partner[row], found[wanted] = wanted, [row]
    return Pairs(
        found, [row for row in range(len(rows)) if row not in partner and row not in doubles]
    )


def pair_one_sheet(
    expected: Sequence[Traits], rows: Sequence[Traits], sheets: Sequence[str], name: str
) -> Pairs:
    """For a file with one sheet, where the tender came from several.

    `sheets` names the sheet of each expected row. The sheets of a bill share many items, so the
    rows go first to the sheet of their `name`, or else to the one that has most of them.
    """
    groups: dict[str, list[int]] = defaultdict(list)
    for index, sheet in enumerate(sheets):
        groups[sheet].append(index)
    if len(groups) < 2 or len(rows) >= len(expected):
        return pair(expected, rows, own_codes=False)
    shared = Counter(sheets[index] for index in _alike(expected, rows))
    own = name if name in groups else max(groups, key=lambda sheet: shared[sheet])
    order = groups.pop(own) + [index for group in groups.values() for index in group]
    named = [row._replace(section=_within(own, row.section)) for row in rows]
    pairs = pair([expected[index] for index in order], named, own_codes=False)
    return Pairs({order[index]: found for index, found in pairs.found.items()}, pairs.added)


def _alike(expected: Sequence[Traits], rows: Sequence[Traits]) -> list[int]:
    pick = attrgetter("written_code", "name", "quantity")
    present = set(map(pick, rows))
    return [index for index, each in enumerate(expected) if pick(each) in present]


def _within(sheet: str, section: str) -> str:
    return fold(sheet if section == ITEM_SECTION else f"{sheet}: {section}")


def _pair_by(
    key: tuple[str, ...],
    expected: Sequence[Traits],
    rows: Sequence[Traits],
    partner: dict[int, int],
) -> None:
    if len(partner) in (len(rows), len(expected)):
        return
    pick, paired = attrgetter(*key), set(partner.values())
    waiting: dict[object, deque[int]] = defaultdict(deque)
    for wanted, each in enumerate(expected):
        if wanted not in paired and getattr(each, key[0]):
            waiting[pick(each)].append(wanted)
    for row, each in enumerate(rows):
        if row not in partner and (queue := waiting.get(pick(each))):
            partner[row] = queue.popleft()


def _doubles(
    expected: Sequence[Traits], rows: Sequence[Traits], partner: dict[int, int]
) -> dict[int, int]:
    """The rows left over that repeat a paired one, each with the expected row that it repeats."""
    doubles: dict[int, int] = {}
    for key in (_KEYS[0], ("code", "name"), ("code",)):
        pick = attrgetter(*key)
        known = {pick(rows[row]): wanted for row, wanted in partner.items()}
        for row, each in enumerate(rows):
            if row not in partner and (each.code or "name" in key) and pick(each) in known:
                doubles.setdefault(row, known[pick(each)])
    return doubles


def _fits_its_place(wanted: Traits, row: Traits) -> bool:
    """A renamed row counts where the tender has it, if no code or figure says otherwise."""
    other_code = row.written_code and wanted.written_code
    return not other_code and row.quantity == wanted.quantity and same_unit(row.unit, wanted.unit)
