"""The officer's own words, and the reports that were issued."""

from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from offers.models import fields
from offers.models.base import TenderPart
from offers.models.history import Permanent
from offers.models.tenders import Tender

VERSION_FILES = {
    "report.pdf": "report_sha256",
    "published.pdf": "published_sha256",
    "participants.pdf": "participants_sha256",
    "tender.json": "tender_sha256",
    "result.json": "result_sha256",
}
"""A version's files, as an address and an archive name them, and the fields of their checksums."""


class Conclusion(TenderPart):
    """What the reports say beyond the computed result."""

    class Appendix(models.TextChoices):
        USUAL = "", _("Print it, unless the contract is small-scale")
        PRINTED = "printed", _("Print it")
        LEFT_OUT = "left_out", _("Leave it out")

    tender = models.OneToOneField(Tender, models.CASCADE, verbose_name=_("tender"))
    recommendation = fields.LongTextField(
        _("recommendation in your own words"),
        blank=True,
        help_text=_("It follows the sentence that names the selected supplier."),
    )
    written_for = models.CharField(
        _("fingerprint of the figures"), max_length=64, blank=True, editable=False
    )
    subject = fields.LongTextField(
        _("subject of the contract"),
        blank=True,
        help_text=_("Only if the tender's title does not say enough."),
    )
    contract_price = fields.LongTextField(
        _("price agreed in the contract"),
        blank=True,
        help_text=_("As the contract states it, with or without VAT, and for each lot."),
    )
    subcontractors = fields.LongTextField(
        _("known subcontractors"),
        blank=True,
        help_text=_("For the authority's written report."),
    )
    why_negotiated = fields.LongTextField(_("why a negotiated procedure was used"), blank=True)
    why_not_electronic = fields.LongTextField(
        _("why bids were not submitted electronically"),
        blank=True,
        help_text=_("Only if other means were used for a bid."),
    )
    other_conflicts = fields.LongTextField(
        _("other conflicts of interest, and the measures taken"),
        blank=True,
        help_text=_("Name each person. Those that the committee declared are printed already."),
    )
    why_undivided = fields.LongTextField(
        _("why the contract is not divided into lots"),
        blank=True,
        help_text=_(
            "For the written report of an above-threshold contract, unless the tender documents "
            "say why."
        ),
    )
    why_turnover = fields.LongTextField(
        _("why a turnover above twice the estimated value was required"),
        blank=True,
        help_text=_(
            "Only if it was (§ 78(3) of the act), and the tender documents do not say why."
        ),
    )
    answered = models.BooleanField(_("the written report's questions are answered"), default=False)
    why_cancelled = fields.LongTextField(
        _("reasons for cancelling"),
        blank=True,
        help_text=_("Only if the procedure is to be cancelled."),
    )
    appendix = models.CharField(
        _("appendix of the report"),
        max_length=20,
        choices=Appendix,
        blank=True,
        help_text=_(
            "It has charts, shows how safe the result is, and lists the attachments' checksums. "
            "The report can be verified without it."
        ),
    )

    class Meta:
        verbose_name = _("conclusion of the report")
        verbose_name_plural = _("conclusions of reports")

    def __str__(self) -> str:
        return gettext("Conclusion of the report")


class ReportVersion(Permanent):
    """A final report. `services.files` keeps its files under these checksums."""

    tender = models.ForeignKey(Tender, models.PROTECT, related_name="versions")
    number = models.PositiveIntegerField()
    language = models.CharField(max_length=2)
    issued_at = models.DateTimeField()
    issued_by = models.TextField(blank=True)
    reason = models.TextField(blank=True)
    """Why the version before it was reopened."""
    report_sha256 = models.CharField(max_length=64, db_index=True)
    published_sha256 = models.CharField(max_length=64, db_index=True)
    participants_sha256 = models.CharField(max_length=64, db_index=True, blank=True, default="")
    """Blank in a version that was issued before there was a report for the participants."""
    tender_sha256 = models.CharField(max_length=64)
    result_sha256 = models.CharField(max_length=64)
    imported = models.BooleanField(default=False)
    """It came in an archive: this installation did not issue it."""

    class Meta:
        verbose_name = _("version of the report")
        verbose_name_plural = _("versions of the report")
        ordering = ["number"]
        constraints = [models.UniqueConstraint(fields=["tender", "number"], name="one_version")]

    def __str__(self) -> str:
        return gettext("Version %(number)s") % {"number": self.number}

    @property
    def files(self) -> dict[str, str]:
        found = {name: getattr(self, field) for name, field in VERSION_FILES.items()}
        return {name: sha256 for name, sha256 in found.items() if sha256}
