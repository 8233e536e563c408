"""Roles on a tender, its committee, and declarations on conflicts of interest.

A user with the committee role always has a seat on the committee. A seat needs no account.
"""

from datetime import date

from django.core.exceptions import PermissionDenied
from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from offers.base.errors import InputError, quoted
from offers.models.committee import CommitteeMember
from offers.models.people import Membership, Role, User
from offers.models.scoring import Mark
from offers.models.tenders import Tender
from offers.services.access import role_on
from offers.services.editing import editing
from offers.services.writer import Writer

_HAS_CONFLICT = gettext_noop("%(name)s declared a conflict of interest.")
_HAS_NONE = gettext_noop("%(name)s declared that they have no conflict of interest.")


def colleagues(tender: Tender, user: User | None) -> QuerySet[User]:
    """Who can be given a role: the authority's users, and a superuser who picks themselves."""
    own = Q(pk=user.pk) if user else Q()
    return User.objects.filter(Q(authority=tender.authority_id) | own, is_active=True).order_by(
        "last_name", "first_name", "username"
    )


def set_role(*, tender: Tender, user: User | None, account: User, role: Role | None) -> None:
    """Give, change or (with None) take away a role. A locked tender allows this too.

    Someone who has declared or given marks keeps their seat, so that the report names them.
    """
    with editing(tender, user, even_if_locked=True) as writer:
        _set_membership(writer, account, role)
        seat = tender.committee.filter(user=account).first()
        if role == Role.COMMITTEE and not seat:
            _give_seat(writer, account)
        elif role in (None, Role.OBSERVER) and seat:
            took_part = seat.made_on or _marks(seat).exists()
            if not (took_part or writer.tender.locked):
                writer.delete(seat)


def _set_membership(writer: Writer, account: User, role: Role | None) -> None:
    tender = writer.tender
    held = tender.memberships.filter(user=account).first()
    if not held:
        if role:
            _check_colleague(writer, account)
            writer.add(Membership(tender=tender, user=account, role=role))
        return
    others = tender.memberships.filter(role=Role.OFFICER, user__is_active=True).exclude(pk=held.pk)
    if held.role == Role.OFFICER and role != Role.OFFICER and not others.exists():
        raise InputError(
            _("%(name)s is the tender's only officer. Make someone else an officer first.")
            % {"name": quoted(account)}
        )
    if role:
        writer.change(held, role=role)
    else:
        writer.delete(held)


def _check_colleague(writer: Writer, account: User) -> None:
    if not colleagues(writer.tender, writer.user).filter(pk=account.pk).exists():
        raise InputError(_("Only an active user of the tender's authority can be given a role."))


def _give_seat(writer: Writer, account: User) -> None:
    """Someone already listed under the same name, as after loading a file, is not listed twice."""
    if writer.tender.locked:
        raise InputError(_("The evaluation is final, so nobody can join the committee."))
    if listed := writer.tender.committee.filter(user=None, name=str(account)).first():
        writer.change(listed, user=account)
    else:
        writer.add(CommitteeMember(tender=writer.tender, user=account, name=str(account)))


def join_committee(*, tender: Tender, user: User) -> None:
    """An officer takes a seat, unless they have one."""
    with editing(tender, user) as writer:
        if not tender.committee.filter(user=user).exists():
            _give_seat(writer, user)


def save_member(
    *,
    tender: Tender,
    user: User,
    member: CommitteeMember | None = None,
    name: str,
    function: str,
    affiliation: str = "",
    account: User | None = None,
) -> CommitteeMember:
    """Add or change someone who evaluates. Their account gets at least the committee role."""
    with editing(tender, user) as writer:
        seat = _current(tender, member) if member else CommitteeMember(tender=tender)
        if member and name != seat.name:
            rename_marks(writer, seat, name)
        seat.name, seat.function, seat.affiliation = name, function, affiliation
        if account and not seat.user:
            _check_colleague(writer, account)
            seat.user = account
            if role_on(account, tender) in (None, Role.OBSERVER):
                _set_membership(writer, account, Role.COMMITTEE)
        if member:
            writer.update_all([seat], ["name", "function", "affiliation", "user"])
        else:
            writer.add(seat)
    return seat


def remove_member(*, tender: Tender, user: User, member: CommitteeMember) -> None:
    """A user who had the committee role goes on as an observer."""
    with editing(tender, user) as writer:
        seat = _current(tender, member)
        if seat.conflict:
            raise InputError(
                _(
                    "A declared conflict of interest must stay on record. Record the measure "
                    "that this person takes no part in the evaluation instead."
                )
            )
        _check_no_marks(seat)
        if seat.user and tender.memberships.filter(user=seat.user, role=Role.COMMITTEE).exists():
            _set_membership(writer, seat.user, Role.OBSERVER)
        writer.delete(seat)


def declare(*, tender: Tender, user: User, conflict: str = "") -> None:
    """The user's own declaration, dated today. A blank `conflict` declares that there is none."""
    with editing(tender, user, role=Role.COMMITTEE) as writer:
        seat = tender.committee.filter(user=user).first()
        if not seat:
            raise PermissionDenied
        if seat.measure or seat.recused:
            raise InputError(
                _(
                    "A measure has been taken on your declaration. To declare anew, ask the "
                    "officer to withdraw the measure."
                )
            )
        writer.change(seat, made_on=timezone.localdate(), conflict=conflict, recorded_by="")
        writer.note(_HAS_CONFLICT if conflict else _HAS_NONE, name=seat)


def record_paper(
    *, tender: Tender, user: User, member: CommitteeMember, made_on: date, conflict: str = ""
) -> None:
    """Record a declaration that someone signed on paper."""
    with editing(tender, user) as writer:
        seat = _current(tender, member)
        if seat.declared_in_person:
            raise InputError(
                _("%(name)s declared in the app, and nobody else can change that declaration.")
                % {"name": quoted(seat)}
            )
        if made_on > timezone.localdate():
            raise InputError(_("The date of the declaration is in the future."))
        cleared = {} if conflict else {"measure": "", "recused": False}
        writer.change(seat, made_on=made_on, conflict=conflict, recorded_by=str(user), **cleared)


def take_measure(
    *, tender: Tender, user: User, member: CommitteeMember, measure: str, recused: bool
) -> None:
    """Record what was done about a declared conflict. A blank measure withdraws it."""
    with editing(tender, user) as writer:
        seat = _current(tender, member)
        if recused:
            _check_no_marks(seat)
        writer.change(seat, measure=measure, recused=recused)


def _marks(seat: CommitteeMember) -> QuerySet[Mark]:
    """Marks from paper or from a file carry only the member's name."""
    own = Q(user=seat.user) if seat.user else Q()
    return Mark.objects.filter(Q(by=seat.name, user=None) | own, bid__lot__tender=seat.tender_id)


def _check_no_marks(seat: CommitteeMember) -> None:
    if _marks(seat).exists():
        raise InputError(
            _("The marks that %(name)s gave still count. First withdraw them.")
            % {"name": quoted(seat)}
        )


def rename_marks(writer: Writer, seat: CommitteeMember, name: str) -> None:
    """Of two namesakes, the one who is renamed takes along only the marks given in person."""
    marks = _marks(seat).select_related("bid__supplier", "criterion")
    if writer.tender.committee.filter(name=seat.name).count() > 1:
        marks = marks.exclude(user=None)
    rows = list(marks)
    for mark in rows:
        mark.by = name
    writer.update_all(rows, ["by"])


def _current(tender: Tender, member: CommitteeMember) -> CommitteeMember:
    """The row as it is now that the tender is held."""
    if seat := tender.committee.filter(pk=member.pk).first():
        return seat
    raise InputError(_("Someone has just deleted “%(row)s”.") % {"row": quoted(member)})
