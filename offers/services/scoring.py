"""Setting up criteria, and entering the values and marks that bids have under them."""

from collections.abc import Mapping
from decimal import Decimal
from itertools import count
from typing import Any, NamedTuple

from django.core.exceptions import PermissionDenied
from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from offers.base.errors import InputError
from offers.evaluation.consistency import value_problem
from offers.models.bids import Bid
from offers.models.committee import CommitteeMember
from offers.models.people import Role, User
from offers.models.scoring import Criterion, CriterionValue, Mark, ScoreRules
from offers.models.tenders import Tender
from offers.services.editing import editing
from offers.services.transfer.scoring import criterion_record


class Given(NamedTuple):
    """A member's mark as entered. A blank mark takes an earlier one back."""

    mark: Decimal | None
    reason: str = ""


def set_rounding(*, tender: Tender, user: User, values: Mapping[str, Any]) -> None:
    with editing(tender, user) as writer:
        writer.change(ScoreRules.objects.get_or_create(tender=tender)[0], **values)


def save_criterion(*, tender: Tender, user: User, criterion: Criterion) -> None:
    """A new criterion without a code gets the first free one."""
    with editing(tender, user) as writer:
        if criterion.pk:
            _check_entered(criterion)
            writer.update_all([criterion], (field.name for field in criterion._meta.fields))
            return
        taken = set(tender.criteria.filter(lot=criterion.lot).values_list("code", flat=True))
        if criterion.code in taken:
            raise InputError(_("The price is already one of the criteria."))
        codes = (f"K{number}" for number in count(1))
        criterion.code = criterion.code or next(code for code in codes if code not in taken)
        writer.add(criterion)


def _check_entered(criterion: Criterion) -> None:
    record = criterion_record(criterion)
    entered = [
        *criterion.mark_set.values_list("bid__supplier__name", "mark"),
        *criterion.criterionvalue_set.values_list("bid__supplier__name", "value"),
    ]
    for name, value in entered:
        if cause := value_problem(record, value):
            raise InputError(
                _("A value that is already entered for %(name)s would not fit: %(cause)s")
                % {"name": name, "cause": cause}
            )


def delete_criterion(*, tender: Tender, user: User, criterion: Criterion) -> None:
    with editing(tender, user) as writer:
        writer.delete(criterion)


def set_values(
    *, tender: Tender, user: User, criterion: Criterion, values: Mapping[Bid, Decimal | None]
) -> None:
    """A blank removes the bid's value. Bids that are not named keep theirs."""
    with editing(tender, user) as writer:
        kept = {row.bid_id: row for row in criterion.criterionvalue_set.all()}
        for bid, value in values.items():
            row = kept.get(bid.pk)
            if row and value is None:
                writer.delete(row)
            elif row:
                writer.change(row, value=value)
            elif value is not None:
                writer.add(CriterionValue(bid=bid, criterion=criterion, value=value))


def seats_of(tender: Tender, user: User, role: Role) -> QuerySet[CommitteeMember]:
    """Whose marks a user may enter: their own and, as an officer, those given on paper."""
    if not role.covers(Role.COMMITTEE):
        return tender.committee.none()
    whose = Q(user=user) | Q(user=None) if role == Role.OFFICER else Q(user=user)
    return tender.committee.filter(whose, recused=False)


def marks_of(member: CommitteeMember, criterion: Criterion) -> dict[int, Mark]:
    """By bid. Marks from a file or from paper carry only the member's name."""
    named = Q(by=member.name, user=None)
    own = named | Q(user=member.user) if member.user else named
    return {row.bid_id: row for row in criterion.mark_set.filter(own)}


def give_marks(
    *,
    tender: Tender,
    user: User,
    member: CommitteeMember,
    criterion: Criterion,
    marks: Mapping[Bid, Given],
) -> None:
    role = Role.COMMITTEE if member.user_id == user.pk else Role.OFFICER
    with editing(tender, user, role=role) as writer:
        if not seats_of(tender, user, role).filter(pk=member.pk).exists():
            raise PermissionDenied
        if tender.committee.filter(name=member.name).count() > 1:
            raise InputError(
                _("Two members are called %(name)s. Tell their names apart before they mark.")
                % {"name": member.name}
            )
        kept = marks_of(member, criterion)
        author = {"by": member.name, "user": member.user}
        for bid, (mark, reason) in marks.items():
            row = kept.get(bid.pk)
            if mark is None:
                writer.delete_all([row] if row else [])
            elif not reason.strip():
                raise InputError(_("Give the reason for this mark."))
            elif row:
                writer.change(row, mark=mark, reason=reason, **author)
            else:
                writer.add(Mark(bid=bid, criterion=criterion, mark=mark, reason=reason, **author))


def withdraw_marks(*, tender: Tender, user: User, by: str) -> None:
    """Remove all the marks of one author, such as a member who has left. The history keeps them."""
    with editing(tender, user) as writer:
        writer.delete_all(list(Mark.objects.filter(criterion__tender=tender, by=by)))
