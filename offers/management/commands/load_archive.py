from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.utils.translation import gettext as _

from offers.base.errors import InputError, quoted
from offers.management.base import TenderappCommand
from offers.models.people import User
from offers.services.archive_loading import load_archive


class Command(TenderappCommand):
    help = "Loads a tender's archive into the database, with its reports, documents and history."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("archive", type=Path)
        parser.add_argument("--officer", metavar="USERNAME", help="Who runs the tender.")

    def handle(self, *args: Any, archive: Path, officer: str | None, **options: Any) -> None:
        user = User.objects.filter(username=officer).first()
        if officer and not user:
            raise InputError(_("There is no user “%(name)s”.") % {"name": quoted(officer)})
        with archive.open("rb") as source:
            row = load_archive(source=source, user=user)
        self.stdout.write(
            _("Loaded “%(title)s” as id:%(id)s.") % {"title": quoted(row, 200), "id": row.pk}
        )
