"""Finds the tables of a sheet: their headers, and which column is which."""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from offers.sheets.cells import Sheet
from offers.sheets.columns import CLOSE, Layout, layouts
from offers.sheets.contents import MAX_WIDTH, is_figure, profiles
from offers.sheets.headers import MONEY_ROLES, Header, Rank, find_headers
from offers.sheets.hints import Hints
from offers.sheets.labels import PRICE_PARTS, TOTAL_PARTS, Columns, Role, fold, meanings, words
from offers.sheets.side_by_side import Offer, named_offers, price_groups

__all__ = [
    "MAX_WIDTH", "PRICE_PARTS", "TOTAL_PARTS", "Columns", "Rank", "Table", "find_tables",
    "is_aid", "is_figure", "is_summary", "tables_of",
]  # fmt: skip

_SUMMARY_SHEET = words(r"rekap\w*|kryci|souhrn\w*|summary|recap\w*|cover|stavba$|abstract")
_AID_SHEET = words(r"pokyny|instructions|(?:seznam )?figur\w*")
_NAME_ROWS = 4
NO_LAYOUT = Layout({})


@dataclass(frozen=True)
class Table:
    """The rows from `start` up to `end` under a header that begins at `top`, counted from 0.

    `layout` tells how `columns` were found, and `rivals` are the other plausible readings.
    """

    sheet: Sheet
    top: int
    start: int
    end: int
    labels: Mapping[int, str]
    columns: Columns
    rank: Rank
    layout: Layout = NO_LAYOUT
    rivals: Sequence[Layout] = ()
    offers: Sequence[Offer] = ()
    has_units: bool = False

    @cached_property
    def key(self) -> str:
        """The same for tables with the same header, so that one correction serves them all."""
        header = sorted(self.labels.items()) or self.sheet.name
        return hashlib.sha256(ascii(header).encode()).hexdigest()[:12]

    @property
    def close_rival(self) -> Layout | None:
        """Another reading that is about as good."""
        return next((r for r in self.rivals if r.score > self.layout.score - CLOSE), None)

    def read_as(self, layout: Layout) -> "Table":
        offers = _offers_as(self.offers, layout.columns)
        columns = _first_bid(offers) or layout.columns
        return replace(self, columns=columns, layout=layout, rivals=(), offers=offers)


def is_summary(sheet: Sheet) -> bool:
    """Whether its name says that it sums up other sheets."""
    return bool(_SUMMARY_SHEET.match(fold(sheet.name)))


def is_aid(sheet: Sheet) -> bool:
    """Whether its name says that it has instructions or the figures that measurements use."""
    return bool(_AID_SHEET.match(fold(sheet.name)))


def find_tables(sheet: Sheet) -> list[Table]:
    """At least one: a sheet with no header and no items is a table with no columns."""
    return tables_of([sheet])


def tables_of(sheets: Sequence[Sheet]) -> list[Table]:
    """Tables with the same header are judged together, so a short one profits from the others."""
    found: list[Table] = []
    alike: dict[tuple[str, frozenset[int]], list[int]] = {}
    for sheet in sheets:
        if sheet.printed and sheet.printed.cover:
            found.append(Table(sheet, 0, 0, len(sheet.rows), {}, {}, Rank.NO_HEADER))
            continue
        headers = find_headers(sheet) or [Header(0, 0, {}, Rank.NO_HEADER)]
        ends = [*(header.top for header in headers[1:]), len(sheet.rows)]
        for (top, start, labels, rank), end in zip(headers, ends, strict=True):
            table = Table(sheet, top, start, end, labels, {}, rank)
            alike.setdefault((table.key, sheet.hidden_columns), []).append(len(found))
            found.append(table)
    for (_key, hidden), places in alike.items():
        tables = [found[at] for at in places]
        rows = [row for table in tables for row in table.sheet.rows[table.start : table.end]]
        hints = Hints(tables[0].labels, profiles(rows, tables[0].labels, hidden), hidden)
        readings = layouts(hints)
        groups = [(each, price_groups(hints, each)) for each in readings[:2]]
        for at, table in zip(places, tables, strict=True):
            above = found[at - 1] if at and found[at - 1].sheet is table.sheet else None
            found[at] = _judged(table, hints, readings, groups, above)
    first = next((o.name for table in found for o in table.offers if not o.estimate), "")
    return [_led_by(table, first) if table.offers else table for table in found]


def _led_by(table: Table, name: str) -> Table:
    """The items have the same bidder's prices, wherever its columns stand on each sheet."""
    if next(offer.name for offer in table.offers if not offer.estimate) == name:
        return table
    return _with_offers(table, table.layout, sorted(table.offers, key=lambda o: o.name != name))


def _judged(
    table: Table,
    hints: Hints,
    readings: Sequence[Layout],
    groups: Sequence[tuple[Layout, Sequence[Columns]]],
    above: Table | None,
) -> Table:
    best, *rivals = readings
    has_units = Role.UNIT in best.columns or hints.has_units_in(best.columns.get(Role.QUANTITY))
    table = replace(table, rank=_rank(table, best, has_units), has_units=has_units)
    if not table.rank:
        return replace(table, rivals=readings if Role.NAME in best.columns else ())
    rows = table.sheet.rows
    head = list(rows[max(table.top - _NAME_ROWS, 0) : table.start])
    head += [row for row in rows[table.start : table.start + 1] if not any(map(is_figure, row))]
    for layout, prices in groups:
        if layout.score > best.score - CLOSE and (offers := named_offers(prices, layout, head)):
            return _with_offers(table, layout, offers)
    if above and above.offers and above.key == table.key:  # the names are not repeated
        return _with_offers(table, above.layout, above.offers)
    return replace(table, columns=best.columns, layout=best, rivals=rivals)


def _with_offers(table: Table, layout: Layout, offers: Sequence[Offer]) -> Table:
    """Where each bidder has one column, it may hold unit prices or row totals."""
    columns = _first_bid(offers)
    layout = layout._replace(columns=columns)
    rivals = []
    swap = {Role.UNIT_PRICE: Role.TOTAL, Role.TOTAL: Role.UNIT_PRICE}
    if len(swap.keys() & columns.keys()) == 1 and Role.QUANTITY in columns:
        swapped = {swap.get(role, role): column for role, column in columns.items()}
        rivals.append(layout._replace(columns=swapped, score=layout.score - 2 * CLOSE))
    rank = Rank.PRICED if table.rank is Rank.UNPRICED else table.rank
    return replace(table, columns=columns, layout=layout, rivals=rivals, offers=offers, rank=rank)


def _first_bid(offers: Sequence[Offer]) -> Columns:
    return next((offer.columns for offer in offers if not offer.estimate), {})


def _offers_as(offers: Sequence[Offer], columns: Columns) -> list[Offer]:
    """The offers, read as `columns` read the first bid. None if those take another's prices."""
    money = (Role.UNIT_PRICE, Role.TOTAL)
    first = {column: role for role, column in _first_bid(offers).items() if role in money}
    roles = {first.get(column): role for role, column in columns.items() if role in money}
    if None in roles or not roles:
        return []
    shared = {role: column for role, column in columns.items() if role not in money}
    return [
        offer._replace(
            columns=shared | {roles[r]: c for r, c in offer.columns.items() if r in roles}
        )
        for offer in offers
    ]


def _rank(table: Table, layout: Layout, has_units: bool) -> Rank:
    """The table's own rank is still what its labels promise."""
    sheet, columns = table.sheet, layout.columns
    if Role.NAME not in columns and not (Role.CODE in columns and table.rank):
        return Rank.NO_HEADER
    if not table.rank and not (layout.proven or (has_units and Role.QUANTITY in columns)):
        return Rank.NO_HEADER
    if not MONEY_ROLES & columns.keys():
        if is_aid(sheet):
            return Rank.NO_HEADER
        rank = Rank.UNPRICED if Role.QUANTITY in columns else Rank.NO_HEADER
    else:
        sure = table.rank is Rank.PRICED or has_units or layout.proven
        rank = Rank.PRICED if sure else Rank.SUMMARY
    if is_summary(sheet) and not layout.proven:
        unit = table.labels.get(columns.get(Role.UNIT, -1), "")
        return rank if Role.UNIT in dict(meanings(unit)) else min(rank, Rank.SUMMARY)
    return rank
