"""Replaces Django's `{% csrf_token %}`, so that no form can forget its page's saved texts."""

from typing import Any

from django import template
from django.template.defaulttags import CsrfTokenNode
from django.utils.html import format_html

register = template.Library()


@register.simple_tag(takes_context=True)
def csrf_token(context: Any) -> str:
    token = CsrfTokenNode().render(context)
    guard = getattr(getattr(context, "request", None), "guard", None)
    if not guard or not (texts := guard.packed):
        return token
    return format_html('{}<input type="hidden" name="{}" value="{}">', token, guard.name, texts)
