"""The comparison workbook: a summary, the items side by side, live formulas, scores, findings."""

from collections.abc import Iterator
from decimal import Decimal

from offers.base.language import gettext as _
from offers.base.language import pgettext
from offers.evaluation.result import Evaluation, LotResult
from offers.evaluation.scorecard import ranked_on_sum, rounding_rule, score_lines, score_sum
from offers.evaluation.wording import ranked_on_name, section_name
from offers.reports.workbook_allocation import write_allocation
from offers.reports.workbook_audit import AuditSheet, PriceCells
from offers.reports.workbook_items import has_rows, write_items
from offers.reports.workbook_ranking import write_ranking
from offers.reports.workbook_summary import write_summary
from offers.sheets.writing import Book, Value, quantity_style

BARS = 15


def comparison_workbook(evaluation: Evaluation) -> bytes:
    book = Book(evaluation.tender.title)
    write_summary(book, evaluation)
    prices: PriceCells = {}
    for position, lot in enumerate(evaluation.lots, 1):
        if has_rows(lot):
            suffix = f" {position}" if len(evaluation.lots) > 1 else ""
            write_items(book, pgettext("sheet", "Comparison") + suffix, lot.tender, lot)
            audit = AuditSheet(book, pgettext("sheet", "Audit") + suffix, lot.tender, lot)
            audit.write()
            prices |= audit.prices
    if contested := [lot for lot in evaluation.lots if lot.bids]:
        write_allocation(book, evaluation, write_ranking(book, contested, prices))
    _scores(book, evaluation)
    _findings(book, evaluation)
    _safety(book, evaluation)
    return book.close()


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
        others += (("", limit) for limit in _not_covered(lot))
        for subject, message in others:
            page.sentences([code, subject, None, message], styles)
        page.add()
        if bars:
            page.bar_chart(_("Break-even factor"), first, 2, bars)


def _not_covered(lot: LotResult) -> Iterator[str]:
    if lot.allocation:
        yield _("This is about the lot's own first place, not about the allocation of the lots.")
    elif lot.tender.suppliers_per_lot > 1:
        yield _("This is about the first place, not about the framework's last place.")
    if not lot.itemised and lot.tender.price_counts:
        yield _("Other quantities cannot be tried, as not every bid is evaluated on its items.")


def _scores(book: Book, evaluation: Evaluation) -> None:
    scored = [(lot.tender, x) for lot in evaluation.lots for x in lot.ranked if x.score is not None]
    if not scored:
        return
    page = book.page(pgettext("sheet", "Scores"), [8, 34, 34, 9, 16, 12, 64])
    page.add([rounding_rule(evaluation.tender)], "quiet")
    labels = [_("Lot"), _("Supplier"), _("Criterion"), _("Weight"), _("Value"), _("Points")]
    page.add(
        [*labels, _("How it is computed")], ["head"] * 3 + ["head right"] * 3 + ["head indent"]
    )
    page.freeze(0)
    styles = ["", "wrap", "wrap", "", "", "price", "wrap indent"]
    bands = [f"{style} band" for style in styles]
    bands[4] += " money"
    for tender, result in scored:
        who: list[Value] = [result.bid.lot, result.bid.supplier.name]
        for top in score_lines(tender, result):
            for line in (top, *top.lines):
                criterion = line.criterion
                figures = [criterion.weight, line.value, line.points]
                styles[2] = "wrap" if line is top else "wrap indent quiet"
                styles[4] = quantity_style(line.value)
                styles[5] = "price" if line is top else "price quiet"
                working = line.formula
                if line.lines or line.counted is not None:
                    working = f"{line.value_text}; {working}"
                page.sentences([*who, criterion.label, *figures, working], styles)
        page.add([*who, _("Score"), None, None, result.score, score_sum(tender, result)], bands)
        if result.ranked_on is not None:
            working = ranked_on_sum(tender, result)
            page.add([*who, ranked_on_name(tender), None, result.ranked_on, None, working], bands)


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
