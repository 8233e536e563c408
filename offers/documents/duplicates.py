"""Finds the price files that repeat others: copies, prints and summaries."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from offers.base.language import gettext as _
from offers.documents.arrivals import Arrival
from offers.documents.budgets import Budget, as_reading
from offers.documents.passages import lowered
from offers.documents.prints import compare
from offers.documents.proposals import Difference
from offers.sheets.labels import fold

_OBJECT = re.compile(
    r"(?<![a-z])(?:so|ps|io|objekt|budova|dum|cast|etapa|lot|part)[ _.-]*(?:c\. ?)?"
    r"(\d[\d.]*\d|\d|[a-z](?![a-z]))"
)
_SAME_QUANTITIES = 0.8
_SHOWN = 5


class Priced(NamedTuple):
    arrival: Arrival
    budget: Budget


def without_copies(files: Sequence[Priced]) -> tuple[list[Priced], list[Priced], list[Difference]]:
    """The files that count, those that each cover the whole bid, and where a copy differs."""
    counted: list[Priced] = []
    copies: list[tuple[Priced, Sequence[Priced]]] = []
    differences = []
    for file in sorted(files, key=_precedence):
        choices = [[other] for other in counted if not _are_objects(file, other)]
        choices += [list(counted)] if len(counted) > 1 else []
        matches = [(own, found) for own in choices if (found := _repeats(file, own)) is not None]
        if not matches:
            counted.append(file)
            continue
        originals, found = min(matches, key=lambda match: len(match[1]))
        copies.append((file, originals))
        if found:
            differences.append(_difference(file, originals, found))
    summary = next((file for file in counted if _sums_up(file, counted)), None)
    counted = [file for file in files if file in counted and file is not summary]
    wholes = [summary] if summary else []
    wholes += counted if len(counted) == 1 else []
    wholes += [file for file, originals in copies if all(each in originals for each in counted)]
    return counted, wholes, differences


def _precedence(file: Priced) -> tuple[bool, bool, bool, int]:
    """A workbook holds the figures in full, and a scan holds them worst."""
    format, budget = file.arrival.format, file.budget
    return format != "workbook", budget.scanned, format == "pdf", -len(budget.items)


def _are_objects(a: Priced, b: Priced) -> bool:
    """Two equal houses have equal budgets, under the names of different objects."""
    names = [_OBJECT.findall(lowered(each.arrival.path)) for each in (a, b)]
    numbers = [[name.lstrip("0") for name in each] for each in names]
    return all(numbers) and numbers[0][-1] != numbers[1][-1]


def _repeats(file: Priced, originals: Sequence[Priced]) -> Sequence[str] | None:
    """How it differs from them, or None if it is another table."""
    budgets = [each.budget for each in originals]
    keys = {(fold(item.name[:12]), item.quantity) for each in budgets for item in each.items}
    quantities = {quantity for _name, quantity in keys}
    own = file.budget.items
    alike = file.arrival.format == originals[0].arrival.format
    if alike:  # the objects of one building have the same items, in other quantities
        shared = sum((fold(item.name[:12]), item.quantity) in keys for item in own)
        if shared < _SAME_QUANTITIES * len(own):
            return None
    elif not any(item.quantity in quantities for item in own):
        return None
    name = originals[0].arrival.name if len(originals) == 1 else _("the other price sheets")
    comparison = compare(as_reading(budgets), as_reading([file.budget]), (name, file.arrival.name))
    return comparison.differences if comparison.same else None


def _difference(file: Priced, originals: Sequence[Priced], found: Sequence[str]) -> Difference:
    lead = _("“%(file)s” repeats “%(other)s” and is not counted, but the two differ.") % {
        "file": file.arrival.name,
        "other": ", ".join(each.arrival.name for each in originals),
    }
    message = " ".join([lead, *found[:_SHOWN], *(["…"] if found[_SHOWN:] else [])])
    return Difference("print_differs", message, (originals[0].budget.place, file.budget.place))


def _sums_up(file: Priced, counted: Sequence[Priced]) -> bool:
    """Whether it is worth what all the others are, as a recapitulation or a quotation is."""
    others = [each for each in counted if each is not file]
    if not others or not file.budget.worth:
        return False
    if len(others) == 1 and (
        _are_objects(file, others[0]) or _precedence(file) < _precedence(others[0])
    ):
        return False
    worth = sum(each.budget.worth for each in others)
    return abs(file.budget.worth - worth) <= sum(each.budget.tolerance for each in others)
