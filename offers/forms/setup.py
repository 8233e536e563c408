"""The forms that change a tender's settings and its authority."""

from copy import copy
from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from offers.base.formats import percent
from offers.forms.base import drop_unsent
from offers.forms.conditional import REQUIRED
from offers.forms.conflicts import GuardedForm
from offers.models.people import Authority
from offers.models.tenders import Tender
from offers.services import setup
from offers.services.currencies import tender_relabelling
from offers.services.reading import evaluation_of

START_HINT = _(
    "The day of the call for bids. The VAT rate and the age of documents follow from it."
)
DEADLINE_HINT = _("A bid received after this time is disregarded.")


def minutes_input() -> forms.DateTimeInput:
    return forms.DateTimeInput({"type": "datetime-local"}, format="%Y-%m-%dT%H:%M")


def check_dates(form: forms.BaseForm) -> None:
    start, deadline = form.cleaned_data.get("started_on"), form.cleaned_data.get("deadline")
    if start and deadline and timezone.localdate(deadline) < start:
        form.add_error(
            "deadline", gettext("The deadline cannot be before the start of the procedure.")
        )


class SettingsForm(GuardedForm):
    GROUPS = (
        (_("Tender"), ("title", "reference", "subject", "notes")),
        (_("Procedure"), ("kind", "started_on", "deadline")),
        (_("Contract"), ("months", "estimated_value", "currency")),
        (
            _("Evaluated price"),
            ("pricing", "compare", "period", "vat_rate", "vat_rounding", "billing"),
        ),
    )
    RARE = ("price_unit", "suppliers_per_lot", "max_lots_per_supplier")

    class Meta:
        model = Tender
        fields = (
            *("title", "reference", "subject", "notes", "kind", "started_on", "deadline"),
            *("months", "estimated_value", "currency"),
            *("pricing", "compare", "period", "vat_rate", "vat_rounding", "billing"),
            *("price_unit", "suppliers_per_lot", "max_lots_per_supplier"),
        )
        widgets = dict.fromkeys(("pricing", "compare", "period"), forms.RadioSelect)
        help_texts = {
            "started_on": START_HINT,
            "deadline": DEADLINE_HINT,
            "estimated_value": _("For the whole contract. A dearer bid is pointed out."),
            "vat_rounding": _("Choose what the price form in your tender documents does."),
            "max_lots_per_supplier": _(
                "The app then looks for the cheapest allocation of the lots within this cap."
            ),
        }

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        tender = self.instance
        self.doubted = ""
        """The warning that a confirmation stands for."""
        if not (tender.deadline and tender.deadline.second):
            self.fields["deadline"].widget = minutes_input()
        rate = self.fields["vat_rate"]
        if standard := setup.standard_vat_rate(tender.started_on):
            rate.required = False
            rate.help_text = gettext(
                "The standard rate for this tender's date is %(rate)s. If you leave this empty, "
                "the rate follows the start of the procedure."
            ) % {"rate": percent(standard)}
        self.fields["compare"].help_text = (
            gettext("The authority is a VAT payer, so it usually compares prices without VAT.")
            if tender.authority.vat_payer
            else gettext(
                "The authority is not a VAT payer, so it usually compares prices with VAT."
            )
        )
        if not tender.lots.filter(call_sample__isnull=False).exists():
            del self.fields["billing"]
        if not tender.max_lots_per_supplier and tender.lots.count() < 2:
            del self.fields["max_lots_per_supplier"]
        drop_unsent(self, "pricing", *self.RARE)
        for name in ("kind", "subject"):
            field: Any = self.fields[name]
            # The two negotiated procedures replace the plain one, which stays valid.
            field.widget.choices = [
                (key, label if key else gettext("Not stated"))
                for key, label in field.choices
                if key != "negotiated" or key in (tender.kind, self.data.get("kind"))
            ]

    def rare(self) -> list[forms.BoundField]:
        return [self[name] for name in self.RARE if name in self.fields]

    def uses_rare(self) -> bool:
        return any(
            each.errors or str(each.value() or "") != str(each.field.initial or "")
            for each in self.rare()
        )

    def groups(self) -> list[tuple[Any, list[forms.BoundField]]]:
        return [
            (heading, [self[name] for name in names if name in self.fields])
            for heading, names in self.GROUPS
        ]

    def clean(self) -> None:
        super().clean()
        data = self.cleaned_data
        check_dates(self)
        if "currency" in data and "currency" in self.changed_data:
            facts = evaluation_of(copy(self.instance)).tender
            self.doubted = tender_relabelling(facts, data["currency"])
            if self.doubted and self.data.get("confirmed") != self.doubted:
                self.add_error(None, self.doubted)
        if "vat_rate" in data and data["vat_rate"] is None:
            data["vat_rate"] = setup.standard_vat_rate(data.get("started_on"))
            if data["vat_rate"] is None:
                self.add_error("vat_rate", REQUIRED)


class AuthorityForm(GuardedForm):
    class Meta:
        model = Authority
        fields = ("name", "ico", "address", "vat_payer")

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.fields["name"].required = True
