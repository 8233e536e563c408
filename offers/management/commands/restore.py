from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _

from offers.management.base import TenderappCommand
from offers.services.backup.restoring import restore


class Command(TenderappCommand):
    help = "Checks a backup, and brings back its database and documents."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)
        parser.add_argument("--overwrite", action="store_true", help="Replace the present data.")

    def handle(self, *args: Any, **options: Any) -> None:
        contents, copy = restore(path=options["file"], overwrite=options["overwrite"])
        if copy:
            self.stdout.write(_("The database was copied to %(path)s.") % {"path": copy})
        made_at = f"{timezone.localtime(contents.made_at):%Y-%m-%d %H:%M}"
        self.stdout.write(
            _("The backup of %(time)s was restored. Documents: %(count)s.")
            % {"time": made_at, "count": len(contents.documents)}
        )
