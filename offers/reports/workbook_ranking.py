"""The ranking sheet: from each bid's price and values to its rank, as live formulas."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from functools import partial
from operator import attrgetter
from typing import NamedTuple

from offers.base.language import gettext as _
from offers.base.language import pgettext
from offers.evaluation.criteria import Criterion
from offers.evaluation.pricing import ONE
from offers.evaluation.result import BidResult, LotResult
from offers.evaluation.scorecard import ranking_rule
from offers.evaluation.scoring import mean_of, offered
from offers.evaluation.tender import Basis
from offers.evaluation.wording import lot_name, price_basis, ranked_on_name, status_name
from offers.reports.workbook_audit import PriceCells
from offers.reports.workbook_grid import Grid, Row, formula, span
from offers.reports.workbook_points import Points
from offers.sheets.formulas import literal
from offers.sheets.labels import Role
from offers.sheets.wording import role_names, total_names
from offers.sheets.writing import Book, Page, Value


class LotCells(NamedTuple):
    """Where other sheets find a lot's suppliers, and the prices of the bids that compete."""

    names: str
    prices: str
    price_of: Mapping[str, str]
    """By the bid's id."""


def write_ranking(
    book: Book, lots: Sequence[LotResult], audited: PriceCells
) -> dict[str, LotCells]:
    """Returns the cells of each lot that has prices, by its code."""
    columns = max(len(lot.bids) for lot in lots)
    page = book.page(pgettext("sheet", "Ranking"), [60, 16, *[20] * columns])
    page.sheet.freeze_panes(0, 1)
    note = _("Change a yellow cell, and the figures below follow. The summary does not change.")
    page.add([note], "quiet")
    if audited:
        page.add([_("The prices of items are changed in the audit sheet.")], "quiet")
    found = {lot.lot.code: _Ranking(page, lot, audited).write() for lot in lots}
    return {code: cells for code, cells in found.items() if cells}


class _Ranking:
    """From the top: stated totals, marks, the values, who competes, the points, the ranks."""

    def __init__(self, page: Page, lot: LotResult, audited: PriceCells) -> None:
        self.page, self.lot, self.tender, self.audited = page, lot, lot.tender, audited
        self.grid = Grid(page, lot.bids)
        self.priced = any(result.price_from != "none" for result in lot.bids)

    def write(self) -> LotCells | None:
        grid, tender = self.grid, self.tender
        names = self._header()
        price, values = self._offers()
        competes = f"{self._competes(price, values).own}=1"
        score = Points(grid, self.lot, values, competes).write() if tender.criteria else None
        if not score:
            grid.band(_("Result"))
        if price:
            label = _("Price of a bid that competes")
            text = f'IF(AND({competes},ISNUMBER({price.own})),{price.own},"")'
            price = grid.formulas(label, text, lambda x: x.price if x.rank else None, "money")
        text = f'IF({competes},{self._rank(competes, price, score)},"")'
        ranks = grid.formulas(_("Rank"), text, attrgetter("rank"), "bold")
        if tender.suppliers_per_lot > 1:
            self._places(competes, ranks)
        grid.line(_("Rank in the evaluation"), attrgetter("rank"), inputs=False)
        self.page.add([ranking_rule(tender)], "quiet")
        if not price:
            return None
        address = self.page.address
        cells = {id: address(f"{letter}{price.number}") for id, letter in grid.letters.items()}
        return LotCells(address(names.every), address(price.every), cells)

    def _header(self) -> Row:
        def title(result: BidResult) -> str:
            name = result.bid.supplier.name
            return name if result.rank else f"{name} ({status_name(result.status)})"

        self.page.add()
        row = self.grid.row()
        lot = lot_name(self.lot.lot) if len(self.tender.all_lots) > 1 else ""
        self.page.header([lot, _("For all bids"), *map(title, self.lot.bids)], 1, 32)
        return row

    def _offers(self) -> tuple[Row | None, dict[str, Row]]:
        """The rows of the price and of each criterion's values, one under another."""
        tender, grid = self.tender, self.grid
        on_stated = any(result.bid.evaluate_on == "stated" for result in self.lot.bids)
        from_stated = tender.pricing == "total" or (on_stated and not self.lot.entries)
        stated = self._stated() if from_stated else None
        marks = {each.code: self._marks(each) for each in tender.all_criteria if each.is_entered}
        grid.band(_("What the bids offer"))
        label = _("Evaluated price: %(basis)s") % {"basis": price_basis(tender)}
        price, values = None, {}
        if self.priced:
            price = grid.line(label, partial(self._price, stated), "money", inputs=False)
        for each in tender.all_criteria:
            if each.is_entered:
                label = f"{each.label} ({each.unit})" if each.unit else each.label
                values[each.code] = grid.line(label, partial(self._value, each, marks[each.code]))
            elif each.price_of:
                of_sections = partial(self._price_of_sections, each)
                values[each.code] = grid.line(each.label, of_sections, "money", inputs=False)
            elif each.is_price and price:
                values[each.code] = price
        return price, values

    def _stated(self) -> Row:
        """Each total as written, then in both bases. Returns the row of the evaluated one."""
        grid, tender, period = self.grid, self.tender, self.tender.period
        names = total_names(tender, period)
        bases: tuple[Basis, ...] = ("net", "gross")
        bases = bases if tender.pricing == "total" else (tender.compare,)

        def written(basis: Basis, result: BidResult) -> Value:
            stands = tender.pricing == "total" or result.bid.evaluate_on == "stated"
            return result.bid.stated.total(period, basis) if stands else None

        grid.band(_("Stated by the supplier"))
        own = {x: grid.line(names[x], partial(written, x), "price").own for x in bases}
        rate = ""
        if any(result.bid.exchange_rate for result in self.lot.bids):
            rate = "*" + grid.line(_("Exchange rate"), lambda x: x.bid.exchange_rate or ONE).own
        totals = dict(own)
        if tender.pricing == "total":
            payer = grid.line(_("VAT payer (1 yes, 0 no)"), lambda x: int(x.bid.supplier.vat_payer))
            vat = grid.setting(role_names()[Role.VAT_RATE], tender.vat_rate)
            net, gross, factor = own["net"], own["gross"], f"(100+{vat}*{payer.own})"
            totals["net"] = f"IF(ISNUMBER({net}),{net},ROUND({gross}*100/{factor},2))"
            totals["gross"] = f"IF(ISNUMBER({gross}),{gross},ROUND({net}*{factor}/100,2))"
        grid.band(_("Totals in %(currency)s") % {"currency": tender.currency})
        rows = {
            basis: grid.formulas(
                names[basis],
                f'IF(COUNT({",".join(own.values())})=0,"",ROUND({totals[basis]}{rate},2))',
                partial(BidResult.total, period=period, basis=basis)
                if tender.pricing == "total"
                else attrgetter("price"),
                "money",
            )
            for basis in bases
        }
        return rows[tender.compare]

    def _price(self, stated: Row | None, result: BidResult) -> Value:
        if stated:
            return self.grid.formula(result, stated.own, result.price)
        cell = self.audited.get((result.bid.id, None))
        return formula(cell, result.price) if cell else result.price

    def _price_of_sections(self, criterion: Criterion, result: BidResult) -> Value:
        cell = self.audited.get((result.bid.id, criterion.code))
        numbers = offered(self.tender, criterion, result.bid, result.price, result.pricing)
        return formula(cell, numbers[0]) if cell else None

    def _marks(self, criterion: Criterion) -> str:
        """A row for each member who gave a mark. Returns a bid's cells in them."""
        marks: dict[str, dict[str, Decimal]] = {}
        for result in self.lot.bids:
            given = result.bid.values.get(criterion.code)
            for number, mark in enumerate(given if isinstance(given, tuple) else (), 1):
                by = mark.by or _("Mark %(number)s") % {"number": number}
                marks.setdefault(by, {})[result.bid.id] = mark.mark
        if not marks:
            return ""
        self.grid.band(_("Marks of the committee") + f": {criterion.label}")
        rows = [self.grid.line(by, partial(_own, own)) for by, own in marks.items()]
        return span(rows[0], rows[-1])

    def _value(self, criterion: Criterion, marks: str, result: BidResult) -> Value:
        given = result.bid.values.get(criterion.code)
        if isinstance(given, Decimal):
            return given
        if not marks:
            return None
        numbers = offered(self.tender, criterion, result.bid, None, None)
        text = f'IF(COUNT({marks})=0,"",AVERAGE({marks}))'
        return self.grid.formula(result, text, mean_of(numbers) if numbers else None)

    def _competes(self, price: Row | None, values: Mapping[str, Row]) -> Row:
        grid = self.grid
        grid.band(_("Which bids compete (1 yes, 0 no)"))
        label = _("Not excluded, late or withdrawn")
        tests = [grid.line(label, lambda result: int(result.in_procedure))]
        for each in self.tender.all_criteria:
            for test, sign, name in (
                ("at_least", "<", _("%(criterion)s: at least")),
                ("at_most", ">", _("%(criterion)s: at most")),
            ):
                if (limit := getattr(each, test)) is not None:
                    value, own = values[each.code].own, grid.row().setting
                    text = f"IF(AND(ISNUMBER({value}),{value}{sign}{own}),0,1)"
                    kept = partial(_within, each, test)
                    tests.append(
                        grid.formulas(name % {"criterion": each.label}, text, kept, "", limit)
                    )
        needed = {*values.values()}
        if price and all(result.price_from != "none" for result in self.lot.bids):
            needed.add(price)
        text = f"COUNTIF({span(tests[0], tests[-1])},1)={len(tests)}"
        if needed:
            text = f"AND({text},COUNT({span(min(needed), max(needed))})={len(needed)})"
        label = _("Is complete and competes")
        return grid.formulas(label, f"IF({text},1,0)", lambda result: int(bool(result.rank)))

    def _rank(self, competes: str, price: Row | None, score: Row | None) -> str:
        ranking = self.tender.ranking
        if score and (ranking == "score" or not price):
            return f"RANK({score.own},{score.every},0)"
        assert price
        if not score:
            return f"RANK({price.own},{price.every},1)"
        if ranking == "adjusted_price":
            text = f"ROUND(ROUND({price.own}-{score.own},6),2)"
        else:
            text = f'IF(AND({price.own}>0,{score.own}>0),ROUND({price.own}/{score.own},2),"")'
        label, text = ranked_on_name(self.tender), f'IF({competes},{text},"")'
        figure = self.grid.formulas(label, text, attrgetter("ranked_on"), "money bold")
        rank = f"RANK({figure.own},{figure.every},1)"
        if ranking == "adjusted_price":
            return rank
        # With no price per point, a bid that costs nothing is first, and one with no points last.
        cheaper = f"({price.every}<{price.own})"
        better = f"({price.every}={price.own})*({score.every}>{score.own})"
        first = f"1+SUMPRODUCT({cheaper}+{better})"
        last = f"1+COUNT({figure.every})+SUMPRODUCT({cheaper}*(1-ISNUMBER({figure.every})))"
        between = f'COUNTIF({price.every},"<=0")+{rank}'
        return f"IF({price.own}<=0,{first},IF({score.own}>0,{between},{last}))"

    def _places(self, competes: str, ranks: Row) -> None:
        yes, no, tie = _("Yes"), _("No"), _("Tie")

        def place(result: BidResult) -> str | None:
            if result.bid.id in self.lot.contest.tied:
                return tie
            return (yes if result.rank <= count else no) if result.rank else None

        count, places = self.tender.suppliers_per_lot, self.grid.row().setting
        shared = f"{ranks.own}+COUNTIF({ranks.every},{ranks.own})-1>{places}"
        text = f"IF({ranks.own}>{places},{literal(no)},IF({shared},{literal(tie)},{literal(yes)}))"
        label = _("Has one of the framework's places")
        self.grid.formulas(label, f'IF({competes},{text},"")', place, "bold", count)


def _own(by_bid: Mapping[str, Decimal], result: BidResult) -> Value:
    return by_bid.get(result.bid.id)


def _within(criterion: Criterion, test: str, result: BidResult) -> int:
    outside = ("outside_limit", criterion.code, test)
    return int(all((each.kind, each.item, each.test) != outside for each in result.findings))
