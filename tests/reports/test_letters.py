from dataclasses import replace
from datetime import date, datetime
from io import BytesIO

import docx
import pytest
from django.utils import translation

from offers.base.errors import InputError
from offers.base.values import PRAGUE
from offers.evaluation.contracting import Step
from offers.reports import letters
from offers.reports.front import Issue
from offers.reports.request_letter import request_letter
from offers.reports.written_report import asked_of
from tests.factories import case, one_item
from tests.reports.samples import docx_text, evaluated, furniture, uneven_bids

ISSUE = Issue(1, datetime(2026, 3, 12, 10, tzinfo=PRAGUE))


def every_letter(data, issue=ISSUE):
    evaluation = evaluated(data)
    tender, excluded = evaluation.tender, evaluation.bids["C"]
    request = excluded.bid.qualification.clarifications[0]
    with translation.override("cs"):
        contents = {
            "selection": letters.selection_notice(evaluation, issue),
            "written": letters.written_report(evaluation, issue),
            "clarification": letters.clarification_request(tender, excluded.bid, request),
            "low_price": letters.clarification_request(
                tender, excluded.bid, replace(request, kind="low_price")
            ),
            "exclusion": letters.exclusion_notice(tender, excluded),
            "declaration": letters.conflict_declaration(tender, tender.committee[0]),
        }
    return {name: docx_text(content) for name, content in contents.items()}


def test_each_letter_has_what_the_act_asks_of_it():
    data = furniture(
        conclusion={"subcontractors": "Doprava <Kos> & syn", "why_undivided": "Jednotný vzhled."}
    )
    data["committee"][2]["declaration"] = {
        "made_on": "2026-03-02",
        "conflict": "Bratr u Bety.",
        "measure": "Nehodnotí.",
        "recused": True,
    }
    expected = {
        "selection": [
            "§ 123",
            "Alfa nábytek (fiktivní), IČO 12345679",
            "148 120,25 Kč",
            "Výpis z obchodního rejstříku",
            "do 15 dnů",
            "verze 1",
        ],
        "written": [
            "§ 217",
            "Otevřené řízení",
            "153 193,35 Kč",
            "Cena stolu […] Kč nebyla ani na žádost objasněna",
            "Doprava <Kos> & syn",
            "Bratr u Bety.",
            "Nehodnotí.",
            "Jednotný vzhled.",
        ],
        "clarification": ["§ 46", "Gama stoly", "Objasněte cenu stolu", "10. 3. 2026"],
        "low_price": [
            "§ 113",
            "mimořádně nízká. Objasněte cenu",
            "V písemném zdůvodnění",
            "pracovněprávních předpisů",
            "neoprávněnou veřejnou podporu",
        ],
        "exclusion": ["§ 48", "neobjasnil", "nebyla ani na žádost objasněna", "námitky"],
        "declaration": ["§ 44", "Jana Fiktivní", "nejsem ve střetu zájmů", "Beta interiéry"],
    }
    texts = every_letter(data)
    assert [
        (name, words) for name in expected for words in expected[name] if words not in texts[name]
    ] == []
    assert not any("NÁVRH" in text for text in texts.values())


@pytest.mark.parametrize(
    "procedure", [{"kind": "small_scale"}, {"kind": "open", "started_on": "2012-02-01"}]
)
def test_letters_outside_the_act_cite_no_section_and_drafts_are_marked(procedure):
    texts = every_letter(furniture(procedure=procedure), issue=None)
    assert not any("§" in text or "námitky" in text for text in texts.values())
    assert {name for name, text in texts.items() if "NÁVRH" in text} == {"selection", "written"}


def test_a_notice_needs_its_decision():
    tie = evaluated(one_item("5", "5"))
    with pytest.raises(InputError, match="No supplier can be selected"):
        letters.selection_notice(tie, None)
    with pytest.raises(InputError, match="not excluded"):
        letters.exclusion_notice(tie.tender, tie.bids["A"])


@pytest.mark.parametrize("letter", [letters.selection_notice, letters.written_report])
def test_a_letter_explains_converted_and_stated_prices_and_keeps_a_late_one_back(letter):
    text = docx_text(letter(evaluated(uneven_bids()), ISSUE))
    assert "Supplier A is evaluated on the total that it states, 110.00" in text
    assert "Supplier B is in EUR, converted at the rate of 25" in text
    assert "94.10" not in text


def test_a_cancelled_tender_selects_nobody():
    evaluation = evaluated(one_item("5", "6", conclusion={"why_cancelled": "No funds."}))
    with pytest.raises(InputError, match="to be cancelled"):
        letters.selection_notice(evaluation, ISSUE)
    text = docx_text(letters.written_report(evaluation, ISSUE))
    assert "of the procedure The procedure is to be cancelled" in text and "No funds." in text
    assert "after signing" not in text


def test_a_signature_after_a_table_takes_the_last_row_to_its_page():
    content = letters.selection_notice(evaluated(one_item("5", "6")), ISSUE)
    rows = docx.Document(BytesIO(content)).tables[-1].rows
    kept = [row.cells[0].paragraphs[0].paragraph_format.keep_with_next for row in rows]
    assert kept == [True, False, True]


BANS = (
    "before the time for objections",
    "is delivered to the objector",
    "refuses timely",
    "60 days",
)


@pytest.mark.parametrize(
    ("kind", "bans"),
    [("open", BANS), ("simplified", BANS), ("dynamic_call_off", BANS[3:]), ("small_scale", ())],
)
def test_a_notice_names_each_ban_on_signing_that_binds(kind, bans):
    evaluation = evaluated(one_item("5", "6", procedure={"kind": kind}))
    text = docx_text(letters.selection_notice(evaluation, ISSUE))
    assert tuple(ban for ban in BANS if ban in text) == bans


def test_a_simplified_notice_gives_its_own_reasons_and_offers_a_look_at_the_report():
    evaluation = evaluated(furniture(procedure={"kind": "simplified"}))
    text = docx_text(letters.selection_notice(evaluation, ISSUE))
    assert "IČO 12345679" in text and "10 × 24 / 36" in text and "§ 53(6)" in text
    assert "Enclosure" not in text and "4,137.19" not in text
    alone = evaluated(one_item("5", procedure={"kind": "simplified"}))
    assert "§ 246" not in docx_text(letters.selection_notice(alone, ISSUE))


ALWAYS = ["subject", "contract_price", "subcontractors", "why_not_electronic", "other_conflicts"]


@pytest.mark.parametrize(
    ("kind", "more", "also"),
    [
        ("simplified", {}, set()),
        ("open", {}, {"why_undivided"}),
        ("negotiated_with_notice", {}, {"why_undivided", "why_negotiated"}),
        ("simplified", {"conclusion": {"why_undivided": "One network."}}, {"why_undivided"}),
        (
            "simplified",
            {"requirements": [{"code": "T", "name": "Turnover", "kind": "economic"}]},
            {"why_turnover"},
        ),
    ],
)
def test_the_written_report_asks_only_what_can_apply(kind, more, also):
    tender = evaluated(one_item("5", procedure={"kind": kind}, **more)).tender
    assert set(asked_of(tender)) == {*ALWAYS, *also}


def test_the_written_report_gives_each_lots_recorded_contract_or_cancellation():
    evaluation = evaluated(case("guard-cancelled-lot")["tender"])
    steps = [
        Step(kind="contract", lot="1", bid="A", signed_on=date(2026, 4, 20)),
        Step(kind="cancellation", lot="2", outcome="127(2)(e)", decided_on=date(2026, 4, 2)),
    ]
    text = docx_text(letters.written_report(evaluation, ISSUE, steps))
    assert "contract with Supplier A was signed on 20 Apr 2026" in text
    assert "cancel on 2 Apr 2026. The subsidy was not received (§ 127(2)(e)" in text
    assert "[Record the signing" not in text
    assert "[Record the signing" in docx_text(letters.written_report(evaluation, ISSUE))


@pytest.mark.parametrize(
    ("kind", "cites"), [("open", True), ("small_scale", False), ("dynamic_call_off", False)]
)
def test_an_exclusion_cites_its_ground_and_is_from_one_lot_only(kind, cites):
    data = case("award-one-lot-each")["tender"] | {"procedure": {"kind": kind}}
    data["bids"][0] |= {"excluded": "No insurance.", "exclusion_ground": "conditions"}
    evaluation = evaluated(data)
    text = docx_text(letters.exclusion_notice(evaluation.tender, evaluation.bids["A1"]))
    assert "for the lot named above" in text and ("§ 48(2)(a)" in text) == cites


def test_a_notice_gives_each_references_period_and_why_one_does_not_count():
    data = furniture(requirements=[{"code": "R", "name": "Earlier work", "kind": "references"}])
    data["bids"][0]["supplier"]["address"] = ""
    data["bids"][0]["qualification"] = {
        "references": [
            {"requirement": "R", "client": "New", "started_on": "2025-01-01", "per": "year"},
            {"requirement": "R", "client": "Old", "ended_on": "2015-03-01"},
        ]
    }
    text = docx_text(letters.selection_notice(evaluated(data), ISSUE))
    assert "New, 1 Jan 2025 – still running Old, 1 Mar 2015 – It ended before 2 Feb 2023." in text
    assert "[Fill in: the supplier's registered office.]" in text


def asked(*requests):
    data = one_item("5")
    data["bids"][0]["qualification"] = {"clarifications": [{"text": "?"} | x for x in requests]}
    tender = evaluated(data).tender
    bid = tender.bids[0]
    return docx_text(request_letter(tender, [(bid, x) for x in bid.qualification.clarifications]))


def test_a_request_never_asks_for_an_answer_by_a_day_before_its_own():
    old = {"sent_on": "2020-03-02", "deadline": "2020-03-10"}
    assert "Deliver your answer by 10 Mar 2020" in asked(old)
    both = asked(old, {"deadline": "2099-03-10"})
    assert "ended on 10 Mar 2020" in both and "by 10 Mar 2020" not in both
    assert "Answer this question by 10 Mar 2099" in both and "[Set a later" not in both
    assert "[Set a later deadline" in asked({"deadline": "2020-03-10"})
    extended = asked(old | {"extended_to": "2099-03-10"})
    assert "this question on 2 Mar 2020" in extended and "Date: 2 Mar 2020" not in extended
