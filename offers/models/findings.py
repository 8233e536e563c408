"""When a price is flagged, and what the committee decided about findings and ties."""

from django.db import models
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from offers.evaluation import criteria as core
from offers.evaluation.sentences import TITLES
from offers.evaluation.tender import Tender as Defaults
from offers.models import fields
from offers.models.base import TenderPart
from offers.models.bids import Bid, BidPart
from offers.models.tenders import Lot, Tender


class MultipleField(fields.AmountField):
    accept = staticmethod(core.check_multiple)


class Thresholds(TenderPart):
    """How low or how uneven a price must be to be flagged. Without this row, the defaults hold."""

    tender = models.OneToOneField(
        Tender, models.CASCADE, related_name="thresholds", verbose_name=_("tender")
    )
    below_others_mean = fields.PercentField(
        _("per cent below the mean of the other bids"), default=core.LowPrice.below_others_mean
    )
    below_next = fields.PercentField(
        _("per cent below the next lowest bid"), default=core.LowPrice.below_next
    )
    below_estimate = fields.PercentField(
        _("per cent below the estimated value"), default=core.LowPrice.below_estimate
    )
    unbalanced_factor = MultipleField(
        _("how many times a unit price differs from the other bids"),
        default=Defaults.unbalanced_factor,
        help_text=_("2 flags a price that is at least twice their median, or at most half of it."),
    )
    unbalanced_share = fields.PercentField(
        _("per cent of the bid's price that must be at stake"),
        default=Defaults.unbalanced_share,
        help_text=_("A flagged unit price that puts less at stake is folded away as minor."),
    )

    class Meta:
        verbose_name = _("thresholds of findings")
        verbose_name_plural = _("thresholds of findings")

    def __str__(self) -> str:
        return str(self.tender)


class Decision(BidPart):
    """Something that was decided, with who recorded it and when."""

    by = fields.NameField(_("recorded by"), blank=True)
    on = fields.DayField(_("date of the decision"), null=True, blank=True)

    class Meta:
        abstract = True


class Settlement(Decision):
    """A decision about a finding. It holds only for the figures that it was made on."""

    class Outcome(models.TextChoices):
        ACCEPTED = "accepted", pgettext_lazy("finding", "Settled")
        CLARIFICATION = "clarification", pgettext_lazy("finding", "Clarification requested")

    bid = models.ForeignKey(Bid, models.CASCADE, related_name="settlements", verbose_name=_("bid"))
    kind = models.CharField(
        _("finding"), max_length=30, choices=[(kind, _(title)) for kind, title in TITLES.items()]
    )
    subject = fields.NameField(_("item or test"), blank=True)
    figures = models.CharField(_("fingerprint of the figures"), max_length=64, editable=False)
    outcome = models.CharField(_("outcome"), max_length=20, choices=Outcome)
    note = fields.LongTextField(_("committee's note"), blank=True)

    class Meta:
        verbose_name = _("decision on a finding")
        verbose_name_plural = _("decisions on findings")
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(fields=["bid", "kind", "subject"], name="one_settlement")
        ]

    def __str__(self) -> str:
        return f"{self.bid}: {self.subject}" if self.subject else str(self.bid)


class TieDecision(Decision):
    """Which of the bids that share first place was selected, and how."""

    class Method(models.TextChoices):
        LOTS = "lots", _("By drawing lots")
        RULE = "rule", _("By a rule in the tender's conditions")

    bid = models.OneToOneField(Bid, models.CASCADE, verbose_name=_("selected bid"))
    also_selected = models.JSONField(_("other selected bids"), default=list, editable=False)
    among = models.JSONField(_("bids that tied"), editable=False)
    method = models.CharField(
        _("how the tie was decided"), max_length=20, choices=Method, default=Method.LOTS
    )
    reason = fields.LongTextField(_("record of the decision"))

    class Meta:
        verbose_name = _("decision of a tie")
        verbose_name_plural = _("decisions of ties")
        ordering = ["pk"]

    def __str__(self) -> str:
        return str(self.bid)


class Override(TenderPart):
    """A person's reason for finalising in spite of an obstacle that is not a finding."""

    class Kind(models.TextChoices):
        LOW_PRICE_PENDING = "low_price_pending", _("The low price is not yet justified")
        COMMITTEE_SIZE = "committee_size", _("The committee is too small")
        NO_REQUIREMENTS = "no_requirements", _("No qualification is required")
        PRICE_NOT_SCORED = "price_not_scored", _("No criterion scores the price")
        PROCEDURE_KIND = "procedure_kind", _("The procedure does not fit the estimated value")
        WAITING_BIDS = "waiting_bids", _("Files still wait in the inbox")

    tender = models.ForeignKey(
        Tender, models.CASCADE, related_name="overrides", verbose_name=_("tender")
    )
    lot = models.ForeignKey(Lot, models.CASCADE, null=True, blank=True, verbose_name=_("lot"))
    kind = models.CharField(_("obstacle"), max_length=30, choices=Kind)
    facts = models.CharField(
        _("fingerprint of the figures"), max_length=64, blank=True, editable=False
    )
    reason = fields.LongTextField(_("why it does not prevent finalising"))
    by = fields.NameField(_("recorded by"))
    on = fields.DayField(_("date of the decision"), null=True, blank=True)

    class Meta:
        verbose_name = _("reason for passing an obstacle")
        verbose_name_plural = _("reasons for passing obstacles")
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.get_kind_display()
