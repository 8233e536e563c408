"""Criteria tried out before they are saved, on a lot's own bids or on three made-up ones."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from offers.base.language import gettext as _
from offers.evaluation.criteria import PRICE, Criterion, Ranking, flattened
from offers.evaluation.evaluate import evaluate
from offers.evaluation.money import rounded
from offers.evaluation.result import LotResult
from offers.evaluation.tender import ITEM_SECTION, Bid, Item, Supplier, Tender

_MOST_PRICES = 5000
"""A preview follows the user's typing, so a larger lot is not evaluated again for it."""
_USUAL_PRICE = Decimal(100_000)
_PRICE_STEPS = (Decimal(1), Decimal("1.1"), Decimal("1.25"))
_MARK_SHARES = (Decimal("0.5"), Decimal("0.9"), Decimal("0.7"))
_USUAL_VALUES = (Decimal(24), Decimal(36), Decimal(48))


@dataclass(frozen=True)
class Preview:
    lot: LotResult
    made_up: bool


def preview(lot: LotResult, criteria: Sequence[Criterion], ranking: Ranking = "score") -> Preview:
    """The lot's own bids serve only if they lack nothing: no value is made up for a real bid."""
    if len(lot.contenders) > 1 and len(lot.entries) * len(lot.bids) <= _MOST_PRICES:
        own = evaluate(_with_own_bids(lot, tuple(criteria), ranking)).lots[0]
        if own.ranked and all(result.status != "incomplete" for result in own.bids):
            return Preview(own, made_up=False)
    made_up = _with_made_up_bids(lot, tuple(criteria), ranking)
    return Preview(evaluate(made_up).lots[0], made_up=True)


def preview_criterion(lot: LotResult, criterion: Criterion) -> Preview:
    """One of several criteria: a bid that is beyond another one's limits stays out."""
    own = {each.code for each in flattened([criterion])}
    out = {
        result.bid.id
        for result in lot.unranked
        if any(x.kind == "outside_limit" and x.item not in own for x in result.findings)
    }
    bids = tuple(bid for bid in lot.tender.bids if bid.id not in out)
    return preview(replace(lot, tender=replace(lot.tender, bids=bids)), [criterion])


def _with_own_bids(lot: LotResult, criteria: tuple[Criterion, ...], ranking: Ranking) -> Tender:
    tender, code = lot.tender, lot.lot.code
    entered = {each.code for each in flattened(criteria) if each.is_entered}
    return replace(
        tender,
        criteria=criteria,
        ranking=ranking,
        lots=(replace(lot.lot, criteria=None, ranking=None),),
        items=tuple(item for item in tender.items if item.lot == code),
        call_sample=tuple(row for row in tender.call_sample if row.lot == code),
        bids=tuple(
            replace(bid, values={key: x for key, x in bid.values.items() if key in entered})
            for bid in tender.bids
            if bid.lot == code and not (bid.excluded or tender.disregards(bid))
        ),
        tie_decisions=(),
    )


def _with_made_up_bids(lot: LotResult, criteria: tuple[Criterion, ...], ranking: Ranking) -> Tender:
    every = flattened(criteria)
    prices = _prices(every, price_level(lot))
    entered = (each for each in every if each.is_entered)
    values = {each.code: _values(each, turn) for turn, each in enumerate(entered)}
    return Tender(
        title=lot.tender.title,
        currency=lot.tender.currency,
        score_decimals=lot.tender.score_decimals,
        score_rounding=lot.tender.score_rounding,
        criteria=criteria,
        ranking=ranking,
        items=tuple(Item(code=name, section=name, quantity=Decimal(1)) for name in prices),
        bids=tuple(
            Bid(
                id=letter,
                supplier=Supplier(name=_("Example %(letter)s") % {"letter": letter}),
                prices={name: own[index] for name, own in prices.items()},
                values={code: own[index] for code, own in values.items()},
            )
            for index, letter in enumerate("ABC")
        ),
    )


def price_level(lot: LotResult) -> Decimal:
    """A round amount of about the size of the lot's bids, or else of its estimated value."""
    known = [result.price for result in lot.contenders]
    known += [lot.lot.estimated_value, lot.tender.estimated_value]
    level = next((each for each in known if each and each >= 1), _USUAL_PRICE)
    step = 10 ** level.adjusted()
    return rounded(level / step, 0) * step


def _prices(criteria: Sequence[Criterion], level: Decimal) -> dict[str, list[Decimal]]:
    """By section. Each section has another cheapest bid."""
    priced = [each for each in criteria if each.price_of] or [
        each for each in criteria if each.code == PRICE
    ]
    found: dict[str, list[Decimal]] = {}
    for turn, each in enumerate(priced):
        first, *others = each.price_of or (ITEM_SECTION,)
        usual = [level * step for step in _turned(_PRICE_STEPS, turn)]
        found.setdefault(first, [rounded(price) for price in _spread(each) or usual])
        found |= {name: [Decimal(0)] * 3 for name in others if name not in found}
    return found or {ITEM_SECTION: [rounded(level * step) for step in _PRICE_STEPS]}


def _values(criterion: Criterion, turn: int) -> Sequence[Decimal]:
    most = criterion.max
    if values := _spread(criterion):
        values = [min(value, most) for value in values] if most else values
    else:
        values = [most * share for share in _MARK_SHARES] if most else list(_USUAL_VALUES)
    return _turned([Decimal(f"{value.normalize():f}") for value in values], turn)


def _spread(criterion: Criterion) -> list[Decimal]:
    """Three allowed values across the figures that the criterion names; none if it names none."""
    named = [criterion.worst, criterion.best, criterion.floor, criterion.cap]
    named += [criterion.at_least, criterion.at_most, *(band.start for band in criterion.bands)]
    if not (figures := [each for each in named if each is not None]):
        return []
    low, high = min(figures), max(figures)
    if low == high:
        step = abs(low) / 4 or Decimal(1)
        low, high = low - 2 * step * (low != criterion.at_least and low != 0), high + 2 * step
        high = high if criterion.at_most is None else criterion.at_most
    beyond = (high - low) / 4
    values = [
        low - beyond * (low == criterion.floor),
        (low + high) / 2,
        high + beyond * (high == criterion.cap),
    ]
    least = criterion.at_least
    if least is None and (criterion.method not in ("linear", "bands") or low >= 0):
        least = Decimal(0)
    values = [value if least is None else max(value, least) for value in values]
    return [x if criterion.at_most is None else min(x, criterion.at_most) for x in values]


def _turned(three: Sequence[Decimal], turn: int) -> Sequence[Decimal]:
    return [three[(index + turn) % 3] for index in range(3)]
