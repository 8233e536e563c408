"""A tab that was opened before a colleague saved. `tests/access/` tries the same on every form."""

import json
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from threading import Barrier

import pytest
from django import forms
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.urls import include, path, reverse

from offers.models.bids import Bid, UnitPrice
from offers.models.corrections import Correction
from offers.models.findings import Settlement, Thresholds, TieDecision
from offers.models.people import Role
from offers.models.qualification import Clarification, Confirmation, Document
from offers.models.reports import Conclusion
from offers.models.scoring import CriterionValue, Mark
from offers.models.tenders import Item, Tender
from offers.services import calls, reports
from offers.services.editing import editing
from offers.services.reading import evaluation_of
from offers.views.access import tender_view
from offers.views.responses import form_page, posted
from tests.factories import one_item, text_of
from tests.forms import OpenForm

pytestmark = pytest.mark.slow


@pytest.fixture
def data():
    text = (Path(__file__).parents[1] / "access" / "tender.json").read_text(encoding="utf-8")
    return json.loads(
        text.replace('"FILE"', json.dumps({"name": "a.pdf", "sha256": "0" * 64, "size": 1}))
    )


@pytest.fixture
def tender(make_tender, data):
    return make_tender(data)


@pytest.fixture
def tabs(client, client_for, make_user, tender):
    """The colleague's tab and the user's, on one page."""
    colleague = client_for(make_user("colleague", tender, Role.OFFICER, is_staff=True))

    def opened(route, *rows, query=""):
        keys = [row.pk for row in (rows if route.startswith("admin:") else (tender, *rows))]
        address = reverse(route, args=keys) + query
        return OpenForm(colleague, address), OpenForm(client, address)

    return opened


def bid(code):
    return Bid.objects.get(code=code)


def box(code):
    return f"bid{bid(code).pk}"


def says(form, old, new):
    return f"Someone else changed this from “{old}” to “{new}”." in text_of(form.response)


def winners():
    return [result.bid.id for result in evaluation_of(Tender.objects.get()).lots[0].winners]


def prices():
    return {row.bid.code: str(row.price) for row in UnitPrice.objects.all()}


def test_stale_values_do_not_change_the_winner(tabs, tender):
    theirs, mine = tabs("criterion_values", tender.criteria.get(code="repair"))
    assert theirs.send({box("B"): "4"})
    assert winners() == ["B"]
    saved = mine.send({box("A"): "7"})
    assert winners() == ["B"]
    assert not saved and says(mine, 8, 4)
    assert (mine[box("A")], mine[box("B")]) == ("7", "4")
    assert mine.send()
    assert winners() == ["B"]
    assert {row.bid.code: row.value for row in CriterionValue.objects.all()} == {"A": 7, "B": 4}


def test_only_a_change_of_the_same_form_is_a_conflict(tabs, tender):
    theirs, mine = tabs("criterion_edit", tender.criteria.get(code="repair"))
    unrelated, _ = tabs("criterion_edit", tender.criteria.get(code="quality"))
    assert theirs.send(weight="15")
    assert not mine.send(name="Speed of repair")
    assert says(mine, 10, 15)
    assert unrelated.send(weight="25")
    assert mine.send()
    assert tender.criteria.get(name="Speed of repair").weight == 15


def test_marks_that_two_officers_copy_from_paper(tabs, tender):
    member = tender.committee.get(name="Hushed expert")
    criterion = tender.criteria.get(code="quality")
    theirs, mine = tabs("criterion_marks", criterion, query=f"?member={member.pk}")
    assert theirs.send({box("A"): "9"})
    assert not mine.send({box("B"): "2"})
    assert mine.send()
    assert {row.bid.code: row.mark for row in Mark.objects.all()} == {"A": 9, "B": 2}


def test_a_conclusion_that_did_not_exist_yet(tabs):
    theirs, mine = tabs("conclusion")
    long = "Because. " * 60 + "So choose B."
    assert theirs.send(recommendation=long)
    assert not mine.send(subcontractors="None")
    assert says(mine, "empty", long)
    assert mine.send()
    assert Conclusion.objects.get(subcontractors="None").recommendation == long


def test_the_user_decides_a_field_that_both_changed(tabs, tender):
    theirs, mine = tabs("requirement_edit", tender.requirements.get(code="tax"))
    assert theirs.send(name="<b>Theirs</b>")
    assert not mine.send(name="Mine")
    assert b"&lt;b&gt;Theirs" in mine.response.content and b"<b>Th" not in mine.response.content
    assert mine.send()
    assert tender.requirements.get(code="tax").name == "Mine"


def test_a_clarification_keeps_its_new_deadline(tabs):
    theirs, mine = tabs("clarification_edit", Clarification.objects.get())
    assert theirs.send(deadline="2026-02-27")
    assert not mine.send(text="Another question")
    assert mine.send()
    assert Clarification.objects.get(text="Another question").deadline.day == 27


def test_a_suggested_date_does_not_replace_a_recorded_one(tabs):
    Clarification.objects.update(answered_on=None, answer="")
    theirs, mine = tabs("clarification_answer", Clarification.objects.get())
    assert theirs.send(answered_on="2026-02-19")
    assert not mine.send(answer="By e-mail", uploads=SimpleUploadedFile("a.txt", b"a"))
    assert mine["answered_on"] == "2026-02-19"
    assert "Choose the files again" in text_of(mine.response)


def test_both_ticks_on_a_document_are_kept(tabs, tender):
    keys = dict(tender.requirements.values_list("code", "pk"))
    theirs, mine = tabs("document_edit", Document.objects.get())
    assert theirs.send(requirements=[keys["refs"]])
    assert not mine.send(requirements=[keys["tax"], keys["uptime"]])
    assert says(mine, "Hushed arrears", "Hushed references")
    ticked = mine.response.context["form"]["requirements"].value()
    assert mine.send(requirements=ticked)
    assert {row.code for row in Document.objects.get().requirements.all()} == {"refs", "uptime"}


def test_a_document_added_meanwhile_is_not_blanked(tabs, tender, officer):
    _, mine = tabs("documents_describe", bid("A"))
    old = Document.objects.get()
    with editing(tender, officer) as writer:
        new = writer.add(Document(bid=bid("A"), title="Licence"))
        writer.link(new, "requirements", tender.requirements.all())
    assert mine.send({f"{old.pk}-title": "Renamed"})
    assert Document.objects.get(title="Licence").requirements.count() == 3


def test_a_value_for_a_bid_that_was_deleted_is_repeated(tabs, tender):
    _, mine = tabs("criterion_values", tender.criteria.get(code="repair"))
    gone = box("B")
    assert tabs("bid_delete", bid("B"))[0].send()
    assert not mine.send({gone: "123"})
    assert "You had typed: 123" in text_of(mine.response)
    assert mine.send()


@pytest.mark.parametrize("route", ["document_edit", "admin:offers_document_change"])
def test_what_was_typed_for_a_deleted_row_is_repeated(tabs, client, route):
    _, mine = tabs(route, Document.objects.get())
    assert tabs("document_delete", Document.objects.get())[0].send()
    response = client.post(mine.url, mine.data({"note": "A long note"}))
    assert response.status_code == 404
    assert "Nothing was saved. You had typed: A long note" in text_of(response)


def test_a_decision_on_a_finding_is_not_replaced_or_taken_back_unseen(tabs, client, tender):
    theirs, mine = tabs("bid_findings", bid("A"), query="?kind=row_mismatch")
    assert theirs.send(note="Their reason")
    taken_back = client.post(
        reverse("reopen_findings", args=[tender.pk, bid("A").pk]),
        mine.data({"kind": "row_mismatch"}),
        follow=True,
    )
    assert "Their reason" in text_of(taken_back) and "Nothing was done" in text_of(taken_back)
    assert not mine.send(note="My reason")
    assert Settlement.objects.get().note == "Their reason"
    assert mine.send()
    assert Settlement.objects.get().note == "My reason"


def test_a_tie_is_not_decided_twice_unseen(tabs):
    theirs, mine = tabs("tie")
    assert theirs.send(selected="B", reason="Their draw")
    assert not mine.send(selected="A", reason="My draw")
    assert "Their draw" in text_of(mine.response)
    assert TieDecision.objects.get().bid.code == "B"


def test_a_confirmation_is_not_withdrawn_unseen(tabs, tender):
    requirement = tender.requirements.get(code="tax")
    theirs, mine = tabs("requirement_check", bid("A"), requirement)
    del theirs.values["evidence"]
    assert theirs.send(state="not_met", note="Forged")
    mine.send(withdraw="1")
    assert Confirmation.objects.get(requirement=requirement).note == "Forged"


def test_an_exclusion_is_not_taken_back_unseen(tabs, client, tender):
    _, mine = tabs("dossier", bid("E"))
    assert tabs("exclude", bid("E"))[0].send(reasons="A new reason")
    readmit = reverse("readmit", args=[tender.pk, bid("E").pk])
    client.post(readmit, mine.data({}))
    assert bid("E").excluded == "A new reason"
    client.post(readmit, tabs("dossier", bid("E"))[1].data({}))
    assert not bid("E").excluded


def test_different_rows_of_a_grid_are_no_conflict(tabs, tender, officer):
    with editing(tender, officer) as writer:
        other = writer.add(Item(lot=tender.lots.get(), code="Y", name="Y", unit="ks", quantity=1))
    theirs, mine = tabs("items")
    assert theirs.send({f"c-{other.pk}-quantity": "5"})
    assert mine.send({f"c-{Item.objects.get(code='X').pk}-quantity": "6"})
    assert dict(Item.objects.values_list("code", "quantity")) == {"X": 6, "Y": 5}


def test_prefix_rows_are_followed_when_others_come_and_go(tabs, tender):
    theirs, mine = tabs("calls_prefixes")
    first, second, *rest = (row.code for row in calls.directions_of(tender))
    new = f"prefixes-{len(rest) + 2}-"
    added = {f"{new}code": "theirs", f"{new}name": "Theirs", f"{new}prefixes": "+998"}
    assert theirs.send({"prefixes-0-DELETE": "on", **added})
    added = {f"{new}code": "mine", f"{new}name": "Mine", f"{new}prefixes": "+999"}
    assert mine.send({"prefixes-1-name": "Renamed", **added})
    table = {row.code: row.name for row in calls.directions_of(Tender.objects.get())}
    assert list(table) == [second, *rest, "theirs", "mine"]
    assert table[second] == "Renamed" and first not in table


def test_a_changed_prefix_row_that_was_deleted_comes_back(tabs, tender):
    theirs, mine = tabs("calls_prefixes")
    last = len(calls.directions_of(tender)) - 1
    assert theirs.send({"prefixes-0-DELETE": "on"})
    assert not mine.send({"prefixes-0-name": "Renamed"})
    assert "deleted or rewrote the row" in text_of(mine.response)
    assert mine[f"prefixes-{last}-name"] == "Renamed"
    assert mine.send()


def clear_prices():
    """The admin takes only the first entry of a price."""
    Correction.objects.all().delete()
    Clarification.objects.all().delete()
    UnitPrice.objects.update(price=None, stated_total=None)


def test_a_bids_prices_in_the_admin(tabs):
    clear_prices()
    theirs, mine = tabs("admin:offers_bid_change", bid("A"))
    assert theirs.send({"prices-0-price": "90"})
    assert not mine.send({"prices-0-stated_total": "180", "notes": "Mine"})
    assert says(mine, "empty", "90")
    assert mine.send()
    assert (prices()["A"], bid("A").notes, bid("A").prices.get().stated_total) == (
        "90",
        "Mine",
        180,
    )


def test_an_inline_row_is_not_deleted_unseen(tabs):
    theirs, mine = tabs("admin:offers_item_change", Item.objects.get())
    assert theirs.send({"sites-0-town": "Theirs"})
    assert not mine.send({"sites-0-DELETE": "on"})
    assert says(mine, "Hushed town", "Theirs") and Item.objects.get().sites.get().town == "Theirs"


def test_an_inline_row_that_was_deleted_does_not_block_the_form(tabs):
    theirs, mine = tabs("admin:offers_item_change", Item.objects.get())
    assert theirs.send({"sites-0-DELETE": "on"})
    assert not mine.send({"sites-0-town": "Elsewhere", "name": "Mine"})
    assert "You had typed" in text_of(mine.response) and "Elsewhere" in text_of(mine.response)
    assert mine.send()
    assert (Item.objects.get().name, Item.objects.get().sites.count()) == ("Mine", 0)


def test_different_rows_of_an_editable_list_are_no_conflict(tabs):
    clear_prices()
    theirs, mine = tabs("admin:offers_unitprice_changelist")
    assert theirs.send({"form-0-price": "1", "_save": ""})
    assert mine.send({"form-1-price": "2", "_save": ""})
    assert sorted(prices().values()) == ["1", "2"]


def test_an_editable_list_comes_back_with_each_price_beside_its_row(tabs, tender, officer):
    clear_prices()
    theirs, mine = tabs("admin:offers_unitprice_changelist")
    sent = [int(mine[f"form-{n}-id"]) for n in range(2)]
    assert theirs.send({"form-0-price": "1", "_save": ""})
    with editing(tender, officer) as writer:
        writer.add(UnitPrice(bid=bid("E"), item=Item.objects.get(), price=3))
    assert not mine.send({"form-0-price": "2", "_save": ""})
    assert [row.pk for row in mine.response.context["cl"].result_list] == sent
    assert says(mine, "empty", "1")
    assert mine.send({"form-0-price": "1", "form-1-price": "2", "_save": ""})
    assert sorted(prices().values()) == ["1", "2", "3"]


class NotesForm(forms.Form):
    title = forms.CharField()
    notes = forms.CharField(required=False)


@tender_view(Role.OFFICER)
def notes(request, tender):
    form = NotesForm(initial=forms.model_to_dict(tender), **posted(request))

    def save():
        with editing(tender, request.user) as writer:
            writer.change(tender, **form.cleaned_data)
        return "/"

    return form_page(request, form, save)


urlpatterns = [
    path("notes/<int:tender_id>/", notes, name="notes"),
    path("", include("tenderapp.urls")),
]


@pytest.mark.urls(__name__)
def test_a_new_plain_form_is_guarded_without_asking(tabs):
    theirs, mine = tabs("notes")
    assert theirs.send(title="Theirs")
    assert not mine.send(notes="Mine")
    assert mine.send()
    assert Tender.objects.values_list("title", "notes").get() == ("Theirs", "Mine")


def test_a_program_needs_only_the_released_fields(client, tender):
    limits = {"below_others_mean": 11, "below_next": 12, "below_estimate": 13}
    address = reverse("thresholds", args=[tender.pk])
    assert client.post(address, limits | {"unbalanced_factor": 4}).status_code == 302
    assert Thresholds.objects.get().below_next == 12
    seen = json.dumps({"name": "Fictional Town", "vat_payer": str(tender.authority.vat_payer)})
    address = reverse("setup_authority", args=[tender.pk])
    sent = {"name": "Fictional City", "seen": seen}
    assert client.post(address, sent).status_code == 302
    assert Tender.objects.get().authority.name == "Fictional City"


@pytest.mark.django_db(transaction=True)
@pytest.mark.parametrize("route", ["criterion_edit", "admin:offers_criterion_change"])
def test_of_two_saves_at_once_one_comes_back(tabs, tender, route):
    opened, start = tabs(route, tender.criteria.get(code="repair")), Barrier(2)

    def send(form, weight):
        start.wait()
        try:
            return form.send(weight=weight)
        finally:
            connection.close()

    with ThreadPoolExecutor(2) as pool:
        assert sorted(pool.map(send, opened, ["11", "12"])) == [False, True]


@pytest.mark.django_db(transaction=True)
def test_finalising_renders_outside_the_lock(client, make_tender, monkeypatch):
    tender, locked, render = make_tender(one_item("5")), [], reports.full_report

    def watched(*args):
        locked.append(connection.in_atomic_block)
        return render(*args)

    monkeypatch.setattr(reports, "full_report", watched)
    assert OpenForm(client, reverse("finalise", args=[tender.pk])).send()
    assert locked == [False]


@pytest.mark.browser
def test_a_conflict_in_a_czech_browser(page, sign_in, officer, tabs, tender, tmp_path):
    theirs, _ = tabs("criterion_values", tender.criteria.get(code="repair"))
    sign_in(officer)
    page.goto(theirs.url)
    assert theirs.send({box("B"): "4.5"})
    page.fill(f"[name={box('A')}]", "7,5")
    page.click("main form button")
    assert "změnil „8“ na „4,5“" in page.inner_text(".error-summary")
    assert [page.input_value(f"[name={box(code)}]") for code in "AB"] == ["7,5", "4,5"]
    page.screenshot(path=tmp_path / "conflict.png", full_page=True)
    page.click("main form button")
    page.wait_for_url(lambda url: "values" not in url)
    assert winners() == ["B"]
