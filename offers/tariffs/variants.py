"""Splits a tariff's choices into parts, so that what several of them share is priced once."""

from dataclasses import dataclass, replace
from decimal import Decimal
from typing import NamedTuple

from offers.tariffs.costs import Prices
from offers.tariffs.matching import Slot
from offers.tariffs.tariff import Allowance, Choice, PriceList, Rate


class Variant(NamedTuple):
    """One of a direction's rates, with the rate that it is `added_to`."""

    rate: Rate
    base: Rate | None


@dataclass(frozen=True)
class Part:
    """Directions that allowances tie together, each with the number of its variant."""

    variants: tuple[tuple[str, int], ...]
    allowances: tuple[Allowance, ...]

    @property
    def names(self) -> list[str]:
        return [name for name, _number in self.variants]


class Variants:
    """Each direction's different rates, and the `parts` of each choice."""

    def __init__(self, choices: tuple[Choice, ...]) -> None:
        self.of: dict[str, list[Variant]] = {}
        self.parts = [self._split(choice) for choice in choices]

    def _split(self, choice: Choice) -> list[Part]:
        numbers = {}
        for name, rate in choice.rates.items():
            variant = Variant(rate, choice.rates[rate.added_to] if rate.added_to else None)
            known = self.of.setdefault(name, [])
            if variant not in known:
                known.append(variant)
            numbers[name] = known.index(variant)
        groups = {name: frozenset([name]) for name in numbers}
        for allowance in choice.allowances:
            tied = frozenset().union(*(groups.get(name, ()) for name in allowance.directions))
            groups |= dict.fromkeys(tied, tied)
        return [
            Part(
                tuple(sorted((name, numbers[name]) for name in group)),
                tuple(
                    entry for entry in choice.allowances if not group.isdisjoint(entry.directions)
                ),
            )
            for group in dict.fromkeys(groups.values())
        ]

    def layers(self) -> list[dict[str, int]]:
        """Every variant once: each direction's first, then any second ones, and so on."""
        most = max(map(len, self.of.values()), default=1)
        return [{name: n for name, known in self.of.items() if n < len(known)} for n in range(most)]

    def prices(self, tariff: PriceList, slots: list[Slot], numbers: dict[str, int]) -> Prices:
        """The rates of these variants by slot, free in other slots, and then any bases."""
        rates, bases = {}, {}
        for place, slot in enumerate(slots):
            known = self.of[slot.direction]
            if slot.direction in numbers:
                rate, base = known[numbers[slot.direction]]
            else:
                rate, base = _free(known[0].rate), None
            if base:
                bases[f"base {place}"] = base
                rate = replace(rate, added_to=f"base {place}")
            rates[str(place)] = slot.billed_by(rate)
        return Prices(rates | bases, tariff.peak, tariff.band_crossing, tariff.call_rounding)


def _free(rate: Rate) -> Rate:
    """It bills the same quantity, so that its layer can share that sum with another."""
    if rate.service == "call":
        return Rate(billing=rate.billing, per_minute=Decimal(0))
    return Rate(service=rate.service, billing=rate.billing, price=Decimal(0))
