"""What the words of a header or a total row mean, in Czech, Slovak and English."""

import re
import unicodedata
from collections.abc import Mapping
from enum import StrEnum
from functools import lru_cache

MAX_LABEL = 150


class Role(StrEnum):
    """What a sheet's column holds. A user's role is `offers.models.people.Role`."""

    CODE = "code"
    NAME = "name"
    UNIT = "unit"
    QUANTITY = "quantity"
    UNIT_PRICE = "unit_price"
    SUPPLY_PRICE = "supply_price"
    INSTALL_PRICE = "install_price"
    TOTAL = "total"
    SUPPLY_TOTAL = "supply_total"
    INSTALL_TOTAL = "install_total"
    GROSS_PRICE = "gross_price"
    GROSS_TOTAL = "gross_total"
    VAT_RATE = "vat_rate"
    MAX_PRICE = "max_price"
    SECTION = "section"
    PER = "per"
    POSITION = "position"
    KIND = "kind"


Columns = Mapping[Role, int]

PRICE_PARTS = (Role.SUPPLY_PRICE, Role.INSTALL_PRICE)
TOTAL_PARTS = (Role.SUPPLY_TOTAL, Role.INSTALL_TOTAL)


def words(pattern: str) -> re.Pattern[str]:
    """A pattern for whole words of a folded text."""
    return re.compile(rf"\b(?:{pattern})\b")


_SIGNS = str.maketrans(
    {"/": " za ", "%": " procent ", "€": " eur ", "#": " no ", "ł": "l", "Ł": "l"}
)
_NOT_WORD = re.compile(r"[^a-z0-9]+")
_SPACED_OUT = re.compile(r"(?:[a-z] ){3,}[a-z]")

_TAX = r"(?:\d+ (?:procent )?)?(?:dph|vat|tax|gst|dane|dani)"
GROSS = words(
    rf"(?:s|vc|vcet\w*|vratane|inc|incl\w*|with) (?:(?:\w+ ){{1,3}}(?:a|and) )?{_TAX}"
    r"|vat incl\w*|sdph|gross|brutto"
)
NET = words(rf"(?:bez|ex|excl\w*|without|before)(?: of)? {_TAX}|vat excl\w*|bezdph|net|netto")
VAT = words("dph|vat|tax|dan|dane|gst|mwst|ust|tva|iva")
MONTHLY = words(r"mesic|mesicn\w*|month|monthly")
OTHER_PERIOD = words(
    r"rok|rocn\w*|(?:ctvrt|polo)letn\w*|kvartal\w*|tyden|tydn\w*|denn\w*"
    r"|year|yearly|annual\w*|quarter\w*|week|weekly|daily"
)
PERIODS = words(
    r"mesic\w*|mes|months?|monthly|rok\w?|rocn\w*|let|years?|annual\w*|dobu|obdobi|smlouv\w*"
    r"|contract|term"
)
DISCOUNT = words(r"slev\w*|zlav\w*|rabat\w*|disc|discount\w*|rebate")
INDEX = words(r"index\w*|koef\w*|coef\w*|factor|prirazk\w*|markup|uplift")
ESTIMATE = words(
    r"predpoklad\w* (?:\w+ )?(?:cena|hodnota)|orientacni|odhad\w*|kontrolni|projektant\w*"
    r"|estimate|estimated (?:\w+ )?(?:price|cost|rate|amount|total|value)|engineer\w*|budget"
)
COMPANY = re.compile(
    r"\b(?:s\. ?r\. ?o\b|a\. ?s\b|v\. ?o\. ?s\b|(?:ltd|llc|plc|gmbh|corp)\b|inc\.?$)\.?",
    re.IGNORECASE,
)

MONEY = words(
    r"j?cen[ay]|jc|jednotkovacena|prices?|unitprice|costs?|rate|sazba|kc|czk|eur|castka|amount"
    r"|poplatek|naklady|fee|odmena|najemne|pausal|rates|amt|extension|usd|gbp|inr|rs"
)
_SUM = words(r"celk\w*|total|totals|spolu|soucet|suma|sum|subtotal|extended|extension|ext")
_EACH = words(
    r"jednotkov\w*|jedn|jednot|j cena|j|jc|jcena|unit|unitprice|each|mj|jednotku|jednotky|jednotka"
    r"|(?:za|per) (?:1 ?|jed\w+ )?(?:ks|kus|m[23]?|kg|t|l|min\w*|hod\w*|hour|baleni|piece|pc|item)"
)
_WHOLE = words(
    r"za (?:\w+ )?(?:mnozstvi|pocet|objem|odber|dobu|obdobi|polozku|rok)|za \d*[02-9]\d* \w+"
    r"|amount|amt|castka"
)
_NOT_PRICE = words(
    r"hmot\w*|sut|suti|nh|nhod\w*|normohod\w*|weight|\w*gewicht|waga|masa|soustava|uroven|sleva|discount|poznamk\w*"
    r"|pozn|notes?|remarks?|zaklad dane|mena|currency|rozdil\w*|odchylk\w*|diff\w*|variance"
    r"|prumer\w*|average|avg|median|nejnizsi|lowest|podil\w*"
)
_CAP = words(r"max|maxim\w*|limit\w*|strop|nejvyssi|nejvyse|cap|ceiling")
_BASE = words(r"cenikova|katalogova|puvodni|list|pred slevou|before discount")
_PAID = words(
    r"nabid\w*|po (?:sleve|zlave)|se slevou|indexovan\w*|po indexaci"
    r"|after discount|discounted|indexed"
)
_SUPPLY = words(r"dodav(?:ka|ky|ku)|dod|material\w*|mat|supply")
_INSTALL = words(r"montaz\w*|mont|instalac\w*|prace|praci|install\w*|labou?r")
_COUNT = words(
    r"mnozstv[io]|mnoz|mnozs|mn|pocet|poc|vymera|qty|qnty|quantit\w+|objem|odber|spotreba|count|volume"
    r"|(?:number|no) of"
)
_SIDE_COUNT = words(
    r"mesicu|months|let|years|v baleni|per pack\w*|znaku|dnu|days|bez ztr\w*|ztratne\w*|puvodni"
)
_NAMING = words(r"nazev|nazov|name|popis|description|particulars")
_OF_OTHERS = words(
    r"vyrobce|nabizen\w*|obchodni|dodavatele|ucastnika|manufacturer|offered|supplier"
    r"|uchazece|firmy|bidder|vendor|contractor|company|project|job"
    r"|nazev (?:objektu|stavby|oddilu|dilu|casti|skupiny|kategorie)"
)

# The first pattern that fits the whole label gives its role, and how sure that is, from 1 to 5.
_PLAIN = [
    (re.compile(pattern), role, weight)
    for pattern, role, weight in [
        (r"(?:merna |mer )?jednotk[ay](?: mnozstvi| miry)?|mj|jedn|jed|j", Role.UNIT, 5),
        (r"(?:m|mn|mer) j\w{0,3}", Role.UNIT, 5),
        (r"units?(?: of measure\w*)?|uom|merna jedn\w*.*|jednotka .*|mj .*", Role.UNIT, 4),
        (r"(?:z?uctovaci|fakturacni|tarifni|kalkulacni) jednotka", Role.UNIT, 3),
        (r"p ?c|por(?:adove)?(?: c| cis\w*)?(?: pol\w*)?|poradi", Role.POSITION, 3),
        (r"(?:s|sr|sl|serial|line) ?no|no|pos|poz|pozice|pol|c|c p", Role.POSITION, 3),
        (r"typ|typ (?:vety|radku|zaznamu)|type|tv|no typzaznamu no", Role.KIND, 3),
        (r"(?:kod|code)(?: pol\w*)?|item code", Role.CODE, 5),
        (r"(?:cislo|c|cis) pol\w*|pol c\w{0,4}|polozka c", Role.CODE, 4),
        (r"item (?:no|number|id)|(?:pay|bid) item|id|sku", Role.CODE, 4),
        (r"(?:kod|kat\w* c\w*|obj\w* c\w*|ref|reference|part n\w+)(?: .*)?|.* code", Role.CODE, 3),
        (r"cislo|ozn|number", Role.CODE, 2),
        (r"oznaceni(?: .*)?", Role.NAME, 2),
        (r"oddil|sekce|section|kategorie|category|skupina|group|kapitola", Role.SECTION, 3),
        (r"obdobi|period|per|uctovani|cetnost|frequency", Role.PER, 3),
        (r"ks|kusu|kusy|pcs|celkem ks|ks celkem|hodin|hours|(?:\w+ )?rozsah", Role.QUANTITY, 1),
        (r"(?:minuty?|hodin|kusu|ks|sms) (?:mesicne|rocne|za \w+)|minuty?", Role.QUANTITY, 1),
        (r"polozk[ay]|items?", Role.NAME, 4),
        (r"(?:\w+ ){0,2}(?:sluzb[ay]|zbozi|plneni|cinnosti?)", Role.NAME, 3),
        (r"(?:\w+ )?(?:vyrob(?:ek|ku)|produktu?)", Role.NAME, 3),
        (r"(?:predmet|specifikace|text|service|product|goods|sortiment)s?(?: .*)?", Role.NAME, 2),
    ]
]  # fmt: skip

Meanings = tuple[tuple[Role, int], ...]

# A bare "Price" is the unit price or the row's total.
_BARE_PRICE = ((Role.UNIT_PRICE, 2), (Role.TOTAL, 2))


@lru_cache(maxsize=4096)
def fold(text: str) -> str:
    """Lower-case words without accents or punctuation."""
    bare = unicodedata.normalize("NFKD", text.translate(_SIGNS).lower())
    return _NOT_WORD.sub(" ", re.sub("[\u0300-\u036f]", "", bare)).strip()


@lru_cache(maxsize=4096)
def meanings(label: str) -> Meanings:
    """The roles that a column with this label may have, each with its weight."""
    text = fold(label) if len(label) <= MAX_LABEL else ""
    if text and (company := COMPANY.search(label)):  # a supplier's name may have any words in it
        return meanings(label[company.end() :]) or _BARE_PRICE
    if not text or (_NOT_PRICE.match(text) and not _PAID.match(text)):
        return ()
    text = text.replace(" ", "") if _SPACED_OUT.fullmatch(text) else text
    naming = _NAMING.search(text)
    if naming and not MONEY.search(text, 0, naming.start()):
        weight = 5 if naming[0].startswith("na") else 3
        return ((Role.NAME, 1 if _OF_OTHERS.search(text) else weight),)
    money = MONEY.search(text) or GROSS.search(text) or NET.search(text)
    for pattern, role, weight in () if money else _PLAIN:
        if pattern.fullmatch(text):
            return ((role, 1 if role is Role.NAME and _OF_OTHERS.search(text) else weight),)
    count = _COUNT.search(text)
    if count and not (money and money.start() < count.start()) and not _is_priced(text):
        return ((Role.QUANTITY, 2 if _SIDE_COUNT.search(text) else 5 if _SUM.search(text) else 4),)
    useless = _NOT_PRICE.search(_BASE.sub("", _PAID.sub("", text)))
    return () if useless else _price_meanings(text, bool(money))


def is_gross(text: str) -> bool:
    """Whether a folded text says "with VAT". A lower header row overrules the one above it."""
    gross, net = ([found.start() for found in kind.finditer(text)] for kind in (GROSS, NET))
    return max(gross, default=-1) > max(net, default=-1)


def is_not_price(label: str) -> bool:
    """Whether a label names a figure that is of no use: a weight, a discount or a tax."""
    return bool(_NOT_PRICE.search(fold(label)) or VAT.search(fold(label)))


def _is_priced(text: str) -> bool:
    return bool(re.search(r"\b(?:cena|price)\b", text))


def _price_meanings(text: str, money: bool) -> Meanings:
    if VAT.search(text) and not (GROSS.search(text) or NET.search(text)):
        return ((Role.VAT_RATE, 3),) if re.search("sazba|rate|procent", text) else ()
    summed, each = _SUM.search(text), _EACH.search(text)
    supply, install = bool(_SUPPLY.search(text)), bool(_INSTALL.search(text))
    per_unit = bool(
        each and (not summed or each[0].startswith(("za", "per", "jednotko", "jc", "j c")))
    )
    whole = bool(not per_unit and (summed or (money and _WHOLE.search(text))))
    if "za pocet" in text or "za predpokladan" in text:
        per_unit, whole = False, True
    if not (
        money or summed or supply or install or (each and each[0].startswith(("jednotko", "za")))
    ):
        return ()
    if is_gross(text):
        return ((Role.GROSS_TOTAL if whole else Role.GROSS_PRICE, 4 if per_unit else 3),)
    if _CAP.search(text):
        return () if whole else ((Role.MAX_PRICE, 3),)
    if supply != install:
        return _part_meanings(supply, whole, money or per_unit)
    if ESTIMATE.search(text) or _BASE.search(text):
        return ((Role.TOTAL if whole else Role.UNIT_PRICE, 1),)
    weight = 5 if _PAID.search(text) else 4
    if whole:  # "Power in total" is no sum of money
        return ((Role.TOTAL, weight if money or not _SUM.sub("", text).strip() else 2),)
    if per_unit:
        unit_price = (Role.UNIT_PRICE, weight)
        return (unit_price, (Role.TOTAL, 1)) if summed else (unit_price,)
    return _BARE_PRICE if money else ()


def _part_meanings(supply: bool, whole: bool, priced: bool) -> Meanings:
    """A part of a price counts as one only beside the other part."""
    if whole:
        return ((Role.SUPPLY_TOTAL if supply else Role.INSTALL_TOTAL, 3), (Role.TOTAL, 2))
    part = Role.SUPPLY_PRICE if supply else Role.INSTALL_PRICE
    return ((part, 3), (Role.UNIT_PRICE, 2) if priced else (Role.NAME, 1))
