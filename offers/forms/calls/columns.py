"""The choice of the columns in a file of call records."""

from dataclasses import replace
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from offers.base.errors import quoted
from offers.services.calls import Waiting
from offers.sheets.cells import column_letter
from offers.tariffs.layout import NEEDED, Layout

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
}
_OPTIONS = ("dates", "minutes", "megabytes", "extensions")


class ColumnsForm(forms.Form):
    """`layout` is the chosen one once the form is valid."""

    first_row = forms.IntegerField(label=_("First row with a record"), min_value=1)
    dates = forms.ChoiceField(
        label=_("A date such as 03/04/2026 has"),
        required=False,
        choices=[("", "–"), ("dmy", _("The day first")), ("mdy", _("The month first"))],
    )
    minutes = forms.BooleanField(label=_("Lengths are in minutes"), required=False)
    megabytes = forms.BooleanField(label=_("Data is in MB, not kB"), required=False)
    extensions = forms.BooleanField(label=_("Short numbers are internal"), required=False)

    def __init__(self, waiting: Waiting, **bound: Any) -> None:
        self.waiting, guess = waiting, waiting.layout
        initial = {name: getattr(guess, name) for name in _OPTIONS}
        initial |= guess.columns | {"first_row": guess.first_row + 1}
        super().__init__(initial=initial, **bound)
        self.width = max(map(len, waiting.head))
        named = waiting.head[max(guess.first_row - 1, 0)]
        columns = [
            (index, f"{column_letter(index)}: {quoted(''.join(named[index : index + 1]), 30)}")
            for index in range(self.width)
        ]
        for role, label in _ROLES.items():
            self.fields[role] = forms.TypedChoiceField(
                label=label,
                choices=[("", "–"), *columns],
                coerce=int,
                empty_value=None,
                required=role in NEEDED,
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
        first_row = values["first_row"] - 1
        as_guessed = first_row == guess.first_row and max(columns.values()) < guess.width
        self.layout: Layout = replace(
            guess,
            columns=columns,
            first_row=first_row,
            width=guess.width if as_guessed else self.width,
            **{name: values[name] for name in _OPTIONS},
        )
