"""The forms of a bid's qualification documents."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from offers.forms.base import FilesField
from offers.forms.qualification.dossier import LinkedForm
from offers.models.qualification import Document
from offers.services.qualification import has_bytes


class UploadForm(forms.Form):
    uploads = FilesField(label=_("Files"), help_text=_("You can choose several at once."))


class DescriptionForm(LinkedForm):
    """One of several documents that were uploaded together."""

    class Meta:
        model = Document
        fields = ["title", "kind", "issued_on", "requirements"]


class DocumentForm(LinkedForm):
    file = forms.FileField(
        label=_("File"), required=False, help_text=_("Leave it out for a document on paper.")
    )

    class Meta:
        model = Document
        fields = ["title", "file", "kind", "issued_on", "requirements", "note", "superseded"]

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        document = self.instance
        if not document.pk:
            del self.fields["superseded"]
        elif has_bytes(document.owner, document):
            del self.fields["file"]
        elif document.sha256:
            self.fields["file"].help_text = _(
                "The tender file held only the name and checksum of “%(name)s”. Upload it again."
            ) % {"name": document.name}
