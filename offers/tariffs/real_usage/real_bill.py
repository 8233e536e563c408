"""One bid's bill for the records: by its unit prices, or by its own tariff."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from fractions import Fraction

from offers.evaluation.money import ZERO, exactly, rounded
from offers.evaluation.tender import Bid, Tender
from offers.tariffs.bill import Bill
from offers.tariffs.real_usage.doubts import has_line_fees
from offers.tariffs.real_usage.item_bill import ItemBill, item_bill
from offers.tariffs.real_usage.links import Links
from offers.tariffs.real_usage.metering import FIXED_LINES, HOME_DATA, Traffic
from offers.tariffs.tariff import Tariff
from offers.tariffs.usage import Unrated

# No item can have these codes, as a code has no control character.
MONTHLY, ONCE = "\x01monthly", "\x01once"

BillWithout = Callable[[Tariff, frozenset[str]], Bill]
"""Bills the records under a tariff, but for those with some of the meter's keys."""


@dataclass(frozen=True)
class RealBill:
    """In the bid's currency. `months` has each row's amount; the tariff's is under `MONTHLY`."""

    months: dict[date, dict[str, Decimal]]
    plans: dict[str, str]
    packs: dict[str, str]
    saved: Decimal | None
    once: Decimal = ZERO
    unrated: int = 0
    unrated_numbers: tuple[Unrated, ...] = ()
    maybe_twice: dict[str, Decimal] = field(default_factory=dict)
    """The parts of `MONTHLY` and `ONCE` that are fees which an item may hold already."""
    listed_instead: bool = False
    """The price list that the tariff falls back on prices records that a row prices too."""

    def average(self, code: str) -> Decimal:
        total = sum(Fraction(amounts.get(code, 0)) for amounts in self.months.values())
        return rounded(Fraction(total) / len(self.months))

    @property
    def unrated_services(self) -> Counter[tuple[str, bool]]:
        """By service, and by whether they are in roaming."""
        counts: Counter[tuple[str, bool]] = Counter()
        for each in self.unrated_numbers:
            counts[each.service, bool(each.roaming)] += each.count
        return counts


def by_prices(tender: Tender, bid: Bid, links: Links) -> RealBill:
    lines = {*links.meter.voice_lines, *(reading.line for reading in links.meter.readings)}
    return _rounded(item_bill(tender, bid, links, whole=lines, plans=True, packs=True))


def _rounded(found: ItemBill) -> RealBill:
    return RealBill(
        months={
            month: {code: rounded(amount) for code, amount in amounts.items()}
            for month, amounts in found.months.items()
        },
        plans={line: item.name or item.code for line, item in found.plans.items()},
        packs={line: item.name or item.code for line, item in found.packs.items()},
        saved=None if found.saved is None else rounded(found.saved),
    )


def by_tariff(
    tender: Tender,
    bid: Bid,
    links: Links,
    tariff: Tariff,
    left_out: set[Traffic],
    bill_without: BillWithout,
) -> RealBill:
    """The items price the lines' fees and the data at home, but only if the tariff does not."""
    meter = links.meter
    if meter.months:
        tariff = replace(tariff, billing_day=meter.months[0].day)
    hidden, whole, own_fees = meter.keys_of(left_out), set(), has_line_fees(tariff)
    # A tariff's plans are for every line, so fixed lines with plans of their own stay out of it.
    if own_fees and links.has_both_networks:
        hidden |= {FIXED_LINES}
        whole = {line for line, fixed in meter.voice_lines.items() if fixed}
    bill = bill_without(tariff, hidden)
    no_data = any(x.service == "data" and not x.roaming for x in bill.unrated_numbers)
    # The bid's own packs go before a price list that it falls back on.
    own_data = any(x.service == "data" and not x.roaming for x in tariff.rated.values())
    if packs := bool(links.packs and (no_data or not own_data) and not tariff.packs):
        hidden |= meter.keys_of({HOME_DATA})
        bill = bill_without(tariff, hidden)
    listed_instead = False
    if tariff.fallback:
        of_rows = bill_without(tariff, hidden | meter.keys_of(set(meter.counts) - links.priced))
        listed_instead = any(month.listed for month in of_rows.months.values())
    rest = _rounded(item_bill(tender, bid, links, whole=whole, plans=not own_fees, packs=packs))
    savings = [x for x in (_saved(bill), rest.saved if whole else None) if x is not None]
    # A month without a single record is one whose bill was not uploaded, so it is left out.
    billed = {
        date.fromisoformat(f"{name}-{tariff.billing_day:02}"): month
        for name, month in bill.months.items()
        if month.has_records
    }
    with exactly():
        months = {
            start: rest.months.get(start, {}) | {MONTHLY: month.traffic + month.monthly_fees}
            for start, month in billed.items()
        }
        once = next(iter(bill.months.values())).one_off_fees
        fees = (x for x in tariff.fees if not x.once and x.per == "account")
        monthly = sum((rounded(x.price(tariff.commitment) * x.quantity) for x in fees), ZERO)
    if not links.plans:
        monthly = min(month.monthly_fees for month in billed.values())
    maybe_twice = {
        MONTHLY: monthly if links.kept or links.plans else ZERO,
        ONCE: once if any(item.per == "contract" for item in links.kept) else ZERO,
    }
    # A tariff that starts from the bid's prices names its plans by the items' codes.
    names = {item.code: item.name for item in links.plans}
    return RealBill(
        months=months,
        plans={line: names.get(plan) or plan for line, plan in bill.plans.items()} | rest.plans,
        packs=bill.packs | rest.packs,
        saved=sum(savings, ZERO) if savings else None,
        once=once,
        unrated=bill.counts["unrated"],
        unrated_numbers=bill.unrated_numbers,
        maybe_twice={code: amount for code, amount in maybe_twice.items() if amount},
        listed_instead=listed_instead,
    )


def _saved(bill: Bill) -> Decimal | None:
    single = [net for net in bill.single_plans.values() if net is not None]
    if len(bill.single_plans) < 2 or not single:
        return None
    return rounded((Fraction(min(single)) - Fraction(bill.net)) / len(bill.months))
