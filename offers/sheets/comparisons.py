"""Gives each bidder of a comparison its own rows: from columns side by side, or from sheets."""

from collections import defaultdict, deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal

from offers.evaluation.money import rounded
from offers.sheets.attempts import Attempt
from offers.sheets.checks import Account, Tally
from offers.sheets.copies import Key, key_of
from offers.sheets.entries import Entry
from offers.sheets.entry_reader import EntryReader
from offers.sheets.labels import fold
from offers.sheets.ledger import is_tax
from offers.sheets.reading import Bidder, Row, Total
from offers.sheets.rows import PLAIN_TOTAL, Kind
from offers.sheets.side_by_side import Offer, is_estimate
from offers.sheets.supplier import supplier_named
from offers.sheets.totals import stated_in


@dataclass
class Column:
    """What one bidder has on one sheet. `differs` if its stated total is not what its rows give."""

    name: str
    estimate: bool
    original: str
    entries: list[Entry] = field(default_factory=list)
    stated: Total | None = None
    summed: Decimal = Decimal(0)
    differs: bool = False


def columns_of(attempt: Attempt) -> list[Column]:
    """Empty unless the file has the prices of more than one bidder."""
    others = {
        name: copy.original
        for name, copy in attempt.copies.items()
        if name in attempt.skipped
        and (copy.repriced or any(t.offers for t in attempt.chosen if t.sheet.name == name))
    }
    tables = [table for table in attempt.chosen if table.sheet.name in others]
    accounts = [*attempt.accounts, *attempt.accounts_of(attempt.with_followers(tables))]
    names = {account.sheet.name: supplier_named([account.sheet]) for account in accounts if others}
    distinct = len(set(filter(None, names.values()))) > 1
    found = []
    for account in accounts:
        name = account.sheet.name
        original = others.get(name, name)
        original = others.get(original, original)
        offers = {o.name: o for t in attempt.chosen if t.sheet is account.sheet for o in t.offers}
        if not offers and (name in others or name in others.values()):
            title = (distinct and names[name]) or name
            offers = {title: Offer(title, {}, is_estimate(name) or is_estimate(title))}
        found += [_column(attempt, account, offer, original) for offer in offers.values()]
    return found


def _column(attempt: Attempt, account: Account, offer: Offer, original: str) -> Column:
    assert account.ledger
    column, entries = Column(offer.name, offer.estimate, original), account.ledger.entries
    readers: dict[int, EntryReader | None] = {}

    def reader_of(entry: Entry) -> EntryReader | None:
        table = entry.table
        if id(table) not in readers:
            own = next((o.columns for o in table.offers if o.name == offer.name), None)
            columns = own or (None if offer.columns else table.columns)
            readers[id(table)] = (
                EntryReader(table, attempt.book.figures(table), columns) if columns else None
            )
        return readers[id(table)]

    for index in account.items:
        if reader := reader_of(entries[index]):
            column.entries.append(reader.item(entries[index].line, ""))
    totals = (
        []
        if offer.columns
        else [
            t
            for s in account.stated
            if s.entry < 0
            for t in s.figures[:1]
            if PLAIN_TOTAL.fullmatch(fold(t.label))
        ]
    )
    first, last = min(account.items, default=0), max(account.items, default=0)
    for index, entry in enumerate(entries):
        summing = entry.line.kind is Kind.TOTAL or index in account.ledger.spans
        if summing and not first < index < last and (reader := reader_of(entry)):
            totals += stated_in(entry, reader.columns, reader.figures)
    totals = [t for t in totals if t.amount and not t.gross and not is_tax(fold(t.label))]
    tally = Tally.of(account.sheet.name, column.entries)
    agreeing = [total for total in totals if tally.giving(total) is not None]
    plain = [
        t for t in totals if PLAIN_TOTAL.fullmatch(fold(t.label)) and tally.giving(t, True) is None
    ]
    if not plain and offer.columns:  # the row that has the first bid's total has the others' too
        cells = {c.cell for c in attempt.audit.checks if c.sheet == account.sheet.name}
        rows = {s.figures[0].row for s in account.stated if s.figures[0].cell in cells}
        plain = [total for total in totals if total.row in rows]
    column.stated = next(reversed(agreeing or plain), None)
    column.summed, column.differs = rounded(tally.worth), bool(plain and not agreeing)
    return column


def bidders_of(columns: Sequence[Column], rows: Sequence[Row]) -> list[Bidder]:
    by_name: dict[str, list[Column]] = {}
    for column in columns:
        by_name.setdefault(column.name.casefold(), []).append(column)
    found = []
    for own in by_name.values():
        priced = list(_aligned(own, rows))
        total = sum((rounded(amount) for row in priced if (amount := row.amount)), Decimal(0))
        problems = [
            problem for column in own for entry in column.entries for problem in entry.problems
        ]
        stated = own[0].stated if len({column.original for column in own}) == 1 else None
        found.append(Bidder(own[0].name, priced, total, stated, own[0].estimate, problems))
    return found if len(found) > 1 else []


def _aligned(columns: Sequence[Column], rows: Sequence[Row]) -> Iterator[Row]:
    """The bidder's row for each of the reading's, or that row with no price."""
    own: dict[tuple[str, int], Row] = {}
    copied: dict[tuple[str, Key], deque[Row]] = defaultdict(deque)
    for column in columns:
        for row in (entry.row for entry in column.entries if entry.row):
            own[row.sheet, row.row] = row
            if row.sheet != column.original:
                copied[column.original, key_of(row)].append(row)
    for row in rows:
        found = own.get((row.sheet, row.row))
        if not found and (waiting := copied.get((row.sheet, key_of(row)))):
            found = waiting.popleft()
        blank = row._replace(unit_price=None, total=None, price_cell="", worked_out=False)
        yield (found or blank)._replace(section=row.section)
