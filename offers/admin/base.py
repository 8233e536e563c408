"""Holds the admin to the same roles, lock, validation, conflicts and history as the pages."""

import re
from collections.abc import Iterable, Iterator
from contextlib import nullcontext
from typing import Any

from django import forms
from django.contrib import admin, messages
from django.contrib.admin.utils import unquote
from django.db import transaction
from django.db.models import Model, Q, QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext_lazy as _

from offers.base.errors import InputError
from offers.forms.conflicts import SHOWN, guard_of, unsaved_typing
from offers.models import fields, search
from offers.models.base import TenderPart
from offers.models.bids import Supplier
from offers.models.people import Authority, Role, User
from offers.models.tenders import Tender
from offers.services.access import role_on, visible_tenders
from offers.services.editing import editing
from offers.services.shared import change_shared
from offers.services.transfer.copying import grouped


class TenderappSite(admin.AdminSite):
    site_header = _("Tenderapp administration")
    site_title = "Tenderapp"
    index_title = _("Data entry")

    def get_urls(self) -> Any:
        """Without the "view on site" redirect, which answers for any row to any member of staff."""
        return [url for url in super().get_urls() if getattr(url, "name", "") != "view_on_site"]


site = TenderappSite()


def visible(model: type[Model], user: User, least: Role = Role.OBSERVER) -> QuerySet[Any]:
    """The rows of any model that the user may know of."""
    rows = model._default_manager.all()
    if user.is_superuser:
        return rows
    if issubclass(model, TenderPart):
        return rows.filter(**{f"{model.tender_path or 'pk'}__in": visible_tenders(user, least)})
    if model is Supplier:
        # Who has bid is known only to the people of that tender.
        known = Q(bids=None) | Q(bids__lot__tender__in=visible_tenders(user))
        rows = rows.filter(pk__in=Supplier.objects.filter(known))
    own = "pk" if model is Authority else "authority"
    return rows.filter(**{own: user.authority_id}) if user.authority_id else rows.none()


def may_edit(request: Any, row: TenderPart | None) -> bool:
    if row is None or row.pk is None:
        return request.user.is_staff
    return role_on(request.user, row.owner) == Role.OFFICER and not row.owner.locked


def _lock_tenders_of(model: Any, rows: Iterable[Any]) -> None:
    if issubclass(model, TenderPart):
        tenders = model.objects.filter(pk__in=rows).values(model.tender_path or "pk")
        list(Tender.objects.filter(pk__in=tenders).select_for_update().order_by("pk"))


def _guarded_formset(request: HttpRequest, formset: Any) -> Any:
    class Guarded(formset):
        def __init__(self, *args: Any, **kwargs: Any) -> None:
            super().__init__(*args, **kwargs)
            guard_of(request).check_formset(self)

    return Guarded


class TenderAccessMixin(admin.options.BaseModelAdmin):
    """What a model's pages and its inlines share."""

    formfield_overrides = {
        fields.LongTextField: {"widget": forms.Textarea({"rows": 3, "cols": 70})},
        fields.CodeField: {"widget": forms.TextInput({"size": 14})},
    }

    def view_on_site(self, obj: Any) -> Any:
        return obj.get_absolute_url() if hasattr(obj, "get_absolute_url") else None

    def get_queryset(self, request: Any) -> QuerySet[Any]:
        return visible(self.model, request.user).order_by(*self.model._meta.ordering or ["pk"])

    def formfield_for_foreignkey(self, db_field: Any, request: Any, **kwargs: Any) -> Any:
        kwargs.setdefault("queryset", visible(db_field.related_model, request.user, Role.OFFICER))
        return super().formfield_for_foreignkey(db_field, request, **kwargs)

    def formfield_for_manytomany(self, db_field: Any, request: Any, **kwargs: Any) -> Any:
        kwargs.setdefault("queryset", visible(db_field.related_model, request.user, Role.OFFICER))
        return super().formfield_for_manytomany(db_field, request, **kwargs)

    def lookup_allowed(self, lookup: str, value: str, request: Any = None) -> bool:
        """A filter on what refers to a row would tell of tenders that the user may not see."""
        reverse_relations = {relation.name for relation in self.model._meta.related_objects}
        return lookup.partition("__")[0] not in reverse_relations and super().lookup_allowed(
            lookup, value, request
        )

    def has_module_permission(self, request: Any) -> bool:
        return request.user.is_staff

    def has_view_permission(self, request: Any, obj: Any = None) -> bool:
        return request.user.is_staff

    def has_change_permission(self, request: Any, obj: Any = None) -> bool:
        return may_edit(request, obj)

    def has_delete_permission(self, request: Any, obj: Any = None) -> bool:
        return may_edit(request, obj)


class PartInline(TenderAccessMixin, admin.TabularInline):
    extra = 0

    def has_add_permission(self, request: Any, obj: Any = None) -> bool:
        return may_edit(request, obj)


class BaseAdmin(TenderAccessMixin, admin.ModelAdmin):
    def has_add_permission(self, request: Any) -> bool:
        return request.user.is_staff

    def log_addition(self, *args: Any, **kwargs: Any) -> Any:
        """The tender's history is the one record. Django's would outlive a user's access."""

    log_change = log_deletions = log_addition

    def get_search_fields(self, request: HttpRequest) -> Any:
        return [f"{name}__{search.LOOKUP}" for name in self.search_fields]

    def get_sortable_by(self, request: HttpRequest) -> Any:
        """Amounts are stored as text, which would sort 100 before 20."""
        amounts = {f.name for f in self.opts.fields if isinstance(f, fields.AmountField)}
        return [name for name in self.get_list_display(request) if name not in amounts]

    def changeform_view(
        self, request: HttpRequest, object_id: str | None = None, *args: Any, **kwargs: Any
    ) -> HttpResponse:
        """Some refusals come only as the rows are saved. Show those on the form as it was typed."""
        with transaction.atomic() if request.method == "POST" else nullcontext():
            if object_id and SHOWN in request.POST:
                if not (row := self.get_object(request, unquote(object_id))):
                    raise Http404
                _lock_tenders_of(self.model, [row.pk])
            try:
                return super().changeform_view(request, object_id, *args, **kwargs)
            except InputError as error:
                request.refusal = str(error)  # type: ignore[attr-defined]
                return super().changeform_view(request, object_id, *args, **kwargs)

    def get_form(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        form: Any = super().get_form(request, *args, **kwargs)

        class Guarded(form):
            def __init__(self, *args: Any, **kwargs: Any) -> None:
                super().__init__(*args, **kwargs)
                guard_of(request).check_row(self)

            def clean(self) -> Any:
                if refusal := getattr(request, "refusal", ""):
                    raise forms.ValidationError(refusal.splitlines())
                return super().clean()

        return Guarded

    def get_formsets_with_inlines(self, request: HttpRequest, obj: Any = None) -> Iterator[Any]:
        for formset, inline in super().get_formsets_with_inlines(request, obj):
            yield _guarded_formset(request, formset), inline

    def get_changelist_formset(self, request: HttpRequest, **kwargs: Any) -> Any:
        formset = super().get_changelist_formset(request, **kwargs)
        if SHOWN in request.POST:
            key = re.compile(rf"{formset.get_default_prefix()}-[0-9]+-{self.opts.pk.name}")
            sent = [request.POST.get(name, "") for name in request.POST if key.fullmatch(name)]
            rows = self.get_queryset(request).filter(pk__in=filter(str.isdecimal, sent))
            _lock_tenders_of(self.model, rows.values("pk"))
        return _guarded_formset(request, formset)

    def changelist_view(self, request: HttpRequest, extra_context: Any = None) -> HttpResponse:
        try:
            with transaction.atomic() if request.method == "POST" else nullcontext():
                response = super().changelist_view(request, extra_context)
        except InputError as error:
            messages.error(request, str(error))
            messages.warning(request, unsaved_typing(request.POST))
            return redirect(request.get_full_path())
        listing = getattr(response, "context_data", {}).get("cl")
        if listing and listing.formset and listing.formset.is_bound:
            # Django pairs rows and forms by position, and the list may have changed meanwhile.
            sent = [form.instance for form in listing.formset.forms]
            if all(row and row.pk for row in sent):
                listing.result_list = sent
        return response


class PartAdmin(BaseAdmin):
    """The admin of anything that belongs to a tender."""

    def get_readonly_fields(self, request: HttpRequest, obj: Any = None) -> Any:
        """A row stays with the parent that it was made for."""
        parent = self.model.tender_path.partition("__")[0] or "authority"
        return [*super().get_readonly_fields(request, obj), *([parent] if obj else [])]

    def history_view(self, request: HttpRequest, object_id: str, extra_context: Any = None) -> Any:
        if not (row := self.get_object(request, object_id)):
            raise Http404
        return redirect("history", row.owner.pk)

    def save_model(self, request: HttpRequest, obj: Any, form: Any, change: bool) -> None:
        """The row is saved with its inlines, so that the tender is checked once, as a whole."""

    def save_related(self, request: Any, form: Any, formsets: Any, change: bool) -> None:
        with editing(form.instance.owner, request.user) as writer:
            writer.save_form(form)
            for formset in formsets:
                writer.save_formset(formset)

    def delete_model(self, request: HttpRequest, obj: Any) -> None:
        self.delete_queryset(request, [obj])

    def delete_queryset(self, request: Any, queryset: Any) -> None:
        for tender, rows in grouped(queryset, lambda row: row.owner).items():
            with editing(tender, request.user) as writer:
                writer.delete_all(rows)


class SharedAdmin(BaseAdmin):
    """The admin of what an authority's tenders share."""

    def has_change_permission(self, request: Any, obj: Any = None) -> bool:
        return request.user.is_superuser or visible_tenders(request.user, Role.OFFICER).exists()

    def has_add_permission(self, request: Any) -> bool:
        return self.has_change_permission(request)

    def has_delete_permission(self, request: Any, obj: Any = None) -> bool:
        """The confirmation would list the bids of tenders that the user may not see."""
        return request.user.is_superuser

    def save_model(self, request: Any, obj: Supplier | Authority, form: Any, change: bool) -> None:
        if change:
            change_shared(user=request.user, row=obj, names=form.changed_data)
        else:
            obj.save()
