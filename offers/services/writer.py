"""Validates and saves rows, and records each change in the history."""

import uuid
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from typing import Any, TypeVar

from django.core.exceptions import NON_FIELD_ERRORS, PermissionDenied, ValidationError
from django.db import IntegrityError, transaction
from django.db.models import CharField, Field, Model, ProtectedError, RestrictedError, Value
from django.db.models.deletion import Collector
from django.db.models.functions import Cast, Concat
from django.forms import BaseModelFormSet, ModelForm
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from offers.base.errors import InputError, quoted
from offers.base.formats import plain
from offers.models.base import TenderPart
from offers.models.history import HistoryEntry
from offers.models.people import User
from offers.models.tenders import Tender

M = TypeVar("M", bound=Model)
Action = HistoryEntry.Action
BATCH = 500


class Writer:
    """Given out by `editing`. Each method takes rows of one model.

    A history entry names a row by `str(row)`, so hand over many rows with their related objects
    already set or selected.
    """

    def __init__(self, tender: Tender, user: User | None) -> None:
        self.tender = tender
        self.user = user
        self.revision = uuid.uuid4()
        self.entries: list[HistoryEntry] = []
        self.replaced: list[Model] = []
        """The rows that were changed, as they were before."""
        self.deleted: list[Model] = []
        self.repriced: tuple[str, float] | None = None
        """Set by a write that changes only one bid's item prices: its code, and `sizes.growth`."""
        self._own_parents: set[tuple[type, object]] = set()

    def add(self, row: M) -> M:
        self.add_all([row])
        return row

    def add_all(self, rows: Sequence[M]) -> None:
        if not rows:
            return
        for row in rows:
            validate(row)
        try:
            with transaction.atomic():
                type(rows[0])._default_manager.bulk_create(rows, BATCH)
        except IntegrityError:
            raise _clash(rows) from None
        for row in rows:
            self.record(Action.ADDED, row, differences(None, row, _fields(row)))

    def change(self, row: Model, **values: Any) -> None:
        for name, value in values.items():
            setattr(row, name, value)
        self.update_all([row], values)

    def update_all(self, rows: Sequence[M], names: Iterable[str]) -> None:
        """Save the named fields and no others, so that a stale row undoes nobody's edit."""
        names = set(names)
        fields = [field for field in _fields(rows[0]) if field.name in names] if rows else []
        if not fields:
            return
        manager = type(rows[0])._default_manager
        related = [field.name for field in fields if field.is_relation]
        before = (manager.select_related(*related) if related else manager).in_bulk(
            [row.pk for row in rows]
        )
        changed = []
        for row in rows:
            if row.pk not in before:
                raise InputError(_("Someone has just deleted “%(row)s”.") % {"row": quoted(row)})
            validate(row)
            if details := differences(before[row.pk], row, fields):
                changed.append(row)
                self.replaced.append(before[row.pk])
                self.record(Action.CHANGED, row, details)
        try:
            with transaction.atomic():
                if len(changed) == 1:  # `bulk_update` would build a CASE for each field.
                    values = {field.name: getattr(changed[0], field.name) for field in fields}
                    manager.filter(pk=changed[0].pk).update(**values)
                else:
                    if "code" in names:
                        # Uniqueness is checked row by row, and one may take another's code.
                        spare = Concat(Value("\x01"), Cast("pk", CharField()))
                        manager.filter(pk__in=[row.pk for row in changed]).update(code=spare)
                    manager.bulk_update(changed, [field.name for field in fields], 100)
        except IntegrityError:
            raise _clash(changed) from None

    def delete(self, row: Model) -> None:
        self.delete_all([row])

    def delete_all(self, rows: Sequence[Model]) -> None:
        """What goes with a row, such as an item's prices, is recorded too."""
        if not rows:
            return
        try:
            deletion = _Deletion(rows)
        except (ProtectedError, RestrictedError) as error:
            blocker = next(iter(error.args[1]))
            raise InputError(
                _("This cannot be deleted while %(kind)s “%(row)s” depends on it.")
                % {"kind": blocker._meta.verbose_name, "row": quoted(blocker)}
            ) from None
        for row in deletion.rows():
            self.deleted.append(row)
            self.record(Action.DELETED, row, differences(row, None, _fields(row)))
        deletion.delete()

    def link(self, row: Model, name: str, others: Iterable[Model]) -> None:
        """Set a many-to-many field."""
        relation, others = getattr(row, name), list(others)
        before = list(relation.all())
        if set(before) != set(others):
            relation.set(others)
            names = ["; ".join(map(str, rows)) for rows in (before, others)]
            self.record(Action.CHANGED, row, {name: names})

    def save_form(self, form: "ModelForm[M]") -> M:
        row = form.instance
        if row._state.adding:
            self.add(row)
        else:
            self.update_all([row], form.changed_data)
        for field in row._meta.many_to_many:
            if field.name in form.changed_data:
                self.link(row, field.name, form.cleaned_data[field.name])
        return row

    def save_formset(self, formset: "BaseModelFormSet[Any, Any]") -> None:
        formset.save(commit=False)
        self.delete_all(formset.deleted_objects)
        for form in formset.forms:
            if form.has_changed() and form not in formset.deleted_forms:
                self.save_form(form)

    def note(self, sentence: str, **values: object) -> None:
        """Record an event. Mark the sentence with `gettext_noop`; it is translated when read."""
        details = {name: str(value) for name, value in values.items()}
        self.entries.append(self._entry(action=Action.EVENT, subject=sentence, details=details))

    def record(self, action: str, row: Model, details: dict[str, Any]) -> None:
        if isinstance(row, TenderPart):
            self._check_own(row)
        model = row._meta.model_name
        self.entries.append(
            self._entry(action=action, model=model, subject=str(row), details=details)
        )

    def _check_own(self, row: TenderPart) -> None:
        """Refuse a row of another tender, whose roles and lock have not been checked."""
        parent = (type(row), row.serializable_value(row.tender_path.partition("__")[0] or "pk"))
        if parent not in self._own_parents and row.owner.pk != self.tender.pk:
            raise PermissionDenied
        self._own_parents.add(parent)

    def _entry(self, **values: Any) -> HistoryEntry:
        user = self.user
        by = f"{user} ({user.username})" if user and user.get_full_name() else str(user or "")
        return HistoryEntry(tender=self.tender, by=by, batch=self.revision, **values)


class _Deletion(Collector):
    """Deletes rows, and tells beforehand what goes with them.

    Django has no public way to list that, and does not document `Collector`. This is its only use,
    to be checked when Django's upper bound in pyproject.toml is raised.
    """

    def __init__(self, rows: Sequence[Model]) -> None:
        super().__init__(using="default")
        self.collect(list(rows))

    def can_fast_delete(self, *args: Any, **kwargs: Any) -> bool:
        """Rows that are deleted fast are never listed."""
        return False

    def rows(self) -> Iterator[Model]:
        """As they are stored, without the links of many-to-many fields."""
        for model, going in self.data.items():
            if not model._meta.auto_created:
                pks = [row.pk for row in going]
                yield from model._default_manager.select_related().in_bulk(pks).values()


def validate(row: Model) -> None:
    """The model's own validation. The database checks relations and uniqueness."""
    try:
        row.clean_fields(exclude=[field.name for field in _fields(row) if field.is_relation])
        row.clean()
    except ValidationError as error:
        raise _refusal(row, error) from None


def differences(
    before: Model | None, after: Model | None, fields: "Iterable[Field[Any, Any]]"
) -> dict[str, list[Any]]:
    """The old and new value of each field that differs, as the history keeps them."""
    found = {}
    for field in fields:
        old, new = _kept(before, field), _kept(after, field)
        keys = {getattr(row, field.attname) for row in (before, after) if row and field.is_relation}
        if len(keys) > 1 or (old != new and not (old in (None, "") and new in (None, ""))):
            found[field.name] = [old, new]
    return found


def _fields(row: Model) -> "list[Field[Any, Any]]":
    return [field for field in row._meta.concrete_fields if not field.primary_key]


def _kept(row: Model | None, field: "Field[Any, Any]") -> Any:
    value = None if row is None else getattr(row, field.name)
    if value is None or isinstance(value, bool | int | list | dict):
        return value
    if isinstance(value, Decimal):
        return plain(value)
    return value.isoformat() if hasattr(value, "isoformat") else str(value)


def _clash(rows: Sequence[Model]) -> InputError:
    for row in rows:
        try:
            row.validate_constraints()
        except ValidationError as error:
            causes = error.error_dict.get(NON_FIELD_ERRORS, ())
            if any("code" in (cause.params or {}).get("unique_check", ()) for cause in causes):
                code = quoted(row.serializable_value("code"))
                error = ValidationError(_("“%(code)s” is used more than once.") % {"code": code})
            return _refusal(row, error)
    return InputError(_("Two of the rows have the same code."))


def _refusal(row: Model, error: ValidationError) -> InputError:
    by_field = getattr(error, "message_dict", None) or {NON_FIELD_ERRORS: error.messages}
    labels = {field.name: f", {field.verbose_name}" for field in _fields(row)}
    place = f"{capfirst(str(row._meta.verbose_name))} “{quoted(row)}”"
    return InputError(
        "\n".join(
            f"{place}{labels.get(name, '')}: {' '.join(causes)}"
            for name, causes in by_field.items()
        )
    )
