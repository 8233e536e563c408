"""Links that know whether they lead to the page that is open."""

from django import template
from django.urls import reverse
from django.utils.html import format_html

from offers.evaluation.law import act_applies
from offers.models.calls import CallFile
from offers.models.tenders import SampleRow, Tender

register = template.Library()


@register.simple_tag(takes_context=True)
def tab(context: template.Context, route: str, label: str, exact: bool = False) -> str:
    """A tab of the open tender. It is current on its own page and on the pages below it."""
    request = context["request"]
    url = reverse(route, args=[request.tender.pk])
    current = request.path == url if exact else request.path.startswith(url)
    return format_html(
        '<li><a href="{}" aria-current="{}">{}</a></li>', url, "page" if current else "false", label
    )


@register.filter
def under_act(tender: Tender) -> bool:
    return act_applies(tender.kind, tender.started_on)


@register.filter
def has_calls(tender: Tender) -> bool:
    """Whether the pages about telephone calls concern this tender."""
    return any(model.objects.filter(lot__tender=tender).exists() for model in (SampleRow, CallFile))
