"""The tariff editor: a tariff file's nested keys as flat rows, and back."""

import re
from collections import defaultdict
from decimal import Decimal
from typing import Any

from django import forms
from django.conf import settings
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from offers.base.errors import InputError, quoted
from offers.base.values import CODE_LENGTH, NAME_LENGTH, check_percent
from offers.evaluation.billing import check_billing
from offers.forms.calls.rows import ListField, RowsForm, rows_of
from offers.models.fields import NumberField, validated
from offers.services.files import check_upload
from offers.services.tariffs import shipped
from offers.tariffs import tariff as files
from offers.tariffs.prefixes import check_prefix
from offers.tariffs.tariff import Tariff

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


class DirectionForm(forms.Form):
    USUAL = ("name", "prefixes", "per_minute", "off_peak", "billing")

    name = _text(_("Direction"), required=True)
    prefixes = PrefixesField(label=_("Prefixes"), required=False)
    per_minute = _number(_("A minute"))
    off_peak = _number(_("A minute off-peak"))
    billing = _text(_("Billing"))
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
        return _filled(values, *self.USUAL) != {"service": "call"}

    def clean_billing(self) -> str:
        rule = self.cleaned_data["billing"]
        return rule and validated(check_billing, rule)


class StepForm(forms.Form):
    direction = _text(_("Direction"), required=True)
    after = _whole(_("After"), required=True, min_value=1)
    price = _number(_("Price"), required=True)
    off_peak = _number(_("Off-peak"))


class AllowanceForm(forms.Form):
    directions = ListField(label=_("Directions"))
    minutes = _number(_("Free minutes"))
    units = _whole(_("Free messages or kB"))
    per = forms.ChoiceField(label=_("Applies to"), choices=HOLDERS, initial="line")
    rollover = _flag(_("Carried into the next month"))

    def clean(self) -> None:
        given = [key for key in ("minutes", "units") if self.cleaned_data.get(key) is not None]
        if len(given) != 1 and not self.errors:
            self.add_error("minutes", gettext("Give either minutes, or messages or kB."))


class DiscountForm(forms.Form):
    start = _number(_("From a month’s spend of"), required=True)
    directions = ListField(label=_("Directions"), required=False)
    percent = _number(_("Discount in per cent"), required=True, check=check_percent, unit="%")


class FeeForm(forms.Form):
    name = _text(_("Fee"), required=True)
    amount = _number(_("Price"), required=True)
    quantity = _whole(_("Quantity"), required=True, initial=1)
    per = forms.ChoiceField(label=_("Applies to"), choices=HOLDERS, initial="account")
    once = _flag(_("One-off"))
    with_commitment = _number(_("Price with a commitment"))
    commitment = _whole(_("Months of commitment"))
    items = ListField(label=_("Codes of items"), required=False)


_ROWS: dict[str, type[forms.Form]] = {
    "directions": DirectionForm,
    "steps": StepForm,
    "allowances": AllowanceForm,
    "discounts": DiscountForm,
    "fees": FeeForm,
}


class TariffForm(RowsForm):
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
    notes = forms.CharField(label=_("Notes"), required=False, widget=forms.Textarea({"rows": 2}))

    def __init__(self, tariff: Tariff, **bound: Any) -> None:
        super().__init__(initial=_general(tariff), **bound)
        initial = _rows(tariff)
        self.rows = {
            name: rows_of(form, name, initial[name], bound.get("data"))
            for name, form in _ROWS.items()
        }
        boxes = sum((len(initial[n]) + 3) * (len(f.base_fields) + 1) for n, f in _ROWS.items())
        self.too_large = boxes + 50 > (settings.DATA_UPLOAD_MAX_NUMBER_FIELDS or boxes + 50)

    def clean_rows(self, rows: dict[str, list[dict[str, Any]]]) -> None:
        self.tariff = validated(lambda data: files.structure(_file(data, rows)), self.cleaned_data)


def _general(tariff: Tariff) -> dict[str, Any]:
    values = dict(vars(tariff))
    if tariff.peak:
        values |= {"peak_from": tariff.peak.start, "peak_to": tariff.peak.to}
    if tariff.call_rounding:
        values |= vars(tariff.call_rounding)
    if minimum := tariff.minimum_spend:
        values |= {"minimum": minimum.amount, "minimum_per": minimum.per}
    return values | {"commitment": tariff.commitment or None}


def _rows(tariff: Tariff) -> dict[str, list[dict[str, Any]]]:
    rates = tariff.rates
    discounts = []
    for tier in tariff.volume_discounts:
        alike = defaultdict(list)
        for direction, percent in tier.percent.items():
            alike[percent].append(direction)
        for percent, directions in alike.items() or [(Decimal(0), [])]:
            discounts.append({"start": tier.start, "directions": directions, "percent": percent})
    return {
        "directions": [
            {"name": name, "prefixes": prefixes, **(vars(rates[name]) if name in rates else {})}
            for name, prefixes in tariff.directions.items()
        ],
        "steps": [
            {"direction": name, "price": getattr(step, "per_minute", None), **vars(step)}
            for name, rate in rates.items()
            for step in (*rate.steps, *rate.tiers)
        ],
        "allowances": [vars(allowance) for allowance in tariff.allowances],
        "discounts": discounts,
        "fees": [vars(fee) | {"commitment": fee.commitment or None} for fee in tariff.fees],
    }


def _filled(row: dict[str, Any], *without: str) -> dict[str, Any]:
    """The keys that have a value. A price of zero is one."""
    return {
        key: value
        for key, value in row.items()
        if key not in without and value is not False and value not in (None, "", [])
    }


def _file(general: dict[str, Any], rows: dict[str, list[dict[str, Any]]]) -> dict[str, Any]:
    data = _filled({key: general[key] for key in ("name", "notes", "band_crossing", "commitment")})
    if general["valid_from"]:
        data["valid_from"] = general["valid_from"].isoformat()
    if general["peak_from"] or general["peak_to"]:
        data["peak"] = {"from": general["peak_from"], "to": general["peak_to"]}
    if general["mode"]:
        data["call_rounding"] = _filled({key: general[key] for key in ("mode", "decimals")})
    if general["minimum"] is not None:
        data["minimum_spend"] = {"amount": general["minimum"], "per": general["minimum_per"]}
    tiers: dict[Any, dict[str, Any]] = {}
    for row in rows["discounts"]:
        percent = tiers.setdefault(row["start"], {})
        for direction in row["directions"]:
            _put(percent, direction, row["percent"])
    allowances = [_filled(row) for row in rows["allowances"]]
    directions: dict[str, Any] = {}
    for row in rows["directions"]:
        _put(directions, row["name"], row["prefixes"])
    return data | {
        "directions": directions,
        "rates": _rates(rows["directions"], rows["steps"]),
        "free_minutes": [row for row in allowances if "minutes" in row],
        "free_units": [row for row in allowances if "units" in row],
        "volume_discounts": [{"from": start, "percent": off} for start, off in tiers.items()],
        "fees": [_filled(row) for row in rows["fees"]],
    }


def _rates(directions: list[dict[str, Any]], steps: list[dict[str, Any]]) -> dict[str, Any]:
    given = {row["name"]: _filled(row, "name", "prefixes") for row in directions}
    rates = {name: rate for name, rate in given.items() if rate != {"service": "call"}}
    for row in steps:
        if row["direction"] not in rates:
            raise InputError(
                gettext("The price of “%(direction)s” cannot change, as it has no price.")
                % {"direction": quoted(row["direction"])}
            )
        rate, step = rates[row["direction"]], _filled(row, "direction")
        if rate["service"] == "call":
            step["per_minute"] = step.pop("price")
        rate.setdefault("steps" if rate["service"] == "call" else "tiers", []).append(step)
    return rates


def _put(into: dict[str, Any], direction: str, value: Any) -> None:
    if direction in into:
        raise InputError(
            gettext("The direction “%(direction)s” is there twice.")
            % {"direction": quoted(direction)}
        )
    into[direction] = value


class TariffImportForm(forms.Form):
    """`tariff` is the uploaded or the chosen one once the form is valid."""

    file = forms.FileField(label=_("Tariff file (JSON)"), required=False)
    published = forms.ChoiceField(
        label=_("Or a published price list"),
        required=False,
        choices=lambda: [("", "–"), *((key, prices.name) for key, prices in shipped().items())],
    )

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
