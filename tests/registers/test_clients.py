import gzip
from datetime import date
from decimal import Decimal

import pytest

from offers.evaluation.exchange_rates import rate_between
from offers.registers import ares, cnb, exchange, vat_payers
from offers.registers.checks import check_company, state_of
from offers.registers.exchange import MAX_BYTES, NotChecked
from tests.registers.mock import ALFA, ALFA_NAME, BETA, GROUP, RATES, company, dripping, payer, sent

SUNDAY = date(2026, 3, 22)
CLIENTS = {
    f"/ares/{ALFA}": lambda mock: ares.find_company(mock.ares, ALFA),
    f"/vat/{ALFA}": lambda mock: vat_payers.find_payer(mock.vat, f"CZ{ALFA}"),
    "/cnb": lambda mock: cnb.find_rates(mock.cnb, SUNDAY),
}


def cause_of(mock, path, reply):
    mock.replies[path] = reply
    with pytest.raises(NotChecked) as raised:
        CLIENTS[path](mock)
    return raised.value.cause


def answers(mock):
    found = check_company(
        name="ALFA fiktivní, s. r. o.", ico=ALFA, ares=mock.ares, vat_payers=mock.vat
    )
    return {answer.question: answer.outcome for answer in found}


def test_no_address_is_set_unless_a_test_starts_a_mock(settings):
    assert (settings.ARES_URL, settings.VAT_PAYERS_URL, settings.CNB_URL) == ("", "", "")
    found = check_company(name=ALFA_NAME, ico=ALFA, ares="", vat_payers="")
    assert [answer.outcome for answer in found] == [*["no_address"] * 4, "no_dic"]


@pytest.mark.parametrize("path", CLIENTS)
def test_a_broken_reply_is_not_checked(mock_registers, path):
    good = mock_registers.replies[path]
    cases = {
        "empty": (b"", "odd"),
        "a proxy's page": (b"<html><body>Sign in</body></html>", "odd"),
        "not text": (b"\xff\xfe\x00\x81", "odd"),
        "nested": (b"[" * 100_000, "odd"),
        "cut": (good[:-3], "odd"),
        "shorter than promised": (sent(good, Content_Length=len(good) + 9), "unreachable"),
        "hung up": (lambda handler: None, "unreachable"),
        "oversized": (good + b" " * MAX_BYTES, "too_large"),
        "oversized once unpacked": (
            sent(gzip.compress(good + b" " * 10 * MAX_BYTES), Content_Encoding="gzip"),
            "too_large",
        ),
        "packed and cut": (sent(gzip.compress(good)[:-8], Content_Encoding="gzip"), "odd"),
        "packed otherwise": (sent(good, Content_Encoding="br"), "odd"),
        "error": (sent(good, 500), "error"),
        "wrong address": (sent(b"Not found", 404), "error"),
        "redirect": (sent(good, 302, Location="/moved"), "error"),
    }
    found = {name: cause_of(mock_registers, path, reply) for name, (reply, _) in cases.items()}
    assert found == {name: cause for name, (_, cause) in cases.items()}
    assert len(mock_registers.asked) == len(cases)


@pytest.mark.parametrize("path", CLIENTS)
def test_a_silent_or_dripping_reply_is_given_up(mock_registers, monkeypatch, path):
    monkeypatch.setattr(exchange, "SECONDS", 0.25)
    for reply in (
        lambda handler: handler.server.over.wait(),
        dripping(b"HTTP/1.0 200 OK\r\nX-Header: "),
        dripping(b"HTTP/1.0 200 OK\r\n\r\n"),
    ):
        assert cause_of(mock_registers, path, reply) == "too_slow"


def test_a_sound_company_is_clear_even_in_a_packed_reply(mock_registers):
    mock_registers.replies[f"/ares/{ALFA}"] = sent(
        gzip.compress(company()), Content_Encoding="gzip"
    )
    assert [state_of(each) for each in answers(mock_registers).values()] == ["clear"] * 5


@pytest.mark.parametrize(
    ("record", "question", "outcome", "state"),
    [
        (company(datumZaniku="2025-01-31"), "dissolution", "dissolved", "found"),
        (company(datumZaniku="soon"), "dissolution", "odd", "not_checked"),
        (company(entries={"Vr": "ZANIKLY"}), "dissolution", "entry_ended", "look"),
        (company(entries={"Res": "JINY"}), "dissolution", "not_stated", "not_checked"),
        (company(seznamRegistraci=[]), "dissolution", "not_stated", "not_checked"),
        (
            company(obchodniJmeno="Alfa s.r.o. V\xa0LIKVIDACI"),
            "liquidation",
            "liquidation",
            "found",
        ),
        (company(obchodniJmeno=None), "liquidation", "not_stated", "not_checked"),
        (company(obchodniJmeno="Jiná Fiktivní a.s."), "name", "other_name", "look"),
        (company(entries={"Ir": "AKTIVNI"}), "insolvency", "insolvency", "look"),
        (company(entries={"Ceu": "AKTIVNI"}), "insolvency", "insolvency", "look"),
        (company(entries={"Ir": "ZANIKLY"}), "insolvency", "past_insolvency", "look"),
        (company(entries={"Ir": None}), "insolvency", "not_stated", "not_checked"),
        (company(entries={"Ceu": ["?"]}), "insolvency", "not_stated", "not_checked"),
        (company(BETA), "insolvency", "other_subject", "not_checked"),
        (sent(b'{"kod":"NENALEZENO"}', 404), "dissolution", "unknown", "not_checked"),
        (company(entries={"SkDph": "AKTIVNI"}), "vat", "no_dic", "not_checked"),
        (company(entries={"SkDph": "JINY"}), "vat", "no_dic", "not_checked"),
        (company(dic="<dic>"), "vat", "no_dic", "not_checked"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_ares_says(mock_registers, record, question, outcome, state):
    mock_registers.replies[f"/ares/{ALFA}"] = record
    assert (answers(mock_registers)[question], state_of(outcome)) == (outcome, state)


def test_what_the_list_of_payers_says(mock_registers):
    for reply, outcome, state in [
        (payer(f"CZ{ALFA}", "ANO"), "unreliable", "found"),
        (payer(standing="NENALEZEN"), "conflicting", "not_checked"),
        (payer(standing="SNAD"), "odd", "not_checked"),
        (payer(BETA), "other_subject", "not_checked"),
        (payer(status="2"), "error", "not_checked"),
        (b'<!DOCTYPE x [<!ENTITY no "NE">]>' + payer(standing="&no;"), "odd", "not_checked"),
        (b'<?xml version="1.0" encoding="none"?>' + payer(), "odd", "not_checked"),
    ]:
        mock_registers.replies[f"/vat/{ALFA}"] = reply
        assert (answers(mock_registers)["vat"], state_of(outcome)) == (outcome, state)
    mock_registers.replies[f"/vat/{ALFA}"] = payer(standing="NENALEZEN")
    mock_registers.replies[f"/ares/{ALFA}"] = company(entries={"Dph": "ZANIKLY"})
    assert state_of(answers(mock_registers)["vat"]) == "no_payer"


def test_a_member_of_a_vat_group_is_asked_about_under_the_groups_number(mock_registers):
    member = company(entries={"Dph": "ZANIKLY", "SkDph": "AKTIVNI"}, dicSkDph=GROUP)
    mock_registers.replies |= {f"/ares/{ALFA}": member, f"/vat/{GROUP[2:]}": payer(GROUP, "ANO")}
    assert answers(mock_registers)["vat"] == "unreliable"


def test_rates_are_for_one_unit_and_carry_the_lists_own_day(mock_registers):
    rates = cnb.find_rates(mock_registers.cnb, SUNDAY)
    assert (mock_registers.asked, rates.day) == (["/cnb?date=22.03.2026"], date(2026, 3, 20))
    for bid, tender, rate, rounded in [
        ("EUR", "CZK", "24.170", False),
        ("HUF", "CZK", "0.06543", False),
        ("USD", "EUR", "0.889532", True),
        ("CZK", "EUR", "0.041374", True),
        ("EUR", "HUF", "369.402415", True),
    ]:
        assert rate_between(rates.quotes[bid], rates.quotes[tender]) == (Decimal(rate), rounded)


def test_an_odd_list_of_rates_is_refused(mock_registers):
    for old, new in [
        ("20.03.", "23.03."),
        ("20.03.", "31.02."),
        ("24,170", "0,000"),
        ("|100|", "|0|"),
        ("USD", "EUR"),
        ("kód|kurz", "kurz|kód"),
    ]:
        assert cause_of(mock_registers, "/cnb", RATES.replace(old, new).encode()) == "odd"
