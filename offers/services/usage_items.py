"""Links items to the call records that they price, and saves the items proposed from them."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial

from offers.evaluation import tender as core
from offers.evaluation.item_usage import ItemUsage
from offers.evaluation.pricing import price_bid
from offers.evaluation.result import Evaluation, LotResult
from offers.models.people import User
from offers.models.tenders import Item, Lot, Tender
from offers.services import calls
from offers.services.editing import editing
from offers.services.transfer.copying import to_row
from offers.tariffs.comparison import RealComparison, compare_usage
from offers.tariffs.real_usage.doubts import Doubt, about_months
from offers.tariffs.real_usage.item_guess import guess
from offers.tariffs.real_usage.proposal import Proposed, propose

_FEW_DUPLICATES = Fraction(2, 100)


def comparison_of(
    tender: Tender, evaluation: Evaluation, lot: Lot, records: calls.Records
) -> RealComparison:
    directions = calls.directions_of(tender)
    meter = calls.meter_of(records, directions, evaluation.tender, lot.code)
    bill_without = partial(calls.bill_without, records, directions)
    found = compare_usage(evaluation, lot.code, directions, meter, bill_without)
    return replace(found, doubts=(*_about_duplicates(records), *found.doubts))


def doubts_of(tender: Tender, lot: LotResult, records: calls.Records) -> list[Doubt]:
    """What could make the quantities that are counted from the records wrong."""
    meter = calls.meter_of(records, calls.directions_of(tender), lot.tender, lot.lot.code)
    return [*_about_duplicates(records), *about_months(meter)]


def _about_duplicates(records: calls.Records) -> list[Doubt]:
    """One bill can hold equal records, such as the parts of a long SMS. Two bills should not."""
    count = 0 if records.distinct else calls.duplicates_in(records.paths)
    if count <= sum(sum(days.values()) for days in records.days) * _FEW_DUPLICATES:
        return []
    within_files = sum(calls.duplicates_in((path,)) for path in records.paths)
    return [Doubt("duplicates", count=count, blocks=count > 2 * within_files)]


def proposal_of(
    tender: Tender, lot: LotResult, records: calls.Records, unlimited_from: int
) -> list[Proposed]:
    directions = calls.directions_of(tender)
    meter = calls.meter_of(records, directions, lot.tender, lot.lot.code)
    return propose(lot.tender, lot.lot.code, directions, meter, unlimited_from)


def proposed_links(tender: Tender, lot: LotResult) -> dict[str, ItemUsage]:
    """By code, for the items that look like usage and have no link yet."""
    codes = [direction.code for direction in calls.directions_of(tender)]
    items = (row for row in lot.entries if isinstance(row, core.Item) and not row.usage)
    return {item.code: usage for item in items if (usage := guess(item, codes))}


def made_incomplete(lot: LotResult, rows: Sequence[core.Entry]) -> list[str]:
    """The suppliers whose bids have all their prices now, and would lack one for these rows."""
    code = lot.lot.code
    after = replace(
        lot.tender,
        items=tuple(replace(x, lot=code) for x in rows if isinstance(x, core.Item)),
        call_sample=tuple(replace(x, lot=code) for x in rows if isinstance(x, core.SampleRow)),
    )
    return [
        result.bid.supplier.name
        for result in (lot.bids if rows else ())
        if result.in_procedure and result.itemised and price_bid(after, result.bid).blanks
    ]


def set_links(*, user: User, lot: Lot, links: Mapping[str, ItemUsage]) -> None:
    """`links` is by the item's code."""
    with editing(lot.tender, user) as writer:
        rows = [row for row in lot.items.all() if row.code in links]
        for row in rows:
            row.usage = links[row.code]
        writer.update_all(rows, ["usage"])


def save_proposal(*, user: User, lot: Lot, proposed: Sequence[Proposed]) -> None:
    with editing(lot.tender, user) as writer:
        kept = {each.item.code: each.item for each in proposed if each.before}
        rows = [row for row in lot.items.all() if row.code in kept]
        for row in rows:
            row.quantity, row.usage = kept[row.code].quantity, kept[row.code].usage
        writer.update_all(rows, ["quantity", "usage"])
        writer.add_all([to_row(Item, each.item, lot=lot) for each in proposed if not each.before])
