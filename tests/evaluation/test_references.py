"""§ 79(2) and (3). The procedure starts on 15 June 2026, so three years begin on 15 June 2023."""

import pytest

from offers.evaluation import versions
from offers.evaluation.cautions import cautions
from offers.evaluation.evaluate import evaluate
from offers.evaluation.qualification.rules import assess
from offers.evaluation.resultfile import result_json
from tests.evaluation.test_qualification import confirmed, document, tender_with


def tender(subject, rule=None, start="2026-06-15", dossier=None, **facts):
    usual = {"value": "3000000", "started_on": "2025-01-01", "ended_on": "2025-12-31"}
    return tender_with(
        {"kind": "references", "reference_value": "3000000", **(rule or {})},
        {"subject": subject, "started_on": start},
        references=[{"requirement": "R", "client": "Client", **usual, **facts}],
        **dossier or {},
    )


def cell(tender, rules=versions.CURRENT):
    return assess(tender, tender.bids[0], rules).cells[0]


@pytest.mark.parametrize(
    ("subject", "rule", "listed", "sworn"),
    [
        ("services", {}, "met", "met"),
        ("supplies", {}, "met", "met"),
        ("works", {}, "not_met", "met"),
        ("", {}, "to_check", "met"),
        ("works", {"reference_proof": "list"}, "met", "met"),
        ("services", {"reference_proof": "affidavit"}, "not_met", "met"),
        ("services", {"reference_proof": "certificate"}, "not_met", "not_met"),
        ("services", {"affidavit_allowed": False}, "not_met", "not_met"),
        ("works", {"affidavit_allowed": False}, "not_met", "not_met"),
    ],
)
def test_what_must_support_a_reference(subject, rule, listed, sworn):
    proofs = ("none", "affidavit", "certificate")
    assert [cell(tender(subject, rule, proof=x)).state for x in proofs] == [listed, sworn, "met"]


def test_an_espd_may_stand_for_a_missing_certificate_but_not_for_a_low_value():
    espd = {"documents": [document(kind="espd")]}
    assert cell(tender("works", dossier=espd, proof="none")).state == "to_check"
    assert cell(tender("works", dossier=espd, proof="none", value="1")).state == "not_met"


@pytest.mark.parametrize(
    ("subject", "value", "per", "first", "last", "state"),
    [
        ("works", "3000000", "total", "2015-01-01", "2021-06-15", "met"),
        ("works", "3000000", "total", None, "2026-06-14", "met"),
        ("works", "3000000", "total", "2025-01-01", "2026-06-15", "to_check"),
        ("works", "3000000", "total", "2025-01-01", "2026-06-16", "not_met"),
        ("works", "3000000", "total", "2026-07-01", None, "not_met"),
        ("works", "3000000", "year", "2020-01-01", None, "to_check"),
        ("works", "3000000", "year", "2015-01-01", "2021-06-30", "not_met"),
        ("services", "1000000", "year", "2010-01-01", None, "met"),
        ("services", "999999.99", "year", "2010-01-01", None, "not_met"),
        ("services", "999999.99", "year", "2010-01-01", "2030-01-01", "not_met"),
        ("services", "3000000", "year", "2010-01-01", "2024-06-14", "met"),
        ("services", "3000000", "year", "2010-01-01", "2024-06-13", "not_met"),
        ("services", "3000000", "year", "2025-06-16", "2030-01-01", "not_met"),
        ("services", "3000000", "year", None, "2025-12-31", "to_check"),
        ("services", "6000000", "total", "2022-06-15", "2024-06-14", "met"),
        ("services", "5999999", "total", "2022-06-15", "2024-06-14", "to_check"),
        ("services", "2999999", "total", "2022-06-15", "2024-06-14", "not_met"),
        ("services", "9000000", "total", "2024-01-01", None, "to_check"),
        ("supplies", "9000000", "total", "2024-01-01", "2026-12-31", "to_check"),
        ("services", "3000000", "total", None, "2025-12-31", "to_check"),
        ("supplies", "3000000", "total", None, "2025-12-31", "met"),
    ],
)
def test_only_what_was_done_within_the_period_counts(subject, value, per, first, last, state):
    found = tender(subject, value=value, per=per, started_on=first, ended_on=last)
    assert cell(found).state == state


UNFINISHED = {"subject": "works", "ended_on": None}
EARLIER_CHECKSUM = "5cc70d16462c71e3790967505dda7473cc282559a019f267352682c91316e8e2"
"""Of that reference, as release 0.1.0 stored it."""


def test_an_earlier_result_is_recomputed_under_its_own_rules():
    results = (result_json(evaluate(tender(**UNFINISHED), rules)) for rules in (1, 2, 3))
    assert [x["bids"]["A"]["qualification"]["R"] for x in results] == ["met", "met", "not_met"]


def test_an_earlier_confirmation_stands_with_a_caution_until_its_evidence_changes():
    dossier = {"confirmations": confirmed(EARLIER_CHECKSUM)}
    found = tender(**UNFINISHED, dossier=dossier)
    assert (cell(found).state, cell(found).proposed) == ("met", "not_met")
    assert "earlier_rules" in [each.kind for each in cautions(evaluate(found))]
    assert cell(tender(**UNFINISHED, dossier=dossier, value="3000001")).lapsed


def test_a_new_confirmation_lapses_where_only_the_new_rules_see_a_change():
    dossier = {"confirmations": confirmed(cell(tender("works")).checksum)}
    assert cell(tender("works", dossier=dossier)).confirmation
    assert cell(tender("works", start="2025-06-15", dossier=dossier)).lapsed
