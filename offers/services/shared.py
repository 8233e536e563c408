"""Changes of a supplier or an authority, which several tenders share."""

from collections.abc import Iterable

from django.db import transaction
from django.db.models import QuerySet

from offers.models.bids import Supplier
from offers.models.history import HistoryEntry
from offers.models.people import Authority, Role, User
from offers.models.tenders import Tender
from offers.services.access import visible_tenders
from offers.services.editing import finish
from offers.services.limits import check_saved, stored_size
from offers.services.writer import Writer, differences, validate


@transaction.atomic
def change_shared(*, user: User, row: Supplier | Authority, names: Iterable[str]) -> None:
    """Save the named fields, and record the change in each open tender that it reaches.

    An authority's change reaches all its tenders, a supplier's only those that the user runs.
    """
    names = set(names)
    fields = [field for field in row._meta.concrete_fields if field.name in names]
    validate(row)
    before = type(row).objects.get(pk=row.pk)
    details = differences(before, row, fields)
    if not details:
        return
    if isinstance(row, Supplier):
        using = visible_tenders(user, Role.OFFICER).filter(pk__in=row.bids.values("lot__tender"))
        tenders = _held_open(using)
        _keep_as_it_was(row, but_in=tenders)
    else:
        tenders = _held_open(row.tenders.all())
    sizes = [stored_size(tender) for tender in tenders]
    row.save(update_fields=list(details))
    for tender, size in zip(tenders, sizes, strict=True):
        writer = Writer(tender, user)
        writer.record(HistoryEntry.Action.CHANGED, row, details)
        check_saved(finish(writer), writer, size)


def _held_open(tenders: QuerySet[Tender]) -> list[Tender]:
    return list(tenders.filter(frozen_sha256="").select_for_update().order_by("pk"))


def _keep_as_it_was(supplier: Supplier, but_in: list[Tender]) -> None:
    """Move the bids of all other tenders to an unchanged copy of the supplier."""
    others = supplier.bids.exclude(lot__tender__in=but_in)
    if others.exists():
        copy = Supplier.objects.get(pk=supplier.pk)
        copy.pk = None
        copy.save()
        others.update(supplier=copy)
