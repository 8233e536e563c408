"""Saves the table of a lot's bids, wholly or not at all."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal

from django.db import transaction

from offers.evaluation import tender as core
from offers.models.awards import Discount
from offers.models.bids import Bid, Supplier
from offers.models.people import User
from offers.models.tenders import Lot, Tender
from offers.services.bids import add_bid, find_or_add_supplier, find_supplier
from offers.services.corrections import save_correction
from offers.services.editing import editing
from offers.services.prices import Figures, save_figures
from offers.services.scoring import set_values
from offers.services.writer import Writer


@dataclass
class BidEdit:
    """What one row changes. Without `bid`, it adds one."""

    bid: Bid | None
    name: str
    ico: str
    vat_payer: bool
    figures: Figures = field(default_factory=Figures)
    reason: str = ""
    """Why the figures mend our own entry."""
    correction: core.Correction | None = None
    """Set if the figures came from the supplier."""
    values: dict[str, Decimal | None] = field(default_factory=dict)
    """By the criterion's code."""


@transaction.atomic
def save_table(*, tender: Tender, user: User, lot: Lot, edits: Sequence[BidEdit]) -> None:
    with editing(tender, user) as writer:
        bids = [
            _renamed(writer, edit.bid, edit) if edit.bid else _added(writer, lot, edit)
            for edit in edits
        ]
    for bid, edit in zip(bids, edits, strict=True):
        if edit.correction:
            save_correction(tender=tender, user=user, bid=bid, correction=edit.correction)
        elif edit.bid and edit.figures != Figures():
            save_figures(
                tender=tender, user=user, bid=bid, figures=edit.figures, reason=edit.reason
            )
    for criterion in tender.criteria.filter(lot=lot if lot.own_criteria else None):
        values = {
            bid: edit.values[criterion.code]
            for bid, edit in zip(bids, edits, strict=True)
            if criterion.code in edit.values
        }
        if values:
            set_values(tender=tender, user=user, criterion=criterion, values=values)


def corrects_in_place(supplier: Supplier, name: str, ico: str) -> bool:
    """Whether the new name or IČO mends this supplier's entry, and does not mean another one."""
    found = find_supplier(authority=supplier.authority, name=name, ico=ico)
    if found:
        return found == supplier
    return (name == supplier.name or ico == supplier.ico) and supplier.bids.count() == 1


def _added(writer: Writer, lot: Lot, edit: BidEdit) -> Bid:
    """With its figures, as `save_figures` would check the whole tender again for every row."""
    supplier = find_or_add_supplier(writer=writer, name=edit.name, ico=edit.ico)
    period = writer.tender.period
    totals = {f"stated_{period}_{basis}": x for basis, x in getattr(edit.figures, period).items()}
    bid = add_bid(writer=writer, lot=lot, supplier=supplier, vat_payer=edit.vat_payer, **totals)
    discounts = edit.figures.discounts.items()
    writer.add_all(
        [Discount(bid=bid, section=name, percent=x) for name, x in discounts if x is not None]
    )
    return bid


def _renamed(writer: Writer, bid: Bid, edit: BidEdit) -> Bid:
    supplier, name, ico = bid.supplier, edit.name, edit.ico
    if (name, ico) != (supplier.name, supplier.ico):
        if corrects_in_place(supplier, name, ico):
            writer.change(supplier, name=name, ico=ico)
        else:
            supplier = find_or_add_supplier(writer=writer, name=name, ico=ico)
    writer.change(bid, supplier=supplier, vat_payer=edit.vat_payer)
    return bid
