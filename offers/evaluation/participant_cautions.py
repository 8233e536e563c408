"""What the officer should know about the report for the participants before it is issued."""

from collections.abc import Iterator

from offers.base.language import gettext as _
from offers.evaluation.cautions import Caution
from offers.evaluation.disclosure import OMITTED, UnitPrices, given_away, on_one_discount
from offers.evaluation.law import under_act
from offers.evaluation.result import Evaluation, LotResult
from offers.evaluation.sentences import filled

_NAMED = 5


def participant_cautions(evaluation: Evaluation) -> list[Caution]:
    found: list[Caution] = []
    prices = UnitPrices(evaluation)
    for lot in evaluation.lots:
        found += _unreasoned(lot)
        # Outside the act no report has to be sent, and the purchase of one thing is usual.
        if under_act(evaluation.tender) or len(lot.entries) > 1:
            found += _single_prices(lot)
        for result in lot.ranked:
            for criterion in lot.tender.all_criteria:
                reasons = "\n".join(mark.reason for mark in result.marks(criterion))
                if quoted := prices.quoted_in(reasons):
                    place = _("Reasons for the marks of %(name)s under “%(criterion)s”") % {
                        "name": result.bid.supplier.name,
                        "criterion": criterion.label,
                    }
                    found.append(Caution("price_in_marks", _quotes(place, quoted), lot.lot.code))
    for code, place, text in _own_words(evaluation):
        if quoted := prices.quoted_in(text):
            found.append(Caution("price_in_words", _quotes(place, quoted), code))
    return found


def _unreasoned(lot: LotResult) -> Iterator[Caution]:
    for criterion in (each for each in lot.tender.all_criteria if each.is_entered):
        names = [
            result.bid.supplier.name
            for result in lot.ranked
            if any(not mark.reason.strip() for mark in result.marks(criterion))
            or (criterion.method == "points" and not result.marks(criterion))
        ]
        if names:
            message = _(
                "The report should say how each bid was evaluated. Under "
                "“%(criterion)s”, these bids have a mark with no reason: %(names)s."
            )
            values = {"criterion": criterion.label, "names": _some(names)}
            yield Caution("unreasoned_marks", filled(message, values), lot.lot.code)


def _single_prices(lot: LotResult) -> Iterator[Caution]:
    if entries := given_away(lot):
        message = _(
            "The report for the participants gives the evaluated prices, and the unit price "
            "of these items can be worked out from them: %(names)s."
        )
        names = [each.name or each.code for each in entries]
    elif results := on_one_discount(lot):
        message = _(
            "The report for the participants gives the evaluated prices, and the discount "
            "in these bids can be worked out from them: %(names)s."
        )
        names = [each.bid.supplier.name for each in results]
    else:
        return
    yield Caution("single_price", filled(message, {"names": _some(names)}), lot.lot.code)


def _own_words(evaluation: Evaluation) -> Iterator[tuple[str | None, str, str]]:
    """The lot, the place and the text of all else that the report for the participants quotes."""
    words = evaluation.tender.conclusion
    yield None, _("Recommendation"), words.recommendation
    yield None, _("Reasons for cancelling"), words.why_cancelled
    if evaluation.allocation and (decision := evaluation.allocation.decision):
        yield None, _("Allocation of the lots"), decision.reason
    for lot in evaluation.lots:
        yield lot.lot.code, _("Reasons for cancelling"), lot.lot.cancelled
        if lot.tie_decision:
            yield lot.lot.code, _("Reason for the decision on the tie"), lot.tie_decision.reason


def _quotes(place: str, quoted: list[str]) -> str:
    return _(
        "%(place)s: the text seems to quote a unit price or a discount (%(figures)s). The report "
        "for the participants prints %(mark)s in its place."
    ) % {"place": place, "figures": _some(quoted), "mark": OMITTED}


def _some(names: list[str]) -> str:
    names = list(dict.fromkeys(names))
    return "; ".join(names[:_NAMED]) + ("; …" if len(names) > _NAMED else "")
