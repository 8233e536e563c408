"""The administrator's switch for look-ups in public registers."""

from django import forms
from django.utils.translation import gettext_lazy as _


class SwitchForm(forms.Form):
    enabled = forms.BooleanField(label=_("Allow look-ups in public registers"), required=False)
