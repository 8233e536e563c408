"""The form that excludes a bid."""

from django import forms
from django.utils.translation import gettext_lazy as _

from offers.evaluation.procedure_wording import exclusion_grounds


class ExclusionForm(forms.Form):
    ground = forms.ChoiceField(
        label=_("Ground for exclusion"), choices=exclusion_grounds, widget=forms.RadioSelect
    )
    reasons = forms.CharField(
        label=_("Reasons"),
        widget=forms.Textarea({"rows": 7}),
        help_text=_("The report and the notice to the supplier quote them."),
    )
