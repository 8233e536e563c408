"""Finds the sheets that repeat the items of others, at the same prices or at another bidder's."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import NamedTuple

from offers.sheets.cells import Sheet
from offers.sheets.labels import COMPANY, fold
from offers.sheets.reading import Row
from offers.sheets.rows import text_of
from offers.sheets.side_by_side import is_estimate
from offers.sheets.totals import COVER_ROWS

_SHARED = 0.85
_PART = re.compile(
    r"[0-9]|(?:so|ps|io|d) ?[0-9]|.*\b(?:objekt|budova|pavilon|np|pp|patro|etapa|cast|byt|dum|usek"
    r"|lokalita|building|block|floor|phase|lot|part|bill|site|wing|house)\b"
)

Key = tuple[str, Decimal]


class Copy(NamedTuple):
    """A sheet with items that `original` has too.

    It is `apart` if the names say that both are parts of the work, such as two equal houses, and
    `listed` if a recapitulation names both. It is `repriced` if it has all of them at other prices.
    """

    original: str
    apart: bool
    listed: bool
    repriced: bool


def key_of(row: Row) -> Key:
    return row.name[:80].casefold() or row.code, row.quantity or Decimal(1)


def find_copies(rows: Mapping[str, Sequence[Row]], covers: Sequence[Sheet]) -> dict[str, Copy]:
    """Of equal sheets, the original is the first priced one that is not an estimate."""
    if len(rows) < 2:
        return {}
    keys = {name: Counter(map(key_of, each)) for name, each in rows.items()}
    priced = {name: any(row.unit_price for row in each) for name, each in rows.items()}
    holders: dict[Key, list[str]] = {}
    order = sorted(rows, key=lambda name: (not priced[name], is_estimate(name)))
    for name in order:
        for key in keys[name]:
            holders.setdefault(key, []).append(name)
    listing = " ".join(
        fold(" ".join(map(text_of, row[:60]))[:300])
        for sheet in covers
        for row in sheet.rows[:COVER_ROWS]
    )
    found: dict[str, Copy] = {}
    for name in reversed(order):
        shares: Counter[str] = Counter()
        shared = 0
        for key, count in keys[name].items():
            others = [
                o
                for o in holders[key][:20]
                if o != name and o not in found and priced[o] >= priced[name]
            ]
            shares.update(others)
            shared += min(count, sum(keys[other][key] for other in others))
        if not shares or shared < _SHARED * len(rows[name]):
            continue
        original = shares.most_common(1)[0][0]
        twin = len(rows[original]) * _SHARED <= shared
        if twin or shared > 2:
            listed = _is_listed(name, listing) and _is_listed(original, listing)
            apart = listed or all(
                _PART.match(fold(each)) and not COMPANY.search(each) for each in (name, original)
            )
            repriced = twin and priced[name] and _differ(rows[name], rows[original])
            found[name] = Copy(original, apart, listed, repriced)
    return {name: found[name] for name in rows if name in found}


def _is_listed(name: str, listing: str) -> bool:
    words = fold(re.sub(r"_[0-9]+$", "", name))
    return bool(words) and f" {words}" in f" {listing}"


def _differ(rows: Sequence[Row], others: Sequence[Row]) -> bool:
    prices = {(key_of(row), row.unit_price) for row in others}
    keys = {key for key, _price in prices}
    return any(key_of(row) in keys and (key_of(row), row.unit_price) not in prices for row in rows)
