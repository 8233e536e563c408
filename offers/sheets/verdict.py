"""What a preview says first: the file's own total beside its rows, and the reader's warnings."""

from collections.abc import Iterable
from decimal import Decimal

from offers.base.errors import quoted
from offers.base.language import gettext as _
from offers.sheets.cells import place
from offers.sheets.reading import Bidder, Check, Reading, Total


def verdict_of(reading: Reading) -> Check | None:
    """A sum that differs, or else one for all the rows. None if some rows are under no sum."""
    check = reading.leading_check
    priced = {row.sheet for row in reading.rows if row.unit_price}
    if not check or not check.agrees or priced <= set(check.covers):
        return check
    own = {each.covers[0]: each for each in reversed(reading.checks) if len(each.covers) == 1}
    if not priced <= own.keys():
        return None
    stated = sum((each.stated for each in own.values()), Decimal(0))
    summed = sum((each.summed for each in own.values()), Decimal(0))
    return Check("", "", _("the sum of the sheets’ own totals"), stated, summed, True, True)


def check_of(bidder: Bidder) -> Check | None:
    if not (total := bidder.stated):
        return None
    agrees = abs(total.amount - bidder.total) <= Decimal("0.005") * len(bidder.rows)
    return Check(total.sheet, total.cell, total.label, total.amount, bidder.total, agrees, True)


def warnings_beside(reading: Reading, shown: Iterable[Check | Total | None]) -> list[str]:
    """Without those about sums that are shown anyway, and the one that lists the bidders."""
    places = tuple(f"{place(each.sheet, each.cell)}: " for each in shown if each)
    bidders = ", ".join(quoted(bidder.name) for bidder in reading.bidders)
    return [
        text
        for text in reading.warnings
        if not text.startswith(places) and not (bidders and bidders in text)
    ]
