"""The parts of a tariff: rates, allowances, fees and plans."""

import decimal
import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Annotated, Any, Literal

from pydantic import Field, PlainSerializer, StrictBool

from offers.base.errors import InputError
from offers.base.formats import number, plain
from offers.base.jsonfile import Record
from offers.base.language import gettext as _
from offers.base.values import Amount, Code, Percent, check_amount, checked, whole
from offers.evaluation.billing import Billing, BillingRule
from offers.tariffs.prefixes import MAX_DIRECTIONS

MAX_CALL_SECONDS = 7 * 86_400
MAX_QUANTITY = 10**11
MAX_ENTRIES = 100
MAX_ALLOWANCES = 10
# Prices are below these, so that the cost of the longest call fits a 64-bit count of ticks.
MAX_PRICE = 100_000
MAX_PRICE_OF_SECOND = 1000
# Any second of any price per minute, of up to six decimals, costs a whole number of ticks.
TICKS = 60 * 10**6

Service = Literal["call", "sms", "mms", "data"]
Holder = Literal["line", "account"]


def _price(limit: int) -> Any:
    def check(value: object) -> Decimal:
        price = check_amount(value)
        if price >= limit:
            raise InputError(_("The price must be less than %(limit)s.") % {"limit": number(limit)})
        return price

    return checked(check)


def _check_clock(value: object) -> str:
    match = re.fullmatch(r"([0-9]{1,2}):([0-5][0-9])(:00)?", str(value).strip())
    clock = f"{match[1]:0>2}:{match[2]}" if match else ""
    if not clock or clock > "24:00":
        raise InputError(_("A time such as 07:00 is expected here."))
    return clock


_AS_STRING = PlainSerializer(plain, return_type=str)
Price = Annotated[Decimal, _price(MAX_PRICE), _AS_STRING]
PriceOfSecond = Annotated[Decimal, _price(MAX_PRICE_OF_SECOND), _AS_STRING]
Clock = Annotated[str, checked(_check_clock)]
Count = Annotated[int, whole(0, MAX_QUANTITY)]
Size = Annotated[int, whole(1, MAX_QUANTITY)]
Months = Annotated[int, whole(0, 600)]
_FEW = Field(max_length=MAX_ENTRIES)


@dataclass(frozen=True, kw_only=True)
class Peak(Record):
    start: Annotated[Clock, Field(alias="from")]
    to: Clock

    def __post_init__(self) -> None:
        if self.start >= self.to:
            raise InputError(_("The peak must end later in the day than it starts."))

    @property
    def seconds(self) -> tuple[int, int]:
        """Its start and end, in seconds after midnight."""
        start, end = (
            int(clock[:2]) * 3600 + int(clock[3:]) * 60 for clock in (self.start, self.to)
        )
        return start, end


@dataclass(frozen=True, kw_only=True)
class Step(Record):
    """The price of a call's billed seconds from `after` on."""

    after: Annotated[int, whole(1, MAX_CALL_SECONDS)]
    per_minute: Price
    off_peak: Price | None = None


@dataclass(frozen=True, kw_only=True)
class Tier(Record):
    """The price of a line's messages or kB beyond the first `after` of the month."""

    after: Size
    price: Price


_CALL_KEYS = ("per_minute", "off_peak", "per_second", "connection", "max_per_call", "steps")
_UNIT_KEYS = ("price", "unit", "block", "tiers")


@dataclass(frozen=True, kw_only=True)
class Rate(Record):
    """What a direction applies to, and what it costs. Calls go by time, the rest by units."""

    service: Service = "call"
    roaming: Annotated[tuple[Code, ...], Field(max_length=MAX_DIRECTIONS)] = ()
    incoming: StrictBool = False
    billing: BillingRule | None = None
    per_minute: Price | None = None
    off_peak: Price | None = None
    per_second: PriceOfSecond | None = None
    added_to: Code | None = None
    steps: Annotated[tuple[Step, ...], Field(max_length=10)] = ()
    connection: Price | None = None
    max_per_call: Amount | None = None
    price: Price | None = None
    unit: Size | None = None
    block: Size | None = None
    tiers: Annotated[tuple[Tier, ...], _FEW] = ()
    max_per_month: Amount | None = None

    def __post_init__(self) -> None:
        needed = "per_minute" if self.service == "call" else "price"
        if getattr(self, needed) is None:
            raise InputError(f"{needed}: " + _("This key is required."))
        for key in _UNIT_KEYS if self.service == "call" else (*_CALL_KEYS, "added_to"):
            if getattr(self, key) not in (None, ()):
                raise InputError(
                    _("%(key)s does not apply to the service “%(service)s”.")
                    % {"key": key, "service": self.service}
                )
        check_distinct("steps", (step.after for step in self.steps))
        check_distinct("tiers", (tier.after for tier in self.tiers))

    @property
    def rule(self) -> Billing:
        return Billing.parse(self.billing or ("60+1" if self.service == "call" else "1+1"))

    @property
    def has_bands(self) -> bool:
        return self.off_peak is not None or any(step.off_peak is not None for step in self.steps)


@dataclass(frozen=True, kw_only=True)
class PlanRate(Rate):
    """A rate as a plan or pack writes it. What it does not say is checked once it is inherited."""

    service: Service | None = None  # type: ignore[assignment]
    incoming: StrictBool | None = None  # type: ignore[assignment]

    def __post_init__(self) -> None:
        pass

    def over(self, replaced: Rate | None) -> Rate:
        """The whole rate. It inherits what is measured and how, but no price."""
        own = {key: value for key, value in vars(self).items() if value not in (None, ())}
        kept = ("service", "roaming", "incoming", "billing", "unit") if replaced else ()
        return Rate(**{key: getattr(replaced, key) for key in kept} | own)


@dataclass(frozen=True, kw_only=True)
class CallRounding(Record):
    decimals: Annotated[int, whole(0, 6)] = 2
    mode: Literal["half_up", "up", "down"] = "half_up"

    @property
    def decimal_mode(self) -> str:
        modes = {"up": decimal.ROUND_UP, "down": decimal.ROUND_DOWN}
        return modes.get(self.mode, decimal.ROUND_HALF_UP)


@dataclass(frozen=True, kw_only=True)
class Allowance(Record):
    directions: tuple[Code, ...]
    per: Holder = "line"
    rollover: StrictBool = False

    @property
    def size(self) -> int:
        """A month's allowance in billed seconds, messages or kB."""
        raise NotImplementedError


@dataclass(frozen=True, kw_only=True)
class FreeMinutes(Allowance):
    minutes: Amount

    def __post_init__(self) -> None:
        if self.minutes * 60 != self.size:
            raise InputError("minutes: " + _("The minutes must make a whole number of seconds."))

    @property
    def size(self) -> int:
        return int(self.minutes * 60)


@dataclass(frozen=True, kw_only=True)
class FreeUnits(Allowance):
    units: Count

    @property
    def size(self) -> int:
        return self.units


@dataclass(frozen=True, kw_only=True)
class VolumeDiscount(Record):
    start: Annotated[Amount, Field(alias="from")]
    percent: dict[Code, Percent]


@dataclass(frozen=True, kw_only=True)
class MinimumSpend(Record):
    amount: Amount
    per: Holder = "line"


@dataclass(frozen=True, kw_only=True)
class Fee(Record):
    """A monthly or one-off fee. With a quantity of 0 it is only an entry of the price list."""

    name: Code
    amount: Amount
    once: StrictBool = False
    per: Holder = "account"
    quantity: Count = 1
    with_commitment: Amount | None = None
    commitment: Months = 0
    items: Annotated[tuple[Code, ...], _FEW] = ()

    def __post_init__(self) -> None:
        if (self.with_commitment is None) != (not self.commitment):
            raise InputError(_("Give both with_commitment and commitment, or neither."))

    def price(self, committed_months: int) -> Decimal:
        if self.with_commitment is not None and committed_months >= self.commitment:
            return self.with_commitment
        return self.amount


@dataclass(frozen=True, kw_only=True)
class Plan(Record):
    """A plan, or a pack on top of one. A plan's allowances replace the tariff's; a pack's add."""

    name: Code
    monthly: Amount
    rates: dict[Code, PlanRate] = field(default_factory=dict)
    free_minutes: Annotated[tuple[FreeMinutes, ...], Field(max_length=MAX_ALLOWANCES)] | None = None
    free_units: Annotated[tuple[FreeUnits, ...], Field(max_length=MAX_ALLOWANCES)] | None = None


@dataclass(frozen=True, kw_only=True)
class LikeHome(Record):
    """Roaming at home prices. `directions` price what goes to numbers in the zones."""

    zones: Annotated[tuple[Code, ...], Field(min_length=1, max_length=MAX_ENTRIES)]
    directions: Annotated[tuple[Code, ...], Field(max_length=3)] = ()
    billing: BillingRule | None = None


def check_distinct(key: str, starts: Iterable[int | Decimal]) -> None:
    seen = set()
    for start in starts:
        if start in seen:
            raise InputError(
                _("%(place)s: two entries start at %(value)s.")
                % {"place": key, "value": number(start)}
            )
        seen.add(start)
