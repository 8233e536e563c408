"""Forms for requests to a supplier and for their answers."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from offers.base.errors import shortened
from offers.forms.base import FilesField
from offers.forms.qualification.dossier import DocumentsField, LinkedForm
from offers.models.qualification import Clarification, Document
from offers.services.clarifications import letter_with


class ClarificationForm(LinkedForm):
    class Meta:
        model = Clarification
        fields = ["kind", "requirements", "text", "sent_on", "deadline"]
        widgets = {"kind": forms.RadioSelect, "text": forms.Textarea({"rows": 7})}


class ExtensionForm(forms.ModelForm):
    class Meta:
        model = Clarification
        fields = ["extended_to"]

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.fields["extended_to"].required = not self.instance.extended_to


class _QuestionsField(forms.ModelMultipleChoiceField):
    widget = forms.CheckboxSelectMultiple

    def label_from_instance(self, obj: Any) -> str:
        return shortened(obj.text, 120)


class AnswerForm(forms.ModelForm):
    uploads = FilesField(
        label=_("Files that came with the answer"),
        help_text=_("A spreadsheet with changed prices is then shown as a correction of the bid."),
        required=False,
    )
    issued_on = Document._meta.get_field("issued_on").formfield(
        label=_("Date of issue of these documents")
    )
    replaced = DocumentsField(None, label=_("Documents that they replace"), required=False)
    also = _QuestionsField(None, label=_("Other questions that it answers"), required=False)

    class Meta:
        model = Clarification
        fields = ["answered_on", "answer"]

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        request = self.instance
        self.fields["answered_on"].required = not request.answered_on
        replaced: Any = self.fields["replaced"]
        replaced.queryset = request.bid.documents.filter(
            requirements__clarification=request, superseded=False
        ).distinct()
        if not replaced.queryset.exists():
            del self.fields["replaced"]
        others = [row.pk for row in letter_with(request) if row.sent_on and not row.answered_on]
        also: Any = self.fields["also"]
        also.queryset = Clarification.objects.filter(pk__in=others).exclude(pk=request.pk)
        if not also.queryset.exists():
            del self.fields["also"]
