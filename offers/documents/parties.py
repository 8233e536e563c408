"""Finds the companies that a document names, and the role of each."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from offers.documents import names
from offers.documents.blocks import Blocks
from offers.documents.names import Stretch
from offers.documents.passages import Passage, Span, lowered
from offers.documents.proposals import DocumentKind, Found
from offers.documents.roles import (
    Mark,
    Number,
    Role,
    numbers_in,
)

_ABOUT_ONE = (
    "commercial_register", "trade_register", "criminal_record", "qualified_list",
    "tax_confirmation", "social_confirmation",
)  # fmt: skip
# The office that has signed an extract: "… podepsal "MĚSTSKÝ SOUD V PRAZE [IČ …]"".
_SEAL = re.compile(r"(?:podepsal|soud )[^\n:]*\n?$|\[$")
_NAMED = re.compile(r"^(?:obchodni|nazev)\b[^\t]{15}")
_MOST = 60


@dataclass(frozen=True)
class Party:
    """A `subject` is the one that an extract or a confirmation is about."""

    role: Role
    ico: Found[str] | None = None
    name: Found[str] | None = None


def parties_of(text: Passage, kind: DocumentKind, buyer: str = "") -> list[Party]:
    numbers = list(numbers_in(text))[:_MOST]
    if kind in _ABOUT_ONE:
        return _about_one(text, numbers, buyer)
    blocks = Blocks(text, numbers)
    parties, used = [], set()
    for number in numbers:
        leading, mark = blocks.marks_of(number)
        used.add(leading)
        name = _found(text, blocks.name_of(number, leading))
        role: Role = mark.role if mark else "unknown"
        if mark and kind == "quotation" and text.low.startswith("zpracovatel", mark.start):
            role, name = "unknown", _found(text, blocks.name_after(mark)) or name
        before = text.low[max(text.span(number.label).start, number.label - 60) : number.label]
        public = name and names.PUBLIC.search(lowered(name.value))
        if name and buyer and names.has_form(name.value):  # a town's company may bid
            public = None
        if number.ico == buyer or (public and not mark):
            role = "buyer"
        elif not mark and names.BANK.search(lowered(name.value) if name else before):
            role = "third"
        parties.append(Party(role, text.found(number.ico, number.start, number.end), name))
    unnumbered = [
        m for m in blocks.marks if m.role == "supplier" and not m.trails and m not in used
    ]
    for mark in unnumbered[:5]:
        name = _found(text, blocks.name_after(mark))
        colon = ":" in text.low[mark.end : mark.end + 2] or kind == "cover_sheet"
        if name and (names.has_form(name.value) or (colon and names.is_person(name.value))):
            parties.append(Party("supplier", None, name))
    if blocks.has_blank(unnumbered) and not any(party.role == "supplier" for party in parties):
        return [replace(p, role="third") if p.role == "unknown" else p for p in parties]
    if kind == "quotation" and not any(party.role != "buyer" and party.name for party in parties):
        parties += _letterhead(text, blocks.marks, parties)
    return parties


def _about_one(text: Passage, numbers: Sequence[Number], buyer: str) -> list[Party]:
    """Later numbers are those of shareholders, and the issuing office may have its own."""
    parties: list[Party] = []
    blocks = Blocks(text, numbers, marked=False)
    for number in numbers:
        stretch = blocks.name_of(number, None) or blocks.name_below(number)
        name = _found(text, _current(text, stretch, number))
        before = text.low[max(number.label - 60, 0) : number.label]
        office = re.search(r"urad|sprava|ministerstvo", before)
        party = Party("third", text.found(number.ico, number.start, number.end), name)
        if number.ico == buyer:
            party = replace(party, role="buyer")
        elif _SEAL.search(before):
            continue
        elif (name or not office) and all(other.role != "subject" for other in parties):
            public = office and name and names.PUBLIC.search(lowered(name.value))
            party = party if public else replace(party, role="subject")
        parties.append(party)
    return parties


def _current(text: Passage, name: Stretch | None, number: Number) -> Stretch | None:
    """A full extract lists the former names first."""
    if not name or "vymazano" not in text.low[name[1] : number.label]:
        return name
    later = text.low.rindex("vymazano", name[1], number.label)
    return next(names.companies(text, later, number.label), None)


def _letterhead(text: Passage, marks: Sequence[Mark], known: Sequence[Party]) -> list[Party]:
    """The one company that a quotation with no IČO names."""
    found: dict[str, Stretch] = {}
    taken = {party.name.value for party in known if party.name}
    for start, end in names.companies(text, 0, len(text.low)):
        row = text.row(start)
        marked = any(0 <= row - text.row(mark.start) <= 2 for mark in marks)
        other = names.BANK.search(text.line(row)) or names.PUBLIC.search(text.low[start:end])
        if not (marked or other or text.raw[start:end] in taken):
            found.setdefault(re.sub(r"\W", "", text.low[start:end]), (start, end))
    return [Party("unknown", None, _found(text, *found.values()))] if len(found) == 1 else []


def _found(text: Passage, stretch: Stretch | None) -> Found[str] | None:
    if not stretch:
        return None
    name, span = text.raw[slice(*stretch)], text.span(stretch[0])
    below = text.over(span, text.row(span.start) + 1)
    if below and span.end == stretch[1] and not names.has_form(name):
        rest = text.raw[below.start : below.end]
        # A narrow cell wraps a name.
        if not rest[:1].isupper() and len(rest.split()) <= 4 and names.has_form(f" {rest}"):
            name += f" {rest}"
    if span.start == stretch[0] and names.has_form(name):
        name = f"{_line_above(text, span)} {name}"
    return text.found(" ".join(name.split()), *stretch)


def _line_above(text: Passage, span: Span) -> str:
    """The first line of its cell, where the label beside it wraps too."""
    row = text.row(span.start)
    own, above = text.spans(row), text.spans(row - 1)
    if len(own) != 2 or len(above) != 2 or span != own[1] or not text.rows[row][0].width:
        return ""
    label, words = (text.raw[each.start : each.end] for each in (own[0], above[1]))
    wrapped = label[:1].islower() and ":" not in text.line(row - 1) and ":" not in label[:-1]
    named = text.raw[above[0].start].isupper() and _NAMED.search(text.line(row - 1))
    aligned = abs(above[1].left - span.left) < 2
    return words if wrapped and named and aligned and not names.has_form(words) else ""
