"""What one call costs, as SQL over whole numbers of ticks."""

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from offers.evaluation.money import rounded
from offers.tariffs.bands import in_one_band, in_peak, peak_seconds
from offers.tariffs.tariff import TICKS, CallRounding, Rate, Tariff


@dataclass(frozen=True)
class Stretch:
    """From this billed second of a call until the next stretch, a second costs so many ticks."""

    start: int
    peak: int
    off_peak: int


def ticks(amount: Decimal | None) -> int:
    return int(Fraction(amount or 0) * TICKS)


def stretches(tariff: Tariff, rate: Rate) -> list[Stretch]:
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
    return [
        Stretch(start, peak + more[0], off_peak + more[1])
        for start, (peak, off_peak) in sorted(prices.items())
    ]


def peak_cost(tariff: Tariff, rate: Rate, seconds: int) -> Fraction:
    """What a call costs in the peak, before any allowance or discount. A sample has no times."""
    billed, time, before = rate.rule.billed(seconds), 0, 0
    for stretch in stretches(tariff, rate):
        time += max(billed - stretch.start, 0) * (stretch.peak - before)
        before = stretch.peak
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


def time_sql(tariff: Tariff, rate: Rate) -> str:
    """The price of all of a call's `billed` seconds."""
    by_start = _time_sql(tariff, rate, split=False)
    split = _time_sql(tariff, rate, split=tariff.band_crossing == "split")
    if split == by_start or not tariff.peak:
        return by_start
    return f"if({in_one_band(tariff.peak)}, {by_start}, {split})"


def _time_sql(tariff: Tariff, rate: Rate, split: bool) -> str:
    terms = []
    parts = stretches(tariff, rate)
    for part, following in zip(parts, [*parts[1:], None], strict=True):
        start = f"least(billed, {part.start})" if part.start else "0"
        end = f"least(billed, {following.start})" if following else "billed"
        if part.peak == part.off_peak or not tariff.peak:
            terms.append(f"({end} - {start}) * {part.peak}")
        elif not split:
            price = f"if({in_peak(tariff.peak)}, {part.peak}, {part.off_peak})"
            terms.append(f"({end} - {start}) * {price}")
        else:
            peak = f"{peak_seconds(tariff.peak, end)} - {peak_seconds(tariff.peak, start)}"
            terms.append(f"({end} - {start}) * {part.off_peak}")
            terms.append(f"({peak}) * ({part.peak - part.off_peak})")
    return " + ".join(terms)


def cost_sql(tariff: Tariff, rate: Rate, time: str, parts: str = "1") -> str:
    """A call's cost from the price of its paid `time`, both in `parts`-ths of a tick.

    The share that a partly free call pays is a fraction, and its denominator is passed as `parts`.
    """
    cost = time
    if rate.connection:
        cost = f"{cost} + {ticks(rate.connection)} * {parts}"
    if rate.max_per_call is not None:
        cost = f"least({cost}, {ticks(rate.max_per_call)} * {parts})"
    return _rounded_sql(cost, tariff.call_rounding, parts) if tariff.call_rounding else cost


def _rounded_sql(cost: str, rounding: CallRounding, parts: str) -> str:
    step = f"({TICKS // 10**rounding.decimals} * {parts})"
    lift = {"down": "0", "half_up": f"{step} // 2", "up": f"{step} - 1"}[rounding.mode]
    return f"({cost} + {lift}) // {step} * {step}"
