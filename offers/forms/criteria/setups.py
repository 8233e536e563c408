"""The common set-ups of criteria. Each is a short form that gives the criteria and the ranking."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from typing import Any, ClassVar

from django import forms
from django.utils.translation import gettext, pgettext
from django.utils.translation import gettext_lazy as _

from offers.base.formats import currency_sign
from offers.base.jsonfile import structure
from offers.base.values import NAME_LENGTH, check_positive
from offers.evaluation.consistency import Problem, criterion_problems, repeated
from offers.evaluation.criteria import (
    MAX_CRITERIA,
    PRICE,
    Band,
    Criterion,
    Ranking,
    check_multiple,
)
from offers.evaluation.preview import price_level
from offers.evaluation.result import LotResult
from offers.evaluation.wording import section_name
from offers.forms.conditional import CheckedTextField
from offers.forms.criteria.criterion import unscorable
from offers.forms.criteria.fields import (
    BandsField,
    PairsField,
    SubCriteriaField,
    UnitInput,
    marked_sub_criteria,
)
from offers.models.fields import NumberField
from offers.services.criteria import Scope

_SECTIONS_FILLED_IN = 5


def _number(label: Any, initial: int, **more: Any) -> NumberField:
    return NumberField(label=label, initial=Decimal(initial), **{"check": check_positive} | more)


def _name(initial: Any) -> CheckedTextField:
    return CheckedTextField(label=_("Name of the criterion"), initial=initial, required=True)


class SetupForm(forms.Form):
    title: ClassVar[Any]
    summary: ClassVar[Any]
    ranking: ClassVar[Ranking] = "score"

    def __init__(self, scope: Scope, lot: LotResult, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.scope, self.lot = scope, lot
        self.prepare()
        for field in self.fields.values():
            if isinstance(field, NumberField):
                field.currency = lot.tender.currency

    def prepare(self) -> None:
        """Fit the fields to the tender."""

    @classmethod
    def obstacle(cls, scope: Scope) -> str:
        """Why the set-up cannot be used here, or a blank."""
        return ""

    def criteria(self) -> tuple[Criterion, ...]:
        """From `cleaned_data`. Their codes are provisional, but for the price's."""
        return ()

    def problems(self) -> Iterator[Problem]:
        return (problem for each in self.criteria() for problem in criterion_problems(each))

    def clean(self) -> None:
        for key, cause in [] if self.errors else list(self.problems()):
            self.add_error(key if key in self.fields else None, cause)

    def _price(self) -> Criterion:
        weight = self.cleaned_data["price_weight"]
        return Criterion(code=PRICE, weight=weight, method="lowest_ratio")

    def _named(self, **keys: Any) -> Criterion:
        data = self.cleaned_data
        return Criterion(code="\0", name=data["name"], weight=data["weight"], **keys)

    def _marked(self) -> Criterion:
        return self._named(method="points", max=self.cleaned_data["max"])


class _LowestPrice(SetupForm):
    title = _("Lowest price")
    summary = _("The cheapest bid wins. There are no points.")


class _Warranty(SetupForm):
    title = _("Price and warranty")
    summary = _(
        "The lowest price and the longest warranty earn their whole weights, and other bids in "
        "proportion."
    )

    price_weight = _number(_("Weight of the price"), 70, unit="%")
    name = _name(_("Warranty"))
    weight = _number(_("Its weight"), 30, unit="%")

    def criteria(self) -> tuple[Criterion, ...]:
        return self._price(), self._named(method="highest_ratio", unit=pgettext("unit", "months"))


class _Quality(SetupForm):
    title = _("Price and quality marked by the committee")
    summary = _(
        "Each member marks the quality, as a whole or in sub-criteria with their own weights."
    )

    price_weight = _number(_("Weight of the price"), 60, unit="%")
    name = _name(_("Quality"))
    weight = _number(_("Its weight"), 40, unit="%")
    max = _number(_("Highest possible mark"), 10)
    subs = SubCriteriaField(
        help_text=_(
            "Their weights count only against each other. Empty the rows if the quality is marked "
            "as a whole."
        )
    )
    rescale = forms.BooleanField(
        label=_("The bid that is best in the sub-criteria earns the whole weight"), required=False
    )

    def prepare(self) -> None:
        self.initial["subs"] = [
            (gettext("Technical solution"), Decimal(60)),
            (gettext("Experience of the team"), Decimal(40)),
        ]

    def criteria(self) -> tuple[Criterion, ...]:
        data = self.cleaned_data
        if subs := marked_sub_criteria(data["subs"], data["max"]):
            return self._price(), self._named(
                method="group", criteria=subs, rescale=data["rescale"]
            )
        return self._price(), self._marked()

    def problems(self) -> Iterator[Problem]:
        yield from (("subs", cause) for _key, cause in super().problems())
        if self.cleaned_data["rescale"] and not self.cleaned_data["subs"]:
            yield "rescale", gettext("Name at least one sub-criterion, and give its weight.")


class _SeveralPrices(SetupForm):
    title = _("Several prices with their own weights")
    summary = _(
        "Each section of the items, such as the delivery and the service, is scored by itself."
    )

    @classmethod
    def obstacle(cls, scope: Scope) -> str:
        if len(scope.sections) > 1:
            return ""
        return gettext("This needs a priced list of items in at least two sections.")

    def prepare(self) -> None:
        names = self.scope.sections
        choices = [("", "–"), *((name, section_name(name)) for name in names)]
        self.fields["prices"] = PairsField(
            forms.ChoiceField(label=gettext("Section"), choices=choices),
            NumberField(label=gettext("Weight"), check=check_positive, unit="%"),
            MAX_CRITERIA,
            label=gettext("Prices that are scored"),
            required=True,
        )
        first = names[:_SECTIONS_FILLED_IN]
        share, rest = divmod(100, len(first) or 1)
        self.initial["prices"] = [
            (name, Decimal(share + (0 if n else rest))) for n, name in enumerate(first)
        ]

    def criteria(self) -> tuple[Criterion, ...]:
        return tuple(
            Criterion(
                code=f"\0{n}",
                name=(gettext("Price: %(section)s") % {"section": section_name(name)})[
                    :NAME_LENGTH
                ],
                weight=Decimal(weight),
                method="lowest_ratio",
                price_of=(name,),
            )
            for n, (name, weight) in enumerate(self.cleaned_data["prices"])
        )

    def problems(self) -> Iterator[Problem]:
        names = [name for name, _weight in self.cleaned_data["prices"]]
        yield from repeated("prices", map(section_name, names))
        for name in names:
            if cause := unscorable(self.scope.lots, (name,)):
                yield "prices", f"{section_name(name)}: {cause}"


class _Bands(SetupForm):
    title = _("Price and points by bands")
    summary = _(
        "A figure, such as years of experience, earns the points of the band that it falls in."
    )

    price_weight = _number(_("Weight of the price"), 70, unit="%")
    name = _name(_("Years of experience"))
    weight = _number(_("Its weight"), 30, unit="%")
    bands = BandsField(
        initial=[
            {"from": "3", "points": "4"},
            {"from": "5", "points": "7"},
            {"from": "10", "points": "10"},
        ]
    )

    def criteria(self) -> tuple[Criterion, ...]:
        bands = tuple(structure(Band, band) for band in self.cleaned_data["bands"])
        return self._price(), self._named(method="bands", bands=bands)


class _Multiple(SetupForm):
    title = _("Price on a scale to a multiple of the lowest")
    summary = _(
        "Points for the price fall evenly, to none at twice the lowest price or another multiple. "
        "The committee marks the quality."
    )

    price_weight = _number(_("Weight of the price"), 70, unit="%")
    factor = _number(_("Multiple of the lowest price that earns nothing"), 2, check=check_multiple)
    name = _name(_("Quality"))
    weight = _number(_("Its weight"), 30, unit="%")
    max = _number(_("Highest possible mark"), 10)

    def criteria(self) -> tuple[Criterion, ...]:
        factor = self.cleaned_data["factor"]
        price = replace(self._price(), method="linear", better="lower", worst_factor=factor)
        return price, self._marked()


class _InMoney(SetupForm):
    title = _("Quality valued in money")
    summary = _(
        "The committee's marks earn an amount that is taken off the price, for the ranking only. "
        "The lowest adjusted price wins."
    )
    ranking = "adjusted_price"

    name = _name(_("Quality"))
    max = _number(_("Highest possible mark"), 10)

    def prepare(self) -> None:
        self.fields["weight"] = NumberField(
            label=gettext("What the highest mark is worth"),
            initial=price_level(self.lot) * 3 / 10,
            check=check_positive,
            widget=UnitInput(currency_sign(self.lot.tender.currency)),
        )

    def criteria(self) -> tuple[Criterion, ...]:
        return (self._marked(),)


class _PerPoint(SetupForm):
    title = _("Price per point")
    summary = _("The price is divided by the points for quality. The lowest price per point wins.")
    ranking = "price_per_point"

    name = _name(_("Quality"))
    max = _number(_("Highest possible mark"), 10)
    weight = _number(_("Points for the highest mark"), 100)

    def criteria(self) -> tuple[Criterion, ...]:
        return (self._marked(),)


SETUPS: dict[str, type[SetupForm]] = {
    "lowest-price": _LowestPrice,
    "warranty": _Warranty,
    "quality": _Quality,
    "several-prices": _SeveralPrices,
    "bands": _Bands,
    "multiple": _Multiple,
    "in-money": _InMoney,
    "per-point": _PerPoint,
}


def offered_setups(scope: Scope) -> list[dict[str, Any]]:
    return [
        {"key": key, "title": each.title, "summary": each.summary, "obstacle": each.obstacle(scope)}
        for key, each in SETUPS.items()
    ]
