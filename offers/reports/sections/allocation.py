"""How the lots are allocated under a cap on lots or discounts for several lots."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import NamedTuple

from offers.base.formats import percent
from offers.base.language import gettext as _
from offers.evaluation.allocation import Allocation
from offers.evaluation.result import Evaluation, LotResult
from offers.evaluation.wording import allocation_state, lot_name
from offers.reports.blocks import (
    BLANK,
    Block,
    Bullets,
    Cell,
    Column,
    Paragraph,
    Table,
    amount,
    day,
    joined,
    row,
)
from offers.reports.sections.outcome import price_label


class Option(NamedTuple):
    """One way of giving out the lots."""

    label: str
    bids: Sequence[str]
    total: Decimal | None
    discounted: bool = True


def allocation(evaluation: Evaluation, *, reasons: bool = True) -> Iterator[Block]:
    """Without `reasons` there is no free text and no name of a person."""
    if not (found := evaluation.allocation):
        return
    yield Bullets(list(_rules(evaluation, found)))
    yield Paragraph(allocation_state(found))
    if compared := options(found):
        yield _table(evaluation, found, compared)
    if found.own_winners:
        note = _("The lots' own first places take no account of a cap or a discount.")
        single = _("The best single supplier has its discounts, and takes no account of a cap.")
        none = _("No supplier has an evaluated bid for every lot.")
        yield Paragraph(f"{note} {single if found.single_supplier else none}", "note")
    if reasons and (decision := found.decision):
        yield Paragraph(_("The allocation was decided for this reason:"), "introduction")
        who = joined(decision.by, day(decision.on))
        yield Paragraph(joined(decision.reason, who, by=" – "), "quote")


def _rules(evaluation: Evaluation, found: Allocation) -> Iterator[str]:
    if most := evaluation.tender.max_lots_per_supplier:
        yield _("The most lots that one supplier may win: %(count)s.") % {"count": most}
    for each in found.problem.combinations:
        bids = [evaluation.bids[id].bid for id in each.bids]
        yield _(
            "%(name)s gives a discount of %(discount)s if it wins all these lots: %(lots)s."
        ) % {
            "name": bids[0].supplier.name,
            "discount": percent(each.percent),
            "lots": ", ".join(bid.lot for bid in bids),
        }


def options(found: Allocation) -> list[Option]:
    if found.decided:
        label = _("Allocation as decided") if found.decision else _("Cheapest allocation")
        compared = [Option(label, found.chosen, found.total)]
    else:
        compared = [Option(_("One of the cheapest"), x.bids, x.total) for x in found.cheapest]
    if own := found.own_winners:
        compared.append(Option(_("Each lot's own first place"), own.bids, own.total, False))
    if single := found.single_supplier:
        compared.append(Option(_("Best single supplier"), single.bids, single.total))
    return compared


def _table(evaluation: Evaluation, found: Allocation, compared: list[Option]) -> Table:
    prices = [
        found.problem.paid(x.bids) if x.discounted else found.problem.prices for x in compared
    ]

    def cell(lot: LotResult, option: int) -> Cell:
        bids = [each.bid for each in lot.ranked if each.bid.id in compared[option].bids]
        amounts = (amount(prices[option].get(bid.id)) for bid in bids)
        return Cell("; ".join(bid.supplier.name for bid in bids) or BLANK, "; ".join(amounts))

    rows = [
        row(lot_name(lot.lot), *(cell(lot, index) for index in range(len(compared))))
        for lot in evaluation.lots
        if lot.allocation
    ]
    rows.append(row(_("Total"), *(amount(each.total) for each in compared), style="total"))
    width = min(80 // len(compared), 50)
    columns = [Column(each.label, width, True) for each in compared]
    lots = Column(_("Lot"), 100 - width * len(compared))
    return Table([lots, *columns], rows, price_label(evaluation.tender))
