"""The ranking as a table for a terminal."""

from collections.abc import Iterator

from offers.base.errors import quoted
from offers.base.formats import money, number
from offers.base.language import gettext as _
from offers.base.values import TEXT_LENGTH
from offers.evaluation.cautions import Caution, vat_basis
from offers.evaluation.obstacles import Obstacle, obstacles
from offers.evaluation.result import BidResult, Evaluation, LotResult
from offers.evaluation.tender import Tender
from offers.evaluation.wording import (
    in_lot,
    lot_cancellation,
    lot_name,
    price_basis,
    status_name,
    why_unranked,
)


def ranking_text(evaluation: Evaluation) -> str:
    tender = evaluation.tender
    lines = [tender.title, _("Evaluated price: %(basis)s") % {"basis": price_basis(tender)}]
    for lot in evaluation.lots:
        lines.append("")
        if len(evaluation.lots) > 1:
            lines.append(lot_name(lot.lot))
        lines += _table(tender, lot) if lot.bids else [_("There are no bids yet.")]
        if lot.cancelled:
            lines.append(lot_cancellation(tender))
        if lot.tie_message:
            lines.append(lot.tie_message)
        for result in lot.bids:
            lines += _remarks(result)
    open_ones: list[Obstacle | Caution] = [*obstacles(evaluation), *vat_basis(tender)]
    if open_ones:
        lines += ["", _("Before the evaluation can be finalised")]
        lines += [f"  - {in_lot(tender, each.lot, each.message)}" for each in open_ones]
    return "\n".join(quoted(line.replace("\u00a0", " "), TEXT_LENGTH).rstrip() for line in lines)


def _table(tender: Tender, lot: LotResult) -> list[str]:
    scored = any(result.score is not None for result in lot.ranked)
    rows = [(_("Rank"), _("Supplier"), _("Evaluated price"), _("Score") if scored else "")]
    rows += [
        (
            f"{result.rank}." if result.rank else status_name(result.status),
            result.bid.supplier.name,
            "–" if result.price is None else money(result.price, tender.currency),
            "" if result.score is None else number(result.score),
        )
        for result in lot.bids
    ]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [
        f"{rank:{widths[0]}}  {name:{widths[1]}}  {price:>{widths[2]}}  {score:>{widths[3]}}"
        for rank, name, price, score in rows
    ]


def _remarks(result: BidResult) -> Iterator[str]:
    remarks = [why_unranked(result)] if result.rank is None else []
    groups = [group for group in result.groups if group.kind != "missing_price"]
    remarks += [line.finding.message for group in groups for line in group.first]
    if any(group.more or group.minor for group in groups):
        remarks.append(_("More findings are listed by --json."))
    if remarks:
        yield from ("", result.bid.supplier.name)
        yield from (f"  - {remark}" for remark in dict.fromkeys(remarks))
