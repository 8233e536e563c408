"""Puts a person's name where a tender recorded only their username."""

from django.apps import apps
from django.db import transaction
from django.db.models import Q

from offers.base.values import NAME_LENGTH
from offers.models.base import TenderPart
from offers.models.history import HistoryEntry
from offers.models.people import User
from offers.models.scoring import Mark
from offers.models.tenders import Tender
from offers.services.editing import finish
from offers.services.history import LOADED
from offers.services.people import rename_marks
from offers.services.writer import Writer

_AUTHORS = ("by", "recorded_by")
"""A tender's row names its author in a field of one of these names."""


@transaction.atomic
def name_in_open_tenders(*, user: User, account: User) -> None:
    """`user` has just given the account a name."""
    took_part = Tender.objects.filter(committee__user=account).values("pk")
    wrote = HistoryEntry.objects.filter(by=account.username).values("tender")
    tenders = Tender.objects.filter(Q(pk__in=took_part) | Q(pk__in=wrote), frozen_sha256="")
    for tender in tenders.select_for_update().order_by("pk"):
        writer = Writer(tender, user)
        _replace_username(writer, account)
        if writer.entries:
            finish(writer)


def name_everyone(writer: Writer) -> None:
    """For a reopened tender, which the names that were set meanwhile did not reach."""
    tender = writer.tender
    known = Q(username__in=tender.history.values("by")) | Q(pk__in=tender.committee.values("user"))
    for account in User.objects.filter(known):
        _replace_username(writer, account)


def _replace_username(writer: Writer, account: User) -> None:
    """A loaded tender can hold another installation's "admin". So a row is renamed only if it is
    tied to the account, or the history shows that the account wrote rows of its kind here."""
    tender, old, new = writer.tender, account.username, str(account)[:NAME_LENGTH]
    if old == new:
        return
    for seat in tender.committee.filter(user=account, name=old):
        rename_marks(writer, seat, new)
        writer.change(seat, name=new)
    loaded = tender.history.filter(subject=LOADED).first()
    own = tender.history.filter(by=old, pk__gt=loaded.pk if loaded else 0)
    written = set(own.values_list("model", flat=True))
    for model in apps.get_models():
        if model is Mark or not issubclass(model, TenderPart):
            continue
        names = [field.name for field in model._meta.fields if field.name in _AUTHORS]
        for name in names if model._meta.model_name in written else ():
            rows = list(model._default_manager.filter(**{model.tender_path: tender, name: old}))
            for row in rows:
                setattr(row, name, new)
            writer.update_all(rows, [name])
