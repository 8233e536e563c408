"""Exact arithmetic and the one rounding."""

import decimal
from contextlib import AbstractContextManager
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

ZERO = Decimal("0.00")

# Wide enough that no product or sum of accepted values loses a digit.
_EXACT = decimal.Context(prec=100, rounding=decimal.ROUND_HALF_UP)
_STEPS = [Decimal(1).scaleb(-places) for places in range(19)]


def exactly() -> AbstractContextManager[decimal.Context]:
    """Within this context, adding and multiplying decimals never rounds."""
    return decimal.localcontext(_EXACT)


def rounded(
    value: Decimal | Fraction, places: int = 2, mode: str = decimal.ROUND_HALF_UP
) -> Decimal:
    """Round half up, or by another of `decimal`'s modes. Pass a quotient as a Fraction."""
    if not isinstance(value, Decimal):
        # One digit more decides the rounding; a last digit of 1 stands for whatever follows it.
        digits, rest = divmod(abs(value.numerator) * 10 ** (places + 1), value.denominator)
        sign = "-" if value < 0 else ""
        value = Decimal(f"{sign}{digits}{int(rest > 0)}E-{places + 2}")
    result = value.quantize(_STEPS[places], mode, _EXACT)
    return result if result else result.copy_abs()


@dataclass(frozen=True)
class Price:
    """An amount with its VAT. The gross is derived, so the three always agree."""

    net: Decimal = ZERO
    vat: Decimal = ZERO

    @property
    def gross(self) -> Decimal:
        return _EXACT.add(self.net, self.vat)
