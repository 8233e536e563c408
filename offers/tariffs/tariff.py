"""A tariff. Its dataclass, with those in `terms`, is also the layout of the tariff file."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from typing import Annotated, Any, Literal, NamedTuple

from pydantic import Field, StrictBool

from offers.base import jsonfile
from offers.base.errors import InputError, quoted
from offers.base.formats import number
from offers.base.jsonfile import Record
from offers.base.language import gettext as _
from offers.base.values import Code, Day, Name, Percent, Text, whole
from offers.evaluation.tender import Tender
from offers.tariffs.countries import Country
from offers.tariffs.prefixes import MAX_DIRECTIONS
from offers.tariffs.terms import (
    MAX_ALLOWANCES,
    MAX_CALL_SECONDS,
    MAX_ENTRIES,
    MAX_PRICE,
    MAX_PRICE_OF_SECOND,
    MAX_QUANTITY,
    TICKS,
    Allowance,
    CallRounding,
    Clock,
    Count,
    Fee,
    FreeMinutes,
    FreeUnits,
    Holder,
    LikeHome,
    MinimumSpend,
    Months,
    Peak,
    Plan,
    PlanRate,
    Price,
    PriceOfSecond,
    Rate,
    Service,
    Size,
    Step,
    Tier,
    VolumeDiscount,
    check_distinct,
)
from offers.tariffs.zones import ZONE, PrefixOrZone, check_zones, zone_owners

__all__ = [
    "FORMAT",
    "MAX_ALLOWANCES",
    "MAX_CALL_SECONDS",
    "MAX_ENTRIES",
    "MAX_PLANS",
    "MAX_PRICE",
    "MAX_PRICE_OF_SECOND",
    "MAX_QUANTITY",
    "MAX_ZONE_PREFIXES",
    "TICKS",
    "Allowance",
    "CallRounding",
    "Choice",
    "Clock",
    "Count",
    "Fallback",
    "Fee",
    "FreeMinutes",
    "FreeUnits",
    "Holder",
    "LikeHome",
    "MinimumSpend",
    "Months",
    "Peak",
    "Plan",
    "PlanRate",
    "Price",
    "PriceList",
    "PriceOfSecond",
    "Rate",
    "Scope",
    "Service",
    "Size",
    "Step",
    "Tariff",
    "Tier",
    "VolumeDiscount",
    "of_bids",
    "read",
    "structure",
    "unstructure",
    "write",
]

FORMAT = "tenderapp-tariff/1"
MAX_ZONE_PREFIXES = 20_000
MAX_PLANS = 30
_FEW = Field(max_length=MAX_ENTRIES)


class Scope(NamedTuple):
    """The records among which prefixes compete. `roaming` is blank at home."""

    service: str
    incoming: bool
    roaming: str


@dataclass(frozen=True)
class Choice:
    """What a line can be on, and the terms that then hold. A plain tariff has one choice."""

    plan: Plan | None
    pack: Plan | None
    rates: dict[str, Rate]
    allowances: tuple[Allowance, ...]


@dataclass(frozen=True, kw_only=True)
class PriceList(Record):
    """A tariff that falls back on no other."""

    format: Literal["tenderapp-tariff/1"] = "tenderapp-tariff/1"
    name: Name = ""
    valid_from: Day | None = None
    notes: Text = ""
    billing_day: Annotated[int, whole(1, 28)] = 1
    pro_rata: StrictBool = False
    zones: Annotated[dict[Code, Annotated[tuple[Country, ...], Field(max_length=300)]], _FEW] = (
        field(default_factory=dict)
    )
    like_home: LikeHome | None = None
    directions: Annotated[dict[Code, tuple[PrefixOrZone, ...]], Field(max_length=MAX_DIRECTIONS)]
    peak: Peak | None = None
    band_crossing: Literal["start", "split"] = "start"
    rates: dict[Code, Rate] = field(default_factory=dict)
    call_rounding: CallRounding | None = None
    free_minutes: Annotated[tuple[FreeMinutes, ...], Field(max_length=MAX_ALLOWANCES)] = ()
    free_units: Annotated[tuple[FreeUnits, ...], Field(max_length=MAX_ALLOWANCES)] = ()
    plans: Annotated[tuple[Plan, ...], Field(max_length=MAX_PLANS)] = ()
    packs: Annotated[tuple[Plan, ...], Field(max_length=MAX_PLANS)] = ()
    volume_discounts: Annotated[tuple[VolumeDiscount, ...], _FEW] = ()
    minimum_spend: MinimumSpend | None = None
    commitment: Months = 0
    fees: Annotated[tuple[Fee, ...], _FEW] = ()

    def __post_init__(self) -> None:
        for place, direction in self._references():
            if direction not in self.directions:
                raise InputError(
                    _("%(place)s: “%(direction)s” is not one of the tariff's directions.")
                    % {"place": place, "direction": quoted(direction)}
                )
        for direction, rate in self.rates.items():
            self._check_rate(f"rates.{quoted(direction)}", rate, self.rates)
        self._check_plans()
        for place, allowance in self._all_allowances():
            self._check_services(f"{place}.directions", allowance)
        check_distinct("volume_discounts", (tier.start for tier in self.volume_discounts))
        self._check_zones()
        self.scopes()

    def _placed_plans(self) -> Iterator[tuple[str, Plan]]:
        for key in "plans", "packs":
            for index, plan in enumerate(getattr(self, key)):
                yield f"{key}[{index} “{quoted(plan.name)}”].", plan

    def _all_allowances(self) -> Iterator[tuple[str, Allowance]]:
        for place, holder in ("", self), *self._placed_plans():
            for key in "free_minutes", "free_units":
                for index, allowance in enumerate(getattr(holder, key) or ()):
                    yield f"{place}{key}[{index}]", allowance

    def _references(self) -> Iterator[tuple[str, str]]:
        yield from (("rates", direction) for direction in self.rates)
        for place, plan in self._placed_plans():
            yield from ((f"{place}rates", direction) for direction in plan.rates)
        for place, allowance in self._all_allowances():
            yield from ((f"{place}.directions", name) for name in allowance.directions)
        for index, tier in enumerate(self.volume_discounts):
            yield from ((f"volume_discounts[{index}].percent", name) for name in tier.percent)
        if self.like_home:
            yield from (("like_home.directions", name) for name in self.like_home.directions)

    def _check_rate(self, place: str, rate: Rate, rates: dict[str, Rate]) -> None:
        if rate.has_bands and not self.peak:
            raise InputError(
                _("%(place)s: off_peak needs the tariff's peak hours.") % {"place": place}
            )
        if rate.added_to is not None:
            base = rates.get(rate.added_to)
            if not base or base.service != "call" or base.added_to is not None:
                raise InputError(
                    _("%(place)s: added_to must name a direction with a call rate of its own.")
                    % {"place": place}
                )

    def _check_services(self, place: str, allowance: Allowance) -> None:
        services = {self.rated[name].service for name in allowance.directions if name in self.rated}
        allowed = [{"call"}] if isinstance(allowance, FreeMinutes) else [{"sms", "mms"}, {"data"}]
        if not any(services <= wanted for wanted in allowed):
            raise InputError(
                _("%(place)s: free minutes cover calls; free units cover either messages or data.")
                % {"place": place}
            )

    def _check_plans(self) -> None:
        names = [plan.name for plan in (*self.plans, *self.packs)]
        if twice := next((name for name in names if names.count(name) > 1), None):
            raise InputError(
                "plans: " + _("The name “%(name)s” is there twice.") % {"name": quoted(twice)}
            )
        for choice in self.choices:
            label = " + ".join(quoted(plan.name) for plan in (choice.plan, choice.pack) if plan)
            for direction, rate in choice.rates.items():
                self._check_rate(f"“{label}”: rates.{quoted(direction)}", rate, choice.rates)
        shared = [place for place, entry in self._all_allowances() if entry.per == "account"]
        if self.minimum_spend and self.minimum_spend.per == "account":
            shared.append("minimum_spend")
        if any(tier.start for tier in self.volume_discounts):
            shared.append("volume_discounts")
        if shared and len(self.choices) > 1:
            raise InputError(
                _(
                    "%(place)s: with a choice of plans or packs, nothing may depend on the whole "
                    "account's use, because one line's cheapest plan would depend on the others."
                )
                % {"place": shared[0]}
            )

    def _check_zones(self) -> None:
        used = [
            (f"directions.{quoted(direction)}", prefix.removeprefix(ZONE))
            for direction, prefixes in self.directions.items()
            for prefix in prefixes
            if prefix.startswith(ZONE)
        ]
        like_home = self.like_home or LikeHome(zones=())
        check_zones(self.zones, [*used, *(("like_home.zones", name) for name in like_home.zones)])
        services = {
            rate.service
            for name in like_home.directions
            if (rate := self.rated.get(name)) and not rate.roaming and not rate.incoming
        }
        if len(services - {"data"}) < len(like_home.directions):
            raise InputError(
                "like_home.directions: "
                + _("Name at most one priced home direction each for calls, SMS and MMS.")
            )

    @cached_property
    def rated(self) -> dict[str, Rate]:
        """The first rate of each direction that the tariff, a plan or a pack prices."""
        found = dict(self.rates)
        for place, plan in self._placed_plans():
            for direction, written in plan.rates.items():
                try:
                    rate = written.over(found.get(direction))
                    first = found.setdefault(direction, rate)
                    if _records_of(rate) != _records_of(first):
                        raise InputError(
                            _("A direction has the same service, roaming and incoming everywhere.")
                        )
                except InputError as error:
                    raise InputError(f"{place}rates.{quoted(direction)}: {error}") from None
        return found

    @cached_property
    def choices(self) -> tuple[Choice, ...]:
        """Each plan alone and then with each pack, in the order that settles a tie."""
        found = []
        packs = [(pack, self.rates_of(pack)) for pack in self.packs]
        for plan in self.plans or (None,):
            rates, minutes, units = self.rates, self.free_minutes, self.free_units
            if plan:
                rates = rates | self.rates_of(plan)
                minutes = minutes if plan.free_minutes is None else plan.free_minutes
                units = units if plan.free_units is None else plan.free_units
            found.append(Choice(plan, None, rates, (*minutes, *units)))
            for pack, own in packs:
                more = (*(pack.free_minutes or ()), *(pack.free_units or ()))
                found.append(Choice(plan, pack, rates | own, (*minutes, *units, *more)))
        return tuple(found)

    def rates_of(self, plan: Plan) -> dict[str, Rate]:
        """A plan's or pack's own rates, with what they inherit."""
        return {name: rate.over(self.rated[name]) for name, rate in plan.rates.items()}

    def scopes(self) -> dict[Scope, dict[str, str]]:
        """The direction of each prefix, by scope. A direction without a rate is for calls.

        A blank direction is a part of a zone's prefix that belongs to another country.
        """
        found: dict[Scope, dict[str, tuple[str, ...]]] = defaultdict(dict)
        for direction, prefixes in self.directions.items():
            rate = self.rated.get(direction) or Rate(per_minute=Decimal(0))
            for place in rate.roaming or ("",):
                found[Scope(rate.service, rate.incoming, place.lower())][direction] = prefixes
        scopes, count = {}, 0
        for scope, directions in found.items():
            scopes[scope] = zone_owners(directions, self.zones)
            written = sum(len(prefixes) or 1 for prefixes in directions.values())
            count += max(written, len(scopes[scope]))
            if count > MAX_ZONE_PREFIXES:
                raise InputError(
                    _(
                        "directions: there are more than %(limit)s prefixes, "
                        "counted once in each zone."
                    )
                    % {"limit": number(MAX_ZONE_PREFIXES)}
                )
        return scopes

    @property
    def allowances(self) -> tuple[Allowance, ...]:
        return (*self.free_minutes, *self.free_units)

    def discount_at(self, spend: Any) -> VolumeDiscount | None:
        """The highest tier that a month's spend reaches."""
        reached = (tier for tier in self.volume_discounts if tier.start <= spend)
        return max(reached, key=lambda tier: tier.start, default=None)


@dataclass(frozen=True, kw_only=True)
class Fallback(Record):
    """A copy of a price list, whose rates less `percent` price whatever a tariff does not."""

    percent: Percent = Decimal(0)
    plan: Code | None = None
    price_list: PriceList

    def __post_init__(self) -> None:
        if self.plan and all(plan.name != self.plan for plan in self.price_list.plans):
            raise InputError(
                _("plan: the price list has no plan “%(name)s”.") % {"name": quoted(self.plan)}
            )

    @cached_property
    def rates(self) -> dict[str, Rate]:
        listed = self.price_list
        plan = next((plan for plan in listed.plans if plan.name == self.plan), None)
        return listed.rates | (listed.rates_of(plan) if plan else {})


@dataclass(frozen=True, kw_only=True)
class Tariff(PriceList):
    fallback: Fallback | None = None


def _records_of(rate: Rate) -> tuple[str, bool, set[str]]:
    return rate.service, rate.incoming, {place.lower() for place in rate.roaming}


def structure(value: Any) -> Tariff:
    return jsonfile.structure(Tariff, value)


def read(data: bytes) -> Tariff:
    return structure(jsonfile.parse(data))


def of_bids(tender: Tender) -> dict[str, Tariff]:
    """The tariffs that bids carry, by the bid's id. An error names its place in the tender file."""
    found = {}
    for index, bid in enumerate(tender.bids):
        if bid.tariff is not None:
            try:
                found[bid.id] = structure(bid.tariff)
            except InputError as error:
                raise InputError(f"bids[{index} “{quoted(bid.id)}”].tariff: {error}") from None
    return found


def unstructure(tariff: Tariff) -> dict[str, Any]:
    return {"format": FORMAT, **jsonfile.unstructure(tariff)}


def write(tariff: Tariff) -> str:
    return jsonfile.render(unstructure(tariff))
