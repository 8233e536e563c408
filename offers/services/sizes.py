"""Upper bounds on the size of a tender's result, which need no evaluation.

Each is a share of the limit on a JSON file, and holds in either language. They follow the layout in
`evaluation/resultfile.py`; tests/services/test_sizes.py holds them against real results.
"""

from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from itertools import chain

from offers.base import jsonfile
from offers.evaluation import tender as core
from offers.evaluation.sentences import LISTED, NAME_SHOWN

_USUAL_DIGITS = 8
"""The bounds leave room for any price of this many whole digits."""
_MOST_DIGITS = 45
"""Of a price times a quantity, a rate of exchange, the months and the rows."""
_CALL_DIGITS = 13
"""Of the minutes in a row of the call sample."""
_WHOLE_BID_MESSAGES = 32
"""The findings and obstacles that a bid can have, whatever its rows and criteria."""
_COPIES = 4
"""How often the result can repeat a text of the tender file that is not counted by itself."""


def of_rows(tender: core.Tender) -> float:
    """The findings about single rows: blank, zero or unbalanced, and what else each can have."""
    total = 0.0
    for entries, bids in _lots(tender):
        each_bid = sum(
            1 + (entry.max_price is not None) + entry.deduction
            if isinstance(entry, core.Item)
            else 2
            for entry in entries
        )
        count = sum(each_bid + len(bid.stated.rows) + _negatives(bid) for bid in bids)
        total += count * _row_finding(entries, _digits(tender, entries, bids))
    return total


def of_the_rest(tender: core.Tender, file: bytes) -> float:
    """All but `of_rows`. No change of a usual price alters it."""
    total = _COPIES * jsonfile.share_of_limit(file)
    total += (len(tender.committee) + len(tender.overrides) + 10) * _message(0)
    for entries, bids in _lots(tender):
        lot = bids[0].lot if bids else ""
        digits = _digits(tender, entries, bids)
        id = _longest(bid.id for bid in bids) + _share(20, 1)
        names = (LISTED + 1) * _longest(bid.supplier.name for bid in bids)
        message = _message(digits) + id + _text(lot)
        sections = {entry.section for entry in entries}
        each_bid = (
            _text("".join(entry.code for entry in entries))
            + len(entries) * _share(digits + 25, 1)
            + 3 * (_text("".join(sections)) + len(sections) * (_share(3 * digits + 150, 4) + id))
            + _text("".join(each.code for each in tender.requirements))
            + len(tender.requirements) * _share(40, 1)
            + _WHOLE_BID_MESSAGES * message
            + 8 * names
            + 6 * len(bids) * id
            + _criteria(tender.for_lot(lot), bids, message + names)
        )
        total += len(bids) * each_bid + 4 * message
        units = (entry.unit for entry in entries if isinstance(entry, core.Item))
        if any(each.deviations for bid in bids for each in _versions(bid)):
            message += _row_finding(entries, digits) + 4 * _longest(units)
        total += sum(_recorded(bid, len(entries), message) for bid in bids)
    return total


def growth(
    tender: core.Tender, before: core.Bid, after: core.Bid, codes: set[str], bids: int, reason: str
) -> float | None:
    """The most that new prices and stated totals in these rows add, in a lot of so many bids.

    None if a figure is longer than the other bounds allow for.
    """
    entries = tender.entries[before.lot]
    figures = (amounts.get(code) for amounts in (after.prices, after.stated.rows) for code in codes)
    if not all(map(_is_usual, figures)):
        return None
    if not _may_change_standing(tender, before, after, codes):
        entries = tuple(entry for entry in entries if entry.code in codes)
    # A price can unbalance its row in every bid. A rival's figures may be of any length.
    return len(entries) * (bids + 4) * _row_finding(entries, _MOST_DIGITS) + _text(reason)


def _is_usual(figure: object) -> bool:
    """A program may pass an amount as a whole number or a text, which the full check then reads."""
    return figure is None or (isinstance(figure, Decimal) and figure.adjusted() < _USUAL_DIGITS)


def _may_change_standing(
    tender: core.Tender, before: core.Bid, after: core.Bid, codes: set[str]
) -> bool:
    """Whether the bid can join or leave those that are compared row by row, or change elsewhere."""
    limits = (
        limit
        for criterion in tender.for_lot(before.lot).all_criteria
        if criterion.is_price
        for limit in (criterion.at_least, criterion.at_most)
    )
    if before.corrections or any(limit is not None for limit in limits):
        return True
    if all((before.prices.get(code) is None) == (after.prices.get(code) is None) for code in codes):
        return False
    return not any(
        isinstance(entry, core.Item)
        and entry.list_price is None
        and before.prices.get(entry.code) is after.prices.get(entry.code) is None
        for entry in tender.entries[before.lot]
    )


def _lots(tender: core.Tender) -> Iterator[tuple[Sequence[core.Entry], list[core.Bid]]]:
    bids: dict[str, list[core.Bid]] = {code: [] for code in tender.entries}
    for bid in tender.bids:
        bids[bid.lot].append(bid)
    return ((entries, bids[code]) for code, entries in tender.entries.items())


def _criteria(tender: core.Tender, bids: Sequence[core.Bid], message: float) -> float:
    """For one bid. An obstacle lists the members whose marks are missing."""
    values = (value for bid in bids for value in bid.values.values() if isinstance(value, tuple))
    members = _text(", ".join({mark.by for marks in values for mark in marks}))
    return sum(
        4 * message + 8 * _text(each.code + each.name + each.unit) + members
        for each in tender.all_criteria
    )


def _recorded(bid: core.Bid, rows: int, message: float) -> float:
    """What a bid's records cause. A decision on all findings of a kind is repeated in each."""
    count = sum(len(each.deviations) for each in _versions(bid)) + len(bid.corrections)
    count += len(bid.later_files) + sum(len(source.remarks) for source in bid.sources)
    repeats = rows + count + _WHOLE_BID_MESSAGES
    notes = (
        (_text(each.note) + _share(30, 1)) * (1 if each.subject else repeats)
        for each in bid.settlements
    )
    return count * message + sum(notes)


def _versions(bid: core.Bid) -> tuple[core.Bid | core.Correction, ...]:
    return (bid, *bid.corrections)


def _negatives(bid: core.Bid) -> int:
    return sum(price < 0 for each in _versions(bid) for price in each.prices.values() if price)


def _digits(tender: core.Tender, entries: Sequence[core.Entry], bids: Sequence[core.Bid]) -> int:
    """The whole digits of the largest sum that the lot can have."""
    items = [entry for entry in entries if isinstance(entry, core.Item)]
    figures: list[Iterable[Decimal | None]] = [(item.list_price for item in items)]
    for bid in bids:
        figures.append(bid.stated.rows.values())
        for each in _versions(bid):
            figures.append(each.prices.values())
            figures += (vars(rate).values() for rate in each.call_rates.values() if rate)
    quantity = _widest(item.quantity for item in items)
    return (
        max(_USUAL_DIGITS, _widest(chain.from_iterable(figures)))
        + max(quantity, _CALL_DIGITS if len(items) < len(entries) else 0)
        + _widest(bid.exchange_rate for bid in bids)
        + len(str(2 * tender.months * len(entries)))
    )


def _widest(figures: Iterable[Decimal | None]) -> int:
    return max(max(map(Decimal.adjusted, filter(None, figures)), default=-1) + 1, 0)


def _row_finding(entries: Iterable[core.Entry], digits: int) -> float:
    labels = (2 * entry.code + entry.name[:NAME_SHOWN] for entry in entries)
    return _message(digits) + _longest(labels)


def _message(digits: int) -> float:
    """Twelve keys and a sentence, with four numbers that English writes with commas."""
    return _share(650 + 10 * digits, 14 + 4 * (max(digits - 1, 0) // 3))


def _longest(texts: Iterable[str]) -> float:
    return max(map(_text, texts), default=0.0)


def _text(text: str) -> float:
    """JSON may write a character as two."""
    return _share(2 * len(text.encode()), text.count(","))


def _share(size: int, commas: int) -> float:
    return max(size / (jsonfile.MAX_MEGABYTES * 2**20), commas / jsonfile.MAX_VALUES)
