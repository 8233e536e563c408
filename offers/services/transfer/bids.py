"""Bids, with their suppliers, prices, stated totals and files."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from decimal import Decimal

from django.forms import model_to_dict

from offers.evaluation import tender as core
from offers.evaluation.files import FileRef
from offers.models.bids import (
    Bid,
    BidFile,
    CallRate,
    JointBidder,
    StatedSampleTotal,
    Supplier,
    UnitPrice,
)
from offers.models.tenders import Item, SampleRow, Tender
from offers.services.transfer.copying import grouped, strict_record, strict_row

Figures = dict[str, Decimal | None]

_IN_OTHER_SUBJECTS = (
    "values",
    "discounts",
    "settlements",
    "qualification",
    "tariff",
    "deviations",
    "corrections",
    "reentries",
    "later_files",
    "citations",
)


def read(row: Tender, tender: core.Tender) -> core.Tender:
    rows = list(Bid.objects.filter(lot__tender=row).select_related("supplier", "lot"))
    files = grouped(BidFile.objects.filter(bid__lot__tender=row), lambda file: file.bid_id)
    rates = grouped(
        CallRate.objects.filter(bid__lot__tender=row).order_by("pk"), lambda rate: rate.bid_id
    )
    members = grouped(JointBidder.objects.filter(bid__lot__tender=row), lambda each: each.bid_id)
    keys = [bid.pk for bid in rows]
    (prices, stated), sources = _figures(keys), _sources(keys)
    # A rate outlives the last sample row of its direction, in case the sample is made again.
    directions = {(calls.lot, calls.direction) for calls in tender.call_sample}
    bids = (
        strict_record(
            core.Bid,
            bid,
            elsewhere=_IN_OTHER_SUBJECTS,
            id=bid.code,
            lot=bid.lot.code,
            supplier=strict_record(
                core.Supplier,
                bid.supplier,
                vat_payer=bid.vat_payer,
                members=tuple(strict_record(core.JointBidder, each) for each in members[bid.pk]),
            ),
            prices=prices[bid.pk],
            call_rates={
                rate.direction: strict_record(core.CallRate, rate)
                for rate in rates.get(bid.pk, ())
                if (bid.lot.code, rate.direction) in directions
            },
            stated=core.Stated(
                rows=stated[bid.pk],
                month=core.StatedTotal(net=bid.stated_month_net, gross=bid.stated_month_gross),
                contract=core.StatedTotal(
                    net=bid.stated_contract_net, gross=bid.stated_contract_gross
                ),
            ),
            files=tuple(strict_record(FileRef, file) for file in files.get(bid.pk, ())),
            sources=tuple(sources.get(bid.pk, {}).values()),
        )
        for bid in rows
    )
    return replace(tender, bids=tuple(bids))


def read_prices(row: Tender, tender: core.Tender) -> core.Tender:
    """Reads the bids' unit prices, their stated row totals and their cells again."""
    stored = Bid.objects.filter(lot__tender=row, code__in=[bid.id for bid in tender.bids])
    keys = dict(stored.values_list("code", "pk"))
    (prices, stated), sources = _figures(keys.values()), _sources(keys.values())
    bids = (
        replace(
            bid,
            prices=prices[keys[bid.id]],
            stated=replace(bid.stated, rows=stated[keys[bid.id]]),
            sources=tuple(sources.get(keys[bid.id], {}).values()),
        )
        for bid in tender.bids
    )
    return replace(tender, bids=tuple(bids))


def _figures(bids: Collection[int]) -> tuple[dict[int, Figures], dict[int, Figures]]:
    """Unit prices and stated row totals by bid. Read as tuples: there may be 200,000."""
    prices: dict[int, Figures] = {bid: {} for bid in bids}
    stated: dict[int, Figures] = {bid: {} for bid in bids}
    stored = UnitPrice.objects.filter(bid__in=bids).order_by("pk")
    for bid, code, price, total in stored.values_list("bid", "item__code", "price", "stated_total"):
        if price is not None:
            prices[bid][code] = price
        if total is not None:
            stated[bid][code] = total
    totals = StatedSampleTotal.objects.filter(bid__in=bids).order_by("pk")
    for bid, code, total in totals.values_list("bid", "row__code", "stated_total"):
        stated[bid][code] = total
    return prices, stated


def _sources(bids: Collection[int]) -> dict[int, dict[tuple[str, str], core.Source]]:
    found: dict[int, dict[tuple[str, str], core.Source]] = {}
    sourced = UnitPrice.objects.filter(bid__in=bids, source_file__isnull=False)
    columns = ("bid", "source_file__sha256", "source_sheet", "item__code", "source_cell")
    for bid, sha256, sheet, code, cell in (
        sourced.exclude(source_cell="").order_by("pk").values_list(*columns)
    ):
        sheets = found.setdefault(bid, {})
        if (sha256, sheet) not in sheets:
            sheets[sha256, sheet] = core.Source(sha256=sha256, sheet=sheet)
        sheets[sha256, sheet].cells[code] = cell
    return found


def write(row: Tender, tender: core.Tender) -> None:
    lots = {lot.code: lot for lot in row.lots.all()}
    items = grouped(Item.objects.filter(lot__tender=row), lambda item: item.lot_id)
    sample = grouped(SampleRow.objects.filter(lot__tender=row), lambda calls: calls.lot_id)
    for position, bid in enumerate(tender.bids, 1):
        saved = strict_row(
            Bid,
            bid,
            elsewhere=(
                "id",
                "prices",
                "call_rates",
                "stated",
                "files",
                "sources",
                *_IN_OTHER_SUBJECTS,
            ),
            code=bid.id,
            lot=lots[bid.lot],
            position=position,
            supplier=_supplier(row, bid.supplier),
            vat_payer=bid.supplier.vat_payer,
            stated_month_net=bid.stated.month.net,
            stated_month_gross=bid.stated.month.gross,
            stated_contract_net=bid.stated.contract.net,
            stated_contract_gross=bid.stated.contract.gross,
        )
        saved.save()
        JointBidder.objects.bulk_create(
            strict_row(JointBidder, each, bid=saved) for each in bid.supplier.members
        )
        files = BidFile.objects.bulk_create(
            strict_row(BidFile, file, bid=saved) for file in bid.files
        )
        UnitPrice.objects.bulk_create(_prices(bid, saved, items[saved.lot_id], files), 2000)
        CallRate.objects.bulk_create(
            strict_row(CallRate, rate, bid=saved, direction=direction)
            for direction, rate in bid.call_rates.items()
            if rate
        )
        StatedSampleTotal.objects.bulk_create(
            StatedSampleTotal(bid=saved, row=calls, stated_total=total)
            for calls in sample[saved.lot_id]
            if (total := bid.stated.rows.get(calls.code)) is not None
        )


def _supplier(row: Tender, supplier: core.Supplier) -> Supplier:
    """Reuse a supplier only if it is the same to the letter, so that the bid stays as written."""
    new = strict_row(
        Supplier, supplier, elsewhere=("vat_payer", "members"), authority=row.authority
    )
    if known := Supplier.objects.filter(**model_to_dict(new, exclude=["id"])).first():
        return known
    new.save()
    return new


def _prices(
    bid: core.Bid, saved: Bid, items: list[Item], files: list[BidFile]
) -> Iterator[UnitPrice]:
    by_checksum = {file.sha256: file for file in files}
    cells = {
        code: {
            "source_file": by_checksum[source.sha256],
            "source_sheet": source.sheet,
            "source_cell": cell,
        }
        for source in bid.sources
        for code, cell in source.cells.items()
    }
    for item in items:
        price, total = bid.prices.get(item.code), bid.stated.rows.get(item.code)
        if price is not None or total is not None or item.code in cells:
            source = cells.get(item.code, {})
            yield UnitPrice(bid=saved, item=item, price=price, stated_total=total, **source)
