"""Removes the decisions that a write has left without their subject. The history keeps them."""

from offers.models.awards import AllocationDecision
from offers.models.bids import Bid
from offers.models.findings import TieDecision
from offers.services.writer import Writer


def drop_lapsed_decisions(writer: Writer) -> None:
    """A tie or an allocation is decided among suppliers, though it is stored by their bids."""
    before = {row.pk: row.supplier_id for row in reversed(writer.replaced) if isinstance(row, Bid)}
    moved = [
        bid for pk, bid in Bid.objects.in_bulk(before).items() if bid.supplier_id != before[pk]
    ]
    if not moved:
        return
    codes = {bid.code for bid in moved}
    ties = TieDecision.objects.filter(bid__lot__tender=writer.tender)
    writer.delete_all([each for each in ties if codes.intersection(each.among)])
    writer.delete_all(list(AllocationDecision.objects.filter(tender=writer.tender)))
