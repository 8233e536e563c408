"""Finds what may make the price other than the sum of the rows, although a total agrees."""

import re
from collections.abc import Iterator, Sequence

from offers.base.errors import quoted
from offers.base.language import gettext as _
from offers.sheets.attempts import Attempt
from offers.sheets.cells import Cell, Sheet, column_letter, place
from offers.sheets.contents import MAX_WIDTH, value_of
from offers.sheets.labels import (
    DISCOUNT,
    ESTIMATE,
    MONEY,
    NET,
    PRICE_PARTS,
    TOTAL_PARTS,
    VAT,
    Role,
    fold,
    is_gross,
    meanings,
    words,
)
from offers.sheets.rows import TOTAL_WORD, Kind
from offers.sheets.tables import Table, is_aid
from offers.sheets.totals import COVER_ROWS

_LONGEST = 300
_IN_TEXT = re.compile(
    r"(?<![\d.,])(\d{1,3}(?:[\s.]\d{3})+|\d+)(?:,\d\d?|,-)?\s?(?:Kč|CZK|EUR|€)(?![\w/])"
)
_NO_OFFER = words(r"kurz\w*|exchange|max\w*|limit\w*|kapital|pokut\w*|jistot\w*|ico?|dic|soustava")
_ALL_PRICES = words(r"ceny|castky|prices|rates|amounts")
_THOUSANDS = words(r"(?:tis|tisic\w*|mil) (?:kc|czk|eur)|v tisicich|in thousands|tkc|kczk")
_PERCENT = words(r"[1-9]\d? procent")
_VARIANT = words(r"varianta|alternativa|alternative|option")
_OF_WHICH = words(r"z toho|of which")
_SIDES = dict(zip((*PRICE_PARTS, *TOTAL_PARTS), PRICE_PARTS * 2, strict=True))


def cautions_of(attempt: Attempt) -> Iterator[str]:
    for table in {table.key: table for table in reversed(attempt.read)}.values():
        for column, message in _of_columns(table):
            where = place(table.sheet.name, f"{column_letter(column)}{table.top + 1}")
            yield f"{where}: {message % {'label': quoted(table.labels[column])}}"
    if not attempt.audit.whole.worth:
        return
    said = {(check.sheet, check.cell) for check in attempt.audit.checks}
    said |= {(t.sheet, t.cell) for t in (*attempt.audit.differing, *attempt.audit.unchecked)}
    for sheet, numbers in _outside(attempt):
        for index in numbers:
            for column, text, message in _of_row(attempt, sheet, index):
                if (sheet.name, cell := f"{column_letter(column)}{index + 1}") not in said:
                    yield f"{place(sheet.name, cell)}: {message % {'text': quoted(text, 80)}}"
    yield from _variants(attempt)


def _of_columns(table: Table) -> Iterator[tuple[int, str]]:
    read = {column: role for role, column in table.columns.items()}
    for column, role in read.items():
        priced = role in (Role.UNIT_PRICE, Role.TOTAL, *_SIDES)
        if priced and _THOUSANDS.search(fold(table.labels.get(column, ""))):
            yield column, _("The figures under “%(label)s” were read as written, not multiplied.")
            break
    rows = table.sheet.rows[table.start : table.end][:COVER_ROWS]
    unread = {
        column: dict(meanings(label))
        for column, label in table.labels.items()
        if column not in read and column not in table.sheet.hidden_columns
        if not _OF_WHICH.search(fold(label))
    }
    filled = [c for c in unread if any(c < len(row) and value_of(row[c]) for row in rows)]
    # Supply and installation that are both left unread only break the price down.
    sides = {_SIDES[role] for roles in unread.values() for role in roles if role in _SIDES}
    lone = len(sides) == 1 and Role.SUPPLY_PRICE not in table.columns and not table.offers
    for column in [c for c in filled if lone and unread[c].keys() & _SIDES.keys()][:1]:
        yield column, _("The column “%(label)s” may be a part of the price, but was not read.")
    own = dict(meanings(table.labels.get(table.columns.get(Role.QUANTITY, -1), "")))
    if own.get(Role.QUANTITY) == 2:
        for column in [c for c in filled if unread[c].get(Role.QUANTITY, 0) > 2][:1]:
            yield column, _("The quantities were not taken from the column “%(label)s”.")


def _outside(attempt: Attempt) -> Iterator[tuple[Sheet, Sequence[int]]]:
    """The rows of covers, and those above a sheet's first table and below its last item."""
    for sheet in attempt.cover_sheets:
        if not is_aid(sheet):
            yield sheet, range(min(len(sheet.rows), COVER_ROWS))
    for account in attempt.accounts:
        if account.ledger and account.items:
            sheet, entries = account.sheet, account.ledger.entries
            last = entries[account.items[-1]].line.number
            summed = {e.line.number - 1 for e in entries[account.items[-1] :] if e.amount}
            below = range(last, len(sheet.rows))[:COVER_ROWS]
            yield sheet, range(min(entries[0].table.top, COVER_ROWS))
            if not entries[0].table.offers:
                yield sheet, [index for index in below if index not in summed]


def _shown(sheet: Sheet, index: int) -> dict[int, Cell]:
    cells = enumerate(sheet.rows[index][:MAX_WIDTH])
    return {c: cell for c, cell in cells if cell != "" and c not in sheet.hidden_columns}


def _of_row(attempt: Attempt, sheet: Sheet, index: int) -> Iterator[tuple[int, str, str]]:
    cells = _shown(sheet, index)
    figures = {c: value for c, cell in cells.items() if (value := value_of(cell)) is not None}
    texts = {
        c: cell[:_LONGEST]
        for c, cell in cells.items()
        if isinstance(cell, str) and c not in figures
    }
    stray = _("The amount at “%(text)s” is not in the sum of the rows.")
    for column, text in texts.items():
        label = fold(text)
        amounts = [float(re.sub(r"\D", "", found)) for found in _IN_TEXT.findall(text)]
        if _is_stray(attempt, label, amounts):
            yield column, text, stray
        elif not figures and _changes_prices(attempt, label):
            yield column, text, _("The prices were read as written, but a note says “%(text)s”.")
    if len(cells) == 1 and figures and index:  # a figure under its label
        above = list(_shown(sheet, index - 1).values())
        texts = {-1: above[0][:_LONGEST]} if len(above) == 1 and isinstance(above[0], str) else {}
    if figures and (before := [text for c, text in texts.items() if c < max(figures)]):
        label = fold(before[-1])
        column = max(figures)
        of_money = MONEY.search(label) or DISCOUNT.search(label)
        priced = of_money or (TOTAL_WORD.search(label) and NET.search(label))
        beside = [v for c, v in figures.items() if c > max(c for c in texts if c < column)]
        if priced and _is_stray(attempt, label, beside):
            yield column, before[-1], stray


def _is_stray(attempt: Attempt, label: str, amounts: Sequence[float]) -> bool:
    """No amount is a sum of rows. One that is small may be a rate, a count or a rounding."""
    taxed = VAT.search(label) and not NET.search(label)
    if taxed or ESTIMATE.search(label) or _NO_OFFER.search(label) or attempt.failures:
        return False
    large = [amount for amount in amounts if abs(amount) > 100]
    return bool(large) and not any(map(attempt.audit.explains, large))


def _changes_prices(attempt: Attempt, label: str) -> bool:
    if _THOUSANDS.search(label) and not _NO_OFFER.search(label):
        return bool(_ALL_PRICES.search(label)) or label.startswith(("v ", "in "))
    if DISCOUNT.search(label) and _PERCENT.search(label):
        return True
    if not (_ALL_PRICES.search(label) and is_gross(label)) or NET.search(label):
        return False
    return not any(NET.search(fold(text)) for t in attempt.read for text in t.labels.values())


def _variants(attempt: Attempt) -> Iterator[str]:
    for account in attempt.accounts:
        named = [
            entry.line
            for entry in (account.ledger.entries if account.ledger else ())
            if entry.line.kind is Kind.HEADING and _VARIANT.match(fold(entry.line.text))
        ]
        if named and not attempt.audit.confirmed:
            message = _("“%(text)s” may be an alternative, but all the rows were added up.")
            where = place(account.sheet.name, f"A{named[-1].number}")
            yield f"{where}: {message % {'text': quoted(named[-1].text, 80)}}"
