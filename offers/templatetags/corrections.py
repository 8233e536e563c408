"""What a bid's page lists of its corrections and deviations."""

from collections.abc import Iterable
from itertools import zip_longest
from typing import Any

from django import template

from offers.evaluation import changes
from offers.evaluation.result import BidResult
from offers.evaluation.tender import Tender
from offers.models.bids import Bid

register = template.Library()
register.filter(changes.deviation_messages)


@register.filter
def in_percent(change: changes.Change) -> bool:
    return isinstance(change, changes.DiscountChange)


@register.filter
def only_money(listed: Iterable[changes.Change]) -> bool:
    return not any(map(in_percent, listed))


@register.simple_tag
def corrections_of(tender: Tender, result: BidResult, bid: Bid) -> list[dict[str, Any]]:
    """Each correction with its stored row, which is in the same order, and its changes."""
    if not result.corrections:
        return []
    codes = {changes.entry_label(entry): entry.code for entry in tender.entries[result.bid.lot]}
    rows = bid.corrections.prefetch_related("correctionfile_set")[: len(result.corrections)]
    return [
        {
            "step": step,
            "row": row,
            "changes": changes.corrected_figures(tender, step),
            "cells": {label: step.correction.cells.get(code) for label, code in codes.items()},
            "deviations": changes.changed_deviations(tender, step.before, step.after),
        }
        for step, row in zip_longest(result.corrections, rows)
    ]
