"""The tables that are edited in place, and the entry pages' accessibility."""

from decimal import Decimal

import pytest
from axe_playwright_python.sync_playwright import Axe
from django.urls import reverse
from playwright.sync_api import expect

from offers.models.bids import Bid, UnitPrice
from offers.models.tenders import Item
from tests.factories import bid, large

pytestmark = pytest.mark.browser

WCAG = {"runOnly": ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa"]}


@pytest.fixture
def open_grid(page, sign_in, officer, make_tender):
    def open_grid(items):
        tender = make_tender(large(items, 0) | {"bids": [bid("A")]})
        sign_in(officer)
        page.goto(reverse("prices", args=[tender.pk, Bid.objects.get().pk]))
        return tender

    return open_grid


def paste(page, cell, text):
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.locator(cell).focus()
    page.evaluate("text => navigator.clipboard.writeText(text)", text)
    page.keyboard.press("Control+v")


def saved(column="price"):
    return dict(UnitPrice.objects.values_list("item__code", column))


def violations(page):
    return [each["id"] for each in Axe().run(page, options=WCAG).response["violations"]]


def test_the_price_grid_works_by_keyboard_alone(page, open_grid):
    open_grid(3)
    keys = page.keyboard
    expect(page.locator("#c-prices-i0")).to_be_focused()
    keys.type("3 999,00\nasi 5\n495,-")
    expect(page.locator("#c-prices-i1-note")).to_contain_text("není číslo")
    expect(page.locator("#sum")).to_contain_text("Chybí 1 cena")
    keys.press("ArrowUp")
    keys.type("0.5")
    keys.press("Tab")
    keys.type("2")
    # 3,999 + 2 × 0.50 + 3 × 495
    expect(page.locator("#sum")).to_have_text("5 485,00 Kč")
    expect(page.locator("#row-i1")).to_have_text("1,00 Liší se od uvedeného")
    expect(page.locator("[aria-invalid]")).to_have_count(0)
    assert not saved()

    keys.type("\n\n5485\n\n")
    expect(page.get_by_role("button", name="Uložit a zavřít")).to_be_focused()
    with page.expect_navigation():
        keys.press("Enter")
    assert saved() == {"i0": 3999, "i1": Decimal("0.5"), "i2": 495}
    assert Bid.objects.get().stated_contract_net == 5485


def test_two_columns_of_two_thousand_rows_are_pasted_and_saved(page, open_grid, settings):
    settings.DATA_UPLOAD_MAX_NUMBER_FIELDS = 10
    open_grid(2000)
    paste(page, "#c-prices-i0", "".join(f"2,50 Kč\t{n}\r\n" for n in range(2000)))
    total = sum(n % 17 + 1 for n in range(2000)) * Decimal("2.50")
    czech = f"{total:,}".replace(",", " ").replace(".", ",")
    expect(page.locator("#sum")).to_have_text(f"{czech} Kč", timeout=30_000)
    with page.expect_navigation():
        page.keyboard.press("Control+s")
    assert set(saved().values()) == {Decimal("2.50")}
    assert saved("stated_total") == {f"i{n}": n for n in range(2000)}


def test_only_the_changed_row_is_sent(page, open_grid):
    open_grid(3)
    page.fill("#c-prices-i1", "9")
    sent = page.evaluate("Object.fromEntries(new FormData(document.querySelector('form.grid')))")
    assert (sent["cells"], sent["seen"]) == ('{"c-prices-i1":"9","c-rows-i1":""}', "{}")


def test_a_paste_keeps_blank_rows_says_what_is_left_over_and_is_undone(page, open_grid):
    open_grid(3)
    page.fill("#c-prices-i1", "9")
    paste(page, "#c-prices-i0", "1\n\n3\n4\n")
    cells = page.locator("input[id^=c-prices]")
    expect(page.locator(".pasted")).to_contain_text("nepodařilo umístit: 1")
    assert [cell.input_value() for cell in cells.all()] == ["1", "", "3"]
    page.keyboard.press("Control+z")
    assert [cell.input_value() for cell in cells.all()] == ["", "9", ""]


def test_a_column_copied_with_its_section_headings_lines_up(page, open_grid):
    open_grid(102)
    paste(page, "#c-prices-i99", "99\n\n100\n101\n")
    expect(page.locator("#c-prices-i100")).to_have_value("100")
    expect(page.locator("#c-prices-i101")).to_have_value("101")


def test_leaving_unsaved_prices_is_questioned(page, open_grid):
    open_grid(1)
    asked = []
    page.on("dialog", lambda dialog: (asked.append(dialog.type), dialog.dismiss()))
    page.click("#c-prices-i0")
    page.keyboard.type("5")
    page.get_by_role("link", name="Přehled").click(no_wait_after=True)
    expect(page.locator("#sum")).to_have_text("5,00 Kč")
    assert asked == ["beforeunload"]
    with page.expect_navigation():
        page.keyboard.press("Control+s")
    with page.expect_navigation():
        page.get_by_role("link", name="Přehled").click()
    assert asked == ["beforeunload"]


def test_pasted_items_grow_the_table(page, open_grid):
    page.goto(reverse("items", args=[open_grid(0).pk]))
    rows = ['"Kabel 3""\nčerný"\tm\t1 500\tměsíc', *(f"Věc {n}\tks\t{n}" for n in range(9))]
    paste(page, "#c-new1-name", "\r\n".join(rows))
    expect(page.get_by_label("Název, nový řádek 10")).to_have_value("Věc 8")
    with page.expect_navigation():
        page.keyboard.press("Control+s")
    items = list(Item.objects.values_list("code", "name", "quantity", "per"))
    assert items[0] == ("1", 'Kabel 3" černý', 1500, "month")
    assert items[-1] == ("10", "Věc 8", 8, "contract")


def test_a_half_typed_time_is_not_sent_as_none(page, open_grid):
    page.goto(reverse("bid_new", args=[open_grid(1).pk]))
    page.get_by_label("Název dodavatele").fill("Beta")
    page.get_by_label("Čas doručení").press_sequentially("03")
    page.get_by_role("button", name="Uložit").click()
    expect(page.get_by_label("Čas doručení")).to_be_focused()
    assert Bid.objects.count() == 1


def test_rejected_forms_are_accessible_and_fit_a_phone(page, open_grid):
    tender = open_grid(2)
    page.set_viewport_size({"width": 360, "height": 740})
    page.on("dialog", lambda dialog: dialog.accept())
    for url, control in (
        (page.url, "#c-prices-i0"),
        (reverse("items", args=[tender.pk]), "#c-new1-quantity"),
        (reverse("bid_new", args=[tender.pk]), "[name=ico]"),
        (reverse("setup_edit", args=[tender.pk]), "[name=vat_rate]"),
        (reverse("tender_new"), "[name=reference]"),
    ):
        page.goto(url)
        page.fill(control, "x")
        with page.expect_navigation():
            page.locator("main form[method=post] .actions button").first.click()
        expect(page.locator(".error-summary")).to_be_focused()
        assert page.evaluate("document.documentElement.scrollWidth") == 360, url
        assert not violations(page), url


def test_rows_are_added_by_a_button_and_moved_by_mouse_and_keyboard(page, open_grid):
    tender = open_grid(3)
    page.goto(reverse("items", args=[tender.pk]) + "?more=1")
    page.get_by_role("button", name="Posunout dolů: i0").click()
    page.get_by_label("Kód, i2").focus()
    page.keyboard.press("Alt+ArrowUp")
    page.keyboard.press("Alt+ArrowUp")
    expect(page.locator("#moved")).to_have_text("Řádek je nyní 1. v pořadí.")
    page.get_by_role("button", name="Přidat řádek").click()
    expect(page.locator("tr.new")).to_have_count(4)
    expect(page.locator("#c-new1-code")).to_be_focused()
    paste(page, "#c-new4-code", "V\tVýkup\tt\t−1 000,5\tcelé plnění\t\t\t\t\tano\r\n")
    assert violations(page) == []
    with page.expect_navigation():
        page.keyboard.press("Control+s")
    assert [item.code for item in Item.objects.all()] == ["i2", "i1", "i0", "V"]
    assert Item.objects.get(deduction=True).quantity == Decimal("-1000.5")
