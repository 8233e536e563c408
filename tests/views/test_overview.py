import pytest
from django.urls import reverse
from django.utils import timezone

from offers.evaluation.evaluate import evaluate
from offers.models.bids import Bid
from offers.services.editing import editing
from offers.services.findings import ask_supplier
from offers.services.reading import evaluation_of
from offers.services.tasks import task_list
from tests.factories import bid, one_item, tender_from, text_of
from tests.forms import OpenForm

SET_UP = {
    "authority": {"name": "Fictional Town"},
    "procedure": {
        "kind": "small_scale",
        "subject": "supplies",
        "started_on": "2025-06-02",
        "deadline": "2025-06-20T10:00",
    },
}
TAX = {"requirements": [{"code": "tax", "name": "No tax arrears", "kind": "basic"}]}
MARKED = {
    "criteria": [
        {"code": "price", "weight": "70", "method": "lowest_ratio"},
        {"code": "Q", "name": "Quality", "weight": "30", "method": "points", "max": "10"},
    ]
}


def tasks_of(data, finalised=False):
    tasks = task_list(evaluate(tender_from(data)), finalised=finalised)
    return {task.name: task for task in tasks}


def texts(notes):
    return [note.text for note in notes]


@pytest.mark.parametrize(
    ("data", "states"),
    [
        ({}, "in_progress not_started waiting waiting waiting waiting"),
        (one_item(**SET_UP), "done done not_started waiting waiting waiting"),
        (one_item("5", "6", **SET_UP, **TAX), "done done done in_progress done waiting"),
        (one_item("5", "5", **SET_UP), "done done done done in_progress waiting"),
        (one_item("5", "6", **SET_UP), "done done done done done not_started"),
        (
            one_item("5", committee=[{"name": "M"}], **SET_UP),
            "done done done done done in_progress",
        ),
        (
            one_item("5", "6", authority={"name": "Town"}),
            "to_review done done done done not_started",
        ),
        (
            one_item("5", "6", **SET_UP, **TAX, **MARKED),
            "done done done waiting in_progress waiting",
        ),
        (one_item(None, **SET_UP), "done done in_progress done waiting waiting"),
    ],
)
def test_each_step_has_its_state(data, states):
    assert [task.state for task in tasks_of(data).values()] == states.split()


def totals(*amounts, **more):
    bids = [bid(chr(65 + n), stated={"contract": {"net": x}}) for n, x in enumerate(amounts)]
    return SET_UP | {"pricing": "total", "bids": bids, **more}


def test_a_total_needs_no_items_and_leads_to_the_table():
    tasks = tasks_of(totals())
    assert ("Items" in tasks, tasks["Bids"].state) == (False, "not_started")
    assert [note.route for note in tasks["Qualification"].options] == ["requirements"]
    assert [note.route for note in tasks_of(totals(None))["Bids"].blockers] == ["bid_table"]


def test_a_framework_names_all_its_suppliers_and_skips_a_withdrawn_bid():
    data = totals("50", "60", "70", "80", suppliers_per_lot=2)
    data["bids"][0]["withdrawn_on"] = "2025-06-19"
    tasks = tasks_of(data)
    assert tasks["Bids"].summary == "4 bids. Withdrawn: 1."
    assert tasks["Evaluation"].summary.endswith("framework: Supplier B; Supplier C.")


def test_a_contest_without_a_price_shows_none():
    data = {"criteria": MARKED["criteria"][1:], "bids": [bid("A", values={"Q": "10"})]}
    tasks = tasks_of(data)
    assert "Items" not in tasks
    assert tasks["Evaluation"].summary == "Supplier A is first, with 30.00 points."


def test_an_allocation_names_who_gets_each_lot():
    data = totals("50", "60", "50", "70", lots=[{"code": "1"}, {"code": "2"}])
    for each, lot, name in zip(data["bids"], "1122", "XYXY", strict=True):
        each |= {"lot": lot, "supplier": {"name": name}}
    summary = tasks_of(data | {"max_lots_per_supplier": 1})["Evaluation"].summary
    assert "Lot 1 – Y gets the lot, at 60.00" in summary


def test_a_blocker_names_its_cause_and_its_page():
    disputed = bid("B", {"X": "5"}, stated={"contract": {"net": "4"}})
    tasks = tasks_of(one_item(**TAX) | {"bids": [bid("A"), disputed]})
    [missing] = tasks["Bids"].blockers
    assert (missing.text, missing.route, missing.bid) == (
        "Supplier A: the bid is incomplete. 1 price is missing: X. Complete it, or exclude it.",
        "bid_findings",
        "A",
    )
    assert [(note.route, note.bid) for note in tasks["Qualification"].blockers] == [
        ("dossier", "B")
    ]
    assert texts(tasks["Qualification"].advice) == [
        "Bids not checked yet: 1. It is enough to check the winner."
    ]
    assert [note.route for note in tasks["Evaluation"].blockers] == ["bid_findings"]


def test_checking_only_the_winner_leaves_the_others_out():
    tasks = tasks_of(one_item("6", "5", check_winner_only=True, **TAX))
    assert [note.bid for note in tasks["Qualification"].blockers] == ["B"]


def test_nothing_is_left_to_do_once_finalised():
    tasks = tasks_of(one_item("5", None), finalised=True).values()
    assert {(task.state, len(task.blockers)) for task in tasks} == {("done", 0)}


def test_only_an_officer_is_led_to_the_forms(make_tender, client, make_user, client_for):
    tender = make_tender(one_item(None))
    link = reverse("setup_edit", args=[tender.pk]).encode()
    assert link in client.get(tender.get_absolute_url()).content
    page = client_for(make_user("observer", tender, "observer")).get(tender.get_absolute_url())
    assert "Choose the kind of procedure." in text_of(page)
    assert link not in page.content


def test_unmarked_bids_lead_to_the_criteria():
    blockers = tasks_of(one_item("5", "6", "7", **MARKED))["Evaluation"].blockers
    assert {note.route for note in blockers} == {"scoring"}
    assert "Supplier C: nobody has given a mark for “Quality”." in texts(blockers)


def test_a_member_who_has_marked_nothing_is_named():
    data = one_item("5", committee=[{"name": "First"}, {"name": "Second"}], **MARKED)
    data["bids"][0]["values"] = {"Q": [{"by": "First", "mark": "8"}]}
    task = tasks_of(data)["Evaluation"]
    assert texts(task.advice) == ["These members have given no mark for “Quality”: Second."]
    assert task.summary == "Supplier A is first, with 94.00 points and a price of 5.00\xa0CZK."


def test_a_request_is_followed_from_its_draft_to_the_decision(make_tender, officer):
    items = [{"code": code, "quantity": "1"} for code in "XY"]
    tender = make_tender({"items": items, "bids": [bid("A", {"X": "0", "Y": "5"})]})
    [group] = evaluation_of(tender).lots[0].groups
    place = {"tender": tender, "user": officer}
    request = ask_supplier(**place, bid=Bid.objects.get(), kind=group.kind, figures=group.figures)

    def notes():
        tender.refresh_from_db()
        qualification, evaluation = task_list(evaluation_of(tender), finalised=False)[3:5]
        return texts(qualification.advice + evaluation.advice)

    assert notes() == ["Supplier A: a drafted request was never sent, so the report leaves it out."]
    with editing(tender, officer) as writer:
        today = timezone.localdate()
        writer.change(request, sent_on=today, answered_on=today, answer="It is free.")
    assert notes() == ["Findings that were put to the supplier and need a decision: 1."]


def test_a_member_is_led_to_their_own_declaration_and_marks(
    make_tender, make_user, client_for, client
):
    tender = make_tender(one_item("5", committee=[{"name": "member"}], **MARKED))
    member = make_user("member", tender, "committee")
    tender.committee.update(user=member)
    theirs = client_for(member)

    def duties(client):
        return client.get(tender.get_absolute_url()).context["duties"]

    assert not duties(client)
    declaration, marks = (duty["url"] for duty in duties(theirs))
    key = Bid.objects.get().pk
    assert OpenForm(theirs, marks).send({f"bid{key}": "8", f"reason{key}": "Sturdy."})
    assert [duty["url"] for duty in duties(theirs)] == [declaration]
    assert OpenForm(theirs, declaration).send(answer="none")
    assert not duties(theirs)
