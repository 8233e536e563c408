"""The questions of "New tender" on how bids are compared, and the rules that they give."""

import re
from dataclasses import replace
from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from offers.base.formats import percent
from offers.base.values import check_positive
from offers.evaluation import tender as core
from offers.evaluation.criteria import PRICE, Criterion
from offers.forms.conditional import (
    CheckedTextField,
    ConditionallyRequired,
    ConditionalRadioField,
    ConditionalTextField,
)
from offers.models.fields import NumberField

CRITERIA = (1, 2)
_BEFORE_UNIT = re.compile(r"^(kč|czk)?\s*(/|za |per )\s*(?=\S)", re.IGNORECASE)
_PARTS = ("name", "unit", "weight", "better")


class _ConditionalNumberField(ConditionallyRequired, NumberField):
    pass


def _weight(label: Any) -> NumberField:
    return _ConditionalNumberField(label=label, check=check_positive, unit="%")


class ComparingForm(forms.Form):
    """A part of a form. Each answer decides which of the other fields count."""

    compared = ConditionalRadioField(
        label=_("What do the bids offer?"),
        choices=[
            ("total", _("One total price")),
            ("items", _("A price for each item of a list")),
            ("rate", _("A rate, such as the price of an hour")),
            ("discount", _("A discount off list prices")),
        ],
    )
    price_unit = ConditionalTextField(
        label=_("Unit of the rate"), help_text=_("Such as hour, km or tonne.")
    )
    list_spend = _ConditionalNumberField(
        label=_("Expected spend at list prices, without VAT"),
        help_text=_("Each bid's price is this amount less its discount."),
        check=check_positive,
    )
    decided_by = ConditionalRadioField(
        label=_("What decides?"),
        choices=[("price", _("The lowest price")), ("criteria", _("The price and other criteria"))],
        initial="price",
    )
    price_weight = _weight(_("Weight of the price (%)"))

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        spend: Any = self.fields["list_spend"]
        spend.currency = core.Tender.currency
        directions = [("higher", _("A higher value")), ("lower", _("A lower value"))]
        for number in CRITERIA:
            fields = (
                ConditionalTextField(label=_("Criterion")),
                CheckedTextField(label=_("Unit")),
                _weight(_("Weight (%)")),
                ConditionalRadioField(label=_("Which is better?"), choices=directions),
            )
            self.fields |= dict(zip(_names(number), fields, strict=True))

    @property
    def criteria_rows(self) -> list[list[forms.BoundField]]:
        return [[self[name] for name in _names(number)] for number in CRITERIA]

    def clean_price_unit(self) -> str | None:
        """Pages and documents add the currency and "for" themselves."""
        unit: str | None = self.cleaned_data["price_unit"]
        return unit and _BEFORE_UNIT.sub("", unit)

    def needed_for_prices(self) -> list[str]:
        extra = {"rate": ["price_unit"], "discount": ["list_spend"]}
        return ["compared", *extra.get(self.cleaned_data.get("compared", ""), [])]

    def needed_for_criteria(self) -> list[str]:
        if not (numbers := self._criteria_in_use()):
            return []
        names = (name for number in numbers for name in _names(number))
        return ["price_weight", *(name for name in names if not name.endswith("unit"))]

    def check_weights(self) -> None:
        weights = [self.cleaned_data.get(x) for x in self.needed_for_criteria() if "weight" in x]
        if weights and all(weights) and (total := sum(filter(None, weights))) != 100:
            message = gettext("The weights add up to %(total)s. They must add up to 100.")
            self.add_error("price_weight", message % {"total": percent(total)})

    def with_prices(self, tender: core.Tender) -> core.Tender:
        data = self.cleaned_data
        if data["compared"] == "discount":
            name = gettext("Expected purchases at list prices")
            item = core.Item(
                code="1", name=name, quantity=Decimal(1), list_price=data["list_spend"]
            )
            return replace(tender, items=(item,))
        if data["compared"] == "rate":
            return replace(tender, pricing="total", price_unit=data["price_unit"])
        return replace(tender, pricing="total") if data["compared"] == "total" else tender

    def with_criteria(self, tender: core.Tender) -> core.Tender:
        data, criteria = self.cleaned_data, []
        for number in self._criteria_in_use():
            name, unit, weight, better = (data[name] for name in _names(number))
            method: Any = "highest_ratio" if better == "higher" else "lowest_ratio"
            criteria.append(
                Criterion(code=f"K{number}", name=name, unit=unit, weight=weight, method=method)
            )
        if not criteria:
            return tender
        price = Criterion(code=PRICE, weight=data["price_weight"], method="lowest_ratio")
        return replace(tender, criteria=(price, *criteria))

    def _criteria_in_use(self) -> list[int]:
        """Those that have a name or a weight, and at least one."""
        if self.cleaned_data.get("decided_by") != "criteria":
            return []
        typed = [
            number
            for number in CRITERIA
            if any(self.data.get(f"criterion{number}_{x}", "").strip() for x in ("name", "weight"))
        ]
        return typed or [CRITERIA[0]]


def _names(number: int) -> list[str]:
    return [f"criterion{number}_{part}" for part in _PARTS]
