"""Rules that span several parts of a tender. A file and the database are both held to them."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from decimal import Decimal

from offers.base.errors import InputError, quoted
from offers.base.formats import number
from offers.base.jsonfile import ERRORS_SHOWN
from offers.base.language import gettext as _
from offers.evaluation.compliance import bids_by_bidder
from offers.evaluation.criteria import PRICE, Criterion, flattened, numbers_in
from offers.evaluation.pricing import stated_price
from offers.evaluation.qualification import checks as qualification_checks
from offers.evaluation.tender import (
    MAX_PRICES,
    OTHER_SECTIONS,
    Bid,
    Correction,
    Deviation,
    Item,
    SampleRow,
    Tender,
)

Problem = tuple[str, str]
"""A place in the tender file, and what is wrong there."""


def check(tender: Tender, *, stored: bool = False) -> None:
    """A `stored` tender is being edited on a page, where a place in a file means little."""
    found = [
        (stored and _in_words(place, cause)) or f"{place}: {cause}"
        for (place, cause), _shown in zip(_problems(tender), range(ERRORS_SHOWN), strict=False)
    ]
    if found:
        raise InputError("\n".join(dict.fromkeys(found)))


def _in_words(place: str, cause: str) -> str:
    """For what an edit of the items or of a bid can take from under another part of the tender."""
    if place.startswith("combinations["):
        advice = _("First delete the discount on the page “Allocation of the lots”.")
        if ".bids." in place:
            cause = _("This bid is part of a discount for several lots, which names it by number.")
        return f"{cause} {advice}"
    if section := place.partition(".discounts.")[2]:
        text = _(
            "A bid gives a discount for the section “%(section)s”, so it must keep its name and an "
            "item with a list price. First remove the discount from the bid's prices."
        )
    elif section := place.partition(".price_of.")[2]:
        text = _(
            "A criterion scores the price of the section “%(section)s”, so it must keep its name "
            "and an item. First change the criterion."
        )
    else:
        return ""
    return text % {"section": section}


def repeated(place: str, codes: Iterable[str]) -> Iterator[Problem]:
    for code, count in Counter(codes).items():
        if count > 1:
            yield place, _("“%(code)s” is used more than once.") % {"code": quoted(code)}


def unknown(
    place: str, codes: Iterable[str], known: Collection[str], cause: str
) -> Iterator[Problem]:
    return ((f"{place}.{quoted(code)}", cause) for code in codes if code not in known)


def currency_problem(tender_currency: str, currency: str | None, rate: object) -> str | None:
    if currency and currency != tender_currency:
        return None if rate else _("A bid in another currency needs an exchange rate.")
    if rate is not None and rate != 1:
        return _("Only a bid in another currency can have an exchange rate.")
    return None


def deviation_problem(deviation: Deviation) -> str | None:
    differs = deviation.unit or deviation.unreadable or deviation.quantity is not None
    if (deviation.added or not differs) if deviation.item else not deviation.added:
        return _("Give an item with its other unit or quantity, or the name of an added row.")
    return None


METHOD_KEYS = {
    "best": "linear",
    "worst": "linear",
    "better": "linear",
    "worst_factor": "linear",
    "max": "points",
    "bands": "bands",
    "criteria": "group",
    "rescale": "group",
}
"""The keys of a criterion that belong to one method."""


def criterion_problems(criterion: Criterion) -> Iterator[Problem]:
    for key, method in METHOD_KEYS.items():
        if _is_set(criterion, key) and criterion.method != method:
            yield key, _("Only the method “%(method)s” takes this.") % {"method": method}
    yield from _method_problems(criterion)
    for low, high in (("at_least", "at_most"), ("floor", "cap")):
        least, most = getattr(criterion, low), getattr(criterion, high)
        if least is not None and most is not None and least > most:
            yield high, _("The highest value is below the lowest.")
    for key in ("floor", "cap"):
        if _is_set(criterion, key) and (cause := value_problem(criterion, getattr(criterion, key))):
            yield key, cause
    yield from repeated("price_of", criterion.price_of)


def _method_problems(criterion: Criterion) -> Iterator[Problem]:
    if criterion.method == "points":
        if criterion.is_price:
            yield "method", _("The price is computed, so the committee cannot mark it.")
        elif criterion.max is None:
            yield "max", _("Give the highest possible mark.")
    if criterion.worst_factor and (criterion.better != "lower" or criterion.worst is not None):
        yield "worst_factor", _("This needs a lower value to be better, and no fixed worst value.")
    elif criterion.method == "linear":
        yield from _scale_problems(criterion.worst, criterion.best, criterion.better)
    if criterion.method == "bands":
        yield from repeated("bands", (number(x.start.normalize()) for x in criterion.bands))
        if not any(band.points for band in criterion.bands):
            yield "bands", _("Give at least one band with points above zero.")
    if criterion.method == "group":
        yield from _group_problems(criterion)


def _is_set(criterion: Criterion, key: str) -> bool:
    value = getattr(criterion, key)
    return isinstance(value, Decimal) or bool(value)


def _group_problems(group: Criterion) -> Iterator[Problem]:
    no_value = _("A criterion that is made of sub-criteria has no value of its own.")
    keys = ("at_least", "at_most", "cap", "floor", "price_of")
    yield from ((key, no_value) for key in keys if _is_set(group, key))
    if group.code == PRICE:
        yield "method", no_value
    if not any(each.weight for each in group.criteria):
        yield "criteria", _("At least one sub-criterion needs a weight above zero.")
    if any(each.method == "group" for each in group.criteria):
        yield "criteria", _("A sub-criterion cannot have sub-criteria of its own.")


def _scale_problems(
    worst: Decimal | None, best: Decimal | None, better: str | None
) -> Iterator[Problem]:
    if worst is None or best is None:
        if not better:
            key = "better" if worst is best else "worst" if worst is None else "best"
            yield key, _("Give both the best and the worst value, or say which way is better.")
    elif worst == best:
        yield "worst", _("The best and the worst value must differ.")
    elif better and (better == "lower") != (best < worst):
        yield "better", _("This contradicts the best and the worst value.")


def value_problem(criterion: Criterion, value: Decimal) -> str | None:
    if value < 0 and criterion.method not in ("linear", "bands"):
        return _("%(value)s is negative.") % {"value": number(value)}
    if criterion.max is not None and value > criterion.max:
        return _("%(value)s is above the highest possible mark, %(max)s.") % {
            "value": number(value),
            "max": number(criterion.max),
        }
    return None


def _criteria_problems(tender: Tender) -> Iterator[Problem]:
    yield from _set_problems("criteria", tender.criteria, _sections(tender, tender.entries))
    for index, lot in enumerate(tender.lots):
        place = f"lots[{index} “{quoted(lot.code)}”].criteria"
        yield from _set_problems(place, lot.criteria or (), _sections(tender, [lot.code]))
    own_rules = (tender.for_lot(code) for code in tender.entries)
    if any(x.ranking != "score" and PRICE in (y.code for y in x.all_criteria) for x in own_rules):
        yield "ranking", _("This ranking counts the price itself, so it cannot be a criterion too.")


def _sections(tender: Tender, lots: Iterable[str]) -> set[str]:
    return {entry.section for lot in lots for entry in tender.entries[lot]}


def _set_problems(
    place: str, criteria: Sequence[Criterion], sections: Collection[str]
) -> Iterator[Problem]:
    yield from repeated(place, (criterion.code for criterion in flattened(criteria)))
    no_section = _("A criterion scores the price of this section, but it has no items.")
    for index, top in enumerate(criteria):
        own = f"{place}[{index} “{quoted(top.code)}”]"
        subs = {f"{own}.criteria[{i} “{quoted(x.code)}”]": x for i, x in enumerate(top.criteria)}
        for where, criterion in {own: top, **subs}.items():
            yield from ((f"{where}.{key}", cause) for key, cause in criterion_problems(criterion))
            yield from unknown(f"{where}.price_of", criterion.price_of, sections, no_section)
    if criteria and not any(criterion.weight for criterion in criteria):
        yield place, _("At least one criterion needs a weight above zero.")


def _value_problems(tender: Tender, bid: Bid) -> Iterator[Problem]:
    criteria = {criterion.code: criterion for criterion in tender.for_lot(bid.lot).all_criteria}
    for code, value in bid.values.items():
        place = f"values.{quoted(code)}"
        if code == PRICE or (code in criteria and criteria[code].is_price):
            yield place, _("The price is computed from the bid, so it takes no value.")
        elif code not in criteria:
            yield place, _("The tender has no criterion with this code.")
        elif not criteria[code].is_entered:
            yield place, _("A criterion that is made of sub-criteria has no value of its own.")
        else:
            causes = (value_problem(criteria[code], each) for each in numbers_in(value))
            yield from ((place, cause) for cause in causes if cause)
            if isinstance(value, tuple):
                yield from repeated(place, (mark.by for mark in value if mark.by))
    yield from repeated("settlements", (f"{s.kind} {s.subject}".strip() for s in bid.settlements))


def _tie_problems(tender: Tender) -> Iterator[Problem]:
    lots = {bid.id: bid.lot for bid in tender.bids}
    for index, decision in enumerate(tender.tie_decisions):
        place = f"tie_decisions[{index}]"
        yield from repeated(f"{place}.among", decision.among)
        chosen = decision.selected, *decision.also_selected
        yield from repeated(f"{place}.also_selected", chosen)
        if decision.selected not in lots:
            yield f"{place}.selected", _("The tender has no bid with this id.")
        elif not set(chosen) < set(decision.among):
            yield f"{place}.among", _("List all the bids that tied, the selected one included.")
        if not decision.reason.strip():
            yield f"{place}.reason", _("This must not be empty.")
    decided = (lots[d.selected] for d in tender.tie_decisions if d.selected in lots)
    if any(count > 1 for count in Counter(decided).values()):
        yield "tie_decisions", _("A lot can have only one decision.")


def combination_problem(bids: Sequence[Bid]) -> str | None:
    if len(bids) < 2 or len({bid.lot for bid in bids}) < len(bids):
        return _("A discount for several lots needs at least two bids, each for another lot.")
    if not any(len(own) == len(bids) for own in bids_by_bidder(bids)):
        return _("The bids in a discount for several lots must be those of one supplier.")
    return None


def _allocation_problems(tender: Tender) -> Iterator[Problem]:
    bids = {bid.id: bid for bid in tender.bids}
    no_bid = _("A discount for several lots names this bid, but the tender does not have it.")
    for index, each in enumerate(tender.combinations):
        place = f"combinations[{index}].bids"
        if missing := list(unknown(place, each.bids, bids, no_bid)):
            yield from missing
        elif cause := combination_problem([bids[id] for id in each.bids]):
            yield place, cause
    if decision := tender.allocation_decision:
        yield from repeated("allocation_decision.bids", decision.bids)
        if not decision.reason.strip():
            yield "allocation_decision.reason", _("This must not be empty.")


def _override_problems(tender: Tender) -> Iterator[Problem]:
    for index, override in enumerate(tender.overrides):
        if not override.reason.strip():
            yield f"overrides[{index}].reason", _("This must not be empty.")
        if override.lot and override.lot not in tender.entries:
            cause = _("The tender has no lot “%(lot)s”.") % {"lot": quoted(override.lot)}
            yield f"overrides[{index}].lot", cause


def _problems(tender: Tender) -> Iterator[Problem]:
    yield from repeated("lots", (lot.code for lot in tender.lots))
    for entries in tender.entries.values():
        yield from repeated("items, call_sample", (entry.code for entry in entries))
    yield from repeated("bids", (bid.id for bid in tender.bids))
    yield from _criteria_problems(tender)
    yield from _tie_problems(tender)
    yield from _allocation_problems(tender)
    yield from _override_problems(tender)
    yield from qualification_checks.problems(tender)
    # A blank takes no room in a file, but as much work as a price.
    if sum(len(tender.entries.get(bid.lot, ())) for bid in tender.bids) > MAX_PRICES:
        cause = _("The bids have more than %(limit)s rows to price in all.")
        yield "bids", cause % {"limit": number(MAX_PRICES)}
        return
    for index, bid in enumerate(tender.bids):
        for place, cause in _bid_problems(tender, bid):
            yield f"bids[{index} “{quoted(bid.id)}”].{place}", cause


def _bid_problems(tender: Tender, bid: Bid) -> Iterator[Problem]:
    if bid.lot not in tender.entries:
        yield "lot", _("The tender has no lot “%(lot)s”.") % {"lot": quoted(bid.lot)}
        return
    entries = tender.entries[bid.lot]
    no_item = _("The bid's lot has no item with this code.")
    items = {entry.code for entry in entries if isinstance(entry, Item)}
    rows = {entry.code for entry in entries}
    directions = {entry.direction for entry in entries if isinstance(entry, SampleRow)}
    no_direction = _("The call sample of the bid's lot has no such direction.")
    listed = {e.section for e in entries if isinstance(e, Item) and e.list_price is not None}
    no_list = _("The bid gives a discount for this section, but it has no item with a list price.")
    versions: dict[str, Bid | Correction] = {"": bid}
    for index, correction in enumerate(bid.corrections):
        versions[place := f"corrections[{index}]."] = correction
        no_price = _("The correction has no price with this code.")
        yield from unknown(f"{place}cells", correction.cells, correction.prices, no_price)
    for place, version in versions.items():
        yield from unknown(f"{place}prices", version.prices, items, no_item)
        yield from unknown(f"{place}call_rates", version.call_rates, directions, no_direction)
        yield from unknown(
            f"{place}discounts", version.discounts, {OTHER_SECTIONS, *listed}, no_list
        )
        if version.discounts and bid.currency not in (None, tender.currency):
            yield f"{place}discounts", _("A bid in another currency cannot give a discount.")
        named = (each.item for each in version.deviations if each.item)
        yield from unknown(f"{place}deviations", named, rows, no_item)
        for index, deviation in enumerate(version.deviations):
            if cause := deviation_problem(deviation):
                yield f"{place}deviations[{index}]", cause
    yield from unknown("stated.rows", bid.stated.rows, rows, no_item)
    yield from _value_problems(tender, bid)
    if cause := currency_problem(tender.currency, bid.currency, bid.exchange_rate):
        yield "exchange_rate", cause
    if (bid.excluded or bid.exclusion_ground) and not (bid.excluded or "").strip():
        yield "excluded", _("Give the reason for the exclusion.")
    if bid.evaluate_on == "stated" and stated_price(tender, bid) is None:
        yield (
            f"stated.{tender.period}.{tender.compare}",
            _("The bid is evaluated on its stated price (evaluate_on), so that price is required."),
        )
    files = {file.sha256 for file in bid.files}
    sources = (source.sha256 for source in bid.sources)
    yield from unknown("sources", sources, files, _("The bid has no file with this checksum."))
    cited = (citation.sha256 for citation in bid.citations)
    yield from unknown("citations", cited, files, _("The bid has no file with this checksum."))
