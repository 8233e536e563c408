"""An officer's whole evaluation, in Czech, by following the pages' own links."""

import re

import pytest
from django.utils import translation
from playwright.sync_api import expect

from offers.models.people import Authority, User
from tests.factories import PASSWORD

pytestmark = pytest.mark.browser

ALFA, BETA, GAMA = (f"Fiktivní {name} s.r.o." for name in ("Alfa", "Beta", "Gama"))
PDF = {"name": "doklad.pdf", "mimeType": "application/pdf", "buffer": b"%PDF-1.4 fictional"}


def czech(message):
    with translation.override("cs"):
        words = translation.gettext(message)
    assert words != message, f"not translated: {message}"
    return words


def press(page, role, name):
    with page.expect_navigation():
        page.locator("main").get_by_role(role, name=name, exact=True).first.click()
    expect(page.locator(".error-summary")).to_have_count(0)


def open_tab(page, name):
    with page.expect_navigation():
        page.locator(".tabs").get_by_role("link", name=name).click()


def step(page, name):
    return page.locator(".tasks > li").filter(has=page.get_by_role("heading", name=name))


def start_from_the_voice_template(page):
    press(page, "link", "Nová zakázka")
    page.get_by_text("Začít ze šablony").click()
    page.get_by_label("pevné hlasové linky").check()
    page.get_by_label("Název zakázky").fill("Hlasové služby")
    page.get_by_label("Zahájení řízení").fill("2025-06-02")
    page.get_by_label("Název zadavatele").fill("Fiktivní město")
    page.get_by_label("Ano, proto porovnává ceny bez DPH").check()
    page.get_by_label("Druh řízení").select_option("small_scale")
    page.locator("[name=deadline]").fill("2025-06-20T10:00")
    press(page, "button", "Založit zakázku")

    expect(step(page, "Položky")).to_contain_text("příklady ze šablony")
    press(page, "link", "Pokračovat : Položky")
    page.get_by_label("Množství, 1 Linka ISDN30").select_text()
    page.keyboard.type("4\n47\n3")
    page.get_by_label("Smazat: 4 SIP trunk").check()
    press(page, "button", "Uložit")
    press(page, "link", "Pokračovat k nabídkám")


def record_bid(page, name, ico, prices):
    press(page, "link", "Přidat nabídku")
    page.get_by_label("Název dodavatele").fill(name)
    page.get_by_label("IČO").fill(ico)
    page.get_by_label("Čas doručení").fill("2025-06-19T14:30:15")
    page.get_by_label("Soubory nabídky").set_input_files(PDF)
    press(page, "button", "Uložit a zadat ceny")
    page.get_by_label("Jednotková cena: Linka ISDN30").focus()
    page.keyboard.type("\n".join([*prices, "0,60", "1,20", "0,60"]))
    press(page, "button", "Uložit a zavřít")


def open_dossier(page, name):
    open_tab(page, "Přehled")
    with page.expect_navigation():
        step(page, "Kvalifikace").get_by_role("link", name=name).first.click()


def upload_document(page, issued_on, requirements):
    page.locator("input[type=file]").set_input_files(PDF)
    press(page, "button", czech("Upload"))
    page.locator("[name$=issued_on]").fill(issued_on)
    for box in requirements.all():
        box.check()


def exclude_for_an_outdated_certificate(page):
    open_dossier(page, ALFA)
    # Three months before the start is 2 March.
    upload_document(page, "2025-03-01", page.get_by_label(czech("No tax arrears")))
    press(page, "button", "Uložit")
    certificate = page.get_by_role("row", name=czech("No tax arrears")).first
    expect(certificate).to_contain_text("Příliš staré")

    press(page, "link", czech("No tax arrears"))
    press(page, "link", czech("Ask for clarification"))
    page.locator("[name=sent_on]").fill("2025-06-23")
    page.locator("[name=deadline]").fill("2025-06-30")
    press(page, "button", "Uložit")
    open_tab(page, "Přehled")
    expect(step(page, "Kvalifikace")).to_contain_text("neodpověděl na žádost se lhůtou do")

    open_dossier(page, ALFA)
    expect(certificate).to_contain_text("Čeká na objasnění")
    with page.expect_navigation():
        page.locator("aside a[href*='/clarifications/']:not([href*='/new/'])").first.click()
    press(page, "link", czech("Record the answer"))
    page.locator("[name=answered_on]").fill("2025-06-27")
    page.locator("[name=answer]").fill("Novější potvrzení nemáme.")
    press(page, "button", "Uložit")
    expect(certificate).to_contain_text("Příliš staré")

    press(page, "link", czech("Exclude the bid"))
    # Nobody has confirmed the shortfall, so the form does not put it into the notice.
    expect(page.locator("[name=reasons]")).to_have_value("")
    page.locator("[name=ground][value=conditions]").check()
    page.locator("[name=reasons]").fill("Potvrzení finančního úřadu je příliš staré.")
    press(page, "button", czech("Exclude the bid"))


def confirm_the_winner(page):
    open_dossier(page, BETA)
    upload_document(page, "2025-06-10", page.locator("[name$=requirements]"))
    press(page, "button", "Uložit")
    press(page, "button", re.compile("Potvrdit"))
    for _row in range(page.get_by_role("row", name="K ověření").count()):
        with page.expect_navigation():
            page.get_by_role("row", name="K ověření").first.get_by_role("link").click()
        page.get_by_label("Splněno", exact=True).check()
        page.get_by_label("Poznámka").fill("Ověřeno v nabídce.")
        press(page, "button", "Potvrdit")


def finalise(page):
    press(page, "link", "Pokračovat : Zpráva")
    press(page, "link", czech("Finalise the evaluation"))
    press(page, "button", "Uzavřít a uzamknout")
    expect(page.locator(".tender-name")).to_contain_text("Uzavřeno")
    with page.expect_download() as report:
        page.get_by_role("link", name="Stáhnout zprávu (PDF)").click()
    return report.value.path()


def test_from_an_empty_database_to_a_verified_report(page, sign_in):
    assert not Authority.objects.exists()
    visited = []
    page.on("framenavigated", lambda frame: visited.append(frame.url))
    sign_in(User.objects.create_superuser("spravce", password=PASSWORD))

    start_from_the_voice_template(page)
    record_bid(page, ALFA, "1236", ["3500", "650", "450"])
    record_bid(page, BETA, "1244", ["3 999,00", "695.0", "495,-"])
    record_bid(page, GAMA, "1252", ["4200", "700", "500"])
    expect(page.locator("tr", has_text=ALFA)).to_contain_text("IČO 00001236")
    open_tab(page, "Přehled")
    for name in ("Zadání", "Položky", "Nabídky"):
        expect(step(page, name)).to_contain_text("Hotovo")
    expect(step(page, "Hodnocení")).to_contain_text(f"První v pořadí je {ALFA}")

    exclude_for_an_outdated_certificate(page)

    # Lines: 4 × 3,999 + 47 × 695 + 3 × 495 = 50,146. Calls: a short and a long one last 230 s,
    # so (800 + 100) × 2.30 + 200 × 4.60 = 2,990. Together 53,136 a month, for 24 months.
    open_tab(page, "Hodnocení")
    expect(page.locator(".answer h2")).to_contain_text(BETA)
    expect(page.locator(".answer")).to_contain_text("1 275 264,00 Kč")
    open_tab(page, "Nabídky")
    expect(page.locator("tr", has_text=ALFA)).to_contain_text("Vyloučen")

    confirm_the_winner(page)
    open_tab(page, "Přehled")
    report = finalise(page)
    page.get_by_role("link", name="Ověřit zprávu").click()
    page.locator("input[type=file]").set_input_files(report)
    press(page, "button", "Ověřit")
    for words in ("Výpočet souhlasí", "Tento soubor vydala tato instalace", BETA, "1 275 264,00"):
        expect(page.locator("main")).to_contain_text(words)
    assert not [url for url in visited if "/admin/" in url]


def test_a_priced_list_goes_straight_to_its_report(page, sign_in, officer):
    sign_in(officer)
    press(page, "link", "Nová zakázka")
    page.get_by_label("Dodávky", exact=True).check()
    page.get_by_label("Ceny jednotlivých položek").check()
    page.get_by_label("Název zakázky").fill("Tonery")
    page.get_by_label("Druh řízení").select_option("small_scale")
    press(page, "button", "Založit zakázku")
    press(page, "link", "Pokračovat : Položky")
    page.get_by_label("Název, nový řádek 1").fill("Toner")
    page.get_by_label("Množství, nový řádek 1").fill("20")
    press(page, "button", "Uložit")
    press(page, "link", "Pokračovat k nabídkám")
    press(page, "link", "Přidat nabídku")
    for name, price in ((ALFA, "1500"), (BETA, "1400"), (GAMA, "1600")):
        page.get_by_label("Název dodavatele").fill(name)
        press(page, "button", "Uložit a zadat ceny")
        page.keyboard.type(price)
        press(
            page, "button", "Uložit a zavřít" if name == GAMA else "Uložit a přidat další nabídku"
        )
    open_tab(page, "Přehled")
    expect(step(page, "Hodnocení")).to_contain_text(f"{BETA} s cenou 28 000,00 Kč")
    assert finalise(page).read_bytes().startswith(b"%PDF")
