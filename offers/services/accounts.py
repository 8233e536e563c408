"""Who manages which accounts. Nobody hands out, or takes over, a right that they lack."""

from collections.abc import Iterable

from axes.utils import reset as lift_lockout
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from offers.base.errors import InputError
from offers.models.history import HistoryEntry
from offers.models.people import Authority, Membership, User
from offers.models.tenders import Tender
from offers.services.names import name_in_open_tenders
from offers.services.shared import change_shared
from offers.services.writer import Writer, validate

NAMES = ["first_name", "last_name"]
RIGHTS = ["is_manager", "is_staff", "is_superuser"]


def managed_users(user: User) -> QuerySet[User]:
    users = User.objects.order_by("last_name", "first_name", "username")
    if user.is_superuser:
        return users
    if not user.manages_users:
        return users.none()
    lacking = {right: False for right in RIGHTS if not getattr(user, right)}
    elsewhere = Membership.objects.exclude(tender__authority=user.authority_id).values("user")
    return users.filter(authority=user.authority_id, **lacking).exclude(pk__in=elsewhere)


def settable(user: User, account: User | None) -> list[str]:
    """The fields that the user may set on an account, or on a new one if it is None.

    A username never changes, as the history knows people by it. Nobody changes their own rights,
    so the installation also keeps at least one superuser.
    """
    place = ["authority"] if user.is_superuser else []
    rights = [right for right in RIGHTS if user.is_superuser or getattr(user, right)]
    if account is None:
        return ["username", *NAMES, *place, *rights]
    return [*NAMES, *place] if account == user else [*NAMES, *place, "is_active", *rights]


@transaction.atomic
def add_user(*, user: User, account: User, password: str) -> None:
    allowed = settable(user, None)
    if not user.manages_users or any(getattr(account, r) for r in RIGHTS if r not in allowed):
        raise PermissionDenied
    if not user.is_superuser:
        account.authority = user.authority
    account.set_password(password)
    _check(account)
    account.save()


@transaction.atomic
def change_user(*, user: User, account: User, names: Iterable[str]) -> None:
    """Save the named fields of a managed account, or of the user's own."""
    names = list(names)
    if not set(names) <= set(settable(user, account)):
        raise PermissionDenied
    if account != user:
        _check_managed(user, account)
    elsewhere = account.memberships.exclude(tender__authority=account.authority_id)
    if "authority" in names and not account.is_superuser and elsewhere.exists():
        raise InputError(
            _("The user has roles on another authority's tenders. Take those away first.")
        )
    _check(account)
    account.save(update_fields=names)
    if set(names) & set(NAMES):
        name_in_open_tenders(user=user, account=account)
    if "is_active" in names:
        opened = gettext_noop("The account of %(name)s was activated.")
        closed = gettext_noop("The account of %(name)s was deactivated.")
        note_in_tenders(user, account, opened if account.is_active else closed)


@transaction.atomic
def set_password(*, user: User, account: User, password: str) -> None:
    """Set someone else's password. It opens their tenders, so each one's history records it."""
    if account == user:
        raise PermissionDenied
    _check_managed(user, account)
    account.set_password(password)
    account.save(update_fields=["password"])
    lift_lockout(username=account.username)
    note_in_tenders(
        user, account, gettext_noop("A new password was set for the account of %(name)s.")
    )


def save_authority(*, user: User, authority: Authority, names: Iterable[str]) -> None:
    if not user.is_superuser:
        raise PermissionDenied
    if authority.pk:
        change_shared(user=user, row=authority, names=names)
    else:
        validate(authority)
        authority.save()


def _check_managed(user: User, account: User) -> None:
    if not managed_users(user).filter(pk=account.pk).exists():
        raise PermissionDenied


def _check(account: User) -> None:
    validate(account)
    if not (account.authority_id or account.is_superuser):
        raise InputError(_("Choose the authority that the user works for."))


def note_in_tenders(user: User, account: User, sentence: str) -> None:
    for tender in Tender.objects.filter(memberships__user=account):
        writer = Writer(tender, user)
        writer.note(sentence, name=account.with_username)
        HistoryEntry.objects.bulk_create(writer.entries)
