"""What imports add to a bid's `sources`: their remarks, and the cells of call rates.

A rate's cell has the code that the price form gives the rate.
"""

from dataclasses import replace

from offers.evaluation import tender as core
from offers.models.bids import BidFile
from offers.models.imports import ImportRemark, RateSource
from offers.models.tenders import Tender
from offers.services.transfer.copying import grouped
from offers.sheets.rates import RATE_UNITS, rate_code


def read(row: Tender, tender: core.Tender) -> core.Tender:
    stored = RateSource.objects.filter(bid__lot__tender=row).select_related("bid", "file")
    rates = grouped(stored, lambda source: source.bid.code)
    kept = ImportRemark.objects.filter(bid__lot__tender=row).select_related("bid", "file")
    remarks = grouped(kept, lambda remark: remark.bid.code)
    bids = (_with_remarks(_with_rates(bid, rates[bid.id]), remarks[bid.id]) for bid in tender.bids)
    return replace(tender, bids=tuple(bids))


def _with_remarks(bid: core.Bid, remarks: list[ImportRemark]) -> core.Bid:
    """They are about a whole file, so they go with its source that names no sheet."""
    sources = {(source.sha256, source.sheet): source for source in bid.sources}
    for sha256, own in grouped(remarks, lambda remark: remark.file.sha256).items():
        source = sources.get((sha256, "")) or core.Source(sha256=sha256)
        sources[sha256, ""] = replace(source, remarks=tuple(remark.text for remark in own))
    return replace(bid, sources=tuple(sources.values()))


def _with_rates(bid: core.Bid, rates: list[RateSource]) -> core.Bid:
    sources = {(source.sha256, source.sheet): source for source in bid.sources}
    for rate in rates:
        if getattr(bid.call_rates.get(rate.direction), rate.kind, None) == rate.amount:
            key = (rate.file.sha256, rate.sheet)
            source = sources.get(key) or core.Source(sha256=key[0], sheet=key[1])
            cells = source.cells | {rate_code(rate.direction, rate.kind): rate.cell}
            sources[key] = replace(source, cells=cells)
    return replace(bid, sources=tuple(sources.values()))


def write(row: Tender, tender: core.Tender) -> None:
    stored = BidFile.objects.filter(bid__lot__tender=row).select_related("bid")
    files = {(file.bid.code, file.sha256): file for file in stored}
    ImportRemark.objects.bulk_create(
        ImportRemark(bid=file.bid, file=file, text=text)
        for bid in tender.bids
        for source in bid.sources
        for file in [files[bid.id, source.sha256]]
        for text in source.remarks
    )
    RateSource.objects.bulk_create(
        RateSource(
            bid=files[bid.id, source.sha256].bid,
            file=files[bid.id, source.sha256],
            direction=direction,
            kind=kind,
            amount=amount,
            sheet=source.sheet,
            cell=cell,
        )
        for bid in tender.bids
        for source in bid.sources
        for direction, rate in bid.call_rates.items()
        for kind in RATE_UNITS
        if (cell := source.cells.get(rate_code(direction, kind)))
        and (amount := getattr(rate, kind, None)) is not None
    )
