"""The core's wording of criteria and rankings, for the scoring page and the previews."""

from django import template

from offers.base.formats import money, number
from offers.evaluation import scorecard, wording
from offers.evaluation.criteria import Criterion
from offers.evaluation.result import LotResult
from offers.evaluation.tender import Tender
from offers.evaluation.weighting import weighting_notes

register = template.Library()


@register.filter
def weighs_in_money(tender: Tender) -> bool:
    return tender.ranking == "adjusted_price"


@register.filter
def weight_in(criterion: Criterion, tender: Tender) -> str:
    """A main criterion's weight, with its currency where it is an amount."""
    in_money = weighs_in_money(tender)
    return money(criterion.weight, tender.currency) if in_money else number(criterion.weight)


@register.filter
def scores_price_unevenly(lot: LotResult) -> bool:
    return any(x.is_price and (x.price_of or x.bands) for x in lot.tender.all_criteria)


@register.filter
def has_sub_criteria(tender: Tender) -> bool:
    return any(each.criteria for each in tender.criteria)


register.filter(weighting_notes)
register.filter("score_tables", scorecard.tables)
register.filter(scorecard.ranked_on_sum)
register.filter(scorecard.ranking_rule)
register.filter(scorecard.value_rules)
register.filter(wording.ranked_on_name)
