"""An officer's own declaration of no conflict of interest, made in one step with finalising."""

from dataclasses import replace
from uuid import UUID

from django.utils import timezone
from django.utils.translation import gettext as _

from offers.base.errors import InputError
from offers.evaluation.committee import CommitteeMember, Declaration
from offers.evaluation.result import Evaluation
from offers.models.people import User
from offers.models.tenders import Tender
from offers.services import people
from offers.services.editing import editing


def declarant(tender: Tender, user: User) -> str:
    """The user's name in the report, if they owe a declaration or nobody evaluates yet."""
    if seat := tender.committee.filter(user=user).first():
        return "" if seat.made_on else seat.name
    return "" if tender.committee.exists() else str(user)


def once_declared(evaluation: Evaluation, name: str) -> Evaluation:
    """For listing the obstacles that the declaration of `name` would leave."""
    if not name:
        return evaluation
    committee = list(evaluation.tender.committee) or [CommitteeMember(name=name)]
    for place, member in enumerate(committee):
        if member.name == name and not member.declaration:
            declaration = Declaration(made_on=timezone.localdate())
            committee[place] = replace(member, declaration=declaration)
            break
    return replace(evaluation, tender=replace(evaluation.tender, committee=tuple(committee)))


def declare_no_conflict(*, tender: Tender, user: User, seen: UUID) -> UUID:
    """`seen` is the revision whose suppliers the user read. Returns the one that follows it."""
    with editing(tender, user) as writer:
        if writer.tender.revision != seen:
            raise InputError(
                _(
                    "Someone has changed the tender in the meantime, so nothing was finalised. "
                    "Read the draft again, then finalise."
                )
            )
        people.join_committee(tender=tender, user=user)
        people.declare(tender=tender, user=user)
    return tender.revision
