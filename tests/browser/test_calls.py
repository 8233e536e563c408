import re

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from offers.models.bids import Bid
from offers.models.jobs import Job
from offers.models.tenders import Item
from offers.services import jobs
from tests.factories import bid, fire_brigade
from tests.tariffs.helpers import case, write_calls
from tests.tariffs.mobile import BILL

pytestmark = pytest.mark.browser


def write_bill(path, copies=1):
    """The calls of 2012 as an operator would send them."""
    lines = ["Podrobný výpis", "Telefonní číslo;Datum;Čas;Volané číslo;Účtovaná délka;Délka"]
    lines += [
        f"{caller};{n % 31 + 1}.3.2012;{7 + n % 9}:{n % 59:02};+420 {called};9:00;"
        f"{seconds // 60}:{seconds % 60:02}"
        for n, (_start, caller, called, seconds) in enumerate(case("fire-brigade")[1] * copies)
    ]
    path.write_text("\r\n".join(lines), encoding="cp1250", newline="")
    return path


def upload(page, tender, path):
    page.goto(f"/tenders/{tender.pk}/items/calls/")
    page.set_input_files("[name=file]", path)
    page.get_by_role("button", name="Nahrát a zobrazit náhled").click()
    expect(page.get_by_role("cell", name="200000001", exact=True).first).to_be_visible()


def assert_accessible(page):
    assert not Axe().run(page).response["violations"]


def test_from_a_bill_to_a_sample_and_a_comparison(page, sign_in, officer, make_tender, tmp_path):
    data = fire_brigade()
    rates = {name: {"per_minute": "1.00"} for name in ("fixed", "mobile", "private")}
    data["bids"].append(bid("other", data["bids"][0]["prices"], call_rates=rates))
    for row in data["call_sample"]:
        row["calls"] = 1
    tender = make_tender(data)
    sign_in(officer)
    upload(page, tender, write_bill(tmp_path / "výpis.csv"))
    assert_accessible(page)
    page.get_by_role("button", name="Načíst záznamy").click()
    expect(page.get_by_role("heading", name="Hovory podle délky")).to_be_visible()
    assert_accessible(page)
    page.get_by_role("button", name="Potvrdit období").click()
    page.get_by_label("Nahradit vzorek").check()
    page.get_by_role("button", name="Vytvořit vzorek hovorů").click()
    expect(page.get_by_text("Vzorek hovorů je vytvořen.")).to_be_visible()

    page.goto(f"/tenders/{tender.pk}/evaluation/real-calls/")
    expect(page.get_by_text("Na skutečných hovorech je pořadí stejné.")).to_be_visible()
    expect(page.get_by_role("row", name="Na zveřejněných množstvích")).to_contain_text("73 441,91")
    expect(page.get_by_text("při poklesu hovorů o 11,4 %")).to_be_visible()

    page.get_by_role("row", name="Supplier other").get_by_role("link", name="Přidat tarif").click()
    page.get_by_label("Směry 1").first.fill("fixed; mobile")
    page.get_by_label("Volné minuty 1").first.fill("2 000")
    assert_accessible(page)
    page.get_by_role("button", name="Uložit", exact=True).click()
    expect(page.get_by_text("Na skutečných hovorech je pořadí jiné.")).to_be_visible()
    # 9 615 billed minutes at 1.00, less the 2 000 free ones
    expect(page.get_by_role("row", name="Březen 2012")).to_contain_text("7 615,00")
    assert_accessible(page)


def test_from_a_mobile_bill_to_items_three_bids_and_a_comparison(
    page, sign_in, officer, make_tender, tmp_path
):
    suppliers = [bid(name, {}) for name in "ABC"]
    tender = make_tender({"months": 12, "bids": suppliers, "procedure": {"subject": "services"}})
    sign_in(officer)
    page.goto(f"/tenders/{tender.pk}/items/")
    page.get_by_role("link", name="Začněte od svých vyúčtování").click()
    page.set_input_files("[name=file]", write_calls(tmp_path / "bill.csv", BILL))
    page.get_by_role("button", name="Nahrát a zobrazit náhled").click()
    page.get_by_role("button", name="Načíst záznamy").click()
    page.get_by_role("button", name="Potvrdit období").click()
    page.get_by_role("link", name="Navrhnout položky").click()
    expect(page.get_by_role("row", name="3.1 Hovory, do mobilních sítí")).to_contain_text("310")
    assert_accessible(page)
    page.get_by_label("Uložit položky, i když").check()
    page.get_by_role("button", name="Uložit položky").click()
    expect(page.get_by_text("Položky jsou uloženy.")).to_be_visible()

    # The unlimited and the metered plan, and a minute; every other price is 1.
    offers = {"A": (500, 10, "1"), "B": (100, 10, "2,50"), "C": (600, 50, "1")}
    for row in Bid.objects.all():
        page.goto(f"/tenders/{tender.pk}/bids/{row.pk}/prices/")
        prices = dict(zip(("2.1", "2.2", "3.1"), offers[row.code], strict=True))
        for item in Item.objects.all():
            page.get_by_label(f"Jednotková cena: {item.name}").fill(str(prices.get(item.code, 1)))
        page.get_by_role("button", name="Uložit a zavřít").first.click()
        expect(page).not_to_have_url(re.compile("/prices/"))

    page.goto(f"/tenders/{tender.pk}/evaluation/real-calls/")
    expect(page.get_by_text("je pořadí jiné. První místo: Supplier B")).to_be_visible()
    # Besides 7 for the packs and the calls abroad, A costs 500 + 2 × 10 + 310 + 2 SMS a month.
    # Under B the line with 300 minutes goes unlimited too: 2 × 100 + 10 + 10 × 2.50 + 2 SMS.
    expect(page.get_by_role("row", name="Průměrný měsíc")).to_contain_text(
        re.compile(r"839,00\s+244,00\s+1\s019,00")
    )
    assert_accessible(page)
    page.get_by_role("link", name="Zobrazit linky").click()
    expect(page.get_by_role("row", name="600000002")).to_contain_text(
        re.compile(r"účtovaný tarif.*neomezený tarif.*účtovaný tarif", re.DOTALL)
    )


def test_a_long_import_shows_its_progress(
    page, sign_in, officer, tender, tmp_path, settings, monkeypatch
):
    settings.TASKS = {"default": {"BACKEND": "django_tasks.backends.dummy.DummyBackend"}}
    sign_in(officer)
    upload(page, tender, write_bill(tmp_path / "výpis.csv", copies=12))
    page.get_by_role("button", name="Načíst záznamy").click()
    expect(page.locator("progress")).to_be_visible()
    seen, report = [], jobs.report

    def watched(job, step, done, total):
        """The test is the worker, and waits until the browser shows each step."""
        report(job, step, done, total)
        expect(page.locator("progress")).to_have_attribute("value", str(done))
        seen.append(done)

    monkeypatch.setattr(jobs, "report", watched)
    jobs.run.call(Job.objects.get().pk)
    assert seen == sorted(seen) and any(0 < done < 100 for done in seen)
    expect(page.get_by_text("Záznamů: 60 600")).to_be_visible()
