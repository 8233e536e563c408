"""What the partials of findings and scores need, on whichever page they stand."""

from django import template
from django.urls import reverse

from offers.evaluation import scorecard
from offers.evaluation.findings import Group
from offers.evaluation.result import LotResult
from offers.evaluation.sensitivity import Doubt
from offers.models.bids import Bid
from offers.reports.findings import score_chart

register = template.Library()


@register.simple_tag(takes_context=True)
def group_url(context: template.Context, group: Group) -> str:
    """The page on which a group of findings is read and decided."""
    request = context["request"]
    if not hasattr(request, "bid_keys"):
        bids = Bid.objects.filter(lot__tender=request.tender)
        request.bid_keys = dict(bids.values_list("code", "pk"))
    key = request.bid_keys.get(group.bid.id, 0)
    return reverse("bid_findings", args=[request.tender.pk, key], query={"kind": group.kind})


@register.filter
def doubt_in(group: Group, lot: LotResult) -> Doubt | None:
    return lot.sensitivity.doubt(group.bid.id) if group.kind == "total_mismatch" else None


register.filter(score_chart)
register.filter(scorecard.method_name)
register.filter(scorecard.method_explanation)
register.filter(scorecard.method_formula)
register.filter(scorecard.limits_rule)
register.filter(scorecard.rounding_rule)
register.filter(scorecard.score_lines)
register.filter(scorecard.score_sum)
