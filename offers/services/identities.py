"""Which account a person from the office's provider has. No name or e-mail address decides it."""

import logging
import re
from itertools import chain, count

from django.conf import settings
from django.db import IntegrityError, transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from offers.base.errors import InputError
from offers.models.people import Authority, Identity, User
from offers.services.accounts import note_in_tenders
from offers.services.oidc import Person

_log = logging.getLogger(__name__)


def account_of(person: Person) -> User | None:
    account = User.objects.filter(
        identity__issuer=person.issuer, identity__subject=person.subject
    ).first()
    if account and not account.is_active:
        _log.warning("The deactivated user %s came through the provider", account.username)
        raise InputError(_("Your account has been deactivated. Ask the administrator."))
    return account


@transaction.atomic
def link(*, person: Person, account: User) -> None:
    """For someone who has just given the account's password.

    Only an administrator keeps that password, so whoever leaves the office cannot come back by it.
    """
    if not account.is_superuser:
        account.set_unusable_password()
        account.save(update_fields=["password"])
    Identity.objects.filter(user=account).delete()
    _identify(person, account)
    sentence = gettext_noop("The account of %(name)s was linked to an office account.")
    note_in_tenders(account, account, sentence)


def authority_for_newcomers() -> Authority | None:
    provider = settings.OIDC_PROVIDER
    if not (provider and provider.authority):
        return None
    found = list(Authority.objects.filter(ico=provider.authority))
    if len(found) != 1:
        _log.warning("%s authorities have the IČO in TENDERAPP_OIDC_AUTHORITY", len(found))
        return None
    return found[0]


@transaction.atomic
def add_newcomer(*, person: Person, authority: Authority, first_name: str, last_name: str) -> User:
    """An account with no password, no right and no role."""
    wanted = re.sub(r"[^A-Za-z0-9.@+_-]", "", person.label)[:100] or "user"
    names = chain([wanted], (f"{wanted}-{number}" for number in count(2)))
    free = next(name for name in names if not User.objects.filter(username__iexact=name).exists())
    account = User(username=free, authority=authority, first_name=first_name, last_name=last_name)
    account.set_unusable_password()
    _identify(person, account)
    return account


def _identify(person: Person, account: User) -> None:
    try:
        if not account.pk:
            account.save()
        Identity.objects.create(
            user=account, issuer=person.issuer, subject=person.subject, label=person.label
        )
    except IntegrityError:
        raise InputError(_("This has just been done in another window. Sign in again.")) from None
    _log.info("%s is linked to %r of %s", account.username, person.subject, person.issuer)
