"""The Czech National Bank's daily exchange rates."""

import re
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from offers.evaluation.exchange_rates import Quote
from offers.registers.exchange import NotChecked, ask

_TITLE = re.compile(r"([0-9]{2})\.([0-9]{2})\.([0-9]{4}) +#[0-9]+")
_HEADER = "země|měna|množství|kód|kurz"
_ROW = re.compile(r"[^|]*\|[^|]*\|(10{0,6})\|([A-Z]{3})\|([0-9]{1,6},[0-9]{3})")


@dataclass(frozen=True)
class RateList:
    day: date
    """The list's own date. For a day with no list the bank sends the last one before it."""
    quotes: dict[str, Quote]


def find_rates(address: str, day: date) -> RateList:
    reply = ask(address, params={"date": f"{day:%d.%m.%Y}"})
    if reply.status != 200:
        raise NotChecked("error", reply)
    try:
        rates = _read(reply.body.decode("utf-8-sig"))
    except ValueError:
        raise NotChecked("odd", reply) from None
    if rates.day > day:
        raise NotChecked("odd", reply)
    return rates


def _read(text: str) -> RateList:
    title, header, *rows = text.strip().splitlines()
    dated = _TITLE.fullmatch(title.strip())
    if not dated or header.strip() != _HEADER or not rows:
        raise ValueError(title)
    quotes = {"CZK": Quote(1, Decimal(1))}
    for row in rows:
        found = _ROW.fullmatch(row.strip())
        if not found or found[2] in quotes or not (crowns := Decimal(found[3].replace(",", "."))):
            raise ValueError(row)
        quotes[found[2]] = Quote(int(found[1]), crowns)
    return RateList(date(int(dated[3]), int(dated[2]), int(dated[1])), quotes)
