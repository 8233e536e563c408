"""How a call's length is billed: a first block, and then whole steps."""

import re
from typing import Annotated, NamedTuple

from offers.base.errors import InputError, quoted
from offers.base.language import gettext as _
from offers.base.values import checked

_RULE = re.compile(r"\s*([0-9]{1,4})\s*\+\s*([0-9]{1,4})\s*")


class Billing(NamedTuple):
    first: int
    step: int

    @classmethod
    def parse(cls, rule: object) -> "Billing":
        match = _RULE.fullmatch(rule) if isinstance(rule, str) else None
        if not match or not int(match[2]):
            raise InputError(
                _(
                    "“%(value)s” is not a billing rule. Write the first block and the step in "
                    "seconds, as in 60+1."
                )
                % {"value": quoted(rule)}
            )
        return cls(int(match[1]), int(match[2]))

    def further(self, seconds: int) -> int:
        """The billed seconds after the first block."""
        return -(-max(seconds - self.first, 0) // self.step) * self.step

    def billed(self, seconds: int) -> int:
        return self.first + self.further(seconds) if seconds else 0

    def __str__(self) -> str:
        return f"{self.first}+{self.step}"


def check_billing(rule: object) -> str:
    return str(Billing.parse(rule))


BillingRule = Annotated[str, checked(check_billing)]
