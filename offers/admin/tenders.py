"""Authorities, tenders, lots and items in the admin."""

from typing import Any

from django import forms
from django.contrib import admin
from django.utils.translation import gettext_lazy as _
from django.utils.translation import gettext_noop

from offers.admin.base import PartAdmin, PartInline, SharedAdmin, may_edit, site
from offers.base.errors import InputError
from offers.forms.tenders import DELETED_WITH_IT
from offers.models.awards import Combination
from offers.models.bids import Bid
from offers.models.people import Authority, Membership, Role
from offers.models.tenders import Item, Lot, SampleRow, Site, Tender
from offers.services.currencies import tender_relabelling
from offers.services.deleting import delete_tender
from offers.services.editing import editing
from offers.services.reading import read_checked
from offers.services.setup import check_rates_still_fit

INLINE_ROWS = 100
"""Longer lists are edited in their own paged list, not inside their parent's form."""

BY_TENDER: list[Any] = [("lot__tender", admin.RelatedOnlyFieldListFilter)]


@admin.register(Authority, site=site)
class AuthorityAdmin(SharedAdmin):
    list_display = ["__str__", "ico", "vat_payer"]
    search_fields = ["name", "ico"]

    def has_add_permission(self, request: Any) -> bool:
        return request.user.is_superuser


class LotInline(PartInline):
    model = Lot
    fields = ["code", "name", "estimated_value"]
    show_change_link = True


class CombinationInline(PartInline):
    model = Combination
    fields = ["bids", "percent"]

    def get_formset(self, request: Any, obj: Any = None, **kwargs: Any) -> Any:
        bids = Bid.objects.filter(lot__tender=obj).select_related("lot", "supplier")
        choices = [(bid.code, f"{bid} – {bid.lot}") for bid in bids.order_by("supplier", "lot")]

        class Form(forms.ModelForm):
            bids = forms.MultipleChoiceField(label=_("Bids"), choices=choices)

        return super().get_formset(request, obj, form=Form, **kwargs)


@admin.register(Tender, site=site)
class TenderAdmin(PartAdmin):
    list_display = ["title", "reference", "authority", "changed_at"]
    list_filter = [("authority", admin.RelatedOnlyFieldListFilter), "kind"]
    list_select_related = ["authority"]
    search_fields = ["title", "reference"]
    autocomplete_fields = ["authority"]
    fieldsets = [
        (None, {"fields": ["authority", "title", "reference", "notes"]}),
        (_("Procedure"), {"fields": ["kind", "subject", "started_on", "deadline"]}),
        (_("Contract"), {"fields": ["months", "currency", "estimated_value", "billing"]}),
        (_("Evaluation"), {"fields": ["vat_rate", "vat_rounding", "compare", "period"]}),
        (
            _("Way of awarding"),
            {
                "fields": [
                    *("pricing", "price_unit", "ranking"),
                    *("suppliers_per_lot", "max_lots_per_supplier"),
                ],
                "classes": ["collapse"],
            },
        ),
    ]

    def get_inlines(self, request: Any, obj: Any) -> Any:
        return [LotInline, CombinationInline] if obj and obj.lots.count() > 1 else [LotInline]

    def has_delete_permission(self, request: Any, obj: Any = None) -> bool:
        """One at a time, and only before its first report."""
        return bool(obj) and may_edit(request, obj) and not obj.versions.exists()

    def get_deleted_objects(self, objs: Any, request: Any) -> Any:
        """Django would refuse for the bids and the history, which go only with their tender."""
        return [*map(str, objs), [str(DELETED_WITH_IT)]], {}, set(), []

    def delete_model(self, request: Any, obj: Any) -> None:
        delete_tender(tender=obj, user=request.user)

    def save_model(self, request: Any, obj: Any, form: Any, change: bool) -> None:
        if not change:
            obj.save()
            Membership.objects.create(tender=obj, user=request.user, role=Role.OFFICER)

    def save_related(self, request: Any, form: Any, formsets: Any, change: bool) -> None:
        if change and "currency" in form.changed_data:
            _check_currency(form.instance)
        super().save_related(request, form, formsets, change)
        if not change:
            with editing(form.instance, request.user) as writer:
                writer.note(gettext_noop("The tender was created."))
                if not form.instance.lots.exists():
                    writer.add(Lot(tender=form.instance))


def _check_currency(tender: Tender) -> None:
    """`tender` has its new currency, which is not saved yet."""
    facts = read_checked(tender)
    if warning := tender_relabelling(facts, tender.currency):
        where = _("To confirm that, change the currency on the tender's Set-up page.")
        raise InputError(f"{warning} {where}")
    if facts.currency != tender.currency:
        check_rates_still_fit(tender)


class ItemInline(PartInline):
    model = Item
    fields = ["code", "name", "unit", "quantity", "per", "section", "vat_rate", "max_price"]
    show_change_link = True

    def get_fields(self, request: Any, obj: Any = None) -> Any:
        """The rare columns are otherwise on the item's own page."""
        rare = obj and obj.items.exclude(list_price=None, deduction=False).exists()
        return [*self.fields, "list_price", "deduction"] if rare else self.fields


class SampleInline(PartInline):
    model = SampleRow
    fields = ["code", "name", "direction", "calls", "seconds", "section"]


@admin.register(Lot, site=site)
class LotAdmin(PartAdmin):
    list_display = ["__str__", "tender"]
    list_filter = [("tender", admin.RelatedOnlyFieldListFilter)]
    list_select_related = ["tender"]
    search_fields = ["code", "name", "tender__title", "tender__reference"]
    autocomplete_fields = ["tender"]

    def get_inlines(self, request: Any, obj: Any) -> Any:
        too_many = obj and obj.items.count() > INLINE_ROWS
        return [SampleInline] if too_many else [ItemInline, SampleInline]


class SiteInline(PartInline):
    model = Site
    fields = ["town", "street", "postcode", "count", "numbers"]


@admin.register(Item, site=site)
class ItemAdmin(PartAdmin):
    list_display = ["code", "name", "quantity", "unit", "per", "section", "lot__tender"]
    list_filter = [*BY_TENDER, "per"]
    list_select_related = ["lot__tender"]
    search_fields = ["code", "name", "lot__tender__reference"]
    autocomplete_fields = ["lot"]
    inlines = [SiteInline]


@admin.register(SampleRow, site=site)
class SampleRowAdmin(PartAdmin):
    list_display = ["code", "name", "direction", "calls", "seconds", "lot__tender"]
    list_filter = BY_TENDER
    list_select_related = ["lot__tender"]
    search_fields = ["code", "name", "direction"]
    autocomplete_fields = ["lot"]
