"""Notices that someone else saved while a form was open.

A page carries the texts that were saved when it was opened. If the saved texts now differ, nothing
is written. The form comes back with the other person's values in the fields that its user left
alone. In a table each row is compared by itself, and one that the user left alone is no conflict.
"""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from django import forms
from django.forms.formsets import DELETION_FIELD_NAME, INITIAL_FORM_COUNT, TOTAL_FORM_COUNT
from django.utils.datastructures import MultiValueDict
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from offers.base.errors import quoted
from offers.base.values import TEXT_LENGTH
from offers.forms.texts import (
    as_read,
    pack_texts,
    put_text,
    read_texts,
    same,
    sent_text,
    takes_several,
    text_in,
)
from offers.models.base import TenderPart

SHOWN = "shown"
"""The hidden field in which a page carries its saved texts."""
SEEN = "seen"
"""Its name in the grids and in `GuardedForm`, where it is required and may omit empty texts."""
CELL_PREFIX = "c-"
"""Of the names of a grid's cells."""
_SUGGESTED = ":suggested"

CONFLICT = gettext_lazy(
    "Someone else saved changes while you were editing, so nothing of yours has been saved yet. "
    "Check their changes, and then save again."
)


class Record(NamedTuple):
    """Something saved that a form or a button replaces, although no field holds it."""

    label: str
    text: str


class GuardedForm(forms.ModelForm):
    """A form whose page carries its saved texts as `seen`. No form needs this to be guarded."""

    def changed_values(self) -> dict[str, Any]:
        """The model's fields that the user changed."""
        names = [name for name in self.changed_data if name in (self._meta.fields or ())]
        return {name: getattr(self.instance, name) for name in names}


def reconcile(field: forms.Field, seen: str, saved: str, typed: str) -> tuple[str, str]:
    """The text that a field should now hold, and the other person's change if there is one."""
    if same(field, typed, saved):
        return saved, ""
    if same(field, seen, saved):
        return typed, ""
    if takes_several(field):
        before, theirs, mine = (set(text.splitlines()) for text in (seen, saved, typed))
        typed = "\n".join(sorted((theirs - (before - mine)) | (mine - before)))
    elif same(field, seen, typed):
        typed = saved
    return typed, _their_change(as_read(field, seen), as_read(field, saved))


def lost_rows(texts: Iterable[str]) -> str:
    return _("Some rows that you changed were deleted or moved. You had typed: %(texts)s") % {
        "texts": _listed(texts)
    }


def unsaved_typing(data: Any) -> str:
    """A sentence with what the user typed, for when there is no form left to come back to."""
    texts = _listed(typed_texts(data))
    return texts and _("Nothing was saved. You had typed: %(texts)s") % {"texts": texts}


def typed_texts(data: Any) -> list[str]:
    """What was sent that differs from what the page showed."""
    packed = data.get(SHOWN) or data.get(SEEN, "")
    seen = read_texts(packed) if packed.startswith("{") else {}
    if "cells" in data:
        data = read_texts(data["cells"])
    blank_cells = {name: "" for name in data if name.startswith(CELL_PREFIX)}
    return list(_typed(data, blank_cells | seen))


def guard_of(request: Any) -> "Guard":
    """The request's guard. `{% csrf_token %}` puts its texts into each form of the page."""
    if not hasattr(request, "guard"):
        request.guard = Guard(request.POST)
    return request.guard


class _Data(MultiValueDict):
    """A copy of what was sent, which the guard may change."""


class Guard:
    """Compares the forms of one page. Call it before they are validated."""

    def __init__(self, data: Any) -> None:
        self.data, self.name = data, SHOWN
        self.seen = read_texts(data.get(SHOWN))
        self.saved: dict[str, str] = {}
        self.tables: list[str] = []

    @property
    def packed(self) -> str:
        return pack_texts(self.saved) if self.saved else ""

    def check(self, form: forms.BaseForm, replaces: Record | None = None) -> None:
        """The page's form, with the formsets in its `rows`. A conflict makes it invalid."""
        if not getattr(form, "guarded", True):
            return
        if isinstance(form, GuardedForm):
            self.name = SEEN
            self.seen = read_texts(self.data.get(SEEN))
        changes = self._merge(form, self.seen)
        found, notes = [(form, changes)], [self.replaced(replaces)] if replaces else []
        tables = getattr(form, "rows", None)
        for table in tables.values() if isinstance(tables, Mapping) else ():
            if isinstance(table, forms.BaseFormSet):
                rows, lost = self._merge_table(table)
                found, notes = found + rows, notes + lost
        self._report(form, found, [*notes, self._lost_fields()])

    def check_rows(self, rows: Sequence[forms.BaseForm]) -> None:
        """Forms that are sent together, each for a row of its own."""
        found = [(row, self._merge_row(row, self.seen)) for row in rows]
        self._report(rows[0], found, [self._lost_fields()])

    def check_row(self, row: forms.BaseForm) -> None:
        """A row whose page has formsets, which are checked later."""
        self._report(row, [(row, self._merge_row(row, self.seen))], [])

    def check_formset(self, formset: Any) -> None:
        found, lost = self._merge_table(formset)
        if lost or any(changes for _row, changes in found):
            formset.non_form_errors().extend([str(CONFLICT), *lost])
            _mark(found)

    def show(self, form: forms.BaseForm) -> None:
        """An unbound form beside the page's own."""
        if getattr(form, "guarded", True):
            self._merge(form, {})

    def replaced(self, record: Record) -> str:
        """Carry the record in the page, and say how it has changed since, if it has."""
        name = ":record"
        self.saved[name] = record.text
        seen = self.seen.get(name, record.text)
        return "" if seen == record.text else f"{record.label}: {_their_change(seen, record.text)}"

    def _merge(self, form: Any, seen: Mapping[str, str]) -> dict[str, str]:
        """Put the other person's values into the form's data, and return their changes by field."""
        changes = {}
        for key, saved in _saved_texts(form).items():
            field, name = form.fields[key], form.add_prefix(key)
            self.saved[name] = saved
            if not form.is_bound:
                if (suggested := text_in(field, form[key].initial)) != saved:
                    self.saved[name + _SUGGESTED] = suggested
                continue
            typed = text = sent_text(field, form.data, name)
            if name in seen or self.name == SEEN:
                before = seen.get(name, "")
                text, change = reconcile(field, before, saved, typed)
                if change:
                    changes[key] = change
                    if same(field, typed, seen.get(name + _SUGGESTED, before)):
                        text = saved
            elif seen and name not in form.data and typed in ("", "False"):
                # The page did not have this field, so its blank is not the user's.
                text = saved
            if text != typed:
                form.data = _own(form.data)
                put_text(field, form.data, name, text)
        return changes

    def _merge_row(self, row: forms.BaseForm, seen: Mapping[str, str]) -> dict[str, str]:
        touched = row.is_bound and (
            _ticked_to_go(row.data, row.prefix) or _changed(row.fields, row.prefix, row.data, seen)
        )
        changes = self._merge(row, seen)
        return changes if touched else {}

    def _merge_table(self, formset: Any) -> tuple[list[Any], list[str]]:
        """Each row with its changes, and a note on each changed row that is gone."""
        self.tables.append(f"{formset.prefix}-")
        if not formset.is_bound:
            return [(row, self._merge(row, {})) for row in formset.initial_forms], []
        seen: Mapping[str, str] = {}
        lost: list[str] = []
        if self.seen and formset.management_form.is_valid():
            table = _Table(formset, self.seen)
            by_key = isinstance(formset, forms.BaseModelFormSet)
            lost = table.follow_keys() if by_key else table.follow_texts()
            seen = table.seen
        return [(row, self._merge_row(row, seen)) for row in formset.initial_forms], lost

    def _lost_fields(self) -> str:
        gone = {
            name: text
            for name, text in self.seen.items()
            if name not in self.saved and not name.startswith(tuple(self.tables))
        }
        texts = list(_typed(self.data, gone))
        return lost_rows(texts) if texts else ""

    def _report(self, form: forms.BaseForm, found: list[Any], notes: list[str]) -> None:
        notes = [note for note in notes if note]
        if form.is_bound and (notes or any(changes for _row, changes in found)):
            form.add_error(None, [str(CONFLICT), *notes])
            _mark(found)
            again = _("Choose the files again: the browser does not keep them.")
            for key in form.fields:
                if form.add_prefix(key) in form.files and key not in form.errors:
                    form.add_error(key, again)


class _Table:
    """Renumbers the rows of a bound formset, after someone else has added or deleted some."""

    def __init__(self, formset: Any, seen: Mapping[str, str]) -> None:
        self.formset, self.seen = formset, seen
        self.fields = formset.form.base_fields
        self.old = range(min(formset.initial_form_count(), formset.total_form_count()))
        self.new = range(len(self.old), formset.total_form_count())

    def follow_keys(self) -> list[str]:
        """Rows of a model are known by their keys, and one that was added is left out."""
        formset = self.formset
        present = {str(row.pk) for row in formset.get_queryset()}
        key = formset.model._meta.pk.name
        kept = [n for n in self.old if formset.data.get(self._name(n, key)) in present]
        gone = [n for n in sorted(set(self.old) - set(kept)) if self._was_changed(n)]
        notes = [lost_rows(self._as_typed(n)) for n in gone]
        self._renumber(kept, self.new)
        return notes

    def follow_texts(self) -> list[str]:
        """Other rows are known by all their texts, or else by the first, or by all the others."""
        formset = self.formset
        rows = getattr(formset, "saved_rows", formset.initial) or []
        saved = [
            [text_in(field, row.get(key, field.initial)) for key, field in self.fields.items()]
            for row in rows
        ]
        left = {n: [self.seen.get(self._name(n, key)) for key in self.fields] for n in self.old}
        sources: list[int | None] = [None] * len(saved)
        for part in (slice(None), slice(1), slice(1, None)):
            alike: dict[tuple[str | None, ...], list[int]] = {}
            for n, before in left.items():
                alike.setdefault(tuple(before[part]), []).append(n)
            for place, texts in enumerate(saved):
                if sources[place] is None and (found := alike.get(tuple(texts[part]))):
                    sources[place] = source = found.pop(0)
                    del left[source]
        gone = [n for n in left if self._was_changed(n)]
        note = _(
            "Someone else deleted or rewrote the row “%(row)s”, which you changed. Yours now "
            "stands last in its table. Empty it if it should go."
        )
        notes = [note % {"row": quoted(left[n][0] or "")} for n in gone]
        formset.initial = rows
        self._renumber(sources, [*gone, *self.new])
        return notes

    def _name(self, number: int, key: str) -> str:
        return f"{self.formset.add_prefix(number)}-{key}"

    def _was_changed(self, number: int) -> bool:
        prefix, data = self.formset.add_prefix(number), self.formset.data
        return not _ticked_to_go(data, prefix) and _changed(self.fields, prefix, data, self.seen)

    def _as_typed(self, number: int) -> list[str]:
        data = self.formset.data
        return [
            as_read(field, sent_text(field, data, self._name(number, key)))
            for key, field in self.fields.items()
        ]

    def _renumber(self, saved: Sequence[int | None], new: Sequence[int]) -> None:
        """The numbers under which the rows were sent, in their new order. None was not sent."""
        formset = self.formset
        places = {str(n): place for place, n in enumerate([*saved, *new]) if n is not None}
        in_row = re.compile(rf"((?:initial-)?{re.escape(formset.prefix)}-)([0-9]+)(-.+)")

        def moved(named: Iterable[tuple[str, Any]]) -> Iterator[tuple[str, Any]]:
            for name, value in named:
                if not (match := in_row.fullmatch(name)):
                    yield name, value
                elif match[2] in places:
                    yield f"{match[1]}{places[match[2]]}{match[3]}", value

        self.seen = dict(moved(self.seen.items()))
        formset.data = _Data(dict(moved(_own(formset.data).lists())))
        formset.files = MultiValueDict(dict(moved(_own(formset.files).lists())))
        formset.data[formset.add_prefix(INITIAL_FORM_COUNT)] = str(len(saved))
        formset.data[formset.add_prefix(TOTAL_FORM_COUNT)] = str(len(saved) + len(new))
        for cached in ("management_form", "forms"):
            vars(formset).pop(cached, None)


def _saved_texts(form: Any) -> dict[str, str]:
    """A model's fields are read from its row, as their `initial` may be only a suggestion."""
    values = {}
    if isinstance(form, forms.BaseModelForm):
        row, options = form.instance, form._meta
        if form.is_bound and not (row._state.adding or isinstance(row, TenderPart)):
            # No tender's lock covers an account, an authority or a supplier.
            held = type(row)._base_manager.select_for_update(no_key=True)
            row = held.filter(pk=row.pk).first() or row
        values = forms.model_to_dict(row, options.fields, options.exclude)
    return {
        key: text_in(field, values[key] if key in values else form[key].initial)
        for key, field in form.fields.items()
        if _holds_saved_text(form, key, field)
    }


def _holds_saved_text(form: Any, key: str, field: forms.Field) -> bool:
    widget = field.widget
    if widget.is_hidden or widget.needs_multipart_form or isinstance(widget, forms.PasswordInput):
        return False
    is_new = not isinstance(form, forms.BaseModelForm) or form.instance._state.adding
    computed_default = is_new and callable(form.initial.get(key, field.initial))
    computed_default |= is_new and field.show_hidden_initial
    return not (field.disabled or computed_default or key == DELETION_FIELD_NAME)


def _changed(
    fields: Mapping[str, forms.Field], prefix: str | None, data: Any, seen: Mapping[str, str]
) -> bool:
    names = {f"{prefix}-{key}" if prefix else key: field for key, field in fields.items()}
    return any(
        name in seen and not same(field, seen[name], sent_text(field, data, name))
        for name, field in names.items()
    )


def _ticked_to_go(data: Any, prefix: str | None) -> bool:
    return bool(data.get(f"{prefix}-{DELETION_FIELD_NAME}"))


def _typed(data: Any, seen: Mapping[str, str]) -> Iterator[str]:
    """The texts that differ from what was shown, where their fields are not known any more."""
    for name, before in seen.items():
        text = data.get(name, "")
        is_tick = before in ("True", "False") or text == "on"
        if text and not is_tick and text.splitlines() != before.splitlines():
            yield text


def _mark(found: Iterable[tuple[forms.BaseForm, dict[str, str]]]) -> None:
    for form, changes in found:
        for key, change in changes.items():
            form.add_error(key, change)


def _own(data: Any) -> _Data:
    if isinstance(data, _Data):
        return data
    if isinstance(data, MultiValueDict):
        return _Data({name: list(texts) for name, texts in data.lists()})
    return _Data({name: v if isinstance(v, list) else [v] for name, v in data.items()})


def _their_change(seen: str, saved: str) -> str:
    old, new = (quoted(text, TEXT_LENGTH) or _("empty") for text in (seen, saved))
    return _("Someone else changed this from “%(old)s” to “%(new)s”.") % {"old": old, "new": new}


def _listed(texts: Iterable[str]) -> str:
    return "; ".join(quoted(text, TEXT_LENGTH) for text in texts if text)
