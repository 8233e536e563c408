"""Scores written out: each method in plain words, and each score as a formula with its numbers."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from offers.base.formats import money, number
from offers.base.language import gettext as _
from offers.base.language import gettext_noop
from offers.evaluation.criteria import PRICE, Criterion, Mark, numbers_in
from offers.evaluation.money import rounded
from offers.evaluation.result import BidResult, LotResult
from offers.evaluation.scoring import Part, bounds, mean_of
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


@dataclass(frozen=True)
class Table:
    """One criterion across a lot's bids. A bid that is not ranked yet has no points or formula."""

    criterion: Criterion
    rows: list[tuple[BidResult, Entered | None]]
    members: list[str]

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
        return self.criterion.code != PRICE and unmarked

    @property
    def takes_marks(self) -> bool:
        return self.marked and any(not line or line.marks for _bid, line in self.rows)


def tables(lot: LotResult) -> list[Table]:
    live = [result for result in lot.bids if result.in_procedure]
    members = [m.name for m in lot.tender.committee if m.evaluates and m.function != "expert"]
    return [
        Table(criterion, [(result, _cell(lot.tender, result, index)) for result in live], members)
        for index, criterion in enumerate(lot.tender.criteria)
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
    return _formula(criterion, words)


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


def _cell(tender: Tender, result: BidResult, index: int) -> Entered | None:
    if result.parts:
        return _line(tender, result, result.parts[index])
    return _entered(tender, result, tender.criteria[index])


def _entered(tender: Tender, result: BidResult, criterion: Criterion) -> Entered | None:
    given = result.price if criterion.code == PRICE else result.bid.values.get(criterion.code)
    if not (numbers := numbers_in(given)):
        return None
    mean = mean_of(numbers)
    value = shown(mean, VALUE_PLACES)
    text = money(value, tender.currency) if criterion.code == PRICE else number(value)
    if len(numbers) > 1:
        text = f"({' + '.join(map(_term, numbers))}) / {len(numbers)} {_sign(mean, value)} {text}"
    if criterion.unit and criterion.code != PRICE:
        text += f"\u00a0{criterion.unit}"
    marks = given if isinstance(given, tuple) else ()
    return Entered(criterion, value, text, marks, disagree(criterion, marks))


def _line(tender: Tender, result: BidResult, part: Part) -> ScoreLine:
    entered, points = _entered(tender, result, part.criterion), _points(tender, part)
    sign = _sign(Fraction(part.criterion.weight) * part.fraction, points)
    formula = f"{_with_numbers(part)} {sign} {number(points)}"
    return ScoreLine(**vars(entered), points=points, formula=formula)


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
