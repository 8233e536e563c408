"""Changes of a supplier or an authority, which several tenders share."""

from collections.abc import Iterable

from django.db import transaction

from offers.models.bids import Supplier
from offers.models.people import Authority, User
from offers.models.tenders import Tender
from offers.services.editing import finish
from offers.services.writer import Writer, differences, validate


@transaction.atomic
def change_shared(*, user: User, row: Supplier | Authority, names: Iterable[str]) -> None:
    """Save the named fields, and record the change in each open tender that shows them."""
    names = set(names)
    fields = [field for field in row._meta.concrete_fields if field.name in names]
    using = (
        Tender.objects.filter(pk__in=row.bids.values("lot__tender"))
        if isinstance(row, Supplier)
        else Tender.objects.filter(authority=row)
    )
    tenders = list(using.filter(frozen_sha256="").select_for_update().order_by("pk"))
    validate(row)
    details = differences(type(row).objects.get(pk=row.pk), row, fields)
    if not details:
        return
    row.save(update_fields=list(details))
    for tender in tenders:
        writer = Writer(tender, user)
        writer.record("changed", row, details)
        finish(writer)
