"""The criteria, and each bid's points under them."""

from collections.abc import Iterator

from offers.base.formats import number
from offers.base.language import gettext as _
from offers.evaluation import scorecard
from offers.evaluation.result import LotResult
from offers.evaluation.tender import Tender
from offers.evaluation.wording import price_basis
from offers.reports.blocks import Block, Cell, Column, Paragraph, Table, figure, joined, row
from offers.reports.findings import score_chart


def criteria(tender: Tender) -> Iterator[Block]:
    basis = {"basis": price_basis(tender)}
    if not tender.criteria:
        yield Paragraph(
            _(
                "The bids are evaluated on their economic advantage. The only criterion is the "
                "lowest bid price %(basis)s."
            )
            % basis
        )
        return
    yield Paragraph(
        _(
            "The bids are evaluated on their economic advantage, under the criteria below; the "
            "bid with the most points ranks first. The evaluated price is the bid price "
            "%(basis)s."
        )
        % basis
        + " "
        + scorecard.rounding_rule(tender),
        "introduction",
    )
    rows = [
        row(
            Cell(each.label, joined(each.description, scorecard.limits_rule(each), by="\n")),
            number(each.weight),
            Cell(scorecard.method_name(each.method), scorecard.method_formula(each)),
        )
        for each in tender.criteria
    ]
    yield Table(
        [Column(_("Criterion"), 40), Column(_("Weight"), 10), Column(_("Method and formula"), 50)],
        rows,
    )


def points(tender: Tender, lot: LotResult, *, marks: bool = True) -> Iterator[Block]:
    """A table for each criterion, then their sum."""
    if not tender.criteria:
        return
    lines = [scorecard.score_lines(tender, result) for result in lot.ranked]
    who = Column(_("Participant"), 33)
    columns = [
        who,
        Column(_("Value in the bid"), 25, True),
        Column(_("Calculation of points"), 42, True),
    ]
    for criterion, own in zip(tender.criteria, zip(*lines, strict=True), strict=True):
        pairs = list(zip(lot.ranked, own, strict=True))
        caption = _("Criterion “%(name)s”, weight %(weight)s") % {
            "name": criterion.label,
            "weight": number(criterion.weight),
        }
        rows = [
            row(result.bid.supplier.name, line.value_text, line.formula) for result, line in pairs
        ]
        yield Table(columns, rows, caption)
        given = [
            row(
                result.bid.supplier.name,
                Cell(joined(mark.by, number(mark.mark), by=": "), mark.reason),
            )
            for result, line in pairs
            if any(mark.by or mark.reason for mark in line.marks)
            for mark in line.marks
        ]
        if marks and given:
            yield Table([who, Column(_("Marks of the committee, with reasons"), 67)], given)
    rows = [
        row(
            f"{result.rank}. {result.bid.supplier.name}",
            scorecard.score_sum(tender, result),
            style="evaluated" if result is lot.selected else "",
        )
        for result in lot.ranked
    ]
    yield Table(
        [Column(_("Participant"), 45), Column(_("Sum of points"), 55, True)], rows, _("Total score")
    )
    yield figure("charts/scores.html", chart=score_chart(lot))
