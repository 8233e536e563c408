"""Looks up the lines that are drawn on a page."""

from bisect import bisect_left

from offers.documents.content import Page

Span = tuple[float, float]


class _Lines:
    """Parallel lines by their place, with touching pieces joined."""

    def __init__(self, pieces: list[tuple[float, float, float]]) -> None:
        self.places: list[float] = []
        groups: list[list[Span]] = []
        for place, start, end in sorted(pieces):
            if not self.places or place - self.places[-1] > 1.5:
                self.places.append(place)
                groups.append([])
            groups[-1].append((start, end))
        self.spans = [_joined(group) for group in groups]

    def crossing(self, at: float, low: float, high: float) -> list[float]:
        found = range(bisect_left(self.places, low), bisect_left(self.places, high))
        return [self.places[i] for i in found if any(a <= at <= b for a, b in self.spans[i])]


def _joined(spans: list[Span]) -> list[Span]:
    found: list[Span] = []
    for start, end in sorted(spans):
        if found and start <= found[-1][1] + 2:
            found[-1] = (found[-1][0], max(end, found[-1][1]))
        else:
            found.append((start, end))
    return found


class Rules:
    def __init__(self, page: Page) -> None:
        upright, level = [], []
        for left, top, right, bottom in page.rules:
            if bottom - top > right - left:
                upright.append(((left + right) / 2, top, bottom))
            else:
                level.append(((top + bottom) / 2, left, right))
        self._upright, self._level = _Lines(upright), _Lines(level)

    def walls(self, y: float) -> list[float]:
        """The upright ones at this height, from the left."""
        return self._upright.crossing(y, float("-inf"), float("inf"))

    def floors(self, x: float, top: float, bottom: float) -> list[float]:
        """The level ones between two heights, from the top."""
        return self._level.crossing(x, top, bottom)


class RuleBook(dict[int, Rules]):
    """The rules of each page, sorted when they are first needed."""

    def of(self, page: Page) -> Rules:
        if page.number not in self:
            self[page.number] = Rules(page)
        return self[page.number]
