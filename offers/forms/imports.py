"""The forms of an import: the files, the corrections to their reading, and the confirmation."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from offers.base.errors import quoted
from offers.base.formats import money, plain
from offers.base.identifiers import check_ico
from offers.base.values import NAME_LENGTH, check_positive
from offers.evaluation.result import Evaluation
from offers.evaluation.wording import lot_name
from offers.forms.base import FilesField
from offers.forms.conditional import ConditionallyRequired
from offers.forms.corrections import Answer, Question
from offers.models.fields import NumberField, validated
from offers.services.imports.drafts import Upload
from offers.services.imports.items import ItemPlan
from offers.services.imports.plans import BidPlan, following
from offers.services.imports.targets import ESTIMATE, NEW, SKIP, Target, bids_in, estimate_of
from offers.sheets.cells import column_letter
from offers.sheets.labels import Role
from offers.sheets.reading import Reading
from offers.sheets.rows import text_of
from offers.sheets.tables import Table
from offers.sheets.wording import role_names

SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods", ".csv", ".tsv", ".txt", ".xml")
ACCEPTED = {"accept": ",".join([*SUFFIXES, ".pdf", ".docx"])}
HEADERS_SHOWN = 20
COLUMNS_SHOWN = 60
ROWS_SHOWN = 8


class _StepForm(forms.Form):
    """A step holds the user's own draft. Reading it is slow, so it must not lock the tender."""

    guarded = False


class UploadForm(_StepForm):
    def __init__(self, evaluation: Evaluation, *, several: bool, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        lots = [(result.lot.code, lot_name(result.lot)) for result in evaluation.lots]
        self.only_lot = lots[0][0] if len(lots) == 1 else None
        if not self.only_lot:
            self.fields["lot"] = forms.ChoiceField(label=_("Lot"), choices=lots)
        kind = FilesField if several else forms.FileField
        self.fields["files"] = kind(
            label=_("Suppliers’ files") if several else _("File"),
            help_text=_("xlsx, xls, ods, CSV, UNIXML, PDF or DOCX, up to 50 MB"),
        )
        self.fields["files"].widget.attrs.update(ACCEPTED)

    def chosen(self) -> dict[str, Any]:
        files = self.cleaned_data["files"]
        lot = self.only_lot or self.cleaned_data["lot"]
        return {"lot": lot, "uploads": files if isinstance(files, list) else [files]}


class Header(NamedTuple):
    """The tables that share a header, as the page shows them."""

    sheets: list[str]
    is_read: bool
    columns: list[tuple[forms.BoundField, str, str]]
    rows: list[list[str]]


class ColumnsForm(_StepForm):
    """A choice of meaning above each column of each header, the sheets, and the decimal mark."""

    decimal_mark = forms.ChoiceField(
        label=_("Decimal mark"),
        help_text=_("It decides only numbers that can be read in two ways."),
        required=False,
        widget=forms.RadioSelect,
        choices=[
            ("", _("Tell it from the other numbers")),
            (",", _("Comma: 1,234 is a little more than one")),
            (".", _("Point: 1,234 is more than a thousand")),
        ],
    )

    def __init__(self, reading: Reading, upload: Upload, **kwargs: Any) -> None:
        super().__init__(initial={"decimal_mark": upload.decimal_mark or ""}, **kwargs)
        self.names = list(dict.fromkeys(table.sheet.name for table in reading.tables))
        self.read = {table.sheet.name for table in reading.used}
        if len(self.names) > 1:
            self.fields["sheets"] = forms.TypedMultipleChoiceField(
                label=_("Sheets that hold items"),
                coerce=int,
                choices=list(enumerate(self.names)),
                initial=[n for n, name in enumerate(self.names) if name in self.read],
                widget=forms.CheckboxSelectMultiple,
            )
        self.groups: dict[str, list[Table]] = {}
        others = sorted(reading.tables, key=lambda table: -table.rank)
        for table in [*reading.used, *others]:
            if table.sheet.rows and (table.key in self.groups or len(self.groups) < HEADERS_SHOWN):
                self.groups.setdefault(table.key, []).append(table)
        self.used = {table.key for table in reading.used} or set(list(self.groups)[:1])
        choices = [("", gettext("Not read")), *role_names().items()]
        for key, (table, *_same) in self.groups.items():
            roles = {column: role for role, column in table.columns.items()}
            for column in _columns(table):
                self.fields[f"{key}-{column}"] = forms.ChoiceField(
                    label=gettext("Column %(letter)s") % {"letter": column_letter(column)},
                    required=False,
                    choices=choices,
                    initial=roles.get(column, ""),
                )

    def headers(self) -> Iterator[Header]:
        for key, tables in self.groups.items():
            table, columns = tables[0], _columns(tables[0])
            yield Header(
                list(dict.fromkeys(filter(None, (each.sheet.name for each in tables)))),
                key in self.used,
                [(self[f"{key}-{c}"], column_letter(c), table.labels.get(c, "")) for c in columns],
                [
                    [quoted(text_of(row[c]), 40) if c < len(row) else "" for c in columns]
                    for row in _sample(table)
                ],
            )

    def clean(self) -> None:
        for key, (table, *_same) in self.groups.items():
            taken = set()
            for column in _columns(table):
                role = self.cleaned_data.get(f"{key}-{column}")
                if role in taken:
                    self.add_error(f"{key}-{column}", gettext("Another column has this meaning."))
                elif role:
                    taken.add(role)

    def correct(self, upload: Upload) -> None:
        """Put the choices into the upload. A helper column keeps its role unless overruled."""
        data, offered = self.cleaned_data, role_names()
        upload.decimal_mark = data["decimal_mark"] or None
        if "sheets" in data:
            upload.sheets = [self.names[index] for index in data["sheets"]]
        for key, (table, *_same) in self.groups.items():
            shown = _columns(table)
            chosen = {role: c for c in shown if (role := data[f"{key}-{c}"])}
            kept = {
                str(role): column
                for role, column in table.columns.items()
                if (role not in offered or column not in shown) and column not in chosen.values()
            }
            upload.columns[key] = kept | chosen


def _sample(table: Table) -> list[Sequence[Any]]:
    """The first of the table's fuller rows, which are likely to be items."""
    rows = table.sheet.rows[table.start : min(table.start + 200, table.end)]
    counts = [sum(cell != "" for cell in row) for row in rows]
    least = max(counts, default=0) * 2 / 3
    return [row for row, count in zip(rows, counts, strict=True) if count > least][:ROWS_SHOWN]


def _columns(table: Table) -> list[int]:
    filled = {c for row in _sample(table) for c, cell in enumerate(row) if cell != ""}
    visible = (filled | table.labels.keys()) - table.sheet.hidden_columns
    read = {c for role, c in table.columns.items() if role in (Role.NAME, Role.UNIT_PRICE)}
    return sorted(visible | read)[:COLUMNS_SHOWN]


class ItemsForm(_StepForm):
    """Asks only what the sheet and the tender leave open."""

    seen = forms.CharField(widget=forms.HiddenInput)
    per = forms.ChoiceField(
        label=_("The quantities are for"),
        widget=forms.RadioSelect,
        initial="contract",
        choices=[("contract", _("the whole contract")), ("month", _("one month"))],
    )
    mode = forms.ChoiceField(
        label=_("The lot has items already"),
        widget=forms.RadioSelect,
        choices=[
            ("add", _("Add the sheet’s items after them")),
            (
                "replace",
                _("Replace them with the sheet’s items; those that match keep their prices"),
            ),
        ],
    )
    skip_unreadable = forms.BooleanField(
        label=_("Import the other rows, and leave out those that cannot be stored"), required=False
    )

    def __init__(self, plan: ItemPlan, months: int, **kwargs: Any) -> None:
        super().__init__(initial={"seen": plan.seen}, **kwargs)
        asked = {
            "per": months > 1 and not all(row.per for row in plan.reading.rows),
            "mode": plan.present,
            "skip_unreadable": plan.found.problems,
        }
        for name, needed in asked.items():
            if not needed:
                del self.fields[name]

    def options(self) -> dict[str, Any]:
        data = self.cleaned_data
        return {
            "seen": data["seen"],
            "per": data.get("per", "contract"),
            "replace_list": data.get("mode") == "replace",
            "skip_unreadable": data.get("skip_unreadable", False),
        }


class BidsForm(_StepForm):
    """For each file, whose bid it is and, if it changes a recorded bid, what that change is."""

    seen = forms.CharField(widget=forms.HiddenInput)

    def __init__(self, plans: Sequence[BidPlan], **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.plans = list(plans)
        """With the choices that were sent and are valid, and our guess for the rest."""
        self.questions: dict[int, Question] = {}
        self.items = plans[0].items if plans else None
        if self.items:
            asked = ItemsForm(self.items, plans[0].facts.months).fields
            self.fields |= {name: field for name, field in asked.items() if name != "seen"}
        for index, plan in enumerate(plans):
            if plan.read.error:
                continue
            for name, field in _target_fields(plan).items():
                field.initial = getattr(plan.target, name)
                self.fields[f"{name}-{index}"] = field
            if not self.is_bound:
                self._ask(index)

    def item_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in ("per", "skip_unreadable") if name in self.fields]

    def fields_of(self, index: int) -> dict[str, forms.BoundField]:
        keys = {name: f"{name}-{index}" for name in Target._fields}
        return {name: self[key] for name, key in keys.items() if key in self.fields}

    def clean(self) -> None:
        data = self.cleaned_data
        for index, plan in enumerate(self.plans):
            if data.get(f"bid-{index}") == NEW and data.get(f"name-{index}") == "":
                self.add_error(f"name-{index}", gettext("Enter the supplier’s name."))
            sent = {
                name: data[key] for name in Target._fields if (key := f"{name}-{index}") in data
            }
            rate = sent.pop("exchange_rate", None)
            self._choose(index, **sent, exchange_rate=plain(rate) if rate else "")
            if self.plans[index].target.bid == ESTIMATE:
                self._check_estimate(index)
            elif not plan.read.error and self.plans[index].is_bid:
                self._check_currency(index)
                question = self._ask(index)
                change, reason, on = question.read() if question else Answer()
                self._choose(index, change=change, reason=reason, on=on.isoformat() if on else "")

    def _choose(self, index: int, **choices: Any) -> None:
        plan = self.plans[index]
        chosen = replace(plan, target=plan.target._replace(**choices))
        self.plans[index] = following(self.plans[:index], chosen)

    def _ask(self, index: int) -> Question | None:
        plan = self.plans[index]
        if plan.alteration and plan.needs_answer:
            self.questions[index] = Question(self, plan.alteration, f"-{index}")
            for name in Answer._fields:
                self.fields[f"{name}-{index}"].initial = getattr(plan.target, name) or None
        return self.questions.get(index)

    def _check_estimate(self, index: int) -> None:
        plan = self.plans[index]
        if plan.read.found.currencies - {plan.facts.currency}:
            message = gettext("The estimate must be in the tender’s currency.")
            self.add_error(f"bid-{index}", message)
        elif plan.pricing.blanks:
            message = gettext("The column lacks some prices, so its sum cannot be the estimate.")
            self.add_error(f"bid-{index}", message)

    def _check_currency(self, index: int) -> None:
        plan = self.plans[index]
        if plan.currency_problem and f"exchange_rate-{index}" not in self.errors:
            name = "exchange_rate" if plan.foreign_currency else "bid"
            self.add_error(f"{name}-{index}", plan.currency_problem)


class _IcoField(forms.CharField):
    def clean(self, value: Any) -> Any:
        return validated(check_ico, super().clean(value))


class _RateField(ConditionallyRequired, NumberField):
    pass


def _other_choices(plan: BidPlan) -> list[tuple[str, str]]:
    if not plan.read.side_by_side:
        return [(SKIP, gettext("Do not import this file"))]
    estimate = gettext("The estimated value, not a bid")
    if (saved := estimate_of(plan.facts, plan.lot)) is not None:
        estimate = gettext("The estimated value, in place of %(amount)s")
        estimate %= {"amount": money(saved, plan.facts.currency)}
    return [(ESTIMATE, estimate), (SKIP, gettext("Do not import this column"))]


def _target_fields(plan: BidPlan) -> dict[str, forms.Field]:
    bids = [
        (f"bid-{bid.id}", f"{bid.id}. {bid.supplier.name}") for bid in bids_in(plan.facts, plan.lot)
    ]
    fields: dict[str, forms.Field] = {
        "bid": forms.ChoiceField(
            label=_("Whose bid is it?"),
            choices=[
                (NEW, gettext("A new bid")),
                *bids,
                *_other_choices(plan),
            ],
        ),
        "name": forms.CharField(
            label=_("Supplier’s name"),
            max_length=NAME_LENGTH,
            required=False,
            widget=forms.TextInput({"list": "suppliers"}),
        ),
        "ico": _IcoField(label=_("IČO"), required=False),
        "vat_payer": forms.BooleanField(label=_("The supplier is a VAT payer"), required=False),
    }
    found = plan.read.found
    if bids and not plan.target.later:
        label = _("The supplier sent this file later, not with the bid")
        fields["later"] = forms.BooleanField(label=label, required=False)
    if found.totals and found.partial:
        fields["whole"] = forms.BooleanField(
            label=_("The file’s total is that of the whole bid"),
            help_text=_(
                "The file lacks some items. The sum of a part is not saved as the bid’s total. "
                "If its rows give another sum, the bid’s stated total differs by as much."
            ),
            required=False,
        )
    elif found.totals:
        label = _("Keep the totals that the file states")
        fields["totals"] = forms.BooleanField(label=label, required=False)
    if other := plan.read.found.currencies - {plan.facts.currency}:
        names = {"other": min(other), "own": plan.facts.currency}
        fields["exchange_rate"] = _RateField(
            label=gettext("Exchange rate: %(own)s for 1 %(other)s") % names,
            help_text=gettext("The file names prices in %(other)s, so the bid is saved in it.")
            % names,
            check=check_positive,
            currency=plan.facts.currency,
        )
    return fields
