"""The rows of a review: each a thing to confirm, with its fields, its evidence and its doubts."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple

from django import forms
from django.utils.translation import gettext as _

from offers.base.errors import quoted
from offers.base.identifiers import check_currency, check_ico
from offers.base.values import check_day, check_moment, check_percent, check_positive, check_signed
from offers.documents.content import Place
from offers.documents.proposals import Document
from offers.evaluation.tender import Entry
from offers.forms.conditional import CheckedTextField
from offers.forms.scoring import check_value
from offers.models.fields import NumberField, validated
from offers.services.imports.plans import BidPlan
from offers.services.inbox.matching import kind_names, would_prove
from offers.services.inbox.prices import PriceFile
from offers.services.inbox.review import Review
from offers.services.inbox.values import Proposed, late_addition, other_currency
from offers.sheets.reading import listed


class Price(NamedTuple):
    entry: Entry
    name: str
    """Of its field."""
    place: Place | None


@dataclass
class Row:
    """`names` are its fields. A row with `doubts` needs its tick, unless it was corrected."""

    key: str
    title: str
    names: Sequence[str] = ()
    places: Sequence[Place] = ()
    doubts: Sequence[str] = ()
    missing: bool = False
    prices: list[Price] = field(default_factory=list)
    file: PriceFile | None = None
    plan: BidPlan | None = None

    @property
    def tick(self) -> str:
        return f"checked-{self.key}"


class _DayField(forms.DateField):
    widget = forms.DateInput({"type": "date"}, "%Y-%m-%d")

    def to_python(self, value: Any) -> Any:
        day = super().to_python(value)
        return day and validated(check_day, day)


class _MomentField(forms.DateTimeField):
    widget = forms.DateTimeInput({"type": "datetime-local", "step": 1}, "%Y-%m-%dT%H:%M:%S")

    def to_python(self, value: Any) -> Any:
        moment = super().to_python(value)
        return moment and validated(check_moment, moment)


def value_field(review: Review, value: Proposed) -> forms.Field:
    currency = other_currency(review) or review.bid.currency or review.facts.currency
    kinds: dict[str, Any] = {
        "name": CheckedTextField,
        "ico": partial(CheckedTextField, check_ico),
        "currency": partial(CheckedTextField, lambda text: text and check_currency(text)),
        "vat_payer": forms.BooleanField,
        "received_at": _MomentField,
        "exchange_rate": partial(NumberField, check=check_positive, currency=review.facts.currency),
        "net": partial(NumberField, check=check_signed, currency=currency),
        "gross": partial(NumberField, check=check_signed, currency=currency),
        "discount": partial(NumberField, check=check_percent, unit="%"),
    }
    for index, each in enumerate(review.criteria):
        kinds[f"value-{index}"] = partial(
            NumberField,
            check=partial(check_value, each),
            unit=each.unit,
            currency=review.tender.currency_named(each.unit),
        )
    made: forms.Field = kinds[value.key](
        label=value.label, initial=value.value, help_text=value.hint, required=value.key == "name"
    )
    return made


def document_fields(review: Review, document: Document) -> dict[str, forms.Field]:
    kinds = [*kind_names().items(), ("", _("Leave it out of the list of documents"))]
    fields: dict[str, forms.Field] = {
        "kind": forms.ChoiceField(label=_("Kind"), choices=kinds, initial=document.kind),
        "dated": _DayField(
            label=_("Date of issue"), initial=document.dated and document.dated.value
        ),
    }
    own = (each.last_page for each in review.proposal.documents if each.file == document.file)
    if (pages := max(own)) > 1 and review.format_of(document.file) == "pdf":
        for name, label in (("first_page", _("From page")), ("last_page", _("To page"))):
            initial = getattr(document, name)
            fields[name] = forms.IntegerField(
                label=label, min_value=1, max_value=pages, initial=initial
            )
    if review.requirements:
        proves = [each.code for each in review.requirements if would_prove(document, each)]
        fields["requirements"] = forms.MultipleChoiceField(
            label=_("What it proves"),
            choices=[(each.code, each.name) for each in review.requirements],
            initial=[] if names_another(review, document) else proves,
            widget=forms.CheckboxSelectMultiple,
        )
    for each in fields.values():
        each.required = False
    return fields


def names_another(review: Review, document: Document) -> bool:
    found = review.proposal.ico
    ico = review.bid.supplier.ico or (found and found.value)
    return bool(ico and document.icos and ico not in document.icos)


def document_doubts(review: Review, document: Document) -> list[str]:
    doubts = [document.doubt, document.dated.doubt if document.dated else ""]
    if names_another(review, document) and any(
        would_prove(document, each) for each in review.requirements
    ):
        doubts.append(_("It names another IČO, so no requirement is proposed for it."))
    return list(dict.fromkeys(filter(None, doubts)))


def price_doubts(review: Review, file: PriceFile, plan: BidPlan) -> list[str]:
    blanks = set(review.plans[-1].pricing.blanks)
    remarks = [each for each in plan.read.found.remarks if not each.lacks or each.lacks in blanks]
    doubts = listed([*plan.read.found.warnings, *remarks])
    if file is review.usable[-1] and (unsaid := blanks - {each.lacks for each in remarks}):
        codes = ", ".join(each.code for each in review.entries if each.code in unsaid)
        doubts.append(
            _("No price was found for these items: %(codes)s.") % {"codes": quoted(codes)}
        )
    if not plan.check:
        doubts.append(_("The reading could not be checked against a total in the file."))
    elif not plan.check.agrees:
        doubts.append(_("The rows do not add up to the file’s own total."))
    if any(x.scanned for x in review.proposal.documents if x.file == file.path):
        doubts.append(_("The file has scanned pages, so a digit may be read wrongly."))
    if clash := clash_of(review, plan):
        doubts.append(clash)
    if review.old and plan.dropped_totals:
        doubts.append(_("The bid’s saved total will no longer be its total."))
    return doubts


def clash_of(review: Review, plan: BidPlan) -> str:
    """Why the file cannot be saved together with the one before it."""
    earlier = plan.earlier
    if not earlier or (plan.is_part and not earlier.needs_answer):
        return ""
    if review.old and not earlier.read.found.prices.keys() & plan.read.found.prices.keys():
        return _(
            "Only one file at a time can change a recorded bid. Move this one to a bid of its "
            "own, and join it afterwards."
        )
    return _("Another file of this bid prices the same items. Use only one of them.")


def notes(review: Review) -> list[Row]:
    """What the officer must have seen, though it has no value to confirm."""
    proposal, old = review.proposal, review.old
    found: list[tuple[str, str, Sequence[Place]]] = [
        (_("The bid’s documents differ"), each.message, each.places)
        for each in proposal.differences
    ]
    kept = _("It is kept as an attachment.")
    found += [
        (_("A file was not read"), f"{each.why} {kept}", [Place(each.file)])
        for each in proposal.unread
    ]
    if old and old != review.own and (named := proposal.ico or proposal.name):
        doubt = _("These files name another supplier than the bid that they are to join.")
        found.append((_("Supplier"), doubt, [named.place]))
    if proposal.received_at and (doubt := late_addition(review)):
        found.append((_("Time of receipt"), doubt, [proposal.received_at.place]))
    if review.own and not old:
        doubt = _("This supplier has a bid here already, and this would be its second.")
        found.append((_("Supplier"), doubt, []))
    if review.needs_unit_prices and not review.entries:
        doubt = _("The tender has no items yet, so no unit price is read. Add the items first.")
        found.append((_("Unit prices"), doubt, []))
    elif review.needs_unit_prices and not review.price_files and not (old and old.prices):
        doubt = _(
            "No priced list was found. The bid will not be ranked until you enter its prices or "
            "record, under its findings, that its stated total stands."
        )
        found.append((_("Unit prices"), doubt, []))
    return [
        Row(f"note-{index}", title, places=places, doubts=[doubt])
        for index, (title, doubt, places) in enumerate(found)
    ]
