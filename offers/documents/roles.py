"""Finds the IČOs in a document, and the words that give a party its role."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Literal, NamedTuple

from offers.base.errors import InputError
from offers.base.identifiers import check_ico
from offers.documents import names
from offers.documents.passages import Passage, pattern

Role = Literal["supplier", "buyer", "third", "subject", "unknown"]

_ROLES: dict[Role, str] = {
    "supplier": r"dodavatel(?:e|i|em)?|ucastni(?:k|ka|kovi|ku)|uchazec[ei]?|uchadzac"
    r"|zhotovitel[ei]?|prodavajici(?:ho|m)?|poskytovatel[ei]?|prikaznika?|nabizejici|predkladatel"
    r"|zmocnitel|supplier|bidder|tenderer|contractor|seller|vendor",
    "buyer": r"zadavatel(?:e|i|em)?|objednatel[ei]?|objednavatele?|kupujici(?:ho|m)?|odberatel[ei]?"
    r"|zakaznika?|investora?|prikazce|stavebnik|klient|prijemce|adresat|zadava|customer|buyer"
    r"|poptavajici|client|purchaser|contracting authority",
    "third": r"(?:pod|sub)dodavatel\w*|podzhotovitel\w*|projektant\w?|zpracovatel\w?"
    r"|administrator\w?|zmocnenec|zmocnence|pojistitel|vyrobce|subcontractors?|designer"
    r"|(?P<empowers>(?:z|zplno)mocnuj[ei]\w*|udeluj[ei]\w* (?:\w+ )?plnou moc)",
}
ROLE = pattern("|".join(f"(?P<{role}>{words})" for role, words in _ROLES.items()))
_TRAILS = re.compile(
    r"(?:dale\s(?:jen|take|tez|rovnez|jako)[a-z\s]{0,16}|\bjako|na\sstrane(?:\s\w+)?"
    r"|hereinafter[a-z\s]{0,25})[\s:\"',]*$"
)
_HEADS = re.compile(
    r"[\W\d]*(?:[a-z][.)] |[ivx]+\. )?(?:(?:zakladni|identifika\w+|udaje|informace|o|nazev|obchodni"
    r"|firma|jmeno|nebo|a|prijmeni|verejny|vybrany|generalni|hlavni|seznam|smluvni|strana|sidlo"
    r"|ico?|the|name|of|details|nize|podepsany|oznaceni|cislo)[ /,]+)*"
)
_AGENT = re.compile(
    r"(?:zastup\w+|zastoupeni|zastupujici|poveren\w+|administr\w+)\s(?:\w+\s){0,3}$"
)
_LEADS_TO_NAME = re.compile(
    r",?\s(?:(?:kterym\s)?je\s)?(?:(?:spolecnost\w*|firm\w+|statutarni\w*|mest\w+|obe?c\w*)\s)*"
)
_TO = re.compile(r"(?:^|(?<=[\t\n]))(?:(?P<buyer>pro|komu|to|bill to)|(?P<supplier>from)):")

ICO_LABEL = re.compile(
    r"(?<![a-z\d])(?:[i1l]\.? ?c(?:\.? ?[o0](?!\d{7}(?!\d)))?|identifikacni\scislo|ident\. cislo"
    r"|(?:company|business) (?:id|reg\w*\.?)(?: (?:no|number))?|(?:id|reg\.?|company) no"
    r"|(?:registration|identification|company) number)(?![a-z])"
)
_NUMBER = r"(?<![\dz])(\d{8}|\d{3} \d\d \d{3}|\d\d \d{3} \d{3}|\d{3} \d{3} \d\d|\d{4} \d{4}"
_NUMBER += r"|\d\d(?: \d\d){3}|\d(?: \d){7}|\d{6,7})(?![\d]|[/-]\d)"
_TO_NUMBER = re.compile(
    r"(?:\.? ?[/,a] ?dic)?(?: ?\([^)\n]{0,40}\))?(?: (?!dic|dph|tel|cz)[a-z/]{2,14}){0,3}[ \t:.]*"
    + _NUMBER
)
_BARE_NUMBER = re.compile(_NUMBER)


class Mark(NamedTuple):
    """A word that gives a role to the block after it, or if it `trails`, to the one before it.

    It `names` unless it labels something else, as in "Sídlo dodavatele".
    """

    role: Role
    start: int
    end: int
    trails: bool
    names: bool = True


class Number(NamedTuple):
    ico: str
    label: int
    start: int
    end: int


def role_of(word: re.Match[str]) -> Role:
    return next(role for role in _ROLES if word[role])


def numbers_in(text: Passage) -> Iterator[Number]:
    for label in ICO_LABEL.finditer(text.low):
        row, span = text.row(label.start()), text.span(label.start())
        matches = [_TO_NUMBER.match(text.low, label.end())]
        if matches[0]:
            # One label may serve two columns.
            beside = [s for s in text.spans(row) if s.start == matches[0].end() + 1]
            matches += [_BARE_NUMBER.fullmatch(text.low, s.start, s.end) for s in beside]
        elif span.end - label.end() < 15:
            below = text.over(span, row + 1)
            if span.end == text.end(row) and span.end - span.start > 25:  # a wrapped sentence
                below = next(iter(text.spans(row + 1)), None)
            matches = [_BARE_NUMBER.match(text.low, below.start, below.end)] if below else []
            if span.end - span.start < 5 and (column := list(_column_of_numbers(text, row))):
                matches = [None, *column]
        for index, match in enumerate(matches):
            with suppress(InputError):
                if match and int(ico := check_ico(match[1])) > 999:
                    yield Number(ico, match.start() if index else label.start(), *match.span(1))


def _column_of_numbers(text: Passage, header: int) -> Iterator[re.Match[str]]:
    """A budget's cover may have a row for each party, under one label."""
    for row in range(header + 1, min(header + 5, len(text.rows))):
        if ROLE.match(text.line(row)) and not ICO_LABEL.search(text.line(row)):
            cells = (_BARE_NUMBER.fullmatch(text.low, s.start, s.end) for s in text.spans(row))
            yield from filter(None, cells)


def marks_in(text: Passage, numbers: Sequence[Number]) -> Iterator[Mark]:
    """In the opening, and near each IČO."""
    seen = 0
    for first, last in [(0, 4000), *((n.label - 1200, n.end + 1200) for n in numbers)]:
        if last > seen:
            for word in ROLE.finditer(text.low, max(first, seen), last):
                if mark := _mark(text, word):
                    yield mark
            seen = last
    for word in _TO.finditer(text.low, 0, 2000):
        yield Mark("buyer" if word["buyer"] else "supplier", *word.span(), False)


def _mark(text: Passage, word: re.Match[str]) -> Mark | None:
    role = role_of(word)
    start, end = word.span()
    span = text.span(start)
    before, after = text.low[span.start : start], text.low[end : span.end]
    if _TRAILS.search(text.low, max(start - 45, 0), start):
        named_next = re.match(r" [^,.]{0,30}(?:s\.r\.o|a\.s)", after)
        return Mark(role, start, end, not named_next)
    if role == "buyer" and _AGENT.search(before):
        return Mark("third", start, end, False)
    tail = re.match(
        r"(?: (?:zadavaciho|vyberoveho|verejne) \w+| c\. ?\d\d?(?: \(.*?\))?| ?[/(][^:\t]{0,40})?",
        after,
    )
    end += tail.end() if tail else 0
    after = text.low[end : span.end]
    heads = _HEADS.fullmatch(before)
    if heads and (len(after) < 3 or re.match(r"[a-z ]{0,25}:| ?- ", after)):
        return Mark(role, start, end, False, not re.search(r"(?:sidlo|ico?|cislo) $", before))
    if re.match(r" ?:", after):
        if re.search(r"\b(?:za|podpis|razitko|jmenem) $", before):
            return None
        return Mark(role, start, end, False, not re.search(r"(?:e|ka|ho)$", word[0]))
    # In a sentence, the name follows at once.
    named = _LEADS_TO_NAME.match(text.low, end)
    if re.search(r"\b(?:za|zastupce|osoba|jmenem) $", before) and role == "supplier":
        named = named if next(names.companies(text, end, span.end), None) else None
    if named and text.raw[named.end() : named.end() + 1].isupper():
        return Mark(role, start, end, False)
    if word["empowers"] or (heads and span.end - span.start < 45 and "." not in after):
        return Mark(role, start, end, False)
    return None
