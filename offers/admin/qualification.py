"""Requirements and the bids' dossiers in the admin."""

from typing import Any

from django import forms
from django.contrib import admin
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from offers.admin.base import PartAdmin, site
from offers.models.qualification import (
    Clarification,
    Document,
    Reference,
    Requirement,
    check_requirements,
)
from offers.services.qualification import has_bytes, save_document

BY_TENDER: list[Any] = [("bid__lot__tender", admin.RelatedOnlyFieldListFilter)]


@admin.register(Requirement, site=site)
class RequirementAdmin(PartAdmin):
    list_display = ["name", "code", "kind", "tender"]
    list_filter = [("tender", admin.RelatedOnlyFieldListFilter), "kind"]
    list_select_related = ["tender"]
    search_fields = ["name", "code", "tender__title", "tender__reference"]
    autocomplete_fields = ["tender", "lot"]


class LinkedForm(forms.ModelForm):
    def clean(self) -> None:
        super().clean()
        bid = self.instance.bid if self.instance.pk else self.cleaned_data.get("bid")
        if bid:
            check_requirements(bid, self.cleaned_data.get("requirements", ()))


class UploadForm(LinkedForm):
    file = forms.FileField(label=_("File"), required=False)


class DossierAdmin(PartAdmin):
    list_filter = BY_TENDER
    list_select_related = ["bid__supplier"]


@admin.register(Document, site=site)
class DocumentAdmin(DossierAdmin):
    form = UploadForm
    list_display = ["title", "bid", "kind", "issued_on", "superseded"]
    list_filter = [*BY_TENDER, "kind"]
    search_fields = ["title", "name", "bid__supplier__name"]
    autocomplete_fields = ["bid", "requirements"]
    readonly_fields = ["stored"]

    @admin.display(description=_("stored file"))
    def stored(self, row: Document) -> str:
        if not row.pk or not has_bytes(row.owner, row):
            return str(_("No file is stored."))
        url = reverse("document_file", args=[row.owner.pk, row.pk])
        return format_html('<a href="{}">{}</a>', url, row.name)

    def get_fields(self, request: Any, obj: Any = None) -> Any:
        names = super().get_fields(request, obj)
        may_upload = self.has_change_permission(request, obj)
        return [name for name in names if name != "file" or may_upload]

    def save_related(self, request: Any, form: Any, formsets: Any, change: bool) -> None:
        upload = form.cleaned_data["file"]
        save_document(tender=form.instance.owner, user=request.user, form=form, upload=upload)


@admin.register(Reference, site=site)
class ReferenceAdmin(DossierAdmin):
    list_display = ["client", "bid", "value", "per", "started_on", "ended_on"]
    search_fields = ["client", "subject", "bid__supplier__name"]
    autocomplete_fields = ["bid", "requirement"]


@admin.register(Clarification, site=site)
class ClarificationAdmin(DossierAdmin):
    form = LinkedForm
    list_display = ["bid", "kind", "sent_on", "deadline", "answered_on"]
    list_filter = [*BY_TENDER, "kind"]
    search_fields = ["text", "bid__supplier__name"]
    autocomplete_fields = ["bid", "requirements"]
