"""Authorities, their users, and who may do what on a tender."""

from django.contrib.auth.models import AbstractUser
from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from offers.models.base import TenderPart
from offers.models.fields import IcoField, NameField


class Authority(models.Model):
    """A public buyer. One with no name holds the tenders loaded from files that name none."""

    name = NameField(_("name"), blank=True)
    ico = IcoField(_("IČO"), blank=True)
    address = NameField(_("registered office"), blank=True)
    vat_payer = models.BooleanField(_("VAT payer"), default=True)

    class Meta:
        verbose_name = _("contracting authority")
        verbose_name_plural = _("contracting authorities")
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name or gettext("Authority not stated")


class User(AbstractUser):
    """Someone who signs in. A superuser runs the installation and is an officer everywhere."""

    authority = models.ForeignKey(
        Authority,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="users",
        verbose_name=_("contracting authority"),
    )
    is_manager = models.BooleanField(_("manages the authority's users"), default=False)

    def __str__(self) -> str:
        return self.get_full_name() or self.username

    @property
    def with_username(self) -> str:
        return f"{self} ({self.username})" if self.get_full_name() else self.username

    @property
    def manages_users(self) -> bool:
        return self.is_superuser or (self.is_manager and self.authority_id is not None)


class Role(models.TextChoices):
    """A user's role on a tender. Each may do all that the one before it may."""

    OBSERVER = "observer", _("Observer")
    COMMITTEE = "committee", _("Committee member")
    OFFICER = "officer", _("Officer")

    def covers(self, needed: "Role") -> bool:
        order = list(Role)
        return order.index(self) >= order.index(needed)


class Membership(TenderPart):
    """A user's role on one tender."""

    tender = models.ForeignKey(
        "offers.Tender", models.CASCADE, related_name="memberships", verbose_name=_("tender")
    )
    user = models.ForeignKey(
        User, models.PROTECT, related_name="memberships", verbose_name=_("user")
    )
    role = models.CharField(_("role"), max_length=20, choices=Role)

    class Meta:
        verbose_name = _("access to the tender")
        verbose_name_plural = _("access to the tender")
        constraints = [models.UniqueConstraint(fields=["tender", "user"], name="one_role")]

    def __str__(self) -> str:
        return str(self.user)
