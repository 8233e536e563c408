"""The switch for look-ups in public registers, and what the registers said about a bid."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from offers.models import fields
from offers.models.bids import Bid, BidPart
from offers.registers.checks import State, state_of
from offers.registers.wording import outcomes, questions, states


class RegisterSettings(models.Model):
    """The installation's one row. Without it, look-ups are off."""

    enabled = models.BooleanField(default=False)

    def __str__(self) -> str:
        return str(_("Public registers"))


class RegisterCheck(BidPart):
    """One question about one company. `services.files` keeps the reply under its checksum."""

    bid = models.ForeignKey(
        Bid, models.CASCADE, related_name="register_checks", verbose_name=_("bid")
    )
    checked_at = models.DateTimeField(_("time of the check"))
    """Shared by the rows of one press of the button."""
    company = fields.NameField(_("name"))
    ico = fields.IcoField(_("IČO"))
    question = models.CharField(_("subject of the check"), max_length=20, choices=questions)
    outcome = models.CharField(_("outcome of the check"), max_length=20, choices=outcomes)
    detail = fields.NameField(_("name or DIČ in the register"), blank=True)
    since = fields.DayField(_("day given by the register"), null=True, blank=True)
    received_at = models.DateTimeField(_("time of the reply"), null=True, blank=True)
    sha256 = models.CharField("SHA-256", max_length=64, blank=True)

    class Meta:
        verbose_name = _("register check")
        verbose_name_plural = _("register checks")
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.company}: {self.get_question_display()}"

    @property
    def state(self) -> State:
        return state_of(self.outcome)

    @property
    def state_name(self) -> str:
        return states()[self.state]

    @property
    def name(self) -> str:
        """Of the reply's file."""
        register, kind = ("vat-payers", "xml") if self.question == "vat" else ("ares", "json")
        return f"{register}-{self.ico}-{self.sha256[:12]}.{kind}"
