"""The cells that call rates were read from. In `sources` they have the price form's codes."""

from dataclasses import replace

from offers.evaluation import tender as core
from offers.models.bids import BidFile
from offers.models.imports import RateSource
from offers.models.tenders import Tender
from offers.services.transfer.copying import grouped
from offers.sheets.rates import RATE_UNITS, rate_code


def read(row: Tender, tender: core.Tender) -> core.Tender:
    stored = RateSource.objects.filter(bid__lot__tender=row).select_related("bid", "file")
    by_bid = grouped(stored, lambda source: source.bid.code)
    return replace(tender, bids=tuple(_with_rates(bid, by_bid[bid.id]) for bid in tender.bids))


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
