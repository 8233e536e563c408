"""The form of one criterion."""

from collections.abc import Iterator
from copy import copy
from dataclasses import replace
from decimal import Decimal
from typing import Any

from django import forms
from django.utils.html import format_html
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from offers.base.formats import currency_sign
from offers.base.values import check_positive
from offers.evaluation import criteria as core
from offers.evaluation.consistency import METHOD_KEYS, Problem, criterion_problems
from offers.evaluation.result import LotResult
from offers.evaluation.scorecard import METHODS, method_explanation, method_name
from offers.evaluation.wording import lot_name, section_name
from offers.forms.criteria.fields import (
    BandsField,
    SubCriteriaField,
    UnitInput,
    marked_sub_criteria,
)
from offers.models.fields import NumberField
from offers.models.scoring import Criterion
from offers.services.criteria import Scope
from offers.services.scoring import entered_problem
from offers.services.transfer.scoring import criterion_record

_FOR_A_PRICE = ("lowest_ratio", "linear", "log", "bands")
_LIMITS = ("cap", "floor", "at_least", "at_most")
_LATER_FIELDS = ("cap", "floor", "worst_factor")
"""Release 0.1.0 did not send these, so a request without them leaves them as they are."""


def unscorable(lots: list[LotResult], sections: tuple[str, ...]) -> str | None:
    """A bid that has no price of these sections could never be ranked."""
    for lot in lots:
        if lot.tender.pricing == "total" or not set(sections) & set(lot.sections):
            text = gettext(
                "%(lot)s has no priced items there, so its bids could not be ranked. Give that "
                "lot its own criteria first."
            )
            return text % {"lot": lot_name(lot.lot)}
    return None


class BaseCriterionForm(forms.ModelForm):
    """What the page and the admin share. A group is made together with its sub-criteria."""

    bands = BandsField()
    criteria = SubCriteriaField()
    sub_max = NumberField(
        label=_("Highest possible mark of a sub-criterion"),
        check=check_positive,
        initial=Decimal(10),
        required=False,
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        row = self.instance
        self.saved_subs = list(row.sub_criteria.all()) if row.pk else []
        self.subs: tuple[core.Criterion, ...] = ()
        """The sub-criteria to add."""
        self.record: core.Criterion | None = None
        """The criterion as it is set, once the form is valid."""
        if "worst_factor" in self.fields:
            factor: Any = self.fields["worst_factor"]
            factor.check = core.check_multiple

    def clean(self) -> None:
        if self.errors:
            return
        data, row = self.cleaned_data, copy(self.instance)
        if data.get("worst_factor") and not data.get("better"):
            data["better"] = "lower"
        for field in Criterion._meta.fields:
            if field.name in data:
                setattr(row, field.name, data[field.name])
        if data.get("criteria") and not data.get("sub_max"):
            self.add_error("sub_max", gettext("Give the highest possible mark."))
            return
        self.subs = marked_sub_criteria(data.get("criteria") or (), data.get("sub_max", 0))
        record = criterion_record(row, self.saved_subs)
        record = replace(record, criteria=record.criteria + self.subs)
        bands: Any = self.fields["bands"]
        bands.currency = row.currency_of("bands")
        try:
            bands.clean(self["bands"].data if row.bands else "")
        except forms.ValidationError as error:
            self.add_error("bands", error)
        for key, cause in self.problems(row, record):
            self.add_error(key if key in self.fields else "method", cause)
        self.record = record

    def problems(self, row: Criterion, record: core.Criterion) -> Iterator[Problem]:
        for key, cause in criterion_problems(record):
            if METHOD_KEYS.get(key, record.method) != record.method:
                text = gettext("Only the method “%(method)s” takes this.")
                cause = text % {"method": method_name(METHOD_KEYS[key])}
            elif key == "criteria" and not record.criteria:
                cause = gettext("Name at least one sub-criterion, and give its weight.")
            yield key, cause
        if row.pk and (problem := entered_problem(row, record)):
            yield "price_of" if record.price_of else "max" if record.max else "method", problem
        if row.group and record.method == "group":
            yield "method", gettext("A sub-criterion cannot have sub-criteria of its own.")
        others = row.tender.criteria.filter(lot=row.lot, group=row.group).exclude(pk=row.pk)
        if not record.weight and not any(each.weight for each in others):
            yield "weight", gettext("At least one criterion needs a weight above zero.")


class CriterionForm(BaseCriterionForm):
    price_of = forms.MultipleChoiceField(
        label=_("Sections whose price is scored"),
        help_text=_("The app then works out the value from each bid's prices. Nobody enters it."),
        required=False,
        widget=forms.CheckboxSelectMultiple,
    )

    class Meta:
        model = Criterion
        fields = [
            "name",
            "weight",
            "method",
            "worst",
            "best",
            "better",
            "worst_factor",
            "max",
            "bands",
            "rescale",
            "unit",
            "price_of",
            *_LIMITS,
            "description",
        ]
        widgets = {"method": forms.RadioSelect}
        help_texts = {
            "worst": _("It earns nothing. Leave it blank to take the worst of the bids."),
            "best": _("It earns the whole weight. Leave it blank to take the best of the bids."),
            "better": _("Needed unless you give both the worst and the best value."),
            "worst_factor": _(
                "In place of a worst value, where lower is better. With 2, twice the lowest value "
                "earns nothing."
            ),
            "rescale": _("Each bid's weighted mean is divided by the best one."),
            "cap": _("A higher value is allowed, but earns the same as this one."),
            "floor": _("A lower value is allowed, but earns the same as this one."),
            "at_least": _("Only if the conditions set one. A bid below it is not ranked."),
            "at_most": _("Only if the conditions set one. A bid above it is not ranked."),
            "unit": _("As it stands after a number, such as months, hours or days."),
        }

    def __init__(self, scope: Scope, lot: LotResult, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.scope, row = scope, self.instance
        price = row.code == core.PRICE
        self.fields["name"].required = not price
        self.fields["max"].required = self.data.get("method", "points") == "points" and not price
        self.fields["sub_max"].required = self.data.get("method", "group") == "group"
        self.in_money = lot.tender.ranking == "adjusted_price" and not row.group
        self._word_weight(lot)
        method: Any = self.fields["method"]
        method.choices = [
            (
                m,
                format_html(
                    '{} <span class="hint">{}</span>', method_name(m), method_explanation(m)
                ),
            )
            for m in self._methods()
        ]
        sections: Any = self.fields["price_of"]
        names = dict.fromkeys([*scope.sections, *row.price_of])
        sections.choices = [(name, section_name(name)) for name in names]
        unused = ["unit", "max"] if price else []
        if not row.price_of and (price or len(names) < 2):
            unused.append("price_of")
        if self.saved_subs or "group" not in self._methods():
            unused += ["criteria", "sub_max"]
        for key in unused:
            del self.fields[key]

    def _word_weight(self, lot: LotResult) -> None:
        weight = self.fields["weight"]
        if self.instance.group:
            weight.help_text = gettext("It counts only against the other sub-criteria's weights.")
        elif self.in_money:
            weight.label = gettext("Weight in money")
            weight.help_text = gettext(
                "The most that this takes off a bid's price for the ranking."
            )
            box = UnitInput(currency_sign(lot.tender.currency))
            box.attrs, weight.widget = weight.widget.attrs, box
        elif lot.tender.ranking == "price_per_point":
            weight.help_text = gettext("The most points that a bid can earn here.")
        else:
            weight.help_text = gettext(
                "The most points that a bid can earn here. Weights often add up to 100."
            )

    def _methods(self) -> list[str]:
        row = self.instance
        if self.saved_subs:
            return ["group"]
        if row.code == core.PRICE:
            return [m for m in METHODS if m in (*_FOR_A_PRICE, row.method)]
        return [m for m in METHODS if not (row.group and m == "group")]

    @property
    def main_fields(self) -> list[forms.BoundField]:
        keys = [key for key in self.fields if key not in (*_LIMITS, "price_of", "description")]
        return [self[key] for key in sorted(keys, key=lambda key: key == "rescale")]

    @property
    def limit_fields(self) -> list[forms.BoundField]:
        return [self[key] for key in _LIMITS]

    @property
    def has_limits(self) -> bool:
        return any(field.value() not in (None, "") for field in self.limit_fields)

    def clean(self) -> None:
        """What was typed for another method than the chosen one is hidden, so it is dropped."""
        data = self.cleaned_data
        for key in _LATER_FIELDS:
            if key not in self.data:
                data[key] = getattr(self.instance, key)
        method = data.get("method")
        owners = METHOD_KEYS | {"sub_max": "group"}
        hidden = [key for key, owner in owners.items() if method not in (owner, None)]
        hidden += [*_LIMITS, "price_of", "unit"] if method == "group" else []
        hidden += ["price_of"] if method == "points" else []
        for key in set(hidden) & set(self.fields):
            self.errors.pop(key, None)
            blanks = {"better": "", "unit": "", "rescale": False, "bands": [], "price_of": []}
            data[key] = blanks.get(key)
            if hasattr(self.instance, key):
                setattr(self.instance, key, data[key])
        super().clean()

    def problems(self, row: Criterion, record: core.Criterion) -> Iterator[Problem]:
        yield from super().problems(row, record)
        changed = set(record.price_of) != set(self.initial.get("price_of") or ())
        if record.price_of and changed and (cause := unscorable(self.scope.lots, record.price_of)):
            yield "price_of", cause
        if record.code == core.PRICE and any(x.tender.ranking != "score" for x in self.scope.lots):
            yield (
                "weight",
                gettext("This ranking counts the price itself, so it cannot be a criterion too."),
            )
