"""Suppliers, bids and their prices in the admin."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from django import forms
from django.contrib import admin, messages
from django.shortcuts import redirect
from django.utils.translation import gettext_lazy as _

from offers.admin.base import PartAdmin, PartInline, SharedAdmin, site
from offers.admin.tenders import BY_TENDER, INLINE_ROWS
from offers.base.errors import InputError, quoted
from offers.base.formats import percent
from offers.evaluation import tender as core
from offers.evaluation.alterations import Alteration, came_from_file
from offers.evaluation.sentences import filled
from offers.evaluation.wording import discount_name
from offers.models.awards import Discount
from offers.models.bids import Bid, CallRate, JointBidder, StatedSampleTotal, Supplier, UnitPrice
from offers.models.corrections import Correction, Deviation, Reentry
from offers.models.fields import typed_number
from offers.models.people import User
from offers.services.currencies import bid_relabelling
from offers.services.editing import editing
from offers.services.reading import read_checked
from offers.services.transfer.copying import grouped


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


class DiscountInline(PartInline):
    model = Discount


class RateInline(PartInline):
    model = CallRate


class StatedSampleInline(PartInline):
    model = StatedSampleTotal
    autocomplete_fields = ["row"]


class JointBidderInline(PartInline):
    model = JointBidder


class DeviationInline(PartInline):
    model = Deviation
    autocomplete_fields = ["item", "row"]

    def get_queryset(self, request: Any) -> Any:
        return super().get_queryset(request).filter(correction=None)


class ReadOnlyInline(PartInline):
    def has_add_permission(self, request: Any, obj: Any = None) -> bool:
        return False

    has_change_permission = has_delete_permission = has_add_permission


class CorrectionInline(ReadOnlyInline):
    model = Correction
    fields = ["kind", "on", "reason", "prices"]
    readonly_fields = ["prices"]

    @admin.display(description=_("corrected prices"))
    def prices(self, row: Correction) -> str:
        rows = row.correctedprice_set.select_related("item")[:INLINE_ROWS] if row.pk else ()
        listed = [f"{each.item}: {typed_number(each.price)}" for each in rows]
        for off in row.correcteddiscount_set.all() if row.pk else ():
            listed.append(f"{discount_name(off.section)}: {percent(off.percent)}")
        return "; ".join(listed)


class ReentryInline(ReadOnlyInline):
    model = Reentry


@contextmanager
def _first_entry_only(user: User, bids: Iterable[Bid]) -> Iterator[None]:
    """Undo and refuse a change to one tender's bids that the pages would have asked about."""
    if not (saved := [bid for bid in bids if bid.pk]):
        yield
        return
    with editing(saved[0].owner, user) as writer:
        facts, before = _stored(writer.tender)
        yield
        _facts, after = _stored(writer.tender)
        for pk in {bid.pk for bid in saved}:
            _check_change(facts, before[pk], after[pk])


def _stored(tender: Any) -> tuple[core.Tender, dict[int, core.Bid]]:
    facts = read_checked(tender)
    pks = dict(Bid.objects.filter(lot__tender=tender).values_list("code", "pk"))
    return facts, {pks[bid.id]: bid for bid in facts.bids}


def _check_change(facts: core.Tender, before: core.Bid, after: core.Bid) -> None:
    if warning := bid_relabelling(facts, before, after.currency):
        where = _(
            "To confirm that, change the currency on the page “Details and files” of the bid."
        )
        raise InputError(f"{warning} {where}")
    if Alteration(facts, before, replace(after, deviations=before.deviations)).needs_answer:
        message = _(
            "This would change the submitted bid of %(bid)s. Use “Edit the prices” on the bid's "
            "page, which asks whether it mends our entry or is the supplier's correction."
        )
        raise InputError(filled(str(message), {"bid": quoted(before.supplier.name)}))
    if came_from_file(before) and not set(before.deviations) <= set(after.deviations):
        raise InputError(
            _(
                "A deviation of an imported bid cannot be changed here. Settle its finding, or "
                "import the bid again."
            )
        )


@admin.register(Bid, site=site)
class BidAdmin(PartAdmin):
    list_display = ["supplier", "code", "lot__tender", "lot", "received_at", "exclusion_ground"]
    list_filter = [*BY_TENDER, ("excluded", admin.EmptyFieldListFilter)]
    list_select_related = ["supplier", "lot__tender"]
    search_fields = ["code", "supplier__name", "supplier__ico", "lot__tender__reference"]
    autocomplete_fields = ["lot", "supplier"]
    fieldsets = [
        (
            None,
            {
                "fields": [
                    "lot",
                    "code",
                    "supplier",
                    "vat_payer",
                    "received_at",
                    "withdrawn_on",
                    "notes",
                ]
            },
        ),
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
        inlines: list[Any] = [RateInline, StatedSampleInline, JointBidderInline]
        if not obj or obj.prices.count() <= INLINE_ROWS:
            inlines.insert(0, PriceInline)
        if obj and (obj.discounts.exists() or obj.lot.items.exclude(list_price=None).exists()):
            inlines.insert(0, DiscountInline)
        if not obj or obj.deviations.count() <= INLINE_ROWS:
            inlines.append(DeviationInline)
        if obj and obj.corrections.exists():
            inlines.append(CorrectionInline)
        if obj and obj.reentries.exists():
            inlines.append(ReentryInline)
        return inlines

    def save_related(self, request: Any, form: Any, formsets: Any, change: bool) -> None:
        with _first_entry_only(request.user, [form.instance]):
            super().save_related(request, form, formsets, change)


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

    def save_related(self, request: Any, form: Any, formsets: Any, change: bool) -> None:
        with _first_entry_only(request.user, [form.instance.bid]):
            super().save_related(request, form, formsets, change)

    def delete_queryset(self, request: Any, queryset: Any) -> None:
        for rows in grouped(queryset, lambda row: row.owner).values():
            with _first_entry_only(request.user, [row.bid for row in rows]):
                super().delete_queryset(request, rows)

    def delete_view(self, request: Any, object_id: str, extra_context: Any = None) -> Any:
        try:
            return super().delete_view(request, object_id, extra_context)
        except InputError as error:
            messages.error(request, str(error))
            return redirect("admin:offers_unitprice_changelist")
