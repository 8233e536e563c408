"""What each line would pay under each of a tariff's choices, and which is the cheapest."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import cache, cached_property, lru_cache

from offers.base.errors import InputError, quoted
from offers.base.language import gettext as _
from offers.tariffs.costs import ticks
from offers.tariffs.tariff import Plan, Rate, Tariff
from offers.tariffs.usage import Meter, Sums, Ticks, divided
from offers.tariffs.variants import Part

_ticks = lru_cache(maxsize=1000)(ticks)


class Charges:
    """The amounts of one part, or of what is `listed`, by month, line and direction."""

    def __init__(self, amounts: dict[tuple[int, str, str], Ticks], listed: bool = False) -> None:
        self.amounts = amounts
        self.listed = listed


class Chooser:
    """A choice is known by its place in the tariff's `choices`."""

    def __init__(self, tariff: Tariff, meter: Meter) -> None:
        self._tariff, self._meter = tariff, meter
        of_part, of_list = cache(self._of_part), cache(self._of_list)
        self._charges = [
            [*map(of_part, parts), of_list(frozenset(tariff.rated.keys() - choice.rates.keys()))]
            for choice, parts in zip(tariff.choices, meter.variants.parts, strict=True)
        ]

    def _of_part(self, part: Part) -> Charges:
        rates = {name: self._meter.variants.of[name][n].rate for name, n in part.variants}
        return Charges(_amounts(self._meter.sums(part), rates))

    def _of_list(self, missing: frozenset[str]) -> Charges:
        if not (fallback := self._tariff.fallback):
            return Charges({})
        amounts = _amounts(self._meter.listed_sums(missing), fallback.rates)
        share = 1 - Fraction(fallback.percent) / 100
        return Charges({key: amount * share for key, amount in amounts.items()}, listed=True)

    def charged(self, chosen: dict[str, int]) -> Iterator[tuple[int, str, str, bool, Ticks]]:
        """Each month, line and direction, whether it is the price list's, and its amount."""
        users: dict[Charges, set[str]] = defaultdict(set)
        for line, choice in chosen.items():
            for charges in self._charges[choice]:
                users[charges].add(line)
        for charges, lines in users.items():
            for (month, line, name), amount in charges.amounts.items():
                if line in lines:
                    yield month, line, name, charges.listed, amount

    def cheapest(self) -> dict[str, int]:
        if len(self._tariff.choices) == 1:
            return dict.fromkeys(sorted(self._meter.usage.lines), 0)
        chosen = self._best(range(len(self._tariff.choices)))
        if lacking := sorted(self._meter.usage.lines - chosen.keys()):
            needed = self._meter.needs[lacking[0]] - self._tariff.rates.keys()
            raise InputError(
                _("No one plan prices all that the line %(line)s uses: %(directions)s.")
                % {"line": quoted(lacking[0]), "directions": ", ".join(map(quoted, sorted(needed)))}
            )
        return chosen

    def all_on(self, plan: Plan) -> dict[str, int] | None:
        """Every line on one plan with its cheapest pack, unless that leaves records unpriced."""
        choices = enumerate(self._tariff.choices)
        chosen = self._best([place for place, choice in choices if choice.plan is plan])
        return chosen if len(chosen) == len(self._meter.usage.lines) else None

    def _best(self, choices: Sequence[int]) -> dict[str, int]:
        best = {}
        for line, totals in self._totals.items():
            if offered := [(totals[choice], choice) for choice in choices if choice in totals]:
                best[line] = min(offered)[1]
        return best

    @cached_property
    def _totals(self) -> dict[str, dict[int, Ticks]]:
        """Each line's exact cost over the bill, for the choices that price all its records."""
        tariff, meter = self._tariff, self._meter
        shares = {month: meter.share(month) for month in meter.months}
        least = _ticks(tariff.minimum_spend.amount) if tariff.minimum_spend else 0
        # Months need telling apart only where each has a minimum.
        floors = {m: _plain(least * share) for m, share in shares.items()} if least else {0: 0}
        spends = cache(lambda charges: self._spends(charges, by_month=bool(least)))
        totals: dict[str, dict[int, Ticks]] = {line: {} for line in sorted(meter.usage.lines)}
        for place, choice in enumerate(tariff.choices):
            monthly = sum(_ticks(plan.monthly) for plan in (choice.plan, choice.pack) if plan)
            fees = _plain(monthly * sum(shares.values(), Fraction(0)))
            spent: dict[tuple[str, int], Ticks] = defaultdict(int)
            for charges in self._charges[place]:
                for key, amount in spends(charges).items():
                    spent[key] += amount
            for line, of_line in totals.items():
                if meter.needs[line] <= choice.rates.keys():
                    traffic = (max(spent[line, month], floor) for month, floor in floors.items())
                    of_line[place] = fees + sum(traffic)
        return totals

    def _spends(self, charges: Charges, by_month: bool) -> dict[tuple[str, int], Ticks]:
        # With a choice of plans, a discount can only be one that every month gets.
        tier = None if charges.listed else self._tariff.discount_at(0)
        shares = {
            name: 1 - Fraction(off) / 100 for name, off in (tier.percent if tier else {}).items()
        }
        found: dict[tuple[str, int], Ticks] = defaultdict(int)
        for (month, line, name), amount in charges.amounts.items():
            if amount:
                found[line, month * by_month] += amount * shares[name] if name in shares else amount
        return found


def _plain(amount: Fraction) -> Ticks:
    return divided(amount.numerator, amount.denominator)


def _amounts(sums: Sums, rates: dict[str, Rate]) -> dict[tuple[int, str, str], Ticks]:
    """What a line's month in each direction costs before the discount."""
    amounts = {}
    for key, (cost, quantity) in sums.items():
        rate = rates[key[2]]
        amount = cost if rate.price is None else _graduated(rate, rate.price, quantity)
        cap = rate.max_per_month
        amounts[key] = amount if cap is None else min(amount, _ticks(cap))
    return amounts


def _graduated(rate: Rate, first_price: Decimal, quantity: int) -> Ticks:
    block = rate.block or 1
    quantity = -(-quantity // block) * block
    amount = 0
    tiers = [(0, first_price), *((tier.after, tier.price) for tier in rate.tiers)]
    for after, price in sorted(tiers, reverse=True):
        amount += max(quantity - after, 0) * _ticks(price)
        quantity = min(quantity, after)
    return divided(amount, rate.unit or 1)
