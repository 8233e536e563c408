"""From the buyer's blank budget and four bids as they arrived to a ranking, with nothing typed."""

from pathlib import Path

import pytest
from django.conf import settings
from django.urls import reverse
from playwright.sync_api import expect

from offers.services.reading import evaluation_of
from tests.access.test_accessibility import DESKTOP, faults_of

pytestmark = pytest.mark.browser

BIDS = sorted((Path(settings.FIXTURES_DIR) / "demo" / "0-inbox").iterdir())
ITEMS = Path(__file__).parent / "files" / "zadani.xlsx"
PATIENCE = 120_000


def press(page, role, name):
    with page.expect_navigation():
        page.locator("main").get_by_role(role, name=name).first.click()
    expect(page.locator(".error-summary")).to_have_count(0)


@pytest.fixture
def paving(page, sign_in, officer, make_tender):
    officer.authority.ico = "99999994"
    officer.authority.save()
    register = {"code": "register", "name": "Obchodní rejstřík", "kind": "register"}
    tender = make_tender({"requirements": [register]})
    sign_in(officer)
    page.set_default_timeout(PATIENCE)
    return tender


@pytest.mark.ocr
def test_four_bids_are_dropped_confirmed_and_ranked(page, paving):
    page.goto(reverse("import_items", args=[paving.pk]))
    page.locator("[type=file]").set_input_files(ITEMS)
    with page.expect_navigation():
        page.locator("main form button").click()
    press(page, "button", "Načíst 4 položky")

    page.goto(reverse("bids", args=[paving.pk]))
    page.get_by_label("Vybrat soubory").set_input_files(BIDS)
    expect(page.locator(".waiting")).to_have_count(4, timeout=PATIENCE)
    assert faults_of(page) == []
    press(page, "link", "Zkontrolovat a potvrdit")
    for _bid in BIDS:
        picture = page.locator(".evidence img").first
        picture.scroll_into_view_if_needed()
        expect(picture).not_to_have_js_property("naturalWidth", 0, timeout=PATIENCE)
        assert faults_of(page) == []
        page.set_viewport_size(DESKTOP)
        for tick in page.get_by_label("Zkontrolováno").all():
            tick.check()
        press(page, "button", "Potvrdit nabídku")

    for name in ("Gama", "Delta"):
        page.goto(reverse("tender", args=[paving.pk]))
        press(page, "link", name)
        page.locator("textarea").first.fill("Výzva připouštěla i jen celkovou cenu.")
        press(page, "button", "Hodnotit nabídku podle uvedené celkové ceny")

    paving.refresh_from_db()
    ranked = evaluation_of(paving).lots[0].ranked
    assert [(each.bid.supplier.ico, each.price) for each in ranked] == [
        ("22222227", 262_000),
        ("11111119", 272_000),
        ("33333335", 281_500),
        ("12345679", 292_000),
    ]
    alfa = paving.lots.get().bids.get(supplier__ico="11111119")
    page.goto(reverse("dossier", args=[paving.pk, alfa.pk]))
    extract = page.get_by_role("row").filter(has_text="Výpis z obchodního rejstříku").last
    expect(extract).to_contain_text("2. 2. 2026")
    expect(extract).to_contain_text("Obchodní rejstřík")


def test_a_folder_of_more_files_than_one_request_takes_keeps_its_paths(page, paving, tmp_path):
    folder = tmp_path / "Nabídky" / "Alfa"
    folder.mkdir(parents=True)
    for number in range(settings.DATA_UPLOAD_MAX_NUMBER_FILES + 1):
        (folder / f"{number}.bin").write_bytes(b"\0%d" % number)
    page.goto(reverse("inbox", args=[paving.pk]))
    page.get_by_label("Vybrat složku").set_input_files(folder.parent)
    expect(page.locator(".waiting-files li")).to_have_count(101, timeout=PATIENCE)
    expect(page.locator(".waiting").first).to_contain_text("Nabídky/Alfa/")
