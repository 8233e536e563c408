"""Saves the figures of one bid, as they were typed into the price grid."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Any

from django.db.models import Model
from django.utils.translation import gettext as _

from offers.base.errors import InputError, quoted
from offers.evaluation import tender as core
from offers.evaluation.alterations import correction_between
from offers.models.awards import Discount
from offers.models.bids import Bid, CallRate, StatedSampleTotal, UnitPrice
from offers.models.people import User
from offers.models.tenders import Tender
from offers.services import sizes
from offers.services.corrections import add_reentry
from offers.services.editing import editing
from offers.services.reading import facts_with_one_bid
from offers.services.writer import BATCH, Writer

Amounts = dict[str, Decimal | None]
NO_SOURCE = {"source_file": None, "source_sheet": "", "source_cell": ""}


@dataclass
class Figures:
    """The figures that change. None clears one."""

    prices: Amounts = field(default_factory=dict)
    """By the item's code."""
    rows: Amounts = field(default_factory=dict)
    """Stated totals, by the code of the item or the row of the call sample."""
    per_minute: Amounts = field(default_factory=dict)
    per_second: Amounts = field(default_factory=dict)
    """By direction."""
    month: Amounts = field(default_factory=dict)
    contract: Amounts = field(default_factory=dict)
    """Stated totals, under "net" and "gross"."""
    discounts: Amounts = field(default_factory=dict)
    """Per cent off the list prices, by section."""

    def rates(self) -> dict[str, Amounts]:
        return _by_key(per_minute=self.per_minute, per_second=self.per_second)

    @property
    def codes(self) -> set[str]:
        return {*self.prices, *self.rows}

    def applied_to(self, bid: core.Bid) -> core.Bid:
        rates = bid.call_rates | {
            direction: replace(bid.call_rates.get(direction) or core.CallRate(), **values)
            for direction, values in self.rates().items()
        }
        stated = core.Stated(
            rows=bid.stated.rows | self.rows,
            month=replace(bid.stated.month, **self.month),
            contract=replace(bid.stated.contract, **self.contract),
        )
        discounts = {k: x for k, x in (bid.discounts | self.discounts).items() if x is not None}
        prices = bid.prices | self.prices
        return replace(bid, prices=prices, discounts=discounts, call_rates=rates, stated=stated)

    def correcting(self, bid: core.Bid) -> core.Correction:
        """As a supplier's correction of the bid. A correction holds no row totals."""
        return replace(
            correction_between(bid, self.applied_to(bid)),
            month=core.StatedTotal(**self.month),
            contract=core.StatedTotal(**self.contract),
        )


def save_figures(
    *, tender: Tender, user: User, bid: Bid, figures: Figures, reason: str = ""
) -> None:
    """A price that is changed by hand no longer names the cell that it was read from.

    With a `reason`, a bid that came from a file gets a record of the new entry.
    """
    with editing(tender, user) as writer:
        facts = facts_with_one_bid(writer.tender, bid.code)
        if not facts.bids:
            raise InputError(_("Someone has just deleted “%(row)s”.") % {"row": quoted(bid)})
        before = facts.bids[0]
        after = figures.applied_to(before)
        if reason:
            add_reentry(writer, bid, reason, facts, before, after)
        items = _save_prices(writer, bid, figures)
        if items == figures.codes and figures == Figures(figures.prices, figures.rows):
            growth = sizes.growth(facts, before, after, items, bid.lot.bids.count(), reason)
            writer.repriced = None if growth is None else (bid.code, growth)
            return
        _save_sample_totals(writer, bid, figures.rows)
        rates = {rate.direction: rate for rate in bid.call_rates.all()}
        edits = [
            (rates.get(direction) or CallRate(bid=bid, direction=direction), values)
            for direction, values in figures.rates().items()
        ]
        _store(writer, edits, ("per_minute", "per_second"))
        discounts = {row.section: row for row in bid.discounts.all()}
        percents = [
            (discounts.get(section) or Discount(bid=bid, section=section), {"percent": percent})
            for section, percent in figures.discounts.items()
        ]
        _store(writer, percents, ("percent",))
        totals = {
            f"stated_{period}_{basis}": amount
            for period in ("month", "contract")
            for basis, amount in getattr(figures, period).items()
        }
        writer.change(bid, **totals)
        evaluated = getattr(bid, f"stated_{tender.period}_{tender.compare}")
        itemised = (bid.lot.pricing or tender.pricing) == "items"
        if itemised and bid.evaluate_on == Bid.EvaluateOn.STATED and evaluated is None:
            raise InputError(
                _("This bid is evaluated on its stated total, so that total cannot be empty.")
            )


def _save_prices(writer: Writer, bid: Bid, figures: Figures) -> set[str]:
    """Returns the codes that are those of items."""
    changes = _by_key(price=figures.prices, stated_total=figures.rows)
    items, prices = bid.lot.items.all(), bid.prices.all()
    if len(changes) <= BATCH:
        items = items.filter(code__in=changes)
        prices = prices.filter(item__in=[item.pk for item in items])
    saved = {row.item_id: row for row in prices}
    edits = []
    for item in items:
        if values := changes.get(item.code):
            row = saved.get(item.pk) or UnitPrice(bid=bid)
            row.item = item
            edits.append((row, {**values, **NO_SOURCE} if "price" in values else values))
    _store(writer, edits, ("price", "stated_total"))
    return {row.item.code for row, _values in edits}


def _save_sample_totals(writer: Writer, bid: Bid, totals: Amounts) -> None:
    saved = {total.row_id: total for total in bid.stated_sample.all()}
    edits = [
        (
            saved.get(row.pk) or StatedSampleTotal(bid=bid, row=row),
            {"stated_total": totals[row.code]},
        )
        for row in bid.lot.call_sample.all()
        if row.code in totals
    ]
    _store(writer, edits, ("stated_total",))


def _store(writer: Writer, edits: list[Any], figures: tuple[str, ...]) -> None:
    """Add or update each row with its values. A row with no figure left is deleted."""
    added: list[Model] = []
    changed: list[Model] = []
    emptied: list[Model] = []
    names: set[str] = set()
    for row, values in edits:
        for name, value in values.items():
            setattr(row, name, value)
        names.update(values)
        if any(getattr(row, name) is not None for name in figures):
            (changed if row.pk else added).append(row)
        elif row.pk:
            emptied.append(row)
    writer.delete_all(emptied)
    writer.update_all(changed, names)
    writer.add_all(added)


def _by_key(**columns: Mapping[str, Decimal | None]) -> dict[str, Amounts]:
    found: dict[str, Amounts] = {}
    for name, amounts in columns.items():
        for key, amount in amounts.items():
            found.setdefault(key, {})[name] = amount
    return found
