"""The compact parts of a report of many lots. What several lots share is printed once."""

import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from math import ceil

from offers.base.language import gettext as _
from offers.evaluation.qualification.rules import requirements_of
from offers.evaluation.result import BidResult, LotResult
from offers.evaluation.wording import lot_name, price_basis, status_name
from offers.reports import proof
from offers.reports.blocks import (
    BLANK,
    Block,
    Bullets,
    Cell,
    Column,
    Figure,
    Paragraph,
    Row,
    Table,
    joined,
    moment,
    row,
    without_blank_columns,
)
from offers.reports.sections import findings, outcome, prices, procedure, qualification

_LEAST_FOR_NAMES = 20
"""Per cent of a table's width."""
_CRITERIA_ACROSS = 4


def grouped(parts: Iterable[tuple[LotResult, Sequence[Block]]]) -> Iterator[Block]:
    """Each different part once, below the lots that it is for."""
    found: dict[str, tuple[Sequence[Block], list[str]]] = {}
    for lot, blocks in parts:
        found.setdefault(repr(blocks), (blocks, []))[1].append(lot.lot.code)
    for blocks, codes in found.values():
        yield Paragraph(_("Lots: %(lots)s") % {"lots": ", ".join(codes)}, "strong")
        yield from blocks


def participants(lots: Sequence[LotResult], *, full: bool, checks: bool) -> Iterator[Block]:
    """Who bid for which lots and, with `checks`, whether they are qualified."""
    found: dict[tuple[Cell, Cell], list[BidResult]] = {}
    for lot in lots:
        assessed = checks and requirements_of(lot.tender, lot.lot.code)
        for result in lot.bids:
            standing = qualification.standing(lot, result.bid, full) if assessed else Cell(BLANK)
            who = procedure.supplier_cell(result.bid.supplier, addresses=full)
            found.setdefault((who, standing), []).append(result)
    namesakes = Counter((who.text, x.bid.lot) for (who, _s), own in found.items() for x in own)

    def place(result: BidResult) -> str:
        bid = result.bid
        return f"{bid.lot} ({bid.id})" if namesakes[bid.supplier.name, bid.lot] > 1 else bid.lot

    rows = [
        row(who, ", ".join(map(place, own)), standing)
        for (who, standing), own in sorted(found.items(), key=lambda x: _order(x[0][0].text))
    ]
    columns = [
        Column(_("Participant"), 40),
        Column(_("Bids for lots"), 32),
        Column(_("Conditions of participation"), 28),
    ]
    if rows:
        yield without_blank_columns(Table(columns, rows))


def _order(name: str) -> str:
    return unicodedata.normalize("NFKD", name).casefold()


def winners_qualification(lots: Sequence[LotResult]) -> Iterator[Block]:
    return grouped(
        (lot, [qualification.requirements_met(lot.tender, winner.bid, lot.rules)])
        for lot in lots
        if requirements_of(lot.tender, lot.lot.code)
        for winner in lot.awarded
    )


def standings(lot: LotResult, *, full: bool) -> Iterator[Block]:
    """The ranking, the bids received and their totals: in one table, if that has room for them."""
    tender = lot.tender
    if lot.ranked and (table := _standings(lot)):
        yield table
        yield from prices.conversion_note(table.rows)
        others = [x for x in prices.total_periods(tender, lot) if full and x != tender.period]
        yield from prices.period_totals(tender, lot, others)
        return
    yield from outcome.ranking(tender, lot)
    yield from procedure.bids_received(tender, lot, addresses=full)
    if lot.ranked:
        yield from prices.totals(tender, lot, every_period=full)


def _standings(lot: LotResult) -> Table | None:
    """A ranked bid's figures are those of `proof.standing_cells`, in that order."""
    tender = lot.tender
    totals, ranking = prices.totals_table(tender, lot, tender.period), outcome.ranking_table(lot)
    rest = 2 if proof.prints_price_apart(lot) else 3
    columns = [*totals.columns, *ranking.columns[rest:]]
    rows = [
        Row([*sums.cells, *ranked.cells[rest:], _receipt(result)], ranked.style)
        for result, sums, ranked in zip(lot.ranked, totals.rows, ranking.rows, strict=True)
    ]
    for result in lot.unranked:
        who = Cell(result.bid.supplier.name, status_name(result.status))
        rows.append(row(BLANK, who, *[BLANK] * (len(columns) - 2), _receipt(result)))
    sized = [
        replace(column, width=_room_for(column.label, (line.cells[index] for line in rows)))
        for index, column in enumerate(columns)
    ]
    timed = any(result.bid.received_at for result in lot.bids)
    label = _("Bid no. and time of receipt") if timed else _("Bid no.")
    sized.append(Column(label, 17 if timed else 11, True))
    table = without_blank_columns(Table(sized, rows))
    if table.columns[1].width < _LEAST_FOR_NAMES:
        return None
    if all(result.price is None for result in lot.ranked):
        priced = any(cell.text != BLANK for line in totals.rows for cell in line.cells[2:])
        return replace(table, caption=totals.caption if priced else "")
    basis = _("Evaluated price: %(basis)s") % {"basis": price_basis(tender)}
    return replace(table, caption=f"{totals.caption}. {basis}")


def _receipt(result: BidResult) -> Cell:
    return Cell(result.bid.id, moment(result.bid.received_at))


def _room_for(label: str, cells: Iterable[Cell]) -> int:
    """Per cent of a page's width in which no word or amount of a column is broken."""
    texts = (label, *(cell.text.replace("* ", "*\u00a0") for cell in cells))
    longest = max(len(word) for text in texts for word in text.split(" "))
    return max(ceil(0.9 * longest + 2), ceil(0.45 * len(label) + 2))


def side_by_side(lot: LotResult, points: Iterable[Block]) -> Iterator[Block]:
    """The tables of `scores.points` as the columns of one. The marks follow it."""
    columns: list[tuple[str, list[Cell]]] = []
    after: list[Block] = []
    for block in points:
        if not isinstance(block, Table):
            after.append(block)
        elif not block.caption:
            after.append(replace(block, caption=columns[-1][0]))
        else:
            cells = [Cell(*(cell.text for cell in line.cells[1:])) for line in block.rows]
            label, own = block.caption, block.columns[1].label
            plain = own in (_("Value in the bid"), _("Sum of points"))
            named = own.startswith(label)
            columns.append((own if named else joined(label, "" if plain else own, by=": "), cells))
    across = ceil(len(columns) / ceil(len(columns) / _CRITERIA_ACROSS)) if columns else 1
    for start in range(0, len(columns), across):
        shown = columns[start : start + across]
        needed = [max(16, *map(_two_lines, cells)) for _label, cells in shown]
        widths = [each * min(sum(needed), 100 - _LEAST_FOR_NAMES) // sum(needed) for each in needed]
        heads = [Column(x[0], width, True) for x, width in zip(shown, widths, strict=True)]
        rows = [
            row(f"{result.rank}. {result.bid.supplier.name}", *(x[index] for _l, x in shown))
            for index, result in enumerate(lot.ranked)
        ]
        yield Table([Column(_("Participant"), 100 - sum(widths)), *heads], rows)
    yield from after


def _two_lines(cell: Cell) -> int:
    """Per cent of a page's width in which a cell takes about two lines."""
    if not cell.detail:
        return ceil(0.45 * len(cell.text) + 3)
    return ceil(max(0.85 * len(cell.text), 0.72 * len(cell.detail)) + 2)


def recommendation(lots: Sequence[LotResult]) -> Iterator[Block]:
    """For lots that go to the bid that ranks first."""
    won: dict[tuple[str, str], list[str]] = {}
    for lot in lots:
        supplier = lot.awarded[0].bid.supplier
        won.setdefault((supplier.name, procedure.ico_of(supplier)), []).append(lot.lot.code)
    if not won:
        return
    text = _(
        "The contracting authority is recommended to select these suppliers for the lots in which "
        "their bids rank first. The result of the evaluation gives each lot's price."
    )
    yield Paragraph(text, "introduction")
    rows = [
        row(Cell(*who), ", ".join(codes))
        for who, codes in sorted(won.items(), key=lambda x: _order(x[0][0]))
    ]
    yield Table([Column(_("Supplier to be selected"), 50), Column(_("Lots"), 50)], rows)


def safety(lots: Sequence[LotResult]) -> Iterator[Block]:
    """A row for each lot, with what its charts would show in words."""
    rows = []
    for lot in lots:
        lines: list[str] = []
        for block in findings.sensitivity(lot):
            if isinstance(block, Bullets):
                lines += block.lines
            elif isinstance(block, Figure):
                lines += (f"{block.caption} – {line}" for line in block.lines)
        if lines:
            rows.append(row(lot_name(lot.lot), "\n".join(lines)))
    if rows:
        yield findings.not_evaluated_note()
        yield Table([Column(_("Lot"), 18), Column(_("How safe the result is"), 82)], rows)
