"""The upload of an archive."""

from django import forms
from django.utils.translation import gettext_lazy as _


class ArchiveForm(forms.Form):
    archive = forms.FileField(
        label=_("The archive (ZIP)"), widget=forms.FileInput({"accept": ".zip"})
    )
