"""The choice of the columns in a file of call records."""

from dataclasses import replace
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from offers.base.errors import quoted
from offers.models.fields import validated
from offers.services.calls import Waiting
from offers.sheets.cells import column_letter
from offers.tariffs.layout import DATA_UNITS, LENGTH_UNITS, Layout

_ROLES = {
    "start": _("Date, or date and time"),
    "time": _("Time, if it is apart"),
    "caller": _("Calling number"),
    "called": _("Called number"),
    "seconds": _("Real length"),
    "line": _("Your own number"),
    "service": _("Call, SMS, MMS or data"),
    "volume": _("Volume of data"),
    "count": _("Number of messages"),
    "way": _("Incoming or outgoing"),
    "status": _("Answered or not"),
    "answer": _("Time of the answer"),
    "roaming": _("Roaming zone"),
    "detail": _("Description of the service"),
    "section": _("Section of the bill"),
    "upload": _("Data sent, if it is apart"),
    "unit": _("Unit"),
    "end": _("End, if there is no length"),
    "country": _("Country, if the record says roaming"),
    "channel": _("The caller’s channel or device"),
    "to_channel": _("The called channel or device"),
}
_OPTIONS = (
    *("dates", "decimal", *LENGTH_UNITS, *DATA_UNITS),
    *("extensions", "utc", "country_codes", "blanks"),
)


class SplitForm(forms.Form):
    """How the file is split into rows and columns. It travels in the address."""

    separator = forms.ChoiceField(
        label=_("Separator"),
        required=False,
        choices=[
            ("", _("As detected")),
            ("comma", _("Comma")),
            ("semicolon", _("Semicolon")),
            ("tab", _("Tab character")),
            ("bar", _("Vertical bar")),
        ],
    )
    ignore_headings = forms.BooleanField(
        label=_("Headings name no line or service"), required=False
    )


class ColumnsForm(forms.Form):
    """`layout` is the chosen one once the form is valid."""

    first_row = forms.IntegerField(label=_("First row with a record"), min_value=1)
    dates = forms.ChoiceField(
        label=_("A date such as 03/04/2026 has"),
        required=False,
        choices=[("", "–"), ("dmy", _("The day first")), ("mdy", _("The month first"))],
    )
    decimal = forms.ChoiceField(
        label=_("The decimal mark is"),
        required=False,
        choices=[("", "–"), (",", _("Comma")), (".", _("Full stop"))],
    )
    minutes = forms.BooleanField(label=_("Lengths are in minutes"), required=False)
    milliseconds = forms.BooleanField(label=_("Lengths are in milliseconds"), required=False)
    days = forms.BooleanField(label=_("Lengths are parts of a day"), required=False)
    megabytes = forms.BooleanField(label=_("Data is in MB, not kB"), required=False)
    in_bytes = forms.BooleanField(label=_("Data is in bytes, not kB"), required=False)
    utc = forms.BooleanField(label=_("Times are in UTC"), required=False)
    country_codes = forms.BooleanField(label=_("Numbers begin with a country code"), required=False)
    blanks = forms.BooleanField(label=_("A call without a length is unanswered"), required=False)
    extensions = forms.BooleanField(label=_("Short numbers are internal"), required=False)

    def __init__(self, waiting: Waiting, **bound: Any) -> None:
        self.waiting, guess = waiting, waiting.layout
        initial = {name: getattr(guess, name) for name in _OPTIONS}
        initial |= guess.columns | {"first_row": guess.first_row + 1}
        super().__init__(initial=initial, **bound)
        named = waiting.head[max(guess.first_row - 1, 0)]
        columns = [
            (index, f"{column_letter(index)}: {quoted(''.join(named[index : index + 1]), 30)}")
            for index in range(max(map(len, waiting.head)))
        ]
        for role, label in _ROLES.items():
            self.fields[role] = forms.TypedChoiceField(
                label=label,
                choices=[("", "–"), *columns],
                coerce=int,
                empty_value=None,
                required=role == "start",
            )
        self.order_fields(_ROLES)

    def usual(self) -> list[forms.BoundField]:
        return list(self)[:5]

    def others(self) -> list[forms.BoundField]:
        return list(self)[5:]

    def clean(self) -> None:
        if self.errors:
            return
        values, guess = self.cleaned_data, self.waiting.layout
        columns = {role: values[role] for role in _ROLES if values[role] is not None}
        layout = guess.corrected(self.waiting.head, columns, values["first_row"] - 1)
        self.layout: Layout = replace(layout, **{name: values[name] for name in _OPTIONS})
        for role in self.layout.missing:
            self.add_error(role, self.fields[role].error_messages["required"])
        if not self.errors:
            validated(Layout.check, self.layout)
