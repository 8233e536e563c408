"""What stands against a verdict on real usage, or limits it. `wording` has the sentences."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from math import ceil

from offers.base.errors import quoted
from offers.evaluation.result import BidResult, LotResult
from offers.evaluation.tender import Entry
from offers.tariffs.real_usage.item_bill import beyond, data_by_month
from offers.tariffs.real_usage.item_guess import guess
from offers.tariffs.real_usage.links import Links, monthly_quantity, usage_of
from offers.tariffs.real_usage.metering import EXACT, HOME_DATA, Meter
from offers.tariffs.tariff import Tariff

# With more than this share of the lines absent, the records are not the tender's whole usage.
_MOST_LINES_ABSENT = Fraction(1, 5)
# A month with less than this share of the busiest one's records may lack a bill.
_THIN_MONTH = Fraction(1, 3)
_SERVICES = {"call": "call", "sms": "sms", "mms": "sms", "data": "data", "pack": "data"}


@dataclass(frozen=True)
class Doubt:
    """`names` are of rows, suppliers or days, never of a line. `blocks` allows no verdict."""

    kind: str
    names: tuple[str, ...] = ()
    count: int = 0
    blocks: bool = True


def about_rows(lot: LotResult, links: Links, directions: Collection[str]) -> Iterator[Doubt]:
    unlinked = [item for item in links.kept if not item.usage and guess(item, directions)]
    yield from _of_rows("unlinked", unlinked)
    if not (unlinked or links.traffic_rows) and any(result.bid.tariff for result in lot.ranked):
        yield from _of_rows(
            "on_top", (x for x in links.kept if not x.usage or guess(x, directions))
        )
    yield from _of_rows("twice", (row for x in links.claims.values() if len(x) > 1 for row in x))
    unknown = (row for row in links.replaced if set(usage_of(row).directions) - set(directions))
    yield from _of_rows("unknown_direction", unknown)
    listed = {_SERVICES[traffic.service] for traffic in links.meter.counts}
    rows = [*links.packs, *links.traffic_rows]
    yield from _of_rows(
        "absent_service", (x for x in rows if _SERVICES[usage_of(x).kind] not in listed)
    )
    yield from _about_lines(lot, links)
    yield from about_months(links.meter)


def about_months(meter: Meter) -> Iterator[Doubt]:
    counts = Counter(dict.fromkeys(meter.months, 0))
    for reading in meter.readings:
        counts[reading.month] += reading.records
    least = max(counts.values(), default=0) * _THIN_MONTH
    if thin := tuple(str(month) for month, count in counts.items() if count < least):
        yield Doubt("thin_month", thin, blocks=False)


def about_bids(lot: LotResult) -> Iterator[Doubt]:
    if not lot.tender.price_counts:
        yield Doubt("price_does_not_count")
    ranked = lot.ranked
    yield from of_bids("stated_total", (result for result in ranked if result.adjustment))
    linked = {entry.code for entry in lot.entries if usage_of(entry).kind != "none"}
    other = (r for r in ranked if any(x.unit and x.item in linked for x in r.bid.deviations))
    yield from of_bids("other_unit", other)
    corrected = (r for r in ranked if r.bid.tariff and any(x.stands for x in r.corrections))
    yield from of_bids("corrected", corrected, blocks=False)
    incomplete = (result for result in lot.unranked if result.status == "incomplete")
    yield from of_bids("incomplete", incomplete, blocks=False)
    if lot.allocation:
        yield Doubt("allocated", blocks=False)


def about_tariffs(
    lot: LotResult, links: Links, tariffs: dict[str, Tariff], some_left_out: bool
) -> Iterator[Doubt]:
    own = [(result, tariffs[result.bid.id]) for result in lot.ranked if result.bid.id in tariffs]
    if any(usage_of(plan).directions for plan in links.plans):
        yield from of_bids("no_plans", (result for result, x in own if not has_line_fees(x)))
    foreign = (r for r, x in own if x.fallback and (r.bid.currency or lot.tender.currency) != "CZK")
    yield from of_bids("fallback_currency", foreign, blocks=False)
    if some_left_out:
        by_spend = (result for result, x in own if x.volume_discounts or x.minimum_spend)
        yield from of_bids("by_spend", by_spend, blocks=False)
    # A tariff's bill is one row, so the rows that it replaces must be taxed and scored alike.
    scored = [each.price_of for each in lot.tender.all_criteria if each.price_of]
    general, gross = lot.tender.vat_rate, lot.tender.compare == "gross"
    treatments = {
        (
            row.vat_rate if gross and row.vat_rate is not None else general,
            *(row.section in sections for sections in scored),
        )
        for row in lot.entries
        if usage_of(row).kind != "none"
    }
    if len(treatments) > 1 or (scored and not treatments):
        yield from of_bids("one_sum", (result for result, _tariff in own))


def about_prices(supplier: str, own: Tariff, offered: Tariff) -> Iterator[Doubt]:
    """`offered` is made of the bid's prices. Bands, free units or discounts can explain others."""
    ours, theirs = _prices(own), _prices(offered)
    if other := [name for name, price in theirs.items() if ours.get(name, price) != price]:
        names = (f"{quoted(supplier, 30)} ({', '.join(other)})",)
        explained = own.peak or own.allowances or own.volume_discounts
        yield Doubt("other_prices", names, blocks=not explained)


def _prices(tariff: Tariff) -> dict[str, Fraction]:
    found = {plan.name: Fraction(plan.monthly) for plan in tariff.plans}
    for name, rate in tariff.rates.items():
        if rate.per_minute is not None:
            found[name] = Fraction(rate.per_minute)
        elif rate.price is not None:
            found[name] = Fraction(rate.price) / (rate.unit or 1)
    return found


def has_line_fees(tariff: Tariff) -> bool:
    return bool(tariff.plans) or any(
        fee.per == "line" and fee.quantity and not fee.once for fee in tariff.fees
    )


def of_bids(kind: str, results: Iterable[BidResult], blocks: bool = True) -> Iterator[Doubt]:
    if names := tuple(result.bid.supplier.name for result in results):
        yield Doubt(kind, names, blocks=blocks)


def _of_rows(kind: str, rows: Iterable[Entry]) -> Iterator[Doubt]:
    if names := tuple(dict.fromkeys(row.name or row.code for row in rows)):
        yield Doubt(kind, names)


def _about_lines(lot: LotResult, links: Links) -> Iterator[Doubt]:
    meter = links.meter
    if not (links.plans or links.packs):
        return
    if any(not each.line and each.traffic in links.chargeable for each in meter.readings):
        yield Doubt("no_caller")
    counts = links.lines_without_records(lot.tender).values()
    lacking, wanted = sum(pair[0] for pair in counts), sum(pair[1] for pair in counts)
    packs = sum(monthly_quantity(lot.tender, pack) for pack in links.packs)
    spare = packs - len({*meter.voice_lines, *(each.line for each in meter.readings)})
    if lacking > wanted * _MOST_LINES_ABSENT or spare > packs * _MOST_LINES_ABSENT:
        yield Doubt("many_lines_absent", count=ceil(max(lacking, spare)))
    elif lacking:
        yield Doubt("lines_absent", count=ceil(lacking), blocks=False)
    if links.packs and HOME_DATA not in links.claims:
        by_line = defaultdict(list)
        for reading in meter.readings:
            by_line[reading.line].append(reading)
        used = (data_by_month(each, meter.rules.index(EXACT)) for each in by_line.values())
        peaks = (max(months.values(), default=0) for months in used)
        if over := sum(all(beyond(pack, peak) for pack in links.packs) for peak in peaks):
            yield Doubt("over_packs", count=over, blocks=False)
