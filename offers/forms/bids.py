"""The forms that record a bid and correct a supplier."""

import re
from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from offers.base.errors import quoted
from offers.base.identifiers import check_dic, check_ico
from offers.base.values import check_text
from offers.evaluation.sentences import filled
from offers.forms.base import FilesField, drop_unsent
from offers.forms.conditional import (
    REQUIRED,
    CheckedTextField,
    ConditionalModelChoiceField,
    ConditionalTextField,
)
from offers.forms.conflicts import GuardedForm
from offers.models.bids import Bid, BidFile, Supplier
from offers.models.fields import validated
from offers.models.people import User
from offers.models.tenders import Tender
from offers.services.bids import bids_of, find_supplier, known_suppliers, name_key
from offers.services.currencies import bid_relabelling
from offers.services.reading import evaluation_of

_MEMBER = re.compile(
    r"(?P<name>.*?[^\s;,(])[\s;,(]+(?:I[ČC]O?:?\s*)?(?P<ico>\d[\d ]{5,9})\)?", re.IGNORECASE
)
NEW_SUPPLIER = ("name", "ico", "dic", "address", "foreign")


class SupplierChoice(ConditionalModelChoiceField):
    def label_from_instance(self, obj: Any) -> str:
        return f"{obj.name} (IČO {obj.ico})" if obj.ico else obj.name


class FileChoices(forms.ModelMultipleChoiceField):
    widget = forms.CheckboxSelectMultiple

    def label_from_instance(self, obj: Any) -> str:
        return obj.name


class JointBiddersField(forms.CharField):
    """Lines of a name and, if the company has one, its IČO."""

    widget = forms.Textarea({"rows": 3})

    def clean(self, value: Any) -> list[tuple[str, str]]:
        members = []
        for line in filter(None, map(str.strip, super().clean(value).splitlines())):
            found = _MEMBER.fullmatch(line)
            name, ico = (found["name"], found["ico"]) if found else (line, "")
            members.append((validated(check_text, name), validated(check_ico, ico)))
        return members


class BidForm(GuardedForm):
    """What looks like a mistake, but may be true, is saved once the user has confirmed it."""

    supplier = SupplierChoice(
        Supplier.objects.none(), label=_("Supplier"), empty_label=_("A new supplier")
    )
    name = ConditionalTextField(label=_("Name of the supplier"))
    ico = CheckedTextField(check_ico, label=_("IČO"), help_text=_("A foreign supplier has none."))
    dic = CheckedTextField(check_dic, label=_("DIČ"))
    address = CheckedTextField(label=_("Registered office"))
    foreign = forms.BooleanField(label=_("Foreign supplier"), required=False)
    uploads = FilesField(
        label=_("Files of the bid"),
        help_text=_("They are kept exactly as they came. You can choose several at once."),
        required=False,
    )
    removed = FileChoices(BidFile.objects.none(), label=_("Files to remove"), required=False)
    members = JointBiddersField(
        label=_("Joint bidders"),
        help_text=_("If several companies bid together: one on each line, as name; IČO."),
        required=False,
    )
    confirmed = forms.CharField(required=False)

    class Meta:
        model = Bid
        fields = (
            *("lot", "vat_payer", "received_at", "withdrawn_on"),
            *("currency", "exchange_rate", "billing", "notes"),
        )
        labels = {"vat_payer": _("The supplier is a VAT payer")}
        help_texts = {
            "exchange_rate": _("The price of one unit of the bid's currency."),
            "withdrawn_on": _("Only if the supplier took the bid back. It is then not evaluated."),
        }

    def __init__(self, tender: Tender, user: User, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.tender = tender
        self.doubts: list[str] = []
        fields: Any = self.fields
        known = known_suppliers(tender=tender, user=user)
        if self.instance.pk:
            own = self.instance.supplier
            known = known.exclude(name=own.name, ico=own.ico) | Supplier.objects.filter(pk=own.pk)
        fields["supplier"].queryset, self.has_suppliers = known, known.exists()
        fields["lot"].queryset = lots = tender.lots.all()
        if not self.instance.pk and len(lots) == 1:
            self.instance.lot = lots[0]
        if self.instance.lot_id:
            del fields["lot"]
        # A file that prices were read from is the evidence of what the supplier submitted.
        removable = BidFile.objects.filter(bid=self.instance.pk, unitprice=None, ratesource=None)
        if self.instance.pk and removable.exists():
            fields["removed"].queryset = removable
        else:
            del fields["removed"]
        if not (self.instance.billing or lots.filter(call_sample__isnull=False).exists()):
            del fields["billing"]
        drop_unsent(self, "withdrawn_on")
        if self.instance.pk:
            members = self.instance.members.all()
            self.initial["members"] = "\n".join(
                f"{x.name}; {x.ico}".removesuffix("; ") for x in members
            )
        self.initial["supplier"] = self.instance.supplier_id

    @property
    def doubted(self) -> str:
        """What a confirmation stands for."""
        return " ".join(self.doubts)

    def clean(self) -> None:
        super().clean()
        data = self.cleaned_data
        if data.get("supplier"):
            for name in NEW_SUPPLIER:
                self.errors.pop(name, None)
        elif "supplier" not in self.errors:
            self._check_new_supplier()
        withdrawn, received = data.get("withdrawn_on"), data.get("received_at")
        if withdrawn and received and withdrawn < timezone.localdate(received):
            self.add_error("withdrawn_on", gettext("A bid cannot be withdrawn before it came."))
        if not self.errors:
            self.doubts = self._doubts()
        if self.doubts and data.get("confirmed") != self.doubted:
            self.add_error(None, self.doubts)

    def full_clean(self) -> None:
        super().full_clean()
        if self.errors and self.files and "uploads" not in self.errors:
            self.add_error(
                "uploads", gettext("Choose the files again: the browser does not keep them.")
            )

    def chosen_supplier(self) -> Supplier | dict[str, Any]:
        data = self.cleaned_data
        return data["supplier"] or {name: data[name] for name in NEW_SUPPLIER}

    def changed_members(self) -> list[tuple[str, str]] | None:
        changed = "members" in self.changed_data and "members" in self.data
        return self.cleaned_data["members"] if changed else None

    def details(self) -> dict[str, Any]:
        if self.instance.pk:
            return self.changed_values()
        return {name: getattr(self.instance, name) for name in self.Meta.fields}

    def _check_new_supplier(self) -> None:
        data = self.cleaned_data
        if not data.get("name") and "name" not in self.errors:
            self.add_error("name", REQUIRED)
        if cause := dic_problem(data.get("ico"), data.get("dic")):
            self.add_error("dic", cause)

    def _doubts(self) -> list[str]:
        data, bid, doubts = self.cleaned_data, self.instance, []
        supplier = data["supplier"]
        if not supplier:
            authority = self.tender.authority
            supplier = find_supplier(authority=authority, name=data["name"], ico=data["ico"])
            doubts += mistaken_for(
                supplier, find_supplier(authority=authority, name=data["name"]), data["name"]
            )
        if supplier and supplier.pk != bid.supplier_id:
            rivals = bids_of(lot=data.get("lot") or bid.lot, supplier=supplier)
            if any(other.pk != bid.pk for other in rivals):
                doubts.append(
                    gettext(
                        "%(name)s already has a bid here. A second bid of one supplier is a ground"
                        " for exclusion."
                    )
                    % {"name": quoted(supplier)}
                )
        received = data["received_at"]
        if received and "received_at" in self.changed_data and received > timezone.now():
            doubts.append(gettext("The time of receipt is in the future."))
        withdrawn = data.get("withdrawn_on")
        if withdrawn and "withdrawn_on" in self.changed_data and withdrawn > timezone.localdate():
            doubts.append(gettext("The day of the withdrawal is in the future."))
        if bid.pk and "currency" in self.changed_data:
            facts = evaluation_of(self.tender).tender
            stored = next(each for each in facts.bids if each.id == bid.code)
            if warning := bid_relabelling(facts, stored, data["currency"]):
                doubts.append(warning)
        return doubts


def dic_problem(ico: str | None, dic: str | None) -> str:
    """A Czech company's DIČ is CZ and its IČO. People and VAT groups have longer ones."""
    if ico and dic and dic.startswith("CZ") and len(dic) == 10 and dic[2:] != ico:
        return gettext("DIČ %(dic)s belongs to another IČO than %(ico)s.") % {
            "dic": dic,
            "ico": ico,
        }
    return ""


def mistaken_for(found: Supplier | None, namesake: Supplier | None, name: str) -> list[str]:
    if found and name_key(found.name) != name_key(name):
        doubt = gettext(
            "IČO %(ico)s is already recorded for %(name)s, so the bid will stand under that name. "
            "You can correct the name afterwards."
        )
        return [doubt % {"ico": found.ico, "name": quoted(found)}]
    if namesake and not found:
        doubt = gettext("A supplier named %(name)s is already recorded with IČO %(ico)s.")
        return [doubt % {"ico": namesake.ico, "name": quoted(namesake)}]
    return []


class SupplierForm(GuardedForm):
    class Meta:
        model = Supplier
        fields = NEW_SUPPLIER

    def clean_ico(self) -> str:
        ico = CheckedTextField(check_ico).clean(self.cleaned_data["ico"])
        others = self.instance.authority.suppliers.exclude(pk=self.instance.pk)
        if ico and ico != self.instance.ico and (other := others.filter(ico=ico).first()):
            text = gettext(
                "This IČO is already recorded for %(name)s. Choose that supplier in the bid's "
                "details."
            )
            raise forms.ValidationError(filled(text, {"name": quoted(other)}))
        return ico

    def clean(self) -> None:
        super().clean()
        data = self.cleaned_data
        dic = "".join(data.get("dic", "").split()).upper()
        if {"ico", "dic"} & set(self.changed_data) and (cause := dic_problem(data.get("ico"), dic)):
            self.add_error("dic", cause)
