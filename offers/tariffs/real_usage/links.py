"""Which of a lot's rows prices which records."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from offers.evaluation.item_usage import HOME, ItemUsage
from offers.evaluation.tender import Entry, Item, SampleRow, Tender
from offers.tariffs.real_usage.item_guess import KEEPS
from offers.tariffs.real_usage.metering import EXACT, HOME_DATA, Meter, Traffic


def usage_of(entry: Entry) -> ItemUsage:
    if isinstance(entry, SampleRow):
        return ItemUsage(kind="call", directions=(entry.direction,))
    return entry.usage or KEEPS


def rules_of(tender: Tender, lot: str) -> tuple[str, ...]:
    """Every billing rule that a row of the lot could be priced by."""
    rules = {EXACT, tender.billing, *(bid.billing for bid in tender.bids if bid.lot == lot)}
    rules |= {usage_of(entry).billing for entry in tender.entries[lot]}
    return tuple(sorted(rule for rule in rules if rule))


def monthly_quantity(tender: Tender, item: Item) -> Fraction:
    return Fraction(item.quantity) / (1 if item.per == "month" else tender.months)


@dataclass(frozen=True)
class Links:
    entries: Sequence[Entry]
    meter: Meter

    @cached_property
    def traffic_rows(self) -> list[Entry]:
        """The first row of a direction in the sample stands for all of that direction's."""
        sample = {row.direction: row for row in self.entries[::-1] if isinstance(row, SampleRow)}
        return [
            row
            for row in self.entries
            if (row in sample.values() if isinstance(row, SampleRow) else usage_of(row).is_traffic)
        ]

    @cached_property
    def plans(self) -> list[Item]:
        return self._items("plan")

    @cached_property
    def packs(self) -> list[Item]:
        return self._items("pack")

    @property
    def has_both_networks(self) -> bool:
        """There are plans for mobile lines, and others for fixed ones."""
        return len({usage_of(plan).fixed_line for plan in self.plans}) > 1

    @property
    def replaced(self) -> list[Entry]:
        """The rows whose quantity the records replace."""
        return [*self.plans, *self.packs, *self.traffic_rows]

    @cached_property
    def kept(self) -> list[Item]:
        return self._items("none")

    @cached_property
    def claims(self) -> dict[Traffic, list[Entry]]:
        found = defaultdict(list)
        for traffic in self.meter.counts:
            for row in self.traffic_rows:
                if traffic.priced_by(usage_of(row)):
                    found[traffic].append(row)
        return dict(found)

    @cached_property
    def priced(self) -> set[Traffic]:
        """What a row prices, or a pack, or every plan of every line."""
        found = set(self.claims) | ({HOME_DATA} if self.packs else set())
        if self.plans and all(map(self.plans_for, self.meter.voice_lines)):
            every = self.meter.counts
            found |= {x for x in every if all(self.includes(plan, x) for plan in self.plans)}
        return found

    @cached_property
    def chargeable(self) -> set[Traffic]:
        return {each for each in self.meter.counts if not each.is_free or each in self.claims}

    def plans_for(self, line: str) -> list[Item]:
        """None for a line that only uses data."""
        fixed = self.meter.voice_lines.get(line)
        return [plan for plan in self.plans if usage_of(plan).fixed_line == fixed]

    def includes(self, plan: Item, traffic: Traffic) -> bool:
        """A place that shares its item with the calls at home counts as home."""
        if traffic.incoming or traffic.service not in ("call", "sms"):
            return False
        places = (usage_of(row).places for row in self.claims.get(traffic, ()))
        at_home = traffic.place == HOME or any(HOME in each for each in places)
        return at_home and traffic.direction in usage_of(plan).directions

    def lines_without_records(self, tender: Tender) -> dict[bool, tuple[Fraction, Fraction]]:
        """For mobile and fixed lines: how many the records lack, and how many the plans have."""
        found = {}
        for fixed in {usage_of(plan).fixed_line for plan in self.plans}:
            plans = (plan for plan in self.plans if usage_of(plan).fixed_line == fixed)
            wanted = sum((monthly_quantity(tender, plan) for plan in plans), Fraction(0))
            seen = sum(each == fixed for each in self.meter.voice_lines.values())
            found[fixed] = max(wanted - seen, Fraction(0)), wanted
        return found

    def _items(self, kind: str) -> list[Item]:
        return [row for row in self.entries if isinstance(row, Item) and usage_of(row).kind == kind]
