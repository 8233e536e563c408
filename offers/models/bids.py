"""Suppliers, their bids, and every figure as the supplier wrote it."""

from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from offers.evaluation.consistency import currency_problem
from offers.evaluation.procedure_wording import exclusion_grounds
from offers.evaluation.wording import direction_name
from offers.models import fields
from offers.models.base import OrderedPart, StoredFile, TenderPart
from offers.models.people import Authority
from offers.models.tenders import Item, Lot, SampleRow


class Supplier(models.Model):
    """A company in one authority's address book, shared by that authority's tenders."""

    authority = models.ForeignKey(
        Authority, models.PROTECT, related_name="suppliers", verbose_name=_("contracting authority")
    )
    name = fields.NameField(_("name"))
    ico = fields.IcoField(_("IČO"), blank=True)
    dic = fields.DicField(_("DIČ"), blank=True)
    address = fields.NameField(_("registered office"), blank=True)
    foreign = models.BooleanField(_("foreign supplier"), default=False)

    class Meta:
        verbose_name = _("supplier")
        verbose_name_plural = _("suppliers")
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name


class Bid(OrderedPart):
    """One supplier's bid for one lot, with the totals that the supplier stated."""

    class EvaluateOn(models.TextChoices):
        COMPUTED = "computed", _("The price computed from unit prices")
        STATED = "stated", _("The total that the supplier stated")

    tender_path = "lot__tender"

    lot = models.ForeignKey(Lot, models.RESTRICT, related_name="bids", verbose_name=_("lot"))
    code = fields.CodeField(_("number of the bid"))
    """The bid's `id` in the tender file and the result."""
    supplier = models.ForeignKey(
        Supplier, models.PROTECT, related_name="bids", verbose_name=_("supplier")
    )
    vat_payer = models.BooleanField(_("VAT payer"), default=True)
    """Kept with the bid: a supplier's later registration must not reprice an old bid."""
    received_at = fields.MomentField(_("time of receipt"), null=True, blank=True)
    withdrawn_on = fields.DayField(_("withdrawn on"), null=True, blank=True)
    notes = fields.LongTextField(_("notes"), blank=True)
    currency = fields.CurrencyField(
        _("currency"), blank=True, help_text=_("Only if it differs from the tender's.")
    )
    exchange_rate = fields.PositiveField(_("exchange rate"), null=True, blank=True)
    billing = fields.BillingField(
        _("billing of calls"), blank=True, help_text=_("Only if it differs from the tender's.")
    )
    stated_month_net = fields.SignedField(_("stated month without VAT"), null=True, blank=True)
    stated_month_gross = fields.SignedField(_("stated month with VAT"), null=True, blank=True)
    stated_contract_net = fields.SignedField(_("stated total without VAT"), null=True, blank=True)
    stated_contract_gross = fields.SignedField(_("stated total with VAT"), null=True, blank=True)
    evaluate_on = models.CharField(
        _("evaluated price"), max_length=20, choices=EvaluateOn, default=EvaluateOn.COMPUTED
    )
    evaluate_on_reason = fields.LongTextField(_("why that price stands"), blank=True)
    excluded = fields.LongTextField(_("reasons for exclusion"), blank=True)
    exclusion_ground = models.CharField(
        _("ground for exclusion"), max_length=20, choices=exclusion_grounds, blank=True
    )

    class Meta(OrderedPart.Meta):
        verbose_name = _("bid")
        verbose_name_plural = _("bids")

    def __str__(self) -> str:
        return self.supplier.name

    def get_absolute_url(self) -> str:
        return reverse("bid", args=[self.lot.tender_id, self.pk])

    def currency_of(self, name: str) -> str:
        own = self.currency if name.startswith("stated_") else ""
        return own or super().currency_of(name)

    def clean(self) -> None:
        if not self.lot_id:
            return
        tender = self.lot.tender
        if cause := currency_problem(tender.currency, self.currency, self.exchange_rate):
            raise ValidationError(cause)
        if self.supplier_id and self.supplier.authority_id != tender.authority_id:
            raise ValidationError(gettext("The supplier belongs to another authority."))


class BidPart(TenderPart):
    """Something that one bid holds."""

    tender_path = "bid__lot__tender"

    class Meta:
        abstract = True


class BidFigure(BidPart):
    """A figure of a bid, in the bid's own currency."""

    bid: Any

    class Meta:
        abstract = True

    def currency_of(self, name: str) -> str:
        return self.bid.currency or super().currency_of(name)


class JointBidder(BidPart):
    """One of the companies that submitted a bid together."""

    bid = models.ForeignKey(Bid, models.CASCADE, related_name="members", verbose_name=_("bid"))
    name = fields.NameField(_("name"))
    ico = fields.IcoField(_("IČO"), blank=True)

    class Meta:
        verbose_name = _("joint bidder")
        verbose_name_plural = _("joint bidders")
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.bid}: {self.name}"


class BidFile(BidPart, StoredFile):
    """A file of a bid, exactly as it was received."""

    bid = models.ForeignKey(Bid, models.CASCADE, related_name="files", verbose_name=_("bid"))

    class Meta:
        verbose_name = _("file of the bid")
        verbose_name_plural = _("files of the bid")
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.bid}: {self.name}"


class UnitPrice(BidFigure):
    """A bid's price for an item, the row total that it states, and the cell it was read from."""

    bid = models.ForeignKey(Bid, models.CASCADE, related_name="prices", verbose_name=_("bid"))
    item = models.ForeignKey(Item, models.CASCADE, related_name="prices", verbose_name=_("item"))
    price = fields.SignedField(_("unit price without VAT"), null=True, blank=True)
    stated_total = fields.SignedField(_("stated row total"), null=True, blank=True)
    source_file = models.ForeignKey(
        BidFile, models.SET_NULL, null=True, blank=True, verbose_name=_("source file")
    )
    source_sheet = fields.NameField(_("source sheet"), blank=True)
    source_cell = fields.CodeField(_("source cell"), blank=True)

    class Meta:
        verbose_name = _("unit price")
        verbose_name_plural = _("unit prices")
        constraints = [models.UniqueConstraint(fields=["bid", "item"], name="one_price")]

    def __str__(self) -> str:
        return f"{self.bid}: {self.item}"

    def clean(self) -> None:
        if self.bid_id and self.item_id and self.item.lot_id != self.bid.lot_id:
            raise ValidationError(gettext("The item is not in the bid's lot."))


class CallRate(BidFigure):
    """A bid's price for calls in one direction."""

    bid = models.ForeignKey(Bid, models.CASCADE, related_name="call_rates", verbose_name=_("bid"))
    direction = fields.CodeField(_("direction"))
    per_minute = fields.AmountField(_("price of a minute"), null=True, blank=True)
    per_second = fields.AmountField(_("price of each further second"), null=True, blank=True)

    class Meta:
        verbose_name = _("call rate")
        verbose_name_plural = _("call rates")
        constraints = [models.UniqueConstraint(fields=["bid", "direction"], name="one_rate")]

    def __str__(self) -> str:
        return f"{self.bid}: {direction_name(self.direction)}"

    def clean(self) -> None:
        if self.bid_id and not self.bid.lot.call_sample.filter(direction=self.direction).exists():
            raise ValidationError(
                gettext("The call sample of the bid's lot has no such direction.")
            )


class StatedSampleTotal(BidFigure):
    """The total that a bid states for a row of the call sample."""

    bid = models.ForeignKey(
        Bid, models.CASCADE, related_name="stated_sample", verbose_name=_("bid")
    )
    row = models.ForeignKey(SampleRow, models.CASCADE, verbose_name=_("row of the call sample"))
    stated_total = fields.SignedField(_("stated row total"))

    class Meta:
        verbose_name = _("stated total of calls")
        verbose_name_plural = _("stated totals of calls")
        constraints = [models.UniqueConstraint(fields=["bid", "row"], name="one_stated_total")]

    def __str__(self) -> str:
        return f"{self.bid}: {self.row}"

    def clean(self) -> None:
        if self.bid_id and self.row_id and self.row.lot_id != self.bid.lot_id:
            raise ValidationError(gettext("The item is not in the bid's lot."))
