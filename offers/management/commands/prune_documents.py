from argparse import ArgumentParser
from typing import Any

from django.template.defaultfilters import filesizeformat
from django.utils.translation import gettext as _

from offers.base.errors import quoted
from offers.management.base import TenderappCommand
from offers.services.pruning import prune


class Command(TenderappCommand):
    help = (
        "Removes the bytes of deleted uploads that nothing refers to. Files of the last 24 hours "
        "stay. The server may go on running."
    )

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--dry-run", action="store_true", help="List them, and remove nothing.")

    def handle(self, *args: Any, **options: Any) -> None:
        pruned = prune(dry_run=options["dry_run"])
        for each in pruned.documents:
            size, title = filesizeformat(each.size), quoted(each.tender.title, 100)
            self.stdout.write(f"{each.path}\t{size}\t{title}")
        for tender in pruned.skipped:
            self.stderr.write(
                _("“%(title)s” was skipped: one of its stored tender files is missing or damaged.")
                % {"title": quoted(tender.title)}
            )
        if options["dry_run"]:
            summary = _("Files that would be removed: %(count)s (%(size)s). Nothing was changed.")
        else:
            summary = _("Files removed: %(count)s (%(size)s).")
        size = filesizeformat(sum(each.size for each in pruned.documents))
        self.stdout.write(summary % {"count": len(pruned.documents), "size": size})
