"""The single values that a review proposes, each with its place and any reason to check it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import datetime
from decimal import Decimal
from typing import Any

from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from offers.base.formats import money, number
from offers.documents.content import Place
from offers.documents.proposals import Found, LabelledValue
from offers.evaluation import tender as core
from offers.evaluation.alterations import has_figures
from offers.evaluation.criteria import Criterion
from offers.services.imports.plans import BASES
from offers.services.inbox.matching import same_words, values_named
from offers.services.inbox.review import Review
from offers.sheets.labels import fold
from offers.sheets.units import same_unit
from offers.sheets.wording import total_names


@dataclass(frozen=True)
class Proposed:
    """`key` names its field in the form. A value that was not found is None."""

    key: str
    label: str
    value: Any = None
    place: Place | None = None
    doubts: tuple[str, ...] = ()
    hint: str = ""

    def doubting(self, doubt: object) -> "Proposed":
        return replace(self, doubts=(*self.doubts, str(doubt))) if doubt else self


def proposed_values(review: Review) -> list[Proposed]:
    values = [*_supplier(review), *_receipt(review), *_currency(review), *_totals(review)]
    if review.takes_discount and not review.bid.discounts:
        values.append(_discount(review))
    for index, criterion in enumerate(review.criteria):
        value = _criterion(review, f"value-{index}", criterion)
        saved = review.bid.values.get(criterion.code)
        if saved is None:
            values.append(value)
        elif isinstance(saved, Decimal) and value.place and value.value != saved:
            doubt = _("The bid has %(value)s recorded. Confirming this value replaces it.")
            values.append(value.doubting(doubt % {"value": number(saved)}))
    return values


def _of(key: str, label: str, found: Found[Any] | None, hint: str = "") -> Proposed:
    if not found:
        return Proposed(key, label, hint=hint)
    return Proposed(key, label, found.value, found.place, hint=hint).doubting(found.doubt)


def _supplier(review: Review) -> Iterator[Proposed]:
    proposal = review.proposal
    if review.old:
        return
    yield _of("name", _("Supplier’s name"), proposal.name)
    yield _of("ico", _("IČO"), proposal.ico)
    net, gross, label = proposal.net, proposal.gross, _("The supplier is a VAT payer")
    if net and gross and net.value == gross.value and review.facts.vat_rate:
        doubt = _("The totals with and without VAT are the same, as those of a non-payer are.")
        yield Proposed("vat_payer", label, False, gross.place, (doubt,))
    else:
        yield Proposed("vat_payer", label, True)


def _receipt(review: Review) -> Iterator[Proposed]:
    if review.bid.received_at:
        return
    found, deadline = review.proposal.received_at, review.facts.procedure.deadline
    hint = _("Take it from the e-tendering system or from your mail register.")
    if deadline:
        late = _("A bid that came after %(deadline)s is disregarded.")
        hint += " " + late % {"deadline": _moment(deadline)}
    if found:
        header = f"{found.place.text} · {_moment(found.value)}"
        found = replace(found, place=replace(found.place, text=header))
    value = _of("received_at", _("Time of receipt"), found, hint)
    if found and deadline and found.value > deadline:
        value = value.doubting(_("This is after the deadline, so the bid will be disregarded."))
    if found and review.old:
        value = value.doubting(_("Keep it only if this message brought the bid itself."))
    yield value


def _moment(value: datetime) -> str:
    return date_format(timezone.localtime(value), "SHORT_DATETIME_FORMAT")


def other_currency(review: Review) -> str:
    """One that the files name, and that the bid is not recorded in."""
    named = {review.proposal.currency}.union(*(x.read.found.currencies for x in review.usable))
    return min(named - {"", review.bid.currency or review.facts.currency}, default="")


def _currency(review: Review) -> Iterator[Proposed]:
    if not (other := other_currency(review)) or has_figures(review.bid):
        return
    total, names = review.proposal.net or review.proposal.gross, {"own": review.facts.currency}
    doubt = _("The bid names another currency than the tender’s.")
    yield Proposed("currency", _("Currency"), other, total.place if total else None, (doubt,))
    label = _("Exchange rate: %(own)s for 1 %(other)s") % {**names, "other": other}
    yield Proposed("exchange_rate", label)


def _totals(review: Review) -> Iterator[Proposed]:
    """Where a file changes a recorded bid's prices, its totals are part of that change."""
    facts = review.facts
    if any(plan.needs_answer for plan in review.plans if review.old):
        return
    names = total_names(facts, facts.period)
    if len(facts.entries) > 1 and facts.period == "contract":
        names = {"net": _("The lot’s total without VAT"), "gross": _("The lot’s total with VAT")}
    if facts.price_unit:
        unit = {"unit": facts.price_unit}
        names = {
            "net": _("Rate without VAT, per %(unit)s") % unit,
            "gross": _("Rate with VAT, per %(unit)s") % unit,
        }
    for basis in BASES:
        found = getattr(review.proposal, basis) or _sheets_total(review, basis)
        value = _of(basis, names[basis], found)
        if found and has_figures(review.bid) and (other := other_currency(review)):
            doubt = _("The files name prices in %(currency)s, but the bid is in another currency.")
            value = replace(value, value=None).doubting(doubt % {"currency": other})
        elif found:
            value = value.doubting(_total_doubt(review, basis, found.value))
        if found or review.bid.stated.total(facts.period, basis) is None:
            yield value


def _sheets_total(review: Review, basis: core.Basis) -> Found[Decimal] | None:
    key = (review.facts.period, basis)
    amount = review.plans[-1].new.stated.total(*key) if review.plans else None
    if amount is None or amount == review.bid.stated.total(*key):
        return None
    for file in review.usable:
        if (total := file.read.found.totals.get(key)) and total.amount == amount:
            place = file.places.get((total.sheet, total.cell))
            return Found(amount, place or Place(file.path, text=total.label))
    doubt = _("No file states this total. It is the sum of what the bid’s parts ask.")
    return Found(amount, Place(review.usable[-1].path), doubt)


def _total_doubt(review: Review, basis: core.Basis, amount: Decimal) -> str:
    """A total that the unit prices give is surely for this lot and this period."""
    facts = review.facts
    if review.plans and not (pricing := review.plans[-1].pricing).blanks:
        computed = getattr(pricing.of(facts.period), basis)
        currency = other_currency(review) or review.plans[-1].currency
        doubt = _("The unit prices give %(amount)s. Keep the total as the supplier wrote it.")
        return "" if abs(computed - amount) < 1 else doubt % {"amount": money(computed, currency)}
    if facts.price_unit:
        return _("Check that this is the rate for one unit, and not a total.")
    if len(facts.entries) > 1:
        return _("Check that this total is for this lot alone.")
    if facts.months > 1:
        return _("Check that this total is for the period that its label names.")
    return ""


def _discount(review: Review) -> Proposed:
    label = _("Discount off all list prices, in per cent")
    hint = _("If the discounts differ by section, leave it empty and enter them with the prices.")
    found = [
        each
        for each in review.proposal.values
        if re.search(r"slev|rabat|discount", fold(each.label)) and same_unit(each.unit, "%")
    ]
    if len({each.number.value for each in found}) != 1:
        return Proposed("discount", label, hint=hint)
    doubt = _("Check that the discount is for all the items.")
    return _of("discount", label, found[0].number, hint).doubting(doubt)


def _criterion(review: Review, key: str, criterion: Criterion) -> Proposed:
    label = f"{criterion.label} ({criterion.unit})" if criterion.unit else criterion.label
    named = values_named(criterion.label, review.proposal.values)
    if not named:
        return Proposed(key, label)
    fitting = [each for each in named if _unit_fits(each, criterion)]
    first = (fitting or named)[0]
    value = _of(key, label, first.number)
    if not fitting:
        doubt = _("The bid gives it in “%(found)s”, but it is scored in “%(unit)s”. Convert it.")
        return replace(value, value=None).doubting(
            doubt % {"found": first.unit, "unit": criterion.unit}
        )
    if len({(each.number.value, each in fitting) for each in named}) > 1:
        return replace(value, value=None).doubting(_("The bid gives several such values."))
    if not same_words(criterion.label, first.label):
        value = value.doubting(_("The bid calls it “%(label)s”.") % {"label": first.label})
    return value.doubting(bool(first.unit) != bool(criterion.unit) and _("Check the unit."))


def _unit_fits(value: LabelledValue, criterion: Criterion) -> bool:
    return not (value.unit and criterion.unit) or same_unit(value.unit, criterion.unit)
