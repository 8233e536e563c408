"""Criteria, values and marks in the admin."""

from collections.abc import Iterator
from typing import Any

from django import forms
from django.contrib import admin
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from offers.admin.base import PartAdmin, PartInline, site
from offers.base.errors import quoted
from offers.evaluation import criteria as core
from offers.evaluation.consistency import Problem
from offers.evaluation.scorecard import value_rules
from offers.forms.criteria.criterion import BaseCriterionForm
from offers.forms.criteria.fields import SubCriteriaField
from offers.models.scoring import Criterion, CriterionValue, Mark, ScoreRules
from offers.services.criteria import Scope, remove_criteria, with_emptied_groups, write_sub_criteria
from offers.services.editing import editing
from offers.services.transfer.copying import grouped
from offers.services.transfer.scoring import criterion_record


class ValueInline(PartInline):
    model = CriterionValue
    autocomplete_fields = ["bid"]


class _LinesField(forms.CharField):
    """A list of names, one on each line."""

    widget = forms.Textarea({"rows": 3})

    def prepare_value(self, value: Any) -> Any:
        return "\n".join(value) if isinstance(value, list) else value

    def to_python(self, value: Any) -> Any:
        text = self.prepare_value(value) or ""
        return [line.strip() for line in text.splitlines() if line.strip()]


class _CriterionForm(BaseCriterionForm):
    criteria = SubCriteriaField(label=_("Sub-criteria to add"))
    price_of = _LinesField(
        label=_("Sections whose price is scored"),
        help_text=_("One on each line, as the items name them."),
        required=False,
    )

    def clean(self) -> None:
        if group := self.cleaned_data.get("group"):
            self.cleaned_data["lot"] = self.cleaned_data.get("lot") or group.lot
        super().clean()

    def problems(self, row: Criterion, record: core.Criterion) -> Iterator[Problem]:
        yield from super().problems(row, record)
        if row.group and row.group.method != "group":
            yield "group", gettext("Choose a criterion that is made of sub-criteria.")
        if row.tender.criteria.filter(lot=row.lot, code=row.code).exclude(pk=row.pk).exists():
            yield "code", gettext("“%(code)s” is used more than once.") % {"code": row.code}
        if record.price_of:
            lots = Scope(row.tender, None).evaluation.lots
            own = (x for x in lots if not row.lot or x.lot.code == row.lot.code)
            known = dict.fromkeys(name for each in own for name in each.sections)
            for name in (name for name in record.price_of if name not in known):
                text = gettext("There is no section “%(name)s”. The sections are: %(known)s.")
                yield "price_of", text % {"name": name, "known": quoted(", ".join(known), 300)}


@admin.register(Criterion, site=site)
class CriterionAdmin(PartAdmin):
    form = _CriterionForm
    fields = [
        "tender",
        "lot",
        "group",
        ("code", "position"),
        "name",
        "weight",
        "method",
        ("worst", "best", "better"),
        "worst_factor",
        "max",
        "bands",
        "criteria",
        "sub_max",
        "rescale",
        "price_of",
        ("floor", "cap"),
        ("at_least", "at_most"),
        "unit",
        "description",
    ]
    list_display = ["__str__", "code", "tender", "lot", "group", "weight", "method"]
    list_filter = [("tender", admin.RelatedOnlyFieldListFilter)]
    list_select_related = ["tender", "lot", "group"]
    search_fields = ["code", "name", "tender__reference"]
    autocomplete_fields = ["tender", "lot", "group"]
    inlines = [ValueInline]

    def get_fields(self, request: Any, obj: Any = None) -> Any:
        """One who may only look is shown the bands in words, and no rows to fill in."""
        if obj is None or self.has_change_permission(request, obj):
            return self.fields
        typed = ("bands", "criteria", "sub_max", "price_of")
        return [*(each for each in self.fields if each not in typed), "rules"]

    def get_readonly_fields(self, request: Any, obj: Any = None) -> Any:
        """Moving a criterion would part it from its values."""
        return [
            *super().get_readonly_fields(request, obj),
            *(["lot", "group", "rules"] if obj else []),
        ]

    @admin.display(description=_("What the value counts as"))
    def rules(self, obj: Criterion) -> str:
        return " ".join(value_rules(criterion_record(obj)))

    def save_related(self, request: Any, form: Any, formsets: Any, change: bool) -> None:
        with editing(form.instance.owner, request.user) as writer:
            if change:
                writer.update_all([form.instance], [*form.changed_data, "better"])
            else:
                writer.add(form.instance)
            write_sub_criteria(writer, form.instance, form.subs)
            for formset in formsets:
                writer.save_formset(formset)

    def get_deleted_objects(self, objs: Any, request: Any) -> Any:
        return super().get_deleted_objects(with_emptied_groups(objs), request)

    def delete_queryset(self, request: Any, queryset: Any) -> None:
        for tender, rows in grouped(queryset, lambda row: row.owner).items():
            with editing(tender, request.user) as writer:
                remove_criteria(writer, rows)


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
