"""The links to marked copies of a bid's files, on whichever page they stand."""

from typing import Any

from django import template

from offers.models.bids import Bid
from offers.services.imports.marked import markable
from offers.services.reading import evaluation_of

register = template.Library()


@register.inclusion_tag("imports/_marked.html", takes_context=True)
def marked_copies(context: template.Context, bid: Bid) -> dict[str, Any]:
    tender = context["request"].tender
    checksums = markable(evaluation_of(tender), bid.code)
    return {"tender": tender, "files": bid.files.filter(sha256__in=checksums)}
