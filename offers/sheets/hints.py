"""How well a column suits a role, by its label and by what it holds. Arithmetic is not asked.

A sure label is worth 4 or 5 points, and contents that suit the role about as much.
"""

import re
from collections.abc import Mapping
from itertools import combinations

from offers.sheets.contents import Profile, has_vat, is_near
from offers.sheets.factors import Way
from offers.sheets.labels import (
    DISCOUNT,
    INDEX,
    MONEY,
    PRICE_PARTS,
    TOTAL_PARTS,
    Role,
    fold,
    is_not_price,
    meanings,
)

NEVER = -99.0

_FIGURES = (Role.QUANTITY, Role.UNIT_PRICE, Role.TOTAL)
_NOT_NET = {Role.GROSS_PRICE, Role.GROSS_TOTAL, Role.MAX_PRICE, Role.VAT_RATE}
_PRICES = {Role.UNIT_PRICE, Role.TOTAL}
_PER = re.compile(r"\b(?:za|per) (?:1 )?(?!mes|mon|rok|jed)([a-z]{3})")
_MOST_COLUMNS = 24


class Hints:
    def __init__(
        self, labels: Mapping[int, str], profiles: Mapping[int, Profile], hidden: frozenset[int]
    ) -> None:
        self.labels, self.profiles, self.hidden = labels, profiles, hidden
        self.claims = {column: dict(meanings(labels.get(column, ""))) for column in profiles}
        for column, label in labels.items():
            self._add_claims(column, fold(label))
        self.claimed: dict[Role, list[int]] = {}
        for column, claims in self.claims.items():
            for role, weight in claims.items():
                if weight > 1 and column not in hidden:
                    self.claimed.setdefault(role, []).append(column)
        self.unlabelled = not self.claimed.keys() & {*_FIGURES, *PRICE_PARTS}
        self.figures = [
            c
            for c, profile in profiles.items()
            if profile.used and profile.figures > 0.5 and c not in hidden
            if not self.claims[c].keys() & _NOT_NET
        ][:_MOST_COLUMNS]
        self.parts = self._parts()
        self.changed = self._changed()
        self.name = self.unit = -1

    def _add_claims(self, column: int, word: str) -> None:
        """Some labels have a second meaning."""
        claims = self.claims[column]
        prices = [c for c, others in self.claims.items() if Role.UNIT_PRICE in others]
        if word in ("polozka", "item", "oznaceni"):
            claims[Role.CODE] = 2
        elif word == "units":
            claims[Role.QUANTITY] = 2
        elif claims.keys() == {Role.TOTAL} and (word == "amount" or not MONEY.search(word)):
            counted = any(others.get(Role.QUANTITY, 0) > 1 for others in self.claims.values())
            early = prices and column < min(prices) and not counted
            claims.update({Role.QUANTITY: 2, Role.TOTAL: 1} if early else {Role.QUANTITY: 1})
        elif claims == {Role.QUANTITY: 4}:  # "Number of minutes" goes with "Price per minute"
            stems = (stem for c in prices for stem in _PER.findall(fold(self.labels[c])))
            claims[Role.QUANTITY] += any(f" {stem}" in word for stem in stems)

    def _parts(self) -> dict[int, tuple[int, ...]]:
        """The columns that are sums of some to their left, such as of each floor's quantity."""
        columns = [column for column in self.figures if not self.is_useless(column)]
        found = {}
        for at, whole in enumerate(columns):
            runs = [tuple(columns[first:at]) for first in range(at - 2)]
            for parts in (*runs, *combinations(columns[max(at - 5, 0) : at], 2)):
                if self._adds_up(parts, whole):
                    found[whole] = parts
        return found

    def _changed(self) -> dict[int, tuple[int, int]]:
        """The columns that are an earlier one after a discount or an index, with those two."""
        found = {}
        for three in zip(self.figures, self.figures[1:], self.figures[2:], strict=False):
            if any(self.weight(Role.QUANTITY, column) > 1 for column in three):
                continue
            bases, factors, results = (self.profiles[column].values for column in three)
            rows = [row for row in zip(bases, factors, results, strict=True) if row[0] and row[2]]
            ways = [Way.PERCENT_OFF, Way.SHARE_OFF]
            if all(0.5 < by < 2 for _base, by, _result in rows):
                ways.append(Way.INDEX)
            changes = any(not is_near(base, result) for base, _by, result in rows)
            if (
                changes
                and len(rows) > 1
                and any(all(is_near(way.paid(a, by, 1.0), b) for a, by, b in rows) for way in ways)
            ):
                found[three[2]] = three[:2]
        return found

    def _adds_up(self, parts: tuple[int, ...], whole: int) -> bool:
        rows = zip(*(self.profiles[c].values for c in (whole, *parts)), strict=True)
        proofs = taxed = 0
        for total, *values in rows:
            if not any(values):
                continue
            if abs(sum(values) - total) > 0.011:
                return False
            proofs += bool(total)
            taxed += bool(total) and has_vat(values[0], total)
        return proofs > 1 and taxed < proofs

    def is_useless(self, column: int) -> bool:
        """Its label says that it holds weights, discounts, taxes or the like."""
        label = self.labels.get(column, "")
        factor = DISCOUNT.search(fold(label)) or INDEX.search(fold(label))
        return not self.claims[column] and bool(is_not_price(label) or factor or label == "%")

    def has_units_in(self, column: int | None) -> bool:
        return column is not None and self.profiles[column].with_units > 0.5

    def weight(self, role: Role, column: int) -> int:
        return self.claims[column].get(role, 0)

    def suits(self, role: Role, column: int) -> float:
        weight = self.weight(role, column)
        if column in self.hidden:
            shown = role in self.claimed or (
                role in (Role.UNIT_PRICE, *PRICE_PARTS)
                and (Role.UNIT_PRICE in self.claimed or self.claimed.keys() >= set(PRICE_PARTS))
            )
            if not weight or shown:
                return NEVER
            return (weight + self._fit(role, column)) * 0.3
        score = weight + self._fit(role, column)
        if not weight:  # a label that means something else counts against, unless it is belied
            others = self.claims[column].items()
            against = 0.75 * max([0, *(min(w, w + self._fit(r, column)) for r, w in others)])
            score -= min(against, 1.5) if {role, *self.claims[column]} <= _PRICES else against
        elif role is Role.TOTAL and self.weight(Role.UNIT_PRICE, column) == weight:
            score -= 0.5
        return score + self._as_figure(role, column) if role in _FIGURES else score

    def _fit(self, role: Role, column: int) -> float:
        held = self.profiles[column]
        if not held.filled:
            return (
                -2.5 if role is Role.NAME and any(p.filled for p in self.profiles.values()) else 0
            )
        if role is Role.NAME:
            same = len(held.values) > 2 and held.varied * len(held.values) * held.filled < 1.5
            long = min(held.length / 12, 1) * (1 + min(held.length / 40, 1) / 4)
            wordy = 3 * long * held.filled * held.varied
            return (
                wordy - 4 * max(held.codes * (held.length < 4), held.figures, held.units) - 3 * same
            )
        if role is Role.UNIT:
            if Role.NAME in self.claimed and held.units <= 0.2 and not self.weight(role, column):
                return -1.5
            return (
                3.5 * held.units
                + held.short * (3 - held.varied * 2) * held.filled
                - 6 * held.figures
                - 1
            )
        if role is Role.CODE:
            return held.codes - 1
        if role in (*_FIGURES, *PRICE_PARTS, *TOTAL_PARTS):
            return -1.8 * (1 - held.figures) - 4 * (held.units > 0.8 and role is not Role.QUANTITY)
        return 0

    def _as_figure(self, role: Role, column: int) -> float:
        weight, held = self.weight(role, column), self.profiles[column]
        if weight < 2 and self._is_ruled_out(role, column):
            return NEVER
        beside = (
            self._are_neighbours(column, self.unit) if self.unit >= 0 else self.has_units_in(column)
        )
        beside = beside and role is Role.QUANTITY and not held.counts_rows
        score = 0.0
        if not weight:
            score += (1 if self.unlabelled else -0.7) - 2.5 * held.counts_rows
            score -= 2 * (column < self.name and not beside) + 4 * self.is_useless(column)
        if role is Role.QUANTITY:
            score += 2 * (not weight and self._is_one_for_lump_sums(column))
            wanted = self.unit >= 0 and not weight and role not in self.claimed
            score += (
                1 if weight > 1 else (2.5 + weight if beside else 1.7 * wanted) * bool(held.used)
            )
        if role is Role.UNIT_PRICE:
            score += 1.5 * (column in self.changed) - 1.5 * any(
                column == b for b, _f in self.changed.values()
            )
        score += 0.2 * held.used * (role is not Role.TOTAL)
        if any(column in parts for parts in self.parts.values()):
            return score - 3 * (weight < 4 or role is not Role.QUANTITY)
        wholes = column in self.parts and role is Role.QUANTITY and weight
        return score + 4.5 * bool(wholes and not any(self.claims[c] for c in self.parts[column]))

    def _is_ruled_out(self, role: Role, column: int) -> bool:
        weight, held = self.weight(role, column), self.profiles[column]
        if not weight and (not held.used or held.figures < 0.5 or held.are_vat_rates):
            return True
        if self.claims[column].keys() & _NOT_NET or any(
            column == f for _b, f in self.changed.values()
        ):
            return True
        if role is Role.QUANTITY:
            return False
        # An empty column cannot belie its label: the sheet is just not priced.
        roles = (role, *PRICE_PARTS) if role is Role.UNIT_PRICE else (role,)
        least = 3 if role is Role.TOTAL else 2  # an empty "Price" may stand before the totals
        named = [c for r in roles for c in self.claimed.get(r, ()) if self.weight(r, c) >= least]
        empty = named and not any(self.profiles[c].used for c in named)
        shifted = column not in self.labels and any(abs(column - c) == 1 for c in named)
        return self.is_useless(column) or bool(empty and not shifted)

    def _is_one_for_lump_sums(self, column: int) -> bool:
        if self.unit < 0:
            return False
        rows = zip(self.profiles[column].values, self.profiles[self.unit].lumps, strict=True)
        return {value for value, lump in rows if lump and value} == {1}

    def _are_neighbours(self, one: int, other: int) -> bool:
        low, high = sorted((one, other))
        return not any(low < c < high and c not in self.hidden for c in self.profiles)

    def is_taxed_copy(self, column: int) -> bool:
        """It has another column's figures with VAT."""
        gross = self.profiles[column].values
        return any(gross) and any(
            all(
                has_vat(a, b) and not is_near(a, b) if b else not a
                for a, b in zip(held.values, gross, strict=True)
            )
            for held in self.profiles.values()
        )
