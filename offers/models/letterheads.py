"""An authority's letterhead. It is small, so its files are in the database."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from offers.models.fields import NameField
from offers.models.people import Authority


class Letterhead(models.Model):
    """The Word file on which an authority's letters are set, its logo, and who signs."""

    authority = models.OneToOneField(Authority, models.CASCADE, related_name="letterhead")
    file_name = NameField(_("file"), blank=True)
    template = models.BinaryField(default=b"", blank=True)
    keeps_body = models.BooleanField(
        _("Keep the file's text"),
        default=False,
        help_text=_(
            "It then stands at the top of each letter. Tick this only if the logo or address is "
            "in the text, and not in the header."
        ),
    )
    logo = models.BinaryField(default=b"", blank=True)
    signatory = NameField(_("who signs for the authority"), blank=True)
    post = NameField(_("their position"), blank=True)
    place = NameField(
        _("place of signing"),
        blank=True,
        help_text=_("As it stands before the date, such as “In Brno”."),
    )

    class Meta:
        verbose_name = _("letterhead")
        verbose_name_plural = _("letterheads")

    def __str__(self) -> str:
        return str(self.authority)
