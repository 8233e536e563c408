"""Finds labelled numbers, such as a warranty or a delivery time."""

import re
from collections.abc import Iterator
from decimal import Decimal
from itertools import islice

from offers.documents.passages import Passage, pattern
from offers.documents.proposals import LabelledValue
from offers.documents.totals import PER_UNIT

_UNIT = (
    r"(?:(?:kalendarni|pracovni)\w* |kal\. ?|prac\. ?|working |calendar |business )?"
    r"(?:mesic\w*|mes\.|dn[iuye]\w*|den|tyd\w+|let(?:ech)?|rok\w*|hodin\w*|hod\.?|minut\w*|km|%"
    r"|months?|days?|weeks?|years?|hours?|minutes?)"
)
_MONEY = r"(?:kc|czk|eur)(?: bez dph)?(?: ?/ ?[a-z]+[23]?)?"
_VALUE = re.compile(
    r"(?<![\w.,/-])(?P<number>\d{1,3}(?:[ .]\d{3})+(?:,\d\d?)?|\d{1,6}(?:[.,]\d\d?)?)(?:,-+)?"
    rf"(?:[ \t]?(?:(?P<unit>{_UNIT})|(?P<money>{_MONEY}))(?![a-z])|(?=[\t\n]|$))"
)
_UNIT_IN_LABEL = re.compile(rf"(?:\bve? |\bin |[(\[](?:ve? |pocet )?|\bpocet )({_UNIT})(?![a-z])")
_SUBJECT = pattern(
    r"zaruk\w+|zarucni|lhut\w+|termin\w*|dob[auy]|delka|dodani|splatnost\w*|praxe|odezv\w+|slev\w+",
    r"warranty|guarantee|delivery|lead time|response|discount",
)
_NO_VALUE = pattern(r"dph|vat|strana|tel\w*|psc|ico?|pokut\w+|podil")
# A range, or the buyer's limit in a form.
_RANGE = re.compile(r"\d ?(?:-|az|to) ?$|\([^)]*$|\b(?:min|max|nejmene|nejvyse|alespon)\w*\.? $")
_FILLER = re.compile(r"(?:[\s:.=-]|\b(?:je|cini|do|is|of|v delce|v trvani|ve vysi)\b)+$")
_LONGEST, _MOST = 140, 30


def values_in(text: Passage) -> list[LabelledValue]:
    found: dict[str, LabelledValue] = {}
    for value in islice(_values(text), 5 * _MOST):
        found.setdefault(value.label, value)
    return list(found.values())[:_MOST]


def _values(text: Passage) -> Iterator[LabelledValue]:
    for match in _VALUE.finditer(text.low, 0, 30_000):
        start, end = _label(text, match.start())
        label = text.low[start:end]
        named = _UNIT_IN_LABEL.search(label)
        if not 3 < len(label) <= _LONGEST or _RANGE.search(text.low, start, match.start()):
            continue
        if match["money"]:
            unit, fits = match.span("money"), PER_UNIT.search(f"{label} {match['money']}")
        else:
            unit = match.span("unit")
            if not match["unit"] and named:
                unit = (start + named.start(1), start + named.end(1))
            parted = re.search(r"[:\t\n]", text.low[end : match.start()])
            fits = (parted and unit[0] >= 0 and named) or _SUBJECT.search(label)
            fits = fits or re.match(r" ?:", text.low[end:]) if unit[0] >= 0 else None
            fits = None if _NO_VALUE.search(label) else fits
        if fits:
            written = re.sub(r" |\.(?=\d{3})", "", match["number"]).replace(",", ".")
            number = text.found(Decimal(written), *match.span())
            words = " ".join(text.raw[start:end].split())
            yield LabelledValue(words, number, text.raw[slice(*unit)])


def _label(text: Passage, at: int) -> tuple[int, int]:
    """Before the number in its sentence, in the cell to its left, or above it."""
    row, span = text.row(at), text.span(at)
    spans = text.spans(row)
    start, end = span.start, at
    if not re.search("[a-z]{3}", text.low[start:end]):
        index = spans.index(span)
        left = spans[index - 1] if index else None
        if left and not text.low[left.start : left.end][:1].isdigit():
            start, end = (left.start, left.end) if len(spans) <= 4 else (at, at)
        elif (
            text.line(row)[:1].isdigit() and len(spans) <= 3 and (above := text.over(span, row - 1))
        ):
            start, end = above.start, above.end
    for cut in re.finditer(r"[a-z]{3}[.,;] |^\W+|^\d\d?[.)] ", text.low[start:end]):
        if end - (span.start + cut.end()) > 3 and start >= span.start:
            start = span.start + cut.end()
    filler = _FILLER.search(text.low[max(start, end - 60) : end])
    return start, end - (len(filler[0]) if filler else 0)
