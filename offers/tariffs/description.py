"""A tariff's terms in words, for the page of price lists."""

import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from decimal import Decimal
from typing import NamedTuple

from offers.base.formats import HARD_SPACE, number
from offers.base.language import current_language
from offers.base.language import gettext as _
from offers.evaluation.wording import direction_name
from offers.tariffs.countries import country_names
from offers.tariffs.prefixes import ANY
from offers.tariffs.tariff import Allowance, FreeMinutes, Plan, Rate, Tariff
from offers.tariffs.zones import ZONE


class DirectionRow(NamedTuple):
    name: str
    numbers: list[str]
    where: str
    price: str


class PlanRow(NamedTuple):
    plan: Plan
    terms: list[str]


class ZoneRow(NamedTuple):
    name: str
    countries: list[str]
    like_home: bool


class Description(NamedTuple):
    tariff: Tariff
    directions: list[DirectionRow]
    allowances: list[str]
    plans: list[PlanRow]
    packs: list[PlanRow]
    zones: list[ZoneRow]


def describe(tariff: Tariff) -> Description:
    at_home = tariff.like_home.zones if tariff.like_home else ()
    return Description(
        tariff,
        [_direction(tariff, name) for name in tariff.directions],
        [_allowance(tariff, allowance) for allowance in tariff.allowances],
        [PlanRow(plan, list(_terms(tariff, plan))) for plan in tariff.plans],
        [PlanRow(pack, list(_terms(tariff, pack))) for pack in tariff.packs],
        [ZoneRow(name, _countries(codes), name in at_home) for name, codes in tariff.zones.items()],
    )


def _countries(codes: Iterable[str]) -> list[str]:
    def order(name: str) -> str:
        letters = unicodedata.normalize("NFD", name.lower()).replace("\u030c", "~")
        plain = letters.encode("ascii", "ignore").decode()
        # In Czech, ch follows h, and a letter with a caron follows the one without.
        return plain.replace("ch", "h~") if current_language() == "cs" else plain

    return sorted((country_names(current_language())[code] for code in codes), key=order)


def _name(direction: str) -> str:
    name = {"sms": "SMS", "mms": "MMS", "data": _("Data")}.get(direction, direction_name(direction))
    return name[:1].upper() + name[1:]


def _names(directions: Iterable[str]) -> str:
    return ", ".join(map(_name, directions))


def _direction(tariff: Tariff, name: str) -> DirectionRow:
    prefixes = tariff.directions[name]
    zones = [_("zone %(name)s") % {"name": p[1:]} for p in prefixes if p.startswith(ZONE)]
    words = {ANY: _("any number"), "+": _("any foreign number")}
    numbers = [*zones, *(words.get(p, p) for p in prefixes if not p.startswith(ZONE))]
    if not (rate := tariff.rated.get(name)):
        return DirectionRow(_name(name), numbers, "", _("not known"))
    places = ", ".join(_("other countries") if place == ANY else place for place in rate.roaming)
    where = places and _("In roaming: %(zones)s") % {"zones": places}
    price = _price(rate) if name in tariff.rates else _("by plan or pack")
    return DirectionRow(_name(name), [] if rate.service == "data" else numbers, where, price)


def _terms(tariff: Tariff, plan: Plan) -> Iterator[str]:
    for allowance in *(plan.free_minutes or ()), *(plan.free_units or ()):
        yield _allowance(tariff, allowance)
    yield from _prices(tariff.rates_of(plan))


def _prices(rates: Mapping[str, Rate]) -> Iterator[str]:
    alike = defaultdict(list)
    for direction, rate in rates.items():
        alike[_price(rate)].append(direction)
    return (f"{_names(directions)}: {price}" for price, directions in alike.items())


def _allowance(tariff: Tariff, allowance: Allowance) -> str:
    if isinstance(allowance, FreeMinutes):
        size = f"{number(allowance.minutes)}{HARD_SPACE}min"
    else:
        rates = [tariff.rated[name] for name in allowance.directions if name in tariff.rated]
        size = _quantity(rates[0].service if rates else "sms", allowance.size)
    text = _("%(directions)s: %(size)s a month included")
    parts = [text % {"directions": _names(allowance.directions), "size": size}]
    if allowance.per == "account":
        parts.append(_("shared by all lines"))
    if allowance.rollover:
        parts.append(_("carried into the next month"))
    return ", ".join(parts)


def _quantity(service: str, units: int) -> str:
    if service != "data":
        return f"{number(units)}{HARD_SPACE}{service.upper()}"
    for name, size in ("GB", 2**20), ("MB", 2**10):
        if units >= size and units * 100 % size == 0:
            return f"{number(Decimal(units) / size)}{HARD_SPACE}{name}"
    return f"{number(units)}{HARD_SPACE}kB"


def _price(rate: Rate) -> str:
    more = rate.off_peak, rate.per_second, rate.connection, rate.added_to, rate.steps, rate.tiers
    if not any((rate.per_minute, rate.price, *more)):
        return _("no charge")
    parts = list(_call_price(rate) if rate.service == "call" else _unit_price(rate))
    caps = {_("at most %(price)s a call"): rate.max_per_call}
    caps[_("at most %(price)s a month")] = rate.max_per_month
    parts += [text % {"price": number(cap, 2)} for text, cap in caps.items() if cap is not None]
    return "; ".join(parts)


def _call_price(rate: Rate) -> Iterator[str]:
    def minute(peak: Decimal | None, off_peak: Decimal | None) -> str:
        text = _("%(price)s a minute") % {"price": number(peak or 0, 2)}
        if off_peak is None:
            return text
        return text + ", " + _("%(price)s off-peak") % {"price": number(off_peak, 2)}

    yield minute(rate.per_minute, rate.off_peak)
    if rate.per_second is not None:
        yield _("%(price)s for each further second") % {"price": number(rate.per_second, 2)}
    for step in rate.steps:
        price = minute(step.per_minute, step.off_peak)
        yield _("after %(amount)s: %(price)s") % {
            "amount": f"{step.after}{HARD_SPACE}s",
            "price": price,
        }
    if rate.connection:
        yield _("%(price)s to connect") % {"price": number(rate.connection, 2)}
    if rate.added_to:
        yield _("on top of the price of “%(direction)s”") % {"direction": _name(rate.added_to)}
    yield _("billed %(rule)s") % {"rule": rate.rule}


def _unit_price(rate: Rate) -> Iterator[str]:
    def each(price: Decimal | None) -> str:
        unit = _quantity(rate.service, rate.unit or 1)
        return _("%(price)s for %(amount)s") % {"price": number(price or 0, 2), "amount": unit}

    yield each(rate.price)
    for tier in rate.tiers:
        after = _quantity(rate.service, tier.after)
        yield _("after %(amount)s: %(price)s") % {"amount": after, "price": each(tier.price)}
    if rate.block:
        yield _("in blocks of %(amount)s") % {"amount": _quantity(rate.service, rate.block)}
    if rate.billing:
        yield _("billed %(rule)s") % {"rule": rate.rule}
