from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from offers.models.fields import DayField
from offers.models.tenders import Tender
from offers.services.history import kind_name


class HistoryFilter(forms.Form):
    """Offers only the people and the kinds of record that the tender's history holds."""

    words = forms.CharField(label=_("Supplier, item or other name"), required=False, max_length=200)
    by = forms.ChoiceField(label=_("Who"), required=False)
    model = forms.ChoiceField(label=_("Kind of record"), required=False)
    since = DayField(blank=True).formfield(label=_("From the day"))
    until = DayField(blank=True).formfield(label=_("Up to the day"))

    def __init__(self, tender: Tender, data: Any) -> None:
        super().__init__(data, label_suffix="")
        found = list(tender.history.order_by().values_list("by", "model").distinct())
        people = {(by, by) for by, _model in found if by}
        kinds = {(model, kind_name(model)) for _by, model in found if model}
        fields: dict[str, Any] = self.fields
        fields["by"].choices = [("", _("Anyone")), *sorted(people)]
        fields["model"].choices = [("", _("Anything")), *sorted(kinds, key=lambda kind: kind[1])]
