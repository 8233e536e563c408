"""Prices calls one by one and second by second. It shares no code with the product."""

import math
from collections import Counter, defaultdict
from datetime import UTC, datetime, timedelta
from fractions import Fraction
from zoneinfo import ZoneInfo

import holidays

HOLIDAYS = holidays.country_holidays("CZ")
PRAGUE = ZoneInfo("Europe/Prague")


def haler(amount):
    return Fraction(math.floor(amount * 100 + Fraction(1, 2)), 100)


def national(number):
    number = number.replace(" ", "")
    return ("+" + number[2:] if number.startswith("00") else number).removeprefix("+420")


def direction_of(tariff, number, service):
    matches = [
        (len(prefix.strip("*")), name)
        for name, prefixes in tariff["directions"].items()
        for prefix in prefixes
        if national(number).startswith(prefix.strip("*"))
        and tariff["rates"].get(name, {}).get("service", "call") == service
    ]
    name = max(matches)[1] if matches else None
    return name if name in tariff["rates"] else None


def is_peak(tariff, moment):
    if "peak" not in tariff:
        return True
    working = moment.weekday() < 5 and moment.date() not in HOLIDAYS
    return working and tariff["peak"]["from"] <= f"{moment:%H:%M}" < tariff["peak"]["to"]


def price_of_second(tariff, rate, index, first, peak):
    def of(prices):
        return Fraction(prices.get("per_minute" if peak else "off_peak", prices["per_minute"])) / 60

    begun = [step for step in rate.get("steps", []) if step["after"] <= index]
    price = of(max(begun, key=lambda step: step["after"]) if begun else rate)
    if not begun and index >= first and "per_second" in rate and (peak or "off_peak" not in rate):
        price = Fraction(rate["per_second"])
    return price + (of(tariff["rates"][rate["added_to"]]) if "added_to" in rate else 0)


def cost_of_call(tariff, rate, start, first, billed, unpaid):
    split = tariff.get("band_crossing") == "split"
    instant = start.replace(tzinfo=PRAGUE).astimezone(UTC)
    edges = sorted({0, first, *(step["after"] for step in rate.get("steps", []))})
    seconds = Counter()
    for index in range(billed):
        if index == 0 or (split and (start.second + index) % 60 == 0):
            peak = is_peak(tariff, (instant + timedelta(seconds=index)).astimezone(PRAGUE))
        if index in edges:
            edge = index
        seconds[edge, peak] += 1
    time = sum(
        count * price_of_second(tariff, rate, edge, first, peak)
        for (edge, peak), count in seconds.items()
    )
    cost = time * Fraction(unpaid, billed) + Fraction(rate.get("connection", 0))
    cost = min(cost, Fraction(rate.get("max_per_call", cost)))
    if rounding := tariff.get("call_rounding"):
        scaled = cost * 10 ** rounding["decimals"]
        whole = {
            "up": math.ceil(scaled),
            "down": math.floor(scaled),
            "half_up": math.floor(scaled + Fraction(1, 2)),
        }[rounding["mode"]]
        cost = Fraction(whole, 10 ** rounding["decimals"])
    return cost


def cost_of_units(rate, units):
    while units % rate.get("block", 1):
        units += 1
    tiers = sorted([(0, rate["price"]), *((t["after"], t["price"]) for t in rate.get("tiers", []))])
    prices = Counter([p for after, p in tiers if after <= unit][-1] for unit in range(units))
    return sum(Fraction(price) * count for price, count in prices.items()) / Fraction(
        rate.get("unit", 1)
    )


class Pool:
    def __init__(self, rule):
        self.rule = rule
        self.size = rule["minutes"] * 60 if "minutes" in rule else rule["units"]
        self.carried = self.own = 0

    def new_month(self):
        self.carried = self.own if self.rule["rollover"] else 0
        self.own = self.size

    def take(self, wanted):
        old = min(wanted, self.carried)
        new = min(wanted - old, self.own)
        self.carried -= old
        self.own -= new
        return old + new


def month_of(tariff, records, lines, pools, counts):
    costs, units = defaultdict(Fraction), Counter()
    for start, line, number, service, quantity in records:
        name = direction_of(tariff, number, service)
        if not quantity or not name:
            counts["unrated" if quantity else "unanswered"] += 1
            continue
        counts[{"call": "calls", "sms": "messages", "data": "data_sessions"}[service]] += 1
        rate = tariff["rates"][name]
        billing = rate.get("billing", "60+1" if service == "call" else "1+1")
        first, step = map(int, billing.split("+"))
        billed = first
        while billed < quantity:
            billed += step
        unpaid = billed
        for (_index, holder), pool in pools.items():
            if holder in (line, "account") and name in pool.rule["directions"]:
                unpaid -= pool.take(unpaid)
        if service == "call":
            costs[line, name] += cost_of_call(tariff, rate, start, first, billed, unpaid)
        else:
            units[line, name] += unpaid
    for (line, name), count in units.items():
        costs[line, name] = cost_of_units(tariff["rates"][name], count)
    for (line, name), cost in costs.items():
        costs[line, name] = min(cost, Fraction(tariff["rates"][name].get("max_per_month", cost)))
    return settled(tariff, costs, lines)


def settled(tariff, costs, lines):
    percent = {}
    for tier in sorted(tariff.get("volume_discounts", []), key=lambda t: Fraction(t["from"])):
        if Fraction(tier["from"]) <= sum(costs.values()):
            percent = tier["percent"]
    paid = {
        key: cost * (100 - Fraction(percent.get(key[1], 0))) / 100 for key, cost in costs.items()
    }
    shortfall = 0
    if minimum := tariff.get("minimum_spend"):
        for group in [[line] for line in lines] if minimum["per"] == "line" else [lines]:
            spent = sum(cost for (line, _name), cost in paid.items() if line in group)
            shortfall += max(Fraction(minimum["amount"]) - spent, 0)
    directions = {
        name: haler(sum(cost for key, cost in paid.items() if key[1] == name))
        for name in tariff["rates"]
    }
    return {"directions": directions, "shortfall": haler(shortfall)}


def reference_bill(tariff, rows):
    """The counts, and each month's directions and shortfall."""
    records = [
        (datetime.fromisoformat(start), national(line), number, service, int(seconds or kb or 0))
        for start, line, number, seconds, service, kb in rows
    ]
    records = [(*r[:4], 1) if r[3] == "sms" else r for r in records]
    records.sort(key=lambda record: record[0])
    lines = sorted({record[1] for record in records})
    pools = {
        (index, holder): Pool(rule)
        for index, rule in enumerate(tariff.get("free_minutes", []) + tariff.get("free_units", []))
        for holder in (lines if rule["per"] == "line" else ["account"])
    }
    counts, months = Counter(), {}
    day = records[0][0].replace(day=1, hour=0, minute=0, second=0)
    while day <= records[-1][0]:
        for pool in pools.values():
            pool.new_month()
        own = [r for r in records if (r[0].year, r[0].month) == (day.year, day.month)]
        months[f"{day:%Y-%m}"] = month_of(tariff, own, lines, pools, counts)
        day = (day + timedelta(32)).replace(day=1)
    return counts, months
