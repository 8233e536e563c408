"""The form that starts a tender."""

from dataclasses import replace
from typing import Any
from uuid import UUID, uuid4

from django import forms
from django.core.exceptions import ValidationError
from django.utils.crypto import salted_hmac
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from offers.base.identifiers import check_ico
from offers.base.jsonfile import MAX_MEGABYTES
from offers.base.values import check_day, check_moment
from offers.evaluation import tender as core
from offers.evaluation.law import QUALIFIED_KINDS
from offers.evaluation.procedure_wording import contract_kinds, procedure_kinds
from offers.evaluation.qualification.usual import usual_requirements
from offers.evaluation.tenderfile import read_tender, write_tender
from offers.forms.comparing import ComparingForm
from offers.forms.conditional import (
    REQUIRED,
    CheckedTextField,
    ConditionalFileField,
    ConditionallyRequired,
    ConditionalModelChoiceField,
    ConditionalRadioField,
    ConditionalTextField,
)
from offers.forms.setup import DEADLINE_HINT, START_HINT, check_dates, minutes_input
from offers.models.fields import validated
from offers.models.people import Authority, User
from offers.models.tenders import Tender
from offers.services import setup
from offers.services.access import visible_tenders
from offers.services.reading import evaluation_of

DELETED_WITH_IT = _("Its bids, documents and history go with it. This cannot be undone.")
_OTHER_KIND = "other"
_OWN_ITEMS = ("voice", "framework", "copy", "file")
_OWN_SUBJECT = ("voice", "framework", "works", "file")
"""The ways of starting that answer a question themselves. tenders.css hides it for them."""


def _kinds() -> dict[str, str]:
    kinds = {kind: name for kind, name in procedure_kinds().items() if kind != "negotiated"}
    return {"": "–", **kinds, _OTHER_KIND: gettext("Another kind, or not known yet")}


class _KindField(ConditionallyRequired, forms.ChoiceField):
    def valid_value(self, value: str) -> bool:
        """Also the kind that is no longer offered."""
        return value in procedure_kinds() or super().valid_value(value)


class TenderChoice(ConditionalModelChoiceField):
    def label_from_instance(self, obj: Any) -> str:
        return f"{obj.title} ({obj.reference})" if obj.reference else obj.title


class NewTenderForm(ComparingForm):
    """A user with no authority yet is also asked for one."""

    page = forms.CharField(widget=forms.HiddenInput, required=False, initial=uuid4)
    """Forms of release 0.1.0 lack it. What they did not ask then stays unstated."""
    way = forms.ChoiceField(
        label=_("How do you want to start?"), widget=forms.RadioSelect, initial="answers"
    )
    source = TenderChoice(Tender.objects.none(), label=_("Tender to copy"))
    file = ConditionalFileField(label=_("Tender file"), widget=forms.FileInput({"accept": ".json"}))
    title = ConditionalTextField(label=_("Title of the tender"))
    reference = CheckedTextField(label=_("Reference number"))
    subject = ConditionalRadioField(
        label=_("What are you buying?"),
        choices=lambda: {x: contract_kinds()[x] for x in ("supplies", "services", "works")},
    )
    kind = _KindField(label=_("Kind of procedure"), choices=_kinds)
    started_on = forms.DateField(
        label=_("Start of the procedure"),
        help_text=START_HINT,
        required=False,
        widget=forms.DateInput({"type": "date"}),
    )
    deadline = forms.DateTimeField(
        label=_("Deadline for bids"),
        help_text=DEADLINE_HINT,
        required=False,
        widget=minutes_input(),
    )
    authority = ConditionalModelChoiceField(
        Authority.objects.exclude(name=""),
        label=_("Contracting authority"),
        empty_label=_("A new authority"),
    )
    authority_name = ConditionalTextField(label=_("Name of the authority"))
    authority_ico = CheckedTextField(check_ico, label=_("IČO"))
    authority_address = CheckedTextField(label=_("Registered office"))
    authority_vat_payer = ConditionalRadioField(
        label=_("Is the authority a VAT payer?"),
        choices=[
            ("yes", _("Yes, so it compares prices without VAT")),
            ("no", _("No, so it compares prices with VAT")),
        ],
    )

    def __init__(self, user: User, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.user = user
        fields: Any = self.fields
        sources = fields["source"].queryset = visible_tenders(user)
        templates = {name: setup.template(name) for name in setup.TEMPLATES}
        self.ways: dict[str, tuple[str, str]] = {
            "answers": (
                gettext("From the answers below"),
                gettext("With the usual requirements only where the act demands qualification."),
            ),
            **{name: (each.title, each.notes) for name, each in templates.items()},
        }
        self.ways["blank"] = (gettext("A blank tender"), gettext("No items and no requirements."))
        if sources.exists():
            self.ways["copy"] = (
                gettext("A copy of an earlier tender"),
                gettext(
                    "Its settings, items, criteria and requirements, without bids or decisions."
                ),
            )
        self.ways["file"] = (
            gettext("From a tender file"),
            gettext("A JSON file downloaded from Tenderapp, with all that it holds."),
        )
        fields["way"].choices = [(way, name) for way, (name, _hint) in self.ways.items()]
        fields["title"].widget.attrs["autofocus"] = not self.is_bound
        if user.authority or not fields["authority"].queryset.exists():
            del fields["authority"]

    def clean_started_on(self) -> Any:
        day = self.cleaned_data["started_on"]
        return day and validated(check_day, day)

    def clean_deadline(self) -> Any:
        moment = self.cleaned_data["deadline"]
        return moment and validated(check_moment, moment)

    def clean_file(self) -> core.Tender | None:
        upload = self.cleaned_data["file"]
        if not upload or self.cleaned_data.get("way") != "file":
            return None
        try:
            return validated(read_tender, upload.read(MAX_MEGABYTES * 2**20 + 1))
        except ValidationError as error:
            raise ValidationError(error.messages[0].splitlines()) from None

    def clean(self) -> None:
        check_dates(self)
        data = self.cleaned_data
        needed = {"file": ["file"], "copy": ["source", "title"]}.get(data.get("way", ""), ["title"])
        needed += self._questions()
        in_file = data.get("file") and data["file"].authority.name
        from_file = (in_file or "file" in self.errors) and not data.get("authority_name")
        if not (self.user.authority or data.get("authority") or from_file):
            needed += ["authority_name", "authority_vat_payer"]
        for name in needed:
            if not data.get(name) and name not in self.errors:
                self.add_error(name, REQUIRED)

    def _questions(self) -> list[str]:
        """The answers that are needed. A mistake in a field that is hidden does not count."""
        way, asked = self.cleaned_data.get("way"), []
        if way not in _OWN_ITEMS:
            asked += self.needed_for_prices()
        if way not in ("copy", "file"):
            asked += self.needed_for_criteria()
            self.check_weights()
        for name in [*self.errors]:
            if name.endswith(("weight", "list_spend")) and name not in asked:
                del self.errors[name]
        if not self.cleaned_data.get("page"):
            return [name for name in asked if name != "compared"]
        return asked + ["kind"] * (way != "file") + ["subject"] * (way not in _OWN_SUBJECT)

    @property
    def has_other_way(self) -> bool:
        return self["way"].value() != "answers"

    def key(self, tender: core.Tender, session: str) -> UUID:
        """The same for the same answers in one session, so that sending them twice is noticed.

        A file has no title to tell a second load apart, so there it is the same only for one page.
        """
        page = self.cleaned_data["page"] if self.cleaned_data["way"] == "file" else ""
        facts = f"{session} {page} {write_tender(tender)}"
        return UUID(bytes=salted_hmac("new tender", facts, algorithm="sha256").digest()[:16])

    def chosen_authority(self) -> Authority:
        """The user's, a chosen one, or one that is not saved yet."""
        data = self.cleaned_data
        if known := self.user.authority or data.get("authority"):
            return known
        names = ("name", "ico", "address", "vat_payer")
        values = {name: data[f"authority_{name}"] for name in names}
        values["vat_payer"] = values["vat_payer"] == "yes"
        if not values["name"]:
            values = {name: getattr(data["file"].authority, name) for name in names}
            values["ico"] = values["ico"] or ""
        return Authority.objects.filter(**values).first() or Authority(**values)

    def tender(self, authority: Authority) -> core.Tender:
        data, way = self.cleaned_data, self.cleaned_data["way"]
        if way == "file":
            return data["file"]
        if way == "copy":
            start = setup.copy_of(evaluation_of(data["source"]).tender, data["started_on"])
        else:
            start = self.with_criteria(setup.from_scratch(way, authority, data["started_on"]))
        if way not in _OWN_ITEMS:
            start = self.with_prices(start)
        kind: Any = "" if data["kind"] == _OTHER_KIND else data["kind"] or start.procedure.kind
        subject = (way not in _OWN_SUBJECT and data["subject"]) or start.procedure.subject
        if way == "answers" and kind in QUALIFIED_KINDS:
            start = replace(start, requirements=usual_requirements(setup.usual_template(subject)))
        procedure = replace(start.procedure, kind=kind, subject=subject, deadline=data["deadline"])
        return replace(start, title=data["title"], reference=data["reference"], procedure=procedure)
