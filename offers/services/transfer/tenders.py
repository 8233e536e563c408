"""The tender's own settings, its lots, items and call sample."""

from dataclasses import replace

from offers.evaluation import tender as core
from offers.models.tenders import Item, Lot, SampleRow, Site, Tender
from offers.services.transfer.copying import grouped, record_values, strict_record, strict_row


def read(row: Tender, tender: core.Tender) -> core.Tender:
    lots = list(row.lots.all())
    codes = {lot.pk: lot.code for lot in lots}
    sites = grouped(Site.objects.filter(item__lot__tender=row), lambda site: site.item_id)
    tender = replace(
        tender,
        **record_values(core.Tender, row),
        authority=strict_record(core.Authority, row.authority),
        procedure=strict_record(core.Procedure, row),
        items=tuple(
            strict_record(
                core.Item,
                item,
                lot=codes[item.lot_id],
                sites=tuple(strict_record(core.Site, site) for site in sites.get(item.pk, ())),
            )
            for item in Item.objects.filter(lot__tender=row)
        ),
        call_sample=tuple(
            strict_record(core.SampleRow, calls, lot=codes[calls.lot_id])
            for calls in SampleRow.objects.filter(lot__tender=row)
        ),
    )
    listed = tuple(
        strict_record(core.Lot, lot, criteria=() if lot.own_criteria else None) for lot in lots
    )
    # The subject `scoring` fills in the criteria of the lots that have their own.
    return tender if tender.all_lots == listed else replace(tender, lots=listed)


def write(row: Tender, tender: core.Tender) -> None:
    lots = {
        lot.code: strict_row(
            Lot,
            lot,
            elsewhere=("criteria",),
            tender=row,
            position=position,
            own_criteria=lot.criteria is not None,
        )
        for position, lot in enumerate(tender.all_lots, 1)
    }
    Lot.objects.bulk_create(lots.values())
    items = Item.objects.bulk_create(
        strict_row(Item, item, elsewhere=("sites",), lot=lots[item.lot], position=position)
        for position, item in enumerate(tender.items, 1)
    )
    Site.objects.bulk_create(
        strict_row(Site, site, item=saved, position=position)
        for saved, item in zip(items, tender.items, strict=True)
        for position, site in enumerate(item.sites, 1)
    )
    SampleRow.objects.bulk_create(
        strict_row(SampleRow, calls, lot=lots[calls.lot], position=position)
        for position, calls in enumerate(tender.call_sample, 1)
    )
