"""Who won, in what order, and what the officer recommends."""

from collections.abc import Iterator

from offers.base.formats import currency_sign, money, number, percent
from offers.base.language import gettext as _
from offers.evaluation.cautions import vat_basis
from offers.evaluation.obstacles import obstacles, passed_obstacles
from offers.evaluation.result import BidResult, Evaluation, LotResult
from offers.evaluation.sentences import filled
from offers.evaluation.tender import Tender
from offers.evaluation.wording import (
    correction_outcome,
    correction_title,
    in_lot,
    lot_cancellation,
    lot_name,
    price_basis,
)
from offers.reports import proof
from offers.reports.blocks import BLANK, Block, Bullets, Column, Paragraph, Table, day, joined, row


def price_of(tender: Tender, result: BidResult) -> str:
    return BLANK if result.price is None else money(result.price, tender.currency)


def price_label(tender: Tender) -> str:
    return _("Price %(basis)s (%(currency)s)") % {
        "basis": price_basis(tender),
        "currency": currency_sign(tender.currency),
    }


def cancelled(tender: Tender) -> bool:
    """Whether the whole procedure is to be cancelled."""
    lots = tender.all_lots
    undivided = len(lots) == 1 and bool(tender.conclusion.why_cancelled.strip())
    return undivided or all(lot.cancelled.strip() for lot in lots)


def awarded(lot: LotResult) -> BidResult | None:
    """The bid to select: the one that wins, unless its lot is to be cancelled."""
    return next(iter(lot.awarded), None)


def verdict(tender: Tender, lot: LotResult) -> str:
    if lot.cancelled and len(tender.all_lots) > 1:
        return lot_cancellation(tender)
    if not lot.ranked:
        return _("No bid could be evaluated, so no supplier is recommended.")
    winner = lot.leader
    if not winner:
        names = "; ".join(result.bid.supplier.name for result in lot.winners)
        return _(
            "These participants share first place, and the tie has not been decided: %(names)s"
        ) % {"names": names}
    values = {
        "name": winner.bid.supplier.name,
        "price": price_of(tender, winner),
        "basis": price_basis(tender),
    }
    if lot.tie_message:
        return lot.tie_message + " " + _("Its price is %(price)s %(basis)s.") % values
    if len(lot.ranked) == 1:
        text = _(
            "The only bid that could be evaluated is that of %(name)s, at %(price)s %(basis)s."
        )
        return filled(text, values)
    sentence = (
        _("The most economically advantageous bid is that of %(name)s, at %(price)s %(basis)s.")
        % values
    )
    if winner.score is not None:
        sentence += " " + _("Its score is %(score)s.") % {"score": number(winner.score)}
    return sentence


def cancellation() -> str:
    return _("The procedure is to be cancelled, so no supplier is selected.")


def summary(evaluation: Evaluation) -> Iterator[Block]:
    """What the first page says."""
    tender = evaluation.tender
    if len(evaluation.lots) == 1:
        yield Paragraph(verdict(tender, evaluation.lots[0]), "lead")
        if cancelled(tender):
            yield Paragraph(cancellation(), "lead")
        yield from ranking(tender, evaluation.lots[0])
        return
    rows = [
        row(lot_name(lot.lot), *proof.ranking_cells(winner)[1:3], style="evaluated")
        if (winner := lot.selected)
        else row(lot_name(lot.lot), verdict(tender, lot), BLANK)
        for lot in evaluation.lots
    ]
    yield Table(
        [
            Column(_("Lot"), 34),
            Column(_("Most advantageous bid"), 44),
            Column(price_label(tender), 22, True),
        ],
        rows,
    )


def ranking(tender: Tender, lot: LotResult) -> Iterator[Block]:
    if not lot.ranked:
        return
    scored = lot.ranked[0].score is not None
    columns = [
        Column(_("Rank"), 10),
        Column(_("Participant"), 44),
        Column(price_label(tender), 21, True),
        Column(_("Score") if scored else _("Above the first bid"), 25, True),
    ]
    yield Table(
        columns,
        [
            row(
                *proof.ranking_cells(result),
                *([] if scored else [_gap(result)]),
                style="evaluated" if result is lot.selected else "",
            )
            for result in lot.ranked
        ],
    )


def _gap(result: BidResult) -> str:
    if not result.gap or not result.gap.amount:
        return BLANK
    share = "" if result.gap.percent is None else f"({percent(result.gap.percent)})"
    return joined(f"+{number(result.gap.amount, 2)}", share, by=" ")


def recommendation(evaluation: Evaluation, *, own_words: bool = True) -> Iterator[Block]:
    tender = evaluation.tender
    for lot in evaluation.lots:
        sentence = cancellation() if cancelled(tender) else verdict(tender, lot)
        if winner := awarded(lot):
            sentence = _(
                "The contracting authority is recommended to select %(name)s, whose bid ranks "
                "first at %(price)s %(basis)s."
            ) % {
                "name": winner.bid.supplier.name,
                "price": price_of(tender, winner),
                "basis": price_basis(tender),
            }
        yield Paragraph(
            joined(lot_name(lot.lot) if len(evaluation.lots) > 1 else "", sentence, by=" – ")
        )
        if own_words and (tie := lot.tie_decision):
            yield Paragraph(lot.tie_message, "introduction")
            yield Paragraph(tie.reason, "quote")
    words = tender.conclusion
    if own_words and words.recommendation.strip():
        yield Paragraph(words.recommendation, "quote")
    for title, reasons in cancellation_reasons(tender) if own_words else ():
        yield Paragraph(title, "strong")
        yield Paragraph(reasons, "quote")


def cancellation_reasons(tender: Tender) -> list[tuple[str, str]]:
    """Each with its heading."""
    reasons = [(_("Reasons for cancelling"), tender.conclusion.why_cancelled)]
    reasons += [
        (_("Reasons for cancelling: %(lot)s") % {"lot": lot_name(lot)}, lot.cancelled)
        for lot in tender.all_lots
    ]
    return [(title, text) for title, text in reasons if text.strip()]


def open_obstacles(evaluation: Evaluation, most: int) -> Iterator[Block]:
    """A draft's result may still change, so its reader is told first what is open."""
    tender = evaluation.tender
    if found := obstacles(evaluation):
        lines = [in_lot(tender, each.lot, each.message) for each in found[:most]]
        if more := len(found) - len(lines):
            lines.append(_("And %(count)s more.") % {"count": number(more)})
        yield Paragraph(_("Before the evaluation can be finalised"), "strong")
        yield Bullets(lines)
    yield from (Paragraph(each.message) for each in vat_basis(tender))


def new_offers(evaluation: Evaluation) -> Iterator[Block]:
    """The ranking shows only the last price, so a reader is told at once that one was changed."""
    tender = evaluation.tender
    for result in (result for lot in evaluation.lots for result in lot.ranked):
        for step in result.corrections:
            if step.stands and step.old_total != step.new_total:
                what = joined(
                    result.bid.supplier.name,
                    correction_title(step),
                    day(step.correction.on),
                    by=" – ",
                )
                yield Paragraph(
                    in_lot(tender, result.bid.lot, f"{what}: {correction_outcome(step, tender)}")
                )


def passed(evaluation: Evaluation) -> Iterator[Block]:
    for index, obstacle in enumerate(passed_obstacles(evaluation)):
        if not index:
            yield Paragraph(_("Obstacles passed with a reason"), "strong")
        yield Paragraph(in_lot(evaluation.tender, obstacle.lot, obstacle.message), "introduction")
        for each in obstacle.passed:
            yield Paragraph(joined(each.reason, joined(each.by, day(each.on)), by=" – "), "quote")
