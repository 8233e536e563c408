"""Scores written out: each method in plain words, and each score as a formula with its numbers."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from offers.base.formats import money, number
from offers.base.language import gettext as _
from offers.base.language import gettext_noop
from offers.evaluation.criteria import PRICE, Criterion, Mark
from offers.evaluation.money import rounded
from offers.evaluation.result import BidResult
from offers.evaluation.scoring import Part, bounds
from offers.evaluation.tender import Tender
from offers.evaluation.verdicts import shown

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
}


@dataclass(frozen=True)
class ScoreLine:
    """One bid under one criterion, ready to print."""

    criterion: Criterion
    value: Decimal
    value_text: str
    """With its unit; for marks, the sum that gives their mean."""
    points: Decimal
    """Where only the total is rounded, with two decimals more than it."""
    formula: str
    marks: tuple[Mark, ...]
    disagree: bool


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
    return _formula(criterion, words)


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


def mean_of(marks: Sequence[Mark]) -> str:
    """Such as (6 + 7 + 9) / 3 ≈ 7,333333."""
    if len(marks) == 1:
        return number(marks[0].mark)
    mean = sum((Fraction(mark.mark) for mark in marks), Fraction(0)) / len(marks)
    figure = shown(mean, VALUE_PLACES)
    terms = " + ".join(_term(mark.mark) for mark in marks)
    return f"({terms}) / {len(marks)} {_sign(mean, figure)} {number(figure)}"


def _line(tender: Tender, result: BidResult, part: Part) -> ScoreLine:
    criterion, given = part.criterion, result.bid.values.get(part.criterion.code)
    marks = given if isinstance(given, tuple) else ()
    value, points = shown(part.value, VALUE_PLACES), _points(tender, part)
    if criterion.code == PRICE:
        text = money(value, tender.currency)
    else:
        text = f"{mean_of(marks) if marks else number(value)}\u00a0{criterion.unit}".strip()
    sign = _sign(Fraction(criterion.weight) * part.fraction, points)
    formula = f"{_with_numbers(part)} {sign} {number(points)}"
    return ScoreLine(criterion, value, text, points, formula, marks, disagree(criterion, marks))


def _points(tender: Tender, part: Part) -> Decimal:
    figure = rounded(part.points, tender.score_decimals)
    return figure if figure == part.points else rounded(part.points, tender.score_decimals + 2)


def _with_numbers(part: Part) -> str:
    criterion = part.criterion
    worst, best = bounds(criterion, part.lowest, part.highest)
    figures = {"value": part.value, "lowest": part.lowest, "highest": part.highest}
    places = 2 if criterion.code == PRICE else 0
    terms = {
        name: _term(shown(figure, VALUE_PLACES), places)
        for name, figure in (figures | {"worst": worst, "best": best}).items()
    }
    if why := _exception(part, worst, best):
        return f"{number(criterion.weight)} × {part.fraction} ({why})"
    return _formula(criterion, terms)


def _exception(part: Part, worst: Fraction, best: Fraction) -> str:
    """Why the method's formula does not give the fraction as it stands."""
    method = part.criterion.method
    if method in ("lowest_ratio", "log") and not part.lowest:
        return _("the lowest value is 0")
    if method == "log" and part.value > 4 * part.lowest:
        return _("more than four times the lowest value")
    if method == "highest_ratio" and not part.highest:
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
    }[criterion.method]
    return (
        f"{number(criterion.weight)} × {fraction.format(**terms, max=number(criterion.max or 0))}"
    )


def _term(value: Decimal, places: int = 0) -> str:
    return f"({number(value, places)})" if value < 0 else number(value, places)


def _sign(exact: Fraction, figure: Decimal) -> str:
    return "=" if exact == Fraction(figure) else "≈"
