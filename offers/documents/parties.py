"""Finds the companies that a document names, and the role of each."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from offers.base.errors import InputError
from offers.base.identifiers import check_ico
from offers.documents import names
from offers.documents.names import Stretch
from offers.documents.passages import Passage, Span, lowered, pattern
from offers.documents.proposals import DocumentKind, Found

Role = Literal["supplier", "buyer", "third", "subject", "unknown"]

_ROLES: dict[Role, str] = {
    "supplier": r"dodavatel(?:e|i|em)?|ucastni(?:k|ka|kovi|ku)|uchazec[ei]?|uchadzac"
    r"|zhotovitel[ei]?|prodavajici(?:ho|m)?|poskytovatel[ei]?|prikaznika?|nabizejici|predkladatel"
    r"|zmocnitel|supplier|bidder|tenderer|contractor|seller|vendor",
    "buyer": r"zadavatel(?:e|i|em)?|objednatel[ei]?|objednavatele?|kupujici(?:ho|m)?|odberatel[ei]?"
    r"|zakaznika?|investora?|prikazce|stavebnik|klient|prijemce|adresat|zadava|customer|buyer"
    r"|poptavajici|client|purchaser|contracting authority",
    "third": r"(?:pod|sub)dodavatel\w*|podzhotovitel\w*|projektant\w?|zpracovatel\w?"
    r"|administrator\w?|zmocnenec|zmocnence|zmocnuj[ei]\w*|pojistitel|vyrobce|subcontractors?|designer",
}
_ROLE = pattern("|".join(f"(?P<{role}>{words})" for role, words in _ROLES.items()))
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
_PROSE = pattern(r"prohlasuj\w+|zakazk\w+|nabiz\w+|predmet\w*|declares?")
_TO = re.compile(r"(?:^|(?<=[\t\n]))(?:(?P<buyer>pro|komu|to|bill to)|(?P<supplier>from)):")

_ICO = re.compile(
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
_NAME_LABEL = re.compile(
    r"[\W\d]*(?:obchodni (?:firma|jmeno|nazev)|nazev|firma|spolecnost(?=:)|jmeno a prijmeni"
    r"|(?:company|business) name|company(?=:)|name)"
    r"(?:[ /,]+(?:nebo|a|ci|resp\.|nazev|jmeno|prijmeni|obchodni|firm[ay]|spolecnosti|subjektu"
    r"|organizace|ucastnika|uchazece|dodavatele|zhotovitele|zadavatele|\([^)]*\)))*\s?(?::|$)"
)
_TOWN = re.compile(r"(?:statutarni )?(?:mesto|mestys|obec|mestska cast) [a-z]")
_BLANK = re.compile(r"\.{4}|_{3}|dopln|vypln")
_ABOUT_ONE = (
    "commercial_register", "trade_register", "criminal_record", "qualified_list",
    "tax_confirmation", "social_confirmation",
)  # fmt: skip
_BLOCK_ROWS = 14
_MOST = 60


@dataclass(frozen=True)
class Party:
    """A `subject` is the one that an extract or a confirmation is about."""

    role: Role
    ico: Found[str] | None = None
    name: Found[str] | None = None


class _Mark(NamedTuple):
    """A word that gives a role to the block after it, or if it `trails`, to the one before it.

    It `names` unless it labels something else, as in "Sídlo dodavatele".
    """

    role: Role
    start: int
    end: int
    trails: bool
    names: bool = True


class _Number(NamedTuple):
    ico: str
    label: int
    start: int
    end: int


def parties_of(text: Passage, kind: DocumentKind, buyer: str = "") -> list[Party]:
    numbers = list(_numbers(text))[:_MOST]
    if kind in _ABOUT_ONE:
        return _about_one(text, numbers, buyer)
    layout = _Layout(text, numbers)
    parties, used = [], set()
    for number in numbers:
        leading, mark = layout.marks_of(number)
        used.add(leading)
        name = _found(text, layout.name_of(number, leading))
        role: Role = mark.role if mark else "unknown"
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
        m for m in layout.marks if m.role == "supplier" and not m.trails and m not in used
    ]
    for mark in unnumbered[:5]:
        name = _found(text, layout.name_after(mark))
        colon = ":" in text.low[mark.end : mark.end + 2] or kind == "cover_sheet"
        if name and (names.has_form(name.value) or (colon and names.is_person(name.value))):
            parties.append(Party("supplier", None, name))
    if layout.has_blank(unnumbered) and not any(party.role == "supplier" for party in parties):
        return [replace(p, role="third") if p.role == "unknown" else p for p in parties]
    if kind == "quotation" and not any(party.role != "buyer" and party.name for party in parties):
        parties += _letterhead(text, layout.marks, parties)
    return parties


def _about_one(text: Passage, numbers: Sequence[_Number], buyer: str) -> list[Party]:
    """Later numbers are those of shareholders, and the issuing office may have its own."""
    parties: list[Party] = []
    layout = _Layout(text, numbers, marked=False)
    for number in numbers:
        name = _found(text, layout.name_of(number, None))
        office = re.search(
            r"urad|sprava|ministerstvo", text.low[max(number.label - 60, 0) : number.label]
        )
        party = Party("third", text.found(number.ico, number.start, number.end), name)
        if number.ico == buyer:
            party = replace(party, role="buyer")
        elif (name or not office) and all(other.role != "subject" for other in parties):
            public = office and name and names.PUBLIC.search(lowered(name.value))
            party = party if public else replace(party, role="subject")
        parties.append(party)
    return parties


def _letterhead(text: Passage, marks: Sequence[_Mark], known: Sequence[Party]) -> list[Party]:
    """The one company that a quotation with no IČO names."""
    found = {}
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
    return text.found(" ".join(text.raw[slice(*stretch)].split()), *stretch)


def _numbers(text: Passage) -> Iterator[_Number]:
    for label in _ICO.finditer(text.low):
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
        for index, match in enumerate(filter(None, matches)):
            with suppress(InputError):
                ico = check_ico(match[1])
                if int(ico) > 999:
                    yield _Number(ico, match.start() if index else label.start(), *match.span(1))


def _marks(text: Passage, numbers: Sequence[_Number]) -> Iterator[_Mark]:
    """In the opening, and near each IČO."""
    seen = 0
    for first, last in [(0, 4000), *((n.label - 1200, n.end + 1200) for n in numbers)]:
        if last > seen:
            for word in _ROLE.finditer(text.low, max(first, seen), last):
                if mark := _mark(text, word):
                    yield mark
            seen = last
    for word in _TO.finditer(text.low, 0, 2000):
        yield _Mark("buyer" if word["buyer"] else "supplier", *word.span(), False)


def _mark(text: Passage, word: re.Match[str]) -> _Mark | None:
    role = next(role for role in _ROLES if word[role])
    start, end = word.span()
    span = text.span(start)
    before, after = text.low[span.start : start], text.low[end : span.end]
    if _TRAILS.search(text.low, max(start - 45, 0), start):
        named_next = re.match(r" [^,.]{0,30}(?:s\.r\.o|a\.s)", after)
        return _Mark(role, start, end, not named_next)
    if role == "buyer" and _AGENT.search(before):
        return _Mark("third", start, end, False)
    tail = re.match(r"(?: (?:zadavaciho|vyberoveho|verejne) \w+| ?[/(][^:\t]{0,40})?", after)
    end += tail.end() if tail else 0
    after = text.low[end : span.end]
    heads = _HEADS.fullmatch(before)
    if heads and (len(after) < 3 or re.match(r"[a-z ]{0,25}:| ?- ", after)):
        return _Mark(role, start, end, False, not re.search(r"(?:sidlo|ico?|cislo) $", before))
    if re.match(r" ?:", after):
        if re.search(r"\b(?:za|podpis|razitko|jmenem) $", before):
            return None
        return _Mark(role, start, end, False, not re.search(r"(?:e|ka|ho)$", word[0]))
    # In a sentence, the name follows at once.
    named = _LEADS_TO_NAME.match(text.low, end)
    if re.search(r"\b(?:za|zastupce|osoba|jmenem) $", before) and role == "supplier":
        named = named if next(names.companies(text, end, span.end), None) else None
    if named and text.raw[end + named.end() : end + named.end() + 1].isupper():
        return _Mark(role, start, end, False)
    if word[0].startswith("zmocnuj") or (heads and span.end - span.start < 45 and "." not in after):
        return _Mark(role, start, end, False)
    return None


class _Layout:
    """Which role and which name belong to an IČO, where blocks may stand side by side."""

    def __init__(self, text: Passage, numbers: Sequence[_Number], marked: bool = True) -> None:
        self.text, self.numbers = text, numbers
        self.marks = sorted(_marks(text, numbers), key=lambda m: m.start) if marked else []

    def _divide(self, at: int) -> float | None:
        """Where the right column starts, if two parties stand side by side near this position."""
        text, row = self.text, self.text.row(at)
        near = [m for m in self.marks if -6 <= row - text.row(m.start) <= _BLOCK_ROWS]
        for right in near:
            span, own = text.span(right.start), text.row(right.start)
            width = text.width(own)
            for left in near:
                other = text.span(left.start)
                beside = abs(own - text.row(left.start)) <= 3 and other.right < span.left
                if beside and left.role != right.role and not self._is_centred(right):
                    same_row = own == text.row(left.start)
                    if same_row or span.left > width * 0.4:
                        return min(span.left, max(width * 0.47, other.right + 11)) - 10
            heads = right.start - span.start < 12 and own <= row + 3
            if heads and span.left > width * 0.45 and not self._is_centred(right):
                return span.left - 30
        close = [n.label for n in self.numbers if abs(text.row(n.label) - row) < 3]
        labels = [text.span(at).left for at in close if text.span(at).start == at]
        return max(labels) - 10 if labels and max(labels) - min(labels) > 150 else None

    def _is_centred(self, mark: _Mark) -> bool:
        span, row = self.text.span(mark.start), self.text.row(mark.start)
        off = abs(span.left + span.right - self.text.width(row))
        return off < 50 and len(self.text.spans(row)) == 1

    def _with(self, at: int, other: int, divide: float | None) -> bool:
        left = self.text.span
        return divide is None or (left(at).left >= divide) == (left(other).left >= divide)

    def marks_of(self, number: _Number) -> tuple[_Mark | None, _Mark | None]:
        """The mark that opens its block, and the one that gives its role."""
        text, at = self.text, number.label
        divide, row = self._divide(at), text.row(at)
        beside = [m for m in self.marks if 0 <= at - m.end <= 2 and text.row(m.start) == row]
        marks = [m for m in self.marks if m in beside or self._with(at, m.start, divide)]
        others = [
            n.start for n in self.numbers if n.ico != number.ico and self._with(at, n.label, divide)
        ]
        if own := _ROLE.search(text.low, at, min(number.start, text.span(at).end)):
            role = next(role for role in _ROLES if own[role])
            earlier = [m for m in marks if m.start < at and m.role == role and not m.trails]
            opening = self._opening(earlier[-1], marks) if earlier else None
            return opening, _Mark(role, *own.span(), False)
        if beside and not beside[0].trails:
            return self._opening(beside[0], marks), beside[0]
        leading = next((m for m in reversed(marks) if m.start < number.start), None)
        if leading and (leading.trails or row - text.row(leading.start) > _BLOCK_ROWS):
            leading = None
        if leading and leading.role != "third":
            leading = self._opening(leading, marks)
            if any(leading.start < n < at for n in others) or self._is_closed(leading, number):
                leading = None
        trailing = next((m for m in marks if m.start > number.start), None)
        if trailing and (
            not trailing.trails
            or text.row(trailing.start) - row > _BLOCK_ROWS
            or any(number.start < n < trailing.start for n in others)
            or _PROSE.search(text.low, number.end, trailing.start)
        ):
            trailing = None
        if leading and trailing and leading.role != trailing.role:
            closer = at - leading.end < trailing.start - number.end
            return (leading, leading) if closer and leading.role != "buyer" else (None, trailing)
        return leading, leading or trailing

    def has_blank(self, marks: Sequence[_Mark]) -> bool:
        """Whether one of them is followed by a form's field that nobody has filled in."""
        return any(_BLANK.search(self.text.low, mark.end, mark.end + 120) for mark in marks)

    def _opening(self, mark: _Mark, marks: Sequence[_Mark]) -> _Mark:
        """The block's heading, for a mark that labels one of its lines."""
        index = marks.index(mark)
        while index and not marks[index].names and marks[index - 1].role == mark.role:
            index -= 1
        near = self.text.row(mark.start) - self.text.row(marks[index].start) <= _BLOCK_ROWS
        return marks[index] if near and not marks[index].trails else mark

    def _is_closed(self, mark: _Mark, number: _Number) -> bool:
        """Whether its own IČO was left blank, or another party's name stands before this one."""
        text, divide = self.text, self._divide(number.label)
        filled = {each.label for each in self.numbers}
        for label in _ICO.finditer(text.low, mark.end, text.span(number.label).start):
            same_row = text.row(label.start()) == text.row(number.label)
            blank = label.start() not in filled and not same_row
            if blank and self._with(number.label, label.start(), divide):
                return True
        first = self.name_after(mark)
        if not first or first[1] > number.label:
            return False
        if mark.role == "supplier" and any(
            _TOWN.match(text.low, span.start) for span in self._column(mark.start, first[1], number.label)
        ):
            return True
        return any(
            self._with(number.label, start, divide)
            and not names.BANK.search(text.line(text.row(start)))
            and text.low[start:end] != text.low[slice(*first)]
            for start, end in names.companies(text, first[1], number.label)
        )

    def _column(self, at: int, start: int, end: int) -> list[Span]:
        text, divide = self.text, self._divide(at)
        return [
            span._replace(start=max(span.start, start), end=min(span.end, end))
            for row in range(text.row(start), text.row(end) + 1)
            for span in text.spans(row)
            if span.end > start and span.start < end and self._with(at, span.start, divide)
        ]

    def name_after(self, mark: _Mark) -> Stretch | None:
        if not mark.names:
            return None
        text, row = self.text, self.text.row(mark.start)
        divide = self._divide(mark.start)
        later = (m.start for m in self.marks if m.start > mark.start and m.role != mark.role)
        ends = [text.span(at).start for at in later if self._with(mark.start, at, divide)]
        end = min([text.end(min(row + 6, len(text.rows) - 1)), *(e for e in ends if e > mark.end)])
        spans = self._column(mark.start, mark.end, end)
        own = text.span(mark.start)
        if label := re.match(r"[a-z ]{0,25}:", text.low[mark.end : own.end]):
            spans[:1] = [own._replace(start=mark.end + label.end())]
        spans = [span for span in spans if text.low[span.start : span.end].strip(" :-")]
        if not spans:
            return None
        # A form's header may hold "IČ:" between the role and the name below it.
        below = [span for span in spans if text.row(span.start) == row + 1][:1]
        first = [spans[0]] if text.row(spans[0].start) == row else []
        labelled = self._labelled(spans)
        for span in (*first, *below):
            name = names.name_from(text, span.start, span.end)
            company = next(names.companies(text, span.start, span.end), None)
            plain = name and not labelled and not _ROLE.search(text.low, *name)
            if name and (company or (plain and (span in first or self._is_plain_name(name)))):
                return name
        return labelled

    def _is_plain_name(self, name: Stretch) -> bool:
        text = self.text
        return names.is_person(text.raw[slice(*name)]) or bool(names.PUBLIC.search(text.low, *name))

    def _labelled(self, spans: Sequence[Span]) -> Stretch | None:
        text = self.text
        for span in spans:
            if not (label := _NAME_LABEL.match(text.low[span.start : span.end])):
                continue
            row = text.row(span.start)
            beside = [s for s in text.spans(row) if s.start > span.end][:1]
            below = [text.over(span, row + 1)]
            for value in (span._replace(start=span.start + label.end()), *beside, *below):
                if value and (name := names.name_from(text, value.start, value.end)):
                    if value is below[0] and len(text.spans(row + 1)) > len(text.spans(row)):
                        continue
                    return name
        return None

    def name_of(self, number: _Number, leading: _Mark | None) -> Stretch | None:
        if leading and leading.role != "third" and (name := self.name_after(leading)):
            return name
        text, at = self.text, number.label
        row, divide = text.row(at), self._divide(at)
        ends = [n.end for n in self.numbers if n.end < at and self._with(at, n.label, divide)]
        ends += [m.end for m in self.marks if m.end < at and self._with(at, m.start, divide)]
        spans = self._column(at, max([text.start(row - 8), *ends]), at)
        near = [span for span in spans if not names.BANK.match(text.line(text.row(span.start)))]
        if name := self._labelled(near):
            return name
        for span in reversed(near):
            if found := list(names.companies(text, span.start, span.end)):
                return found[-1]
            name = names.name_from(text, span.start, span.end)
            if name and names.PUBLIC.search(text.low, *name) and row - text.row(span.start) <= 4:
                return name
        for span in near:
            name = names.name_from(text, span.start, span.end)
            if name and row - text.row(span.start) <= 4 and self._is_plain_name(name):
                return name
        return None
