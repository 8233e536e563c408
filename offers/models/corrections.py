"""What came after a bid was first entered, and how what it prices differs from the tender."""

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from offers.evaluation.wording import direction_name
from offers.models import fields
from offers.models.base import StoredFile, TenderPart
from offers.models.bids import Bid, BidPart
from offers.models.tenders import Item, SampleRow, Tender


class Correction(BidPart):
    """Figures that a supplier sent after its bid. The bid's own figures stay as submitted."""

    class Kind(models.TextChoices):
        CORRECTION = "correction", _("The supplier's correction")
        NEW_OFFER = "new_offer", _("The supplier's new offer")

    bid = models.ForeignKey(Bid, models.CASCADE, related_name="corrections", verbose_name=_("bid"))
    on = fields.DayField(_("day of receipt"), null=True, blank=True)
    reason = fields.LongTextField(_("why it was sent"), blank=True)
    kind = models.CharField(_("kind"), max_length=20, choices=Kind, default=Kind.CORRECTION)
    stated_month_net = fields.SignedField(_("stated month without VAT"), null=True, blank=True)
    stated_month_gross = fields.SignedField(_("stated month with VAT"), null=True, blank=True)
    stated_contract_net = fields.SignedField(_("stated total without VAT"), null=True, blank=True)
    stated_contract_gross = fields.SignedField(_("stated total with VAT"), null=True, blank=True)

    class Meta:
        verbose_name = _("correction of a bid")
        verbose_name_plural = _("corrections of bids")
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.bid}: {self.get_kind_display()}"


class CorrectionPart(TenderPart):
    """Something that one correction holds."""

    tender_path = "correction__bid__lot__tender"

    correction = models.ForeignKey(
        Correction, models.CASCADE, verbose_name=_("correction of a bid")
    )

    class Meta:
        abstract = True
        ordering = ["pk"]


class CorrectedPrice(CorrectionPart):
    """A unit price that a correction replaces, and the cell that it was read from."""

    item = models.ForeignKey(Item, models.CASCADE, verbose_name=_("item"))
    price = fields.SignedField(_("unit price without VAT"), null=True, blank=True)
    source = fields.NameField(_("source cell"), blank=True)

    class Meta(CorrectionPart.Meta):
        verbose_name = _("corrected price")
        verbose_name_plural = _("corrected prices")
        constraints = [
            models.UniqueConstraint(fields=["correction", "item"], name="one_corrected_price")
        ]

    def __str__(self) -> str:
        return f"{self.correction.bid}: {self.item}"


class CorrectedRate(CorrectionPart):
    """A call rate that a correction replaces."""

    direction = fields.CodeField(_("direction"))
    per_minute = fields.AmountField(_("price of a minute"), null=True, blank=True)
    per_second = fields.AmountField(_("price of each further second"), null=True, blank=True)

    class Meta(CorrectionPart.Meta):
        verbose_name = _("corrected call rate")
        verbose_name_plural = _("corrected call rates")
        constraints = [
            models.UniqueConstraint(fields=["correction", "direction"], name="one_corrected_rate")
        ]

    def __str__(self) -> str:
        return f"{self.correction.bid}: {direction_name(self.direction)}"


class CorrectionFile(CorrectionPart, StoredFile):
    """A file of a correction, exactly as it was received."""

    class Meta(CorrectionPart.Meta):
        verbose_name = _("file of a correction")
        verbose_name_plural = _("files of corrections")

    def __str__(self) -> str:
        return f"{self.correction.bid}: {self.name}"


class Deviation(BidPart):
    """The unit or quantity that a bid priced for a row of the tender, or a row that it added."""

    bid = models.ForeignKey(Bid, models.CASCADE, related_name="deviations", verbose_name=_("bid"))
    correction = models.ForeignKey(
        Correction,
        models.CASCADE,
        null=True,
        blank=True,
        editable=False,
        verbose_name=_("correction of a bid"),
    )
    """Set if it is in a correction, not in the bid as submitted."""
    item = models.ForeignKey(Item, models.CASCADE, null=True, blank=True, verbose_name=_("item"))
    row = models.ForeignKey(
        SampleRow, models.CASCADE, null=True, blank=True, verbose_name=_("row of the call sample")
    )
    unit = fields.NameField(_("unit in the bid"), blank=True)
    quantity = fields.SignedField(_("quantity in the bid"), null=True, blank=True)
    unreadable = models.BooleanField(_("the quantity cannot be read"), default=False)
    added = fields.NameField(_("added row"), blank=True)

    class Meta:
        verbose_name = _("deviation from the tender")
        verbose_name_plural = _("deviations from the tender")
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.bid}: {self.item or self.row or self.added}"

    def clean(self) -> None:
        entry = self.item or self.row
        if self.bid_id and entry and entry.lot_id != self.bid.lot_id:
            raise ValidationError(gettext("The item is not in the bid's lot."))


class Reentry(BidPart):
    """The authority replaced figures that it had read from a supplier's file, as its own error."""

    bid = models.ForeignKey(Bid, models.CASCADE, related_name="reentries", verbose_name=_("bid"))
    on = fields.DayField(_("date of the decision"), null=True, blank=True)
    by = fields.NameField(_("recorded by"), blank=True)
    reason = fields.LongTextField(_("what was entered wrongly"))
    old_price = fields.SignedField(_("evaluated price before"), null=True, blank=True)
    new_price = fields.SignedField(_("evaluated price after"), null=True, blank=True)

    class Meta:
        verbose_name = _("new entry of a bid's prices")
        verbose_name_plural = _("new entries of bids' prices")
        ordering = ["pk"]

    def __str__(self) -> str:
        return str(self.bid)


class LaterFile(BidPart, StoredFile):
    """A sheet with other prices that came with an answer, whether or not it was imported."""

    bid = models.ForeignKey(Bid, models.CASCADE, related_name="later_files", verbose_name=_("bid"))

    class Meta:
        verbose_name = _("later file with prices")
        verbose_name_plural = _("later files with prices")
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.bid}: {self.name}"


class DeletedBid(TenderPart):
    """A bid that had files, and that the authority deleted as recorded by mistake."""

    tender = models.ForeignKey(
        Tender, models.CASCADE, related_name="deleted_bids", verbose_name=_("tender")
    )
    supplier = fields.NameField(_("supplier"))
    files = fields.LongTextField(_("files of the bid"), blank=True)
    on = fields.DayField(_("date of the decision"), null=True, blank=True)
    by = fields.NameField(_("recorded by"), blank=True)

    class Meta:
        verbose_name = _("deleted bid")
        verbose_name_plural = _("deleted bids")
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.supplier
