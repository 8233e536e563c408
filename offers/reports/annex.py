"""The annex that compares every item, as a PDF of its own."""

from collections.abc import Callable, Iterator

from offers.base.errors import InputError
from offers.base.formats import number
from offers.base.language import gettext as _
from offers.evaluation.result import Evaluation, LotResult
from offers.evaluation.wording import lot_name
from offers.reports.blocks import Block, Heading, Row, Table
from offers.reports.comparison import in_sections
from offers.reports.front import Issue, frame_for, title_block
from offers.reports.sections import prices

MAX_PRICES = 200_000
PRICES_AT_ONCE = 2_000
"""Progress is reported after about this many."""
ROOM_FOR_BIDS = 300
"""Millimetres that a landscape page's table would have in the report's larger type."""


def check_size(evaluation: Evaluation) -> None:
    count = sum(len(lot.entries) * len(lot.ranked) for lot in _compared(evaluation))
    if not any(lot.ranked for lot in evaluation.lots):
        raise InputError(_("No bid is ranked yet, so there is nothing to compare."))
    if not count:
        raise InputError(_("The bids have no priced items, so there is nothing to compare."))
    if count > MAX_PRICES:
        raise InputError(
            _("The annex holds at most %(limit)s prices. Use the comparison workbook instead.")
            % {"limit": number(MAX_PRICES)}
        )


def _compared(evaluation: Evaluation) -> list[LotResult]:
    return [lot for lot in evaluation.lots if lot.ranked and prices.has_rows(lot)]


def item_annex(
    evaluation: Evaluation,
    issue: Issue | None,
    progress: Callable[[int, int], None] = lambda done, total: None,
) -> bytes:
    from offers.reports.long_pdf import render_long_pdf

    check_size(evaluation)
    tender, title = evaluation.tender, _("Annex: comparison of all items")
    blocks = [*title_block(tender, title, ""), prices.item_legend(tender), *_lots(evaluation)]
    tables = (block for block in blocks if isinstance(block, Table))
    total = sum(len(row.cells) - 1 for table in tables for row in table.rows)
    done = 0

    def after_row(row: Row) -> None:
        nonlocal done
        before, done = done, done + len(row.cells) - 1
        if before // PRICES_AT_ONCE < done // PRICES_AT_ONCE:
            progress(done, total)

    progress(0, total)
    return render_long_pdf(frame_for(tender, title, issue), blocks, after_row)


def _lots(evaluation: Evaluation) -> Iterator[Block]:
    for lot in _compared(evaluation):
        if len(evaluation.lots) > 1:
            yield Heading(lot_name(lot.lot))
        if lot.tender.pricing == "total":
            yield prices.stated_totals_note()
        yield from prices.item_tables(lot.tender, lot, in_sections(lot), ROOM_FOR_BIDS)
        yield from prices.call_rates(lot)
