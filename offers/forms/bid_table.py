"""The table that holds all of a lot's bids, a row for each."""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property, partial
from itertools import combinations
from typing import Any, NamedTuple
from urllib.parse import quote

from django import forms
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from offers.base.errors import InputError, quoted
from offers.base.formats import currency_sign, money, number, percent
from offers.base.identifiers import check_ico, name_key
from offers.base.values import check_percent, check_signed
from offers.evaluation import tender as core
from offers.evaluation.alterations import Alteration
from offers.evaluation.corrections import apply_corrections
from offers.evaluation.criteria import Criterion
from offers.evaluation.money import rounded
from offers.evaluation.result import LotResult
from offers.evaluation.wording import discount_name, period_name
from offers.forms.bids import dic_problem, mistaken_for
from offers.forms.conditional import CheckedTextField
from offers.forms.corrections import Answer, Question
from offers.forms.grid import PREFIX, Grid, GridCell
from offers.forms.scoring import check_value
from offers.models.bids import Bid
from offers.models.fields import NumberField, typed_number
from offers.models.tenders import Lot
from offers.services.bid_table import BidEdit, corrects_in_place
from offers.services.bids import find_supplier
from offers.services.corrections import MEND
from offers.services.imports.drafts import fingerprint
from offers.services.prices import Figures

BLANK_ROWS = 3
_UNASKED = Answer()
_PAYER_SPELLINGS = json.dumps(
    {
        "yes": ["yes", "ano", "a", "plátce", "plátce dph", "je plátce", "je plátce dph"],
        "no": ["no", "ne", "n", "neplátce", "neplátce dph", "není plátce", "není plátce dph"],
    }
)
"""What a pasted cell may say."""
_NEW_CELL = re.compile(rf"{PREFIX}new([0-9]{{1,9}})-.+")


class Column(NamedTuple):
    kind: str
    """`name`, `ico`, `vat_payer`, `total`, `discount` or `value`."""
    code: str
    """The total's basis, the discount's section or the criterion's code."""
    label: str


@dataclass
class BidRow:
    key: str
    bid: Bid | None
    stored: core.Bid
    """As it was submitted. A new row has an empty one."""
    cells: dict[Column, GridCell]
    question: Question | None = None
    answer: Answer = _UNASKED

    @property
    def changed(self) -> bool:
        return any(cell.text.strip() != cell.saved for cell in self.cells.values())

    @property
    def blank(self) -> bool:
        """The choice of VAT payer always has a value, so it does not count."""
        cells = self.cells.items()
        return not any(cell.text.strip() for column, cell in cells if column.kind != "vat_payer")

    @property
    def name(self) -> str:
        return self.cell("name").value or ""

    @property
    def ico(self) -> str:
        return self.cell("ico").value or ""

    @property
    def names_another(self) -> bool:
        """The row is new, or its supplier was retyped."""
        own = self.bid and self.bid.supplier
        return not own or (self.name, self.ico) != (own.name, own.ico)

    def cell(self, kind: str) -> GridCell:
        return next(cell for column, cell in self.cells.items() if column.kind == kind)

    def typed(self, kind: str) -> dict[str, Decimal | None]:
        """The numbers that differ from the saved ones. One that cannot be read counts as blank."""
        return {
            column.code: cell.value
            for column, cell in self.cells.items()
            if column.kind == kind and cell.changed and typed_number(cell.value) != cell.saved
        }


class BidTable(Grid):
    """`facts` is the whole tender, and `lot` the saved result of the lot that `row` stores."""

    def __init__(self, facts: core.Tender, lot: LotResult, row: Lot, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.facts, self.lot, self.lot_row = facts, lot, row
        self.stored = [bid for bid in facts.bids if bid.lot == row.code]
        self.doubts: list[str] = []
        self.columns = list(self._columns())
        saved = {bid.code: bid for bid in row.bids.select_related("supplier__authority")}
        self.rows = [
            self._row(str(saved[bid.id].pk), bid.supplier.name, saved[bid.id], bid)
            for bid in self.stored
            if bid.id in saved
        ]
        self.room = core.MAX_BIDS - len(facts.bids)
        self.new_rows = [self._new_row(index + 1) for index in range(self._new_count())]

    @cached_property
    def criteria(self) -> dict[str, Criterion]:
        """Those that take one value for a bid. Members give their marks on a page of their own."""
        return {
            each.code: each
            for each in self.lot.tender.all_criteria
            if each.is_entered
            and not any(isinstance(bid.values.get(each.code), tuple) for bid in self.stored)
        }

    @property
    def marked(self) -> list[Criterion]:
        every = self.lot.tender.all_criteria
        return [x for x in every if x.is_entered and x.code not in self.criteria]

    @property
    def used_rows(self) -> list[BidRow]:
        return self.rows + [row for row in self.new_rows if not row.blank]

    @property
    def questions(self) -> list[Question]:
        return [row.question for row in self.rows if row.question]

    @property
    def asked(self) -> str:
        return fingerprint(*((x.suffix, x.fingerprint) for x in self.questions))

    @property
    def mendable_at_once(self) -> bool:
        return not any(question.needs_reason for question in self.questions)

    @property
    def doubted(self) -> str:
        """What a confirmation stands for."""
        return fingerprint(*self.doubts)

    def read_cells(self) -> None:
        for row in self.used_rows:
            for cell in row.cells.values():
                if cell.changed or not row.bid:
                    cell.read()
            self._check_supplier(row)

    def clean(self) -> None:
        super().clean()
        if any(cell.error for cell in self.cells.values()):
            return
        self.doubts = list(dict.fromkeys(self._doubts()))
        if self.doubts and self.data.get("confirmed") != self.doubted:
            self.add_error(None, self.doubts)
        self._ask()

    def typed_bid(self, row: BidRow) -> core.Bid:
        """The bid with what is typed in its row."""
        bid = self._figures(row).applied_to(row.stored)
        supplier = replace(
            bid.supplier,
            name=row.name or bid.supplier.name,
            ico=row.ico or None,
            vat_payer=row.cell("vat_payer").value != "no",
        )
        return replace(bid, supplier=supplier, values={**bid.values, **row.typed("value")})

    def edits(self) -> list[BidEdit]:
        return [self._edit(row) for row in self.used_rows if row.changed]

    def _edit(self, row: BidRow) -> BidEdit:
        vat_payer = row.cell("vat_payer").value != "no"
        edit = BidEdit(row.bid, row.name, row.ico, vat_payer, values=row.typed("value"))
        kind: Any = row.answer.change
        if row.question and kind != MEND:
            said = {"kind": kind, "reason": row.answer.reason, "on": row.answer.on}
            return replace(edit, correction=replace(row.question.alteration.correction, **said))
        return replace(edit, figures=self._figures(row), reason=row.answer.reason)

    def _figures(self, row: BidRow) -> Figures:
        figures = Figures(discounts=row.typed("discount"))
        getattr(figures, self.facts.period).update(row.typed("total"))
        return figures

    def _columns(self) -> Iterator[Column]:
        tender, sign = self.lot.tender, currency_sign(self.facts.currency)
        yield Column("name", "", _("Supplier"))
        yield Column("ico", "", _("IČO"))
        if tender.pricing == "total":
            unit = f"{sign}/{tender.price_unit}" if tender.price_unit else sign
            if tender.period == "month" or (tender.months > 1 and not tender.price_unit):
                unit += f" {period_name(tender, tender.period)}"
            yield Column("total", "net", _("Price without VAT (%(unit)s)") % {"unit": unit})
            yield Column("total", "gross", _("Price with VAT (%(unit)s)") % {"unit": unit})
        elif any(getattr(entry, "list_price", None) is not None for entry in self.lot.entries):
            given = (section for bid in self.stored for section in bid.discounts)
            for section in dict.fromkeys([core.OTHER_SECTIONS, *given]):
                yield Column("discount", section, discount_name(section))
        yield Column("vat_payer", "", capfirst(_("VAT payer")))
        for code, each in self.criteria.items():
            unit = each.unit if each.max is None else f"0–{number(each.max)}"
            yield Column("value", code, f"{each.label} ({unit})" if unit else each.label)

    def _new_count(self) -> int:
        sent = (int(match[1]) for name in self.typed if (match := _NEW_CELL.fullmatch(name)))
        blank = (1 if self.stored else BLANK_ROWS) if self.editable else 0
        count = max(sent, default=min(blank, self.room))
        if count > core.MAX_BIDS:
            raise InputError(
                _("At most %(limit)s rows can be added at once.") % {"limit": core.MAX_BIDS}
            )
        return count + ("add_row" in self.data and count < self.room)

    def _new_row(self, index: int) -> BidRow:
        label = f"{_('new row')} {index}"
        empty = core.Bid(
            id=f" new {index}", lot=self.lot_row.code, supplier=core.Supplier(name=label)
        )
        return self._row(f"new{index}", label, None, empty)

    def _row(self, key: str, label: str, bid: Bid | None, stored: core.Bid) -> BidRow:
        cells = {}
        for column in self.columns:
            field, value = self._input(column, stored)
            if not bid and column.kind == "name":
                value = ""
            name = "-".join(filter(None, [key, column.kind, quote(column.code, safe="")]))
            cells[column] = self.cell(name, f"{column.label}, {label}", field, value, new=not bid)
        row = BidRow(key, bid, stored, cells)
        if not row.changed:
            for cell in cells.values():
                cell.conflict = ""
        return row

    def _input(self, column: Column, bid: core.Bid) -> tuple[forms.Field, Any]:
        """A cell's field and its saved value."""
        code: Any = column.code
        if column.kind == "name":
            return CheckedTextField(required=True), bid.supplier.name
        if column.kind == "ico":
            return CheckedTextField(check_ico), bid.supplier.ico or ""
        if column.kind == "vat_payer":
            choices = [("yes", _("yes")), ("no", _("no"))]
            choice = forms.ChoiceField(choices=choices)
            choice.widget.attrs["data-spellings"] = _PAYER_SPELLINGS
            return choice, "yes" if bid.supplier.vat_payer else "no"
        amount = partial(NumberField, required=False)
        if column.kind == "discount":
            return amount(check=check_percent, unit="%"), bid.discounts.get(code)
        if column.kind == "total":
            currency, per = bid.currency or self.facts.currency, self.lot.tender.price_unit
            unit = per and f"{currency_sign(currency)}/{per}"
            field = amount(check=check_signed, currency=currency, unit=unit)
            return field, bid.stated.total(self.facts.period, code)
        criterion = self.criteria[code]
        currency = self.lot_row.currency_named(criterion.unit)
        field = amount(
            check=partial(check_value, criterion), unit=criterion.unit, currency=currency
        )
        return field, bid.values.get(code)

    def _check_supplier(self, row: BidRow) -> None:
        """The table changes no supplier that other bids share, and leaves no DIČ of another IČO."""
        name, ico = row.cell("name"), row.cell("ico")
        if row.bid and not name.text.strip():
            name.error = _(
                "A saved bid needs its supplier. To remove one entered by mistake, use “Delete” "
                "in its row."
            )
        if not row.bid or name.error or ico.error or not row.names_another:
            return
        supplier = row.bid.supplier
        if corrects_in_place(supplier, row.name, row.ico):
            shared = _("This supplier has other bids too. Correct it on the bid's own page.")
            cause = shared if supplier.bids.count() > 1 else dic_problem(row.ico, supplier.dic)
            (ico if ico.changed else name).error = cause

    def _doubts(self) -> Iterator[str]:
        find = partial(find_supplier, authority=self.lot_row.tender.authority)
        named = {row.key: (row.name, row.ico) for row in self.used_rows}
        for row in self.used_rows:
            yield from self._doubtful_figures(row)
        retyped = [row for row in self.used_rows if row.names_another]
        for row in retyped:
            if not (row.bid and corrects_in_place(row.bid.supplier, row.name, row.ico)):
                found = find(name=row.name, ico=row.ico)
                yield from mistaken_for(found, find(name=row.name), row.name)
        keys = {row.key for row in retyped}
        for one, other in combinations(named, 2):
            if {one, other} & keys and _same_supplier(named[one], named[other]):
                yield _(
                    "%(name)s already has a bid here. A second bid of one supplier is a ground"
                    " for exclusion."
                ) % {"name": quoted(named[one][0])}

    def _doubtful_figures(self, row: BidRow) -> Iterator[str]:
        """Numbers that are valid, but probably not evaluated as the officer means them."""
        for column, cell in row.cells.items():
            value = cell.value
            if not (cell.changed and isinstance(value, Decimal)):
                continue
            words = {"name": quoted(row.name), "typed": quoted(cell.text.strip())}
            if column.kind == "discount" and 0 < value < 1 and "%" not in cell.text:
                text = _("%(name)s: “%(typed)s” is read as %(read)s, not as %(meant)s.")
                yield text % {**words, "read": percent(value), "meant": percent(value.scaleb(2))}
            if column.kind != "total":
                continue
            words["read"] = money(rounded(value), row.stored.currency or self.facts.currency)
            if self.lot.tender.price_unit and rounded(value) != value:
                text = _(
                    "%(name)s: “%(typed)s” is rounded to %(read)s, which can change the ranking. "
                    "To keep every digit, set the rate's unit to 1000 units and type every bid's "
                    "price for them."
                )
                yield text % words
            elif not self.lot.tender.price_unit and int(value.as_tuple().exponent) < -2:
                text = _(
                    "%(name)s: “%(typed)s” is read as %(read)s. Separate thousands with a space."
                )
                yield text % words

    def _ask(self) -> None:
        """Whose change is it? The price grid's question, for each bid whose figures change."""
        for row in self.rows:
            if (figures := self._figures(row)) == Figures():
                continue
            current, _steps = apply_corrections(self.facts, row.stored)
            mended, correction = figures.applied_to(row.stored), figures.correcting(current)
            alteration = Alteration(self.facts, row.stored, mended, correction)
            if alteration.needs_answer:
                row.question = Question(self, alteration, f"-{row.key}")
        if not self.questions:
            return
        if self.data.get("asked") == self.asked:
            at_once = "mend_all" in self.data and self.mendable_at_once
            for row in self.rows:
                if row.question:
                    row.answer = Answer(MEND) if at_once else row.question.read()
            if not self.errors:
                return
        self.add_error(None, _("Nothing is saved yet. Check the changes and say what they are."))


def _same_supplier(one: tuple[str, str], other: tuple[str, str]) -> bool:
    """Each is a name and an IČO."""
    return one[1] == other[1] if one[1] and other[1] else name_key(one[0]) == name_key(other[0])
