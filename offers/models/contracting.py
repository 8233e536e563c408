"""The steps from a selection to the contract."""

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from offers.evaluation.contracting import FIELDS, OF_A_BID
from offers.evaluation.contracting.checks import step_problems
from offers.evaluation.contracting.wording import all_outcomes, step_kinds
from offers.models import fields
from offers.models.base import TenderPart
from offers.models.bids import Bid
from offers.models.tenders import Lot, Tender


class ContractingStep(TenderPart):
    """A call, a check, a delivery, an objection or the like. `FIELDS` has each kind's columns."""

    tender = models.ForeignKey(
        Tender, models.CASCADE, related_name="steps", verbose_name=_("tender")
    )
    kind = models.CharField(_("step"), max_length=20, choices=step_kinds)
    bid = models.ForeignKey(
        Bid, models.CASCADE, null=True, blank=True, related_name="steps", verbose_name=_("bid")
    )
    lot = models.ForeignKey(
        Lot, models.CASCADE, null=True, blank=True, related_name="steps", verbose_name=_("lot")
    )
    """Only for a step with no bid. With neither, it concerns every lot."""
    party = fields.NameField(_("filed by"), blank=True)
    outcome = models.CharField(
        _("outcome of the step"), max_length=20, choices=all_outcomes, blank=True
    )
    text = fields.LongTextField(_("notes"), blank=True)
    due = fields.DayField(_("last day"), null=True, blank=True)
    sent_on = fields.DayField(_("day of sending"), null=True, blank=True)
    delivered_on = fields.DayField(_("day of delivery"), null=True, blank=True)
    answered_on = fields.DayField(_("day of the answer"), null=True, blank=True)
    waived_on = fields.DayField(_("waiver of objections received on"), null=True, blank=True)
    checked_on = fields.DayField(_("day of the check"), null=True, blank=True)
    decided_on = fields.DayField(_("day of the decision"), null=True, blank=True)
    decision_delivered_on = fields.DayField(_("decision delivered on"), null=True, blank=True)
    started_on = fields.DayField(_("start of the review"), null=True, blank=True)
    final_on = fields.DayField(_("decision final on"), null=True, blank=True)
    signed_on = fields.DayField(_("day of signing"), null=True, blank=True)
    published_on = fields.DayField(_("notice of the result sent on"), null=True, blank=True)
    reported_on = fields.DayField(_("written report published on"), null=True, blank=True)
    selection = models.CharField(_("fingerprint of the figures"), max_length=64, blank=True)
    void = models.BooleanField(_("no longer counts"), default=False)

    class Meta:
        verbose_name = _("step towards the contract")
        verbose_name_plural = _("steps towards the contract")
        ordering = ["pk"]

    def __str__(self) -> str:
        about = self.bid or self.party
        return f"{self.get_kind_display()}: {about}" if about else self.get_kind_display()

    def clean(self) -> None:
        if self.kind not in FIELDS or (self.kind in OF_A_BID) != bool(self.bid_id):
            raise ValidationError(gettext("The step does not fit its bid."))
        if problems := dict(step_problems(self)):
            raise ValidationError(problems)
