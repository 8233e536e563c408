"""Deletes a tender that never issued a report, with its history and its documents."""

import logging
import shutil

from django.db import transaction
from django.utils.translation import gettext as _

from offers.base.errors import InputError
from offers.models.bids import Bid, Supplier
from offers.models.jobs import Job
from offers.models.people import User
from offers.models.tenders import Tender
from offers.services import files, kept
from offers.services.editing import editing

_log = logging.getLogger(__name__)


def check_deletable(tender: Tender) -> None:
    if tender.versions.exists():
        raise InputError(_("A report has been issued for this tender, so it cannot be deleted."))


def delete_tender(*, tender: Tender, user: User) -> None:
    """Suppliers that bid nowhere else go too. Only the server's log remembers the tender."""
    with editing(tender, user) as writer:
        row = writer.tender
        check_deletable(row)
        if row.jobs.filter(state__in=[Job.State.WAITING, Job.State.RUNNING]).exists():
            raise InputError(_("Work on this tender is still running. Try again when it ends."))
        bids = Bid.objects.filter(lot__tender=row)
        suppliers = list(bids.values_list("supplier", flat=True))
        number, folder = row.pk, files.folder_of(row)
        bids.delete()
        row.delete()
        Supplier.objects.filter(pk__in=suppliers, bids=None).delete()

        def finish() -> None:
            _log.info("%s deleted tender %s, %r", user.username, number, row.title)
            shutil.rmtree(folder, ignore_errors=True)
            kept.forget(row)

        transaction.on_commit(finish)
