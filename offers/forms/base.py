"""How every form is drawn, and the fields that several forms use."""

from typing import Any

from django import forms
from django.forms.renderers import TemplatesSetting

from offers.models.fields import validated
from offers.services.files import check_upload


class Renderer(TemplatesSetting):
    form_template_name = "forms/form.html"
    field_template_name = "forms/field.html"


class _SeveralFiles(forms.FileInput):
    allow_multiple_selected = True


class FilesField(forms.FileField):
    """Any number of uploads, each within the size limit."""

    widget = _SeveralFiles

    def clean(self, data: Any, initial: Any = None) -> Any:
        if not data:
            super().clean(None)
        for upload in data or []:
            validated(check_upload, upload)
        return list(data or [])
