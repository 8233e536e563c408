"""Saves the tables of lots, items, sites and the call sample."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from django.db.models import Model
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from offers.base.errors import InputError, quoted
from offers.base.formats import number
from offers.evaluation import tender as core
from offers.evaluation.wording import direction_name
from offers.models.bids import StatedSampleTotal, UnitPrice
from offers.models.people import User
from offers.models.tenders import Item, Lot, SampleRow, Site, Tender
from offers.services.bids import next_number
from offers.services.editing import editing
from offers.services.writer import Writer

SAMPLE_PREFIX = "V"

Edit = tuple[Any, dict[str, Any]]
"""A row, and the values that it is to take."""


@dataclass
class Changes:
    added: list[Edit] = field(default_factory=list)
    changed: list[Edit] = field(default_factory=list)
    deleted: list[Any] = field(default_factory=list)
    order: list[Any] = field(default_factory=list)
    """Saved rows of one parent, which take each other's places so as to stand in this order."""


def save_rows(*, tender: Tender, user: User, changes: Changes) -> None:
    """Save one table. A row without a code gets the next free number."""
    with editing(tender, user) as writer:
        writer.delete_all(changes.deleted)
        _reorder(writer, changes.order)
        for row, values in changes.changed:
            if "lot" in values:
                _check_unpriced(row)
        edits = changes.changed + changes.added
        for row, values in edits:
            for name, value in values.items():
                setattr(row, name, value)
        _complete(tender, [row for row, _values in edits])
        names = {name for _row, values in changes.changed for name in values}
        writer.update_all([row for row, _values in changes.changed], names)
        writer.add_all([row for row, _values in changes.added])
        if not tender.lots.exists():
            raise InputError(_("A tender needs at least one lot."))


def codes_in(lot: Lot) -> set[str]:
    """Items and the call sample share one set of codes."""
    return {
        *lot.items.values_list("code", flat=True),
        *lot.call_sample.values_list("code", flat=True),
    }


def dependants(rows: Sequence[Model]) -> list[tuple[str, int]]:
    """The kinds of data that hang on these rows, and how many of each."""
    found = []
    for relation in rows[0]._meta.related_objects if rows else ():
        model: Any = relation.related_model
        if count := model._default_manager.filter(**{f"{relation.field.name}__in": rows}).count():
            found.append((capfirst(str(model._meta.verbose_name_plural)), count))
    return found


def sites_warning(item: core.Item) -> str:
    """Why an item's sites and its quantity disagree, if they do."""
    total = sum((site.count for site in item.sites), Decimal(0))
    if not item.sites or total == item.quantity:
        return ""
    return _("The sites of “%(item)s” add up to %(total)s, but its quantity is %(quantity)s.") % {
        "item": quoted(item.name or item.code),
        "total": number(total),
        "quantity": number(item.quantity),
    }


def _reorder(writer: Writer, rows: Sequence[Any]) -> None:
    if not rows:
        return
    parent = rows[0].tender_path.partition("__")[0]
    siblings = type(rows[0]).objects.filter(**{parent: getattr(rows[0], parent)})
    saved = {row.pk: row for row in siblings.select_related(parent)}
    keys, moved = {row.pk for row in rows}, iter(rows)
    placed = []
    last = max(position for position, pk in enumerate(saved, 1) if pk in keys)
    for position, pk in enumerate(saved, 1):
        row = saved[next(moved).pk if pk in keys else pk]
        # Rows with no position stand last by themselves.
        if row.position != position and (position <= last or row.position is not None):
            row.position = position
            placed.append(row)
    writer.update_all(placed, ["position"])


def _check_unpriced(row: Item | SampleRow) -> None:
    figures = (
        UnitPrice.objects.filter(item=row)
        if isinstance(row, Item)
        else StatedSampleTotal.objects.filter(row=row)
    )
    if figures.exists():
        raise InputError(
            _("“%(row)s” cannot move to another lot, because a bid already has a price for it.")
            % {"row": quoted(row)}
        )


def _complete(tender: Tender, rows: list[Any]) -> None:
    """Fill in what the user may leave empty."""
    if not rows or isinstance(rows[0], Site):
        return
    for row in rows:
        if isinstance(row, SampleRow):
            row.name = row.name or f"{direction_name(row.direction)}, {row.seconds} s"
            row.section = row.section or core.CALL_SECTION
        elif isinstance(row, Item):
            row.section = row.section or core.ITEM_SECTION
    codes = {row.code for row in rows}
    for lot in tender.lots.all():
        codes |= {lot.code} if isinstance(rows[0], Lot) else codes_in(lot)
    prefix = SAMPLE_PREFIX if isinstance(rows[0], SampleRow) else ""
    uncoded = (row for row in rows if not row.code)
    for free, row in enumerate(uncoded, next_number(codes, prefix)):
        row.code = f"{prefix}{free}"
