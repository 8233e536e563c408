"""The form that excludes a bid."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from offers.evaluation import law, sentences
from offers.evaluation.findings import GROUNDS_FOR_EXCLUSION
from offers.evaluation.procedure_wording import cited, exclusion_grounds
from offers.evaluation.result import BidResult, Evaluation


def _grounds(result: BidResult, evaluation: Evaluation) -> list[tuple[str, str]]:
    """The act's full list, with sections, only in its own procedures. A stored ground stays."""
    tender, names, stored = evaluation.tender, exclusion_grounds(), result.bid.exclusion_ground
    if not law.under_act(tender) or tender.procedure.kind in law.CALL_OFF_KINDS:
        return [(key, name) for key, name in names.items() if key in (*law.COMMON_GROUNDS, stored)]
    awarded = any(each is result for each in evaluation.lot(result.bid.lot).awarded)
    last = law.GROUNDS_FOR_A_WINNER if awarded or result.bid.excluded else ()
    others = (key for key in law.EXCLUSION_SECTIONS if key not in law.GROUNDS_FOR_A_WINNER)
    return [
        (key, f"{names[key]} – § {cited(law.EXCLUSION_SECTIONS[key])}") for key in (*others, *last)
    ]


class ExclusionForm(forms.Form):
    ground = forms.ChoiceField(
        label=_("Ground for exclusion"), choices=exclusion_grounds, widget=forms.RadioSelect
    )
    findings = forms.MultipleChoiceField(
        label=_("Findings to give as reasons"),
        help_text=_("Tick only those that you have checked in the bid itself."),
        widget=forms.CheckboxSelectMultiple,
        required=False,
    )
    reasons = forms.CharField(
        label=_("Reasons"),
        widget=forms.Textarea({"rows": 7}),
        help_text=_("The report and the notice to the supplier quote them."),
    )

    def __init__(self, result: BidResult, evaluation: Evaluation, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        ground: Any = self.fields["ground"]
        ground.choices = _grounds(result, evaluation)
        texts = {
            f"{group.kind}-{group.figures[:16]}": sentences.as_reason(group)
            for group in result.groups
            if group.kind in GROUNDS_FOR_EXCLUSION and group.state != "accepted"
        }
        quoted = result.bid.excluded or ""
        self.texts = {key: text for key, text in texts.items() if text not in quoted}
        findings: Any = self.fields["findings"]
        findings.choices = list(self.texts.items())
        if not self.texts:
            del self.fields["findings"]
        elif self.is_bound and self["findings"].data:
            self.fields["reasons"].required = False

    def all_reasons(self) -> str:
        ticked = [self.texts[key] for key in self.cleaned_data.get("findings", ())]
        return "\n".join(filter(None, [self.cleaned_data["reasons"], *ticked]))
