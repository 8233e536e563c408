"""What pages need to know about how a lot is priced and awarded."""

from django import template

from offers.evaluation import scorecard, wording
from offers.evaluation.procedure_wording import pricing_kinds
from offers.evaluation.result import BidResult, Evaluation, LotResult
from offers.models.tenders import Tender

register = template.Library()


@register.filter
def pricing_name(pricing: str) -> str:
    return pricing_kinds()[pricing]


@register.filter
def has_lots(tender: Tender) -> bool:
    return tender.lots.count() > 1


@register.filter
def is_unpriced(lot: LotResult) -> bool:
    """Its bids have no price to enter."""
    return lot.tender.pricing == "items" and not (lot.entries or lot.tender.price_counts)


@register.filter
def first_place_wins(lot: LotResult) -> bool:
    return not lot.allocation and lot.tender.suppliers_per_lot == 1


@register.filter
def is_awarded(result: BidResult, lot: LotResult) -> bool:
    return any(each.bid.id == result.bid.id for each in lot.awarded)


@register.filter
def lot_of(result: BidResult, evaluation: Evaluation) -> LotResult:
    return evaluation.lot(result.bid.lot)


register.filter(scorecard.ranked_on_sum)
register.filter(scorecard.ranking_rule)
register.filter(wording.allocation_state)
register.filter(wording.ranked_on_name)
register.filter("awarded_price", LotResult.awarded_price)
