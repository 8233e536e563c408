"""Picks the totals that a supplier states for the whole bid from all the sums in the file."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from decimal import Decimal
from string import ascii_uppercase

from offers.base.language import gettext as _
from offers.evaluation.money import rounded
from offers.evaluation.tender import Basis, Entry, Period
from offers.sheets.labels import MONTHLY, NET, PERIODS, VAT, fold, is_gross, words
from offers.sheets.reading import Check, Reading, Row, Total
from offers.sheets.rows import PLAIN_TOTAL

_WHOLE_TERM = words(r"(?:[2-9]|\d\d+) (?:mesic\w*|months?)|celou dobu|contract|smlouv\w*|zakazk\w*")
_LEAST_VAT, _MOST_VAT = Decimal("1.04"), Decimal("1.3")
_PART = words(r"mezisoucet|subtotal|zaklad")


def names_whole_term(label: str) -> bool:
    return bool(_WHOLE_TERM.search(fold(label)))


def stated_totals(
    reading: Reading, entries: Sequence[Entry], months: int
) -> dict[tuple[Period, Basis], Total]:
    """A cover sum that the rows do not give goes first: it is the price that the supplier asks."""
    sheets, rows = {row.sheet for row in reading.rows}, _sum_of(reading.rows)
    checked = [
        (check, total)
        for check in reading.checks
        if not _is_among_items(total := _as_total(check, reading, rows), reading.rows)
    ]
    whole = [(check, total) for check, total in checked if set(check.covers) >= sheets]
    whole.sort(key=lambda each: (each[0].agrees, not names_whole_term(each[0].label)))
    candidates = [*(total for _check, total in whole), *_grand_totals(reading)]
    return by_period([*candidates, *_sum_of_covers(reading, checked)], entries, months)


def by_period(
    totals: Sequence[Total], entries: Sequence[Entry], months: int
) -> dict[tuple[Period, Basis], Total]:
    """The first of the totals for each period, with VAT and without."""
    found: dict[tuple[Period, Basis], Total] = {}
    for total in totals:
        label = fold(total.label)
        is_vat = VAT.search(label) and not NET.search(label) and not _says_gross(total)
        period = _period(label, entries, months)
        if period and not is_vat and not _PART.search(label):
            found.setdefault((period, "gross" if total.gross else "net"), total)
    return found


def _sum_of(rows: Iterable[Row]) -> Decimal:
    return sum((rounded(amount) for row in rows if (amount := row.amount)), Decimal(0))


def _as_total(check: Check, reading: Reading, rows: Decimal) -> Total:
    """A sum that the rows give only with VAT added is gross, whatever its label says."""
    label, where = fold(check.label), (check.sheet, check.cell)
    known = any(total.gross for total in reading.totals if (total.sheet, total.cell) == where)
    raised = rows * _LEAST_VAT < check.stated < rows * _MOST_VAT
    taxed = check.agrees and raised and not PERIODS.search(label)
    row = int(check.cell.partition("+")[0].lstrip(ascii_uppercase))
    gross = known or is_gross(label) or (taxed and rows > 0)
    return Total(check.sheet, row, check.cell, check.label, check.stated, gross)


def _is_among_items(total: Total, rows: Sequence[Row]) -> bool:
    own = [row.row for row in rows if row.sheet == total.sheet]
    return bool(own) and own[0] < total.row < own[-1]


def _sum_of_covers(reading: Reading, checked: Sequence[tuple[Check, Total]]) -> list[Total]:
    """For a file with no total of its own: what its sheets ask together, if their rows give
    another sum. A sum below a sheet's items is not used, as it may be meant for all sheets."""
    first = {row.sheet: row.row for row in reversed(reading.rows)}
    asked = {
        check.covers[0]: check.stated
        for check, total in reversed(checked)
        if not (check.agrees or total.gross) and len(check.covers) == 1
        if total.row < first.get(total.sheet, total.row + 1)
    }
    others = _sum_of(row for row in reading.rows if row.sheet not in asked)
    label = _("the sum of the sheets’ own totals")
    return [Total("", 0, "", label, sum(asked.values(), others), False)] if asked else []


def _says_gross(total: Total) -> bool:
    return total.gross and not re.match(r"(?:dph|vat)\b", fold(total.label))


def _grand_totals(reading: Reading) -> list[Total]:
    """The likeliest first: below all items, above all items, on a sheet with no items."""
    sheets = {row.sheet for row in reading.rows}
    cover = [total for total in reading.totals if total.sheet not in sheets]
    if len(sheets) != 1:
        return cover
    first, last = reading.rows[0].row, reading.rows[-1].row
    own = [total for total in reading.totals if total.sheet in sheets]
    among = Counter(fold(total.label) for total in own if first < total.row < last)
    below = [total for total in own if total.row > last]
    if among and below:
        # Sections have sums of their own, and the last section's comes first below the items.
        top = below[0]
        if fold(top.label) in among or not PLAIN_TOTAL.fullmatch(fold(top.label)):
            below = [total for total in below if total.row != top.row]
    below.sort(key=lambda total: (not PLAIN_TOTAL.fullmatch(fold(total.label)), -total.row))
    return below + [total for total in own if total.row < first] + cover


def _period(label: str, entries: Sequence[Entry], months: int) -> Period | None:
    """What a total covers. An unlabelled sum of monthly and one-off rows covers neither."""
    pers = {entry.per for entry in entries}
    if "month" not in pers or _WHOLE_TERM.search(label):
        return "contract"
    if MONTHLY.search(label):
        return "month"
    if months == 1:
        return "contract"
    return "month" if pers == {"month"} else None
