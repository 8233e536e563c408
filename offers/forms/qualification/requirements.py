"""The forms of a tender's requirements."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from offers.models.qualification import Requirement

REFERENCE_RULE = [
    "reference_count",
    "reference_years",
    "reference_value",
    "reference_per",
    "reference_proof",
]
FIGURE_RULE = ["at_least", "at_most", "unit"]
DOCUMENT_RULE = ["max_age_months", "affidavit_allowed"]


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
            ("works", _("Construction works")),
            ("voice", _("Fixed voice lines")),
            ("framework", _("Mobile and fixed framework")),
        ],
    )
