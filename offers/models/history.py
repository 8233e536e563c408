"""Who changed what, and when."""

from typing import Any, NoReturn

from django.core.exceptions import PermissionDenied
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from offers.models.base import TenderPart
from offers.models.tenders import Tender


class AppendOnly(models.QuerySet["HistoryEntry"]):
    def update(self, **kwargs: Any) -> NoReturn:
        raise PermissionDenied

    def delete(self) -> NoReturn:
        raise PermissionDenied


class Permanent(TenderPart):
    """A row that, once saved, can be neither changed nor deleted."""

    class Meta:
        abstract = True

    def save(self, *args: Any, **kwargs: Any) -> None:
        if not self._state.adding:
            raise PermissionDenied
        super().save(*args, **kwargs)

    def delete(self, *args: Any, **kwargs: Any) -> NoReturn:
        raise PermissionDenied


class HistoryEntry(Permanent):
    """One change of one row, or an event. It is never edited, and goes only with its tender."""

    class Action(models.TextChoices):
        ADDED = "added", _("Added")
        CHANGED = "changed", _("Changed")
        DELETED = "deleted", _("Deleted")
        EVENT = "event", _("Event")

    tender = models.ForeignKey(Tender, models.CASCADE, related_name="history")
    at = models.DateTimeField(default=timezone.now)
    by = models.TextField(blank=True)
    """The user's name and username at the time; blank for a command on the server."""
    batch = models.UUIDField()
    """Shared by the entries of one transaction."""
    action = models.CharField(max_length=10, choices=Action)
    model = models.CharField(max_length=100, blank=True)
    subject = models.TextField()
    """What the row was called, or an event's untranslated sentence."""
    details = models.JSONField(default=dict)
    """The old and new value by field name, or the values for an event's sentence."""

    objects = AppendOnly.as_manager()

    class Meta:
        ordering = ["-pk"]
        indexes = [models.Index(fields=["tender", "batch"], name="history_by_save")]

    def __str__(self) -> str:
        return self.subject
