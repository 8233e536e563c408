from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from offers.base.errors import InputError, quoted
from offers.evaluation.tenderfile import read_tender
from offers.management.base import TenderappCommand, read_json_file
from offers.models.people import User
from offers.models.tenders import Tender
from offers.services.loading import create_tender


class Command(TenderappCommand):
    help = "Loads a tender file into the database."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)
        parser.add_argument(
            "--officer",
            metavar="USERNAME",
            help="Who runs the tender. Without one, only superusers see it.",
        )

    @transaction.atomic
    def handle(self, *args: Any, **options: Any) -> None:
        tender = read_tender(read_json_file(options["file"]))
        if tender.reference and Tender.objects.filter(reference=tender.reference).exists():
            raise InputError(
                _("reference: the database already has a tender “%(reference)s”.")
                % {"reference": quoted(tender.reference)}
            )
        row = create_tender(tender=tender, user=_officer(options["officer"]))
        self.stdout.write(
            _("Loaded “%(title)s” as id:%(id)s.") % {"title": quoted(row, 200), "id": row.pk}
        )


def _officer(username: str | None) -> User | None:
    user = User.objects.filter(username=username).first()
    if username and not user:
        raise InputError(_("There is no user “%(name)s”.") % {"name": quoted(username)})
    return user
