"""The comparison workbook: a summary, the items side by side, the audit, scores and findings."""

from decimal import Decimal

from offers.base.formats import money
from offers.base.language import gettext as _
from offers.base.language import pgettext
from offers.evaluation.result import BidResult, Evaluation, LotResult
from offers.evaluation.scorecard import rounding_rule, score_lines, score_sum
from offers.evaluation.tender import Tender
from offers.evaluation.wording import (
    lot_cancellation,
    lot_name,
    price_basis,
    section_name,
    stated_total,
    status_name,
    why_unranked,
)
from offers.evaluation.workings import gross_sum, sections_add_up
from offers.reports.blocks import joined
from offers.reports.workbook_audit import AuditSheet
from offers.reports.workbook_items import write_items
from offers.sheets.wording import total_names
from offers.sheets.writing import Book, Page, Value, quantity_style

BARS = 15


def comparison_workbook(evaluation: Evaluation) -> bytes:
    tender = evaluation.tender
    book = Book(tender.title)
    _summary(book, evaluation)
    for position, lot in enumerate(evaluation.lots, 1):
        if lot.entries:
            suffix = f" {position}" if len(evaluation.lots) > 1 else ""
            write_items(book, pgettext("sheet", "Comparison") + suffix, tender, lot)
            if lot.bids:
                AuditSheet(book, pgettext("sheet", "Audit") + suffix, tender, lot).write()
    _scores(book, evaluation)
    _findings(book, evaluation)
    _safety(book, evaluation)
    return book.close()


def _summary(book: Book, evaluation: Evaluation) -> None:
    tender = evaluation.tender
    page = book.page(pgettext("sheet", "Summary"), [12, 42, 11, *[18] * 8])
    page.sheet.hide_gridlines(2)
    page.add([tender.title], "title")
    page.add([" · ".join(filter(None, [tender.authority.name, tender.reference]))])
    basis = _("Evaluated price: %(basis)s") % {"basis": price_basis(tender)}
    page.add([f"{basis} ({tender.currency})"])
    for lot in evaluation.lots:
        page.add()
        if len(evaluation.lots) > 1:
            page.add([lot_name(lot.lot)], "bold")
        if lot.bids:
            _ranking(page, tender, lot)
        else:
            page.add([_("There are no bids yet.")])


def _ranking(page: Page, tender: Tender, lot: LotResult) -> None:
    scored = any(result.score is not None for result in lot.ranked)
    labels = [_("Rank"), _("Supplier"), _("IČO"), _("Evaluated price")]
    labels += [_("Score") if scored else _("Above the leading bid")]
    labels += [name for period in lot.periods for name in total_names(tender, period).values()]
    page.header(labels, 3, 46)
    first = page.row
    for result in lot.bids:
        weight = " best" if result.rank == 1 else ""
        styles = ["left", "wrap", "", "money", "price" if scored else "money", *["money"] * 6]
        page.add(_standing(lot, result, scored), [style + weight for style in styles])
    for result in lot.ranked:
        totals = result.pricing.of(tender.period)
        if result.itemised and sections_add_up(tender, totals):
            label = total_names(tender, tender.period)["gross"]
            working = f"{gross_sum(tender, totals)} = {money(totals.gross, tender.currency)}"
            page.add([f"{result.bid.supplier.name}. {label}: {working}"], "quiet")
    if lot.tie_message:
        page.add([lot.tie_message])
    for result in lot.unranked:
        why = joined(why_unranked(result), stated_total(result, tender), by=" – ")
        page.add([f"{result.bid.supplier.name}: {why}"], "quiet")
    if lot.cancelled:
        page.add([lot_cancellation(tender)], "bold")
    if lot.ranked:
        page.add()
        prices = [(result.bid.supplier.name, result.price) for result in lot.ranked]
        page.bar_chart(_("Evaluated price"), first, 3, prices)
        if scored:
            scores = [(result.bid.supplier.name, result.score) for result in lot.ranked]
            page.bar_chart(_("Score"), first, 4, scores)


def _standing(lot: LotResult, result: BidResult, scored: bool) -> list[Value]:
    supplier = result.bid.supplier
    values: list[Value] = [result.rank or status_name(result.status), supplier.name, supplier.ico]
    gap = result.gap.amount if result.gap else None
    values += [result.price, result.score if scored else gap]
    if result.price is not None and result.itemised:
        for period in lot.periods:
            totals = result.pricing.of(period)
            values += (totals.net, totals.vat, totals.gross)
    return values


def _safety(book: Book, evaluation: Evaluation) -> None:
    contested = [lot for lot in evaluation.lots if len(lot.ranked) > 1]
    if not contested:
        return
    page = book.page(pgettext("sheet", "Sensitivity"), [8, 40, 24, 100])
    labels = [_("Lot"), _("What changes"), _("Break-even factor"), _("Result")]
    page.add(labels, ["head", "head", "head right", "head indent"], 32)
    styles = ["", "wrap", "price", "wrap indent"]
    for lot in contested:
        code, found, first = lot.lot.code, lot.sensitivity, page.row
        bars: list[tuple[str, Decimal]] = []
        for margin in found.break_evens:
            name, turn = section_name(margin.section), margin.nearest
            page.sentences([code, name, turn.at if turn else None, margin.message], styles)
            if turn and len(bars) == page.row - first - 1 < BARS:
                bars.append((name, turn.at))
        others = [(weight.criterion.label, weight.message) for weight in found.weights]
        others += [(doubt.bid.supplier.name, doubt.message) for doubt in found.doubts]
        others += [(drop.bid.supplier.name, drop.message) for drop in found.drop_outs]
        if needed := found.needed:
            others.append((needed.bid.supplier.name, needed.message))
        for subject, message in others:
            page.sentences([code, subject, None, message], styles)
        page.add()
        if bars:
            page.bar_chart(_("Break-even factor"), first, 2, bars)


def _scores(book: Book, evaluation: Evaluation) -> None:
    tender = evaluation.tender
    scored = [result for result in evaluation.bids.values() if result.score is not None]
    if not scored:
        return
    page = book.page(pgettext("sheet", "Scores"), [8, 34, 34, 9, 16, 12, 64])
    page.add([rounding_rule(tender)], "quiet")
    labels = [_("Lot"), _("Supplier"), _("Criterion"), _("Weight"), _("Value"), _("Points")]
    page.add(
        [*labels, _("How it is computed")], ["head"] * 3 + ["head right"] * 3 + ["head indent"]
    )
    page.freeze(0)
    styles = ["", "wrap", "wrap", "", "", "price", "wrap indent"]
    for result in scored:
        who: list[Value] = [result.bid.lot, result.bid.supplier.name]
        for line in score_lines(tender, result):
            criterion = line.criterion
            figures = [criterion.weight, line.value, line.points]
            styles[4] = quantity_style(line.value)
            page.add([*who, criterion.label, *figures, line.formula], styles)
        total = [*who, _("Score"), None, None, result.score, score_sum(tender, result)]
        page.add(total, [f"{style} band" for style in styles])


def _findings(book: Book, evaluation: Evaluation) -> None:
    groups = [group for result in evaluation.bids.values() for group in result.groups]
    if not groups:
        return
    page = book.page(pgettext("sheet", "Findings"), [8, 30, 26, 14, 80, 18, 40])
    labels = [_("Lot"), _("Supplier"), _("Finding"), _("Item"), _("Description"), _("State")]
    page.add([*labels, _("Note")], "head")
    page.freeze(0)
    for group in groups:
        who = [group.bid.lot, group.bid.supplier.name, group.title]
        for line in group.lines:
            finding, note = line.finding, line.settlement.note if line.settlement else None
            page.sentences([*who, finding.item, finding.message, line.state_name, note], "wrap")
    page.sheet.autofilter(0, 0, page.row - 2, 6)
