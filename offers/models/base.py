"""What the parts of a tender have in common."""

from functools import reduce
from typing import TYPE_CHECKING, Any, ClassVar

from django.db import models
from django.utils.translation import gettext_lazy as _

from offers.models.fields import NameField
from offers.sheets.numbers import currencies_in

if TYPE_CHECKING:
    from offers.models.tenders import Tender

IN_ORDER: list[Any] = [models.F("position").asc(nulls_last=True), "pk"]


class TenderPart(models.Model):
    """A row that belongs to one tender, and so shares its access rules, lock and history."""

    tender_path: ClassVar[str] = "tender"
    """The lookup that leads from this model to its tender."""

    class Meta:
        abstract = True

    @property
    def owner(self) -> "Tender":
        start: Any = self
        return reduce(getattr, self.tender_path.split("__"), start)

    def currency_of(self, name: str) -> str:
        """The currency that the amount in this field is in."""
        return self.owner.currency

    def currency_named(self, unit: str) -> str:
        """For a figure with a unit of its own, such as "EUR/h"."""
        return min(currencies_in(unit), default=self.owner.currency)


class OrderedPart(TenderPart):
    """A part that keeps its place in a list. One with no position stands last."""

    position = models.PositiveIntegerField(_("position"), null=True, blank=True)

    class Meta:
        abstract = True
        ordering = IN_ORDER


class StoredFile(models.Model):
    """A private document. `services.files` keeps its bytes under its checksum."""

    name = NameField(_("file name"))
    sha256 = models.CharField("SHA-256", max_length=64, editable=False)
    size = models.PositiveIntegerField(_("size in bytes"), editable=False)

    class Meta:
        abstract = True
