from argparse import ArgumentParser
from contextlib import suppress
from pathlib import Path
from typing import Any

from django.conf import settings
from django.utils.translation import gettext as _

from offers.base.errors import InputError
from offers.management.base import TenderappCommand
from offers.management.output import whole_files
from offers.services.backup import saving
from offers.services.backup.manifest import Manifest

ATTEMPTS = 5


class Command(TenderappCommand):
    help = "Saves the database and the documents to one file. The server may go on running."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("out", type=Path, help="The file to write, such as backup.zip.")

    def handle(self, *args: Any, **options: Any) -> None:
        replaces = options["out"].is_file()
        contents = _save(options["out"])
        if replaces:
            self.stdout.write(
                _("The earlier file %(path)s was replaced.") % {"path": options["out"]}
            )
        for name in saving.damaged_documents(contents):
            self.stderr.write(_("%(name)s has changed since it was stored.") % {"name": name})
        self.stdout.write(
            _("The backup is in %(path)s. Documents: %(count)s.")
            % {"path": options["out"], "count": len(contents.documents)}
        )


def _save(path: Path) -> Manifest:
    target = path.resolve()
    own = target.is_relative_to(settings.DATA_DIR) and target.exists()
    if own or target.is_relative_to(settings.DOCUMENTS_DIR):
        raise InputError(_("Save the backup outside the data folder."))
    for _attempt in range(ATTEMPTS):
        with suppress(saving.DocumentGone), whole_files([path]) as (file,):
            return saving.save(file)
    raise InputError(_("Documents kept being deleted during the backup. Try again."))
