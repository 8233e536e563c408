"""Rules 1 to 6 against a reference that uses fractions only and shares no code with the core."""

import math
from collections import defaultdict
from decimal import Decimal
from fractions import Fraction

from hypothesis import given
from hypothesis import strategies as st

from offers.evaluation.evaluate import evaluate
from offers.evaluation.money import rounded
from tests.factories import bid, tender_from

amounts = st.one_of(
    st.integers(0, 2000).map(lambda n: Decimal(n).scaleb(-3)),
    st.integers(0, 10**18 - 1).map(lambda n: Decimal(n).scaleb(-6)),
).map(lambda value: f"{value:f}")
sections = st.sampled_from(["a", "b", "c"])


@st.composite
def tenders(draw):
    items = [
        {
            "code": f"i{n}",
            "quantity": draw(amounts),
            "per": draw(st.sampled_from(["month", "contract"])),
            "section": draw(sections),
            "vat_rate": draw(st.sampled_from([None, "0", "12", "21.5"])),
        }
        for n in range(draw(st.integers(1, 4)))
    ]
    sample = [
        {
            "code": f"c{n}",
            "direction": "fixed",
            "calls": draw(st.integers(0, 5000)),
            "seconds": draw(st.integers(0, 400)),
            "section": draw(sections),
        }
        for n in range(draw(st.integers(1, 2)))
    ]
    bids = []
    for n in range(draw(st.integers(1, 3))):
        entry = bid(f"b{n}", {item["code"]: draw(amounts) for item in items})
        entry["supplier"]["vat_payer"] = draw(st.booleans())
        entry["billing"] = draw(st.sampled_from(["60+1", "1+1", "60+30", "120+60", "30+7"]))
        rate = {"per_minute": draw(amounts), "per_second": draw(st.none() | amounts)}
        entry["call_rates"] = {"fixed": rate}
        if draw(st.booleans()):
            entry |= {"currency": "EUR", "exchange_rate": "24.335"}
        bids.append(entry)
    return {
        "months": draw(st.integers(1, 48)),
        "vat_rounding": draw(st.sampled_from(["total", "section", "line"])),
        "compare": draw(st.sampled_from(["net", "gross"])),
        "period": draw(st.sampled_from(["month", "contract"])),
        "items": items,
        "call_sample": sample,
        "bids": bids,
    }


def cents(value):
    return Fraction(math.floor(value * 100 + Fraction(1, 2)), 100)


def reference_rows(data, entry):
    exchange = Fraction(entry.get("exchange_rate", 1))
    for item in data["items"]:
        yield (
            item,
            cents(Fraction(item["quantity"]) * Fraction(entry["prices"][item["code"]]) * exchange),
        )
    first, step = map(int, entry["billing"].split("+"))
    rate = entry["call_rates"]["fixed"]
    minute = Fraction(rate["per_minute"])
    second = minute / 60 if rate["per_second"] is None else Fraction(rate["per_second"])
    for row in data["call_sample"]:
        billed = first
        while billed < row["seconds"]:
            billed += step
        cost = minute * first / 60 + (billed - first) * second if row["seconds"] else 0
        yield {**row, "per": "month", "vat_rate": None}, cents(row["calls"] * cost * exchange)


def reference_totals(data, entry, period):
    groups = defaultdict(Fraction)
    for row, amount in reference_rows(data, entry):
        if period == "month" and row["per"] != "month":
            continue
        group = {"total": "", "section": row["section"], "line": row["code"]}[data["vat_rounding"]]
        rate = Fraction(row["vat_rate"] or 21) if entry["supplier"]["vat_payer"] else 0
        times = data["months"] if period == "contract" and row["per"] == "month" else 1
        groups[group, rate] += amount * times
    return sum(groups.values()), sum(cents(net * rate / 100) for (_, rate), net in groups.items())


def standings(data):
    results = evaluate(tender_from(data)).bids
    return {
        id: (r.rank, r.price, r.pricing.contract.vat, dict(r.pricing.rows))
        for id, r in results.items()
    }


@given(tenders())
def test_totals_equal_the_reference_and_net_plus_vat_is_gross(data):
    results = evaluate(tender_from(data)).bids
    for entry in data["bids"]:
        for period in ("month", "contract"):
            net, vat = reference_totals(data, entry, period)
            totals = results[entry["id"]].pricing.of(period)
            assert tuple(map(Fraction, (totals.net, totals.vat, totals.gross))) == (
                net,
                vat,
                net + vat,
            )
        net, vat = reference_totals(data, entry, data["period"])
        assert Fraction(results[entry["id"]].price) == net + (
            vat if data["compare"] == "gross" else 0
        )


@given(tenders())
def test_a_rank_is_one_more_than_the_number_of_cheaper_bids(data):
    results = evaluate(tender_from(data)).bids.values()
    for result in results:
        assert result.rank == 1 + sum(other.price < result.price for other in results)


@given(tenders(), st.data())
def test_the_order_of_items_and_bids_changes_nothing(data, draws):
    shuffled = {
        key: draws.draw(st.permutations(data[key])) for key in ("items", "call_sample", "bids")
    }
    assert standings(data | shuffled) == standings(data)


@given(tenders(), amounts)
def test_a_dearer_price_never_improves_a_rank(data, other):
    prices = data["bids"][0]["prices"]
    cheap, dear = sorted([prices["i0"], other], key=Decimal)
    prices["i0"] = cheap
    before = standings(data)["b0"][0]
    prices["i0"] = dear
    assert standings(data)["b0"][0] >= before


@given(st.fractions(0, 10**9) | st.integers(0, 10**6).map(lambda n: Fraction(n, 200)))
def test_a_quotient_is_rounded_half_up_and_away_from_zero(value):
    assert Fraction(rounded(value)) == cents(value)
    assert Fraction(rounded(-value)) == -cents(value)
