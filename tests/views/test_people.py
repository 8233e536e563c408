from datetime import date, timedelta

import pytest
from django.core.exceptions import PermissionDenied
from django.urls import reverse
from django.utils import timezone

from offers.base.errors import InputError
from offers.evaluation.committee import Declaration
from offers.evaluation.tenderfile import read_tender, write_tender
from offers.models.people import Authority, Role
from offers.services import people
from offers.services.access import role_on
from offers.services.editing import editing, lock
from offers.services.reading import evaluation_of
from tests.factories import one_item, tender_from, text_of

pytestmark = pytest.mark.slow

COMMITTEE = [
    {"name": "Chair", "function": "chair", "declaration": {"made_on": "2026-03-02"}},
    {"name": "Silent", "affiliation": "IT department"},
    {"name": "Open", "declaration": {"made_on": "2026-03-02", "conflict": "A cousin"}},
    {
        "name": "Watched",
        "declaration": {"made_on": "2026-03-02", "conflict": "Shares", "measure": "Sold them"},
    },
    {
        "name": "Out",
        "function": "expert",
        "declaration": {
            "made_on": "2026-03-03",
            "conflict": "Employed by a supplier",
            "recused": True,
            "recorded_by": "Officer",
        },
    },
]


@pytest.fixture
def colleague(make_user):
    return make_user("colleague", first_name="Test", last_name="Colleague")


@pytest.fixture
def give(tender, officer):
    return lambda account, role: people.set_role(
        tender=tender, user=officer, account=account, role=role
    )


@pytest.fixture
def seat(tender, colleague, give):
    give(colleague, Role.COMMITTEE)
    return tender.committee.get()


def committee(tender):
    tender.refresh_from_db()
    return evaluation_of(tender).tender.committee


def post(client, route, tender, *rows, **data):
    return client.post(reverse(route, args=[tender.pk, *(row.pk for row in rows)]), data)


def test_the_committee_survives_the_database_and_the_file(make_tender):
    data = one_item("5", committee=COMMITTEE)
    stored = evaluation_of(make_tender(data)).tender
    members = read_tender(write_tender(stored).encode()).committee
    assert members == tender_from(data).committee
    assert [(m.state, m.settled, m.evaluates) for m in members] == [
        ("no_conflict", True, True),
        ("undeclared", False, True),
        ("conflict_open", False, True),
        ("conflict_handled", True, True),
        ("recused", True, False),
    ]


@pytest.mark.parametrize("measure", [{"measure": "Watched"}, {"recused": True}])
def test_a_file_with_a_measure_and_no_conflict_is_refused(measure):
    member = {"name": "A", "declaration": {"made_on": "2026-03-02", **measure}}
    with pytest.raises(InputError, match=r"committee\[0\].declaration: A measure needs"):
        tender_from({"committee": [member]})


def test_the_committee_role_alone_puts_a_user_on_the_committee(client, tender, colleague):
    post(client, "access_new", tender, account=colleague.pk, role="committee")
    assert [member.name for member in committee(tender)] == ["Test Colleague"]


def test_a_user_takes_the_seat_that_bears_their_name(make_tender, officer, colleague):
    tender = make_tender(one_item("5", committee=[{"name": "Test Colleague"}]))
    people.set_role(tender=tender, user=officer, account=colleague, role=Role.COMMITTEE)
    assert tender.committee.get().user == colleague


def test_an_officer_joins_the_committee_and_stays_an_officer(client, tender, officer):
    post(client, "committee_new", tender, account=officer.pk, function="chair")
    post(client, "declaration", tender, answer="none")
    assert [(m.name, m.function, m.state) for m in committee(tender)] == [
        ("officer", "chair", "no_conflict")
    ]
    assert role_on(officer, tender) == Role.OFFICER


def test_an_officer_adds_themselves_once_and_goes_on_to_declare(client, tender):
    for _click in range(2):
        assert post(client, "committee_join", tender).url == reverse(
            "declaration", args=[tender.pk]
        )
    assert [member.name for member in committee(tender)] == ["officer"]


def test_a_seat_brings_the_role_and_its_loss_leaves_an_observer(client, tender, colleague):
    post(client, "committee_new", tender, account=colleague.pk, function="expert")
    assert role_on(colleague, tender) == Role.COMMITTEE
    post(client, "committee_remove", tender, tender.committee.get())
    assert (role_on(colleague, tender), committee(tender)) == (Role.OBSERVER, ())


def test_a_person_needs_an_account_or_a_name(client, tender):
    assert "enter the person's name" in text_of(
        post(client, "committee_new", tender, function="member")
    )
    post(client, "committee_new", tender, name="An Expert", function="expert")
    post(client, "committee_edit", tender, tender.committee.get(), name="Dr E", function="chair")
    assert [(member.name, member.function) for member in committee(tender)] == [("Dr E", "chair")]


@pytest.mark.parametrize(("declared", "left"), [(False, 0), (True, 1)])
def test_only_someone_who_took_part_outlasts_their_access(tender, seat, give, declared, left):
    if declared:
        people.declare(tender=tender, user=seat.user)
    give(seat.user, None)
    assert (role_on(seat.user, tender), len(committee(tender))) == (None, left)


def test_a_member_declares_for_themselves_and_nobody_overrides_it(client, client_for, tender, seat):
    post(client_for(seat.user), "declaration", tender, answer="conflict", conflict="A cousin")
    refused = post(client, "paper_declaration", tender, seat, made_on="2026-03-02", answer="none")
    assert "nobody else can change" in text_of(refused)
    assert "must stay on record" in text_of(post(client, "committee_remove", tender, seat))
    assert committee(tender)[0].declaration == Declaration(
        made_on=timezone.localdate(), conflict="A cousin"
    )


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ({}, "This field is required"),
        ({"answer": "conflict", "conflict": " "}, "Describe the conflict"),
        ({"answer": "none", "conflict": "A cousin"}, "Change it, or delete this text"),
    ],
)
def test_a_declaration_must_be_unambiguous(client_for, tender, seat, data, message):
    assert message in text_of(post(client_for(seat.user), "declaration", tender, **data))
    assert committee(tender)[0].state == "undeclared"


def test_a_member_cannot_declare_a_measure_away(client, client_for, tender, seat):
    people.declare(tender=tender, user=seat.user, conflict="A cousin")
    post(client, "conflict_measure", tender, seat, recused="on", measure="Replaced")
    refused = post(client_for(seat.user), "declaration", tender, answer="none")
    assert "ask the officer" in text_of(refused)
    assert committee(tender)[0].state == "recused"


def test_the_officer_records_a_paper_that_is_not_from_the_future(client, tender, seat):
    tomorrow = timezone.localdate() + timedelta(days=1)
    refused = post(client, "paper_declaration", tender, seat, made_on=tomorrow, answer="none")
    assert "in the future" in text_of(refused)
    post(client, "paper_declaration", tender, seat, made_on="2020-03-02", answer="none")
    assert committee(tender)[0].declaration == Declaration(
        made_on=date(2020, 3, 2), recorded_by="officer"
    )
    assert "Signed on paper on March 2, 2020, recorded by officer" in text_of(
        client.get(reverse("members", args=[tender.pk]))
    )


def test_an_officer_with_no_seat_has_nothing_to_declare(tender, officer):
    with pytest.raises(PermissionDenied):
        people.declare(tender=tender, user=officer)


@pytest.mark.parametrize("role", ["none", "observer", "committee"])
def test_a_tender_keeps_its_last_officer(client, tender, officer, make_user, role):
    make_user("left", tender, Role.OFFICER, is_active=False)
    response = post(client, "access_edit", tender, tender.memberships.get(user=officer), role=role)
    assert "only officer" in text_of(response)
    assert role_on(officer, tender) == Role.OFFICER


def test_an_officer_hands_over_and_leaves(client, tender, officer, colleague, give):
    give(colleague, Role.OFFICER)
    own = tender.memberships.get(user=officer)
    assert post(client, "access_edit", tender, own, role="none").url == reverse("tenders")
    assert role_on(officer, tender) is None


def test_a_role_is_only_for_the_authoritys_active_users(client, tender, make_user, give):
    outsider = make_user("outsider", authority=Authority.objects.create(name="Elsewhere"))
    for account in (outsider, make_user("leaver", is_active=False)):
        assert account.username not in text_of(client.get(reverse("access_new", args=[tender.pk])))
        with pytest.raises(InputError, match="Only an active user"):
            give(account, Role.OBSERVER)


def test_a_locked_tender_changes_access_but_not_its_committee(
    tender, officer, seat, give, make_user
):
    with editing(tender, officer) as writer:
        lock(writer)
    auditor = make_user("auditor")
    give(auditor, Role.OBSERVER)
    give(seat.user, None)
    with pytest.raises(InputError, match="nobody can join"):
        give(auditor, Role.COMMITTEE)
    with pytest.raises(InputError, match="locked"):
        people.save_member(tender=tender, user=officer, name="Late", function="member")
    assert (role_on(auditor, tender), role_on(seat.user, tender)) == (Role.OBSERVER, None)
    assert list(tender.committee.all()) == [seat]


def test_the_admin_gives_roles_under_the_same_rules(client, tender, officer, colleague):
    data = {"tender": tender.pk, "user": colleague.pk, "role": "committee"}
    assert client.post(reverse("admin:offers_membership_add"), data).status_code == 302
    assert tender.committee.get().user == colleague
    own = tender.memberships.get(user=officer).pk
    demoted = client.post(
        reverse("admin:offers_membership_change", args=[own]), {"role": "observer"}
    )
    assert "only officer" in text_of(demoted)
    client.post(reverse("admin:offers_membership_delete", args=[own]), {"post": "yes"})
    everyone = list(tender.memberships.values_list("pk", flat=True))
    client.post(
        reverse("admin:offers_membership_changelist"),
        {"action": "delete_selected", "_selected_action": everyone, "post": "yes"},
    )
    assert (role_on(officer, tender), role_on(colleague, tender)) == ("officer", "committee")


def test_marks_keep_their_author_on_the_committee(client, make_tender, officer, colleague):
    criterion = {"code": "q", "weight": "100", "method": "points", "max": "10"}
    declaration = {"made_on": "2026-03-02", "conflict": "A cousin"}
    members = [{"name": "Test Colleague"}, {"name": "Biased", "declaration": declaration}]
    data = one_item("5", criteria=[criterion], committee=members)
    data["bids"][0]["values"] = {"q": [{"mark": "7", "by": each["name"]} for each in members]}
    tender = make_tender(data)
    marker, biased = tender.committee.all()
    for role in (Role.COMMITTEE, None):
        people.set_role(tender=tender, user=officer, account=colleague, role=role)
    post(client, "committee_edit", tender, marker, name="Dr Colleague", function="member")
    assert "still count" in text_of(post(client, "committee_remove", tender, marker))
    assert "still count" in text_of(post(client, "conflict_measure", tender, biased, recused="on"))
    evaluating = [member.name for member in committee(tender) if member.evaluates]
    marks = evaluation_of(tender).tender.bids[0].values["q"]
    assert evaluating == [mark.by for mark in marks] == ["Dr Colleague", "Biased"]
