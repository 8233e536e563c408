"""SQL that finds a record's direction in a tariff."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

from offers.tariffs import countries
from offers.tariffs.database import literal
from offers.tariffs.prefixes import ANY, longest_match_sql
from offers.tariffs.records import Kind
from offers.tariffs.tariff import PriceList, Rate, Scope
from offers.tariffs.zones import ZONE, owner_of, zone_owners

# Unless `like_home` names a direction, a number in its zones is priced as this Czech mobile one.
_MOBILE = "601"
# A direction that no tariff can have. It ends the search, and the record has no price.
_NO_PRICE = "\x01"


class Slot(NamedTuple):
    """A direction. Calls in roaming at home prices stand apart if they have their own `billing`."""

    direction: str
    billing: str | None = None

    def billed_by(self, rate: Rate) -> Rate:
        return replace(rate, billing=self.billing) if self.billing else rate


class Matcher:
    """Sorts records into the `slots` of the directions that have `rates`."""

    def __init__(self, tariff: PriceList, rates: Mapping[str, Rate]) -> None:
        self.tariff, self.rates = tariff, rates
        self.slots = [Slot(name) for name in rates]
        self._places = {name: place for place, name in enumerate(rates)}
        self._abroad = dict(self._places)
        if tariff.like_home and tariff.like_home.billing:
            for name, rate in rates.items():
                if rate.service == "call" and not rate.roaming and not rate.incoming:
                    self._abroad[name] = len(self.slots)
                    self.slots.append(Slot(name, tariff.like_home.billing))
        self._scopes = tariff.scopes()
        self._areas = _Areas(tariff, {scope.roaming for scope in self._scopes})

    def matched(self, records: str, column: str, otherwise: str = "") -> str:
        """The records with the place of their slot, or the `Kind` that leaves them out.

        `otherwise` is a branch of a CASE that comes before the search.
        """
        if self.tariff.zones:
            records = (
                f"SELECT *, {self._areas.look_up_sql()} AS {self._areas.COLUMN} FROM ({records})"
            )
        at_home = [*self._searches(home=True), f"if(kind = {Kind.INCOMING}, kind, {Kind.UNRATED})"]
        abroad = [*self._like_home(), *self._searches(home=False), str(Kind.UNRATED)]
        others = f"* EXCLUDE ({self._areas.COLUMN})" if self.tariff.zones else "*"
        return f"""
            SELECT {others}, (CASE {otherwise}
                WHEN kind NOT IN ({Kind.OUTGOING}, {Kind.INCOMING}) THEN kind
                WHEN quantity = 0 AND service = 'call'
                    THEN if(kind = {Kind.INCOMING}, kind, {Kind.UNANSWERED})
                WHEN {self._areas.test_sql([""])} THEN coalesce({", ".join(at_home)})
                ELSE coalesce({", ".join(abroad)}) END)::SMALLINT AS {column}
            FROM ({records})"""

    def _searches(self, home: bool) -> Iterator[str]:
        # Places with the same prices share one search, unless their order matters.
        alike = defaultdict(list)
        for scope, owners in self._scopes.items():
            if (scope.roaming == "") == home:
                order = self._areas.order(scope.roaming)
                alike[order, *scope[:2], tuple(owners.items())].append(scope.roaming)
        for (_order, service, incoming, prefixes), names in sorted(alike.items()):
            kind = Kind.INCOMING if incoming else Kind.OUTGOING
            where = "true" if home else self._areas.test_sql(names)
            yield _search(kind, service, where, dict(prefixes), self._places)

    def _like_home(self) -> Iterator[str]:
        if not (rule := self.tariff.like_home):
            return
        where = self._areas.test_sql([name.lower() for name in rule.zones])
        yield f"CASE WHEN kind = {Kind.INCOMING} AND {where} THEN kind END"
        named = {self.tariff.rated[name].service: name for name in rule.directions}
        for service in "call", "sms", "mms", "data":
            home = self._scopes.get(Scope(service, False, ""), {})
            owners = {ANY: _NO_PRICE} | home
            if service != "data":
                inside = named.get(service) or owner_of(_MOBILE, owners)
                zones = zone_owners({inside: [ZONE + z for z in rule.zones]}, self.tariff.zones)
                owners = {prefix: name for prefix, name in owners.items() if prefix[0] != "+"}
                owners |= {"+": ""} | {p: name for p, name in zones.items() if p[0] == "+"}
            yield _search(Kind.OUTGOING, service, where, owners, self._abroad)


def _search(
    kind: Kind, service: str, where: str, owners: Mapping[str, str], places: Mapping[str, int]
) -> str:
    """A blank direction finds nothing, so that the search goes on in the next scope."""
    values = {p: places.get(name, Kind.UNRATED) if name else None for p, name in owners.items()}
    found = longest_match_sql("number", values)
    return f"CASE WHEN kind = {kind} AND service = '{service}' AND {where} THEN {found} END"


class _Areas:
    """Tells whether a record was made in the places that rates name.

    Without zones, a place is the record's own text. With them, each text that the tariff knows gets
    the number of an area: the set of places that hold it.
    """

    COLUMN = "roaming_area"

    def __init__(self, tariff: PriceList, named: set[str]) -> None:
        self._zones = {countries.spelling(name): members for name, members in tariff.zones.items()}
        self._areas: dict[frozenset[str], int] = {}
        self._texts: dict[str, int] = {}
        if not self._zones:
            return
        of_country, of_text = defaultdict(set, {countries.HOME: {""}}), defaultdict(set)
        for name in sorted({*named, *self._zones} - {"", ANY}):
            text = countries.spelling(name)
            of_text[text].add(name)
            for country in self._zones.get(text, (countries.country_of(name) or "",)):
                of_country[country].add(name)
        for text, country in countries.spellings().items():
            of_text[text] |= of_country[country]
        for text, places in of_text.items():
            if text:
                self._texts[text] = self._areas.setdefault(frozenset(places), len(self._areas))

    def look_up_sql(self) -> str:
        return countries.look_up_sql("roaming", self._texts)

    def order(self, name: str) -> int:
        """A place of its own goes first, then the zones as they are listed, and then any other."""
        later, text = [*self._zones, ANY], countries.spelling(name) or name
        return later.index(text) if text in later else -1

    def test_sql(self, names: list[str]) -> str:
        if names == [ANY]:
            # A zone that only the bill knows may be any of the tariff's, so it is not “any other”.
            return f"{self.COLUMN} IS NOT NULL" if self._zones else "true"
        test = f"roaming IN ({', '.join(map(literal, names))})"
        areas = [str(area) for places, area in self._areas.items() if places & set(names)]
        return f"({test} OR {self.COLUMN} IN ({', '.join(areas)}))" if areas else test
