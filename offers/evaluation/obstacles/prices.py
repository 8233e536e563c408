"""Criteria under which a bid can win although it is dearer and no better."""

from collections.abc import Iterator
from itertools import pairwise

from offers.base.language import gettext as _
from offers.evaluation.criteria import PRICE, Criterion
from offers.evaluation.obstacles.base import Obstacle, overridable
from offers.evaluation.pricing import computed_price, price_of_sections
from offers.evaluation.result import LotResult
from offers.evaluation.sentences import filled, names
from offers.evaluation.wording import section_name

_Doubt = tuple[str, str]
"""What an override rests on, in no language, and the message."""


def price_not_scored(lot: LotResult) -> Iterator[Obstacle]:
    """Quality alone may decide only where the price is fixed: § 116(4)."""
    tender, code = lot.tender, lot.lot.code
    scoring = [
        each
        for top in tender.criteria
        for each in (top, *top.criteria)
        if top.weight and each.weight and each.is_price
    ]
    if not tender.criteria or len(lot.ranked) < 2:
        return
    if not scoring and tender.ranking == "score":
        if len({result.price for result in lot.ranked}) > 1:
            message = _("The bids' prices differ, but no criterion scores the price.")
            yield overridable(tender, Obstacle("price_not_scored", code, None, message))
        return
    doubts = [*_reversed(lot, scoring)]
    if tender.ranking != "score":
        doubts += _counted_twice(scoring)
    elif all(each.code != PRICE or each.price_of for each in scoring):
        doubts += _left_out(lot, scoring)
    if doubts:
        facts, messages = zip(*doubts, strict=True)
        obstacle = Obstacle("price_not_scored", code, None, " ".join(messages))
        yield overridable(tender, obstacle, *facts)


def _reversed(lot: LotResult, scoring: list[Criterion]) -> Iterator[_Doubt]:
    text = _("Under “%(criterion)s”, a higher price earns more points than a lower one.")
    for each in scoring:
        parts = (score.by_code[each.code] for score in lot.contest.scores.values())
        by_price = sorted((part.value, part.fraction) for part in parts)
        if any(dearer[1] > cheaper[1] for cheaper, dearer in pairwise(by_price)):
            yield f"reversed {each.code}", text % {"criterion": each.label}


def _counted_twice(scoring: list[Criterion]) -> Iterator[_Doubt]:
    text = _("The ranking counts the whole price, and “%(criterion)s” counts part of it again.")
    return ((f"twice {each.code}", text % {"criterion": each.label}) for each in scoring)


def _left_out(lot: LotResult, scoring: list[Criterion]) -> Iterator[_Doubt]:
    """Where only the prices of sections are scored."""
    tender, scored = lot.tender, {name for each in scoring for name in each.price_of}
    if sections := [
        name
        for name in lot.sections
        if name not in scored
        and len({price_of_sections(tender, each.pricing, (name,)) for each in lot.ranked}) > 1
    ]:
        text = _("The bids' prices differ in these sections, which no criterion scores: %(names)s.")
        yield (
            f"sections {sections}",
            filled(text, {"names": "; ".join(map(section_name, sections))}),
        )
    # Less than one unit of money is the rounding of VAT or of the amount to pay.
    if stated := [
        each
        for each in lot.ranked
        if each.price is not None and abs(each.price - computed_price(tender, each.pricing)) >= 1
    ]:
        text = _(
            "Points are given for the prices of sections, which do not add up to the evaluated "
            "price of these bids: %(names)s."
        )
        facts = [f"{each.bid.id} {each.price}" for each in stated]
        yield f"totals {facts}", filled(text, {"names": names([each.bid for each in stated])})
