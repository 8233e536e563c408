"""The metered records at a bid's unit prices, with each line on its cheapest plan and pack."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date
from fractions import Fraction
from typing import NamedTuple

from offers.evaluation.pricing import billing_of, unit_price
from offers.evaluation.tender import Bid, Entry, Item, Tender
from offers.tariffs.real_usage.links import Links, monthly_quantity, usage_of
from offers.tariffs.real_usage.metering import EXACT, HOME_DATA, Reading, Traffic

NOTHING = Fraction(0)


class _Price(NamedTuple):
    """A row costs so much for each record, and for each unit billed under the meter's `rule`."""

    record: Fraction
    unit: Fraction
    rule: int


@dataclass
class ItemBill:
    """Exact amounts in the bid's currency, by month and by the row's code."""

    months: dict[date, dict[str, Fraction]]
    plans: dict[str, Item] = field(default_factory=dict)
    packs: dict[str, Item] = field(default_factory=dict)
    saved: Fraction | None = None
    """A month, against the best single plan for all mobile lines and for all fixed ones."""


def item_bill(
    tender: Tender, bid: Bid, links: Links, *, whole: Collection[str], plans: bool, packs: bool
) -> ItemBill:
    """The lines in `whole` pay everything by unit prices, and so do the lines without records.

    A tariff bills the others. The flags say if they pay here for plans, and for data at home.
    """
    biller = _Biller(tender, bid, links)
    by_line = defaultdict(list)
    for reading in links.meter.readings:
        if reading.line in whole or (packs and reading.traffic == HOME_DATA):
            by_line[reading.line].append(reading)
    biller.choose_plans({x: by_line[x] for x in links.meter.voice_lines if plans or x in whole})
    for line, readings in by_line.items():
        biller.add_line(line, readings)
    biller.add_lines_without_records()
    return biller.bill


def data_by_month(readings: Iterable[Reading], rule: int) -> Counter[date]:
    """A line's kB at home and in the EU."""
    used: Counter[date] = Counter()
    for reading in readings:
        if reading.traffic == HOME_DATA:
            used[reading.month] += reading.billed[rule]
    return used


def sufficient(packs: list[Item], kilobytes: int) -> list[Item]:
    """The packs that hold so much or, if none does, the largest ones."""
    holding = [pack for pack in packs if not beyond(pack, kilobytes)]
    largest = max((usage_of(pack).megabytes or 0 for pack in packs), default=0)
    return holding or [pack for pack in packs if usage_of(pack).megabytes == largest]


def beyond(pack: Item | None, kilobytes: int) -> int:
    if pack is None:
        return kilobytes
    megabytes = usage_of(pack).megabytes
    return max(kilobytes - megabytes * 1024, 0) if megabytes else 0


class _Biller:
    def __init__(self, tender: Tender, bid: Bid, links: Links) -> None:
        self.tender, self.bid, self.links, self.meter = tender, bid, links, links.meter
        self.bill = ItemBill({month: defaultdict(Fraction) for month in self.meter.months})
        self.rows = {traffic: rows[0] for traffic, rows in links.claims.items()}
        self.prices = {traffic: self._price(row) for traffic, row in self.rows.items()}
        self.fees = {item.code: self._fee(item) for item in (*links.plans, *links.packs)}
        self.included = {
            plan.code: {traffic for traffic in self.rows if links.includes(plan, traffic)}
            for plan in links.plans
        }

    def choose_plans(self, by_line: Mapping[str, list[Reading]]) -> None:
        months, cheapest = len(self.meter.months), NOTHING
        alike: dict[bool, dict[str, Fraction]] = defaultdict(lambda: defaultdict(Fraction))
        for line, readings in by_line.items():
            if not (plans := self.links.plans_for(line)):
                continue
            spent: dict[Traffic, Fraction] = defaultdict(Fraction)
            for reading in readings:
                spent[reading.traffic] += self._cost(reading)
            costs = {}
            for code in (plan.code for plan in plans):
                spared = sum(spent[traffic] for traffic in self.included[code])
                costs[code] = self.fees[code] * months - spared
                alike[self.meter.voice_lines[line]][code] += costs[code]
            self.bill.plans[line] = plan = min(plans, key=lambda plan: costs[plan.code])
            cheapest += costs[plan.code]
            self._add_monthly(plan, Fraction(1))
        if any(len(costs) > 1 for costs in alike.values()):
            single = sum(min(costs.values()) for costs in alike.values())
            self.bill.saved = (single - cheapest) / months

    def add_line(self, line: str, readings: list[Reading]) -> None:
        plan = self.bill.plans.get(line)
        free = {HOME_DATA, *(self.included[plan.code] if plan else ())}
        for reading in readings:
            if reading.traffic in self.rows and reading.traffic not in free:
                self.bill.months[reading.month][self.rows[reading.traffic].code] += self._cost(
                    reading
                )
        self._add_data(line, readings)

    def add_lines_without_records(self) -> None:
        """They keep the tender's own mix of plans."""
        for fixed, (lacking, wanted) in self.links.lines_without_records(self.tender).items():
            for plan in self.links.plans if lacking else ():
                if usage_of(plan).fixed_line == fixed:
                    self._add_monthly(plan, monthly_quantity(self.tender, plan) * lacking / wanted)

    def _add_data(self, line: str, readings: list[Reading]) -> None:
        price = self.prices.get(HOME_DATA)
        used = data_by_month(readings, price.rule if price else self.meter.rules.index(EXACT))
        if not used.total():
            return

        def cost(pack: Item | None) -> Fraction:
            fees = self.fees[pack.code] * len(self.meter.months) if pack else NOTHING
            return fees + (price.unit * sum(beyond(pack, x) for x in used.values()) if price else 0)

        packs = self.links.packs
        options = [None, *packs] if price else sufficient(packs, max(used.values()))
        if pack := min(options, key=cost, default=None):
            self.bill.packs[line] = pack
            self._add_monthly(pack, Fraction(1))
        if price:
            for month, kilobytes in used.items():
                self.bill.months[month][self.rows[HOME_DATA].code] += price.unit * beyond(
                    pack, kilobytes
                )

    def _add_monthly(self, item: Item, lines: Fraction) -> None:
        for amounts in self.bill.months.values():
            amounts[item.code] += self.fees[item.code] * lines

    def _cost(self, reading: Reading) -> Fraction:
        if not (price := self.prices.get(reading.traffic)):
            return NOTHING
        return price.record * reading.records + price.unit * reading.billed[price.rule]

    def _fee(self, item: Item) -> Fraction:
        price = unit_price(item, self.bid)
        assert price is not None, "only a bid with all its prices is compared"
        return Fraction(price)

    def _price(self, row: Entry) -> _Price:
        usage, billing = usage_of(row), billing_of(self.tender, self.bid)
        rule = self.meter.rules.index(
            usage.billing or (str(billing) if usage.kind == "call" else EXACT)
        )
        if isinstance(row, Item):
            return _Price(NOTHING, self._fee(row) / usage.size, rule)
        rate = self.bid.call_rates[row.direction]
        assert rate and rate.per_minute is not None, "only a bid with all its prices is compared"
        of_minute = Fraction(rate.per_minute) / 60
        of_second = of_minute if rate.per_second is None else Fraction(rate.per_second)
        return _Price((of_minute - of_second) * billing.first, of_second, rule)
