"""The form that confirms a waiting bid."""

from dataclasses import replace
from typing import Any

from django import forms
from django.utils.translation import gettext as _

from offers.base.errors import quoted
from offers.base.values import check_signed
from offers.documents.content import Place
from offers.evaluation import tender as core
from offers.forms.corrections import Question
from offers.forms.inbox import rows
from offers.forms.inbox.rows import Price, Row
from offers.models.fields import NumberField
from offers.services.imports.drafts import OutdatedPreviewError, fingerprint
from offers.services.imports.plans import BidPlan, following
from offers.services.inbox.confirming import (
    Change,
    Confirmed,
    ConfirmedDocument,
    typed_alteration,
)
from offers.services.inbox.matching import kind_names
from offers.services.inbox.prices import ROWS_SHOWN, PriceFile, corrected, plans_for
from offers.services.inbox.review import Review
from offers.services.inbox.values import other_currency, proposed_values


class ReviewForm(forms.Form):
    """It carries `seen` in place of the saved texts: planning is too slow to lock the tender."""

    guarded = False

    def __init__(self, review: Review, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.review, self.proposed = review, proposed_values(review)
        self.questions: list[Question] = []
        self.confirmed = Confirmed(self.proposed, {})
        self.lines = [*self._values(), *self._prices(), *rows.notes(review), *self._documents()]
        for row in self.lines:
            if row.doubts:
                self.fields[row.tick] = forms.BooleanField(label=row.title, required=False)
        seen = " ".join([review.seen, *map(self._mark, self.lines)])
        self.fields["seen"] = forms.CharField(widget=forms.HiddenInput, initial=seen)
        if review.lots_with_bid | {review.lot} != review.facts.entries.keys():
            self.fields["keep_waiting"] = forms.ChoiceField(
                label=_("Are these files a bid for another lot too?"),
                choices=[("on", _("Yes, keep them in the inbox")), ("off", _("No"))],
                widget=forms.RadioSelect,
                error_messages={"required": _("Choose one. Nothing is saved yet.")},
            )
        if not self.is_bound:
            self._plan({name: field.initial for name, field in self.fields.items()})

    def _fields_of(self, row: Row) -> list[str]:
        return [*row.names, *(price.name for price in row.prices)]

    def _mark(self, row: Row) -> str:
        """Stands for what the row's fields mean and what they propose."""
        fields = [(name, self.fields[name]) for name in self._fields_of(row)]
        meant = [(name, str(each.label), each.initial) for name, each in fields]
        return fingerprint(self.review.target, row.title, row.places, meant)[:12]

    def restore(self, data: Any) -> None:
        """Show again what was typed into an outdated review, in the rows that are still the same.

        Its ticks and its answers to questions were given about another state, so they are left.
        """
        seen = set(data.get("seen", "").split())
        names = [x for row in self.lines if self._mark(row) in seen for x in self._fields_of(row)]
        names += [each.fields[key].name for each in self.questions for key in ("reason", "on")]
        for name in names:
            self.initial[name] = self.fields[name].widget.value_from_datadict(data, {}, name)

    def _values(self) -> list[Row]:
        for each in self.proposed:
            self.fields[each.key] = rows.value_field(self.review, each)
        return [
            Row(x.key, x.label, [x.key], [x.place] if x.place else [], x.doubts, not x.place)
            for x in self.proposed
        ]

    def _prices(self) -> list[Row]:
        review, found = self.review, []
        for index, file in enumerate(review.price_files):
            title = _("Unit prices from “%(name)s”") % {"name": file.row.name.rpartition("/")[2]}
            row = Row(f"prices-{index}", title, file=file, doubts=[file.read.error])
            if not file.read.error:
                row.plan = review.plans[review.usable.index(file)]
                row.names, row.doubts = [row.key], rows.price_doubts(review, file, row.plan)
                label = _("Use the prices of this file")
                self.fields[row.key] = forms.BooleanField(label=label, initial=True, required=False)
                row.prices = self._price_fields(row.key, file)
            found.append(row)
        return found

    def _price_fields(self, key: str, file: PriceFile) -> list[Price]:
        """The last file also gets the items that have no price in any."""
        review, read = self.review, file.read.found.prices
        blanks = review.plans[-1].pricing.blanks if file is review.usable[-1] else ()
        shown = {*list(blanks)[:ROWS_SHOWN], *list(read)[:ROWS_SHOWN]}
        currency = other_currency(review) or review.bid.currency or review.facts.currency
        prices = []
        for index, entry in enumerate(review.entries):
            if entry.code in shown and isinstance(entry, core.Item):
                price, name = read.get(entry.code), f"{key}-{index}"
                self.fields[name] = NumberField(
                    label=quoted(f"{entry.code} {entry.name}".strip(), 120),
                    check=check_signed,
                    currency=currency,
                    initial=price and price.amount,
                    required=False,
                )
                prices.append(Price(entry, name, file.places.get(price[1:]) if price else None))
        return prices

    def _documents(self) -> list[Row]:
        found = []
        for index, document in enumerate(self.review.documents):
            key, fields = f"document-{index}", rows.document_fields(self.review, document)
            self.fields |= {f"{key}-{name}": field for name, field in fields.items()}
            places = [document.title or Place(document.file, document.first_page)]
            places += [document.dated.place] if document.dated else []
            doubts = rows.document_doubts(self.review, document)
            names = [f"{key}-{name}" for name in fields]
            found.append(Row(key, kind_names()[document.kind], names, places, doubts))
        return found

    def clean(self) -> None:
        data, review = self.cleaned_data, self.review
        if data.get("seen", "").partition(" ")[0] != review.seen:
            raise forms.ValidationError(str(OutdatedPreviewError()), code="outdated")
        for row in self.lines:
            changed = any(name in self.changed_data for name in row.names)
            if row.doubts and not (changed or data[row.tick]):
                self.add_error(row.tick, _("Check it, and then tick the box."))
        if data.get("currency") == review.facts.currency:
            data["currency"] = ""
        if data.get("currency") and data.get("exchange_rate", 0) is None:
            self.add_error("exchange_rate", _("Enter the exchange rate."))
        values = {each.key: data.get(each.key) for each in self.proposed}
        keep = data.get("keep_waiting") == "on"
        self.confirmed = Confirmed(self.proposed, values, keep_waiting=keep)
        self.confirmed.documents = self._chosen_documents()
        self._plan(data)

    def _chosen_documents(self) -> list[ConfirmedDocument]:
        chosen = []
        for index, document in enumerate(self.review.documents):
            key = f"document-{index}-"
            data = {
                k.removeprefix(key): x for k, x in self.cleaned_data.items() if k.startswith(key)
            }
            first = data.get("first_page") or document.first_page
            last = data.get("last_page") or document.last_page
            if first > last:
                self.add_error(f"{key}last_page", _("The last page is before the first."))
            elif kind := data.get("kind"):
                dated, proves = data.get("dated"), data.get("requirements", ())
                chosen.append(ConfirmedDocument(document, kind, first, last, dated, proves))
        return chosen

    def _plan(self, data: dict[str, Any]) -> None:
        """Plan the prices as they are typed, and ask about whatever changes a recorded bid."""
        review, bid = self.review, self.review.bid
        if "vat_payer" in data:
            bid = replace(bid, supplier=replace(bid.supplier, vat_payer=data["vat_payer"]))
        if data.get("currency"):
            bid = replace(bid, currency=data["currency"], exchange_rate=data.get("exchange_rate"))
        used = [row for row in self.lines if row.plan and data.get(row.key)]
        files = [
            corrected(row.file, {x.entry.code: data[x.name] for x in row.prices if x.name in data})
            for row in used
            if row.file
        ]
        plans: list[BidPlan] = []
        for row, plan in zip(used, plans_for(review.facts, bid, files), strict=True):
            plans.append(self._answered(row, following(plans, plan)))
        self.confirmed.plans = plans
        if not review.old or any(plan.needs_answer for plan in plans):
            return
        # Against the recorded totals, which the files that add to the bid leave as they are.
        after = replace(plans[-1].new, stated=bid.stated) if plans else bid
        alteration = typed_alteration(review, after, data)
        if alteration.changes and alteration.needs_answer:
            self.questions.append(question := Question(self, alteration, "-totals"))
            if self.is_bound:
                self.confirmed.change = Change(alteration, *question.read())

    def _answered(self, row: Row, plan: BidPlan) -> BidPlan:
        if self.is_bound and plan.currency_problem:
            self.add_error(row.key, plan.currency_problem)
        if self.is_bound and (clash := rows.clash_of(self.review, plan)):
            self.add_error(row.key, clash)
        if not (plan.alteration and plan.needs_answer):
            return plan
        self.questions.append(question := Question(self, plan.alteration, f"-{row.key}"))
        if not self.is_bound:
            return plan
        change, reason, on = question.read()
        day = on.isoformat() if on else ""
        return replace(plan, target=plan.target._replace(change=change, reason=reason, on=day))
