"""The values that files, forms and models accept, and their limits.

Each check is a plain function, so that a model field can call it, and an annotated type, so that
a dataclass read by `jsonfile` gets it.
"""

import re
from collections.abc import Callable
from datetime import date, datetime
from decimal import Decimal, InvalidOperation
from functools import partial
from typing import Annotated
from zoneinfo import ZoneInfo

from pydantic import PlainSerializer, PlainValidator

from offers.base.errors import InputError, quoted
from offers.base.formats import number, plain
from offers.base.language import gettext as _

WHOLE_DIGITS = 12
DECIMALS = 6
CODE_LENGTH = 100
NAME_LENGTH = 1000
TEXT_LENGTH = 20_000
YEARS = range(1990, 2200)
PRAGUE = ZoneInfo("Europe/Prague")

_NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?")
_USUAL_NUMBER = re.compile(rf"[0-9]{{1,{WHOLE_DIGITS}}}(\.[0-9]{{1,{DECIMALS}}})?")
_UNPRINTABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def check_signed(value: object) -> Decimal:
    """A number within the limits, with the digits that it was written with."""
    if isinstance(value, str) and _USUAL_NUMBER.fullmatch(value):
        return Decimal(value)
    shown = {"value": quoted("null" if value is None else value)}
    written = str(value).strip() if isinstance(value, str | int | Decimal) else ""
    try:
        exact = Decimal(written if _NUMBER.fullmatch(written) else "?")
    except InvalidOperation:
        raise InputError(
            _("“%(value)s” is not a number. Write digits with a decimal point, as in 3999.50.")
            % shown
        ) from None
    if exact and exact.adjusted() >= WHOLE_DIGITS:
        raise InputError(
            _("%(value)s has more than %(limit)s digits before the decimal point.")
            % {**shown, "limit": WHOLE_DIGITS}
        )
    places = min(max(-int(exact.as_tuple().exponent), 0), DECIMALS)
    kept = exact.quantize(Decimal(1).scaleb(-places))
    if kept != exact:
        raise InputError(
            _("%(value)s has more than %(limit)s decimal places.") % {**shown, "limit": DECIMALS}
        )
    return kept if kept else abs(kept)


def check_amount(value: object) -> Decimal:
    amount = check_signed(value)
    if amount < 0:
        raise InputError(_("%(value)s is negative.") % {"value": quoted(value)})
    return amount


def check_positive(value: object) -> Decimal:
    amount = check_amount(value)
    if not amount:
        raise InputError(_("The value must be greater than zero."))
    return amount


def check_percent(value: object) -> Decimal:
    amount = check_amount(value)
    if amount > 100:
        raise InputError(_("%(value)s is more than 100 per cent.") % {"value": quoted(value)})
    return amount


def check_whole(value: object, least: int, most: int) -> int:
    amount = check_signed(value)
    if amount != int(amount) or not least <= amount <= most:
        raise InputError(
            _("%(value)s is not a whole number from %(least)s to %(most)s.")
            % {"value": quoted(value), "least": number(least), "most": number(most)}
        )
    return int(amount)


def check_text(value: object, limit: int = TEXT_LENGTH, required: bool = False) -> str:
    if isinstance(value, str) and value.strip() and len(value) <= limit and value.isprintable():
        return value
    if isinstance(value, bool) or not isinstance(value, str | int | Decimal):
        raise InputError(_("Text is expected here."))
    text = str(value)
    if required and not text.strip():
        raise InputError(_("This must not be empty."))
    if len(text) > limit:
        raise InputError(_("The text is longer than %(limit)s characters.") % {"limit": limit})
    if _UNPRINTABLE.search(text):
        raise InputError(_("“%(value)s” contains a control character.") % {"value": quoted(text)})
    return text


def check_moment(value: object) -> datetime:
    """A date and time in Prague, which is also the zone of one that names none."""
    try:
        moment = datetime.fromisoformat(str(value))
    except ValueError:
        moment = datetime.min
    if moment.year not in YEARS or isinstance(value, int):
        raise InputError(
            _("“%(value)s” is not a date from %(first)s to %(last)s written as 2026-03-31.")
            % {"value": quoted(value), "first": YEARS[0], "last": YEARS[-1]}
        )
    local = moment.astimezone(PRAGUE) if moment.tzinfo else moment.replace(tzinfo=PRAGUE)
    # A fixed offset, because two times in one named zone compare by their clock faces.
    return datetime.fromisoformat(local.isoformat())


def check_day(value: object) -> date:
    return check_moment(value).date()


def whole(least: int, most: int) -> PlainValidator:
    """Annotates an int: `Annotated[int, whole(1, 600)]`."""
    return checked(partial(check_whole, least=least, most=most))


def checked(check: Callable[[object], object]) -> PlainValidator:
    """Annotates a type with a check that takes the value alone."""
    return PlainValidator(lambda value: check(value))


_AS_STRING = PlainSerializer(plain, return_type=str)

Signed = Annotated[Decimal, checked(check_signed), _AS_STRING]
Amount = Annotated[Decimal, checked(check_amount), _AS_STRING]
Positive = Annotated[Decimal, checked(check_positive), _AS_STRING]
Percent = Annotated[Decimal, checked(check_percent), _AS_STRING]
Code = Annotated[str, checked(partial(check_text, limit=CODE_LENGTH, required=True))]
Title = Annotated[str, checked(partial(check_text, limit=NAME_LENGTH, required=True))]
Name = Annotated[str, checked(partial(check_text, limit=NAME_LENGTH))]
Text = Annotated[str, checked(check_text)]
Day = Annotated[date, checked(check_day), PlainSerializer(date.isoformat, return_type=str)]
Moment = Annotated[
    datetime, checked(check_moment), PlainSerializer(datetime.isoformat, return_type=str)
]
