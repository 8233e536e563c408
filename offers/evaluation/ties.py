"""Says when bids tie only because a price was rounded."""

from decimal import Decimal
from fractions import Fraction

from offers.base.formats import number
from offers.base.language import gettext as _
from offers.evaluation import versions
from offers.evaluation.result import BidResult, LotResult
from offers.evaluation.tender import Item
from offers.evaluation.verdicts import shown


def rounding_note(lot: LotResult) -> str:
    """Empty unless the tied bids' rates, or their prices per point, differ before rounding."""
    if lot.rules < versions.GUARDS:
        return ""
    exact = [(x, each.bid.supplier.name) for each in lot.tied if (x := _unrounded(lot, each))]
    if len(exact) < len(lot.tied) or len({figure for figure, _name in exact}) < 2:
        return ""
    figures = "; ".join(f"{name} {number(shown(figure, 6))}" for figure, name in sorted(exact))
    return _(
        "The bids tie only after rounding to 0.01. Before it, the lowest first: %(figures)s. "
        "Unless the tender's conditions prescribe this rounding, do not draw lots."
    ) % {"figures": figures}


def _unrounded(lot: LotResult, result: BidResult) -> Fraction | None:
    tender, bid = lot.tender, result.bid
    if tender.ranking == "price_per_point" and result.price and result.score:
        return Fraction(result.price) / Fraction(result.score)
    if not tender.price_unit or not all(each.is_price for each in tender.criteria):
        return None
    rate = Fraction(bid.exchange_rate or 1)
    if result.price_from == "total":
        stated: Decimal | None = getattr(getattr(bid.stated, tender.period), tender.compare)
        return None if stated is None else Fraction(stated) * rate
    item, *others = lot.entries or (None,)
    if (
        others
        or not isinstance(item, Item)
        or (tender.compare, bid.evaluate_on) != ("net", "computed")
    ):
        return None
    price = bid.prices.get(item.code)
    return None if price is None else Fraction(price) * Fraction(item.quantity) * rate
