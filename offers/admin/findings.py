"""Thresholds, and decisions on findings and ties, in the admin."""

from typing import Any

from django.contrib import admin

from offers.admin.base import PartAdmin, site
from offers.models.awards import AllocationDecision
from offers.models.findings import Override, Settlement, Thresholds, TieDecision


@admin.register(Thresholds, site=site)
class ThresholdsAdmin(PartAdmin):
    list_display = ["tender", "below_others_mean", "below_next", "below_estimate"]
    list_select_related = ["tender"]
    autocomplete_fields = ["tender"]


class DecisionAdmin(PartAdmin):
    """A decision is made on the findings page, against the figures. Here it is read or deleted."""

    list_filter = [("bid__lot__tender", admin.RelatedOnlyFieldListFilter)]
    list_select_related = ["bid__supplier"]
    search_fields = ["bid__supplier__name", "by"]

    def has_add_permission(self, request: Any) -> bool:
        return False

    def has_change_permission(self, request: Any, obj: Any = None) -> bool:
        return False


@admin.register(Settlement, site=site)
class SettlementAdmin(DecisionAdmin):
    list_display = ["bid", "kind", "subject", "outcome", "by", "on"]


@admin.register(TieDecision, site=site)
class TieDecisionAdmin(DecisionAdmin):
    list_display = ["bid", "method", "by", "on"]
    readonly_fields = ["also_selected"]


@admin.register(AllocationDecision, site=site)
class AllocationDecisionAdmin(DecisionAdmin):
    list_display = ["tender", "by", "on"]
    list_filter = [("tender", admin.RelatedOnlyFieldListFilter)]
    list_select_related = ["tender"]
    search_fields = ["tender__title", "by"]


@admin.register(Override, site=site)
class OverrideAdmin(DecisionAdmin):
    list_display = ["tender", "kind", "lot", "by", "on"]
    list_filter = [("tender", admin.RelatedOnlyFieldListFilter)]
    list_select_related = ["tender", "lot"]
    search_fields = ["tender__title", "by"]
