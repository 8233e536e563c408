"""The tariffs that bids carry."""

import json
from dataclasses import replace

from offers.base.errors import InputError, quoted
from offers.evaluation import tender as core
from offers.models.bids import Bid
from offers.models.tariffs import BidTariff
from offers.models.tenders import Tender
from offers.tariffs import tariff


def read(row: Tender, tender: core.Tender) -> core.Tender:
    stored = dict(
        BidTariff.objects.filter(bid__lot__tender=row).values_list("bid__code", "content")
    )
    bids = (
        replace(bid, tariff=json.loads(stored[bid.id])) if bid.id in stored else bid
        for bid in tender.bids
    )
    return replace(tender, bids=tuple(bids))


def write(row: Tender, tender: core.Tender) -> None:
    rows = {bid.code: bid for bid in Bid.objects.filter(lot__tender=row)}
    BidTariff.objects.bulk_create(
        BidTariff(bid=rows[bid.id], content=_checked(index, bid))
        for index, bid in enumerate(tender.bids)
        if bid.tariff is not None
    )


def _checked(index: int, bid: core.Bid) -> str:
    try:
        return tariff.write(tariff.structure(bid.tariff))
    except InputError as error:
        raise InputError(f"bids[{index} “{quoted(bid.id)}”].tariff: {error}") from None
