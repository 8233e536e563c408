"""The allocation sheet: the chosen bids beside each lot's own winner and the best one supplier."""

from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from itertools import zip_longest
from typing import NamedTuple

from offers.base.language import gettext as _
from offers.base.language import pgettext
from offers.evaluation.allocation import Allocation, Offer
from offers.evaluation.result import BidResult, Evaluation, LotResult
from offers.evaluation.tender import Combination
from offers.evaluation.wording import allocation_state, lot_name
from offers.reports.workbook_ranking import LotCells
from offers.sheets.cells import column_letter
from offers.sheets.formulas import less_percent, literal
from offers.sheets.writing import Book, Formula, Page, Value


class _Choice(NamedTuple):
    """Some bids, as a group of columns."""

    title: str
    bids: Sequence[str]
    total: Decimal | None
    own_winners: bool = False


def write_allocation(book: Book, evaluation: Evaluation, cells: Mapping[str, LotCells]) -> None:
    if (allocation := evaluation.allocation) and (choices := list(_choices(allocation))):
        _Sheet(book, evaluation, allocation, cells, choices).write()


def _choices(allocation: Allocation) -> Iterator[_Choice]:
    def of(title: str, offer: Offer, own_winners: bool = False) -> _Choice:
        return _Choice(title, offer.bids, offer.total if offer.bids else None, own_winners)

    if allocation.decision:
        yield _Choice(_("The allocation that people chose"), allocation.chosen, allocation.total)
    elif allocation.decided:
        yield of(_("The cheapest allocation"), allocation.cheapest[0])
    else:
        yield from (of(_("One of the cheapest allocations"), x) for x in allocation.cheapest)
    if own := allocation.own_winners:
        yield of(_("Each lot's own winner, with no cap or discount"), own, own_winners=True)
    if single := allocation.single_supplier:
        yield of(_("The best single supplier, with no cap"), single)


class _Sheet:
    def __init__(
        self,
        book: Book,
        evaluation: Evaluation,
        allocation: Allocation,
        cells: Mapping[str, LotCells],
        choices: Sequence[_Choice],
    ) -> None:
        self.evaluation, self.allocation, self.cells = evaluation, allocation, cells
        self.problem, self.choices = allocation.problem, choices
        self.starts, widths = [], [28]
        for choice in choices:
            self.starts.append(len(widths))
            widths += (28, 16, 11, 16) if self._discounted(choice) else (28, 16)
        self.page: Page = book.page(pgettext("sheet", "Allocation"), widths)
        self.percents: list[tuple[Combination, str]] = []

    def _discounted(self, choice: _Choice) -> bool:
        return not choice.own_winners and bool(self.problem.discounts(choice.bids))

    def write(self) -> None:
        page = self.page
        page.add([allocation_state(self.allocation)], "bold")
        if cap := self.evaluation.tender.max_lots_per_supplier:
            page.add([_("Most lots for one supplier: %(count)s") % {"count": cap}])
        for note in (
            _("The choice of the allocation and of the single supplier is not a formula."),
            _("Change a price or a discount, and the totals follow, but the chosen bids stay."),
        ):
            page.add([note], "quiet")
        self._discounts()
        self._header()
        first = page.row
        for code in self.allocation.lots:
            self._lot(self.evaluation.lot(code))
        self._totals(first, page.row - 1)

    def _discounts(self) -> None:
        page, bids = self.page, self.evaluation.bids
        if self.problem.combinations:
            page.add()
            page.header(
                [_("Discount for the lots"), _("Supplier"), _("Discount in per cent")], 2, 32
            )
        for each in self.problem.combinations:
            self.percents.append((each, f"$C${page.row}"))
            lots = ", ".join(bids[id].bid.lot for id in each.bids)
            supplier = bids[each.bids[0]].bid.supplier.name
            page.sentences([lots, supplier, each.percent], ["wrap", "wrap", "input"])

    def _header(self) -> None:
        page, titles, labels, styles = self.page, [""], [_("Lot")], ["head"]
        page.add()
        for choice, start in zip(self.choices, self.starts, strict=True):
            figures = [_("Evaluated price")]
            if self._discounted(choice):
                figures += (_("Discount in per cent"), _("Price after the discount"))
            page.sheet.merge_range(page.row - 1, start, page.row - 1, start + len(figures), "")
            titles += (choice.title, *[""] * len(figures))
            labels += (_("Supplier"), *figures)
            styles += ("head indent", *["head right"] * len(figures))
        page.add(titles, "head indent", 32)
        page.add(labels, styles, 32)

    def _lot(self, lot: LotResult) -> None:
        """A framework has a row for each of its suppliers."""
        chosen = [[x for x in lot.ranked if x.bid.id in each.bids] for each in self.choices]
        for results in list(zip_longest(*chosen)) or [(None,) * len(chosen)]:
            values: list[Value] = [lot_name(lot.lot)]
            styles = ["wrap"]
            for choice, start, result in zip(self.choices, self.starts, results, strict=True):
                own = self._winner(lot, result) if choice.own_winners else self._bid(lot, result)
                styles += ("wrap indent", "money")
                if self._discounted(choice):
                    own += self._discount(choice, start, result)
                    styles += ("", "money")
                values += own
            self.page.sentences(values, styles)

    def _bid(self, lot: LotResult, result: BidResult | None) -> list[Value]:
        if not result:
            return [_("Not awarded"), None]
        if result.price is None:
            return [result.bid.supplier.name, None]
        cell = self.cells[lot.lot.code].price_of[result.bid.id]
        return [result.bid.supplier.name, Formula(cell, result.price)]

    def _winner(self, lot: LotResult, result: BidResult | None) -> list[Value]:
        assert result
        names, prices, _own = self.cells[lot.lot.code]
        tie = _("Tie")
        tied = sum(each.price == result.price for each in lot.ranked) > 1
        name = f"INDEX({names},MATCH(MIN({prices}),{prices},0))"
        name = f"IF(COUNTIF({prices},MIN({prices}))>1,{literal(tie)},{name})"
        return [
            Formula(f'IF(COUNT({prices})=0,"",{name})', tie if tied else result.bid.supplier.name),
            Formula(f'IF(COUNT({prices})=0,"",MIN({prices}))', result.price),
        ]

    def _discount(self, choice: _Choice, start: int, result: BidResult | None) -> list[Value]:
        """Discounts do not add up, and none raises a negative price."""
        if not result or result.price is None:
            return [None, None]
        id = result.bid.id
        price, percent = (f"{column_letter(start + n)}{self.page.row}" for n in (1, 2))
        met = [cell for x, cell in self.percents if id in x.bids and {*x.bids} <= {*choice.bids}]
        if not met:
            return [None, Formula(price, result.price)]
        highest = self.problem.discounts(choice.bids)[id]
        paid = f"MIN({price},ROUND({less_percent(price, percent)},2))"
        return [
            Formula(f"MAX({','.join(met)})", highest),
            Formula(f'IF(ISNUMBER({price}),{paid},"")', self.problem.discounted(id, highest)),
        ]

    def _totals(self, first: int, last: int) -> None:
        values: list[Value] = [_("Total")]
        for choice in self.choices:
            values += [None] * (3 if self._discounted(choice) else 1)
            column = column_letter(len(values))
            paid = f"{column}{first}:{column}{last}"
            text = f'IF(COUNT({paid})<{len(choice.bids)},"",ROUND(SUM({paid}),2))'
            values.append(None if choice.total is None else Formula(text, choice.total))
        self.page.add(values, "money sum")
