"""Which records an item prices, and the items proposed from the records."""

from collections.abc import Iterable, Sequence
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from offers.evaluation.billing import check_billing
from offers.evaluation.item_usage import HOME, KEYS, ItemUsage
from offers.models.fields import validated
from offers.tariffs.real_usage.wording import place_name, usage_kinds, zone_names
from offers.tariffs.sample import Direction


def _several(label: Any, help_text: Any = "") -> forms.MultipleChoiceField:
    return forms.MultipleChoiceField(
        label=label, help_text=help_text, required=False, widget=forms.CheckboxSelectMultiple
    )


class LinkForm(forms.Form):
    """`usage` is the link once the form is valid. Fields of other kinds are ignored."""

    kind = forms.ChoiceField(label=_("Records that it prices"))
    directions = _several(
        _("Directions"), _("For a plan, tick those to which calls and SMS are unlimited.")
    )
    zones = _several(_("Foreign numbers"), _("With no direction and no zone, any number is meant."))
    roaming = _several(_("Where the line is"))
    incoming = forms.BooleanField(label=_("It prices received calls or messages"), required=False)
    unit = forms.IntegerField(
        label=_("Seconds, messages or kB in one unit of the item"),
        help_text=_("If blank: a minute, one message or one MB."),
        min_value=1,
        max_value=10**9,
        required=False,
    )
    billing = forms.CharField(
        label=_("Billing"),
        help_text=_("Such as 60+60. If blank, calls follow the bid’s or the tender’s rule."),
        max_length=20,
        required=False,
    )
    megabytes = forms.IntegerField(
        label=_("MB a month"),
        help_text=_("1 GB is 1,024 MB. Leave it blank for unlimited data."),
        min_value=1,
        max_value=10**9,
        required=False,
    )
    fixed_line = forms.BooleanField(label=_("The plan is for fixed lines"), required=False)

    def __init__(
        self, usage: ItemUsage, directions: Sequence[Direction], places: Iterable[str], **bound: Any
    ) -> None:
        lists = {"directions": list(usage.directions), "zones": list(usage.zones)}
        super().__init__(initial=vars(usage) | lists | {"roaming": list(usage.places)}, **bound)
        names = {row.code: row.name for row in directions}
        every = (HOME, "europe", "world", *sorted(places), *usage.places)
        choices = {
            "kind": usage_kinds(),
            "directions": names | {code: code for code in usage.directions if code not in names},
            "zones": zone_names(),
            "roaming": {place: place_name(place) for place in every},
        }
        for name, options in choices.items():
            field: Any = self.fields[name]
            field.choices = list(options.items())

    def details(self) -> list[tuple[forms.BoundField, str]]:
        """Each further field, with the kinds that it is for."""
        return [
            (field, " ".join(kind for kind, keys in KEYS.items() if field.name in keys))
            for field in list(self)[1:]
        ]

    def clean_billing(self) -> Any:
        typed = self.cleaned_data["billing"]
        return validated(check_billing, typed) if typed else None

    def clean(self) -> None:
        if self.errors:
            return
        kind = self.cleaned_data["kind"]
        typed = {key: self.cleaned_data[key] for key in KEYS[kind]}
        if typed.get("roaming") == []:
            raise forms.ValidationError({"roaming": gettext("Tick at least one place.")})
        if typed.get("roaming") == [HOME]:
            del typed["roaming"]
        values: Any = {key: tuple(x) if isinstance(x, list) else x for key, x in typed.items()}
        self.usage = ItemUsage(kind=kind, **values)


class OptionsForm(forms.Form):
    unlimited_from = forms.IntegerField(
        label=_("A line gets the unlimited plan from so many minutes and SMS a month"),
        min_value=0,
        max_value=10**6,
    )


class ProposalForm(forms.Form):
    replace = forms.BooleanField(
        label=_("Save the items, although it changes the prices of the bids already recorded"),
        error_messages={"required": _("Tick the box to save the items.")},
    )

    def __init__(self, has_bids: bool, **bound: Any) -> None:
        super().__init__(**bound)
        if not has_bids:
            del self.fields["replace"]
