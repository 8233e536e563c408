"""What the checks found, how it was settled, and how safe the result is."""

from collections.abc import Iterator
from dataclasses import replace

from offers.base.language import gettext as _
from offers.evaluation.findings import Group
from offers.evaluation.result import LotResult
from offers.reports import proof
from offers.reports.blocks import (
    Block,
    Bullets,
    Cell,
    Column,
    Paragraph,
    Row,
    Table,
    day,
    figure,
    joined,
    row,
)
from offers.reports.findings import break_even_chart, weight_chart

SHOWN = 3
"""Of a bid's findings of one kind, and of a lot's sections. The attachments hold them all."""


def findings(lot: LotResult) -> Iterator[Block]:
    if not lot.groups:
        return
    rows = []
    for result in lot.bids:
        if groups := [group for group in lot.groups if group.bid.id == result.bid.id]:
            rows += [row(result.bid.supplier.name, style="section"), *map(_finding, groups)]
    yield Table([Column(_("Finding"), 66), Column(_("How it was settled"), 34)], rows)
    if any(len(group.major) > SHOWN for group in lot.groups):
        yield Paragraph(
            _("Every finding is listed in the attached workbook %(file)s.")
            % {"file": proof.WORKBOOK_FILE},
            "note",
        )


def _finding(group: Group) -> Row:
    messages = [line.finding.message for line in group.major[:SHOWN]]
    if more := len(group.major) - len(messages):
        messages.append(_("Further findings of this kind: %(count)s.") % {"count": more})
    notes = [
        joined(each.note, joined(each.by, day(each.on)), by=" – ") for each in group.settlements
    ]
    if more := max(len(notes) - SHOWN, 0):
        notes[SHOWN:] = [
            _("Further decisions, in %(file)s: %(count)s.")
            % {"count": more, "file": proof.RESULT_FILE}
        ]
    return row(Cell(group.title, "\n".join(messages)), Cell(group.state_name, "\n".join(notes)))


def sensitivity(lot: LotResult) -> Iterator[Block]:
    found = lot.sensitivity
    differ = _("The stated and computed prices of %(name)s differ.")
    lines = [f"{differ % {'name': each.bid.supplier.name}} {each.message}" for each in found.doubts]
    if found.needed:
        lines.append(found.needed.message)
    lines += [
        each.message for each in found.drop_outs if each.reverses or each.bid.id == found.leader
    ]
    if found.weights and not any(margin.turns for margin in found.weights):
        lines.append(_("No change in the weight of one criterion changes the winner."))
    if found.break_evens and not any(margin.turns for margin in found.break_evens):
        lines.append(
            _("No proportional change in the quantities of one section changes the winner.")
        )
    if not lines:
        return
    yield not_evaluated_note()
    yield Bullets([*lines, *_not_examined(lot)])
    for caption, margins, chart in (
        (_("If a criterion had another weight"), found.weights, weight_chart(lot)),
        (_("If a section had other quantities"), found.break_evens, break_even_chart(lot, SHOWN)),
    ):
        if any(margin.turns for margin in margins):
            said = [f"{band.name}: {band.message}" for band in chart.bands]
            yield replace(figure("charts/margins.html", chart=chart), caption=caption, lines=said)


def not_evaluated_note() -> Paragraph:
    text = _("These figures show how firm the ranking is. They are not part of the evaluation.")
    return Paragraph(text, "introduction")


def _not_examined(lot: LotResult) -> Iterator[str]:
    found = lot.sensitivity
    if lot.allocation:
        yield _("They are about this lot's own first place, not about the allocation of the lots.")
    elif lot.tender.suppliers_per_lot > 1:
        yield _("They are about first place, not about the last place in the framework agreement.")
    if not found.leader or not lot.tender.price_counts:
        return
    if not found.needed:
        yield _(
            "The price at which the runner-up would lead is not worked out where the price is "
            "scored in parts or is negative."
        )
    if not lot.itemised:
        yield _("Other quantities cannot be examined, as not every bid is evaluated by its items.")
