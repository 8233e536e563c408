"""The tables in which lots, items, sites and the call sample are edited in place."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from django import forms
from django.db.models import Model
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from offers.base.errors import InputError, quoted
from offers.base.formats import number
from offers.base.values import CODE_LENGTH, NAME_LENGTH, check_whole
from offers.evaluation import tender as core
from offers.evaluation.procedure_wording import pricing_kinds
from offers.evaluation.wording import direction_name, section_name
from offers.forms.conflicts import CONFLICT
from offers.forms.grid import PREFIX, Grid, GridCell
from offers.models.fields import NumberField
from offers.models.tenders import Item, Lot, SampleRow, Site, Tender
from offers.services.items import Changes, codes_in, dependants

BLANK_ROWS = 3
MAX_NEW_ROWS = 2500
DIRECTIONS = ("fixed", "mobile", "private", "international")
_NEW_CELL = re.compile(rf"{PREFIX}new([0-9]{{1,9}})-.+")


class WordedField(forms.CharField):
    """Free text, in which the app's own codes are shown and typed as words."""

    def __init__(
        self, name: str, word: Callable[[str], str], codes: Iterable[str], **kwargs: Any
    ) -> None:
        super().__init__(widget=forms.TextInput({"list": f"list-{name}"}), **kwargs)
        self.word = word
        self.suggestions = {word(code): code for code in codes}
        self.codes = {words.casefold(): code for words, code in self.suggestions.items()}

    def prepare_value(self, value: Any) -> Any:
        return value and self.word(value)

    def to_python(self, value: Any) -> str:
        text = super().to_python(value) or ""
        return self.codes.get(text.casefold(), text)


class LotField(forms.TypedChoiceField):
    def __init__(self, lots: Sequence[Lot]) -> None:
        by_key = {str(lot.pk): lot for lot in lots}
        choices = [(key, lot.code) for key, lot in by_key.items()]
        super().__init__(choices=choices, coerce=by_key.get, label=capfirst(_("lot")))

    def prepare_value(self, value: Any) -> Any:
        return value and value.pk


class _YesNoField(forms.ChoiceField):
    def __init__(self, label: str) -> None:
        choices = [("", _("no")), ("yes", _("yes"))]
        super().__init__(choices=choices, required=False, label=label)

    def clean(self, value: Any) -> bool:
        return bool(super().clean(value))

    def prepare_value(self, value: Any) -> Any:
        return "yes" if value else ""


@dataclass
class GridRow:
    instance: Any
    cells: dict[str, GridCell]
    deleted: bool = False

    @property
    def typed_in(self) -> bool:
        return any(cell.text.strip() and not cell.saved for cell in self.cells.values())


class RowGrid(Grid):
    """Saved rows of one model, and blank ones that are made by `blank`.

    `taken` holds the codes of the rows that are not in the table. Once a row is moved, the page
    sends the saved rows' keys in `order`, and in `order_seen` as it was opened.
    """

    confirmed = forms.CharField(required=False)

    def __init__(
        self,
        columns: dict[str, forms.Field],
        rows: Iterable[Model],
        blank: Callable[[], Model],
        *,
        taken: Iterable[str] = (),
        adding: bool = True,
        **kwargs: Any,
    ) -> None:
        super().__init__(**kwargs)
        self.columns, self.taken = columns, set(taken)
        self.consequences: list[tuple[str, int]] = []
        data: Any = self.data
        ticked = set(data.getlist("delete")) if self.is_bound else set()
        self.rows = [self._row(str(row.pk), str(row), row, str(row.pk) in ticked) for row in rows]
        self.saved_order = ",".join(str(row.instance.pk) for row in self.rows)
        self._rearrange(data.get("order", ""))
        sent = (int(match[1]) for name in self.typed if (match := _NEW_CELL.fullmatch(name)))
        count = max(sent, default=BLANK_ROWS if adding and self.editable else 0)
        if count > MAX_NEW_ROWS:
            raise InputError(
                _("At most %(limit)s rows can be added at once.") % {"limit": number(MAX_NEW_ROWS)}
            )
        new_row = _("new row")
        self.new_rows = [
            self._row(f"new{index}", f"{new_row} {index}", blank()) for index in range(1, count + 1)
        ]

    def _row(self, key: str, label: str, instance: Model, deleted: bool = False) -> GridRow:
        new = instance.pk is None
        cells = {
            name: self.cell(
                f"{key}-{name}", f"{field.label}, {label}", field, getattr(instance, name), new=new
            )
            for name, field in self.columns.items()
        }
        if not deleted:
            for cell in cells.values():
                cell.accept_their_change()
        return GridRow(instance, cells, deleted)

    def _rearrange(self, order: str) -> None:
        """A row that someone else has added meanwhile keeps its place."""
        moved = iter(named := self._rows_in(order))
        keys = {row.instance.pk for row in named}
        self.rows = [next(moved) if row.instance.pk in keys else row for row in self.rows]

    def _rows_in(self, order: str) -> list[GridRow]:
        by_key = {str(row.instance.pk): row for row in self.rows}
        return [by_key[key] for key in dict.fromkeys(order.split(",")) if key in by_key]

    @property
    def movable(self) -> bool:
        return self.editable and len(self.rows) > 1

    @property
    def order(self) -> str:
        """Blank while the rows stand as they are saved."""
        order = ",".join(str(row.instance.pk) for row in self.rows)
        return "" if order == self.saved_order else order

    def _reordered_meanwhile(self) -> bool:
        seen, saved = self.data.get("order_seen", "").split(","), self.saved_order.split(",")
        return [key for key in seen if key in saved] != [key for key in saved if key in seen]

    @property
    def doomed(self) -> str:
        """What a confirmation of the deletion stands for."""
        return ",".join(str(row.instance.pk) for row in self.rows if row.deleted)

    def read_cells(self) -> None:
        kept = [row for row in self.rows if not row.deleted]
        kept += [row for row in self.new_rows if row.typed_in]
        for row in kept:
            for cell in row.cells.values():
                if cell.changed or row.instance.pk is None:
                    cell.read()
        codes = [row.cells["code"] for row in kept if "code" in row.cells]
        uses = Counter([*self.taken, *(cell.value for cell in codes)])
        for cell in codes:
            if cell.changed and cell.value and uses[cell.value] > 1:
                cell.error = _("“%(code)s” is used more than once.") % {"code": quoted(cell.value)}

    def clean(self) -> None:
        super().clean()
        if self.order and self._reordered_meanwhile():
            self.add_error(None, [str(CONFLICT), _("They changed the order of the rows.")])
        self.consequences = dependants([row.instance for row in self.rows if row.deleted])
        if self.consequences and self.cleaned_data.get("confirmed") != self.doomed:
            self.add_error(
                None, _("Other data depends on the rows to be deleted. Confirm that below.")
            )

    def changes(self) -> Changes:
        changes = Changes()
        for row in self.rows:
            values = {name: cell.value for name, cell in row.cells.items() if cell.changed}
            if row.deleted:
                changes.deleted.append(row.instance)
            elif values:
                changes.changed.append((row.instance, values))
        for row in self.new_rows:
            if row.typed_in:
                values = {name: cell.value for name, cell in row.cells.items()}
                changes.added.append((row.instance, values))
        if self.order:
            changes.order = [row.instance for row in self.rows if not row.deleted]
        return changes


def lot_grid(tender: Tender, lots: Sequence[Lot], *, more: bool = False, **kwargs: Any) -> RowGrid:
    """`more` asks for the columns that are otherwise shown only where they are used."""
    columns = _columns(Lot, "code", "name", "estimated_value")
    _in_currency(columns["estimated_value"], tender)
    if more or tender.lots.exclude(pricing="", suppliers_per_lot=None).exists():
        usual = _("As in the tender")
        columns["pricing"] = forms.ChoiceField(
            label=capfirst(_("what a bid's price is")),
            choices=[("", usual), *pricing_kinds().items()],
            required=False,
        )
        columns["suppliers_per_lot"] = NumberField(
            label=capfirst(_("number of suppliers to select")),
            check=partial(check_whole, least=1, most=core.MAX_BIDS),
            widget=forms.TextInput({"placeholder": tender.suppliers_per_lot}),
            required=False,
        )
    return RowGrid(columns, lots, partial(Lot, tender=tender, code=""), **kwargs)


def item_grid(lot: Lot, items: Sequence[Item], *, more: bool = False, **kwargs: Any) -> RowGrid:
    names = ("code", "name", "unit", "quantity", "per", "section", "vat_rate", "max_price")
    columns = _columns(Item, *names) | {"section": _section_field(lot)}
    if more or lot.items.exclude(list_price=None).exists():
        columns |= _columns(Item, "list_price")
        _in_currency(columns["list_price"], lot.tender)
    if more or lot.items.filter(deduction=True).exists():
        columns["deduction"] = _YesNoField(capfirst(_("deduction")))
    columns |= _lot_column(lot)
    columns["name"].required = True
    columns["max_price"].label = _("Highest unit price")
    _in_currency(columns["max_price"], lot.tender)
    columns["per"] = forms.ChoiceField(
        label=_("Quantity for"), choices=[("month", _("a month")), ("contract", _("the contract"))]
    )
    last = items[-1] if items else Item()
    blank = partial(Item, lot=lot, per=last.per, section=last.section)
    taken = codes_in(lot) - {item.code for item in items}
    return RowGrid(columns, items, blank, taken=taken, **kwargs)


def sample_grid(lot: Lot, rows: Sequence[SampleRow], **kwargs: Any) -> RowGrid:
    columns = _columns(SampleRow, "name", "direction", "calls", "seconds")
    directions = [*DIRECTIONS, *lot.call_sample.values_list("direction", flat=True)]
    columns["direction"] = WordedField(
        "direction",
        direction_name,
        directions,
        label=columns["direction"].label,
        max_length=CODE_LENGTH,
    )
    for name, most in (("calls", core.MAX_CALLS), ("seconds", core.MAX_SECONDS)):
        whole = partial(check_whole, least=0, most=most)
        columns[name] = NumberField(label=columns[name].label, check=whole)
    columns |= {"section": _section_field(lot)} | _lot_column(lot)
    blank = partial(SampleRow, lot=lot, section=rows[-1].section if rows else core.CALL_SECTION)
    return RowGrid(columns, rows, blank, **kwargs)


def site_grid(item: Item, sites: Sequence[Site], **kwargs: Any) -> RowGrid:
    columns = _columns(Site, "town", "street", "postcode", "count", "numbers")
    return RowGrid(columns, sites, partial(Site, item=item), **kwargs)


def _columns(model: type[Model], *names: str) -> dict[str, forms.Field]:
    columns: dict[str, Any] = forms.fields_for_model(model, fields=list(names))
    if "code" in columns:
        columns["code"].required = False
    return columns


def _in_currency(field: Any, tender: Tender) -> None:
    field.currency = tender.currency


def _section_field(lot: Lot) -> WordedField:
    used = lot.items.order_by("section").values_list("section", flat=True).distinct()
    telephony = ("lines", core.CALL_SECTION) if lot.call_sample.exists() else ()
    return WordedField(
        "section",
        section_name,
        [core.ITEM_SECTION, *telephony, *used],
        label=capfirst(_("section")),
        max_length=NAME_LENGTH,
        required=False,
    )


def _lot_column(lot: Lot) -> dict[str, forms.Field]:
    lots = list(lot.tender.lots.all())
    return {"lot": LotField(lots)} if len(lots) > 1 else {}
