"""Typed work outlives the session, and a server that is away."""

import pytest
from django.contrib.sessions.models import Session
from django.urls import reverse
from playwright.sync_api import expect

from offers.models.bids import Bid, UnitPrice
from tests.browser.test_grids import violations
from tests.factories import PASSWORD, one_item

pytestmark = pytest.mark.browser


@pytest.fixture
def save(page, sign_in, officer, make_tender):
    """The button of a price grid that was filled in an hour ago."""
    tender = make_tender(one_item(None))
    sign_in(officer)
    page.clock.install()
    page.goto(reverse("prices", args=[tender.pk, Bid.objects.get().pk]))
    with page.expect_response("**/totals/*"):
        page.keyboard.type("125")
    page.clock.fast_forward("01:00:00")
    return page.get_by_role("button", name="Uložit a přidat další nabídku")


def assert_sent_again(page, save):
    page.get_by_role("button", name="Zpět k formuláři").click()
    save.click()
    page.wait_for_url("**/bids/new/")
    assert UnitPrice.objects.get().price == 125


def test_a_form_is_kept_while_its_user_signs_in_again(page, save, officer):
    Session.objects.all().delete()
    save.click()
    expect(page.get_by_text("Vaše přihlášení skončilo.")).to_be_visible()
    assert not violations(page)
    with page.context.expect_page() as opened:
        page.get_by_role("link", name="Přihlásit se na nové kartě").click()
    tab = opened.value
    tab.fill("[name=username]", officer.username)
    tab.fill("[name=password]", PASSWORD)
    with tab.expect_navigation():
        tab.click("main button")
    tab.close()
    assert_sent_again(page, save)


def test_a_form_is_kept_while_the_server_is_away(page, save):
    page.context.set_offline(True)
    save.click()
    expect(page.get_by_text("Server teď není dostupný.")).to_be_visible()
    page.context.set_offline(False)
    assert_sent_again(page, save)
