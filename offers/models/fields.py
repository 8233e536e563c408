"""Model fields that accept exactly what the tender file accepts."""

import json
import re
from collections.abc import Callable
from contextlib import suppress
from decimal import Decimal
from typing import Any, ClassVar

from django import forms
from django.core.exceptions import ObjectDoesNotExist, ValidationError
from django.db import models
from django.utils.translation import gettext as _

from offers.base import identifiers, jsonfile, values
from offers.base.errors import InputError
from offers.base.formats import plain
from offers.base.language import current_language
from offers.evaluation.billing import check_billing
from offers.evaluation.item_usage import ItemUsage
from offers.sheets.numbers import currencies_in, other_currency_error, parse_number
from offers.sheets.units import same_unit

Check = Callable[[Any], Any]
_WITH_UNIT = re.compile(r"(?P<number>[-+−]?[\d\s.,]*\d)\s*(?P<unit>[^\d\s.,].*)")


def validated(check: Check, value: Any) -> Any:
    """Run one of the core's checks where Django expects a ValidationError."""
    try:
        return check(value)
    except InputError as error:
        raise ValidationError(str(error), code="invalid") from None


def typed_number(value: Decimal | None) -> str:
    """A number as it stands in an input box, with every digit that was written."""
    return "" if value is None else plain(value).replace(".", _decimal_mark())


def read_typed_number(text: str) -> Decimal | None:
    """The page's own decimal mark settles 2,199; the other mark is read only if unambiguous."""
    mark = _decimal_mark()
    return parse_number(text, decimal_mark=mark if mark in text else None)


def _decimal_mark() -> str:
    return "," if current_language() == "cs" else "."


class TypedMoney(Decimal):
    """A number that was typed with a currency. The row that takes it knows if that one is right."""

    currencies: set[str]

    def check_currency(self, expected: str) -> None:
        if other := self.currencies - {expected}:
            raise ValidationError(str(other_currency_error(other, expected)), code="invalid")


class _TypedPercent(Decimal):
    """A number that was typed with "%". The row that takes it knows if that is its unit."""


class NumberField(forms.Field):
    """A form field that takes 3 999,00, 3999.5 and 495,- alike.

    With `currency` it refuses any other at once. Without it, the model's field does so.
    The number may be followed by its `unit`. With a unit of None, the model's field judges a "%".
    """

    def __init__(
        self,
        *,
        check: Check = values.check_amount,
        currency: str = "",
        unit: str | None = "",
        **kwargs: Any,
    ) -> None:
        self.check, self.currency, self.unit = check, currency, unit
        super().__init__(**kwargs)

    def widget_attrs(self, widget: forms.Widget) -> dict[str, Any]:
        return {"inputmode": "decimal", "autocomplete": "off", "class": "number"}

    def prepare_value(self, value: Any) -> Any:
        if isinstance(value, _TypedPercent):
            return f"{typed_number(value)} %"
        if isinstance(value, TypedMoney):
            return " ".join([typed_number(value), *sorted(value.currencies)])
        return typed_number(value) if isinstance(value, Decimal) else value

    def to_python(self, value: Any) -> Decimal | None:
        if isinstance(value, str) and (typed := _WITH_UNIT.fullmatch(value.strip())):
            if self.unit is None and typed["unit"] == "%":
                return _TypedPercent(
                    validated(self.check, validated(read_typed_number, typed["number"]))
                )
            if self.unit and same_unit(typed["unit"], self.unit):
                value = typed["number"]
        number = (
            validated(read_typed_number, value or "") if not isinstance(value, Decimal) else value
        )
        if number is None:
            return None
        number = validated(self.check, number)
        if not (isinstance(number, Decimal) and (named := currencies_in(str(value)))):
            return number
        money = TypedMoney(number)
        money.currencies = named
        if not self.currency:
            return money
        money.check_currency(self.currency)
        return number

    def has_changed(self, initial: Any, data: Any) -> bool:
        """0,71 and 0,710 differ: the printed decimals are part of what a supplier wrote."""
        with suppress(ValidationError):
            before = None if initial in self.empty_values else Decimal(initial)
            return not self.disabled and typed_number(before) != typed_number(self.to_python(data))
        return True


class AmountField(models.DecimalField):
    """A decimal kept as text, so that every database returns it digit for digit.

    The database can therefore neither sum nor sort it.
    """

    accept: ClassVar[Any] = staticmethod(values.check_amount)
    unit: ClassVar[str] = ""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        size = {
            "max_digits": values.WHOLE_DIGITS + values.DECIMALS,
            "decimal_places": values.DECIMALS,
        }
        super().__init__(*args, **size | kwargs)

    def get_internal_type(self) -> str:
        return "TextField"

    def from_db_value(self, value: str | None, expression: Any, connection: Any) -> Decimal | None:
        return None if value is None else Decimal(value)

    def get_db_prep_value(self, value: Any, connection: Any, prepared: bool = False) -> Any:
        return None if value is None else plain(Decimal(value))

    def to_python(self, value: Any) -> Any:
        return None if value is None else validated(type(self).accept, value)

    def clean(self, value: Any, model_instance: Any) -> Any:
        if isinstance(value, TypedMoney):
            with suppress(ObjectDoesNotExist):  # The form reports the missing parent.
                value.check_currency(model_instance.currency_of(self.name).strip().upper())
            value = Decimal(value)
        if isinstance(value, _TypedPercent):
            with suppress(ObjectDoesNotExist):
                if not same_unit("%", model_instance.unit_of(self.name)):
                    raise ValidationError(_("This figure is not in per cent."), code="invalid")
            value = Decimal(value)
        return super().clean(value, model_instance)

    def formfield(self, *args: Any, **kwargs: Any) -> Any:
        defaults: dict[str, Any] = {"form_class": NumberField, "check": type(self).accept}
        row_knows = hasattr(getattr(self, "model", None), "unit_of")
        defaults["unit"] = self.unit or (None if row_knows else "")
        return models.Field.formfield(self, **defaults | kwargs)


class SignedField(AmountField):
    accept = staticmethod(values.check_signed)


class PositiveField(AmountField):
    accept = staticmethod(values.check_positive)


class PercentField(AmountField):
    accept = staticmethod(values.check_percent)
    unit = "%"


class NameField(models.CharField):
    """One line of text."""

    length = values.NAME_LENGTH
    accept: ClassVar[Any] = staticmethod(values.check_text)

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **{"max_length": self.length} | kwargs)

    def clean(self, value: Any, model_instance: models.Model | None) -> Any:
        return super().clean(value and validated(type(self).accept, value), model_instance)


class CodeField(NameField):
    length = values.CODE_LENGTH


class IcoField(CodeField):
    accept = staticmethod(identifiers.check_ico)


class DicField(CodeField):
    accept = staticmethod(identifiers.check_dic)


class CurrencyField(CodeField):
    accept = staticmethod(identifiers.check_currency)


class BillingField(CodeField):
    accept = staticmethod(check_billing)


class LongTextField(models.TextField):
    def clean(self, value: Any, model_instance: models.Model | None) -> Any:
        return super().clean(value and validated(values.check_text, value), model_instance)

    def formfield(self, *args: Any, **kwargs: Any) -> Any:
        return super().formfield(**{"widget": forms.Textarea({"rows": 4})} | kwargs)


class UsageField(models.TextField):
    """An `ItemUsage`, kept as the tender file writes it."""

    def from_db_value(self, value: str | None, expression: Any, connection: Any) -> Any:
        return self.to_python(value)

    def to_python(self, value: Any) -> Any:
        return jsonfile.structure(ItemUsage, json.loads(value)) if isinstance(value, str) else value

    def get_prep_value(self, value: Any) -> Any:
        return json.dumps(jsonfile.unstructure(value)) if isinstance(value, ItemUsage) else value

    def value_to_string(self, obj: models.Model) -> Any:
        return self.get_prep_value(self.value_from_object(obj))


class DayField(models.DateField):
    def clean(self, value: Any, model_instance: models.Model | None) -> Any:
        return validated(values.check_day, super().clean(value, model_instance))

    def formfield(self, *args: Any, **kwargs: Any) -> Any:
        widget = forms.DateInput({"type": "date"}, format="%Y-%m-%d")
        return super().formfield(**{"widget": widget} | kwargs)


class MomentField(models.DateTimeField):
    def clean(self, value: Any, model_instance: models.Model | None) -> Any:
        return validated(values.check_moment, super().clean(value, model_instance))

    def formfield(self, *args: Any, **kwargs: Any) -> Any:
        widget = forms.DateTimeInput(
            {"type": "datetime-local", "step": 1}, format="%Y-%m-%dT%H:%M:%S"
        )
        return super().formfield(**{"widget": widget} | kwargs)
