"""Checks of company numbers, tax numbers, currency codes and checksums."""

import re
import unicodedata
from typing import Annotated

from offers.base.errors import InputError, quoted
from offers.base.language import gettext as _
from offers.base.values import CODE_LENGTH, check_text, checked


def check_ico(value: object) -> str:
    """A Czech company number, with the leading zeros that a spreadsheet dropped. May be blank."""
    written = "".join(check_text(value, CODE_LENGTH).split())
    if not written:
        return ""
    if not re.fullmatch(r"[0-9]{1,8}", written):
        raise InputError(
            _("“%(value)s” is not an IČO, which has eight digits.") % {"value": quoted(value)}
        )
    ico = written.zfill(8)
    total = sum(int(digit) * weight for digit, weight in zip(ico, range(8, 1, -1), strict=False))
    if (11 - total % 11) % 10 != int(ico[7]):
        raise InputError(
            _("The check digit of IČO %(value)s does not fit. Look for a typing error.")
            % {"value": ico}
        )
    return ico


def check_dic(value: object) -> str:
    """A tax number. One that starts with a known country's code must fit that country's rules."""
    written = "".join(check_text(value, CODE_LENGTH).split()).upper()
    if not written:
        return ""
    from stdnum.eu import vat

    if written[:2].lower() in vat.MEMBER_STATES | {"el"} and not vat.is_valid(written):
        raise InputError(
            _("DIČ %(value)s is not valid. Look for a typing error.") % {"value": quoted(written)}
        )
    if not re.match("[A-Z]{2}", written):
        raise InputError(_("A DIČ starts with the country's code, as in CZ12345679."))
    return written


def check_currency(value: object) -> str:
    code = check_text(value, CODE_LENGTH).strip().upper()
    if not re.fullmatch("[A-Z]{3}", code):
        raise InputError(
            _("“%(value)s” is not a currency code such as CZK or EUR.") % {"value": quoted(value)}
        )
    return code


def check_sha256(value: object) -> str:
    if not isinstance(value, str) or not re.fullmatch("[0-9a-f]{64}", value):
        raise InputError(_("“%(value)s” is not a SHA-256 checksum.") % {"value": quoted(value)})
    return value


Ico = Annotated[str, checked(check_ico)]
Dic = Annotated[str, checked(check_dic)]
Currency = Annotated[str, checked(check_currency)]
Sha256 = Annotated[str, checked(check_sha256)]


def name_key(name: str) -> str:
    """What is left of a name without its case, accents, spaces and punctuation."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", name.casefold()))) or name
