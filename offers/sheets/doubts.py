"""Says what the reader worked out, what it left out and where it is unsure."""

from collections.abc import Iterator, Sequence

from offers.base.errors import quoted
from offers.base.formats import number
from offers.base.language import gettext as _
from offers.base.language import ngettext
from offers.sheets.attempts import Attempt
from offers.sheets.cautions import cautions_of
from offers.sheets.cells import column_letter, place
from offers.sheets.checks import Account
from offers.sheets.comparisons import Column
from offers.sheets.contents import value_of
from offers.sheets.entries import Claim, Entry, How
from offers.sheets.labels import Columns, Role, fold, is_gross, words
from offers.sheets.ledger import is_tax
from offers.sheets.reading import Reading, Row, Total, listed
from offers.sheets.rows import text_of
from offers.sheets.tables import Rank, Table, is_aid, is_summary

_NAMED = 3
_BIDDER = words(r"bidder|uchazec\w?|ucastnik\w?")


def add_warnings(attempt: Attempt, reading: Reading, columns: Sequence[Column]) -> None:
    """The gravest first."""
    compared = {column.entries[0].table.sheet.name for column in columns if column.entries}
    items = [entry for account in attempt.accounts for entry in _items(account)]
    printed = [text for s in attempt.book.sheets[:1] if s.printed for text in s.printed.warnings]
    nameless = [e for e in items if e.table.sheet.printed and e.row and _is_nameless(e.row)]
    printed += _about(nameless, _("No name was found for some items: %(rows)s."))
    cautions = [
        *printed,
        *listed(list(_unread(attempt)), 10),
        *listed(list(cautions_of(attempt)), 10),
    ]
    left_out = [
        *_left_out(attempt),
        *listed([*_copies(attempt, compared), *_unpriced(attempt)], 10),
    ]
    unsure = [*listed(list(_sums(attempt, columns)), 10), *left_out, *cautions]
    unsure += listed(list(_columns(attempt)), 10)
    miscounted = _rows([entry for entry in items if entry.how is How.DIFFERS])
    worked_out = list(_rows([e for e in items if e.how not in (How.AS_WRITTEN, How.DIFFERS)]))
    found = [*unsure, *miscounted, *worked_out, *_on_print(reading, items)]
    if not reading.bidders:
        lasting = [*unsure, *worked_out] if reading.reconciled is None else cautions
        reading.doubts = list(dict.fromkeys(lasting))
    if bids := [bidder.name for bidder in reading.bidders if not bidder.estimate]:
        message = _(
            "The file has several sets of prices: %(names)s. The items have those of “%(first)s”."
        )
        names = ", ".join(quoted(bidder.name) for bidder in reading.bidders)
        found.append(message % {"names": names, "first": quoted(bids[0])})
    reading.warnings = list(dict.fromkeys(found))


def _is_nameless(row: Row) -> bool:
    return row.name in ("", row.unit)


def _on_print(reading: Reading, items: Sequence[Entry]) -> Iterator[str]:
    """These doubt our reading and not the supplier's file, so they are not saved with a bid."""
    prints = [(e, printed) for e in items if (printed := e.table.sheet.printed)]
    cut = {entry.table.sheet.name for entry, printed in prints if printed.rounds}
    if cut - {name for check in reading.checks if check.summed for name in check.covers}:
        yield _(
            "The table was read from a PDF, and no total confirms it. Check against the original "
            "that no row is missing and that each figure is in its column."
        )
    yield from _about(
        [entry for entry, printed in prints if entry.line.number in printed.unsure_names],
        _("A name may hold a note or text of another row: %(rows)s."),
    )


def unexplained_tables(attempt: Attempt) -> Iterator[int]:
    """The tables that are not read, and have items or amounts that no known sum explains."""
    chosen = set(map(id, attempt.chosen))
    for at, table in enumerate(attempt.tables):
        if id(table) in chosen or is_aid(table.sheet):
            continue
        if not table.columns:
            if _has_figures(table) and not is_summary(table.sheet) and not table.sheet.hidden:
                yield at
        elif attempt.book.has_items(table):
            amounts = [entry.amount for entry in attempt.book.entries(table) if entry.row]
            unpriced = table.rank >= Rank.UNPRICED and not any(amounts)
            if unpriced or not all(map(attempt.audit.explains, amounts)):
                yield at


def _has_figures(table: Table) -> bool:
    rows = table.sheet.rows[table.start : table.end][:300]
    figures = (sum(bool(value_of(cell)) for cell in row[:30]) for row in rows)
    return bool(table.rivals) and sum(count > 1 for count in figures) > 2


def _items(account: Account) -> list[Entry]:
    return [account.ledger.entries[index] for index in account.items] if account.ledger else []


def _at(total: Total, message: str, **more: str) -> str:
    values = {"label": quoted(total.label, 60), "stated": number(total.amount, 2), **more}
    return f"{place(total.sheet, total.cell)}: {message % values}"


def _sums(attempt: Attempt, columns: Sequence[Column]) -> Iterator[str]:
    differs = _("“%(label)s” is %(stated)s, but the rows give %(summed)s.")
    for check in attempt.audit.checks:
        if not check.agrees:
            total = Total(check.sheet, 0, check.cell, check.label, check.stated, False)
            yield _at(total, differs, summed=number(check.summed, 2))
    for column in columns:
        if column.differs and column.stated:
            yield _at(column.stated, differs, summed=number(column.summed, 2))
    for total in attempt.audit.differing:
        yield _at(total, _("“%(label)s” is %(stated)s, which is not what its rows give."))
    for total in attempt.audit.unchecked:
        yield _at(total, _("“%(label)s” is %(stated)s, which no single rate of VAT explains."))


def _about(entries: Sequence[Entry], message: str) -> Iterator[str]:
    """A sentence, and the first few rows that it is about."""
    rows = []
    for entry in entries[:_NAMED]:
        values = {
            "row": entry.line.number,
            "name": quoted(entry.line.text, 40),
            "sheet": entry.table.sheet.name,
        }
        named = _("row %(row)s of “%(sheet)s”") if values["sheet"] else _("row %(row)s")
        rows.append(named % values + (f" ({values['name']})" if values["name"] else ""))
    if rest := len(entries) - len(rows):
        rows.append(ngettext("%(count)s more row", "%(count)s more rows", rest) % {"count": rest})
    if rows:
        yield message % {"rows": ", ".join(rows)}


def _left_out(attempt: Attempt) -> Iterator[str]:
    amounts, sums = [], []
    for account in attempt.accounts:
        ledger = account.ledger
        assert ledger
        proven = any(not span.weak for span in ledger.spans.values())
        checked = any(c.agrees and account.sheet.name in c.covers for c in attempt.audit.checks)
        stated = {each.entry for each in account.stated}
        for index in ledger.open:
            entry, span = ledger.entries[index], ledger.spans.get(index)
            label = ledger.label(index)
            if ledger.counted[index] or is_tax(label) or is_gross(label):
                continue
            if span or index in ledger.repeats:
                weak = entry.claim is Claim.OPEN and not proven
                sums += [entry] if not checked and (entry.claim is Claim.ONCE or weak) else []
            elif entry.row or not (
                attempt.audit.explains(entry.amount)
                or (index in stated and (checked or attempt.failures))
            ):
                amounts.append(entry)
    yield from _about(amounts, _("Rows with amounts were left out: %(rows)s."))
    yield from _about(sums, _("Rows that seem to be the sums of others were left out: %(rows)s."))


def _copies(attempt: Attempt, compared: set[str]) -> Iterator[str]:
    for name, copy in attempt.copies.items():
        names = {"sheet": name, "other": copy.original}
        if name in attempt.skipped and name not in compared:
            yield (
                _("The sheet “%(sheet)s” repeats the items of “%(other)s”, so it was not read.")
                % names
            )
        elif name not in attempt.skipped and not copy.listed and not attempt.audit.confirmed:
            yield (
                _("The sheet “%(sheet)s” repeats the items of “%(other)s”. Both were read.") % names
            )


def _unread(attempt: Attempt) -> Iterator[str]:
    unread = [t for t in attempt.chosen if t.sheet.name in attempt.plan.dropped]
    # A sheet's own total says nothing about what another sheet adds.
    covered = any(c.agrees and c.covers != (c.sheet,) for c in attempt.audit.checks)
    read = {table.sheet.name for table in attempt.read}
    for table in (attempt.tables[at] for at in unexplained_tables(attempt)):
        lesser = table.rank < Rank.UNPRICED or table.sheet.hidden
        apart = table.columns and not table.sheet.hidden and table.sheet.name not in read
        confirmed = attempt.audit.confirmed and (covered or not apart)
        if not lesser or not (confirmed or is_summary(table.sheet)):
            unread.append(table)
    wanted = attempt.book.choices.sheets
    for table in unread:
        if wanted is None or table.sheet.name in wanted:
            yield _on(table, _("The table that begins here was not read."))


def _unpriced(attempt: Attempt) -> Iterator[str]:
    sums = {a.sheet.name: a.tally.worth for a in attempt.accounts if a.tally and a.items}
    for name, worth in sums.items():
        if not worth and any(sums.values()):
            yield _("The sheet “%(sheet)s” has items, but no prices.") % {"sheet": name}


def _on(table: Table, message: str) -> str:
    cell = f"{column_letter(min(table.labels, default=0))}{table.top + 1}"
    return f"{place(table.sheet.name, cell)}: {message}"


def _described(columns: Columns) -> str:
    names = {
        Role.QUANTITY: _("quantities in column %(column)s"),
        Role.UNIT_PRICE: _("unit prices in column %(column)s"),
        Role.SUPPLY_PRICE: _("unit prices in column %(column)s"),
        Role.INSTALL_PRICE: _("unit prices in column %(column)s"),
        Role.TOTAL: _("row totals in column %(column)s"),
    }
    found = (
        name % {"column": column_letter(columns[role])}
        for role, name in names.items()
        if role in columns
    )
    return ", ".join(found) or _("no figures")


def _columns(attempt: Attempt) -> Iterator[str]:
    checked = {name for c in attempt.audit.checks if c.agrees for name in c.covers}
    for table in {table.key: table for table in reversed(attempt.read)}.values():
        columns, rival = table.columns, table.close_rival
        described = {"read": _described(columns)}
        if rival and table.sheet.name not in checked:
            message = _("The table was read with %(read)s. It could as well have %(other)s.")
            yield _on(table, message % (described | {"other": _described(rival.columns)}))
        elif table.layout.guessed and not table.offers:
            yield _on(table, _("The columns were told by what they hold: %(read)s.") % described)
        gross = columns.get(Role.GROSS_TOTAL)
        priced = {Role.UNIT_PRICE, Role.SUPPLY_PRICE, Role.TOTAL, Role.GROSS_PRICE} & columns.keys()
        if gross is not None and not (priced and is_gross(fold(table.labels.get(gross, "")))):
            message = _("The row totals in column %(column)s include VAT, so they were not read.")
            yield _on(table, message % {"column": column_letter(gross)})
        for column, label in table.labels.items():
            if (
                column not in columns.values()
                and _BIDDER.match(fold(label))
                and _has_several(table, column)
            ):
                yield _on(
                    table,
                    _("The column “%(label)s” names several bidders. The rows of all were read.")
                    % {"label": quoted(label)},
                )


def _has_several(table: Table, column: int) -> bool:
    cells = {row[column] for row in table.sheet.rows[table.start : table.end] if column < len(row)}
    return (
        sum(value_of(cell) is None and bool(text_of(cell)) for cell in cells) > 1
        and not table.offers
    )


def _rows(entries: Sequence[Entry]) -> Iterator[str]:
    messages = {
        How.DIFFERS: _("Quantity times price is not the row's total: %(rows)s."),
        How.FROM_TOTAL: _("The unit price was worked out from the row's total: %(rows)s."),
        How.LUMP_SUM: _("Amounts with no quantity were counted once, as lump sums: %(rows)s."),
        How.BY_FACTOR: _("The unit price was worked out with a discount or an index: %(rows)s."),
        How.FOR_PERIODS: _(
            "The row's total is quantity times price for several periods: %(rows)s."
        ),
        How.SHOWN_ROUNDED: _(
            "The print may show a rounded quantity or price, as they do not quite give the "
            "row's total: %(rows)s."
        ),
        How.RATE_ONLY: _("Rows that ask only for a rate add nothing to the sum: %(rows)s."),
    }
    for how, message in messages.items():
        yield from _about([entry for entry in entries if entry.how is how], message)
