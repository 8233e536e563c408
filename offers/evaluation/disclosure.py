"""How a document for the participants or the public could give away a unit price."""

import re
from collections.abc import Iterable, Iterator
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from itertools import permutations

from offers.evaluation.money import rounded
from offers.evaluation.pricing import unit_price
from offers.evaluation.result import BidResult, Evaluation, LotResult
from offers.evaluation.tender import Bid, Correction, Entry, Item

OMITTED = "[…]"

_LEAST_BARE = 100
"""A smaller number is taken for a price only with a currency or at least two decimals."""
_GAP = "[ \u00a0\u202f\u2009]"
_CURRENCY = r"Kč|Kc|CZK|korun|EUR|USD|GBP|PLN|CHF|[€$£]"
_DIGITS = re.compile(rf"\d+(?:[.,]\d+|{_GAP}\d{{3}}(?!\d))*")
_MONEY_AFTER = re.compile(rf"[.,][-–]|\s*(?:{_CURRENCY})", re.IGNORECASE)
_MONEY_BEFORE = re.compile(rf"(?:{_CURRENCY})\s*$", re.IGNORECASE)
_PER_CENT = re.compile(r"\s*(?:%|procent|per\s?cent)", re.IGNORECASE)
_CITATION = re.compile(
    r"§\s*\d+|\b\d{1,2}\.\s?\d{1,2}\.\s?(?:19|20)\d\d\b|\b\d+/(?:19|20)\d\d(?=\s*(?:Sb|Coll))"
)
"""A section, a date or an act's number is no price, though a large tender has one equal to it."""
_WRITTEN = (
    (re.compile(r"\d+(?:,\d+)?|\d{1,3}(?:\.\d{3})+(?:,\d+)?"), str.maketrans(",", ".", ".")),
    (re.compile(r"\d+(?:\.\d+)?|\d{1,3}(?:,\d{3})+(?:\.\d+)?"), str.maketrans("", "", ",")),
)
"""The Czech and the English way, each with what turns it into a plain number."""
_LONGEST = 40


class UnitPrices:
    """Finds, in a person's words, any bid's unit price, row total, call rate or discount.

    A total that the report prints anyway is none of these.
    """

    def __init__(self, evaluation: Evaluation) -> None:
        self._evaluation = evaluation

    def quoted_in(self, text: str) -> list[str]:
        return [text[start:end] for start, end in self._places(text)]

    def without(self, text: str) -> str:
        for start, end in reversed(list(self._places(text))):
            text = text[:start] + OMITTED + text[end:]
        return text

    def _places(self, text: str) -> Iterator[tuple[int, int]]:
        text = _CITATION.sub(lambda found: "_" * len(found[0]), text)
        for found in _DIGITS.finditer(text):
            # In "20 450 Kč" the 20 may be a quantity or an item's number.
            gaps = [each.span() for each in re.finditer(_GAP, found[0][:_LONGEST])]
            starts = [found.start(), *(found.start() + after for _before, after in gaps)]
            ends = [found.end(), *(found.start() + before for before, _after in gaps)]
            if gaps and self._printed.intersection(_readings(found[0])):
                continue
            spans = ((start, end) for start in starts for end in ends if start < end)
            if any(self._is_secret(text, *span) for span in spans):
                yield found.span()

    def _is_secret(self, text: str, start: int, end: int) -> bool:
        values = _readings(text[start:end])
        if _PER_CENT.match(text, end):
            return not self._discounts.isdisjoint(values)
        money = _MONEY_AFTER.match(text, end) or _MONEY_BEFORE.search(
            text[max(start - 6, 0) : start]
        )
        money = money or re.search(r"[.,]\d\d+$", text[start:end])
        values = {value for value in values if money or value >= _LEAST_BARE} - self._printed
        if money:
            rates = self._vat_rates
            values |= {rounded(Fraction(x) * 100 / (100 + rate)) for x in values for rate in rates}
        return any(value in self._prices for value in values)

    @cached_property
    def _vat_rates(self) -> set[Fraction]:
        tender = self._evaluation.tender
        rates = {tender.vat_rate, *(item.vat_rate for item in tender.items)}
        return {Fraction(rate) for rate in rates if rate}

    @cached_property
    def _printed(self) -> set[Decimal]:
        period = self._evaluation.tender.period
        ranked = [result for lot in self._evaluation.lots for result in lot.ranked]
        totals = (each.total(period, basis) for each in ranked for basis in ("net", "gross"))
        return _known([*totals, *(each.price for each in ranked)])

    @cached_property
    def _prices(self) -> set[Decimal]:
        lots = self._evaluation.lots
        return _known(x for lot in lots for result in lot.bids for x in _prices_of(lot, result))

    @cached_property
    def _discounts(self) -> set[Decimal]:
        offers = (each for bid in self._evaluation.tender.bids for each in _offers(bid))
        return _known(percent for each in offers for percent in each.discounts.values())


def _readings(digits: str) -> set[Decimal]:
    digits = re.sub(_GAP, "", digits) if len(digits) <= _LONGEST else ""
    return {Decimal(digits.translate(plain)) for form, plain in _WRITTEN if form.fullmatch(digits)}


def _known(amounts: Iterable[Decimal | None]) -> set[Decimal]:
    return {amount.copy_abs() for amount in amounts if amount}


def _offers(bid: Bid) -> tuple[Bid | Correction, ...]:
    return (bid, *bid.corrections)


def _prices_of(lot: LotResult, result: BidResult) -> Iterator[Decimal | None]:
    yield from result.pricing.rows.values()
    yield from result.submitted.stated.rows.values()
    for bid in (result.submitted, *(step.after for step in result.corrections)):
        prices = [unit_price(each, bid) for each in lot.entries if isinstance(each, Item)]
        for rate in filter(None, bid.call_rates.values()):
            prices += [rate.per_minute, rate.per_second]
        yield from prices
        if bid.discounts or bid.exchange_rate:
            rate_of_exchange = Fraction(bid.exchange_rate or 1)
            for price in filter(None, prices):
                yield from (rounded(price), rounded(Fraction(price) * rate_of_exchange))


def given_away(lot: LotResult) -> list[Entry]:
    """The rows whose unit price follows from the printed totals, or from their differences.

    The rows of one direction of calls share a rate, so the first stands for them all.
    """
    tender = lot.tender
    if not any(each.price_from == "items" for each in lot.ranked):
        return []
    counted = [
        each
        for each in lot.entries
        if tender.period in ("contract", each.per)
        and (each.quantity if isinstance(each, Item) else each.calls)
    ]
    whole = frozenset(range(len(counted)))
    parts = [
        frozenset(index for index in whole if counted[index].section in criterion.price_of)
        for criterion in tender.all_criteria
        if criterion.price_of
    ]
    sums = [whole, *parts, whole.difference(*parts)]
    sums += [one - other for one, other in permutations([whole, *parts], 2) if other < one]
    rates = [tender.vat_rate if each.vat_rate is None else each.vat_rate for each in counted]
    if len(set(rates)) == 2:
        # The totals with and without VAT are then two equations for two sums.
        sums += [frozenset(index for index in whole if rates[index] == x) for x in set(rates)]
    alone = {min(rows) for rows in sums if len({_priced_as(counted[x]) for x in rows}) == 1}
    return [counted[index] for index in sorted(alone)]


def _priced_as(entry: Entry) -> tuple[bool, str]:
    return (True, entry.code) if isinstance(entry, Item) else (False, entry.direction)


def on_one_discount(lot: LotResult) -> list[BidResult]:
    """The ranked bids whose total is the list prices less one discount."""
    return [
        each
        for each in lot.ranked
        if each.price_from == "items"
        and len(set(each.bid.discounts.values())) == 1
        and not each.bid.call_rates
        and all(price is None for price in each.bid.prices.values())
    ]
