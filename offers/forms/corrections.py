"""The question that the price grid and the import ask before they change a recorded bid."""

from dataclasses import replace
from datetime import date
from typing import Any, NamedTuple

from django import forms
from django.utils.html import format_html
from django.utils.translation import gettext as _

from offers.base.values import TEXT_LENGTH, check_day
from offers.evaluation.alterations import Alteration, came_from_file
from offers.evaluation.changes import Change
from offers.evaluation.wording import correction_outcome
from offers.forms.conditional import ConditionallyRequired, ConditionalTextField
from offers.models.fields import validated
from offers.services.corrections import MEND
from offers.services.imports.drafts import fingerprint

CHANGES_SHOWN = 200


class Answer(NamedTuple):
    """`change` is MEND or a kind of correction. It is blank where nothing was asked."""

    change: str = ""
    reason: str = ""
    on: date | None = None


class Listing(NamedTuple):
    """What one answer would change."""

    changes: list[Change]
    total: int
    deviations: list[str]


class _DayField(ConditionallyRequired, forms.DateField):
    def to_python(self, value: Any) -> Any:
        return validated(check_day, super().to_python(value))


class Question:
    """Adds its fields to a form, with `suffix` after their names. No answer is preselected."""

    def __init__(self, form: forms.BaseForm, alteration: Alteration, suffix: str = "") -> None:
        self.form, self.alteration, self.suffix = form, alteration, suffix
        self.needs_reason = came_from_file(alteration.bid)
        self.currency = alteration.bid.currency or alteration.tender.currency
        fields = {
            "change": forms.ChoiceField(
                label=_("What is this change?"),
                choices=self._choices(),
                widget=forms.RadioSelect,
                error_messages={"required": _("Choose one. Nothing is saved yet.")},
            ),
            "reason": ConditionalTextField(
                label=_("Reason for the change"),
                help_text=_("The report quotes it."),
                max_length=TEXT_LENGTH,
                widget=forms.Textarea({"rows": 2}),
            ),
            "on": _DayField(
                label=_("Day on which the supplier's figures came"),
                widget=forms.DateInput({"type": "date"}, "%Y-%m-%d"),
            ),
        }
        form.fields |= {name + suffix: field for name, field in fields.items()}

    @property
    def fields(self) -> dict[str, forms.BoundField]:
        return {name: self.form[name + self.suffix] for name in Answer._fields}

    @property
    def fingerprint(self) -> str:
        """Stands for the figures that the question shows."""
        return fingerprint(self.alteration.changes, self.alteration.corrected)

    @property
    def as_mend(self) -> Listing:
        return _listing(self.alteration.changes, self.alteration.deviation_changes)

    @property
    def as_correction(self) -> Listing | None:
        """None where the mend's list tells the same, as it usually does."""
        each = self.alteration
        same = (
            set(each.corrected) <= set(each.changes)
            and all(change.new is not None for change in each.changes)
            and each.corrected_deviations == each.deviation_changes
            and each.steps["correction"].before == replace(each.bid, corrections=())
        )
        if same or not each.corrects:
            return None
        return _listing(each.corrected, each.corrected_deviations)

    def read(self) -> Answer:
        """Call it from the form's `clean`. What is missing or wrong becomes the field's error."""
        change, reason, on = (self._cleaned(name) for name in Answer._fields)
        mend = change == MEND
        if change and not mend and not self.alteration.corrects:
            self._refuse("change", self._nothing_new())
        elif change:
            if not reason and (self.needs_reason or not mend):
                self._refuse("reason", _("Give the reason."))
            if not on and not mend:
                self._refuse("on", _("Give the day."))
        return Answer(change or "", reason or "", on)

    def _cleaned(self, name: str) -> Any:
        field = self.fields[name]
        try:
            return field.field.clean(field.data)
        except forms.ValidationError as error:
            self.form.add_error(field.name, error)
            return None

    def _refuse(self, name: str, message: str) -> None:
        if name + self.suffix not in self.form.errors:
            self.form.add_error(name + self.suffix, message)

    def _choices(self) -> list[tuple[str, str]]:
        each = self.alteration
        names = {
            MEND: _("It mends our own entry"),
            "correction": _("The supplier's correction"),
            "new_offer": _("The supplier's new offer"),
        }
        hints = {MEND: _("The bid had these figures all along. They replace the saved ones.")}
        for kind, step in each.steps.items():
            hints[kind] = correction_outcome(step, each.tender)
            if not each.corrects:
                hints[kind] = self._nothing_new()
            elif not step.stands:
                hints[kind] += " " + _("This must be settled before the evaluation is finalised.")
        return [
            (key, format_html('{} <span class="hint">{}</span>', names[key], hint))
            for key, hint in hints.items()
        ]

    def _nothing_new(self) -> str:
        return _("No unit price, rate or total differs from the bid as it is evaluated now.")


def _listing(changes: list[Change], deviations: list[str]) -> Listing:
    return Listing(changes[:CHANGES_SHOWN], len(changes), deviations[:CHANGES_SHOWN])
