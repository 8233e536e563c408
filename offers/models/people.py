"""Authorities, their users, and who may do what on a tender."""

from typing import Any

from django.contrib.auth.models import AbstractUser
from django.db import models, transaction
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

    def save(self, *args: Any, **kwargs: Any) -> None:
        """A new password ends the link to an office account, which the old one was enough to make.

        It is here because Django's own command and forms set passwords too.
        """
        if self.pk and getattr(self, "_password", None) is not None:
            with transaction.atomic():
                Identity.objects.filter(user=self).delete()
                super().save(*args, **kwargs)
        else:
            super().save(*args, **kwargs)

    @property
    def with_username(self) -> str:
        return f"{self} ({self.username})" if self.get_full_name() else self.username

    @property
    def manages_users(self) -> bool:
        return self.is_superuser or (self.is_manager and self.authority_id is not None)


class Identity(models.Model):
    """The person at the office's OpenID Connect provider who signs in as this user."""

    user = models.OneToOneField(User, models.CASCADE, related_name="identity")
    issuer = models.TextField()
    subject = models.CharField(max_length=255)
    label = models.TextField()
    """What the provider called them when the link was made. It is only shown."""

    class Meta:
        constraints = [models.UniqueConstraint(fields=["issuer", "subject"], name="one_account")]

    def __str__(self) -> str:
        return self.label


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
