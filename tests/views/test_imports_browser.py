import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from offers.services.reading import evaluation_of
from tests.sheets.books import xlsx
from tests.sheets.layouts import HIDDEN, LAYOUTS
from tests.views import bills


def bill(name, digging=400, metres=120.5):
    rows = [list(row) for row in LAYOUTS["rts"]]
    rows[4][5], rows[9][4] = digging, metres
    return chosen(name, xlsx(rows, **HIDDEN["rts"]))


def chosen(name, data):
    return {"name": f"{name}.xlsx", "mimeType": "application/octet-stream", "buffer": data}


def check_access(page):
    found = Axe().run(page)
    assert not found.violations_count, found.generate_report()


@pytest.mark.browser
def test_items_and_then_three_bids_at_once(page, sign_in, officer, make_tender):
    tender = make_tender({"title": "Přípojka"})
    sign_in(officer)
    page.goto(f"/tenders/{tender.pk}/items/import/")
    page.get_by_label("Soubor").set_input_files(bill("soupis"))
    page.get_by_role("button", name="Zobrazit náhled").click()
    expect(page.get_by_role("cell", name="Kabel sdělovací")).to_be_visible()
    check_access(page)
    page.get_by_role("link", name="Opravit sloupce").click()
    expect(page.get_by_label("Cena / MJ")).to_have_value("unit_price")
    check_access(page)
    page.get_by_role("button", name="Přečíst soubor znovu").click()
    page.get_by_role("button", name="Načíst 2 položky").click()
    expect(page.get_by_text("Byly načteny 2 položky.")).to_be_visible()

    page.goto(f"/tenders/{tender.pk}/bids/import/")
    files = [bill("Fiktivní A"), bill("Fiktivní B", 390, metres=100), bill("Fiktivní C", 410)]
    page.get_by_label("Soubory dodavatelů").set_input_files(files)
    page.get_by_role("button", name="Zobrazit náhled").click()
    changed = "buňka E10: Položka „(1) Kabel sdělovací“ má v souboru množství 100."
    expect(page.get_by_role("region", name="Fiktivní B.xlsx")).to_contain_text(changed)
    expect(page.get_by_text("Odpovídá zadání")).to_have_count(1)
    expect(page.get_by_role("region", name="Fiktivní C.xlsx")).to_contain_text("Součty se liší")
    check_access(page)
    page.get_by_role("button", name="Načíst nabídky").click()
    expect(page.get_by_text("Byly načteny 3 nabídky.")).to_be_visible()

    page.get_by_role("link", name="Fiktivní B").first.click()
    expect(page.get_by_role("heading", name="Odchylky podané nabídky od zadání")).to_be_visible()
    tender.refresh_from_db()
    [winner] = evaluation_of(tender).lots[0].winners
    assert (winner.bid.supplier.name, str(winner.price)) == ("Fiktivní B", "4637.10")


def preview(page, tender, kind, *files):
    page.goto(f"/tenders/{tender.pk}/{kind}/import/")
    page.get_by_label("Soubor").set_input_files(files)
    page.get_by_role("button", name="Zobrazit náhled").click()


@pytest.mark.browser
def test_a_bid_in_two_files(page, sign_in, officer, make_tender):
    tender = make_tender({"title": "Chodník"})
    sign_in(officer)
    preview(page, tender, "items", chosen("zadani", bills.bill()))
    page.get_by_role("button", name="Načíst 4 položky").click()
    expect(page.get_by_text("Byly načteny 4 položky.")).to_be_visible()

    parts = {"Gama_SO01": bills.FIRST, "Gama_SO02": bills.SECOND}
    preview(page, tender, "bids", *(chosen(n, bills.bill(prices)) for n, prices in parts.items()))
    expect(page.get_by_text("Řádky dávají součet uvedený v souboru.")).to_have_count(2)
    expect(page.get_by_text("jedním z dílů nabídky dodavatele „Gama“")).to_have_count(2)
    check_access(page)
    page.get_by_role("button", name="Načíst nabídky").click()
    expect(page.get_by_role("row", name="Gama")).to_contain_text("292 000,00")
    bid = bills.result_of(tender).bid
    assert (len(bid.files), bid.stated.contract.net) == (2, None)


@pytest.mark.browser
def test_a_workbook_with_the_bidders_side_by_side(page, sign_in, officer, make_tender):
    tender = make_tender({"title": "Plot"})
    sign_in(officer)
    preview(page, tender, "items", chosen("srovnani", xlsx(bills.SIDE_BY_SIDE)))
    expect(page.get_by_role("region", name="Odhad").get_by_role("combobox")).to_have_value(
        "estimate"
    )
    beta = page.get_by_role("region", name="Fiktivní Beta")
    beta.get_by_label("Název dodavatele").fill("Fiktivní Beta a.s.")
    check_access(page)
    page.get_by_role("button", name="Načíst položky i nabídky").click()
    expect(page.get_by_text("Předpokládaná hodnota byla uložena.")).to_be_visible()
    expect(page.get_by_role("row", name="Fiktivní Beta a.s.")).to_contain_text("6 450,00")
    assert (bills.result_of(tender, "2").rank, tender.estimated_value) == (1, 7800)
