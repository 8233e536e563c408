"""Links that know whether they lead to the page that is open."""

from django import template
from django.urls import NoReverseMatch, reverse
from django.utils.html import format_html

register = template.Library()


@register.simple_tag(takes_context=True)
def tab(context: template.Context, route: str, label: str, exact: bool = False) -> str:
    """A tab of the open tender. It is current on its own page and on the pages below it."""
    request = context["request"]
    try:
        url = reverse(route, args=[request.tender.pk])
    except NoReverseMatch:
        return ""
    current = request.path == url if exact else request.path.startswith(url)
    return format_html(
        '<li><a href="{}" aria-current="{}">{}</a></li>', url, "page" if current else "false", label
    )
