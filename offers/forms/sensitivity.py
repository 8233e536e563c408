"""The what-if form."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from offers.base.errors import quoted
from offers.base.formats import number
from offers.base.values import check_signed
from offers.evaluation.result import LotResult
from offers.evaluation.tender import MAX_MONTHS, SampleRow
from offers.evaluation.whatif import Scenario
from offers.evaluation.wording import section_name
from offers.models.fields import NumberField
from offers.reports.comparison import quantity_of

ROWS_IN_A_LIST = 300


class WhatIfForm(forms.Form):
    months = forms.IntegerField(
        label=_("Months of the contract"), min_value=1, max_value=MAX_MONTHS
    )
    row = forms.CharField(label=_("Code of one item to change"), required=False)
    quantity = NumberField(label=_("Its new quantity"), required=False)

    def __init__(self, lot: LotResult, sections: Sequence[str], **kwargs: Any) -> None:
        super().__init__(initial={"months": lot.tender.months}, **kwargs)
        self.lot = lot
        if all(entry.per != "month" for entry in lot.entries):
            self.fields["months"].widget = forms.HiddenInput()
        if lot.sensitivity.has_deductions:
            self.fields["quantity"] = NumberField(
                label=self.fields["quantity"].label, required=False, check=check_signed
            )
        offered = set(sections)
        self.sections = {f"s{n}": name for n, name in enumerate(lot.sections) if name in offered}
        for key, name in self.sections.items():
            self.fields[key] = NumberField(label=section_name(name), initial=Decimal(1))
        if len(lot.entries) <= ROWS_IN_A_LIST:
            rows = [(e.code, f"{quoted(e.name or e.code)} ({quantity_of(e)})") for e in lot.entries]
            self.fields["row"] = forms.ChoiceField(
                label=_("One item to change"), required=False, choices=[("", "–"), *rows]
            )

    def factors(self) -> list[forms.BoundField]:
        return [self[key] for key in self.sections]

    def clean(self) -> None:
        if self.errors:
            return
        row, quantity = self.cleaned_data["row"], self.cleaned_data["quantity"]
        if (row or quantity is not None) and all(e.code != row for e in self.lot.entries):
            self.add_error("row", gettext("Name one of this lot's items."))
        elif row and quantity is None:
            self.add_error("quantity", gettext("Give the item's new quantity."))
        elif (
            row
            and quantity < 0
            and any(e.code == row and isinstance(e, SampleRow) for e in self.lot.entries)
        ):
            self.add_error(
                "quantity", gettext("%(value)s is negative.") % {"value": number(quantity)}
            )

    def scenario(self) -> Scenario:
        data = self.cleaned_data
        return Scenario(
            months=data["months"],
            factors={name: data[key] for key, name in self.sections.items()},
            quantities={data["row"]: data["quantity"]} if data["row"] else {},
        )
