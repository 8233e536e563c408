"""Discounts off list prices and for several lots, and the decision on an allocation."""

from dataclasses import replace

from offers.evaluation import criteria as decisions
from offers.evaluation import tender as core
from offers.models.awards import AllocationDecision, Combination, Discount
from offers.models.bids import Bid
from offers.models.tenders import Tender
from offers.services.transfer.copying import grouped, strict_record, strict_row


def read(row: Tender, tender: core.Tender) -> core.Tender:
    discounts = grouped(
        Discount.objects.filter(bid__lot__tender=row).select_related("bid"), lambda x: x.bid.code
    )
    decided = AllocationDecision.objects.filter(tender=row).first()
    return replace(
        tender,
        bids=tuple(
            replace(bid, discounts={each.section: each.percent for each in discounts[bid.id]})
            for bid in tender.bids
        ),
        combinations=tuple(
            strict_record(core.Combination, each, bids=tuple(map(str, each.bids)))
            for each in row.combinations.all()
        ),
        allocation_decision=strict_record(
            decisions.AllocationDecision, decided, bids=tuple(map(str, decided.bids))
        )
        if decided
        else None,
    )


def write(row: Tender, tender: core.Tender) -> None:
    stored = {bid.code: bid for bid in Bid.objects.filter(lot__tender=row)}
    Discount.objects.bulk_create(
        Discount(bid=stored[bid.id], section=section, percent=percent)
        for bid in tender.bids
        for section, percent in bid.discounts.items()
    )
    Combination.objects.bulk_create(
        strict_row(Combination, each, tender=row, bids=list(each.bids))
        for each in tender.combinations
    )
    if decided := tender.allocation_decision:
        strict_row(AllocationDecision, decided, tender=row, bids=list(decided.bids)).save()
