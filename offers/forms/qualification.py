"""Forms for requirements and for what a bid holds to meet them."""

from typing import Any

from django import forms
from django.db.models import Q, QuerySet
from django.utils.translation import gettext_lazy as _

from offers.evaluation.qualification.rules import Cell
from offers.forms.base import FilesField
from offers.models import fields
from offers.models.bids import Bid
from offers.models.qualification import Document, Reference, Requirement, decisions
from offers.services.qualification import has_bytes

REFERENCE_RULE = ["reference_count", "reference_years", "reference_value", "reference_per"]
FIGURE_RULE = ["at_least", "at_most", "unit"]
DOCUMENT_RULE = ["max_age_months", "affidavit_allowed"]


def requirements_for(bid: Bid) -> QuerySet[Requirement]:
    return Requirement.objects.filter(Q(lot=None) | Q(lot=bid.lot_id), tender=bid.lot.tender_id)


class DocumentsField(forms.ModelMultipleChoiceField):
    widget = forms.CheckboxSelectMultiple

    def label_from_instance(self, obj: Any) -> str:
        return obj.title


class RequirementForm(forms.ModelForm):
    """Its kind is chosen first, and decides which rules it can have."""

    class Meta:
        model = Requirement
        fields = ["name", "description", "lot", *REFERENCE_RULE, *FIGURE_RULE, *DOCUMENT_RULE]
        widgets = {"reference_per": forms.RadioSelect}
        help_texts = {
            "at_least": _("Fill in a limit only if the bid must state a figure, such as 99 %."),
        }

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        kind, lots = self.instance.kind, self.instance.tender.lots.all()
        unused = [] if kind == "references" else [*REFERENCE_RULE]
        if kind not in ("economic", "technical", "condition", "other"):
            unused += FIGURE_RULE
        if kind in ("references", "condition"):
            unused += DOCUMENT_RULE
        lot: Any = self.fields["lot"]
        lot.queryset, lot.empty_label = lots, _("Every lot")
        if len(lots) < 2:
            unused.append("lot")
        for name in unused:
            # A rule that a tender file has set stays in reach.
            if getattr(self.instance, name) == getattr(Requirement(), name):
                del self.fields[name]


class UsualForm(forms.Form):
    template = forms.ChoiceField(
        label=_("Kind of tender"),
        choices=[
            ("general", _("General supplies or services")),
            ("voice", _("Fixed voice lines")),
            ("framework", _("Mobile and fixed framework")),
        ],
    )


class UploadForm(forms.Form):
    uploads = FilesField(label=_("Files"), help_text=_("You can choose several at once."))


class LinkedForm(forms.ModelForm):
    """A row that names some of the requirements of its bid's lot."""

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        field: Any = self.fields["requirements"]
        field.widget = forms.CheckboxSelectMultiple({"class": "choices"})
        field.queryset = requirements_for(self.instance.bid)
        if not field.queryset.exists():
            del self.fields["requirements"]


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


class ReferenceForm(forms.ModelForm):
    class Meta:
        model = Reference
        fields = [
            "client",
            "subject",
            "value",
            "per",
            "started_on",
            "ended_on",
            "proof",
            "rejected",
        ]
        widgets = {"per": forms.RadioSelect, "proof": forms.RadioSelect}


class EvidenceForm(forms.Form):
    offered = fields.NumberField(label=_("Figure in the bid"), required=False)
    documents = DocumentsField(None, label=_("Documents that prove it"), required=False)

    def __init__(self, bid: Bid, requirement: Requirement, cell: Cell, **kwargs: Any) -> None:
        linked = bid.documents.filter(requirements=requirement)
        super().__init__(initial={"documents": linked, "offered": cell.evidence.offered}, **kwargs)
        documents: Any = self.fields["documents"]
        documents.queryset = bid.documents.all()
        if requirement.unit:
            self.fields["offered"].label = f"{self.fields['offered'].label} ({requirement.unit})"
        if not cell.requirement.has_limit:
            del self.fields["offered"]
        if not documents.queryset.exists():
            del self.fields["documents"]


class DecisionForm(forms.Form):
    state = forms.ChoiceField(
        label=_("Decision"), choices=lambda: decisions().items(), widget=forms.RadioSelect
    )
    note = forms.CharField(
        label=_("Note"),
        required=False,
        widget=forms.Textarea({"rows": 3}),
        help_text=_("Needed if you decide otherwise than proposed. The report quotes it."),
    )

    def __init__(self, cell: Cell, **kwargs: Any) -> None:
        note = cell.confirmation.note if cell.confirmation else ""
        super().__init__(initial={"state": cell.state, "note": note}, **kwargs)
        if cell.requirement.kind == "condition":
            state: Any = self.fields["state"]
            allowed = ("met", "not_met", cell.state)
            state.choices = [choice for choice in decisions().items() if choice[0] in allowed]
