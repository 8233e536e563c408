"""The forms of the report's pages."""

from datetime import date

from django import forms
from django.conf import settings
from django.utils.translation import gettext_lazy as _

from offers.base.values import TEXT_LENGTH, check_day
from offers.models.fields import validated
from offers.models.reports import Conclusion


class ConclusionForm(forms.ModelForm):
    class Meta:
        model = Conclusion
        fields = ["recommendation", "subcontractors", "why_undivided", "why_cancelled"]


class FinaliseForm(forms.Form):
    guarded = False
    """The PDF is rendered outside the tender's lock. `seen` stands for the whole tender."""

    language = forms.ChoiceField(
        label=_("Language of the report"),
        choices=settings.LANGUAGES,
        initial="cs",
        widget=forms.RadioSelect,
    )
    seen = forms.UUIDField(widget=forms.HiddenInput)


class ReopenForm(forms.Form):
    reason = forms.CharField(
        label=_("Why is the evaluation being reopened?"),
        help_text=_("The reason goes into the history and into the next version of the report."),
        max_length=TEXT_LENGTH,
        widget=forms.Textarea({"rows": 4}),
    )


class DeliveryForm(forms.Form):
    delivered_on = forms.DateField(
        label=_("Day on which the notice was delivered"),
        help_text=_("If participants got it on different days, take the last."),
        widget=forms.DateInput({"type": "date"}, format="%Y-%m-%d"),
    )

    def clean_delivered_on(self) -> date:
        day: date = validated(check_day, self.cleaned_data["delivered_on"])
        return day
