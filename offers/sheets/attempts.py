"""One way of reading a whole file, and how well it adds up."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from offers.sheets.breakdowns import sort_by_quantities
from offers.sheets.cells import Sheet
from offers.sheets.checks import Account, Audit, Tally
from offers.sheets.columns import Layout
from offers.sheets.copies import Copy, find_copies
from offers.sheets.entries import Claim, Entry
from offers.sheets.entry_reader import EntryReader
from offers.sheets.figures import Figures
from offers.sheets.labels import PRICE_PARTS, Role
from offers.sheets.ledger import Leaning, Ledger
from offers.sheets.reading import Choices
from offers.sheets.rows import Kind, Line, lines
from offers.sheets.tables import Rank, Table, is_summary
from offers.sheets.totals import Stated, labelled_figures, stated_in

_FIGURE_ROLES = (Role.QUANTITY, Role.UNIT_PRICE, *PRICE_PARTS, Role.TOTAL, Role.GROSS_PRICE)


@dataclass(frozen=True)
class Plan:
    """Where an attempt departs from the likeliest reading.

    `layouts` go by `Table.key`. `added` are tables, by their place in the file's, that would not
    be read; `dropped` are sheets that would. `flipped` are rows, by sheet and number, that count
    although they would not, or the reverse.
    """

    layouts: Mapping[str, Layout] = field(default_factory=dict)
    added: frozenset[int] = frozenset()
    dropped: frozenset[str] = frozenset()
    keeps_copies: bool | None = None
    leaning: Leaning = Leaning.USUAL
    flipped: frozenset[tuple[str, int]] = frozenset()


class Book:
    """A file's tables, and what the attempts on it share."""

    def __init__(self, sheets: Sequence[Sheet], tables: Sequence[Table], choices: Choices) -> None:
        self.sheets, self.tables, self.choices = sheets, tables, choices
        self.usual_mark = next((s.printed.decimal_mark for s in sheets if s.printed), None)
        self.cover_figures = Figures([], [], choices.decimal_mark, self.usual_mark)
        self.alike: dict[str, list[Table]] = {}
        for table in tables:
            self.alike.setdefault(table.key, []).append(table)
        self._figures: dict[str, Figures] = {}
        self._entries: dict[object, list[Entry]] = {}
        self._covers: dict[tuple[str, int], list[Stated]] = {}

    def figures(self, table: Table) -> Figures:
        if (key := table.key) not in self._figures:
            rows = [row for t in self.alike[key] for row in t.sheet.rows[t.start : t.end]]
            columns = [table.columns[role] for role in _FIGURE_ROLES if role in table.columns]
            self._figures[key] = Figures(rows, columns, self.choices.decimal_mark, self.usual_mark)
        return self._figures[key]

    def entries(self, table: Table, aside: bool = False) -> list[Entry]:
        """A table that is set `aside` has no items, but may have totals."""
        key = (
            id(table.sheet),
            table.start,
            tuple(table.columns.items()),
            table.layout.factor,
            aside,
        )
        if key not in self._entries:
            reader = EntryReader(table, self.figures(table), table.columns)
            found = list(lines(table))
            if aside:
                self._entries[key] = [_set_aside(table, x, reader.amount(x)) for x in found]
            else:
                self._entries[key] = reader.read(sort_by_quantities(table, found))
        return self._entries[key]

    def has_items(self, table: Table) -> bool:
        named = Role.NAME in table.columns or Role.CODE in table.columns
        return named and any(entry.row for entry in self.entries(table))

    def cover(self, sheet: Sheet, end: int) -> list[Stated]:
        if (sheet.name, end) not in self._covers:
            self._covers[sheet.name, end] = list(labelled_figures(sheet, end, self.cover_figures))
        return self._covers[sheet.name, end]


def _set_aside(table: Table, line: Line, amount: float) -> Entry:
    if line.kind is Kind.TOTAL:
        return Entry(table, line, Claim.SUM, amount)
    return Entry(table, line._replace(kind=Kind.SUMMARY), Claim.NONE, amount)


class Attempt:
    """`read` are the tables whose items count, and `used` also has the lesser ones below them."""

    def __init__(self, book: Book, plan: Plan) -> None:
        self.book, self.plan = book, plan
        layouts = plan.layouts
        self.tables = [
            t.read_as(layouts[t.key]) if layouts and t.key in layouts else t for t in book.tables
        ]
        self.chosen = self._chosen()
        self.copies = self._copies()
        self.skipped = {name for name, copy in self.copies.items() if not self._keeps(copy)}
        self.skipped |= plan.dropped
        self.read = [table for table in self.chosen if table.sheet.name not in self.skipped]
        self.used = self.with_followers(self.read)
        self.accounts = self.accounts_of(self.used)
        self.audit = Audit([*self.accounts, *self._covers()])

    @property
    def failures(self) -> int:
        return sum(not check.agrees for check in self.audit.checks) + len(self.audit.differing)

    def beats(self, other: "Attempt") -> bool:
        """More of the file's totals agree, and no more differ."""

        def standing(attempt: Attempt) -> tuple[bool, int, int]:
            agreeing = sum(check.agrees for check in attempt.audit.checks)
            spans = sum(len(each.ledger.spans) for each in attempt.accounts if each.ledger)
            return attempt.audit.confirmed, agreeing, spans * (attempt.failures < other.failures)

        return self.failures <= other.failures and standing(self) > standing(other)

    def _chosen(self) -> list[Table]:
        wanted = self.book.choices.sheets
        if wanted is None:
            groups = [self.tables]
        else:
            names = dict.fromkeys(t.sheet.name for t in self.tables if t.sheet.name in wanted)
            groups = [[t for t in self.tables if t.sheet.name == name] for name in names]
        found = {id(table) for group in groups for table in self._likeliest(group)}
        return [t for at, t in enumerate(self.tables) if id(t) in found or at in self.plan.added]

    def _likeliest(self, tables: list[Table]) -> list[Table]:
        """The best kind of table that has items. A list with units is as good as a priced one."""

        def standing(table: Table) -> tuple[bool, Rank]:
            listed = table.rank is Rank.UNPRICED and table.has_units
            return not table.sheet.hidden, Rank.PRICED if listed else table.rank

        for best in sorted(set(map(standing, tables)), reverse=True):
            found = [table for table in tables if standing(table) == best]
            if filled := {table.sheet.name for table in found if self.book.has_items(table)}:
                return [table for table in found if table.sheet.name in filled and table.columns]
        return []

    @cached_property
    def cover_sheets(self) -> list[Sheet]:
        """The visible ones that have no table of items."""
        listing = {
            t.sheet.name for t in self.tables if t.rank >= Rank.UNPRICED and not is_summary(t.sheet)
        }
        listing.update(table.sheet.name for table in self.chosen)
        return [s for s in self.book.sheets if s.name not in listing and not s.hidden]

    def _copies(self) -> dict[str, Copy]:
        names = dict.fromkeys(table.sheet.name for table in self.chosen)
        if len(names) < 2 or self.book.choices.sheets is not None:
            return {}
        rows = {
            name: [
                e.row
                for t in self.chosen
                if t.sheet.name == name
                for e in self.book.entries(t)
                if e.row and e.line.kind is Kind.ITEM
            ]
            for name in names
        }
        return find_copies({name: each for name, each in rows.items() if each}, self.cover_sheets)

    def _keeps(self, copy: Copy) -> bool:
        return copy.apart if self.plan.keeps_copies is None else self.plan.keeps_copies

    def with_followers(self, read: Sequence[Table]) -> list[Table]:
        """Add the lesser tables below the items. Their rows are left out, and their totals read."""
        ids, used = set(map(id, read)), list[Table]()
        for table in self.tables:
            follows = used and used[-1].sheet is table.sheet and table.columns
            if id(table) in ids or follows:
                used.append(table)
        return used

    def accounts_of(self, used: Sequence[Table]) -> list[Account]:
        chosen = set(map(id, self.chosen))
        entries: dict[str, list[Entry]] = {}
        for table in used:
            found = self.book.entries(table, aside=id(table) not in chosen)
            entries.setdefault(table.sheet.name, []).extend(found)
        accounts = [self._account(each, ()) for each in entries.values() if each]
        sums = {
            account.sheet.name: float(account.tally.worth)
            for account in accounts
            if account.tally and len(account.items) > 1 and not _may_sum_up(account)
        }
        return [
            self._account(account.ledger.entries, list(sums.values()))
            if account.ledger and sums and account.sheet.name not in sums and _may_sum_up(account)
            else account
            for account in accounts
        ]

    def _account(self, entries: Sequence[Entry], elsewhere: Sequence[float]) -> Account:
        first = entries[0].table
        sheet, book = first.sheet, self.book
        flipped = {row for name, row in self.plan.flipped if name == sheet.name}
        if flipped:
            entries = [
                self._as_item(e) if e.line.number in flipped and not e.row else e for e in entries
            ]
        ledger = Ledger(entries, self.plan.leaning, elsewhere, flipped)
        items = [index for index, counted in enumerate(ledger.counted) if counted]
        stated = list(book.cover(sheet, first.top))
        for index in ledger.order:
            entry = entries[index]
            span = ledger.spans.get(index)
            summing = entry.line.kind is Kind.TOTAL or (span and span.last < index)
            heading = entry.line.marked and entry.amount and not span
            if not ledger.counted[index] and (summing or heading):
                totals = stated_in(entry, entry.table.columns, book.figures(entry.table))
                stated += [Stated(totals, index)] if totals else []
        tally = Tally.of(sheet.name, (entries[index] for index in items))
        return Account(sheet, stated, ledger, tally, items)

    def _as_item(self, entry: Entry) -> Entry:
        reader = EntryReader(entry.table, self.book.figures(entry.table), entry.table.columns)
        return reader.item(entry.line, "")._replace(claim=entry.claim)

    def _covers(self) -> list[Account]:
        return [Account(s, self.book.cover(s, len(s.rows))) for s in self.cover_sheets]


def _may_sum_up(account: Account) -> bool:
    """None of its rows is proven to be an item, so they may be the sums of other sheets."""
    entries = account.ledger.entries if account.ledger else ()
    return all(entries[i].claim < Claim.ITEM or not entries[i].amount for i in account.items)
