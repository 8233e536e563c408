"""Records suppliers' discounts for several lots, and people's choice of an allocation."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from django.utils.translation import gettext as _

from offers.base.errors import InputError
from offers.evaluation.consistency import combination_problem
from offers.models.awards import AllocationDecision, Combination
from offers.models.people import User
from offers.models.tenders import Tender
from offers.services.editing import editing
from offers.services.findings import ChangedError
from offers.services.reading import evaluation_of


def add_combination(*, tender: Tender, user: User, bids: Sequence[str], percent: Decimal) -> None:
    with editing(tender, user) as writer:
        facts = evaluation_of(writer.tender).tender
        named = [bid for bid in facts.bids if bid.id in bids]
        if len(named) != len(bids):
            raise ChangedError
        if cause := combination_problem(named):
            raise InputError(cause)
        if any(set(each.bids) == set(bids) for each in facts.combinations):
            raise InputError(
                _("These bids already have a discount. To change it, delete it first.")
            )
        writer.add(Combination(tender=writer.tender, bids=list(bids), percent=percent))


def delete_combination(*, tender: Tender, user: User, combination: Combination) -> None:
    with editing(tender, user) as writer:
        writer.delete(combination)


def decide_allocation(
    *, tender: Tender, user: User, bids: Sequence[str], facts: str, reason: str, on: date
) -> None:
    """`facts` is the fingerprint of the allocation that the user saw."""
    with editing(tender, user) as writer:
        found = evaluation_of(writer.tender).allocation
        if (
            not found
            or found.state == "cheapest"
            or found.facts != facts
            or not found.accepts(bids)
        ):
            raise ChangedError
        writer.delete_all(list(AllocationDecision.objects.filter(tender=tender)))
        writer.add(
            AllocationDecision(
                tender=writer.tender,
                bids=list(bids),
                facts=facts,
                reason=reason,
                by=str(user),
                on=on,
            )
        )


def reopen_allocation(*, tender: Tender, user: User) -> None:
    with editing(tender, user) as writer:
        writer.delete_all(list(AllocationDecision.objects.filter(tender=tender)))
