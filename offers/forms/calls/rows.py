"""A form with tables of rows, which are checked together and share one error summary."""

from typing import Any

from django import forms
from django.forms.formsets import DELETION_FIELD_NAME
from django.utils.translation import gettext as _

from offers.tariffs.prefixes import MAX_DIRECTIONS

BLANK_ROWS = 2


class ListField(forms.Field):
    """Several names in one box, between semicolons."""

    separator = "; "

    def prepare_value(self, value: Any) -> Any:
        return self.separator.join(value) if isinstance(value, list | tuple) else value

    def to_python(self, value: Any) -> list[str]:
        return [part.strip() for part in (value or "").split(";") if part.strip()]

    def has_changed(self, initial: Any, data: Any) -> bool:
        return (self.prepare_value(initial) or "") != (data or "").strip()


def rows_of(
    form: type[forms.Form], name: str, initial: list[dict[str, Any]], data: Any, **given: Any
) -> Any:
    """A formset with a few blank rows. A bound one holds only what was typed."""
    rows: Any = forms.formset_factory(
        form, extra=BLANK_ROWS, can_delete=True, can_delete_extra=False, max_num=10 * MAX_DIRECTIONS
    )
    formset = rows(data, prefix=name, initial=initial if data is None else None, form_kwargs=given)
    formset.saved_rows = initial
    return formset


class RowsForm(forms.Form):
    """A subclass sets `rows`, and checks their values as a whole in `clean_rows`."""

    rows: dict[str, Any]

    def clean(self) -> None:
        if not all([rows.is_valid() for rows in self.rows.values()]):  # noqa: C419 (check each)
            raise forms.ValidationError(_("Correct the marked rows."))
        if not self.errors:
            self.clean_rows({name: _kept(rows) for name, rows in self.rows.items()})

    def clean_rows(self, rows: dict[str, list[dict[str, Any]]]) -> None:
        raise NotImplementedError

    def field_errors(self) -> list[tuple[forms.BoundField, Any]]:
        every = [self, *(form for rows in self.rows.values() for form in rows)]
        return [(field, error) for form in every for field in form for error in field.errors]


def _kept(rows: Any) -> list[dict[str, Any]]:
    values = (dict(form.cleaned_data) for form in rows)
    return [row for row in values if row and not row.pop(DELETION_FIELD_NAME, False)]
