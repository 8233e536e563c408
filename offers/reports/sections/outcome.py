"""Who won, in what order, and what the officer recommends."""

from collections.abc import Iterable, Iterator

from offers.base.formats import currency_sign, money, number, percent
from offers.base.language import gettext as _
from offers.evaluation.allocation import Allocation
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
    ranked_on_name,
)
from offers.reports import proof
from offers.reports.blocks import (
    BLANK,
    Block,
    Bullets,
    Cell,
    Column,
    Paragraph,
    Table,
    day,
    joined,
    row,
    without_blank_columns,
)
from offers.reports.sections import one_discount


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
    """The first of the bids to select."""
    return next(iter(lot.awarded), None)


def verdict(tender: Tender, lot: LotResult) -> str:
    """Who gets the lot, and why."""
    if lot.cancelled and len(tender.all_lots) > 1:
        return lot_cancellation(tender)
    if not lot.ranked:
        return _("No bid could be evaluated, so no supplier is recommended.")
    if lot.allocation:
        return _allocated(lot, lot.allocation)
    if lot.tender.suppliers_per_lot > 1:
        return _framework(lot)
    winner = lot.leader
    if not winner:
        text = _(
            "These participants share first place, and the tie has not been decided: %(names)s."
        )
        return filled(text, {"names": _names(lot.winners)})
    if lot.tie_message:
        return joined(lot.tie_message, price_sentence(lot, winner), by=" ")
    only = len(lot.ranked) == 1
    if only and winner.price is None:
        text = _("The only bid that could be evaluated is that of %(name)s.")
    elif only:
        text = _(
            "The only bid that could be evaluated is that of %(name)s, at %(price)s %(basis)s."
        )
    elif winner.price is None:
        text = _("The most economically advantageous bid is that of %(name)s.")
    else:
        text = _(
            "The most economically advantageous bid is that of %(name)s, at %(price)s %(basis)s."
        )
    return joined(filled(text, _words(lot, winner)), "" if only else _merit(lot, winner), by=" ")


def _words(lot: LotResult, result: BidResult) -> dict[str, str]:
    price, basis = lot.awarded_price(result), price_basis(lot.tender)
    if (discount := one_discount.offered(lot, result)) is not None:
        basis += " " + _("(list prices less a discount of %(discount)s)") % {
            "discount": percent(discount)
        }
    return {
        "name": result.bid.supplier.name,
        "price": BLANK if price is None else money(price, lot.tender.currency),
        "basis": basis,
    }


def _names(results: Iterable[BidResult]) -> str:
    return "; ".join(result.bid.supplier.name for result in results)


def _merit(lot: LotResult, winner: BidResult) -> str:
    tender = lot.tender
    if winner.ranked_on is None:
        text = _("Its score is %(score)s.")
        return "" if winner.score is None else text % {"score": number(winner.score)}
    if tender.ranking == "adjusted_price":
        text = _("It has the lowest adjusted price, %(amount)s.")
    else:
        text = _("It has the lowest price per point, %(amount)s.")
    return text % {"amount": money(winner.ranked_on, tender.currency)}


def price_sentence(lot: LotResult, result: BidResult) -> str:
    """The price at which a bid is awarded. Blank where no price is evaluated."""
    if result.price is None:
        return ""
    if lot.allocation and lot.awarded_price(result) != result.price:
        return _(
            "After a discount of %(discount)s for several lots, its price is %(price)s %(basis)s; "
            "without it, %(before)s."
        ) % {
            **_words(lot, result),
            "discount": percent(lot.allocation.discounts[result.bid.id]),
            "before": price_of(lot.tender, result),
        }
    return _("Its price is %(price)s %(basis)s.") % _words(lot, result)


def _allocated(lot: LotResult, allocation: Allocation) -> str:
    if not allocation.decided:
        return _("The lots have not been allocated yet, so no supplier is selected.")
    if not lot.awarded:
        return _("The allocation of the lots gives this lot to no supplier.")
    if allocation.decision:
        text = _("By the recorded decision on allocating the lots, this lot goes to %(name)s.")
    else:
        text = _("In the cheapest allocation of the lots, this lot goes to %(name)s.")
    sentences = [
        joined(filled(text, _words(lot, each)), price_sentence(lot, each), by=" ")
        for each in lot.awarded
    ]
    if all(each.rank != 1 for each in lot.awarded):
        text = _("In this lot taken alone, first place belongs to: %(leaders)s.")
        sentences.append(filled(text, {"leaders": _names(lot.winners)}))
    return " ".join(sentences)


def _framework(lot: LotResult) -> str:
    places = lot.tender.suppliers_per_lot
    sentences = [_("Places in the framework agreement: %(count)s.") % {"count": places}]
    if lot.awarded:
        text = _("By the ranking, they go to: %(leaders)s.")
        if lot.tie_decision:
            text = _("By the ranking and the decision on a tie, they go to: %(leaders)s.")
        elif lot.undecided or len(lot.awarded) < places:
            text = _("By the ranking, a place goes to: %(leaders)s.")
        sentences.append(filled(text, {"leaders": _names(lot.awarded)}))
    if lot.undecided and not lot.cancelled:
        text = _(
            "These participants tie for the rest, and the tie has not been decided: %(names)s."
        )
        sentences.append(filled(text, {"names": _names(lot.tied)}))
    elif len(lot.ranked) < places:
        sentences.append(_("Fewer bids could be evaluated than there are places."))
    return joined(*sentences, lot.tie_message, by=" ")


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
    rows = []
    for lot in evaluation.lots:
        for each in lot.awarded:
            name, price = proof.award_cells(lot, each)
            discounted = lot.awarded_price(each) != each.price
            note = _("after a discount for several lots") if discounted else ""
            rows.append(row(lot_name(lot.lot), name, Cell(price, note), style="evaluated"))
        if lot.undecided or not lot.awarded:
            rows.append(row(lot_name(lot.lot), verdict(tender, lot), BLANK))
    columns = [
        Column(_("Lot"), 34),
        Column(_("Supplier to be selected"), 44),
        Column(price_label(tender), 22, True),
    ]
    yield without_blank_columns(Table(columns, rows))


def ranking(tender: Tender, lot: LotResult) -> Iterator[Block]:
    """Its figures are those of `proof.ranking_cells`, in that order."""
    if lot.ranked:
        yield without_blank_columns(ranking_table(lot))


def ranking_table(lot: LotResult) -> Table:
    """With every column, even a blank one."""
    own = lot.tender
    columns = [
        Column(_("Rank"), 10),
        Column(_("Participant"), 4),
        Column(price_label(own), 21, True),
        Column(score_label(own), 17, True),
        Column(f"{ranked_on_name(own)} ({currency_sign(own.currency)})", 19, True),
        Column(_("Above the first bid"), 25, True),
        Column(_("Discount"), 12, True),
    ]
    awarded = {result.bid.id for result in lot.awarded}
    rows = [
        row(
            *proof.ranking_cells(result)[:2],
            BLANK if result.price is None else number(result.price, 2),
            BLANK if result.score is None else number(result.score),
            BLANK if result.ranked_on is None else number(result.ranked_on, 2),
            BLANK if own.criteria else _gap(result),
            BLANK if (discount := one_discount.offered(lot, result)) is None else percent(discount),
            style="evaluated" if result.bid.id in awarded else "",
        )
        for result in lot.ranked
    ]
    return Table(columns, rows)


def score_label(tender: Tender) -> str:
    """`tender` has the lot's own rules."""
    if tender.ranking == "adjusted_price":
        return _("Quality in money (%(currency)s)") % {"currency": currency_sign(tender.currency)}
    return _("Score")


def _gap(result: BidResult) -> str:
    if not result.gap or not result.gap.amount:
        return BLANK
    share = "" if result.gap.percent is None else f"({percent(result.gap.percent)})"
    return joined(f"+{number(result.gap.amount, 2)}", share, by=" ")


def goes_to_first(lot: LotResult) -> bool:
    """Whether one bid is awarded, for no other reason than that it ranks first."""
    decided = lot.undecided or lot.allocation or lot.tie_decision
    return not decided and [result.rank for result in lot.awarded] == [1]


def recommendation(
    evaluation: Evaluation, *, own_words: bool = True, without: Iterable[LotResult] = ()
) -> Iterator[Block]:
    """`without` are the lots whose suppliers have been recommended already."""
    tender, said = evaluation.tender, {lot.lot.code for lot in without}
    for lot in (lot for lot in evaluation.lots if lot.lot.code not in said):
        sentence = cancellation() if cancelled(tender) else _recommended(lot)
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


def _recommended(lot: LotResult) -> str:
    """Says "ranks first" only of a bid that is awarded for that reason alone."""
    if lot.undecided or not lot.awarded:
        return verdict(lot.tender, lot)
    first, *others = lot.awarded
    if others:
        text = _("The contracting authority is recommended to select these suppliers: %(leaders)s.")
        return filled(text, {"leaders": "; ".join(_with_price(lot, x) for x in lot.awarded)})
    if lot.allocation:
        text = _(
            "Following the allocation of the lots, the contracting authority is recommended to "
            "select %(name)s."
        )
    elif not goes_to_first(lot):
        text = _("The contracting authority is recommended to select %(name)s.")
    elif first.price is None:
        text = _(
            "The contracting authority is recommended to select %(name)s, whose bid ranks first."
        )
    else:
        return _(
            "The contracting authority is recommended to select %(name)s, whose bid ranks "
            "first at %(price)s %(basis)s."
        ) % _words(lot, first)
    return joined(filled(text, _words(lot, first)), price_sentence(lot, first), by=" ")


def _with_price(lot: LotResult, result: BidResult) -> str:
    text = "%(name)s" if result.price is None else "%(name)s – %(price)s %(basis)s"
    return text % _words(lot, result)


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
