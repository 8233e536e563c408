"""Bids on the real usage, without a database. Every figure is worked out from `mobile.BILL`."""

import json
from dataclasses import replace
from datetime import date
from decimal import Decimal
from functools import cache
from pathlib import Path

import pytest

from offers.base.errors import InputError
from offers.evaluation.evaluate import evaluate
from offers.sheets.stamp import stamp_of
from offers.tariffs import reading, store, tariff
from offers.tariffs.bill import bill
from offers.tariffs.comparison import compare, compare_usage, tariff_of
from offers.tariffs.database import database
from offers.tariffs.prefixes import CZECH
from offers.tariffs.real_usage import coverage, metering
from offers.tariffs.real_usage.doubts import about_months
from offers.tariffs.real_usage.item_guess import guess
from offers.tariffs.real_usage.proposal import propose
from offers.tariffs.real_usage.wording import doubt_sentence
from offers.tariffs.sample import Direction
from offers.tariffs.source import Source
from tests.factories import bid, tender_from
from tests.tariffs.helpers import write_calls
from tests.tariffs.mobile import BILL, HEAVY, LIGHT, MIDDLE, MODEM

DIRECTIONS = tuple(Direction(code, name, prefixes) for code, (name, prefixes) in CZECH.items())
# The monthly quantity, the link, and the price under A and under B.
ITEMS = {
    "unlimited": (1, {"kind": "plan", "directions": ["mobile"]}, 500, 100),
    "metered": (2, {"kind": "plan"}, 10, 10),
    "1 GB": (1, {"kind": "pack", "megabytes": 1024}, 50, 90),
    "3 GB": (1, {"kind": "pack", "megabytes": 3072}, 80, 70),
    "minute": (310, {"kind": "call", "directions": ["mobile"]}, 1, "2.5"),
    "sms": (2, {"kind": "sms", "directions": ["mobile"]}, 1, 1),
    "usa": (2, {"kind": "call", "zones": ["north_america"]}, 5, 5),
    "received": (3, {"kind": "call", "roaming": ["europe"], "incoming": True}, 2, 2),
    "support": (1, None, 7, 7),
}
CALLS_ONLY = {"directions": {"all": ["6"]}, "rates": {"all": {"per_minute": "1"}}}


def offer(first=None, second=None, *, without=(), changed=None, **more):
    items = {code: row for code, row in ITEMS.items() if code not in without}
    rows = [
        {"code": code, "quantity": row[0], "per": "month", "usage": row[1]}
        | (changed or {}).get(code, {})
        for code, row in items.items()
    ]
    bids = [
        bid(name, {code: str(row[place]) for code, row in items.items()}) | (own or {})
        for name, place, own in (("A", 2, first), ("B", 3, second))
    ]
    return tender_from({"months": 12, "items": rows, "bids": bids} | more)


@pytest.fixture(scope="module")
def records(tmp_path_factory):
    folder = tmp_path_factory.mktemp("bill")
    source = Source(write_calls(folder / "bill.csv", BILL))
    store.save(source, reading.guess_layout(source), folder / "kept", lambda _share: None)
    return store.stored_sql([folder / "kept"])


@pytest.fixture(scope="module")
def meter(records):
    with database() as db:
        period = coverage.detect([coverage.days_in(db, records)])
        return metering.read_meter(db, records, period, DIRECTIONS, ("1+1", "60+1", "60+60"))


@cache
def billed(records, written, keys):
    with database() as db:
        return bill(db, metering.without(records, DIRECTIONS, keys), tariff.read(written.encode()))


@pytest.fixture
def real(records, meter):
    def bill_without(prices, keys):
        return billed(records, tariff.write(prices), keys)

    return lambda tender: compare_usage(evaluate(tender), "1", DIRECTIONS, meter, bill_without)


def averages(found):
    return {cost.official.bid.id: cost.average for cost in found.costs}


def draft(place, **more):
    tender = offer()
    return {"tariff": tariff.unstructure(tariff_of(tender, tender.bids[place], DIRECTIONS)) | more}


def test_each_line_takes_its_cheapest_plan_and_a_sufficient_pack(real):
    found = real(offer())
    # A: 500 + 2 × 10 + 310 + 2 + 50 + 80 + 10 + 6. B: 2 × 100 + 10 + 25 + 2 + 2 × 70 + 10 + 6.
    assert averages(found) == {"A": 978, "B": 393}
    a, b = found.costs
    assert a.bill.plans == {HEAVY: "unlimited", MIDDLE: "metered", LIGHT: "metered"}
    assert (a.bill.packs, b.bill.packs[HEAVY]) == ({HEAVY: "1 GB", MODEM: "3 GB"}, "3 GB")
    # All metered would cost A 611 for the heavy line, and all unlimited B 100 for the light one.
    assert (a.saved, b.saved) == (111, 100 - 37)
    assert (b.real.price, b.official.rank, b.real.rank) == (12 * (393 + 7), 2, 1)
    assert found.has_verdict and found.is_certain and found.order_differs


def test_a_tariff_of_the_bids_own_prices_costs_what_they_do(real):
    found = real(offer(draft(0), draft(1)))
    assert averages(found) == {"A": 978, "B": 393}
    assert [cost.saved for cost in found.costs] == [111, 63] and found.is_certain


def test_a_tariffs_plans_are_shown_under_their_items_names(real):
    found = real(offer(draft(0), changed={"metered": {"name": "Metered SIM"}}))
    assert [cost.bill.plans[LIGHT] for cost in found.costs] == ["Metered SIM"] * 2


def test_a_price_list_to_fall_back_on_does_not_silently_replace_the_bids_prices(real):
    rates = {"data": {"service": "data", "price": "0"}, "sms": {"service": "sms", "price": "9"}}
    listed = {"price_list": {"directions": {"data": ["*"], "sms": ["*"]}, "rates": rates}}
    found = real(offer(draft(0, fallback=listed)))
    assert averages(found)["A"] == 978 and found.is_certain

    older = offer(without=["sms"])
    own = tariff.unstructure(tariff_of(older, older.bids[0], DIRECTIONS)) | {"fallback": listed}
    assert [doubt.kind for doubt in real(offer({"tariff": own})).doubts] == ["listed_instead"]


def test_a_tariff_with_other_prices_than_its_bid_allows_no_verdict(real):
    doubt = real(offer(draft(1))).doubts[0]
    assert doubt.blocks and "Supplier A (unlimited, minute)" in doubt_sentence(doubt)
    doubt = real(offer(draft(1, volume_discounts=[{"from": "0", "percent": {}}]))).doubts[0]
    assert (doubt.kind, doubt.blocks) == ("other_prices", False)


def test_bills_that_seem_to_be_missing_allow_no_green_box(real, meter):
    [doubt] = real(offer(changed={"minute": {"quantity": 3100}})).doubts
    assert (doubt.kind, doubt.blocks) == ("little_usage", False)
    april = meter.readings[0]._replace(month=date(2026, 4, 1), records=1)
    longer = replace(meter, months=(*meter.months, april.month), readings=(*meter.readings, april))
    [doubt] = about_months(longer)
    assert (doubt.names, doubt.blocks) == (("2026-04-01",), False)


def test_a_fee_that_names_its_item_is_paid_once(real):
    fee = {"name": "Support", "amount": "700"}
    assert real(offer(None, draft(1, fees=[fee | {"items": ["support"]}]))).is_certain
    found = real(offer(None, draft(1, fees=[fee])))
    assert [(doubt.kind, doubt.blocks) for doubt in found.doubts] == [("fees_twice", True)]


def test_a_tariff_without_fees_leaves_the_sim_and_the_data_to_the_items(real):
    left = ("unlimited", "sms", "usa", "received")
    found = real(
        offer(
            None,
            {
                "tariff": CALLS_ONLY
                | {"zones": {"eu": ["DE"]}, "like_home": {"zones": ["eu"], "directions": ["all"]}}
            },
            without=left,
        )
    )
    # 3 × 10 + 910 minutes and the packs; nobody pays for three SMS and two calls abroad.
    assert averages(found) == {"A": 940 + 130, "B": 940 + 140}
    assert [(cost.unrated, str(cost.unrated_percent)) for cost in found.costs] == [(5, "20.9")] * 2
    assert found.has_verdict and not found.is_certain


def test_currencies_discounts_corrections_and_a_contracts_quantities(real):
    euros = {"currency": "EUR", "exchange_rate": "2"}
    prices = {code: str(row[2]) for code, row in ITEMS.items() if code != "usa"}
    corrected = {
        "prices": prices,
        "discounts": {"*": "50"},
        "corrections": [{"kind": "new_offer", "prices": {"sms": "3"}}],
    }
    changed = {"usa": {"list_price": "8"}, "metered": {"per": "contract", "quantity": 24}}
    found = real(offer(corrected, euros, changed=changed))
    assert averages(found) == {"A": 978 - 2 + 4, "B": 2 * 393} and found.is_certain


def test_a_few_lines_without_records_keep_the_tenders_mix(real):
    found = real(offer(changed={"metered": {"per": "contract", "quantity": 30}}))
    # Half a line of 3.5 is absent: a seventh of 500 + 2.5 × 10.
    assert averages(found)["A"] == 978 + 75
    assert found.has_verdict and [doubt.kind for doubt in found.doubts] == ["lines_absent"]


def test_data_beyond_a_pack_is_priced_or_named(real):
    assert [doubt.kind for doubt in real(offer(without=["3 GB"])).doubts] == ["over_packs"]
    found = real(offer(changed={"3 GB": {"usage": {"kind": "data", "unit": 1024**2}}}))
    # Under B no pack pays: 70 a GB is less than 90.
    assert averages(found) == {"A": 978 - 80 + 50, "B": 393} and found.is_certain


SAMPLE = [{"code": "s", "direction": "mobile", "calls": 1, "seconds": 60}]
RATES = {"call_rates": {"mobile": {"per_minute": "1"}}}
SCORED = [{"code": "c", "weight": "100", "method": "lowest_ratio", "price_of": ["SIM"]}]
STATED = {"evaluate_on": "stated", "evaluate_on_reason": "x", "stated": {"contract": {"net": "9"}}}
MARKED = {"values": {"c": "1"}}


def test_a_sample_shares_a_tender_with_plans(real):
    assert averages(real(offer(RATES, RATES, without=["minute"], call_sample=SAMPLE)))["A"] == 978


@pytest.mark.parametrize(
    ("kind", "tender"),
    [
        ("little_priced", lambda: offer(without=list(ITEMS)[:-1])),
        ("unlinked", lambda: offer(changed={"usa": {"usage": None, "unit": "min"}})),
        ("twice", lambda: offer(changed={"usa": {"usage": {"kind": "call"}}})),
        ("twice", lambda: offer(RATES, RATES, call_sample=SAMPLE)),
        (
            "unknown_direction",
            lambda: offer(changed={"usa": {"usage": {"kind": "call", "directions": ["x"]}}}),
        ),
        ("many_lines_absent", lambda: offer(changed={"metered": {"quantity": 9}})),
        ("many_lines_absent", lambda: offer(changed={"1 GB": {"quantity": 9}})),
        ("stated_total", lambda: offer(STATED)),
        ("other_unit", lambda: offer({"deviations": [{"item": "minute", "unit": "s"}]})),
        ("other_records", lambda: offer({"tariff": CALLS_ONLY}, without=["unlimited"])),
        ("no_plans", lambda: offer(draft(0, plans=[]))),
        (
            "on_top",
            lambda: offer(draft(0), draft(1), changed={code: {"usage": None} for code in ITEMS}),
        ),
        (
            "one_sum",
            lambda: offer(draft(0), criteria=SCORED, changed={"metered": {"section": "SIM"}}),
        ),
        ("one_sum", lambda: offer(draft(0), compare="gross", changed={"sms": {"vat_rate": "0"}})),
        (
            "price_does_not_count",
            lambda: offer(
                MARKED, MARKED, criteria=[{"code": "c", "weight": "100", "method": "lowest_ratio"}]
            ),
        ),
    ],
)
def test_what_allows_no_verdict(real, kind, tender):
    found = real(tender())
    [doubt] = [doubt for doubt in found.doubts if doubt.kind == kind]
    assert doubt.blocks and not found.has_verdict
    assert all(name in doubt_sentence(doubt) for name in doubt.names[:5])


def test_bills_without_data_or_callers_allow_no_verdict(meter):
    def kinds(readings):
        changed = replace(meter, readings=tuple(readings))
        return [
            x.kind for x in compare_usage(evaluate(offer()), "1", DIRECTIONS, changed, None).doubts
        ]

    assert kinds(x for x in meter.readings if x.traffic.service != "data") == ["absent_service"]
    assert kinds(x._replace(line="") for x in meter.readings) == ["no_caller"]


def test_a_scored_section_is_scored_on_its_real_cost(real):
    found = real(offer(criteria=SCORED, changed={"unlimited": {"section": "SIM"}}))
    assert [cost.real.score for cost in found.costs] == [100, 40] and found.is_certain


def test_compare_bills_every_bid_under_a_tariff(records):
    tender = offer(RATES, RATES, without=list(ITEMS)[:-1], call_sample=SAMPLE)
    found = compare(
        evaluate(tender), "1", DIRECTIONS, lambda x: billed(records, tariff.write(x), frozenset())
    )
    assert averages(found) == {"A": 909, "B": 909}


def test_a_link_changes_no_result_and_no_stamp():
    linked, plain = offer(), offer(changed={code: {"usage": None} for code in ITEMS})
    assert stamp_of(linked, "1", "x") == stamp_of(plain, "1", "x")
    assert evaluate(linked).bids == evaluate(plain).bids
    with pytest.raises(InputError, match=r"items\[5 “sms”\].usage: megabytes does not apply"):
        offer(changed={"sms": {"usage": {"kind": "sms", "megabytes": 1}}})


def test_the_items_proposed_from_a_bill(meter):
    proposed = [row.item for row in propose(tender_from({}), "1", DIRECTIONS, meter, 400)]
    assert [(item.name, item.quantity) for item in proposed] == [
        ("Activation of a voice SIM", 3),
        ("Activation of a data SIM", 1),
        ("SIM, unlimited plan", 1),
        ("SIM, metered plan", 2),
        ("Data pack of 1 GB", 1),
        ("Data pack of 3 GB", 1),
        ("Calls, to mobile networks", 310),
        ("SMS, to Czech networks", 2),
        ("Calls, abroad: USA and Canada", 2),
        ("Calls, incoming, roaming: Europe outside the EU", 3),
    ]
    again = propose(replace(tender_from({}), items=tuple(proposed)), "1", DIRECTIONS, meter, 300)
    assert all(row.before for row in again)
    assert [row.item.quantity for row in again] == [2, 1, 1, 1, 10, 2, 2, 3]


def test_the_names_of_the_framework_give_its_links():
    demo = Path(__file__).parents[2] / "fixtures/demo/3-framework.json"
    items = tender_from(json.loads(demo.read_text(encoding="utf-8"))).items
    assert [guess(item, CZECH) for item in items] == [item.usage for item in items]
    assert sum(item.usage is not None for item in items) == 25
    forwarding = replace(items[0], name="Přesměrování hovorů", quantity=Decimal(1))
    assert guess(forwarding, CZECH) is None
