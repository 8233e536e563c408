"""What is kept from the import of a bid, besides its file and its prices."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from offers.evaluation.wording import direction_name
from offers.models import fields
from offers.models.bids import Bid, BidFile, BidPart


class ImportRemark(BidPart):
    """A way in which an imported file differs from the tender, as the officer was shown it."""

    bid = models.ForeignKey(
        Bid, models.CASCADE, related_name="import_remarks", verbose_name=_("bid")
    )
    file = models.ForeignKey(BidFile, models.CASCADE, verbose_name=_("source file"))
    text = fields.LongTextField(_("remark from the import"))

    class Meta:
        verbose_name = _("remark from the import")
        verbose_name_plural = _("remarks from the import")
        ordering = ["pk"]

    def __str__(self) -> str:
        return str(self.file)


class RateSource(BidPart):
    """The cell that a call rate was read from. It holds while the rate still has this amount."""

    class Kind(models.TextChoices):
        MINUTE = "per_minute", _("price of a minute")
        SECOND = "per_second", _("price of each further second")

    bid = models.ForeignKey(Bid, models.CASCADE, related_name="rate_sources", verbose_name=_("bid"))
    direction = fields.CodeField(_("direction"))
    kind = models.CharField(_("call rate"), max_length=20, choices=Kind)
    amount = fields.AmountField(_("unit price without VAT"))
    file = models.ForeignKey(BidFile, models.CASCADE, verbose_name=_("source file"))
    sheet = fields.NameField(_("source sheet"), blank=True)
    cell = fields.CodeField(_("source cell"))

    class Meta:
        verbose_name = _("source of a call rate")
        verbose_name_plural = _("sources of call rates")
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.bid}: {direction_name(self.direction)}"
