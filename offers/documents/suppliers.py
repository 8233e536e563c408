"""Decides who makes a bid, from the parties that all its documents name."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from offers.base.identifiers import name_key
from offers.base.language import gettext as _
from offers.documents.parties import Party
from offers.documents.proposals import Difference, Document, Found
from offers.documents.reading import OFFERS, Statement

# What a naming as the supplier counts for in each kind, and what one with no role does.
_CALLED = {"cover_sheet": 100, "quotation": 30, "contract": 30, "price_sheet": 20}
_CALLED_ELSEWHERE = 6
_UNCALLED = {"cover_sheet": 15, "quotation": 15, "price_sheet": 4, "affidavit": 4, "contract": 2}
_SUBJECT = 3


class Supplier(NamedTuple):
    ico: Found[str] | None = None
    name: Found[str] | None = None


class _Naming(NamedTuple):
    party: Party
    document: Document
    weight: int


def supplier_of(statements: Sequence[Statement]) -> Supplier:
    namings = sorted(_namings(statements), key=lambda each: (-each.weight, each.document.scanned))
    ico = _ico(namings)
    named = next((each for each in namings if each.party.name), None)
    if named and named.party.name and not named.party.ico and ico:
        # The cover sheet may name a foreign supplier, and another document its subcontractor.
        own = [each for each in namings if each.party.ico and each.party.ico.value == ico.value]
        known = [each.party.name.value for each in own if each.party.name]
        other = known and not any(is_same_name(named.party.name.value, name) for name in known)
        if other and named.weight > own[0].weight and named.party.role == "supplier":
            return Supplier(None, _doubted(named.party.name))
    return Supplier(ico, _name(namings, ico))


def is_same_name(a: str, b: str) -> bool:
    short, long = sorted((name_key(a).replace("spolsro", "sro"), name_key(b)), key=len)
    return long.replace("spolsro", "sro").startswith(short.removesuffix("sro"))


def is_anothers(statement: Statement, ico: str) -> Found[str] | None:
    """The IČO of the one whose document this is, if it does not name this supplier."""
    if ico in statement.document.icos:
        return None
    return next((each.party.ico for each in _namings([statement]) if each.party.ico), None)


def other_icos(statements: Sequence[Statement], ico: Found[str]) -> Iterator[Difference]:
    for statement in statements:
        if other := is_anothers(statement, ico.value):
            message = _("“%(file)s”, p. %(page)s, names IČO %(other)s and not %(ico)s.") % {
                "file": other.place.file,
                "page": other.place.page,
                "other": other.value,
                "ico": ico.value,
            }
            yield Difference("other_ico", message, (other.place, ico.place))


def _namings(statements: Sequence[Statement]) -> Iterator[_Naming]:
    """Of those who may be the supplier."""
    roles: dict[str, set[str]] = {}
    for each in statements:
        # In another contract, such as that of insurance, the supplier is the customer.
        for party in each.parties if each.document.kind != "other" else ():
            if party.ico:
                roles.setdefault(party.ico.value, set()).add(party.role)
    for each in statements:
        seen = set()
        for party in each.parties:
            key = party.ico.value if party.ico else None
            weight = _weight(party, each, roles.get(key or "", set()))
            if weight and key not in seen:
                seen.add(key)
                yield _Naming(party, each.document, weight)


def _weight(party: Party, statement: Statement, roles: set[str]) -> int:
    kind = statement.document.kind
    if party.role == "supplier":
        return _CALLED.get(kind, 1 if kind == "other" else _CALLED_ELSEWHERE)
    if party.role in ("buyer", "third") or ("supplier" not in roles and "buyer" in roles):
        return 0
    if party.role == "subject":
        return _SUBJECT
    if "supplier" not in roles and "third" in roles:
        return 0
    if any(other.role == "supplier" and other.ico for other in statement.parties):
        return 0
    if kind in ("reference", "power_of_attorney"):  # the others are clients and attorneys
        first = next(other for other in statement.parties if other.role != "buyer")
        return int(party is first and (kind != "reference" or _is_above_list(party)))
    if kind == "other":
        return 0 if statement.listed else _UNCALLED["affidavit"]
    return _UNCALLED.get(kind, 0)


def _is_above_list(party: Party) -> bool:
    """A client stands in a row with its amount or its year."""
    return bool(party.ico) and not any(
        sign in party.ico.place.text for sign in ("Kč", " 20", "/20") if party.ico
    )


def _ico(namings: Sequence[_Naming]) -> Found[str] | None:
    scores: Counter[str] = Counter()
    for each in namings:
        if each.party.ico:
            scores[each.party.ico.value] += each.weight
    if not scores:
        return None
    (best, score), *rest = scores.most_common(2)
    own = [each for each in namings if each.party.ico and each.party.ico.value == best]
    found, called = own[0].party.ico, own[0].party.role != "unknown"
    assert found
    rivals = [each for each in namings if each.party.ico and each not in own]
    if rest and rest[0][1] == score and not (called and own[0].document.kind in OFFERS):
        return None
    if rivals and rivals[0].weight >= own[0].weight:
        return replace(found, doubt=_("The documents name more than one supplier."))
    return found if called or len(own) > 1 else _doubted(found)


def _name(namings: Sequence[_Naming], ico: Found[str] | None) -> Found[str] | None:
    if ico:
        own = [n for n in namings if n.party.ico and n.party.ico.value == ico.value]
        names = [each.party.name for each in own if each.party.name]
        if names:
            sure = next((name for name in names if not name.doubt), names[0])
            if not all(is_same_name(name.value, sure.value) for name in names if not name.doubt):
                return replace(sure, doubt=_("The documents give this IČO different names."))
            return replace(sure, doubt=sure.doubt or ico.doubt)
    loose = [each for each in namings if each.party.name and not each.party.ico]
    if not loose or not (name := loose[0].party.name):
        return None
    return name if loose[0].party.role == "supplier" and not ico else _doubted(name)


def _doubted(found: Found[str]) -> Found[str]:
    return replace(found, doubt=found.doubt or _("No document calls this company the supplier."))
