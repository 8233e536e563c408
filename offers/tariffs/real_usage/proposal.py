"""Proposes a mobile tender's items from its records. It adds and recounts, and deletes nothing."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from itertools import count
from math import ceil

from offers.base.language import gettext as _
from offers.evaluation.item_usage import HOME, ItemUsage
from offers.evaluation.tender import Entry, Item, Tender
from offers.tariffs.real_usage.item_bill import beyond, data_by_month, sufficient
from offers.tariffs.real_usage.item_guess import KEEPS, ORDINARY, guess, is_one_off
from offers.tariffs.real_usage.item_zones import ZONES
from offers.tariffs.real_usage.links import Links, usage_of
from offers.tariffs.real_usage.metering import EXACT, FREE, HOME_DATA, Meter, Reading, Traffic
from offers.tariffs.real_usage.wording import usage_name
from offers.tariffs.sample import Direction

UNLIMITED_FROM = 400
"""A line's minutes and SMS a month from which an unlimited plan usually pays."""
_PACKS = (1, 3, 6, 30, 200)


@dataclass(frozen=True)
class Proposed:
    """`before` is None for a new item."""

    item: Item
    before: Item | None


def propose(
    tender: Tender, lot: str, directions: Sequence[Direction], meter: Meter, unlimited_from: int
) -> list[Proposed]:
    codes = [direction.code for direction in directions]
    before = {entry.code: entry for entry in tender.entries[lot] if isinstance(entry, Item)}
    entries = [_linked(entry, codes) for entry in tender.entries[lot]]
    taken = {entry.code for entry in entries}

    def new(group: int, usage: ItemUsage, name: str = "") -> Item:
        code = next(x for number in count(1) if (x := f"{group}.{number}") not in taken)
        taken.add(code)
        return Item(
            code=code,
            name=name or usage_name(usage, directions),
            unit={"call": "min", "data": "MB"}.get(usage.kind) or _("pcs"),
            quantity=Decimal(0),
            per="contract" if usage == KEEPS else "month",
            section=(_("Activation"), _("Monthly fees"), _("Calls, messages and data"))[group - 1],
            lot=lot,
            usage=usage,
        )

    # Codes are given once it is known which of the candidates the records need.
    candidates = [
        Item(code=f"\x01{place}", quantity=Decimal(0), per="month", usage=usage)
        for place, usage in enumerate(_lacking(Links(entries, meter), codes))
    ]
    used = _used(tender, Links([*entries, *candidates], meter), unlimited_from)
    found = []
    if not any(map(is_one_off, before.values())):
        voice = {line for line, fixed in meter.voice_lines.items() if not fixed}
        data = {x.line for x in meter.readings if x.traffic == HOME_DATA} - set(meter.voice_lines)
        for name, lines in (
            (_("Activation of a voice SIM"), voice),
            (_("Activation of a data SIM"), data),
        ):
            if lines:
                found.append(
                    Proposed(replace(new(1, KEEPS, name), quantity=Decimal(len(lines))), None)
                )
    for entry in entries:
        if isinstance(entry, Item) and entry.code in used:
            quantity = ceil(used[entry.code] * (1 if entry.per == "month" else tender.months))
            found.append(Proposed(replace(entry, quantity=Decimal(quantity)), before[entry.code]))
        elif isinstance(entry, Item) and entry != before[entry.code]:
            found.append(Proposed(entry, before[entry.code]))
    for candidate in candidates:
        usage = usage_of(candidate)
        # Traffic that only unlimited lines have still needs a price, for the other lines.
        if quantity := max(ceil(used.get(candidate.code, 0)), int(usage.is_traffic)):
            item = new(3 if usage.is_traffic else 2, usage)
            found.append(Proposed(replace(item, quantity=Decimal(quantity)), None))
    return found


def _linked(entry: Entry, directions: Sequence[str]) -> Entry:
    if isinstance(entry, Item) and not entry.usage:
        return replace(entry, usage=guess(entry, directions))
    return entry


def _lacking(links: Links, directions: Sequence[str]) -> Iterator[ItemUsage]:
    """The plans, packs and traffic that the lot has no rows for."""
    meter, ordinary = links.meter, tuple(code for code in ORDINARY if code in directions)
    planned = {usage_of(plan).fixed_line for plan in links.plans}
    for fixed in sorted(set(meter.voice_lines.values()) - planned):
        if ordinary:
            yield ItemUsage(kind="plan", directions=ordinary, fixed_line=fixed)
        yield ItemUsage(kind="plan", fixed_line=fixed)
    if not links.packs and HOME_DATA not in links.claims:
        yield from (ItemUsage(kind="pack", megabytes=size * 1024) for size in _PACKS)
        yield ItemUsage(kind="pack")
    lacking = links.chargeable - set(links.claims) - {HOME_DATA}
    services = ("call", "sms", "mms", "data")

    def order(x: Traffic) -> tuple[object, ...]:
        zone = ZONES.index(x.zone) if x.zone else -1
        return (
            x.place != HOME,
            x.place == HOME and zone >= 0,
            services.index(x.service),
            not x.incoming,
            x.place,
            zone,
            x.direction != "mobile",
            repr(x),
        )

    chosen: list[ItemUsage] = []
    for traffic in sorted(lacking, key=order):
        if not any(map(traffic.priced_by, chosen)):
            # The widest item that shares no record with another row.
            taken = [*links.claims, *(x for x in lacking if any(map(x.priced_by, chosen)))]
            fitting = (
                x for x in _usages(traffic, ordinary) if not any(y.priced_by(x) for y in taken)
            )
            if usage := next(fitting, None):
                chosen.append(usage)
    yield from chosen


def _usages(traffic: Traffic, ordinary: tuple[str, ...]) -> Iterator[ItemUsage]:
    roaming = () if traffic.place == HOME else (traffic.place,)
    usage = ItemUsage(kind=traffic.service, roaming=roaming, incoming=traffic.incoming)
    if roaming:
        yield usage
    if traffic.zone:
        if traffic.service != "call":
            yield replace(usage, zones=ZONES)
        yield replace(usage, zones=(traffic.zone,))
    elif traffic.direction not in ("", FREE):
        if traffic.service != "call" and traffic.direction in ordinary:
            yield replace(usage, directions=ordinary)
        yield replace(usage, directions=(traffic.direction,))


def _used(tender: Tender, links: Links, unlimited_from: int) -> dict[str, Fraction]:
    """Each row's quantity in the average month. A row whose service the bills lack is not here."""
    meter, months = links.meter, len(links.meter.months)
    by_line: dict[str, list[Reading]] = defaultdict(list)
    for reading in meter.readings:
        by_line[reading.line].append(reading)
    exact, of_calls = meter.rules.index(EXACT), meter.rules.index(tender.billing)
    lines: Counter[str] = Counter()
    units: Counter[str] = Counter()
    for line in {*by_line, *meter.voice_lines}:
        readings, plan = by_line[line], None
        if plans := sorted(links.plans_for(line), key=lambda x: len(usage_of(x).directions)):
            ordinary = (x for x in readings if links.includes(plans[-1], x.traffic))
            sixtieths = sum(
                x.billed[of_calls] if x.traffic.service == "call" else 60 * x.billed[exact]
                for x in ordinary
            )
            plan = plans[-1] if sixtieths >= unlimited_from * 60 * months else plans[0]
            lines[plan.code] += 1
        data = data_by_month(readings, exact)
        fitting = sufficient(links.packs, max(data.values())) if data.total() else []
        if pack := min(fitting, key=lambda x: usage_of(x).megabytes or 10**10, default=None):
            lines[pack.code] += 1
        for row in links.claims.get(HOME_DATA, ())[:1]:
            units[row.code] += sum(beyond(pack, kilobytes) for kilobytes in data.values())
        for reading in readings:
            traffic = reading.traffic
            if traffic != HOME_DATA and not (plan and links.includes(plan, traffic)):
                for row in links.claims.get(traffic, ())[:1]:
                    rule = usage_of(row).billing or (
                        tender.billing if traffic.service == "call" else EXACT
                    )
                    units[row.code] += reading.billed[meter.rules.index(rule)]
    services, networks = {x.service for x in meter.counts}, set(meter.voice_lines.values())
    return {
        **{
            x.code: Fraction(lines[x.code])
            for x in links.plans
            if usage_of(x).fixed_line in networks
        },
        **{x.code: Fraction(lines[x.code]) for x in links.packs if "data" in services},
        **{
            row.code: Fraction(units[row.code], usage_of(row).size * months)
            for row in links.traffic_rows
            if usage_of(row).kind in services
        },
    }
