"""The upload of a report that is to be verified."""

from django import forms
from django.utils.translation import gettext_lazy as _


class VerifyForm(forms.Form):
    report = forms.FileField(
        label=_("The report (PDF)"), widget=forms.FileInput({"accept": ".pdf"})
    )
