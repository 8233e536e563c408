"""Tags that show the states and documents of a bid's qualification."""

from typing import Any

from django import template
from django.utils import timezone
from django.utils.html import format_html

from offers.evaluation.qualification import wording
from offers.evaluation.qualification.dates import age_limit, progress_of
from offers.evaluation.qualification.rules import assess
from offers.evaluation.tender import Tender
from offers.models.qualification import Clarification
from offers.services.clarifications import record_of
from offers.services.qualification import has_bytes

register = template.Library()

_COLOURS = {
    "good": ("met", "qualified", "answered"),
    "warn": ("missing", "too_old", "overdue", "answered_late"),
    "bad": ("not_met", "failed"),
    "info": ("awaiting",),
}


def _tag(value: str, name: str) -> str:
    colour = next((colour for colour, values in _COLOURS.items() if value in values), "")
    return format_html('<span class="tag {}">{}</span>', colour, name)


@register.filter
def state_tag(state: str) -> str:
    return _tag(state, wording.state_names()[state])


@register.filter
def verdict_tag(verdict: str) -> str:
    return _tag(verdict, wording.verdict_name(verdict))


@register.filter
def progress_tag(clarification: Clarification) -> str:
    progress = progress_of(record_of(clarification), timezone.localdate())
    return _tag("awaiting" if progress == "open" else progress, wording.progress_name(progress))


@register.filter
def kind_name(requirement: Any) -> str:
    return wording.requirement_kinds()[requirement.kind]


@register.filter
def lacks_start(tender: Tender) -> bool:
    """Some document's age matters, but the day that it is counted from is not known."""
    limits = (age_limit(requirement, tender.procedure) for requirement in tender.requirements)
    return not tender.procedure.started_on and any(limits)


register.filter(wording.day)
register.filter(wording.rule_text)
register.filter(has_bytes)
register.filter(assess)
