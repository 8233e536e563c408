"""Compares two readings of what may be one table, such as a workbook and its print."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from difflib import SequenceMatcher

from offers.base.errors import quoted
from offers.base.formats import number
from offers.base.language import gettext as _
from offers.sheets.labels import fold
from offers.sheets.reading import Reading, Row, listed
from offers.sheets.units import same_unit

_NAME_START = 16
_SHARED = 0.6


@dataclass(frozen=True)
class Comparison:
    """If the two are the `same` table, `differences` say where its figures are not the same."""

    same: bool
    differences: Sequence[str] = ()


def compare(a: Reading, b: Reading, names: tuple[str, str] | None = None) -> Comparison:
    """`b` is the print, whose figures may be rounded. `names` are those of the two files."""
    pairs = list(_paired(a.rows, b.rows))
    shared = sum(bool(one and other) for one, other in pairs)
    if not shared or shared < _SHARED * max(len(a.rows), len(b.rows)):
        return Comparison(False)
    first, second = map(quoted, names) if names else (_("workbook"), _("print"))
    files = {"first": first, "second": second}
    found = [text for one, other in pairs for text in _differences(one, other, files)]
    one, other = a.leading_check, b.leading_check
    # The two may lead with the totals of different parts, or with and without VAT.
    if (
        one
        and other
        and abs(one.summed - other.summed) < 1
        and not _shows(other.stated, one.stated)
    ):
        found.insert(0, _differs(_("Total"), one.stated, other.stated, files))
    return Comparison(True, listed(found))


def _paired(ones: Sequence[Row], others: Sequence[Row]) -> Iterator[tuple[Row | None, Row | None]]:
    """In their order, by the starts of their names: a print may cut a long name short."""
    keys = [[_start(row) for row in rows] for rows in (ones, others)]
    if keys[0] == keys[1]:
        yield from zip(ones, others, strict=True)
        return
    spare: list[Row] = []
    lone: list[Row] = []
    matcher = SequenceMatcher(None, keys[0], keys[1], autojunk=len(ones) > 2000)
    for tag, i, j, k, m in matcher.get_opcodes():
        if tag == "equal":
            yield from zip(ones[i:j], others[k:m], strict=True)
        else:
            lone += ones[i:j]
            spare += others[k:m]
    waiting: dict[object, list[Row]] = {}
    for row in spare:
        for key in _keys(row):
            waiting.setdefault(key, []).append(row)
    taken: set[int] = set()
    for row in lone:
        likely = (r for key in _keys(row) for r in waiting.get(key, ()) if id(r) not in taken)
        other = next(likely, None)
        taken.add(id(other))
        yield row, other
    yield from ((None, row) for row in spare if id(row) not in taken)


def _start(row: Row) -> str:
    return fold(row.name[:60]).replace(" ", "")[:_NAME_START]


def _keys(row: Row) -> list[object]:
    """For a row that has moved, or whose name is printed otherwise."""
    keys: list[object] = [(_start(row), row.quantity), _start(row)]
    keys += [("code", row.code, row.quantity)] if row.code else []
    return keys + ([(row.quantity, row.unit_price, row.unit)] if row.unit_price else [])


def _differences(one: Row | None, other: Row | None, files: dict[str, str]) -> Iterator[str]:
    row = one or other
    assert row
    item = quoted(f"{row.code} {row.name}".strip(), 60)
    if not (one and other):
        file = files["first" if one else "second"]
        yield _("“%(item)s” was found in only one file (%(file)s).") % {"item": item, "file": file}
        return
    figures = {
        _("“%(item)s”, quantity"): (one.quantity, other.quantity),
        _("“%(item)s”, unit price"): (one.unit_price, other.unit_price),
    }
    found = [(what, pair) for what, pair in figures.items() if not _shows(pair[1], pair[0])]
    if not found and None not in (one.total, other.total) and not _shows(other.total, one.total):
        found.append((_("“%(item)s”, row total"), (one.total, other.total)))
    for what, (value, shown) in found:
        yield _differs(what % {"item": item}, value, shown, files)
    if one.unit and other.unit and not same_unit(one.unit, other.unit):
        yield _differs(_("“%(item)s”, unit") % {"item": item}, one.unit, other.unit, files)


def _shows(shown: Decimal | None, value: Decimal | None) -> bool:
    """Whether a printed figure is the value, rounded to the decimals that it has."""
    if shown is None or value is None:
        return not (shown or value)  # a print may hide zeros
    return abs(shown - value) * 2 <= Decimal(1).scaleb(min(int(shown.as_tuple().exponent), 0))


def _differs(
    what: str, one: Decimal | str | None, other: Decimal | str | None, files: dict[str, str]
) -> str:
    texts = [
        _("blank") if value is None else quoted(value) if isinstance(value, str) else number(value)
        for value in (one, other)
    ]
    values = {"what": what, "one": texts[0], "other": texts[1], **files}
    return _("%(what)s: %(one)s (%(first)s), but %(other)s (%(second)s).") % values
