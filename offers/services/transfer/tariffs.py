"""The tariffs that bids carry."""

import json
from dataclasses import replace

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
        BidTariff(bid=rows[id], content=tariff.write(prices))
        for id, prices in tariff.of_bids(tender).items()
    )
