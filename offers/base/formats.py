"""How numbers are written for people and for programs. Nothing here rounds."""

from decimal import Decimal

from offers.base.language import current_language

HARD_SPACE = "\u00a0"
_CZECH = str.maketrans({",": HARD_SPACE, ".": ","})


def plain(value: Decimal) -> str:
    """For files and JSON: every digit, and never an exponent."""
    return f"{value:f}"


def number(value: Decimal | int, places: int = 0) -> str:
    """73 441,91 or 73,441.91, with all the value's decimals and at least `places` of them."""
    whole, _, decimals = f"{Decimal(value):,f}".partition(".")
    decimals = decimals.ljust(places, "0")
    text = f"{whole}.{decimals}" if decimals else whole
    text = text.replace("-", "−")
    return text.translate(_CZECH) if current_language() == "cs" else text


def currency_sign(currency: str) -> str:
    return "Kč" if currency == "CZK" and current_language() == "cs" else currency


def money(value: Decimal | int, currency: str = "CZK") -> str:
    """73 441,91 Kč or 73,441.91 CZK."""
    return f"{number(value, 2)}{HARD_SPACE}{currency_sign(currency)}"


def percent(value: Decimal | int) -> str:
    return f"{number(value)}{HARD_SPACE}%"
