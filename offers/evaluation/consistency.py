"""Rules that span several parts of a tender. A file and the database are both held to them."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator

from offers.base.errors import InputError, quoted
from offers.base.jsonfile import ERRORS_SHOWN
from offers.base.language import gettext as _
from offers.evaluation.tender import Bid, Item, SampleRow, Tender

Problem = tuple[str, str]
"""A place in the tender file, and what is wrong there."""


def check(tender: Tender) -> None:
    found = [
        f"{place}: {cause}"
        for (place, cause), _shown in zip(_problems(tender), range(ERRORS_SHOWN), strict=False)
    ]
    if found:
        raise InputError("\n".join(found))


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


def _problems(tender: Tender) -> Iterator[Problem]:
    yield from repeated("lots", (lot.code for lot in tender.lots))
    for entries in tender.entries.values():
        yield from repeated("items, call_sample", (entry.code for entry in entries))
    yield from repeated("bids", (bid.id for bid in tender.bids))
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
    yield from unknown("prices", bid.prices, items, no_item)
    yield from unknown("stated.rows", bid.stated.rows, {entry.code for entry in entries}, no_item)
    yield from unknown(
        "call_rates",
        bid.call_rates,
        {entry.direction for entry in entries if isinstance(entry, SampleRow)},
        _("The call sample of the bid's lot has no such direction."),
    )
    if cause := currency_problem(tender.currency, bid.currency, bid.exchange_rate):
        yield "exchange_rate", cause
    if (bid.excluded or bid.exclusion_ground) and not (bid.excluded or "").strip():
        yield "excluded", _("Give the reason for the exclusion.")
    if bid.evaluate_on == "stated" and bid.stated.total(tender.period, tender.compare) is None:
        yield (
            f"stated.{tender.period}.{tender.compare}",
            _("The bid is evaluated on its stated price (evaluate_on), so that price is required."),
        )
    files = {file.sha256 for file in bid.files}
    sources = (source.sha256 for source in bid.sources)
    yield from unknown("sources", sources, files, _("The bid has no file with this checksum."))
