"""Criteria, values and marks in the admin."""

from typing import Any

from django.contrib import admin

from offers.admin.base import PartAdmin, PartInline, site
from offers.models.scoring import Criterion, CriterionValue, Mark, ScoreRules


class ValueInline(PartInline):
    model = CriterionValue
    autocomplete_fields = ["bid"]


@admin.register(Criterion, site=site)
class CriterionAdmin(PartAdmin):
    fields = [
        "tender",
        ("code", "position"),
        "name",
        "weight",
        "method",
        ("worst", "best", "better"),
        "max",
        ("at_least", "at_most"),
        "unit",
        "description",
    ]
    list_display = ["__str__", "code", "tender", "weight", "method"]
    list_filter = [("tender", admin.RelatedOnlyFieldListFilter)]
    list_select_related = ["tender"]
    search_fields = ["code", "name", "tender__reference"]
    autocomplete_fields = ["tender"]
    inlines = [ValueInline]


@admin.register(Mark, site=site)
class MarkAdmin(PartAdmin):
    list_display = ["criterion", "bid", "by", "mark"]
    list_filter = [("criterion__tender", admin.RelatedOnlyFieldListFilter)]
    list_select_related = ["criterion", "bid__supplier"]
    search_fields = ["by", "criterion__name", "bid__supplier__name"]
    autocomplete_fields = ["bid", "criterion"]

    def has_change_permission(self, request: Any, obj: Any = None) -> bool:
        """A mark that a member entered in person is theirs alone to change."""
        others = obj is not None and obj.user_id not in (None, request.user.pk)
        return not others and super().has_change_permission(request, obj)


@admin.register(ScoreRules, site=site)
class ScoreRulesAdmin(PartAdmin):
    list_display = ["tender", "score_decimals", "score_rounding"]
    list_select_related = ["tender"]
    autocomplete_fields = ["tender"]
