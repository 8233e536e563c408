"""Notices that someone else saved while a form was open.

A form carries the texts that its user saw. If the saved texts now differ, nothing is written. The
form comes back with the other person's values in the fields that its user left alone.
"""

import json
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from offers.base.errors import InputError, quoted

CONFLICT = gettext_lazy(
    "Someone else saved changes while you were editing, so nothing of yours has been saved yet. "
    "Check their changes, and then save again."
)


def read_texts(packed: str | None) -> dict[str, str]:
    """The texts by field name that a page sent back as one JSON object."""
    try:
        texts = json.loads(packed or "{}")
        return {_sound(name): _sound(text) for name, text in texts.items()}
    except (ValueError, AttributeError, RecursionError):
        raise InputError(_("The form arrived damaged. Reload the page and try again.")) from None


def pack_texts(texts: dict[str, str]) -> str:
    return json.dumps({name: text for name, text in texts.items() if text}, ensure_ascii=False)


def text_in(field: forms.Field, value: Any) -> str:
    """A value as the field would send it back."""
    prepared = field.prepare_value(value)
    return "" if prepared is None else str(prepared)


def as_read(field: forms.Field, text: str) -> str:
    """A field's text as a person reads it: a choice by its label."""
    if isinstance(field, forms.BooleanField):
        return _("yes") if text == "True" else _("no")
    choices: Any = getattr(field, "choices", ())
    return next((str(label) for key, label in choices if text and str(key) == text), text)


def their_change(field: forms.Field, seen: str, saved: str) -> str:
    old, new = (quoted(as_read(field, text), 200) or _("empty") for text in (seen, saved))
    return _("Someone else changed this from “%(old)s” to “%(new)s”.") % {"old": old, "new": new}


class GuardedForm(forms.ModelForm):
    """A model's form that never overwrites what its user has not seen. Call `guard` last."""

    seen = forms.CharField(widget=forms.HiddenInput, required=False)

    def guard(self, *more: str) -> None:
        """`more` names saved fields that are not in `Meta.fields`."""
        self.conflicts: dict[str, str] = {}
        if self.instance._state.adding:
            return
        names = [name for name in (*(self._meta.fields or ()), *more) if name in self.fields]
        saved = {name: text_in(self.fields[name], self[name].initial) for name in names}
        self.initial["seen"] = pack_texts(saved)
        if not self.is_bound:
            return
        seen = read_texts(self.data.get("seen"))
        data = self.data = self.data.copy()  # type: ignore[attr-defined]
        data["seen"] = self.initial["seen"]
        for name, now in saved.items():
            field, before = self.fields[name], seen.get(name, "")
            if before != now:
                self.conflicts[name] = their_change(field, before, now)
            if _same(field, before, field.widget.value_from_datadict(data, {}, name)):
                data[name] = now

    def clean(self) -> dict[str, Any] | None:
        if self.conflicts:
            self.add_error(None, str(CONFLICT))
        for name, change in self.conflicts.items():
            self.add_error(name, change)
        return super().clean()

    def changed_values(self) -> dict[str, Any]:
        """The model's fields that the user changed."""
        names = [name for name in self.changed_data if name in (self._meta.fields or ())]
        return {name: getattr(self.instance, name) for name in names}


def _same(field: forms.Field, seen: str, typed: Any) -> bool:
    """Browsers rewrite line ends and times, so the texts are compared as the field reads them."""
    try:
        texts = [text_in(field, field.to_python(value)) for value in (seen, typed)]
    except ValidationError:
        return False
    return texts[0].splitlines() == texts[1].splitlines()


def _sound(text: str) -> str:
    return text.encode(errors="replace").decode()
