"""The rows of the price grid, of which there are too many for a template's loop."""

from collections.abc import Iterable, Mapping
from itertools import groupby
from typing import Any

from django import template
from django.utils.html import format_html
from django.utils.safestring import SafeString

from offers.evaluation.wording import section_name

register = template.Library()

_HEADING = '<tr class="section"><th scope="rowgroup" colspan="4">{}</th></tr>'


@register.simple_tag
def price_rows(rows: Iterable[Any], outputs: Mapping[str, Any], sections: bool = False) -> str:
    """`rows` are those of a `PriceGrid`, and `outputs` what it has computed."""
    parts: list[str] = []
    for section, own in groupby(rows, lambda row: row.section):
        if sections:
            parts.append(format_html(_HEADING, section_name(section)))
        parts += (row.html(outputs) for row in own)
    return SafeString("".join(parts))
