"""An authority's letterhead: who may change it, and putting documents on it."""

from collections.abc import Mapping
from contextlib import AbstractContextManager
from dataclasses import replace
from typing import Any

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.db.models import QuerySet

from offers.models.letterheads import Letterhead
from offers.models.people import Authority, User
from offers.reports import letterhead as documents
from offers.reports.letter_base import sample_letter
from offers.services.writer import validate


def managed_authorities(user: User) -> QuerySet[Authority]:
    """Those whose letterhead the user may change."""
    if user.is_superuser:
        return Authority.objects.all()
    return Authority.objects.filter(pk__in=[user.authority_id] if user.manages_users else [])


def letterhead_of(authority_id: int) -> Letterhead:
    """An unsaved, blank one if the authority has none."""
    stored = Letterhead.objects.filter(authority=authority_id).first()
    return stored or Letterhead(authority_id=authority_id)


def on_letterhead(authority_id: int, *, signed: bool = True) -> AbstractContextManager[None]:
    """The letters and PDFs that are made inside it are the authority's."""
    own = _for_documents(letterhead_of(authority_id))
    return documents.using(own if signed else replace(own, signatory="", post="", place=""))


@transaction.atomic
def save_letterhead(*, user: User, authority: Authority, values: Mapping[str, Any]) -> None:
    """A letter is tried on it first, so a file that would spoil letters is never saved."""
    if not managed_authorities(user).select_for_update().filter(pk=authority.pk).first():
        raise PermissionDenied
    row = letterhead_of(authority.pk)
    for name, value in values.items():
        setattr(row, name, value)
    validate(row)
    with documents.using(_for_documents(row)):
        sample_letter(authority.name)
    row.save()


def _for_documents(row: Letterhead) -> documents.Letterhead:
    return documents.Letterhead(
        template=bytes(row.template),
        keeps_body=row.keeps_body,
        logo=bytes(row.logo),
        signatory=row.signatory,
        post=row.post,
        place=row.place,
    )
