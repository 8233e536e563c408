"""In Czech, from a ranking to the day of signing, past an exclusion and an objection."""

import pytest
from playwright.sync_api import expect

from tests.contracting import NAMES, open_procedure
from tests.reports.samples import docx_text

pytestmark = pytest.mark.browser

ALFA, BETA, GAMA = NAMES


def test_the_next_supplier_signs_after_an_objection(page, sign_in, officer, make_tender):
    tender, main = make_tender(open_procedure()), page.locator("main")

    def click(name, role="link"):
        main.get_by_role(role, name=name).first.click()
        page.wait_for_load_state()

    def record(link, values, choice=None):
        click(link)
        for label, value in values.items():
            page.get_by_label(label).first.fill(value)
        if choice:
            page.get_by_label(choice).check()
        click("Uložit", "button")
        expect(main).to_contain_text("Od výběru ke smlouvě")

    def finalise():
        page.goto(f"/tenders/{tender.pk}/report/finalise/")
        main.locator("form button").last.click(timeout=120_000)
        page.goto(f"/tenders/{tender.pk}/")
        click("Vybraný dodavatel")

    sign_in(officer)
    finalise()
    record("Zaznamenat Zadávací lhůta", {"Poslední den": "2025-04-30"})
    record("Zaznamenat Výzva", {"Poslední den lhůty": "2025-03-24", "odeslání": "2025-03-17"})
    with page.expect_download() as download:
        main.get_by_role("link", name="Stáhnout výzvu").click()
    call = docx_text(download.value.path().read_bytes())
    assert ALFA in call and "Bez daňových nedoplatků" in call
    expect(main).to_contain_text("Odpověď na výzvu není zaznamenána")
    deliveries = "Zaznamenat doručení oznámení o výběru"
    record(deliveries, {"Den odeslání": "2025-03-17", "Doručeno všem": "2025-03-17"})

    click("Vyloučit vybraného dodavatele")
    expect(main).to_contain_text(f"Pořadí ostatních nabídek se nemění. Poté bude vybrán: {BETA}")
    expect(page.get_by_label("§ 122 odst. 8 písm. b)")).to_be_checked()
    page.fill("[name=reasons]", "Doklady nebyly ve lhůtě předloženy.")
    click("Vyloučit a znovu otevřít", "button")
    finalise()
    expect(main).to_contain_text(f"Vybraný dodavatel: {BETA}")
    expect(main).to_contain_text("První den pro uzavření smlouvy zatím není znám.")

    days = {"Poslední den lhůty": "2025-04-01", "odeslání": "2025-03-26"}
    record("Zaznamenat Výzva", days | {"Den odpovědi": "2025-03-31"}, "Vše bylo předloženo")
    checked = {"Den ověření": "2025-04-01"}
    record("Zaznamenat Skutečný", checked | {"Kdo jsou": "Jan Vzorový"}, "Majitel je zjištěn")
    record("Zaznamenat Ověření", checked | {"Které osoby": "Seznam EU"}, "Žádná sankce")
    record("Upravit Vyloučení vybraného", {"Den rozhodnutí": "2025-03-25"})
    days = {"odeslání": "2025-03-26", "Den doručení": "2025-03-26"}
    record("Zaznamenat Doručení oznámení o vyloučení", days)
    days = {"Den odeslání": "2025-04-02", "Doručeno všem": "2025-04-02"}
    record(deliveries, days | {f"Doručeno účastníkovi {GAMA}": "2025-04-03"})
    # The fifteenth day is Good Friday, so the period ends on the Tuesday.
    expect(main).to_contain_text("Smlouvu lze uzavřít nejdříve 23. 4. 2025.")

    record("Zaznamenat námitky", {"Kdo podal": GAMA, "Den doručení námitek": "2025-04-15"})
    expect(main).not_to_contain_text("Smlouvu lze uzavřít")
    days = {"Den odeslání rozhodnutí": "2025-04-25", "Den doručení rozhodnutí": "2025-04-28"}
    record("Upravit Námitky", days, "Odmítnuty, zcela nebo zčásti")
    # The tenth day is 8 May, a holiday. The bans from 27 March to 9 May add 44 days to 30 April.
    expect(main).to_contain_text("Smlouvu lze uzavřít nejdříve 10. 5. 2025.")
    expect(main).to_contain_text("trvá nejméně do 13. 6. 2025.")
    assert tender.versions.count() == 2
