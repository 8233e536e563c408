"""The tariff editor's boxes and rows."""

import re
from collections.abc import Iterator
from typing import Any, cast

from django import forms
from django.conf import settings
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from offers.base import jsonfile
from offers.base.values import CODE_LENGTH, NAME_LENGTH, check_percent
from offers.evaluation.billing import check_billing
from offers.forms.calls.rows import ListField, RowsForm, rows_of
from offers.forms.calls.tariff_values import SAVED_COPY, Rows, file_of, filled, general_of, rows_in
from offers.models.fields import NumberField, validated
from offers.services.files import check_upload
from offers.services.tariffs import shipped
from offers.tariffs import tariff as files
from offers.tariffs.countries import EU_ROAMING, check_country
from offers.tariffs.prefixes import check_prefix
from offers.tariffs.tariff import PriceList, Tariff
from offers.tariffs.zones import check_prefix_or_zone

HOLDERS = [("line", _("Each line")), ("account", _("The whole account"))]
SERVICES = [("call", _("Calls")), ("sms", "SMS"), ("mms", "MMS"), ("data", _("Data"))]


def _number(label: Any, **more: Any) -> NumberField:
    return NumberField(label=label, **{"required": False} | more)


def _whole(label: Any, **more: Any) -> forms.IntegerField:
    return forms.IntegerField(label=label, **{"required": False, "min_value": 0} | more)


def _text(label: Any, **more: Any) -> forms.CharField:
    return forms.CharField(label=label, **{"required": False, "max_length": CODE_LENGTH} | more)


def _flag(label: Any) -> forms.BooleanField:
    return forms.BooleanField(label=label, required=False)


class PrefixesField(ListField):
    separator = ", "

    def to_python(self, value: Any) -> list[str]:
        return [validated(check_prefix, part) for part in re.findall(r"[^\s,;]+", value or "")]


class _PrefixesOrZonesField(PrefixesField):
    def to_python(self, value: Any) -> list[str]:
        parts = re.findall(r"@[^,;]*|[^\s,;]+", value or "")
        return [validated(check_prefix_or_zone, part) for part in parts]


class _CountriesField(ListField):
    separator = ", "

    def to_python(self, value: Any) -> list[str]:
        found: list[str] = []
        for part in super().to_python((value or "").replace(",", ";")):
            found += EU_ROAMING if part.upper() == "EU" else [validated(check_country, part)]
        return list(dict.fromkeys(found))


class _BillingField(forms.CharField):
    def clean(self, value: Any) -> str:
        rule = super().clean(value)
        return rule and validated(check_billing, rule)


class _PricedForm(forms.Form):
    """Refuses an amount that is typed with another currency."""

    def __init__(self, *, currency: str, **more: Any) -> None:
        super().__init__(**more)
        for field in self.fields.values():
            if isinstance(field, NumberField) and not field.unit:
                field.currency = currency


class _OfPlan(forms.Form):
    field_order: tuple[str, ...] = ("plan", "directions")

    plan = _text(_("Plan or pack"), required=True)


class _RateForm(_PricedForm):
    USUAL: tuple[str, ...]

    per_minute = _number(_("A minute"))
    off_peak = _number(_("A minute off-peak"))
    billing = _BillingField(label=_("Billing"), required=False)
    per_second = _number(_("Each further second"))
    connection = _number(_("Connection fee"))
    max_per_call = _number(_("Most for a call"))
    max_per_month = _number(_("Most for a line’s month"))
    added_to = _text(_("Surcharge on the direction"))
    roaming = ListField(label=_("Only in these roaming zones"), required=False)
    service = forms.ChoiceField(label=_("Service"), choices=SERVICES, initial="call")
    price = _number(_("Price of a message or of data"))
    unit = _whole(_("That price is for so many kB"), min_value=1)
    block = _whole(_("Sold in blocks of so many kB"), min_value=1)
    incoming = _flag(_("Incoming"))

    def is_unusual(self) -> bool:
        """Whether a box that is normally folded away has a value."""
        values = {field.name: field.value() for field in self}
        return filled(values, *self.USUAL) not in ({}, {"service": "call"})


class DirectionForm(_RateForm):
    USUAL = field_order = ("name", "prefixes", "per_minute", "off_peak", "billing")

    name = _text(_("Direction"), required=True)
    prefixes = _PrefixesOrZonesField(label=_("Prefixes"), required=False)


class PlanRateForm(_OfPlan, _RateForm):
    USUAL = field_order = ("plan", "directions", "per_minute", "price", "billing")

    directions = ListField(label=_("Directions"))
    service = forms.ChoiceField(
        label=_("Service"), choices=[("", _("As in the direction")), *SERVICES], required=False
    )


class StepForm(_PricedForm):
    direction = _text(_("Direction"), required=True)
    after = _whole(_("After"), required=True, min_value=1)
    price = _number(_("Price"), required=True)
    off_peak = _number(_("Off-peak"))


class AllowanceForm(_PricedForm):
    directions = ListField(label=_("Directions"))
    minutes = _number(_("Free minutes"))
    units = _whole(_("Free messages or kB"))
    per = forms.ChoiceField(label=_("Applies to"), choices=HOLDERS, initial="line")
    rollover = _flag(_("Carried into the next month"))

    def clean(self) -> None:
        given = [key for key in ("minutes", "units") if self.cleaned_data.get(key) is not None]
        if len(given) != 1 and not self.errors:
            self.add_error("minutes", gettext("Give either minutes, or messages or kB."))


class DiscountForm(_PricedForm):
    start = _number(_("From a month’s spend of"), required=True)
    directions = ListField(label=_("Directions"), required=False)
    percent = _number(_("Discount in per cent"), required=True, check=check_percent, unit="%")


class FeeForm(_PricedForm):
    name = _text(_("Fee"), required=True)
    amount = _number(_("Price"), required=True)
    quantity = _whole(_("Quantity"), required=True, initial=1)
    per = forms.ChoiceField(label=_("Applies to"), choices=HOLDERS, initial="account")
    once = _flag(_("One-off"))
    with_commitment = _number(_("Price with a commitment"))
    commitment = _whole(_("Months of commitment"))
    items = ListField(label=_("Codes of items"), required=False)


class PlanForm(_PricedForm):
    name = _text(_("Plan or pack"), required=True)
    monthly = _number(_("Monthly fee"), required=True)
    kind = forms.ChoiceField(
        label=_("Kind"), choices=[("plans", _("Plan")), ("packs", _("Pack"))], initial="plans"
    )
    no_minutes = _flag(_("Without the common free minutes"))
    no_units = _flag(_("Without the common free messages and data"))


class PlanStepForm(_OfPlan, StepForm):
    pass


class PlanAllowanceForm(_OfPlan, AllowanceForm):
    pass


class ZoneForm(_PricedForm):
    name = _text(_("Zone"), required=True)
    countries = _CountriesField(label=_("Countries"), required=False)
    like_home = _flag(_("Roaming at home prices"))


_ROWS: dict[str, type[forms.Form]] = {
    "directions": DirectionForm,
    "steps": StepForm,
    "allowances": AllowanceForm,
    "discounts": DiscountForm,
    "fees": FeeForm,
    "plans": PlanForm,
    "plan_rates": PlanRateForm,
    "plan_steps": PlanStepForm,
    "plan_allowances": PlanAllowanceForm,
    "zones": ZoneForm,
}
# The folded parts of the page, by the start of the names of their boxes.
_FOLDED = {"plans": ("plan",), "zones": ("zones", "home_"), "list": ("list",)}


def _published(currency: str) -> list[tuple[str, str]]:
    """The shipped lists are in CZK."""
    return [(key, prices.name) for key, prices in shipped().items() if currency == "CZK"]


class TariffForm(_PricedForm, RowsForm):
    """`tariff` is the edited tariff once the form is valid."""

    name = _text(_("Name of the tariff"), max_length=NAME_LENGTH)
    valid_from = forms.DateField(
        label=_("Valid from"), required=False, widget=forms.DateInput({"type": "date"}, "%Y-%m-%d")
    )
    peak_from = _text(_("The peak starts at"), help_text=_("On working days, as in 07:00."))
    peak_to = _text(_("The peak ends at"), help_text=_("On working days, as in 19:00."))
    band_crossing = forms.ChoiceField(
        label=_("A call across the edge of the peak"),
        choices=[
            ("start", _("Is priced by its start")),
            ("split", _("Is split between the bands")),
        ],
    )
    mode = forms.ChoiceField(
        label=_("Rounding of each call"),
        required=False,
        choices=[
            ("", _("No rounding")),
            ("half_up", _("To the nearest")),
            ("up", _("Upwards")),
            ("down", _("Downwards")),
        ],
    )
    decimals = _whole(_("Decimal places of a call’s price"), max_value=6)
    minimum = _number(_("Minimum spend a month"))
    minimum_per = forms.ChoiceField(
        label=_("The minimum applies to"), choices=HOLDERS, initial="line"
    )
    commitment = _whole(_("Months of commitment"), max_value=600)
    billing_day = _whole(_("A billing period starts on the day"), min_value=1, max_value=28)
    pro_rata = _flag(_("Fees and allowances pro rata for part of a period"))
    notes = forms.CharField(label=_("Notes"), required=False, widget=forms.Textarea({"rows": 2}))
    home_directions = ListField(
        label=_("Numbers in those zones cost as the directions"),
        help_text=_("One each for calls, SMS and MMS. By default, as Czech mobile numbers."),
        required=False,
    )
    home_billing = _BillingField(
        label=_("Billing of calls made there"),
        help_text=_("As in 30+1. By default, as at home."),
        required=False,
    )
    list_name = forms.ChoiceField(label=_("Price list"), required=False)
    list_percent = _number(_("Discount in per cent"), check=check_percent, unit="%")
    list_plan = _text(_("At the rates of its plan"))

    def __init__(self, tariff: Tariff, currency: str, **bound: Any) -> None:
        super().__init__(currency=currency, initial=general_of(tariff), **bound)
        self._lists: dict[str, PriceList] = dict(shipped())
        choices = [("", "–"), *_published(currency)]
        if tariff.fallback:
            self._lists[SAVED_COPY] = saved = tariff.fallback.price_list
            choices.insert(1, (SAVED_COPY, gettext("The saved copy: %(name)s") % vars(saved)))
        cast(forms.ChoiceField, self.fields["list_name"]).choices = choices
        initial = rows_in(tariff)
        self.rows = {
            name: rows_of(form, name, initial[name], bound.get("data"), currency=currency)
            for name, form in _ROWS.items()
        }
        boxes = sum((len(initial[n]) + 3) * (len(f.base_fields) + 1) for n, f in _ROWS.items())
        self.too_large = boxes + 100 > (settings.DATA_UPLOAD_MAX_NUMBER_FIELDS or boxes + 100)

    def general(self) -> Iterator[forms.BoundField]:
        return (field for field in self if not field.name.startswith(("home_", "list")))

    def used(self) -> dict[str, bool]:
        """Whether each folded part has a value or an error to show."""
        names = [field.name for field in self if field.value() or field.errors]
        names += [
            name
            for name, rows in self.rows.items()
            if rows.saved_rows or (rows.is_bound and rows.has_changed())
        ]
        return {part: any(n.startswith(starts) for n in names) for part, starts in _FOLDED.items()}

    def clean_rows(self, rows: Rows) -> None:
        values, more = self.cleaned_data, {}
        terms = filled({key: values[f"list_{key}"] for key in ("percent", "plan")})
        if values["list_name"]:
            copy = jsonfile.unstructure(self._lists[values["list_name"]])
            more["fallback"] = {"price_list": copy, **terms}
        elif terms:
            self.add_error(
                "list_name", gettext("Choose the price list, or clear its discount and plan.")
            )
        self.tariff = validated(lambda data: files.structure(file_of(data, rows) | more), values)


class TariffImportForm(forms.Form):
    """`tariff` is the uploaded or the chosen one once the form is valid."""

    file = forms.FileField(label=_("Tariff file (JSON)"), required=False)
    published = forms.ChoiceField(label=_("Or a published price list"), required=False)

    def __init__(self, currency: str, **bound: Any) -> None:
        super().__init__(**bound)
        choices = [("", "–"), *_published(currency)]
        cast(forms.ChoiceField, self.fields["published"]).choices = choices

    def clean_file(self) -> Tariff | None:
        if not (upload := self.cleaned_data["file"]):
            return None
        validated(check_upload, upload)
        return validated(files.read, upload.read())

    def clean(self) -> None:
        uploaded, chosen = (self.cleaned_data.get(key) for key in ("file", "published"))
        if not self.errors and bool(uploaded) == bool(chosen):
            raise forms.ValidationError(gettext("Choose either a file or a published price list."))
        self.tariff = uploaded or shipped().get(chosen or "")
