"""The tax administration's list of unreliable VAT payers."""

import re
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from typing import Literal

from offers.base.errors import InputError
from offers.base.values import check_day
from offers.registers.exchange import NotChecked, Reply, ask

Standing = Literal["unreliable", "not_unreliable", "not_listed"]
_STANDINGS: dict[str, Standing] = {
    "ANO": "unreliable",
    "NE": "not_unreliable",
    "NENALEZEN": "not_listed",
}
_NAMESPACE = "http://adis.mfcr.cz/rozhraniCRPDPH/"
_REQUEST = (
    '<?xml version="1.0" encoding="UTF-8"?>'
    '<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/"><s:Body>'
    f'<StatusNespolehlivyPlatceRequest xmlns="{_NAMESPACE}"><dic>%s</dic>'
    "</StatusNespolehlivyPlatceRequest></s:Body></s:Envelope>"
)
_HEADERS = {
    "Content-Type": "text/xml; charset=utf-8",
    "SOAPAction": f'"{_NAMESPACE}getStatusNespolehlivyPlatce"',
}


@dataclass(frozen=True)
class Payer:
    standing: Standing
    unreliable_since: date | None
    reply: Reply


def find_payer(address: str, dic: str) -> Payer:
    from defusedxml.ElementTree import ParseError, fromstring

    digits = dic.removeprefix("CZ")
    if not re.fullmatch("[0-9]{8,10}", digits):
        raise ValueError(dic)
    reply = ask(address, method="POST", content=_REQUEST % digits, headers=_HEADERS)
    if reply.status != 200:
        raise NotChecked("error", reply)
    try:
        root = fromstring(reply.body, forbid_dtd=True)
    except (ParseError, ValueError, LookupError):
        raise NotChecked("odd", reply) from None
    codes = [status.get("statusCode") for status in root.iter(f"{{{_NAMESPACE}}}status")]
    if codes != ["0"]:
        raise NotChecked("error" if codes else "odd", reply)
    payers = list(root.iter(f"{{{_NAMESPACE}}}statusPlatceDPH"))
    if len(payers) != 1:
        raise NotChecked("odd", reply)
    if payers[0].get("dic", "").removeprefix("CZ") != digits:
        raise NotChecked("other_subject", reply)
    if not (standing := _STANDINGS.get(payers[0].get("nespolehlivyPlatce"))):
        raise NotChecked("odd", reply)
    since = None
    with suppress(InputError):
        if standing == "unreliable":
            since = check_day(payers[0].get("datumZverejneniNespolehlivosti", "")[:10])
    return Payer(standing, since, reply)
