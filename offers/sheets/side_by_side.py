"""Finds the columns of several bidders' prices in one table, and whose each is."""

import re
from collections.abc import Sequence
from statistics import median
from typing import NamedTuple

from offers.sheets.cells import Cell
from offers.sheets.columns import Layout, proof
from offers.sheets.contents import is_figure, texts_of
from offers.sheets.hints import Hints
from offers.sheets.labels import (
    COMPANY,
    ESTIMATE,
    MAX_LABEL,
    PRICE_PARTS,
    TOTAL_PARTS,
    Columns,
    Role,
    fold,
    is_gross,
    words,
)

_MONEY = (
    Role.UNIT_PRICE,
    Role.TOTAL,
    Role.GROSS_PRICE,
    Role.GROSS_TOTAL,
    *PRICE_PARTS,
    *TOTAL_PARTS,
)
_NO_NAME = re.compile(
    r"(?:(?:j?cen[ay]|jc|j|jedn\w*|celk\w*|spolu|mj|za|bez|dph|kc|czk|eur|usd|gbp|v|ks|kus|m|nabidkov\w+"
    r"|castka|unit|price|rate|total|amount|cost|ext\w*|excl\w*|without|vat|net|per|in|bid|line|each"
    r"|polozku|sazba|procent)(?: |$))*"
)
_VERSION = words(
    r"slev\w*|index\w*|zakladni|cenikova|katalogova|puvodni|list|base|basic|discount\w*|mesic\w*"
    r"|month\w*|rok|rocn\w*|year\w*|annual\w*|dodavka|montaz|material|prace|supply|install\w*"
    r"|labou?r|plant|baleni|pack|max\w*|min\w*|nakup\w*|prodej\w*|mnozstvi|doprav\w"
)
_BIDDER = words(r"bidder|vendor|contractor|supplier|uchazec\w?|ucastnik\w?|dodavatel\w?|firma")
_BUDGET = re.compile(r"rozpocet(?: \w+)?")
_MOST = 100


class Offer(NamedTuple):
    """One bidder's columns, with those that all share."""

    name: str
    columns: Columns
    estimate: bool


def is_estimate(name: str) -> bool:
    text = fold(name)
    return not COMPANY.search(name) and bool(ESTIMATE.search(text) or _BUDGET.fullmatch(text))


def named_offers(
    groups: Sequence[Columns], layout: Layout, head: Sequence[Sequence[Cell]]
) -> list[Offer]:
    """None, or at least two. `head` are the rows in which their names may stand."""
    if len(groups) < 2 or not head:
        return []
    shared = {role: column for role, column in layout.columns.items() if role not in _MONEY}
    names = _names(groups, head, set(shared.values()))
    found = [
        Offer(name, {**shared, **group}, is_estimate(name))
        for name, group in zip(names, groups, strict=True)
        if _names_bidder(name)
    ]
    distinct = len({offer.name for offer in found}) == len(found)
    return found if len(found) > 1 and distinct and not all(o.estimate for o in found) else []


def _names_bidder(name: str) -> bool:
    """Other names are those of versions of one price, such as "after discount"."""
    text = fold(name)
    if not name or is_gross(text):
        return False
    sure = COMPANY.search(name) or is_estimate(name) or _BIDDER.match(text)
    return bool(sure or not (name[0].islower() or _VERSION.search(text)))


def price_groups(hints: Hints, layout: Layout) -> list[dict[Role, int]]:
    """Prices with the totals that they give or, if there are none, columns of like figures."""
    if layout.factor or set(PRICE_PARTS) & layout.columns.keys():
        return []
    taken = {c for role, c in layout.columns.items() if role not in (Role.UNIT_PRICE, Role.TOTAL)}
    taken.update(column for pair in hints.changed.values() for column in pair)
    taken.update(column for parts in hints.parts.values() for column in parts)
    free = {
        column: held.values
        for column, held in hints.profiles.items()
        if column not in taken and column not in hints.hidden and column > hints.name
        if held.used and held.figures > 0.5 and not hints.is_useless(column)
        if _may_be_price(hints, column)
    }
    columns = list(free)[:_MOST]
    groups: list[dict[Role, int]] = []
    if Role.QUANTITY in layout.columns:
        counts = hints.profiles[layout.columns[Role.QUANTITY]].values
        for price in list(columns):
            later = [c for c in columns if c > price] if price in columns else []
            total = next((c for c in later if proof(counts, free[price], free[c]) > 0.5), None)
            if total is not None:
                groups.append({Role.UNIT_PRICE: price, Role.TOTAL: total})
                columns = [c for c in columns if c not in (price, total)]
    role = (
        Role.TOTAL
        if Role.UNIT_PRICE not in layout.columns and Role.TOTAL in layout.columns
        else Role.UNIT_PRICE
    )
    model = groups[0].get(role) if groups else layout.columns.get(role)
    if model in free:
        for column in columns:
            if (
                _are_alike(free[model], free[column])
                and hints.weight(Role.TOTAL if role is Role.UNIT_PRICE else Role.UNIT_PRICE, column)
                < 4
            ):
                groups.append({role: column})
                # A bidder's totals may all be wrong.
                if (
                    role is Role.UNIT_PRICE
                    and column + 1 in columns
                    and hints.weight(Role.TOTAL, column + 1) >= 4
                ):
                    groups[-1][Role.TOTAL] = column + 1
    return sorted(groups, key=lambda group: min(group.values()))


def _may_be_price(hints: Hints, column: int) -> bool:
    roles = {role for role, weight in hints.claims[column].items() if weight > 1}
    return roles <= {Role.UNIT_PRICE, Role.TOTAL, *PRICE_PARTS, *TOTAL_PARTS}


def _are_alike(ones: Sequence[float], others: Sequence[float]) -> bool:
    ratios = [abs(b / a) for a, b in zip(ones, others, strict=True) if a and b]
    return bool(ratios) and median(max(ratio, 1 / ratio) for ratio in ratios) < 2.5


def _names(
    groups: Sequence[Columns], head: Sequence[Sequence[Cell]], shared: set[int]
) -> list[str]:
    """From the row that names the most groups; a row of companies, or else the highest."""
    rows: list[tuple[int, int, int, list[str]]] = []
    for row in head:
        texts = {c: text for c, text in texts_of(row).items() if c not in shared}
        names = [
            _sole({_name_in(texts.get(column, "")) for column in group.values()} - {""})
            for group in groups
        ]
        companies = sum(bool(COMPANY.search(name)) for name in names)
        rows.append((len(set(names) - {""}), companies, -len(rows), names))
    names = max(rows)[-1] if rows else [""] * len(groups)
    # The estimate's name may stand in another row than the bidders'.
    others = zip(*(each[-1] for each in rows), strict=True)
    return [
        name or next(filter(is_estimate, more), "")
        for name, more in zip(names, others, strict=False)
    ]


def _sole(names: set[str]) -> str:
    """Two labels that differ over one group name its columns, and not a bidder."""
    return next(iter(names)) if len(names) == 1 else next(filter(COMPANY.search, sorted(names)), "")


def _name_in(label: str) -> str:
    """A label without the words for a price at either end."""
    parts = label.split() if len(label) <= MAX_LABEL and not is_figure(label) else []
    while parts and _NO_NAME.fullmatch(fold(parts[0])) and not COMPANY.search(" ".join(parts[1:2])):
        parts.pop(0)
    while (
        parts
        and _NO_NAME.fullmatch(fold(parts[-1]))
        and not (len(parts[-1]) == 1 and parts[-1].isupper())
    ):
        parts.pop()
    name = " ".join(parts).strip(" :,–-")
    if is_estimate(label):
        return name if is_estimate(name) else label
    return name[1:-1] if name.startswith("(") and name.endswith(")") else name
