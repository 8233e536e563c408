from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.utils.translation import gettext as _

from offers.management.base import TenderappCommand
from offers.services.backup import saving


class Command(TenderappCommand):
    help = "Saves the database and the documents to one file. The server may go on running."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("out", type=Path, help="A new file, such as backup.zip.")

    def handle(self, *args: Any, **options: Any) -> None:
        contents = saving.save(path=options["out"])
        for name in saving.damaged_documents(contents):
            self.stderr.write(_("%(name)s has changed since it was stored.") % {"name": name})
        self.stdout.write(
            _("The backup is in %(path)s. Documents: %(count)s.")
            % {"path": options["out"], "count": len(contents.documents)}
        )
