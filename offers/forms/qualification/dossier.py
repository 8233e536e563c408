"""The forms of a bid's evidence under one requirement, and of the decision on it."""

from typing import Any

from django import forms
from django.db.models import Q, QuerySet
from django.utils.translation import gettext_lazy as _

from offers.evaluation.qualification.rules import Cell
from offers.models import fields
from offers.models.bids import Bid
from offers.models.qualification import Reference, Requirement, decisions


def requirements_for(bid: Bid) -> QuerySet[Requirement]:
    return Requirement.objects.filter(Q(lot=None) | Q(lot=bid.lot_id), tender=bid.lot.tender_id)


class DocumentsField(forms.ModelMultipleChoiceField):
    widget = forms.CheckboxSelectMultiple

    def label_from_instance(self, obj: Any) -> str:
        return obj.title


class LinkedForm(forms.ModelForm):
    """A row that names some of the requirements of its bid's lot."""

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        field: Any = self.fields["requirements"]
        field.widget = forms.CheckboxSelectMultiple({"class": "choices"})
        field.queryset = requirements_for(self.instance.bid)
        if not field.queryset.exists():
            del self.fields["requirements"]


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
        help_texts = {
            "per": _(
                "Give a yearly value for a recurring contract. Only its part within the required "
                "years then counts."
            )
        }


class EvidenceForm(forms.Form):
    offered = fields.NumberField(label=_("Figure in the bid"), required=False)
    documents = DocumentsField(None, label=_("Documents that prove it"), required=False)

    def __init__(self, bid: Bid, requirement: Requirement, cell: Cell, **kwargs: Any) -> None:
        linked = bid.documents.filter(requirements=requirement)
        super().__init__(initial={"documents": linked, "offered": cell.evidence.offered}, **kwargs)
        documents: Any = self.fields["documents"]
        documents.queryset = bid.documents.all()
        if requirement.unit:
            offered: Any = self.fields["offered"]
            offered.label, offered.unit = f"{offered.label} ({requirement.unit})", requirement.unit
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
