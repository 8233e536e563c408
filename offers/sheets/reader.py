"""Reads the items of a price sheet. The import pages and `read_sheet` share it.

It makes the likeliest reading of the file. If that does not give the file's own totals, or another
is about as likely, it tries the others and keeps one that adds up better.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from offers.base.language import gettext as _
from offers.evaluation.money import exactly
from offers.sheets.attempts import Attempt, Book, Plan
from offers.sheets.cells import Sheet
from offers.sheets.checks import Account
from offers.sheets.comparisons import bidders_of, columns_of
from offers.sheets.doubts import add_warnings, unexplained_tables
from offers.sheets.labels import MAX_LABEL, Role
from offers.sheets.ledger import Leaning, is_same
from offers.sheets.reading import Choices, LeftOut, Reading
from offers.sheets.rows import Kind, text_of
from offers.sheets.tables import NO_LAYOUT, Table, tables_of
from offers.sheets.totals import cover_totals, total_at, totals_in

NO_CHOICES = Choices()

# Attempts after the first: fewer on a long file, so that the time has a bound.
_MOST_ATTEMPTS, _FEWEST_ATTEMPTS, _ROWS_TRIED = 40, 4, 100_000


def read_items(sheets: Sequence[Sheet], choices: Choices = NO_CHOICES) -> Reading:
    """Read every table of items. A cell that cannot be read is a problem and stays blank."""
    found = tables_of(sheets)
    with exactly():
        attempt = _best(Book(sheets, found, Choices(decimal_mark=choices.decimal_mark)))
        # The form of corrections sends back all that it showed, also what was not changed.
        tables = [_corrected(table, choices) for table in attempt.tables]
        if choices.sheets == {table.sheet.name for table in attempt.used}:
            choices = replace(choices, sheets=None)
        if choices.sheets is not None or any(
            a is not b for a, b in zip(tables, attempt.tables, strict=True)
        ):
            attempt = _best(Book(sheets, tables, choices))
        return _reading(attempt)


def no_items_message() -> str:
    return _(
        "No items were found. The table needs a header that names its columns, such as "
        "Name, Unit, Quantity and Unit price, and at least one row under it."
    )


def _corrected(table: Table, choices: Choices) -> Table:
    columns = choices.columns.get(table.key) if choices.columns else None
    if columns is None or columns == table.columns:
        return table
    same = all(
        columns.get(role) == table.columns.get(role) for role in (Role.UNIT_PRICE, Role.TOTAL)
    )
    layout = table.layout._replace(guessed=False) if same else NO_LAYOUT
    return table.read_as(layout._replace(columns=columns))


def _best(book: Book) -> Attempt:
    best = Attempt(book, Plan())
    rows = sum(len(sheet.rows) for sheet in book.sheets) + 1
    left = min(max(_ROWS_TRIED // rows, _FEWEST_ATTEMPTS), _MOST_ATTEMPTS)
    plans = _other_plans(best)
    while left and (plan := next(plans, None)):
        left -= 1
        if (attempt := Attempt(book, plan)).beats(best):
            best, plans = attempt, _other_plans(attempt)
    return best


def _other_plans(attempt: Attempt) -> Iterator[Plan]:
    """Each differs from the attempt's in one decision."""
    plan, failed = attempt.plan, attempt.failures
    checked = {name for check in attempt.audit.checks if check.agrees for name in check.covers}
    tables = attempt.read if attempt.read else [t for t in attempt.tables if not t.sheet.hidden]
    for table in {t.key: t for t in tables if t.sheet.name not in checked or failed}.values():
        if failed or table.close_rival or not attempt.read:
            for rival in table.rivals:
                yield replace(plan, layouts={**plan.layouts, table.key: rival})
    if not failed:
        return
    if attempt.copies and plan.keeps_copies is None:
        yield from (replace(plan, keeps_copies=keeps) for keeps in (True, False))
    yield from _other_rows(attempt)
    if attempt.book.choices.sheets is None:
        yield from _other_tables(attempt)


def _other_rows(attempt: Attempt) -> Iterator[Plan]:
    plan = attempt.plan
    gaps = [abs(float(c.stated - c.summed)) for c in attempt.audit.checks if not c.agrees][:10]
    ledgers = [(a.sheet.name, a.ledger) for a in attempt.accounts if a.ledger]
    if plan.leaning is Leaning.USUAL and any(
        e.row for _name, each in ledgers for e in map(each.entries.__getitem__, each.open)
    ):
        yield from (replace(plan, leaning=each) for each in Leaning if each is not plan.leaning)
    for name, ledger in ledgers:
        for entry in (ledger.entries[index] for index in ledger.doubts):
            if any(is_same(gap, abs(entry.amount)) for gap in gaps):
                yield replace(plan, flipped=plan.flipped ^ {(name, entry.line.number)})


def _other_tables(attempt: Attempt) -> Iterator[Plan]:
    plan = attempt.plan
    unread = [at for at in unexplained_tables(attempt) if attempt.tables[at].columns]
    yield from (replace(plan, added=plan.added | {at}) for at in unread)
    if len(unread) > 1:
        yield replace(plan, added=plan.added.union(unread))
    # A sheet that a total leaves out may be an aid, but not if it is laid out as the others are.
    gaps = [c.summed - c.stated for c in attempt.audit.checks if not c.agrees]
    for account in attempt.accounts:
        own = {t.key for t in attempt.read if t.sheet is account.sheet}
        alone = not any(t.key in own for t in attempt.read if t.sheet is not account.sheet)
        if alone and account.tally and any(abs(gap - account.tally.worth) < 1 for gap in gaps):
            yield replace(plan, dropped=plan.dropped | {account.sheet.name})


def _reading(attempt: Attempt) -> Reading:
    filled = {account.sheet.name for account in attempt.accounts if account.items}
    reading = Reading(attempt.tables, [t for t in attempt.used if t.sheet.name in filled])
    for account in attempt.accounts:
        if account.items:
            _add_rows(reading, attempt, account)
    emptied = [account.sheet for account in attempt.accounts if not account.items]
    for sheet in (*attempt.cover_sheets, *emptied):
        reading.totals += cover_totals(sheet, attempt.book.cover_figures)
    reading.checks = attempt.audit.checks if reading.rows else []
    columns = columns_of(attempt)
    reading.bidders = bidders_of(columns, reading.rows)
    if reading.rows:
        add_warnings(attempt, reading, columns)
    return reading


def _add_rows(reading: Reading, attempt: Attempt, account: Account) -> None:
    ledger, sheet = account.ledger, account.sheet
    assert ledger
    several = sum(table.sheet is sheet for table in attempt.used) > 1
    section = _title(ledger.entries[0].table) if several else ""
    for index, entry in enumerate(ledger.entries):
        row, line = entry.row, entry.line
        if row and ledger.counted[index]:
            own = row.section == section or text_of(line.cells[row.columns.get(Role.SECTION, -1)])
            reading.rows.append(row if own else row._replace(section=section))
            reading.problems += entry.problems
            continue
        kind = line.kind
        if row:
            span = ledger.spans.get(index)
            if span:
                kind = Kind.TOTAL if span.last < index else Kind.HEADING
            elif index in ledger.repeats or kind is Kind.ITEM:
                kind = Kind.SUMMARY
        reading.left_out.append(LeftOut(sheet.name, line.number, kind, line.text))
        column = entry.table.columns.get(Role.TOTAL) if entry.amount else None
        if column is not None and kind in (Kind.HEADING, Kind.NOTE):
            reading.other_amounts += total_at(
                sheet, line, column, attempt.book.figures(entry.table)
            )
        if kind is Kind.HEADING:
            section = line.text
        elif kind is Kind.TOTAL:
            reading.totals += totals_in(
                entry, entry.table.columns, attempt.book.figures(entry.table)
            )


def _title(table: Table) -> str:
    """The lone text just above a header, which names the table among the others of its sheet."""
    above = table.sheet.rows[table.top - 1] if table.top else ()
    texts = [text for cell in above if (text := text_of(cell))]
    return texts[0] if len(texts) == 1 and len(texts[0]) <= MAX_LABEL else ""
