"""The form of the authority's written report."""

from collections.abc import Collection
from typing import Any

from django import forms

from offers.evaluation.conclusion import WRITTEN_REPORT_TEXTS
from offers.models.reports import Conclusion


class WrittenReportForm(forms.ModelForm):
    class Meta:
        model = Conclusion
        fields = list(WRITTEN_REPORT_TEXTS)

    def __init__(self, asked: Collection[str], *, negotiated: bool, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.fields["why_negotiated"].required = negotiated
        self.fields = {name: field for name, field in self.fields.items() if name in asked}
