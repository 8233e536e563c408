"""A tender and what it asks suppliers to price."""

import uuid
from decimal import Decimal

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from offers.base.values import TEXT_LENGTH
from offers.evaluation import tender as core
from offers.evaluation.procedure_wording import (
    contract_kinds,
    pricing_kinds,
    procedure_kinds,
    ranking_kinds,
)
from offers.evaluation.wording import lot_name
from offers.models import fields
from offers.models.base import OrderedPart, TenderPart
from offers.models.people import Authority

_COUNT = [MinValueValidator(1), MaxValueValidator(core.MAX_BIDS)]


class Period(models.TextChoices):
    MONTH = "month", _("A month")
    CONTRACT = "contract", _("The whole contract")


class Tender(TenderPart):
    """A public contract: its procedure, and the rules by which its bids are priced and compared."""

    class VatRounding(models.TextChoices):
        TOTAL = "total", _("Once, on the total")
        SECTION = "section", _("On each section")
        LINE = "line", _("On each row")

    class Basis(models.TextChoices):
        NET = "net", _("Without VAT")
        GROSS = "gross", _("With VAT")

    tender_path = ""

    authority = models.ForeignKey(
        Authority, models.PROTECT, related_name="tenders", verbose_name=_("contracting authority")
    )
    title = fields.NameField(_("title of the tender"))
    reference = fields.NameField(_("reference number"), blank=True)
    notes = fields.LongTextField(_("notes"), blank=True)
    kind = models.CharField(
        _("kind of procedure"), max_length=30, choices=procedure_kinds, blank=True
    )
    subject = models.CharField(
        _("kind of contract"), max_length=20, choices=contract_kinds, blank=True
    )
    started_on = fields.DayField(_("start of the procedure"), null=True, blank=True)
    deadline = fields.MomentField(_("deadline for bids"), null=True, blank=True)
    currency = fields.CurrencyField(_("currency"), default="CZK")
    months = models.PositiveSmallIntegerField(
        _("length of the contract in months"),
        default=1,
        validators=[MinValueValidator(1), MaxValueValidator(core.MAX_MONTHS)],
    )
    vat_rate = fields.PercentField(_("VAT rate in per cent"), default=Decimal(21))
    vat_rounding = models.CharField(
        _("rounding of VAT"), max_length=20, choices=VatRounding, default=VatRounding.TOTAL
    )
    compare = models.CharField(
        _("prices are compared"), max_length=20, choices=Basis, default=Basis.NET
    )
    period = models.CharField(
        _("evaluated period"), max_length=20, choices=Period, default=Period.CONTRACT
    )
    estimated_value = fields.AmountField(_("estimated value without VAT"), null=True, blank=True)
    billing = fields.BillingField(
        _("billing of calls"),
        default="60+1",
        help_text=_("The first billed seconds and the step after them, as in 60+1."),
    )

    pricing = models.CharField(
        _("what a bid's price is"), max_length=20, choices=pricing_kinds, default="items"
    )
    price_unit = fields.NameField(
        _("unit of the rate"),
        blank=True,
        help_text=_("Only if bids are compared on a rate, such as the price of an hour."),
    )
    ranking = models.CharField(
        _("which bid ranks first"), max_length=20, choices=ranking_kinds, default="score"
    )
    suppliers_per_lot = models.PositiveSmallIntegerField(
        _("number of suppliers to select"),
        default=1,
        validators=_COUNT,
        help_text=_("More than one makes a framework agreement with several suppliers."),
    )
    max_lots_per_supplier = models.PositiveSmallIntegerField(
        _("most lots that one supplier may win"), null=True, blank=True, validators=_COUNT
    )

    key = models.UUIDField(default=uuid.uuid4, unique=True, editable=False)
    """Names the folder of the tender's documents."""
    revision = models.UUIDField(default=uuid.uuid4, editable=False)
    """New after every write, so that an evaluation can be kept until the next one."""
    trail = models.JSONField(default=dict, blank=True, editable=False)
    """See `services.trail`."""
    frozen_sha256 = models.CharField(max_length=64, blank=True, editable=False)
    """While the tender is locked: the stored tender file that every page shows."""
    frozen_rules = models.PositiveSmallIntegerField(default=1, editable=False)
    """While the tender is locked: the version of the rules under which its result was issued."""
    changed_at = models.DateTimeField(_("last change"), auto_now_add=True)

    class Meta:
        verbose_name = _("tender")
        verbose_name_plural = _("tenders")
        ordering = ["-changed_at"]

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        return reverse("tender", args=[self.pk])

    @property
    def owner(self) -> "Tender":
        return self

    @property
    def locked(self) -> bool:
        return bool(self.frozen_sha256)


class Lot(OrderedPart):
    """A part of a tender that is awarded by itself. An undivided tender has one."""

    tender = models.ForeignKey(
        Tender, models.CASCADE, related_name="lots", verbose_name=_("tender")
    )
    code = fields.CodeField(_("number of the lot"), default=core.FIRST_LOT)
    name = fields.NameField(_("name"), blank=True)
    estimated_value = fields.AmountField(_("estimated value without VAT"), null=True, blank=True)
    cancelled = fields.LongTextField(_("reasons for cancelling"), blank=True)
    pricing = models.CharField(
        _("what a bid's price is"), max_length=20, choices=pricing_kinds, blank=True
    )
    ranking = models.CharField(
        _("which bid ranks first"), max_length=20, choices=ranking_kinds, blank=True
    )
    suppliers_per_lot = models.PositiveSmallIntegerField(
        _("number of suppliers to select"), null=True, blank=True, validators=_COUNT
    )
    """Each of these three replaces the tender's, unless it is blank."""
    own_criteria = models.BooleanField(_("the lot has its own criteria"), default=False)
    """The tender's criteria do not apply. With none of its own, the lot then goes by price."""

    class Meta(OrderedPart.Meta):
        verbose_name = _("lot")
        verbose_name_plural = _("lots")
        constraints = [models.UniqueConstraint(fields=["tender", "code"], name="lot_code")]

    def __str__(self) -> str:
        return lot_name(core.Lot(code=self.code, name=self.name))


class Item(OrderedPart):
    """Something that suppliers give a unit price for."""

    tender_path = "lot__tender"

    lot = models.ForeignKey(Lot, models.CASCADE, related_name="items", verbose_name=_("lot"))
    code = fields.CodeField(_("code"))
    name = fields.NameField(_("name"), blank=True, max_length=TEXT_LENGTH)
    unit = fields.NameField(_("unit"), blank=True)
    quantity = fields.SignedField(_("quantity"))
    per = models.CharField(
        _("the quantity is for"), max_length=20, choices=Period, default=Period.CONTRACT
    )
    section = fields.NameField(_("section"), default=core.ITEM_SECTION)
    vat_rate = fields.PercentField(_("own VAT rate"), null=True, blank=True)
    max_price = fields.AmountField(_("highest allowed unit price"), null=True, blank=True)
    list_price = fields.AmountField(_("list price without VAT"), null=True, blank=True)
    deduction = models.BooleanField(_("deduction"), default=False)
    usage = fields.UsageField(_("records that it prices"), null=True, blank=True, editable=False)

    class Meta(OrderedPart.Meta):
        verbose_name = _("item")
        verbose_name_plural = _("items")
        constraints = [models.UniqueConstraint(fields=["lot", "code"], name="item_code")]

    def __str__(self) -> str:
        return f"{self.code} {self.name}".strip()


class Site(OrderedPart):
    """An address at which some of an item's quantity is supplied."""

    tender_path = "item__lot__tender"

    item = models.ForeignKey(Item, models.CASCADE, related_name="sites", verbose_name=_("item"))
    town = fields.NameField(_("town"))
    street = fields.NameField(_("street"), blank=True)
    postcode = fields.NameField(_("postcode"), blank=True)
    count = fields.AmountField(_("quantity"), default=Decimal(1))
    numbers = fields.NameField(_("telephone numbers"), blank=True)

    class Meta(OrderedPart.Meta):
        verbose_name = _("site")
        verbose_name_plural = _("sites")

    def __str__(self) -> str:
        return ", ".join(filter(None, [self.town, self.street]))


class SampleRow(OrderedPart):
    """So many calls of one direction and length in the month on which bids are compared."""

    tender_path = "lot__tender"

    lot = models.ForeignKey(Lot, models.CASCADE, related_name="call_sample", verbose_name=_("lot"))
    code = fields.CodeField(_("code"))
    name = fields.NameField(_("name"), blank=True)
    direction = fields.CodeField(_("direction"))
    calls = models.PositiveIntegerField(
        _("calls a month"), validators=[MaxValueValidator(core.MAX_CALLS)]
    )
    seconds = models.PositiveIntegerField(
        _("seconds of each call"), validators=[MaxValueValidator(core.MAX_SECONDS)]
    )
    section = fields.NameField(_("section"), default=core.CALL_SECTION)

    class Meta(OrderedPart.Meta):
        verbose_name = _("row of the call sample")
        verbose_name_plural = _("call sample")
        constraints = [models.UniqueConstraint(fields=["lot", "code"], name="sample_code")]

    def __str__(self) -> str:
        return self.name or self.code
