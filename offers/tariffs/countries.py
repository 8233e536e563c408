"""Countries by their two-letter ISO code: their names on bills, and their calling prefixes.

The libraries behind the tables are imported on first use, so a tariff without zones needs neither.
"""

import re
import unicodedata
from collections.abc import Mapping
from functools import cache
from typing import Annotated

from offers.base.errors import InputError, quoted
from offers.base.language import gettext as _
from offers.base.values import check_text, checked

HOME = "CZ"
# Where the EU's roaming regulation applies abroad: the EU with its outermost regions, and the EEA.
_EU_ROAMING = """AT AX BE BG CY DE DK EE ES FI FR GF GP GR HR HU IE IS IT LI LT LU LV MF MQ MT NL NO
    PL PT RE RO SE SI SK YT"""
EU_ROAMING = tuple(_EU_ROAMING.split())

# Countries that have a part of another's calling code. Any other that shares a code has all of it.
_PARTS = {
    "AG": "1268",
    "AI": "1264",
    "AS": "1684",
    "BB": "1246",
    "BM": "1441",
    "BQ": "5993 5994 5997",
    "BS": "1242",
    "CA": """1204 1226 1236 1249 1250 1257 1263 1273 1289 1306 1343 1354 1365 1367 1368 1382 1403
        1416 1418 1428 1431 1437 1438 1450 1468 1474 1506 1514 1519 1548 1579 1581 1584 1587 1604
        1613 1639 1647 1672 1683 1705 1709 1742 1753 1778 1780 1782 1807 1819 1825 1867 1873 1879
        1902 1905 1942 1600 1622 1633""",
    "DM": "1767",
    "DO": "1809 1829 1849",
    "GD": "1473",
    "GG": "441481 447781 447839 4479111 4479117",
    "GU": "1671",
    "IM": "441624 4474576 447524 447624 447924",
    "JE": "441534 447509 4477003 4477007 4477008 447797 447829 447937",
    "JM": "1658 1876",
    "KN": "1869",
    "KY": "1345",
    "KZ": "76 77",
    "LC": "1758",
    "MP": "1670",
    "MS": "1664",
    "PR": "1787 1939",
    "SX": "1721",
    "TC": "1649",
    "TT": "1868",
    "VA": "3906698",
    "VC": "1784",
    "VG": "1284",
    "VI": "1340",
    "YT": "262269 262639",
}
# What bills and price lists write besides the names in the Unicode CLDR.
_OTHER_NAMES = {
    "AE": "SAE, UAE",
    "BA": "Bosna",
    "CI": "Ivory Coast",
    "CZ": "ČR, Česká republika, Czech Republic",
    "DE": "SRN, Spolková republika Německo",
    "ES": "Kanárské ostrovy, Canary Islands",
    "GB": "Velká Británie, Velká Británie a Severní Irsko, Anglie, Severní Irsko, Skotsko, UK, "
    "Great Britain, England",
    "HK": "Hong Kong",
    "IM": "Man",
    "KR": "Korejská republika",
    "MD": "Moldávie",
    "MK": "Makedonie, Macedonia",
    "MM": "Myanmar, Barma",
    "MO": "Macao, Macau",
    "NL": "Nizozemí, Holandsko, Holland, The Netherlands",
    "PS": "Palestina, Palestine",
    "PT": "Azory, Madeira, Azores",
    "RU": "Ruská federace, Russian Federation",
    "SK": "Slovenská republika, Slovak Republic",
    "TR": "Turkey",
    "US": "Spojené státy americké, United States of America",
    "VA": "Vatican",
    "ZA": "JAR",
}


@cache
def calling_prefixes() -> Mapping[str, tuple[str, ...]]:
    """Each country's prefixes, as numbers are matched. The longest match gives the country."""
    from phonenumbers import COUNTRY_CODE_TO_REGION_CODE

    found = {
        country: tuple(f"+{digits}" for digits in _PARTS.get(country, str(code)).split())
        for code, countries in COUNTRY_CODE_TO_REGION_CODE.items()
        for country in countries
        if country.isalpha()
    }
    return found | {HOME: tuple("123456789")}


@cache
def prefix_countries() -> Mapping[str, str]:
    """The country of each prefix. A prefix that several share is the main one's."""
    found: dict[str, str] = {}
    for country, prefixes in calling_prefixes().items():
        for prefix in prefixes:
            found.setdefault(prefix, country)
    return found


@cache
def country_names(language: str) -> Mapping[str, str]:
    from babel import Locale

    names = Locale.parse(language, sep="-").territories
    return {country: names[country] for country in calling_prefixes()}


@cache
def spellings() -> Mapping[str, str]:
    """The country of each known name and code, as `spelling` gives it."""
    from babel.core import get_global

    names = [(country, country) for country in calling_prefixes()]
    names += [
        (countries[0], code)
        for code, countries in get_global("territory_aliases").items()
        if re.fullmatch("[A-Z]{3}", code) and len(countries) == 1
    ]
    names += [*country_names("cs").items(), *country_names("en").items()]
    names += [(country, name) for country, more in _OTHER_NAMES.items() for name in more.split(",")]
    return {spelling(name): country for country, name in names if country in calling_prefixes()}


def spelling(text: str) -> str:
    """A name in small letters, without accents, spaces or punctuation."""
    return re.sub("[^a-z0-9]", "", unicodedata.normalize("NFD", text.lower()).replace("&", "and"))


def country_of(text: str) -> str | None:
    """The country that a Czech or English name, or an ISO code of two or three letters, means."""
    return spellings().get(spelling(text))


def look_up_sql(column: str, values: Mapping[str, int]) -> str:
    """SQL for the value of the column's `spelling`, or NULL. An enumeration is a hash table."""
    letters = f"replace(lower(strip_accents({column})), '&', 'and')"
    key = f"regexp_replace({letters}, '[^a-z0-9]', '', 'g')"
    keys = ", ".join(f"'{name}'" for name in values)
    place = f"enum_code(try_cast({key} AS ENUM({keys})))::INTEGER + 1"
    return f"if({column} = '', NULL, ('{list(values.values())}'::INTEGER[])[{place}])"


def check_country(value: object) -> str:
    country = country_of(check_text(value, limit=100, required=True))
    if not country:
        raise InputError(
            _("“%(value)s” is not a known country. Write its ISO code, as in DE.")
            % {"value": quoted(value)}
        )
    return country


Country = Annotated[str, checked(check_country)]
