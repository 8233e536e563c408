"""How every form is drawn, and the fields that several forms use."""

from typing import Any

from django import forms
from django.forms.renderers import TemplatesSetting

from offers.models.fields import validated
from offers.services.files import check_upload


class Renderer(TemplatesSetting):
    form_template_name = "forms/form.html"
    field_template_name = "forms/field.html"


def drop_unsent(form: forms.BaseForm, *names: str) -> None:
    """A program written against 0.1.0 does not send these fields, which then keep their values."""
    for name in names:
        if form.is_bound and name not in form.data:
            form.fields.pop(name, None)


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
