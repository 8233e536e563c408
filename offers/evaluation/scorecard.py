"""Scores written out: each method in plain words, and each score as a formula with its numbers."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from offers.base.formats import money, number
from offers.base.language import gettext as _
from offers.base.language import gettext_noop
from offers.evaluation.criteria import Criterion, Mark
from offers.evaluation.money import rounded
from offers.evaluation.result import BidResult, LotResult
from offers.evaluation.scoring import Part, band_of, bounds, counted, mean_of, most_points, offered
from offers.evaluation.tender import Tender
from offers.evaluation.verdicts import shown
from offers.evaluation.wording import section_name

DISAGREEMENT = Fraction(3, 10)
"""Marks that lie this share of the scale apart, or more, are pointed out."""
VALUE_PLACES = 6

METHODS = {
    "lowest_ratio": (
        gettext_noop("Lower is better, in proportion"),
        gettext_noop(
            "The lowest value earns the whole weight, and a value twice as high earns half of it. "
            "This is the usual method for a price."
        ),
    ),
    "highest_ratio": (
        gettext_noop("Higher is better, in proportion"),
        gettext_noop(
            "The highest value earns the whole weight, and half that value earns half of it. It "
            "suits the length of a warranty, for example."
        ),
    ),
    "linear": (
        gettext_noop("On a scale from worst to best"),
        gettext_noop(
            "The worst value earns nothing and the best the whole weight, evenly in between. With "
            "both ends fixed in advance, no bid's score depends on another bid."
        ),
    ),
    "log": (
        gettext_noop("Lower is better, logarithmically"),
        gettext_noop(
            "The lowest value earns the whole weight, twice that earns half, and four times that "
            "earns nothing. Within this range, the gap between two bids does not depend on a third."
        ),
    ),
    "points": (
        gettext_noop("Marks of the committee"),
        gettext_noop(
            "Each member gives a mark with a reason, and the marks are averaged. The highest "
            "possible mark earns the whole weight."
        ),
    ),
    "bands": (
        gettext_noop("Points by bands"),
        gettext_noop(
            "A value earns the points of the band that it falls in, and none below the first band. "
            "The band with the most points earns the whole weight."
        ),
    ),
    "group": (
        gettext_noop("Made of sub-criteria"),
        gettext_noop(
            "Each sub-criterion is scored by its own method. Their weighted mean gives the share "
            "of the weight."
        ),
    ),
}


@dataclass(frozen=True)
class Entered:
    """What one bid has under one criterion, ready to print."""

    criterion: Criterion
    value: Decimal
    value_text: str
    """With its unit; for marks, the sum that gives their mean."""
    marks: tuple[Mark, ...]
    disagree: bool


@dataclass(frozen=True)
class ScoreLine(Entered):
    """The same for a ranked bid, with the points that it earns."""

    points: Decimal
    """Where only the total is rounded, with up to two decimals more than it."""
    formula: str
    counted: Decimal | None = None
    """The cap or the floor, where it counts in place of the value."""
    lines: tuple["ScoreLine", ...] = ()
    """Those of a group's sub-criteria."""


@dataclass(frozen=True)
class Table:
    """One criterion across a lot's bids. A bid that is not ranked yet has no points or formula."""

    criterion: Criterion
    rows: list[tuple[BidResult, Entered | None]]
    members: list[str]
    group: Criterion | None = None
    """The criterion that this one is a sub-criterion of."""

    @property
    def marked(self) -> bool:
        """Whether the committee's members give marks here."""
        return self.criterion.method == "points" or any(x and x.marks for _bid, x in self.rows)

    @property
    def waiting_for(self) -> list[str]:
        """The members who have marked no bid yet."""
        authors = {mark.by for _bid, line in self.rows if line for mark in line.marks}
        return [name for name in self.members if name not in authors]

    @property
    def takes_values(self) -> bool:
        """Whether some bid has, or could be given, a single value."""
        unmarked = any(not (line and line.marks) for _bid, line in self.rows)
        return self.criterion.is_entered and unmarked

    @property
    def takes_marks(self) -> bool:
        return self.marked and any(not line or line.marks for _bid, line in self.rows)


def tables(lot: LotResult) -> list[Table]:
    live = [result for result in lot.bids if result.in_procedure]
    members = [m.name for m in lot.tender.committee if m.evaluates and m.function != "expert"]
    return [
        Table(each, [(r, _cell(lot, r, each)) for r in live], members, None if each is top else top)
        for top in lot.tender.criteria
        for each in (top, *top.criteria)
    ]


def method_name(method: str) -> str:
    return _(METHODS[method][0])


def method_explanation(method: str) -> str:
    return _(METHODS[method][1])


def method_formula(criterion: Criterion) -> str:
    """The criterion's formula in words, with the numbers that the tender fixes."""
    words = {
        "value": _("the bid's value"),
        "lowest": _("the lowest value"),
        "highest": _("the highest value"),
    }
    worst, best = ("highest", "lowest") if criterion.better == "lower" else ("lowest", "highest")
    words["worst"] = words[worst] if criterion.worst is None else _term(criterion.worst)
    words["best"] = words[best] if criterion.best is None else _term(criterion.best)
    if criterion.worst_factor:
        words["worst"] = f"{number(criterion.worst_factor)} × {words['lowest']}"
    words["reached"] = _("the points of the bid's band")
    if criterion.method == "group":
        words |= {"value": _("the sub-criteria's weighted mean"), "highest": _("the highest mean")}
    return _formula(criterion, words)


def value_rules(criterion: Criterion) -> list[str]:
    """Sentences on where the criterion's value comes from, and what it counts as."""
    rules = []
    if criterion.price_of:
        sections = ", ".join(map(section_name, criterion.price_of))
        rules.append(_("The value is the price of: %(sections)s.") % {"sections": sections})
    for limit, text in (
        (criterion.cap, _("A value above %(limit)s counts as %(limit)s.")),
        (criterion.floor, _("A value below %(limit)s counts as %(limit)s.")),
    ):
        if limit is not None:
            rules.append(text % {"limit": number(limit)})
    if criterion.bands:
        bands = "; ".join(
            _("from %(start)s: %(points)s") % {"start": number(x.start), "points": number(x.points)}
            for x in sorted(criterion.bands, key=lambda band: band.start)
        )
        rules.append(_("Points by value: %(bands)s.") % {"bands": bands})
    return rules


def ranking_rule(tender: Tender) -> str:
    """One sentence on which bid ranks first. `tender` has the lot's own rules."""
    if not tender.criteria:
        return _("The bid with the lowest evaluated price ranks first.")
    return {
        "score": _("The bid with the most points ranks first."),
        "adjusted_price": _(
            "Quality is valued in money and taken off the price, for the ranking only. The lowest "
            "adjusted price ranks first."
        ),
        "price_per_point": _(
            "The price is divided by the points. The lowest price per point ranks first."
        ),
    }[tender.ranking]


def ranked_on_sum(tender: Tender, result: BidResult) -> str:
    """Such as 80 000,00 − 1 500,00 = 78 500,00. Blank where the bid has no such figure."""
    if result.ranked_on is None or result.price is None or result.score is None:
        return ""
    price, score = Fraction(result.price), Fraction(result.score)
    sign, exact = (
        ("−", price - score) if tender.ranking == "adjusted_price" else ("/", price / score)
    )
    left = f"{number(result.price)} {sign} {number(result.score)}"
    return f"{left} {_sign(exact, result.ranked_on)} {number(result.ranked_on)}"


def limits_rule(criterion: Criterion) -> str:
    """The values that the tender allows, or a blank if it allows any."""
    texts = (
        (criterion.at_least, _("The lowest allowed value is %(limit)s.")),
        (criterion.at_most, _("The highest allowed value is %(limit)s.")),
    )
    return " ".join(text % {"limit": number(limit)} for limit, text in texts if limit is not None)


def rounding_rule(tender: Tender) -> str:
    step = number(Decimal(1).scaleb(-tender.score_decimals))
    if tender.score_rounding == "criterion":
        return _("Each criterion's points are rounded to %(step)s, then added.") % {"step": step}
    return _("The points are added, and only their sum is rounded to %(step)s.") % {"step": step}


def score_lines(tender: Tender, result: BidResult) -> list[ScoreLine]:
    """In the order of the tender's criteria; none for a bid that is not ranked."""
    return [_line(tender, result, part) for part in result.parts]


def score_sum(tender: Tender, result: BidResult) -> str:
    """Such as 60,00 + 14,6667 ≈ 74,67."""
    if result.score is None:
        return ""
    terms = [_points(tender, part) for part in result.parts]
    sign = _sign(sum(map(Fraction, terms), Fraction(0)), result.score)
    return f"{' + '.join(map(number, terms))} {sign} {number(result.score)}"


def disagree(criterion: Criterion, marks: Sequence[Mark]) -> bool:
    numbers = [Fraction(mark.mark) for mark in marks]
    if len(set(numbers)) < 2:
        return False
    scale = Fraction(criterion.max) if criterion.max else max(map(abs, numbers))
    return max(numbers) - min(numbers) >= scale * DISAGREEMENT


def _cell(lot: LotResult, result: BidResult, criterion: Criterion) -> Entered | None:
    if result.parts:
        return _line(lot.tender, result, lot.contest.scores[result.bid.id].by_code[criterion.code])
    return _entered(lot.tender, result, criterion)


def _entered(tender: Tender, result: BidResult, criterion: Criterion) -> Entered | None:
    if not (numbers := offered(tender, criterion, result.bid, result.price, result.pricing)):
        return None
    mean = mean_of(numbers)
    value = shown(mean, VALUE_PLACES)
    text = money(value, tender.currency) if criterion.is_price else number(value)
    if len(numbers) > 1:
        text = f"({' + '.join(map(_term, numbers))}) / {len(numbers)} {_sign(mean, value)} {text}"
    if criterion.unit and not criterion.is_price:
        text += f"\u00a0{criterion.unit}"
    if (limit := counted(criterion, mean)) != mean:
        text += " " + _("(counts as %(value)s)") % {"value": number(shown(limit, VALUE_PLACES))}
    given = result.bid.values.get(criterion.code)
    marks = given if isinstance(given, tuple) else ()
    return Entered(criterion, value, text, marks, disagree(criterion, marks))


def _mean_of_group(tender: Tender, part: Part) -> Entered:
    terms = [_points(tender, each) for each in part.parts]
    weights = sum(each.weight for each in part.criterion.criteria)
    value = shown(part.value, VALUE_PLACES)
    sign = _sign(sum(map(Fraction, terms), Fraction(0)) / Fraction(weights), value)
    text = f"({' + '.join(map(number, terms))}) / {number(weights)} {sign} {number(value)}"
    return Entered(part.criterion, value, text, (), False)


def _line(tender: Tender, result: BidResult, part: Part) -> ScoreLine:
    entered = _entered(tender, result, part.criterion) or _mean_of_group(tender, part)
    points, value = _points(tender, part), shown(part.value, VALUE_PLACES)
    sign = _sign(Fraction(part.criterion.weight) * part.fraction, points)
    return ScoreLine(
        **vars(entered),
        points=points,
        formula=f"{_with_numbers(part)} {sign} {number(points)}",
        counted=None if value == entered.value else value,
        lines=tuple(_line(tender, result, each) for each in part.parts),
    )


def _points(tender: Tender, part: Part) -> Decimal:
    figure = rounded(part.points, tender.score_decimals)
    return figure if figure == part.points else rounded(part.points, tender.score_decimals + 2)


def _with_numbers(part: Part) -> str:
    criterion = part.criterion
    worst, best = bounds(criterion, part.lowest, part.highest)
    figures = {"value": part.value, "lowest": part.lowest, "highest": part.highest}
    places = 2 if criterion.is_price else 0
    terms = {
        name: _term(shown(figure, VALUE_PLACES), places)
        for name, figure in (figures | {"worst": worst, "best": best}).items()
    }
    band = band_of(criterion, part.value)
    terms["reached"] = number(band.points if band else 0)
    if why := _exception(part, worst, best):
        return f"{number(criterion.weight)} × {part.fraction} ({why})"
    return _formula(criterion, terms)


def _exception(part: Part, worst: Fraction, best: Fraction) -> str:
    """Why the method's formula does not give the fraction as it stands."""
    method = part.criterion.method
    if (method in ("lowest_ratio", "log") or part.criterion.worst_factor) and part.lowest <= 0:
        return _("the lowest value is negative") if part.lowest else _("the lowest value is 0")
    if method == "log" and part.value > 4 * part.lowest:
        return _("more than four times the lowest value")
    if method == "highest_ratio" and part.value < 0:
        return _("the value is negative")
    if (method == "highest_ratio" or part.criterion.rescale) and not part.highest:
        return _("the highest value is 0")
    if method == "linear" and (
        worst == best or (part.value - worst) / (best - worst) != part.fraction
    ):
        return (
            _("at the best value or beyond") if part.fraction else _("at the worst value or beyond")
        )
    return ""


def _formula(criterion: Criterion, terms: dict[str, str]) -> str:
    fraction = {
        "lowest_ratio": "{lowest} / {value}",
        "highest_ratio": "{value} / {highest}",
        "linear": "({value} − {worst}) / ({best} − {worst})",
        "log": "(1 − log₂({value} / {lowest}) / 2)",
        "points": "{value} / {max}",
        "bands": "{reached} / {max}",
        "group": "{value} / {highest}" if criterion.rescale else "{value}",
    }[criterion.method]
    most = most_points(criterion) if criterion.bands else criterion.max or 0
    return f"{number(criterion.weight)} × {fraction.format(**terms, max=number(most))}"


def _term(value: Decimal, places: int = 0) -> str:
    return f"({number(value, places)})" if value < 0 else number(value, places)


def _sign(exact: Fraction, figure: Decimal) -> str:
    return "=" if exact == Fraction(figure) else "≈"
