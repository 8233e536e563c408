"""What a report says of the method and of each lot, for each of its readers."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import chain

from offers.base.language import gettext as _
from offers.evaluation.result import Evaluation, LotResult
from offers.evaluation.wording import lot_name
from offers.reports import proof
from offers.reports.blocks import Block, Bullets, Heading, Paragraph
from offers.reports.sections import (
    allocation,
    findings,
    lots,
    one_discount,
    outcome,
    prices,
    procedure,
    qualification,
    scores,
)
from offers.reports.sections.corrections import corrections

PRICES_IN_BODY = 3_000
"""A report of many lots with more leaves its item tables to the workbook and the annex, as a long
lot does. This keeps the setting of 100 lots within 1 GB."""

Chapter = tuple[str, Iterable[Block]]


@dataclass(frozen=True, kw_only=True)
class Reader:
    """What a version of the report may show."""

    full: bool = True
    """Unit prices, findings, requests, addresses, and the reasons for leaving a bid out."""
    checks: bool = True
    """Qualification and corrections."""
    reasons: bool = True
    """The committee's marks, and the reasons for them and for an allocation."""
    reword: Callable[[str], str] = str


def numbered(chapters: Iterable[Chapter], level: int) -> Iterator[Block]:
    """Chapters with nothing to say are dropped."""
    filled = [(title, blocks) for title, content in chapters if (blocks := list(content))]
    for index, (title, blocks) in enumerate(filled, 1):
        yield Heading(f"{index}. {title}" if level == 2 else title, level)
        yield from blocks


def evaluation_chapters(evaluation: Evaluation, reader: Reader) -> Iterator[Chapter]:
    """An undivided tender's chapters stand by themselves, a few lots are a chapter each, and many
    share one. The method is given once, unless the lots differ in it."""
    methods = [(lot, list(_method(lot))) for lot in evaluation.lots]
    shared = all(method == methods[0][1] for _lot, method in methods)
    compact = proof.is_compact(evaluation.tender)
    if shared or compact:
        yield _("Method of evaluation"), methods[0][1] if shared else lots.grouped(methods)
    if compact:
        yield from _many_lots(evaluation, reader)
    elif len(evaluation.lots) == 1:
        yield from _lot_chapters(evaluation.lots[0], reader)
    else:
        for lot, method in methods:
            own = [(_("Method of evaluation"), [] if shared else method)]
            result = [
                Paragraph(outcome.verdict(lot.tender, lot), "lead"),
                *outcome.ranking(lot.tender, lot),
            ]
            yield lot_name(lot.lot), [*result, *numbered([*own, *_lot_chapters(lot, reader)], 3)]
    yield _("Allocation of the lots"), allocation.allocation(evaluation, reasons=reader.reasons)


def _method(lot: LotResult) -> Iterator[Block]:
    yield from scores.criteria(lot.tender)
    discounted = one_discount.rule(lot)
    if rules := [discounted] if discounted else list(prices.pricing_rules(lot.tender)):
        yield Bullets(rules)


def _lot_chapters(lot: LotResult, reader: Reader) -> Iterator[Chapter]:
    tender, full = lot.tender, reader.full
    yield _("Bids received"), procedure.bids_received(tender, lot, addresses=full)
    if not lot.bids:
        return
    if reader.checks:
        yield _("Assessment of qualification"), qualification.compliance(tender, lot, details=full)
    yield from _proceedings(lot, reader)
    if not lot.ranked:
        return
    by_rows = _by_rows(lot, reader)
    yield (
        _("Data evaluated"),
        chain(
            prices.totals(tender, lot, every_period=full),
            prices.sums(tender, lot) if by_rows else (),
            prices.discounts(lot) if by_rows else (),
            prices.price_remarks(tender, lot.ranked, reasons=full),
        ),
    )
    items = prices.item_comparison(tender, lot) if by_rows else ()
    yield _("Comparison of bids"), chain(_points(lot, reader), items)
    yield from _findings(lot, reader)


def _by_rows(lot: LotResult, reader: Reader) -> bool:
    return reader.full and bool(lot.ranked) and not one_discount.rule(lot)


def _points(lot: LotResult, reader: Reader) -> Iterator[Block]:
    return scores.points(lot.tender, lot, marks=reader.reasons, reword=reader.reword)


def _proceedings(lot: LotResult, reader: Reader) -> Iterator[Chapter]:
    if reader.full:
        yield _("Clarification of bids"), qualification.clarifications(lot)
    if reader.checks:
        yield _("Corrections of bids"), corrections(lot.tender, lot, details=reader.full)
    if lot.unranked:
        text = _("These bids are not ranked and have no influence on the others.")
        left_out = [Paragraph(text, "introduction"), *procedure.left_out(lot, reasons=reader.full)]
        yield _("Exclusions and bids not evaluated"), left_out


def _findings(lot: LotResult, reader: Reader) -> Iterator[Chapter]:
    if reader.full and lot.ranked:
        yield _("Findings and how they were settled"), findings.findings(lot)


def _many_lots(evaluation: Evaluation, reader: Reader) -> Iterator[Chapter]:
    every = evaluation.lots
    yield _("Bids received"), lots.participants(every, full=reader.full, checks=reader.checks)
    if reader.full:
        yield _("Assessment of qualification"), lots.winners_qualification(every)
    count = sum(prices.prices_in_body(lot) for lot in every if _by_rows(lot, reader))
    with_items = count <= PRICES_IN_BODY
    blocks: list[Block] = []
    if any(lot.tender.criteria and lot.ranked for lot in every):
        text = _("Each criterion's column gives the bid's value, and below it the points.")
        blocks.append(Paragraph(text, "legend"))
    if count and with_items:
        blocks.append(prices.item_legend(evaluation.tender))
    for lot in every:
        blocks += [Heading(lot_name(lot.lot), 3, "lot"), *_compact_lot(lot, reader, with_items)]
    yield _("Evaluation of the lots"), blocks


def _compact_lot(lot: LotResult, reader: Reader, with_items: bool) -> Iterator[Block]:
    tender, by_rows = lot.tender, _by_rows(lot, reader)
    yield Paragraph(outcome.verdict(tender, lot), "introduction")
    yield from lots.standings(lot, full=reader.full)
    if by_rows:
        yield from () if prices.sums_repeat_totals(lot) else prices.sums(tender, lot)
        yield from prices.discounts(lot)
    if lot.ranked:
        yield from prices.price_remarks(tender, lot.ranked, reasons=reader.full)
        yield from lots.side_by_side(lot, _points(lot, reader))
    if by_rows:
        yield from prices.compact_comparison(lot, with_items)
    yield from numbered([*_proceedings(lot, reader), *_findings(lot, reader)], 4)
