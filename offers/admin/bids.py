"""Suppliers, bids and their prices in the admin."""

from typing import Any

from django import forms
from django.contrib import admin
from django.utils.translation import gettext_lazy as _

from offers.admin.base import PartAdmin, PartInline, SharedAdmin, site
from offers.admin.tenders import BY_TENDER, INLINE_ROWS
from offers.models.bids import Bid, CallRate, StatedSampleTotal, Supplier, UnitPrice


@admin.register(Supplier, site=site)
class SupplierAdmin(SharedAdmin):
    list_display = ["name", "ico", "dic", "authority"]
    list_filter = ["foreign", ("authority", admin.RelatedOnlyFieldListFilter)]
    list_select_related = ["authority"]
    search_fields = ["name", "ico", "dic"]
    autocomplete_fields = ["authority"]

    def get_readonly_fields(self, request: Any, obj: Any = None) -> Any:
        return ["authority"] if obj else []


class PriceForm(forms.ModelForm):
    def clean(self) -> None:
        """A price that is typed no longer comes from the cell that it was imported from."""
        super().clean()
        if self.instance.source_cell and {"price", "item"} & set(self.changed_data):
            self.instance.source_cell = ""
            self.changed_data.append("source_cell")


class PriceInline(PartInline):
    model = UnitPrice
    form = PriceForm
    fields = ["item", "price", "stated_total"]
    autocomplete_fields = ["item"]

    def get_queryset(self, request: Any) -> Any:
        return super().get_queryset(request).select_related("item", "bid__supplier")


class RateInline(PartInline):
    model = CallRate


class StatedSampleInline(PartInline):
    model = StatedSampleTotal
    autocomplete_fields = ["row"]


@admin.register(Bid, site=site)
class BidAdmin(PartAdmin):
    list_display = ["supplier", "code", "lot__tender", "lot", "received_at", "exclusion_ground"]
    list_filter = [*BY_TENDER, ("excluded", admin.EmptyFieldListFilter)]
    list_select_related = ["supplier", "lot__tender"]
    search_fields = ["code", "supplier__name", "supplier__ico", "lot__tender__reference"]
    autocomplete_fields = ["lot", "supplier"]
    fieldsets = [
        (None, {"fields": ["lot", "code", "supplier", "vat_payer", "received_at", "notes"]}),
        (
            _("Currency and billing"),
            {"fields": ["currency", "exchange_rate", "billing"], "classes": ["collapse"]},
        ),
        (
            _("Totals that the supplier stated"),
            {
                "fields": [
                    ("stated_month_net", "stated_month_gross"),
                    ("stated_contract_net", "stated_contract_gross"),
                    "evaluate_on",
                    "evaluate_on_reason",
                ]
            },
        ),
        (_("Exclusion"), {"fields": ["exclusion_ground", "excluded"], "classes": ["collapse"]}),
    ]

    def get_inlines(self, request: Any, obj: Any) -> Any:
        calls = [RateInline, StatedSampleInline]
        return calls if obj and obj.prices.count() > INLINE_ROWS else [PriceInline, *calls]


@admin.register(UnitPrice, site=site)
class UnitPriceAdmin(PartAdmin):
    form = PriceForm
    fields = ["bid", "item", "price", "stated_total"]
    list_display = ["item", "bid", "price", "stated_total"]
    list_editable = ["price", "stated_total"]
    list_filter = [
        ("bid__lot__tender", admin.RelatedOnlyFieldListFilter),
        ("bid__supplier", admin.RelatedOnlyFieldListFilter),
    ]
    list_select_related = ["item", "bid__supplier"]
    search_fields = ["item__code", "item__name", "bid__supplier__name"]
    autocomplete_fields = ["bid", "item"]

    def get_changelist_form(self, request: Any, **kwargs: Any) -> Any:
        return super().get_changelist_form(request, form=PriceForm, **kwargs)
