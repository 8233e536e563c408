"""The forms that record a discount for several lots, and who gets which lot."""

from collections.abc import Iterator, Sequence
from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from offers.base.errors import quoted
from offers.base.formats import money
from offers.base.values import check_percent
from offers.evaluation.allocation import Allocation
from offers.evaluation.result import BidResult, Evaluation, LotResult
from offers.evaluation.sentences import filled
from offers.evaluation.wording import lot_name, status_name
from offers.models.awards import AllocationDecision
from offers.models.fields import NumberField

_NOBODY = "(nobody)"


class CombinationForm(forms.Form):
    percent = NumberField(
        label=_("Discount in per cent"),
        help_text=_("It comes off each of the bids, and only if the supplier wins them all."),
        check=check_percent,
        unit="%",
    )
    every = forms.BooleanField(label=_("For all the lots below"), required=False)
    bids = forms.MultipleChoiceField(
        label=_("Or only for these"), widget=forms.CheckboxSelectMultiple, required=False
    )

    def __init__(self, evaluation: Evaluation, ids: Sequence[str], **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.offered = {
            result.bid.id: f"{lot_name(lot.lot)} – {_described(lot, result)}"
            for lot in evaluation.lots
            for result in lot.bids
            if result.bid.id in ids
        }
        choice: Any = self.fields["bids"]
        choice.choices = list(self.offered.items())

    def clean(self) -> None:
        data = self.cleaned_data
        ticked = [id for id in self.offered if id in data.get("bids", ())]
        if data.get("every") and ticked and len(ticked) < len(self.offered):
            self.add_error("every", gettext("Choose either all the lots or only some of them."))
        data["bids"] = list(self.offered) if data.get("every") else ticked


class AllocationForm(forms.ModelForm):
    """A choice for each lot. In a tie, only what the known allocations agree on is filled in,
    unless `start` is the number of one of them."""

    seen_facts = forms.CharField(widget=forms.HiddenInput)

    class Meta:
        model = AllocationDecision
        fields = ["on", "reason"]
        help_texts = {"reason": _("Who drew the lots and who watched, or which rule was applied.")}

    def __init__(
        self, evaluation: Evaluation, allocation: Allocation, start: str = "", **kwargs: Any
    ) -> None:
        super().__init__(initial={"on": timezone.localdate()}, **kwargs)
        self.evaluation, self.allocation = evaluation, allocation
        self.chosen: list[str] = []
        known = allocation.cheapest
        self.starts = [each for n, each in enumerate(known, 1) if str(n) == start] or known
        self.lots = {
            f"lot-{lot.lot.code.encode().hex()}": lot for lot in evaluation.lots if lot.allocation
        }
        self.fields |= {name: self._field(lot) for name, lot in self.lots.items()}
        self.fields["on"].required = True

    def choices(self) -> list[forms.BoundField]:
        return [self[name] for name in self.lots]

    def clean(self) -> None:
        super().clean()
        if any(name in self.errors for name in self.lots):
            return
        for name in self.lots:
            answer = self.cleaned_data[name]
            ids = answer if isinstance(answer, list) else [answer]
            self.chosen += [id for id in dict.fromkeys(ids) if id != _NOBODY]
        if not self.allocation.accepts(self.chosen):
            self.add_error(None, list(self._objections()))

    def _field(self, lot: LotResult) -> forms.Field:
        choices = [(each.bid.id, f"{each.rank}. {_described(lot, each)}") for each in lot.ranked]
        label, suggested = lot_name(lot.lot), self._suggested(lot)
        if (places := lot.tender.suppliers_per_lot) > 1:
            return forms.MultipleChoiceField(
                label=label,
                help_text=gettext("Places left in the framework: %(count)s.") % {"count": places},
                choices=choices,
                initial=suggested,
                widget=forms.CheckboxSelectMultiple,
                required=False,
            )
        return forms.ChoiceField(
            label=label,
            choices=[("", gettext("Choose a bid")), *choices, (_NOBODY, gettext("Nobody"))],
            initial=suggested[0] if len(suggested) == 1 else "",
        )

    def _suggested(self, lot: LotResult) -> list[str]:
        found, ids = self.allocation, [each.bid.id for each in lot.ranked]
        if found.decision:
            return [id for id in ids if id in found.chosen]
        if found.cheapest:
            return [id for id in ids if all(id in each.bids for each in self.starts)]
        places = lot.tender.suppliers_per_lot
        return [id for id in ids[:places] if id not in lot.contest.tied]

    def _objections(self) -> Iterator[str]:
        problem, chosen, bids = self.allocation.problem, set(self.chosen), self.evaluation.bids
        if not chosen:
            yield gettext("Choose at least one bid.")
        elif not problem.allows(chosen):
            for ids, most in problem.bidders:
                if len(won := sorted(chosen.intersection(ids))) > most:
                    text = gettext(
                        "%(name)s would get %(count)s of these lots, but may get %(most)s."
                    )
                    name = quoted(bids[won[0]].bid.supplier.name)
                    yield text % {"name": name, "count": len(won), "most": most}
            for lot in self.lots.values():
                if sum(x.bid.id in chosen for x in lot.ranked) > lot.tender.suppliers_per_lot:
                    yield gettext("%(lot)s: more bids are ticked than there are places.") % {
                        "lot": lot_name(lot.lot)
                    }
        elif not self.allocation.cheapest:
            text = gettext(
                "%(lot)s: neither the cap nor a discount is a reason to pass over %(name)s. Choose "
                "this bid, exclude it, or cancel the lot."
            )
            for id in self.allocation.passed_over(chosen):
                bid = bids[id].bid
                lot_label = lot_name(self.evaluation.lot(bid.lot).lot)
                yield filled(text, {"lot": lot_label, "name": bid.supplier.name})
        elif len(chosen) < len((best := self.allocation.cheapest[0]).bids):
            yield gettext("Lots that can be awarded: %(most)s. You have awarded %(count)s.") % {
                "most": len(best.bids),
                "count": len(chosen),
            }
        else:
            currency = self.evaluation.tender.currency
            yield gettext("This choice costs %(total)s, but the lowest total is %(lowest)s.") % {
                "total": money(problem.total(chosen), currency),
                "lowest": money(best.total, currency),
            }


def _described(lot: LotResult, result: BidResult) -> str:
    parts = [result.bid.supplier.name]
    if result.price is not None:
        parts.append(money(result.price, lot.tender.currency))
    if not result.rank:
        parts.append(status_name(result.status))
    return " · ".join(parts)
