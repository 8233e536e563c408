"""Fields for forms in which one answer decides which other fields are required."""

from typing import Any

from django import forms

from offers.base.values import NAME_LENGTH, check_text
from offers.models.fields import validated

REQUIRED = forms.Field.default_error_messages["required"]


class CheckedTextField(forms.CharField):
    """One line that passes one of the core's checks."""

    def __init__(self, check: Any = check_text, **kwargs: Any) -> None:
        super().__init__(
            **{"max_length": NAME_LENGTH, "required": isinstance(self, ConditionallyRequired)}
            | kwargs
        )
        self.check = check

    def to_python(self, value: Any) -> str:
        return validated(self.check, super().to_python(value))


class ConditionallyRequired(forms.Field):
    """A field that is not marked as optional, though the form decides when it may be empty."""

    def clean(self, value: Any, *initial: Any) -> Any:
        blank = value is None or (isinstance(value, str) and not value.strip())
        return None if blank else super().clean(value, *initial)


class ConditionalTextField(ConditionallyRequired, CheckedTextField):
    pass


class ConditionalFileField(ConditionallyRequired, forms.FileField):
    pass


class ConditionalRadioField(ConditionallyRequired, forms.ChoiceField):
    widget = forms.RadioSelect


class ConditionalModelChoiceField(ConditionallyRequired, forms.ModelChoiceField):
    pass
