"""What the Czech and English names of columns say that they hold."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache

BILLED = r"uctovan|tarif|billed|billable|charged|rated|zaokrouhl|rounded"
_LENGTH = r"(delka|doba|trvani|duration|length|seconds)"
QUANTITY = (
    r"(skutecne )?(mnozstvi|pocet jednotek|quantity|jednotky|units|spotreba|usage)"
    rf"|(?!pocet se)(?=.*(objem|pocet|volume|count))(?=.*{_LENGTH})\w+ \w+( \w+)?"
)
_END = r"(konc|ukonc|end|disconnect|splat|vystav|faktur|invoice)"

# For each role, the headers that name it, the surest first. Roles claim columns in this order.
# A space in a pattern is optional, as in DATUMCAS.
_HEADERS = {
    "seconds": (
        r"billsec|talking( time)?|talk (time|duration|sec\w*)( s)?",
        rf"(skutecn\w+|realn\w+|real|actual) {_LENGTH}\b.*",
        rf"{_LENGTH}\b.*\b(skutecn\w+|real|actual)\b.*",
        rf"((call |celkov[ae] |total )?{_LENGTH}|secs?|dur|(pocet )?sekundy?)(hovoru|spojeni)?\b"
        rf"(?!.*({BILLED}|vyzvan|zvoneni|ring|cekani|wait|hold)).*",
        r"(minutes|minuty|pocet minut|cas hovoru s)",
        rf"({BILLED})\w* {_LENGTH}.*|{_LENGTH} ({BILLED}).*",
        QUANTITY,
        rf"({BILLED})\w* (mnozstvi|jednotky|units|quantity)",
    ),
    "answer": (
        r"((date )?time )?(answer(ed)?|connect(ed)?)( stamp| time| epoch| at| date)?( utc| gmt)?",
        r"cas (prijeti|vyzvednuti)",
    ),
    "start": (
        r"invite (date )?time( utc)?",
        r"start( stamp| date time| epoch)?|calldate|datum (a )?cas\b(?!.*konc).*",
        r"date (and )?time( origination)?( utc| gmt)?|timestamp( utc| ms)?|time start",
        rf"(datum|date|(call|start|event|usage) date|den)\b(?!.*{_END}).*",
        r"(zacatek|zahajeni|pocatek|started|call start|start time|begin)\b.*",
    ),
    "time": (
        r"(cas|time|(start|call|event|usage) time|zacatek)"
        r"( (hovoru|volani|zacatku|zahajeni|spojeni|od))?( utc| gmt)?",
    ),
    "end": (
        r"end(ed)?( stamp| epoch| at| date)?( time)?( utc| gmt)?|(date )?time (end|disconnect)",
        r"(konec|ukonceni)( hovoru)?|(datum a )?cas (konce|ukonceni)",
    ),
    "caller": (
        r"calling party number|caller (id )?number|src|from no",
        r"(cislo )?volajici\w*( cislo)?|caller( id)?|calling\b.*|source( number)?|from( number)?",
        r"odkud|z cisla|odesilatel|clid|ani|cli",
    ),
    "called": (
        r"final called party number|to no",
        r"(cislo )?volan[ye]\w*( (tel )?cislo| ucastnik)?"
        r"|(original )?(called|dialled|dialed|callee)( party)?( number| no| to| digits)?",
        r"dst|destination number|cilove cislo|(cislo )?protistran[ay]|b number|b cislo|cislo b"
        r"|to( number)?|(cislo )?prijemce|other party|recipient|kam|na cislo",
        r"destination|cil|cislo|number",
    ),
    "line": (
        r"(telefonni|tel|vlastni|vase|ucastnicke|zdrojove|mobilni) cislo|(phone|own|a) number"
        r"|msisdn|cislo (sluzby|ucastnika|linky|a)",
        r"linka|line|klapka|extension|telefon|sim|a cislo|mobil|ucastnik|subscriber",
    ),
    "service": (
        r"(typ|druh)( (sluzby|spojeni|zaznamu|hovoru|provozu|udalosti|volani))?|sluzba"
        r"|service( type)?|(call |usage |event |record )?type|produktova rada|kategorie|category",
    ),
    "detail": (
        r"(typ|druh) (sluzby|spojeni|hovoru|provozu|volani)|typ|druh|sluzba|service( type)?",
        r"(nazev |popis )?(polozk[ay]|sluzby)|popis|description|item|produkt",
    ),
    "volume": (
        r"(objem|prenesena data|prenesen[oy]|volume|data volume|datovy objem)(dat)?\b.*",
        r"(data )?([kmg]i?b|bytes|bajty)|data( b)?",
        r"(down(link|load)|stazen[oa]|prijat[oa] data)\b.*",
    ),
    "upload": (r"(up(link|load)|odeslan[oa])\b.*",),
    "count": (r"pocet( (sms|zprav|kusu|ks|sms mms))?|count|messages",),
    "unit": (r"(merna )?jednotka|jednotky|mj|units?|uom",),
    "way": (
        r"smer( hovoru| volani| spojeni)?|(call )?direction|prichozi odchozi",
        r"d?context|prichozi|(is )?(incoming|inbound)",
    ),
    "status": (
        r"disposition|stav( hovoru)?|(call )?status|vysledek|result|success(ful call)?",
        r"hangup cause|answered|spojeno",
    ),
    "roaming": (
        r"roaming\w*( zona| zone| zeme| country)?|(zeme|zona|stat) (pobytu|roamingu|puvodu)"
        r"|navstivena (zeme|sit)|(visited|origin) country",
    ),
    "country": (r"(zeme|stat|country)( (sit|network|operator))?|zona|zone",),
    "channel": (r"channel|src channel|orig device name|from type",),
    "to_channel": (r"dst channel|dest device name|to type",),
    "section": (r"section|oddil",),
}
ROLES = tuple(_HEADERS)
_UNITS = {
    "min": r"\bmin(ut\w*)?$",
    "ms": r"\b(ms|msec|mill?isecond\w*|milisekund\w*)$",
    "s": r"\b(s|sec|sek|seconds|sekund\w*)$",
    "GB": r"\b(gi?|giga) ?(b|bytes?|bajt\w*)\b",
    "MB": r"\b(mi?|mega) ?(b|bytes?|bajt\w*)\b",
    "kB": r"\b(ki?|kilo) ?(b|bytes?|bajt\w*)\b",
    "B": r"\b(b|bytes?|bajt\w*|bytech)$",
}


def simple(header: str) -> str:
    """Lower-case words without accents."""
    letters = unicodedata.normalize("NFKD", header[:80].replace("\xa0", " "))
    letters = letters.encode("ascii", "ignore").decode()
    return " ".join(re.findall("[a-z0-9]+", re.sub("(?<=[a-z]{2})(?=[A-Z])", " ", letters).lower()))


def unit_of(header: str) -> str:
    name = simple(header)
    return next((unit for unit, pattern in _UNITS.items() if re.search(pattern, name)), "")


@lru_cache(maxsize=2000)
def ranks(header: str) -> dict[str, int]:
    """The roles that a header may name, each with 0 for the surest."""
    name = simple(header)
    return {
        role: rank
        for role, patterns in _HEADERS.items()
        for rank, pattern in reversed(list(enumerate(patterns)))
        if name[:1].isalpha() and re.fullmatch(pattern.replace(" ", " ?"), name)
    }


def candidates(role: str, header: Sequence[str]) -> list[int]:
    found = [(ranks(cell)[role], index) for index, cell in enumerate(header) if role in ranks(cell)]
    return [index for _rank, index in sorted(found)]


def named_roles(header: Sequence[str]) -> dict[str, int]:
    """Each role's column, by the names alone."""
    columns: dict[str, int] = {}
    for role in ROLES:
        if free := [index for index in candidates(role, header) if index not in columns.values()]:
            columns[role] = free[0]
    if "start" not in columns and "time" in columns:
        columns["start"] = columns.pop("time")
    return columns
