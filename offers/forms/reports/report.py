"""The forms of the report's pages."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from django import forms
from django.conf import settings
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from offers.base.values import TEXT_LENGTH, check_day
from offers.evaluation.obstacles import Obstacle
from offers.models.fields import validated
from offers.models.reports import Conclusion
from offers.models.tenders import Lot


class ConclusionForm(forms.ModelForm):
    class Meta:
        model = Conclusion
        fields = ["recommendation", "subcontractors", "why_undivided", "why_cancelled", "appendix"]

    def __init__(self, lots: Sequence[Lot], **kwargs: Any) -> None:
        """A tender in lots gives its reasons for cancelling lot by lot."""
        super().__init__(**kwargs)
        several = len(lots) > 1
        self.lots = {f"cancelled-{lot.pk}": lot for lot in lots if several or lot.cancelled}
        if several and not (self.instance.why_cancelled or self.data.get("why_cancelled")):
            del self.fields["why_cancelled"]
        for name, lot in self.lots.items():
            self.fields[name] = forms.CharField(
                label=gettext("Reasons for cancelling: %(lot)s") % {"lot": lot},
                help_text=_("Only if this lot is to be cancelled. It then selects no supplier."),
                required=False,
                initial=lot.cancelled,
                max_length=TEXT_LENGTH,
                widget=forms.Textarea({"rows": 2}),
            )
        self.fields["appendix"] = self.fields.pop("appendix")

    def clean_appendix(self) -> str:
        """A form that is sent without the choice keeps it."""
        choice: str = self.cleaned_data["appendix"]
        return choice if "appendix" in self.data else self.instance.appendix

    def cancelled_lots(self) -> dict[Lot, str]:
        """The reasons that were changed."""
        changed = (name for name in self.changed_data if name in self.lots and name in self.data)
        return {self.lots[name]: self.cleaned_data[name] for name in changed}


class OverrideForm(forms.Form):
    facts = forms.CharField(widget=forms.HiddenInput)
    reason = forms.CharField(
        label=_("Why does it not prevent finalising?"),
        help_text=_("The report's first page prints the reason with your name."),
        max_length=TEXT_LENGTH,
        widget=forms.Textarea({"rows": 4}),
    )

    def __init__(self, obstacle: Obstacle, **kwargs: Any) -> None:
        reason = obstacle.passed[0].reason if obstacle.passed else ""
        super().__init__(initial={"facts": obstacle.facts, "reason": reason}, **kwargs)
        if reason:
            self.fields["reason"].required = False
            self.fields["reason"].help_text = _("To take the reason back, leave this empty.")


class FinaliseForm(forms.Form):
    guarded = False
    """The PDF is rendered outside the tender's lock. `seen` stands for the whole tender."""

    language = forms.ChoiceField(
        label=_("Language of the report"),
        choices=settings.LANGUAGES,
        initial="cs",
        widget=forms.RadioSelect,
    )
    seen = forms.UUIDField(widget=forms.HiddenInput)
    no_conflict = forms.BooleanField(
        label=_("I evaluated these bids, and I declare that I have no conflict of interest"),
        required=False,
    )


class ReopenForm(forms.Form):
    reason = forms.CharField(
        label=_("Why is the evaluation being reopened?"),
        help_text=_("The reason goes into the history and into the next version of the report."),
        max_length=TEXT_LENGTH,
        widget=forms.Textarea({"rows": 4}),
    )


class DeliveryForm(forms.Form):
    delivered_on = forms.DateField(
        label=_("Day on which the notice was delivered"),
        help_text=_("If participants got it on different days, take the last."),
        widget=forms.DateInput({"type": "date"}, format="%Y-%m-%d"),
    )

    def clean_delivered_on(self) -> date:
        day: date = validated(check_day, self.cleaned_data["delivered_on"])
        return day
