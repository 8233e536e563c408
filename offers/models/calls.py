"""Files of call records, and how a tender sorts them into directions."""

import shutil
import uuid
from pathlib import Path
from typing import Any

from django.conf import settings
from django.db import models, transaction
from django.db.models.signals import pre_delete
from django.dispatch import receiver
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from offers.models.base import OrderedPart, TenderPart
from offers.models.fields import CodeField, DayField, NameField
from offers.models.tenders import Lot, Tender


class CallFile(TenderPart):
    """An itemised bill. Its records are personal data, and stay in a folder of their own.

    The folder holds the upload until it is imported, and from then on only a Parquet file.
    """

    tender_path = "lot__tender"

    lot = models.ForeignKey(Lot, models.CASCADE, related_name="call_files", verbose_name=_("lot"))
    key = models.UUIDField(default=uuid.uuid4, unique=True, editable=False)
    name = NameField(_("file name"))
    count = models.PositiveIntegerField(_("records"), null=True, blank=True)
    """None until the file is imported."""

    class Meta:
        verbose_name = _("file of call records")
        verbose_name_plural = _("files of call records")
        ordering = ["pk"]

    def __str__(self) -> str:
        return gettext("Call records")

    @property
    def folder(self) -> Path:
        return Path(settings.DOCUMENTS_DIR, self.owner.key.hex, "calls", self.key.hex)


@receiver(pre_delete, sender=CallFile)
def _erase_records(instance: CallFile, **_rest: Any) -> None:
    """The records go with their row, also when it is a lot or a tender that is deleted."""
    folder = instance.folder
    transaction.on_commit(lambda: shutil.rmtree(folder, ignore_errors=True))


class CallDirection(OrderedPart):
    """A row of a tender's prefix table. A tender with none uses the Czech defaults."""

    tender = models.ForeignKey(
        Tender, models.CASCADE, related_name="call_directions", verbose_name=_("tender")
    )
    code = CodeField(_("code"))
    name = NameField(_("name"))
    prefixes = models.TextField(_("prefixes"))
    """Separated by spaces."""
    in_sample = models.BooleanField(_("in the sample"), default=True)

    class Meta(OrderedPart.Meta):
        verbose_name = _("direction of calls")
        verbose_name_plural = _("directions of calls")

    def __str__(self) -> str:
        return self.name


class CallSettings(TenderPart):
    """How a lot's call records are counted."""

    tender_path = "lot__tender"

    lot = models.OneToOneField(
        Lot, models.CASCADE, related_name="call_settings", verbose_name=_("lot")
    )
    distinct = models.BooleanField(_("a repeated record counts once"), default=False)
    first_day = DayField(_("first day of the bills"), null=True, blank=True)
    last_day = DayField(_("last day of the bills"), null=True, blank=True)
    detected = models.TextField(_("months that the files seemed to cover"), blank=True, default="")
    """When the two days were confirmed. They stand for as long as the files give the same."""

    class Meta:
        verbose_name = _("settings of call records")
        verbose_name_plural = _("settings of call records")

    def __str__(self) -> str:
        return str(self.lot)
