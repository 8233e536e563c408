from argparse import ArgumentParser
from typing import Any

from django.utils.translation import gettext as _

from offers.base.errors import InputError, quoted
from offers.evaluation.tenderfile import write_tender
from offers.management.base import TenderappCommand
from offers.models.tenders import Tender
from offers.services.reading import evaluation_of


class Command(TenderappCommand):
    help = "Prints a stored tender as a tender file."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "reference", help="The tender's reference, or id:N with the number in its address."
        )

    def handle(self, *args: Any, **options: Any) -> None:
        self.stdout.write(write_tender(evaluation_of(_find(options["reference"])).tender))


def _find(reference: str) -> Tender:
    found = list(Tender.objects.filter(reference=reference))
    number = reference.removeprefix("id:")
    if not found and number != reference and number.isdecimal() and len(number) < 10:
        found = list(Tender.objects.filter(pk=int(number)))
    shown = {"reference": quoted(reference)}
    if not found:
        raise InputError(_("The database has no tender “%(reference)s”.") % shown)
    if len(found) > 1:
        raise InputError(
            _("Several tenders have the reference “%(reference)s”. Name one of: %(ids)s.")
            % {**shown, "ids": ", ".join(f"id:{tender.pk}" for tender in found)}
        )
    return found[0]
