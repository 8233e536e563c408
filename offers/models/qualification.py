"""A tender's requirements, and what its bids hold to meet them."""

from collections.abc import Iterable
from typing import Any, get_args

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from offers.evaluation import qualification as core
from offers.evaluation.qualification import checks, wording
from offers.models import fields
from offers.models.base import OrderedPart, TenderPart
from offers.models.bids import Bid, BidPart
from offers.models.tenders import Lot, Tender


class ValuePeriod(models.TextChoices):
    TOTAL = "total", _("For the whole contract")
    YEAR = "year", _("For a year")


def decisions() -> dict[str, str]:
    names = wording.state_names()
    return {state: names[state] for state in get_args(core.Decision)}


def _count(name: Any, least: int, most: int, help_text: Any = "") -> Any:
    limits = [MinValueValidator(least), MaxValueValidator(most)]
    return models.PositiveSmallIntegerField(
        name, null=True, blank=True, validators=limits, help_text=help_text
    )


def _refuse(problems: Iterable[tuple[str, str]]) -> None:
    if causes := [cause for _field, cause in problems]:
        raise ValidationError(causes)


class QualificationSettings(TenderPart):
    """Whose qualification the officer checks."""

    tender = models.OneToOneField(Tender, models.CASCADE, verbose_name=_("tender"))
    check_winner_only = models.BooleanField(_("only the winner is checked"), default=False)

    class Meta:
        verbose_name = _("scope of the qualification check")
        verbose_name_plural = _("scopes of the qualification check")

    def __str__(self) -> str:
        return str(self.tender)


class Requirement(OrderedPart):
    """Something that a supplier must prove, or a condition that its bid must meet."""

    tender = models.ForeignKey(
        Tender, models.CASCADE, related_name="requirements", verbose_name=_("tender")
    )
    code = fields.CodeField(_("code"))
    name = fields.NameField(_("name"))
    kind = models.CharField(
        _("kind of requirement"), max_length=20, choices=wording.requirement_kinds, default="other"
    )
    description = fields.LongTextField(_("what exactly is required"), blank=True)
    lot = models.ForeignKey(
        Lot, models.CASCADE, null=True, blank=True, verbose_name=_("only for this lot")
    )
    max_age_months = _count(
        _("greatest age of a document in months"),
        0,
        core.MAX_AGE_MONTHS,
        _("Counted back from the start of the procedure. Blank follows the act; 0 sets no limit."),
    )
    affidavit_allowed = models.BooleanField(
        _("an affidavit may replace the document"), default=True
    )
    at_least = fields.AmountField(_("lowest allowed value"), null=True, blank=True)
    at_most = fields.AmountField(_("highest allowed value"), null=True, blank=True)
    unit = fields.NameField(_("unit"), blank=True)
    reference_count = _count(_("number of references"), 1, core.MAX_REFERENCE_COUNT)
    reference_years = _count(
        _("years before the start of the procedure"),
        1,
        core.MAX_REFERENCE_YEARS,
        _("Blank follows the act: 3 years, or 5 for works."),
    )
    reference_value = fields.AmountField(_("lowest value of each reference"), null=True, blank=True)
    reference_per = models.CharField(
        _("the value is"), max_length=10, choices=ValuePeriod, default=ValuePeriod.TOTAL
    )
    reference_proof = models.CharField(
        _("proof of each reference"), max_length=20, choices=wording.reference_proofs, blank=True
    )

    class Meta(OrderedPart.Meta):
        verbose_name = _("requirement")
        verbose_name_plural = _("requirements")
        constraints = [models.UniqueConstraint(fields=["tender", "code"], name="one_requirement")]

    def __str__(self) -> str:
        return self.name

    def currency_of(self, name: str) -> str:
        return self.currency_named(self.unit_of(name))

    def unit_of(self, name: str) -> str:
        return "" if name == "reference_value" else self.unit

    def clean(self) -> None:
        _refuse(checks.requirement_problems(self))
        if self.lot and self.tender_id and self.lot.tender_id != self.tender_id:
            raise ValidationError(gettext("The lot belongs to another tender."))


def check_requirements(bid: Bid, requirements: Iterable[Requirement]) -> None:
    if any(requirement.tender_id != bid.lot.tender_id for requirement in requirements):
        raise ValidationError(gettext("The requirement belongs to another tender."))


class Document(BidPart):
    """A qualification document: a private upload, or only a record of one that is on paper."""

    bid = models.ForeignKey(Bid, models.CASCADE, related_name="documents", verbose_name=_("bid"))
    title = fields.NameField(_("title of the document"))
    kind = models.CharField(
        _("kind of document"), max_length=20, choices=wording.document_kinds, default="evidence"
    )
    issued_on = fields.DayField(_("date of issue"), null=True, blank=True)
    requirements = models.ManyToManyField(
        Requirement, blank=True, verbose_name=_("requirements that it proves")
    )
    superseded = models.BooleanField(_("replaced by a newer document"), default=False)
    note = fields.LongTextField(_("note"), blank=True)
    name = fields.NameField(_("file name"), blank=True, editable=False)
    sha256 = models.CharField("SHA-256", max_length=64, blank=True, editable=False)
    size = models.PositiveIntegerField(_("size in bytes"), default=0, editable=False)
    first_page = models.PositiveIntegerField(_("first page"), null=True, blank=True, editable=False)
    last_page = models.PositiveIntegerField(_("last page"), null=True, blank=True, editable=False)

    class Meta:
        verbose_name = _("qualification document")
        verbose_name_plural = _("qualification documents")
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.bid}: {self.title}"


class CellPart(BidPart):
    """Something that one bid holds for one requirement."""

    bid = models.ForeignKey(Bid, models.CASCADE, verbose_name=_("bid"))
    requirement = models.ForeignKey(Requirement, models.CASCADE, verbose_name=_("requirement"))

    class Meta:
        abstract = True
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.bid}: {self.requirement}"

    def clean(self) -> None:
        if self.bid_id and self.requirement_id:
            check_requirements(self.bid, [self.requirement])


class Reference(CellPart):
    """An earlier contract with which a supplier proves its experience."""

    class Proof(models.TextChoices):
        CERTIFICATE = "certificate", _("The client's certificate")
        AFFIDAVIT = "affidavit", _("The supplier's affidavit")
        NONE = "none", _("Only the supplier's list")

    client = fields.NameField(_("client"))
    subject = fields.NameField(_("subject of the contract"), blank=True)
    value = fields.AmountField(_("value without VAT"), null=True, blank=True)
    per = models.CharField(
        _("the value is"), max_length=10, choices=ValuePeriod, default=ValuePeriod.TOTAL
    )
    started_on = fields.DayField(_("start of the contract"), null=True, blank=True)
    ended_on = fields.DayField(
        _("end of the contract"), null=True, blank=True, help_text=_("Blank if it still runs.")
    )
    proof = models.CharField(
        _("supported by"), max_length=20, choices=Proof, default=Proof.CERTIFICATE
    )
    rejected = fields.NameField(
        _("reason not to count it"),
        blank=True,
        help_text=_("For example, its subject is not similar."),
    )

    class Meta(CellPart.Meta):
        verbose_name = _("reference contract")
        verbose_name_plural = _("reference contracts")

    def __str__(self) -> str:
        return f"{self.bid}: {self.client}"

    def clean(self) -> None:
        super().clean()
        _refuse(checks.reference_problems(self))


class OfferedFigure(CellPart):
    """What a bid states for a requirement that has a limit, such as its time to repair."""

    value = fields.AmountField(_("figure in the bid"))

    class Meta(CellPart.Meta):
        verbose_name = _("figure in the bid")
        verbose_name_plural = _("figures in the bid")
        constraints = [models.UniqueConstraint(fields=["bid", "requirement"], name="one_figure")]

    def currency_of(self, name: str) -> str:
        return self.currency_named(self.requirement.unit)

    def unit_of(self, name: str) -> str:
        return self.requirement.unit


class Confirmation(CellPart):
    """A named person's decision on one requirement, with a checksum of the evidence they saw."""

    state = models.CharField(_("decision"), max_length=20, choices=decisions)
    by = fields.NameField(_("confirmed by"))
    at = fields.MomentField(_("time of confirmation"))
    note = fields.LongTextField(_("note"), blank=True)
    evidence = models.CharField(_("checksum of the evidence"), max_length=64)

    class Meta(CellPart.Meta):
        verbose_name = _("confirmation of a requirement")
        verbose_name_plural = _("confirmations of requirements")
        constraints = [models.UniqueConstraint(fields=["bid", "requirement"], name="one_decision")]


class Clarification(BidPart):
    """A written request to a supplier, with its deadline and answer."""

    bid = models.ForeignKey(
        Bid, models.CASCADE, related_name="clarifications", verbose_name=_("bid")
    )
    kind = models.CharField(
        _("kind of request"),
        max_length=20,
        choices=wording.clarification_kinds,
        default="clarification",
    )
    text = fields.LongTextField(_("what the supplier is to explain or supply"))
    requirements = models.ManyToManyField(
        Requirement, blank=True, verbose_name=_("requirements that it concerns")
    )
    sent_on = fields.DayField(
        _("day of sending"), null=True, blank=True, help_text=_("Clear it to keep a draft.")
    )
    deadline = fields.DayField(_("deadline for the answer"))
    extended_to = fields.DayField(_("deadline extended to"), null=True, blank=True)
    answered_on = fields.DayField(_("day the answer came"), null=True, blank=True)
    answer = fields.LongTextField(_("the supplier's answer"), blank=True)

    class Meta:
        verbose_name = _("request to a supplier")
        verbose_name_plural = _("requests to suppliers")
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.bid}: {self.get_kind_display()}"

    def clean(self) -> None:
        if self.text:
            _refuse(checks.clarification_problems(self))
