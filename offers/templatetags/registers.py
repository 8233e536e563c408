"""What look-ups in public registers add to other pages. While they are off, it is nothing."""

from typing import Any

from django import template
from django.conf import settings
from django.forms import BoundField

from offers.models.bids import Bid
from offers.services.registers import lookups_are_on

register = template.Library()


@register.inclusion_tag("registers/_ares.html", takes_context=True)
def ares_lookup(context: template.Context) -> dict[str, Any]:
    """Makes the page's IČO fields fill in the supplier."""
    request = context["request"]
    return {"request": request, "on": request.can_edit and settings.ARES_URL and lookups_are_on()}


@register.inclusion_tag("registers/_rate.html", takes_context=True)
def rate_offer(context: template.Context, field: BoundField, currency: str = "") -> dict[str, Any]:
    """Without `currency`, it is the one in the form's field of that name."""
    on = settings.CNB_URL and lookups_are_on()
    return {"request": context["request"], "on": on, "field": field, "currency": currency}


@register.filter
def has_register_page(bid: Bid) -> bool:
    return lookups_are_on() or bid.register_checks.exists()


@register.filter
def state_tone(state: str) -> str:
    return {"clear": "good", "found": "bad", "no_payer": "info"}.get(state, "warn")
