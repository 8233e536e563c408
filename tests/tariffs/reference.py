"""Prices calls one by one and second by second. It shares no code with the product."""

import math
from collections import Counter, defaultdict
from datetime import UTC, date, datetime, timedelta
from fractions import Fraction
from itertools import product
from zoneinfo import ZoneInfo

import holidays

HOLIDAYS = holidays.country_holidays("CZ")
PRAGUE = ZoneInfo("Europe/Prague")
# The countries that the seeded records use. A longer prefix stands first.
CALLED = {"+1876": "JM", "+49": "DE", "+43": "AT", "+41": "CH", "+1": "US"}
WRITTEN = {"Německo": "DE", "AUT": "AT", "svycarsko": "CH", "US": "US", "Japan": "JP"}


def haler(amount):
    return Fraction(math.floor(amount * 100 + Fraction(1, 2)), 100)


def national(number):
    number = number.replace(" ", "")
    return ("+" + number[2:] if number.startswith("00") else number).removeprefix("+420")


def country_called(number):
    return next((c for prefix, c in CALLED.items() if number.startswith(prefix)), None)


def best_match(tariff, terms, number, service, incoming, place):
    """Among the directions for one place, the one with the longest prefix. A zone is a prefix."""
    matches, zones = [], list(tariff.get("zones", {}))
    for name, prefixes in tariff["directions"].items():
        rate = terms.get(name, {})
        scope = rate.get("service", "call"), rate.get("incoming", False)
        if scope != (service, incoming) or place not in rate.get("roaming", [""]):
            continue
        for prefix in prefixes:
            if prefix[0] != "@" and number.startswith(prefix.strip("*")):
                matches.append((len(prefix.strip("*")), 0, name))
            elif prefix[0] == "@" and country_called(number) in tariff["zones"][prefix[1:]]:
                length = len(next(code for code in CALLED if number.startswith(code)))
                matches.append((length, -1 - zones.index(prefix[1:]), name))
    return max(matches)[2] if matches else None


def direction_of(tariff, terms, record):
    """The direction, "incoming" or None; and the billing of roaming at home prices, if any."""
    _start, _line, number, service, _quantity, text, incoming = record
    country, zones = WRITTEN.get(text), tariff.get("zones", {})
    if not text:
        found = best_match(tariff, terms, number, service, incoming, "")
        return found or ("incoming" if incoming else None), None
    inside = [zone for zone, members in zones.items() if country in members or zone == text]
    rule = tariff.get("like_home", {"zones": []})
    if set(inside) & set(rule["zones"]):
        billing = rule.get("billing") if service == "call" else None
        if incoming:
            return "incoming", None
        if service == "data" or not number.startswith("+"):
            return best_match(tariff, terms, number, service, False, ""), billing
        if any(country_called(number) in zones[zone] for zone in rule["zones"]):
            named = [n for n in rule.get("directions", []) if service == "call"]
            return (*named, best_match(tariff, terms, "601", service, False, ""))[0], billing
    named = any(text in rate.get("roaming", []) for rate in terms.values())
    known = not zones or country or inside or named
    for place in [*([] if text in zones else [text]), *inside, *(["*"] if known else [])]:
        if found := best_match(tariff, terms, number, service, incoming, place):
            return found, None
    return None, None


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

    def new_month(self, share):
        self.carried = self.own if self.rule["rollover"] else 0
        self.own = math.floor(self.size * share)

    def take(self, wanted):
        old = min(wanted, self.carried)
        new = min(wanted - old, self.own)
        self.carried -= old
        self.own -= new
        return old + new


def plans_of(tariff):
    return [*tariff.get("plans", []), *tariff.get("packs", [])]


def first_rates(tariff):
    found = dict(tariff["rates"])
    for plan in plans_of(tariff):
        found = plan.get("rates", {}) | found
    return found


def under(tariff, plan, pack):
    """The tariff as it is for a line with this plan and pack."""
    rates, first = dict(tariff["rates"]), first_rates(tariff)
    for name, rate in [*plan.get("rates", {}).items(), *pack.get("rates", {}).items()]:
        kept = ("service", "roaming", "incoming", "billing", "unit")
        rates[name] = {key: first[name][key] for key in kept if key in first[name]} | rate
    keys = "free_minutes", "free_units"
    free = [rule for key in keys for rule in plan.get(key, tariff.get(key, []))]
    free += [rule for key in keys for rule in pack.get(key, [])]
    return tariff | {"rates": rates, "free": free}


def pricing(terms, first, record):
    """Who prices a record: (is it the list, its terms, direction, billing); or why nobody does."""
    if record[3] == "call" and not record[4]:
        return "incoming" if record[6] else "unanswered"
    name, billing = direction_of(terms, first, record)
    if name in terms["rates"]:
        return False, terms, name, billing
    if name != "incoming" and (fallback := terms.get("fallback")):
        listed = fallback["price_list"]
        plan = next((p for p in plans_of(listed) if p["name"] == fallback.get("plan")), {})
        name, billing = direction_of(listed, first_rates(listed), record)
        if name in (listed := under(listed, plan, {}))["rates"]:
            return True, listed, name, billing
    return "incoming" if name == "incoming" else "unrated"


def month_of(terms, first, records, pools):
    """The cost by line, by whether it is the price list's, and by direction."""
    costs, units, rates = defaultdict(Fraction), Counter(), {}
    for record in records:
        start, line, _number, service, quantity = record[:5]
        if isinstance(found := pricing(terms, first, record), str):
            continue
        listed, tariff, name, billing = found
        rates[line, listed, name] = rate = tariff["rates"][name]
        billing = billing or rate.get("billing", "60+1" if service == "call" else "1+1")
        block, step = map(int, billing.split("+"))
        billed = block
        while billed < quantity:
            billed += step
        unpaid = billed
        for (_index, holder), pool in pools.items():
            if not listed and holder in (line, "account") and name in pool.rule["directions"]:
                unpaid -= pool.take(unpaid)
        if service == "call":
            costs[line, listed, name] += cost_of_call(tariff, rate, start, block, billed, unpaid)
        else:
            units[line, listed, name] += unpaid
    for key, count in units.items():
        costs[key] = cost_of_units(rates[key], count)
    for key, cost in costs.items():
        costs[key] = min(cost, Fraction(rates[key].get("max_per_month", cost)))
        if key[1]:
            costs[key] *= (100 - Fraction(terms["fallback"]["percent"])) / 100
    return costs


def settled(tariff, costs, taken, share):
    """A month's exact amounts, with each line on the plan and pack that it has `taken`."""
    percent = {}
    for tier in sorted(tariff.get("volume_discounts", []), key=lambda t: Fraction(t["from"])):
        if Fraction(tier["from"]) <= sum(costs.values()):
            percent = tier["percent"]
    amounts, spent = defaultdict(Fraction), defaultdict(Fraction)
    for (line, listed, name), cost in costs.items():
        paid = cost if listed else cost * (100 - Fraction(percent.get(name, 0))) / 100
        amounts["listed" if listed else "directions", name] += paid
        spent[line] += paid
    if minimum := tariff.get("minimum_spend"):
        for group in [[line] for line in taken] if minimum["per"] == "line" else [taken]:
            lacking = Fraction(minimum["amount"]) * share - sum(spent[line] for line in group)
            amounts["shortfall", ""] += max(lacking, 0)
    for plan in (plan for choice in taken.values() for plan in choice if plan):
        amounts["monthly_fees", plan["name"]] += Fraction(plan["monthly"]) * share
    for fee in tariff.get("fees", []):
        times = len(taken) if fee["per"] == "line" else 1
        amounts["monthly_fees", fee["name"]] += Fraction(fee["amount"]) * times * share
    return amounts


def billing_periods(tariff, records, period):
    """The days of each billing period that are billed, and the share that they pay."""
    first, last = period or (records[0][0].date(), records[-1][0].date())
    day, name, days = date(first.year - 1, 1, 1), None, defaultdict(list)
    while day < last + timedelta(40):
        name = f"{day:%Y-%m}" if day.day == tariff.get("billing_day", 1) else name
        days[name].append(day)
        day += timedelta(1)
    found = {}
    for name, whole in days.items():
        if part := [day for day in whole if first <= day <= last]:
            partly = period and tariff.get("pro_rata")
            found[name] = set(part), Fraction(len(part), len(whole)) if partly else 1
    return found


def costs_by_month(terms, first, records, lines, periods):
    pools = {
        (index, holder): Pool(rule)
        for index, rule in enumerate(terms["free"])
        for holder in (lines if rule["per"] == "line" else ["account"])
    }
    months = {}
    for name, (days, share) in periods.items():
        for pool in pools.values():
            pool.new_month(share)
        months[name] = month_of(terms, first, [r for r in records if r[0].date() in days], pools)
    return months


def read(row):
    start, line, number, seconds, service, kb, roaming, way = [*row, "", ""][:8]
    quantity = 1 if service == "sms" else int(seconds or kb or 0)
    if way:
        line, number = number, line
    start = datetime.fromisoformat(start)
    return start, national(line), national(number), service, quantity, roaming, bool(way)


def reference_bill(tariff, rows, period=None):
    """The counts, the plans and each month's amounts, found by trying every mix of plans."""
    everything = sorted(map(read, rows), key=lambda record: record[0])
    records = [r for r in everything if not period or period[0] <= r[0].date() <= period[1]]
    periods, first = billing_periods(tariff, records, period), first_rates(tariff)
    choices = list(product(tariff.get("plans", [{}]), [{}, *tariff.get("packs", [])]))
    terms = [under(tariff, *choice) for choice in choices]
    fates = [[pricing(each, first, record) for each in terms] for record in records]
    counts, lines, able = Counter(outside=len(everything) - len(records)), set(), {}
    for record, fate in zip(records, fates, strict=True):
        line, service = record[1], record[3]
        priced = any(isinstance(entry, tuple) for entry in fate)
        kinds = {"call": "calls", "sms": "messages", "data": "data_sessions"}
        counts[kinds[service] if priced else fate[0]] += 1
        if priced or fate[0] != "incoming":
            lines.add(line)
        left = {index for index, entry in enumerate(fate) if priced and entry == "unrated"}
        able[line] = able.get(line, set(range(len(choices)))) - left
    lines = sorted(lines)
    costs = [costs_by_month(each, first, records, lines, periods) for each in terms]

    def months_of(mix):
        on = dict(zip(lines, mix, strict=True))
        taken = {line: choices[index] for line, index in on.items()}
        for name, (_days, share) in periods.items():
            own = {k: c for i in set(mix) for k, c in costs[i][name].items() if on[k[0]] == i}
            yield name, settled(tariff, own, taken, share)

    def rounded_months(mix):
        return {name: {k: haler(net) for k, net in month.items()} for name, month in months_of(mix)}

    exact = {
        mix: sum(sum(month.values()) for _name, month in months_of(mix))
        for mix in product(*(sorted(able[line]) for line in lines))
    }
    best = min(exact, key=exact.get)
    single = {}
    for plan in tariff.get("plans", []):
        mixes = [mix for mix in exact if all(choices[index][0] is plan for index in mix)]
        months = rounded_months(min(mixes, key=exact.get)) if mixes else None
        single[plan["name"]] = months and sum(sum(month.values()) for month in months.values())
    plans, packs = (
        {
            line: choices[i][at]["name"]
            for line, i in zip(lines, best, strict=True)
            if choices[i][at]
        }
        for at in (0, 1)
    )
    return +counts, rounded_months(best), {"plans": plans, "packs": packs, "single_plans": single}
