from datetime import date
from io import BytesIO

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from icalendar import Calendar

from offers.evaluation.contracting.selection import succession
from offers.evaluation.evaluate import evaluate
from offers.models.bids import Bid
from offers.models.tenders import Tender
from offers.services import clarifications, reports
from offers.services.archive import write_archive
from offers.services.archive_loading import load_archive
from offers.services.deleting import delete_tender
from offers.services.editing import editing, lock
from offers.services.reading import evaluation_of
from offers.services.steps import record_of, rows_of, standing_steps, void_after_finalising
from tests.contracting import NAMES, open_procedure
from tests.factories import one_item, tender_from, text_of
from tests.forms import OpenForm
from tests.reports.samples import docx_text

pytestmark = pytest.mark.slow

OBJECTION = {"party": "Stěžovatel; s.r.o.", "delivered_on": "2025-04-15"}


def url(name, tender, *args, **query):
    return reverse(name, args=[tender.pk, *args], query=query)


def locked(tender):
    """As finalising leaves it, without the slow reports."""
    tender.refresh_from_db()
    evaluation = evaluation_of(tender)
    with editing(tender, None) as writer:
        lock(writer)
        void_after_finalising(writer, evaluation)
        writer.note("Locked")
    return tender


def letter(client, address):
    return " ".join(docx_text(b"".join(client.get(address).streaming_content)).split())


def page(client, tender):
    return text_of(client.get(url("contracting", tender)))


def deliver(client, tender, **query):
    days = {"sent_on": "2025-04-02", "to_all": "2025-04-02"}
    return client.post(url("deliveries", tender, **query), days)


def drop(client, tender, code, ground):
    bid = Bid.objects.get(lot__tender=tender, code=code)
    form = {"ground": ground, "reasons": "Why."}
    return text_of(client.post(url("drop_winner", tender, bid.pk), form, follow=True))


def test_a_small_scale_contract_has_none_of_it(client, make_tender):
    tender = locked(make_tender(open_procedure("small_scale")))
    assert url("contracting", tender) not in client.get(url("tender", tender)).content.decode()
    assert "only to a procedure under" in page(client, tender)
    client.post(url("step_new", tender), OBJECTION)
    assert not tender.steps.exists()
    form = client.get(url("exclude", tender, Bid.objects.first().pk)).context["form"]
    assert len(form.fields["ground"].choices) == 9


def test_the_call_asks_for_what_is_not_held(client, make_tender):
    data = open_procedure()
    data["bids"][0]["supplier"]["foreign"] = True
    tender = locked(make_tender(data))
    address = url("step_new", tender, kind="call", bid="A")
    text = client.get(address).context["form"].initial["text"]
    assert text.startswith("Bez daňových nedoplatků\nAn extract from the foreign register")
    client.post(address, {"text": text, "due": "2199-01-10", "sent_on": "2025-03-17"})
    words = letter(client, url("call_letter", tender, tender.steps.get().pk))
    assert "§ 122(3)" in words and "3 Nov 2024 or later" in words and "Živnost" not in words
    assert "has until 10 Jan 2199" in drop(client, tender, "A", "no_documents")
    assert Tender.objects.get().locked
    other = client.post(url("step_new", tender, kind="call", bid="B"), {"text": "X"})
    assert "that the final report selects" in text_of(other)


def test_a_failed_check_withholds_the_day_and_a_new_selection_voids_deliveries(
    client, make_tender, officer
):
    tender = locked(make_tender(open_procedure()))
    deliver(client, tender)
    assert "signed on 18 Apr 2025" in page(client, tender)
    reports.reopen(tender=tender, user=officer, reason="A typing error.")
    assert "may be signed on" not in page(client, tender)
    assert "signed on 18 Apr 2025" in page(client, locked(tender))

    found = {"checked_on": "2025-04-03", "outcome": "sanctions", "text": "EU list"}
    client.post(url("step_new", tender, kind="sanctions", bid="A"), found)
    assert "shows a ground for exclusion" in page(client, tender)
    assert "order of the other bids is unchanged" in drop(client, tender, "A", "sanctions")
    assert [x.kind for x in standing_steps(locked(tender))] == ["sanctions", "dropout"]

    reports.reopen(tender=tender, user=officer, reason="The exclusion was wrong.")
    clarifications.readmit(tender=tender, user=officer, bid=Bid.objects.get(code="A"))
    assert [x.kind for x in standing_steps(locked(tender))] == ["sanctions"]


def test_lots_and_frameworks_have_several_winners(client, make_tender):
    data = open_procedure(lots=[{"code": "1", "suppliers_per_lot": 2}, {"code": "2"}])
    data["items"].append({"code": "Y", "quantity": "1", "lot": "2"})
    data["bids"].append(data["bids"][2] | {"id": "D", "lot": "2", "prices": {"Y": "5"}})
    tender = locked(make_tender(data))
    assert page(client, tender).count("Selected supplier:") == 3
    deliver(client, tender, lot="1"), deliver(client, tender, lot="2")
    drop(client, tender, "B", "not_signed")
    first, second = (
        x["progress"] for x in client.get(url("contracting", locked(tender))).context["lots"]
    )
    assert [bid.id for bid in first.winners] == ["A", "C"]
    assert (first.first_day, second.first_day) == (None, date(2025, 4, 18))


def test_a_stale_tab_undoes_nothing(client, make_tender):
    tender = locked(make_tender(open_procedure()))
    first, second = (OpenForm(client, url("deliveries", tender)) for _tab in range(2))
    assert first.send(sent_on="2025-04-02", delivered_on0="2025-04-03")
    assert not second.send(sent_on="2025-04-02", delivered_on1="2025-04-04")
    assert second.send()
    days = [step.delivered_on for step in standing_steps(tender)]
    assert days == [date(2025, 4, 3), date(2025, 4, 4), None]
    address = url("drop_winner", tender, Bid.objects.get(code="A").pk)
    for tab, reasons in [(OpenForm(client, address), text) for text in ("First.", "Second.")]:
        tab.send(ground="not_signed", reasons=reasons)
    assert Bid.objects.get(code="A").excluded == "First."


def test_the_order_can_change_without_the_winner():
    criteria = [
        {"code": "price", "weight": "50", "method": "lowest_ratio"},
        {"code": "Q", "weight": "50", "method": "points", "max": "100"},
    ]
    data = one_item("50", "100", "200", criteria=criteria)
    for bid, mark in zip(data["bids"], ("90", "50", "90"), strict=True):
        bid["values"] = {"Q": mark}
    evaluation = evaluate(tender_from(data))
    assert [x.bid.id for x in evaluation.lots[0].ranked] == ["A", "C", "B"]
    after = succession(evaluation, evaluation.tender.bids[0])
    assert after.order_changed and after.lot.selected.bid.id == "B"


def test_a_sole_participant_needs_no_notice(client, make_tender):
    data = open_procedure()
    tender = locked(make_tender(data | {"bids": data["bids"][:1]}))
    assert "No recorded step starts a ban" in page(client, tender)


def test_a_lapsing_period_and_an_early_signing_are_pointed_out(client, make_tender):
    tender = locked(make_tender(open_procedure()))
    deliver(client, tender)
    client.post(url("step_new", tender, kind="binding"), {"due": "2025-03-31"})
    text = page(client, tender)
    assert "may no longer be binding" in text and "§ 40(5)" in text
    client.post(url("step_new", tender, kind="contract", bid="A"), {"signed_on": "2025-04-17"})
    assert "do not show that every ban had ended" in page(client, tender)


def test_bad_days_are_refused_with_their_cause(client, make_tender):
    tender = locked(make_tender(open_procedure()))
    text = text_of(client.post(url("step_new", tender), OBJECTION | {"delivered_on": "2199-01-01"}))
    assert "has not come yet" in text and "must not be empty" not in text
    days = {"sent_on": "2025-04-02", "delivered_on1": "2025-04-01"}
    assert "cannot be before 2 Apr 2025" in text_of(client.post(url("deliveries", tender), days))
    assert not tender.steps.exists()
    annulled = {"outcome": "set_aside", "decided_on": "2025-04-20"}
    client.post(url("step_new", tender), OBJECTION | annulled)
    assert "Record the new notice instead" in text_of(deliver(client, tender))
    assert tender.steps.count() == 1


@pytest.mark.parametrize(
    ("query", "values", "words"),
    [
        ({"kind": "objection"}, OBJECTION | {"delivered_on": "2024-04-15"}, "began, on 3 Feb 2025"),
        ({"kind": "review"}, {"started_on": "2024-05-06"}, "began, on 3 Feb 2025"),
        ({"kind": "binding"}, {"due": "2025-03-09"}, "deadline for bids, 10 Mar 2025"),
        (
            {"kind": "contract", "bid": "A"},
            {"signed_on": "2025-03-09"},
            "deadline for bids, 10 Mar",
        ),
        (None, {"sent_on": "2025-03-02", "to_all": "2025-03-02"}, "deadline for bids, 10 Mar"),
    ],
)
def test_a_day_before_its_stage_of_the_procedure_is_refused(
    client, make_tender, query, values, words
):
    tender = locked(make_tender(open_procedure()))
    address = url("step_new", tender, **query) if query else url("deliveries", tender)
    assert words in text_of(client.post(address, values))
    assert not tender.steps.exists()


def test_a_day_for_everyone_is_never_ignored(client, make_tender):
    tender = locked(make_tender(open_procedure()))
    deliver(client, tender)
    days = {f"delivered_on{n}": "2025-04-02" for n in range(3)} | {"sent_on": "2025-04-02"}
    response = client.post(url("deliveries", tender), days | {"to_all": "2025-04-09"})
    assert "already has another day" in text_of(response)


def test_notices_cannot_precede_the_exclusion_of_the_winner(client, make_tender):
    tender = locked(make_tender(open_procedure()))
    deliver(client, tender)
    drop(client, tender, "A", "not_signed")
    dropout = locked(tender).steps.get(kind="dropout").pk
    client.post(url("step_edit", tender, dropout), {"decided_on": "2025-04-29"})
    refusal = "supplier was excluded, on 29 Apr 2025"
    assert refusal in text_of(deliver(client, tender))
    address = url("step_new", tender, kind="exclusion_notice", bid="A")
    assert refusal in text_of(client.post(address, {"sent_on": "2025-04-28"}))
    days = {"sent_on": "2025-04-29", "to_all": "2025-04-29", "delivered_on": "2025-04-29"}
    client.post(address, days), client.post(url("deliveries", tender), days)
    assert "signed on 15 May 2025" in page(client, tender)
    assert client.post(url("step_delete", tender, dropout)).status_code == 404


@pytest.mark.parametrize(("kind", "bids"), [("framework_call_off", 3), ("open", 1)])
def test_a_selection_that_was_set_aside_gives_no_day(client, make_tender, kind, bids):
    data = open_procedure(kind)
    tender = locked(make_tender(data | {"bids": data["bids"][:bids]}))
    annulled = {"outcome": "set_aside", "started_on": "2025-03-20", "final_on": "2025-04-01"}
    client.post(url("step_new", tender, kind="review"), annulled)
    text = page(client, tender)
    assert "no new notice of selection" in text and "may be signed on" not in text
    deliver(client, tender)
    assert "signed on 20 May 2025" in page(client, tender)


def test_a_signed_contract_stays_in_sight_when_the_winner_changes(client, make_tender, officer):
    tender = locked(make_tender(open_procedure()))
    client.post(url("step_new", tender, kind="contract", bid="A"), {"signed_on": "2025-04-22"})
    reports.reopen(tender=tender, user=officer, reason="Why.")
    bid = Bid.objects.get(code="A")
    clarifications.exclude(
        tender=tender, user=officer, bid=bid, ground="conditions", reasons="Why."
    )
    text = page(client, locked(tender))
    assert f"A contract with {NAMES[0]} is recorded" in text and "signing: 22 Apr 2025" in text


@pytest.mark.parametrize(("second_sent", "open_checks"), [("2025-03-18", 3), ("2025-03-25", 2)])
def test_a_second_call_answers_the_first_only_if_it_replaced_it(
    client, make_tender, second_sent, open_checks
):
    tender = locked(make_tender(open_procedure()))
    address = url("step_new", tender, kind="call", bid="A")
    client.post(address, {"text": "Extract", "sent_on": "2025-03-17", "due": "2025-03-24"})
    answer = {"due": "2025-03-31", "answered_on": "2025-03-26", "outcome": "complete"}
    client.post(address, {"text": "Sample", "sent_on": second_sent} | answer)
    assert page(client, tender).count("To be completed") == open_checks


@pytest.mark.parametrize(
    ("kind", "section"),
    [("open", "128(1)"), ("simplified", "53(8)"), ("negotiated_without_notice", "127(3)")],
)
def test_the_letter_of_cancellation(client, make_tender, kind, section):
    tender = locked(make_tender(open_procedure(kind, conclusion={"why_cancelled": "No money."})))
    decision = {"decided_on": "2025-04-29", "outcome": "127(2)(e)"}
    client.post(url("step_new", tender, kind="cancellation"), decision)
    words = letter(client, url("cancellation_letter", tender))
    assert f"§ {section} of Act" in words and "§ 127(2)(e)" in words and "No money." in words
    assert "Announce the cancellation" in text_of(client.get(url("tender", tender)))


def test_the_figures_name_nobody_and_leave_out_a_late_bid(client, make_tender):
    data = open_procedure()
    data["bids"][0] |= {"prices": {"X": "4300000"}, "excluded": "No licence."}
    data["bids"][2]["received_at"] = "2025-03-11T10:00"
    words = letter(client, url("figures_letter", make_tender(data)))
    assert words.index("4,250,000.50") < words.index("4,300,000.00")
    assert not any(text in words for text in (*NAMES, "4,400,000"))


def test_the_list_and_the_calendar_show_deadlines(client, client_for, make_user, make_tender):
    def listed():
        with CaptureQueriesContext(connection) as queries:
            return text_of(client.get(reverse("tenders"))), len(queries)

    def events(client):
        content = b"".join(client.get(reverse("calendar")).streaming_content)
        return Calendar.from_ical(content).walk("VEVENT")

    client.post(url("step_new", make_tender(open_procedure())), OBJECTION)
    text, queries = listed()
    assert "30 Apr 2025 Past its deadline Send the decision on objections" in text
    (event,) = events(client)
    assert event["dtstart"].dt == date(2025, 4, 30) and OBJECTION["party"] in event["summary"]
    assert events(client_for(make_user("outsider"))) == []
    client.post(url("step_new", make_tender(open_procedure())), OBJECTION)
    assert listed()[1] == queries


def test_steps_go_with_a_deleted_tender(client, make_tender, officer):
    tender = make_tender(open_procedure())
    client.post(url("step_new", tender), OBJECTION)
    assert tender.history.filter(model="contractingstep").count() == 1
    delete_tender(tender=tender, user=officer)
    assert not rows_of(tender).exists()


def test_steps_survive_the_archive_and_leave_the_version_alone(client, make_tender, officer):
    tender = make_tender(open_procedure())
    version = reports.finalise(tender=tender, user=officer)
    deliver(client, tender)
    assert "sent before the evaluation was finalised" in page(client, tender)
    client.post(url("step_new", tender), OBJECTION)
    tender.refresh_from_db()
    assert tender.frozen_sha256 and tender.versions.get().files == version.files
    write_archive(tender, archive := BytesIO())
    copy = load_archive(source=archive, user=None)
    steps = [record_of(row) for row in rows_of(copy)]
    assert len(steps) == 4 and steps == [record_of(row) for row in rows_of(tender)]
