"""The people who evaluate a tender."""

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext, pgettext_lazy
from django.utils.translation import gettext_lazy as _

from offers.models import fields
from offers.models.base import TenderPart
from offers.models.people import User
from offers.models.tenders import Tender


class CommitteeMember(TenderPart):
    """Someone who evaluates, with or without an account, and their declaration."""

    class Function(models.TextChoices):
        CHAIR = "chair", pgettext_lazy("committee", "Chair")
        MEMBER = "member", pgettext_lazy("committee", "Member")
        EXPERT = "expert", pgettext_lazy("committee", "Invited expert")

    tender = models.ForeignKey(
        Tender, models.CASCADE, related_name="committee", verbose_name=_("tender")
    )
    user = models.ForeignKey(
        User, models.PROTECT, null=True, blank=True, related_name="seats", verbose_name=_("account")
    )
    name = fields.NameField(_("full name"))
    """As the report gives it. A later change of the account's name leaves it alone."""
    function = models.CharField(
        _("function in the committee"), max_length=20, choices=Function, default=Function.MEMBER
    )
    affiliation = fields.NameField(_("post or employer"), blank=True)
    made_on = fields.DayField(_("date of the declaration"), null=True, blank=True)
    conflict = fields.LongTextField(_("conflict of interest"), blank=True)
    measure = fields.LongTextField(_("measure taken"), blank=True)
    recused = models.BooleanField(_("takes no part in the evaluation"), default=False)
    recorded_by = fields.NameField(_("paper declaration recorded by"), blank=True)

    class Meta:
        verbose_name = _("person who evaluates")
        verbose_name_plural = _("people who evaluate")
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["tender", "user"], name="one_seat")]

    def __str__(self) -> str:
        return self.name

    @property
    def declared_in_person(self) -> bool:
        return bool(self.user_id and self.made_on and not self.recorded_by)

    def clean(self) -> None:
        if (self.measure or self.recused) and not self.conflict.strip():
            raise ValidationError(
                gettext("A measure needs the conflict of interest that it deals with.")
            )
