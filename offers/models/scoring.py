"""Criteria, and the values and marks that bids have under them."""

from functools import partial

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator
from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from offers.base.jsonfile import structure
from offers.base.values import Title
from offers.evaluation import criteria as core
from offers.evaluation.scorecard import METHODS
from offers.models import fields
from offers.models.base import OrderedPart, TenderPart
from offers.models.bids import Bid, BidPart
from offers.models.people import User
from offers.models.tenders import Lot, Tender


class ScoreRules(TenderPart):
    """How a tender rounds its scores. A tender without this row has the defaults."""

    class Rounding(models.TextChoices):
        TOTAL = "total", _("Only the sum of the points")
        CRITERION = "criterion", _("Each criterion's points, before they are added")

    tender = models.OneToOneField(
        Tender, models.CASCADE, related_name="score_rules", verbose_name=_("tender")
    )
    score_decimals = models.PositiveSmallIntegerField(
        _("decimal places of a score"),
        default=2,
        validators=[MaxValueValidator(core.MAX_SCORE_DECIMALS)],
    )
    score_rounding = models.CharField(
        _("what is rounded"), max_length=20, choices=Rounding, default=Rounding.TOTAL
    )

    class Meta:
        verbose_name = _("rounding of scores")
        verbose_name_plural = _("rounding of scores")

    def __str__(self) -> str:
        return str(self.tender)


class Criterion(OrderedPart):
    """Something that bids earn points for. The one with the code `price` is the evaluated price."""

    class Better(models.TextChoices):
        LOWER = "lower", _("A lower value")
        HIGHER = "higher", _("A higher value")

    tender = models.ForeignKey(
        Tender, models.CASCADE, related_name="criteria", verbose_name=_("tender")
    )
    lot = models.ForeignKey(
        Lot, models.CASCADE, null=True, blank=True, related_name="criteria", verbose_name=_("lot")
    )
    """Set for a criterion of a lot that has its own."""
    group = models.ForeignKey(
        "self",
        models.CASCADE,
        null=True,
        blank=True,
        related_name="sub_criteria",
        verbose_name=_("sub-criterion of"),
    )
    code = fields.CodeField(_("code"), help_text=_("The code “price” means the evaluated price."))
    name = fields.NameField(_("name"), blank=True)
    unit = fields.NameField(_("unit"), blank=True)
    description = fields.LongTextField(_("what is evaluated"), blank=True)
    weight = fields.AmountField(_("weight"))
    method = models.CharField(
        _("method of scoring"),
        max_length=20,
        choices=[(method, _(name)) for method, (name, _how) in METHODS.items()],
    )
    best = fields.SignedField(_("best value"), null=True, blank=True)
    worst = fields.SignedField(_("worst value"), null=True, blank=True)
    better = models.CharField(_("which is better"), max_length=20, choices=Better, blank=True)
    max = fields.PositiveField(_("highest possible mark"), null=True, blank=True)
    at_least = fields.SignedField(_("lowest allowed value"), null=True, blank=True)
    at_most = fields.SignedField(_("highest allowed value"), null=True, blank=True)
    cap = fields.SignedField(_("highest value that counts"), null=True, blank=True)
    floor = fields.SignedField(_("lowest value that counts"), null=True, blank=True)
    price_of = models.JSONField(_("sections whose price is scored"), default=list, blank=True)
    worst_factor = fields.PositiveField(
        _("multiple of the lowest value that earns nothing"), null=True, blank=True
    )
    bands = models.JSONField(_("bands"), default=list, blank=True)
    """As in the tender file: a list of objects with `from` and `points`."""
    rescale = models.BooleanField(_("the best bid earns the whole weight"), default=False)

    class Meta(OrderedPart.Meta):
        verbose_name = _("evaluation criterion")
        verbose_name_plural = _("evaluation criteria")
        constraints = [
            models.UniqueConstraint(
                fields=["tender", "code"], condition=models.Q(lot=None), name="criterion_code"
            ),
            models.UniqueConstraint(fields=["lot", "code"], name="lot_criterion_code"),
        ]

    def __str__(self) -> str:
        return core.label_of(self.code, self.name)

    def currency_of(self, name: str) -> str:
        return self.currency_named(self.unit)

    def clean(self) -> None:
        if self.worst_factor is not None:
            fields.validated(core.check_multiple, self.worst_factor)
        fields.validated(partial(structure, tuple[core.Band, ...]), self.bands)
        fields.validated(partial(structure, tuple[Title, ...]), self.price_of)
        if len(self.bands) > core.MAX_BANDS:
            cause = gettext("There are more than %(limit)s entries.")
            raise ValidationError(cause % {"limit": core.MAX_BANDS})
        if not self.tender_id:
            return
        if self.lot and not (self.lot.tender_id == self.tender_id and self.lot.own_criteria):
            raise ValidationError(gettext("Choose a lot of this tender that has its own criteria."))
        if (group := self.group) and (
            (group.tender_id, group.lot_id, group.group_id) != (self.tender_id, self.lot_id, None)
            or group == self
        ):
            raise ValidationError(
                gettext("A sub-criterion belongs to a main criterion of the same tender and lot.")
            )
        if (
            self._state.adding
            and self.tender.criteria.filter(lot=self.lot).count() >= core.MAX_CRITERIA
        ):
            raise ValidationError(
                gettext("A tender can have at most %(limit)s criteria.")
                % {"limit": core.MAX_CRITERIA}
            )


class Assessment(BidPart):
    """What a bid has under a criterion: either one value, or the committee's marks."""

    bid = models.ForeignKey(Bid, models.CASCADE, verbose_name=_("bid"))
    criterion = models.ForeignKey(Criterion, models.CASCADE, verbose_name=_("evaluation criterion"))

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return f"{self.bid}: {self.criterion}"

    def currency_of(self, name: str) -> str:
        return self.currency_named(self.criterion.unit)

    def clean(self) -> None:
        if not self.bid_id or not self.criterion_id:
            return
        if self.criterion.tender_id != self.bid.lot.tender_id:
            raise ValidationError(gettext("The criterion belongs to another tender."))
        if self.criterion.lot_id != (self.bid.lot_id if self.bid.lot.own_criteria else None):
            raise ValidationError(gettext("The criterion does not apply in the bid's lot."))
        other = Mark if isinstance(self, CriterionValue) else CriterionValue
        if other.objects.filter(bid=self.bid, criterion=self.criterion).exists():
            raise ValidationError(
                gettext("A bid has either one value or members' marks under a criterion, not both.")
            )


class CriterionValue(Assessment):
    """A figure taken from the bid, or one mark that the whole committee agreed on."""

    value = fields.SignedField(_("value"))

    class Meta:
        verbose_name = _("value under a criterion")
        verbose_name_plural = _("values under criteria")
        constraints = [models.UniqueConstraint(fields=["bid", "criterion"], name="one_value")]


class Mark(Assessment):
    """One member's mark for a bid, with the reason for it."""

    by = fields.NameField(_("given by"), blank=True)
    user = models.ForeignKey(
        User, models.PROTECT, null=True, blank=True, editable=False, verbose_name=_("user")
    )
    """Set if the member entered it in person. Nobody else can then change it."""
    mark = fields.SignedField(_("mark"))
    reason = fields.LongTextField(_("reason for the mark"), blank=True)

    class Meta:
        verbose_name = _("mark")
        verbose_name_plural = _("marks")
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["bid", "criterion", "by"], condition=~models.Q(by=""), name="one_mark"
            )
        ]

    def __str__(self) -> str:
        return f"{super().__str__()} ({self.by})" if self.by else super().__str__()
