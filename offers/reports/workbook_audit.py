"""The audit sheet: each bid's rows and totals as live formulas over its unit prices."""

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property, partial

from offers.base.language import gettext as _
from offers.evaluation.criteria import Criterion
from offers.evaluation.money import Price
from offers.evaluation.pricing import ONE, billing_of, price_of_sections, unit_price
from offers.evaluation.result import BidResult, LotResult
from offers.evaluation.tender import OTHER_SECTIONS, Entry, Item, Period, Tender
from offers.evaluation.wording import discount_name, period_name, price_basis, section_name
from offers.reports.workbook_items import (
    describe,
    discounted_sections,
    has_list_prices,
    list_price,
    section_sum_name,
    write_header,
)
from offers.sheets.cells import column_letter
from offers.sheets.formulas import Rows, call_cost, less_percent, vat_rate
from offers.sheets.labels import Role
from offers.sheets.rates import directions_of, rate_names
from offers.sheets.wording import list_price_name, role_names, total_names
from offers.sheets.writing import Book, Formula, Value, quantity_style

_LEFT = 8  # code, name, unit, quantity, period, VAT rate, seconds, list price

PriceCells = dict[tuple[str, str | None], str]
"""By a bid's id: with None its evaluated price, and with a criterion's code the price it scores."""


class _Columns:
    """A bid and the letters of its two columns."""

    def __init__(self, result: BidResult, index: int) -> None:
        self.result, self.bid = result, result.bid
        self.whole = not result.pricing.blanks
        self.price = column_letter(_LEFT + 2 * index)
        self.amount = column_letter(_LEFT + 2 * index + 1)


class AuditSheet:
    """From the top: the bids' terms, the rows, the sections' sums, the totals."""

    def __init__(self, book: Book, name: str, tender: Tender, lot: LotResult) -> None:
        self.tender, self.lot = tender, lot
        self.bids = [_Columns(result, index) for index, result in enumerate(lot.bids)]
        seconds = 12 if directions_of(lot.entries) else 0
        left = [14, 50, 8, 12, 12, 10, seconds, 16 if has_list_prices(lot) else 0]
        self.page = book.page(name, [*left, *[16] * 2 * len(self.bids)])
        self.prices: PriceCells = {}
        self.at: dict[object, int] = {}
        self.spans: dict[str, tuple[int, int]] = {}

    def write(self) -> None:
        note = _("Each amount is a formula. Change a price or a quantity, and the totals follow.")
        self.page.add([note], "quiet")
        more = (role_names()[Role.VAT_RATE], _("Length of a call in seconds"), list_price_name())
        write_header(self.page, self.tender, self.lot, more)
        self._terms()
        for section, entries in self.lot.sections.items():
            self._band(section_name(section))
            self.spans[section] = (self.page.row, self.page.row + len(entries) - 1)
            for entry in entries:
                self._entry(entry)
        for period in self.lot.periods:
            self._totals(period)
        for criterion in self.tender.all_criteria:
            if criterion.price_of:
                self._scored_sections(criterion)
        if self.tender.pricing == "items" and any(x.price is not None for x in self.lot.bids):
            self._evaluated()

    def _band(self, label: str) -> None:
        self.page.add([None, label, *[None] * (_LEFT - 2 + 2 * len(self.bids))], "band")

    def _line(self, key: object, label: str, values: Iterable[Value], style: str = "") -> None:
        """A row with one value for each bid, which later formulas find by `key`."""
        self.at[key] = self.page.row
        cells = [cell for value in values for cell in (None, value)]
        styles = ["", "", *[""] * (_LEFT - 2), *["", style] * len(self.bids)]
        self.page.add(
            [None, label, *[None] * (_LEFT - 2), *cells], styles if style == "input" else style
        )

    def _cell(self, bid: _Columns, key: object) -> str:
        return f"{bid.amount}${self.at[key]}"

    def _terms(self) -> None:
        bids = [each.bid for each in self.bids]
        self._band(_("Terms of the bids"))
        self._line("months", _("Months of the contract"), [self.tender.months] * len(bids))
        self._line("exchange", _("Exchange rate"), [bid.exchange_rate or ONE for bid in bids])
        payers = [int(bid.supplier.vat_payer) for bid in bids]
        self._line("payer", _("VAT payer (1 yes, 0 no)"), payers)
        for section in discounted_sections(self.lot):
            percents = [bid.discounts.get(section) for bid in bids]
            self._line(("discount", section), discount_name(section), percents, "input")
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
        row, item, listed = self.page.row, isinstance(entry, Item), list_price(entry)
        values = [*describe(entry), vat_rate(self.tender, entry), getattr(entry, "seconds", None)]
        values.append(listed)
        for bid in self.bids:
            amount = bid.result.pricing.rows[entry.code]
            if amount is None:
                values += (None, None)
                continue
            price: Value = bid.bid.prices.get(entry.code)
            cost = f"{bid.price}{row}" if item else self._call_cost(bid, entry)
            if price is None and isinstance(entry, Item):
                price, cost = self._discounted(bid, entry), f"N({cost})"
            formula = Formula(f"ROUND($D{row}*{cost}*{self._cell(bid, 'exchange')},2)", amount)
            values += (price, formula)
        quantity = quantity_style(entry.quantity if isinstance(entry, Item) else entry.calls)
        styles = ["", "wrap", "", quantity, "right", "", "", "" if listed is None else "price"]
        self.page.add(values, styles + ["price", "money"] * len(self.bids))

    def _discounted(self, bid: _Columns, item: Item) -> Formula:
        """The list price less its section's discount or, without one, the general discount."""
        text = '""'
        for key in dict.fromkeys((("discount", OTHER_SECTIONS), ("discount", item.section))):
            if key in self.at:
                percent = self._cell(bid, key)
                price = less_percent(f"$H{self.page.row}", percent)
                text = f"IF(ISNUMBER({percent}),{price},{text})"
        return Formula(text, unit_price(item, bid.bid))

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
                if not bid.whole
                else Formula(formulas[basis](bid), getattr(bid.result.pricing.of(period), basis))
                for bid in self.bids
            ]
            self._line((period, basis), label, values, "money bold")

    def _section_vat(self, period: Period, section: str, bid: _Columns) -> Formula | None:
        if not bid.whole:
            return None
        rows = self._rows(bid, *self.spans[section])
        price = bid.result.pricing.of(period).sections.get(section, Price())
        return Formula(self._vat(bid, period, rows, self.lot.sections[section]), price.vat)

    def _if_priced(self, bid: _Columns, total: str) -> str:
        """A price that was erased is not a price of zero."""
        spans = list(self.spans.values())
        prices = f"{bid.price}{spans[0][0]}:{bid.price}{spans[-1][1]}"
        return f'IF(COUNT({prices})<{self._items},"",ROUND({total},2))'

    @cached_property
    def _items(self) -> int:
        return sum(isinstance(entry, Item) for entry in self.lot.entries)

    def _prices(self, code: str | None, label: str, values: Sequence[Value]) -> None:
        """A row of prices that the ranking sheet takes."""
        for bid, value in zip(self.bids, values, strict=True):
            if value is not None:
                self.prices[bid.bid.id, code] = self.page.address(f"{bid.amount}{self.page.row}")
        self._line(None, label, values, "money bold")

    def _scored_sections(self, criterion: Criterion) -> None:
        tender = self.tender
        self._band(criterion.label)
        top = self.page.row
        for section in filter(self.spans.__contains__, criterion.price_of):
            label = section_sum_name(tender, section, tender.period, tender.compare)
            self._line(None, label, map(partial(self._section_price, section), self.bids), "money")

        def total(bid: _Columns) -> Formula | None:
            price = price_of_sections(tender, bid.result.pricing, criterion.price_of)
            text = f"SUM({bid.amount}{top}:{bid.amount}{self.page.row - 1})"
            return None if price is None else Formula(self._if_priced(bid, text), price)

        self._prices(criterion.code, _("Total"), [total(bid) for bid in self.bids])

    def _section_price(self, section: str, bid: _Columns) -> Formula | None:
        period = self.tender.period
        if (price := price_of_sections(self.tender, bid.result.pricing, [section])) is None:
            return None
        rows = self._rows(bid, *self.spans[section])
        text = rows.net(period)
        if self.tender.compare == "gross":
            text += "+" + self._vat(bid, period, rows, self.lot.sections[section])
        return Formula(text, price)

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
                total, rate = self._cell(bid, "stated"), self._cell(bid, "exchange")
                text = f'IF(ISNUMBER({total}),ROUND({total}*{rate},2),"")'
                values.append(Formula(text, bid.result.price))
            else:
                text = self._if_priced(bid, self._cell(bid, basis))
                values.append(Formula(text, bid.result.price))
        self._prices(None, _("Computed in this sheet"), values)
        self._line(None, _("Used in the evaluation"), [b.result.price for b in self.bids], "money")
