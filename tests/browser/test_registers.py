from decimal import Decimal

import pytest
from playwright.sync_api import expect

from offers.models.bids import Bid
from offers.models.registers import RegisterSettings
from tests.factories import one_item
from tests.registers.mock import ALFA, ALFA_NAME, BETA

pytestmark = pytest.mark.django_db(transaction=True)


def test_ares_fills_in_blanks_and_the_officer_accepts_the_rest(
    page, sign_in, officer, make_tender, mock_registers
):
    RegisterSettings.objects.create(pk=1, enabled=True)
    tender = make_tender(one_item("100"))
    sign_in(officer)

    page.goto(f"/tenders/{tender.pk}/bids/table/")
    row = page.locator("tr.new").first
    name, ico = (row.locator(f".column-{kind} input") for kind in ("name", "ico"))
    ico.fill(ALFA)
    expect(name).to_have_value(ALFA_NAME)
    ico.fill(BETA)
    expect(page.locator("#ares")).to_contain_text("Neověřeno")
    expect(name).to_have_value("")
    ico.fill("")

    page.goto(f"/tenders/{tender.pk}/bids/new/")
    page.fill("[name=name]", "Alfa")
    page.fill("[name=ico]", ALFA)
    expect(page.locator("[name=dic]")).to_have_value(f"CZ{ALFA}")
    expect(page.locator("[name=name]")).to_have_value("Alfa")
    page.click("#ares button")

    page.click("summary")
    page.fill("[name=currency]", "EUR")
    page.fill("#id_exchange_rate_day", "2026-03-22")
    page.press("#id_exchange_rate_day", "Enter")
    offer = page.locator("[data-rate-for] [role=status]")
    expect(offer).to_contain_text("20.")
    expect(page.locator("[name=exchange_rate]")).to_have_value("")
    offer.locator("button").click()
    page.click("main .actions > button:not([type])")
    page.wait_for_url("**/prices/")

    bid = Bid.objects.get(supplier__ico=ALFA)
    assert (bid.supplier.name, bid.supplier.address) == (ALFA_NAME, "Smyšlená 1, 100 00 Praha")
    assert bid.exchange_rate == Decimal("24.170")
