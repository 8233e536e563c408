"""Joins words that have boxes into phrases and lines."""

from bisect import bisect_left
from collections.abc import Iterable, Sequence
from itertools import groupby, pairwise
from operator import itemgetter

from offers.documents.content import Box, Line, Phrase, Word

# A word's left, top, right and bottom, and its text.
Piece = tuple[float, float, float, float, str]

# In heights of a word's box, which is about 1.15 times the size of its letters.
_WIDE_GAP = 0.75
_NO_GAP = 0.07
_BOX_TO_SIZE = 1.15


def lines_of(
    pieces: Iterable[Piece], rules: Sequence[Box] = (), sideways: Sequence[Piece] = ()
) -> list[Line]:
    """Words that do not run from left to right come last, as one line."""
    walls = _Walls(rules)
    lines = [_line(row, walls) for row in _rows(pieces)]
    if sideways:
        lines.append(Line([Phrase([Word(piece[4], Box(*piece[:4])) for piece in sideways])]))
    return lines


class _Walls:
    """The upright rules, which part two words however close they stand."""

    def __init__(self, rules: Sequence[Box]) -> None:
        self.spans: dict[float, list[tuple[float, float]]] = {}
        for left, top, right, bottom in rules:
            if bottom - top > right - left:
                self.spans.setdefault((left + right) / 2, []).append((top, bottom))
        self.places = sorted(self.spans)

    def between(self, left: float, right: float, level: float) -> bool:
        at = bisect_left(self.places, left)
        while at < len(self.places) and self.places[at] <= right:
            if any(top <= level <= bottom for top, bottom in self.spans[self.places[at]]):
                return True
            at += 1
        return False


def _rows(pieces: Iterable[Piece]) -> list[list[Piece]]:
    """Words of one top and bottom form a run. The longest runs gather those that they overlap."""
    runs: dict[tuple[int, int], list[Piece]] = {}
    for (top, bottom), same in groupby(pieces, itemgetter(1, 3)):
        runs.setdefault((round(top), round(bottom)), []).extend(same)
    rows: list[tuple[float, float, float, list[Piece]]] = []
    for run in sorted(runs.values(), key=lambda run: -len("".join(map(itemgetter(4), run)))):
        top, bottom = run[0][1], run[0][3]
        at = bisect_left(rows, top + bottom, key=itemgetter(0))
        best, most = None, 0.55
        for _middle, above, below, row in rows[max(at - 2, 0) : at + 2]:
            if below <= top or bottom <= above:
                continue
            low, high = sorted((bottom - top, below - above))
            shared = (min(bottom, below) - max(top, above)) / max(low, high / 2, 0.1)
            if shared > most and (shared > 0.9 or not _collide(run, row)):
                best, most = row, shared
        if best is None:
            rows.insert(at, (top + bottom, top, bottom, run))
        else:
            best += run
    return [sorted(row, key=itemgetter(0)) for *_edges, row in rows]


def _collide(run: list[Piece], row: list[Piece]) -> bool:
    """Whether some words stand above each other, as in two tight lines."""
    return any(
        min(a[2], b[2]) - max(a[0], b[0]) > (a[3] - a[1]) / 2 and a[4] != b[4]
        for a in run
        for b in row
    )


def _line(row: list[Piece], walls: _Walls) -> Line:
    longest = last = row[0]
    groups, letters = [[last]], 1
    for piece in row[1:]:
        left, top, right, bottom, text = piece
        height, gap = bottom - top, left - last[2]
        if len(text) > len(longest[4]):
            longest = piece
        elif len(text) == 1:
            letters += 1
        if gap < 0 and text == last[4] and left - last[0] < min(height / 8, (right - left) / 2):
            continue  # drawn twice, to look bold
        if (gap > height * _WIDE_GAP and _are_apart(last, piece)) or (
            walls.places and walls.between(last[2] - 0.5, left + 0.5, (top + bottom) / 2)
        ):
            groups.append([piece])
        elif abs(gap) < height * _NO_GAP and not (text[0].isdigit() and last[4][-1].isdigit()):
            groups[-1][-1] = piece = _joined([last, piece])
        else:
            groups[-1].append(piece)
        last = piece
    if letters >= 4:
        groups = [_unspaced(group) for group in groups]
    new = tuple.__new__  # twice as fast as the records' own constructors
    phrases = [
        new(Phrase, ([new(Word, (piece[4], new(Box, piece[:4]))) for piece in group], ""))
        for group in groups
    ]
    return Line(phrases, round((longest[3] - longest[1]) / _BOX_TO_SIZE, 1))


def _are_apart(one: Piece, other: Piece) -> bool:
    height = max(one[3] - one[1], other[3] - other[1])
    return other[0] - one[2] > height * (2 if _is_spaced(one) and _is_spaced(other) else _WIDE_GAP)


def _is_spaced(piece: Piece) -> bool:
    """Whether it may be a part of a letter-spaced title."""
    left, top, right, bottom, text = piece
    return text.isupper() and (len(text) == 1 or right - left > 0.7 * (bottom - top) * len(text))


def _unspaced(group: list[Piece]) -> list[Piece]:
    """A letter-spaced title as words, which its wider gaps part."""
    if len(group) < 4 or sum(len(p[4]) == 1 and p[4].isalpha() for p in group) < 4:
        return group
    words: list[Piece] = []
    letters: list[Piece] = []
    for piece in group:
        if len(piece[4]) == 1 and piece[4].isalpha():
            letters.append(piece)
        else:
            words += [*_spelled(letters), piece]
            letters = []
    return words + _spelled(letters)


def _spelled(letters: list[Piece]) -> list[Piece]:
    if len(letters) < 4:
        return letters
    gaps = [after[0] - before[2] for before, after in pairwise(letters)]
    wide = sorted(gaps)[len(gaps) // 2] + (letters[0][3] - letters[0][1]) * 0.13
    words = [[letters[0]]]
    for gap, letter in zip(gaps, letters[1:], strict=True):
        if gap > wide:
            words.append([])
        words[-1].append(letter)
    return [_joined(word) for word in words]


def _joined(pieces: list[Piece]) -> Piece:
    left, top, right, bottom, texts = zip(*pieces, strict=True)
    return min(left), min(top), max(right), max(bottom), "".join(texts)
