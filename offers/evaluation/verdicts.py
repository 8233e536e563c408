"""The wording of how safe a result is."""

from decimal import Decimal
from fractions import Fraction

from offers.base.formats import money, number, percent
from offers.base.language import gettext as _
from offers.evaluation.criteria import TieDecision
from offers.evaluation.money import rounded
from offers.evaluation.sensitivity import (
    BreakEven,
    Doubt,
    DropOut,
    NeededPrice,
    Turn,
    WeightMargin,
)
from offers.evaluation.sentences import filled, names


def change_of(turn: Turn) -> Decimal:
    """By how many per cent quantities must change, with the decimals to show that they must."""
    change = abs(turn.exact - 1) * 100
    places = next((places for places in (1, 2, 4) if 0 < rounded(change, places) != 100), 1)
    return rounded(change, places).normalize()


def break_even(margin: BreakEven) -> str:
    """Speaks of "these quantities", so it stands beside the section's name."""
    rose = _("%(name)s would lead if these quantities rose by more than %(change)s (× %(factor)s).")
    fell = _("%(name)s would lead if these quantities fell by more than %(change)s (× %(factor)s).")
    return " ".join(
        filled(
            rose if turn.rising else fell,
            {
                "name": turn.to.supplier.name,
                "change": percent(change_of(turn)),
                "factor": number(turn.at),
            },
        )
        for turn in margin.turns
    ) or _("A change in these quantities alone does not change the winner.")


def weight(margin: WeightMargin) -> str:
    above = _("%(name)s would lead if the weight were above %(weight)s instead of %(now)s.")
    below = _("%(name)s would lead if the weight were below %(weight)s instead of %(now)s.")
    return " ".join(
        filled(
            above if turn.rising else below,
            {
                "name": turn.to.supplier.name,
                "weight": number(turn.at),
                "now": number(margin.criterion.weight),
            },
        )
        for turn in margin.turns
    ) or _("A change in this weight alone does not change the winner.")


def drop_out(drop: DropOut) -> str:
    text = _("Without %(absent)s, first place goes to: %(leaders)s.")
    if drop.reverses:
        text += " " + _("That reverses the order of the remaining bids.")
    return filled(text, {"absent": drop.bid.supplier.name, "leaders": names(drop.leaders)})


def needed_price(needed: NeededPrice) -> str:
    name = needed.bid.supplier.name
    if needed.price is None or needed.cut is None or needed.percent is None:
        return _("The runner-up, %(name)s, would not lead at any lower price.") % {"name": name}
    return _(
        "The runner-up, %(name)s, would lead with a price of %(price)s or less: %(cut)s "
        "(%(percent)s) below its bid."
    ) % {
        "name": name,
        "price": money(needed.price, needed.currency),
        "cut": money(needed.cut, needed.currency),
        "percent": percent(needed.percent),
    }


def doubt(found: Doubt) -> str:
    if not found.first_place_wins and found.matters:
        return _("First place can depend on which figure stands, and so can who is selected.")
    if not found.first_place_wins:
        return _("First place is the same whichever figure stands, but who is selected can change.")
    if found.jointly:
        return _(
            "This difference alone does not change the winner, but together with the differences "
            "in other bids it can."
        )
    if not found.matters:
        return _("The winner is the same whichever figure stands.")
    text = _(
        "The winner depends on it. First on the computed price: %(computed)s. First on the stated "
        "total: %(stated)s."
    )
    return filled(text, {"computed": names(found.on_computed), "stated": names(found.on_stated)})


def tie_decision(decision: TieDecision, name: str) -> str:
    if decision.method == "lots":
        text = _("The tie was decided by drawing lots in favour of %(name)s.")
    else:
        text = _("The tie was decided under the tender's conditions in favour of %(name)s.")
    return filled(text, {"name": name})


def shown(value: Fraction, places: int) -> Decimal:
    """For display: at most so many decimals, and no zeros at the end."""
    figure = f"{rounded(value, places):f}"
    return Decimal(figure.rstrip("0").rstrip(".") if places else figure)
