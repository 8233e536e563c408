"""The upload of call records, the prefix table and the sample."""

from collections.abc import Sequence
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from offers.base.values import CODE_LENGTH
from offers.evaluation.tender import MAX_MONTHS
from offers.forms.calls.rows import RowsForm, rows_of
from offers.forms.calls.tariffs import PrefixesField
from offers.models.fields import validated
from offers.tariffs.prefixes import owners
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


class SampleForm(forms.Form):
    months = forms.IntegerField(
        label=_("Months that the records cover"), min_value=1, max_value=MAX_MONTHS
    )
    replace = forms.BooleanField(
        label=_("Replace the sample, although it changes the prices of the bids already recorded"),
        error_messages={"required": _("Tick the box to replace the sample.")},
    )

    def __init__(self, months: int, has_bids: bool, **bound: Any) -> None:
        super().__init__(initial={"months": months}, **bound)
        if not has_bids:
            del self.fields["replace"]
