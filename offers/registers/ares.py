"""ARES, the register of economic subjects. Any field of its reply may be missing."""

import re
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from typing import Any, Literal

from offers.base import jsonfile
from offers.base.errors import InputError
from offers.base.identifiers import check_dic
from offers.base.values import NAME_LENGTH, check_day, check_text
from offers.registers.exchange import NotChecked, Reply, ask

Entry = Literal["active", "none", "ended", "unknown", "not_stated"]
_ENTRIES: dict[str, Entry] = {"AKTIVNI": "active", "NEEXISTUJICI": "none", "ZANIKLY": "ended"}


@dataclass(frozen=True, kw_only=True)
class Company:
    ico: str
    name: str
    address: str
    dic: str
    group_dic: str
    dissolved_on: date | None
    registrations: dict[str, Any]
    reply: Reply

    def entry(self, source: str) -> Entry:
        """Its state in one of the registers that ARES gathers, such as "Vr" or "Dph"."""
        value = self.registrations.get(f"stavZdroje{source}")
        return "not_stated" if value is None else _ENTRIES.get(str(value), "unknown")

    @property
    def vat_dic(self) -> str:
        """The number under which it would pay VAT: a group's, or its own. Blank if unknown."""
        group = self.entry("SkDph")
        if group == "active":
            return self.group_dic
        alone = group in ("none", "ended") or (
            group == "not_stated" and self.entry("Dph") == "active"
        )
        return self.dic if alone else ""

    @property
    def pays_vat(self) -> bool | None:
        entries = {self.entry("Dph"), self.entry("SkDph")}
        if "active" in entries:
            return True
        return False if entries <= {"none", "ended"} else None


def find_company(address: str, ico: str) -> Company:
    if not re.fullmatch("[0-9]{8}", ico):
        raise ValueError(ico)
    reply = ask(address, path=ico, headers={"Accept": "application/json"})
    if reply.status != 200:
        unknown = reply.status == 404 and b"NENALEZENO" in reply.body
        raise NotChecked("unknown" if unknown else "error", reply)
    try:
        record = _object(jsonfile.parse(reply.body))
        dissolved = record.get("datumZaniku")
        dissolved_on = None if dissolved is None else check_day(dissolved)
    except (InputError, OverflowError):
        raise NotChecked("odd", reply) from None
    if record.get("ico") != ico:
        raise NotChecked("other_subject" if _line(record.get("ico")) else "odd", reply)
    return Company(
        ico=ico,
        name=_line(record.get("obchodniJmeno")),
        address=_line(_object(record.get("sidlo")).get("textovaAdresa")),
        dic=_dic(record.get("dic")),
        group_dic=_dic(record.get("dicSkDph")),
        dissolved_on=dissolved_on,
        registrations=_object(record.get("seznamRegistraci")),
        reply=reply,
    )


def _object(value: object) -> dict[str, Any]:
    return value if isinstance(value, dict) else {}


def _line(value: object) -> str:
    with suppress(InputError):
        if isinstance(value, str):
            return check_text(" ".join(value.split()), NAME_LENGTH)
    return ""


def _dic(value: object) -> str:
    with suppress(InputError):
        if found := re.fullmatch("(?:CZ)?([0-9]{8,10})", _line(value)):
            return check_dic(f"CZ{found[1]}")
    return ""
