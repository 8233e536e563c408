"""The price form: a workbook in which a supplier can fill in the prices and nothing else."""

from collections.abc import Sequence
from itertools import groupby

from offers.base.errors import InputError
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
from offers.sheets.wording import list_price_name, role_names, total_names
from offers.sheets.writing import Book, Formula, Page, Value, quantity_style

_PERIODS: tuple[Period, ...] = ("month", "contract")
_SECTION_VAT = {"month": "K", "contract": "L"}  # hidden columns, filled in the headings' rows
_COLUMNS = (
    *(Role.CODE, Role.NAME, Role.UNIT, Role.QUANTITY, Role.UNIT_PRICE, Role.TOTAL),
    *(Role.PER, Role.VAT_RATE),
)


def price_form(tender: Tender, lot: str, stamp: Stamp) -> bytes:
    tender, entries = tender.for_lot(lot), tender.entries[lot]
    if tender.pricing == "total" and not entries:
        raise InputError(
            _("There is no price form, as suppliers state only one total, in the bid itself.")
        )
    items = [entry for entry in entries if isinstance(entry, Item)]
    listed = any(item.list_price is not None for item in items)
    more = [  # A column of width 0 is hidden.
        (_("Length of a call in seconds"), 12 * bool(directions_of(entries))),
        (role_names()[Role.MAX_PRICE], 14 * any(item.max_price is not None for item in items)),
        *[("", 0)] * len(_SECTION_VAT),
        (list_price_name(), 14 * listed),
        (_("Note"), 36 * any(map(_note, items))),
    ]
    book = Book(tender.title)
    page = book.page(_("Prices"), [16, 58, 9, 12, 17, 18, 12, 10, *(width for _x, width in more)])
    _introduce(page, tender, lot, listed)
    page.add([_("Form and version: %(stamp)s") % {"stamp": stamp}], "quiet")
    labels = [role_names()[role] for role in _COLUMNS]
    labels += (label if width else "" for label, width in more)
    page.add(labels, [*["head"] * 3, *["head right"] * (len(labels) - 4), "head indent"], 46)
    page.freeze(0)
    _Form(page, tender, entries).write()
    page.sheet.protect("", {"format_columns": True, "format_rows": True})
    return book.close()


def _introduce(page: Page, tender: Tender, lot: str, listed: bool) -> None:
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
    if tender.pricing == "total":
        page.add([_("Bids are compared on their total. The rows below only break it down.")])
    if listed:
        advice = _(
            "This form takes no discounts. If you offer one off the list prices, state it in the "
            "bid and leave the rows that it covers empty."
        )
        page.add([advice], "bold")


def _takes_negative_price(entry: Entry) -> bool:
    """A deduction whose quantity is negative lowers the total with an ordinary price."""
    return isinstance(entry, Item) and entry.deduction and entry.quantity >= 0


def _note(item: Item) -> str:
    if _takes_negative_price(item):
        return _("A deduction: write a negative price.")
    return _("The quantity is negative: write a positive price.") if item.quantity < 0 else ""


class _Form:
    def __init__(self, page: Page, tender: Tender, entries: Sequence[Entry]) -> None:
        self.page, self.tender, self.entries = page, tender, entries
        self.billing = Billing.parse(tender.billing)
        self.rates: dict[str, int] = {}
        self.negative: set[int] = set()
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
        self.page.add([None, name, *[None] * 8, *(hidden or [None] * 2), None, None], "band")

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
        values += (*terms, None, item.max_price, None, None, item.list_price, _note(item))
        styles += ("right", "", "", "price", "", "", "price", "wrap indent")
        if _takes_negative_price(item):
            self.negative.add(row)
        self.page.add(values, styles)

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
        most = 10**WHOLE_DIGITS - 1
        positive = _("Write the price as a number, zero or more, with no words.")
        negative = _("This row is a deduction. Write its price with a minus sign, or write 0.")
        rules = {
            False: {"minimum": 0, "maximum": most, "error_message": positive},
            True: {
                "minimum": -most,
                "maximum": 0,
                "error_message": negative,
                "input_message": negative,
            },
        }
        every = range(self.rows.first, self.rows.last + 1)
        for deduction, run in groupby(every, self.negative.__contains__):
            rows = list(run)
            rule = {"validate": "decimal", "criteria": "between", **rules[deduction]}
            self.page.sheet.data_validation(f"E{rows[0]}:E{rows[-1]}", rule)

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
                page.add([None, label, None, None, None, total, *[None] * 8], "money band")
        page.add([None, _("The sums appear once every row has a price.")], "quiet")

    def _vat(self, period: Period) -> str:
        rows, column = self.rows, _SECTION_VAT[period]
        if self.tender.vat_rounding == "section":
            return f"SUM({column}{rows.first}:{column}{rows.last})"
        if self.tender.vat_rounding == "line":
            return rows.vat_by_line(period)
        return rows.vat_by_rate(period, (vat_rate(self.tender, entry) for entry in self.entries))
