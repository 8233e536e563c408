"""The audit sheet: each bid's rows and totals as live formulas over its unit prices."""

from collections.abc import Callable, Iterable
from functools import partial

from offers.base.language import gettext as _
from offers.evaluation.money import Price
from offers.evaluation.pricing import ONE, billing_of
from offers.evaluation.result import BidResult, LotResult
from offers.evaluation.tender import Entry, Item, Period, Tender
from offers.evaluation.wording import period_name, price_basis, section_name
from offers.reports.workbook_items import describe, write_header
from offers.sheets.cells import column_letter
from offers.sheets.formulas import Rows, call_cost, vat_rate
from offers.sheets.labels import Role
from offers.sheets.rates import directions_of, rate_names
from offers.sheets.wording import role_names, total_names
from offers.sheets.writing import Book, Formula, Value, quantity_style

_LEFT = 7  # code, name, unit, quantity, period, VAT rate, seconds


class _Columns:
    """A bid and the letters of its two columns."""

    def __init__(self, result: BidResult, index: int) -> None:
        self.result, self.bid = result, result.bid
        self.price = column_letter(_LEFT + 2 * index)
        self.amount = column_letter(_LEFT + 2 * index + 1)


class AuditSheet:
    """From the top: the bids' terms, the rows, the sections' sums, the totals."""

    def __init__(self, book: Book, name: str, tender: Tender, lot: LotResult) -> None:
        self.tender, self.lot = tender, lot
        self.bids = [_Columns(result, index) for index, result in enumerate(lot.bids)]
        seconds = 12 if directions_of(lot.entries) else 0
        self.page = book.page(name, [14, 50, 8, 12, 12, 10, seconds, *[16] * 2 * len(self.bids)])
        self.at: dict[object, int] = {}
        self.spans: dict[str, tuple[int, int]] = {}

    def write(self) -> None:
        note = _("Each amount is a formula. Change a price or a quantity, and the totals follow.")
        self.page.add([note], "quiet")
        more = (role_names()[Role.VAT_RATE], _("Length of a call in seconds"))
        write_header(self.page, self.tender, self.lot, more)
        self._terms()
        for section, entries in self.lot.sections.items():
            self._band(section_name(section))
            self.spans[section] = (self.page.row, self.page.row + len(entries) - 1)
            for entry in entries:
                self._entry(entry)
        for period in self.lot.periods:
            self._totals(period)
        self._evaluated()

    def _band(self, label: str) -> None:
        self.page.add([None, label, *[None] * (_LEFT - 2 + 2 * len(self.bids))], "band")

    def _line(self, key: object, label: str, values: Iterable[Value], style: str = "") -> None:
        """A row with one value for each bid, which later formulas find by `key`."""
        self.at[key] = self.page.row
        cells = [cell for value in values for cell in (None, value)]
        self.page.add([None, label, *[None] * (_LEFT - 2), *cells], style)

    def _cell(self, bid: _Columns, key: object) -> str:
        return f"{bid.amount}${self.at[key]}"

    def _terms(self) -> None:
        bids = [each.bid for each in self.bids]
        self._band(_("Terms of the bids"))
        self._line("months", _("Months of the contract"), [self.tender.months] * len(bids))
        self._line("exchange", _("Exchange rate"), [bid.exchange_rate or ONE for bid in bids])
        payers = [int(bid.supplier.vat_payer) for bid in bids]
        self._line("payer", _("VAT payer (1 yes, 0 no)"), payers)
        directions = directions_of(self.lot.entries)
        if directions:
            rules = [billing_of(self.tender, bid) for bid in bids]
            self._line("first", _("First billed block in seconds"), [r.first for r in rules])
            self._line("step", _("Billing step in seconds"), [r.step for r in rules])
        for direction in directions:
            for kind, name in rate_names(direction).items():
                rates = [getattr(bid.call_rates.get(direction), kind, None) for bid in bids]
                self._line((direction, kind), name, rates, "price")

    def _entry(self, entry: Entry) -> None:
        row, item = self.page.row, isinstance(entry, Item)
        values = [*describe(entry), vat_rate(self.tender, entry), getattr(entry, "seconds", None)]
        for bid in self.bids:
            amount = bid.result.pricing.rows[entry.code]
            if amount is None:
                values += (None, None)
                continue
            cost = f"{bid.price}{row}" if item else self._call_cost(bid, entry)
            formula = Formula(f"ROUND($D{row}*{cost}*{self._cell(bid, 'exchange')},2)", amount)
            values += (bid.bid.prices.get(entry.code), formula)
        quantity = quantity_style(entry.quantity if isinstance(entry, Item) else entry.calls)
        styles = ["", "wrap", "", quantity, "right", "", "", *["price", "money"] * len(self.bids)]
        self.page.add(values, styles)

    def _call_cost(self, bid: _Columns, entry: Entry) -> str:
        assert not isinstance(entry, Item)
        keys = ((entry.direction, "per_minute"), (entry.direction, "per_second"), "first", "step")
        return call_cost(f"$G{self.page.row}", *(self._cell(bid, key) for key in keys))

    def _rows(self, bid: _Columns, first: int, last: int) -> Rows:
        return Rows(bid.amount, "$E", "$F", self._cell(bid, "months"), first, last)

    def _vat(self, bid: _Columns, period: Period, rows: Rows, entries: Iterable[Entry]) -> str:
        if self.tender.vat_rounding == "line":
            vat = rows.vat_by_line(period)
        else:
            vat = rows.vat_by_rate(period, (vat_rate(self.tender, entry) for entry in entries))
        return f"({vat})*{self._cell(bid, 'payer')}"

    def _totals(self, period: Period) -> None:
        when = period_name(self.tender, period)
        self._band(_("Sums %(period)s") % {"period": when})
        spans = list(self.spans.values())
        first, last, top = spans[0][0], spans[-1][1], self.page.row
        by_section = self.tender.vat_rounding == "section"
        for section in self.spans if by_section else ():
            label = _("VAT on %(section)s") % {"section": section_name(section)}
            self._line(
                None, label, map(partial(self._section_vat, period, section), self.bids), "money"
            )
        bottom = self.page.row - 1

        def vat(bid: _Columns) -> str:
            if by_section:
                return f"SUM({bid.amount}{top}:{bid.amount}{bottom})"
            return self._vat(bid, period, self._rows(bid, first, last), self.lot.entries)

        formulas: dict[str, Callable[[_Columns], str]] = {
            "net": lambda bid: self._rows(bid, first, last).net(period),
            "vat": vat,
            "gross": lambda bid: "+".join(self._cell(bid, (period, x)) for x in ("net", "vat")),
        }
        for basis, label in total_names(self.tender, period).items():
            values = [
                None
                if not bid.result.itemised
                else Formula(formulas[basis](bid), getattr(bid.result.pricing.of(period), basis))
                for bid in self.bids
            ]
            self._line((period, basis), label, values, "money bold")

    def _section_vat(self, period: Period, section: str, bid: _Columns) -> Formula | None:
        if not bid.result.itemised:
            return None
        rows = self._rows(bid, *self.spans[section])
        price = bid.result.pricing.of(period).sections.get(section, Price())
        return Formula(self._vat(bid, period, rows, self.lot.sections[section]), price.vat)

    def _evaluated(self) -> None:
        tender = self.tender
        basis = (tender.period, tender.compare)
        self._band(_("Evaluated price: %(basis)s") % {"basis": price_basis(tender)})
        on_stated = [bid.bid.evaluate_on == "stated" for bid in self.bids]
        if any(on_stated):
            stated = [bid.bid.stated.total(*basis) for bid in self.bids]
            self._line("stated", _("Stated by the supplier"), stated, "price")
        values: list[Value] = []
        for bid, as_stated in zip(self.bids, on_stated, strict=True):
            if bid.result.price is None:
                values.append(None)
            elif as_stated:
                product = f"{self._cell(bid, 'stated')}*{self._cell(bid, 'exchange')}"
                values.append(Formula(f"ROUND({product},2)", bid.result.price))
            else:
                values.append(Formula(self._cell(bid, basis), bid.result.price))
        self._line(None, _("Computed in this sheet"), values, "money bold")
        self._line(None, _("Used in the evaluation"), [b.result.price for b in self.bids], "money")
