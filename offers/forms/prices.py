"""The price grid: every figure of one bid, and what the app computes from them."""

import zlib
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from html import escape
from typing import Any, NamedTuple
from urllib.parse import quote, unquote

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from offers.base.formats import money, number
from offers.base.values import check_percent, check_signed
from offers.evaluation import tender as core
from offers.evaluation.alterations import Alteration
from offers.evaluation.arithmetic import check_arithmetic
from offers.evaluation.corrections import apply_corrections
from offers.evaluation.evaluate import evaluate
from offers.evaluation.pricing import Pricing, discount_on, price_bid, stated_totals, unit_price
from offers.evaluation.result import LotResult
from offers.evaluation.wording import direction_name, period_name, section_name
from offers.forms.corrections import Answer, Question
from offers.forms.grid import PREFIX, Grid, GridCell, sent_cells
from offers.models.fields import NumberField, typed_number
from offers.reports.comparison import periods_of, quantity_of
from offers.services.prices import Figures

_PERIODS: tuple[core.Period, ...] = ("month", "contract")
BASES: tuple[core.Basis, ...] = ("net", "gross")
_GAP = '<td class="gap"></td>'


class Output(NamedTuple):
    """A computed figure, and a few words on what is odd about it."""

    text: str
    flag: str = ""


@dataclass
class PriceRow:
    """A row of the price grid: an item, a call rate or a total."""

    key: str
    """Names the line's output on the page."""
    name: str
    cells: list[GridCell]
    detail: str = ""
    section: str = ""
    discounted: str = ""
    """Names the output of the unit price that a discount gives."""

    def html(self, outputs: Mapping[str, Output]) -> str:
        head = f'{escape(self.name)} <span class="hint">{escape(self.detail)}</span>'
        if self.discounted:
            text = escape(outputs[self.discounted].text)
            head += f' <span class="hint" id="{self.discounted}"><strong>{text}</strong>'
            head += "<span></span></span>"
        cells = [_GAP] * (2 - len(self.cells))
        cells += (f'<td class="num">{cell.html}</td>' for cell in self.cells)
        computed = _GAP
        if self.key:
            text, flag = map(escape, outputs[self.key])
            computed = f'<td class="num" id="{self.key}"><span>{text}</span> '
            computed += f'<span class="tag warn">{flag}</span></td>'
        return f'<tr><th scope="row">{head}</th>{"".join(cells)}{computed}</tr>\n'


class PriceGrid(Grid):
    """The figures of a bid as it was submitted, whatever its corrections say.

    `entries` is a page of the lot's rows. The call rates and the totals are on every page.
    A cell is named by its row's code, which can pass to another row. So the page also sends
    `meanings`: a checksum of what each figure stood for when the page was opened.
    """

    def __init__(
        self,
        tender: core.Tender,
        lot: LotResult,
        bid: core.Bid,
        entries: Sequence[core.Entry],
        **kwargs: Any,
    ) -> None:
        super().__init__(**kwargs)
        self.tender, self.bid, self.entries = tender, bid, entries
        self.question: Question | None = None
        self.answer = Answer()
        self.on_total = lot.tender.pricing == "total"
        self.currency = currency = bid.currency or tender.currency
        self.meanings: set[str] = set()
        self.meanings_seen = set(self.data.get("meanings", "").split())
        self.amount = NumberField(required=False, currency=currency, check=check_signed)
        rate = NumberField(required=False, currency=currency)
        self.inputs = {
            "discounts": NumberField(required=False, check=check_percent, unit="%"),
            "per_minute": rate,
            "per_second": rate,
        }
        self.targets: list[tuple[str, str, GridCell]] = []
        self.labels = {
            "discounts": _("Discount in per cent"),
            "prices": _("Unit price"),
            "rows": _("Total in the bid"),
            "per_minute": _("Price of a minute"),
            "per_second": _("Price of each further second"),
        }
        self.discounts = self._discounts(lot) if currency == tender.currency else []
        self.items = [self._entry(entry) for entry in entries if isinstance(entry, core.Item)]
        directions = [row.direction for row in lot.entries if isinstance(row, core.SampleRow)]
        self.rates = [self._rate(direction) for direction in dict.fromkeys(directions)]
        self.sample = [self._entry(row) for row in entries if isinstance(row, core.SampleRow)]
        usual = periods_of(tender, lot)
        self.periods = [
            period
            for period in _PERIODS
            if period in (*usual, tender.period)
            or getattr(bid.stated, period) != core.StatedTotal()
        ]
        self.totals = [self._total(period, basis) for period in self.periods for basis in BASES]

    def figures(self) -> Figures:
        """The figures that the user changed. One that cannot be read counts as blank."""
        figures = Figures()
        for kind, key, cell in self.targets:
            if cell.changed and (cell.error or typed_number(cell.value) != cell.saved):
                getattr(figures, kind)[key] = cell.value
        return figures

    def clean(self) -> None:
        super().clean()
        if any(cell.error for cell in self.cells.values()):
            return
        figures, (current, _steps) = self.figures(), apply_corrections(self.tender, self.bid)
        mended, correction = figures.applied_to(self.bid), figures.correcting(current)
        alteration = Alteration(self.tender, self.bid, mended, correction)
        if not alteration.needs_answer:
            return
        self.question = Question(self, alteration)
        if self.data.get("asked") == self.question.fingerprint:
            self.answer = self.question.read()
            if not self.errors:
                return
        self.add_error(None, _("Nothing is saved yet. Check the changes and say what they are."))

    def outputs(self) -> dict[str, Output]:
        """What follows from the typed figures, in the bid's own currency."""
        bid = self.figures().applied_to(self.bid)
        pricing = price_bid(self.tender, bid, convert=False)
        outputs = {_key("row", entry.code): _row(entry, bid, pricing) for entry in self.entries}
        for entry in self.entries:
            if isinstance(entry, core.Item) and entry.list_price is not None:
                outputs[_key("unit", entry.code)] = _discounted(entry, bid)
        totals = self._stated_totals if self.on_total else self._computed_totals
        return outputs | totals(bid, pricing)

    def _stated_totals(self, bid: core.Bid, pricing: Pricing) -> dict[str, Output]:
        """Each total as it is used: as it is stated, or worked out from the other basis."""
        tender, outputs = self.tender.for_lot(bid.lot), {}
        flags = {
            (each.period, each.basis): _("Does not agree with the VAT rate")
            if each.test == "vat"
            else _("Differs from the items")
            for each in check_arithmetic(tender, bid, pricing)
            if each.kind == "total_mismatch"
        }
        for period in self.periods:
            for basis in BASES:
                used = getattr(stated_totals(tender, bid, period), basis)
                text = "–" if used is None else number(used, 2)
                outputs[_key(period, basis)] = Output(text, flags.get((period, basis), ""))
        total = getattr(stated_totals(tender, bid, tender.period), tender.compare)
        outputs["sum"] = (
            Output("–", _("The total is missing"))
            if total is None
            else Output(money(total, bid.currency or tender.currency))
        )
        return outputs

    def _computed_totals(self, bid: core.Bid, pricing: Pricing) -> dict[str, Output]:
        outputs, blanks = {}, len(pricing.blanks)
        for period in self.periods:
            for basis in BASES:
                amount = getattr(getattr(pricing, period), basis)
                stated = getattr(getattr(bid.stated, period), basis)
                flag = "" if blanks else _difference(stated, amount)
                outputs[_key(period, basis)] = Output(number(amount, 2), flag)
        missing = ngettext("%(count)s price is missing", "%(count)s prices are missing", blanks)
        total = getattr(pricing.of(self.tender.period), self.tender.compare)
        outputs["sum"] = Output(
            money(total, bid.currency or self.tender.currency),
            missing % {"count": number(blanks)} if blanks else "",
        )
        return outputs

    def _figure(
        self, kind: str, key: str, name: str, value: Decimal | None, about: tuple[str, ...] = ()
    ) -> GridCell:
        label = f"{self.labels.get(kind) or self.labels['rows']}: {name}"
        cell = self.cell(_key(kind, key), label, self.inputs.get(kind, self.amount), value)
        meaning = f"{zlib.crc32(ascii((self.currency, about)).encode()):x}"
        self.meanings.add(meaning)
        if self.meanings_seen and meaning not in self.meanings_seen:
            other = _("Someone else changed this row or the currency. Check that the figure fits.")
            cell.conflict = f"{other} {cell.conflict}".strip()
        cell.accept_their_change()
        self.targets.append((kind, key, cell))
        return cell

    def _discounts(self, lot: LotResult) -> list[PriceRow]:
        """One for each section with list prices, where there are several, and one for the rest."""
        items = (entry for entry in lot.entries if isinstance(entry, core.Item))
        listed = dict.fromkeys(item.section for item in items if item.list_price is not None)
        if not (listed or self.bid.discounts):
            return []
        names = {
            section: section_name(section)
            for section in listed
            if len(listed) > 1 or section in self.bid.discounts
        }
        names[core.OTHER_SECTIONS] = _("All other sections") if names else _("All list prices")
        return [
            PriceRow("", name, [self._figure("discounts", key, name, self.bid.discounts.get(key))])
            for key, name in names.items()
        ]

    def _entry(self, entry: core.Entry) -> PriceRow:
        code, name, detail = entry.code, entry.name or entry.code, quantity_of(entry)
        cells, discounted = [], ""
        about = (code, name, entry.section, getattr(entry, "unit", ""))
        if isinstance(entry, core.Item):
            cells.append(self._figure("prices", code, name, self.bid.prices.get(code), about))
            name = f"{code} · {name}" if code not in name.split() else name
            if entry.deduction:
                detail += f" · {_('deduction')}"
            if entry.list_price is not None:
                listed = money(entry.list_price, self.tender.currency)
                detail += " · " + _("list price %(price)s") % {"price": listed}
                discounted = _key("unit", code)
        stated = self.bid.stated.rows.get(code)
        cells.append(self._figure("rows", code, entry.name or code, stated, about))
        return PriceRow(_key("row", code), name, cells, detail, entry.section, discounted)

    def _rate(self, direction: str) -> PriceRow:
        rate, name = self.bid.call_rates.get(direction), direction_name(direction)
        kinds = ("per_minute", "per_second")
        cells = [self._figure(kind, direction, name, getattr(rate, kind, None)) for kind in kinds]
        return PriceRow("", name, cells)

    def _total(self, period: Any, basis: core.Basis) -> PriceRow:
        vat = _("Without VAT") if basis == "net" else _("With VAT")
        name = f"{vat} {period_name(self.tender, period)}"
        cell = self._figure(period, basis, name, self.bid.stated.total(period, basis))
        return PriceRow(_key(period, basis), name, [cell])


def empty_lot(tender: core.Tender, code: str, only: Collection[str] | None = None) -> LotResult:
    """The lot without its bids, which is all that a grid needs, and with `only` those items."""
    own = [entry for entry in tender.entries[code] if only is None or entry.code in only]
    alone = replace(
        tender,
        lots=tuple(lot for lot in tender.all_lots if lot.code == code),
        items=tuple(entry for entry in own if isinstance(entry, core.Item)),
        call_sample=tuple(entry for entry in own if isinstance(entry, core.SampleRow)),
        bids=(),
    )
    return evaluate(alone).lots[0]


def grid_of_changes(tender: core.Tender, bid: core.Bid, data: Any) -> PriceGrid | None:
    """A grid of only the rows that were typed in. It can be saved, but its totals mean nothing.

    None unless it comes to the same as the whole grid: a correction, a discount and a rate reach
    other rows.
    """
    seen, typed = sent_cells(data)
    codes = {each.item for each in bid.deviations if each.item}
    for name, text in typed.items():
        if text != seen.get(name, ""):
            kind, _dash, code = name.removeprefix(PREFIX).partition("-")
            if kind not in ("prices", "rows"):
                return None
            codes.add(unquote(code))
    if bid.corrections:
        return None
    lot = empty_lot(tender, bid.lot, codes)
    return PriceGrid(lot.tender, lot, bid, lot.entries, data=data)


def _key(kind: str, code: str) -> str:
    return f"{kind}-{quote(code, safe='')}"


def _row(entry: core.Entry, bid: core.Bid, pricing: Pricing) -> Output:
    amount = pricing.rows[entry.code]
    if amount is None:
        return Output("–")
    flag = _difference(bid.stated.rows.get(entry.code), amount)
    if isinstance(entry, core.Item):
        price = unit_price(entry, bid)
        if price and entry.max_price is not None and price > entry.max_price:
            flag = _("Above the allowed price")
        elif not price:
            flag = flag or _("Zero price")
        elif entry.deduction and amount > 0:
            flag = _("A deduction raises the price")
        elif price < 0 and not entry.deduction:
            flag = flag or _("Negative price")
    return Output(number(amount, 2), flag)


def _discounted(item: core.Item, bid: core.Bid) -> Output:
    price = unit_price(item, bid)
    if price is None:
        return Output("")
    if discount_on(item, bid) is None:
        return Output(_("the bid's own price applies") if bid.discounts else "")
    return Output(_("after the discount %(price)s") % {"price": number(price, 2)})


def _difference(stated: Decimal | None, computed: Decimal) -> str:
    return "" if stated in (None, computed) else _("Differs from stated")
