"""The forms for the steps from a selection to the contract."""

from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.core.validators import MinValueValidator
from django.utils import timezone
from django.utils.translation import gettext as _

from offers.evaluation.contracting import FIELDS, Step
from offers.evaluation.contracting.checks import REQUIRED, step_problems
from offers.evaluation.contracting.wording import outcomes
from offers.evaluation.law import CALL_OFF_KINDS
from offers.evaluation.procedure_wording import cited
from offers.evaluation.qualification.wording import day as written
from offers.evaluation.tender import Bid
from offers.models.contracting import ContractingStep
from offers.models.tenders import Tender

_AT_ANY_STAGE = ("objection", "review", "cancellation", "exclusion_notice")
"""These can come before the deadline for bids."""


def _not_in_the_future(day: date) -> None:
    if day > timezone.localdate():
        raise ValidationError(_("That day has not come yet. Record it once it has happened."))


def _not_too_early(tender: Tender, kind: str, **whose: Any) -> list[MinValueValidator]:
    """A mistyped year would end a ban early. `whose` finds the exclusions that a notice follows."""
    bounds = [(tender.started_on, _("This cannot be before the procedure began, on %(day)s."))]
    if tender.deadline and kind not in _AT_ANY_STAGE:
        text = _("This cannot be before the deadline for bids, %(day)s.")
        bounds.append((timezone.localdate(tender.deadline), text))
    if kind in ("selection_notice", "exclusion_notice"):
        text = _(
            "This cannot be before the selected supplier was excluded, on %(day)s. If that day is "
            "wrong, edit the exclusion on the Signing tab."
        )
        dropouts = tender.steps.filter(kind="dropout", void=False, **whose)
        bounds += [(row.decided_on, text) for row in dropouts]
    known = [(day, text % {"day": written(day)}) for day, text in bounds if day]
    return [MinValueValidator(*max(known))] if known else []


def _words(kind: str) -> dict[str, tuple[str, str]]:
    """A label and a hint, by field. A blank leaves the model's."""
    return {
        "call": {
            "text": (
                _("Documents to submit, one on each line"),
                _("Add any reserved documents or samples, and say if you want originals."),
            ),
            "due": (_("Last day for the answer"), _("To extend the time, change this day.")),
            "sent_on": ("", _("Leave it blank while the call is a draft.")),
        },
        "owner": {
            "text": (
                _("Who the beneficial owners are, and the source"),
                _("For a joint bid, give them for each of its members."),
            )
        },
        "sanctions": {"text": (_("Which persons and lists were checked"), "")},
        "objection": {
            "delivered_on": (_("Day on which the objections arrived"), ""),
            "decided_on": (_("Day on which the decision was sent"), ""),
        },
        "review": {
            "started_on": (
                "",
                _("The day when the office got a timely complaint, or began by itself."),
            )
        },
        "binding": {
            "due": (
                "",
                _("As the tender states it, with any agreed extension. Bans are added for you."),
            )
        },
        "cancellation": {
            "outcome": (_("Ground for cancelling"), ""),
            "sent_on": (_("Day on which it was sent or published"), ""),
        },
        "figures": {
            "delivered_on": (_("Day on which the request arrived"), ""),
            "sent_on": (_("Day on which it was sent or published"), ""),
        },
    }.get(kind, {})


class _StepForm(forms.ModelForm):
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        kind, tender = self.instance.kind, self.instance.tender
        fields: dict[str, Any] = self.fields
        earliest = _not_too_early(tender, kind, bid=self.instance.bid)
        for name, field in fields.items():
            field.required = name in REQUIRED[kind]
            label, hint = _words(kind).get(name, ("", ""))
            field.label, field.help_text = label or field.label, hint
            if name.endswith("_on"):
                field.validators.append(_not_in_the_future)
            if name.endswith("_on") or name == "due":
                field.validators.extend(earliest)
        if "lot" in fields:
            fields["lot"].queryset, fields["lot"].empty_label = tender.lots.all(), _("All lots")
        if "outcome" in fields:
            names = outcomes(kind)
            if kind == "cancellation":
                own = tender.kind == "negotiated_without_notice"
                names = {k: f"{x} – § {cited(k)}" for k, x in names.items() if own or k != "127(3)"}
            blank = [] if fields["outcome"].required else [("", _("Not known yet"))]
            fields["outcome"].choices = [*blank, *names.items()]

    def add_error(self, field: str | None, error: Any) -> None:
        """The model's check does not call a field empty that the form has already refused."""
        if found := getattr(error, "error_dict", None):
            error = ValidationError({key: x for key, x in found.items() if key not in self.errors})
        super().add_error(field, error)


def step_form(row: ContractingStep, **kwargs: Any) -> "forms.ModelForm[ContractingStep]":
    names = list(FIELDS[row.kind])
    if row.kind in ("objection", "review") and row.tender.lots.count() > 1:
        names.insert(0, "lot")
    if row.kind == "dropout":
        names.remove("outcome")
    if row.tender.kind in CALL_OFF_KINDS:
        dropped = {"cancellation": "outcome", "contract": "reported_on"}.get(row.kind)
        names = [name for name in names if name != dropped]
    form = forms.modelform_factory(
        ContractingStep, _StepForm, fields=names, widgets={"outcome": forms.RadioSelect}
    )
    return form(instance=row, **kwargs)


class DeliveriesForm(forms.Form):
    """One notice of selection, and the day on which each participant got it."""

    def __init__(
        self,
        tender: Tender,
        lot: str,
        bids: Sequence[Bid],
        saved: Mapping[str, ContractingStep],
        **kwargs: Any,
    ) -> None:
        super().__init__(**kwargs)
        self.bids = sorted(bids, key=lambda bid: bid.id)
        first = next(iter(saved.values()), None)
        self._add("sent_on", _("Day on which the notice was sent"), first and first.sent_on)
        self.fields["sent_on"].required = True
        earliest = _not_too_early(tender, "selection_notice", bid__lot__code=lot)
        self.fields["sent_on"].validators.extend(earliest)
        self._add("to_all", _("Delivered to everyone on"), None)
        self.fields["to_all"].help_text = _(
            "It fills in the days of delivery that you leave blank."
        )
        for index, bid in enumerate(self.bids):
            row, name = saved.get(bid.id), {"name": bid.supplier.name}
            label = _("Delivered to %(name)s") % name
            self._add(f"delivered_on{index}", label, row and row.delivered_on)
        for index, bid in enumerate(self.bids):
            row, name = saved.get(bid.id), {"name": bid.supplier.name}
            label = _("Waiver of objections received from %(name)s") % name
            self._add(f"waived_on{index}", label, row and row.waived_on)

    def _add(self, name: str, label: str, initial: Any) -> None:
        field = ContractingStep._meta.get_field("sent_on").formfield(label=label, initial=initial)
        field.validators.append(_not_in_the_future)
        self.fields[name] = field

    def days(self) -> dict[str, tuple[date | None, date | None]]:
        data = self.cleaned_data
        return {
            bid.id: (data[f"delivered_on{index}"] or data["to_all"], data[f"waived_on{index}"])
            for index, bid in enumerate(self.bids)
        }

    def clean(self) -> None:
        if self.errors:
            return
        sent, to_all = self.cleaned_data["sent_on"], self.cleaned_data["to_all"]
        if to_all and all(delivered != to_all for delivered, _waived in self.days().values()):
            text = _("Every participant already has another day below. Change or clear it there.")
            self.add_error("to_all", text)
            return
        for index, (delivered, waived) in enumerate(self.days().values()):
            step = Step(
                kind="selection_notice", sent_on=sent, delivered_on=delivered, waived_on=waived
            )
            for name, cause in step_problems(step):
                self.add_error(f"{name}{index}", cause)
