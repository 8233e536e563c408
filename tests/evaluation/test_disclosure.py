import pytest

from offers.evaluation.disclosure import UnitPrices, given_away
from offers.evaluation.evaluate import evaluate
from offers.evaluation.participant_cautions import participant_cautions
from tests.evaluation.helpers import in_sections, lot_of
from tests.factories import case, one_item, tender_from
from tests.reports.samples import furniture

OPEN = {"kind": "open"}


def cautions_of(data):
    found = participant_cautions(evaluate(tender_from(data)))
    return {each.kind: each.message for each in found}


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("za 4 137,19 Kč, tj. 4137.19.", "za […] Kč, tj. […]."),
        ("4.137,19 or 4,137.19 or 4\xa0137,190", "[…] or […] or […]"),
        ("s DPH 5 006,00 Kč", "s DPH […] Kč"),
        ("řádek 82 743,80", "řádek […]"),
        ("450 za kus, položka 12 450,-", "[…] za kus, položka […],-"),
        ("24 Kč, CZK 24 a 24,00", "[…] Kč, CZK […] a […]"),
        ("záruka 24 měsíců, 450 %, 1. 12. 2026, 4 137,20 Kč", None),
        ("celkem 83 217,80 Kč", None),
        ("§ 450 zákona č. 450/2016 Sb., 450 Kč", "§ 450 zákona č. 450/2016 Sb., […] Kč"),
        ("9" * 5000, None),
    ],
)
def test_a_quoted_price_is_left_out_in_any_spelling(text, shown):
    data = in_sections(["4137.19", "450", "24"])
    data["items"][0]["quantity"] = "20"
    assert UnitPrices(evaluate(tender_from(data))).without(text) == (shown or text)


def test_a_year_is_a_price_only_outside_a_date():
    prices = UnitPrices(evaluate(tender_from(in_sections(["2026", "5"]))))
    assert prices.without("dne 1. 3. 2026 za 2026") == "dne 1. 3. 2026 za […]"


def priced(*groups):
    criteria = [
        {"code": f"p{index}", "weight": "1", "method": "lowest_ratio", "price_of": list(sections)}
        for index, sections in enumerate(groups)
    ]
    return in_sections(["1", "2", "3", "4", "5"], criteria=criteria)


def with_item(**facts):
    data = priced()
    data["items"][1] |= facts
    return data


@pytest.mark.parametrize(
    ("data", "codes"),
    [
        (one_item("5"), "X"),
        (priced(), ""),
        (priced("ab", "cde"), ""),
        (priced("a", "bcde"), "a"),
        (priced("ab", "cd"), "e"),
        (priced("ab", "abc"), "c"),
        (with_item(vat_rate="12"), "b"),
        (with_item(per="month") | {"period": "month"}, "b"),
        (with_item(per="month"), ""),
    ],
)
def test_which_prices_the_totals_give_away(data, codes):
    assert "".join(each.code for each in given_away(lot_of(data))) == codes


def test_the_officer_is_warned_before_finalising():
    data = furniture()
    assert list(cautions_of(data)) == ["price_in_words"]
    data["bids"][0]["values"]["design"][0]["reason"] = "Dražší než 563,23 Kč."
    data["bids"][1]["values"]["design"][1]["reason"] = " "
    found = cautions_of(data)
    assert "(563,23)" in found["price_in_marks"] and "(4 137,19)" in found["price_in_words"]
    assert found["unreasoned_marks"].endswith("no reason: Beta interiéry (fiktivní).")


def test_a_single_price_or_discount_is_pointed_out_unless_one_small_thing_is_bought():
    assert "unit price" in cautions_of(one_item("5", procedure=OPEN))["single_price"]
    assert cautions_of(one_item("5", procedure={"kind": "small_scale"})) == {}
    assert "single_price" in cautions_of(priced("a", "bcde"))
    data = case("award-discount-off-list")["tender"] | {"procedure": OPEN}
    data["bids"][0] |= {"prices": {}, "discounts": {"*": "7"}}
    assert "the discount" in cautions_of(data)["single_price"]
