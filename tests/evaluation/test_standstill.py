"""Days are in 2025, when Easter was on 18 and 21 April, and 1 and 8 May were Thursdays."""

from dataclasses import replace
from datetime import date, timedelta
from typing import get_args

import pytest
from hypothesis import given
from hypothesis import strategies as st

from offers.evaluation import law
from offers.evaluation.contracting import Step
from offers.evaluation.contracting.checks import step_problems
from offers.evaluation.contracting.deadlines import deadlines_of, pending
from offers.evaluation.contracting.standstill import Ban, binding_until, standing, standstill
from offers.evaluation.procedure_wording import exclusion_grounds
from offers.evaluation.tender import ExclusionGround


def on(text):
    return date.fromisoformat(f"2025-{text}")


def step(kind, **values):
    days = {key: on(x) for key, x in values.items() if key.endswith("_on") or key == "due"}
    return Step(kind=kind, **values | days)


def notice(bid, delivered, kind="selection_notice", **more):
    days = {"sent_on": delivered, "delivered_on": delivered}
    return step(kind, lot="1", bid=bid, party=bid, **days | more)


def objection(**more):
    return step("objection", party="B", **{"delivered_on": "04-15"} | more)


def decided(outcome, **more):
    days = {"decided_on": "04-25", "decision_delivered_on": "04-28"}
    return objection(outcome=outcome, **days | more)


def review(**more):
    return step("review", started_on="05-06", **more)


def signing(steps, kind="open", notified="AB", excluded=""):
    return standstill(kind, standing(steps), {x: x for x in notified}, {x: x for x in excluded})


SENT = [notice("A", "04-01"), notice("B", "04-02")]


@pytest.mark.parametrize(
    ("steps", "first_day"),
    [
        (SENT, "04-18"),
        ([SENT[0], notice("B", "04-03")], "04-23"),
        ([SENT[0], notice("B", "04-03", waived_on="04-04")], "04-17"),
        ([notice(x, "04-01", waived_on="04-02") for x in "AB"], "04-03"),
        ([notice(x, "04-01", waived_on="06-02") for x in "AB"], "04-17"),
        ([*SENT, decided("refused")], "05-10"),
        ([*SENT, decided("upheld")], "04-29"),
        (
            [*SENT, objection(delivered_on="04-10", outcome="withdrawn", decided_on="04-22")],
            "04-23",
        ),
        ([*SENT, objection(delivered_on="04-24", outcome="late", decided_on="04-25")], "04-18"),
        ([*SENT, decided("late", delivered_on="03-20")], "04-18"),
        ([*SENT, decided("late", delivered_on="04-17")], "05-10"),
        (
            [notice("A", "04-02"), notice("B", "04-01"), decided("late", delivered_on="04-17")],
            "04-18",
        ),
        (
            [notice("A", "04-02"), notice("B", "04-02"), replace(decided("late"), party="b.")],
            "05-10",
        ),
        ([*SENT, replace(decided("late"), party="Another name")], "05-10"),
        ([*SENT, decided("refused"), review()], "07-08"),
        ([*SENT, decided("refused"), review(outcome="dismissed", final_on="06-10")], "06-11"),
        ([*SENT, decided("refused"), review(outcome="dismissed", final_on="09-10")], "07-08"),
        ([*SENT, decided("set_aside"), notice("A", "05-05"), notice("B", "05-05")], "05-21"),
    ],
)
def test_the_first_day_for_signing(steps, first_day):
    assert signing(steps).first_day == on(first_day)


@pytest.mark.parametrize(
    ("steps", "words"),
    [
        (SENT[:1], "selection reached B"),
        ([SENT[0], step("selection_notice", bid="B", party="B", sent_on="04-01")], "reached B"),
        ([SENT[0], notice("B", "04-02", void=True)], "selection reached B"),
        ([*SENT, objection()], "not decided"),
        ([*SENT, objection(outcome="refused", decided_on="04-25")], "decision on objections"),
        ([*SENT, objection(outcome="late", decided_on="04-25")], "decision on objections"),
        ([*SENT, decided("set_aside")], "selection reached A"),
        ([*SENT, review(outcome="set_aside", final_on="06-10")], "selection reached A"),
        ([*SENT, review(outcome="interim")], "interim measure"),
    ],
)
def test_an_unknown_day_gives_no_date(steps, words):
    found = signing(steps)
    assert found.first_day is None and words in found.unknown[0]


def test_an_excluded_supplier_is_owed_the_notice_of_selection_until_its_participation_ends():
    def first_day(*steps):
        return signing([*SENT, *steps], notified="ABX", excluded="X").first_day

    assert first_day() is None
    early, late = (notice("X", day, "exclusion_notice") for day in ("03-03", "03-17"))
    assert first_day(early) == on("04-18")
    assert first_day(late) is None
    assert first_day(late, notice("X", "04-07")) == on("04-23")
    refused = {"delivered_on": "03-10", "decided_on": "03-11"}
    over = decided("refused", **refused, decision_delivered_on="03-12")
    assert first_day(early, over) == on("04-18")
    assert first_day(early, over, step("review", started_on="03-20")) is None
    assert first_day(early, decided("refused", **refused, decision_delivered_on="03-25")) is None


@pytest.mark.parametrize("kind", law.CALL_OFF_KINDS)
def test_a_call_off_waits_only_for_a_review(kind):
    assert signing([objection()], kind, excluded="X").bans == ()
    assert signing([objection(), review()], kind).first_day == on("07-08")


@given(st.integers(0, 60), st.lists(st.tuples(st.integers(0, 90), st.integers(-1, 30))))
def test_bids_bind_for_as_many_days_without_a_ban_as_were_stated(stated, spans):
    def day(number):
        return on("01-01") + timedelta(number)

    banned = {n for first, more in spans for n in range(first, first + more + 1)}
    end, number = stated, 0
    while number <= end:
        end, number = end + (number in banned), number + 1
    bans = [Ban("", day(first), day(first + more)) for first, more in spans]
    assert binding_until(day(stated), [*bans, Ban("unknown")]) == day(end)


@pytest.mark.parametrize(
    ("kind", "recorded", "days"),
    [
        ("open", objection(), ["04-30"]),
        ("open", decided("refused"), ["05-09"]),
        ("open", decided("late"), ["05-09"]),
        ("open", step("figures", delivered_on="04-15"), ["04-24"]),
        ("open", step("cancellation", decided_on="04-29"), ["05-05"]),
        ("simplified", step("cancellation", decided_on="04-29"), ["05-07"]),
        ("negotiated_without_notice", step("cancellation", decided_on="04-29"), []),
        ("open", step("call", sent_on="04-10", due="04-19"), ["04-22"]),
        ("open", step("contract", signed_on="06-02"), ["07-02", "07-14"]),
        ("dynamic_call_off", step("contract", signed_on="06-02"), ["07-02"]),
    ],
)
def test_the_deadlines_of_a_step(kind, recorded, days):
    assert [each.day for each in deadlines_of(kind, ["1"], [recorded])] == list(map(on, days))


def test_a_ban_before_the_deadline_for_bids_does_not_lengthen_their_binding():
    early = decided(
        "refused", delivered_on="02-20", decided_on="03-03", decision_delivered_on="03-03"
    )
    found = deadlines_of("open", ["1"], [early, step("binding", due="04-30")], on("03-10"))
    assert [each.day for each in found if each.key == "binding"] == [on("05-03")]


def test_only_the_authoritys_own_duties_stay_listed_after_their_day():
    found = pending(deadlines_of("open", ["1"], [*SENT, objection()]), on("06-01"))
    assert [each.text for each in found] == ["Send the decision on objections: B"]


@pytest.mark.parametrize(
    ("recorded", "fields"),
    [
        (decided("refused"), []),
        (objection(outcome="refused"), ["decided_on"]),
        (decided("refused", decision_delivered_on="04-24"), ["decision_delivered_on"]),
        (decided("clear"), ["outcome"]),
        (review(outcome="dismissed"), ["final_on"]),
        (step("call", sent_on="04-10"), ["text", "due"]),
        (step("exclusion_notice", sent_on="04-10", waived_on="04-11"), ["delivered_on"]),
    ],
)
def test_a_step_is_complete_and_its_days_are_in_order(recorded, fields):
    assert [name for name, _cause in step_problems(recorded)] == fields


def test_every_ground_for_exclusion_has_a_name_and_a_section():
    assert (
        {*get_args(ExclusionGround)} - {""} == {*exclusion_grounds()} == {*law.EXCLUSION_SECTIONS}
    )
