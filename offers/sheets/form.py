"""The price form: a workbook in which a supplier can fill in the prices and nothing else."""

from collections.abc import Sequence
from itertools import groupby

from offers.base.language import gettext as _
from offers.base.language import pgettext
from offers.base.values import WHOLE_DIGITS
from offers.evaluation.billing import Billing
from offers.evaluation.tender import Entry, Item, Period, SampleRow, Tender
from offers.evaluation.wording import lot_name, section_name
from offers.sheets.formulas import Rows, call_cost, per_name, vat_rate
from offers.sheets.labels import Role
from offers.sheets.rates import RATE_UNITS, directions_of, rate_code, rate_names
from offers.sheets.stamp import Stamp
from offers.sheets.wording import role_names, total_names
from offers.sheets.writing import Book, Formula, Page, Value, quantity_style

_PERIODS: tuple[Period, ...] = ("month", "contract")
_SECTION_VAT = {"month": "K", "contract": "L"}  # hidden columns, filled in the headings' rows
_COLUMNS = (
    *(Role.CODE, Role.NAME, Role.UNIT, Role.QUANTITY, Role.UNIT_PRICE, Role.TOTAL),
    *(Role.PER, Role.VAT_RATE),
)


def price_form(tender: Tender, lot: str, stamp: Stamp) -> bytes:
    entries = tender.entries[lot]
    calls = 12 if directions_of(entries) else 0
    caps = 14 if any(isinstance(e, Item) and e.max_price is not None for e in entries) else 0
    book = Book(tender.title)
    page = book.page(_("Prices"), [16, 58, 9, 12, 17, 18, 12, 10, calls, caps, 0, 0])
    _introduce(page, tender, lot, stamp)
    names = role_names()
    labels = [names[role] for role in _COLUMNS]
    labels.append(_("Length of a call in seconds") if calls else "")
    page.header([*labels, names[Role.MAX_PRICE] if caps else ""], 3, 46)
    page.freeze(0)
    _Form(page, tender, entries).write()
    page.sheet.protect("", {"format_columns": True, "format_rows": True})
    return book.close()


def _introduce(page: Page, tender: Tender, lot: str, stamp: Stamp) -> None:
    page.add([_("Price form: %(title)s") % {"title": tender.title}], "title")
    facts = [tender.authority.name, tender.reference]
    if len(tender.all_lots) > 1:
        facts += [lot_name(each) for each in tender.all_lots if each.code == lot]
    page.add([" · ".join(filter(None, facts))])
    advice = _(
        "Fill in the yellow cells with prices in %(currency)s without VAT. Write 0 for what is "
        "free; an empty cell is a missing price."
    )
    page.add([advice % {"currency": tender.currency}])
    page.add([_("Form and version: %(stamp)s") % {"stamp": stamp}], "quiet")


class _Form:
    def __init__(self, page: Page, tender: Tender, entries: Sequence[Entry]) -> None:
        self.page, self.tender, self.entries = page, tender, entries
        self.billing = Billing.parse(tender.billing)
        self.rates: dict[str, int] = {}
        self.rows = Rows("F", "G", "H", str(tender.months), page.row, page.row)

    def write(self) -> None:
        first = self.page.row
        self._rates()
        order = {name: n for n, name in enumerate(dict.fromkeys(e.section for e in self.entries))}
        ordered = sorted(self.entries, key=lambda entry: order[entry.section])
        for name, entries in groupby(ordered, lambda entry: entry.section):
            self._section(name, list(entries))
        self.rows = self.rows.part(first, self.page.row - 1)
        self._validate()
        self._totals()

    def _heading(self, name: str, *hidden: Formula) -> None:
        self.page.add([None, name, *[None] * 8, *hidden], "band")

    def _rates(self) -> None:
        for direction in directions_of(self.entries):
            if not self.rates:
                self._heading(_("Call rates, billed %(rule)s") % {"rule": self.billing})
            self.rates[direction] = self.page.row
            for kind, name in rate_names(direction).items():
                self.page.add(
                    [rate_code(direction, kind), name, RATE_UNITS[kind], None, None],
                    ["", "wrap", "", "", "price input"],
                )

    def _section(self, name: str, entries: list[Entry]) -> None:
        rows = self.rows.part(self.page.row + 1, self.page.row + len(entries))
        rates = [vat_rate(self.tender, entry) for entry in entries]
        vat = [Formula(rows.vat_by_rate(period, rates), 0) for period in _PERIODS]
        self._heading(section_name(name), *(vat if self.tender.vat_rounding == "section" else ()))
        for entry in entries:
            terms: list[Value] = [per_name(entry.per), vat_rate(self.tender, entry)]
            if isinstance(entry, Item):
                self._item(entry, terms)
            else:
                self._calls(entry, terms)

    def _item(self, item: Item, terms: list[Value]) -> None:
        row = self.page.row
        total = Formula(f'IF(ISNUMBER(E{row}),ROUND(D{row}*E{row},2),"")')
        values: list[Value] = [item.code, item.name, item.unit, item.quantity, None, total]
        styles = ["", "wrap", "", quantity_style(item.quantity), "price input", "money"]
        self.page.add([*values, *terms, None, item.max_price], [*styles, "right", "", "", "price"])

    def _calls(self, calls: SampleRow, terms: list[Value]) -> None:
        row, rate = self.page.row, self.rates[calls.direction]
        cost = call_cost(f"I{row}", f"E{rate}", f"E{rate + 1}", *map(str, self.billing))
        total = Formula(f'IF(ISNUMBER(E{rate}),ROUND(D{row}*{cost},2),"")')
        unit = pgettext("unit", "call")
        self.page.add(
            [calls.code, calls.name, unit, calls.calls, None, total, *terms, calls.seconds],
            ["", "wrap", "", "count", "", "money", "right", "", "count"],
        )

    def _validate(self) -> None:
        self.page.sheet.data_validation(
            f"E{self.rows.first}:E{self.rows.last}",
            {
                "validate": "decimal",
                "criteria": "between",
                "minimum": 0,
                "maximum": 10**WHOLE_DIGITS - 1,
                "error_message": _("Write the price as a number, zero or more, with no words."),
            },
        )

    def _totals(self) -> None:
        page, rows = self.page, self.rows
        page.add()
        missing = f"{len(self.entries)}-COUNT(F{rows.first}:F{rows.last})"
        monthly = any(entry.per == "month" for entry in self.entries)
        for period in _PERIODS if monthly else _PERIODS[1:]:
            formulas = (rows.net(period), self._vat(period), f"F{page.row}+F{page.row + 1}")
            labels = total_names(self.tender, period).values()
            for label, formula in zip(labels, formulas, strict=True):
                total = Formula(f'IF({missing}>0,"",{formula})')
                page.add([None, label, None, None, None, total, *[None] * 4], "money band")
        page.add([None, _("The sums appear once every row has a price.")], "quiet")

    def _vat(self, period: Period) -> str:
        rows, column = self.rows, _SECTION_VAT[period]
        if self.tender.vat_rounding == "section":
            return f"SUM({column}{rows.first}:{column}{rows.last})"
        if self.tender.vat_rounding == "line":
            return rows.vat_by_line(period)
        return rows.vat_by_rate(period, (vat_rate(self.tender, entry) for entry in self.entries))
