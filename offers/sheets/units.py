"""Knows units of measure, and tells another unit from another spelling of the same one."""

import re
from functools import lru_cache

from offers.sheets.labels import fold

# Without accents, spaces or full stops. An abbreviation may stand for two units that differ.
_SPELLINGS = [
    frozenset(line.split())
    for line in (
        "ks kus kusy kusu kusov pc pcs piece pieces ea each stk",
        "h hod hodin hodina hodiny hr hrs hour hours",
        "min minut minuta minuty minute minutes",
        "s sek sec sekund sekunda sekundy second seconds",
        "d den dny dni dnu day days",
        "mes mesic mesice mesicu mesiac month months",
        "rok roky roku let yr year years",
        "m bm metr metry metru meter meters metre metres beznymetr",
        "m2 sqm metrctverecni metructverecnich",
        "m3 cbm kubik metrkrychlovy metrukrychlovych",
        "km kilometr kilometry kilometru kilometer kilometre kilometres",
        "g gram gramy gramu grams",
        "kg kilo kilogram kilogramy kilogramu kilograms",
        "t tun tuna tuny tonne tonnes",
        "l lt ltr litr litry litru liter liters litre litres",
        "kpl kplt kmpl komp kompl komplet komplety kompletu",
        "sb soub soubor soubory souboru",
        "sada sady sad set sets",
        "bal baleni pack packs package",
        "bal balik baliky baliku",
        "krab krabice krabic box boxes",
        "par pary paru pair pairs",
        "os osob osoba osoby person persons",
        "lic licence licenci licences license licenses",
        "procent procento procenta proc percent",
    )
]
_LUMP = re.compile(
    r"kpl\w?|km?pl|komp|kompl\w*|celek|sb|soub\w*|pausal\w*|ls|lsum|lumpsum|lump|sum|item|job|lot"
    r"|psch|pauschal\w*|ps|provsum|provisionalsum"
)
_OTHERS = re.compile(
    r"[kcmdbr]?m[23]?|mb|ml|hl|ha|q|mt|sms|mms|[mgt]b|sim|[km]wh?|gj|nh|hzs|kc|st|stck|stuck|szt"
    r"|nos?|nr|units?|r?mtrs?|rmt|rft|cum|cu[fy]\w|sq[mfy]\w{0,2}|lf|lft|sf|sy|sys|cy|cys|tons?|lbs?"
    r"|gal|ft|acre|kgs|rolls?|role|bags?|pytel|weeks?|tyden|hovor|call|stran\w?|list|m[23]?den"
    r"|qm|cbm|lfm|std"
)
_KNOWN = frozenset().union(*_SPELLINGS)


@lru_cache(maxsize=4096)
def is_unit(text: str) -> bool:
    """Whether the text is a unit that is known, such as "m²", "100 ks" or "ks/měsíc"."""
    first = _parts(text)[0].lstrip("0123456789") if len(text) <= 20 and ":" not in text else ""
    return first in _KNOWN or bool(_OTHERS.fullmatch(first) or _LUMP.fullmatch(first))


@lru_cache(maxsize=4096)
def is_lump(text: str) -> bool:
    """Whether the text says "as a whole", as "kpl" and "lump sum" do."""
    return len(text) <= 20 and bool(_LUMP.fullmatch(fold(text).replace(" ", "")))


def is_blank(unit: str) -> bool:
    return not unit.strip(" -–—.\u00a0")


def same_unit(one: str, other: str) -> bool:
    """Ks. and kus are the same unit, and so are m² and m2, or ks/měs. and kus za měsíc."""
    ones, others = _parts(one), _parts(other)
    return len(ones) == len(others) and all(
        a == b or any(a in spellings and b in spellings for spellings in _SPELLINGS)
        for a, b in zip(ones, others, strict=True)
    )


def _parts(unit: str) -> list[str]:
    """The units on either side of a slash. One piece is a piece."""
    parts = (fold(unit) or unit.casefold()).split(" za ")
    return [part.removeprefix("1 ").replace(" ", "") for part in parts]
