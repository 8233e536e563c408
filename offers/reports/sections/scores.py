"""The criteria, and each bid's points under them."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from offers.base.formats import currency_sign, number
from offers.base.language import gettext as _
from offers.evaluation import scorecard
from offers.evaluation.criteria import Criterion
from offers.evaluation.result import BidResult, LotResult
from offers.evaluation.tender import Tender
from offers.evaluation.wording import price_basis, ranked_on_name
from offers.reports.blocks import BLANK, Block, Cell, Column, Paragraph, Table, figure, joined, row
from offers.reports.findings import score_chart
from offers.reports.sections.outcome import score_label


def criteria(tender: Tender) -> Iterator[Block]:
    """`tender` has the lot's own rules."""
    basis = {"basis": price_basis(tender)}
    framework = ""
    if tender.suppliers_per_lot > 1:
        framework = _("Places in the framework agreement: %(count)s.") % {
            "count": tender.suppliers_per_lot
        }
    if not tender.criteria:
        text = _(
            "The bids are evaluated on their economic advantage. The only criterion is the "
            "lowest bid price %(basis)s."
        )
        yield Paragraph(joined(text % basis, framework, by=" "))
        return
    sentences = (
        _("The bids are evaluated on their economic advantage, under the criteria below."),
        scorecard.ranking_rule(tender),
        _("The evaluated price is the bid price %(basis)s.") % basis
        if tender.price_counts
        else _("The price is not evaluated."),
        scorecard.rounding_rule(tender),
        framework,
    )
    yield Paragraph(joined(*sentences, by=" "), "introduction")
    rows = [
        row(
            Cell(_name(each, top), "\n".join(filter(None, _rules(each)))),
            number(each.weight),
            Cell(scorecard.method_name(each.method), scorecard.method_formula(each)),
        )
        for top in tender.criteria
        for each in (top, *top.criteria)
    ]
    weight = Column(_("Weight"), 10)
    if tender.ranking == "adjusted_price":
        weight = Column(f"{_('Weight')} ({currency_sign(tender.currency)})", 14)
    columns = [Column(_("Criterion"), 50 - weight.width), weight]
    yield Table([*columns, Column(_("Method and formula"), 50)], rows)


def _name(criterion: Criterion, top: Criterion) -> str:
    return criterion.label if criterion is top else f"{top.label} – {criterion.label}"


def _rules(criterion: Criterion) -> list[str]:
    rules = scorecard.value_rules(criterion)
    return [criterion.description, scorecard.limits_rule(criterion), *rules]


def points(
    tender: Tender, lot: LotResult, *, marks: bool = True, reword: Callable[[str], str] = str
) -> Iterator[Block]:
    """A table for each criterion, then their sum.

    Without `marks` it is for publication. The points for the price of some sections are then left
    out with that price, as the sections' totals could be worked out from them. Each mark's reason
    goes through `reword`.
    """
    tender = lot.tender
    if not tender.criteria:
        return
    lines = [scorecard.score_lines(tender, result) for result in lot.ranked]
    hidden = False
    for top, own in zip(tender.criteria, zip(*lines, strict=True), strict=True):
        if not marks and any(each.price_of for each in (top, *top.criteria)):
            hidden = True
            continue
        for part in zip(*((*line.lines, line) for line in own), strict=True):
            yield from _criterion(top, list(zip(lot.ranked, part, strict=True)), marks, reword)
    if hidden:
        text = _("The points for a part of the price are left out: they would reveal that part.")
        yield Paragraph(text, "note")
    elif len(tender.criteria) > 1:
        label = _("Sum of points") if tender.ranking != "adjusted_price" else score_label(tender)
        yield _sums(lot, scorecard.score_sum, label, _("Total score"))
    if name := ranked_on_name(tender):
        label = f"{name} ({currency_sign(tender.currency)})"
        yield _sums(lot, scorecard.ranked_on_sum, label, name)


def _criterion(
    top: Criterion,
    pairs: list[tuple[BidResult, scorecard.ScoreLine]],
    marks: bool,
    reword: Callable[[str], str],
) -> Iterator[Table]:
    criterion, who = pairs[0][1].criterion, Column(_("Participant"), 33)
    columns = [
        who,
        Column(
            _("Mean of the sub-criteria") if criterion.criteria else _("Value in the bid"), 25, True
        ),
        Column(_("Calculation of points"), 42, True),
    ]
    caption = _("Criterion “%(name)s”, weight %(weight)s") % {
        "name": _name(criterion, top),
        "weight": number(criterion.weight),
    }
    rows = [row(result.bid.supplier.name, line.value_text, line.formula) for result, line in pairs]
    yield Table(columns, rows, caption)
    given = [
        row(
            result.bid.supplier.name,
            Cell(joined(mark.by, number(mark.mark), by=": "), reword(mark.reason)),
        )
        for result, line in pairs
        if any(mark.by or mark.reason for mark in line.marks)
        for mark in line.marks
    ]
    if marks and given:
        yield Table([who, Column(_("Marks of the committee, with reasons"), 67)], given)


def _sums(
    lot: LotResult, sum_of: Callable[[Tender, BidResult], str], label: str, caption: str
) -> Table:
    awarded = {result.bid.id for result in lot.awarded}
    rows = [
        row(
            f"{result.rank}. {result.bid.supplier.name}",
            sum_of(lot.tender, result) or BLANK,
            style="evaluated" if result.bid.id in awarded else "",
        )
        for result in lot.ranked
    ]
    return Table([Column(_("Participant"), 45), Column(label, 55, True)], rows, caption)


def chart(lot: LotResult) -> Iterator[Block]:
    if len(lot.ranked) > 1 and len(lot.tender.criteria) > 1 and lot.tender.ranking == "score":
        drawn = figure("charts/scores.html", chart=score_chart(lot))
        yield replace(drawn, caption=_("Total score"))
