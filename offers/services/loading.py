"""Makes a stored tender from the core's dataclasses: a file, a template or a copy."""

from django.db import transaction
from django.forms import model_to_dict
from django.utils.translation import gettext_noop

from offers.evaluation import tender as core
from offers.models.people import Authority, Membership, Role, User
from offers.models.tenders import Tender
from offers.services import transfer
from offers.services.editing import editing
from offers.services.transfer.copying import strict_row, strict_row_values

LOADED = gettext_noop("The tender was loaded from a file.")


@transaction.atomic
def create_tender(
    *,
    tender: core.Tender,
    user: User | None,
    authority: Authority | None = None,
    event: str = LOADED,
) -> Tender:
    """The user becomes the tender's officer. `authority` overrides the tender's own."""
    row = strict_row(
        Tender,
        tender,
        elsewhere=transfer.TENDER_PARTS,
        **strict_row_values(Tender, tender.procedure),
        authority=authority or _authority(tender.authority),
    )
    row.save()
    if user:
        Membership.objects.create(tender=row, user=user, role=Role.OFFICER)
    with editing(row, user, even_if_too_large=True) as writer:
        transfer.write(row, tender)
        writer.note(event)
    return row


def _authority(authority: core.Authority) -> Authority:
    values = model_to_dict(strict_row(Authority, authority), exclude=["id"])
    return Authority.objects.filter(**values).first() or Authority.objects.create(**values)
