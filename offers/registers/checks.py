"""What the registers say about one company. Only a plain answer about it is ever clear."""

import re
from dataclasses import dataclass
from datetime import date
from typing import Literal

from offers.base.identifiers import name_key
from offers.registers.ares import Company, find_company
from offers.registers.exchange import Failure, NotChecked, Reply
from offers.registers.vat_payers import Standing, find_payer

Question = Literal["name", "dissolution", "liquidation", "insolvency", "vat"]
Outcome = Literal[
    Failure,
    Standing,
    "same_name",
    "other_name",
    "exists",
    "dissolved",
    "entry_ended",
    "no_liquidation",
    "liquidation",
    "no_insolvency",
    "insolvency",
    "past_insolvency",
    "not_stated",
    "no_dic",
    "conflicting",
]
State = Literal["clear", "look", "found", "no_payer", "not_checked"]

_OF_ARES: tuple[Question, ...] = ("name", "dissolution", "liquidation", "insolvency")
_STATES: dict[State, tuple[Outcome, ...]] = {
    "clear": ("same_name", "exists", "no_liquidation", "no_insolvency", "not_unreliable"),
    "look": ("other_name", "entry_ended", "insolvency", "past_insolvency"),
    "found": ("dissolved", "liquidation", "unreliable"),
    "no_payer": ("not_listed",),
}


@dataclass(frozen=True)
class Answer:
    question: Question
    outcome: Outcome
    reply: Reply | None = None
    detail: str = ""
    """The registered name, or the DIČ that was asked about."""
    since: date | None = None


def state_of(outcome: str) -> State:
    return next((state for state, each in _STATES.items() if outcome in each), "not_checked")


def check_company(*, name: str, ico: str, ares: str, vat_payers: str) -> list[Answer]:
    """An answer to each question. `ares` and `vat_payers` are the registers' addresses."""
    try:
        company = find_company(ares, ico)
    except NotChecked as failure:
        failed = [Answer(question, failure.cause, failure.reply) for question in _OF_ARES]
        return [*failed, Answer("vat", "no_dic")]
    return [_name(company, name), *standing_of(company), _vat(company, vat_payers)]


def standing_of(company: Company) -> list[Answer]:
    return [
        Answer("dissolution", _dissolution(company), company.reply, since=company.dissolved_on),
        Answer("liquidation", _liquidation(company), company.reply),
        Answer("insolvency", _insolvency(company), company.reply),
    ]


def _name(company: Company, recorded: str) -> Answer:
    """A mistyped IČO can be another company's, whose clean record would prove nothing."""
    if not company.name:
        return Answer("name", "not_stated", company.reply)
    same = name_key(company.name) == name_key(recorded)
    return Answer("name", "same_name" if same else "other_name", company.reply, company.name)


def _dissolution(company: Company) -> Outcome:
    if company.dissolved_on:
        return "dissolved"
    entries = {company.entry(source) for source in ("Vr", "Res", "Ros")}
    if "ended" in entries:
        return "entry_ended"
    # A trade licence shows that its holder exists, but its end shows nothing.
    exists = "unknown" not in entries and "active" in {*entries, company.entry("Rzp")}
    return "exists" if exists else "not_stated"


def _liquidation(company: Company) -> Outcome:
    if not company.name:
        return "not_stated"
    return "liquidation" if re.search(r"(?i)\bv ?likv", company.name) else "no_liquidation"


def _insolvency(company: Company) -> Outcome:
    register, bankrupts = company.entry("Ir"), company.entry("Ceu")
    if "active" in (register, bankrupts):
        return "insolvency"
    if "ended" in (register, bankrupts):
        return "past_insolvency"
    return "no_insolvency" if register == "none" and bankrupts != "unknown" else "not_stated"


def _vat(company: Company, address: str) -> Answer:
    if not (dic := company.vat_dic):
        return Answer("vat", "no_dic")
    try:
        payer = find_payer(address, dic)
    except NotChecked as failure:
        return Answer("vat", failure.cause, failure.reply, dic)
    if payer.standing == "not_listed" and company.pays_vat is not False:
        return Answer("vat", "conflicting", payer.reply, dic)
    return Answer("vat", payer.standing, payer.reply, dic, payer.unreliable_since)
