"""The forms that record decisions about findings and ties."""

from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from offers.base.formats import money
from offers.evaluation.findings import Finding, Group
from offers.evaluation.result import LotResult
from offers.forms.base import drop_unsent
from offers.models.findings import Thresholds, TieDecision


class ThresholdsForm(forms.ModelForm):
    class Meta:
        model = Thresholds
        fields = [
            "below_others_mean",
            "below_next",
            "below_estimate",
            "unbalanced_factor",
            "unbalanced_share",
        ]

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        drop_unsent(self, "unbalanced_share")


class GroupForm(forms.Form):
    """Accepts findings or asks about them: `action` is the button that was pressed."""

    figures = forms.CharField(widget=forms.HiddenInput)
    scope = forms.ChoiceField(
        label=_("Which findings"),
        choices=[("all", _("All that are not settled")), ("ticked", _("Only those ticked above"))],
        initial="all",
        widget=forms.RadioSelect,
    )
    note = forms.CharField(
        label=_("Note for the record"),
        help_text=_("To accept a finding, say why. The supplier does not see it in a request."),
        widget=forms.Textarea({"rows": 3}),
    )

    def __init__(self, group: Group, **kwargs: Any) -> None:
        super().__init__(initial={"figures": group.figures}, **kwargs)
        data: Any = self.data
        self.asking = data.get("action") == "ask"
        self.ticked: list[str] = data.getlist("subject") if data else []
        self.fields["note"].required = not self.asking
        if len(group.findings) == 1:
            del self.fields["scope"]

    def clean(self) -> None:
        if self.cleaned_data.get("scope") == "ticked" and not self.ticked:
            self.add_error("scope", gettext("Tick at least one finding."))
        elif self.cleaned_data.get("scope") == "all" and self.ticked:
            self.add_error("scope", gettext("Choose the ticked findings, or clear the ticks."))


class TotalForm(GroupForm):
    """For the total that bids are ranked on, accepting means choosing the figure that stands."""

    evaluate_on = forms.ChoiceField(label=_("Which figure stands"), widget=forms.RadioSelect)
    field_order = ["evaluate_on", "note"]

    def __init__(self, group: Group, total: Finding, **kwargs: Any) -> None:
        super().__init__(group, **kwargs)
        self.fields.pop("scope", None)
        choice: Any = self.fields["evaluate_on"]
        choice.required = not self.asking
        labels = {
            "computed": gettext("The price computed from unit prices"),
            "stated": gettext("The total that the supplier stated"),
        }
        choice.choices = [
            (name, f"{label}: {money(getattr(total, name), total.currency)}")
            for name, label in labels.items()
        ]
        if group.bid.evaluate_on_reason:
            self.initial.update(
                {
                    "evaluate_on": group.bid.evaluate_on,
                    "note": group.bid.evaluate_on_reason,
                }
            )


class StatedTotalForm(GroupForm):
    """For missing prices, accepting means that the bid is ranked on the total that it states."""

    def __init__(self, group: Group, **kwargs: Any) -> None:
        super().__init__(group, **kwargs)
        self.fields.pop("scope", None)


class TieForm(forms.ModelForm):
    selected = forms.ChoiceField(label=_("Selected bid"), widget=forms.RadioSelect)
    tied = forms.JSONField(widget=forms.HiddenInput)
    field_order = ["method", "selected", "on", "reason"]

    class Meta:
        model = TieDecision
        fields = ["method", "on", "reason"]
        widgets = {"method": forms.RadioSelect}
        help_texts = {"reason": _("Who drew the lots and who watched, or which rule was applied.")}

    def __init__(self, lot: LotResult, **kwargs: Any) -> None:
        tied = [result.bid for result in lot.tied]
        initial = {"tied": [bid.id for bid in tied], "on": timezone.localdate()}
        super().__init__(initial=initial, **kwargs)
        self.places = lot.contest.places_left
        if self.places > 1:
            self.fields["selected"] = forms.MultipleChoiceField(
                label=_("Selected bids"),
                help_text=gettext("Places left in the framework: %(count)s.")
                % {"count": self.places},
                widget=forms.CheckboxSelectMultiple,
            )
        choice: Any = self.fields["selected"]
        choice.choices = [(bid.id, f"{bid.supplier.name} ({bid.id})") for bid in tied]
        self.fields["on"].required = True

    def clean_selected(self) -> list[str]:
        chosen = self.cleaned_data["selected"]
        chosen = list(dict.fromkeys(chosen)) if self.places > 1 else [chosen]
        if len(chosen) != self.places:
            message = gettext("Tick as many bids as there are places left: %(count)s.")
            raise forms.ValidationError(message % {"count": self.places})
        return chosen

    def clean_tied(self) -> list[str]:
        tied = self.cleaned_data["tied"]
        return list(map(str, tied)) if isinstance(tied, list) else []
