"""Bids' corrections, deviations, new entries and later files, and the deleted bids."""

from dataclasses import replace
from typing import Any

from offers.evaluation import tender as core
from offers.evaluation.files import FileRef
from offers.models.awards import CorrectedDiscount
from offers.models.bids import Bid
from offers.models.corrections import (
    CorrectedPrice,
    CorrectedRate,
    Correction,
    CorrectionFile,
    DeletedBid,
    Deviation,
    LaterFile,
    Reentry,
)
from offers.models.tenders import Tender
from offers.services.transfer.copying import grouped, strict_record, strict_row


def read(row: Tender, tender: core.Tender) -> core.Tender:
    def by_bid(model: Any, *related: str) -> dict[str, list[Any]]:
        rows = model.objects.filter(bid__lot__tender=row).select_related("bid", *related)
        return grouped(rows, lambda each: each.bid.code)

    def by_correction(model: Any, *related: str) -> dict[int, list[Any]]:
        rows = model.objects.filter(correction__bid__lot__tender=row)
        return grouped(
            rows.select_related(*related) if related else rows, lambda each: each.correction_id
        )

    corrections, later = by_bid(Correction), by_bid(LaterFile)
    deviations = by_bid(Deviation, "item", "row")
    prices, rates = by_correction(CorrectedPrice, "item"), by_correction(CorrectedRate)
    files, discounts = by_correction(CorrectionFile), by_correction(CorrectedDiscount)
    # As in a bid, a rate outlives the last sample row of its direction.
    directions = {(calls.lot, calls.direction) for calls in tender.call_sample}

    def deviations_in(bid: core.Bid, correction: int | None) -> tuple[core.Deviation, ...]:
        return tuple(
            strict_record(core.Deviation, each, item=getattr(each.item or each.row, "code", None))
            for each in deviations[bid.id]
            if each.correction_id == correction
        )

    def correction_of(bid: core.Bid, each: Correction) -> core.Correction:
        return strict_record(
            core.Correction,
            each,
            prices={price.item.code: price.price for price in prices[each.pk]},
            discounts={x.section: x.percent for x in discounts[each.pk]},
            cells={price.item.code: price.source for price in prices[each.pk] if price.source},
            call_rates={
                rate.direction: strict_record(core.CallRate, rate)
                for rate in rates[each.pk]
                if (bid.lot, rate.direction) in directions
            },
            month=core.StatedTotal(net=each.stated_month_net, gross=each.stated_month_gross),
            contract=core.StatedTotal(
                net=each.stated_contract_net, gross=each.stated_contract_gross
            ),
            deviations=deviations_in(bid, each.pk),
            files=tuple(strict_record(FileRef, file) for file in files[each.pk]),
        )

    bids = (
        replace(
            bid,
            deviations=deviations_in(bid, None),
            corrections=tuple(correction_of(bid, each) for each in corrections[bid.id]),
            later_files=tuple(strict_record(FileRef, each) for each in later[bid.id]),
        )
        for bid in tender.bids
    )
    deleted = (strict_record(core.DeletedBid, each) for each in row.deleted_bids.all())
    return read_reentries(row, replace(tender, bids=tuple(bids), deleted_bids=tuple(deleted)))


def read_reentries(row: Tender, tender: core.Tender) -> core.Tender:
    rows = Reentry.objects.filter(bid__lot__tender=row).select_related("bid")
    own = grouped(rows, lambda each: each.bid.code)
    bids = (
        replace(bid, reentries=tuple(strict_record(core.Reentry, each) for each in own[bid.id]))
        for bid in tender.bids
    )
    return replace(tender, bids=tuple(bids))


def write(row: Tender, tender: core.Tender) -> None:
    DeletedBid.objects.bulk_create(
        strict_row(DeletedBid, each, tender=row) for each in tender.deleted_bids
    )
    stored = {bid.code: bid for bid in Bid.objects.filter(lot__tender=row).select_related("lot")}
    for bid in tender.bids:
        saved = stored[bid.id]
        Deviation.objects.bulk_create(deviation_rows(saved, bid.deviations))
        Reentry.objects.bulk_create(strict_row(Reentry, each, bid=saved) for each in bid.reentries)
        LaterFile.objects.bulk_create(
            strict_row(LaterFile, each, bid=saved) for each in bid.later_files
        )
        for correction in bid.corrections:
            for rows in correction_rows(saved, correction):
                type(rows[0]).objects.bulk_create(rows)


def deviation_rows(
    bid: Bid, deviations: tuple[core.Deviation, ...], correction: Correction | None = None
) -> list[Deviation]:
    """They are not saved yet."""
    if not deviations:
        return []
    items = {item.code: item for item in bid.lot.items.all()}
    sample = {calls.code: calls for calls in bid.lot.call_sample.all()}
    return [
        strict_row(
            Deviation,
            each,
            bid=bid,
            correction=correction,
            item=items.get(each.item or ""),
            row=sample.get(each.item or ""),
        )
        for each in deviations
    ]


def correction_rows(bid: Bid, correction: core.Correction) -> list[list[Any]]:
    """The rows of each model that has some, not saved yet, in the order in which to save them."""
    row = strict_row(
        Correction,
        correction,
        elsewhere=(
            "prices",
            "discounts",
            "cells",
            "call_rates",
            "month",
            "contract",
            "deviations",
            "files",
        ),
        bid=bid,
        stated_month_net=correction.month.net,
        stated_month_gross=correction.month.gross,
        stated_contract_net=correction.contract.net,
        stated_contract_gross=correction.contract.gross,
    )
    items = {item.code: item for item in bid.lot.items.all()}
    tables: list[list[Any]] = [
        [row],
        [
            CorrectedPrice(
                correction=row, item=items[code], price=price, source=correction.cells.get(code, "")
            )
            for code, price in correction.prices.items()
        ],
        [
            strict_row(CorrectedRate, rate, correction=row, direction=direction)
            for direction, rate in correction.call_rates.items()
        ],
        [
            CorrectedDiscount(correction=row, section=section, percent=percent)
            for section, percent in correction.discounts.items()
        ],
        [strict_row(CorrectionFile, file, correction=row) for file in correction.files],
        deviation_rows(bid, correction.deviations, row),
    ]
    return [rows for rows in tables if rows]
