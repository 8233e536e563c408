"""The single values that a review proposes, each with its place and any reason to check it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import datetime
from decimal import Decimal
from typing import Any

from django.conf import settings
from django.utils import timezone, translation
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
from offers.sheets.stated import names_whole_term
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
    totals = list(_totals(review))
    values = [*_supplier(review, totals), *_receipt(review), *_currency(review), *totals]
    if review.takes_discount and not review.bid.discounts:
        values.append(_discount(review))
    for index, criterion in enumerate(review.criteria):
        value = _criterion(review, f"value-{index}", criterion)
        saved = review.bid.values.get(criterion.code)
        if saved is None:
            values.append(value)
        elif isinstance(saved, Decimal) and value.place and value.value != saved:
            doubt = _(
                "The bid has %(value)s recorded, and that stays unless you enter another value. "
                "A supplier may not change a scored value after the deadline."
            )
            values.append(replace(value, value=None).doubting(doubt % {"value": number(saved)}))
    return values


def _of(key: str, label: str, found: Found[Any] | None, hint: str = "") -> Proposed:
    if not found:
        return Proposed(key, label, hint=hint)
    return Proposed(key, label, found.value, found.place, hint=hint).doubting(found.doubt)


def _supplier(review: Review, totals: list[Proposed]) -> Iterator[Proposed]:
    proposal = review.proposal
    if review.old:
        return
    yield _of("name", _("Supplier’s name"), proposal.name)
    yield _of("ico", _("IČO"), proposal.ico)
    yield _vat_payer(review, {each.key: each for each in totals if each.value is not None})


def _vat_payer(review: Review, totals: dict[str, Proposed]) -> Proposed:
    """Only a higher total with VAT shows a payer. Without one, it is an assumption."""
    payer = Proposed("vat_payer", _("The supplier is a VAT payer"), True)
    net, gross, said = totals.get("net"), totals.get("gross"), review.proposal.net
    if said and _says_no_vat(said.doubt):
        return replace(payer, value=False, place=said.place).doubting(said.doubt)
    if not review.facts.vat_rate:
        return payer
    if net and gross and net.value == gross.value:
        doubt = _("The totals with and without VAT are the same, as those of a non-payer are.")
        return replace(payer, value=False, place=gross.place).doubting(doubt)
    if net and gross:
        return replace(payer, place=gross.place)
    given = {*totals, *(["net"] if review.plans else [])}
    doubt = _("The compared price depends on this, and the bid’s totals do not show it.")
    return payer.doubting(bool(given) and review.facts.compare not in given and doubt)


def _says_no_vat(doubt: str) -> bool:
    """The reader's sentence is in the language of the officer who dropped the file."""
    for language, _name in settings.LANGUAGES:
        with translation.override(language):
            if doubt == _("The supplier says that it pays no VAT."):
                return True
    return False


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


def late_addition(review: Review) -> str:
    """About files that join a bid whose own time of receipt stays."""
    found, deadline = review.proposal.received_at, review.facts.procedure.deadline
    if not (review.bid.received_at and found and deadline and found.value > deadline):
        return ""
    return _("These files came on %(time)s, after the deadline.") % {"time": _moment(found.value)}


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
        stated, in_sheets = getattr(review.proposal, basis), _sheets_total(review, basis)
        other_period = stated and _states_whole_term(review)
        found = (in_sheets or stated) if other_period else (stated or in_sheets)
        value = _of(basis, names[basis], found)
        if other_period and not in_sheets:
            doubt = _("This total is for the whole term. Enter the bid’s price for one month.")
            value = replace(value, value=None).doubting(doubt)
        elif found and has_figures(review.bid) and (other := other_currency(review)):
            doubt = _("The files name prices in %(currency)s, but the bid is in another currency.")
            value = replace(value, value=None).doubting(doubt % {"currency": other})
        elif found:
            value = value.doubting(_total_doubt(review, basis, found.value))
        if found or review.bid.stated.total(facts.period, basis) is None:
            yield value


def _states_whole_term(review: Review) -> bool:
    """Although the tender compares prices for a month."""
    if review.facts.period != "month" or review.facts.months == 1:
        return False
    term = review.plans[-1].pricing.contract if review.plans else None
    return any(
        names_whole_term(found.place.text) or (term and abs(getattr(term, basis) - found.value) < 1)
        for basis in BASES
        if (found := getattr(review.proposal, basis))
    )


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
        if len(facts.entries) > 1:
            doubt = _(
                "This lot’s unit prices give %(amount)s. If the total is for several lots, enter "
                "the one that the bid states for this lot, or leave it empty."
            )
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
