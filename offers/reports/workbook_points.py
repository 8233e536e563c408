"""The arithmetic of `offers.evaluation.scoring` as formulas of the ranking sheet."""

from collections.abc import Callable, Mapping
from decimal import Decimal
from fractions import Fraction
from operator import attrgetter

from offers.base.language import gettext as _
from offers.evaluation.criteria import Criterion
from offers.evaluation.result import BidResult, LotResult
from offers.evaluation.scorecard import method_formula, rounding_rule
from offers.evaluation.scoring import bounds
from offers.reports.workbook_grid import Grid, Row, Stored, formula


class Points:
    """`offered` has the row of each criterion's values, and `competes` is a bid's test."""

    def __init__(
        self, grid: Grid, lot: LotResult, offered: Mapping[str, Row], competes: str
    ) -> None:
        self.grid, self.tender, self.scores = grid, lot.tender, lot.contest.scores
        self.offered, self.competes = offered, competes

    def write(self) -> Row:
        """Returns the row of the scores."""
        rows = [self._criterion(each) for each in self.tender.criteria]
        self.grid.band(_("Result"))
        self.grid.page.add([rounding_rule(self.tender)], "quiet")
        total = self._rounded("+".join(points.own for _weight, points in rows))
        return self._row(_("Points in all"), total, attrgetter("score"), "price bold")

    def _row(self, label: str, text: str, stored: Callable[[BidResult], Stored], style: str) -> Row:
        return self.grid.formulas(label, f'IF({self.competes},{text},"")', stored, style)

    def _stored(self, criterion: Criterion, name: str) -> Callable[[BidResult], Stored]:
        def figure(result: BidResult) -> Stored:
            score = self.scores.get(result.bid.id)
            return getattr(score.by_code[criterion.code], name) if score else None

        return figure

    def _rounded(self, text: str) -> str:
        # The inner rounding removes the error of floats, which could tip an exact half.
        return f"ROUND(ROUND({text},9),{self.tender.score_decimals})"

    def _criterion(self, criterion: Criterion, group: Criterion | None = None) -> tuple[str, Row]:
        """Returns the cell of the weight and the row of the points."""
        subs = [self._criterion(each, criterion) for each in criterion.criteria]
        self.grid.band(f"{group.label}: {criterion.label}" if group else criterion.label)
        self.grid.page.add([method_formula(criterion)], "quiet")
        weight = self.grid.setting(_("Weight"), criterion.weight)
        if subs:
            label = _("Weighted mean of the sub-criteria")
            earned = "+".join(points.own for _weight, points in subs)
            text = f"({earned})/({'+'.join(cell for cell, _points in subs)})"
        else:
            label, text = _("Value that counts"), self._counted(criterion)
        value = self._row(label, text, self._stored(criterion, "value"), style_of(criterion))
        points = f"{weight}*{self._fraction(criterion, value)}"
        if self.tender.score_rounding == "criterion" and not group:
            points = self._rounded(points)
        return weight, self._row(_("Points"), points, self._stored(criterion, "points"), "price")

    def _counted(self, criterion: Criterion) -> str:
        text = self.offered[criterion.code].own
        for function, label, limit in (
            ("MIN", _("Highest value that counts"), criterion.cap),
            ("MAX", _("Lowest value that counts"), criterion.floor),
        ):
            if limit is not None:
                text = f"{function}({text},{self.grid.setting(label, limit, style_of(criterion))})"
        return text

    def _fraction(self, criterion: Criterion, values: Row) -> str:
        value, method = values.own, criterion.method
        if method == "points":
            most = self.grid.setting(_("Highest possible mark"), criterion.max)
            return f"{value}/{most}"
        if method == "bands":
            return self._band(criterion, value)
        if method == "linear":
            return self._linear(criterion, values)
        if method == "group" and not criterion.rescale:
            return value
        low, high = self._extremes(criterion)
        if method in ("highest_ratio", "group"):
            highest = self._of_bids(_("Highest value"), criterion, values, "MAX", high)
            return f"IF({value}>0,{value}/{highest},0)"
        lowest = self._of_bids(_("Lowest value"), criterion, values, "MIN", low)
        share = f"{lowest}/{value}"
        if method == "log":
            share = f"IF({value}>=4*{lowest},0,1-LOG({value}/{lowest},2)/2)"
        return f"IF({lowest}<=0,IF({value}={lowest},1,0),{share})"

    def _extremes(self, criterion: Criterion) -> tuple[Fraction, Fraction] | tuple[None, None]:
        parts = (score.by_code[criterion.code] for score in self.scores.values())
        return (part.lowest, part.highest) if (part := next(parts, None)) else (None, None)

    def _of_bids(
        self, label: str, criterion: Criterion, values: Row, function: str, stored: Stored
    ) -> str:
        """A setting that is a function of the competing bids' values."""
        text = f'IF(COUNT({values.every})=0,"",{function}({values.every}))'
        return self.grid.setting(label, formula(text, stored), style_of(criterion))

    def _band(self, criterion: Criterion, value: str) -> str:
        bands = list(enumerate(sorted(criterion.bands, key=attrgetter("start")), 1))
        setting = self.grid.setting
        starts = [setting(_("Start of band %(number)s") % {"number": n}, x.start) for n, x in bands]
        worth = [
            setting(_("Points in band %(number)s") % {"number": n}, x.points) for n, x in bands
        ]
        points, value = f"{worth[0]}:{worth[-1]}", f"ROUND({value},9)"
        reached = f"INDEX({points},MATCH({value},{starts[0]}:{starts[-1]},1))"
        return f"IF({value}<{starts[0]},0,{reached}/MAX({points}))"

    def _linear(self, criterion: Criterion, values: Row) -> str:
        value, (worst, best) = values.own, self._bounds(criterion, values)
        above, whole = f"({value}-{worst})", f"({best}-{worst})"
        if criterion.is_price:  # The difference of two large, close floats has few good digits.
            above, whole = f"ROUND({value}-{worst},8)", f"ROUND({best}-{worst},8)"
        if not criterion.better:
            return f"MAX(0,MIN(1,{above}/{whole}))"
        better, worse = ("<", ">") if criterion.better == "lower" else (">", "<")
        at_best = "1" if criterion.worst is None else f"IF({value}{better}{worst},1,0)"
        between = f"IF({value}{worse}={worst},0,{above}/{whole})"
        return f"IF({value}{better}={best},{at_best},{between})"

    def _bounds(self, criterion: Criterion, values: Row) -> tuple[str, str]:
        """The cells of the worst and the best value."""
        low, high = self._extremes(criterion)
        stored = (None, None) if low is None or high is None else bounds(criterion, low, high)
        worst, best = ("MAX", "MIN") if criterion.better == "lower" else ("MIN", "MAX")
        if criterion.worst_factor:
            factor = self.grid.setting(_("Multiple of the lowest value"), criterion.worst_factor)
            worst = f"{factor}*MIN"

        def cell(label: str, fixed: Decimal | None, function: str, figure: Stored) -> str:
            if fixed is None:
                return self._of_bids(label, criterion, values, function, figure)
            return self.grid.setting(label, fixed, style_of(criterion))

        return (
            cell(_("Worst value"), criterion.worst, worst, stored[0]),
            cell(_("Best value"), criterion.best, best, stored[1]),
        )


def style_of(criterion: Criterion) -> str:
    return "price" if criterion.is_price or criterion.criteria else ""
