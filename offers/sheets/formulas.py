"""The arithmetic of `offers.evaluation.pricing` as spreadsheet formulas.

The price form and the audit sheet share it. Arguments are cell addresses or other expressions.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from decimal import Decimal

from offers.base.formats import plain
from offers.base.language import pgettext
from offers.base.values import DECIMALS
from offers.evaluation.tender import Entry, Period, Tender


def per_name(per: Period) -> str:
    """How often a row is paid, as the column that the sums test has it."""
    return pgettext("period", "monthly") if per == "month" else pgettext("period", "once")


def vat_rate(tender: Tender, entry: Entry) -> Decimal:
    return tender.vat_rate if entry.vat_rate is None else entry.vat_rate


def literal(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'


def less_percent(amount: str, percent: str) -> str:
    """The rounding only removes the error of floats from the difference."""
    return f"{amount}*ROUND(100-{percent},{DECIMALS})/100"


def call_cost(seconds: str, minute: str, second: str, first: str, step: str) -> str:
    further = f"ROUNDUP(MAX({seconds}-{first},0)/{step},0)*{step}"
    per_second = f'IF({second}="",{minute}/60,{second})'
    return f"IF({seconds}=0,0,{minute}*{first}/60+{further}*{per_second})"


@dataclass(frozen=True)
class Rows:
    """The rows from `first` to `last`, and the letters of the columns that their sums need."""

    amount: str
    per: str
    rate: str
    months: str
    first: int
    last: int

    def part(self, first: int, last: int) -> "Rows":
        return replace(self, first=first, last=last)

    def net(self, period: Period) -> str:
        return f"ROUND(SUMPRODUCT({self._times(period)},{self._range(self.amount)}),2)"

    def vat_by_rate(self, period: Period, rates: Iterable[Decimal]) -> str:
        return "+".join(
            f"ROUND(ROUND(SUMPRODUCT(({self._range(self.rate)}={rate})*{self._times(period)},"
            f"{self._range(self.amount)}),2)*{rate}/100,2)"
            for rate in map(plain, sorted(set(rates)))
        )

    def vat_by_line(self, period: Period) -> str:
        net = f"{self._range(self.amount)}*{self._times(period)}"
        return f"SUMPRODUCT(ROUND({net}*{self._range(self.rate)}/100,2))"

    def _times(self, period: Period) -> str:
        monthly = f'({self._range(self.per)}="{per_name("month")}")'
        return f"(1*{monthly})" if period == "month" else f"(1+{monthly}*({self.months}-1))"

    def _range(self, column: str) -> str:
        return f"{column}{self.first}:{column}{self.last}"
