"""Picks the totals that a supplier states for the whole bid from all the sums in the file."""

import re
from collections import Counter
from collections.abc import Sequence
from decimal import Decimal
from string import ascii_uppercase

from offers.base.language import gettext as _
from offers.evaluation.money import rounded
from offers.evaluation.tender import Basis, Entry, Period
from offers.sheets.labels import MONTHLY, NET, VAT, fold, words
from offers.sheets.reading import Check, Reading, Total
from offers.sheets.rows import PLAIN_TOTAL

_WHOLE_TERM = words(r"(?:[2-9]|\d\d+) (?:mesic\w*|months?)|celou dobu|contract|smlouv\w*|zakazk\w*")
_PART = words(r"mezisoucet|subtotal|zaklad")


def names_whole_term(label: str) -> bool:
    return bool(_WHOLE_TERM.search(fold(label)))


def stated_totals(
    reading: Reading, entries: Sequence[Entry], months: int
) -> dict[tuple[Period, Basis], Total]:
    """A cover sum that the rows do not give goes first: it is the price that the supplier asks."""
    covers = _differing_covers(reading)
    sheets = {row.sheet for row in reading.rows}
    whole = [_as_total(check) for check in covers if set(check.covers) >= sheets]
    candidates = [*whole, *_grand_totals(reading), *_sum_of_covers(reading, covers)]
    return by_period(candidates, entries, months)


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


def _differing_covers(reading: Reading) -> list[Check]:
    """Net sums of whole sheets, above their items or on another sheet, that their rows miss."""
    first = {row.sheet: row.row for row in reversed(reading.rows)}
    net = {(each.sheet, each.cell): each for each in reading.totals if not each.gross}
    return [
        check
        for check in reading.checks
        if not check.agrees and (total := net.get((check.sheet, check.cell)))
        if total.row < first.get(total.sheet, total.row + 1)
        if abs(check.summed - _sum_of(reading, check.covers)) < 1
    ]


def _sum_of(reading: Reading, sheets: Sequence[str]) -> Decimal:
    amounts = (row.amount for row in reading.rows if row.sheet in sheets)
    return sum(map(rounded, filter(None, amounts)), Decimal(0))


def _as_total(check: Check) -> Total:
    row = int(check.cell.lstrip(ascii_uppercase))
    return Total(check.sheet, row, check.cell, check.label, check.stated, False)


def _sum_of_covers(reading: Reading, covers: Sequence[Check]) -> list[Total]:
    """For a file with no total of its own: what its sheets ask together, if the rows give less
    or more. It stands in no cell."""
    asked = {check.covers[0]: check.stated for check in reversed(covers) if len(check.covers) == 1}
    if not asked:
        return []
    others = [row.sheet for row in reading.rows if row.sheet not in asked]
    amount = sum(asked.values(), _sum_of(reading, list(dict.fromkeys(others))))
    return [Total("", 0, "", _("the sum of the sheets’ own totals"), amount, False)]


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
