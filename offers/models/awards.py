"""Discounts off list prices and for several lots, and people's choice of an allocation."""

from functools import partial

from django.db import models
from django.utils.translation import gettext_lazy as _

from offers.base.jsonfile import structure
from offers.base.values import Code
from offers.evaluation.tender import OTHER_SECTIONS
from offers.evaluation.wording import discount_name
from offers.models import fields
from offers.models.base import TenderPart
from offers.models.bids import Bid, BidPart
from offers.models.corrections import CorrectionPart
from offers.models.tenders import Tender

_check_bids = partial(fields.validated, partial(structure, tuple[Code, ...]))


class Discount(BidPart):
    """The per cent that a bid takes off the list prices of one section, or of all the others."""

    bid = models.ForeignKey(Bid, models.CASCADE, related_name="discounts", verbose_name=_("bid"))
    section = fields.NameField(
        _("section"), default=OTHER_SECTIONS, help_text=_("An asterisk means all other sections.")
    )
    percent = fields.PercentField(_("discount in per cent"))

    class Meta:
        verbose_name = _("discount off list prices")
        verbose_name_plural = _("discounts off list prices")
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["bid", "section"], name="one_discount")]

    def __str__(self) -> str:
        return f"{self.bid}: {discount_name(self.section)}"


class CorrectedDiscount(CorrectionPart):
    """A discount that a correction replaces."""

    section = fields.NameField(_("section"))
    percent = fields.PercentField(_("discount in per cent"))

    class Meta(CorrectionPart.Meta):
        verbose_name = _("corrected discount")
        verbose_name_plural = _("corrected discounts")

    def __str__(self) -> str:
        return f"{self.correction.bid}: {discount_name(self.section)}"


class Combination(TenderPart):
    """A supplier's discount on several of its bids, if it wins them all."""

    tender = models.ForeignKey(
        Tender, models.CASCADE, related_name="combinations", verbose_name=_("tender")
    )
    bids = models.JSONField(_("numbers of the bids"))
    """Not a relation: deleting a bid must not quietly widen the supplier's offer."""
    percent = fields.PercentField(_("discount in per cent"))

    class Meta:
        verbose_name = _("discount for several lots")
        verbose_name_plural = _("discounts for several lots")
        ordering = ["pk"]

    def __str__(self) -> str:
        return " + ".join(map(str, self.bids or ()))

    def clean(self) -> None:
        _check_bids(self.bids or [])


class AllocationDecision(TenderPart):
    """The bids that people chose for the lots, where the app cannot name one allocation."""

    tender = models.OneToOneField(
        Tender, models.CASCADE, related_name="allocation_decision", verbose_name=_("tender")
    )
    bids = models.JSONField(_("numbers of the bids"))
    facts = models.CharField(
        _("fingerprint of the figures"), max_length=64, blank=True, editable=False
    )
    reason = fields.LongTextField(_("record of the decision"))
    by = fields.NameField(_("recorded by"))
    on = fields.DayField(_("date of the decision"), null=True, blank=True)

    class Meta:
        verbose_name = _("decision on the allocation of lots")
        verbose_name_plural = _("decisions on the allocation of lots")

    def __str__(self) -> str:
        return str(self.tender)

    def clean(self) -> None:
        _check_bids(self.bids or [])
