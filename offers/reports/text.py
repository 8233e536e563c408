"""The ranking as a table for a terminal."""

from collections.abc import Iterator
from decimal import Decimal

from offers.base.errors import quoted
from offers.base.formats import money, number
from offers.base.language import gettext as _
from offers.base.values import TEXT_LENGTH
from offers.evaluation.allocation import Allocation
from offers.evaluation.cautions import Caution, vat_basis
from offers.evaluation.obstacles import Obstacle, obstacles
from offers.evaluation.result import BidResult, Evaluation, LotResult
from offers.evaluation.tender import Tender
from offers.evaluation.wording import (
    allocation_state,
    in_lot,
    lot_cancellation,
    lot_name,
    price_basis,
    ranked_on_name,
    status_name,
    why_unranked,
)
from offers.reports.sections.allocation import options
from offers.reports.sections.outcome import score_label, verdict


def ranking_text(evaluation: Evaluation) -> str:
    tender = evaluation.tender
    lines = [tender.title, _("Evaluated price: %(basis)s") % {"basis": price_basis(tender)}]
    if {result.price_from for result in evaluation.bids.values()} == {"none"}:
        lines[1] = _("The price is not evaluated.")
    for lot in evaluation.lots:
        lines.append("")
        if len(evaluation.lots) > 1:
            lines.append(lot_name(lot.lot))
        lines += _table(lot.tender, lot) if lot.bids else [_("There are no bids yet.")]
        if lot.cancelled:
            lines.append(lot_cancellation(tender))
        if (
            lot.ranked
            and not lot.cancelled
            and (lot.allocation or lot.tender.suppliers_per_lot > 1)
        ):
            lines.append(verdict(tender, lot))
        elif lot.tie_message:
            lines.append(lot.tie_message)
        for result in lot.bids:
            lines += _remarks(result)
    if evaluation.allocation:
        lines += ["", *_allocation(evaluation, evaluation.allocation)]
    open_ones: list[Obstacle | Caution] = [*obstacles(evaluation), *vat_basis(tender)]
    if open_ones:
        lines += ["", _("Before the evaluation can be finalised")]
        lines += [f"  - {in_lot(tender, each.lot, each.message)}" for each in open_ones]
    return "\n".join(quoted(line.replace("\u00a0", " "), TEXT_LENGTH).rstrip() for line in lines)


def _table(tender: Tender, lot: LotResult) -> list[str]:
    def amount(value: Decimal | None) -> str:
        return "" if value is None else money(value, tender.currency)

    heads = _("Rank"), _("Supplier"), _("Evaluated price"), score_label(tender)
    rows = [
        (
            f"{result.rank}." if result.rank else status_name(result.status),
            result.bid.supplier.name,
            "–" if result.lacks_price else amount(result.price),
            "" if result.score is None else number(result.score),
            amount(result.ranked_on),
        )
        for result in lot.bids
    ]
    columns = zip((*heads, ranked_on_name(tender)), *rows, strict=True)
    padded = [
        [(cell.ljust if index < 2 else cell.rjust)(max(map(len, column))) for cell in column]
        for index, column in enumerate(columns)
        if any(column[1:])
    ]
    return ["  ".join(cells) for cells in zip(*padded, strict=True)]


def _allocation(evaluation: Evaluation, found: Allocation) -> Iterator[str]:
    yield from (_("Allocation of the lots"), allocation_state(found))
    for option in options(found):
        bids = (evaluation.bids[id].bid for id in option.bids)
        total = "–" if option.total is None else money(option.total, evaluation.tender.currency)
        who = "; ".join(f"{bid.lot}: {bid.supplier.name}" for bid in bids)
        yield f"  - {option.label}: {total} ({who})"


def _remarks(result: BidResult) -> Iterator[str]:
    remarks = [why_unranked(result)] if result.rank is None else []
    groups = [group for group in result.groups if group.kind != "missing_price"]
    remarks += [line.finding.message for group in groups for line in group.first]
    if any(group.more or group.minor for group in groups):
        remarks.append(_("More findings are listed by --json."))
    if remarks:
        yield from ("", result.bid.supplier.name)
        yield from (f"  - {remark}" for remark in dict.fromkeys(remarks))
