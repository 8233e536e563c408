"""A field's value as one text, which a page can carry, send back and show to a person."""

import json
from contextlib import suppress
from datetime import date, datetime, time
from html import unescape
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.datastructures import MultiValueDict
from django.utils.formats import localize_input
from django.utils.safestring import SafeData
from django.utils.translation import gettext as _

from offers.base.errors import InputError


def read_texts(packed: str | None) -> dict[str, str]:
    """The texts by field name that a page sent back as one JSON object."""
    try:
        texts = json.loads(packed or "{}")
        return {_sound(name): _sound(text) for name, text in texts.items()}
    except (ValueError, AttributeError, RecursionError):
        raise InputError(_("The form arrived damaged. Reload the page and try again.")) from None


def pack_texts(texts: dict[str, str]) -> str:
    return json.dumps(texts, ensure_ascii=False)


def takes_several(field: forms.Field) -> bool:
    return isinstance(field, forms.MultipleChoiceField | forms.ModelMultipleChoiceField)


def text_in(field: forms.Field, value: Any) -> str:
    """A saved value as a text. Several choices, or the boxes of one field, take a line each."""
    if isinstance(value, datetime | time):
        value = value.replace(microsecond=0)
    if isinstance(field, forms.MultiValueField):
        widget: Any = field.widget
        return "\n".join(map(text_in, field.fields, widget.decompress(value))) if value else ""
    prepared = field.prepare_value(value)
    if takes_several(field):
        return "\n".join(sorted(map(str, prepared or ())))
    return "" if prepared is None else str(prepared)


def sent_text(field: forms.Field, data: Any, name: str) -> str:
    """What was sent for a field, in the form that `text_in` gives."""
    sent = field.widget.value_from_datadict(data, MultiValueDict(), name)
    if isinstance(sent, list):
        parts = [str(part or "") for part in sent]
        return "\n".join(sorted(parts) if takes_several(field) else parts).rstrip("\n")
    return "" if sent is None else str(sent)


def put_text(field: forms.Field, data: "MultiValueDict[str, str]", name: str, text: str) -> None:
    """Change the data as if this text had been sent."""
    if isinstance(field, forms.MultiValueField):
        widget: Any = field.widget
        parts = iter(text.splitlines())
        for suffix in widget.widgets_names:
            data[name + suffix] = next(parts, "")
    else:
        data.setlist(name, text.splitlines() if takes_several(field) else [text])


def same(field: forms.Field, one: str, other: str) -> bool:
    """Browsers rewrite line ends and times, so the texts are compared as the field reads them."""
    if one.splitlines() == other.splitlines():
        return True
    if isinstance(field, forms.ChoiceField):
        return False
    try:
        texts = [text_in(field, _value(field, text)) for text in (one, other)]
    except ValidationError:
        return False
    return texts[0].splitlines() == texts[1].splitlines()


def as_read(field: forms.Field, text: str) -> str:
    """A field's text as a person reads it: a choice by its label."""
    if isinstance(field, forms.BooleanField):
        return _("yes") if text == "True" else _("no")
    if isinstance(field, forms.DateField | forms.DateTimeField | forms.SplitDateTimeField):
        with suppress(ValidationError):
            if isinstance(day := _value(field, text), date):
                return str(localize_input(day))
    if not text or not isinstance(field, forms.ChoiceField):
        return text
    choices: Any = field.choices
    labels = {str(key): label for key, label in choices}
    keys = text.splitlines() if takes_several(field) else [text]
    gone = _("(deleted)") if isinstance(field, forms.ModelChoiceField) else None
    return "; ".join(_plain(labels.get(key, gone or key)) for key in keys)


def _value(field: forms.Field, text: str) -> Any:
    if isinstance(field, forms.MultiValueField):
        return field.clean([*text.splitlines(), *[""] * len(field.fields)][: len(field.fields)])
    return field.to_python(text)


def _plain(label: Any) -> str:
    """Without the hint that a label may have in a tag after it."""
    if isinstance(label, SafeData):
        return unescape(str(label).partition("<")[0]).strip()
    return str(label)


def _sound(text: str) -> str:
    return text.encode(errors="replace").decode()
