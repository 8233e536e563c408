"""The ranking, and the consent that a change of criteria needs before it deletes anything."""

import hashlib
from collections.abc import Sequence
from typing import Any

from django import forms
from django.utils.translation import gettext, ngettext
from django.utils.translation import gettext_lazy as _

from offers.evaluation.criteria import PRICE
from offers.evaluation.procedure_wording import ranking_kinds
from offers.services.criteria import Loss, Scope


def counted(losses: Sequence[Loss]) -> str:
    """Such as "Warranty (3 values); Quality (6 marks)"."""

    def line(loss: Loss) -> str:
        values = ngettext("%(count)s value", "%(count)s values", loss.values)
        marks = ngettext("%(count)s mark", "%(count)s marks", loss.marks)
        counts = ((values, loss.values), (marks, loss.marks))
        return f"{loss.label} ({', '.join(text % {'count': n} for text, n in counts if n)})"

    return "; ".join(map(line, losses))


def ask_consent(form: forms.BaseForm, losses: Sequence[Loss]) -> None:
    """Adds a box that must be ticked. It is named after the losses, so it covers no others."""
    if not losses:
        return
    key = "discard_" + hashlib.sha256(repr(losses).encode()).hexdigest()[:12]
    label = gettext("Delete what is entered under: %(names)s") % {"names": counted(losses)}
    form.fields[key] = forms.BooleanField(
        label=label,
        help_text=gettext("The history keeps it."),
        error_messages={"required": gettext("Tick the box if you mean to delete this.")},
    )
    if form.is_bound:
        form.full_clean()


class RankingForm(forms.Form):
    ranking = forms.ChoiceField(
        label=_("Which bid ranks first"),
        choices=lambda: ranking_kinds().items(),
        widget=forms.RadioSelect,
        help_text=_(
            "Where quality is valued in money, each main criterion's weight is an amount. The "
            "weights are not converted, so check them afterwards."
        ),
    )

    def __init__(self, scope: Scope, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.scope = scope

    def clean_ranking(self) -> str:
        ranking = self.cleaned_data["ranking"]
        if ranking != "score" and self.scope.rows.filter(code=PRICE).exists():
            raise forms.ValidationError(
                gettext("This ranking counts the price itself. First delete the price's criterion.")
            )
        return ranking
