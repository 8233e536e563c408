from dataclasses import replace
from decimal import Decimal

import pytest
from django.utils import translation

from offers.base.errors import InputError
from offers.evaluation.pricing import price_bid
from offers.evaluation.tender import Bid, Item, Lot, Supplier, Tender
from offers.sheets.bids import read_bid
from offers.sheets.files import open_sheets
from offers.sheets.form import price_form
from offers.sheets.rates import rate_code
from offers.sheets.stamp import find_stamp, stamp_of
from tests.sheets.books import case_tender, filled_form, loaded, read, through_office

BRIGADE = case_tender("price-fire-brigade")
ROOF = Tender(
    title="Střecha",
    items=(
        Item(code="A", name="Krytina", unit="m2", quantity=Decimal(90), list_price=Decimal(700)),
        Item(code="B", name="Šrot", unit="t", quantity=Decimal("10.5"), deduction=True),
        Item(code="C", name="Méněpráce", unit="m", quantity=Decimal("-2.5"), deduction=True),
        Item(code="D", name="Okapy", unit="m", quantity=Decimal(-3)),
    ),
    bids=(
        Bid(
            id="A",
            supplier=Supplier(name="Alfa"),
            prices=dict(zip("ABCD", map(Decimal, ["650", "-4000.01", "0.05", "12"]), strict=True)),
        ),
    ),
)


def form_of(tender, lot="1"):
    return price_form(tender, lot, stamp_of(tender, lot, "7"))


def prices_of(bid):
    rates = {
        rate_code(direction, kind): amount
        for direction, rate in bid.call_rates.items()
        for kind, amount in vars(rate).items()
    }
    return bid.prices | rates


def read_back(data, tender, lot="1"):
    found = find_stamp(open_sheets(data))
    return read_bid(read(data), tender, lot, expected=stamp_of(tender, lot, "7"), found=found)


def test_only_prices_can_be_edited_and_they_are_validated():
    sheet = loaded(form_of(BRIGADE)).active
    unlocked = [cell for row in sheet.iter_rows() for cell in row if not cell.protection.locked]
    assert sheet.protection.sheet
    assert {sheet.cell(cell.row, 1).value for cell in unlocked} == set(prices_of(BRIGADE.bids[0]))
    [validation] = sheet.data_validations.dataValidation
    assert (validation.type, validation.formula1) == ("decimal", "0")
    assert all(cell.column_letter == "E" and cell.coordinate in validation for cell in unlocked)


def test_only_a_deduction_of_a_positive_quantity_asks_for_a_negative_price():
    sheet = loaded(form_of(ROOF)).active
    rules, found = sheet.data_validations.dataValidation, {}
    for row in sheet.iter_rows(min_row=sheet.max_row - 8, max_row=sheet.max_row - 5):
        [rule] = (each for each in rules if row[4].coordinate in each)
        found[row[0].value] = (rule.formula2 == "0", row[12].value, row[13].value)
    assert found == {
        "A": (False, 700, None),
        "B": (True, None, "A deduction: write a negative price."),
        "C": (False, None, "The quantity is negative: write a positive price."),
        "D": (False, None, "The quantity is negative: write a positive price."),
    }
    assert not any(sheet.column_dimensions[letter].hidden for letter in "MN")


def test_the_form_says_where_it_does_not_apply():
    def text(tender):
        return str(list(loaded(form_of(tender)).active.values))

    assert "takes no discounts" in text(ROOF)
    assert "takes no discounts" not in text(BRIGADE)
    on_total = replace(ROOF, lots=(Lot(code="1", pricing="total"),))
    assert "only break it down" in text(on_total)
    with pytest.raises(InputError, match="only one total"):
        form_of(replace(on_total, items=()))


def test_a_list_price_or_a_deduction_changes_the_version():
    def stamp(**change):
        return stamp_of(replace(ROOF, items=(replace(ROOF.items[0], **change),)), "1", "7")

    prices = [None, Decimal(0), Decimal(700), Decimal(701)]
    assert len({stamp(list_price=x, deduction=y) for x in prices for y in (True, False)}) == 8
    assert stamp(list_price=Decimal("700.00")) == stamp()


@pytest.mark.parametrize("tender", [BRIGADE, ROOF], ids=["calls", "list prices"])
@pytest.mark.parametrize("language", ["cs", "en"])
def test_an_empty_form_reads_as_blank_prices(language, tender):
    with translation.override(language):
        bid = read_back(form_of(tender), tender)
    assert (bid.prices, bid.rates, bid.totals, bid.remarks) == ({}, {}, {}, [])


def test_a_form_is_outdated_by_a_change_of_its_items_only():
    form = filled_form(form_of(BRIGADE), {})
    first, *rest = BRIGADE.items
    same = replace(BRIGADE, title="Jiný", items=(replace(first, quantity=Decimal("4.00")), *rest))
    other = replace(BRIGADE, items=(replace(first, quantity=Decimal(5)), *rest))
    assert "outdated" not in [remark.kind for remark in read_back(form, same).remarks]
    assert [remark.kind for remark in read_back(form, other).remarks][:2] == [
        "outdated",
        "quantity",
    ]


@pytest.mark.office
def test_libreoffice_computes_a_filled_form_as_the_app_does(tmp_path):
    names = ["fire-brigade", "half-up", "lots-rates-and-fees", "vat-by-line", "vat-by-total"]
    tenders = {name: case_tender(f"price-{name}") for name in [*names, "framework-36-months"]}
    tenders |= {mode: replace(ROOF, vat_rounding=mode) for mode in ("total", "section", "line")}
    forms = {}
    for index, (name, tender) in enumerate(tenders.items()):
        with translation.override("en" if index % 2 else "cs"):
            forms[name] = filled_form(
                form_of(tender, tender.bids[0].lot), prices_of(tender.bids[0])
            )
    for name, data in through_office(forms, tmp_path).items():
        tender, bid = tenders[name], tenders[name].bids[0]
        pricing, found = price_bid(tender, bid), read_back(data, tender, bid.lot)
        reading = read(data)
        assert (found.remarks, reading.warnings, reading.reconciled) == ([], [], True)
        assert {code: price.amount for code, price in found.prices.items()} == bid.prices
        assert found.stated_rows == pricing.rows
        periods = ["month", "contract"] if pricing.month.sections else ["contract"]
        assert {key: total.amount for key, total in found.totals.items()} == {
            (period, basis): getattr(pricing.of(period), basis)
            for period in periods
            for basis in ("net", "gross")
        }


def test_a_negative_call_rate_is_remarked_on_at_its_cell():
    prices = prices_of(BRIGADE.bids[0]) | {"fixed/min": -1}
    bid = read_back(filled_form(form_of(BRIGADE), prices), BRIGADE)
    [remark] = (each for each in bid.remarks if each.kind == "negative")
    assert bid.rates["fixed", "per_minute"] == (-1, remark.sheet, remark.cell)
