"""Walks every URL pattern as everyone.

A new route needs an access rule, and a row in `world.py` for each id in its address. Each test
collects all that it finds, so that one run shows every fault.
"""

from fnmatch import fnmatch

import pytest
from django.db import transaction
from django.http import HttpResponse
from django.test import override_settings
from django.urls import path

from offers.models.people import Role
from tests.access.routes import autocompletes, routes
from tests.access.stale import StaleTabs
from tests.access.walk import Walk
from tests.access.world import MISSING, World

pytestmark = pytest.mark.django_db

PUBLIC = {"login", "logout", "set_language", "health", "admin/login/"}
ROLES = {"observer": Role.OBSERVER, "member": Role.COMMITTEE, "officer": Role.OFFICER}
# A member's account page puts their name on their seat.
WRITES_BELOW_OFFICER = {"observer": set(), "member": {"account", "declaration", "criterion_marks"}}
CHANGES_WHILE_LOCKED = {
    "access_new": {"Membership"},
    "access_edit": {"Membership"},
    "admin:offers_membership_add": {"Membership"},
    "admin:offers_membership_change": {"Membership"},
    "admin:offers_membership_delete": {"Membership"},
    "admin:offers_membership_changelist": {"Membership"},
    "calls_delete": {"CallFile"},
    "register_check_now": {"RegisterCheck"},
    "reopen": {"Tender"},
    "deliveries": {"ContractingStep", "Tender"},
    "drop_winner": {"ContractingStep", "Bid", "Tender"},
    "step_new": {"ContractingStep", "Tender"},
    "step_edit": {"ContractingStep", "Tender"},
    "step_delete": {"ContractingStep", "Tender"},
    "written_answers": {"Conclusion"},
}
# The routes that are not sent from a stale tab, although they have fields or hide their page.
NOT_SENT_STALE = {
    "It only adds rows.": ["*_new", "admin:*_add", "requirements"],
    "It holds nothing that is saved.": ["*login*", "*password*", "reopen"],
    "It holds the user's own draft of an import.": ["import_*", "calls_columns"],
    "It holds a proposal; tests/views/test_inbox.py sends a review stale.": ["inbox*"],
    "It says that it replaces the whole tariff or sample.": ["*_import", "calls_sample"],
    "It replaces all criteria; tests/views/test_criteria.py sends it stale.": ["scoring_setup"],
    "The walk's tender allows one ranking; test_criteria.py sends it stale.": ["scoring_ranking"],
    "Any change of the tender refuses it.": ["finalise"],
    "Its page needs an obstacle; tests/views/test_guards.py sends it stale.": ["override"],
    "Its page needs lots; tests/views/test_allocation.py sends it stale.": ["allocation_decide"],
    "It needs a tender with no version; tests/views/test_tenders.py sends it stale.": [
        "tender_delete"
    ],
    "It needs a final tender; tests/views/test_contracting.py sends it stale.": [
        "deliveries",
        "drop_winner",
    ],
    "It only leads to another page.": [
        "admin:*_history",
        "admin:admin/offers/*/",
        "bid_file_cell",
        "bid_file_marked",
        "cancellation_letter",
        "set_language",
    ],
}


@pytest.fixture(scope="module")
def walk(django_db_setup, django_db_blocker, tmp_path_factory):
    documents = override_settings(DOCUMENTS_DIR=tmp_path_factory.mktemp("documents"))
    with documents, django_db_blocker.unblock(), transaction.atomic():
        yield Walk(World(), routes())
        transaction.set_rollback(True)


def without_access_rule(found):
    """Only a tender's own routes can have a role as their rule, and they can have no other."""
    others = {"public", "signed_in", "staff", "manages_users", "is_superuser"}
    return [r.text for r in found if r.access not in (set(Role) if r.of_tender else others)]


def is_answered(visit):
    """Neither a crash nor a wall. A route that takes only POST answers a GET with 405."""
    return visit.status in (200, 302, 405)


def test_every_route_has_a_rule_and_a_name_of_its_own():
    found = routes()
    assert without_access_rule(found) == []
    assert {route.name for route in found if route.access == "public"} == PUBLIC
    assert len({route.name for route in found}) == len(found)


def test_a_new_route_with_no_rule_or_an_unknown_id_is_noticed(walk):
    (route,) = routes([path("tenders/<int:tender_id>/<int:gadget_id>/", HttpResponse)])
    assert without_access_rule([route]) == [route.text]
    with pytest.raises(LookupError, match="gadget"):
        walk.world.address(route)


def test_the_walk_reaches_every_page(walk):
    """Otherwise the refusals below would prove nothing. The admin hides some pages from all."""
    own = [walk.seen[route.name] for route in walk.routes if route.of_tender]
    assert [(visit.label, visit.status) for visit in own if not is_answered(visit)] == []
    assert [visit.label for visit in walk.seen.values() if visit.crashed] == []
    assert walk.seen["admin:offers_bid_changelist"].leaks
    assert any(walk.visit("officer", address).leaks for address in autocompletes())


def test_no_get_writes(walk):
    assert [visit.label for visit in walk.seen.values() if visit.wrote] == []


def test_the_walks_forms_do_change_the_tender_for_its_officer(walk):
    with_forms = [route for route in walk.routes if walk.world.address(route) in walk.forms]
    visits = [visit for route in with_forms for visit in walk.submit(walk.insider(route), route)]
    assert [visit.label for visit in visits if visit.crashed] == []
    changed = set().union(*(visit.changed for visit in visits))
    assert {name for name, rows in walk.before.items() if rows} - changed == set()
    # An upload of call records enters the history only when it is imported.
    unrecorded = [v for v in visits if v.changed - {"CallFile"} and "HistoryEntry" not in v.changed]
    assert [visit.label for visit in unrecorded] == []


def test_a_stranger_is_sent_to_sign_in(walk):
    visits = [
        visit
        for route in walk.routes
        if route.name not in {*PUBLIC, "admin:logout"}
        for visit in walk.requests("stranger", route)
    ]
    visits += [walk.visit("stranger", address) for address in autocompletes()]
    doors = ("/sign-in/?next=", "/admin/login/?next=")
    assert [v.label for v in visits if v.wrote or not v.location.startswith(doors)] == []


@pytest.mark.parametrize("who", ["foreigner", "colleague"])
def test_an_outsider_learns_nothing_and_changes_nothing(walk, who):
    faults = [a for a in autocompletes() if walk.visit(who, a).leaks]
    for route in walk.routes:
        hidden = [name for name in route.arguments if _is_hidden(route, name, who)]
        visits = walk.requests(who, route)
        faults += [v.label for v in visits if v.leaks or v.changed - _noted(route) or v.crashed]
        if hidden:
            nowhere = walk.world.address(route, **dict.fromkeys(hidden, MISSING))
            faults += [
                f"{real.label} differs from a row that does not exist"
                for real, unreal in zip(visits, walk.requests(who, route, nowhere), strict=True)
                if real.looks() != unreal.looks() or real.wrote
            ]
    assert faults == []


def _is_hidden(route, argument, who):
    """A colleague knows of the authority and its users."""
    shared = argument.endswith("_id") and route.model(argument).__name__ in ("User", "Authority")
    return argument.endswith("_id") and not (shared and who == "colleague")


def _noted(route):
    """The history records changes of the tender's users and authority, whoever makes them."""
    return {"HistoryEntry"} if "user" in route.name or "authority" in route.name else set()


@pytest.mark.parametrize("who", ["observer", "member"])
def test_a_role_reads_and_writes_only_what_it_may(walk, who):
    faults, written = [], set()
    for route in walk.routes:
        by_role = route.of_tender and not ROLES[who].covers(Role(route.access))
        barred = by_role or route.access in ("manages_users", "is_superuser")
        get, *posts = visits = walk.requests(who, route)
        if barred:
            faults += [v.label for v in visits if v.status != 403 or v.wrote]
        elif route.of_tender and route.name != "job" and not is_answered(get):
            faults.append(f"{get.label} is refused")
        faults += [visit.label for visit in visits if visit.crashed]
        if get.wrote or any(visit.changed for visit in posts):
            written.add(route.name)
    assert (faults, written - WRITES_BELOW_OFFICER[who]) == ([], set())


def test_a_child_of_another_tender_is_not_found(walk):
    """Not even for an officer of both tenders."""
    world, faults = walk.world, []
    for route in walk.routes:
        for child in set(route.arguments) - {"tender_id", "setup"} if route.of_tender else ():
            mixed = world.address(route, world.other, **{child: world.row(route, child).pk})
            faults += [
                visit.label
                for visit in walk.requests("officer", route, mixed)
                if visit.status not in (404, 405) or visit.wrote
            ]
    assert faults == []


def test_ids_in_a_form_do_not_reach_into_another_tender(walk):
    """A colleague sends the tender's forms, with its rows' ids, to their own tender."""
    visits = [
        visit
        for route in walk.routes
        if route.arguments and walk.world.address(route) in walk.forms and not _noted(route)
        for visit in walk.submit("colleague", route, walk.world.address(route, walk.world.other))
    ]
    assert [visit.label for visit in visits if visit.changed or visit.leaks or visit.crashed] == []


def test_a_stale_tab_undoes_nothing(walk):
    """Each form is opened twice. One tab saves a change, and then the other one is sent."""
    exempt = [pattern for patterns in NOT_SENT_STALE.values() for pattern in patterns]
    assert [p for p in exempt if not any(fnmatch(route.name, p) for route in walk.routes)] == []
    tabs = StaleTabs(walk)
    for route in walk.routes:
        if not any(fnmatch(route.name, pattern) for pattern in exempt):
            tabs.send(route)
    assert tabs.faults == []
    assert tabs.untried == []
    assert {
        ("criterion_values", "", "text"),
        ("bid_findings", "", "text"),
        ("document_edit", "", "several"),
        ("bid_tariff_edit", "directions-#-", "text"),
        ("admin:offers_bid_change", "prices-#-", "text"),
        ("admin:offers_unitprice_changelist", "form-#-", "text"),
    } <= tabs.tried


@pytest.fixture
def locked(walk):
    with transaction.atomic():
        walk.world.lock()
        walk.remember()
        yield walk
        transaction.set_rollback(True)
    walk.remember()


def test_nothing_changes_on_a_locked_tender(locked):
    """The forms are those of the open tender, as in a browser tab that was left open."""
    faults = []
    for route in locked.routes:
        visits = locked.requests("officer", route)
        if route.access == Role.COMMITTEE or route.name in WRITES_BELOW_OFFICER["member"]:
            visits += locked.submit("member", route)
        if route.access != "public" and locked.world.address(route) in locked.forms:
            visits += locked.submit("superuser", route)
        allowed = CHANGES_WHILE_LOCKED.get(route.name)
        allowed = allowed | {"HistoryEntry"} if allowed else _noted(route)
        faults += [(v.label, v.changed) for v in visits if v.changed - allowed or v.crashed]
    assert faults == []
