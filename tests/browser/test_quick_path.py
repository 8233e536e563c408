"""A small purchase in Czech, from the list of tenders to the final report."""

import pytest
from django.urls import reverse
from playwright.sync_api import expect
from pypdf import PdfReader

from offers.models.bids import Bid
from offers.models.tenders import Tender
from offers.services.reading import evaluation_of

pytestmark = pytest.mark.browser

ALFA, BETA, GAMA = (f"Fiktivní {name} s.r.o." for name in ("Alfa", "Beta", "Gama"))


class Officer:
    """Every control is used through `click` or `choose`. The keyboard only types and tabs."""

    def __init__(self, page):
        self.page, self.clicks = page, 0

    def click(self, role, name):
        self.clicks += 1
        self.page.locator("main").get_by_role(role, name=name, exact=True).first.click()
        self.page.wait_for_load_state()

    def choose(self, label, option):
        """One click opens the list and another picks from it."""
        self.clicks += 2
        self.page.get_by_label(label).focus()
        self.page.get_by_label(label).select_option(label=option)

    def type(self, text):
        first, *others = text.split("\t")
        self.page.keyboard.type(first)
        for part in others:
            self.page.keyboard.press("Tab")
            self.page.keyboard.type(part)


def test_three_laptop_bids_reach_the_final_report_in_twelve_clicks(page, sign_in, officer):
    sign_in(officer)
    user = Officer(page)

    user.click("link", "Nová zakázka")
    expect(page.get_by_label("Název zakázky")).to_be_focused()
    user.type("Notebooky pro úřad")
    user.click("radio", "Dodávky")
    user.choose("Druh řízení", "Veřejná zakázka malého rozsahu")
    user.click("radio", "Jednu celkovou cenu")
    user.click("radio", "Cena a další kritéria")
    user.type("\t70\tZáruka\tměsíců\t30")
    user.click("radio", "Vyšší hodnota")
    user.click("button", "Založit zakázku")

    expect(page.get_by_label("Dodavatel, nový řádek 1")).to_be_focused()
    user.type(f"{ALFA}\t1236\t240 000\t\t\t24\t")
    user.type(f"{BETA}\t1244\t252 000,-\t\t\t36 měsíců\t")
    user.type(f"{GAMA}\t1252\t\t326 700\t\t36")
    # Alfa 70 + 20; Beta 70 × 240/252 + 30; Gama 70 × 240/270 + 30.
    expect(page.locator("[id^=score-]")).to_have_text(["90,00", "96,67", "92,22"])
    expect(page.locator("[id^=rank-]")).to_have_text(["3.", "1.", "2."])
    assert not Bid.objects.exists()
    user.click("button", "Uložit a pokračovat")

    user.click("checkbox", "Tyto nabídky hodnotím a prohlašuji, že nejsem ve střetu zájmů")
    user.click("button", "Uzavřít a uzamknout")
    with page.expect_download() as download:
        user.click("link", "Stáhnout zprávu (PDF)")

    assert user.clicks <= 12
    tender = Tender.objects.get()
    evaluation = evaluation_of(tender)
    assert tender.locked
    assert evaluation.lots[0].selected.bid.supplier.name == BETA
    assert [member.state for member in evaluation.tender.committee] == ["no_conflict"]
    pages = PdfReader(download.value.path()).pages
    words = " ".join(pages[0].extract_text().split())
    assert BETA in words
    assert "252 000,00" in words
    assert len(pages) <= 2


def test_rows_are_added_by_the_button_and_by_pasting(page, sign_in, officer, make_tender):
    tender = make_tender({"pricing": "total"})
    sign_in(officer)
    page.goto(reverse("bid_table", args=[tender.pk]))
    page.get_by_role("button", name="Přidat řádek").click()
    expect(page.locator("tr.new")).to_have_count(4)
    rows = "\n".join(f"Fiktivní {n}\t\t{100 - n}\t\t{'ano' if n else 'Neplátce'}" for n in range(5))
    page.get_by_label("Dodavatel, nový řádek 1").evaluate(
        """(cell, text) => {
            const clipboardData = new DataTransfer();
            clipboardData.setData("text/plain", text);
            cell.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
        }""",
        rows,
    )
    expect(page.locator("[id^=rank-]")).to_have_text(["5.", "4.", "3.", "2.", "1."])
    page.get_by_role("button", name="Uložit", exact=True).click()
    expect(page.locator(".notice.success")).to_be_visible()
    assert [bid.vat_payer for bid in Bid.objects.all()] == [False, True, True, True, True]
