"""The upload of call records, their period, the prefix table and the sample."""

from collections.abc import Sequence
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from offers.base.values import CODE_LENGTH, check_day
from offers.evaluation.tender import MAX_MONTHS
from offers.forms.calls.rows import RowsForm, rows_of
from offers.forms.calls.tariffs import PrefixesField
from offers.models.fields import DayField, validated
from offers.tariffs.prefixes import owners
from offers.tariffs.real_usage.coverage import Coverage
from offers.tariffs.sample import Direction


class UploadForm(forms.Form):
    file = forms.FileField(
        label=_("Itemised bill or export from a telephone exchange"),
        help_text=_("CSV, XML or Excel. You will see how it is read before anything is imported."),
    )


class PrefixRowForm(forms.Form):
    code = forms.CharField(label=_("Code"), max_length=CODE_LENGTH - len("-short"))
    name = forms.CharField(label=_("Name"), max_length=200)
    prefixes = PrefixesField(label=_("Prefixes"))
    in_sample = forms.BooleanField(label=_("In the sample"), required=False, initial=True)


class PrefixTableForm(RowsForm):
    """`directions` is the edited table once the form is valid."""

    def __init__(self, directions: Sequence[Direction], **bound: Any) -> None:
        super().__init__(**bound)
        initial = [vars(direction) for direction in directions]
        self.rows = {"prefixes": rows_of(PrefixRowForm, "prefixes", initial, bound.get("data"))}

    def clean_rows(self, rows: dict[str, list[dict[str, Any]]]) -> None:
        self.directions = [
            Direction(**row | {"prefixes": tuple(row["prefixes"])}) for row in rows["prefixes"]
        ]
        table = {direction.code: direction.prefixes for direction in self.directions}
        if len(table) < len(self.directions):
            raise forms.ValidationError(gettext("Two of the rows have the same code."))
        validated(owners, table)


class PeriodForm(forms.Form):
    first_day = DayField().formfield(label=_("First day"))
    last_day = DayField().formfield(label=_("Last day"))

    def __init__(self, period: Coverage, **bound: Any) -> None:
        super().__init__(initial={"first_day": period.first, "last_day": period.last}, **bound)

    def clean_first_day(self) -> Any:
        return validated(check_day, self.cleaned_data["first_day"])

    def clean_last_day(self) -> Any:
        return validated(check_day, self.cleaned_data["last_day"])


class SampleForm(forms.Form):
    """`months` divides all the records, in place of the confirmed period. No page asks for it."""

    months = forms.IntegerField(
        min_value=1, max_value=MAX_MONTHS, required=False, widget=forms.HiddenInput
    )
    replace = forms.BooleanField(
        label=_("Replace the sample, although it changes the prices of the bids already recorded"),
        error_messages={"required": _("Tick the box to replace the sample.")},
    )

    def __init__(self, has_bids: bool, **bound: Any) -> None:
        super().__init__(**bound)
        if not has_bids:
            del self.fields["replace"]
