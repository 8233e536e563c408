"""Keeps what suppliers' files said when a write changes the tender under them.

It runs at the end of every write, so pages, imports and the admin all leave the same record.
"""

from difflib import get_close_matches

from django.utils import timezone
from django.utils.translation import gettext as _

from offers.base.errors import quoted
from offers.base.values import TEXT_LENGTH
from offers.models.bids import Bid, BidFile, UnitPrice
from offers.models.corrections import DeletedBid, Deviation
from offers.models.imports import ImportRemark
from offers.models.tenders import Item
from offers.services.transfer.copying import grouped
from offers.services.writer import Writer
from offers.sheets.units import is_blank, same_unit


def keep_evidence(writer: Writer) -> None:
    writer.add_all([*_priced_before_a_change(writer), *_priced_before_a_deletion(writer)])
    writer.add_all(_priced_under_another_name(writer))
    writer.add_all(_deleted_bids(writer))


def _priced_before_a_change(writer: Writer) -> list[Deviation]:
    """A price from a file is for the unit and quantity that the item had then.

    A deviation that the bid has already says what it priced, so only its blanks are filled in.
    """
    before = {row.pk: row for row in reversed(writer.replaced) if isinstance(row, Item)}
    now = Item.objects.in_bulk(before)
    changed = [
        pk
        for pk, item in now.items()
        if item.quantity != before[pk].quantity or not _unit_stays(before[pk].unit, item.unit)
    ]
    if not changed:
        return []
    of_tender = {"bid__lot__tender": writer.tender}
    known = {
        (x.bid_id, x.item_id): x for x in Deviation.objects.filter(**of_tender, correction=None)
    }
    read = UnitPrice.objects.filter(**of_tender, source_file__isnull=False)
    added, wanted = [], set(changed)
    for price in read.select_related("bid__supplier"):
        if price.item_id not in wanted:
            continue
        was, item = before[price.item_id], now[price.item_id]
        row = known.get((price.bid_id, item.pk)) or Deviation(bid=price.bid, item=item)
        if row.quantity is None and not row.unreadable and item.quantity != was.quantity:
            row.quantity = was.quantity
        if not row.unit and not _unit_stays(was.unit, item.unit):
            row.unit = was.unit
        if row.pk:
            writer.update_all([row], ["unit", "quantity"])
        else:
            added.append(row)
    return added


def _unit_stays(old: str, new: str) -> bool:
    return is_blank(old) or same_unit(old, new)


def _priced_under_another_name(writer: Writer) -> list[ImportRemark]:
    """Mending a name's spelling leaves no remark; giving the item quite another name does."""
    before = {row.pk: row.name for row in reversed(writer.replaced) if isinstance(row, Item)}
    renamed = {
        pk: item
        for pk, item in Item.objects.in_bulk(before).items()
        if before[pk]
        and before[pk] not in item.name
        and not get_close_matches(before[pk], [item.name], cutoff=0.5)
    }
    if not renamed:
        return []
    read = UnitPrice.objects.filter(bid__lot__tender=writer.tender, source_file__isnull=False)
    text = _("“%(item)s” was named “%(old)s” when its price was imported.")
    return [
        ImportRemark(
            bid=price.bid,
            file=price.source_file,
            text=text
            % {
                "item": quoted(renamed[price.item_id], 80),
                "old": quoted(before[price.item_id], 80),
            },
        )
        for price in read.select_related("bid__supplier", "source_file__bid__supplier")
        if price.item_id in renamed and price.source_file
    ]


def _priced_before_a_deletion(writer: Writer) -> list[Deviation]:
    """A bid that stays has then priced a row that the tender lacks."""
    items = {row.pk: row for row in writer.deleted if isinstance(row, Item)}
    prices = [
        row
        for row in writer.deleted
        if isinstance(row, UnitPrice) and row.item_id in items and row.source_file_id and row.price
    ]
    bids = Bid.objects.select_related("supplier").in_bulk({price.bid_id for price in prices})
    return [
        Deviation(bid=bids[price.bid_id], added=quoted(items[price.item_id], 80))
        for price in prices
        if price.bid_id in bids
    ]


def _deleted_bids(writer: Writer) -> list[DeletedBid]:
    """Otherwise deleting a bid and importing a later file would leave no trace in the report."""
    files = grouped((x for x in writer.deleted if isinstance(x, BidFile)), lambda x: x.bid_id)
    return [
        DeletedBid(
            tender=writer.tender,
            supplier=bid.supplier.name,
            files=quoted("; ".join(file.name for file in files[bid.pk]), TEXT_LENGTH - 1),
            on=timezone.localdate(),
            by=str(writer.user or ""),
        )
        for bid in writer.deleted
        if isinstance(bid, Bid) and bid.pk in files
    ]
