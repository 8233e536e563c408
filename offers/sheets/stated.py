"""Picks the totals that a supplier states for the whole bid from all the sums in the file."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from decimal import Decimal

from offers.evaluation.tender import Basis, Entry, Period
from offers.sheets.labels import MONTHLY, NET, VAT, fold, words
from offers.sheets.reading import Reading, Total
from offers.sheets.rows import PLAIN_TOTAL

_WHOLE_TERM = words(r"(?:[2-9]|\d\d+) (?:mesic\w*|months?)|celou dobu|contract|smlouv\w*|zakazk\w*")
_PART = words(r"mezisoucet|subtotal|zaklad")


def names_whole_term(label: str) -> bool:
    return bool(_WHOLE_TERM.search(fold(label)))


def stated_totals(
    reading: Reading, entries: Sequence[Entry], months: int
) -> dict[tuple[Period, Basis], Total]:
    found: dict[tuple[Period, Basis], Total] = {}
    for total in _grand_totals(reading):
        label = fold(total.label)
        is_vat = VAT.search(label) and not NET.search(label) and not _says_gross(total)
        period = _period(label, entries, months)
        if period and not is_vat and not _PART.search(label):
            found.setdefault((period, "gross" if total.gross else "net"), total)
    return found


def unexplained_amounts(reading: Reading, vat_rate: Decimal) -> list[Total]:
    """Amounts below a sheet's last item that are no sum and no VAT, such as delivery or a discount.

    They change what the supplier asks, although no item holds them.
    """
    last = {row.sheet: row.row for row in reading.rows}
    below = [
        each
        for each in reading.other_amounts
        if each.row > last.get(each.sheet, each.row) and not VAT.search(fold(each.label))
    ]
    if not below:
        return []
    by_sheet: dict[str, Decimal] = defaultdict(Decimal)
    for row in reading.rows:
        by_sheet[row.sheet] += row.total or (row.quantity or 0) * (row.unit_price or 0)
    sums = {*by_sheet.values(), sum(by_sheet.values()), *(each.amount for each in reading.totals)}
    # A difference of under one unit of money is rounding.
    known = {0, *sums, *(each * (100 + vat_rate) / 100 for each in sums)}
    return [each for each in below if all(abs(each.amount - other) >= 1 for other in known)]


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
