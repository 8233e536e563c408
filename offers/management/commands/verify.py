from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.utils.translation import gettext as _

from offers.base.errors import InputError
from offers.management.base import TenderappCommand
from offers.reports.pdf_reading import MAX_MEGABYTES
from offers.reports.text import ranking_text
from offers.reports.verification import verify_report


class Command(TenderappCommand):
    help = "Recomputes a report from the tender file inside it, with no database."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("report", type=Path)

    def handle(self, *args: Any, **options: Any) -> None:
        with options["report"].open("rb") as file:
            found = verify_report(file.read(MAX_MEGABYTES * 2**20 + 1))
        if found.problems:
            raise InputError("\n- ".join([_("The report does not agree") + ":", *found.problems]))
        self.stdout.write(ranking_text(found.evaluation) + "\n\n")
        self.stdout.write(
            _(
                "The recomputed result agrees with the stored one, and with the totals and "
                "ranking on the pages. This proves the arithmetic; it is not a signature."
            )
        )
