from dataclasses import replace
from datetime import date, timedelta
from fractions import Fraction

import pytest
from django.utils import translation
from hypothesis import given
from hypothesis import strategies as st

from offers.base.errors import InputError
from offers.evaluation.evaluate import evaluate
from offers.evaluation.qualification import Clarification
from offers.evaluation.qualification.dates import add_working_days, progress_of, years_between
from offers.evaluation.qualification.rules import assess, bids_to_check
from offers.evaluation.qualification.usual import usual_requirements
from tests.factories import bid, one_item, tender_from

START = {"started_on": "2026-06-15", "deadline": "2026-07-15T10:00"}
THREE_OF_TWO_MILLION = {
    "kind": "references",
    "reference_count": 3,
    "reference_value": "2000000",
    "reference_per": "year",
}


def tender_with(requirement, procedure=START, **dossier):
    data = one_item(
        procedure=procedure, requirements=[{"code": "R", "name": "Rule", **requirement}]
    )
    return tender_from(data | {"bids": [bid("A", {"X": "1"}, qualification=dossier)]})


def cell(requirement, procedure=START, **dossier):
    tender = tender_with(requirement, procedure, **dossier)
    return assess(tender, tender.bids[0]).cells[0]


def document(issued_on=None, **more):
    return {"title": "Paper", "issued_on": issued_on, "requirements": ["R"], **more}


def reference(value="2000000", per="year", started_on="2024-01-01", **more):
    facts = {"value": value, "per": per, "started_on": started_on}
    return {"requirement": "R", "client": "Client", **facts, **more}


def state_by_age(kind, start, issued_on, **rule):
    procedure = {"started_on": str(start)}
    return cell({"kind": kind, **rule}, procedure, documents=[document(str(issued_on))]).state


def day_before(day):
    return date.fromisoformat(day) - timedelta(days=1)


@pytest.mark.parametrize(
    ("start", "oldest"),
    [
        ("2026-06-15", "2026-03-15"),
        ("2026-06-01", "2026-03-01"),
        ("2026-01-31", "2025-10-31"),
        ("2026-03-31", "2025-12-31"),
        ("2026-07-31", "2026-04-30"),
        ("2026-12-31", "2026-09-30"),
        ("2026-04-30", "2026-01-30"),
        ("2026-02-28", "2025-11-28"),
        ("2026-05-28", "2026-02-28"),
        ("2026-05-29", "2026-02-28"),
        ("2026-05-31", "2026-02-28"),
        ("2024-05-31", "2024-02-29"),
        ("2024-02-29", "2023-11-29"),
    ],
)
def test_basic_competence_may_be_three_months_older_than_the_start(start, oldest):
    assert state_by_age("basic", start, oldest) == "met"
    assert state_by_age("basic", start, day_before(oldest)) == "too_old"


@given(st.dates(date(2017, 1, 1), date(2100, 1, 1)), st.integers(-30, 130))
def test_age_agrees_with_counting_months_on_a_calendar(start, days):
    issued = start - timedelta(days=days)
    months = (start.year - issued.year) * 12 + start.month - issued.month
    ends_its_month = (issued + timedelta(days=1)).day == 1
    fresh = months < 3 or (months == 3 and (issued.day >= start.day or ends_its_month))
    assert state_by_age("basic", start, issued) == ("met" if fresh else "too_old")


@pytest.mark.parametrize(
    ("kind", "start", "issued_on", "state"),
    [
        ("register", "2023-07-15", "2023-04-15", "met"),
        ("register", "2023-07-15", "2023-04-14", "too_old"),
        ("register", "2023-07-16", "2023-04-14", "met"),
        ("register", "2023-07-16", "2010-01-01", "met"),
        ("basic", "2023-07-16", "2023-04-15", "too_old"),
        ("professional", "2023-07-15", "2010-01-01", "met"),
    ],
)
def test_the_register_extract_lost_its_age_limit_on_16_july_2023(kind, start, issued_on, state):
    assert state_by_age(kind, start, issued_on) == state


def test_a_tender_may_set_its_own_age_limit_or_none():
    assert state_by_age("other", "2026-08-31", "2026-02-28", max_age_months=6) == "met"
    assert state_by_age("other", "2026-08-31", "2026-02-27", max_age_months=6) == "too_old"
    assert state_by_age("basic", "2026-08-31", "2000-01-01", max_age_months=0) == "met"


@pytest.mark.parametrize(
    ("issued_on", "deadline", "state"),
    [
        ("2026-04-15", "2026-07-15T23:59", "met"),
        ("2026-04-15", "2026-07-15T22:00Z", "too_old"),
        ("2025-11-30", "2026-02-28T10:00", "met"),
        ("2025-11-30", "2026-03-01T10:00", "too_old"),
        ("2026-02-28", "2026-05-28T10:00", "met"),
        ("2026-02-28", "2026-05-29T10:00", "too_old"),
    ],
)
def test_the_list_extract_ages_until_the_deadline_in_prague(issued_on, deadline, state):
    procedure = {"started_on": "2026-01-05", "deadline": deadline}
    papers = [document(issued_on, kind="list_extract")]
    assert cell({"kind": "basic"}, procedure, documents=papers).state == state


def test_the_reason_names_both_dates():
    found = cell({"kind": "basic"}, documents=[document("2026-03-14")])
    assert found.why.replace("\xa0", " ") == (
        "“Paper” is dated 14 Mar 2026, but must be from 15 Mar 2026 or later."
    )


def test_an_unknown_date_is_never_taken_for_a_good_one():
    basic, extract = {"kind": "basic"}, document("2026-06-01", kind="list_extract")
    assert cell(basic, documents=[document()]).state == "to_check"
    assert cell(basic, {}, documents=[document("2026-06-01")]).state == "to_check"
    assert cell(basic, {"started_on": "2026-06-15"}, documents=[extract]).state == "to_check"


@pytest.mark.parametrize(
    ("requirement", "kind", "state"),
    [
        ({"kind": "basic"}, "affidavit", "met"),
        ({"kind": "basic", "affidavit_allowed": False}, "affidavit", "missing"),
        ({"kind": "basic", "affidavit_allowed": False}, "espd", "met"),
        ({"kind": "register"}, "list_extract", "met"),
        ({"kind": "professional"}, "list_extract", "met"),
        ({"kind": "economic"}, "list_extract", "missing"),
        ({"kind": "references"}, "list_extract", "missing"),
        ({"kind": "references"}, "espd", "met"),
        ({"kind": "references"}, "affidavit", "to_check"),
        ({"kind": "other"}, "espd", "missing"),
    ],
)
def test_a_substitute_counts_only_where_the_act_allows_it(requirement, kind, state):
    assert cell(requirement, documents=[document("2026-06-20", kind=kind)]).state == state


@pytest.mark.parametrize(
    ("old", "new", "state"),
    [
        ({}, {}, "to_check"),
        ({}, {"kind": "affidavit"}, "to_check"),
        ({}, {"kind": "list_extract"}, "met"),
        ({"superseded": True}, {}, "met"),
        ({}, {"superseded": True}, "too_old"),
    ],
)
def test_one_fresh_document_does_not_hide_an_old_one(old, new, state):
    papers = [document("2025-01-01", **old), document("2026-06-20", **new)]
    assert cell({"kind": "basic"}, documents=papers).state == state


@pytest.mark.parametrize(
    ("facts", "state"),
    [
        ({}, "met"),
        ({"value": "1999999.99"}, "not_met"),
        ({"value": None}, "to_check"),
        ({"started_on": None}, "to_check"),
        ({"started_on": "2020-01-01", "ended_on": "2023-06-15"}, "to_check"),
        ({"started_on": "2020-01-01", "ended_on": "2023-06-14"}, "not_met"),
        ({"started_on": "2025-06-15"}, "met"),
        ({"started_on": "2025-06-16"}, "to_check"),
        ({"started_on": "2026-06-15"}, "to_check"),
        ({"value": "4000000", "per": "total", "ended_on": "2025-12-31"}, "met"),
        ({"value": "4000000", "per": "total", "ended_on": "2026-01-01"}, "not_met"),
        ({"value": "1500000", "per": "total", "ended_on": "2024-03-31"}, "not_met"),
        ({"proof": "affidavit"}, "met"),
        ({"proof": "none"}, "to_check"),
        ({"rejected": "Another subject"}, "not_met"),
        ({"client": " FIRST "}, "not_met"),
    ],
)
def test_the_third_reference_decides(facts, state):
    references = [reference(client="First"), reference(client="Second"), reference(**facts)]
    assert cell(THREE_OF_TWO_MILLION, references=references).state == state


@pytest.mark.parametrize(
    ("subject", "start", "oldest"),
    [("services", "2024-02-29", "2021-02-28"), ("works", "2026-06-15", "2021-06-15")],
)
def test_references_reach_back_three_years_and_five_for_works(subject, start, oldest):
    procedure = {"subject": subject, "started_on": start}
    for ended_on, state in ((oldest, "met"), (str(day_before(oldest)), "not_met")):
        references = [reference(started_on="2015-01-01", ended_on=ended_on)]
        assert cell({"kind": "references"}, procedure, references=references).state == state


def test_a_yearly_value_adds_up_to_a_total():
    rule = {"kind": "references", "reference_value": "4000000"}
    assert cell(rule, references=[reference(ended_on="2025-12-31")]).state == "met"
    assert cell(rule, references=[reference(ended_on="2025-12-30")]).state == "not_met"
    assert years_between(date(2024, 1, 1), date(2024, 1, 31)) == Fraction(31, 366)


@pytest.mark.parametrize(
    ("rule", "offered", "state"),
    [
        ({"at_least": "99"}, "99.0", "met"),
        ({"at_least": "99"}, "98.99", "not_met"),
        ({"at_most": "24"}, "24", "met"),
        ({"at_most": "24"}, "24.5", "not_met"),
        ({"at_most": "0"}, "0", "met"),
        ({"at_most": "24"}, None, "to_check"),
        ({}, None, "to_check"),
        ({"kind": "economic", "at_least": "5"}, "6", "missing"),
    ],
)
def test_a_figure_passes_or_fails(rule, offered, state):
    figures = {"R": offered} if offered else {}
    assert cell({"kind": "condition", **rule}, offered=figures).state == state


@pytest.mark.parametrize(
    ("dates", "state"),
    [
        ({}, "missing"),
        ({"sent_on": "2026-07-20"}, "awaiting"),
        ({"sent_on": "2026-07-20", "answered_on": "2026-07-21"}, "missing"),
    ],
)
def test_a_cell_awaits_only_a_request_that_is_sent_and_unanswered(dates, state):
    request = {"text": "Why?", "requirements": ["R"], "deadline": "2026-07-27", **dates}
    assert cell({}, clarifications=[request]).state == state


def test_a_deadline_on_a_day_off_runs_to_the_next_working_day():
    good_friday, tuesday, wednesday = date(2026, 4, 3), date(2026, 4, 7), date(2026, 4, 8)
    request = Clarification(text="Why?", sent_on=date(2026, 3, 30), deadline=good_friday)
    assert [progress_of(request, day) for day in (tuesday, wednesday)] == ["open", "overdue"]
    assert progress_of(replace(request, extended_to=wednesday), wednesday) == "open"
    assert progress_of(replace(request, answered_on=wednesday), wednesday) == "answered_late"
    assert add_working_days(date(2026, 4, 2), 2) == wednesday


def confirmed(checksum, state="met"):
    facts = {"by": "Officer", "at": "2026-07-20T10:00", "evidence": checksum}
    return [{"requirement": "R", "state": state, **facts}]


@pytest.mark.parametrize(
    "change",
    [
        {"documents": []},
        {"documents": [document("2026-06-02")]},
        {"documents": [document("2026-06-01"), document("2026-06-01")]},
        {"documents": [document("2026-06-01", file={"name": "a", "sha256": "0" * 64, "size": 1})]},
        {"requirement": {"kind": "basic", "description": "Of each board member too"}},
        {"procedure": {"started_on": "2026-12-01"}},
    ],
)
def test_a_confirmation_lapses_when_its_evidence_changes(change):
    facts = {"requirement": {"kind": "basic"}, "documents": [document("2026-06-01")]}
    facts["confirmations"] = confirmed(cell(**facts).checksum)
    with translation.override("cs"):
        assert cell(**facts).confirmation.by == "Officer"
    changed = cell(**facts | change)
    assert changed.lapsed
    assert changed.confirmation is None


def test_the_checksum_of_stored_confirmations_keeps_its_recipe():
    assert cell({"kind": "basic"}, documents=[document("2026-06-01")]).checksum == (
        "16a7d401dfc6fe5da2743efe70743d2bbd4240ca5a112b33d38152decd1666d5"
    )


@pytest.mark.parametrize(
    ("confirmations", "verdict"),
    [([], "open"), (confirmed(None), "qualified"), (confirmed(None, "not_met"), "failed")],
)
def test_only_a_person_settles_the_verdict(confirmations, verdict):
    tender = tender_with({}, documents=[document()], confirmations=confirmations)
    assessment = assess(tender, tender.bids[0])
    assert (assessment.verdict, assessment.confirmed) == (verdict, verdict == "qualified")


def test_a_requirement_of_another_lot_is_not_asked():
    data = one_item("1", lots=[{"code": "1"}, {"code": "2"}])
    tender = tender_from(data | {"requirements": [{"code": "R", "name": "Rule", "lot": "2"}]})
    assert assess(tender, tender.bids[0]).verdict == "no_requirements"


@pytest.mark.parametrize(("winner_only", "ids"), [(False, "BCD"), (True, "BC")])
def test_checking_only_the_winner_covers_a_tie(winner_only, ids):
    data = one_item("1", "2", "2", "3", check_winner_only=winner_only)
    data["bids"][0]["excluded"] = "Late security"
    assert "".join(each.bid.id for each in bids_to_check(evaluate(tender_from(data)))) == ids


ASKED = {"text": "Why?", "sent_on": "2026-07-20", "deadline": "2026-07-27"}


@pytest.mark.parametrize(
    ("requirement", "dossier", "message"),
    [
        ({"lot": "9"}, {}, r"requirements\[0 “R”\].lot: The tender has no lot “9”"),
        ({"at_least": 2, "at_most": 1}, {}, "at_most: The highest value is below"),
        ({"reference_count": 3}, {}, "kind: Only a requirement for references"),
        ({}, {"documents": [document(requirements=["Z"])]}, "documents: .* no requirement “Z”"),
        ({}, {"documents": [document(issued="x")]}, r"documents\[0\].issued: This key is unknown"),
        ({}, {"documents": [document()] * 501}, "more than 500"),
        ({}, {"references": [reference(ended_on="2023-01-01")]}, "ended_on: The end is before"),
        ({}, {"confirmations": confirmed(None) * 2}, "“R” is used more than once"),
        ({}, {"clarifications": [ASKED | {"deadline": "2026-07-19"}]}, "deadline: "),
        ({}, {"clarifications": [ASKED | {"extended_to": "2026-07-27"}]}, "extended_to: "),
        ({}, {"clarifications": [ASKED | {"answer": "Because"}]}, "answered_on: Give the day"),
    ],
)
def test_a_faulty_file_is_refused_with_the_place(requirement, dossier, message):
    with pytest.raises(InputError, match=message):
        tender_with(requirement, **dossier)


def test_the_usual_requirements_are_in_the_users_language():
    with translation.override("cs"):
        voice = {each.code: each for each in usual_requirements("voice")}
    assert voice["register"].name == "Výpis z obchodního rejstříku"
    assert {"availability", "repair", "porting", "ctu"} <= set(voice)
    assert "ctu" not in {each.code for each in usual_requirements("general")}
