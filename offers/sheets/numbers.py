"""Numbers as people type them, in Czech or English."""

import re
import unicodedata
from collections.abc import Iterable
from decimal import Decimal

from offers.base.errors import InputError, quoted
from offers.base.language import current_language
from offers.base.language import gettext as _

MAX_LENGTH = 100

_FREE = frozenset({"zdarma", "bezplatně", "bezplatne", "free", "free of charge", "gratis"})
_CURRENCY = r"(?:kč|kc|czk|eur|usd|gbp|pln|zł|chf|[€$£])"
_SIGNS = {"kč": "czk", "kc": "czk", "zł": "pln", "€": "eur", "$": "usd", "£": "gbp"}
_USUAL = re.compile(r"(?:[0-9]{1,15}|[1-9][0-9]{0,2}(?: [0-9]{3}){1,4})(?:[.,][0-9]{1,2})?")
_DRESSED = re.compile(
    rf"(?P<sign>[+-]?) ?(?:{_CURRENCY} ?(?P<late_sign>-?))?"
    r"(?P<digits>[0-9.,][0-9., ']*?)(?P<no_decimals> ?[.,] ?(?:--?|=))?"
    rf"(?P<exponent>e[+-]?[0-9]{{1,2}})? ?(?:{_CURRENCY}\.?)?"
)
_TYPOGRAPHY = str.maketrans(
    {"−": "-", "–": "-", "—": "-", "’": "'", "\u200b": None, "\ufeff": None}
    | dict.fromkeys("\u200e\u200f\u202a\u202c\u202d")
)
_READINGS = {
    mark: re.compile(
        rf"(?P<whole>[0-9]*|[1-9][0-9]{{0,2}}(?P<gap>[ '{other}])[0-9]{{3}}(?:(?P=gap)[0-9]{{3}})*)"
        rf"(?:[{mark}](?P<decimals>[0-9]+))?"
    )
    for mark, other in ((",", "."), (".", ","))
}


class AmbiguousNumberError(InputError):
    """The text is a number with either decimal mark, and the two differ."""


def parse_number(text: str, *, decimal_mark: str | None = None) -> Decimal | None:
    """The number with the decimals that were written, or None for a blank.

    `decimal_mark` ("," or ".") settles "1,234" and "1.234". It does not overrule a text that has
    only one reading.
    """
    if _USUAL.fullmatch(text):
        return Decimal(text.replace(",", ".").replace(" ", ""))
    tidy = _tidy(text)
    if not tidy:
        return None
    if tidy in _FREE:
        return Decimal(0)
    readings = _readings(tidy)
    if not readings:
        raise InputError(_("“%(value)s” is not a number.") % {"value": quoted(text.strip())})
    if decimal_mark in readings:
        return readings[decimal_mark]
    if len(set(readings.values())) == 1:
        return next(iter(readings.values()))
    small, large = sorted(readings.values(), key=abs)
    # Any other number of decimals than three has only one reading.
    fraction = f"{small:f}0" if f"{small:f}"[-1] != "0" else f"{small.normalize():f}"
    raise AmbiguousNumberError(
        _("“%(value)s” can be read in two ways. Write either %(whole)s or %(fraction)s.")
        % {
            "value": quoted(text.strip()),
            "whole": f"{large:f}",
            "fraction": fraction.replace(".", "," if current_language() == "cs" else "."),
        }
    )


def is_number(text: str) -> bool:
    """Whether the text is a number in at least one reading."""
    if _USUAL.fullmatch(text):
        return True
    tidy = _tidy(text) if len(text) <= 2 * MAX_LENGTH else ""
    return tidy in _FREE or bool(_readings(tidy))


def decimal_marks_in(texts: Iterable[str]) -> set[str]:
    """The decimal marks that some of these numbers cannot be read without."""
    proven: set[str] = set()
    for text in set(texts):
        if "," in text or "." in text:
            readings = _readings(_tidy(text))
            if len(readings) == 1:
                proven.update(readings)
    return proven


def currencies_in(text: str) -> set[str]:
    """The codes of the currencies that the text names."""
    found = re.findall(rf"(?<![^\W\d]){_CURRENCY}(?![^\W\d])", _tidy(text))
    return {_SIGNS.get(name, name).upper() for name in found}


def other_currency_error(found: Iterable[str], expected: str) -> InputError:
    message = _("The amount is in %(found)s, but it must be in %(expected)s. Nothing is converted.")
    return InputError(message % {"found": ", ".join(sorted(found)), "expected": expected})


def from_float(value: float) -> Decimal:
    """A numeric cell as a spreadsheet shows it: 15 digits, so without binary noise."""
    text = f"{value:.15g}"
    if len(text) > 12 or "e" in text:
        # A difference such as 100.1 - 100 carries the noise of its larger operands.
        short = round(value, 6)
        if abs(value - short) < 1e-10:
            text = f"{short:.15g}"
        return Decimal(f"{Decimal(text):f}") if text.strip("-0") else Decimal(0)
    return Decimal(text) if value else Decimal(0)


def _tidy(text: str) -> str:
    text = unicodedata.normalize("NFC", text)
    return " ".join(text.translate(_TYPOGRAPHY).lower().split()).removeprefix("'")


def _readings(tidy: str) -> dict[str, Decimal]:
    """The value under each decimal mark with which the text is well formed."""
    dressed = _DRESSED.fullmatch(tidy) if len(tidy) <= MAX_LENGTH else None
    if not dressed or (dressed["sign"] and dressed["late_sign"]):
        return {}
    sign = dressed["sign"] or dressed["late_sign"] or ""
    found = {}
    for mark, pattern in _READINGS.items():
        parts = pattern.fullmatch(dressed["digits"].rstrip())
        if not parts or (dressed["no_decimals"] and parts["decimals"] and _is_whole(dressed, mark)):
            continue
        if dressed["exponent"] and parts["gap"]:
            continue
        whole = parts["whole"].replace(parts["gap"] or " ", "") or "0"
        value = Decimal(f"{sign}{whole}.{parts['decimals'] or ''}{dressed['exponent'] or ''}")
        found[mark] = Decimal(f"{value if value else abs(value):f}")
    return found


def _is_whole(dressed: re.Match[str], mark: str) -> bool:
    """The dash in "1.234,-" stands for the decimals; in "12,50,-" it is only a habit."""
    return len(dressed["digits"].rstrip().rpartition(mark)[2]) == 3
