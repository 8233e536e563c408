"""Filters that write figures and the core's names for things. None of them computes."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from django import template

from offers.base import formats
from offers.evaluation import wording

register = template.Library()
BLANK = "–"


@register.filter
def money(value: Decimal | None, currency: str = "CZK") -> str:
    return BLANK if value is None or value == "" else formats.money(value, currency)


@register.filter
def amount(value: Decimal | None) -> str:
    """Money without its currency, for a column whose heading names it."""
    return BLANK if value is None or value == "" else formats.number(value, 2)


@register.filter
def number(value: Decimal | int | None) -> str:
    return BLANK if value is None or value == "" else formats.number(value)


@register.filter
def percent(value: Decimal | None) -> str:
    return BLANK if value is None or value == "" else formats.percent(value)


@register.filter(is_safe=True)
def one_stop(sentence: str) -> str:
    """A name that ends in a full stop, as Ph.D. does, also ends its sentence."""
    return sentence[:-1] if sentence.endswith("..") else sentence


@register.filter
def at(mapping: Mapping[Any, Any], key: Any) -> Any:
    return mapping.get(key)


register.filter(formats.currency_sign)
register.filter(wording.section_name)
register.filter(wording.direction_name)
register.filter(wording.lot_cancellation)
register.filter(wording.lot_name)
register.filter(wording.period_name)
register.filter(wording.price_basis)
register.filter(wording.status_name)
register.filter(wording.why_unranked)
register.filter(wording.stated_total)
register.filter(wording.correction_title)
register.filter(wording.correction_outcome)
