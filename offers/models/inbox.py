"""Bids that wait for the officer's confirmation, and where the confirmed values were read."""

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from offers.models import fields
from offers.models.base import StoredFile, TenderPart
from offers.models.bids import Bid, BidFile, BidPart
from offers.models.tenders import Tender


class WaitingBid(TenderPart):
    """Files that seem to be one supplier's bid, or that are not read yet. None is evaluated."""

    tender = models.ForeignKey(
        Tender, models.CASCADE, related_name="inbox", verbose_name=_("tender")
    )
    name = fields.NameField(_("name"))

    class Meta:
        verbose_name = _("bid in the inbox")
        verbose_name_plural = _("bids in the inbox")
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("inbox_review", args=[self.tender_id, self.pk])


class WaitingFile(TenderPart, StoredFile):
    """A file that was dropped in or found inside one. Its name has its folders and archives."""

    tender_path = "waiting__tender"

    waiting = models.ForeignKey(
        WaitingBid, models.CASCADE, related_name="files", verbose_name=_("bid in the inbox")
    )
    reading = models.CharField(_("checksum of the reading"), max_length=64, blank=True)
    """What was read from it is stored like a document, under this checksum. Blank until then."""
    choices = models.JSONField(_("corrected columns"), default=dict, blank=True)
    """The officer's corrections to the reading of its price tables, as in an import's `Upload`."""

    class Meta:
        verbose_name = _("file in the inbox")
        verbose_name_plural = _("files in the inbox")
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.name

    def holds(self, other: "WaitingFile") -> bool:
        return other.name.startswith(f"{self.name}/")


class Citation(BidPart):
    """The place in a bid's file from which a confirmed value was read."""

    bid = models.ForeignKey(Bid, models.CASCADE, related_name="citations", verbose_name=_("bid"))
    label = fields.NameField(_("name"))
    file = models.ForeignKey(BidFile, models.CASCADE, verbose_name=_("source file"))
    page = models.PositiveIntegerField(_("source page"), null=True, blank=True)
    cell = fields.NameField(_("source cell"), blank=True)
    text = fields.NameField(_("line as it was read"), blank=True)

    class Meta:
        verbose_name = _("source of a value")
        verbose_name_plural = _("sources of values")
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.bid}: {self.label}"
