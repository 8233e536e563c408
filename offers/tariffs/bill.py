"""The bill for call records under a tariff, month by month."""

from collections import Counter, defaultdict
from collections.abc import Collection, Mapping
from dataclasses import asdict, dataclass, field
from decimal import Decimal
from fractions import Fraction
from typing import Any

from offers.base.formats import plain
from offers.evaluation.money import ZERO, exactly, rounded
from offers.tariffs.bands import month_name
from offers.tariffs.charges import Chooser
from offers.tariffs.database import Database
from offers.tariffs.periods import Period, billing_period
from offers.tariffs.records import Kind
from offers.tariffs.tariff import TICKS, Choice, Tariff
from offers.tariffs.usage import Meter, Ticks, Unrated

# A line, a direction, whether it is the price list's, and the amount before the discount.
_Charge = tuple[str, str, bool, Ticks]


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
    listed: dict[str, Decimal] = field(default_factory=dict)
    """What the price list priced, by its directions and after its discount."""

    @property
    def traffic(self) -> Decimal:
        """Everything but the fees."""
        with exactly():
            return sum((*self.directions.values(), *self.listed.values()), self.shortfall)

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
        return _net(self.months)

    def as_json(self) -> dict[str, Any]:
        months = {
            name: {
                "directions": _plain(month.directions),
                **({"listed": _plain(month.listed)} if month.listed else {}),
                "shortfall": plain(month.shortfall),
                "monthly_fees": plain(month.monthly_fees),
                "one_off_fees": plain(month.one_off_fees),
                "net": plain(month.net),
            }
            for name, month in self.months.items()
        }
        plans = {
            "plans": self.plans,
            "packs": self.packs,
            "single_plans": _plain(self.single_plans),
        }
        return {
            **self.counts,
            "net": plain(self.net),
            "months": months,
            **{key: value for key, value in plans.items() if value},
            "unrated_numbers": [asdict(entry) for entry in self.unrated_numbers],
        }


def _plain(amounts: Mapping[str, Decimal | None]) -> dict[str, str | None]:
    return {name: None if amount is None else plain(amount) for name, amount in amounts.items()}


def bill(db: Database, records: str, tariff: Tariff, *, period: Period | None = None) -> Bill:
    """Price the records that the SQL `records` gives, or those of them in a period."""
    period = period and Period(*period)
    meter = Meter(db, records, tariff, period)
    chooser, usage = Chooser(tariff, meter), meter.usage

    def months(chosen: dict[str, int]) -> dict[str, Month]:
        charged: dict[int, list[_Charge]] = defaultdict(list)
        for month, line, name, listed, amount in chooser.charged(chosen):
            charged[month].append((line, name, listed, amount))
        taken = [tariff.choices[choice] for choice in chosen.values()]
        return {
            month_name(month): _month(tariff, meter, period, month, charged[month], taken)
            for month in meter.months
        }

    left_out = (Kind.UNANSWERED, Kind.UNRATED, Kind.INCOMING, Kind.INTERNAL, Kind.SKIPPED)
    counts = {
        **({"lines": len(usage.lines)} if any(usage.lines) else {}),
        "calls": usage.priced["call"],
        "messages": usage.priced["sms"] + usage.priced["mms"],
        "data_sessions": usage.priced["data"],
        **{kind.name.lower(): usage.left_out[kind] for kind in left_out},
        **({"outside": usage.outside} if period else {}),
    }
    chosen = chooser.cheapest()
    taken = {line: tariff.choices[choice] for line, choice in chosen.items()}
    singles = {plan.name: chooser.all_on(plan) for plan in tariff.plans}
    return Bill(
        months(chosen),
        counts,
        tuple(usage.unrated),
        plans={line: choice.plan.name for line, choice in taken.items() if choice.plan},
        packs={line: choice.pack.name for line, choice in taken.items() if choice.pack},
        single_plans={
            name: None if lines is None else _net(months(lines)) for name, lines in singles.items()
        },
    )


def _net(months: dict[str, Month]) -> Decimal:
    with exactly():
        return sum((month.net for month in months.values()), ZERO)


def _month(
    tariff: Tariff,
    meter: Meter,
    period: Period | None,
    month: int,
    charged: list[_Charge],
    taken: list[Choice],
) -> Month:
    sums: dict[tuple[bool, str], Ticks] = defaultdict(int)
    for _line, name, listed, amount in charged:
        sums[listed, name] += amount
    tier = tariff.discount_at(Fraction(sum(sums.values()), TICKS))
    percent = tier.percent if tier else {}
    shares = {(False, name): 1 - Fraction(off) / 100 for name, off in percent.items()}
    paid = {key: rounded(Fraction(net, TICKS) * shares.get(key, 1)) for key, net in sums.items()}
    by_line: dict[str, Ticks] = defaultdict(int)
    for line, name, listed, amount in charged if tariff.minimum_spend else ():
        by_line[line] += amount * shares.get((listed, name), 1)
    share, day, lines = meter.share(month), tariff.billing_day, len(taken)
    monthly = [*_fees(tariff, lines, once=False), *_plan_fees(taken)]
    once = _fees(tariff, lines, once=True) if month == meter.months[0] else []
    with exactly():
        return Month(
            has_records=month in meter.usage.uses,
            directions={name: paid.get((False, name), ZERO) for name in tariff.rated},
            listed={name: net for (listed, name), net in sorted(paid.items()) if listed},
            shortfall=rounded(_shortfall(tariff, by_line.values(), lines, share)),
            monthly_fees=sum((rounded(fee * share) for fee in monthly), ZERO),
            one_off_fees=sum(map(rounded, once), ZERO),
            period=period.part(month, day) if period else billing_period(month, day),
            share=period.share(month, day) if period else Fraction(1),
        )


def _shortfall(tariff: Tariff, spends: Collection[Ticks], lines: int, share: Fraction) -> Fraction:
    if not tariff.minimum_spend:
        return Fraction(0)
    least = Fraction(tariff.minimum_spend.amount) * share * TICKS
    if tariff.minimum_spend.per == "account":
        return (least - min(sum(spends), least)) / TICKS
    return (least * lines - sum(min(spend, least) for spend in spends)) / TICKS


def _fees(tariff: Tariff, lines: int, once: bool) -> list[Fraction]:
    return [
        Fraction(fee.price(tariff.commitment)) * fee.quantity * (lines if fee.per == "line" else 1)
        for fee in tariff.fees
        if fee.once == once
    ]


def _plan_fees(taken: list[Choice]) -> list[Fraction]:
    """Each plan's and each pack's fee, for all the lines that have it."""
    lines = Counter(
        (kind, plan.name, plan.monthly)
        for choice in taken
        for kind, plan in enumerate((choice.plan, choice.pack))
        if plan
    )
    return [Fraction(monthly) * count for (_kind, _name, monthly), count in lines.items()]
