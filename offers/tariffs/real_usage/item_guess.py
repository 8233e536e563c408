"""Proposes from an item's Czech or English name and unit which records it prices."""

import re
import unicodedata
from collections.abc import Collection
from decimal import Decimal
from typing import Any

from offers.evaluation.item_usage import ItemUsage
from offers.evaluation.tender import Item

KEEPS = ItemUsage(kind="none")
ORDINARY = ("fixed", "mobile", "private", "voip")
"""The directions that a domestic price, or an unlimited plan, usually covers."""

_ONE_OFF = r"aktivac|activat|zrizeni|prevzeti|vymena|preneseni|set-?up|porting|replacement"
_SECONDS = {r"min\w*": None, r"s|sec\w*|sek\w*": 1}
_KILOBYTES = {"kb": 1, "mb": None, "gb": 1024**2}
_DIRECTIONS = {
    "mobile": r"mobil",
    "fixed": r"pevn|mistni|dalkov|mezimest|fixed|landline|local|long-distance",
    "private": r"neverejn|non-public",
    "voip": r"voip|internet tele|internetov",
    "special": r"barevn|zvlastni|informacni|premium|shared-cost",
}
_TRAFFIC = r"^(\w+ )?(hovory|hovorne|calls)\b|^(hovor|(mezinarodni )?volani)\b|roaming"
_FIXED_LINE = r"pevn\w+ link|fixed line|landline"
_UNLIMITED = r"neomez|unlimited"
_OUTSIDE_EU = r"(mimo|non|outside( the)?)[ -]?eu\b"


def guess(item: Item, directions: Collection[str]) -> ItemUsage | None:
    """None if the item does not look like telephone usage, and `KEEPS` if it is not clear which."""
    name, unit = _plain(item.name), _plain(item.unit).strip(" .")
    if item.deduction or is_one_off(item):
        return None
    for kind, units in ("call", _SECONDS), ("data", _KILOBYTES):
        for pattern, size in units.items():
            if re.fullmatch(pattern, unit):
                return _traffic(kind, name, directions, size)
    if usage := _monthly(name, directions):
        return usage
    if message := re.search(r"\b(sms|mms)\b", f"{name} {unit}"):
        return _traffic(message[1], name, directions, None)
    return KEEPS if re.search(_TRAFFIC, name) else None


def is_one_off(item: Item) -> bool:
    return bool(re.search(_ONE_OFF, _plain(item.name)))


def _plain(text: str) -> str:
    return (
        unicodedata.normalize("NFKD", text.replace("–", "-"))
        .encode("ascii", "ignore")
        .decode()
        .lower()
    )


def _monthly(name: str, directions: Collection[str]) -> ItemUsage | None:
    if re.search(r"privatni sit|private network|\bvp[ns]\b|vyuctovani|itemised", name):
        return None
    unlimited, fixed_line = bool(re.search(_UNLIMITED, name)), bool(re.search(_FIXED_LINE, name))
    voice = re.search(r"volani|hlas|\bsms\b|call|voice", name)
    if re.search(r"\bdat|internet|\bfup\b", name) and not voice:
        size = re.search(r"\b([0-9]{1,5}(?:[.,][0-9]+)?) ?([mg])b\b", name)
        if re.search(r"roaming|zahranic|abroad", name):
            return KEEPS
        if size:
            megabytes = Decimal(size[1].replace(",", ".")) * (1024 if size[2] == "g" else 1)
            return ItemUsage(kind="pack", megabytes=max(int(megabytes), 1))
        return ItemUsage(kind="pack") if unlimited else None
    named = re.search(r"tarif|\bplan\b", name)
    if not (
        re.search(r"\bsim\b", name) or (named and (unlimited or re.search("uctovan|metered", name)))
    ):
        return None
    # A plan with a number of free minutes, or with data, needs a tariff.
    if re.search(r"[0-9] ?(voln|free|min|[mg]b\b)", name):
        return KEEPS
    included = tuple(code for code in ORDINARY if unlimited and code in directions)
    return ItemUsage(kind="plan", directions=included, fixed_line=fixed_line)


def _traffic(kind: Any, name: str, directions: Collection[str], unit: int | None) -> ItemUsage:
    zones = _zones(name)
    if "roaming" in name:
        if zones == ("eu",):
            return KEEPS
        places = tuple(zone for zone in ("europe", "world") if not zones or zone in zones)
        incoming = kind != "data" and bool(re.search(r"prichoz|incoming|received", name))
        return (
            ItemUsage(kind=kind, roaming=places, incoming=incoming, unit=unit) if places else KEEPS
        )
    if kind == "data":
        return ItemUsage(kind=kind, unit=unit)
    if zones or re.search(r"mezinarod|zahranic|international|abroad", name):
        return ItemUsage(
            kind=kind, zones=zones or ("eu", "europe", "north_america", "world"), unit=unit
        )
    found = [code for code, pattern in _DIRECTIONS.items() if re.search(pattern, name)]
    if not found and (
        kind != "call" or re.search(r"\bcr\b|vnitrostat|tuzem|domestic|national", name)
    ):
        found = list(ORDINARY)
    known = tuple(code for code in found if code in directions)
    return ItemUsage(kind=kind, directions=known, unit=unit) if known else KEEPS


def _zones(name: str) -> tuple[Any, ...]:
    if re.search(r"\busa\b|kanad|canada", name):
        return ("north_america",)
    if re.search(r"svet|world", name):
        return ("world",)
    if re.search(_OUTSIDE_EU + "|zbytek evropy|rest of europe", name):
        return (
            ("europe",) if re.search("evrop|europ", name) else ("europe", "north_america", "world")
        )
    return ("eu",) if re.search(r"\beu\b", name) else ()
