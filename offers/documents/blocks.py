"""Reads the blocks in which a document introduces its parties."""

import re
from collections.abc import Sequence

from offers.documents import names
from offers.documents.names import Stretch
from offers.documents.passages import Passage, Span, pattern
from offers.documents.roles import (
    ICO_LABEL,
    ROLE,
    Mark,
    Number,
    marks_in,
    role_of,
)

_NAME_LABEL = re.compile(
    r"[\W\d]*(?:obchodni (?:firma|jmeno|nazev)|nazev|firma|spolecnost(?=:)|jmeno a prijmeni"
    r"|(?:company|business) name|company(?=:)|name)"
    r"(?:[ /,]+(?:nebo|a|ci|resp\.|nazev|jmeno|prijmeni|obchodni|firm[ay]|spolecnosti|subjektu"
    r"|organizace|ucastnika|uchazece|dodavatele|zhotovitele|zadavatele|\([^)]*\)))*\s?(?::|$)"
)
_TOWN = re.compile(r"(?:statutarni )?(?:mesto|mestys|obec|mestska cast) [a-z]")
_BLANK = re.compile(r"\.{4}|_{3}|dopln|vypln")
_PROSE = pattern(r"prohlasuj\w+|zakazk\w+|nabiz\w+|predmet\w*|declares?")
_BLOCK_ROWS = 14


class Blocks:
    """Which role and which name belong to an IČO, where blocks may stand side by side."""

    def __init__(self, text: Passage, numbers: Sequence[Number], marked: bool = True) -> None:
        self.text, self.numbers = text, numbers
        self.marks = sorted(marks_in(text, numbers), key=lambda m: m.start) if marked else []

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

    def _is_centred(self, mark: Mark) -> bool:
        span, row = self.text.span(mark.start), self.text.row(mark.start)
        off = abs(span.left + span.right - self.text.width(row))
        return off < 50 and len(self.text.spans(row)) == 1

    def _with(self, at: int, other: int, divide: float | None) -> bool:
        left = self.text.span
        return divide is None or (left(at).left >= divide) == (left(other).left >= divide)

    def marks_of(self, number: Number) -> tuple[Mark | None, Mark | None]:
        """The mark that opens its block, and the one that gives its role."""
        text, at = self.text, number.label
        divide, row = self._divide(at), text.row(at)
        beside = [m for m in self.marks if 0 <= at - m.end <= 2 and text.row(m.start) == row]
        marks = [m for m in self.marks if m in beside or self._with(at, m.start, divide)]
        others = [
            n.start for n in self.numbers if n.ico != number.ico and self._with(at, n.label, divide)
        ]
        if own := ROLE.search(text.low, at, min(number.start, text.span(at).end)):
            role = role_of(own)
            earlier = [m for m in marks if m.start < at and m.role == role and not m.trails]
            opening = self._opening(earlier[-1], marks) if earlier else None
            return opening, Mark(role, *own.span(), False)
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

    def has_blank(self, marks: Sequence[Mark]) -> bool:
        """Whether one of them is followed by a form's field that nobody has filled in."""
        return any(_BLANK.search(self.text.low, mark.end, mark.end + 120) for mark in marks)

    def _opening(self, mark: Mark, marks: Sequence[Mark]) -> Mark:
        """The block's heading, for a mark that labels one of its lines."""
        index = marks.index(mark)
        while index and not marks[index].names and marks[index - 1].role == mark.role:
            index -= 1
        near = self.text.row(mark.start) - self.text.row(marks[index].start) <= _BLOCK_ROWS
        return marks[index] if near and not marks[index].trails else mark

    def _is_closed(self, mark: Mark, number: Number) -> bool:
        """Whether its own IČO was left blank, or another party's name stands before this one."""
        text, divide = self.text, self._divide(number.label)
        filled = {each.label for each in self.numbers}
        for label in ICO_LABEL.finditer(text.low, mark.end, text.span(number.label).start):
            same_row = text.row(label.start()) == text.row(number.label)
            blank = label.start() not in filled and not same_row
            if blank and self._with(number.label, label.start(), divide):
                return True
        first = self.name_after(mark)
        if not first or first[1] > number.label:
            return False
        if mark.role == "supplier" and any(
            _TOWN.match(text.low, span.start)
            for span in self._column(mark.start, first[1], number.label)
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

    def name_after(self, mark: Mark) -> Stretch | None:
        if not mark.names:
            return None
        text, row = self.text, self.text.row(mark.start)
        divide = self._divide(mark.start)
        later = (m.start for m in self.marks if m.start > mark.start and m.role != mark.role)
        ends = [text.span(at).start for at in later if self._with(mark.start, at, divide)]
        end = min([text.end(min(row + 6, len(text.rows) - 1)), *(e for e in ends if e > mark.end)])
        own = text.span(mark.start)
        number = ICO_LABEL.search(text.low, mark.end, own.end)
        if number and number.start() - mark.end > 5:  # the whole block is one sentence
            end = number.start()
        spans = self._column(mark.start, mark.end, end)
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
            plain = name and not labelled and not ROLE.search(text.low, *name)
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

    def name_below(self, number: Number) -> Stretch | None:
        text = self.text
        return self._labelled(text.spans(text.row(number.end) + 1))

    def name_of(self, number: Number, leading: Mark | None) -> Stretch | None:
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
