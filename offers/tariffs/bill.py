"""The bill for call records under a tariff, month by month."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import asdict, dataclass, field
from decimal import Decimal
from fractions import Fraction
from typing import Any

from offers.base.formats import plain
from offers.evaluation.money import ZERO, exactly, rounded
from offers.tariffs.bands import month_name
from offers.tariffs.database import Database
from offers.tariffs.periods import Period
from offers.tariffs.records import Kind
from offers.tariffs.tariff import Rate, Tariff
from offers.tariffs.usage import Unrated, Usage, Use, measure


@dataclass(frozen=True)
class Month:
    has_records: bool
    directions: dict[str, Decimal]
    shortfall: Decimal
    monthly_fees: Decimal
    one_off_fees: Decimal
    period: Period | None = None
    """The days that are billed: all of the billing period, or the part in the bill's period."""
    share: Fraction = Fraction(1)
    """Those days as a share of the billing period."""

    @property
    def traffic(self) -> Decimal:
        """Everything but the fees."""
        with exactly():
            return sum(self.directions.values(), self.shortfall)

    @property
    def net(self) -> Decimal:
        with exactly():
            return self.traffic + self.monthly_fees + self.one_off_fees


@dataclass(frozen=True)
class Bill:
    months: dict[str, Month]
    counts: dict[str, int]
    unrated_numbers: tuple[Unrated, ...]
    plans: dict[str, str] = field(default_factory=dict)
    """By line."""
    packs: dict[str, str] = field(default_factory=dict)
    """By line, for the lines that take one."""
    single_plans: dict[str, Decimal | None] = field(default_factory=dict)
    """The net with every line on one plan, or None where that would leave records unpriced."""

    @property
    def net(self) -> Decimal:
        with exactly():
            return sum((month.net for month in self.months.values()), ZERO)

    def as_json(self) -> dict[str, Any]:
        months = {
            name: {
                "directions": {code: plain(amount) for code, amount in month.directions.items()},
                "shortfall": plain(month.shortfall),
                "monthly_fees": plain(month.monthly_fees),
                "one_off_fees": plain(month.one_off_fees),
                "net": plain(month.net),
            }
            for name, month in self.months.items()
        }
        listed = [asdict(entry) for entry in self.unrated_numbers]
        return {**self.counts, "net": plain(self.net), "months": months, "unrated_numbers": listed}


def bill(db: Database, records: str, tariff: Tariff, *, period: Period | None = None) -> Bill:
    """Price the records that the SQL `records` gives."""
    usage = measure(db, records, tariff)
    span = range(min(usage.uses), max(usage.uses) + 1) if usage.uses else range(0)
    months = {month_name(month): _month(tariff, usage, month, month == span[0]) for month in span}
    left_out = (Kind.UNANSWERED, Kind.UNRATED, Kind.INCOMING, Kind.INTERNAL, Kind.SKIPPED)
    counts = {
        "calls": usage.priced["call"],
        "messages": usage.priced["sms"] + usage.priced["mms"],
        "data_sessions": usage.priced["data"],
        **{kind.name.lower(): usage.left_out[kind] for kind in left_out},
    }
    if any(usage.lines):
        counts = {"lines": len(usage.lines), **counts}
    return Bill(months, counts, tuple(usage.unrated))


def _month(tariff: Tariff, usage: Usage, month: int, first: bool) -> Month:
    uses, lines = usage.uses.get(month, {}), usage.lines
    amounts = {key: _amount(tariff.rates[key[1]], use) for key, use in uses.items()}
    spend = sum(amounts.values(), Fraction(0))
    tier = tariff.discount_at(spend)
    shares = {name: 1 - Fraction(off) / 100 for name, off in (tier.percent if tier else {}).items()}
    by_direction = dict.fromkeys(tariff.rates, Fraction(0))
    by_line: dict[str, Fraction] = defaultdict(Fraction)
    for (line, direction), amount in amounts.items():
        paid = amount * shares.get(direction, 1)
        by_direction[direction] += paid
        by_line[line] += paid
    return Month(
        has_records=month in usage.uses,
        directions={name: rounded(amount) for name, amount in by_direction.items()},
        shortfall=rounded(_shortfall(tariff, by_line.values(), len(lines))),
        monthly_fees=_fees(tariff, len(lines), once=False),
        one_off_fees=_fees(tariff, len(lines), once=True) if first else ZERO,
    )


def _amount(rate: Rate, use: Use) -> Fraction:
    """What a line's month in one direction costs before the discount."""
    amount = use.cost if rate.price is None else _graduated(rate, rate.price, use.quantity)
    return amount if rate.max_per_month is None else min(amount, Fraction(rate.max_per_month))


def _graduated(rate: Rate, first_price: Decimal, quantity: int) -> Fraction:
    block = rate.block or 1
    quantity = -(-quantity // block) * block
    amount = Fraction(0)
    tiers = [(0, first_price), *((tier.after, tier.price) for tier in rate.tiers)]
    for after, price in sorted(tiers, reverse=True):
        amount += max(quantity - after, 0) * Fraction(price)
        quantity = min(quantity, after)
    return amount / (rate.unit or 1)


def _shortfall(tariff: Tariff, spends: Collection[Fraction], lines: int) -> Fraction:
    if not tariff.minimum_spend:
        return Fraction(0)
    least = Fraction(tariff.minimum_spend.amount)
    if tariff.minimum_spend.per == "account":
        return least - min(sum(spends), least)
    return least * lines - sum(min(spend, least) for spend in spends)


def _fees(tariff: Tariff, lines: int, once: bool) -> Decimal:
    with exactly():
        amounts = (
            fee.price(tariff.commitment) * fee.quantity * (lines if fee.per == "line" else 1)
            for fee in tariff.fees
            if fee.once == once
        )
        return sum(map(rounded, amounts), ZERO)
