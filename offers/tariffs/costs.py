"""What one call costs, as SQL over whole numbers of ticks."""

from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from itertools import zip_longest

from offers.evaluation.money import rounded
from offers.tariffs.bands import in_one_band, in_peak, peak_seconds
from offers.tariffs.database import case
from offers.tariffs.tariff import TICKS, CallRounding, Peak, Rate, Tariff

# More ticks than any call can cost.
_NO_CAP = 2**62
# Up to so many different figures, comparing is quicker than a look-up in a list.
_FEW = 4


@dataclass(frozen=True)
class Prices:
    """What a call's cost depends on. A record's `direction` is the place of its rate."""

    rates: dict[str, Rate]
    peak: Peak | None
    band_crossing: str
    call_rounding: CallRounding | None


@dataclass(frozen=True)
class Rise:
    """From this billed second of a call on, a second costs so many ticks more than before."""

    start: int
    peak: int
    off_peak: int


def ticks(amount: Decimal | None) -> int:
    return int(Fraction(amount or 0) * TICKS)


def _rises(tariff: Tariff | Prices, rate: Rate) -> list[Rise]:
    def of_second(peak: Decimal | None, off_peak: Decimal | None) -> tuple[int, int]:
        return ticks(peak) // 60, ticks(peak if off_peak is None else off_peak) // 60

    prices = {0: of_second(rate.per_minute, rate.off_peak)}
    first = rate.rule.first
    if rate.per_second is not None and all(first < step.after for step in rate.steps):
        second = ticks(rate.per_second)
        prices[first] = second, second if rate.off_peak is None else prices[0][1]
    prices |= {step.after: of_second(step.per_minute, step.off_peak) for step in rate.steps}
    base = tariff.rates[rate.added_to] if rate.added_to else None
    more = of_second(base.per_minute, base.off_peak) if base else (0, 0)
    rises, before = [], (-more[0], -more[1])
    for start, price in sorted(prices.items()):
        rises.append(Rise(start, price[0] - before[0], price[1] - before[1]))
        before = price
    return rises


def peak_cost(tariff: Tariff | Prices, rate: Rate, seconds: int) -> Fraction:
    """What a call costs in the peak, before any allowance or discount. A sample has no times."""
    billed = rate.rule.billed(seconds)
    time = sum(max(billed - rise.start, 0) * rise.peak for rise in _rises(tariff, rate))
    cost = Fraction(time + ticks(rate.connection), TICKS) if seconds else Fraction(0)
    if rate.max_per_call is not None:
        cost = min(cost, Fraction(rate.max_per_call))
    if rounding := tariff.call_rounding:
        cost = Fraction(rounded(cost, rounding.decimals, rounding.decimal_mode))
    return cost


def billed_sql(rate: Rate) -> str:
    """The billed seconds, messages or kB of a record. No call that gets here has 0 seconds."""
    first, step = rate.rule
    billed = f"greatest(quantity, {first})"
    if step > 1:
        billed = f"{first} + ({billed} - {first} + {step - 1}) // {step} * {step}"
    return billed if rate.service == "call" else f"if(quantity = 0, 0, {billed})"


def time_sql(tariff: Tariff | Prices) -> str:
    """The price of all of a call's `billed` seconds."""
    by_start = _time_sql(tariff, split=False)
    split = _time_sql(tariff, split=tariff.band_crossing == "split")
    if split == by_start or not tariff.peak:
        return _for_calls(tariff, by_start)
    return _for_calls(tariff, f"if({in_one_band(tariff.peak)}, {by_start}, {split})")


def _time_sql(tariff: Tariff | Prices, split: bool) -> str:
    terms = []
    each = (_rises(tariff, rate) for rate in tariff.rates.values())
    for rises in zip_longest(*each, fillvalue=Rise(0, 0, 0)):
        start = _by_direction(rise.start for rise in rises)
        start = start if start == "0" else f"least(billed, {start})"
        off_peak = _by_direction(rise.off_peak for rise in rises)
        terms.append(f"(billed - {start}) * {off_peak}")
        surcharge = _by_direction(rise.peak - rise.off_peak for rise in rises)
        if tariff.peak and surcharge != "0":
            seconds = f"if({in_peak(tariff.peak)}, billed - {start}, 0)"
            if split:
                end = peak_seconds(tariff.peak, "billed")
                seconds = f"({end} - {peak_seconds(tariff.peak, start)})"
            terms.append(f"{seconds} * {surcharge}")
    return " + ".join(terms)


def cost_sql(tariff: Tariff | Prices, time: str, parts: str = "1") -> str:
    """A call's cost from the price of its paid `time`, both in `parts`-ths of a tick.

    The share that a partly free call pays is a fraction, and its denominator is passed as `parts`.
    """
    cost, rates = time, tariff.rates.values()
    if any(rate.connection for rate in rates):
        cost = f"{cost} + {_by_direction(ticks(rate.connection) for rate in rates)} * {parts}"
    caps = [rate.max_per_call for rate in rates]
    if any(cap is not None for cap in caps):
        most = (_NO_CAP if cap is None else min(ticks(cap), _NO_CAP) for cap in caps)
        cost = f"least({cost}, {_by_direction(most)} * {parts})"
    if tariff.call_rounding:
        cost = _rounded_sql(cost, tariff.call_rounding, parts)
    return _for_calls(tariff, cost)


def from_sums_sql(prices: Prices, column: str, billed: str, count: str) -> str | None:
    """The cost of `count` calls with `billed` seconds in all, unless it depends on each call."""
    of_second, of_call = [0], [0]
    for rate in prices.rates.values():
        if rate.steps or rate.has_bands or rate.max_per_call is not None or prices.call_rounding:
            return None
        rises = _rises(prices, rate)
        if any(rise.peak != rise.off_peak for rise in rises):
            return None
        # No rise starts after the first block, which every call is billed.
        of_second.append(sum(rise.peak for rise in rises))
        of_call.append(ticks(rate.connection) - sum(rise.start * rise.peak for rise in rises))
    second, call = (
        f"('{each}'::HUGEINT[])[greatest({column} + 2, 1)]" for each in (of_second, of_call)
    )
    return f"{billed} * {second} + {count} * {call}"


def _for_calls(tariff: Tariff | Prices, sql: str) -> str:
    rates = enumerate(tariff.rates.values())
    return case("direction", {place: sql for place, rate in rates if rate.service == "call"}, "0")


def _by_direction(figures: Iterable[int]) -> str:
    """Looks up the record's own figure, from one for each rate.

    All directions share one formula: with one each, DuckDB takes gigabytes to plan a long list.
    """
    listed = list(figures)
    if len(set(listed)) > _FEW:
        return f"('{listed}'::BIGINT[])[direction + 1]"
    chosen = case("direction", dict(enumerate(map(str, listed))), str(listed[0]))
    return chosen if len(set(listed)) == 1 else f"({chosen})"


def _rounded_sql(cost: str, rounding: CallRounding, parts: str) -> str:
    step = f"({TICKS // 10**rounding.decimals} * {parts})"
    lift = {"down": "0", "half_up": f"{step} // 2", "up": f"{step} - 1"}[rounding.mode]
    return f"({cost} + {lift}) // {step} * {step}"
