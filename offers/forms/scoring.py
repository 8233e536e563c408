"""The forms of the values and marks under criteria, and of how scores are rounded."""

from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from functools import partial
from typing import Any

from django import forms
from django.db.models import QuerySet
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from offers.base.errors import InputError
from offers.base.values import check_signed
from offers.evaluation import criteria as core
from offers.evaluation.consistency import value_problem
from offers.forms.criteria.fields import UnitInput
from offers.models.bids import Bid
from offers.models.fields import NumberField
from offers.models.scoring import Criterion, Mark, ScoreRules
from offers.models.tenders import Lot
from offers.services.scoring import Given
from offers.services.transfer.copying import to_record


class RoundingForm(forms.ModelForm):
    class Meta:
        model = ScoreRules
        fields = ["score_decimals", "score_rounding"]
        widgets = {"score_rounding": forms.RadioSelect}


def check_value(criterion: core.Criterion, value: object) -> Decimal:
    number = check_signed(value)
    if cause := value_problem(criterion, number):
        raise InputError(cause)
    return number


class PerBidForm(forms.Form):
    """A number for each bid under one criterion. `bids` gives each bid with its label."""

    def __init__(
        self, criterion: Criterion, bids: Sequence[tuple[Bid, str]], **kwargs: Any
    ) -> None:
        super().__init__(**kwargs)
        self.bids = [bid for bid, _label in bids]
        check = partial(check_value, to_record(core.Criterion, criterion))
        unit = "" if criterion.max else criterion.unit
        for bid, label in bids:
            self.fields[f"bid{bid.pk}"] = NumberField(
                label=label, required=False, check=check, unit=unit, widget=UnitInput(unit)
            )

    def shown(self) -> list[Bid]:
        """A bid that came after the page was opened has no box in it, so it is left alone."""
        return [bid for bid in self.bids if f"bid{bid.pk}" in self.data]


class ValuesForm(PerBidForm):
    def __init__(
        self, criterion: Criterion, bids: Sequence[tuple[Bid, str]], **kwargs: Any
    ) -> None:
        initial = {f"bid{row.bid_id}": row.value for row in criterion.criterionvalue_set.all()}
        super().__init__(criterion, bids, initial=initial, **kwargs)

    def values(self) -> dict[Bid, Decimal | None]:
        return {bid: self.cleaned_data[f"bid{bid.pk}"] for bid in self.shown()}


class MarksForm(PerBidForm):
    def __init__(
        self,
        criterion: Criterion,
        bids: Sequence[tuple[Bid, str]],
        kept: Mapping[int, Mark],
        **kwargs: Any,
    ) -> None:
        super().__init__(criterion, bids, **kwargs)
        for bid, label in bids:
            self.fields[f"reason{bid.pk}"] = forms.CharField(
                label=gettext("Reason for the mark of %(name)s") % {"name": label},
                required=False,
                widget=forms.Textarea({"rows": 2}),
            )
            if row := kept.get(bid.pk):
                self.initial.update({f"bid{bid.pk}": row.mark, f"reason{bid.pk}": row.reason})

    def rows(self) -> Iterator[tuple[forms.BoundField, forms.BoundField]]:
        return ((self[f"bid{bid.pk}"], self[f"reason{bid.pk}"]) for bid in self.bids)

    def clean(self) -> None:
        for bid, (mark, reason) in self.marks().items():
            if mark is not None and not reason:
                self.add_error(f"reason{bid.pk}", gettext("Give the reason for this mark."))
            elif mark is None and reason and f"bid{bid.pk}" not in self.errors:
                self.add_error(f"bid{bid.pk}", gettext("Give the mark, or clear its reason too."))

    def marks(self) -> dict[Bid, Given]:
        data = self.cleaned_data
        return {
            bid: Given(data.get(f"bid{bid.pk}"), data.get(f"reason{bid.pk}", ""))
            for bid in self.shown()
        }


class WithdrawForm(forms.Form):
    def __init__(self, authors: Sequence[str], lots: QuerySet[Lot], **kwargs: Any) -> None:
        super().__init__(**kwargs)
        # A choice cannot be blank, so every name is prefixed.
        self.fields["by"] = forms.ChoiceField(
            label=_("Whose marks"),
            choices=[(f":{by}", by or gettext("Marks without a name")) for by in authors],
            widget=forms.RadioSelect,
        )
        if lots.count() > 1:
            self.fields["lot"] = forms.ModelChoiceField(
                lots, label=_("Only in this lot"), required=False, empty_label=_("In every lot")
            )

    def clean_by(self) -> str:
        return self.cleaned_data["by"].removeprefix(":")
