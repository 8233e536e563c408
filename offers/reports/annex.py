"""The annex that compares every item, as a PDF of its own."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from io import BytesIO

from offers.base.errors import InputError
from offers.base.formats import number
from offers.base.language import gettext as _
from offers.evaluation.result import Evaluation, LotResult
from offers.evaluation.wording import lot_name
from offers.reports.blocks import Block, Heading
from offers.reports.comparison import in_sections
from offers.reports.front import Issue, frame_for, title_block
from offers.reports.pdf import render_pdf
from offers.reports.sections import prices

MAX_PRICES = 200_000
PRICES_AT_ONCE = 2_000
"""WeasyPrint holds a whole document's layout in memory, so the annex is set in parts."""
ROOM_FOR_BIDS = 200
"""Millimetres of a landscape page's table."""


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
    from pypdf import PdfWriter

    check_size(evaluation)
    title = _("Annex: comparison of all items")
    frame = replace(frame_for(evaluation.tender, title, issue), landscape=True)
    parts = list(_parts(evaluation))
    parts[0] = [
        *title_block(evaluation.tender, title, ""),
        prices.item_legend(evaluation.tender),
        *parts[0],
    ]
    annex = PdfWriter()
    for done, blocks in enumerate(parts):
        progress(done, len(parts))
        annex.append(BytesIO(render_pdf(replace(frame, first_page=len(annex.pages) + 1), blocks)))
    annex.add_metadata({"/Title": frame.title, "/Author": frame.author, "/Creator": "Tenderapp"})
    content = BytesIO()
    annex.write(content)
    return content.getvalue()


def _parts(evaluation: Evaluation) -> Iterator[list[Block]]:
    for lot in _compared(evaluation):
        entries, step = in_sections(lot), max(PRICES_AT_ONCE // len(lot.ranked), 20)
        for start in range(0, len(entries), step):
            blocks: list[Block] = list(
                prices.item_tables(lot.tender, lot, entries[start : start + step], ROOM_FOR_BIDS)
            )
            if not start and lot.tender.pricing == "total":
                blocks.insert(0, prices.stated_totals_note())
            if not start and len(evaluation.lots) > 1:
                blocks.insert(0, Heading(lot_name(lot.lot)))
            if start + step >= len(entries):
                blocks += prices.call_rates(lot)
            yield blocks
