import json
from pathlib import Path

import pytest
from axe_playwright_python.sync_playwright import Axe
from django.conf import settings
from django.urls import reverse

from offers.models.bids import Bid
from offers.models.committee import CommitteeMember
from offers.models.scoring import Mark
from offers.services.editing import editing
from offers.services.reading import evaluation_of
from tests.evaluation.helpers import with_quality
from tests.factories import one_item, text_of


@pytest.fixture
def tender(make_tender):
    return make_tender(with_quality(["100", "125"], [None, None], method="points", max="10"))


@pytest.fixture
def seat(tender, make_user):
    def make(name, account=True):
        user = make_user(name, tender, "committee") if account else None
        with editing(tender, None) as writer:
            return writer.add(CommitteeMember(tender=tender, name=name, user=user))

    return make


def scores(tender):
    tender.refresh_from_db()
    return {id: r.score and str(r.score) for id, r in evaluation_of(tender).bids.items()}


def at(route, tender, code="q", **query):
    return reverse(route, args=[tender.pk, tender.criteria.get(code=code).pk], query=query)


def per_bid(tender, *numbers, reason="Because"):
    data = {}
    for bid, number in zip(Bid.objects.filter(lot__tender=tender), numbers, strict=False):
        data |= {f"bid{bid.pk}": number, f"reason{bid.pk}": reason if number else ""}
    return data


def test_members_marks_are_averaged_and_their_disagreement_is_shown(
    client, client_for, tender, seat
):
    url = at("criterion_marks", tender)
    client_for(seat("one").user).post(url, per_bid(tender, "2", "9"))
    second = client_for(seat("two").user, "cs")
    second.post(url, per_bid(tender, "7,5", ""))
    assert scores(tender) == {"A": "73.75", "B": "85.00"}
    text = text_of(client.get(reverse("scoring", args=[tender.pk])))
    for words in (
        "(2 + 7.5) / 2 = 4.75",
        "50 × 4.75 / 10 = 23.75",
        "Members disagree",
        "mark of two",
    ):
        assert words in text
    second.post(url, per_bid(tender, "", ""))
    assert scores(tender)["A"] == "60.00"


@pytest.mark.parametrize(
    ("mark", "reason", "refusal"),
    [("11", "Good", "above the highest"), ("5", "", "Give the reason"), ("x", "Good", "“x”")],
)
def test_a_bad_mark_is_refused_with_the_rest(client_for, tender, seat, mark, reason, refusal):
    data = per_bid(tender, mark, "5", reason=reason)
    response = client_for(seat("one").user).post(at("criterion_marks", tender), data)
    assert refusal in text_of(response) and not Mark.objects.exists()


def test_nobody_marks_for_a_member_who_has_an_account(client, client_for, make_user, tender, seat):
    one, two, paper = seat("one"), seat("two"), seat("paper", account=False)
    data = per_bid(tender, "5", "5")
    for who, whose in ((client_for(two.user), one), (client, one), (client_for(two.user), paper)):
        assert who.post(at("criterion_marks", tender, member=whose.pk), data).status_code == 404
    observer = client_for(make_user("observer", tender, "observer"))
    assert observer.post(at("criterion_marks", tender), data).status_code == 403
    assert not Mark.objects.exists()
    client.post(at("criterion_marks", tender, member=paper.pk), data)
    assert {mark.by for mark in Mark.objects.all()} == {"paper"}
    client.post(reverse("withdraw_marks", args=[tender.pk]), {"by": ":paper"})
    assert not Mark.objects.exists()


def test_the_admin_shows_a_members_own_mark_but_cannot_change_it(client, client_for, tender, seat):
    client_for(seat("one").user).post(at("criterion_marks", tender), per_bid(tender, "5"))
    url = reverse("admin:offers_mark_change", args=[Mark.objects.get().pk])
    assert (client.get(url).status_code, client.post(url, {"mark": "1"}).status_code) == (200, 403)
    criterion = reverse("admin:offers_criterion_change", args=[Mark.objects.get().criterion_id])
    assert client.get(criterion).status_code == 200


def test_a_criterion_cannot_be_narrowed_below_what_is_entered(client, tender):
    client.post(at("criterion_values", tender), per_bid(tender, "8", "9"))
    data = {"name": "Plan", "weight": "50", "method": "points", "max": "5"}
    assert "would not fit" in text_of(client.post(at("criterion_edit", tender), data))
    client.post(at("criterion_edit", tender), data | {"method": "highest_ratio"})
    client.post(
        reverse("score_rounding", args=[tender.pk]),
        {"score_decimals": 0, "score_rounding": "total"},
    )
    assert scores(tender) == {"A": "94", "B": "90"}
    client.post(at("criterion_delete", tender))
    assert scores(tender) == {"A": "50", "B": "40"}


def test_a_criterion_is_checked_as_in_a_file(client, tender):
    url = reverse("criterion_new", args=[tender.pk])
    data = {"name": "Hours", "weight": "10", "method": "linear", "best": "4"}
    assert "Worst value: Give both" in text_of(client.post(url, data))
    again = client.post(f"{url}?price", {"weight": "10", "method": "log"})
    assert "already one of the criteria" in text_of(again)
    assert tender.criteria.count() == 2


def test_another_tenders_criterion_is_not_found(client, tender, make_tender):
    other, key = make_tender(one_item("1")), tender.criteria.get(code="q").pk
    for route in ("criterion_edit", "criterion_delete", "criterion_values", "criterion_marks"):
        assert client.get(reverse(route, args=[other.pk, key])).status_code == 404


@pytest.mark.browser
def test_an_officer_sets_up_scoring_in_czech(page, sign_in, officer, make_tender):
    tender = make_tender(one_item("100", "125"))
    sign_in(officer)
    page.goto(reverse("scoring", args=[tender.pk]))
    page.click("text=Bodovat cenu")
    page.fill("[name=weight]", "60")
    page.click("main .actions button")
    page.click("text=Přidat kritérium")
    page.fill("[name=name]", "Záruka")
    page.fill("[name=weight]", "40")
    assert not page.is_visible("[name=best]")
    page.check("[value=linear]")
    page.fill("[name=worst]", "24")
    page.fill("[name=best]", "60")
    assert Axe().run(page).violations_count == 0
    page.click("main .actions button")
    page.click("text=Zadat hodnoty")
    page.get_by_label("Supplier A").fill("24")
    page.get_by_label("Supplier B").fill("42")
    page.click("main .actions button")
    page.wait_for_selector("text=40 × (42 − 24) / (60 − 24) = 20,00")
    assert scores(tender) == {"B": "68.00", "A": "60.00"}


def test_the_demo_with_criteria_shows_every_chart(client, make_tender):
    demo = Path(settings.FIXTURES_DIR) / "demo" / "4-quality.json"
    tender = make_tender(json.loads(demo.read_text(encoding="utf-8")))
    for route, charts in (("comparison", 2), ("scoring", 1), ("sensitivity", 2)):
        page = client.get(reverse(route, args=[tender.pk])).content.decode()
        assert page.count('<figure class="chart') == charts
